"""The level below the cubic elements: linear ones, with quadratic edges where they would lock."""

import numpy as np
from scipy.sparse import bsr_array, csr_array, diags_array, eye_array, hstack, kron

from notchfe._mesh.solid.quality import EDGES
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe._solver.solid import loads, multigrid
from notchfe._solver.solid.stiffness import hooke, node_blocks, summed
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import Array

_FLAT, _LONG = 2.7, 2.2  # times the least height: the longest edge of a flat element; a long edge
_MANY = 0.1  # the share of flat elements below which they slow the iteration too little to matter


class CoarseLevel:
    """Its unknowns are the corners' displacements, then the bulges of flat elements' long edges.

    Without those a thin wall could not bend, and would take three times the iterations. A bulge
    is normal to its wall. It is the first of three unknowns, so that all blocks have one size.
    """

    def __init__(self, mesh: SolidMesh, poissons_ratio: float) -> None:
        points, cells, self._mirrors = mesh.points, mesh.cells, mesh.mirrors
        (edges, normals), self._corners = _locking_edges(mesh), mesh.corners
        self._points = np.vstack([points[: self._corners], points[edges]])
        self._thin = len(self._points) > 2 * self._corners
        blocks = np.tile(np.eye(3), (len(self._points), 1, 1))
        blocks[self._corners :] = normals[:, :, None] * [1, 0, 0]
        self._moves = multigrid.block_diagonal(blocks)  # of each unknown
        self._moves.eliminate_zeros()
        bulges = eye_array(len(points), format="csc")[:, edges]
        self.weights = hstack([_interpolation(points, cells), bulges], format="csr")  # to the nodes
        bulging = np.isin(cells[:, 4:], edges).any(axis=1)
        matrix = _assembled(self._points, cells[~bulging, :4], poissons_ratio)
        if len(edges):
            spread = kron(self.weights, eye_array(3), format="csr") @ self._moves
            curved = _assembled(points, cells[bulging], poissons_ratio)
            matrix += spread.T.tocsr() @ (curved @ spread)
            matrix += diags_array((matrix.diagonal() == 0) * matrix.diagonal().mean())
        self._matrix = matrix

    def solver(self, channel: str) -> multigrid.Operator:
        """Return an approximate inverse under the channel's symmetry, on (unknown, 3) arrays."""
        free = loads.free_unknowns(self._points, self._mirrors, channel).ravel()
        moves = diags_array(free * 1.0) @ self._moves
        free, works = abs(moves).sum(axis=0) > 0, moves.T.tocsr()
        motions = loads.rigid_motions(self._points).reshape(-1, 6) * free[:, None]
        motions[3 * self._corners :] = 0.0
        loose = loads.matching_motions(channel, self._mirrors)
        matrix = multigrid.hold(self._matrix, free)
        solve = multigrid.coarse_solver(matrix, motions, loose, self._thin)
        return lambda residual: (moves @ solve(works @ residual.ravel())).reshape(-1, 3)


def _locking_edges(mesh: SolidMesh) -> tuple[Array, Array]:
    """Return the middle nodes of the long edges of flat elements that reach through a wall.

    With them comes the normal of the wall, along which such an element is flat.
    """
    cells = mesh.cells[np.isin(mesh.cells[:, :4], mesh.free_faces()).all(axis=1)]
    corners = mesh.points[cells[:, :4]]
    lengths = np.linalg.norm(corners[:, EDGES[:, 0]] - corners[:, EDGES[:, 1]], axis=-1)
    slopes = np.linalg.inv(corners[:, 1:] - corners[:, :1]) @ np.c_[-np.ones(3), np.eye(3)]
    slender = lengths * np.linalg.norm(slopes, axis=1).max(axis=1, keepdims=True)  # ÷ least height
    flat = slender.max(axis=1, keepdims=True) > _FLAT
    many = flat.sum() > _MANY * len(mesh.cells)
    long = many & flat & (slender > _LONG)
    edges, place = np.unique(cells[:, 4:][long], return_inverse=True)
    flatness = (slopes @ slopes.mT).reshape(-1, 9)[np.nonzero(long)[0]]
    normals = np.linalg.eigh((summed(place, len(edges)) @ flatness).reshape(-1, 3, 3))[1][..., -1]
    for axis in mesh.mirrors:
        normals[mesh.on_mirror(axis)[edges], axis] = 0.0
    return edges, normals


def _interpolation(points: Array, cells: Array) -> csr_array:
    """Return the (node, corner) weights that carry a field from the corners to all nodes.

    A curved edge takes them from a whole element, so that linear fields stay exact. Otherwise a
    rigid rotation would strain it, and the coarse level would lock.
    """
    corners = int(cells[:, :4].max()) + 1
    spans = points[cells[:, 1:4]] - points[cells[:, :1]]
    volumes = np.einsum("ei,ei->e", spans[:, 0], np.cross(spans[:, 1], spans[:, 2]))
    order = np.argsort(volumes)
    slot = np.empty(len(points), np.int64)  # of each edge, in the largest element around it
    slot[cells[order, 4:]] = 6 * order[:, None] + np.arange(6)
    owner, edge = np.divmod(slot[corners:], 6)
    weights = np.eye(4)[EDGES].mean(axis=1)[edge]
    ends = points[cells[owner[:, None], EDGES[edge]]]
    bulge = points[corners:] - ends.mean(axis=1)
    curved = np.abs(bulge).max(axis=1) > 1e-9 * np.abs(ends[:, 1] - ends[:, 0]).max(axis=1)
    shift = np.linalg.solve(spans[owner[curved]].transpose(0, 2, 1), bulge[curved, :, None])[..., 0]
    weights[curved] += np.column_stack([-shift.sum(axis=1), shift])
    starts = np.r_[np.arange(corners), corners + 4 * np.arange(len(owner) + 1)].astype(np.int32)
    columns = np.r_[np.arange(corners), cells[owner, :4].ravel()].astype(np.int32)
    matrix = csr_array((np.r_[np.ones(corners), weights.ravel()], columns, starts))
    matrix.eliminate_zeros()
    return matrix


def _assembled(points: Array, cells: Array, poissons_ratio: float) -> csr_array:
    """Return the matrix of four-node or ten-node elements, with the unknowns node by node."""
    width = cells.shape[1]
    element = ELEMENTS["tetra" if width == 4 else "tetra10"]
    local = element.quadrature()[0][: 1 if width == 4 else None]
    slopes = element.gradient(local).mT
    jacobian = slopes @ points[cells][:, None]
    roots = np.sqrt(np.abs(np.linalg.det(jacobian)) / (6 * len(local)))[..., None, None]
    g = (roots * np.linalg.inv(jacobian) @ slopes).mT.reshape(len(cells), len(local), 3 * width)
    products = (g.mT @ g).reshape(-1, width, 3, width, 3).swapaxes(2, 3).reshape(-1, 9)
    keys = cells[:, :, None] * np.int64(len(points)) + cells[:, None]
    pairs, place = np.unique(keys, return_inverse=True)
    blocks = node_blocks(summed(place, len(pairs)) @ products, hooke(poissons_ratio))
    rows, columns = np.array(np.divmod(pairs, len(points)), np.int32)
    starts = np.searchsorted(rows, np.arange(len(points) + 1)).astype(np.int32)
    return bsr_array((blocks, columns, starts), shape=(points.size, points.size)).tocsr()
