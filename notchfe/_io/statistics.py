"""A footer of statistics in any language: last rows that look different and sum up the rest."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from notchfe._errors import InputError
from notchfe._io.columns import IGNORED, Column
from notchfe._io.layout import Block, Cell, Source, like_a_number
from notchfe._io.options import TableOptions

_MOST = 12  # rows of a footer
_COMPARED = 50  # rows above it, which show what data look like
_ROUNDING = 2e-3


def refuse_statistics(
    source: Source, last: Block, columns: Mapping[Column, NDArray[Any]], options: TableOptions
) -> None:
    """Stop at a footer that no known word gave away. `last` holds the last rows of `columns`."""
    headings, rows = source.header.headings, len(last.lines)
    shapes = {
        index: [_shape(cell) for cell in last.columns[index][-_MOST - _COMPARED :]]
        for index, heading in enumerate(headings)
        if not heading.numeric and heading.column is not IGNORED
    }
    for count in range(min(_MOST, rows - 3, rows // 2), 0, -1):
        line = last.lines[-count]
        apart = line - last.lines[-count - 1] > last.lines[-count - 1] - last.lines[-count - 2]
        odd = [
            index
            for index, cells in shapes.items()
            if len(set(cells[:-count])) == 1 and cells[0] not in cells[-count:]
        ]
        # A sample without its time, and with a label that no other has, needs no further proof.
        changes = {(shapes[index][0], bool(shapes[index][-count])) for index in odd}
        labelled = source.samples and changes >= {("0", False), ("", True)}
        if labelled or ((apart or odd) and _sums_up(columns, count, source.samples)):
            mends = ["remove the gap above"] * apart
            if odd:
                mends += [f"add {options.to_ignore([headings[i].text or i + 1 for i in odd])}"]
            raise InputError(
                f"{source.name}, {source.line_word} {line}: the rows from here on look like a "
                "total, a mean or a range of those above. Remove them or start them with #. "
                f"If they are data, {' and '.join(mends)}."
            )


def _shape(cell: Cell) -> str:
    """Return what the cells of a column of times, running numbers or names have in common."""
    if like_a_number(cell):
        return "" if cell != cell else "0"
    return re.sub(r"^[A-Za-z]$", "A", re.sub(r"\d+", "0", str(cell).strip()))


def _sums_up(columns: Mapping[Column, NDArray[Any]], count: int, samples: bool) -> bool:
    """Tell whether one of the last `count` rows holds a statistic that no row above it equals.

    That is a history's range, a sum of cycles, or the mean of every column.
    """
    mean, telling = np.ones(count, bool), np.zeros(count, bool)
    for column, values in columns.items():
        above, below = values[:-count], values[-count:]
        above = above[~np.isnan(above)]
        if len(above) < 3:
            continue
        mean &= np.isclose(below, above.mean(), _ROUNDING, 0) | np.isnan(below)
        if samples or column.kind == "life":  # round loads add up by chance
            new = (abs(below) > 0) & np.array([not (above == value).any() for value in below])
            if (new & np.isclose(below, np.ptp(above) if samples else above.sum(), 1e-5, 0)).any():
                return True
            telling |= new
    return bool((mean & telling).any())
