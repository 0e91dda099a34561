"""Where a table starts: its header, its units row, and what stands above them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from notchfe._errors import InputError
from notchfe._io.columns import (
    CAUTION,
    IGNORED,
    Heading,
    Vocabulary,
    assigned,
    same_unit,
    unbracketed,
)
from notchfe._io.meanings import quantity
from notchfe._io.numbers import either_mark, plain_signs
from notchfe._io.units import factor, fits, is_unit

Cell = str | float  # a float only from a workbook
Row = Sequence[Cell]
HEADER_SEARCH = 500  # lines
FILLER = " \t\u00a0-–—=`"  # a row of nothing else is a rule or a gap, not data
_STARTS_AS_NUMBER = re.compile(r"[>≥]?=? ?[+-]? ?[.,]?\d")
_FOREIGN_UNIT = re.compile(
    r"(?i)(\d ?)?(?<![a-z])(kN.?m|kN|daN|N.?mm|GPa|k?Pa|ksi|psi|lbf?.?(?:in|ft)|(?:in|ft).lbf?|lbf?"
    r"|kips?|kgf|inch(?:es)?)\b(?!/)"
)
_NO_READING = re.compile(r"(?i)[+-]?(nan|nat|inf\w*|n/?a|null|none|over(load|flow|range))|#?\S*!")
_NEUTRAL = {"ratio": -1.0}  # the value at which a setting changes nothing, where that is not 0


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
    blank: bool = False  # the file has none, and `line` is the one above its first row

    @property
    def score(self) -> tuple[int, int]:
        """Rank rival readings of a header: most known columns, then fewest unreadable units."""
        known = [heading for heading in self.headings if heading.column]
        return len(known), -sum(bool(h.unit) and not is_unit(h.unit) for h in known)

    def heads(self, row: Row) -> bool:
        """Tell whether `row` looks like data under this header."""
        cells = [c for h, c in zip(self.headings, row, strict=False) if h.numeric and c != ""]
        return bool(cells) and all(map(like_a_number, cells))

    @property
    def reads_numbers(self) -> bool:
        return any(heading.numeric for heading in self.headings)

    def numbered(self, name: str, vocabulary: Vocabulary) -> "Header":
        """Apply the user's choices by number, and check that those by name were found."""
        headings = list(self.headings)
        for number in vocabulary.options.ignore:
            if isinstance(number, int) and number <= len(headings):
                headings[number - 1] = replace(headings[number - 1], column=IGNORED)
        for key, choice in vocabulary.chosen:
            if any(heading.column == key.column for heading in headings):
                continue
            if not str(choice).isdecimal() or not 0 < int(choice) <= len(headings):
                texts = ", ".join(f"{n} '{h.text[:60]}'" for n, h in enumerate(headings[:60], 1))
                raise InputError(
                    f"{name} has no column {choice!r} for {key.text}. Choose by heading or by "
                    f"number, each column once, from: {texts}."
                )
            before = headings[int(choice) - 1]
            if any(before.column == other.column for other, _ in vocabulary.chosen):
                raise InputError(f"{name}: column {choice} is chosen twice. Choose each once.")
            headings[int(choice) - 1] = assigned(before, key)
        return replace(self, headings=tuple(headings))


@dataclass(frozen=True)
class Source:
    """A table with its header found, before any cell is read as a number."""

    name: str  # of the file, and of the sheet
    header: Header
    blocks: Iterator[Block]
    notes: list[str]  # complete once `blocks` is exhausted
    line_word: str = "line"
    assumed_encoding: bool = False
    samples: bool = False  # of a history
    remarks: list[str] = field(default_factory=list)  # titles and # lines, complete like `notes`


def like_a_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_STARTS_AS_NUMBER.match(plain_signs(cell).strip()))


def is_number(cell: Cell) -> bool:
    """Tell a number from a date, a time or a text that starts with digits."""
    return not isinstance(cell, str) or either_mark(plain_signs(cell).strip().lstrip(">≥ "))


def is_label(cell: Cell) -> bool:
    text = cell.strip() if isinstance(cell, str) else ""
    return any(map(str.isalpha, text)) and not (like_a_number(text) or _NO_READING.fullmatch(text))


def filled(row: Row) -> bool:
    return any(not isinstance(cell, str) or cell.strip(FILLER + ",;") for cell in row)


def is_units_row(row: Row) -> bool:
    texts = [unbracketed(str(cell)) for cell in row]
    return any(is_unit(t) and t not in ("-", "1") for t in texts) and not any(map(is_number, row))


def find_header(
    lines: Iterable[int],
    readings: Callable[[int], Iterable[Header]],
    cells: Callable[[int, Header], Row],
    first_line: int | None,
) -> Header | None:
    """Return the best of the headers that stand above the first row of data."""
    best, united = None, False
    for line in lines:
        if line == first_line:
            break
        if best and best.heads(cells(line, best)):
            if not first_line:
                break
            united = False  # a table of results may stand above the data
        header = max(readings(line), key=lambda header: header.score, default=None)
        # Under its units a rig may name a channel again, which makes no better header.
        if (
            header
            and header.score[0]
            and (
                best is None
                or _rank(header) > _rank(best)
                or (_rank(header) == _rank(best) and not united)
            )
        ):
            best, united = header, False
        elif best and line == best.line + 1:
            united = is_units_row(cells(line, best))
    return best


def _rank(header: Header) -> tuple[bool, tuple[int, int]]:
    """A line such as "Ratio;-1" in a rig's preamble loses to any line without numbers."""
    return not any(like_a_number(heading.text) for heading in header.headings), header.score


def lead_in(
    name: str, word: str, header: Header, rows: Sequence[Row], last: int, vocabulary: Vocabulary
) -> tuple[Header, int]:
    """Return the header with its units, and the last line above the data.

    `rows` are the file's first, and the header ends in line `last`. In a history, rows that
    describe the channels may stand around the units.
    """
    first_line = vocabulary.options.first_line
    if first_line and not last < first_line <= len(rows):
        raise InputError(f"{name}: first_line must be from {last + 1} to {len(rows)}. Correct it.")
    below = [n for n in range(last, first_line - 1 if first_line else len(rows)) if filled(rows[n])]
    read = [index for index, heading in enumerate(header.headings) if heading.numeric]
    odd_label = 0 not in read and 2 * sum(like_a_number(rows[n][0]) for n in below) >= len(below)
    united = False
    for count, n in enumerate(below):
        row = [cell.lstrip("#") if isinstance(cell, str) else cell for cell in rows[n]]
        if not united and _gives_units(header, row):
            if header.delimiter == " " and len(row) != len(header.headings):
                raise InputError(
                    f"{name}, {word} {n + 1}: cannot tell which column each unit belongs to. "
                    "Give every column one, without spaces, and - where there is none."
                )
            header, united = with_units(header, row, f"{name}, {word} {n + 1}"), True
        elif not first_line:
            if not (vocabulary.samples and (united or count < 3) and _describes(row, odd_label)):
                break
            if not united:
                continue
        last = n + 1
    return header, first_line - 1 if first_line else last


def _describes(row: Row, odd_label: bool) -> bool:
    """Tell a row about the channels from a sample, even one whose load is missing.

    `odd_label` says that samples start with a time or a running number.
    """
    if any(map(is_number, row)):
        return odd_label and is_label(row[0])
    if len(row) == 1:
        return bool(re.search("[:=]", str(row[0])))
    return not any(_NO_READING.fullmatch(str(cell)) for cell in row)


def _gives_units(header: Header, row: Row) -> bool:
    if any(unbracketed(str(c)).lower() in ("s", "sec", "ms") for c in row) and not any(
        map(like_a_number, row)
    ):
        return True
    for heading, cell in zip(header.headings, row, strict=False):
        if isinstance(cell, str) and (heading.numeric or not header.reads_numbers):
            unit = unbracketed(cell)
            if (is_unit(unit) and unit not in ("-", "1")) or cell.strip().startswith("["):
                return True
            if heading.stated and unit and len(unit) < 9 and not any(map(like_a_number, row)):
                return bool(heading.text)
    return False


def with_units(header: Header, row: Row, place: str) -> Header:
    written = [unbracketed(c) if isinstance(c, str) else f"{c:g}" for c in row]
    written += [""] * (len(header.headings) - len(written))
    pairs = zip(header.headings, written, strict=False)
    return replace(header, headings=tuple(_with_unit(h, unit, place) for h, unit in pairs))


def _with_unit(heading: Heading, unit: str, place: str) -> Heading:
    if not unit or (heading.stated and (unit == "-" or not is_unit(unit))):
        return heading
    if heading.column and heading.numeric and (is_unit(heading.unit) or heading.stated):
        if not same_unit(unit, heading.unit, heading.column.unit):
            raise InputError(
                f"{place}: the unit '{unit}' contradicts '{heading.unit}', which is given for the "
                f"column '{heading.text}'. Keep one."
            )
    elif heading.numeric and heading.unit and heading.unit.isalpha():
        return heading  # a word such as "(peak)" is not undone by a unit under it
    return replace(heading, unit=unit)


def check_units(name: str, remark: str, header: Header, vocabulary: Vocabulary) -> list[str]:
    """Refuse a remark that names a unit for a column without one; caution if it gives a rating."""
    said, notes = f"the remark {remark.strip()[:60]!r}", []
    unitless = [(h, h.column) for h in header.headings if h.column and h.column.unit and not h.unit]
    for number, unit in _FOREIGN_UNIT.findall(remark[:200]):
        for heading, column in (p for p in unitless if fits(unit, p[1].unit)):
            mend = vocabulary.to_state(column, unit, vocabulary.choice(heading, header.headings))
            if not number and factor(unit, column.unit) != 1:
                raise InputError(
                    f"{name}: {said} names a unit, and {column.name} has none. If it holds, "
                    f"add {mend}; if not, put the right unit in that key."
                )
            notes.append(f"{CAUTION}{said} is NOT applied. If its unit holds, add {mend}.")
    return notes


def unit_change(remark: str, headings: Iterable[Heading]) -> str | None:
    """Return a unit in a remark that fits a column which is read, and differs from its own."""
    read = [heading for heading in headings if heading.column and heading.column.unit]
    for number, unit in _FOREIGN_UNIT.findall(remark[:200]):
        if not number and any(
            h.unit and fits(unit, h.unit) and factor(unit, h.unit) != 1 for h in read
        ):
            return str(unit)
    return None


def check_title(
    name: str, title: Iterable[str], header: Header, vocabulary: Vocabulary
) -> list[str]:
    """Refuse a unit or a load above the header, which a reader of the file would apply.

    Return cautions for what may as well describe the rig or the specimen.
    """
    options, notes = vocabulary.options, []
    present = [heading.column for heading in header.headings if heading.column]
    for line in title:
        said = f"{line.strip()[:60]!r}, above the header,"
        notes += check_units(name, line, header, vocabulary)
        for label, value in re.findall(
            r"([^\W\d][^:=,;\t]{0,59}?) *[:=,;\t][ \t]*([-+]?\d+(?:[.,]\d+)?)",
            plain_signs(line[:200]),
        ):
            known = vocabulary.heading(label).column
            if known is None and quantity(label) == "ratio" and not vocabulary.ignores(label):
                known = vocabulary.named("ratio")
            if not (known and known.numeric):
                continue
            if float(value.replace(",", ".")) == _NEUTRAL.get(known.name, 0):
                continue
            load = known.name.removesuffix("_max").removesuffix("_min").removesuffix("_range")
            given = any(load in column.name for column in present)
            given |= known.name == "ratio" and any(
                c.name.endswith(("_mean", "_min")) for c in present
            )
            if (
                not given
                and known.kind == "number"
                and known.unit != "mm"
                and known.name != "angle"
            ):
                raise InputError(
                    f"{name}: {said} gives {known.name}, which is read from columns only. Give it "
                    f"a column or, if it does not apply, add {options.to_ignore([label])}."
                )
            notes.append(f"{CAUTION}{said} is NOT applied. To apply it, give it a column.")
    return notes[:5]
