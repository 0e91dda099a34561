"""A specimen study: a run, what is known of its inputs, and what its script adds."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Self

from notchfe._analysis.parts import sharing_parts
from notchfe._analysis.result import NO_FAILURE, Result, as_json, cycles, statistics_of
from notchfe._api.run import Run, run
from notchfe._api.study_folder import EXTRAS, Description, defines, describe, program, study_folder
from notchfe._errors import InputError
from notchfe._io.tables import Column, read_table
from notchfe._output.answers import tests_answer
from notchfe._output.page import Page
from notchfe._output.sheet import OwnSheet, Picture, Sheet
from notchfe.fatigue._plugins import blaming
from notchfe.fatigue._statistics import Statistics

_MORE = "--verbose and the report give every life, and say which inputs are assumed."
_FITTED = (
    "The constants of method auto were fitted to the strain-energy studies and to s355-notches, so "
    "agreement with those tests is no validation. The validation page leaves each material out."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Study(Run):
    """A `Run` of a specimen's tests, with the results of its `variants` by name."""

    variants: Mapping[str, tuple[Result, ...]]
    sheets: Sequence[Sheet] = field(default=(), repr=False)
    pictures: Sequence[Picture] = field(default=(), repr=False)
    notes: Sequence[str] = field(default=(), repr=False)
    _about: Description = field(default_factory=Description, repr=False)

    @classmethod
    def of(
        cls,
        run: Run,
        variants: Mapping[str, Run] | None = None,
        sheets: Sequence[Sheet] = (),
        pictures: Sequence[Picture] = (),
        notes: Sequence[str] = (),
    ) -> Self:
        """Add to a run its variants, and further tables, pictures and notes."""
        own = {entry.name: vars(run)[entry.name] for entry in fields(Run)}
        results = {name: variant.results for name, variant in (variants or {}).items()}
        return cls(**own, variants=results, sheets=sheets, pictures=pictures, notes=notes)

    def _scores(self) -> dict[str, Statistics | None]:
        return super()._scores() | {name: statistics_of(r) for name, r in self.variants.items()}

    def _tables(self) -> Sequence[Sheet]:
        return [*super()._tables(), *self.sheets]

    def _pictures(self) -> list[Picture]:
        usual = super()._pictures()
        last = len(usual) - bool(self.statistics)  # the scatter plot is a study's main picture
        return [*usual[last:], *usual[:last], *self.pictures]

    def _background(self) -> list[str]:
        about = self._about
        inputs = [f"Input {name}: {basis}" for name, basis in about.inputs.items()]
        return [*[f"Source: {about.source}"] * bool(about.source), *inputs, *about.notes]

    def _changes(self) -> list[str]:
        changed = [f"{key} = {value}" for key, value in self.case.overrides.items()]
        changes = [f"Changed from the study as described: {', '.join(changed)}."] * bool(changed)
        return changes + [_FITTED] * any(method.name == "auto" for method in self.case.methods)

    def _notes(self) -> list[str]:
        return [*self._background(), *self._changes(), *self.notes, *self.case.notes]

    def _payload(self) -> dict[str, Any]:
        variants = [
            {"name": name, "results": [as_json(result) for result in results]}
            | ({"statistics": asdict(found)} if (found := statistics_of(results)) else {})
            for name, results in self.variants.items()
        ]
        about = self._about.model_dump(include={"title", "source", "inputs"})
        return super()._payload() | about | {"variants": variants, "notes": self._notes()}

    def _page(self) -> Page:
        """With tests, the scores are the answer, and the lives and all else follow on demand."""
        page, variants = super()._page(), [_variants_sheet(self.variants)] if self.variants else []
        tables, answer = [*page.tables, *variants], page.answer
        scores = [sheet for sheet in tables if sheet.name == "statistics" and sheet.rows]
        first = scores or tables[:1]
        if self.statistics:
            answer = tests_answer(f"Method '{self.results[0].method}'", self.statistics)
        return replace(
            page,
            title=": ".join(filter(None, (page.title, self._about.title))),
            answer=answer,
            sheets=first,
            more=[sheet for sheet in tables if sheet not in first],
            notes=[*self._changes(), *self.case.notes, _MORE],
            background=[*self._background(), *self.notes],
            csv=lambda: [*page.files(), *variants],
        )


def _variants_sheet(variants: Mapping[str, tuple[Result, ...]]) -> Sheet:
    rows: list[dict[str, Any]] = [{"case": r.case} for r in next(iter(variants.values()))]
    for name, results in variants.items():
        for row, r in zip(rows, results, strict=True):
            row[name] = cycles(r.life) or NO_FAILURE
            if r.published_life:
                row[f"{name} / published"] = r.life and round(r.life / r.published_life, 2)
    return OwnSheet("variants", "Lives of the variants", tuple(rows))


def study(
    name: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None, *, cache: bool = True
) -> Study:
    """Run a built-in study by its name, or a study folder by its path.

    A folder's study.py is a program, which this runs.
    Rows whose geometry or loads `overrides` change lose their tested and published lives. Variants
    and a study's further tables belong to the study as published, so only mesh settings keep them.
    """
    folder, about = study_folder(name), describe(name)
    with sharing_parts(cache):
        if defines(folder, "run_study"):
            found = _call(folder, "run_study", dict(overrides or {}))
        else:
            found = Study.of(run(folder / "case.toml", overrides))
        if not found.changed:
            found = _with_extras(_with_variants(found, folder, about), about)
    return replace(found, _about=about)


def _call(folder: Path, function: str, argument: Any) -> Study:
    """Call a function of study.py. Its pictures are drawn later, and a fault there is named too."""
    with program(folder) as names:
        found = names[function](argument)
    if not isinstance(found, Run):
        raise InputError(
            f"{folder / 'study.py'}: {function} returned {found!r:.60}. Return the result of "
            "notchfe.run(...) or of notchfe.Study.of(...)."
        )
    found = found if isinstance(found, Study) else Study.of(found)
    pictures = [
        replace(p, draw=blaming(f"The picture '{p.name}' of {folder / 'study.py'}")(p.draw))
        for p in found.pictures
    ]
    return replace(found, pictures=pictures)


def _with_variants(main: Study, folder: Path, about: Description) -> Study:
    variants = dict(main.variants)
    for variant in about.variant:
        published = None
        if variant.published == "published_life":
            published = [row.load.published_life for row in main.case.rows]
        elif variant.published:
            table = read_table(folder / "published.csv", [Column(variant.published, kind="life")])
            published = table.columns[variant.published].tolist()
        variants[variant.name] = main.variant(variant.set, published).results
    return replace(main, variants=variants)


def _with_extras(main: Study, about: Description) -> Study:
    if not about.extras:
        return main
    more = _call(study_folder(EXTRAS[about.extras]), "extend", main)
    return replace(
        main,
        sheets=[*main.sheets, *more.sheets],
        pictures=[*main.pictures, *more.pictures],
        notes=[*main.notes, *more.notes],
    )
