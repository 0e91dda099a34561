"""The FKM guideline's rules for local stresses: its material groups, mean stress and slopes.

The constants and K_AK agree with pyLife's account of the guideline (2012). The slopes and the rules
that combine normal and shear stress were not checked against a printed source.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from notchfe.fatigue._curves import PlainCurves
from notchfe.fatigue._local.criteria.base import Ceiling, Criterion
from notchfe.fatigue._local.criteria.stresses import hydrostatic, mises_amplitude
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fields._tensors import Array, von_mises
from notchfe.materials._material import SNCurve

_KNEE, _SLOPE, _SHEAR_SLOPE = 1e6, 5.0, 8.0  # of the component curves, without a hard case


class Group(NamedTuple):
    """The guideline's constants for a group of materials."""

    a: float  # a_G
    b: float  # b_G, MPa
    shear: float  # f_W,τ
    mean_slope: float  # a_M, per GPa
    mean_offset: float  # b_M

    def sensitivity(self, strength: float) -> float:
        """M = a_M R_m + b_M, for a tensile strength in MPa."""
        return min(max(self.mean_slope * strength / 1e3 + self.mean_offset, 0.0), 1.0)


GROUPS = {
    "steel": Group(0.5, 2700, 0.577, 0.35, -0.1),
    "stainless-steel": Group(0.4, 2400, 0.577, 0.35, -0.1),
    "cast-steel": Group(0.25, 2000, 0.577, 0.35, 0.05),
    "nodular-iron": Group(0.05, 3200, 0.65, 0.35, 0.08),
    "malleable-iron": Group(-0.05, 3200, 0.75, 0.35, 0.13),
    "grey-iron": Group(-0.05, 3200, 1.0, 0.0, 0.5),
    "wrought-aluminium": Group(0.05, 850, 0.577, 1.0, -0.04),
    "cast-aluminium": Group(-0.05, 3200, 0.75, 1.0, 0.2),
}


def reversed_amplitude(amplitude: Array, mean: Array, sensitivity: float) -> Array:
    """σ_a / K_AK in MPa, where all loads grow together (overload case F2)."""
    m = sensitivity
    branches = [
        amplitude + m * np.maximum(mean, -amplitude),  # up to R = 0
        (1 + m) * (3 * amplitude + m * mean) / (3 + m),  # up to R = 0.5
    ]
    beyond = 3 * (1 + m) ** 2 / (3 + m) * amplitude
    return np.select([mean <= amplitude, mean <= 3 * amplitude], branches, beyond)


@dataclass(frozen=True)
class Fkm(Criterion):
    """Normal and shear stress, each with its K_AK and on its own component curve.

    `groups` are those that the material may belong to. The worst of them counts at each point.
    """

    groups: tuple[Group, ...] = (GROUPS["steel"],)
    name, uses_torsion, convex, credits_phase = "fkm", False, True, False

    def calibration_curves(self) -> PlainCurves:
        """The component curves start from the plain strengths at the guideline's knee."""
        plain = super().calibration_curves()
        normal = plain.axial.amplitude(_KNEE)
        shear = normal * min(group.shear for group in self.groups)
        if self.material.torsion_curve:  # a higher one may hold a solid specimen's own support
            shear = min(shear, plain.torsion.amplitude(_KNEE))
        return PlainCurves(
            SNCurve.model_construct(strength=normal, slope=_SLOPE, cycles=_KNEE),
            SNCurve.model_construct(strength=shear, slope=_SHEAR_SLOPE, cycles=_KNEE),
            plain.notes,
        )

    def equivalent(self, cycle: Cycle, life: Array) -> Array:
        """The normal part of a tensor is its trace, up to von Mises' stress. The rest is shear."""
        total, steady = mises_amplitude(cycle), von_mises(cycle.mean)
        swelling, pressure = hydrostatic(cycle)
        normal, normal_mean = (
            np.minimum(3 * swelling, total),
            np.clip(3 * pressure, -steady, steady),
        )
        shear = np.sqrt((total**2 - normal**2) / 3)
        principal_mean = normal_mean / 2 + np.sqrt(steady**2 / 3 - normal_mean**2 / 12)
        square = steady**2 - 2 * np.minimum(normal_mean, 0.0) ** 2  # compression offsets shear
        found, ratio = [], self.curves.ratio(life)
        for group in self.groups:
            brittle, m = _brittleness(group), self._sensitivity(group)
            mean = (
                brittle * principal_mean + (1 - brittle) * np.sign(square) * np.abs(square) ** 0.5
            )
            sigma = reversed_amplitude(normal, mean, m)
            tau = ratio * reversed_amplitude(
                shear, group.shear * np.maximum(mean, 0.0), group.shear * m
            )
            principal = sigma / 2 + np.hypot(sigma / 2, tau)
            found.append(brittle * principal + (1 - brittle) * np.hypot(sigma, tau))
        return np.max(found, axis=0)

    def bound(self, ceiling: Ceiling) -> Array:
        """σ_a / K_AK ≤ σ_a + M σ_m, and the principal stress is at most 2/√3 of the ellipse."""
        ratio, limits = float(self.curves.ratio(_KNEE)), []
        for group in self.groups:
            weight = self._sensitivity(group) * np.hypot(1, ratio * group.shear**2)
            ellipse = max(1, ratio / 3**0.5) * ceiling.mises_amplitude + weight * ceiling.mises_mean
            limits.append(ellipse * (1 + _brittleness(group) * (2 / 3**0.5 - 1)))
        return -self.curves.log_life(np.max(limits, axis=0))

    def _sensitivity(self, group: Group) -> float:
        return group.sensitivity(self.material.need("tensile_strength", self.purpose))


def _brittleness(group: Group) -> float:
    """The weight q of the principal stress beside von Mises': 0 for steel, 1 for grey iron."""
    return max((3**0.5 - 1 / group.shear) / (3**0.5 - 1), 0.0)
