"""Strength against critical volume, calibrated on the S355 series (Serri 2024, chapter 5)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np

from notchfe._errors import ComputationError
from notchfe._studies.s355_series import LIFE, Tested
from notchfe.materials._material import VolumeLaw

LAWS = ("axial", "torsion")
FINE_Z = tuple(z / 100 for z in range(50, 100))
DANG_VAN_Z = (*(z / 1000 for z in range(500, 1000, 25)), 0.99)  # Eq. 5.9
_SETTLED = 0.002  # change of volume between two iterations


@dataclass(frozen=True)
class Point:
    """One series at one z."""

    series: Tested
    volume: float  # mm³
    kt: float  # peak equivalent stress ÷ nominal; in torsion, peak shear ÷ nominal
    unbounded: bool = False  # the volume takes in the shank, whose length is not known
    ratio: float | None = None  # Dang Van's k
    iterations: int = 0

    @property
    def strength(self) -> float:
        return self.kt * self.series.strength


@dataclass(frozen=True)
class PowerLaw:
    """strength = coefficient · volume^exponent, by least squares on the logarithms."""

    z: float
    points: tuple[Point, ...]
    coefficient: float
    exponent: float
    r_squared: float

    @classmethod
    def through(cls, z: float, points: Sequence[Point], law: str) -> "PowerLaw":
        own = tuple(point for point in points if point.series.law == law)
        x, y = np.log([(point.volume, point.strength) for point in own]).T
        exponent, intercept = np.polyfit(x, y, 1).tolist()
        return cls(z, own, float(np.exp(intercept)), exponent, float(np.corrcoef(x, y)[0, 1] ** 2))

    @property
    def bounded(self) -> bool:
        return not any(point.unbounded for point in self.points)

    def at(self, volume: float) -> float:
        return self.coefficient * volume**self.exponent

    def as_volume_law(self) -> VolumeLaw:
        """Add the S-N slope, fitted against the volume in the same way."""
        volumes = [point.volume for point in self.points]
        slopes = [point.series.slope for point in self.points]
        exponent, intercept = np.polyfit(np.log(volumes), np.log(slopes), 1).tolist()
        return VolumeLaw(
            threshold=self.z,
            strength=self.coefficient,
            exponent=self.exponent,
            slope=float(np.exp(intercept)),
            slope_exponent=exponent,
            cycles=LIFE,
            tested_volumes=(min(volumes), max(volumes)),
        )


Points = Callable[[float], Sequence[Point]]


def scan(points: Points, thresholds: Sequence[float]) -> dict[str, list[PowerLaw]]:
    """Fit both laws at every z."""
    found = {z: points(z) for z in thresholds}
    return {law: [PowerLaw.through(z, at, law) for z, at in found.items()] for law in LAWS}


def best(laws: Sequence[PowerLaw]) -> PowerLaw:
    """Take the largest R², among the z at which no volume depends on the assumed shank."""
    return max((law for law in laws if law.bounded), key=lambda law: law.r_squared)


def von_mises_point(series: Tested, z: float, counting: str = "exact") -> Point:
    """`counting` is "exact", "nodes", or "printed" for the thesis's own Kt and volumes."""
    if series.part is None or counting == "printed":
        return Point(series, series.printed_volume(z), series.printed["kt_mises"] or 1.0)
    sampled = getattr(series, counting)
    kt = sampled.peak() / (sqrt(3) if series.law == "torsion" else 1.0)
    return Point(series, sampled.volume(z), kt, sampled.unbounded(z))


def dang_van_points(series: Sequence[Tested], z: float, scale: float = 1.0) -> list[Point]:
    """Iterate k = f(V) / t(V) on the laws that the plain k gives (section 5.2.1).

    `scale` multiplies every k. The thesis's Table 5.2 needs 1/√3.
    """
    plain = {one.channel: one.strength for one in series if one.part is None}
    first = [_dang_van(one, z, scale * plain["axial"] / plain["torsion"]) for one in series]
    axial, torsion = (PowerLaw.through(z, first, law) for law in LAWS)

    def settle(point: Point) -> Point:
        for iteration in range(1, 30):
            ratio = scale * axial.at(point.volume) / torsion.at(point.volume)
            last, point = point, _dang_van(point.series, z, ratio, iteration)
            if abs(point.volume / last.volume - 1) < _SETTLED:
                return point
        raise ComputationError(f"Dang Van's calibration does not settle for {point.series.code}.")

    return [settle(point) for point in first]


def _dang_van(series: Tested, z: float, ratio: float, iteration: int = 0) -> Point:
    if series.part is None:
        return Point(series, series.printed_volume(z, "dang-van"), 1.0, False, ratio, iteration)
    sampled = series.exact
    kt = sampled.peak(ratio) / (ratio if series.law == "torsion" else 1.0)
    volume, unbounded = sampled.volume(z, ratio), sampled.unbounded(z, ratio)
    return Point(series, volume, kt, unbounded, ratio, iteration)


def held_out(laws: Sequence[PowerLaw], specimen: str) -> tuple[PowerLaw, list[Point]]:
    """Choose z and fit the law without one specimen. Return it, and that specimen's points."""

    def split(law: PowerLaw, keep: bool) -> list[Point]:
        return [p for p in law.points if (p.series.printed["specimen"] != specimen) == keep]

    kind = laws[0].points[0].series.law
    chosen = best([PowerLaw.through(law.z, split(law, True), kind) for law in laws])
    return chosen, next(split(law, False) for law in laws if law.z == chosen.z)
