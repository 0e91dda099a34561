"""The life model of the method 'auto': S-N curves for all notch roots, held between two bounds.

Notched S-N curves have much the same slope whatever the slope of the plain curve, since yielding
and the growth of a crack down the gradient take over. So the notch curve takes only its level from
the material. It gives way to the plain curves at both ends: a part lasts no longer than a plain bar
under its net-section stress, and no shorter than a plain bar under its root stress.

The constants are fitted in studies/auto-calibration. Stresses are elastic, in MPa, and
`level` is the logarithm of a strength at the reference life.
"""

from dataclasses import dataclass
from functools import cached_property
from math import log, pi
from typing import Any, NamedTuple

import numpy as np

from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._multiaxial.tresca import principal_axes
from notchfe.fields._tensors import Array, trace, von_mises_product
from notchfe.shapes._section import Section

REFERENCE_LIFE = 1e5
LARGEST = 40.0  # mm, the largest section that the constants were fitted to
KNEE = 2e6  # beyond it, a notch curve is no flatter than the plain one

_PLAIN_SHARE = 0.7  # the notch curve in shear falls at least this share as fast as the plain one
_TRESCA = log(3**0.5 / 2)  # the notch curve in shear is at least half that in tension
MOST_SENSITIVE = 0.6  # mean-stress sensitivity, so that the amplitude always counts
_LOG_LIVES = (-8.0, 120.0)  # the bracket of every root
_HALVINGS = 9
_TINY = 1e-100


class Constants(NamedTuple):
    """The model's constants. A default is the value of one that is not fitted."""

    support: float = 1.0  # root strength ÷ plain strength, at the reference life
    slope: float = 5.0  # of the notch curve under normal stress
    length: float = 0.0  # mm; normal stress is read at half this depth
    shear_support: float = 1.0  # the same as `support`, by von Mises' rule, for the deep shear
    shear_slope: float = 8.0
    shear_length: float = 0.0  # mm; longer, since a shear crack's faces rub and shield its tip
    shear_relief: float = 1.0  # the least by which shear is relieved, however blunt the notch
    mean_excess: float = 0.0  # added to the FKM guideline's mean-stress sensitivity


class Strengths(NamedTuple):
    """A material, or one material for each entry of a `State`."""

    level: Any
    slope: Any
    shear_level: Any  # of √3 times the torsional strength
    shear_slope: Any
    mean_sensitivity: Any  # M = σ_a(R = −1) / σ_a(R = 0) − 1
    from_tubes: Any  # whether the torsion curve is known to hold no support by a solid core


class State(NamedTuple):
    """A stress cycle at a point. Amplitudes are root sums of squares, so phase gives no relief."""

    mises: Array
    normal: Array  # the amplitude of the trace
    mean: Array  # the largest principal value of the mean, and zero if that is compressive

    @classmethod
    def of(cls, cycle: Cycle) -> "State":
        axes = principal_axes(cycle.mean.reshape(-1, 6).T)
        mean = np.maximum(axes.centre + np.abs(axes.radius), 0.0).reshape(cycle.mean.shape[:-1])
        mises = np.sqrt(np.maximum(von_mises_product(cycle.waves, cycle.waves).sum(axis=0), 0.0))
        return cls(mises, np.linalg.norm(trace(cycle.waves), axis=0), mean)

    @property
    def shear_share(self) -> Array:
        """The share of the distortion energy that counts as shear: 0 in tension, 1 in torsion."""
        return 1 - np.minimum(self.normal / (self.mises + _TINY), 1.0) ** 2

    def at_least(self, one: "State", other: "State") -> "State":
        """Raise each stress to the lower of the two others."""
        return State(*map(np.maximum, self, map(np.minimum, one, other)))

    def opening(self) -> "State":
        """Raise von Mises' stress to a bound on the largest principal one, where that is higher."""
        return self._replace(mises=np.maximum(self.mises, (self.normal + 2 * self.mises) / 3))


class NetSection(NamedTuple):
    """Beam theory's amplitudes and means on the smallest section, and its plastic shape factors."""

    axial: Array
    bending: Array
    torsion: Array
    axial_mean: Array
    bending_mean: Array
    torsion_mean: Array
    bending_factor: Any
    torsion_factor: Any
    diameter: Any  # mm

    @classmethod
    def of(
        cls, loads: Cycle, channels: tuple[str, ...], section: Section, ligament: float
    ) -> "NetSection":
        """A section with `ligament` of the area is taken to have ligament^1.5 of the moduli."""
        order = ("axial", "bending", "cross_bending", "torsion")
        spread = np.array([[own == name for name in order] for own in channels], dtype=float)
        spread /= ligament ** np.array([1.0, 1.5, 1.5, 1.5])
        waves, mean = loads.waves @ spread, loads.mean @ spread
        size, bore = np.linalg.norm(waves, axis=0), section.bore / section.diameter
        wall = (1 - bore**3) / (1 - bore**4)
        return cls(
            size[:, 0],
            np.linalg.norm(waves[..., 1:3], 2, axis=(0, 2)),
            size[:, 3],
            mean[:, 0],
            np.hypot(mean[:, 1], mean[:, 2]),
            mean[:, 3],
            16 / (3 * pi) * wall,
            4 / 3 * wall,
            section.diameter,
        )

    def state(self, plastic: bool) -> State:
        """With `plastic`, bending is spread as in a plastic hinge."""
        relief = 1 / self.bending_factor if plastic else 1.0
        normal = self.axial + self.bending * relief
        half = (self.axial_mean + self.bending_mean * relief) / 2
        mises = np.hypot(normal, 3**0.5 * self.torsion)
        return State(mises, normal, half + np.hypot(half, self.torsion_mean))


@dataclass(frozen=True)
class LifeModel:
    """Load cycles at a notch. The arrays of all its members broadcast against each other."""

    constants: Constants
    strengths: Strengths
    below: State  # at half the constants' `length` below the surface
    deep: Array  # von Mises' amplitude at half their `shear_length`
    root: State  # on the surface, or at half the material's critical distance
    net: NetSection

    def log_life(self, margin: Any = 0.0) -> Array:
        """Return ln N, with all loads multiplied by exp(`margin`).

        The last bracket is interpolated, which is exact on a power law and keeps life continuous.
        """
        first, last = _LOG_LIVES
        low, width = np.full(np.shape(self.below.mises), first), last - first
        for _ in range(_HALVINGS):
            width /= 2
            low = low + width * (self.overload(low + width) < -margin)
        start, end = self.overload(low), self.overload(low + width)
        return low + width * np.clip((-margin - start) / (end - start), 0.0, 1.0)

    def log_bound(self, error: Any) -> Array:
        """Return ln N where the part is weaker than the model by `error`, in ln strength.

        Half of it acts on the load and half on the life, at the notch curve's slope. So a bound is
        wider where the S-N curve is flat, and falls below a fatigue limit before the median does.
        """
        return self.log_life(error / 2) - self.constants.slope * error / 2

    def overload(self, log_life: Array) -> Array:
        """Return the logarithm of the load ÷ the load that lasts exp(`log_life`) cycles."""
        notch, net, root = self._overloads(log_life)
        return root + self._relief_share * np.minimum(np.maximum(notch, net) - root, 0.0)

    def regime(self, log_life: Array) -> Array:
        """Tell what sets each life: 0 the notch curve, 1 the net section, 2 the root stress."""
        notch, net, root = self._overloads(log_life)
        by_net = (net >= notch) & (net <= root + 1e-3)
        return np.select([by_net, root < np.maximum(notch, net)], [1, 2], 0)

    @property
    def mean_exponent(self) -> Any:
        """The γ of σ_a (1 + σ_m/σ_a)^γ, Walker's form, that has the sensitivity M at R = 0."""
        sensitivity = self.strengths.mean_sensitivity + self.constants.mean_excess
        return np.log2(1 + np.clip(sensitivity, 0.0, MOST_SENSITIVE))

    @cached_property
    def _relief_share(self) -> Array:
        """Return how much of the relief from the root stress is left in a large part.

        The gradient that gives it falls as 1/size in similar parts. A sharp notch keeps at least
        the share of its stress that is lost on the way to the deep point.
        """
        lost = 1 - (self.deep + _TINY) / (self.below.mises + _TINY)
        return np.minimum(np.maximum(LARGEST / self.net.diameter, lost), 1.0)

    @cached_property
    def _stresses(self) -> list[tuple[Array, Array, Array]]:
        """Return the normal and the shear part of σ_vM², and the mean, for each of the curves."""
        # A long critical distance reaches down to where the stress is below the nominal one.
        root = self.root.opening().at_least(self.net.state(plastic=False), self.below)
        states = (self.below, self.net.state(plastic=True), root)
        parts = [(s.mises**2, np.minimum(s.normal, s.mises) ** 2, s.mean) for s in states]
        return [(normal + _TINY, total - normal, mean) for total, normal, mean in parts]

    @cached_property
    def _shear_gain(self) -> Array:
        """Return ln(stress below ÷ the stress that drives a shear crack).

        That is the deep stress, but never less than the net section's.
        """
        near = self.below.mises + _TINY
        deep = np.maximum(self.deep, self.net.state(plastic=False).mises) + _TINY
        return np.log(np.maximum(near / deep, max(self.constants.shear_relief, 1.0)))

    def _overloads(self, log_life: Array) -> tuple[Array, ...]:
        """Gough's ellipse between each normal and shear strength, then Walker's mean stress."""
        exponent, stresses, found = self.mean_exponent, self._stresses, []
        for (normal, shear, mean), (a, b) in zip(stresses, self._curves(log_life), strict=True):
            amplitude = np.sqrt(normal + shear * np.exp(2 * (a - b)))
            found.append(np.log(amplitude) + exponent * np.log1p(mean / amplitude) - a)
        return tuple(found)

    def _curves(self, log_life: Array) -> list[tuple[Array, Array]]:
        """Return the logarithms of the normal and the shear strength on each of the curves."""
        own, fitted, span = self.strengths, self.constants, log_life - log(REFERENCE_LIFE)
        axial, shear = own.level - span / own.slope, own.shear_level - span / own.shear_slope
        # A solid section outlasts a tube, but by no more than its shape factor on von Mises' rule.
        supported = np.minimum(shear, axial) + own.from_tubes * np.log(self.net.torsion_factor)
        beyond = np.maximum(log_life - log(KNEE), 0.0)

        def fall(slope: Any, plain_slope: Any) -> Array:
            return span / slope + beyond * np.maximum(1 / plain_slope - 1 / slope, 0.0)

        notch = own.level + log(fitted.support) - fall(fitted.slope, own.slope)
        shear_slope = np.minimum(fitted.shear_slope, own.shear_slope / _PLAIN_SHARE)
        level = np.minimum(own.level, own.shear_level) + log(fitted.shear_support)
        notch_shear = level + self._shear_gain - fall(shear_slope, own.shear_slope)
        return [
            (notch, np.maximum(notch_shear, notch + _TRESCA)),
            (axial, np.maximum(shear, supported)),
            (axial, shear),
        ]
