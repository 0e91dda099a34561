"""Sines' criterion: the amplitude of the deviator with the mean hydrostatic stress."""

from dataclasses import dataclass

import numpy as np

from notchfe._errors import InputError
from notchfe.fatigue._local.criteria.base import Criterion
from notchfe.fatigue._local.criteria.stresses import invariants
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fields._tensors import Array


@dataclass(frozen=True)
class Sines(Criterion):
    """√3 √J2,a + 3 M σ_H,m, in MPa (Sines 1959; Serri 2024, section 2.2.3, prints no equation).

    `sensitivity` is M = σ_a(R = −1) / σ_a(R = 0) − 1. Without it M follows from Goodman's line,
    and a compressive mean earns no credit. The torsional strength is always the axial one ÷ √3.
    """

    sensitivity: float | None = None
    name, uses_torsion, convex = "sines", False, True

    def __post_init__(self) -> None:
        if not 0 <= (self.sensitivity or 0) <= 1:
            raise InputError(f"Sines' sensitivity must be 0 to 1, not {self.sensitivity}.")

    def equivalent(self, cycle: Cycle, life: Array) -> Array:
        shear, _, mean = invariants(cycle)
        if self.sensitivity is not None:
            return np.maximum(3**0.5 * shear + 3 * self.sensitivity * mean, 0.0)
        if not (mean > 0).any():
            return 3**0.5 * shear
        strength = self.material.need("tensile_strength", f"{self.purpose} under a mean stress")
        return (
            3**0.5 * shear + 3 * np.maximum(mean, 0) * self.curves.axial.amplitude(life) / strength
        )
