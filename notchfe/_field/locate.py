"""Finding points in curved cells: a k-d tree proposes cells, and Newton's method decides."""

import numpy as np
from scipy.spatial import KDTree

from notchfe._errors import ComputationError
from notchfe._field.elements import Element
from notchfe._field.tensors import Array

# In reference coordinates. A quadratic face only approximates the true surface, which must be found.
_TOLERANCE = 5e-3
_ROUNDS = (2, 8, 32, 128, 512)


class Locator:
    """Locates points among the cells of one element type."""

    def __init__(self, points: Array, cells: Array, element: Element) -> None:
        self._points, self._cells, self._element = points, cells, element
        corners = points[cells]
        self._centres = corners.mean(axis=1)
        self._reach = 1.05 * np.linalg.norm(corners - self._centres[:, None], axis=2).max(axis=1)
        self._tree = KDTree(self._centres)

    def find(self, targets: Array) -> tuple[Array, Array]:
        """Return each target's cell, or -1 outside the mesh, and its reference coordinates."""
        cell, local = np.full(len(targets), -1), np.zeros(targets.shape)
        miss = np.full(len(targets), _TOLERANCE)
        active, tried = np.flatnonzero(np.isfinite(targets).all(axis=1)), 0
        for count in _ROUNDS:
            ranks = list(range(tried + 1, min(count, len(self._cells)) + 1))
            if not ranks or not len(active):
                break
            for chunk in np.array_split(active, 1 + len(active) * len(ranks) // 200_000):
                rows, cells = self._candidates(targets, chunk, ranks)
                guess, outside = self._invert(targets[rows], cells)
                np.minimum.at(miss, rows, outside)
                best = outside == miss[rows]
                cell[rows[best]], local[rows[best]] = cells[best], guess[best]
            # After the near cells have been tried, a hit within the tolerance is good enough.
            active = active[miss[active] > 1e-9 if count < 8 else cell[active] < 0]
            tried = count
        return cell, local

    def interpolate(self, values: Array, cell: Array, local: Array) -> Array:
        """Interpolate (channel, node, component) values at located points."""
        return np.einsum("pn,cpnk->cpk", self._element.shape(local), values[:, self._cells[cell]])

    def _candidates(self, targets: Array, rows: Array, ranks: list[int]) -> tuple[Array, Array]:
        distance, cells = self._tree.query(targets[rows], ranks)
        near = distance <= self._reach[cells]
        return np.broadcast_to(rows[:, None], cells.shape)[near], cells[near]

    def _invert(self, targets: Array, cells: Array) -> tuple[Array, Array]:
        """Return reference coordinates, and how far outside the cell they are."""
        nodes = self._points[self._cells[cells]] - targets[:, None]
        nodes /= self._reach[cells, None, None]
        local = np.tile(self._element.nodes.mean(axis=0), (len(cells), 1))
        outside, active = np.full(len(cells), np.inf), np.arange(len(cells))
        for iteration in range(12):
            residual = np.einsum("pn,pnd->pd", self._element.shape(local[active]), nodes[active])
            beyond = self._element.outside(local[active])
            done = np.abs(residual).max(axis=1) < 1e-9
            outside[active[done]] = beyond[done]
            going = ~done & ((beyond < 0.3) | (iteration < 2))
            active, residual = active[going], residual[going]
            if not len(active):
                break
            jacobian = nodes[active].transpose(0, 2, 1) @ self._element.gradient(local[active])
            jacobian[np.abs(np.linalg.det(jacobian)) < 1e-14] = np.eye(targets.shape[1])
            step = np.linalg.solve(jacobian, residual[..., None])[..., 0]
            local[active] = np.clip(local[active] - step, -1.0, 2.0)
        return local, outside


def require_inside(points: Array, inside: Array) -> None:
    if not inside.all():
        x, y, z = points[np.argmin(inside)]
        raise ComputationError(f"The point ({x:.6g}, {y:.6g}, {z:.6g}) mm lies outside the part.")
