"""What a fatigue method returns for one load row."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Point = tuple[float, float, float]


@dataclass(frozen=True)
class Prediction:
    """A life with its evidence. The run adds the warnings that all methods share."""

    life: float | None  # cycles, or repeats of a history; None: no failure predicted
    hot_spot: Point | None = None  # mm
    peak_stress: float | None = None  # elastic von Mises amplitude at the hot spot, MPa
    region_volume: float | None = None  # mm³, for methods that integrate over a region
    interval: tuple[float, float] | None = None  # for methods with a measured scatter
    design_life: float | None = None
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)  # plain JSON values


def as_point(coordinates: Any) -> Point:
    x, y, z = (float(value) for value in coordinates)
    return x, y, z
