"""Unless its tension side is given, a file is assessed on its worst."""

from math import cos, radians, sin
from types import SimpleNamespace

import numpy as np
import pytest
from own_cad import bar, cross_hole, surveyed, write_step

import notchfe
from notchfe._solver.own_part import FreePart
from notchfe.fields import Surface
from notchfe.shapes._section import CHANNELS

COARSE = {"material": {"name": "34crnimo6"}, "mesh": {"refinement": 0.8}}


def towards(degrees):
    return [cos(radians(degrees)), sin(radians(degrees)), 0]


def beam_theory(points):
    """Return the stresses of a plain bar of radius 1 under the four unit loads."""
    (x, y, _), stress = points.T, np.zeros((4, len(points), 6))
    stress[0, :, 2], stress[2, :, 2], stress[3, :, 2] = 1, x, y
    stress[1, :, 4], stress[1, :, 5] = x, -y
    return stress


def test_a_plain_bar_keeps_beam_theory_in_a_turned_frame():
    points = np.array([towards(40), [0.3, -0.5, 2]])
    surface = Surface(points, points, beam_theory(points))
    field = SimpleNamespace(surface=lambda: surface, dofs=0, extent=(0, 2))
    unused = dict.fromkeys(("section", "notch", "solver", "corner_radius"))
    drawn = SimpleNamespace(field=lambda channels: field, **unused)
    found = FreePart(drawn, radians(40)).field(CHANNELS).surface()
    assert found.points[0] == pytest.approx([1, 0, 0])
    assert found.stress == pytest.approx(beam_theory(found.points))


def test_a_flat_outside_the_ends_does_not_choose_the_side(tmp_path):
    def draw(occ):
        flat = (3, occ.addBox(7, -10, 5, 5, 20, 35))
        occ.cut(bar(occ, 20, 140), [flat, cross_hole(occ, 100, 90, 2)])

    geometry = {"file": write_step(tmp_path / "s.step", draw, move=False)}
    geometry["ends"] = [[0, 0, 70], [0, 0, 130]]
    assert np.abs(surveyed(geometry["file"], ends=geometry["ends"]).frame.axes[0, 1]) > 0.999
    case = {"geometry": geometry, "material": COARSE["material"], "load": [{"bending_stress": 300}]}
    (result,) = notchfe.run(case).results
    assert result.life == pytest.approx(6e4, rel=0.3)  # with the hole on the tension side
    assert any("cut off a notch" in warning for warning in result.warnings)


@pytest.fixture(scope="module")
def scalloped(tmp_path_factory):
    """A large, mild scallop towards +x, and a small, sharper one towards 130°."""

    def draw(occ):
        across, centre = np.array(towards(40)), 10.5 * np.array(towards(130)) + [0, 0, 38]
        sharp = occ.addCylinder(*(centre - 15 * across), *30 * across, 2)
        occ.cut(bar(occ), [(3, occ.addCylinder(39, -15, 15, 0, 30, 0, 30)), (3, sharp)])

    return {"file": write_step(tmp_path_factory.mktemp("cad") / "s.step", draw, move=False)}


def test_kt_is_that_of_the_worst_notch_and_not_of_the_largest(scalloped):
    assert surveyed(scalloped["file"]).frame.axes[0] == pytest.approx([1, 0, 0], abs=0.01)
    free = notchfe.kt(COARSE | {"geometry": scalloped})
    spot = free.to_dict()["hot_spots"]["bending"][0]
    assert spot["file_place"][:2] == pytest.approx(8.5 * np.array(towards(130)[:2]), abs=2)
    assert spot["place"][0] == pytest.approx(8.5, abs=0.3)


def test_a_mean_moment_of_either_sense_pulls_on_the_notch(scalloped):
    rows = [{"bending_stress": 250, "bending_stress_mean": mean} for mean in (200, -200)]
    free = notchfe.run(COARSE | {"geometry": scalloped, "load": rows}).results
    assert free[0].life == pytest.approx(free[1].life, rel=1e-6)
    sides = np.array([result.details["tension_side"] for result in free])
    assert sides @ towards(130) == pytest.approx([1, -1], abs=0.03)
