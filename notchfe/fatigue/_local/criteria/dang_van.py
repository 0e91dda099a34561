"""Dang Van's criteria: the largest shear with the hydrostatic stress."""

import numpy as np

from notchfe.fatigue._local.criteria.base import Ceiling, Measure, MeasuredCriterion
from notchfe.fatigue._local.criteria.stresses import hydrostatic
from notchfe.fatigue._multiaxial import maximise
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._multiaxial.planes import (
    largest_shear,
)
from notchfe.fatigue._multiaxial.tresca import principal_shear
from notchfe.fields._tensors import Array, trace


def dang_van(shear: Array, hydrostatic: Array, ratio: Array | float) -> Array:
    """κ τ + (3 − 1.5 κ) σ_H (Serri 2024, Eqs. 2.22–2.24). The second weight stops at zero."""
    return ratio * shear + np.maximum(3 - 1.5 * ratio, 0.0) * hydrostatic


class DangVan(MeasuredCriterion):
    """The original form: the largest shear amplitude with the largest hydrostatic stress."""

    name, uses_torsion, credits_compression = "dang-van", True, True
    credits_phase = True

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure(largest_shear(cycle, self.shear_amplitude), *hydrostatic(cycle))

    def combine(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        return dang_van(amplitude, self.credited(mean) + second, self.curves.ratio(life))

    def largest(self, ceiling: Ceiling) -> tuple[Array, Array, Array]:
        return ceiling.on_any_plane()[0], ceiling.hydrostatic_amplitude, ceiling.hydrostatic_mean


class DangVanInstantaneous(DangVan):
    """The later form: shear and hydrostatic stress at the same, worst instant (Eq. 2.26)."""

    name, refits = "dang-van-instantaneous", 2

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        mean = trace(cycle.mean) / 3

        def at(points: Array, phase: Array) -> tuple[Array, Array]:
            shares = np.array([np.cos(phase), np.sin(phase)])[: len(cycle.waves)]
            tensor = np.einsum("wnc,wnk->cnk", cycle.waves[:, points], shares)
            return principal_shear(tensor), np.abs(tensor[:3].sum(axis=0)) / 3

        phase, turning = np.zeros(len(cycle)), np.flatnonzero(~cycle.proportional)
        ratio = self.curves.ratio(life[turning, None])
        phase[turning] = maximise.on_circle(
            lambda p, angle: dang_van(*at(turning[p], angle), ratio[p]), len(turning), np.pi
        )
        shear, hydrostatic = at(np.arange(len(cycle)), phase[:, None])
        return Measure(shear[:, 0], hydrostatic[:, 0], mean)
