"""The values that a sweep takes: lists and ranges, and the grid of designs that they span."""

import math
import re
import tomllib
from collections.abc import Iterable, Mapping
from itertools import islice, product
from typing import Any

import numpy as np

from notchfe._errors import ComputationError, InputError
from notchfe._io.plain import plain
from notchfe._limits import SWEEP_DESIGNS

_FORMS = "a list, as 0.2,0.5,1, or a range FIRST:LAST:COUNT, as 0.2:2:10 or 0.2:2:10:log"


def parse_variations(assignments: Iterable[str]) -> dict[str, str]:
    """Split KEY=VALUES texts."""
    vary = {}
    for assignment in assignments:
        key, _, text = (part.strip() for part in assignment.partition("="))
        if not (key and text):
            raise InputError(f"--vary {assignment}: write KEY=VALUES, with {_FORMS}.")
        if key in vary:
            raise InputError(f"--vary {key} is given twice. Put all its values in one list.")
        vary[key] = text
    return vary


def designs(vary: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return every combination of the values, with the last key changing fastest."""
    if not isinstance(vary, Mapping) or not vary or not all(isinstance(k, str) for k in vary):
        raise InputError("Name a key to vary and its values, such as geometry.radius=0.2,0.5,1.")
    axes = [_values(key, stated) for key, stated in vary.items()]
    _require_affordable(math.prod(map(len, axes)))
    return [dict(zip(vary, values, strict=True)) for values in product(*axes)]


def _require_affordable(count: int) -> None:
    if count > SWEEP_DESIGNS:
        raise InputError(
            f"The sweep has {count:,} designs or more, over the limit of {SWEEP_DESIGNS:,}. "
            "Take fewer values, or split it."
        )


def _values(key: str, stated: Any) -> list[Any]:
    if isinstance(stated, str):
        stated = _range(key, stated) if re.match(r"[\s\d.eE+-]+:", stated) else _list(stated)
    if not isinstance(stated, Iterable) or isinstance(stated, Mapping):
        stated = [stated]
    try:
        values = plain(list(islice(stated, SWEEP_DESIGNS + 1)))
    except ComputationError:
        raise InputError(f"{key}: NaN and infinity cannot be swept. Give finite values.") from None
    if not values or not all(isinstance(v, int | float | str | list | dict) for v in values):
        raise InputError(f"{key}: give numbers or text, in {_FORMS}.")
    if "" in values:
        raise InputError(f"{key}: a value is missing between two commas. Remove one of them.")
    return values


def _list(text: str) -> list[Any]:
    """Read values as TOML where they are that, as numbers such as .5, and else as text."""
    try:
        return list(tomllib.loads(f"values = [{text}]")["values"])
    except tomllib.TOMLDecodeError:
        return [_item(item.strip()) for item in text.split(",")]


def _item(text: str) -> Any:
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text, text)


def _range(key: str, text: str) -> list[float]:
    parts = [part.strip() for part in text.split(":")]
    logarithmic = parts[-1] == "log"
    try:
        start, stop, number = parts[:-1] if logarithmic else parts
        first, last, count = float(start), float(stop), int(number)
    except ValueError:
        raise InputError(f"{key}={text}: write {_FORMS}. COUNT is a whole number.") from None
    if count < 2 or first == last or not math.isfinite(last - first):
        raise InputError(
            f"{key}={text}: FIRST:LAST:COUNT needs two different finite ends, and a COUNT of 2 or "
            "more. The third number is no step."
        )
    if logarithmic and min(first, last) <= 0:
        raise InputError(f"{key}={text}: a log range needs positive ends. Leave out :log.")
    _require_affordable(count)
    spaced = np.geomspace(first, last, count) if logarithmic else np.linspace(first, last, count)
    return [float(f"{value:.12g}") for value in spaced]
