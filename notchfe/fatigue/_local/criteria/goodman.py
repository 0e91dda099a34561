"""The criteria that put one equivalent stress into Goodman's rule."""

import numpy as np

from notchfe._cautions import caution, unsafe
from notchfe.fatigue._local.criteria.base import Ceiling, Measure, MeasuredCriterion
from notchfe.fatigue._local.criteria.stresses import hydrostatic, mises_amplitude
from notchfe.fatigue._multiaxial.cycle import Cycle, largest_mises
from notchfe.fatigue._multiaxial.planes import (
    max_normal_plane,
)
from notchfe.fields._tensors import Array, trace, von_mises


class _Goodman(MeasuredCriterion):
    def combine(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        """σ_a / (1 − σ_m / σ_u) (Serri 2024, Eq. 2.21), with no credit for a compressive mean."""
        if not (mean > 0).any():
            return amplitude
        strength = self.material.need("tensile_strength", f"{self.purpose} under a mean stress")
        return amplitude / np.clip(1 - mean / strength, 1e-6, 1.0)


class Principal(_Goodman):
    """The normal stress amplitude, with Goodman's rule on the same plane."""

    name, credits_phase = "principal", True

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure(*max_normal_plane(cycle, self.damage(life)))

    def largest(self, ceiling: Ceiling) -> tuple[Array, Array, Array]:
        _, normal, mean = ceiling.on_any_plane()
        return normal, normal, mean


class MansonMcKnight(_Goodman):
    """The von Mises stress of the amplitudes, whatever their phases (Serri 2024, Eqs. 2.18–2.20).

    Summing over the waves gives Eq. 2.18 for tension with torsion, and the same in every frame.
    """

    name = "manson-mcknight"

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure(self._amplitude(cycle), hydrostatic(cycle)[0], signed_mean(cycle))

    def _amplitude(self, cycle: Cycle) -> Array:
        return mises_amplitude(cycle)

    def cautions(self, cycle: Cycle, measure: Measure) -> dict[str, Array]:
        mises, mean = mises_amplitude(cycle), measure.second_mean
        return {
            unsafe(
                "compression-credited",
                f"The hydrostatic stress stays compressive, so {self.purpose} drops the whole "
                "mean stress, shear included. With less compression the life would be shorter. "
                "Compare with 'auto'.",
            ): mean < -0.05 * mises,
            caution(
                "compression-not-credited",
                f"The mean stress is compressive, but {self.purpose} counts it as tensile while "
                "any of the cycle is. Compare with 'findley'.",
            ): (mean > 0) & (trace(cycle.mean) < -0.05 * np.maximum(mises, mean)),
        }

    def largest(self, ceiling: Ceiling) -> tuple[Array, Array, Array]:
        return ceiling.mises_amplitude, ceiling.hydrostatic_amplitude, ceiling.mises_mean


class VonMises(MansonMcKnight):
    """The same, with the largest von Mises stress that the alternating part reaches."""

    name, credits_phase = "von-mises", True

    def _amplitude(self, cycle: Cycle) -> Array:
        return largest_mises(cycle.waves)


def signed_mean(cycle: Cycle) -> Array:
    """The mean's von Mises stress, with the sign of the largest σ_H (Serri 2024, Eq. 2.20)."""
    mean = von_mises(cycle.mean)
    # The margin keeps the noise of the mesh from deciding the sign in pure shear.
    amplitude, steady = hydrostatic(cycle)
    signed = np.where(amplitude + steady >= -0.01 * mean, mean, -mean)
    # Under a mean bending moment both sides would tie; the stretched one is the hot spot.
    return signed * np.where(steady < 0, 1 - 1e-9, 1.0)
