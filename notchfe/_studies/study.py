"""A specimen study: a case, what is known of its inputs, and variants of it."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from notchfe._analysis import run_sheets as sheets
from notchfe._analysis.parts import Parts
from notchfe._analysis.result import Result, as_json
from notchfe._analysis.run import Extras, Run, run_on
from notchfe._case.case import Case, read_case
from notchfe._errors import InputError, suggest
from notchfe._io.schema import Schema, parse
from notchfe._io.tables import Column, read_table
from notchfe._io.text import read_toml
from notchfe._output.sheet import Sheet
from notchfe._paths import STUDIES
from notchfe.fatigue._statistics import Statistics

_FITTED = (
    "The constants of method auto were fitted to the strain-energy studies and to s355-notches, so "
    "agreement with those tests is no validation. The validation page leaves each material out."
)


class Variant(Schema):
    """The same tests under other inputs."""

    name: str
    set: dict[str, Any]  # overrides, by dotted key
    published: str | None = None  # the column of published.csv that holds the paper's lives


class Description(Schema):
    """The contents of study.toml."""

    title: str = ""
    source: str = ""
    inputs: dict[str, str] = Field(default_factory=dict)  # input -> printed, inferred or assumed
    notes: tuple[str, ...] = ()
    variant: tuple[Variant, ...] = ()
    extras: Annotated[str, Field(pattern="^[a-z][a-z0-9_]*$")] | None = None  # a module here


@dataclass(frozen=True, eq=False, kw_only=True)
class Study(Run):
    """A `Run` of a specimen's tests, with the results of its `variants` by name."""

    variants: Mapping[str, tuple[Result, ...]]
    _description: Description = field(repr=False)

    def _title(self) -> str:
        about = self._description
        return f"{self.case.name}: {about.title}" if about.title else self.case.name

    def _compared(self) -> dict[str, Statistics | None]:
        variants = {name: sheets.statistics_of(r) for name, r in self.variants.items()}
        return super()._compared() | variants

    def _payload(self) -> dict[str, Any]:
        variants = [
            {"name": name, "results": [as_json(result) for result in results]}
            | ({"statistics": asdict(found)} if (found := sheets.statistics_of(results)) else {})
            for name, results in self.variants.items()
        ]
        about = self._description.model_dump(include={"title", "source", "inputs"})
        return super()._payload() | about | {"variants": variants}

    def _shared_sheets(self) -> list[Sheet]:
        more = [_variants_sheet(self.variants)] if self.variants else []
        return [*super()._shared_sheets(), *more]

    def _notes(self) -> list[str]:
        about = self._description
        source = [f"Source: {about.source}"] if about.source else []
        inputs = [f"Input {name}: {basis}" for name, basis in about.inputs.items()]
        changed = [f"{key} = {value}" for key, value in self.case.overrides.items()]
        changes = [f"Changed from the study as described: {', '.join(changed)}."] * bool(changed)
        changes += [_FITTED] * any(method.name == "auto" for method in self.case.methods)
        return [*source, *inputs, *about.notes, *changes, *super()._notes()]


def _variants_sheet(variants: Mapping[str, tuple[Result, ...]]) -> Sheet:
    rows: list[dict[str, Any]] = [{"case": r.case} for r in next(iter(variants.values()))]
    for name, results in variants.items():
        for row, r in zip(rows, results, strict=True):
            row[name] = sheets.cycles(r.life) or sheets.NO_FAILURE
            if r.published_life:
                row[f"{name} / published"] = r.life and round(r.life / r.published_life, 2)
    return Sheet("variants", "Lives of the variants", tuple(rows))


def study_names() -> list[str]:
    """Return the names of the built-in studies."""
    return sorted(path.parent.name for path in STUDIES.glob("*/study.toml"))


def study_folder(name: str | os.PathLike[str]) -> Path:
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
    return parse(Description, read_toml(path), str(path)) if path.exists() else Description()


def study(
    name: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None, *, cache: bool = True
) -> Study:
    """Run a built-in study by its name, or a study folder by its path.

    Rows whose geometry or loads `overrides` change lose their tested and published lives. Variants
    and a study's further tables belong to the study as published, so only mesh settings keep them.
    """
    folder, about, parts = study_folder(name), describe(name), Parts(cache)
    case = read_case(folder / "case.toml", overrides)
    main = run_on(case, parts)
    variants, extras = {}, Extras()
    if _as_published(case):
        variants = {v.name: _run_variant(v, case, folder, parts) for v in about.variant}
        if about.extras:
            extras = import_module(f"notchfe._studies.{about.extras}").extend(main)
    return Study(main.results, case, parts, extras, variants=variants, _description=about)


def _as_published(case: Case) -> bool:
    own = {key: value for key, value in case.overrides.items() if not key.startswith("mesh.")}
    if own.keys() == {"method.name"} and case.source.path:
        return read_case(case.source.path).methods == case.methods
    return not own


def _run_variant(variant: Variant, case: Case, folder: Path, parts: Parts) -> tuple[Result, ...]:
    """A variant is another reading of the same tests, so it keeps their lives."""
    results = run_on(read_case(case, variant.set), parts).results
    published: list[Any] = [None] * len(case.rows)
    if variant.published == "published_life":
        published = [row.load.published_life for row in case.rows]
    elif variant.published:
        table = read_table(folder / "published.csv", [Column(variant.published, kind="life")])
        published = table.columns[variant.published].tolist()
    return tuple(
        replace(result, test_life=row.load.test_life, runout=row.load.runout, published_life=life)
        for result, row, life in zip(results, case.rows, published, strict=True)
    )
