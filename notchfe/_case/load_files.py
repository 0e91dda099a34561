"""Load tables and load histories, read from their files."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from notchfe._errors import InputError
from notchfe._io.tables import CAUTION, Column, Table, TableOptions, read_table
from notchfe._limits import HISTORY_SAMPLES

# Per channel: the key of its nominal stress, and the key and unit of its resultant.
_CHANNELS = (
    ("axial_stress", "axial_force", "N"),
    ("torsion_stress", "torque", "N*m"),
    ("bending_stress", "bending_moment", "N*m"),
    ("cross_bending_stress", "cross_bending_moment", "N*m"),
)
_UNITS = {key: u for s, r, unit in _CHANNELS for key, u in ((s, "MPa"), (r, unit))}
_LOAD_COLUMNS = (
    *(Column(key, unit, aliases=(f"{key}_amplitude",)) for key, unit in _UNITS.items()),
    *(Column(f"{key}_mean", unit, aliases=(f"mean_{key}",)) for key, unit in _UNITS.items()),
    Column("ratio"),
    Column("phase", "degree"),
    Column("case", kind="text"),
    Column("test_life", kind="life"),
    Column("published_life", kind="life"),
    Column("runout", kind="flag"),
)
_HISTORY_COLUMNS = (
    *(Column(key, unit) for key, unit in _UNITS.items()),
    Column("time", kind="skip", aliases=("time_s",)),
)


def read_load_rows(
    path: Path, options: TableOptions, geometry_keys: Mapping[str, str]
) -> tuple[list[dict[str, Any]], list[str], list[str]]:
    """Return each row's filled cells by key, a name for each row, and notes on the file.

    `geometry_keys` gives the unit of each further column, or "text" or "flag".
    """
    extra = [_geometry_column(key, unit) for key, unit in geometry_keys.items()]
    return _rows(read_table(path, (*_LOAD_COLUMNS, *extra), options))


def read_blocks(
    path: Path, options: TableOptions, geometry_keys: Mapping[str, str]
) -> tuple[list[dict[str, Any]], list[str], list[str]]:
    """Return load rows as `read_load_rows` does, with their `cycles`."""
    extra = [_geometry_column(key, unit) for key, unit in geometry_keys.items()]
    table = read_table(path, (*_LOAD_COLUMNS, Column("cycles", kind="life"), *extra), options)
    if "cycles" not in table.columns:
        raise InputError(f"{table.name} has no column of cycle counts. Head it 'cycles'.")
    return _rows(table)


def _rows(table: Table) -> tuple[list[dict[str, Any]], list[str], list[str]]:
    _require_a_load(table)
    cells = [c.tolist() if isinstance(c, np.ndarray) else c for c in table.columns.values()]
    rows = [
        {key: cell for key, cell in zip(table.columns, row, strict=True) if not _blank(cell)}
        for row in zip(*cells, strict=True)
    ]
    for index in np.flatnonzero(table.exceeded.get("test_life", ())).tolist():
        if not rows[index].setdefault("runout", True):
            raise InputError(
                f"{table.cell(index, 'test_life')}: '>' marks a run-out, but runout is false. "
                "Correct one of the two."
            )
    for index in np.flatnonzero(table.exceeded.get("published_life", ())).tolist():
        del rows[index]["published_life"]  # a bound is no prediction to compare with
    return rows, [table.row(index) for index in range(len(rows))], list(table.notes)


def read_history(path: Path, options: TableOptions) -> tuple[dict[str, NDArray[Any]], list[str]]:
    """Return the samples of each load by its key, in MPa, N or N·m, and notes on the file."""
    table = read_table(path, _HISTORY_COLUMNS, options, HISTORY_SAMPLES)
    _require_a_load(table)
    for stress, resultant, _ in _CHANNELS:
        if stress in table.columns and resultant in table.columns:
            raise InputError(
                f"{table.name}: {stress} and {resultant} give the same load twice. Keep one column."
            )
    for key, samples in table.columns.items():
        blank = np.isnan(samples)
        if blank.any():
            raise InputError(
                f"{table.cell(int(blank.argmax()), key)} is blank. A history needs every sample: "
                "fill it in, or remove the row."
            )
    if len(table) < 2:
        raise InputError(f"{table.name} has one sample. A history needs at least two.")
    return dict(table.columns), list(table.notes)


def _geometry_column(key: str, unit: str) -> Column:
    if unit == "text":
        return Column(key, kind="text")
    return Column(key, kind="flag") if unit == "flag" else Column(key, unit)


def _blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def _require_a_load(table: Table) -> None:
    if not any(key.removesuffix("_mean") in _UNITS for key in table.columns):
        clues = "".join(f"\n{note.removeprefix(CAUTION)}" for note in table.notes)
        raise InputError(
            f"{table.name} has no load column. Name one of: {', '.join(_UNITS)}.{clues}"
        )
