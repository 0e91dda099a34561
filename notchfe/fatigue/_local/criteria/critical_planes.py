"""The criteria that weigh the shear or the strain of a critical plane with its normal stress."""

import numpy as np

from notchfe.fatigue._local.criteria.base import Ceiling, Measure, MeasuredCriterion
from notchfe.fatigue._local.criteria.stresses import mises_amplitude
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._multiaxial.mwcm import UNKNOWN_SENSITIVITY, ModifiedWohler
from notchfe.fatigue._multiaxial.planes import (
    max_damage_plane,
    max_normal_plane,
    max_shear_plane,
)
from notchfe.fatigue._multiaxial.tresca import principal_axes
from notchfe.fields._tensors import Array


class SmithWatsonTopper(MeasuredCriterion):
    """√(σ_n,max · E ε_n,a) on the plane where it is largest."""

    name, credits_compression, credits_phase = "swt", True, True

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure(*max_normal_plane(cycle, self.damage(life), self.material.poissons_ratio))

    def combine(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        return np.sqrt(amplitude * np.maximum(mean + second, 0.0))

    def largest(self, ceiling: Ceiling) -> tuple[Array, Array, Array]:
        nu, (_, normal, mean) = self.material.poissons_ratio, ceiling.on_any_plane()
        swelling = (1 - 2 * nu) * ceiling.hydrostatic_amplitude
        return swelling + (1 + nu) * ceiling.mises_amplitude * (2 / 3), normal, mean


class Findley(MeasuredCriterion):
    """2 √(κ − 1) τ_a + (2 − κ) σ_n,max on the plane where it is largest."""

    name, uses_torsion, credits_compression, refits = "findley", True, True, 2

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure.on(max_damage_plane(cycle, self.damage(life), self.shear_amplitude))

    def combine(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        ratio = self.curves.ratio(life)
        held = np.clip(ratio, 1.0, 2.0)  # outside, the weaker curve is met and the other undercut
        weighted = 2 * np.sqrt(held - 1) * amplitude + (2 - held) * (self.credited(mean) + second)
        return np.maximum(ratio / 2, 1.0) * weighted

    def severity(self, cycle: Cycle) -> Array:
        """Under radial loading the largest damage on Mohr's circle has a closed form.

        The damage is a |τ| + w σ_n, where w takes one value for either sign of σ_n.
        """
        radial, knee = cycle.radial, np.asarray(self.curves.knee)
        some, zero, one = cycle[np.flatnonzero(radial)], np.zeros(1), np.ones(1)
        axes, shear = principal_axes(some.waves[0].T), self.combine(one, zero, zero, knee)
        weights = [s * self.combine(zero, one, s * some.mean_ratio, knee) for s in (1, -1)]
        peaks = [w * axes.centre + np.abs(axes.radius) * np.hypot(shear, w) for w in weights]
        found = np.empty(len(cycle))
        found[radial] = -self.curves.log_life(np.maximum(np.maximum(*peaks), 0.0))
        found[~radial] = super().severity(cycle[np.flatnonzero(~radial)])
        return found


class FatemiSocie(MeasuredCriterion):
    """γ_a (1 + k σ_n,max / σ_y) on the plane of the largest shear (Liao et al., Eq. 1).

    The strains are elastic, so G γ_a = τ_a is read on the torsion curve. The axial curve then fixes
    k / σ_y = 2 (2/κ − 1) / σ_A. A plane that never opens is given no credit.
    """

    name, uses_torsion, convex = "fatemi-socie", True, False
    varies = True  # k / σ_y follows the axial curve, even where κ is constant

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure.on(max_shear_plane(cycle, self.damage(life), self.shear_amplitude))

    def combine(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        ratio = self.curves.ratio(life)
        weight = 2 * np.maximum(2 / ratio - 1, 0.0) / self.curves.axial.amplitude(life)
        return ratio * amplitude * (1 + weight * np.maximum(mean + second, 0.0))


class Mwcm(MeasuredCriterion):
    """Susmel's modified Wöhler curve method, whose slope follows ρ_eff."""

    name, uses_torsion, convex = "mwcm", True, False
    varies = False

    @property
    def wohler(self) -> ModifiedWohler:
        curves, sensitivity = self.curves, self.material.mean_stress_sensitivity
        return ModifiedWohler(curves.axial, curves.torsion, sensitivity, None, curves.knee)

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure.on(self.wohler.plane(cycle, self.shear_amplitude))

    def combine(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        log_life = self.wohler.log_life(amplitude, self.wohler.rho(amplitude, second, mean))
        axial = self.curves.axial
        return axial.strength * np.exp(
            np.minimum((np.log(axial.cycles) - log_life) / axial.slope, 300)
        )

    def details(self, log_life: Array, measure: Measure) -> dict[str, Array]:
        own = {"shear_amplitude": measure.amplitude, "rho": self.wohler.rho(*measure[:3])}
        return super().details(log_life, measure) | own

    def cautions(self, cycle: Cycle, measure: Measure) -> dict[str, Array]:
        steady = np.abs(measure.second_mean) > 0.01 * mises_amplitude(cycle)
        return {UNKNOWN_SENSITIVITY: steady & (self.wohler.sensitivity is None)}

    def bound(self, ceiling: Ceiling) -> Array:
        ends = np.array([0.0, self.wohler.rho_limit])
        shear = np.maximum(ceiling.on_any_plane()[0], 1e-30)
        excess, slopes = np.log(shear / self.wohler.strength(ends).min()), self.wohler.slope(ends)
        return np.maximum(excess * slopes[0], excess * slopes[1]) - np.log(self.wohler.cycles)
