"""Load tables, spectra and histories, read from files or from arrays."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from notchfe._case.loads import ROTATING, UNITS
from notchfe._case.unread import judge_unread
from notchfe._errors import InputError
from notchfe._io.columns import Vocabulary
from notchfe._io.tables import Column, Table, TableLike, TableOptions, read_table
from notchfe._limits import HISTORY_SAMPLES
from notchfe.fields._plastic import GAUGED
from notchfe.shapes._section import RESULTANTS

_FORMS = {"mean": "mean", "range": "delta", "max": "maximum", "min": "minimum"}
_LOADS = (
    *(Column(key, unit, aliases=(f"{key}_amplitude",)) for key, unit in (UNITS | ROTATING).items()),
    *(
        Column(f"{key}_{form}", unit, aliases=(f"{form}_{key}", f"{word}_{key}", f"{key}_{word}"))
        for form, word in _FORMS.items()
        for key, unit in UNITS.items()
    ),
    *(Column(key + form) for key in GAUGED.values() for form in ("", "_mean")),
)
_LOAD_COLUMNS = (
    *_LOADS,
    Column("ratio", wordings="(load|stress|r)ratior?"),
    Column("phase", "degree"),
    Column("case", kind="text"),
    Column("test_life", kind="life"),
    Column("published_life", kind="life"),
    Column("runout", kind="flag"),
)
_CYCLES = Column(
    "cycles",
    kind="life",
    wordings="((number|no)of|n)?(cycles?|counts?|cyclecount|zyklen|(last|schwing)spiel(e|zahl))?(ni?)?",
)
_HISTORY_COLUMNS = (
    *(Column(key, unit) for key, unit in (UNITS | ROTATING).items()),
    Column("time", kind="skip", aliases=("time_s",)),
)
Rows = tuple[list[dict[str, Any]], list[str], list[str]]


def read_load_rows(
    loads: TableLike, options: TableOptions, geometry_keys: Mapping[str, str]
) -> Rows:
    """Return each row's filled cells by key, a name for each row, and notes on the file.

    `geometry_keys` gives the unit of each further column, or "text" or "flag".
    """
    extra = [geometry_column(key, unit) for key, unit in geometry_keys.items()]
    return _rows(read_table(loads, Vocabulary((*_LOAD_COLUMNS, *extra), options), name="loads"))


def read_blocks(
    spectrum: TableLike, options: TableOptions, geometry_keys: Mapping[str, str]
) -> Rows:
    """Return load rows as `read_load_rows` does, with their `cycles`."""
    extra = [geometry_column(key, unit) for key, unit in geometry_keys.items()]
    columns = (*_LOAD_COLUMNS, _CYCLES, *extra)
    vocabulary = Vocabulary(columns, options, example=("axial_stress", "cycles"))
    table = read_table(spectrum, vocabulary, name="spectrum")
    if "cycles" not in table.columns:
        raise table.lacks("column of cycles")
    for row in np.flatnonzero(table.exceeded["cycles"]).tolist():
        raise InputError(f"{table.cell(row, 'cycles')}: a block needs its cycles, not a bound.")
    return _rows(table)


def _rows(table: Table) -> Rows:
    if not any(column.name in table.columns for column in _LOADS):
        raise table.lacks("load column")
    as_plane = {key.removeprefix("rotating_"): cells for key, cells in table.columns.items()}
    notes = [*judge_unread(replace(table, columns=as_plane), "cycles" in as_plane), *table.notes]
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
    return rows, [table.row(index) for index in range(len(rows))], notes


def read_history(
    history: TableLike, options: TableOptions
) -> tuple[dict[str, NDArray[Any]], list[str]]:
    """Return the samples of each load by its key, in MPa, N or N·m, and notes on the file."""
    vocabulary = Vocabulary(_HISTORY_COLUMNS, options, samples=True, example=("axial_force",))
    table = read_table(history, vocabulary, HISTORY_SAMPLES, "history")
    for key in ROTATING.keys() & table.columns.keys():
        raise InputError(
            f"{table.name}: a history cannot tell how often {key} turns. Give it in a spectrum, "
            "with the revolutions as cycles, or sample bending and cross bending through each turn."
        )
    notes = [*judge_unread(table), *table.notes]
    for channel, resultant in RESULTANTS.items():
        stress = f"{channel}_stress"
        if stress in table.columns and resultant in table.columns:
            raise InputError(
                f"{table.name}: {stress} and {resultant} give the same load twice. Keep one "
                f"column, or add {options.to_ignore([table.headings[stress]])}."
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
    return dict(table.columns), notes


def geometry_column(key: str, unit: str) -> Column:
    if unit == "text":
        return Column(key, kind="text")
    return Column(key, kind="flag") if unit == "flag" else Column(key, unit)


def _blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))
