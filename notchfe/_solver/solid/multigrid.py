"""Solvers for an assembled matrix: a factorisation or, where it is large, levels of aggregates."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr
from scipy.sparse import bsr_array, csr_array, diags_array
from scipy.sparse.linalg import splu

from notchfe._errors import ComputationError
from notchfe.fields._tensors import Array

Operator = Callable[[Array], Array]

_DIRECT_ENTRIES = 1_000_000
_THIN_DIRECT_ENTRIES = 12_000_000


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


def _block_jacobi(matrix: csr_array, block: int) -> csr_array:
    """Return the inverses of the blocks on the diagonal."""
    rows = np.arange(matrix.shape[0]).repeat(block)
    columns = rows - rows % block + np.arange(len(rows)) % block
    return block_diagonal(np.linalg.inv(matrix[rows, columns].reshape(-1, block, block)))


def block_diagonal(blocks: Array) -> csr_array:
    counting = np.arange(len(blocks) + 1, dtype=np.int32)
    return bsr_array((blocks, counting[:-1], counting)).tocsr()


def _largest_eigenvalue(multiply: Operator, relax: Operator, size: int, steps: int = 18) -> float:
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
    jacobi = _block_jacobi(matrix, block)
    jacobi /= _largest_eigenvalue(matrix.dot, jacobi.dot, matrix.shape[0])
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
        matrix = hold(matrix, free)
    try:
        factor = splu(
            matrix.T, "MMD_AT_PLUS_A", 0, relax=1, panel_size=4, options={"SymmetricMode": True}
        )
    except RuntimeError:
        raise ComputationError("The stiffness matrix is singular: a piece is loose.") from None
    return lambda residual: factor.solve(residual * free, "T")  # the same, and a third faster


def hold(matrix: csr_array, free: Array) -> csr_array:
    """Return the matrix with the unknowns that are not `free` cut off from all others."""
    matrix = matrix.copy()
    rows = np.repeat(np.arange(len(free)), np.diff(matrix.indptr))
    matrix.data *= (free[rows] & free[matrix.indices]) | (rows == matrix.indices)
    matrix.eliminate_zeros()
    return matrix
