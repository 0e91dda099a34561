"""Rows that are not data: a rig's titles between its blocks, and labelled rows such as Max."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from notchfe._errors import InputError
from notchfe._io.columns import IGNORED
from notchfe._io.layout import (
    HEADER_SEARCH,
    Block,
    Cell,
    Header,
    Row,
    Source,
    is_label,
    like_a_number,
)
from notchfe._io.meanings import plain_words, quantity
from notchfe._io.options import TableOptions
from notchfe._io.units import fits

_TOTALS = "totals?|subtotal|sum|summe|gesamt|somme|suma|totale|итого|сумма|合[计計]"
_SUMMARY = re.compile(
    rf"(?:\w+ )?(?:{_TOTALS}|max|min|m(?:ax|in)im\w+|range|span|peak|valley|p ?p|rms|mean|avg"
    r"|average|median\w?|st ?d\w*|sd|standard\w*|varian\w+|count|amplitude|mittel\w*|spannweite"
    r"|schwingbreite|anzahl|moyenne|ecart|etendue|media|promedio|rango|massimo|desvi\w+|srednia"
    r"|макс\w*|мин\w*|средн\w+|размах|最[大小].?|平均.?)(?: [^\W\d]+){0,2}"
)
_WORD_FIRST = re.compile(r'\n[ \t"]*[^\W\d]')
_FOOTER = 40  # rows


def _is_summary(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_SUMMARY.fullmatch(plain_words(cell)))


def _pattern(row: Row) -> tuple[str, ...]:
    """Return the filled cells without their numbers, which differ from block to block."""
    return tuple(re.sub(r"[-+]?\d[\d.,:]*", "0", text) for c in row if (text := str(c).strip()))


class Titles:
    """Recognises, among a history's samples, the text that stood above the first of them."""

    def __init__(self, header: Header, lead_in: Sequence[Row], first: Row) -> None:
        self._read = [index for index, heading in enumerate(header.headings) if heading.numeric]
        self._width = len(header.headings)
        self._numbered = bool(first) and like_a_number(first[0])
        self._whole = {_pattern(row) for row in lead_in} - {_pattern(first)}
        self._starts = {_pattern(row[:1]) for row in lead_in[: header.line - 1]}
        self._starts -= {_pattern(row[:1]) for row in lead_in[header.line - 1 :]}

    def may_be_in(self, text: str) -> bool:
        return self._numbered and bool(_WORD_FIRST.search(f"\n{text}"))

    def include(self, row: Row) -> bool:
        if like_a_number(row[0]) and "/" not in str(row[0]) and ":" not in str(row[0]):
            return False
        read = [row[index] for index in self._read if index < len(row)]
        if not (all(map(like_a_number, read)) and not is_label(row[0])) and (
            _pattern(row) in self._whole
        ):
            return True
        if not (self._numbered and is_label(row[0])):
            return False
        words = re.findall(r"[^\W\d]{2,}|N", " ".join(map(str, row)))
        if any(fits(word, unit) for word in words for unit in ("N", "N*m", "MPa")):
            return False  # the next block may be in another unit
        if _pattern(row[:1]) in self._starts or not any(str(cell).strip() for cell in read):
            return True
        return _is_summary(row[0]) and (0 in self._read or len(row) != self._width)


def without_labelled(source: Source, options: TableOptions) -> Iterator[Block]:
    """Yield the blocks without a footer of statistics; refuse other rows that may be no data."""
    blocks = (block for block in source.blocks if block.lines)
    held = next(blocks, None)
    if held is None:
        return
    labels = _Labels(source, options, held)
    for block in blocks:
        if len(block.lines) < _FOOTER:
            pairs = zip(held.columns, block.columns, strict=True)
            held = Block([*held.lines, *block.lines], [[*a, *b] for a, b in pairs])
        else:
            yield labels.checked(held)
            held = block
    yield labels.checked(labels.without_footer(held))


class _Labels:
    def __init__(self, source: Source, options: TableOptions, first: Block) -> None:
        self.source, self.options, self.headings = source, options, source.header.headings
        self.unread = [
            index
            for index, heading in enumerate(self.headings)
            if heading.column is None
            or (heading.column.kind == "skip" and heading.column is not IGNORED)
        ]
        # Columns of times or running numbers, in which a word stands out.
        self.numbered = [
            index
            for index in self.unread
            if (index == 0 or quantity(self.headings[index].text) == "time")
            and _mostly_numbers(first.columns[index][:200])
        ]
        # A first column that is blank beside the samples is there for labels.
        margin = [str(cell).strip() for cell in first.columns[0][:200]]
        self.margin = source.samples and 0 in self.unread and 2 * margin.count("") > len(margin)
        if self.margin and _is_summary(margin[0]):
            raise self._refusal(first.lines[0], 0, margin[0], first.lines[margin.index("")])

    def without_footer(self, block: Block) -> Block:
        def labels(row: int) -> list[tuple[int, Cell]]:
            cells = ((index, block.columns[index][row]) for index in self.unread)
            return [
                (i, c)
                for i, c in cells
                if _is_summary(c)
                or ((i in self.numbered or (i == 0 and self.margin)) and is_label(c))
            ]

        def percentile(row: int) -> bool:  # between min and max, as pandas describes a column
            return any(block.columns[i][row] in ("25%", "50%", "75%") for i in self.unread)

        start = len(block.lines)
        for index in self.numbered:  # formulas under a column, with no label at all
            cells, row = block.columns[index], len(block.lines)
            while row > 1 and cells[row - 1] == "":
                row -= 1
            if row < start and block.lines[row] > block.lines[row - 1] + 1:
                raise self._refusal(block.lines[row], index, "")
        while start > max(len(block.lines) - _FOOTER, 0) and (
            labels(start - 1) or (start < len(block.lines) and percentile(start - 1))
        ):
            start -= 1
        if start in (0, len(block.lines)):
            return block
        found = [pair for row in range(start, len(block.lines)) for pair in labels(row)]
        (index, label), line = found[0], block.lines[start]
        apart = line > block.lines[start - 1] + 1
        unnumbered = any(not like_a_number(block.columns[i][start]) for i in self.numbered)
        if apart and not self.numbered and any(map(_is_summary, block.columns[index][:start])):
            return block  # turning points, each called a peak or a valley
        summaries = [_is_summary(cell) for _, cell in found]
        footer = (apart or any(summaries)) if self.source.samples else all(summaries)
        if unnumbered and footer:
            self.source.notes.append(
                f"the labelled rows from {self.source.line_word} {line} on "
                f"({str(label).strip()[:40]!r}) are no data, and are left out."
            )
            return replace(
                block, lines=block.lines[:start], columns=[c[:start] for c in block.columns]
            )
        if self.numbered or any(map(_is_summary, block.columns[index][:start])):
            return block  # a remark beside a sample
        raise self._refusal(line, index, label)

    def checked(self, block: Block) -> Block:
        first = self.headings[0].column
        for index in self.numbered:
            cells = block.columns[index]
            words = "\n".join(cell for cell in cells if isinstance(cell, str))
            timed = quantity(self.headings[index].text) == "time"
            for line, cell in (
                zip(block.lines, cells, strict=True) if _WORD_FIRST.search(f"\n{words}") else ()
            ):
                if is_label(cell) and (timed or self.source.samples or _is_summary(cell)):
                    rows = zip(block.lines, cells, strict=True)
                    after = next((n for n, c in rows if n > line and like_a_number(c)), 0)
                    after *= after < HEADER_SEARCH
                    self._refuse_new_block(block, line, after)
                    raise self._refusal(line, index, cell, after)
        if not self.source.samples and not self.headings[0].numeric and first is not IGNORED:
            for line, cell in zip(block.lines, block.columns[0], strict=True):
                if re.fullmatch(rf"(?i)\s*({_TOTALS}):?\s*", str(cell)):
                    raise self._refusal(line, 0, cell)
        return block

    def _refuse_new_block(self, block: Block, line: int, after: int) -> None:
        """Stop at headings or units that differ from the first."""
        at = block.lines.index(line)
        read = [cells for h, cells in zip(self.headings, block.columns, strict=True) if h.numeric]
        start = f" If the data start below, add `first_line = {after}` under [table]." * bool(after)
        if at and self.source.samples and any(is_label(cells[at]) for cells in read):
            raise InputError(
                f"{self.source.name}, {self.source.line_word} {line}: other headings or units "
                "start here. A history has one of each to a column: convert the rows below and "
                f"remove this one, or remove them all if they are no samples.{start}"
            )

    def _refusal(self, line: int, index: int, label: Cell, after: int = 0) -> InputError:
        mend = self.options.to_ignore([self.headings[index].text or index + 1])
        if after and not self.options.for_fit:
            mend += f"; if the data start below it, add `first_line = {after}` there"
        row = repr(str(label).strip()[:40]) if label else "a row that is set apart"
        return InputError(
            f"{self.source.name}, {self.source.line_word} {line}: {row} "
            "looks like a summary or a remark. Remove the row or start it with #. "
            f"If it is data, add {mend}."
        )


def _mostly_numbers(cells: Iterable[Cell]) -> bool:
    kinds = [like_a_number(cell) for cell in cells if not _is_summary(cell)]
    return 2 * sum(kinds) > len(kinds)
