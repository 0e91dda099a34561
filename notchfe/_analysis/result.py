"""The result of one method on one load row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from notchfe.fatigue._prediction import Point

NO_FAILURE = "no failure predicted"


@dataclass(frozen=True, kw_only=True)
class Result:
    """One life with its evidence. Lengths are mm and stresses MPa."""

    case: str
    method: str
    life: float | None  # None: no failure predicted
    life_unit: str  # "cycles", or "repeats" of a history
    interval: tuple[float, float] | None
    design_life: float | None
    warnings: tuple[str, ...]
    hot_spot: Point | None
    peak_stress: float | None  # elastic von Mises amplitude at the hot spot
    nominal_stress: float  # von Mises amplitude on the nominal section
    nominal_section: str  # "net" or "gross" for the built-in shapes
    nominal_diameter: float
    region_volume: float | None  # mm³
    test_life: float | None
    runout: bool
    published_life: float | None
    geometry: Mapping[str, Any]
    loads: Mapping[str, float]  # nominal amplitudes and means, and the phase
    details: Mapping[str, Any]  # what the method has to add


def worst_row(results: Sequence[Result], methods: int) -> int:
    """Return the row with the first method's shortest life; of equals, the most stressed."""
    keys = [(r.life or inf, -r.nominal_stress) for r in results[::methods]]
    return keys.index(min(keys))


def as_json(result: Result) -> dict[str, Any]:
    """Leave out tested and published lives where they are not known."""
    optional = ("test_life", "published_life")
    return {k: v for k, v in vars(result).items() if v is not None or k not in optional}
