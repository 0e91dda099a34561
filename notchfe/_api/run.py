"""Running a case: `notchfe run`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from notchfe._analysis.assess import assess
from notchfe._analysis.governing import Governing, governing
from notchfe._analysis.parts import Parts, current_parts
from notchfe._analysis.result import Result, as_json, by_method, statistics_of, worst_row
from notchfe._analysis.sites import Site, shaft_lives
from notchfe._analysis.sn_curve import PartCurve, part_curves
from notchfe._analysis.statics import Statics
from notchfe._case.case import Case, CaseLike, read_case
from notchfe._errors import InputError
from notchfe._output import run_sheets as sheets
from notchfe._output import shaft
from notchfe._output.answers import life_answer, weakest
from notchfe._output.closeup import Closeup
from notchfe._output.outcome import Outcome
from notchfe._output.page import Page
from notchfe._output.sheet import Picture, Sheet
from notchfe._output.sn_curve import curve_picture, curve_sheet, quick_pictures
from notchfe.fatigue._statistics import Statistics
from notchfe.fields._interface import Factors
from notchfe.plots._scatter import draw_scatter


@dataclass(frozen=True, eq=False)
class Run(Outcome):
    """The lives of a case: one `Result` per load row and method."""

    results: tuple[Result, ...]
    case: Case = field(repr=False)
    _parts: Parts = field(repr=False)
    _curves: Sequence[PartCurve] = field(default=(), repr=False)

    @property
    def statistics(self) -> Statistics | None:
        """Agreement of the first method with the tests, where there are any."""
        return statistics_of(self.results[:: len(self.case.methods)])

    @property
    def kt(self) -> dict[str, Factors]:
        """The stress concentration factors by load, for the row with the shortest life."""
        return self._governing.kt()

    @property
    def changed(self) -> bool:
        """Whether overrides have changed more of the case than its mesh."""
        own = {key for key in self.case.overrides if not key.startswith("mesh.")}
        if own == {"method.name"} and self.case.source.path:
            return read_case(self.case.source.path).methods != self.case.methods
        return bool(own)

    def variant(
        self, overrides: Mapping[str, Any], published: Sequence[float | None] | None = None
    ) -> "Run":
        """Run another reading of the same tests: unlike `run`, it keeps their tested lives.

        `published` holds a paper's prediction for each row under this reading.
        """
        case, rows = read_case(self.case, overrides), self.case.rows
        published = [None] * len(rows) if published is None else published
        if not len(case.rows) == len(rows) == len(published):
            raise InputError(f"{case.label}: a variant needs one load and one life a test.")
        kept = [
            {"test_life": row.load.test_life, "runout": row.load.runout, "published_life": life}
            for row, life in zip(rows, published, strict=True)
        ]
        rows = tuple(
            replace(row, load=row.load.model_copy(update=lives))
            for row, lives in zip(case.rows, kept, strict=True)
        )
        case = replace(case, rows=rows, notes=self.case.notes)
        return Run(assess(case, self._parts), case, self._parts)

    @cached_property
    def _governing(self) -> Governing:
        return governing(self.case, self._parts, self.results)

    def _scores(self) -> dict[str, Statistics | None]:
        paper = statistics_of(self.results[:: len(self.case.methods)], published=True)
        methods = {name: statistics_of(own) for name, own in by_method(self.results).items()}
        return methods | {"the paper": paper}

    def _tables(self) -> Sequence[Sheet]:
        """Return the further tables, which the JSON holds too."""
        return [curve_sheet(self._curves)] if self._curves else []

    def _payload(self) -> dict[str, Any]:
        case = self.case
        payload: dict[str, Any] = {"name": case.name, "results": list(map(as_json, self.results))}
        if self.statistics:
            each = {
                m: (s := statistics_of(r)) and asdict(s) for m, r in by_method(self.results).items()
            }
            payload |= {"statistics": asdict(self.statistics), "statistics_by_method": each}
        return payload | {
            **sheets.settings_json(case),
            "tables": {sheet.name: sheet.rows for sheet in self._tables()},
            "notes": case.notes,
        }

    def _page(self) -> Page:
        case, results, count = self.case, self.results, len(self.case.methods)
        blocks, spots = sheets.blocks_sheet(case, results), sheets.hot_spots_sheet(results)
        scores, tables = sheets.statistics_sheet(self._scores()), self._tables()
        row = worst_row(results, count) * count
        own = [sheets.lives_sheet(results), blocks, scores, *tables]
        few = len(results) == 1 and len(spots.rows) > 1  # with more rows there are too many
        return Page(
            "results",
            case.name,
            life_answer(results),
            [*own[:1], *[sheets.leading_spots(spots)] * few, *own[1:]],
            sheets.listed_warnings(results),
            case.notes,
            case.inputs,
            more=[] if few and len(spots.rows) <= sheets.LEADING else [spots],
            given=lambda: [
                *sheets.input_sheets(case, self._governing.result.geometry),
                sheets.loads_sheet(case, results),
            ],
            appendix=lambda: [
                *map(sheets.details_sheet, results[row : row + count]),
                *([sheets.factors_sheet(self.kt, self._governing.part)] if self.kt else []),
            ],
            csv=lambda: [
                sheet
                for sheet in (sheets.results_sheet(results), blocks, spots, scores, *tables)
                if sheet.rows
            ],
            pictures=self._pictures,
            scene=lambda: self._closeup.solid_scene(),
            save_more=lambda folder, pictures: (
                self._closeup.save_field(folder / "field.vtu") if pictures else []
            ),
        )

    @cached_property
    def _closeup(self) -> Closeup:
        return Closeup(self._governing)

    def _pictures(self) -> list[Picture]:
        row, pictures = self._governing, self._closeup.pictures()
        at = sum(bool(picture.size) for picture in pictures)  # after those of the page's width
        if self._curves:
            pictures[at:at] = [curve_picture(self._curves)]
        else:
            pictures[at:at] = quick_pictures(
                self.case, self._parts, row.part, row.loading, row.result
            )
        if self.statistics:
            draw = partial(draw_scatter, series=by_method(self.results), published=True)
            caption = "Predicted against tested life, with bands of a factor of 2 and of 3."
            pictures.append(Picture("scatter", caption, draw))
        return pictures


@dataclass(frozen=True, eq=False, kw_only=True)
class _ShaftRun(Run):
    """The lives of a shaft on bearings, where each notch takes the place of a load row."""

    _statics: Statics = field(repr=False)
    _sites: Sequence[Site] = field(repr=False)

    @property
    def kt(self) -> dict[str, Factors]:
        return self._sites[worst_row(self.results, len(self.case.methods))].kt()

    def variant(self, overrides: Mapping[str, Any], published: Any = None) -> Run:
        return run(self.case, overrides, cache=self._parts.cache)

    def _payload(self) -> dict[str, Any]:
        return super()._payload() | {"bearings": list(map(asdict, self._statics.bearings()))}

    def _page(self) -> Page:
        case, results, statics = self.case, self.results, self._statics
        bearings = shaft.bearings_sheet(statics)
        return Page(
            "results",
            case.name,
            life_answer(results, case.demand.per_hour, shaft=True),
            [shaft.lives_sheet(case, results), bearings],
            sheets.listed_warnings(results),
            [*shaft.service_notes(case), *case.notes],
            case.inputs,
            given=lambda: [shaft.service_sheet(case), *sheets.input_sheets(case)],
            appendix=lambda: [sheets.details_sheet(weakest(results))],
            csv=lambda: [sheets.results_sheet(results), bearings, shaft.diagrams_sheet(statics)],
            pictures=self._pictures,
            amplitudes=False,
        )

    def _pictures(self) -> list[Picture]:
        first = self.results[:: len(self.case.methods)]
        worst = first.index(weakest(first))
        site = self._sites[worst]
        return [
            shaft.stress_picture(self._statics, self._sites, first, worst),
            *shaft.sketch_pictures(self.case),
            shaft.diagrams_picture(self._statics),
            *quick_pictures(site.case, self._parts, site.part, site.loading, first[worst]),
        ]


def run(
    case: CaseLike,
    overrides: Mapping[str, Any] | None = None,
    *,
    sn_curve: bool = False,
    cache: bool = True,
) -> Run:
    """Predict the life under each load row of a case, or at each notch of a shaft on bearings.

    `case` is a case file or a dict of the same form, and `overrides` changes it by dotted keys,
    such as {"geometry.radius": 0.5}. `sn_curve` adds the part's own S-N curve.
    Units are mm, N, MPa, degrees, and N·m for moments. Loads are amplitudes.
    """
    case, parts = read_case(case, overrides), current_parts(cache)
    if case.shaft:
        if sn_curve:
            raise InputError(
                f"{case.label}: an S-N curve is that of a single notch. For a shaft, sweep the "
                "loads: notchfe sweep CASE --vary load_factor=0.5:2:7:log"
            )
        statics, sites, results = shaft_lives(case, parts)
        return _ShaftRun(results, case, parts, _statics=statics, _sites=sites)
    results = assess(case, parts)
    return Run(results, case, parts, part_curves(case, parts, results) if sn_curve else ())
