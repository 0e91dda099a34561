"""A table of fatigue tests, split into series."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np

from notchfe._errors import InputError
from notchfe._io.tables import Column, Table, TableOptions, read_table
from notchfe.fatigue._fitting import Series
from notchfe.fields._tensors import Array

LOADS = {
    "torsion": "torsion|torque|shear|twist",
    "bending": "bend|flex",
    "axial": "axial|push|pull|tens",
}
_NAMES = ("series", "material", "specimen", "shape")
_SIZES = ("diameter", "net_diameter", "radius", "bore", "hole_diameter", "depth")
_STRESSES = ("stress", *(f"{load}_stress" for load in LOADS))
_AMPLITUDE = ("nominal_stress", "stress_amplitude", "amplitude", "s", "sa", "sigma", "sigma_a")
_LIFE = ("life", "cycles", "cycles_to_failure", "n", "nf")
_COLUMNS = (
    Column("stress", "MPa", aliases=_AMPLITUDE),
    *(Column(name, "MPa") for name in _STRESSES[1:]),
    Column("stress_mean", "MPa", aliases=("mean_stress", "mean")),
    *(Column(f"{name}_mean", "MPa") for name in _STRESSES[1:]),
    Column("test_life", kind="life", aliases=_LIFE),
    Column("runout", kind="flag"),
    Column("ratio", aliases=("r", "load_ratio", "stress_ratio")),
    Column("load", kind="text", aliases=("loading", "load_type")),
    *(Column(name, kind="text") for name in _NAMES),
    *(Column(name, "mm") for name in _SIZES),
    Column("angle", "degree"),
    Column("case", kind="skip", aliases=("id", "test")),
    Column("published_life", kind="skip"),
)


@dataclass(frozen=True)
class Tested:
    """A series, with the specimen and the load that set it apart from the others."""

    specimen: str  # empty where the table names none
    load: str
    mean: str  # empty where the load is fully reversed
    series: Series


def read_series(
    path: Path, load: str | None = None, options: TableOptions | None = None
) -> tuple[list[Tested], tuple[str, ...]]:
    """Return a table's series in order, and the reader's notes. `load` fills in for the table."""
    table = read_table(path, _COLUMNS, options or TableOptions())
    stress, loads = _stresses(table, load)
    life = _lives(table)
    flags = table.columns.get("runout", [False] * len(table))
    runout = np.array([bool(flag) for flag in flags]) | table.exceeded["test_life"]
    groups: dict[tuple[str, str, str], list[int]] = {}
    for row, key in enumerate(zip(_specimens(table), loads, _means(table), strict=True)):
        groups.setdefault(key, []).append(row)
    tested = []
    for key, rows in groups.items():
        label = ", ".join(filter(None, key))
        name = f"{table.name}, series '{label}'" if len(groups) > 1 else table.name
        tested.append(Tested(*key, Series(name, stress[rows], life[rows], runout[rows])))
    return tested, table.notes


def _stresses(table: Table, load: str | None) -> tuple[Array, list[str]]:
    names = [name for name in _STRESSES if name in table.columns]
    if not names:
        raise InputError(
            f"{table.name} has no column of stress amplitudes. Head it 'stress', in MPa, or "
            "'axial_stress', 'torsion_stress' or 'bending_stress'."
        )
    values = np.nan_to_num([table.columns[name] for name in names])
    wrong = (np.count_nonzero(values, axis=0) != 1) | (values < 0).any(axis=0)
    for row in np.flatnonzero(wrong).tolist():
        raise InputError(
            f"{table.row(row)}: a test on an S-N curve needs one stress amplitude, above zero. "
            "Give it, or remove the row."
        )
    kinds = [names[column].removesuffix("_stress") for column in values.argmax(axis=0)]
    loads = [_load(table, row, load) if k == "stress" else k for row, k in enumerate(kinds)]
    return values.max(axis=0), loads


def _load(table: Table, row: int, default: str | None) -> str:
    text = table.columns["load"][row] if "load" in table.columns else default or "axial"
    found = [
        name for name, words in LOADS.items() if re.search(words, (text or default or "").lower())
    ]
    if len(found) != 1:
        raise InputError(
            f"{table.cell(row, 'load')}: {text or ''!r} is not one kind of load. Write axial, "
            "torsion or bending here; the amplitudes go in a column headed 'stress'."
        )
    return found[0]


def _lives(table: Table) -> Array:
    if "test_life" not in table.columns:
        raise InputError(f"{table.name} has no column of lives. Head it 'test_life' or 'cycles'.")
    life = table.columns["test_life"]
    for row in np.flatnonzero(~((life >= 0.25) & (life <= 1e15))).tolist():
        raise InputError(
            f"{table.cell(row, 'test_life')}: give the cycles that this test ran, such as 46254, "
            "or >1e7 for a run-out."
        )
    return life


def _specimens(table: Table) -> list[str]:
    """Name each row's specimen by the columns that vary, unless one numbers the single tests."""
    parts: list[list[str]] = []
    for name in (*_NAMES, *_SIZES, "angle"):
        cells = [_cell(name, cell) for cell in table.columns.get(name, ())]
        first: dict[str, str] = {}  # "plain" and "Plain." belong to the series "Plain"
        cells = [first.setdefault(normalize("NFKC", c).casefold().rstrip("."), c) for c in cells]
        distinct = len(set(cells))
        numbering = name in ("specimen", "diameter") and distinct > 0.7 * len(table)
        if distinct > 1 and not numbering:
            parts.append(cells)
    return [", ".join(filter(None, (part[row] for part in parts))) for row in range(len(table))]


def _cell(name: str, cell: Any) -> str:
    if name in _NAMES:
        return cell or ""
    return "" if np.isnan(cell) else f"{name} {cell:g}"


def _means(table: Table) -> list[str]:
    ratio = np.nan_to_num(table.columns.get("ratio", np.full(len(table), -1.0)), nan=-1.0)
    shifted = np.zeros(len(table), dtype=bool)
    for name in _STRESSES:
        shifted |= np.nan_to_num(table.columns.get(f"{name}_mean", 0.0)) != 0
    pairs = zip(ratio, shifted, strict=True)
    return [f"ratio {r:g}" if r != -1 else "mean stress" if mean else "" for r, mean in pairs]
