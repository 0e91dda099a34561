"""Unit loads on the end faces, and what each implies on the mirror planes.

Both ends carry beam-theory tractions: the load at one, and at the other the reaction that
balances it. Nothing is clamped, so a round stub disturbs nothing.
"""

import numpy as np
from skfem.quadrature import get_quadrature_tri

from notchfe._errors import ComputationError
from notchfe._mesh.solid.lattice import Lattice, lagrange
from notchfe.fields._tensors import Array
from notchfe.shapes._section import Section

# Under reflection in x, y and z: +1 symmetric, −1 antisymmetric.
PARITY = {
    "axial": (1, 1, 1),
    "torsion": (-1, -1, -1),
    "bending": (-1, 1, 1),
    "cross_bending": (1, -1, 1),
}
# The same for the rigid motions: along x, y and z, then about them.
_RIGID_PARITY = np.array(
    [(-1, 1, 1), (1, -1, 1), (1, 1, -1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]
)
# The rigid motion on which each channel works at the upper end, and the sign of that work.
_RESULTANT = {"axial": (2, 1), "torsion": (5, 1), "bending": (4, -1), "cross_bending": (3, 1)}


def rigid_motions(points: Array) -> Array:
    """Return the (point, 3, 6) displacements of unit translations and rotations."""
    motions = np.empty((len(points), 3, 6))
    motions[:, :, :3] = np.eye(3)
    for axis in range(3):
        motions[:, :, 3 + axis] = np.cross(np.eye(3)[axis], points)
    return motions


def matching_motions(channel: str, mirrors: tuple[int, ...]) -> Array:
    """Return the rigid motions that have the channel's symmetry, which its mirrors leave free."""
    same = np.equal(_RIGID_PARITY, PARITY[channel])
    return np.flatnonzero(same[:, list(mirrors)].all(axis=1))


def free_unknowns(points: Array, mirrors: tuple[int, ...], channel: str) -> Array:
    """Return (node, 3) flags. Symmetry holds a plane's normal motion, antisymmetry the others."""
    free = np.ones(points.shape, bool)
    for axis in mirrors:
        normal = np.arange(3) == axis
        free[points[:, axis] == 0] &= ~normal if PARITY[channel][axis] > 0 else normal
    return free


def nodal_forces(mesh: Lattice, channel: str, section: Section) -> Array:
    """Return the (node, 3) forces in N that give 1 MPa of nominal stress, and their reactions."""
    forces = _end_forces(mesh, mesh.load, channel, section)
    if 2 not in mesh.mirrors:
        forces -= _end_forces(mesh, mesh.support, channel, section)
        if mesh.points[mesh.load, 2].mean() < mesh.points[mesh.support, 2].mean():
            forces = -forces
    forces *= free_unknowns(mesh.points, mesh.mirrors, channel)
    _require_balance(mesh, forces, channel)
    return forces


def _end_forces(mesh: Lattice, faces: Array, channel: str, section: Section) -> Array:
    """Spread a resultant on the z axis over a face of any outline, as a linear traction."""
    across = tuple(axis for axis in mesh.mirrors if axis != 2)
    chosen = matching_motions(channel, across)
    motion, sign = _RESULTANT[channel]
    resultant = (chosen == motion) * sign * section.resultant(channel) / 2 ** len(across)
    nodes = mesh.points[faces]
    # With no transverse force, moments are the same about every point of the axis.
    local = (nodes - [0, 0, nodes[..., 2].mean()]).reshape(-1, 3)
    motions = rigid_motions(local)[..., chosen].reshape(*faces.shape, 3, -1)
    patterns = np.einsum("fab,fbik->faik", _face_mass(nodes), motions)
    amounts = np.linalg.solve(np.einsum("faik,fail->kl", motions, patterns), resultant)
    forces = np.zeros_like(mesh.points)
    np.add.at(forces, faces, patterns @ amounts)
    return forces


def _face_mass(nodes: Array) -> Array:
    """Return ∫ N_a N_b dA of each (10, 3) curved triangle."""
    local, weights = get_quadrature_tri(7)
    values, slopes = lagrange(2, 3).shape(local.T), lagrange(2, 3).gradient(local.T).mT
    tangents = slopes @ nodes[:, None]
    areas = np.linalg.norm(np.cross(tangents[:, :, 0], tangents[:, :, 1]), axis=-1) * weights
    return (values.T * areas[:, None]) @ values


def _require_balance(mesh: Lattice, forces: Array, channel: str) -> None:
    loaded = np.flatnonzero(forces.any(axis=1))
    motions = rigid_motions(mesh.points[loaded])[..., matching_motions(channel, mesh.mirrors)]
    work = np.einsum("ni,nik->k", forces[loaded], motions)
    scale = np.abs(forces).sum() * np.abs(motions).max(axis=(0, 1))
    if not (np.abs(work) <= 1e-8 * scale).all():
        raise ComputationError(f"The reactions do not balance the {channel} load.")
