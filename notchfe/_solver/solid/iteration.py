"""Conjugate gradients for several loads in step, on (load, axis, node) arrays."""

from collections.abc import Callable, Sequence

import numpy as np

from notchfe._errors import ComputationError
from notchfe._mesh.solid.lattice import Lattice
from notchfe._solver.solid import loads
from notchfe._solver.solid.coarse import CoarseLevel
from notchfe._solver.solid.multigrid import Operator
from notchfe.fields._tensors import Array

TOLERANCE = 1e-4  # of the energy norm
MAX_ITERATIONS = 5000
_RELAXATION = 0.7


class TwoLevels:
    """A relaxation of each node, plus a correction on linear elements.

    Loads of the same symmetry share the coarse solver. `each` is a pool's `map`.
    """

    def __init__(
        self,
        lattice: Lattice,
        diagonal: Array,
        coarse: CoarseLevel,
        channels: Sequence[str],
        each: Callable,
    ) -> None:
        self._points, self._mirrors = lattice.points, lattice.mirrors
        distinct = {self._symmetry(channel): channel for channel in channels}
        solvers = each(coarse.solver, distinct.values())
        self._relax = np.ascontiguousarray(_RELAXATION * np.linalg.inv(diagonal).T)
        self._prolong = lattice.interpolation @ coarse.weights
        self._restrict = self._prolong.T.tocsr()
        self._solvers = dict(zip(distinct, solvers, strict=True))

    def preconditioner(self, channels: Sequence[str]) -> Operator:
        """It ignores the unknowns that a channel's symmetry holds, and returns zero for them."""
        free = np.array([loads.free_unknowns(self._points, self._mirrors, c).T for c in channels])
        held, solvers = np.nonzero(~free), [self._solvers[self._symmetry(c)] for c in channels]

        def precondition(residuals: Array) -> Array:
            if len(held[0]):
                residuals = residuals.copy()
                residuals[held] = 0.0
            change = np.einsum("ijn,cjn->cin", self._relax, residuals)
            for own, residual, solve in zip(change, residuals, solvers, strict=True):
                own += (self._prolong @ solve(self._restrict @ residual.T)).T
            change[held] = 0.0
            return change

        return precondition

    def _symmetry(self, channel: str) -> tuple[int, ...]:
        return tuple(loads.PARITY[channel][axis] for axis in self._mirrors)


def conjugate_gradients(
    multiply: Operator, precondition: Operator, forces: Array, advance: Callable[[float], None]
) -> tuple[Array, Array]:
    """Return the solutions, and the iterations that each took. The progress adds up to 1."""

    def dot(a: Array, b: Array) -> Array:
        return np.vecdot(a.reshape(len(a), -1), b.reshape(len(b), -1))[:, None, None]

    solution, residual = np.zeros_like(forces), forces.copy()
    direction = precondition(residual)
    product = start = dot(residual, direction)
    going, taken, done = np.ones(start.shape, bool), np.zeros(len(forces), int), 0.0
    for _ in range(MAX_ITERATIONS):
        image = multiply(direction)
        length = going * product / dot(direction, image)
        solution += length * direction
        image *= length
        residual -= image
        relaxed = precondition(residual)
        previous, product, taken = product, dot(residual, relaxed), taken + going.ravel()
        if not ((length >= 0) & (product > 0)).all():
            break
        share = np.clip(np.log((product / start).max()) / np.log(TOLERANCE**2), done, 1.0)
        advance(share - done)
        going, done = product > TOLERANCE**2 * start, share
        if not going.any():
            return solution, taken
        direction *= going * product / previous
        direction += relaxed
    raise ComputationError(
        f"The 3D solve did not converge in {taken.max()} iterations. Very thin walls, slender "
        "elements and a Poisson's ratio near 0.5 do that. Try a higher mesh.refinement."
    )
