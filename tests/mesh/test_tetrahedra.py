"""Coarse meshes must keep the shape that they are given."""

from math import pi

import numpy as np
import pytest

from notchfe._mesh.cad.meshing import Seeds, Sizing, mesh_solid
from notchfe.fields._solid import SolidField


@pytest.mark.parametrize(("width", "size"), [(5, 8), (8, 2), (11.4, 4)])
def test_a_narrow_collar_keeps_its_volume(width, size):
    """Left to itself, Gmsh fills the collar's rim with a fan that cuts off 9 to 16%."""

    def draw(gmsh):
        occ = gmsh.model.occ
        bar = occ.addCylinder(0, 0, 0, 0, 0, 40 + width, 36)
        occ.fuse([(3, bar)], [(3, occ.addCylinder(0, 0, 20, 0, 0, width, 40))])

    seeds = Seeds(np.array([[40.0, 0, 20]]), np.array([size]), 0.9)
    half = mesh_solid(draw, Sizing((seeds,), 47), None, 1, (1,))
    stress = np.zeros((1, len(half.points), 6))
    field = SolidField(half.points, {"tetra10": half.cells[half.in_part]}, stress, ["axial"], 0)
    volume = pi * (36**2 * 40 + 40**2 * width)
    assert 2 * field.volume().weights.sum() == pytest.approx(volume, rel=0.015)
