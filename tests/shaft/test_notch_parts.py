"""Each notch's part, against closed forms, the single shapes and independent solvers."""

import numpy as np
import pytest
from own_cad import sharp_step, write_step
from reference_kt import SOLID

from notchfe._analysis.notches import notches, outline, plain_part
from notchfe._case.features import read_features
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fields import von_mises
from notchfe.fields._interface import concentration
from notchfe.shapes import Groove, RingGroove, Shoulder, Stepped, Undercut
from notchfe.shapes._file import GeometryFile
from notchfe.shapes._section import CHANNELS

LOADS = ("axial", "torsion", "bending")


def found(shaft, *tables, ratio=0.3):
    return notches(shaft, read_features(tables, shaft, "case"), MeshSettings(), ratio, hubs=())


def assert_like_the_single_shape(part, shape, loads):
    alone = build_part(shape, MeshSettings(), 0.3)
    assert part.section.diameter == pytest.approx(alone.section.diameter)
    for load in loads:
        own = part.kt(load)
        expected = concentration(alone.field([load]), load)
        assert (own.principal, own.von_mises) == pytest.approx(expected, rel=own.error or 0.005)


def test_lone_notches_are_their_single_shapes_on_their_own_sections():
    shaft = Stepped(diameters=[20, 30, 24], segment_lengths=[40, 100, 40], radii=2, bore=8)
    tables = {"kind": "ring-groove", "at": 90}, {"kind": "undercut", "at": 140, "form": "F"}
    shapes = (
        Shoulder(diameter=30, net_diameter=20, radius=2, bore=8),
        RingGroove(diameter=30, bore=8),
        Undercut(diameter=30, seat_diameter=24, form="F", bore=8),
    )
    for notch, shape, z in zip(found(shaft, *tables), shapes, (38.5, 90, 140.2), strict=True):
        assert_like_the_single_shape(notch.part, shape, LOADS[1:])
        surface = notch.part.field(["torsion"]).surface()
        assert surface.points[von_mises(surface.stress[0]).argmax(), 2] == pytest.approx(z, abs=0.8)


def test_far_from_its_notch_a_part_has_the_stresses_of_beam_theory():
    """Of the two steps, one is the other's model turned end for end."""
    shaft = Stepped(diameters=[20, 20.2, 20], segment_lengths=[40, 60, 40], radii=2, bore=8)
    parts = [notch.part for notch in found(shaft)]
    parts.append(plain_part(outline(shaft), 10, MeshSettings(), 0.3))
    expected = np.zeros((4, 6))
    expected[[0, 2, 3], 2], expected[1, 4:] = (1, 0.3, 0.8), (0.3, -0.8)
    for part, z in zip(parts, (29, 111, 10), strict=True):
        stress = part.field(CHANNELS).stress_at([[3, 8, z]])[:, 0]
        assert stress == pytest.approx(expected, abs=0.005)
    volume = parts[2].field(["axial"]).volume()
    assert volume.weights.sum() == pytest.approx(parts[2].section.area * 5, rel=0.1)


def test_a_hole_at_any_position_has_the_reference_factors():
    (reference,) = (row for row in SOLID if row.name == "bar D 12, hole 4.5")
    shaft = Stepped(diameters=[12], segment_lengths=[60])
    table = {"kind": "cross-hole", "at": 20, "hole_diameter": 4.5, "position": 60}
    (hole,) = found(shaft, table, ratio=reference.poissons_ratio)
    for load in LOADS[:2]:
        kt = hole.part.kt(load)
        assert (kt.principal, kt.von_mises) == pytest.approx(reference.factors[load], rel=0.02)
    field = hole.part.field(["bending", "cross_bending"])
    assert field.contains([[2.5, 4.33, 20], [-2.5, 4.33, 20]]).tolist() == [False, True]
    towards_it = np.tensordot([0.5, 0.866], field.surface().stress, 1)
    assert von_mises(towards_it).max() == pytest.approx(reference.bending[1], rel=0.02)
    assert hole.part.kt("bending").von_mises >= von_mises(towards_it).max()  # of the worst side


def test_a_file_loses_no_notch_and_marks_its_sharp_corner(tmp_path):
    shaft = GeometryFile(file=write_step(tmp_path / "shaft.step", sharp_step))
    corner, groove = found(shaft, {"kind": "groove", "at": 60, "roughness": 3})
    assert (corner.at, corner.kind, corner.singular) == (pytest.approx(30), "corner", False)
    assert (corner.part.corner_radius, groove.part.corner_radius) == (0.1, None)
    assert corner.part.with_corner_radius(None).kt("torsion").principal is None
    assert (groove.singular, groove.feature.surface) == (False, {"roughness": 3})
    assert_like_the_single_shape(
        groove.part, Groove(diameter=30, net_diameter=26, radius=2), LOADS[1:2]
    )
    assert (outline(shaft).length, outline(shaft).section(45).diameter) == pytest.approx((90, 30))


def test_close_notches_have_the_peaks_of_one_whole_model_under_transverse_forces():
    """NGSolve's von Mises peaks over a turn, in MPa, as benchmarks/shaft_peer.py prints them."""
    recorded = [(163.4, 172.4), (207.4, 158.8), (170.5, 109.8)]  # rotating bending, torsion
    shaft = Stepped(diameters=[25, 32], segment_lengths=[90, 60], radii=1.5)
    groove = {"kind": "ring-groove", "at": 54, "net_diameter": 23, "width": 1.85, "radius": 0.6}
    keyway = {"kind": "keyway", "at": 71, "length": 24, "radius": 0.5}
    for notch, peaks in zip(found(shaft, groove, keyway), recorded, strict=True):
        part = notch.part
        bending = part.section.nominal_stress("bending", 1.5 * notch.span[1])  # 1.5 kN at z = 0
        torsion = part.section.nominal_stress("torsion", 120) * 3**0.5
        own = part.kt("bending").von_mises * bending, part.kt("torsion").von_mises * torsion
        assert own == pytest.approx(peaks, rel=0.03)
