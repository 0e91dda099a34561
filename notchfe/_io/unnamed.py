"""Tables whose header names no known column, or that have none: found by their rows of numbers."""

import re
from collections.abc import Sequence

from notchfe._errors import InputError
from notchfe._io.columns import Heading, Vocabulary
from notchfe._io.layout import Header, Row, filled, is_number, is_units_row
from notchfe._io.meanings import likely_key, quantity
from notchfe._io.options import Choice


def header_by_shape(rows: Sequence[Row], delimiter: str, vocabulary: Vocabulary) -> Header | None:
    """Return the header over the first long run of numbers; if there is none, a blank one."""
    lines = [n for n, row in enumerate(rows) if filled(row) and not str(row[0]).startswith("#")]
    shapes = [tuple(map(is_number, rows[n])) for n in lines]
    numeric = [shape for shape in shapes if any(shape)]
    if not numeric:
        return None
    usual = max(numeric[::-1], key=numeric.count)
    columns = [index for index, number in enumerate(usual) if number]
    first = next(
        n
        for n, shape in zip(lines, shapes, strict=True)
        if len(shape) > columns[-1] and all(shape[index] for index in columns)
    )
    above = [
        (n, [str(cell).lstrip("#% ") for cell in row])
        for n, row in enumerate(rows[:first])
        if columns[-1] < len(row) <= len(usual) + 1
        and all(str(row[index]).strip() and not is_number(row[index]) for index in columns[-2:])
    ]
    units = next((at for at, (_, row) in enumerate(above) if is_units_row(row)), None)
    if not above or units == 0:
        line = above[0][0] if above else first
        return Header(line, tuple(Heading("", None) for _ in usual), delimiter, blank=True)
    line, texts = above[units - 1 if units else -1]
    return Header(line + 1, vocabulary.headings(texts), delimiter)


def no_header(name: str, top: Sequence[str]) -> InputError:
    """Word the refusal of a file whose first lines, `top`, hold neither a header nor numbers."""
    lines = [line for line in top if line.strip(" \t,;")]
    if not lines:
        return InputError(f"{name} is empty. Give it a header and at least one row.")
    return InputError(
        f"{name}: no header names a known column, and no rows of numbers were found. "
        f"It starts with {lines[0][:60]!r}. Put the numbers in columns, under a header."
    )


def missing_column(
    name: str, what: str, headings: Sequence[Heading], vocabulary: Vocabulary
) -> InputError:
    """Word the refusal of a table that lacks the column `what`, with the line that names it."""
    taken = [heading.column for heading in headings if heading.column]
    proposed: dict[str, Choice] = {}
    hint = ""
    for heading in (h for h in headings if h.column is None and h.text):
        near = vocabulary.nearest(heading.text, taken)
        column = near or vocabulary.named(likely_key(heading.text, heading.unit) or "")
        if column and column.numeric and column not in taken:
            proposed.setdefault(column.name, vocabulary.choice(heading, headings))
            hint = hint or (f" Did you mean '{near.name}' for '{heading.text}'?" if near else "")
    if not proposed:
        free = [n for n, h in enumerate(headings, 1) if not h.column and quantity(h.text) != "time"]
        needed = [key for key in vocabulary.example if vocabulary.named(key) not in taken]
        needed = needed or list(vocabulary.example[:1])
        proposed = dict(zip(needed, free[-len(needed) :] or [1], strict=False))
    texts = [f"{n} '{h.text[:60]}'" for n, h in enumerate(headings[:30], 1) if h.text]
    found = f"Its columns are {', '.join(texts)}." if texts else "It has no header."
    keys = (c.name for c in vocabulary.columns if c.unit in ("MPa", "N", "N*m"))
    loads = [key for key in keys if not re.search("_(mean|range|max|min)$", key)]
    return InputError(
        f"{name} has no {what}. {found}{hint} Say what they hold: if this is right, add "
        f"{vocabulary.options.to_read(proposed)}. A load is one of {', '.join(loads)}. Where the "
        "file gives no unit it is MPa, N or N·m, unless the key names one, as in "
        f"{'stress_ksi' if vocabulary.options.for_fit else 'axial_force_kN'}."
    )
