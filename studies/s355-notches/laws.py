"""Strength against critical volume, calibrated on the S355 series (Serri 2024, chapter 5)."""

from functools import cache
from math import sqrt
from typing import NamedTuple

import numpy as np
from specimens import LIFE, RATIOS, Series

from notchfe import ComputationError
from notchfe.fatigue import fit_volume_law

LAWS = ("axial", "torsion")
FINE_Z = tuple(z / 100 for z in range(50, 100))
DANG_VAN_Z = (*(z / 1000 for z in range(500, 1000, 25)), 0.99)  # Eq. 5.9
SETTLED = 0.002  # change of volume between two iterations


class Point(NamedTuple):
    """One series at one z."""

    series: Series
    volume: float  # mm³
    kt: float  # peak equivalent stress ÷ nominal; in torsion, peak shear ÷ nominal
    unbounded: bool = False  # the volume takes in the shank, whose length is not known
    ratio: float | None = None  # Dang Van's k
    iterations: int = 0

    @property
    def strength(self):
        return self.kt * self.series.strength


class PowerLaw:
    """Strength as a power of the volume, through the points of one z."""

    def __init__(self, z, points):
        self.z, self.points = z, points
        self.volumes, self.strengths = np.transpose([(p.volume, p.strength) for p in points])
        self.r_squared = float(np.corrcoef(np.log([self.volumes, self.strengths]))[0, 1] ** 2)
        self.bounded = not any(point.unbounded for point in points)

    def at(self, volume):
        exponent, intercept = np.polyfit(np.log(self.volumes), np.log(self.strengths), 1)
        return np.exp(intercept) * volume**exponent

    def fitted(self):
        slopes = [point.series.line.slope for point in self.points]
        return fit_volume_law(self.volumes, self.strengths, slopes, self.z, LIFE)


def both_laws(z, points):
    return [PowerLaw(z, [p for p in points if p.series.law == law]) for law in LAWS]


def scan(points, thresholds=FINE_Z):
    """Fit both laws at every z."""
    found = zip(*(both_laws(z, points(z)) for z in thresholds), strict=True)
    return dict(zip(LAWS, found, strict=True))


def best(laws):
    """Take the largest R², among the z at which no volume depends on the assumed shank."""
    return max((law for law in laws if law.bounded), key=lambda law: law.r_squared)


def von_mises_points(series, counting, z):
    return [von_mises_point(one, z, counting) for one in series]


@cache
def von_mises_point(series, z, counting="exact"):
    """`counting` is "exact", "nodes", or "printed" for the thesis's own Kt and volumes."""
    if series.part is None or counting == "printed":
        return Point(series, series.printed_volume(z), series.printed["kt_mises"] or 1.0)
    sampled = getattr(series, counting)
    kt = sampled.peak() / (sqrt(3) if series.law == "torsion" else 1.0)
    return Point(series, sampled.volume(z), kt, sampled.unbounded(z))


def dang_van_points(series, z, scale=1.0):
    """Iterate k = f(V) / t(V) on the laws that the plain k gives (section 5.2.1).

    `scale` multiplies every k. The thesis's Table 5.2 needs 1/√3.
    """
    plain = {one.channel: one.strength for one in series if one.part is None}
    first = [dang_van(one, z, scale * plain["axial"] / plain["torsion"]) for one in series]
    axial, torsion = both_laws(z, first)

    def settle(point):
        for iteration in range(1, 30):
            ratio = scale * axial.at(point.volume) / torsion.at(point.volume)
            last, point = point, dang_van(point.series, z, max(ratio, RATIOS[0]), iteration)
            if abs(point.volume / last.volume - 1) < SETTLED:
                return point
        raise ComputationError(f"Dang Van's calibration does not settle for {point.series.name}.")

    return [settle(point) for point in first]


def dang_van(series, z, ratio, iteration=0):
    if series.part is None:
        return Point(series, series.printed_volume(z, "dang-van"), 1.0, False, ratio, iteration)
    sampled = series.exact
    kt = sampled.peak(ratio) / (ratio if series.law == "torsion" else 1.0)
    volume, unbounded = sampled.volume(z, ratio), sampled.unbounded(z, ratio)
    return Point(series, volume, kt, unbounded, ratio, iteration)


def held_out(laws, specimen):
    """Choose z and fit the law without one specimen. Return it, and that specimen's points."""

    def split(law, keep):
        return [p for p in law.points if (p.series.printed["specimen"] != specimen) == keep]

    chosen = best([PowerLaw(law.z, split(law, True)) for law in laws])
    return chosen, next(split(law, False) for law in laws if law.z == chosen.z)
