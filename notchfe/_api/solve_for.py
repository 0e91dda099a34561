"""The value that gives a life: `notchfe solve-for`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from notchfe._analysis.parts import current_parts
from notchfe._analysis.result import NO_FAILURE, Result, as_json
from notchfe._analysis.solve_for import LOAD_FACTOR, Found, find_value
from notchfe._case.case import CaseLike
from notchfe._io.plain import cell_text
from notchfe._output import run_sheets as sheets
from notchfe._output.page import Outcome, Page
from notchfe._output.sheet import Picture, Sheet
from notchfe.plots._scatter import literal


@dataclass(frozen=True, eq=False)
class Solution(Outcome):
    """The `value` of `key` at which the shortest life just reaches `target`."""

    key: str
    value: float
    target: float
    life: float | None  # the shortest at `value`; None: no failure predicted
    results: tuple[Result, ...] = field(repr=False)
    warnings: tuple[str, ...]  # about the search; each result has its own too
    _found: Found = field(repr=False)

    def _payload(self) -> dict[str, Any]:
        return {
            "name": self._found.case.name,
            **{
                name: getattr(self, name) for name in ("key", "value", "target", "life", "warnings")
            },
            "results": [as_json(result) for result in self.results],
            "notes": self._notes(),
        }

    def _notes(self) -> list[str]:
        notes = ["The target is met by the predicted life, with no factor of safety."]
        if len(self.results) > 1:
            notes.append("The shortest life of all load rows and methods decides.")
        if self.key == LOAD_FACTOR:
            notes.append("The factor multiplies the stated amplitudes and means alike.")
        return [*notes, *self._found.case.notes, *sheets.section_note(self._found.case, [self.key])]

    def _page(self) -> Page:
        case, results = self._found.case, self.results
        bound = "at least" if self._found.at_least else "at most"
        wanted = f"{cell_text(self.target)} {results[0].life_unit}"
        rows = tuple({self.key: self.value, **row} for row in sheets.results_sheet(results).rows)
        caption = "The shortest life at each value that was tried."
        return Page(
            "solution",
            f"{case.name}: for {wanted}, {self.key} is {bound} {self.value:.6g}",
            [sheets.lives_sheet(results)],
            [*self.warnings, *sheets.listed_warnings(results)],
            self._notes(),
            case.inputs,
            csv=lambda: [Sheet("solution", "Solution", rows)],
            appendix=lambda: [
                sheets.loads_sheet(case, results),
                *sheets.input_sheets(case, results[0].geometry),
            ],
            pictures=lambda: [Picture("search", caption, self._draw)],
        )

    def _draw(self, ax: Any) -> None:
        ax.plot(
            *zip(*[(x, n) for x, n in self._found.trials.items() if n], strict=True), "o-", ms=4
        )
        if endless := [value for value, life in self._found.trials.items() if life is None]:
            style = {"color": "C0", "mfc": "none", "transform": ax.get_xaxis_transform()}
            ax.plot(endless, [0.97] * len(endless), "^", label=NO_FAILURE, **style)
        ax.axhline(self.target, color="0.4", ls="--", label="target")
        ax.axvline(self.value, color="C3", label=f"solution, {self.value:.4g}")
        ax.set(xlabel=literal(self.key), ylabel=f"life, {self.results[0].life_unit}", yscale="log")
        ax.grid(alpha=0.3)
        ax.legend()


def solve_for(
    case: CaseLike,
    life: float,
    vary: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    between: tuple[float, float] | None = None,
    cache: bool = True,
) -> Solution:
    """Find the value of the key `vary`, or without one the load factor, that gives `life`.

    The shortest life of all load rows and methods decides, and the answer lies on the side that
    reaches the target. The search starts at the case's own value, or covers the range `between`.
    A range that holds no solution is a ComputationError, which says what lives it does hold.
    """
    key = vary or LOAD_FACTOR
    found = find_value(case, life, key, dict(overrides or {}), between, current_parts(cache))
    return Solution(key, found.value, float(life), found.life, found.results, found.warnings, found)
