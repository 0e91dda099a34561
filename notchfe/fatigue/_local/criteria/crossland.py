"""Crossland's criterion: the amplitude of the deviator with the largest hydrostatic stress."""

import numpy as np

from notchfe.fatigue._local.criteria.base import Criterion
from notchfe.fatigue._local.criteria.stresses import invariants
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fields._tensors import Array


class Crossland(Criterion):
    """κ √J2,a + (3 − √3 κ) σ_H,max, in MPa (Crossland 1956), solved for both plain curves.

    Serri (2024), section 2.2.3, describes it and prints no equation. Past κ = √3 the second weight
    would reward tension, so it stops at zero and the axial curve is undercut.
    """

    name, convex = "crossland", True

    def equivalent(self, cycle: Cycle, life: Array) -> Array:
        ratio, (shear, amplitude, mean) = self.curves.ratio(life), invariants(cycle)
        weight = np.maximum(3 - 3**0.5 * ratio, 0.0)
        return np.maximum(ratio * shear + weight * (amplitude + self.credited(mean)), 0.0)
