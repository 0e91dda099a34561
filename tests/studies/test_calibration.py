"""The constants of the method 'auto' are its fit's, and no fold sees the material it scores."""

from pathlib import Path

import pytest

import notchfe
from notchfe._api.study_folder import program

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def study():
    with program(ROOT / "studies" / "auto-calibration") as names:
        return names


@pytest.fixture(scope="module")
def tests(study):
    return study["all_tests"]()


def test_the_constants_in_use_are_those_of_the_fit(study, tests):
    """The fit has kinks, so its minimum is defined to a few per cent."""
    found = study["fit"](tests)
    assert found == pytest.approx({key: tests.measured.constants[key] for key in found}, rel=0.08)


@pytest.mark.parametrize("name", ["en3b-groove", "sae1045-shoulder", "sae1045-cross-hole"])
def test_the_arrays_give_the_lives_of_a_run(tests, name):
    own, case = tests[tests.study == name], notchfe.study_folder(name) / "case.toml"
    lives = {r.case: r.life for r in notchfe.run(case, {"method": {"name": "auto"}}).results}
    assert own.measured.lives() == pytest.approx([lives[case] for case in own.case], rel=0.05)
