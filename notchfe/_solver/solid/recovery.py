"""Stresses at the ten nodes of each element, from cubic displacements.

Each element's stress is projected on quadratics, and a node takes the mean of its elements' values.
On the free surface, where cracks start, the stress is plane and follows from the surface's own
strains, which are more accurate.
"""

import numpy as np
from skfem.quadrature import get_quadrature_tri

from notchfe._mesh.solid.lattice import Lattice, lagrange
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe._solver.solid.stiffness import GAUSS_POINTS, GAUSS_WEIGHTS, summed
from notchfe.fields._elements import ELEMENTS, Element
from notchfe.fields._tensors import COLUMN, ROW, Array, from_matrix


def _projection(element: Element, points: Array, weights: Array) -> Array:
    values = element.shape(points).T
    return np.linalg.solve(values * weights @ values.T, values * weights)


_SAMPLES, _SAMPLE_WEIGHTS = get_quadrature_tri(5)
_TO_FACE = _projection(ELEMENTS["triangle6"], _SAMPLES.T, _SAMPLE_WEIGHTS)
_TO_CELL = _projection(ELEMENTS["tetra10"], GAUSS_POINTS, GAUSS_WEIGHTS)
_FACE_SLOPES = lagrange(2, 3).gradient(_SAMPLES.T).mT


def nodal_stresses(
    mesh: SolidMesh, lattice: Lattice, displacements: Array, sampled: Array, poissons_ratio: float
) -> Array:
    """Return the (node, load, 6) stress.

    `displacements` and the `sampled` stresses are as `Stiffness` has them.
    """
    stress = _mean(mesh.cells, (_TO_CELL @ sampled).transpose(3, 2, 0, 1), len(mesh.points))
    moved = displacements.reshape(-1, len(lattice.points)).T
    faces = mesh.free_faces()
    nodes = lattice.on_faces(faces)
    plane = _on_surface(lattice.points[nodes], moved[nodes], poissons_ratio)
    stress[faces] = _mean(faces, plane, len(mesh.points))[faces]
    return stress


def _on_surface(nodes: Array, moved: Array, ratio: float) -> Array:
    tangents = _FACE_SLOPES @ nodes[:, None]
    dual = np.linalg.solve(tangents @ tangents.mT, tangents).mT
    flat = dual @ tangents  # projects on the surface
    slope = (dual @ (_FACE_SLOPES @ moved[:, None])).reshape(*flat.shape[:2], -1, 3) @ flat
    slope = slope.reshape(*flat.shape[:3], -1, 3).swapaxes(2, 3)
    strain = (slope[..., ROW, COLUMN] + slope[..., COLUMN, ROW]) / 2
    swelling = strain[..., :3].sum(axis=-1, keepdims=True)
    stress = (strain + ratio / (1 - ratio) * swelling * from_matrix(flat)[:, :, None]) / (1 + ratio)
    return _TO_FACE @ stress.reshape(*flat.shape[:2], -1)


def _mean(cells: Array, values: Array, count: int) -> Array:
    sums = summed(cells, count)
    share = 1 / np.maximum(np.bincount(cells.ravel(), minlength=count), 1)[:, None]
    return np.asarray(share * (sums @ values.reshape(cells.size, -1))).reshape(count, -1, 6)
