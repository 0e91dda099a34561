"""Papadopoulos' criterion: the generalised shear amplitude with the hydrostatic stress."""

from notchfe.fatigue._local.criteria.base import Measure
from notchfe.fatigue._local.criteria.dang_van import DangVan
from notchfe.fatigue._local.criteria.stresses import hydrostatic
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._multiaxial.planes import largest_shear
from notchfe.fields._tensors import Array


class Papadopoulos(DangVan):
    """κ max T_a + (3 − 1.5 κ) σ_H,max, in MPa (Papadopoulos 2001; as in Gezer 2020, Eq. 2.15).

    T_a² is the integral of τ_a²/π over a plane's directions (Eq. 2.18). For a shear that traces an
    ellipse with half-axes a and b it is a² + b², which the rectangular hull gives too.

    The constants are read from the plain curves at the life. That is Eq. 2.19 without a mean
    stress, which Eq. 2.19 puts in a denominator; the two agree at the fatigue limit.
    """

    name = "papadopoulos"

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure(largest_shear(cycle, "rectangular-hull"), *hydrostatic(cycle))
