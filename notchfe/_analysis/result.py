"""The result of one method on one load row."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from notchfe.fatigue._prediction import Point
from notchfe.fatigue._statistics import Statistics, compare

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
    nominal_bore: float = 0.0
    kt: float | None = None  # peak ÷ nominal stress; for a nominal method, that of the main load
    kf: float | None = None  # the share of that which the method counts: see notch_factors.py


def worst_row(results: Sequence[Result], methods: int) -> int:
    """Return the row with the first method's shortest life; of equals, the most stressed."""
    keys = [(r.life or inf, -r.nominal_stress) for r in results[::methods]]
    return keys.index(min(keys))


def as_json(result: Result) -> dict[str, Any]:
    """Leave out tested and published lives where they are not known."""
    optional = ("test_life", "published_life")
    return {k: v for k, v in vars(result).items() if v is not None or k not in optional}


def statistics_of(results: Iterable[Result], published: bool = False) -> Statistics | None:
    """Compare the predicted, or else the published, lives with the tests that failed."""
    return compare(
        (r.case, r.published_life if published else r.life, r.test_life)
        for r in results
        if r.test_life and not r.runout and (r.published_life or not published)
    )


def by_method(results: Iterable[Result]) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.method, []).append(result)
    return groups


def cycles(life: float | None) -> float | None:
    """Round a life for display; a share of a cycle means nothing."""
    return float(round(life)) if life and life >= 100 else life
