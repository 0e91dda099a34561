"""The value that gives a life or a safety factor: `notchfe solve-for`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from notchfe._analysis.parts import current_parts
from notchfe._analysis.result import NO_FAILURE, Result, as_json
from notchfe._analysis.solve_for import DESIGN, LOAD_FACTOR, MEDIAN, SAFETY, Found, find_values
from notchfe._case.case import CaseLike
from notchfe._io.plain import cell_text
from notchfe._output import run_sheets as sheets
from notchfe._output import shaft
from notchfe._output import verdict as verdicts
from notchfe._output.glossary import written_unit
from notchfe._output.outcome import Outcome
from notchfe._output.page import Page
from notchfe._output.sheet import Picture, Sheet
from notchfe._output.sweeps import axis_label


@dataclass(frozen=True, eq=False)
class Solution(Outcome):
    """The `value` of `key` at which the shortest life, or the least safety, just reaches `target`.

    That life is the median where a method states its scatter. Design by `design_value` then.
    """

    key: str
    value: float
    target: float
    life: float | None  # the shortest at `value`; None: no failure predicted
    results: tuple[Result, ...] = field(repr=False)
    warnings: tuple[str, ...]  # about the search; each result has its own too
    design_value: float | None  # at which the shortest design life reaches the target
    safety: float | None  # the least at `value`, where a safety factor is the target
    _answers: Sequence[Found] = field(repr=False)  # the one to design by comes first

    def _payload(self) -> dict[str, Any]:
        names = ("key", "design_value", "value", "target", "life", "safety", "warnings")
        case, _, verdict = self._answers[-1].trial
        return {
            "name": case.name,
            **{name: getattr(self, name) for name in names},
            **({"governing": verdict.summary()["governing"]} if verdict else {}),
            "results": [as_json(result) for result in self.results],
            "notes": self._notes(),
        }

    def _notes(self) -> list[str]:
        case, _, verdict = self._answers[-1].trial
        notes = verdicts.verdict_notes(verdict) if verdict else list(case.notes)
        if not verdict:
            notes.append(
                "The target is met by the predicted life, with no factor of safety, and yielding "
                "is not checked. --safety allows for both."
            )
        if len(self.results) > 1 and not verdict:
            places = "notches" if case.shaft else "load rows"
            notes.append(f"The shortest life of all {places} and methods decides.")
        if self.key == LOAD_FACTOR:
            notes.append("The factor multiplies the stated amplitudes and means alike.")
        return [*notes, *sheets.section_note(case, [self.key])]

    def _quantity(self, value: float) -> str:
        return f"{value:.6g} {written_unit(self.key)}".strip()

    def _answer(self, found: Found) -> str:
        case, results, _ = found.trial
        wanted = f"{cell_text(found.target)} {results[0].life_unit}"
        if found.aim == SAFETY:
            wanted = f"a safety factor of {found.target:g} and {shaft.required_life(case)}"
        elif len(self._answers) > 1:
            wanted = f"a {'design' if found.aim == DESIGN else 'median'} life of {wanted}"
        bound = "at least" if found.at_least else "at most"
        return f"for {wanted}, {self.key} is {bound} {self._quantity(found.value)}"

    def _page(self) -> Page:
        first, *others = self._answers
        case, results, verdict = first.trial
        if verdict:
            sheet, warnings = verdicts.safety_sheet(verdict), verdicts.listed_warnings(verdict)
        else:
            sheet = shaft.lives_sheet(case, results) if case.shaft else sheets.lives_sheet(results)
            warnings = sheets.listed_warnings(results)
        for median in others:
            note = f"Half of all parts miss the median: {self._answer(median)}. {sheet.note}"
            sheet = replace(
                sheet, title=f"{sheet.title}, at {self._quantity(first.value)}", note=note
            )
        found = {self.key: self.value} | ({"design_value": first.value} if others else {})
        rows = tuple(found | dict(row) for row in sheets.results_sheet(self.results).rows)
        caption = "The least result at each value that was tried."
        return Page(
            "solution",
            case.name,
            f"F{self._answer(first)[1:]}.",
            [sheet],
            [*self.warnings, *warnings],
            self._notes(),
            case.inputs,
            csv=lambda: [Sheet("solution", "Solution", rows)],
            given=lambda: (
                [shaft.service_sheet(case), *sheets.input_sheets(case)]
                if case.shaft or verdict
                else [
                    sheets.loads_sheet(case, results),
                    *sheets.input_sheets(case, results[0].geometry),
                ]
            ),
            pictures=lambda: [Picture("search", caption, self._draw)],
            amplitudes=not case.shaft,
        )

    def _draw(self, ax: Any) -> None:
        for colour, found in zip(("C0", "C1"), self._answers, strict=False):
            finite = {value: x for value, x in found.reached.items() if x}
            ax.plot(list(finite), list(finite.values()), "o-", ms=4, color=colour, label=found.aim)
            if endless := [value for value, x in found.reached.items() if x is None]:
                style = {"color": colour, "mfc": "none", "transform": ax.get_xaxis_transform()}
                ax.plot(endless, [0.97] * len(endless), "^", label=NO_FAILURE, **style)
            ax.axvline(
                found.value, color=colour, ls=":", label=f"solution: {self._quantity(found.value)}"
            )
        ax.axhline(self.target, color="0.4", ls="--", label="target")
        ax.set(xlabel=axis_label(self.key), ylabel=SAFETY)
        if self.safety is None:
            ax.set(ylabel=f"life, {self.results[0].life_unit}", yscale="log")
        ax.grid(alpha=0.3)
        ax.legend()


def solve_for(
    case: CaseLike,
    life: float | str | None = None,
    vary: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    safety: float | None = None,
    between: tuple[float, float] | None = None,
    cache: bool = True,
) -> Solution:
    """Find the value of the key `vary`, or without one the load factor, that gives `life`.

    The shortest life of all load rows and methods decides, and the answer lies on the side that
    reaches the target. The search starts at the case's own value, or covers the range `between`.
    A range that holds no solution is a ComputationError, which says what lives it does hold.

    With `safety`, or without `life`, the target is the least safety factor of `check`. What is not
    given then comes from [service]. A life may be in hours, as "20000 h".
    """
    key, parts = vary or LOAD_FACTOR, current_parts(cache)
    found, design = find_values(case, life, safety, key, dict(overrides or {}), between, parts)
    return Solution(
        key=key,
        value=found.value,
        target=found.target,
        life=found.trial.reached(MEDIAN),
        results=found.trial.results,
        warnings=(design.warnings if design else ()) + found.warnings,
        design_value=design.value if design else None,
        safety=found.trial.reached(SAFETY) if found.aim == SAFETY else None,
        _answers=[design, found] if design else [found],
    )
