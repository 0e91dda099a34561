"""Quantities as people type them: "210 GPa", "0.5 in", "1.2 kN*m".

Spellings are matched here, in any letter case, and pint supplies the factors. Left to itself pint
reads "Nm" as a yarn count, "mil" as an angle, "lb" as a mass and "mPa" as a millipascal.
"""

import math
import re
from functools import cache, lru_cache
from numbers import Real
from typing import Any

from notchfe._io.numbers import UNSIGNED, either_reading, plain_signs

_LENGTHS = {
    "mm": "mm|millimet(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "m": "m|met(?:er|re)s?",
    "um": "[uμ]m|microns?|micromet(?:er|re)s?",
    "inch": 'in|inch|inches|"|″',
    "foot": "ft|foot|feet",
    "thou": "thou|mils?",
}
_FORCES = {
    "N": "n|newtons?",
    "daN": "dan",
    "kN": "kn|kilonewtons?",
    "MN": "meganewtons?",
    "lbf": "lbf|lbs?|pounds?",
    "kip": "kips?|klbf",
    "kgf": "kgf|kp",
}
_STRESSES = {
    "Pa": "pa|pascals?",
    "kPa": "kpa|kilopascals?",
    "MPa": "mpa|megapascals?",
    "GPa": "gpa|gigapascals?",
    "bar": "bar",
    "psi": "psi",
    "ksi": "ksi|kpsi",
    "Mpsi": "msi|mpsi",
}
_ANGLES = {"degree": "°|º|deg|degrees?", "radian": "rad|radians?"}
_PURE = {
    "": "-|1|cycles?|cyc|zyklen|lastspiele|lw|ciclos|cicli|cykli|цикл(?:ы|ов)?|mm/mm|m/m|in/in",
    "percent": "%|percent",
    "ppm": "[uμ]m/m|με|microstrain",
}
_CYRILLIC = str.maketrans("кМНмПаГгс", "kMNmPaGgf")

_WANTED = {
    "mm": "a length, such as mm, m or in",
    "MPa": "a stress, such as MPa, GPa, N/mm² or ksi",
    "N": "a force, such as N, kN, lbf or kgf",
    "N*m": "a moment, such as N*m, kN*m, N*mm or lbf*ft",
    "degree": "an angle: degree or rad",
    "": "a pure number",
}
_QUANTITY = re.compile(rf"([+-]?) ?({UNSIGNED})\s*(.*)", re.DOTALL)
_LONGEST = 80


def convert(value: object, unit: str) -> float:
    """Return `value` in `unit`. A bare number is taken to be in `unit` already."""
    if isinstance(value, str):
        number = _quantity(value, unit)
    elif isinstance(value, Real) and not isinstance(value, bool):
        number = math.inf if _huge(value) else float(value)
    else:
        raise ValueError(f"must be a number, not {_shown(value)}. {_example(unit)}")
    if not math.isfinite(number):
        raise ValueError(f"must be a finite number, not {_shown(value)}. {_example(unit)}")
    return number


@lru_cache(maxsize=256)
def factor(written: str, unit: str) -> float:
    """Return what a number in the unit `written` is multiplied by to be in `unit`."""
    if not written.strip() or written == unit:
        return 1.0
    name = _name(written, unit)
    if name is None:
        raise ValueError(f"the unit {_shown(written)} does not fit. Give {_WANTED[unit]}.")
    return 1.0 if name == unit else float(f"{_registry().Quantity(1.0, name).m_as(unit):.15g}")


def fits(written: str, unit: str) -> bool:
    """Tell whether `written` spells a unit of the same kind as `unit`."""
    return _name(written, unit) is not None


def is_unit(written: str) -> bool:
    """Tell whether `written` spells a unit of any kind that notchfe uses."""
    return any(fits(written, unit) for unit in _WANTED)


_MULTIPLES = {
    r"k|kc|kilo|thousands?|tsd\.?|'?000s": 1e3,
    r"millions?|millionen|mio\.?": 1e6,
    r"reversals?|2nf?|half-?": 0.5,
}


def multiple(written: str) -> float | None:
    """Return the number that cycles are counted in, if a heading says "x1000" or "reversals"."""
    text = (
        re.sub(r"[\s,]|cycles", "", written.casefold())
        .replace("10³", "10^3")
        .replace("10⁶", "10^6")
    )
    if match := re.fullmatch(r"[x×*]?(?:(10{3,6})|(?:10\^|1e)([3-6]))", text):
        return float(match[1] or f"1e{match[2]}")
    return next((n for words, n in _MULTIPLES.items() if re.fullmatch(words, text)), None)


def multiple_in(heading: str) -> str:
    """Return the one multiple that a heading names anywhere, as in "kcycles" or "Life 2Nf"."""
    words = re.split(r"(?i)[\s_,/()\[\]]+|(?=×)", heading[:_LONGEST])
    found = {multiple(word): word for word in words if multiple(word)}
    return found.popitem()[1] if len(found) == 1 else ""


def split_unit(heading: str) -> tuple[str, str]:
    """Part a heading into its name and a last bracket, or a unit of load that ends it."""
    heading = plain_signs(heading).strip()
    if match := re.fullmatch(r"(.*\S)\s*[\[({]([^\[({]*)[\])}]", heading):
        return match[1], match[2].strip()
    for gap in re.finditer(r"(?<=\S)(?: in |[ _/,]+)", heading[:_LONGEST]):
        unit = heading[gap.end() :].replace("_", " ")
        if any(fits(unit, load) for load in ("MPa", "N", "N*m")):
            return heading[: gap.start()], unit
    return heading, ""


def _quantity(text: str, unit: str) -> float:
    match = _QUANTITY.fullmatch(plain_signs(text).strip()) if len(text) <= _LONGEST else None
    if match is None or re.match(r"[\d.,+*/^]|-.|[x×·] ?\d", match[3]):
        raise ValueError(f"{_shown(text)} is not a number. {_example(unit)}")
    number, scale = either_reading(match[1] + match[2]), factor(match[3], unit)
    return number if scale == 1 else float(f"{number * scale:.15g}")  # 0.3 in is 7.62 mm exactly


def _name(written: str, unit: str) -> str | None:
    """Return pint's name for `written`, provided that it is of the same kind as `unit`."""
    if len(written) > _LONGEST:
        return None
    # Only the letter case tells a meganewton from a millinewton.
    text = plain_signs(written).strip()
    text = (text.translate(_CYRILLIC) if unit else text).replace("MN", "meganewton").casefold()
    if unit == "N*m":
        return _moment(re.sub(r"[\s*·⋅∙•×.\-]", "", text))
    text = re.sub(r"\s", "", text).removesuffix(".")
    if unit == "MPa" and (match := re.fullmatch(r"(.+)/(.+?)(?:²|\^2|\*\*2|2)", text)):
        force, length = _look_up(match[1], _FORCES), _look_up(match[2], _LENGTHS)
        return f"{force}/{length}**2".replace("N/mm**2", "MPa") if force and length else None
    kinds = {"mm": _LENGTHS, "MPa": _STRESSES, "N": _FORCES, "degree": _ANGLES, "": _PURE}
    return _look_up(text, kinds[unit])


def _moment(text: str) -> str | None:
    for cut in range(1, len(text)):
        left, right = text[:cut], text[cut:]
        if (force := _look_up(left, _FORCES)) and (length := _look_up(right, _LENGTHS)):
            return f"{force}*{length}"
        length = _look_up(left, _LENGTHS)  # "ft·lb", but not "mN", which is no moment
        if length in ("inch", "foot") and (force := _look_up(right, _FORCES)):
            return f"{force}*{length}"
    return None


def _look_up(text: str, spellings: dict[str, str]) -> str | None:
    return next((name for name, pattern in spellings.items() if re.fullmatch(pattern, text)), None)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _example(unit: str) -> str:
    if not unit:
        return "Write it like 0.3 or 1e6."
    return f'Write it like 12.5 (in {unit}) or "12.5 {unit}".'


def _huge(value: object) -> bool:
    return isinstance(value, int) and abs(value) > 1e308


def _shown(value: object) -> str:
    text = "so large a number" if _huge(value) else repr(value)
    return text if len(text) <= 40 else text[:37] + "..."
