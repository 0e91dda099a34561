"""Finding the planes through a shaft's axis in which its milled faces are symmetric."""

from collections.abc import Collection
from math import pi
from typing import Any

import numpy as np

from notchfe._mesh.cad.outline import KINK, SAMPLES, Outline, radius_of
from notchfe.fields._tensors import Array

_ORDERS = np.arange(1, 121)  # of rotational symmetry, such as a number of teeth
_APART, _ASKEW = 1e-4, 5e-3  # diameters and radians by which a face may miss its image


def find_mirrors(
    gmsh: Any, outline: Outline, faces: Collection[int]
) -> tuple[float, tuple[int, ...]]:
    """Return the angle of a frame about z, and its axes that are normal to mirror planes."""
    kinks = [
        edge.points
        for edge in outline.edges
        if any(side.face in faces for side in edge.sides)
        and np.linalg.norm(edge.sides[0].normals - edge.sides[-1].normals, axis=1).max() > KINK
    ]
    if not kinks:
        return 0.0, ()
    angle = _likeliest_angle(outline, kinks)

    def mirrored(plane: float) -> bool:
        normal = np.array([-np.sin(plane), np.cos(plane), 0.0])
        flip = np.eye(3) - 2 * np.outer(normal, normal)
        return _edges_match(kinks, flip) and _faces_match(gmsh, outline, faces, flip)

    if not mirrored(angle):
        return 0.0, ()
    return angle, (0, 1) if mirrored(angle + pi / 2) else (1,)


def _likeliest_angle(outline: Outline, lines: list[Array]) -> float:
    """Take the phase of the edges' first harmonic round the axis that is not zero."""
    steps = np.concatenate([np.linalg.norm(np.diff(line, axis=0), axis=1) for line in lines])
    x, y, _ = np.vstack([line[1:] + line[:-1] for line in lines]).T
    around, weights = np.exp(1j * np.arctan2(y, x)), steps * np.hypot(x, y)
    moments = ((order, weights @ around**order / weights.sum()) for order in _ORDERS)
    angle = next((np.angle(m) / order for order, m in moments if abs(m) > 0.02), 0.0)
    # A plane that just misses a vertex would leave a sliver.
    vertices = np.vstack([edge.points[[0, -1]] for edge in outline.edges])
    x, y, _ = vertices[radius_of(vertices) > 0.01 * outline.diameter].T
    misses = (np.arctan2(y, x) - angle + pi / 4) % (pi / 2) - pi / 4
    nearest = misses[np.abs(misses).argmin()]
    return float(angle + nearest * (abs(nearest) < _APART))


def _edges_match(lines: list[Array], flip: Array) -> bool:
    from scipy.spatial import KDTree

    points = np.vstack(lines)
    spacing = [np.linalg.norm(np.diff(line, axis=0), axis=1).max() for line in lines]
    return bool(KDTree(points).query(points @ flip)[0].max() <= max(spacing))


def _faces_match(gmsh: Any, outline: Outline, tags: Collection[int], flip: Array) -> bool:
    """Tell whether the image of each face's samples lies on a face, and looks the same way."""
    faces, tolerance = [outline.faces[tag] for tag in tags], _APART * outline.diameter
    rows = np.vstack([_few(np.hstack([face.points, face.normals])) for face in faces])
    points, normals = rows[:, :3] @ flip, rows[:, 3:] @ flip
    found = np.zeros(len(points), dtype=bool)
    for tag in tags:
        low, high = np.reshape(gmsh.model.getBoundingBox(2, tag), (2, 3))
        near = ~found & ((points > low - tolerance) & (points < high + tolerance)).all(axis=1)
        if near.any():
            nearest, uv = gmsh.model.getClosestPoint(2, tag, points[near].ravel())
            gaps = np.reshape(nearest, (-1, 3)) - points[near]
            turns = np.reshape(gmsh.model.getNormal(tag, uv), (-1, 3)) - normals[near]
            found[near] = (np.abs(gaps) < tolerance).all(1) & (np.abs(turns) < _ASKEW).all(1)
    return bool(found.all())


def _few(samples: Array) -> Array:
    """Keep four of each edge's samples, and those within the face."""
    on_edges = len(samples) - len(samples) % SAMPLES
    along = samples[:on_edges].reshape(-1, SAMPLES, 6)[:, 13::33]
    return np.vstack([*along, samples[on_edges:]])
