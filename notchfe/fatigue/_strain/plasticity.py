"""Uniaxial notch plasticity: the cyclic curve, and Neuber's and Glinka's rules.

Stresses are in MPa. Every function takes arrays, and is odd in its stress or strain.
"""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from notchfe.fatigue._strain.power_sum import solve_power_sum
from notchfe.fields._tensors import Array
from notchfe.materials._cyclic import cyclic_curve
from notchfe.materials._material import Material

Rule = Literal["neuber", "glinka", "none"]


@dataclass(frozen=True)
class CyclicCurve:
    """Ramberg and Osgood's curve, ε = σ/E + (σ/K')^(1/n') (Branco et al., Eq. 7)."""

    modulus: float  # E
    strength: float  # K'
    hardening: float  # n'

    @classmethod
    def of(cls, material: Material, purpose: str = "notch plasticity") -> Self:
        return cls(*cyclic_curve(material, purpose))

    @property
    def yield_strength(self) -> float:
        """The stress at 0.2% plastic strain."""
        return float(self.strength * 0.002**self.hardening)

    def plastic_strain(self, stress: ArrayLike) -> Array:
        return np.sign(stress) * (np.abs(stress) / self.strength) ** (1 / self.hardening)

    def strain(self, stress: ArrayLike) -> Array:
        return np.divide(stress, self.modulus) + self.plastic_strain(stress)

    def stress(self, strain: ArrayLike) -> Array:
        """Invert `strain`."""
        compliance = self.strength / self.modulus
        share = solve_power_sum(np.abs(strain), compliance, 1.0, 1.0, 1 / self.hardening)
        return np.sign(strain) * self.strength * share


def notch_response(curve: CyclicCurve, elastic: ArrayLike, rule: Rule) -> tuple[Array, Array]:
    """Return the stress and strain at a notch whose linear-elastic stress is `elastic`.

    Both rules read σ²/E + w·σ·ε_p = σ_e²/E. Neuber's has w = 1. Glinka's equal strain energy
    density has w = 2/(1 + n') (Branco et al., Eq. 6). "none" keeps the elastic solution.
    This holds for a first loading, and for the amplitudes of a closed loop.
    """
    elastic = np.asarray(elastic, dtype=float)
    if rule == "none":
        return elastic, elastic / curve.modulus
    weight = 1.0 if rule == "neuber" else 2 / (1 + curve.hardening)
    plastic = weight * curve.modulus / curve.strength
    total = (elastic / curve.strength) ** 2
    share = solve_power_sum(total, 1.0, 2.0, plastic, 1 + 1 / curve.hardening)
    stress = np.sign(elastic) * curve.strength * share
    return stress, curve.strain(stress)
