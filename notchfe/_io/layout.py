"""Where a table starts: its header, its units row, and what stands above them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from notchfe._errors import InputError
from notchfe._io.columns import CAUTION, Heading, Vocabulary, unbracketed
from notchfe._io.numbers import plain_signs
from notchfe._io.units import factor, fits, is_unit

Cell = str | float  # a float only from a workbook
Row = Sequence[Cell]
HEADER_SEARCH = 500  # lines
FILLER = " \t\u00a0-–—=`"  # a row of nothing else is a rule or a gap, not data
_STARTS_AS_NUMBER = re.compile(r"[>≥]?=? ?[+-]? ?[.,]?\d")
_FOREIGN_UNIT = re.compile(r"(?i)\b(kN|kN.?m|N.?mm|GPa|k?Pa|ksi|psi|lbf?|kips?|kgf|inch(es)?)\b")


@dataclass(frozen=True)
class Block:
    """Consecutive rows, held by column."""

    lines: Sequence[int]
    columns: Sequence[Row]


@dataclass(frozen=True)
class Header:
    line: int
    headings: tuple[Heading, ...]
    delimiter: str = ""

    @property
    def score(self) -> tuple[int, int]:
        """Rank rival readings of a header: most known columns, then fewest unreadable units."""
        known = [heading for heading in self.headings if heading.column]
        return len(known), -sum(bool(h.unit) and not is_unit(h.unit) for h in known)

    def heads(self, row: Row) -> bool:
        """Tell whether `row` looks like data under this header."""
        cells = [c for h, c in zip(self.headings, row, strict=False) if h.numeric and c != ""]
        return bool(cells) and all(map(like_a_number, cells))


@dataclass(frozen=True)
class Source:
    """A table with its header found, before any cell is read as a number."""

    name: str  # of the file, and of the sheet
    header: Header
    blocks: Iterator[Block]
    notes: list[str]  # complete once `blocks` is exhausted
    line_word: str = "line"
    assumed_encoding: bool = False


def like_a_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_STARTS_AS_NUMBER.match(plain_signs(cell).strip()))


def find_header(
    lines: Iterable[int],
    readings: Callable[[int], Iterable[Header]],
    cells: Callable[[int, Header], Row],
) -> Header | None:
    """Return the best of the headers that stand above the first row of data."""
    best = None
    for line in lines:
        if best and best.heads(cells(line, best)):
            break
        header = max(readings(line), key=lambda header: header.score, default=None)
        if header and header.score[0] and (best is None or _rank(header) >= _rank(best)):
            best = header
    return best


def _rank(header: Header) -> tuple[bool, tuple[int, int]]:
    """A line such as "Ratio;-1" in a rig's preamble loses to any line without numbers."""
    return not any(like_a_number(heading.text) for heading in header.headings), header.score


def no_header(name: str, top: Sequence[str], vocabulary: Vocabulary) -> InputError:
    """Word the refusal of a table whose first lines, `top`, name no known column."""
    filled = [line for line in top if line.strip(" \t,;")]
    if not filled:
        return InputError(f"{name} is empty. Give it a header and at least one row.")
    names = ", ".join(column.name for column in vocabulary.columns if column.kind != "skip")
    for text in (text for line in filled[:10] for text in re.split("[,;\t]", line)[:30]):
        if (near := vocabulary.nearest(text)) and near.numeric and near.name != text:
            return InputError(
                f"{name}: no known column. Did you mean '{near.name}' for '{text.strip()[:60]}'?"
            )
    return InputError(
        f"{name}: no header names a known column; the table starts with {filled[0][:60]!r}. "
        f"Put the numbers in columns, under names from: {names}."
    )


def with_units(header: Header, row: Row, place: str) -> Header | None:
    """Return the header with the units of `row`, or None if that is no row of units."""
    written = [unbracketed(c) if isinstance(c, str) else f"{c:g}" for c in row]
    written += [""] * (len(header.headings) - len(written))
    numeric = [
        (unit, str(cell).strip())
        for heading, unit, cell in zip(header.headings, written, row, strict=False)
        if heading.numeric
    ]
    if not any((is_unit(u) and u not in ("-", "1")) or c.startswith("[") for u, c in numeric):
        return None
    pairs = zip(header.headings, written, strict=False)
    return replace(header, headings=tuple(_with_unit(h, unit, place) for h, unit in pairs))


def _with_unit(heading: Heading, unit: str, place: str) -> Heading:
    if not unit:
        return heading
    if heading.unit and heading.column and heading.numeric:
        target = heading.column.unit
        both = fits(unit, target) and fits(heading.unit, target)
        if not both or factor(unit, target) != factor(heading.unit, target):
            raise InputError(
                f"{place}: the unit '{unit}' contradicts the heading '{heading.text}'. Keep one."
            )
    return replace(heading, unit=unit)


def title_notes(title: Iterable[str], header: Header, vocabulary: Vocabulary) -> list[str]:
    """Warn of a unit or a value above the header, which a reader of the file would apply."""
    unitless = any(h.column and h.column.unit and not h.unit for h in header.headings)
    notes = []
    for line in title:
        setting = re.match(r"(.{1,60}?)[ \t]*[:=,;\t][ \t]*[-+−]?\d", line)
        if setting and vocabulary.heading(setting[1]).numeric:
            mend = "To apply it, give it a column."
        elif unitless and _FOREIGN_UNIT.search(line[:200]):
            mend = "Columns are in mm, N, MPa and N·m unless headed like 'axial_force [kN]'."
        else:
            continue
        notes.append(f"{CAUTION}{line.strip()[:60]!r}, above the header, is NOT applied. {mend}")
    return notes[:5]
