"""Conjugate gradients for all loads in step, on (load, axis, node) arrays."""

from collections.abc import Callable, Sequence

import numpy as np

from notchfe._errors import ComputationError
from notchfe._mesh.solid.lattice import Lattice
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe._solver.solid import loads
from notchfe._solver.solid.coarse import CoarseLevel
from notchfe._solver.solid.multigrid import Operator
from notchfe.fields._tensors import Array

TOLERANCE = 1e-4  # of the energy norm
MAX_ITERATIONS = 5000
_RELAXATION = 0.7


def two_levels(
    mesh: SolidMesh,
    lattice: Lattice,
    channels: Sequence[str],
    poissons_ratio: float,
    diagonal: Array,
    each: Callable = map,
) -> Operator:
    """Return the preconditioner: a relaxation of each node, plus a correction on linear elements.

    It ignores the unknowns that a channel's symmetry holds, and returns zero for them.
    """
    free = np.array(
        [loads.free_unknowns(lattice.points, mesh.mirrors, c).T for c in channels], float
    )
    relax = np.ascontiguousarray(_RELAXATION * np.linalg.inv(diagonal).T)
    level = CoarseLevel(mesh, poissons_ratio)
    prolong = lattice.interpolation @ level.weights
    restrict = prolong.T.tocsr()
    classes = [tuple(loads.PARITY[channel][axis] for axis in mesh.mirrors) for channel in channels]
    distinct = dict(zip(classes, channels, strict=True))
    solvers = dict(zip(distinct, each(level.solver, distinct.values()), strict=True))

    def precondition(residuals: Array) -> Array:
        residuals = residuals * free
        coarse = restrict @ residuals.reshape(-1, len(lattice.points)).T
        solved = [solvers[kind](coarse[:, 3 * k : 3 * k + 3]) for k, kind in enumerate(classes)]
        change = np.einsum("ijn,cjn->cin", relax, residuals)
        change += (prolong @ np.hstack(solved)).T.reshape(change.shape)
        change *= free
        return change

    return precondition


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
        image = np.ascontiguousarray(multiply(direction), float)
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
