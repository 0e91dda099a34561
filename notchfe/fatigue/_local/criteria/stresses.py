"""What criteria read from a cycle: its invariants, and its critical plane. Stresses are in MPa."""

from collections.abc import Callable
from typing import NamedTuple, get_args

import numpy as np

from notchfe.fatigue._arguments import one_of
from notchfe.fatigue._multiaxial.cycle import (
    Cycle,
    Plane,
    ShearAmplitude,
    check_stresses,
    largest_mises,
)
from notchfe.fatigue._multiaxial.planes import max_damage_plane, max_shear_plane
from notchfe.fields._tensors import Array, trace, von_mises


class Invariants(NamedTuple):
    root_j2_amplitude: Array  # the radius of the smallest ball round the deviator's path
    hydrostatic_amplitude: Array
    hydrostatic_mean: Array


def invariants(cycle: Cycle) -> Invariants:
    """Return the amplitude of √J2, and the amplitude and mean of σ_H, each (n,)."""
    check_stresses(cycle)
    return Invariants(largest_mises(cycle.waves) / 3**0.5, *hydrostatic(cycle))


def critical_plane(
    cycle: Cycle,
    damage: Callable[[Array, Array, Array], Array] | None = None,
    shear_amplitude: ShearAmplitude = "maximum-variance",
) -> Plane:
    """Return the plane of the largest shear amplitude; of ties, that with the largest σ_n,max.

    With `damage(shear, normal_amplitude, normal_mean)`, return the plane on which that is largest.
    It acts element by element, and must not fall as the shear rises.
    """
    check_stresses(cycle)
    one_of(shear_amplitude, "shear_amplitude", get_args(ShearAmplitude))
    if damage is None:
        return max_shear_plane(cycle, lambda _, a, mean, index: a + mean, shear_amplitude)
    return max_damage_plane(cycle, lambda s, a, mean, _: damage(s, a, mean), shear_amplitude)


def hydrostatic(cycle: Cycle) -> tuple[Array, Array]:
    """Return the amplitude and the mean of σ_H."""
    return np.linalg.norm(trace(cycle.waves), axis=0) / 3, trace(cycle.mean) / 3


def mises_amplitude(cycle: Cycle) -> Array:
    """Return the von Mises stress of the amplitudes, whatever their phases."""
    return np.linalg.norm(von_mises(cycle.waves), axis=0)
