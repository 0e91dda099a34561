"""The strain-life curve, its mean-stress forms and its shear form. Stresses are in MPa.

Each law returns the damage of one cycle, 1/N, which is zero where a cycle does no harm. The curve
has no fatigue limit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from notchfe.fatigue._strain.power_sum import solve_power_sum
from notchfe.fields._tensors import Array
from notchfe.materials._estimates import STRAIN_LIFE
from notchfe.materials._material import Material


@dataclass(frozen=True)
class StrainLife:
    """Basquin, Coffin and Manson's curve, ε_a = σ'f/E · (2N)^b + ε'f · (2N)^c."""

    modulus: float  # E
    strength: float  # σ'f
    b: float
    ductility: float  # ε'f
    c: float

    @classmethod
    def of(cls, material: Material, purpose: str = "the strain-life curve") -> Self:
        return cls(*(material.need(key, purpose) for key in ("youngs_modulus", *STRAIN_LIFE[:4])))

    def in_shear(self, poissons_ratio: float, measured: Sequence[float] = ()) -> Self:
        """Return the curve of γ_a with G, and the `measured` τ'f, b₀, γ'f and c₀.

        Without them it follows von Mises' rule: τ'f = σ'f/√3 and γ'f = √3 ε'f.
        """
        shear_modulus = self.modulus / (2 * (1 + poissons_ratio))
        if measured:
            return type(self)(shear_modulus, *measured)
        root = sqrt(3)
        return type(self)(
            shear_modulus, self.strength / root, self.b, self.ductility * root, self.c
        )

    def amplitude(self, life: ArrayLike) -> Array:
        reversals = np.multiply(2.0, life)
        return self.strength / self.modulus * reversals**self.b + self.ductility * reversals**self.c

    def damage(self, strain_amplitude: ArrayLike, mean_stress: ArrayLike = 0.0) -> Array:
        """Morrow's form, with σ'f − σ_m in the elastic term (Branco et al., Eq. 5).

        A mean stress of σ'f or more leaves the plastic term alone to carry the strain.
        """
        elastic = np.maximum(np.subtract(self.strength, mean_stress) / self.modulus, 1e-300)
        return 2 * solve_power_sum(strain_amplitude, elastic, -self.b, self.ductility, -self.c)

    def swt_damage(self, parameter: ArrayLike) -> Array:
        """Smith, Watson and Topper (1970): σ_max · ε_a = σ'f (2N)^b · ε_a(N), in MPa."""
        elastic, plastic = self.strength**2 / self.modulus, self.strength * self.ductility
        return 2 * solve_power_sum(parameter, elastic, -2 * self.b, plastic, -self.b - self.c)
