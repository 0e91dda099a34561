"""Stresses below the surface, along its inward normal."""

import numpy as np

from notchfe.fields._boundary import unit
from notchfe.fields._interface import Field
from notchfe.fields._tensors import Array

_PROBE_SPACING = 1 / 32  # diameters
_TILTS = np.radians(np.linspace(2.5, 45, 18))
_TURNS = np.radians(np.arange(0, 360, 30))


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


def paths_below(
    field: Field, points: Array, normals: Array, reach: Array, diameter: float
) -> tuple[Array, Array]:
    """Return the normals and the lengths of straight paths in the metal, up to `reach` mm long.

    Beside the rim of a hole or keyway, a normal grazes the next face. It is tilted just enough to
    stay inside, since a path that was cut there would be as short as its node is near the rim.
    One that meets a face squarely, as in a thin wall, is cut.
    """
    count = 1 + int(reach.max(initial=0.0) / (_PROBE_SPACING * diameter))
    depths = np.outer(reach, np.arange(1, count + 1) / count)

    def fits(rows: Array, trials: Array) -> Array:
        """Tell which of (row, k, 3) normals stay inside. A few probes show that cheaply."""
        probes = points[rows, None, None] - trials[:, :, None] * depths[rows, None, :, None]
        return np.asarray(field.contains(probes.reshape(-1, 3)).reshape(probes.shape[:3]).all(2))

    out = np.flatnonzero(~fits(np.arange(len(points)), normals[:, None])[:, 0])
    if not len(out):
        return normals, reach
    own, around = normals[out, None], _around(points[out], normals[out])
    clear = fits(out, np.cos(_TILTS[-1]) * own + np.sin(_TILTS[-1]) * around)
    away = (clear[..., None] * around).sum(axis=1, keepdims=True)
    trials = np.cos(_TILTS)[:, None] * own + np.sin(_TILTS)[:, None] * unit(away)
    inside = fits(out, trials) & (np.linalg.norm(away, axis=2) > 0.5)
    tilted, cut = inside.any(axis=1), out[~inside.any(axis=1)]
    normals, reach = normals.copy(), reach.copy()
    normals[out[tilted]] = trials[tilted, inside[tilted].argmax(axis=1)]
    if len(cut):
        room = material_depth(field, points[cut], normals[cut], diameter / 2)
        reach[cut] = np.minimum(reach[cut], room)
    return normals, reach


def _around(points: Array, normals: Array) -> Array:
    """Return (n, turn, 3) tangents, which turn and mirror with the shaft."""
    first = np.where(np.abs(normals[:, 2:]) < 0.9, [0, 0, 1], points * [1, 1, 0] + [1e-12, 0, 0])
    u = unit(np.cross(normals, first))[:, None]
    return np.asarray(
        np.cos(_TURNS)[:, None] * u + np.sin(_TURNS)[:, None] * np.cross(normals[:, None], u)
    )


def stress_below(field: Field, points: Array, normals: Array, depths: Array) -> Array:
    """Return the unit stresses (channel, n, k, 6) at `depths`, which must lie in the material."""
    where = inward(points, normals, depths)
    return field.stress_at(where.reshape(-1, 3)).reshape(-1, *where.shape[:2], 6)


def line_rule(count: int = 16) -> tuple[Array, Array]:
    """Return depths in (0, 1) and weights for a mean along a line, crowded towards the surface."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    root = (nodes + 1) / 2
    return root**2, weights * root
