"""A turned stretch under tractions on its end, against a closed form and the 3D solver."""

import numpy as np
import pytest
from scipy.special import j1, jn_zeros

from notchfe._mesh.cad.meshing import Sizing, mesh_section
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe._solver.revolved.harmonics import solve_harmonics
from notchfe.fields._swept import SweptField
from notchfe.shapes import CrossHole
from notchfe.shapes._section import CHANNELS, Section


def driven(section, start, stress, size):
    """Solve a plain stretch, 3 diameters long, with `stress` on its lower end."""

    def draw(gmsh):
        wall = (section.diameter - section.bore) / 2
        gmsh.model.occ.addRectangle(section.bore / 2, start, 0, wall, 3 * section.diameter)

    mesh = mesh_section(draw, Sizing((), size), None, 1.0, (start, None))
    found = solve_harmonics(mesh, [stress, None], section, 0.3)
    return SweptField(found["points"], found["cells"], found["stress"], CHANNELS, 0)


def ring(radius, z):
    angles = np.linspace(0.1, 6, 17)
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), 0 * angles + z])


def test_a_twisting_traction_without_a_torque_fades_as_its_bessel_mode():
    k = jn_zeros(2, 1)[0]

    def exact(points):
        (x, y, z), stress = points.T, np.zeros((4, len(points), 6))
        r = np.hypot(x, y)
        stress[0, :, 2], stress[2, :, 2], stress[3, :, 2] = 1, x, y
        stress[1, :, 4:] = (1 + j1(k * r) / r * np.exp(-k * z))[:, None] * np.c_[x, -y]
        return stress

    field = driven(Section("", 2, 0), 0.0, exact, 0.07)
    points = np.vstack([ring(r, z) for r in (0.35, 0.9) for z in (0.1, 0.3, 2)])
    axial_ones = [2, 4, 5]
    found, expected = field.stress_at(points), exact(points)
    assert found[..., axial_ones] == pytest.approx(expected[..., axial_ones], abs=5e-3)


def test_a_holes_disturbance_runs_along_a_tube_as_in_three_dimensions():
    tube = CrossHole(diameter=20, bore=16, hole_diameter=8, through=False)
    solid = build_part(tube, MeshSettings(), 0.3).field(CHANNELS)
    field = driven(tube.section, 8.0, solid.stress_at, 0.8)
    points = np.vstack([ring(r, z) for r in (8.3, 9.7) for z in (10, 13, 18)])
    expected = solid.stress_at(points)
    assert np.abs(expected[0] - [0, 0, 1, 0, 0, 0]).max() > 0.3
    assert field.stress_at(points) == pytest.approx(expected, abs=0.05)
