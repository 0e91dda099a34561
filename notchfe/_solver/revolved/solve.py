"""Fourier elements on the meridian section of a body of revolution.

Harmonic n has u_r = U cos nθ, u_z = W cos nθ and u_θ = V sin nθ; for n = 0, u_θ = V. Harmonic 0
carries tension in (U, W) and, uncoupled, torsion in V. Harmonic 1 carries bending. Strains and
stresses are amplitudes in the order rr, θθ, zz, rθ, θz, rz. The modulus is 1: stresses under
prescribed tractions do not depend on it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem import Basis, ElementTriP2, MeshTri2

from notchfe._errors import ComputationError
from notchfe._mesh.meridian import MeridianMesh
from notchfe._solver.revolved.recovery import recovery_matrix
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import Array, lame
from notchfe.shapes._section import Section

U, V, W = range(3)
_BALANCE = 1e-4  # round-off alone reaches 1e-6 where a thin neck joins two stiff bodies


@dataclass(frozen=True)
class _Mode:
    harmonic: int
    components: tuple[int, ...]
    loaded: int  # the component that carries the end traction
    power: int  # the traction, and the lever of its resultant, go as r to this power


_MODES = {
    "axial": _Mode(0, (U, W), W, 0),
    "torsion": _Mode(0, (V,), V, 1),
    "bending": _Mode(1, (U, V, W), W, 1),
}


@dataclass(frozen=True)
class Solution:
    """One unit load's field in the part, without the stubs."""

    points: Array  # (node, 2)
    cells: Array  # (cell, 6)
    stress: Array  # (node, 6) amplitudes
    dofs: int
    reaction: float  # the support's force (N) or moment (N·mm)


class MeridianSolver:
    """Solves one mesh for any of the unit loads."""

    def __init__(self, mesh: MeridianMesh, section: Section, poissons_ratio: float) -> None:
        self._mesh, self._section = mesh, section
        self._elasticity = elasticity_matrix(poissons_ratio)
        points, cells = (np.ascontiguousarray(array.T) for array in (mesh.points, mesh.cells))
        # scikit-fem renumbers the nodes but keeps their order within each cell.
        self._basis = Basis(MeshTri2(points, cells), ElementTriP2(), intorder=4)
        self._radius = np.asarray(self._basis.global_coordinates())[0]
        self._values = np.stack([np.asarray(phi[0]) for phi in self._basis.basis], axis=-1)
        self._gradients = np.stack([phi[0].grad for phi in self._basis.basis], axis=-1)
        self._recovery = recovery_matrix(mesh.points, mesh.cells[mesh.in_part])

    def solve(self, channel: str) -> Solution:
        mode = _MODES[channel]
        strain = self._strain_operator(mode)
        dofs = (self._mesh.cells[:, None] * 3 + np.array(mode.components)[:, None]).reshape(
            len(strain), -1
        )
        stiffness = self._assemble(strain, dofs, mode)
        force, free = self._end_traction(channel), self._free_dofs(mode)
        factor = splu(
            (free.T @ stiffness @ free).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        )
        displacement = free @ factor.solve(free.T @ force)
        reaction = self._reaction(stiffness @ displacement - force, mode)
        if not abs(reaction / self._section.resultant(channel) + 1) < _BALANCE:
            raise ComputationError(
                f"The reactions do not balance the {channel} load. The shape is too slender or "
                "its mesh too graded for the solver."
            )
        stress = (strain @ displacement[dofs][:, None, :, None])[..., 0] @ self._elasticity
        nodes, cells = np.unique(self._mesh.cells[self._mesh.in_part], return_inverse=True)
        points, nodal = self._mesh.points[nodes], self._to_nodes(stress)[nodes]
        return Solution(points, cells.reshape(-1, 6), nodal, free.shape[1], reaction)

    def _strain_operator(self, mode: _Mode) -> Array:
        """Return B, (cell, point, strain, dof), with engineering shear strains."""
        over_r, (d_r, d_z), n = (
            self._values / self._radius[..., None],
            self._gradients,
            mode.harmonic,
        )
        terms = {
            U: {0: d_r, 1: over_r, 3: -n * over_r, 5: d_z},
            V: {1: n * over_r, 3: d_r - over_r, 4: d_z},
            W: {2: d_z, 4: -n * over_r, 5: d_r},
        }
        operator = np.zeros((*self._radius.shape, 6, 6 * len(mode.components)))
        for block, component in enumerate(mode.components):
            for row, term in terms[component].items():
                operator[:, :, row, 6 * block : 6 * block + 6] = term
        return operator

    def _assemble(self, strain: Array, dofs: Array, mode: _Mode) -> sparse.csr_array:
        weight = _circle(mode) * self._radius * self._basis.dx
        stress = (self._elasticity @ strain) * weight[..., None, None]
        count, width = dofs.shape
        local = strain.reshape(count, -1, width).swapaxes(1, 2) @ stress.reshape(count, -1, width)
        rows, columns = np.repeat(dofs, width, axis=1), np.tile(dofs, width)
        size = 3 * len(self._mesh.points)
        return sparse.coo_array(
            (local.ravel(), (rows.ravel(), columns.ravel())), (size, size)
        ).tocsr()

    def _end_traction(self, channel: str) -> Array:
        """Spread beam theory's stress over the loaded end, scaled to the unit nominal load."""
        mode, line, edges = _MODES[channel], ELEMENTS["line3"], self._mesh.load
        local, weights = np.polynomial.legendre.leggauss(3)
        shape = line.shape((local[:, None] + 1) / 2)
        nodal_radius = self._mesh.points[edges, 0]
        width = np.abs(nodal_radius[:, 1] - nodal_radius[:, 0])[:, None]
        nodal = ((nodal_radius @ shape.T) ** (mode.power + 1) * weights * width) @ shape
        nodal *= self._section.resultant(channel) / np.sum(nodal * nodal_radius**mode.power)
        size = 3 * len(self._mesh.points)
        return np.bincount((3 * edges + mode.loaded).ravel(), nodal.ravel(), size)

    def _free_dofs(self, mode: _Mode) -> sparse.csr_array:
        """Return the map from the unknowns to all displacements.

        The support holds only the loaded component, so it leaves beam theory's field undisturbed.
        """
        radius, support = self._mesh.points[:, 0], np.unique(self._mesh.support)
        axis = np.flatnonzero(radius < 1e-9 * radius.max())
        free = np.zeros((len(radius), 3), dtype=bool)
        free[:, mode.components] = True
        free[support, mode.loaded] = False
        free[axis, V] = free[axis, W if mode.harmonic else U] = False
        if mode.harmonic:  # no sideways drift
            free[support[np.argmax(radius[support])], V] = False
        rows = np.flatnonzero(free)
        columns, values = np.arange(len(rows)), np.ones(len(rows))
        if mode.harmonic:  # on the axis, V = −U
            tied = np.searchsorted(rows, 3 * axis + U)
            rows, columns = np.append(rows, 3 * axis + V), np.append(columns, tied)
            values = np.append(values, -np.ones(len(axis)))
        return sparse.csr_array((values, (rows, columns)), shape=(free.size, int(free.sum())))

    def _reaction(self, residual: Array, mode: _Mode) -> float:
        support = np.unique(self._mesh.support)
        lever = self._mesh.points[support, 0] ** mode.power
        return float(residual[3 * support + mode.loaded] @ lever)

    def _to_nodes(self, stress: Array) -> Array:
        """Extrapolate from the six integration points, and smooth over the part's cells."""
        extrapolate = np.linalg.inv(ELEMENTS["triangle6"].shape(self._basis.X.T))
        return self._recovery @ (extrapolate @ stress[self._mesh.in_part]).reshape(-1, 6)


def _circle(mode: _Mode) -> float:
    """Return ∫cos² nθ dθ."""
    return np.pi if mode.harmonic else 2 * np.pi


def elasticity_matrix(poissons_ratio: float) -> Array:
    """Return Hooke's law for a unit modulus and engineering shear strains."""
    first, shear = lame(poissons_ratio)
    matrix = shear * np.diag([2.0, 2.0, 2.0, 1.0, 1.0, 1.0])
    matrix[:3, :3] += first
    return matrix
