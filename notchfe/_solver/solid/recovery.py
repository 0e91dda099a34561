"""Nodal stresses from displacements.

Inside the part a node takes the mean of its elements' values. On the free surface, where cracks
start, the stress is plane and follows from the surface's own strains. It is sampled where it is
most accurate and fitted over patches (after Zienkiewicz and Zhu 1992).
"""

import numpy as np
from scipy.sparse import bsr_array, csr_array
from skfem import ElementTetP2, ElementTriP2

from notchfe._mesh.solid.quality import jacobians, shape_gradients
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe._solver.solid.assembly import GAUSS_POINTS, chunks, inverse_jacobians
from notchfe.fields._elements import quadratics
from notchfe.fields._tensors import COLUMN, ROW, Array, from_matrix, lame

_TO_NODES = np.c_[np.ones(10), ElementTetP2.doflocs] @ np.linalg.inv(
    np.c_[np.ones(4), GAUSS_POINTS.T]
)
_TO_GAUSS = np.array([ElementTetP2().lbasis(GAUSS_POINTS, node)[0] for node in range(10)]).T
_SAMPLES = np.array([[1, 4, 1], [1, 1, 4]]) / 6
_SAME_PATCH = 0.85  # the least cosine between two faces' normals; below it lies an edge
_RIDGE = np.diag([0, 1e-9, 1e-9, 1e-3, 1e-3, 1e-3])  # a patch with too few faces fits a plane


def triangle_basis(local: Array) -> tuple[Array, Array]:
    """Return the P2 basis at (2, point) places: (point, node) and (point, local axis, node)."""
    values, slopes = zip(*(ElementTriP2().lbasis(local, node) for node in range(6)), strict=True)
    return np.array(values).T, np.array(slopes).T


class Recovery:
    """What stress recovery needs of one mesh, shared by its load cases."""

    def __init__(self, mesh: SolidMesh, poissons_ratio: float) -> None:
        self._mesh, self._poissons_ratio = mesh, poissons_ratio
        self._faces = mesh.free_faces()
        nodes = mesh.points[self._faces]
        values, self._slopes = triangle_basis(_SAMPLES)
        tangents = self._slopes @ nodes[:, None]
        self._dual = np.linalg.solve(tangents @ tangents.mT, tangents)
        self._tangents = tangents
        self._fit = _patch_fits(self._faces, nodes, values @ nodes)
        self._surface_mean = _mean_at_nodes(self._faces, len(mesh.points))
        self._volume_mean = _mean_at_nodes(mesh.cells, len(mesh.points))

    def __call__(self, displacement: Array) -> tuple[Array, Array]:
        """Return the (node, 6) stress, and the (node,) scatter of the elements' values about it."""
        sampled = _gauss_stresses(self._mesh, displacement, self._poissons_ratio)
        values = (_TO_NODES @ sampled).reshape(-1, 6)
        stress = self._volume_mean @ values
        squares = self._volume_mean @ np.einsum("ni,ni->n", values, values)
        scatter = np.sqrt(np.maximum(squares - np.einsum("ni,ni->n", stress, stress), 0.0))
        # Straight lines through a decaying stress overstate its mean, and lives feel that. So what
        # the nodal field misses at the integration points is averaged in its turn.
        missed = sampled - _TO_GAUSS @ stress[self._mesh.cells]
        stress += self._volume_mean @ (_TO_NODES @ missed).reshape(-1, 6)
        surface = self._surface_mean @ (self._fit @ self._plane_stresses(displacement))
        stress[self._faces] = surface[self._faces]
        return stress, scatter

    def _plane_stresses(self, displacement: Array) -> Array:
        ratio, dual = self._poissons_ratio, self._dual
        stretch = self._tangents @ (self._slopes @ displacement[self._faces][:, None]).mT
        strain = from_matrix(dual.mT @ (stretch + stretch.mT) @ dual) / 2
        in_plane = from_matrix(dual.mT @ self._tangents)
        swelling = strain[..., :3].sum(axis=-1, keepdims=True)
        return ((strain + ratio / (1 - ratio) * swelling * in_plane) / (1 + ratio)).reshape(-1, 6)


def _mean_at_nodes(cells: Array, count: int) -> csr_array:
    nodes = cells.ravel()
    entries = (1 / np.bincount(nodes)[nodes], (nodes, np.arange(len(nodes))))
    return csr_array(entries, shape=(count, len(nodes)))


def _patch_fits(faces: Array, nodes: Array, samples: Array) -> bsr_array:
    """Return the map from all samples to each face's nodes, by a quadratic fitted round it."""
    sides = nodes[:, [1, 2, 0]] - nodes[:, :3]
    normals = np.cross(sides[:, 0], sides[:, 1])
    areas = np.linalg.norm(normals, axis=1)
    normals /= areas[:, None]
    longest = sides[np.arange(len(faces)), np.linalg.norm(sides, axis=2).argmax(axis=1)]
    along = longest / (longest**2).sum(axis=1, keepdims=True)
    frames = np.stack([along, np.cross(normals, along)], axis=-1)
    centres = samples.mean(axis=1, keepdims=True)

    corners = csr_array(
        (np.ones(3 * len(faces)), faces[:, :3].ravel(), 3 * np.arange(len(faces) + 1))
    )
    face, other = (corners @ corners.T).tocoo().coords
    smooth = np.einsum("pi,pi->p", normals[face], normals[other]) > _SAME_PATCH
    face, other = face[smooth], other[smooth]
    starts = np.searchsorted(face, np.arange(len(faces)))

    terms = quadratics((samples[other] - centres[face]) @ frames[face])
    # Slivers and far larger neighbours say little about this face.
    share = areas[other] / areas[face]
    weighted = terms.mT * np.minimum(share, share**-2.0)[:, None, None]
    moments = np.add.reduceat(weighted @ terms, starts) + _RIDGE
    to_nodes = quadratics((nodes - centres) @ frames) @ np.linalg.inv(moments)
    return bsr_array((to_nodes[face] @ weighted, other, np.r_[starts, len(face)]))


def _gauss_stresses(mesh: SolidMesh, displacement: Array, poissons_ratio: float) -> Array:
    """Return the (element, integration point, 6) stresses."""
    first, shear = lame(poissons_ratio)
    reference = shape_gradients(GAUSS_POINTS.T)
    stress = np.empty((len(mesh.cells), 4, 6))
    for chunk in chunks(len(mesh.cells)):
        cells = mesh.cells[chunk]
        inverse, _ = inverse_jacobians(mesh.points[cells], reference)
        slope = np.einsum("liqe,ljqe->ijqe", jacobians(displacement[cells], reference), inverse)
        values = shear * (slope + slope.swapaxes(0, 1))[ROW, COLUMN]
        values[:3] += first * np.trace(slope)
        stress[chunk] = values.T
    return stress
