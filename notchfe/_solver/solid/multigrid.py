"""Conjugate gradients, preconditioned by levels: quadratic, linear, then aggregates of nodes.

Every level is smoothed by a Chebyshev polynomial, which needs only matrix products. Those
release Python's lock, so load cases run side by side in threads.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr
from scipy.sparse import bsr_array, csr_array, diags_array, vstack
from scipy.sparse.linalg import splu

from notchfe._errors import ComputationError
from notchfe._mesh.solid.quality import EDGES
from notchfe.fields._tensors import Array

Operator = Callable[[Array], Array]

TOLERANCE = 1e-5  # of the energy norm; it leaves stresses within a few parts in 10,000
MAX_ITERATIONS = 1500
_DIRECT_ENTRIES = 400_000
_THIN_DIRECT_ENTRIES = 12_000_000


def interpolation(points: Array, cells: Array) -> csr_array:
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


def coarsen(gradient: bsr_array, weights: csr_array) -> bsr_array:
    """Return the gradient operator of the interpolated field."""
    count = gradient.blocksize[0]
    rows = gradient.shape[0] * 3
    blocks = gradient.data.reshape(-1, 3 * count, 1)
    columns = bsr_array((blocks, gradient.indices, gradient.indptr), (rows, weights.shape[0]))
    product = columns @ weights.tobsr((1, 1))
    shape = (gradient.shape[0], 3 * weights.shape[1])
    return bsr_array((product.data.reshape(-1, count, 3), product.indices, product.indptr), shape)


@dataclass(frozen=True)
class Level:
    """One symmetric V-cycle: smooth, correct on the level below, smooth again."""

    multiply: Operator
    relax: Operator  # an approximate inverse, with the eigenvalues of relax ∘ multiply in (0, 1]
    restrict: Operator
    below: Operator
    prolong: Operator
    degree: int

    def __call__(self, residual: Array) -> Array:
        change = self._smooth(residual)
        change += self.prolong(self.below(self.restrict(residual - self.multiply(change))))
        change += self._smooth(residual - self.multiply(change))
        return change

    def _smooth(self, residual: Array) -> Array:
        """Apply the Chebyshev smoother of the fourth kind (Lottes 2023)."""
        step = 4 / 3 * self.relax(residual)
        change = step.copy()
        for k in range(1, self.degree):
            residual = residual - self.multiply(step)
            step *= (2 * k - 1) / (2 * k + 3)
            step += (8 * k + 4) / (2 * k + 3) * self.relax(residual)
            change += step
        return change


def inverse_blocks(slabs: Sequence[csr_array], block: int = 3) -> Array:
    """Return the inverses of the blocks on the diagonal."""
    blocks, first = [], 0
    for slab in slabs:
        rows = np.arange(slab.shape[0]).repeat(block)
        columns = first + rows - rows % block + np.arange(len(rows)) % block
        blocks.append(slab[rows, columns].reshape(-1, block, block))
        first += slab.shape[0]
    return np.linalg.inv(np.concatenate(blocks))


def block_jacobi(inverses: Array, free: Array | None = None) -> csr_array:
    """Return the smoother for the (node, unknown) flagged `free`, from whole blocks' inverses."""
    if free is not None:
        inverses = inverses.copy()
        for axis in range(free.shape[1]):  # holding an unknown leaves its Schur complement
            held = inverses[~free[:, axis]]
            column = held[:, :, axis, None]
            inverses[~free[:, axis]] = held - column * column.mT / column[:, axis, None]
        inverses *= free[:, :, None] & free[:, None]
    counting = np.arange(len(inverses) + 1, dtype=np.int32)
    return bsr_array((inverses, counting[:-1], counting)).tocsr()


def largest_eigenvalue(multiply: Operator, relax: Operator, size: int, steps: int = 8) -> float:
    """Estimate that of relax ∘ multiply from above, by the Lanczos steps hidden in CG."""
    residual = np.random.default_rng(0).standard_normal(size)
    direction = relax(residual)
    product = residual @ direction
    factor = np.zeros((steps + 1, steps))
    for k in range(steps):
        image = multiply(direction)
        length = product / (direction @ image)
        residual -= length * image
        relaxed = relax(residual)
        ratio = residual @ relaxed / product
        factor[k : k + 2, k] = np.sqrt(np.array([1, ratio]) / length)
        direction, product = relaxed + ratio * direction, product * ratio
    return 1.05 * float(np.linalg.norm(factor, 2)) ** 2


def coarse_solver(
    matrix: csr_array, motions: Array, loose: Array, thin: bool = False, block: int = 3
) -> Operator:
    """Return an approximate inverse of `matrix`, whose null space is `motions[:, loose]`.

    Smoothed aggregation (Vaněk, Mandel and Brezina 1996) is slow on a `thin` wall, where
    factorising is cheap.
    """
    if matrix.nnz <= (_THIN_DIRECT_ENTRIES if thin else _DIRECT_ENTRIES):
        return _direct(matrix, motions[:, loose])
    from pyamg.aggregation import fit_candidates, standard_aggregation

    blocked = matrix.tobsr((block, block))
    graph = csr_array((np.ones(len(blocked.indices)), blocked.indices, blocked.indptr))
    tentative, coarse_motions = fit_candidates(standard_aggregation(graph)[0], motions)
    jacobi = block_jacobi(inverse_blocks([matrix], block))
    jacobi /= largest_eigenvalue(matrix.dot, jacobi.dot, matrix.shape[0])
    prolong = bsr_array(tentative - 4 / 3 * (jacobi.tobsr((block, block)) @ (blocked @ tentative)))
    coarse = (prolong.T @ (blocked @ prolong)).tocsr()
    coarse += diags_array((coarse.diagonal() == 0) * coarse.diagonal().mean())
    below = coarse_solver(coarse, coarse_motions, loose, block=6)
    prolong = prolong.tocsr()
    return Level(matrix.dot, jacobi.dot, prolong.T.dot, below, prolong.dot, degree=3)


def _direct(matrix: csr_array, null_space: Array) -> Operator:
    """Factorise, after holding one unknown for each rigid motion."""
    free = np.ones(matrix.shape[0], bool)
    if null_space.shape[1]:
        free[qr(null_space.T, mode="r", pivoting=True)[1][: null_space.shape[1]]] = False
        matrix = hold([matrix], free)
    try:
        factor = splu(
            matrix.T, "MMD_AT_PLUS_A", 0, relax=1, panel_size=4, options={"SymmetricMode": True}
        )
    except RuntimeError:
        raise ComputationError("The stiffness matrix is singular: a piece is loose.") from None
    return lambda residual: factor.solve(residual * free)


def hold(slabs: Sequence[csr_array], free: Array) -> csr_array:
    """Return the matrix with the unknowns that are not `free` cut off from all others."""
    matrix = vstack(slabs, format="csr")
    rows = np.repeat(np.arange(len(free)), np.diff(matrix.indptr))
    matrix.data *= (free[rows] & free[matrix.indices]) | (rows == matrix.indices)
    matrix.eliminate_zeros()
    return matrix


def conjugate_gradients(
    multiply: Operator, precondition: Operator, forces: Array, report: Callable[[float], None]
) -> tuple[Array, int]:
    """Return the solution and the iterations taken. `report` hears the share done, from 0 to 1."""
    solution, residual = np.zeros_like(forces), forces.copy()
    direction = precondition(residual)
    product = start = residual @ direction
    for iteration in range(1, MAX_ITERATIONS + 1):
        image = multiply(direction)
        length = product / (direction @ image)
        solution += length * direction
        residual -= length * image
        relaxed = precondition(residual)
        previous, product = product, residual @ relaxed
        if not (length > 0 and product > 0):
            break
        report(min(np.log(product / start) / np.log(TOLERANCE**2), 1.0))
        if product <= TOLERANCE**2 * start:
            return solution, iteration
        direction = relaxed + product / previous * direction
    raise ComputationError(
        f"The 3D solve did not converge in {iteration} iterations. Very thin walls, slender "
        "elements and a Poisson's ratio near 0.5 do that. Try a higher mesh.refinement."
    )
