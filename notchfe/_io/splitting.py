"""The lines of a text table split into cells, a chunk at a time."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice, repeat

from notchfe._errors import InputError
from notchfe._io.labels import Titles
from notchfe._io.layout import FILLER, HEADER_SEARCH, Block, Header, unit_change

CHUNK = 500_000  # characters split at a time, which bounds the memory held as strings
_WORD = re.compile(r'"([^"]*)"|(\[[^\]]{0,40}\]|\([^)]{0,40}\)|[^ \t]+)')
GAP = re.compile(r"[ \t]{2,}|\t")
_COMMENT = re.compile(r"#(?!#+$|N/?[AV]|[A-Z/0]+[!?])")  # but not Excel's #N/A, #REF! or ####


def _chunks(text: str, start: int) -> Iterator[str]:
    while start < len(text):
        end = text.find("\n", start + CHUNK)
        end = len(text) - text.endswith("\n") if end < 0 else end
        yield text[start:end]
        start = end + 1


def lines_of(text: str, start: int) -> Iterator[str]:
    return chain.from_iterable(chunk.split("\n") for chunk in _chunks(text, start))


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [quoted or bare for quoted, bare in _WORD.findall(line)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def split_spaced(line: str, width: int) -> list[str]:
    wide = GAP.split(line.strip())  # keeps "1 341 204" whole
    return wide if len(wide) == width and '"' not in line else split_line(line, " ")


class Body:
    """Splits the rows under a header, and refuses those whose cells may have shifted."""

    def __init__(self, name: str, header: Header, notes: list[str], titles: Titles | None) -> None:
        self.name, self.notes, self.titles = name, notes, titles
        self.headings, self.delimiter = header.headings, header.delimiter
        self.width = len(header.headings)
        self.names = [heading.text for heading in header.headings]
        self.remarks: list[str] = []
        self.first_width = 0
        self.noted_short = False
        self.other_unit: str | None = None  # named by a remark between the rows

    def blocks(self, text: str, start: int, line: int) -> Iterator[Block]:
        for written in _chunks(text, start):
            chunk = self._unquoted(written)
            if chunk is None:
                rows = self._quoted(lines_of(text, start), line)
                while batch := list(islice(rows, 20_000)):
                    yield self._block(batch)
                return
            start += len(written) + 1
            lines = chunk.split("\n")
            numbers = range(line, line + len(lines))
            columns = self._regular(chunk, lines)
            if columns:
                yield Block(numbers, columns)
            else:
                yield self._block(list(zip(numbers, map(self._cells, lines), strict=True)))
            line += len(lines)

    def _unquoted(self, chunk: str) -> str | None:
        """Drop quotes that only wrap plain cells; return None if any does more than that."""
        if self.delimiter == " " or '"' not in chunk:
            return chunk
        flat = f"\n{chunk}\n".replace(self.delimiter, "\n")
        parts = flat.split('"')
        wrapped = 2 * flat.count('\n"') == 2 * flat.count('"\n') == len(parts) - 1
        return chunk.replace('"', "") if wrapped and "\n" not in "".join(parts[1::2]) else None

    def _regular(self, chunk: str, lines: list[str]) -> list[list[str]] | None:
        """Split a chunk in one go if each of its lines is a full row of data."""
        if self.delimiter == " ":
            if not chunk.isascii() or '"' in chunk:
                return None
            counts, cells = set(map(len, map(str.split, lines))), chunk.split()
        else:
            counts = {n + 1 for n in set(map(str.count, lines, repeat(self.delimiter)))}
            cells = chunk.replace("\n", self.delimiter).split(self.delimiter)
        count = counts.pop()
        if self.delimiter == " " and count != self.width:
            return None
        if counts or count < self.width or self.first_width not in (0, count):
            return None
        longest = max(self.names, key=len)
        if (
            self.other_unit or "#" in chunk or (longest and longest in chunk)
        ):  # a remark, or the header again
            return None
        if self.titles and self.titles.may_be_in(chunk):
            return None
        columns = [cells[index::count] for index in range(count)]
        if any(map(any, columns[self.width :])):
            return None
        if not any(all(map(str.strip, column, repeat(FILLER))) for column in columns):
            return None  # it may hold a blank row
        self.first_width = count
        return columns[: self.width]

    def _cells(self, line: str) -> list[str]:
        return (
            split_spaced(line, self.width) if self.delimiter == " " else line.split(self.delimiter)
        )

    def _quoted(self, lines: Iterator[str], first: int) -> Iterator[tuple[int, list[str]]]:
        padding = re.compile(f'" +(?={re.escape(self.delimiter)}|$)')
        reader = csv.reader(
            (
                ""
                if text.startswith("# ") and text.count('"') % 2
                else padding.sub('"', text) + "\n"
                for text in lines
            ),
            delimiter=self.delimiter,
            skipinitialspace=True,
            strict=True,
        )
        line = first
        try:
            for cells in reader:
                if first + reader.line_num > line + 1 and any(map(self._holds_a_row, cells)):
                    raise csv.Error
                yield line, cells
                line = first + reader.line_num
        except csv.Error:
            raise InputError(
                f'{self.name}, line {line}: a quote (") opens a cell and does not close it. '
                "Close it or remove it."
            ) from None

    def _holds_a_row(self, cell: str) -> bool:
        """Tell whether a pair of stray quotes, such as ditto marks, has swallowed a row."""
        rest = cell.partition("\n")[2]
        return rest.count(self.delimiter) >= self.width - 1 and bool(re.search(r"\d", rest))

    def _block(self, rows: list[tuple[int, list[str]]]) -> Block:
        kept = [(line, self._fitted(line, cells)) for line, cells in rows if self._is_data(cells)]
        columns = list(zip(*(cells for _, cells in kept), strict=True))
        return Block([line for line, _ in kept], columns or [()] * self.width)

    def _is_data(self, cells: list[str]) -> bool:
        if not "".join(cells).strip(FILLER):
            return False
        first = cells[0].strip()
        if _COMMENT.match(first):  # but "#1" may be the label of a full row
            if len(cells) == self.width and not self.headings[0].numeric and first[1:2].isalnum():
                return True
            self.remarks += [" ".join(cells)] * (len(self.remarks) < HEADER_SEARCH)
            if self.first_width:
                self.other_unit = self.other_unit or unit_change(" ".join(cells), self.headings)
            return False
        if self.titles and self.titles.include(cells):
            return False
        return first != self.names[0] or [cell.strip() for cell in cells] != self.names

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        if self.other_unit:
            raise InputError(
                f"{self.name}: a remark above line {line} names the unit {self.other_unit}, and "
                "the header another. Convert the rows below if it holds for them, and remove it."
            )
        count = len(cells)
        self.first_width = self.first_width or count
        if count == self.width:
            return cells
        found = f"line {line} has {count} cell{'s' * (count > 1)} under {self.width} headings"
        if self.delimiter == " ":
            raise InputError(
                f"{self.name}: {found}. With spaces between columns no cell may be blank or hold "
                "a space. Fill it in, or separate the columns with commas, semicolons or tabs."
            )
        if count > self.width:
            uneven = self.delimiter == "," and count != self.first_width
            if uneven or "".join(cells[self.width :]).strip():
                comma = ' Quote a number that holds a comma ("46,254"), or separate with ;.'
                mend = comma if self.delimiter == "," else " Use one separator throughout."
                raise InputError(f"{self.name}: {found}. Give every column a heading.{mend}")
            return cells[: self.width]
        missing = [heading for heading in self.headings[count:] if heading.text]
        if any(heading.column and heading.column.kind == "number" for heading in missing):
            raise InputError(
                f"{self.name}: {found}. Complete the row, with a separator for each blank cell, "
                "or start the line with # if it is a remark."
            )
        if missing and not self.noted_short:
            self.notes.append(f"{found}; the last ones are taken as blank, in any such row.")
            self.noted_short = True
        return cells + [""] * (self.width - count)
