"""What a study adds to its run."""

from collections.abc import Sequence
from dataclasses import dataclass

from notchfe._analysis.assess import assess
from notchfe._analysis.parts import Parts
from notchfe._api.run import Run
from notchfe._case.case import Case
from notchfe._output.sheet import Picture, Sheet


@dataclass(frozen=True)
class Extras:
    sheets: Sequence[Sheet] = ()
    pictures: Sequence[Picture] = ()
    notes: Sequence[str] = ()


def run_on(case: Case, parts: Parts) -> Run:
    return Run(assess(case, parts), case, parts)
