"""Which tests of an S-N table are run-outs. A table that leaves it in doubt is refused."""

import re

import numpy as np

from notchfe._errors import InputError
from notchfe._io.cells import loose_number, read_flag
from notchfe._io.meanings import plain_words
from notchfe._io.tables import Table, Unread
from notchfe._io.units import convert
from notchfe.fields._tensors import Array

# In lower case and without accents. A word of failure with a negation is one of survival.
_BROKE = (
    r"fail(?:ed|ures?)?|fractur\w*|broken?|break|ruptur\w*|crack(?:ed)?|(?:dauer|an)?bruch|gebrochen"
    r"|ausfall|ausgefallen|versagt|riss|rompue?s?|casse?e?|rot[ao]|rott[ao]|rott?ura|fall[ao]|falha"
    r"|breuk|brott|pekni\w+|zlom\w*|разруш\w*|излом|破断|破壊|断裂|失效|破坏"
)
_LASTED = (
    r"run(?:ned)? ?outs?|ran out|r ?o|durchl(?:a|ae)ufer\w*|durchgelaufen|dl|surviv\w+|suspen\w+"
    r"|(?:right )?censor\w*|censur\w+|zensiert|intact[eoa]?|stopped|infinite|doorloper|越出|溢出"
    rf"|(?:no|not|non|did not|un|kein|nicht|ohne|sans|pas de|sin|nao|senza|nie|не|без|未|非)"
    rf" ?(?:{_BROKE})"
)
_STATUS = re.compile(
    r"status|state|result|outcome|flag|event|ergebnis|befund|zustand|etat|estado|esito|stato|wynik"
    rf"|результат|状态|结果|結果|cens|{_BROKE}|\b(?:{_LASTED})\b"
)
_ASIDE = (
    r"(?:is|was|has|did|specimen|sample|test|probe|flag|indicator|fatigue|y n|yes no|j n|ja nein)"
)
_MORE_FLAGS = {"j": True, "t": True, "f": False, "si": True, "sim": True, "tak": True, "nie": False}
_MORE_FLAGS |= {"да": True, "нет": False, "是": True, "否": False, "nao": False}
_NOTHING = ("", "none", "no", "n/a", "–", "—", "kein", "keiner", "aucun")
_REMARKED = r"run ?out|durchl(?:a|ae)ufer|unbroken|not (?:fail|br)|non romp|censor"
_DENIED = r"\b(?:no|without|keine?|ohne|sans|exclud\w+|omitted|removed)\b"
_STOPS = np.array([1e6, 2e6, 3e6, 5e6, 1e7, 2e7, 3e7, 5e7, 1e8, 2e8, 5e8, 1e9, 1e10])


def read_runouts(table: Table, stated: str | float | None) -> tuple[Array, list[Unread], list[str]]:
    """Return the run-outs, the unread columns that told them, and a note if they were inferred.

    `stated` is the user's word: the cell that marks a run-out, ">=LIFE" or "none".
    """
    life, marked = table.columns["test_life"], table.exceeded["test_life"]
    mark = None if stated is None else _text(stated)
    own = None
    if "runout" in table.columns:
        heading = next(h for h in table.header if h.column and h.column.name == "runout")
        own = Unread(heading, table.vocabulary.choice(heading, table.header), [])
        own.cells = [cell or "" for cell in table.columns["runout"]]
    if mark and mark.startswith((">", "≥")) and any(map(str.isdigit, mark)):
        try:
            marked = marked | (life >= convert(mark.lstrip(">≥= "), ""))
        except ValueError as error:
            raise InputError(f"fit runouts: {error}") from None
    elif mark and (mark != "none" or (own and mark in map(_text, own.cells))):
        holders = [c for c in ([own] if own else table.unread) if mark in map(_text, c.cells)]
        if len(holders) != 1:
            raise InputError(
                f"{table.name}: {len(holders)} columns hold the run-out mark {stated!r}. Check it, "
                f"and name its column, as in {table.vocabulary.options.to_read({'runout': 3})}."
            )
        return marked | np.array([_text(c) == mark for c in holders[0].cells]), holders, []
    if own:
        flags = _flags(own, True)
        if flags is None or (_says(own.heading.text) is not True and _backwards(flags, life)):
            raise _unsure(table, own)
        return marked | flags, [], []
    if mark:
        return marked, [], []
    used: list[Unread] = []
    for column in table.unread:
        flags = _flags(column)
        if flags is not None and _backwards(flags, life):
            raise _unsure(table, column)
        if flags is not None:
            if (
                used
                and flags.any()
                and ((flags | table.exceeded["test_life"]) != marked).any()
                and marked.any()
            ):
                raise _unsure(table, column)
            marked, used = marked | flags, [*used, column]
    for column in table.unread:
        if column not in used and _may_flag(column, life, marked):
            raise _unsure(table, column)
    if not (used or marked.any()):
        _refuse_remarked(table, life)
    notes = [f"{table.name}: {marked.sum()} run-outs, as told by {c}." for c in used[:1]]
    return marked, used, notes


def refuse_unmarked(name: str, life: Array) -> None:
    """Stop at a series without run-outs whose longest tests end together, at a round life."""
    stop = float(f"{life.max():.1e}")
    ended = (np.abs(life / stop - 1) < 5e-4) & (stop >= _STOPS[0])
    others = life[~ended]
    measured = np.mean([float(f"{n:.1e}") != n for n in others] or [0]) > 0.5
    coarse = np.mean([float(f"{n:.0e}") == n for n in others] or [1]) > 0.5  # read off a curve
    if (ended.sum() > 1 and not coarse) or (measured and ended.any() and stop in _STOPS):
        raise InputError(
            f"{name}: {ended.sum()} of the tests end at {stop:,.0f} cycles, and none is marked as "
            f'a run-out. If they did not fail, add --runouts ">={stop:.0f}"; if they did, add '
            "--runouts none (in Python, runouts=)."
        )


def _refuse_remarked(table: Table, life: Array) -> None:
    """Stop where a title, a footnote or a specimen's name tells of run-outs, and no column does."""
    for remark in (*table.remarks, *filter(None, table.columns.get("specimen", ()))):
        words = plain_words(remark)
        if not re.search(_REMARKED, words) or re.search(_DENIED, words):
            continue
        numbers = re.findall(r"\d[\d,.]*(?:e\+?\d+| ?[x×] ?10\^\d+)?|10\^\d+", remark[:200])
        stops = [n for n in map(loose_number, numbers) if n >= 1e5] or [_STOPS[0]]
        if life.max() >= min(stops):
            raise InputError(
                f"{table.name}: {remark.strip()[:60]!r} tells of run-outs, and no test is marked "
                f'as one. Write their lives as in >{life.max():.0f}, or add --runouts ">=LIFE"; '
                "if all failed, add --runouts none (in Python, runouts=)."
            )


def _text(cell: object) -> str:
    text = f"{cell:g}" if isinstance(cell, float) else str(cell)
    return re.sub(r"^nan$|^-$|(?<=\d)[.,]0+$", "", " ".join(text.casefold().split()))


def _says(text: str) -> bool | None:
    """Return True if a text says run-out and nothing else, and False if it says failure."""
    words = re.sub(rf"\b{_ASIDE}\b", "", plain_words(text.lower())).strip()
    if re.fullmatch(_LASTED, words):
        return True
    return False if re.fullmatch(_BROKE, words) else None


def _sense(column: Unread) -> bool | None:
    """Return what a yes in the column means: True for a run-out."""
    heading = column.heading.text
    if legend := re.search(r"\b([01]) ?[=:] ?([^\d,;)\]]+)", heading):
        meaning = _says(legend[2])
        return None if meaning is None else meaning == (legend[1] == "1")
    return _says(heading)


def _flags(column: Unread, default: bool | None = None) -> Array | None:
    """Read a column of words, or of yes and no under a heading that gives their sense."""
    texts, sense = [_text(cell) for cell in column.cells], _sense(column)
    sense = default if sense is None else sense
    meant: dict[str, bool | None] = {text: _says(text) for text in set(texts) - {""}}
    worded = any(meant.values())
    for text in (text for text, meaning in meant.items() if meaning is None):
        try:
            yes = (
                _MORE_FLAGS[plain_words(text)]
                if plain_words(text) in _MORE_FLAGS
                else read_flag(text)
            )
        except ValueError:
            yes = True if default and text in ("*", "→", "->", ">", "✓") else None
        if text == "f" and "t" not in meant and (worded or sense is False):
            meant[text] = False  # for failure
        elif yes is None or sense is None:
            return None
        else:
            meant[text] = yes == sense
    if "" in texts and not any(meant.values()):  # only failures are named
        return np.zeros(len(texts), bool) if sense else None
    if "" in texts and sense is False and not worded:
        return None
    return np.array([bool(meant.get(text)) for text in texts]) if meant or sense else None


def _backwards(flags: Array, life: Array) -> bool:
    """Tell whether the supposed run-outs are the short tests, so that the sense is in doubt."""
    return bool(flags.all() or (flags.any() and np.median(life[flags]) < np.median(life[~flags])))


def _may_flag(column: Unread, life: Array, marked: Array) -> bool:
    """Tell whether a column could set apart run-outs that are not `marked` already."""
    texts = np.array([_text(cell) for cell in column.cells])
    values = set(texts.tolist())
    for text in values:
        if re.search(rf"\b(?:{_LASTED})\b", plain_words(text)) and not marked[texts == text].all():
            return True
    if marked.any() or not 1 < len(values) <= 6:
        return False
    if len(column.numbers) and not values <= {"", "0", "1", "2"}:
        return False
    mark, heading = texts[life.argmax()], plain_words(column.heading.text)
    site = re.search(r"origin|initiat|site|locat|mode|type|ort\b", heading)
    if _STATUS.search(heading) and ((len(values) == 2 and not site) or mark in _NOTHING):
        return True
    # Under any heading: a value that only the longest tests have.
    shortest, others = life[texts == mark].min(), life[texts != mark]
    if len(values) == 2 and max(map(len, values)) <= 2 and shortest >= others.max():
        return len(texts) > 2
    several = len(values) < len(texts) - 1 and not (site and len(mark) > 2)
    return bool(several and shortest >= max(1e6, np.median(others)))


def _unsure(table: Table, column: Unread) -> InputError:
    texts = [_text(cell) for cell in column.cells]
    values = list(dict.fromkeys(texts))
    mark = texts[int(table.columns["test_life"].argmax())]
    limit = min(
        life for life, text in zip(table.columns["test_life"], texts, strict=True) if text == mark
    )
    options = table.vocabulary.options
    mend = f'--runouts "{mark}" {options.to_read({"runout": column.choice})}'
    if not mark:
        mark, mend = "a blank", f'--runouts ">={limit:.0f}" {options.to_ignore([column.choice])}'
    return InputError(
        f"{table.name}: cannot tell whether {column} marks run-outs, or by which of "
        f"{', '.join(repr(value[:30]) for value in values[:6])}. If {mark[:30]} means a run-out, "
        f"add {mend}. If the column does not tell, add {options.to_ignore([column.choice])}."
    )
