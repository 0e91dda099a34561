"""The median of the method 'auto': a notch's S-N curve, held between two plain-bar curves.

At long lives a crack must pass a short length below the root. At short ones the root yields, and
the stress far below it counts. The notch curve joins the two. A part lasts no longer than a plain
bar under its net-section stress, and no shorter than a plain bar under its root stress.

Stresses are elastic, in MPa. An overload is ln(load ÷ the load that lasts a given life), and its
arrays are (life, entry), for the lives of `LOG_LIVES`.
"""

from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import Any, NamedTuple

import numpy as np

from notchfe.fatigue._notch_curve.stresses import TINY, NetSection, State
from notchfe.fields._tensors import Array

SHORT, LONG = 1e3, 2e6  # cycles, the ends of the notch curve; Susmel (2022), section 2
LARGEST = 40.0  # mm, the largest section that the constants were fitted to
MOST_SENSITIVE = 0.6  # mean-stress sensitivity, so that the amplitude always counts
SHEAR_SLOPE = 3.0  # Paris's exponent: at a notch, a shear crack spends its life growing

# The part's curve is straight between these lives, and beyond the first and the last.
LOG_LIVES = np.log([1, SHORT, 1e4, 3e4, 1e5, 2e5, 5e5, 1e6, LONG, 5e6, 1e7, 1e8, 1e10])
_SPAN = LOG_LIVES[:, None] - log(LONG)
_SHORTNESS = _SPAN / log(SHORT / LONG)  # 1 at SHORT, 0 at LONG


class Constants(NamedTuple):
    """Fitted by studies/auto-calibration. A test fails if they drift from what it finds."""

    length: float = 0.115  # mm; at LONG the stress is read at half this depth
    deep_length: float = 2.13  # mm; the same at SHORT, and in shear at any life
    mean_excess: float = 0.13  # added to the FKM guideline's mean-stress sensitivity
    life_scatter: float = 0.707  # standard deviation of ln N
    shear_scatter: float = 0.104  # that of the support in shear, as a share of it


class Strengths(NamedTuple):
    """A material, or one material for each entry."""

    level: Any  # ln of the plain axial strength at LONG
    slope: Any
    shear_level: Any  # the same, of √3 times the torsional strength
    shear_slope: Any
    short_level: Any  # ln of the tensile strength
    mean_sensitivity: Any  # M = σ_a(R = −1) / σ_a(R = 0) − 1
    from_tubes: Any  # whether the torsion curve is known to hold no support by a solid core
    length_scale: Any  # on the lengths of `Constants`
    critical_distance: Any  # mm; zero where none is known
    log_knee: Any  # of the life at a fatigue limit; infinite where there is none
    level_error: Any  # standard deviation of `level`, where that is estimated
    shear_error: Any  # the same, of `shear_level` − `level`
    unproven: Any  # 0 for the metals of the fit, 1 for those that may lack all support

    def lengths(self, constants: Constants) -> Array:
        """Return the lengths in mm behind the root, the near and the deep stress.

        A known critical distance sets the first two. A short one shrinks the third as well.
        """
        given, usual = self.critical_distance, constants.length * self.length_scale
        near = np.where(given > 0, given, usual)
        deep = constants.deep_length / constants.length * np.minimum(near, usual)
        return np.array([given, near, np.maximum(deep, near)])


@dataclass(frozen=True)
class LifeModel:
    """Load cycles, each at one point of a notch."""

    constants: Constants
    strengths: Strengths
    surface: State
    below: State  # (3, entry), at half of each of the strengths' `lengths`
    net: NetSection
    finish: Any = 1.0  # the surface's factor on the strength
    treatment: Any = 1.0  # a further one, on the notch alone
    notch_shear_slope: Any = SHEAR_SLOPE

    def overload(self, weaker: Any = 0.0) -> Array:
        """Return the part's overload, with the plain strengths ÷ exp(`weaker`)."""
        notch, net, root = self.curves
        held = np.maximum(notch + weaker * (np.maximum(1 - _SHORTNESS, 0.0) - 1), net)
        return root + weaker + self._support_share * np.minimum(held - root, 0.0)

    def regime(self, log_life: Array) -> Array:
        """Tell what sets each life: 0 the notch curve, 1 the net section, 2 the root stress."""
        notch, net, root = at_life(self.curves, log_life)
        by_net = (net >= notch) & (net <= root + 1e-3)
        return np.select([by_net, root < np.maximum(notch, net)], [1, 2], 0)

    @property
    def mean_sensitivity(self) -> Any:
        sensitivity = self.strengths.mean_sensitivity + self.constants.mean_excess
        return np.clip(sensitivity, 0.0, MOST_SENSITIVE)

    @cached_property
    def relief(self) -> Array:
        """ln(surface amplitude ÷ each one below), which counts down to the net section's."""
        least = np.minimum(self.net.state(plastic=False).amplitude, self.surface.amplitude)
        return np.log(
            self.surface.amplitude / self.below.amplitude.clip(least, self.surface.amplitude)
        )

    @cached_property
    def _mean_relief(self) -> Array:
        """The same, of the mean stress."""
        mean = self.surface.mean + TINY
        least = np.minimum(self.net.state(plastic=False).mean + TINY, mean)
        return np.log(mean / self.below.mean.clip(least, mean))

    @property
    def long_life_support(self) -> Array:
        """What the notch curve owes to a length that was not measured, (life, entry)."""
        return (self.relief[1] - self.relief[0]) * np.clip(1 - _SHORTNESS, 0.0, 1.0)

    @cached_property
    def curves(self) -> Array:
        """The overloads by the notch curve, by the net section and by the root stress."""
        own, (at_root, near, deep) = self.strengths, self.relief
        axial, shear = own.level - _SPAN / own.slope, own.shear_level - _SPAN / own.shear_slope
        # A solid section outlasts a tube, but by no more than its shape factor on von Mises' rule.
        solid = np.minimum(shear, axial) + own.from_tubes * np.log(self.net.torsion_factor)
        joined = _SHORTNESS * (own.short_level + deep) + (1 - _SHORTNESS) * (own.level + near)
        growing = np.minimum(own.level, own.shear_level) + deep - _SPAN / self.notch_shear_slope
        # The strengths hold the amplitude's relief, so the mean takes the difference to its own.
        excess, mean, treated = (
            self.relief - self._mean_relief,
            self.surface.mean,
            np.log(self.treatment),
        )
        notch_mean = mean * np.exp(_SHORTNESS * (excess[2] - excess[1]) + excess[1])
        root = self.surface._replace(mean=mean * np.exp(excess[0]))
        found = [
            self._against(self.surface._replace(mean=notch_mean), joined, growing) - treated,
            self._against(self.net.state(plastic=True), axial, np.maximum(shear, solid)),
            self._against(root, axial, shear) - at_root - treated,
        ]
        return np.array(found) - np.log(self.finish)

    def _against(self, state: State, normal: Array, shear: Array) -> Array:
        """Gough's ellipse between two strengths, given as logarithms, then Walker's mean stress.

        σ_a (1 + σ_m/σ_a)^γ with γ = log₂(1 + M) has the sensitivity M at R = 0.
        """
        share, exponent = state.shear_share, np.log2(1 + self.mean_sensitivity)
        amplitude = state.amplitude * np.sqrt(1 - share + share * np.exp(2 * (normal - shear)))
        return np.log(amplitude) + exponent * np.log1p(state.mean / amplitude) - normal

    @cached_property
    def _support_share(self) -> Array:
        """How much of the support, root − notch curve, is left in a large part.

        It fades as the section's area grows. A sharp notch keeps at least the share of its stress
        that is lost on the way to the deep point.
        """
        lost = -np.expm1(-self.relief[2])
        return np.minimum(np.maximum((LARGEST / self.net.diameter) ** 2, lost), 1.0)


def log_life(overload: Array) -> Array:
    """Return ln N where the overload first reaches zero."""
    rising = np.maximum.accumulate(overload, axis=0) + 1e-12 * _SPAN
    step = np.clip((rising < 0).sum(axis=0) - 1, 0, len(LOG_LIVES) - 2)
    start, end = (rising[step + k, np.arange(len(step))] for k in (0, 1))
    return np.clip(LOG_LIVES[step] + np.diff(LOG_LIVES)[step] * start / (start - end), -8.0, 200.0)


def at_life(values: Array, log_lives: Array) -> Array:
    """Interpolate `values`, (..., life, entry), at each entry's own life."""
    place = np.interp(log_lives, LOG_LIVES, np.arange(len(LOG_LIVES)))
    step = np.minimum(place.astype(int), len(LOG_LIVES) - 2)
    start, end = (values[..., step + k, np.arange(len(step))] for k in (0, 1))
    return start + (place - step) * (end - start)
