"""Tables whose header names no known column, or that have none: found by their rows of numbers."""

import re
from collections.abc import Sequence

from notchfe._errors import InputError
from notchfe._io.columns import Heading, Vocabulary
from notchfe._io.layout import Header, Row, filled, is_label, is_number, is_units_row, like_a_number
from notchfe._io.meanings import is_count, likely_key, quantity
from notchfe._io.options import Choice


def header_by_shape(rows: Sequence[Row], delimiter: str, vocabulary: Vocabulary) -> Header | None:
    """Return the header over the first long run of numbers; if there is none, a blank one."""
    start = _last_table(rows)
    rows = [("",)] * start + list(rows[start:])
    lines = [n for n, row in enumerate(rows) if filled(row) and not str(row[0]).startswith("#")]
    shapes = [tuple(map(is_number, rows[n])) for n in lines]
    numeric = [shape for shape in shapes if any(shape)]
    if not numeric:
        return None
    usual = max(numeric[::-1], key=numeric.count)
    columns = [index for index, number in enumerate(usual) if number]
    dated = like_a_number(rows[lines[len(shapes) - 1 - shapes[::-1].index(usual)]][0])
    at = next(
        at
        for at, shape in enumerate(shapes)
        if len(shape) > columns[-1]
        and all(shape[index] for index in columns)
        and like_a_number(rows[lines[at]][0]) == dated
    )
    # Some channels may start later than others, and those rows are samples too.
    while at and dated and len(shapes[at - 1]) == len(usual) and is_number(rows[lines[at - 1]][0]):
        at -= 1
    first = lines[at]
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


def _last_table(rows: Sequence[Row]) -> int:
    """Return where the data's own table starts, if a short table of results stands above it."""
    numeric = [sum(map(is_number, row)) > 1 and like_a_number(row[0]) for row in rows]
    for n in range(2, len(rows) - 1):
        heads = not filled(rows[n - 1]) and len(rows[n]) > 1 and all(map(is_label, rows[n]))
        above = sum(numeric[:n]) if heads and rows[n] not in rows[:n] else 0
        if 0 < above < min(30, sum(numeric[n:])) and any(map(is_units_row, rows[n : n + 2])):
            return n
    return 0


def no_header(name: str, top: Sequence[str]) -> InputError:
    """Word the refusal of a file whose first lines, `top`, hold neither a header nor numbers."""
    lines = [line for line in top if line.strip(" \t,;")]
    if not lines:
        return InputError(f"{name} is empty. Give it a header and at least one row.")
    return InputError(
        f"{name}: no header names a known column, and no rows of numbers were found. "
        f"It starts with {lines[0][:60]!r}. Put the numbers in columns, under a header."
    )


def matrix_refusal(name: str) -> InputError:
    return InputError(
        f"{name} has numbers as headings, as a rainflow matrix has. Give it as `spectrum`, with "
        "one row for each filled cell, under headings such as axial_stress_range, "
        "axial_stress_mean and cycles."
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
        if column and column.kind == "life" and not is_count(heading.text):
            continue
        if column and column.numeric and column not in taken:
            proposed.setdefault(column.name, vocabulary.choice(heading, headings))
            hint = hint or (f" Did you mean '{near.name}' for '{heading.text}'?" if near else "")
    if not vocabulary.samples and sum(is_number(h.text) for h in headings if h.text) > 1:
        return matrix_refusal(name)
    if not proposed:
        needed = [key for key in vocabulary.example if vocabulary.named(key) not in taken]
        free, counts = [], bool(needed) and needed[0] in vocabulary.example[1:]
        for n, heading in enumerate(headings, 1):
            holds = quantity(heading.text)
            counting = holds in ("life", "cycles") or not is_count(heading.text)
            if not heading.column and counting and counts:
                return InputError(
                    f"{name} has no {what}: '{heading.text}' may not be a plain count. Give whole "
                    "cycles under the heading 'cycles', or a multiple under 'cycles (x1000)'."
                )
            if holds not in ("time", "other") and (
                not heading.column or (heading.column.kind, holds) == ("text", "load")
            ):
                free.append(n)
        # A rig writes its load after the time; other tables start with it.
        first = bool(needed) and needed[0] == vocabulary.example[0] and not vocabulary.samples
        needed = needed or [vocabulary.example[0]]
        proposed = dict(zip(needed, (free if first else free[-len(needed) :]) or [1], strict=False))
    texts = [f"{n} '{h.text[:60]}'" for n, h in enumerate(headings[:30], 1) if h.text]
    found = f"Its columns are {', '.join(texts)}." if texts else "It has no header."
    keys = (c.name for c in vocabulary.columns if c.unit in ("MPa", "N", "N*m"))
    loads = [key for key in keys if not re.search("_(mean|range|max|min)$", key)]
    forms = "" if vocabulary.samples else ": an amplitude, unless it ends in _range or _max"
    return InputError(
        f"{name} has no {what}. {found}{hint} Say what they hold: if this is right, add "
        f"{vocabulary.options.to_read(proposed)}. A load is one of {', '.join(loads)}{forms}. "
        "Where the file gives no unit it is MPa, N or N·m, unless the key names one, as in "
        f"{'stress_ksi' if vocabulary.options.for_fit else 'axial_force_kN'}."
    )
