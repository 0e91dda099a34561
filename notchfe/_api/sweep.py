"""Many designs: `notchfe sweep`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any

from notchfe._analysis.result import as_json
from notchfe._analysis.sweeps.sweep import Design, Swept, run_designs
from notchfe._case.case import CaseLike
from notchfe._output import sweeps as output
from notchfe._output.outcome import Outcome
from notchfe._output.page import Page
from notchfe._output.run_sheets import input_sheets, listed, section_note
from notchfe._output.sheet import Picture


@dataclass(frozen=True, eq=False)
class Sweep(Outcome):
    """The designs of a sweep, in order: `result.runs[0].results[0].life`."""

    runs: tuple[Design, ...]
    _swept: Swept = field(repr=False)

    def _payload(self) -> dict[str, Any]:
        runs = [
            {"parameters": run.parameters, "error": run.error}
            if run.error is not None
            else {
                "parameters": run.parameters,
                "results": [as_json(result) for result in run.results],
                "kt": {channel: asdict(found) for channel, found in run.kt.items()},
                **(run.verdict or {}),
            }
            for run in self.runs
        ]
        return {"name": self._swept.first.name, "runs": runs, "notes": self._notes()}

    def _notes(self) -> list[str]:
        _, first, _, resumed = self._swept
        notes = list(first.notes)
        if failed := sum(run.error is not None for run in self.runs):
            notes.append(f"{failed} of {len(self.runs)} designs failed.")
        if resumed:
            notes.append(f"Resumed: {resumed} of {len(self.runs)} designs were done before.")
        return notes + section_note(first, list(self.runs[0].parameters))

    def _page(self) -> Page:
        runs, first, inputs, _ = self._swept
        settings, material = input_sheets(first)
        pictures = [Picture("life", "Life of each design.", partial(output.draw_lives, runs=runs))]
        if any(found.principal for run in runs for found in run.kt.values()):
            caption = "Stress concentration factors, from the largest principal stress."
            pictures.append(Picture("kt", caption, partial(output.draw_factors, runs=runs)))
        sheet, full = output.short_sheet, output.full_sheet
        if first.in_service:
            sheet, full = output.safety_sheet, partial(output.safety_sheet, exact=True)
            draw = partial(output.draw_safety, runs=runs, required=first.service.safety)
            pictures = [Picture("safety", "The least safety factors of each design.", draw)]
        return Page(
            "sweep",
            f"{first.name}: sweep of {', '.join(runs[0].parameters)}",
            output.answer(runs),
            [sheet(runs)],
            listed(output.messages(runs)),
            self._notes(),
            inputs,
            csv=lambda: [full(runs)],
            given=lambda: [replace(settings, title="Inputs of the first design"), material],
            pictures=lambda: pictures,
            amplitudes=not first.shaft,
        )


def sweep(
    case: CaseLike,
    vary: Mapping[str, Any],
    overrides: Mapping[str, Any] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    cache: bool = True,
) -> Sweep:
    """Run a case for every combination of values, such as {"geometry.radius": [0.2, 0.5, 1]}.

    Values are a sequence, or text as on the command line ("0.2:2:10"). The designs run in `workers`
    local processes, by default one per core, or on the Dask cluster at the address `scheduler`.
    A design that fails has an `error` in place of results. With `cache`, a sweep that was
    interrupted resumes. The designs of a shaft, or of a case with [service], have a `verdict` too.
    """
    swept = run_designs(case, vary, overrides or {}, workers, scheduler, cache)
    return Sweep(swept.runs, swept)
