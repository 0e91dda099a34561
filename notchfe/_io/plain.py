"""Values in JSON's types, and as text for people."""

import math
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from notchfe._errors import ComputationError


def plain(value: Any, who: str = "The computation") -> Any:
    """Turn a result into JSON's types. A NaN or an infinity is a failure, not a result."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        raise ComputationError(f"{who} gave {value}, where a finite number belongs.")
    if value is None or isinstance(value, str | float | int):
        return value
    if isinstance(value, list | tuple):
        return [plain(item, who) for item in value]
    if isinstance(value, Mapping):
        return {str(key): plain(item, who) for key, item in value.items()}
    return str(value) if isinstance(value, PurePath) else repr(value)


def cell_text(value: Any) -> str:
    """Write a value for people: four significant digits, and thousands separated."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:.4g}"
    if isinstance(value, list | tuple):
        return ", ".join(cell_text(item) for item in value)
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {cell_text(item)}" for key, item in value.items())
    return str(value).replace("\n", " ")
