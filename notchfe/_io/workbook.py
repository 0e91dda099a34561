"""Tables in Excel workbooks (.xlsx)."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import Any

from notchfe._errors import InputError
from notchfe._io.columns import Heading, Vocabulary
from notchfe._io.labels import Titles
from notchfe._io.layout import (
    HEADER_SEARCH,
    Block,
    Cell,
    Header,
    Source,
    check_title,
    filled,
    find_header,
    lead_in,
)
from notchfe._io.unnamed import header_by_shape, no_header
from notchfe._limits import WORKBOOK_BYTES

_SHEET_OPTION = 'sheet = "{}" under [table] (--sheet for fit)'
_MOST_COLUMNS = 1000
_LAST_ROW = 1_048_576
# openpyxl's streaming reader reports none of these three, and each makes a cell look blank or
# a row look absent.
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row [^>]*hidden="(?:1|true)"')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]{1,3})(\d+)"(?![^>]*t="str")[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)'
    rb"(?:<v ?/>|<v></v>)?</c>"
)


def open_workbook(name: str, data: bytes, vocabulary: Vocabulary) -> Source:
    import openpyxl

    with _refusing_damage(name):
        if sum(f.file_size for f in zipfile.ZipFile(io.BytesIO(data)).infolist()) > WORKBOOK_BYTES:
            raise InputError(
                f"{name} unpacks to more than the limit of {WORKBOOK_BYTES / 1e6:g} MB. "
                "Save the sheet as CSV."
            )
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        page, top, header = _choose(
            name, _candidates(name, book, vocabulary.options.sheet), vocabulary
        )
    name = f"{name}, sheet '{page.title}'"
    unheaded = max(map(len, top[header.line :]), default=0) - len(header.headings)
    header = replace(
        header, headings=header.headings + tuple(Heading("", None) for _ in range(unheaded))
    )
    header = header.numbered(name, vocabulary)
    header, last = lead_in(name, "row", header, top, header.line, vocabulary)
    title = map(_as_line, top[: header.line - (not header.blank)])
    notes = check_title(name, title, header, vocabulary)
    first = next(filter(filled, top[last:]), [])
    titles = Titles(header, top[:last], first) if vocabulary.samples else None
    blocks = _blocks(name, page, header, last, notes, titles)
    return Source(name, header, blocks, notes, "row", samples=vocabulary.samples)


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which are not read
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(
            f"{name} cannot be read as an Excel workbook. Save it again as .xlsx or as CSV."
        ) from error


def _candidates(name: str, book: Any, sheet: str | None) -> list[Any]:
    if sheet is None:
        return [page for page in book.worksheets if page.sheet_state == "visible"]
    named = [p for p in book.worksheets if p.title.strip().lower() == str(sheet).strip().lower()]
    if not named:
        raise InputError(
            f"{name} has no sheet '{sheet}'. Choose from: {', '.join(book.sheetnames)}."
        )
    return named[:1]


def _choose(
    name: str, pages: list[Any], vocabulary: Vocabulary
) -> tuple[Any, list[list[Cell]], Header]:
    tops = [list(islice(_rows(page), HEADER_SEARCH)) for page in pages]
    headers = [_header(top, vocabulary) for top in tops]
    if not any(header and header.reads_numbers for header in headers):
        headers = [header_by_shape(top, "", vocabulary) for top in tops]
    found = [(page, top, h) for page, top, h in zip(pages, tops, headers, strict=True) if h]
    if not found:
        raise no_header(name, [_as_line(row) for top in tops for row in top])
    if len(found) > 1:
        titles = [page.title for page, _, _ in found]
        raise InputError(
            f"{name} has a table on several sheets: {', '.join(titles)}. "
            f"Choose one: {_SHEET_OPTION.format(titles[0])}."
        )
    return found[0]


def _header(top: list[list[Cell]], vocabulary: Vocabulary) -> Header | None:
    return find_header(
        range(1, len(top) + 1),
        lambda line: [Header(line, vocabulary.headings(map(str, top[line - 1])))],
        lambda line, _: top[line - 1],
        vocabulary.options.first_line,
    )


def _as_line(row: list[Cell]) -> str:
    return "\t".join(map(str, row)).strip()


def _rows(page: Any) -> Iterator[list[Cell]]:
    page.reset_dimensions()  # some programs declare too small a range
    for row in islice(page.iter_rows(values_only=True), _LAST_ROW):
        yield [_cell(value) for value in row[:_MOST_COLUMNS]]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()


def _blocks(
    name: str, page: Any, header: Header, last: int, notes: list[str], titles: Titles | None
) -> Iterator[Block]:
    width = len(header.headings)
    names = [heading.text for heading in header.headings]
    with _refusing_damage(name):
        merged = _inspect(name, page, header, last, notes)
    rows = islice(enumerate(_rows(page), 1), last, None)
    carried: dict[int, tuple[Cell, int]] = {}  # by column: a merged cell's value and last row
    while True:
        with _refusing_damage(name):
            batch = list(islice(rows, 5000))
        if not batch:
            return
        kept = []
        for line, row in batch:
            if any(cell != "" for cell in row[width:]) and len(notes) < 5:
                note = "cells to the right of the last heading are ignored."
                notes += [note] * (note not in notes)
            row = (row + [""] * width)[:width]
            if row == names or not filled(row) or (titles and titles.include(row)):
                continue
            for index in range(width) if merged else ():
                if (line, index) in merged:
                    carried[index] = row[index], merged[line, index]
                elif index in carried and line <= carried[index][1]:
                    row[index] = carried[index][0]
            kept.append((line, row))
        if kept:
            yield Block([line for line, _ in kept], list(zip(*(r for _, r in kept), strict=True)))


def _inspect(
    name: str, page: Any, header: Header, last: int, notes: list[str]
) -> dict[tuple[int, int], int]:
    """Check the sheet's XML, and return the last row of each merged cell by its row and column."""
    from openpyxl.utils import column_index_from_string

    with page._get_source() as source:
        xml = source.read()
    read = {i + 1 for i, h in enumerate(header.headings) if h.column and h.column.kind != "skip"}
    for letters, row in _UNCALCULATED.findall(xml) if b"<f" in xml else ():
        if int(row) > last and column_index_from_string(letters.decode()) in read:
            raise InputError(
                f"{name}, cell {letters.decode()}{int(row)}: the formula has no stored value. "
                "Open the workbook in a spreadsheet program and save it."
            )
    if b"hidden=" in xml and _HIDDEN.search(xml):
        notes.append("hidden or filtered rows are read like the others.")
    return {
        (int(first), column_index_from_string(letters.decode()) - 1): int(end)
        for letters, first, end in _MERGED.findall(xml)
    }
