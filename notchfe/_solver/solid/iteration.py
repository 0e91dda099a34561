"""Conjugate gradients for several loads in step, on (load, axis, node) arrays."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from math import log

import numpy as np
from scipy.sparse import csr_array

from notchfe._errors import ComputationError
from notchfe._mesh.solid.lattice import Lattice
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe._solver.solid import loads
from notchfe._solver.solid.coarse import CoarseLevel
from notchfe._solver.solid.multigrid import Operator
from notchfe._solver.solid.stiffness import Stiffness
from notchfe.fields._tensors import Array

TOLERANCE = 1e-4  # of the energy norm
MAX_ITERATIONS = 5000
_RELAXATION = 0.7


class Levels:
    """A relaxation of each node of cubic and of quadratic elements, plus a solve on linear ones.

    Loads of the same symmetry share the coarse solver. `each` is a pool's `map`.
    """

    def __init__(
        self,
        mesh: SolidMesh,
        lattice: Lattice,
        stiffness: Stiffness,
        coarse: Future[CoarseLevel],
        channels: Sequence[str],
        each: Callable,
    ) -> None:
        self._points, self._mirrors = (lattice.points, mesh.points), mesh.mirrors
        diagonals = stiffness.diagonal(), stiffness.quadratic_diagonal(mesh.cells)
        self._cubic, self._quadratic = (_RELAXATION * _inverses(d) for d in diagonals)
        self._up = lattice.interpolation.astype(np.float32)
        self._down = self._up.T.tocsr()
        level, distinct = coarse.result(), {self._symmetry(c): c for c in channels}
        self._prolong, self._restrict = level.weights, level.weights.T.tocsr()
        self._solvers = dict(zip(distinct, each(level.solver, distinct.values()), strict=True))

    def preconditioner(self, channels: Sequence[str]) -> Operator:
        """It clears the residuals that a channel's symmetry holds, and returns zero for them."""
        held, held_below = (
            np.flatnonzero([~loads.free_unknowns(points, self._mirrors, c).T for c in channels])
            for points in self._points
        )
        solvers = [self._solvers[self._symmetry(c)] for c in channels]

        def precondition(residuals: Array) -> Array:
            residuals.put(held, 0.0)
            below = _carried(self._down, residuals)
            below.put(held_below, 0.0)
            change = np.einsum("ijn,cjn->cin", self._quadratic, below)
            change.put(held_below, 0.0)
            for own, residual, solve in zip(change, below, solvers, strict=True):
                own += (self._prolong @ solve(self._restrict @ residual.T)).T
            change = _carried(self._up, change)
            change += np.einsum("ijn,cjn->cin", self._cubic, residuals)
            change.put(held, 0.0)
            return change

        return precondition

    def _symmetry(self, channel: str) -> tuple[int, ...]:
        return tuple(loads.PARITY[channel][axis] for axis in self._mirrors)


def _inverses(blocks: Array) -> Array:
    """Return those of symmetric (node, 3, 3) blocks, as (3, 3, node)."""
    rows = np.ascontiguousarray(blocks.T)
    cofactors = np.cross(rows[[1, 2, 0]], rows[[2, 0, 1]], axis=1)
    return np.ascontiguousarray(cofactors / (rows[0] * cofactors[0]).sum(axis=0), np.float32)


def _carried(weights: csr_array, values: Array) -> Array:
    return np.array([[weights @ row for row in load] for load in values])


def conjugate_gradients(
    multiply: Operator,
    preconditioner: Callable[[Array], Operator],
    forces: Array,
    advance: Callable[[float], None],
) -> tuple[Array, Array]:
    """Return the solutions, and the iterations that each took. The progress adds up to 1.

    `preconditioner` returns that of the loads with the given numbers, which have yet to converge.
    Only the solution needs double precision. A rounded direction is as good as any other, so long
    as that same one is multiplied and added.
    """

    def dot(a: Array, b: Array) -> Array:
        return np.vecdot(a.reshape(len(a), -1), b.reshape(len(b), -1))[:, None, None]

    solution, taken, done = np.zeros_like(forces), np.zeros(len(forces), int), 0.0
    rows: Array = np.arange(len(forces))
    residual: Array = forces.astype(np.float32)
    precondition = preconditioner(rows)
    direction = precondition(residual)
    product = start = dot(residual, direction)
    for _ in range(MAX_ITERATIONS):
        image = multiply(direction)
        length = product / dot(direction, image)
        for row, step in zip(rows, length.astype(float) * direction, strict=True):
            solution[row] += step
        image *= length
        residual -= image
        relaxed = precondition(residual)
        previous, product = product, dot(residual, relaxed)
        taken[rows] += 1
        if not ((length > 0) & (product > 0)).all():
            break
        share = min(max(log((product / start).max()) / log(TOLERANCE**2), done), 1.0)
        advance(share - done)
        going, done = (product > TOLERANCE**2 * start).ravel(), share
        if not going.any():
            return solution, taken
        direction *= product / previous
        direction += relaxed
        if not going.all():
            state = rows, residual, direction, product, start
            rows, residual, direction, product, start = (values[going] for values in state)
            precondition = preconditioner(rows)
    raise ComputationError(
        f"The 3D solve did not converge in {taken.max()} iterations. Very thin walls, slender "
        "elements and a Poisson's ratio near 0.5 do that. Try a higher mesh.refinement."
    )
