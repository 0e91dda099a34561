"""Nodal stresses from displacements."""

import numpy as np
from scipy.sparse import csr_array
from skfem import ElementTetP2

from notchfe._field.tensors import Array
from notchfe._mesh.solid import SolidMesh
from notchfe._mesh.solid_quality import shape_gradients
from notchfe._solver.solid_assembly import GAUSS_POINTS, chunks, inverse_jacobians, lame

_SHEARS_ACROSS = np.array([[0, 0, 0, 1, 0, 1], [0, 0, 0, 1, 1, 0], [0, 0, 0, 0, 1, 1]], bool)


def nodal_stresses(
    mesh: SolidMesh, displacement: Array, parity: Array, poissons_ratio: float
) -> tuple[Array, Array]:
    """Return the (node, 6) stress, and the (node,) scatter of the elements' values about it."""
    gauss = _gauss_stresses(mesh, displacement, poissons_ratio)
    linear = np.column_stack([np.ones(10), ElementTetP2.doflocs])
    extrapolate = linear @ np.linalg.inv(np.column_stack([np.ones(4), GAUSS_POINTS.T]))
    values = (extrapolate @ gauss).reshape(-1, 6)
    nodes = mesh.cells.ravel()
    mean = csr_array((1 / np.bincount(nodes)[nodes], (nodes, np.arange(len(nodes)))))
    stress = mean @ values
    scatter = np.sqrt(mean @ ((values - stress[nodes]) ** 2).sum(axis=1))
    for axis, sign in zip(mesh.mirrors, parity, strict=True):
        stress[mesh.on_mirror(axis)] *= _SHEARS_ACROSS[axis] == (sign < 0)
    return stress, scatter


def _gauss_stresses(mesh: SolidMesh, displacement: Array, poissons_ratio: float) -> Array:
    first, shear = lame(poissons_ratio)
    reference = shape_gradients(GAUSS_POINTS.T)
    stress = np.empty((len(mesh.cells), 4, 6))
    for chunk in chunks(len(mesh.cells)):
        cells = mesh.cells[chunk]
        inverse, _ = inverse_jacobians(mesh.points[cells], reference)
        local = reference.transpose(1, 0, 2)[:, None] @ np.ascontiguousarray(displacement[cells].T)
        slope = np.einsum("liqe,ljqe->ijqe", local, inverse)
        values = shear * (slope + slope.swapaxes(0, 1))[(0, 1, 2, 0, 1, 0), (0, 1, 2, 1, 2, 2)]
        values[:3] += first * np.trace(slope)
        stress[chunk] = values.T
    return stress
