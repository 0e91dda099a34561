"""The strain criteria on cycles that are given instant by instant, as (instant, n, 6) tensors.

An amplitude is half the longest chord of a path, so nothing is assumed about its shape.
"""

import numpy as np

from notchfe.fatigue._multiaxial.cycle import dyad
from notchfe.fatigue._multiaxial.maximise import over_planes, plane_grid
from notchfe.fatigue._strain.criteria import (
    FatemiSocie,
    Reading,
    SmithWatsonTopper,
    StrainCriterion,
    signed_mean,
)
from notchfe.fields._plastic import States
from notchfe.fields._tensors import Array, as_matrix, traction, von_mises
from notchfe.fields._ties import best_of_each, floor_of


def amplitude(tensors: Array) -> Array:
    """Return the largest von Mises amplitude of each of n paths."""
    later = range(1, len(tensors))
    return np.max([von_mises(tensors[n:] - tensors[n - 1]).max(axis=0) for n in later], axis=0) / 2


def chords(path: Array) -> Array:
    """Return the difference of every two instants."""
    first, second = np.triu_indices(len(path), 1)
    return path[first] - path[second]


def middle(path: Array) -> Array:
    return (path.max(axis=0) + path.min(axis=0)) / 2


def plastic_amplitude(states: States) -> Array:
    return amplitude(states.plastic_strain) * (2 / 3)


def strain_amplitude(states: States, modulus: float) -> Array:
    """Return σ_a/E + ε_p,a in von Mises values: the strain of the same loop in a plain bar."""
    return amplitude(states.stress) / modulus + plastic_amplitude(states)


def critical_planes(criterion: StrainCriterion, states: States) -> list[Array]:
    """Return the (n, 3) normals of the critical plane, and then of any with the same claim."""
    if isinstance(criterion, FatemiSocie):
        return _largest_shear(states)
    if isinstance(criterion, SmithWatsonTopper):
        return [_largest_product(states)]
    return [np.zeros((states.stress.shape[1], 3))]


def read(criterion: StrainCriterion, states: States, normal: Array) -> Reading:
    if not criterion.on_a_plane:
        strain = strain_amplitude(states, criterion.curve.modulus)
        return Reading(strain, signed_mean(middle(states.stress)))
    moved = traction(states.strain, normal)
    stretch = (moved * normal).sum(axis=-1)
    opening = (traction(states.stress, normal) * normal).sum(axis=-1).max(axis=0)
    if isinstance(criterion, SmithWatsonTopper):
        return Reading(np.ptp(stretch, axis=0) / 2, opening)
    slips = chords(moved - stretch[..., None] * normal)  # a tensor's range is the amplitude of γ
    return Reading(np.linalg.norm(slips, axis=-1).max(axis=0), opening)


def _largest_shear(states: States) -> list[Array]:
    """The planes of largest shear strain halve the principal axes of one chord of the path.

    Tresca's measure is 1 to 1.155 times von Mises', which rules out most chords.
    """
    ranges = chords(states.strain)
    sizes = von_mises(ranges)
    chord, owner = np.nonzero(1.155 * sizes >= sizes.max(axis=0))
    shear = np.zeros(sizes.shape)
    shear[chord, owner] = np.ptp(np.linalg.eigvalsh(as_matrix(ranges[chord, owner])), axis=-1)
    chord, owner = np.nonzero(shear >= floor_of(shear.max(axis=0)))
    axes = np.linalg.eigh(as_matrix(ranges[chord, owner]))[1]
    normals = np.concatenate([axes[..., 2] + side * axes[..., 0] for side in (1, -1)]) / 2**0.5
    owner = np.tile(owner, 2)
    opening = (traction(states.stress[:, owner], normals) * normals).sum(axis=-1).max(axis=0)
    best = best_of_each(owner, opening)
    return [normals[best], normals[(best + len(chord)) % len(owner)]]


def _largest_product(states: States) -> Array:
    """Return the plane of the largest σ_n,max · ε_n,a."""

    def score(points: Array, normals: Array) -> Array:
        planes = dyad(normals).swapaxes(0, 1)
        stress, strain = (path[:, points].swapaxes(0, 1) @ planes for path in states[:2])
        return np.maximum(stress.max(axis=1), 0.0) * np.ptp(strain, axis=1)

    points = np.arange(states.stress.shape[1])
    owner, normals, heights = over_planes(score, score(points, plane_grid()[0][:, None]))
    return normals[:, best_of_each(owner, heights)].T
