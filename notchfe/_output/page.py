"""What there is to show of a result, before any format is chosen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from notchfe._output import formats
from notchfe._output.sheet import Picture, Sheet


@dataclass(frozen=True)
class Page:
    """What there is to show of a result. Whatever may cost a solve is made only on demand."""

    stem: str  # of the JSON file
    title: str
    sheets: Sequence[Sheet]  # printed, and first in the report
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    inputs: Sequence[Path] = ()  # files that saving must not overwrite
    csv: Callable[[], Sequence[Sheet]] | None = None  # where other than `sheets`
    appendix: Callable[[], Sequence[Sheet]] = tuple  # only in the report
    pictures: Callable[[], Sequence[Picture]] = tuple
    save_more: Callable[[Path, bool], list[Path]] = lambda folder, pictures: []
    verdict: str = ""  # comes before all else, and in the report brings the first picture along
    passed: bool = True
    units: str = formats.UNITS

    def files(self) -> Sequence[Sheet]:
        return self.csv() if self.csv else self.sheets
