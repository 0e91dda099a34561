"""Finding points in curved cells: a k-d tree proposes cells, and Newton's method decides."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from notchfe._errors import ComputationError, InputError
from notchfe.fields._elements import Element
from notchfe.fields._tensors import Array

# In reference coordinates. A quadratic face only approximates the surface, which must be found.
_TOLERANCE = 5e-3
_LEBESGUE = 3.0  # between its nodes, a cell is at most this many times as curved as at them
_ROUNDS = ((0, 2), (2, 8))  # ranks of the nearest cell centres, tried before a full search


class Locator:
    """Locates points among the cells of one element type."""

    def __init__(self, points: Array, cells: Array, element: Element) -> None:
        self._points, self._cells, self._element = points, cells, element
        nodes = points[cells.T]
        self._centres = nodes.mean(axis=0)
        nodes -= self._centres
        self._reach = 1.05 * np.sqrt(np.einsum("ncd,ncd->nc", nodes, nodes).max(axis=0))
        self._tree = KDTree(self._centres, balanced_tree=False, compact_nodes=False)
        self._middle = element.nodes.mean(axis=0)
        # Each cell's nearest affine map, and how far that can err. Filled in when first needed.
        self._inverse = np.empty((len(cells), len(self._middle), len(self._middle)))
        self._slack = np.full(len(cells), np.nan)
        self._last: tuple[Array, tuple[Array, Array]] | None = None

    def find(self, targets: Array) -> tuple[Array, Array]:
        """Return each target's cell, or -1 outside the mesh, and its reference coordinates."""
        last = self._last  # a test for points in the part is mostly followed by reading them
        if last is None or not np.array_equal(last[0], targets):
            last = self._last = targets.copy(), self._search(targets)
        return last[1]

    def _search(self, targets: Array) -> tuple[Array, Array]:
        cell, local = np.full(len(targets), -1), np.zeros(targets.shape)
        miss = np.full(len(targets), _TOLERANCE)

        def attempt(rows: Array, cells: Array) -> None:
            guess = self._affine_guess(targets[rows], cells)
            near = self._element.outside(guess) <= self._slack[cells]
            rows, cells = rows[near], cells[near]
            guess, outside = self._invert(targets[rows], cells, guess[near])
            np.minimum.at(miss, rows, outside)
            best = outside == miss[rows]
            cell[rows[best]], local[rows[best]] = cells[best], guess[best]

        active = np.flatnonzero(np.isfinite(targets).all(axis=1))
        for tried, count in _ROUNDS:
            if ranks := list(range(tried + 1, min(count, len(self._cells)) + 1)):
                for rows in _chunks(active[miss[active] > 1e-9], 30_000):
                    attempt(
                        rows.repeat(len(ranks)), self._tree.query(targets[rows], ranks)[1].ravel()
                    )
        # After the near cells have been tried, a hit within the tolerance is good enough.
        for rows in _chunks(active[cell[active] < 0], 2_000):
            pairs, cells = self._within_reach(targets[rows])
            attempt(rows[pairs], cells)
        return cell, local

    def interpolate(self, values: Array, cell: Array, local: Array) -> Array:
        """Interpolate (channel, node, component) values at located points."""
        return np.einsum("pn,cpnk->cpk", self._element.shape(local), values[:, self._cells[cell]])

    @cached_property
    def _trees_by_size(self) -> list[tuple[Array, KDTree]]:
        size = np.frexp(self._reach)[1]
        groups = [np.flatnonzero(size == exponent) for exponent in np.unique(size)]
        return [(cells, KDTree(self._centres[cells], balanced_tree=False)) for cells in groups]

    def _within_reach(self, targets: Array) -> tuple[Array, Array]:
        """Pair targets with every cell that may hold them, even a large one among many small."""
        tree, rows, cells = KDTree(targets), [], []
        for group, centres in self._trees_by_size:
            reach = self._reach[group]
            pairs = tree.sparse_distance_matrix(centres, reach.max(), output_type="ndarray")
            pairs = pairs[pairs["v"] <= reach[pairs["j"]]]
            rows.append(pairs["i"])
            cells.append(group[pairs["j"]])
        return np.concatenate(rows), np.concatenate(cells)

    def _affine_guess(self, targets: Array, cells: Array) -> Array:
        if len(new := np.unique(cells[np.isnan(self._slack[cells])])):
            local = self._element.nodes - self._middle
            nodes = self._points[self._cells[new]] - self._centres[new, None]
            maps = np.linalg.pinv(local) @ nodes
            flat = np.abs(np.linalg.det(maps)) < 1e-14 * self._reach[new] ** len(self._middle)
            maps[flat] = np.eye(len(self._middle))
            self._inverse[new] = np.linalg.inv(maps)
            misses = np.abs(nodes @ self._inverse[new] - local).sum(axis=2).max(axis=1)
            self._slack[new] = _LEBESGUE * misses + 2 * _TOLERANCE
        offsets = targets - self._centres[cells]
        return np.asarray(self._middle + np.einsum("pd,pdl->pl", offsets, self._inverse[cells]))

    def _invert(self, targets: Array, cells: Array, local: Array) -> tuple[Array, Array]:
        """Return reference coordinates, and how far outside the cell they are."""
        nodes = self._points[self._cells[cells]] - targets[:, None]
        nodes /= self._reach[cells, None, None]
        local = np.clip(local, -0.3, 1.3)
        outside, active = np.full(len(cells), np.inf), np.arange(len(cells))
        for iteration in range(12):
            residual = np.einsum("pn,pnd->pd", self._element.shape(local[active]), nodes[active])
            beyond = self._element.outside(local[active])
            done = np.abs(residual).max(axis=1) < 1e-9
            outside[active[done]] = beyond[done]
            going = ~done & (beyond < (0.3 if iteration else np.inf))
            active, residual = active[going], residual[going]
            if not len(active):
                break
            jacobian = nodes[active].transpose(0, 2, 1) @ self._element.gradient(local[active])
            jacobian[np.abs(np.linalg.det(jacobian)) < 1e-14] = np.eye(targets.shape[1])
            step = np.linalg.solve(jacobian, residual[..., None])[..., 0]
            local[active] = np.clip(local[active] - step, -1.0, 2.0)
        return local, outside


def _chunks(rows: Array, size: int) -> Iterator[Array]:
    return (rows[start : start + size] for start in range(0, len(rows), size))


def as_points(points: ArrayLike) -> Array:
    found = np.atleast_2d(np.asarray(points, dtype=float))
    if found.shape[1:] != (3,) or not np.isfinite(found).all():
        raise InputError(f"Give points as (n, 3) finite x, y, z in mm; these are {found.shape}.")
    return found


def require_inside(points: Array, inside: Array) -> None:
    if not inside.all():
        x, y, z = points[np.argmin(inside)]
        raise ComputationError(f"The point ({x:.6g}, {y:.6g}, {z:.6g}) mm lies outside the part.")
