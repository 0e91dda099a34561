"""The stiffness matrix of quadratic tetrahedra, for a Young's modulus of 1.

With G holding √w ∇N of every node at every integration point, the 3 × 3 blocks of GᵀG are
H_ab = ∫ ∇N_a ∇N_bᵀ dV, and K_ab = λ H_ab + μ H_abᵀ + μ tr(H_ab) I. So one sparse product
integrates and sums at once, and no element matrix is ever stored.
"""

from concurrent.futures import Executor

import numpy as np
from scipy.sparse import bsr_array, csr_array
from skfem.quadrature import get_quadrature_tet

from notchfe._mesh.solid.quality import jacobians, shape_gradients
from notchfe.fields._tensors import Array, lame

GAUSS_POINTS, GAUSS_WEIGHTS = get_quadrature_tet(2)  # four points, all of positive weight
_ELEMENTS_PER_CHUNK = 2048
_NODES_PER_CHUNK = 4096


def chunks(count: int, size: int = _ELEMENTS_PER_CHUNK) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def inverse_jacobians(nodes: Array, reference: Array) -> tuple[Array, Array]:
    """Return ∂ξ/∂x as (local axis, global axis, point, element), and det J."""
    j = jacobians(nodes - nodes[:, :1], reference)
    cofactors = np.empty_like(j)
    for row in range(3):
        a, b = j[(row + 1) % 3], j[(row + 2) % 3]
        for column in range(3):
            p, q = (column + 1) % 3, (column + 2) % 3
            cofactors[row, column] = a[p] * b[q] - a[q] * b[p]
    det = (j[0] * cofactors[0]).sum(axis=0)
    return cofactors / det, det


def gradient_operator(points: Array, cells: Array, pool: Executor) -> bsr_array:
    """Return G, with a (integration point, axis) block for each node of each element."""
    reference = shape_gradients(GAUSS_POINTS.T)
    count = len(GAUSS_WEIGHTS)
    # One matrix product takes (local axis, point, axis) to (node, point, axis).
    spread = np.einsum("qln,qp,ij->liqnpj", reference, np.eye(count), np.eye(3))
    spread = spread.reshape(9 * count, -1)
    blocks = np.empty((len(cells), 10 * count * 3))

    def fill(chunk: slice) -> None:
        inverse, det = inverse_jacobians(points[cells[chunk]], reference)
        inverse *= np.sqrt(det * GAUSS_WEIGHTS[:, None])
        np.matmul(inverse.reshape(9 * count, -1).T, spread, out=blocks[chunk])

    list(pool.map(fill, chunks(len(cells))))
    starts = np.arange(0, cells.size + 1, 10, dtype=np.int32)
    shape = (count * len(cells), 3 * len(points))
    return bsr_array((blocks.reshape(-1, count, 3), cells.ravel(), starts), shape=shape)


def stiffness(gradient: bsr_array, poissons_ratio: float, pool: Executor) -> list[csr_array]:
    """Return the stiffness matrix as slabs of consecutive rows."""
    first, shear = lame(poissons_ratio)
    eye = np.eye(3)
    law = (
        first * np.einsum("ik,jl->klij", eye, eye)
        + shear * np.einsum("il,jk->klij", eye, eye)
        + shear * np.einsum("kl,ij->klij", eye, eye)
    ).reshape(9, 9)
    count = gradient.blocksize[0]
    nodes, elements = gradient.shape[1] // 3, gradient.shape[0] // count
    order = np.argsort(gradient.indices, kind="stable")
    owners = np.repeat(np.arange(elements, dtype=np.int32), np.diff(gradient.indptr))
    starts = np.cumsum(np.r_[0, np.bincount(gradient.indices, minlength=nodes)], dtype=np.int32)

    def slab(rows: slice) -> csr_array:
        bounds = starts[rows.start : rows.stop + 1]
        entries = order[bounds[0] : bounds[-1]]
        blocks = np.ascontiguousarray(gradient.data[entries].transpose(0, 2, 1))
        shape = (3 * (rows.stop - rows.start), gradient.shape[0])
        product = bsr_array((blocks, owners[entries], bounds - bounds[0]), shape=shape) @ gradient
        product.data = (product.data.reshape(-1, 9) @ law).reshape(-1, 3, 3)
        return product.tocsr()  # which multiplies vectors faster than blocks do

    return list(pool.map(slab, chunks(nodes, _NODES_PER_CHUNK)))
