"""Running a case: `notchfe run`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from notchfe._analysis import run_sheets as sheets
from notchfe._analysis.assess import assess, checked_methods
from notchfe._analysis.closeup import Closeup
from notchfe._analysis.parts import Parts
from notchfe._analysis.result import Result, as_json
from notchfe._case.case import Case, CaseLike, read_case
from notchfe._output.outcome import Outcome
from notchfe._output.sheet import Picture, Sheet
from notchfe.fatigue._statistics import Statistics
from notchfe.plots._scatter import draw_scatter


@dataclass(frozen=True)
class Extras:
    """What a study, or an option of the run, adds to the results."""

    sheets: Sequence[Sheet] = ()
    pictures: Sequence[Picture] = ()
    notes: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Run(Outcome):
    """The lives of a case: one `Result` per load row and method."""

    results: tuple[Result, ...]
    case: Case = field(repr=False)
    _parts: Parts = field(repr=False)
    _extras: Extras = field(default=Extras(), repr=False)

    @property
    def statistics(self) -> Statistics | None:
        """Agreement of the first method with the tests, where there are any."""
        return next(iter(self._statistics.values()))

    @cached_property
    def _statistics(self) -> dict[str, Statistics | None]:
        return {
            m: sheets.statistics_of(group) for m, group in sheets.by_method(self.results).items()
        }

    def _compared(self) -> dict[str, Statistics | None]:
        first = next(iter(sheets.by_method(self.results).values()))
        return self._statistics | {"the paper": sheets.statistics_of(first, published=True)}

    @cached_property
    def _closeup(self) -> Closeup:
        return Closeup(self.case, self._parts, self.results)

    def _title(self) -> str:
        return self.case.name

    def _payload(self) -> dict[str, Any]:
        payload: dict[str, Any] = {
            "name": self.case.name,
            "results": [as_json(r) for r in self.results],
        }
        if self.statistics:
            each = {method: s and asdict(s) for method, s in self._statistics.items()}
            payload |= {"statistics": asdict(self.statistics), "statistics_by_method": each}
        return payload | {
            "material": self.case.material.model_dump(exclude_none=True),
            "mesh": self.case.mesh.model_dump(exclude_none=True),
            "methods": [
                {"name": method.name, "label": label, **method.model_dump(exclude_none=True)}
                for label, method in checked_methods(self.case).items()
            ],
            "tables": {sheet.name: sheet.rows for sheet in self._extras.sheets},
            "notes": self._notes(),
        }

    def _shared_sheets(self) -> list[Sheet]:
        found = [
            sheets.blocks_sheet(self.case, self.results),
            sheets.hot_spots_sheet(self.results),
            sheets.statistics_sheet(self._compared()),
        ]
        return [sheet for sheet in (*found, *self._extras.sheets) if sheet.rows]

    def _sheets(self) -> list[Sheet]:
        one_row = len(self.results) == len(self.case.methods)
        details = [sheets.details_sheet(result) for result in self.results if one_row]
        return [sheets.lives_sheet(self.results), *details, *self._shared_sheets()]

    def _file_sheets(self) -> list[Sheet]:
        return [sheets.results_sheet(self.results), *self._shared_sheets()]

    def _report_sheets(self) -> list[Sheet]:
        inputs = sheets.input_sheets(self.case, self._closeup.result.geometry)
        return [
            *self._sheets(),
            sheets.loads_sheet(self.case, self.results),
            *inputs,
            *self._closeup.sheets(),
        ]

    def _pictures(self) -> list[Picture]:
        pictures = [*self._closeup.pictures(), *self._extras.pictures]
        if self.statistics:
            draw = partial(draw_scatter, series=sheets.by_method(self.results), published=True)
            caption = "Predicted against tested life, with bands of a factor of 2 and of 3."
            pictures.append(Picture("scatter", caption, draw))
        return pictures

    def _warnings(self) -> list[str]:
        return [f"({n}) {text}" for text, n in sheets.numbered_warnings(self.results).items()]

    def _notes(self) -> list[str]:
        return [*self._extras.notes, *self.case.notes]

    def _inputs(self) -> Sequence[Path]:
        return self.case.inputs

    def _save_more(self, folder: Path, pictures: bool) -> list[Path]:
        return self._closeup.save_field(folder / "field.vtu", self.case.inputs) if pictures else []


def run(
    case: CaseLike,
    overrides: Mapping[str, Any] | None = None,
    *,
    sn_curve: bool = False,
    cache: bool = True,
) -> Run:
    """Predict the life under each load row of a case.

    `case` is a case file or a dict of the same form, and `overrides` changes it by dotted keys,
    such as {"geometry.radius": 0.5}. `sn_curve` adds the part's own S-N curve.
    Units are mm, N, MPa, degrees, and N·m for moments. Loads are amplitudes.
    """
    outcome = run_on(read_case(case, overrides), Parts(cache))
    if not sn_curve:
        return outcome
    from notchfe._analysis.sn_curve import sn_curve as part_curve

    sheet, picture = part_curve(outcome)
    return Run(outcome.results, outcome.case, outcome._parts, Extras([sheet], [picture]))


def run_on(case: Case, parts: Parts) -> Run:
    """Run a case on parts that may have been solved already."""
    return Run(assess(case, parts), case, parts)
