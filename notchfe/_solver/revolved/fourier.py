"""Fourier elements on the meridian section of a body of revolution.

Harmonic n has u_r = U cos nθ, u_z = W cos nθ and u_θ = V sin nθ; for n = 0, u_θ = V. Harmonic 0
carries tension in (U, W) and, uncoupled, torsion in V. Harmonic 1 carries bending. Strains and
stresses are amplitudes in the order rr, θθ, zz, rθ, θz, rz. The modulus is 1: stresses under
prescribed tractions do not depend on it.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem import Basis, ElementTriP2, MeshTri2

from notchfe._mesh.meridian import MeridianMesh
from notchfe._solver.revolved.recovery import recovery_matrix
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import Array, lame

U, V, W = range(3)


class FourierElements:
    """Displacements are numbered 3 · node + component."""

    def __init__(self, mesh: MeridianMesh, poissons_ratio: float) -> None:
        self._mesh, self._elasticity = mesh, elasticity_matrix(poissons_ratio)
        points, cells = (np.ascontiguousarray(array.T) for array in (mesh.points, mesh.cells))
        # scikit-fem renumbers the nodes but keeps their order within each cell.
        self._basis = Basis(MeshTri2(points, cells), ElementTriP2(), intorder=4)
        self._radius = np.asarray(self._basis.global_coordinates())[0]
        self._values = np.stack([np.asarray(phi[0]) for phi in self._basis.basis], axis=-1)
        self._gradients = np.stack([phi[0].grad for phi in self._basis.basis], axis=-1)
        self._recovery = recovery_matrix(mesh.points, mesh.cells[mesh.in_part]).tocsc()

    def dofs(self, components: tuple[int, ...]) -> Array:
        """Return each cell's displacements, in the order of `strain_operator`."""
        cells = self._mesh.cells
        return (cells[:, None] * 3 + np.array(components)[:, None]).reshape(len(cells), -1)

    def strain_operator(self, n: int, components: tuple[int, ...]) -> Array:
        """Return B of harmonic n, (cell, point, strain, dof), with engineering shear strains."""
        over_r, (d_r, d_z) = self._values / self._radius[..., None], self._gradients
        terms = {
            U: {0: d_r, 1: over_r, 3: -n * over_r, 5: d_z},
            V: {1: n * over_r, 3: d_r - over_r, 4: d_z},
            W: {2: d_z, 4: -n * over_r, 5: d_r},
        }
        operator = np.zeros((*self._radius.shape, 6, 6 * len(components)))
        for block, component in enumerate(components):
            for row, term in terms[component].items():
                operator[:, :, row, 6 * block : 6 * block + 6] = term
        return operator

    def stiffness(self, strain: Array, dofs: Array) -> sparse.csr_array:
        """Return ∫ Bᵀ D B r dr dz, without the integral round the axis."""
        stress = (self._elasticity @ strain) * (self._radius * self._basis.dx)[..., None, None]
        count, width = dofs.shape
        local = strain.reshape(count, -1, width).swapaxes(1, 2) @ stress.reshape(count, -1, width)
        rows, columns = np.repeat(dofs, width, axis=1), np.tile(dofs, width)
        size = 3 * len(self._mesh.points)
        return sparse.coo_array(
            (local.ravel(), (rows.ravel(), columns.ravel())), (size, size)
        ).tocsr()

    def unknowns(self, free: Array, n: int) -> sparse.csr_array:
        """Return the map from the unknowns to all displacements, given (node, 3) free ones."""
        radius, free = self._mesh.points[:, 0], free.copy()
        axis = np.flatnonzero(radius < 1e-9 * radius.max())
        free[axis] &= [n == 1, False, n == 0]
        rows = np.flatnonzero(free)
        columns, values = np.arange(len(rows)), np.ones(len(rows))
        if n == 1:  # on the axis, V = −U
            tied = np.searchsorted(rows, 3 * axis + U)
            rows, columns = np.append(rows, 3 * axis + V), np.append(columns, tied)
            values = np.append(values, -np.ones(len(axis)))
        return sparse.csr_array((values, (rows, columns)), shape=(free.size, int(free.sum())))

    def stresses(self, strain: Array, moved: Array) -> Array:
        """Return the (node, 6, load) stress of (cell, dof, load) displacements, in the part.

        It is extrapolated from the six integration points, and smoothed over the part's cells.
        """
        used = self._mesh.in_part & moved.any(axis=(1, 2))
        stress = self._elasticity @ (strain[used] @ moved[used, None])
        extrapolate = np.linalg.inv(ELEMENTS["triangle6"].shape(self._basis.X.T))
        width = 6 * moved.shape[2]
        nodal = (extrapolate @ stress.reshape(-1, 6, width)).reshape(-1, width)
        recovery = self._recovery[:, used[self._mesh.in_part].repeat(6)]
        return (recovery @ nodal).reshape(-1, *stress.shape[2:])


def factorised(stiffness: sparse.csr_array) -> Any:
    return splu(
        stiffness.tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        relax=1,
        panel_size=4,
        options={"SymmetricMode": True},
    )


def elasticity_matrix(poissons_ratio: float) -> Array:
    """Return Hooke's law for a unit modulus and engineering shear strains."""
    first, shear = lame(poissons_ratio)
    matrix = shear * np.diag([2.0, 2.0, 2.0, 1.0, 1.0, 1.0])
    matrix[:3, :3] += first
    return matrix
