"""One number as any locale writes it: 1250.5, 1250,5, 1,250.5, 1.250,5, 1 250,5 or 1.2505e3."""

import re

_SIGNS = str.maketrans(
    {chr(0xFF01 + n): chr(0x21 + n) for n in range(94)}  # full-width forms
    | dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | {"\u2019": "'"}
)
# The stretch of text that a number could occupy; `reading` decides whether it is one.
UNSIGNED = r"(?:[0-9]|[.,][0-9])(?:[0-9.,]|[ '_][0-9]{3}(?![0-9]))*(?:[eE][+-]?[0-9]+)?"


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{group} '_])\d{{3}}(?:(?P=group)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if group == "," else ""
    plain = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{plain}|(?:{grouped}{lakhs})(?:[{decimal}]\d*)?)", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '_"), ",": str.maketrans(",", ".", ". '_")}


def plain_signs(text: str) -> str:
    """Replace typographic minus signs, spaces and digits by those of the keyboard."""
    return text if text.isascii() else text.translate(_SIGNS)


def reading(text: str, decimal: str) -> float | None:
    """Return the value of `text` if `decimal` is the decimal mark, or None if it cannot be."""
    if _PATTERNS[decimal].fullmatch(text) is None:
        return None
    return float(text.translate(_TO_PYTHON[decimal]))


def either_mark(text: str) -> bool:
    """Tell whether `text` is a number under one decimal mark or the other."""
    return any(pattern.fullmatch(text) for pattern in _PATTERNS.values())


def either_reading(text: str) -> float:
    """Read a number typed in a case file or on the command line, where a point is decimal."""
    point, comma = reading(text, "."), reading(text, ",")
    if point is not None and comma is not None and "," in text:
        raise ValueError(f"'{text}' could be {comma:g} or {point:g}. Write the one that you mean.")
    value = comma if point is None else point
    if value is None:
        raise ValueError(f"'{text}' is not a number. Write it like 1250.5 or 1.2505e3.")
    return value
