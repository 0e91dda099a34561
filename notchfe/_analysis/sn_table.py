"""A table of fatigue tests, split into series."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from unicodedata import normalize

import numpy as np

from notchfe._analysis.sn_runouts import read_runouts, refuse_unmarked
from notchfe._case.extremes import FORMS, by_amplitude
from notchfe._case.unread import ignored_note, lost_mean, refuse_unit_column, refuse_unread
from notchfe._errors import InputError
from notchfe._io.columns import Vocabulary
from notchfe._io.meanings import load_keys, plain_words, quantity
from notchfe._io.tables import Column, Table, TableLike, TableOptions, Unread, read_table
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
# Further headings, in lower case and without accents, spaces and punctuation.
_STRESS = (
    "(?:nominal|net|applied|stress|level|(?:nenn)?spannungs?|contrainte|esfuerzo|tensao|tensione"
    "|naprezeni[ae]|напряжени[еяй]|应力|応力|sigma|σ|s|de|di)"
)
_HALF = "(?:alternating|amplitud[eao]?|amp|ampiezza|ausschlags?|амплитуда|振?幅值?|a)"
_CYCLES = (
    "(?:(?:number|no|nombre|numero|liczba|число)(?:of|de|di)?|fatigue|test|life|lifetime|cycles?"
    "|ciclos|cicli|cykli|циклов|(?:to|at|until|a|ala)(?:failure|fracture|rupture|rottura)|zyklen(?:zahl)?"
    "|(?:bruch)?(?:last|schwing)spiel(?:e|zahl)|lastwechsel|lebensdauer|疲劳|寿命|循环次数|繰返し数|nf?)+"
)
_ENDS = {
    "mean": "(?:mean|mittel|moyenne|m)",
    "range": "(?:range|delta|δ|schwingbreite|etendue)",
    "max": "(?:max|maximum|maximale?|ober|o|最大)",
    "min": "(?:min|minimum|minimale?|unter|最小)",
}
_CONDITION = re.compile(
    r"\bk ?t\b|notch|kerb|entaille|temp(?!s\b)|werkstoff|materia|alloy|steel|grade|surface|oberfl"
    r"|finish|treat|condition|environ|medium|orient|direction|geometr|serie|reihe|group|gruppe"
)
_DISCARDED = re.compile(r"invalid|not valid|ungultig|discard|exclud|reject|outlier|ausreisser")
_REPLICATES = re.compile(r"quantity|qty|count|anzahl( proben)?|(number|no) of (specimens|tests)")
_COLUMNS = (
    Column(
        "stress",
        "MPa",
        aliases=_AMPLITUDE,
        wordings=f"(?!a$|de$|di$|level$|net$)(?:{_STRESS}|{_HALF})+",
    ),
    *(Column(name, "MPa", aliases=(f"{name}_amplitude",)) for name in _STRESSES[1:]),
    *(
        Column(
            f"stress_{form}",
            "MPa",
            aliases=("mean_stress", "mean") if form == "mean" else (),
            wordings=f"{end}{_STRESS}+{end}?|{_STRESS}+{end}(?:{_STRESS}+{end}?|{end}{_STRESS})?",
        )
        for form, end in _ENDS.items()
    ),
    *(Column(f"{name}_{form}", "MPa") for name in _STRESSES[1:] for form in _ENDS),
    Column(
        "test_life", kind="life", aliases=_LIFE, wordings=f"(?!test$|no$|number$|fatigue$){_CYCLES}"
    ),
    Column("runout", kind="text"),
    Column(
        "ratio",
        aliases=("r", "load_ratio", "stress_ratio"),
        wordings="r?(?:(?:load|stress)?ratio|value|wert|spannungsverha?e?ltnis|应力比|応力比)r?(?<!^value)(?<!^wert)",
    ),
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
    cells: dict[str, list[Any]]  # each test's names and dimensions, by column


def read_series(
    data: TableLike,
    load: str | None,
    options: TableOptions,
    runouts: str | float | None = None,
    more: Sequence[Column] = (),
) -> tuple[list[Tested], tuple[str, ...]]:
    """Return a table's series in order, and the reader's notes. `load` fills in for the table.

    `more` are further columns that describe a specimen.
    """
    own = [column for column in more if all(column.name != known.name for known in _COLUMNS)]
    vocabulary = Vocabulary((*_COLUMNS, *own), options, example=("stress", "test_life"))
    table = read_table(data, vocabulary)
    named = (*_NAMES, *_SIZES, "angle", *(column.name for column in own))
    described = [name for name in named if name in table.columns]
    amplitudes, means = _cycles(table)
    stress, loads = _stresses(table, amplitudes, load)
    life = _lives(table)
    runout, flags, notes = read_runouts(table, runouts)
    refuse_unit_column(table)
    unread = [column for column in table.unread if column not in flags]
    keys = [(column, _lost_key(column, table, list(amplitudes))) for column in unread]
    refuse_unread(table, [(column, key) for column, key in keys if key is not None])
    notes += ignored_note(table, [c for c in unread if c.heading.text or not c.empty])
    groups: dict[tuple[str, str, str], list[int]] = {}
    for row, key in enumerate(zip(_specimens(table, described), loads, means, strict=True)):
        groups.setdefault(key, []).append(row)
    tested = []
    for key, rows in groups.items():
        label = ", ".join(filter(None, key))
        name = f"{table.name}, series '{label}'" if len(groups) > 1 else table.name
        if runouts is None and not (flags or "runout" in table.columns or runout.any()):
            refuse_unmarked(name, life[rows])
        cells = {column: [table.columns[column][row] for row in rows] for column in described}
        tested.append(Tested(*key, Series(name, stress[rows], life[rows], runout[rows]), cells))
    return tested, (*notes, *table.notes)


def _cycles(table: Table) -> tuple[dict[str, Array], list[str]]:
    """Return the amplitudes by stress column, and for each row what sets its mean apart."""
    names = [
        n
        for n in _STRESSES
        if any(n + end in table.columns for end in ("", "_range", "_max", "_min"))
    ]
    if not names:
        raise table.lacks("column of stress amplitudes")
    keys = [key for key in table.columns if "stress" in key or key == "ratio"]
    amplitudes, means = {name: np.zeros(len(table)) for name in names}, []
    for row in range(len(table)):
        cells = {key: float(table.columns[key][row]) for key in keys}
        cells = {key: value for key, value in cells.items() if not np.isnan(value)}
        try:
            cycle = by_amplitude(cells, dict.fromkeys(names, "MPa"))
        except ValueError as error:
            raise InputError(f"{table.row(row)}: {error}") from None
        ratio = cycle.get("ratio", -1.0)
        shifted = any(cycle.get(f"{name}_mean") for name in _STRESSES)
        for name in names:
            amplitudes[name][row] = amplitude = cycle.get(name, 0.0)
            mean = cycle.get(f"{name}_mean", 0.0)
            extremes = any(f"{name}_{form}" in cells for form in FORMS[1:])
            if extremes and not cells.keys() & {"ratio", f"{name}_mean"} and mean + amplitude:
                ratio, shifted = round((mean - amplitude) / (mean + amplitude), 2) + 0.0, False
        means.append(f"ratio {ratio:g}" if ratio != -1 else "mean stress" if shifted else "")
    return amplitudes, means


def _lost_key(column: Unread, table: Table, stresses: list[str]) -> str | None:
    """Return the key for an unread column that could change the fit, or None if it cannot."""
    text, unit = column.heading.text, column.heading.unit
    near = table.vocabulary.nearest(text, [h.column for h in table.header if h.column])
    distinct = len({str(cell).strip().casefold() for cell in column.cells})
    if near and near.kind != "skip" and not column.empty and (distinct > 1 or near.unit == "MPa"):
        return near.name
    if _CONDITION.search(plain_words(text)) and 1 < distinct <= len(table) / 3:
        free = [name for name in _NAMES if name not in table.columns]
        return free[0] if free else ""
    kinds = " ".join({plain_words(str(cell)) for cell in column.cells})
    if distinct > 1 and _DISCARDED.search(kinds):
        return ""
    if _REPLICATES.fullmatch(plain_words(text)) and (column.numbers != 1).any():
        return "" if distinct < len(table) else None  # or it numbers the tests
    named = "load" in table.columns or "stress" not in stresses
    if not named and distinct > 1 and re.search("torsion|bending|biegung|flexion", kinds):
        return "load"
    twins = {
        re.sub(r"[\d ]", "", plain_words(table.headings[key]))
        for key in table.columns
        if "stress" in key or key == "test_life"
    }
    if len(column.numbers) and re.sub(r"[\d ]", "", plain_words(text)) in twins - {""}:
        return ""  # a second series, side by side
    if not len(column.numbers) or (column.empty and quantity(text, unit) != "ratio"):
        return None
    if quantity(text, unit) == "load" and load_keys(text, unit) == ("torsion_stress",):
        return None if "torsion_stress" in stresses else "torsion_stress"
    return lost_mean(column, table, stresses)


def _stresses(
    table: Table, amplitudes: dict[str, Array], load: str | None
) -> tuple[Array, list[str]]:
    names, values = list(amplitudes), np.array(list(amplitudes.values()))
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
            "torsion or bending here; the amplitudes go in a column headed 'stress'. To leave "
            f"the column out, add {table.vocabulary.options.to_ignore([table.headings['load']])}."
        )
    return found[0]


def _lives(table: Table) -> Array:
    if "test_life" not in table.columns:
        raise table.lacks("column of lives")
    life = table.columns["test_life"]
    for row in np.flatnonzero(~((life >= 0.25) & (life <= 1e15))).tolist():
        raise InputError(
            f"{table.cell(row, 'test_life')}: give the cycles that this test ran, such as 46254, "
            "or >1e7 for a run-out."
        )
    return life


def _specimens(table: Table, described: list[str]) -> list[str]:
    """Name each row's specimen by the columns that vary, unless one numbers the single tests."""
    parts: list[list[str]] = []
    for name in described:
        cells = [_cell(name, cell) for cell in table.columns[name]]
        first: dict[str, str] = {}  # "plain" and "Plain." belong to the series "Plain"
        cells = [first.setdefault(normalize("NFKC", c).casefold().rstrip("."), c) for c in cells]
        distinct = len(set(cells))
        numbering = name in ("specimen", "diameter") and distinct > 0.7 * len(table)
        if distinct > 1 and not numbering:
            parts.append(cells)
    return [", ".join(filter(None, (part[row] for part in parts))) for row in range(len(table))]


def _cell(name: str, cell: Any) -> str:
    if name in _NAMES or cell is None:
        return cell or ""
    return "" if np.isnan(cell) else f"{name} {cell:g}"
