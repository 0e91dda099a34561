"""CalculiX's axisymmetric models, turned about their axis, y, into solids."""

import numpy as np
from scipy.spatial.transform import Rotation

from notchfe._errors import InputError
from notchfe._solver.imported.mesh import LINEAR, ROUNDING, StressMesh
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import Array, rotate

SWEPT = {"triangle": "wedge", "triangle6": "wedge15", "quad": "hexahedron", "quad8": "hexahedron20"}
_MERIDIANS = 32  # planes of nodes around the axis
_HALF_SECTOR = np.radians(1)  # ccx expands a section to this angle on either side


def section_of(mesh: StressMesh) -> StressMesh | None:
    """Return the plane section that ccx expanded to this thin sector, if the mesh is one."""
    cells = {
        plane: mesh.cells[solid][:, ELEMENTS[solid].nodes[:, 2] == 0]
        for plane, solid in SWEPT.items()
        if solid in mesh.cells
    }
    if not cells or len(cells) != len(mesh.cells):
        return None
    solid, face = _nodes(mesh.cells), _nodes(cells)
    x, _, z = mesh.points[solid].T
    tolerance = ROUNDING * np.abs(x).max()
    if (np.abs(z) > x * np.tan(_HALF_SECTOR) + tolerance).any():
        return None
    for turn in _about_y(np.array([-_HALF_SECTOR, _HALF_SECTOR])):
        points = mesh.points @ turn.T
        if np.abs(points[face, 2]).max() <= tolerance:
            return StressMesh(points, cells, rotate(mesh.stress, turn))
    return None


def revolved(section: StressMesh, name: str) -> StressMesh:
    """Sweep a section in the half plane z = 0, x ≥ 0. Cells on the axis come out collapsed."""
    used = _nodes(section.cells)
    x, _, z = section.points[used].T
    tolerance = ROUNDING * np.abs(x).max()
    if np.abs(z).max() > tolerance or x.min() < -tolerance or _is_flat(section.stress[used]):
        raise InputError(
            f"{name} holds shell, plane stress or plane strain elements, which do not model a "
            "round shaft. Use solid or axisymmetric (CAX) elements."
        )
    points = section.points * [1, 1, 0]
    points[points[:, 0] <= tolerance, 0] = 0.0
    turns = _about_y(np.arange(_MERIDIANS) * 2 * np.pi / _MERIDIANS)
    cells = {}
    for plane, block in section.cells.items():
        nodes, degree = ELEMENTS[SWEPT[plane]].nodes, 1 if SWEPT[plane] in LINEAR else 2
        source = (nodes[:, None, :2] == ELEMENTS[plane].nodes).all(axis=2).argmax(axis=1)
        meridian = np.arange(0, _MERIDIANS, degree)[:, None] + (degree * nodes[:, 2]).astype(int)
        rows = block[:, None, source] + meridian % _MERIDIANS * len(points)
        cells[SWEPT[plane]] = rows.reshape(-1, len(nodes))
    stress = np.concatenate([rotate(section.stress, turn) for turn in turns])
    return StressMesh(np.concatenate(points @ turns.mT), cells, stress, axisymmetric=True)


def _is_flat(stress: Array) -> bool:
    """Tell plane stress and plane strain, whose cells a .frd file writes like axisymmetric ones.

    In plane strain σzz is exactly ν (σxx + σyy). In ccx's plane stress, a thin solid, it is small
    beside σxx, which a hoop stress is not. A uniaxial stress is left to the check of the load.
    """
    xx, yy, zz = stress[:, :3].T
    across = np.linalg.norm([xx, zz])
    if not across > 0.01 * np.linalg.norm(yy):
        return False
    share = np.linalg.lstsq((xx + yy)[:, None], zz)[0]
    plane_strain = np.linalg.norm(zz - share * (xx + yy)) < 1e-3 * across
    return bool(plane_strain or np.linalg.norm(zz) < 0.3 * across)


def _nodes(cells: dict[str, Array]) -> Array:
    return np.unique(np.concatenate([block.ravel() for block in cells.values()]))


def _about_y(angles: Array) -> Array:
    return Rotation.from_rotvec(np.outer(angles, [0, 1, 0])).as_matrix()
