"""What a shear force adds to a keyway's or a hole's peak. Notches are solved without it.

    python benchmarks/shear_force.py

The table gives the true von Mises peak over a turn of the shaft ÷ that under a uniform moment, less
one, in %. M acts at one end of the cut, and the uniform moment is the largest along it.
"""

from unittest.mock import patch

import numpy as np

from notchfe._mesh.stretch import mesh_milled
from notchfe._solver.solid import loads
from notchfe._solver.solid.solve import solid_field, solve_solid
from notchfe.fields import von_mises
from notchfe.shapes import CrossHole, Keyway
from notchfe.shapes._contour import Knot
from notchfe.shapes._stretch import Milled, Stretch

CUTS = [
    Keyway(diameter=20),
    Keyway(diameter=80),
    Keyway(diameter=40, bore=24),
    CrossHole(diameter=30, hole_diameter=6),
    CrossHole(diameter=30, hole_diameter=6, bore=20),
]
ARMS = np.array([0.25, 0.5, 1, 2, 4])  # M/(V d)
BENT = ("bending", "cross_bending")
uniform = loads.nodal_forces


def sheared(mesh, channel, section):
    """Return the end forces of a moment that is zero at z = 0, and a unit one at z = d."""
    forces = uniform(mesh, channel, section) * mesh.points[:, 2:] / section.diameter
    across = section.resultant(channel) / section.diameter / section.area
    forces[:, BENT.index(channel)] = across * uniform(mesh, "axial", section)[:, 2]
    return forces * loads.free_unknowns(mesh, channel)


def peak(stress):
    turn = np.radians(np.arange(0, 180, 5))
    return max(von_mises(np.cos(a) * stress[0] + np.sin(a) * stress[1]).max() for a in turn)


def excess(shape):
    cut, d = Milled(0.0, 0.0, shape), shape.diameter
    ends = (Knot(-cut.half_length - d, d / 2), Knot(cut.half_length + 1.01 * d, d / 2))
    mesh = mesh_milled(Stretch(ends, shape.bore, (cut,)), 0.7, True)

    def solve():
        surface = solid_field(solve_solid(mesh, BENT, shape.section, 0.3), BENT).surface()
        return surface.stress[:, np.abs(surface.points[:, 2]) < cut.half_length + d / 4]

    moment = solve()
    with patch.object(loads, "nodal_forces", sheared):
        shear = solve()
    true = [peak((arm - cut.half_length / d) * moment + shear) for arm in ARMS]
    largest = np.maximum(ARMS, 2 * cut.half_length / d - ARMS)
    return true / (largest * peak(moment)) - 1


if __name__ == "__main__":
    print("M/(V d) =", ARMS)
    for shape in CUTS:
        print(shape.as_table(), np.round(100 * excess(shape), 1), flush=True)
