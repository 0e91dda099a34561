"""Tables that are in memory: a dict of arrays, a list of dicts or a data frame."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, Protocol, runtime_checkable

import numpy as np

from notchfe._errors import InputError
from notchfe._io.columns import Vocabulary
from notchfe._io.layout import Block, Cell, Header, Source


@runtime_checkable
class Frame(Protocol):
    """A data frame, as pandas and polars have it."""

    @property
    def columns(self) -> Any: ...

    def __getitem__(self, name: Any, /) -> Any: ...


Data = Mapping[str, Any] | Sequence[Mapping[str, Any]] | Frame


def open_arrays(name: str, data: Any, vocabulary: Vocabulary) -> Source:
    named = _named_columns(name, data)
    texts = [" ".join(map(str, k)) if isinstance(k, tuple) else str(k) for k, _ in named]
    columns = [_cells(f"{name}, column '{t}'", v) for t, (_, v) in zip(texts, named, strict=True)]
    if len({len(column) for column in columns}) > 1:
        lengths = ", ".join(f"'{t}' {len(c)}" for t, c in zip(texts, columns, strict=True))
        raise InputError(f"{name}: the columns differ in length ({lengths}). Make them equal.")
    if not columns or not len(columns[0]):
        raise InputError(f"{name} is empty. Give it a column and at least one row.")
    return from_columns(name, Header(0, vocabulary.headings(texts)), columns, vocabulary)


def from_columns(name: str, header: Header, columns: list[Any], vocabulary: Vocabulary) -> Source:
    header = header.numbered(name, vocabulary)
    block = Block(range(1, len(columns[0]) + 1), columns)
    return Source(name, header, iter([block]), [], "row", samples=vocabulary.samples)


def _named_columns(name: str, data: Any) -> list[tuple[Any, Any]]:
    pandas = sys.modules.get("pandas")  # loaded by whoever made a frame
    if pandas and isinstance(data, pandas.Series | pandas.DataFrame):
        frame = pandas.DataFrame(data)
        if any(frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        elif frame.index.inferred_type in ("string", "mixed", "mixed-integer"):
            frame = frame.copy()  # its labels may mark a total; last, so that no column moves
            frame.insert(frame.shape[1], "index", frame.index.map(str), allow_duplicates=True)
        return [
            (key, column.astype(object).where(column.notna(), None) if column.hasnans else column)
            for key, column in frame.items()
        ]
    if isinstance(data, Mapping):
        return list(data.items())
    if isinstance(data, Frame):
        return [(key, data[key]) for key in data.columns]
    if isinstance(data, np.ndarray) and data.dtype.names:
        return [(key, data[key]) for key in data.dtype.names]
    if isinstance(data, list | tuple) and all(isinstance(row, Mapping) for row in data):
        keys = dict.fromkeys(key for row in data for key in row)
        return [(key, [row.get(key) for row in data]) for key in keys]
    raise InputError(
        f"{name}: must be a file's name, a dict of arrays such as {{'torque': values}}, a list of "
        f"dicts or a data frame, not {type(data).__name__}."
    )


def _cells(where: str, values: Any) -> Any:
    """Return a column as an array of floats, NaN where blank, or else as a list of cells."""
    if type(values).__module__.partition(".")[0] in ("pint", "astropy", "unyt"):
        raise InputError(f"{where}: give bare numbers, and the unit in the name: 'torque [kNm]'.")
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{where}: must be a list or an array, with one value for each row.")
    array = (
        np.array(values, dtype=object)
        if isinstance(values, list | tuple)
        else np.ma.asarray(values)
    )
    if array.ndim != 1:
        raise InputError(f"{where}: must have one value for each row, not the shape {array.shape}.")
    if array.dtype.kind in "mM":
        return array.astype(str).tolist()
    if array.dtype.kind in "iuf":
        return np.asarray(np.ma.filled(array.astype(float), np.nan))
    return [_cell(value) for value in array.tolist()]


def _cell(value: object) -> Cell:
    if isinstance(value, Real) and not isinstance(value, bool):
        return "" if value != value else float(value)
    return "" if value is None else str(value).strip()
