"""Cells to numbers and flags. One decimal mark holds for a whole table."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from notchfe._errors import InputError
from notchfe._io.columns import Column, squeezed
from notchfe._io.layout import Cell, Row
from notchfe._io.numbers import UNSIGNED, plain_signs, reading
from notchfe._io.units import factor, is_unit

DECIMAL_OPTION = 'decimal = "." or decimal = "," under [table] (--decimal for fit)'
_MARK_NAMES = {".": "point", ",": "comma"}
_CELL = re.compile(rf"(>=?|≥)? ?([+-]?) ?({UNSIGNED}) ?(.*)")
_LASTED = re.compile(r"(?i)>? ?(\d.*?) ?(?:\+|→|->|\(?(?:run.?out|ro|dl|no failure)\)?)")
_POWER = re.compile(r"(?: ?[x×*·] ?|^(>? ?))10(?:\^|\*\*)([+-]?\d{1,3})$")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_PLAIN_CHARACTERS = b"0123456789+-eE., \n"
# A cell in which the mark cannot separate thousands.
_PROOF = re.compile(r"^(?! *[+-]?[1-9]\d{0,2}[.,]\d{3} *$).*[.,].*$", re.MULTILINE)
_FLAGS = dict.fromkeys(
    ["true", "yes", "y", "1", "x", "runout", "wahr", "ja", "vrai", "oui", "verdadero", "vero"], True
) | dict.fromkeys(
    ["false", "no", "n", "0", "failed", "failure", "falsch", "nein", "faux", "non", "falso"], False
)


@dataclass(frozen=True)
class Witness:
    """A cell that a message can point to."""

    line: int
    heading: str
    text: str


class _Value(NamedTuple):
    number: float  # in the column's unit, with any doubtful mark read as decimal
    proves: str = ""  # the only decimal mark under which the cell is a number
    doubtful: str = ""  # a mark that could be decimal or separate thousands, as in 1,250
    grouped: float = math.nan  # the number if that mark separates thousands
    exceeded: bool = False


class NumberReader:
    """Reads one column block by block, leaving cells like 1,250 open until `finish`."""

    def __init__(self, column: Column, heading: str, scale: float) -> None:
        self.column, self.heading, self.scale = column, heading, scale
        self.proofs: dict[str, Witness] = {}  # by decimal mark
        self.doubts: dict[str, Witness] = {}  # by doubtful mark
        self.exceeded: list[int] = []  # rows
        self._parts: list[NDArray[Any]] = []
        # By doubtful mark: rows, and their values should that mark separate thousands.
        self._grouped: dict[str, list[tuple[Any, Any]]] = {".": [], ",": []}
        self._rows = 0

    def add(self, cells: Row, lines: Sequence[int], place: Callable[[int, str], str]) -> None:
        values = self._plain(cells, lines)
        self._parts.append(self._each(cells, lines, place) if values is None else values)
        self._rows += len(cells)

    def finish(self, decimal: str) -> NDArray[Any]:
        values = np.concatenate(self._parts)
        for rows, numbers in self._grouped["," if decimal == "." else "."]:
            values[rows] = numbers
        return values

    def _plain(self, cells: Any, lines: Sequence[int]) -> NDArray[Any] | None:
        """Read a block at once if it holds only bare numbers, with one kind of mark at most."""
        if isinstance(cells, np.ndarray):
            return None if (np.abs(cells) > 1e290).any() else cells * self.scale
        try:
            written = "\n".join(cells)
        except TypeError:
            return None
        text = plain_signs(written)
        mark = "".join(mark for mark in ".," if mark in text)
        if len(mark) > 1 or text.encode().translate(None, _PLAIN_CHARACTERS):
            return None
        if mark == "," or text != written:
            cells = text.replace(",", ".").split("\n")
        try:
            values = np.array(cells, dtype=float)
        except ValueError:
            return None
        if len(values) != len(lines) or not (np.abs(values) < 1e290).all():
            return None
        if mark and (proof := _PROOF.search(text)):
            line = lines[text.count("\n", 0, proof.start())]
            self.proofs.setdefault(mark, Witness(line, self.heading, proof[0].strip()))
        elif mark:
            rows = np.flatnonzero(["." in cell for cell in cells])
            first = cells[rows[0]].strip().replace(".", mark)
            self.doubts.setdefault(mark, Witness(lines[rows[0]], self.heading, first))
            self._grouped[mark].append(
                (rows + self._rows, np.rint(values[rows] * 1e3) * self.scale)
            )
        return values * self.scale

    def _each(
        self, cells: Row, lines: Sequence[int], place: Callable[[int, str], str]
    ) -> NDArray[Any]:
        seen: dict[Cell, _Value] = {}
        numbers = []
        for row, (cell, line) in enumerate(zip(cells, lines, strict=True), self._rows):
            value = seen.get(cell)
            if value is None:
                try:
                    value = seen[cell] = self._value(cell)
                except ValueError as error:
                    raise InputError(f"{place(line, self.heading)}: {error}") from None
                for mark, found in ((value.proves, self.proofs), (value.doubtful, self.doubts)):
                    if mark and mark not in found:
                        found[mark] = Witness(line, self.heading, str(cell).strip())
            if value.doubtful:
                self._grouped[value.doubtful].append((row, value.grouped))
            if value.exceeded:
                self.exceeded.append(row)
            numbers.append(value.number)
        return np.array(numbers, dtype=float)

    def _value(self, cell: Cell) -> _Value:
        if not isinstance(cell, str):
            return _Value(cell if math.isnan(cell) else _finite(cell * self.scale, cell))
        text = plain_signs(cell).strip()
        life = self.column.kind == "life"
        if text in ("", "-") or (life and text.lower() in ("n/a", "na", "#n/a")):
            return _Value(math.nan)
        if life and len(text) < 400 and (lasted := _LASTED.fullmatch(text)):
            text = f">{lasted[1]}"
        match = _CELL.fullmatch(_with_exponent(text)) if len(text) < 400 else None
        if match is None or (match[1] and not life) or (match[4] and not is_unit(match[4])):
            raise ValueError(_not_a_number(text, life))
        point, comma = (reading(match[2] + match[3], mark) for mark in ".,")
        if (point is None and comma is None) or match[4] in ("-", "1"):
            raise ValueError(_not_a_number(text, life))
        scale = factor(match[4], self.column.unit) if match[4] else self.scale
        found = {
            m: _finite(v * scale, text) for m, v in ((".", point), (",", comma)) if v is not None
        }
        if len(found) == 1:
            ((mark, number),) = found.items()
            return _Value(number, proves=mark, exceeded=bool(match[1]))
        if point == comma:
            return _Value(found["."], exceeded=bool(match[1]))
        mark, other = ".," if "." in match[3] else ",."
        return _Value(found[mark], "", mark, found[other], bool(match[1]))


def _with_exponent(text: str) -> str:
    """Rewrite 2×10⁶, 2*10^6 and 10^7 with an e."""
    if not text.isascii():
        text = re.sub("(?<=10)[⁰¹²³⁴-⁹⁻]+$", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), text)
    if "^" not in text and "**" not in text:
        return text
    return _POWER.sub(lambda m: f"e{m[2]}" if m[1] is None else f"{m[1]}1e{m[2]}", text)


def _finite(number: float, cell: Cell) -> float:
    if not math.isfinite(number):
        raise ValueError(f"{str(cell)[:40]!r} is too large. Give a finite number.")
    return number


def _not_a_number(text: str, life: bool) -> str:
    if re.match(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{2,4}$|\d\d?[.-] ?[A-Z][a-z]{2}$", text):
        mend = "A spreadsheet may have turned it into a date: retype it."
    elif re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", text):
        mend = "Write a negative number with a minus sign in front."
    elif life:
        mend = "Write cycles, as in 46254, or >1e7 for a run-out, or leave the cell blank."
    else:
        mend = "Write a finite number, as in 158.8, or start the line with # if it is a remark."
    return f"{text[:40]!r} is not a number. {mend}"


def loose_number(cell: Cell) -> float:
    """Return a cell's number under either decimal mark and without its unit, or NaN."""
    if not isinstance(cell, str):
        return cell
    match = _CELL.fullmatch(_with_exponent(plain_signs(cell).strip()[:400]))
    if match is None or (match[4] and not is_unit(match[4])):
        return math.nan
    readings = (reading(match[2] + match[3], mark) for mark in ".,")
    return next((number for number in readings if number is not None), math.nan)


def read_flag(cell: Cell) -> bool | None:
    text = cell.strip() if isinstance(cell, str) else f"{cell:g}"
    if plain_signs(text) in ("", "-") or cell != cell:
        return None
    word = squeezed(text) if text[0].isalpha() else re.sub(r"[.,]0+$", "", text)
    if word not in _FLAGS:
        raise ValueError(f"{text[:40]!r} is neither true nor false. Write true, false or nothing.")
    return _FLAGS[word]


def marks_proved(cells: Iterable[Cell]) -> set[str]:
    """Return the decimal marks that a column shows, provided that it holds only numbers."""
    marks = set()
    for text in (plain_signs(cell).strip() for cell in cells if isinstance(cell, str)):
        possible = [mark for mark in ".," if reading(text, mark) is not None]
        if text and not possible:
            return set()
        if len(possible) == 1:
            marks.add(possible[0])
    return marks


def settle_decimal(
    readers: Sequence[NumberReader],
    given: str | None,
    hints: set[str],
    comma_separated: bool,
    place: Callable[[int, str], str],
) -> str:
    """Return the table's decimal mark. `hints` are the marks seen in columns that are not read."""
    proofs = {mark: cell for reader in readers[::-1] for mark, cell in reader.proofs.items()}
    if given:
        for cell in (cell for mark, cell in proofs.items() if mark != given):
            raise InputError(
                f"{place(cell.line, cell.heading)}: '{cell.text}' is not a number if the decimal "
                f"mark is a {_MARK_NAMES[given]}. Correct the cell, or the option decimal."
            )
        return given
    if len(proofs) == 2:
        (first, a), (second, b) = sorted(proofs.items(), key=lambda item: item[1].line)
        raise InputError(
            f"{place(b.line, b.heading)}: '{b.text}' needs a decimal {_MARK_NAMES[second]}, but "
            f"'{a.text}' in line {a.line} a decimal {_MARK_NAMES[first]}. Use one throughout."
        )
    known = next(iter(proofs), None) or (next(iter(hints)) if len(hints) == 1 else None)
    for reader in readers:
        for mark, cell in reader.doubts.items():
            if not _settled(reader, mark, known, bool(proofs), comma_separated):
                digits = re.search(r"[+-]?\d+[.,]\d{3}", plain_signs(cell.text))
                number = float(digits[0].replace(",", ".")) if digits else math.nan
                raise InputError(
                    f"{place(cell.line, cell.heading)}: '{cell.text}' could be {number:g} or "
                    f"{number * 1000:g}. Say which mark is decimal: {DECIMAL_OPTION}."
                )
    return known or "."


def _settled(
    reader: NumberReader, mark: str, known: str | None, proved: bool, comma_separated: bool
) -> bool:
    if reader.column.kind == "life":
        # Cycles are whole, so 46,254 is no fraction unless the column holds other fractions.
        return mark in reader.proofs or mark != (known or ".")
    if known:  # a test numbered 1.2, in a column that is not read, must not make 1,250 a thousand
        return proved or mark == known
    return mark == "." and comma_separated
