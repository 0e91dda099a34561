"""Features: their standard dimensions, the refusals, and which take a measured factor."""

from math import radians, tan

import pytest

from notchfe import InputError
from notchfe._analysis.notches import notches, outline
from notchfe._case.features import read_features
from notchfe._mesh.settings import MeshSettings
from notchfe.shapes import Groove, Keyway, RingGroove, Stepped, Undercut

SHAFT = Stepped(diameters=[30, 35, 42, 35], segment_lengths=[25, 60, 90, 60], radii=1.5)


def feature(kind, at, **keys):
    return {"kind": kind, "at": at, **keys}


def found(*tables, hubs=None, shaft=SHAFT):
    return notches(shaft, read_features(tables, shaft, "case"), MeshSettings(), 0.3, hubs=hubs)


def test_dimensions_default_to_the_standards():
    tables = [feature("keyway", 55), feature("Ring groove", 130), feature("undercut", 176)]
    keyway, groove, undercut = read_features(tables, SHAFT, "case")
    assert (keyway.shape.width, keyway.shape.depth, keyway.span) == (10, 5, (37.5, 72.5))
    assert (groove.shape.net_diameter, groove.shape.width) == (39.5, 1.85)
    assert (undercut.shape.radius, undercut.shape.depth, undercut.span) == (0.6, 0.3, (175, 177.5))
    assert [len(f.assumptions) for f in (keyway, groove, undercut)] == [2, 1, 0]
    assert not Keyway(diameter=35, radius=0.3).assumptions
    assert (Keyway(diameter=30).width, Keyway(diameter="30.5 mm").width) == (8, 10)
    assert outline(SHAFT, [groove, undercut]).section(130).diameter == 39.5


@pytest.mark.parametrize(
    ("seat", "radius", "height"), [(16, 0.6, 1.4), (35, 0.6, 2.1), (35, 0.8, 2.3), (90, 1, 3.2)]
)
def test_form_f_leaves_the_face_at_the_height_that_din_509_prints(seat, radius, height):
    shape = Undercut(diameter=seat + 10, seat_diameter=seat, form="f", radius=radius)
    start, ramp, *_, on_face, _ = shape.contour
    assert on_face.r - shape.section.diameter / 2 == pytest.approx(height, abs=0.06)
    assert (start.r - ramp.r) / (ramp.z - start.z) == pytest.approx(tan(radians(15)))


def test_a_default_length_stops_short_of_the_neighbours():
    keyway, groove = read_features([feature("keyway", 55), feature("ring-groove", 42)], SHAFT, "")
    assert groove.span[1] < keyway.span[0] < groove.span[1] + 3


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([feature("keyway", 300)], "off the shaft"),
        ([feature("ring-groove", 0.3)], "off the shaft"),
        ([feature("press-fit", 230, length=20)], "off the shaft"),
        ([feature("keyway", 55, length=59)], "on top of the step at 85"),
        ([feature("keyway", 55), feature("keyway", 60, position=20)], "on top of feature 2"),
        ([feature("keyway", 55, length=30), feature("ring-groove", 60)], "on top of feature 2"),
        (
            [feature("keyway", 55), feature("cross-hole", 55, hole_diameter=4, position=180)],
            "on top of",
        ),
        ([feature("ring-groove", 55), feature("ring-groove", 56)], "on top of"),
        ([feature("undercut", 85), feature("undercut", 85)], "on top of"),
        ([feature("press-fit", 80, length=20)], "on top of the step"),
        ([feature("press-fit", 55), feature("spline", 60, root_diameter=30)], "on top of"),
        ([feature("groove", 84.5, net_diameter=30, radius=1)], "on top of a step"),
        ([feature("undercut", 60)], "one of 25, 85, 175"),
        ([feature("undercut", 85, width=0.5)], "must hold the ramp"),
        ([feature("keyway", 55, widht=8)], "width"),
        ([feature("keywy", 55)], "keyway"),
        ([feature("spline", 55)], "root_diameter"),
        ([feature("notch", 55, kf=0.5)], "kf"),
        ([{"kind": "keyway"}], "'at' is missing"),
        (feature("keyway", 55), "two brackets"),
    ],
)
def test_refusals(tables, message):
    with pytest.raises(InputError, match=message):
        read_features(tables, SHAFT, "case")


def test_what_has_no_standard_or_no_length_is_refused():
    with pytest.raises(InputError, match="DIN 471 has no size"):
        RingGroove(diameter=33.3)
    with pytest.raises(InputError, match="whole shaft"):
        read_features([feature("keyway", 0)], Groove(diameter=9, net_diameter=8, radius=1), "case")


def test_every_step_is_a_notch_and_an_undercut_replaces_its_fillet():
    listed = found(feature("undercut", 85), feature("press-fit", 130))
    assert [(n.at, n.kind, n.part.section.diameter) for n in listed] == [
        (25, "shoulder", 30),
        (85, "undercut", 34.4),
        (130, "press-fit", 42),
        (175, "shoulder", 35),
    ]


@pytest.mark.parametrize(
    ("loaded", "hubs", "measured"),
    [
        (None, None, True),
        (None, [80], True),
        (None, [130], False),
        (True, [], True),
        (False, [55], False),
    ],
)
def test_a_keyway_is_loaded_under_a_hub_or_where_that_is_unknown(loaded, hubs, measured):
    (keyway,) = (n for n in found(feature("keyway", 55, loaded=loaded), hubs=hubs) if n.feature)
    assert keyway.measured == (("key", {"keys": 1}) if measured else None)


def test_opposite_keyways_are_two_keys():
    listed = found(feature("keyway", 55), feature("keyway", 55, position=180))
    assert [n.measured for n in listed if n.feature] == [("key", {"keys": 2})] * 2


def test_a_stated_factor_takes_the_weakest_section_under_it():
    tables = feature("notch", 85, kf=2), feature("ring-groove", 130), feature("notch", 130, kf=3)
    assert [(n.kind, n.part.section.diameter) for n in found(*tables)[1:4]] == [
        ("notch", 35),
        ("ring-groove", 39.5),
        ("notch", 39.5),
    ]
