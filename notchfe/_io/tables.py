"""The one reader of load tables, histories and S-N data."""

import math
import os
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from notchfe._cautions import unsafe
from notchfe._errors import InputError
from notchfe._io.arrays import Data, open_arrays
from notchfe._io.binary import is_rpc, open_rpc, refuse_binary
from notchfe._io.cells import NumberReader, loose_number, marks_proved, read_flag, settle_decimal
from notchfe._io.columns import CAUTION, IGNORED, Column, Heading, Vocabulary
from notchfe._io.delimited import open_delimited
from notchfe._io.labels import without_labelled
from notchfe._io.layout import HEADER_SEARCH, Block, Cell, Source, check_units, is_label
from notchfe._io.meanings import quantity
from notchfe._io.options import Choice, TableOptions
from notchfe._io.statistics import refuse_statistics
from notchfe._io.text import ENCODING_OPTION, decode, read_bytes
from notchfe._io.units import factor, is_unit, multiple
from notchfe._io.unnamed import missing_column
from notchfe._io.workbook import open_workbook
from notchfe._limits import TABLE_BYTES, TABLE_ROWS

__all__ = [
    "CAUTION",
    "Column",
    "Table",
    "TableLike",
    "TableOptions",
    "Unread",
    "read_table",
    "split_notes",
]

TableLike = str | os.PathLike[str] | Data
_KEPT = 2000  # cells of a history's unread column, by which it is judged
_ZIP = b"PK\x03\x04"
_DIGITS_AND_ENDS = bytes.maketrans(b"123456789\r", b"000000000\n")
_OTHER_BYTES = bytes(set(range(256)) - set(b"0123456789\r\n"))


@dataclass(eq=False)
class Unread:
    """A column that is neither known nor ignored by the user. Its reader must judge it."""

    heading: Heading
    choice: Choice  # how a user names it
    cells: list[Cell] = field(default_factory=list)
    empty: bool = True  # blank or zero throughout

    def __str__(self) -> str:
        return f"'{self.heading.text[:120]}'" if self.heading.text else f"column {self.choice}"

    @cached_property
    def numbers(self) -> NDArray[Any]:
        """The cells that are numbers, roughly read."""
        values = np.array([loose_number(cell) for cell in self.cells])
        return values[np.isfinite(values)]


@dataclass(frozen=True)
class Table:
    """The known columns that a file holds, each in the unit of its `Column`."""

    name: str
    columns: Mapping[str, Any]  # numbers: an array, NaN if blank; else a list, None if blank
    lines: NDArray[Any]  # each row's line in the file
    exceeded: Mapping[str, NDArray[Any]]  # by life column: true where the cell read ">1e7"
    notes: tuple[str, ...]  # those that start with CAUTION may mean a wrong result
    headings: Mapping[str, str]  # by column: as the file spells it
    unread: tuple[Unread, ...]
    header: tuple[Heading, ...]
    vocabulary: Vocabulary
    line_word: str = "line"
    remarks: tuple[str, ...] = ()  # the text around the data, and in its column of names

    def lacks(self, what: str) -> InputError:
        """Word the refusal of this table for want of a column."""
        return missing_column(self.name, what, self.header, self.vocabulary)

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, row: int) -> str:
        """Name a row, counted from 0, for a message."""
        return f"{self.name}, {self.line_word} {self.lines[row]}"

    def cell(self, row: int, name: str) -> str:
        """Name a cell for a message."""
        return f"{self.row(row)}, column '{self.headings.get(name, name)}'"


def read_table(
    table: TableLike,
    columns: Iterable[Column] | Vocabulary,
    max_rows: int = TABLE_ROWS,
    name: str = "table",
) -> Table:
    """Read those of `columns` that a table holds, or raise InputError. `name` stands for a path."""
    vocabulary = columns if isinstance(columns, Vocabulary) else Vocabulary(columns)
    decimal = vocabulary.options.decimal
    if isinstance(table, str | os.PathLike):
        source = _open(Path(table), vocabulary, max_rows)
    else:
        source, decimal = open_arrays(name, table, vocabulary), decimal or "."
    if not source.header.reads_numbers:
        raise missing_column(source.name, "load column", source.header.headings, vocabulary)
    reader = _Reader(source, vocabulary)
    rows = 0
    for block in without_labelled(source, vocabulary.options):
        rows += len(block.lines)
        if rows > max_rows:
            raise _too_long(source.name, max_rows)
        if block.lines:
            reader.add(block)
            last = block
    if not rows:
        raise InputError(
            f"{source.name} has no rows under its header in {source.line_word} "
            f"{source.header.line}. Add at least one."
        )
    for remark in source.remarks[:HEADER_SEARCH]:
        check_units(source.name, remark, source.header, vocabulary)
    read = reader.table(decimal)
    numbers = {cells.column: read.columns[key] for key, cells in reader.numbers.items()}
    refuse_statistics(source, last, numbers, vocabulary.options)
    return read


def _open(path: Path, vocabulary: Vocabulary, max_rows: int) -> Source:
    if _has_more_rows(path, max_rows):
        raise _too_long(str(path), max_rows)
    data = read_bytes(path, TABLE_BYTES)
    if is_rpc(data):
        return open_rpc(str(path), data, vocabulary)
    refuse_binary(path, data)
    if data.startswith(_ZIP):
        return open_workbook(str(path), data, vocabulary)
    text, assumed = decode(data, str(path), vocabulary.options.encoding)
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

    def __init__(self, source: Source, vocabulary: Vocabulary) -> None:
        self.source, self.vocabulary = source, vocabulary
        self.headings: dict[str, str] = {}
        self.numbers: dict[str, NumberReader] = {}
        self.others: dict[str, list[Any]] = {}
        self.lines: list[NDArray[Any]] = []
        self.hints: set[str] = set()
        self.unread = {
            index: Unread(heading, vocabulary.choice(heading, source.header.headings))
            for index, heading in enumerate(source.header.headings)
            if heading.column is None
        }
        for heading in source.header.headings:
            if heading.column and heading.column.kind != "skip":
                self._expect(heading, heading.column)

    def _place(self, line: int, heading: str) -> str:
        row = f", {self.source.line_word} {line}" if line else ""
        return f"{self.source.name}{row}" + (f", column '{heading}'" if heading else "")

    def _expect(self, heading: Heading, column: Column) -> None:
        place = self._place(self.source.header.line, heading.text)
        number = next(n for n, h in enumerate(self.source.header.headings, 1) if h is heading)
        options = self.vocabulary.options
        if column.name in self.headings:
            raise InputError(
                f"{place}: '{self.headings[column.name]}' gives {column.name} already. "
                f"To leave this one out, add {options.to_ignore([number])}."
            )
        self.headings[column.name] = heading.text or str(number)
        if not column.numeric:
            self.others[column.name] = []
            return
        try:
            counted = column.kind == "life" and multiple(heading.unit)
            scale = counted or factor(heading.unit, column.unit)
        except ValueError as error:
            garbled = self.source.assumed_encoding and not heading.unit.isascii()
            mend = f" If it looks garbled, name the code page: {ENCODING_OPTION}." * garbled
            if column.unit and not is_unit(heading.unit):
                form = self.vocabulary.named(f"{column.name}_{quantity(heading.unit)}")
                line = self.vocabulary.to_state(form or column, column.unit, number)
                mend += f" If the numbers are in {column.unit}, add {line}."
            raise InputError(f"{place}: {error}{mend}") from None
        self.numbers[column.name] = NumberReader(column, heading.text, scale)

    def add(self, block: Block) -> None:
        headings = self.source.header.headings
        for index, (heading, cells) in enumerate(zip(headings, block.columns, strict=True)):
            column = heading.column
            if column is None or column.kind == "skip":
                if not self.lines:
                    self.hints |= marks_proved(cells[:200])
                if unread := self.unread.get(index):
                    room = _KEPT - len(unread.cells) if self.source.samples else None
                    unread.cells.extend(cells[:room])
                    unread.empty = unread.empty and not any(map(_holds_something, cells))
                elif column is not IGNORED and not self.source.samples:
                    self.source.remarks.extend(map(str, filter(is_label, cells)))
            elif column.numeric:
                self.numbers[column.name].add(cells, block.lines, self._place)
            elif column.kind == "text":
                self.others[column.name] += map(_text, cells)
            else:
                pairs = zip(cells, block.lines, strict=True)
                self.others[column.name] += (self._flag(*pair, heading) for pair in pairs)
        self.lines.append(np.fromiter(block.lines, np.int32, len(block.lines)))

    def _flag(self, cell: Cell, line: int, heading: Heading) -> bool | None:
        try:
            return read_flag(cell)
        except ValueError as error:
            raise InputError(f"{self._place(line, heading.text)}: {error}") from None

    def table(self, decimal: str | None) -> Table:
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
        notes = tuple(_named(source.name, note) for note in source.notes + self._notes())
        unread = tuple(self.unread.values())
        return Table(
            source.name,
            columns,
            lines,
            exceeded,
            notes,
            self.headings,
            unread,
            source.header.headings,
            self.vocabulary,
            source.line_word,
            tuple(source.remarks),
        )

    def _notes(self) -> list[str]:
        notes = []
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


def _holds_something(cell: Cell) -> bool:
    return bool(cell.strip("0.,+-eE ")) if isinstance(cell, str) else abs(cell) > 0


def _text(cell: Cell) -> str | None:
    if not isinstance(cell, str):
        return None if math.isnan(cell) else f"{cell:.15g}"
    return " ".join(unicodedata.normalize("NFC", cell).split()) or None  # equal if they look it


def split_notes(notes: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return the notes that may mean a wrong result, as warnings, and then the others."""
    doubts = [note.removeprefix(CAUTION) for note in notes if note.startswith(CAUTION)]
    others = [note for note in notes if not note.startswith(CAUTION)]
    return [unsafe("table-doubt", doubt) for doubt in doubts], others
