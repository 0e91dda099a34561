"""The modified Wöhler curves of Susmel (2022), for local and for nominal stresses alike."""

from dataclasses import dataclass

import numpy as np

from notchfe._cautions import caution
from notchfe.fatigue._multiaxial.cycle import Cycle, Plane, ShearAmplitude
from notchfe.fatigue._multiaxial.planes import max_shear_plane
from notchfe.fields._tensors import Array
from notchfe.materials._material import SNCurve

_TINY = 1e-30

UNKNOWN_SENSITIVITY = caution(
    "assumed-mean-sensitivity",
    "The material has no mean_stress_sensitivity, so the MWCM takes the worse of 0 and 1: a "
    "tensile mean counts in full, and a compressive one earns no credit. Give it if you know it.",
)


@dataclass(frozen=True)
class ModifiedWohler:
    """The family of shear S-N curves through a fully reversed axial and a torsion curve, in MPa."""

    axial: SNCurve
    torsion: SNCurve
    sensitivity: float | None = None  # m, to the mean normal stress; None if it is not known
    limit: float | None = None  # ρ_lim, where it is not to come from Eq. 19
    reference: float | None = None  # N_A, where it is not the axial curve's `cycles`

    @property
    def cycles(self) -> float:
        return self.reference or self.axial.cycles

    @property
    def rho_limit(self) -> float:
        """ρ_lim = τ_A / (2τ_A − σ_A), and 1 where that is less (Eq. 19)."""
        if self.limit is not None:
            return self.limit
        sigma, tau = self.axial.amplitude(self.cycles), self.torsion.amplitude(self.cycles)
        return max(tau / (2 * tau - sigma), 1.0) if 2 * tau > sigma * (1 + 1e-9) else 1.0

    def rho(self, shear: Array, amplitude: Array, mean: Array) -> Array:
        """ρ_eff = (m σ_n,m + σ_n,a) / τ_a (Eq. 12), held between 0 and ρ_lim.

        The floor is not Susmel's. Below it the slope of Eq. 17 can reach zero, and a compressive
        mean would make a plane stronger than any test behind the curves. An unknown m is 0 or 1,
        whichever gives the shorter life.
        """

        def held(sensitivity: float) -> Array:
            ratio = (sensitivity * mean + amplitude) / np.maximum(shear, _TINY)
            return np.clip(ratio, 0.0, self.rho_limit)

        if self.sensitivity is not None or not np.any(mean):
            return held(self.sensitivity or 0.0)
        none, full = held(0.0), held(1.0)
        return np.where(self.log_life(shear, full) <= self.log_life(shear, none), full, none)

    def slope(self, rho: Array) -> Array:
        """k_τ = (k − k0) ρ + k0 (Eq. 17), and at least 1."""
        return np.maximum((self.axial.slope - self.torsion.slope) * rho + self.torsion.slope, 1.0)

    def strength(self, rho: Array) -> Array:
        """τ_A,Ref = (σ_A/2 − τ_A) ρ + τ_A at `cycles` (Eq. 18)."""
        sigma, tau = self.axial.amplitude(self.cycles), self.torsion.amplitude(self.cycles)
        return np.maximum((sigma / 2 - tau) * rho + tau, _TINY)

    def log_life(self, shear: Array, rho: Array) -> Array:
        """The natural logarithm of N = N_A (τ_A,Ref / τ_a)^k_τ (Eq. 22)."""
        margin = np.log(self.strength(rho) / np.maximum(shear, _TINY))
        return np.log(self.cycles) + self.slope(rho) * margin

    def plane(self, cycle: Cycle, definition: ShearAmplitude = "maximum-variance") -> Plane:
        """Return the plane of the largest shear amplitude. Ties go to the shortest life."""

        def damage(shear: Array, amplitude: Array, mean: Array, index: Array) -> Array:
            return -self.log_life(shear, self.rho(shear, amplitude, mean))

        return max_shear_plane(cycle, damage, definition)
