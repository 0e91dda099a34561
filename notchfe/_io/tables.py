"""The one reader of load tables, histories and S-N data."""

import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from notchfe._errors import InputError
from notchfe._io.cells import NumberReader, marks_proved, read_flag, settle_decimal
from notchfe._io.columns import CAUTION, Column, Heading, Vocabulary
from notchfe._io.delimited import open_delimited
from notchfe._io.layout import HEADER_SEARCH, Block, Cell, Source, like_a_number
from notchfe._io.text import ENCODING_OPTION, decode, read_bytes
from notchfe._io.units import factor
from notchfe._io.workbook import open_workbook
from notchfe._limits import TABLE_BYTES, TABLE_ROWS

__all__ = ["CAUTION", "Column", "Table", "TableOptions", "read_table"]

_TOTALS = ("total", "totals", "subtotal", "sum", "summe", "gesamt")
_STATISTICS = ("mean", "average", "median", "std", "mittelwert")
_ZIP = b"PK\x03\x04"
_DIGITS_AND_ENDS = bytes.maketrans(b"123456789\r", b"000000000\n")
_OTHER_BYTES = bytes(set(range(256)) - set(b"0123456789\r\n"))


@dataclass(frozen=True)
class TableOptions:
    """What a user says where the file itself does not."""

    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f'decimal must be "." or ",", not {self.decimal!r}.')


@dataclass(frozen=True)
class Table:
    """The known columns that a file holds, each in the unit of its `Column`."""

    name: str
    columns: Mapping[str, Any]  # numbers: an array, NaN if blank; else a list, None if blank
    lines: NDArray[Any]  # each row's line in the file
    exceeded: Mapping[str, NDArray[Any]]  # by life column: true where the cell read ">1e7"
    notes: tuple[str, ...]  # those that start with CAUTION may mean a wrong result
    headings: Mapping[str, str]  # by column: as the file spells it
    line_word: str = "line"

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, row: int) -> str:
        """Name a row, counted from 0, for a message."""
        return f"{self.name}, {self.line_word} {self.lines[row]}"

    def cell(self, row: int, name: str) -> str:
        """Name a cell for a message."""
        return f"{self.row(row)}, column '{self.headings.get(name, name)}'"


def read_table(
    path: Path,
    columns: Iterable[Column],
    options: TableOptions = TableOptions(),
    max_rows: int = TABLE_ROWS,
) -> Table:
    """Read those of `columns` that a text file or a workbook holds, or raise InputError."""
    vocabulary = Vocabulary(columns)
    source = _open(Path(path), vocabulary, options, max_rows)
    reader = _Reader(source)
    rows = 0
    for block in source.blocks:
        rows += len(block.lines)
        if rows > max_rows:
            raise _too_long(source.name, max_rows)
        if block.lines:
            reader.add(block)
    if not rows:
        raise InputError(
            f"{source.name} has no rows under its header in {source.line_word} "
            f"{source.header.line}. Add at least one."
        )
    return reader.table(options.decimal, vocabulary.ignored_notes(source.header.headings))


def _open(path: Path, vocabulary: Vocabulary, options: TableOptions, max_rows: int) -> Source:
    if _has_more_rows(path, max_rows):
        raise _too_long(str(path), max_rows)
    data = read_bytes(path, TABLE_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path} is an old (.xls) or password-protected workbook. Save it as .xlsx or as CSV."
        )
    if data.startswith(_ZIP):
        return open_workbook(str(path), data, vocabulary, options.sheet)
    text, assumed = decode(data, str(path), options.encoding)
    return open_delimited(str(path), text, vocabulary, assumed)


def _has_more_rows(path: Path, max_rows: int) -> bool:
    """Count the lines of a text file that hold a digit, without keeping it in memory."""
    rows = -HEADER_SEARCH
    with suppress(OSError, ValueError):  # reading the file will say what is wrong
        if path.is_file() and path.stat().st_size <= TABLE_BYTES:
            with path.open("rb") as file:
                zipped = file.read(len(_ZIP)) == _ZIP
                while not zipped and rows <= max_rows and (part := file.read(1 << 22)):
                    rows += part.translate(_DIGITS_AND_ENDS, _OTHER_BYTES).count(b"0\n")
    return rows > max_rows


def _too_long(name: str, max_rows: int) -> InputError:
    return InputError(f"{name} has more than the limit of {max_rows:,} rows. Split or shorten it.")


class _Reader:
    """Gathers the blocks of a source into columns."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.headings: dict[str, str] = {}
        self.numbers: dict[str, NumberReader] = {}
        self.others: dict[str, list[Any]] = {}
        self.lines: list[NDArray[Any]] = []
        self.hints: set[str] = set()
        self.unnamed: set[int] = set()
        for heading in source.header.headings:
            if heading.column and heading.column.kind != "skip":
                self._expect(heading, heading.column)

    def _place(self, line: int, heading: str) -> str:
        return f"{self.source.name}, {self.source.line_word} {line}, column '{heading}'"

    def _expect(self, heading: Heading, column: Column) -> None:
        place = self._place(self.source.header.line, heading.text)
        if column.name in self.headings:
            raise InputError(
                f"{place}: '{self.headings[column.name]}' gives {column.name} already. "
                "Remove or rename one of the two."
            )
        self.headings[column.name] = heading.text
        if not column.numeric:
            self.others[column.name] = []
            return
        try:
            scale = factor(heading.unit, column.unit)
        except ValueError as error:
            garbled = self.source.assumed_encoding and not heading.unit.isascii()
            mend = f" If it looks garbled, name the code page: {ENCODING_OPTION}." * garbled
            raise InputError(f"{place}: {error}{mend}") from None
        self.numbers[column.name] = NumberReader(column, heading.text, scale)

    def add(self, block: Block) -> None:
        headings = self.source.header.headings
        self._refuse_summary(headings[0], block)
        for index, (heading, cells) in enumerate(zip(headings, block.columns, strict=True)):
            column = heading.column
            if column is None or column.kind == "skip":
                if not self.lines:
                    self.hints |= marks_proved(cells[:200])
                if not heading.text and any(map(like_a_number, cells)):
                    self.unnamed.add(index)
            elif column.numeric:
                self.numbers[column.name].add(cells, block.lines, self._place)
            elif column.kind == "text":
                self.others[column.name] += map(_text, cells)
            else:
                pairs = zip(cells, block.lines, strict=True)
                self.others[column.name] += (self._flag(*pair, heading) for pair in pairs)
        self.lines.append(np.fromiter(block.lines, np.int32, len(block.lines)))

    def _refuse_summary(self, first: Heading, block: Block) -> None:
        """Stop at a row of totals, which would pass for one more load, test or sample."""
        words = _TOTALS + _STATISTICS * (first.column is None or first.column.kind == "skip")
        labels = {
            f(w) + end for w in words for f in (str, str.title, str.upper) for end in ("", ":")
        }
        if not first.numeric and not labels.isdisjoint(block.columns[0]):
            line, label = next(
                p for p in zip(block.lines, block.columns[0], strict=True) if p[1] in labels
            )
            raise InputError(
                f"{self._place(line, first.text)}: '{label}' looks like a summary of other rows. "
                "Remove the row or, if it is data, label it otherwise."
            )

    def _flag(self, cell: Cell, line: int, heading: Heading) -> bool | None:
        try:
            return read_flag(cell)
        except ValueError as error:
            raise InputError(f"{self._place(line, heading.text)}: {error}") from None

    def table(self, decimal: str | None, ignored: list[str]) -> Table:
        source, readers = self.source, list(self.numbers.values())
        commas = source.header.delimiter == ","
        decimal = settle_decimal(readers, decimal, self.hints, commas, self._place)
        lines = np.concatenate(self.lines)
        numbers = {name: reader.finish(decimal) for name, reader in self.numbers.items()}
        exceeded = {
            name: np.isin(np.arange(len(lines)), reader.exceeded)
            for name, reader in self.numbers.items()
            if reader.column.kind == "life"
        }
        columns = {name: (numbers | self.others)[name] for name in self.headings}
        notes = tuple(_named(source.name, n) for n in ignored + source.notes + self._notes())
        return Table(source.name, columns, lines, exceeded, notes, self.headings, source.line_word)

    def _notes(self) -> list[str]:
        notes = [  # a first column without a heading is a row index, as pandas and R write it
            f"{CAUTION * (index > 0)}column {index + 1} has no heading, so its numbers are ignored."
            for index in sorted(self.unnamed)
        ]
        texts = (cell for cells in self.others.values() for cell in cells if isinstance(cell, str))
        if self.source.assumed_encoding and (
            odd := next((t for t in texts if not t.isascii()), "")
        ):
            notes.append(
                f"not UTF-8, so read as Windows-1252. If {odd[:40]!r} is garbled, "
                f"name the code page: {ENCODING_OPTION}."
            )
        return notes


def _named(name: str, note: str) -> str:
    return f"{CAUTION * note.startswith(CAUTION)}{name}: {note.removeprefix(CAUTION)}"


def _text(cell: Cell) -> str | None:
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    return " ".join(unicodedata.normalize("NFC", cell).split()) or None  # equal if they look it
