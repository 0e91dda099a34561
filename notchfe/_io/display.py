"""The units in which people are shown results. Inputs, JSON and CSV are always in mm and MPa."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from notchfe._errors import InputError

_INCH, _POUND = 25.4, 4.4482216152605  # mm and N, by definition
_US = {  # the shown unit, and its size in ours
    "mm³": ("in³", _INCH**3),
    "1/mm": ("1/in", 1 / _INCH),
    "mm": ("in", _INCH),
    "µm": ("µin", _INCH / 1000),
    "MPa·√m": ("ksi·√in", 1000 * _POUND / _INCH**2 * (_INCH / 1000) ** 0.5),
    "MPa": ("ksi", 1000 * _POUND / _INCH**2),
    "MJ/m³": ("kip·in/in³", 1000 * _POUND / _INCH**2),
    "N·m": ("lbf·in", _POUND * _INCH / 1000),
    "N": ("lbf", _POUND),
}
_SYSTEMS: dict[str, dict[str, tuple[str, float]]] = {"si": {}, "us": _US}
_shown: ContextVar[str] = ContextVar("units", default="si")

_NUMBER = r"[-−]?(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?(?:e[-+]?\d+)?"
_LIST = rf"{_NUMBER}(?:(?:, | to | and | or ){_NUMBER})*"
_QUANTITIES = re.compile(
    rf"""(?P<quoted>"[^"]*"|(?<!\w)'[^']*'(?!\w))|(?P<place>\({_LIST}\))(?= in the file)"""
    rf"|(?<![\w.])(?P<numbers>{_LIST}) (?P<unit>{'|'.join(_US)})(?![\w·/³²])"
)


@contextmanager
def showing(units: str) -> Iterator[None]:
    token = _shown.set(checked(units))
    try:
        yield
    finally:
        _shown.reset(token)


def checked(units: str) -> str:
    if (name := str(units).lower()) not in _SYSTEMS:
        raise InputError(f"units: {units!r} is unknown. Choose si (mm, MPa) or us (in, ksi).")
    return name


def is_metric() -> bool:
    return _shown.get() == "si"


def shown_unit(unit: str) -> tuple[str, float]:
    """Return the unit that stands for one of ours, and its size in ours."""
    return _SYSTEMS[_shown.get()].get(unit, (unit, 1.0))


def with_numbers_in(unit: str, text: str) -> str:
    """Convert every number of a text, but for angles."""
    size = shown_unit(unit)[1]

    def converted(match: re.Match[str]) -> str:
        value = float(match[0].replace(",", "").replace("−", "-")) / size
        return f"{value:,.0f}" if abs(value) >= 999.5 else f"{value:.{3 + (unit == 'mm')}g}"

    return text if size == 1 else re.sub(rf"(?<![\w.]){_NUMBER}(?![\d.]*°)", converted, text)


def in_words(text: str) -> str:
    """Convert the quantities of a sentence, such as "8 to 40 mm". What is quoted stays."""

    def converted(match: re.Match[str]) -> str:
        if match["place"]:
            return f"{with_numbers_in('mm', match[0])} inches"
        if not (unit := match["unit"]):
            return match[0]
        return f"{with_numbers_in(unit, match['numbers'])} {shown_unit(unit)[0]}"

    return text if is_metric() else _QUANTITIES.sub(converted, text)


def two_digits(life: float | None) -> float | None:
    """Round a life to the digits that its scatter leaves."""
    return life and float(f"{life:.2g}")
