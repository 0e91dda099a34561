"""Tables in text files: their header, and whether commas, semicolons, tabs or spaces part it."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

from notchfe._errors import InputError
from notchfe._io.columns import Vocabulary
from notchfe._io.labels import Titles
from notchfe._io.layout import (
    HEADER_SEARCH,
    Header,
    Source,
    check_title,
    filled,
    find_header,
    lead_in,
)
from notchfe._io.splitting import CHUNK, GAP, Body, lines_of, split_line, split_spaced
from notchfe._io.unnamed import header_by_shape, no_header


def open_delimited(name: str, text: str, vocabulary: Vocabulary, assumed: bool) -> Source:
    top = list(islice(lines_of(text, 0), HEADER_SEARCH))
    header = find_header(
        range(1, len(top) + 1),
        lambda line: _readings(top, line, vocabulary),
        lambda line, header: split_line(top[line - 1], header.delimiter),
        vocabulary.options.first_line,
    )
    if header is None or not header.reads_numbers:
        header = _by_shape(name, top, vocabulary) or header
    if header is None:
        raise no_header(name, top)
    header = header.numbered(name, vocabulary)
    width = len(header.headings)
    rows = [
        split_spaced(t, width) if header.delimiter == " " else split_line(t, header.delimiter)
        for t in top
    ]
    last = header.line + (0 if header.blank else _header_text(top, header.line).count("\n"))
    header, last = lead_in(name, "line", header, rows, last, vocabulary)
    title = top[: header.line - (not header.blank)]
    notes = check_title(name, title, header, vocabulary)
    first = next(filter(filled, rows[last:]), [])
    if header.delimiter == " " and not header.blank:
        _refuse_split_stamp(name, header, first)
    titles = Titles(header, rows[:last], first) if vocabulary.samples else None
    start = sum(len(line) + 1 for line in top[:last])
    body = Body(name, header, notes, titles)
    body.remarks += title
    blocks = body.blocks(text, start, last + 1)
    return Source(name, header, blocks, notes, "line", assumed, vocabulary.samples, body.remarks)


def _refuse_split_stamp(name: str, header: Header, row: list[str]) -> None:
    """Stop where a date and time count as two cells, and so may hide a heading of two words."""
    for heading, (date, time) in zip(header.headings, pairwise(row), strict=False):
        stamp = re.fullmatch(r"\d+([-./])\d+\1\d+ \d+:\d\S*", f"{date} {time}")
        if stamp and not re.search(r"(?i)dat|day|tag|jour|fecha|time|zeit", heading.text):
            raise InputError(
                f"{name}: the date {date} falls under '{heading.text}', so the headings do not "
                "line up with the cells. Separate the columns with commas, semicolons or tabs."
            )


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
        return header_by_shape([split_line(line, delimiter) for line in top], delimiter, vocabulary)
    wide = len(GAP.split(data[-1].strip()))
    width = wide if wide > 1 and not re.search(r"\d -\d", data[-1]) else len(data[-1].split())
    rows = [split_spaced(re.sub(r"^[#%] *(?=[^\W\d])", "", line), width) for line in top]
    rows = [row if len(row) == width else vocabulary.join_words(row[:200]) for row in rows]
    return header_by_shape(rows, delimiter, vocabulary)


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
    if len(text) > CHUNK or not vocabulary.occurs_in(text):
        return
    outside = re.sub(r'"[^"]*"|\[[^\]]{0,40}\]|\([^)]{0,40}\)', "", text)
    delimiters = [delimiter for delimiter in "\t;,|" if delimiter in outside]
    splits = [(delimiter, split_line(text, delimiter)) for delimiter in delimiters or "\t"]
    below = [row for row in top[line : line + 60] if re.match(r"\s*\S*\d", row)][-10:]
    tabbed = "\t" in outside and any(row.count("\t") == text.count("\t") for row in below)
    if delimiters in ([], ["\t"]) and not (tabbed and "\t" in text.strip()):
        text = text.lstrip("#% ").strip()
        wide = [cell.strip('"') for cell in GAP.split(text)]
        words = vocabulary.join_words(split_line(text, " ")[:200])
        splits.append((" ", wide))
        # Where tabs or wide gaps set the columns apart, a single space does not.
        counts = {len(GAP.split(row.strip())) for row in below}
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
