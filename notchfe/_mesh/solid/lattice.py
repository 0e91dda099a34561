"""Evenly spaced nodes in the curved tetrahedra of a mesh: for cubic elements, or to split them."""

from functools import cache
from itertools import product

import numpy as np
from scipy.sparse import csr_array

from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe.fields._elements import ELEMENTS, Element
from notchfe.fields._tensors import Array

_QUADRATIC = {2: ELEMENTS["triangle6"], 3: ELEMENTS["tetra10"]}
_TRIANGLES = [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)]
_TIPS = [(0, 4, 6, 7), (4, 1, 5, 8), (6, 5, 2, 9), (7, 8, 9, 3)]
# What the tips leave is an octahedron. It is cut round one of its diagonals.
_DIAGONALS = {(4, 9): (5, 6, 7, 8), (5, 7): (4, 8, 9, 6), (6, 8): (4, 5, 9, 7)}


@cache
def lagrange(dimension: int, order: int) -> Element:
    powers = np.array([p for p in product(range(order + 1), repeat=dimension) if sum(p) <= order])
    return Element((dimension,), powers / order, powers)


class Lattice:
    """The nodes of `lagrange(3, order)` in every element. The mesh's shape does not change."""

    def __init__(self, mesh: SolidMesh, order: int) -> None:
        self.mirrors, self._order = mesh.mirrors, order
        # A node is a sum of corners, so the same sum of random labels names it in any element.
        self._labels = np.random.default_rng(0).integers(2**60, size=mesh.corners)
        keys = self._keys(mesh.cells, lagrange(3, order).nodes)
        self._known, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
        self._numbers = np.argsort(np.argsort(first))  # by first use, which keeps neighbours close
        self.cells = self._numbers[inverse].reshape(keys.shape)
        cell, node = np.divmod(np.sort(first), keys.shape[1])
        weights = _QUADRATIC[3].shape(lagrange(3, order).nodes)
        weights[np.abs(weights) < 1e-12] = 0.0  # so that a node on a mirror lies exactly on it
        entries = weights[node].ravel(), mesh.cells[cell].ravel(), 10 * np.arange(len(cell) + 1)
        # Carries values from the mesh's nodes to these.
        self.interpolation = csr_array(entries, shape=(len(cell), len(mesh.points)))
        self.interpolation.eliminate_zeros()
        self.points = self.interpolation @ mesh.points
        self.support, self.load = self.on_faces(mesh.support), self.on_faces(mesh.load)

    def on_faces(self, faces: Array) -> Array:
        """Return the nodes of `lagrange(2, order)` in each of the mesh's triangles."""
        return self.at(faces, lagrange(2, self._order).nodes)

    def at(self, simplices: Array, local: Array) -> Array:
        """Return the (simplex, place) nodes at reference coordinates."""
        return self._numbers[np.searchsorted(self._known, self._keys(simplices, local))]

    def _keys(self, simplices: Array, local: Array) -> Array:
        shares = np.rint(self._order * np.c_[1 - local.sum(axis=1), local]).astype(np.int64)
        return self._labels[simplices[:, : shares.shape[1]]] @ shares.T


def split(mesh: SolidMesh) -> tuple[SolidMesh, csr_array]:
    """Cut each element into eight. Return that mesh, and the interpolation to its nodes."""
    lattice, ends = Lattice(mesh, 4), mesh.points[mesh.cells[:, list(_DIAGONALS)]]
    shortest = np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=-1).argmin(axis=1)
    cells = np.take_along_axis(lattice.cells, _children()[shortest], axis=1).reshape(-1, 10)
    quarters = _places(2, _TRIANGLES)
    support, load = (lattice.at(f, quarters).reshape(-1, 6) for f in (mesh.support, mesh.load))
    corner = np.zeros(len(lattice.points), bool)
    corner[cells[:, :4]] = True
    order = np.argsort(~corner, kind="stable")
    number = np.argsort(order).astype(np.int32)
    points, in_part = lattice.points[order], mesh.in_part.repeat(8)
    finer = SolidMesh(points, number[cells], in_part, number[support], number[load], mesh.mirrors)
    return finer, lattice.interpolation[order]


@cache
def _children() -> Array:
    """Return, for each diagonal, the 80 nodes of the children among those of `lagrange(3, 4)`."""
    tables = []
    for diagonal, ring in _DIAGONALS.items():
        core = [(*diagonal, ring[k - 1], ring[k]) for k in range(4)]
        gaps = _places(3, _TIPS + core)[:, None] - lagrange(3, 4).nodes
        tables.append(np.abs(gaps).sum(axis=-1).argmin(axis=1))
    return np.array(tables)


def _places(dimension: int, children: list) -> Array:
    """Return the reference coordinates of the nodes of children, given by their corners."""
    nodes = _QUADRATIC[dimension].nodes
    return np.vstack([c[0] + nodes @ (c[1:] - c[0]) for c in nodes[np.array(children)]])
