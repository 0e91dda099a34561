"""The columns of a load table that are not read: refused if they could change the answer."""

import re
from collections.abc import Sequence

import numpy as np

from notchfe._errors import InputError
from notchfe._io.layout import is_number
from notchfe._io.meanings import likely_key, load_keys, plain_words, quantity
from notchfe._io.tables import CAUTION, Table, Unread
from notchfe._io.units import factor, fits
from notchfe._io.unnamed import matrix_refusal
from notchfe.fields._plastic import GAUGED
from notchfe.shapes._section import RESULTANTS

_CHANNEL_OF = {key: c for c, resultant in RESULTANTS.items() for key in (f"{c}_stress", resultant)}
_CHANNEL_OF |= {strain: channel for channel, strain in GAUGED.items()}
_OF_A_LOAD = ("load", "mean", "max", "min", "range")
_FORM = re.compile("_(mean|range|max|min)$")
_MULTIPLIER = re.compile(
    r"(load |last|scale |scaling )?(fa[ck]tor|scale|multiplier)"
    r"|(\w+ ){0,2}(repe[at]|\w*wiederhol)\w*"
)
_ECHO = re.compile(r"command|cmd|soll|set ?point|demand|target|drive|filter|raw|consigne")
_DIMENSION = re.compile(r"radius|rayon|raggio|diam|durchmesser|depth|tiefe|^(r|ρ|rho|d)$")


def judge_unread(table: Table, counted: bool = False) -> list[str]:
    """Refuse a table over its unread columns, or return notes on them: two at most.

    `counted` says that the table is a spectrum, whose cycles have been read.
    """
    options, suspects, doubtful, others = table.vocabulary.options, [], [], []
    refuse_unit_column(table)
    binned = [c.numbers for c in table.unread if c.heading.text and is_number(c.heading.text)]
    if len(binned) > 2 and all(((n >= 0) & (n % 0.5 == 0)).all() for n in binned):
        raise matrix_refusal(table.name)
    for column in table.unread:
        text, unit = column.heading.text, column.heading.unit
        if not len(column.numbers) or (column.empty and quantity(text, unit) != "ratio"):
            others += [column] * bool(text)
        elif not counted and _counts_blocks(column, table):
            own = "history" if table.vocabulary.samples else "loads"
            lives = (
                f" If they are tested lives, add {options.to_read({'test_life': column.choice})}."
            )
            raise InputError(
                f"{table.name}: {column} looks like the cycles of load blocks, which `{own}` does "
                "not count. To sum their damage, give the file as "
                f'`spectrum = "{_file(table)}"` in place of `{own}`.{lives * (own == "loads")} '
                f"If they do not matter, add {options.to_ignore([column.choice])}."
            )
        elif (key := _lost_key(column, table)) is not None:
            suspects.append((column, key))
        elif load_keys(text, unit) and quantity(text, unit) in _OF_A_LOAD:
            if _independent(column, table):
                suspects.append((column, ""))
            else:
                doubtful.append(column)
        elif text or column.choice != 1:  # pandas and R write their row index without a heading
            (others if text else doubtful).append(column)
    refuse_unread(table, suspects)
    caution = (
        f"{CAUTION}{table.name}: NOT applied: {listed(doubtful)}. If a load acts there, name it in "
        "`columns` under [table]; if not, list it in `ignore`."
    )
    return [caution] * bool(doubtful) + ignored_note(table, others)


def refuse_unread(table: Table, suspects: Sequence[tuple[Unread, str]]) -> None:
    """Stop at columns that could change the answer, each with the key that it may deserve."""
    if not suspects:
        return
    options, columns = table.vocabulary.options, [column for column, _ in suspects]
    keys = {key: column.choice for column, key in suspects[::-1] if key}
    near = table.vocabulary.nearest(columns[0].heading.text)
    hint = f" Did you mean '{near.name}'?" if near and near.name in keys else ""
    read = (
        f"add {options.to_read(keys)}, if that is what it holds"
        if keys
        else "give it a known name, or apply it to the rows yourself"
    )
    raise InputError(
        f"{table.name}: {listed(columns)} could change the result, and would not be read.{hint} "
        f"To read it, {read}. To leave it out, add "
        f"{options.to_ignore([column.choice for column in columns])}."
    )


def refuse_unit_column(table: Table) -> None:
    """Stop at a column of units that would change a load which has none of its own."""
    bare = [(h, h.column) for h in table.header if h.column and h.column.unit and not h.unit]
    for column in table.unread:
        units = {str(cell).strip() for cell in column.cells} - {""}
        for heading, known in bare:
            if all(fits(u, known.unit) for u in units) and any(
                factor(u, known.unit) != 1 for u in units
            ):
                choice = table.vocabulary.choice(heading, table.header)
                raise InputError(
                    f"{table.name}: {column} holds units, which are not read from a column. If "
                    f"{min(units)} holds for every row, add "
                    f"{table.vocabulary.to_state(known, min(units), choice)}; if not, write each "
                    "unit in its number's cell, and remove the column."
                )


def ignored_note(table: Table, columns: Sequence[Unread]) -> list[str]:
    taken = [heading.column for heading in table.header if heading.column]
    near = [table.vocabulary.nearest(column.heading.text, taken) for column in columns[:8]]
    hints = "".join(f" Did you mean '{column.name}'?" for column in near if column)
    return [f"{table.name}: ignored columns: {listed(columns)}.{hints}"] if columns else []


def listed(columns: Sequence[Unread]) -> str:
    more = f" and {len(columns) - 8} more" if len(columns) > 8 else ""
    return ", ".join(map(str, columns[:8])) + more


def _file(table: Table) -> str:
    return re.split(r"[/\\]", table.name.partition(", sheet '")[0])[-1]


def _loads(table: Table) -> dict[str, str]:
    """Return the channel of each load column that is read."""
    stems = {key: _FORM.sub("", key) for key in table.columns}
    return {key: _CHANNEL_OF[stem] for key, stem in stems.items() if stem in _CHANNEL_OF}


def _timed(table: Table, besides: Unread | None = None) -> bool:
    others = (h for h in table.header if not besides or h is not besides.heading)
    return any(quantity(heading.text, heading.unit) == "time" for heading in others)


def _independent(column: Unread, table: Table) -> bool:
    """Tell a further load from a command or a local stress, which rise with the load."""
    given = [key for key in table.columns if not re.search("case|life|runout|cycles", key)]
    if table.vocabulary.samples or len(given) != 1 or len(column.numbers) != len(table):
        return False
    load, other = table.columns[given[0]], abs(column.numbers)
    if _ECHO.search(plain_words(column.heading.text)) or np.ptp(other) <= 0.05 * other.max():
        return False  # a steady one may be a strength or a rating
    in_order = other[np.argsort(abs(load), kind="stable")]
    return bool((np.diff(in_order) < -0.1 * other.max()).any())


def _counts_blocks(column: Unread, table: Table) -> bool:
    """Tell the cycles of blocks from a rig's running counter, and from the lives of tests."""
    counts, found = column.numbers, quantity(column.heading.text, column.heading.unit)
    tests = any(key not in (*_loads(table), "case", "ratio", "phase") for key in table.columns)
    if found != "cycles":
        # Under any heading: levels in order, as no history has them, each with a whole count.
        levels = table.columns[next(iter(_loads(table)))]
        if not 2 < len(levels) == len(counts) or _timed(table, column):
            return False
        if found == "time" or not table.vocabulary.samples:  # counts are round, and start low
            rounded = all(float(f"{count:.1e}") == count for count in counts)
            spread = 0 < counts.min() < 1000 and 100 * counts.min() <= counts.max()
            named = found == "life" or load_keys(column.heading.text, column.heading.unit)
            if tests or named or not (rounded and spread):
                return False
        ordered = levels.min() > 0 and abs(np.sign(np.diff(levels)).sum()) == len(levels) - 1
        return bool(ordered and (counts % 1 == 0).all() and np.ptp(np.diff(counts)))
    if not table.vocabulary.samples:
        return len(table) > 1 and not tests
    steps = np.diff(counts) if len(counts) > 1 else np.zeros(1)
    if _timed(table) and len(table) > 100:
        return False
    if np.mean(steps >= 0) < 0.8:
        return True
    signed = any((table.columns[key] < 0).any() for key in _loads(table))  # so no amplitudes
    slow = np.median(steps) <= 1 and (_timed(table) or (len(table) > 20 and steps.any()))
    return not (signed or slow or (steps.max() <= 1 and (steps.any() or counts.max() <= 1)))


def _lost_key(column: Unread, table: Table) -> str | None:
    """Return the key that a column may deserve, "" if none fits, or None if it is harmless."""
    text, unit, vocabulary = column.heading.text, column.heading.unit, table.vocabulary
    taken = [heading.column for heading in table.header if heading.column]
    near, found, loads = vocabulary.nearest(text, taken), quantity(text, unit), _loads(table)
    if near and near.kind == "number":
        return near.name
    if not text:  # without any header, the user has chosen among the columns
        headed = any(heading.text for heading in table.header)
        return "" if headed and column.choice != 1 and not vocabulary.samples else None
    if vocabulary.samples and len(text) == 1 and (np.diff(column.numbers) > 0).all():
        return None  # a clock, whatever its letter
    keys, words = load_keys(text, unit), plain_words(text)
    if _MULTIPLIER.fullmatch(words) and not vocabulary.samples and (column.numbers != 1).any():
        return ""
    if keys and found in _OF_A_LOAD and not _ECHO.search(words):
        free = [key for key in keys if _CHANNEL_OF[key] not in loads.values()]
        if keys[0].startswith("bending") and not free and found == "load":
            free = [f"cross_{keys[0]}"] * ("cross_bending" not in loads.values())
        # A stress that names no direction is most likely worked out from a load that is read.
        derived = keys == ("axial_stress", "bending_stress") and (
            len(free) < 2 or (found != "load" and "stress" not in words)
        )
        if free and not derived:
            return free[0] + ("" if found == "load" or vocabulary.samples else f"_{found}")
    if vocabulary.samples:
        return "" if found in ("mean", "ratio") and not _timed(table) else None
    if _DIMENSION.search(words.removesuffix(" mm")) and found != "ratio":
        stated = any(
            key in table.columns for key in ("radius", "diameter", "net_diameter", "depth")
        )
        return "" if np.ptp(column.numbers) and not stated else None
    if found == "phase":
        return "phase" if "phase" not in table.columns and len(set(loads.values())) > 1 else None
    return lost_mean(column, table, list(loads))


def lost_mean(column: Unread, table: Table, loads: Sequence[str]) -> str | None:
    """Return the key for a column that may shift the mean of one of `loads`, if it is not known."""
    text, unit, values = column.heading.text, column.heading.unit, column.numbers
    found, likely = quantity(text, unit), likely_key(text, unit) or ""
    if found not in ("ratio", "mean", "max", "min") or "ratio" in table.columns:
        return None
    stems = [_FORM.sub("", key) for key in loads]
    kin = [stem for stem in stems if stem[:4] == likely[:4] and load_keys(text, unit)] or stems
    unknown = [s for s in kin if not any(f"{s}_{end}" in table.columns for end in ("mean", "min"))]
    if not unknown:
        return None
    if found == "ratio":
        return None if (values == -1).all() else "ratio"
    mirrored = any(np.array_equal(other.numbers, -values) for other in table.unread)
    unlike = ("stress" in likely) != ("stress" in unknown[0]) and load_keys(text, unit)
    if found != "mean" and (mirrored or (found == "max" and unlike)):
        return None  # a peak force beside a stress tells nothing of the mean
    amplitudes = table.columns.get(unknown[0], ())
    reversed_ = len(amplitudes) == len(values) and np.allclose(amplitudes, abs(values), rtol=0.01)
    return None if reversed_ and found != "mean" else f"{unknown[0]}_{found}"
