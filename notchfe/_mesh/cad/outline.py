"""The edges and faces of a CAD solid, as sampled points with normals and curvatures."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from notchfe.fields._tensors import Array

SAMPLES = 129
RULED = ("Plane", "Cylinder", "Cone")  # faces whose edges show their shape
Z = np.array([0.0, 0.0, 1.0])
KINK = np.sin(np.radians(3))  # faces that meet within this count as smooth; a 1:10 taper does
TAPER = np.sin(np.radians(12))  # a stub joins a seat up to this slope without a corner; 1:3 is 9.5°
_OUT_OF_ROUND = 1e-3  # the sine by which a turned face's normal may miss the axis


@dataclass(frozen=True)
class Side:
    """One face along one of its edges."""

    face: int
    uv: Array  # (n, 2) in the face's parameters
    normals: Array  # (n, 3) outward
    curvatures: Array  # (n, 2) principal, ascending; positive where the face is concave


@dataclass(frozen=True)
class Edge:
    points: Array  # (n, 3)
    sides: tuple[Side, ...]  # one on a seam, otherwise two
    vertices: tuple[int, ...]

    @cached_property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum())


@dataclass(frozen=True)
class Face:
    area: float
    points: Array  # (n, 3) on its edges, and a few within a doubly curved face
    normals: Array

    @cached_property
    def span(self) -> tuple[float, float]:
        return float(self.points[:, 2].min()), float(self.points[:, 2].max())

    def turned_about(self, origin: Array, axis: Array) -> bool:
        """Tell whether every normal meets the axis, as on a surface of revolution."""
        swirl = np.cross(axis, self.points - origin)
        reach = np.linalg.norm(swirl, axis=1).max()
        return bool(np.abs((swirl * self.normals).sum(axis=1)).max() <= _OUT_OF_ROUND * reach)

    @cached_property
    def turned(self) -> bool:
        return self.turned_about(np.zeros(3), Z)


@dataclass(frozen=True)
class Outline:
    edges: list[Edge]
    faces: dict[int, Face]

    @cached_property
    def points(self) -> Array:
        return np.vstack([edge.points for edge in self.edges])

    @cached_property
    def diameter(self) -> float:
        return 2 * float(radius_of(self.points).max())

    @cached_property
    def span(self) -> tuple[float, float]:
        z = self.points[:, 2]
        return float(z.min()), float(z.max())

    @cached_property
    def bores(self) -> set[int]:
        """The turned faces that look towards the axis."""
        turned = {tag: face for tag, face in self.faces.items() if face.turned}
        return {t for t, face in turned.items() if outward(face.points, face.normals).min() < -KINK}

    def end_faces(self, end: int) -> set[int]:
        z, tolerance = self.span[end], 1e-5 * self.diameter
        return {
            tag
            for tag, face in self.faces.items()
            if np.abs(face.points[:, 2] - z).max() < tolerance
            and np.abs(face.normals @ Z).min() > 1 - 1e-6
        }


def radius_of(points: Array) -> Array:
    return np.hypot(points[..., 0], points[..., 1])


def outward(points: Array, normals: Array) -> Array:
    """Return the radial component of the normals."""
    return (points * normals)[:, :2].sum(axis=1) / np.maximum(radius_of(points), 1e-300)


def curve_points(gmsh: Any, curve: int, count: int = SAMPLES) -> tuple[Array, Array]:
    """Return evenly spaced parameters of a curve, and its (count, 3) points there."""
    low, high = gmsh.model.getParametrizationBounds(1, curve)
    parameters = np.linspace(low[0], high[0], count)
    return parameters, gmsh.model.getValue(1, curve, parameters).reshape(-1, 3)


def read_outline(gmsh: Any) -> Outline:
    """Sample the model's one solid. The degenerate edges at poles and cone tips are left out."""
    curves = [tag for _, tag in gmsh.model.getEntities(1)]
    lengths = np.array([gmsh.model.occ.getMass(1, tag) for tag in curves])
    real = lengths > 1e-7 * lengths.max()
    edges = [_edge(gmsh, tag) for tag, keep in zip(curves, real, strict=True) if keep]
    samples: dict[int, list[Array]] = {}
    for edge in edges:
        for side in edge.sides:
            samples.setdefault(side.face, []).append(np.hstack([edge.points, side.normals]))
    stacked = {tag: np.vstack([*rows, _within(gmsh, tag)]) for tag, rows in samples.items()}
    faces = {t: Face(gmsh.model.occ.getMass(2, t), s[:, :3], s[:, 3:]) for t, s in stacked.items()}
    return Outline(edges, faces)


def _within(gmsh: Any, face: int) -> Array:
    """Return (n, 6) points and normals inside a face whose edges may not show its shape.

    A pore's only edge is its seam, along which it can pass for turned.
    """
    if gmsh.model.getType(2, face) in RULED:
        return np.empty((0, 6))
    low, high = gmsh.model.getParametrizationBounds(2, face)
    grid = low + (high - low) * np.array(list(product((0.19, 0.47, 0.83), repeat=2)))
    uv = np.ravel([at for at in grid if gmsh.model.isInside(2, face, at, parametric=True)])
    found = gmsh.model.getValue(2, face, uv), gmsh.model.getNormal(face, uv)
    return np.hstack([np.reshape(values, (-1, 3)) for values in found])


def _edge(gmsh: Any, curve: int) -> Edge:
    parameters, points = curve_points(gmsh, curve)
    parameters[[0, -1]] += 1e-3 * (parameters[[1, -2]] - parameters[[0, -1]])  # off any pole
    faces, vertices = gmsh.model.getAdjacencies(1, curve)
    sides = tuple(_side(gmsh, curve, parameters, int(face)) for face in np.unique(faces))
    return Edge(points, sides, tuple(map(int, vertices)))


def _side(gmsh: Any, curve: int, parameters: Array, face: int) -> Side:
    """Take the principal curvatures from the face's two fundamental forms."""
    uv = gmsh.model.reparametrizeOnSurface(1, curve, parameters, face)
    normals = gmsh.model.getNormal(face, uv).reshape(-1, 3)
    du, dv = gmsh.model.getDerivative(2, face, uv).reshape(-1, 2, 3).swapaxes(0, 1)
    second = gmsh.model.getSecondDerivative(2, face, uv).reshape(-1, 3, 3)
    uu, vv, mixed = np.einsum("nkd,nd->kn", second, normals)
    e, f, g = (du * du).sum(axis=1), (du * dv).sum(axis=1), (dv * dv).sum(axis=1)
    metric = np.where(e * g - f * f > 0, e * g - f * f, np.inf)
    mean, gauss = (e * vv + g * uu - 2 * f * mixed) / (2 * metric), (uu * vv - mixed**2) / metric
    spread = np.sqrt(np.maximum(mean**2 - gauss, 0.0))
    return Side(face, uv.reshape(-1, 2), normals, np.column_stack([mean - spread, mean + spread]))


def connected(members: list[Iterable[int]]) -> list[list[int]]:
    """Group the indices of `members`, joining any two that have a number in common."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    pairs = [(index, item) for index, items in enumerate(members) for item in items]
    if not pairs:
        return []
    rows, columns = np.array(pairs).T
    columns -= columns.min()
    incidence = coo_array((np.ones(len(rows)), (rows, columns))).tocsr()
    count, labels = connected_components(incidence @ incidence.T, directed=False)
    return [np.flatnonzero(labels == label).tolist() for label in range(count)]
