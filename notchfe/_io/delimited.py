"""Tables in text files, split by commas, semicolons, tabs or spaces."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice, repeat

from notchfe._errors import InputError
from notchfe._io.columns import Vocabulary
from notchfe._io.labels import Titles
from notchfe._io.layout import (
    FILLER,
    HEADER_SEARCH,
    Block,
    Header,
    Source,
    check_title,
    filled,
    find_header,
    lead_in,
)
from notchfe._io.unnamed import header_by_shape, no_header

_CHUNK = 500_000  # characters split at a time, which bounds the memory held as strings
_WORD = re.compile(r'"([^"]*)"|(\[[^\]]{0,40}\]|\([^)]{0,40}\)|[^ \t]+)')
_GAP = re.compile(r"[ \t]{2,}|\t")
_COMMENT = re.compile(r"#(?!#+$|N/?[AV]|[A-Z/0]+[!?])")  # but not Excel's #N/A, #REF! or ####


def open_delimited(name: str, text: str, vocabulary: Vocabulary, assumed: bool) -> Source:
    top = list(islice(_lines(text, 0), HEADER_SEARCH))
    header = find_header(
        range(1, len(top) + 1),
        lambda line: _readings(top, line, vocabulary),
        lambda line, header: _split(top[line - 1], header.delimiter),
    )
    if header is None or not header.reads_numbers:
        header = _by_shape(name, top, vocabulary) or header
    if header is None:
        raise no_header(name, top)
    header = header.numbered(name, vocabulary)
    width = len(header.headings)
    rows = [
        _spaced(t, width) if header.delimiter == " " else _split(t, header.delimiter) for t in top
    ]
    last = header.line + (0 if header.blank else _header_text(top, header.line).count("\n"))
    header, last = lead_in(name, "line", header, rows, last, vocabulary)
    notes = check_title(name, top[: header.line - (not header.blank)], header, vocabulary)
    first = next(filter(filled, rows[last:]), [])
    titles = Titles(header, rows[:last], first) if vocabulary.samples else None
    start = sum(len(line) + 1 for line in top[:last])
    blocks = _Body(name, header, notes, titles).blocks(text, start, last + 1)
    return Source(name, header, blocks, notes, "line", assumed, vocabulary.samples)


def _by_shape(name: str, top: list[str], vocabulary: Vocabulary) -> Header | None:
    """Find the separator from the rows of numbers, and the header from the separator."""
    data = [line.strip(" ") for line in top if re.match(r'\s*"?[-+−>]?[.,]?\d', line)][-50:]
    data = data or [line for line in top if re.search(r"\d", line)][-50:]
    decimal = vocabulary.options.decimal

    def usual(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in data) > len(data)

    delimiter = next((mark for mark in "\t;|" if usual(re.escape(mark))), None)
    if delimiter is None and usual(
        r'",|,"|, |,[-+−a-zA-Z]|\.\d*,|,\d*\.\d*(,|$)|^[^ ]*,[^ ]*,|:\d+,'
    ):
        delimiter = ","
    if delimiter is None and usual(r"\S +\S"):
        delimiter = " "
    if delimiter is None and decimal != "," and data and all("," in line for line in data):
        delimiter = ","
        headed = any(re.search(r"[^\W\deE].*,|,.*[^\W\deE]|,-", line) for line in top)
        chosen = [str(choice) for _, choice in vocabulary.chosen]
        if not (decimal or headed or any("." in line for line in data)) and chosen == ["1"]:
            raise InputError(
                f"{name}: {data[0]!r} could be one number or two. Say which mark is decimal: "
                'decimal = "," or decimal = "." under [table].'
            )
    if delimiter != " ":
        delimiter = delimiter or "\t"
        return header_by_shape([_split(line, delimiter) for line in top], delimiter, vocabulary)
    wide = len(_GAP.split(data[-1].strip()))
    width = wide if wide > 1 and not re.search(r"\d -\d", data[-1]) else len(data[-1].split())
    rows = [_spaced(re.sub(r"^[#%] *(?=[^\W\d])", "", line), width) for line in top]
    rows = [row if len(row) == width else vocabulary.join_words(row[:200]) for row in rows]
    return header_by_shape(rows, delimiter, vocabulary)


def _chunks(text: str, start: int) -> Iterator[str]:
    while start < len(text):
        end = text.find("\n", start + _CHUNK)
        end = len(text) - text.endswith("\n") if end < 0 else end
        yield text[start:end]
        start = end + 1


def _lines(text: str, start: int) -> Iterator[str]:
    return chain.from_iterable(chunk.split("\n") for chunk in _chunks(text, start))


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [quoted or bare for quoted, bare in _WORD.findall(line)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _spaced(line: str, width: int) -> list[str]:
    wide = _GAP.split(line.strip())  # keeps "1 341 204" whole
    return wide if len(wide) == width and '"' not in line else _split(line, " ")


def _header_text(top: list[str], line: int) -> str:
    """Return a line, with those that follow while a wrapped heading keeps its quotes open."""
    for end in range(line, min(line + 30, len(top)) + 1):
        text = "\n".join(top[line - 1 : end])
        if text.count('"') % 2 == 0:
            return text
        if not re.search(r'(^|[,;\t])"', top[line - 1]):
            break
    return top[line - 1]


def _readings(top: list[str], line: int, vocabulary: Vocabulary) -> Iterator[Header]:
    """Yield the line as a header under each delimiter that it could have, likeliest first."""
    text = _header_text(top, line)
    if len(text) > _CHUNK or not vocabulary.occurs_in(text):
        return
    outside = re.sub(r'"[^"]*"|\[[^\]]{0,40}\]|\([^)]{0,40}\)', "", text)
    delimiters = [delimiter for delimiter in "\t;,|" if delimiter in outside]
    splits = [(delimiter, _split(text, delimiter)) for delimiter in delimiters or "\t"]
    below = [row for row in top[line : line + 60] if re.match(r"\s*\S*\d", row)][-10:]
    tabbed = "\t" in outside and any(row.count("\t") == text.count("\t") for row in below)
    if delimiters in ([], ["\t"]) and not (tabbed and "\t" in text.strip()):
        text = text.lstrip("#% ").strip()
        wide = [cell.strip('"') for cell in _GAP.split(text)]
        words = vocabulary.join_words(_split(text, " ")[:200])
        splits.append((" ", wide))
        # Where tabs or wide gaps set the columns apart, a single space does not.
        counts = {len(_GAP.split(row.strip())) for row in below}
        apart = len(wide) > 1 or all("\t" in row.strip() for row in below)
        if not (apart and len(counts) == 1 and counts != {1} and counts != {len(words)}):
            splits.append((" ", words))
    for delimiter, cells in splits:
        if delimiter != " " or (len(cells) > 1 and _spaced_below(top, line)):
            yield Header(line, vocabulary.headings(cells), delimiter)


def _spaced_below(top: list[str], line: int) -> bool:
    """Tell "Axial stress range" over one column from three headings over three."""
    below = [text for text in top[line : line + 10] if re.search(r"\d", text)]
    return not below or any(len(text.split()) > 1 for text in below)


class _Body:
    """Splits the rows under a header, and refuses those whose cells may have shifted."""

    def __init__(self, name: str, header: Header, notes: list[str], titles: Titles | None) -> None:
        self.name, self.notes, self.titles = name, notes, titles
        self.headings, self.delimiter = header.headings, header.delimiter
        self.width = len(header.headings)
        self.names = [heading.text for heading in header.headings]
        self.first_width = 0
        self.noted_short = False

    def blocks(self, text: str, start: int, line: int) -> Iterator[Block]:
        for written in _chunks(text, start):
            chunk = self._unquoted(written)
            if chunk is None:
                rows = self._quoted(_lines(text, start), line)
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
        if "#" in chunk or (longest and longest in chunk):  # a remark, or the header again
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
        return _spaced(line, self.width) if self.delimiter == " " else line.split(self.delimiter)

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
            return (
                len(cells) == self.width and not self.headings[0].numeric and first[1:2].isalnum()
            )
        if self.titles and self.titles.include(cells):
            return False
        return first != self.names[0] or [cell.strip() for cell in cells] != self.names

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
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
