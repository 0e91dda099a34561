"""Case files of every released format still run, and their results keep every released key.

Each folder of `released/` is frozen. Its results are there for their form, not for their numbers.
"""

import json
from pathlib import Path

import pytest

import notchfe

FORMATS = sorted((Path(__file__).parent / "released").iterdir())
NAMES = """ComputationError Convergence Fit InputError Kt NotchfeError Result Run Solution Study
Sweep converge fit kt main mesh run solve_for study study_names sweep"""


def form(value, path=""):
    """Return each key's path with its JSON type. The number of warnings and notes may change."""
    if isinstance(value, dict):
        return {item for key, inner in value.items() for item in form(inner, f"{path}.{key}")}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return {item for n, inner in enumerate(value) for item in form(inner, f"{path}.{n}")}
    return set() if value is None else {(path, type(value).__name__)}


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_a_released_case_gives_results_of_the_released_form(folder):
    released = json.loads((folder / "results.json").read_text("utf-8"))
    assert form(released) <= form(notchfe.run(folder / "case.toml").to_dict())


def test_a_released_shaft_gives_a_verdict_of_the_released_form():
    folder = Path(__file__).parent / "released" / "shaft-1"
    released = json.loads((folder / "check.json").read_text("utf-8"))
    assert form(released) <= form(notchfe.check(folder / "case.toml").to_dict())


def test_released_warning_codes_keep_their_names():
    listed = (Path(__file__).parents[1] / "docs" / "warnings.md").read_text("utf-8")
    codes = (
        (Path(__file__).parent / "released" / "warnings-1" / "codes.txt").read_text("utf-8").split()
    )
    assert {code for code in codes if f"`{code}`" not in listed} == set()


def test_the_released_names_are_there():
    assert all(callable(getattr(notchfe, name)) for name in NAMES.split())
