"""A study's folder: where it is, what it says of itself, and its script."""

import ast
import os
import runpy
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import Field

from notchfe._errors import InputError, suggest
from notchfe._io.schema import Schema, parse
from notchfe._io.text import read_toml
from notchfe._paths import STUDIES
from notchfe.fatigue._plugins import blaming

# The values of `extras` in study.toml, and the built-in study whose `extend` serves each.
EXTRAS = {
    "en3b": "en3b-groove",
    "liao": "al7050-groove",
    "branco": "34crnimo6-local-strain",
    "mwcm_nominal": "mwcm-nominal",
    "s355_notches": "s355-notches",
}


class Variant(Schema):
    """The same tests under other inputs."""

    name: str
    set: dict[str, Any]  # overrides, by dotted key
    published: str | None = None  # the column of published.csv that holds the paper's lives


class Description(Schema):
    """The contents of study.toml. `variant` and `extras` add to a study without any Python."""

    title: str = ""
    source: str = ""
    inputs: dict[str, str] = Field(default_factory=dict)  # input -> printed, inferred or assumed
    paper: dict[str, str] = Field(default_factory=dict)  # table or figure -> reproduced, or why not
    notes: tuple[str, ...] = ()
    variant: tuple[Variant, ...] = ()
    extras: str | None = None


def study_names() -> list[str]:
    """Return the names of the built-in studies."""
    return sorted(path.parent.name for path in STUDIES.glob("*/study.toml"))


def study_folder(name: str | os.PathLike[str]) -> Path:
    """Return the folder of a built-in study, to read or to copy. A folder stands for itself."""
    if isinstance(name, str) and name in study_names():
        return STUDIES / name
    if (Path(name) / "case.toml").is_file():
        return Path(name)
    raise InputError(
        f"No study '{name}'. {suggest(str(name), study_names())} "
        "A folder that holds a case.toml is a study too."
    )


def describe(name: str | os.PathLike[str]) -> Description:
    path = study_folder(name) / "study.toml"
    about = parse(Description, read_toml(path), str(path)) if path.exists() else Description()
    if about.extras is not None and about.extras not in EXTRAS:
        raise InputError(f"{path}: no extras '{about.extras}'. {suggest(about.extras, EXTRAS)}")
    return about


def defines(folder: Path, function: str) -> bool:
    """Tell whether study.py defines a function, without running it."""
    path = folder / "study.py"
    source = path.read_bytes() if path.is_file() else b""
    if function.encode() not in source:
        return False
    try:
        body = ast.parse(source).body
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path} is no valid Python: {error}. Mend that line.") from None
    return any(isinstance(node, ast.FunctionDef) and node.name == function for node in body)


@contextmanager
def program(folder: Path) -> Iterator[dict[str, Any]]:
    """Yield the names of study.py. It imports its neighbours, as it would when run by Python."""
    path, before = folder.resolve() / "study.py", set(sys.modules)
    sys.path.insert(0, str(path.parent))
    try:
        with blaming(f"The study {path}"):
            yield runpy.run_path(str(path))
    finally:
        sys.path.remove(str(path.parent))
        # A copy of the folder has modules of the same names.
        for name in (set(sys.modules) - before) & {p.stem for p in path.parent.glob("*.py")}:
            del sys.modules[name]
