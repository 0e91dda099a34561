"""Stresses below the surface, along its inward normal."""

import numpy as np

from notchfe.fields._interface import Field
from notchfe.fields._tensors import Array


def inward(points: Array, normals: Array, depths: Array) -> Array:
    """Return the (n, k, 3) points at `depths`, (k,) or (n, k) in mm, below n surface points."""
    return points[:, None] - normals[:, None] * np.asarray(depths)[..., None]


def material_depth(field: Field, points: Array, normals: Array, reach: float | Array) -> Array:
    """Return how far each inward normal runs before it first leaves the part, up to `reach` mm."""
    steps = np.arange(1, 17) / 16
    low, width = np.zeros(len(points)), np.broadcast_to(reach, len(points)).astype(float)
    active = np.arange(len(points))
    for _ in range(4):
        trial = inward(
            points[active], normals[active], low[active, None] + width[active, None] * steps
        )
        inside = field.contains(trial.reshape(-1, 3)).reshape(-1, len(steps))
        passed = np.cumprod(inside, axis=1).sum(axis=1)
        low[active] += width[active] * passed / len(steps)
        width[active] /= len(steps)
        active = active[passed < len(steps)]
        if not len(active):
            break
    return low


def stress_below(field: Field, points: Array, normals: Array, depths: Array) -> Array:
    """Return the unit stresses (channel, n, k, 6) at `depths`, which must lie in the material."""
    where = inward(points, normals, depths)
    return field.stress_at(where.reshape(-1, 3)).reshape(-1, *where.shape[:2], 6)


def line_rule(count: int = 16) -> tuple[Array, Array]:
    """Return depths in (0, 1) and weights for a mean along a line, crowded towards the surface."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    root = (nodes + 1) / 2
    return root**2, weights * root
