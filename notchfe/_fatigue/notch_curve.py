"""The life model of the method 'auto': one S-N curve for all notch roots, held between two bounds.

Notched S-N curves have much the same slope whatever the slope of the plain curve, since yielding
and the growth of a crack down the gradient take over. So the notch curve takes only its level from
the material. It gives way to the plain curves at both ends: a part lasts no longer than a plain bar
under its net-section stress, and no shorter than a plain bar under its root stress.

The constants are fitted by `notchfe._studies.calibration`. Stresses are elastic, in MPa, and
`level` is the logarithm of a strength at the reference life.
"""

from dataclasses import dataclass
from math import log, pi
from typing import Any, NamedTuple

import numpy as np

from notchfe._fatigue.cycle import Cycle
from notchfe._fatigue.tresca import principal_axes
from notchfe._field.tensors import Array, trace, von_mises_product
from notchfe._model.section import Section

REFERENCE_LIFE = 1e5
KNEE = 2e6  # beyond it, a notch curve is no flatter than the plain one
REFERENCE_STRAIN = 1.6e-3  # strength ÷ modulus of a mild steel at the reference life

_LOWEST_STRAIN = 1e-3  # a weaker material gains no further support
_TRESCA = log(3**0.5 / 2)  # the notch curve in shear is at least half that in tension
_MOST_SENSITIVE = 0.6  # mean-stress sensitivity, so that the amplitude always counts
_LOG_LIVES = (-8.0, 120.0)  # the bracket of every root
_HALVINGS = 9
_TINY = 1e-100


class Constants(NamedTuple):
    """The model's constants. A default is the value of one that is not fitted."""

    support: float = 1.0  # root strength ÷ plain strength, at the reference life and strain
    slope: float = 5.0  # of the notch curve under normal stress
    shear_support: float = 1.0  # the further support of shear, beyond von Mises' rule
    shear_slope: float = 8.0
    length: float = 0.0  # mm; the stress is read at half this depth
    hardness_effect: float = 0.0  # support goes as (strength ÷ modulus) to minus this power
    mean_excess: float = 0.0  # added to the FKM guideline's mean-stress sensitivity
    reserve: float = 1.0  # the power of the plastic shape factors that supports the net section


class Strengths(NamedTuple):
    """A material, or one material for each entry of a `State`."""

    level: Any
    slope: Any
    shear_level: Any  # of √3 times the torsional strength
    shear_slope: Any
    strain: Any  # strength ÷ modulus at the reference life
    mean_sensitivity: Any  # M = σ_a(R = −1) / σ_a(R = 0) − 1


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
        )

    def state(self, reserve: float) -> State:
        relief = self.bending_factor**-reserve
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
    root: State  # on the surface, or at half the material's critical distance
    net: NetSection

    def log_life(self, margin: Any = 0.0) -> Array:
        """Return ln N, with all loads multiplied by exp(`margin`).

        The last bracket is interpolated, which is exact on a power law and keeps life continuous.
        """
        (first, last), stresses = _LOG_LIVES, self._stresses()
        low, width = np.full(np.shape(self.below.mises), first), last - first
        for _ in range(_HALVINGS):
            width /= 2
            low = low + width * (_governing(*self._overloads(stresses, low + width)) < -margin)
        start, end = (_governing(*self._overloads(stresses, x)) for x in (low, low + width))
        return low + width * np.clip((-margin - start) / (end - start), 0.0, 1.0)

    def log_bound(self, error: Any) -> Array:
        """Return ln N where the part is weaker than the model by `error`, in ln strength.

        Half of it acts on the load and half on the life, at the notch curve's slope. So a bound is
        wider where the S-N curve is flat, and falls below a fatigue limit before the median does.
        """
        return self.log_life(error / 2) - self.constants.slope * error / 2

    def regime(self, log_life: Array) -> Array:
        """Tell what sets each life: 0 the notch curve, 1 the net section, 2 the root stress."""
        notch, net, root = self._overloads(self._stresses(), log_life)
        by_net = (net >= notch) & (net <= root + 1e-3)
        return np.select([by_net, root < np.maximum(notch, net)], [1, 2], 0)

    @property
    def mean_exponent(self) -> Any:
        """The γ of σ_a (1 + σ_m/σ_a)^γ, Walker's form, that has the sensitivity M at R = 0."""
        sensitivity = self.strengths.mean_sensitivity + self.constants.mean_excess
        return np.log2(1 + np.clip(sensitivity, 0.0, _MOST_SENSITIVE))

    def _stresses(self) -> list[tuple[Array, Array, Array]]:
        """Return the normal and the shear part of σ_vM², and the mean, for each of the curves."""
        states = (self.below, self.net.state(self.constants.reserve), self.root.opening())
        parts = [(s.mises**2, np.minimum(s.normal, s.mises) ** 2, s.mean) for s in states]
        return [(normal + _TINY, total - normal, mean) for total, normal, mean in parts]

    def _overloads(
        self, stresses: list[tuple[Array, Array, Array]], log_life: Array
    ) -> tuple[Array, ...]:
        """Gough's ellipse between each normal and shear strength, then Walker's mean stress."""
        exponent, found = self.mean_exponent, []
        for (normal, shear, mean), (a, b) in zip(stresses, self._curves(log_life), strict=True):
            amplitude = np.sqrt(normal + shear * np.exp(2 * (a - b)))
            found.append(np.log(amplitude) + exponent * np.log1p(mean / amplitude) - a)
        return tuple(found)

    def _curves(self, log_life: Array) -> list[tuple[Array, Array]]:
        """Return the logarithms of the normal and the shear strength on each of the curves."""
        own, fitted, span = self.strengths, self.constants, log_life - log(REFERENCE_LIFE)
        axial, shear = own.level - span / own.slope, own.shear_level - span / own.shear_slope
        # A torsion curve above von Mises' already holds the support of a solid specimen.
        supported = np.minimum(shear, axial) + fitted.reserve * np.log(self.net.torsion_factor)
        strain = np.maximum(own.strain, _LOWEST_STRAIN) / REFERENCE_STRAIN
        level = own.level + np.log(fitted.support * strain**-fitted.hardness_effect)
        shear_level = level + log(fitted.shear_support) + np.minimum(own.shear_level - own.level, 0)
        beyond = np.maximum(log_life - log(KNEE), 0.0)

        def fall(slope: float, plain_slope: Any) -> Array:
            return span / slope + beyond * np.maximum(1 / plain_slope - 1 / slope, 0.0)

        notch = level - fall(fitted.slope, own.slope)
        notch_shear = shear_level - fall(fitted.shear_slope, own.shear_slope)
        return [
            (notch, np.maximum(notch_shear, notch + _TRESCA)),
            (axial, np.maximum(shear, supported)),
            (axial, shear),
        ]


def _governing(notch: Array, net: Array, root: Array) -> Array:
    return np.minimum(np.maximum(notch, net), root)
