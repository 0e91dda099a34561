"""Whether a shaft holds: `notchfe check`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from notchfe._analysis.parts import Parts, current_parts
from notchfe._analysis.statics import Reaction
from notchfe._analysis.verdict import NotchVerdict, Verdict, judge
from notchfe._case.case import CaseLike, read_case
from notchfe._cautions import is_unsafe
from notchfe._output import shaft as beam_output
from notchfe._output import verdict as output
from notchfe._output.outcome import Outcome
from notchfe._output.page import Page
from notchfe._output.run_sheets import input_sheets, settings_json
from notchfe.fields._tensors import Array


@dataclass(frozen=True, eq=False)
class Check(Outcome):
    """The verdict on a shaft or a single notch: `result.notches[0].safety["din743"]`."""

    passed: bool
    verdict: str  # in a few sentences
    notches: tuple[NotchVerdict, ...] = field(repr=False)  # in order of place
    bearings: tuple[Reaction, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    _found: Verdict = field(repr=False)
    _parts: Parts = field(repr=False)

    @property
    def governing(self) -> NotchVerdict:
        """The notch with the least safety."""
        return self.notches[self._found.governing]

    @property
    def diagrams(self) -> dict[str, Array]:
        """The section forces and the deflection along `z`. Empty without bearings."""
        return self._found.statics.diagrams() if self._found.statics else {}

    def _payload(self) -> dict[str, Any]:
        case, demand = self._found.case, self._found.case.demand
        return {
            "name": case.name,
            "passed": self.passed,
            "verdict": self.verdict,
            "governing": self._found.summary()["governing"],
            "required": {
                "safety": case.service.safety,
                "life": demand.life,
                "hours": demand.life and demand.per_hour and demand.life / demand.per_hour,
                "peak_factor": case.service.peak_factor,
            },
            "bearings": [asdict(bearing) for bearing in self.bearings],
            "notches": [notch.as_json() for notch in self.notches],
            "plain": [section.as_json() for section in self._found.plain],
            "diagrams": self.diagrams,
            **settings_json(case),
            "warnings": self.warnings,
            "notes": output.verdict_notes(self._found),
        }

    def _page(self) -> Page:
        found, case, statics = self._found, self._found.case, self._found.statics
        bearings = [beam_output.bearings_sheet(statics)] if statics else []
        doubtful = self.passed and any(map(is_unsafe, self.warnings))
        return Page(
            "check",
            case.name,
            self.verdict + " Mend what is marked unsafe before you rely on it." * doubtful,
            [output.safety_sheet(found), *bearings],
            self.warnings,
            output.verdict_notes(found),
            case.inputs,
            given=lambda: [beam_output.service_sheet(case), *input_sheets(case)],
            appendix=lambda: output.evidence_sheets(found),
            csv=lambda: [
                output.notches_sheet(found),
                *bearings,
                *([beam_output.diagrams_sheet(statics)] if statics else []),
            ],
            pictures=lambda: output.pictures(found, self._parts),
            passed=self.passed,
            amplitudes=False,
        )


def check(
    case: CaseLike, overrides: Mapping[str, Any] | None = None, *, cache: bool = True
) -> Check:
    """Give each notch its safety factors in fatigue and against yielding, and pass or fail them.

    The case is a shaft on bearings, or a single notch with its loads. [service] states the life
    and the safety that are required. Unless the case names its methods, they are `auto` and
    `din743`; the least factor decides. Whatever cannot be judged does not pass.
    """
    parts = current_parts(cache)
    found = judge(read_case(case, overrides), parts)
    bearings = tuple(found.statics.bearings()) if found.statics else ()
    warnings = tuple(output.listed_warnings(found))
    return Check(
        found.passed, output.sentence(found), found.notches, bearings, warnings, found, parts
    )
