"""A result as text: the answer, what makes it unsafe, and then the evidence."""

from collections.abc import Iterable
from dataclasses import replace

from notchfe._io.display import in_words
from notchfe._output import formats
from notchfe._output.page import Page
from notchfe._output.readable import readable
from notchfe._output.sheet import Sheet

_LONGEST_TABLE = 60  # rows


def page_text(page: Page, verbose: bool) -> str:
    sheets = [*page.tables, *page.appendix()] if verbose else map(_cut, page.sheets)
    notes = [*page.notes, *(page.background if verbose else ())]
    blocks = [
        formats.paragraph(in_words(page.answer)),
        _listed("UNSAFE", page.unsafe),
        f"{page.title}\n{formats.units_line(page.amplitudes)}",
        *(formats.sheet_text(readable(sheet)) for sheet in sheets if sheet.rows),
        "\n".join(filter(None, (_listed("Warning", page.cautions), _listed("Note", notes)))),
    ]
    return formats.printable("\n\n".join(block for block in blocks if block))


def _listed(label: str, texts: Iterable[str]) -> str:
    return "\n".join(formats.paragraph(f"{label}: {in_words(text)}", "  ") for text in texts)


def _cut(sheet: Sheet) -> Sheet:
    """Keep a long table from pushing the answer out of sight."""
    if len(sheet.rows) <= _LONGEST_TABLE:
        return sheet
    note = f"The first {_LONGEST_TABLE} of {len(sheet.rows):,} rows; --verbose prints them all."
    return replace(sheet, rows=sheet.rows[:_LONGEST_TABLE], note=f"{note} {sheet.note}".strip())
