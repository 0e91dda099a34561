"""What there is to show of a result, before any format is chosen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from notchfe._cautions import is_unsafe
from notchfe._output.sheet import Picture, Sheet
from notchfe.plots._skin import Scene


@dataclass(frozen=True)
class Page:
    """What there is to show of a result. Whatever may cost a solve is made only on demand.

    The terminal has the answer, `sheets`, warnings and notes. `--verbose` adds `more`, `appendix`
    and `background`, and the report has everything.
    """

    stem: str  # of the JSON file
    title: str
    answer: str  # comes before all else
    sheets: Sequence[Sheet]
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    inputs: Sequence[Path] = ()  # files that saving must not overwrite
    more: Sequence[Sheet] = ()
    background: Sequence[str] = ()  # further notes
    given: Callable[[], Sequence[Sheet]] = tuple  # the inputs
    appendix: Callable[[], Sequence[Sheet]] = tuple  # the methods' steps
    csv: Callable[[], Sequence[Sheet]] | None = None  # where other than `sheets`
    pictures: Callable[[], Sequence[Picture]] = tuple  # the main one first
    scene: Callable[[], Scene | None] = lambda: None  # a part that can be turned in the report
    save_more: Callable[[Path, bool], list[Path]] = lambda folder, pictures: []
    passed: bool | None = None  # where the answer is a verdict
    amplitudes: bool = True  # whether its loads are

    @property
    def tables(self) -> list[Sheet]:
        """`sheets` and `more`, where a table of `more` replaces its excerpt."""
        whole = {(sheet.name, sheet.title) for sheet in self.more}
        return [*(s for s in self.sheets if (s.name, s.title) not in whole), *self.more]

    @property
    def unsafe(self) -> list[str]:
        return [text for text in self.warnings if is_unsafe(text)]

    @property
    def cautions(self) -> list[str]:
        return [text for text in self.warnings if not is_unsafe(text)]

    def files(self) -> Sequence[Sheet]:
        return self.csv() if self.csv else self.sheets
