"""Calibrating a critical distance on notched tests, as Liao et al. do in section 3.3.2."""

from dataclasses import dataclass, replace

import numpy as np

from notchfe.fatigue._local.distance import Distance
from notchfe.fatigue._local.treatments import REACH, CriticalDistance
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._strain.procedure import Procedure
from notchfe.fields._tensors import Array
from notchfe.materials._material import DistanceLaw

_LENGTHS = 48


@dataclass(frozen=True)
class LifeByDistance:
    """Each test's predicted life against the critical distance, from the surface to the axis."""

    lengths: Array  # mm
    log_lives: Array  # (test, length)

    @classmethod
    def of(
        cls, procedure: Procedure, variant: str, diameter: float, loads: Cycle
    ) -> "LifeByDistance":
        lengths = np.linspace(0.01, 1, _LENGTHS) ** 2 * diameter / 2 / REACH[variant]
        field, spots = procedure.treatment.field, procedure.hot_spots(loads)
        treatment = CriticalDistance(field, variant, Distance(1.0), diameter)
        site, rows = replace(procedure, treatment=treatment).site(spots, loads)
        site, rows = site[np.arange(len(rows)).repeat(_LENGTHS)], rows.repeat(_LENGTHS)
        steps = np.arange(len(rows)) % _LENGTHS
        assert isinstance(site.treatment, CriticalDistance)
        unit = site.treatment.average(site.paths, lengths[steps])
        lives = np.full((len(loads), _LENGTHS), np.inf)
        np.minimum.at(lives, (rows, steps), procedure.read(site, unit, loads[rows]).life)
        return cls(lengths, np.log(lives))

    def distances(self, tested: Array) -> Array:
        """Return the shortest L that gives each tested life; NaN where none does."""
        return np.array([self._crossing(e) for e in self.log_lives - np.log(tested)[:, None]])

    def life(self, test: int, distance: float | DistanceLaw) -> float:
        """Return the life that agrees with its own distance."""
        log_lives = self.log_lives[test]
        if isinstance(distance, DistanceLaw):
            excess = self.lengths - distance.at(np.exp(log_lives))
            distance = self.lengths[-1] if excess.max() < 0 else self._crossing(excess)
        return float(np.exp(np.interp(np.nan_to_num(distance), self.lengths, log_lives)))

    def _crossing(self, excess: Array) -> float:
        after = int(np.argmax(excess >= 0))
        if after == 0:
            return np.nan
        pair = slice(after - 1, after + 1)
        return float(np.interp(0.0, excess[pair], self.lengths[pair]))


def fit_distance(lengths: Array, lives: Array, by_life: bool) -> float | DistanceLaw:
    """Return the mean L, or L = A·N^B by least squares in logarithms. Tests without an L drop out.

    An L that grows with life could give one load several lives, so its exponent stops at zero.
    """
    known = ~np.isnan(lengths)
    if not by_life:
        return float(lengths[known].mean())
    x, y = np.log(lives[known]), np.log(lengths[known])
    exponent = min(np.polyfit(x, y, 1)[0], 0.0)
    return DistanceLaw(coefficient=np.exp(np.mean(y - exponent * x)), exponent=exponent)
