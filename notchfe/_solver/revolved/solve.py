"""The unit loads on a body of revolution, between a supported stub and a loaded one."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from notchfe._errors import ComputationError
from notchfe._mesh.meridian import MeridianMesh
from notchfe._solver.revolved.fourier import FourierElements, U, V, W, factorised
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import Array
from notchfe.shapes._section import Section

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
        self._elements = FourierElements(mesh, poissons_ratio)

    def solve(self, channel: str) -> Solution:
        mode = _MODES[channel]
        strain = self._elements.strain_operator(mode.harmonic, mode.components)
        dofs = self._elements.dofs(mode.components)
        stiffness = _circle(mode) * self._elements.stiffness(strain, dofs)
        force, free = self._end_traction(channel), self._free_dofs(mode)
        displacement = free @ factorised(free.T @ stiffness @ free).solve(free.T @ force)
        reaction = self._reaction(stiffness @ displacement - force, mode)
        if not abs(reaction / self._section.resultant(channel) + 1) < _BALANCE:
            raise ComputationError(
                f"The reactions do not balance the {channel} load. The shape is too slender or "
                "its mesh too graded for the solver."
            )
        stress = self._elements.stresses(strain, displacement[dofs, None])[..., 0]
        nodes, cells = np.unique(self._mesh.cells[self._mesh.in_part], return_inverse=True)
        points, nodal = self._mesh.points[nodes], stress[nodes]
        return Solution(points, cells.reshape(-1, 6), nodal, free.shape[1], reaction)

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
        free = np.zeros((len(radius), 3), dtype=bool)
        free[:, mode.components] = True
        free[support, mode.loaded] = False
        if mode.harmonic:  # no sideways drift
            free[support[np.argmax(radius[support])], V] = False
        return self._elements.unknowns(free, mode.harmonic)

    def _reaction(self, residual: Array, mode: _Mode) -> float:
        support = np.unique(self._mesh.support)
        lever = self._mesh.points[support, 0] ** mode.power
        return float(residual[3 * support + mode.loaded] @ lever)


def _circle(mode: _Mode) -> float:
    """Return ∫cos² nθ dθ."""
    return np.pi if mode.harmonic else 2 * np.pi
