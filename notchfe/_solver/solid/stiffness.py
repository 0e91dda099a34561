"""The stiffness of curved tetrahedra, for a Young's modulus of 1.

That of cubic elements is never formed. Strains, stresses and forces are computed afresh at each
product, a thousand elements at a time, which is quicker than reading a matrix from memory.
"""

from itertools import combinations

import numpy as np
from scipy.sparse import csc_array

from notchfe._mesh.solid.lattice import Lattice, lagrange
from notchfe._mesh.solid.quality import jacobians
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import COLUMN, ROW, Array, lame

_CHUNK = 1000  # elements, at most


def _fifth_degree_rule() -> tuple[Array, Array]:
    """Return the symmetric rule of 14 points, all of positive weight."""
    near_corners = [a + (1 - 4 * a) * np.eye(4) for a in (0.3108859192633006, 0.0927352503108912)]
    edges, b = np.eye(4)[list(combinations(range(4), 2))].sum(axis=1), 0.0455037041256496
    weights = np.repeat([0.1126879257180159, 0.0734930431163619, 0.0425460207770815], [4, 4, 6])
    return np.vstack([*near_corners, b + (0.5 - 2 * b) * edges])[:, 1:], weights / 6


GAUSS_POINTS, GAUSS_WEIGHTS = _fifth_degree_rule()
_MAPPING = ELEMENTS["tetra10"].gradient(GAUSS_POINTS).mT
_SLOPES = lagrange(3, 3).gradient(GAUSS_POINTS).transpose(2, 0, 1)  # (local axis, point, node)
_SINGLE = _SLOPES.reshape(-1, 20).astype(np.float32)
_OF_ORDER = {2: _MAPPING.mT.astype(np.float32), 3: _SLOPES.transpose(1, 2, 0).astype(np.float32)}


def hooke(poissons_ratio: float) -> Array:
    """Return C of σ_ij = C_ijkl ∂u_k/∂x_l."""
    first, shear = lame(poissons_ratio)
    pairs = np.multiply.outer(np.eye(3), np.eye(3))
    return first * pairs + shear * (pairs.transpose(0, 2, 1, 3) + pairs.transpose(0, 2, 3, 1))


def summed(nodes: Array, count: int, dtype: type = float) -> csc_array:
    """Return the matrix that adds up the values, one for each entry of `nodes`, at each node."""
    places = nodes.ravel().astype(np.int32), np.arange(nodes.size + 1, dtype=np.int32)
    return csc_array((np.ones(nodes.size, dtype), *places), shape=(count, nodes.size))


class Stiffness:
    """That of cubic elements. Displacements and forces are (load, axis, lattice node) arrays.

    `nodes` are the (element, 10, 3) places of the mesh's nodes.
    """

    def __init__(self, nodes: Array, lattice: Lattice, poissons_ratio: float) -> None:
        self._law = hooke(poissons_ratio)
        self._single_law = self._law.reshape(9, 9).astype(np.float32)
        count = -(-len(nodes) // _CHUNK)
        cells = [np.ascontiguousarray(block.T) for block in np.array_split(lattice.cells, count)]
        self._chunks = list(map(_Chunk, np.array_split(nodes, count), cells))
        places = np.concatenate(cells, axis=None)
        self._sums = summed(places, len(lattice.points), np.float32).tocoo()
        self._stops = np.cumsum([block.size for block in cells])

    def __call__(self, displacements: Array) -> Array:
        forces = np.empty((3 * len(displacements), self._stops[-1]), np.float32)
        for chunk, own in zip(self._chunks, np.split(forces, self._stops[:-1], 1), strict=True):
            chunk.forces(displacements, self._single_law, own.reshape(len(own), 20, -1))
        return np.array([self._sums @ row for row in forces]).reshape(displacements.shape)

    def diagonal(self) -> Array:
        """Return the (node, 3, 3) blocks on the diagonal."""
        products = np.vstack([chunk.products(3).reshape(9, -1).T for chunk in self._chunks])
        return node_blocks(self._sums @ products, self._law)

    def quadratic_diagonal(self, cells: Array) -> Array:
        """Return those of quadratic elements on the mesh's own (element, 10) `cells`."""
        products = np.concatenate([chunk.products(2) for chunk in self._chunks], axis=-1)
        return node_blocks(summed(cells.T, cells.max() + 1) @ products.reshape(9, -1).T, self._law)

    def stresses(self, displacements: Array) -> Array:
        """Return the (load, 6, integration point, element) stresses."""
        law = self._law[ROW, COLUMN].reshape(6, 9)
        parts = [law @ chunk.gradients(displacements) / chunk.roots for chunk in self._chunks]
        shape = len(displacements), 6, len(GAUSS_WEIGHTS), -1
        return np.concatenate([part.reshape(shape) for part in parts], axis=-1)


class _Chunk:
    """Some elements. Their arrays end in one axis of (integration point, element)."""

    def __init__(self, nodes: Array, cells: Array) -> None:
        det, cofactors = jacobians(nodes, _MAPPING)
        det, cofactors = det.ravel(), cofactors.reshape(3, 3, -1)
        self._cells, self.roots = cells, np.sqrt(det * GAUSS_WEIGHTS.repeat(len(nodes)))
        self._inverse = (cofactors * (self.roots / det)).astype(np.float32)  # √w ∂ξ_l/∂x_j

    def gradients(self, displacements: Array) -> Array:
        """Return √w ∂u_i/∂x_j as (load, 9, point).

        Single precision is twice as fast. It is enough once an element's translation is taken
        off, since that may be a million times its deformation.
        """
        moved = displacements.reshape(-1, displacements.shape[-1]).take(self._cells, 1, mode="clip")
        moved = (moved[:, 1:] - moved[:, :1]).astype(np.float32, copy=False)
        local = (_SINGLE[:, 1:] @ moved).reshape(len(moved), 3, -1)
        return np.einsum("ljp,ilp->ijp", self._inverse, local).reshape(len(displacements), 9, -1)

    def forces(self, displacements: Array, law: Array, out: Array) -> None:
        """Write them as (load · axis, node, element)."""
        stress = (law @ self.gradients(displacements)).reshape(3 * len(displacements), 3, -1)
        local = np.einsum("ljp,ijp->ilp", self._inverse, stress)
        np.matmul(_SINGLE.T, local.reshape(len(stress), len(_SINGLE), -1), out=out)

    def products(self, order: int) -> Array:
        """Return ∫ ∇N ∇Nᵀ dV as (3, 3, node, element)."""
        inverse = self._inverse.reshape(3, 3, len(GAUSS_WEIGHTS), -1)
        slopes = _OF_ORDER[order] @ inverse.transpose(1, 2, 0, 3)
        return np.einsum("iqae,jqae->ijae", slopes, slopes)


def node_blocks(products: Array, law: Array) -> Array:
    """Turn ∫ ∇N_a ∇N_bᵀ dV, as (pair, 9), into the stiffness between two nodes."""
    return np.asarray(products @ law.transpose(1, 3, 0, 2).reshape(9, 9)).reshape(-1, 3, 3)
