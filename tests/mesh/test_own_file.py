"""STEP files and users' scripts: what is read from them, and what is refused."""

import pickle
import shutil
from math import pi
from pathlib import Path

import numpy as np
import pytest
from own_cad import GROOVE, TILT, bar, groove, moved, sharp_step, surveyed, turned, write_step

import notchfe
from notchfe._errors import InputError
from notchfe._mesh.cad import survey as cad_survey
from notchfe._mesh.cad.survey import survey, survey_file
from notchfe._mesh.session import script_path
from notchfe.shapes._file import GeometryFile

STEEL = {"name": "en3b"}
SHOULDER_SCRIPT = """
DefineConstant[ radius = {1, Name "Fillet"} ];
small = 5;
Point(1) = {0, -22, 0}; Point(2) = {small, -22, 0}; Point(3) = {small, 0, 0};
Point(4) = {small + radius, 0, 0}; Point(5) = {small + radius, radius, 0};
Point(6) = {7.5, radius, 0}; Point(7) = {7.5, 24, 0}; Point(8) = {0, 24, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) = {3, 4, 5}; Line(4) = {5, 6};
Line(5) = {6, 7}; Line(6) = {7, 8}; Line(7) = {8, 1};
Curve Loop(1) = {1:7}; Plane Surface(1) = {1};
"""


def factors(result):
    return np.array([[f.principal, f.von_mises] for f in list(result.kt.values())[:3]])


def script(tmp_path, text):
    (tmp_path / "own.geo").write_text(text)
    return str(tmp_path / "own.geo")


@pytest.mark.parametrize(("solver", "tolerance"), [("auto", 0.002), ("3d", 0.02)])
def test_a_moved_and_tilted_groove_gives_the_built_in_kt(tmp_path, solver, tolerance):
    path = write_step(tmp_path / "groove.step", groove)
    found = notchfe.kt({"geometry": {"file": path}, "mesh": {"solver": solver}})
    assert factors(found) == pytest.approx(factors(notchfe.kt({"geometry": GROOVE})), rel=tolerance)
    data = found.to_dict()
    assert (data["nominal_section"], data["nominal_diameter"]) == ("smallest round", 5)
    (spot,) = data["hot_spots"]["axial"]
    assert spot["place"][2] == pytest.approx(14, abs=0.2)
    assert np.linalg.norm(np.subtract(spot["file_place"], moved([0, 0, 0]))) == pytest.approx(
        2.5, abs=0.02
    )


@pytest.mark.parametrize(("unit", "size"), [("m", 1000), ("inch", 25.4)])
def test_the_files_unit_is_honoured(tmp_path, unit, size):
    path = write_step(tmp_path / "g.step", lambda occ: groove(occ, 1 / size), unit, move=False)
    found = surveyed(path)
    assert found.round_section == (5, 0)
    assert found.span == pytest.approx((0, 28), abs=1e-6)


def test_forces_refer_to_a_stated_section_without_changing_the_life(tmp_path):
    geometry = {"file": write_step(tmp_path / "groove.step", groove)}
    case = {"material": STEEL, "load": [{"axial_force": 5000}]}
    case["mesh"] = {"refinement": 0.5}
    (own,) = notchfe.run(case | {"geometry": geometry | {"nominal_diameter": 8}}).results
    (built_in,) = notchfe.run(case | {"geometry": GROOVE}).results
    assert (own.nominal_section, own.nominal_diameter) == ("stated", 8)
    assert own.nominal_stress == pytest.approx(5000 / (16 * pi))
    assert own.life == pytest.approx(built_in.life, rel=0.03)


def test_a_chamfer_and_a_centre_hole_are_left_out_and_make_no_corner(tmp_path):
    def draw(occ):
        drill = turned(occ, [(0, 10), (0.8, 10.5), (0.8, 12.5), (2, 14.5), (0, 14.5)])
        occ.cut(groove(occ, chamfer=2), drill)

    found = surveyed(write_step(tmp_path / "g.step", draw))
    assert found.cut.lengths == pytest.approx((2, 4))
    assert found.round_section == (5, 0)  # and not the 4 mm of the end face
    assert found.corners == []


def test_named_ends_cut_the_shaft_and_set_its_direction(tmp_path):
    path = write_step(tmp_path / "s.step", sharp_step)
    found = surveyed(path, ends=[moved([3, 1, 85]), moved([0, 0, 40])])
    assert found.span == pytest.approx((0, 45), abs=1e-6)
    assert found.frame.axes[2] == pytest.approx(TILT.apply([0, 0, -1]))
    assert (found.round_section, found.corners) == ((26, 0), [])
    with pytest.raises(InputError, match="beyond the shaft"):
        surveyed(path, ends=[moved([0, 0, 0]), moved([0, 0, 120])])


def test_the_axis_is_the_shafts_and_bending_pulls_on_its_flat(tmp_path):
    def draw(occ):
        tube = occ.cut(bar(occ, 40, 24), bar(occ, 10, 24))[0]  # shorter than it is wide
        occ.cut(tube, [(3, occ.addCylinder(-30, 21, 12, 60, 0, 0, 4))])

    path = write_step(tmp_path / "s.step", draw)
    found = surveyed(path)
    assert found.frame.axes[[2, 0]] == pytest.approx(TILT.apply([[0, 0, 1], [0, 1, 0]]), abs=1e-3)
    assert (found.round_section, found.meridian) == ((40, 10), None)
    named = surveyed(
        path, axis=TILT.apply([0, 0, -1]).tolist(), tension_side=TILT.apply([1, 0, 0]).tolist()
    )
    assert named.frame.axes[[2, 0]] == pytest.approx(TILT.apply([[0, 0, -1], [1, 0, 0]]))
    with pytest.raises(InputError, match="nothing in it is turned about"):
        surveyed(path, axis="x")


@pytest.mark.parametrize(
    ("tool", "corners"),
    [
        (lambda occ: occ.addCylinder(-20, 0, 25, 40, 0, 0, 2), 0),  # a through hole
        (lambda occ: occ.addCylinder(5, 0, 25, 20, 0, 0, 2), 1),  # a flat-bottomed one
        (lambda occ: occ.addCone(7, 0, 25, 6, 0, 0, 0, 6), 1),  # a drill's tip
        (lambda occ: occ.addBox(8, -20, 20, 9, 40, 10), 2),  # a flat between two walls
        (lambda occ: occ.addBox(7, -3, -5, 9, 6, 20), 1),  # a slot that runs out at the end
        (lambda occ: occ.addSphere(12, 0, 25, 4), 0),  # a dimple
    ],
)
def test_only_re_entrant_edges_are_corners(tmp_path, tool, corners):
    path = write_step(tmp_path / "s.step", lambda occ: occ.cut(bar(occ), [(3, tool(occ))]))
    found = surveyed(path)
    assert len(found.corners) == corners
    assert found.meridian is None
    assert found.milled_area < 100 * pi


def test_a_sharp_shoulder_has_a_place_but_no_kt(tmp_path):
    case = {"geometry": {"file": write_step(tmp_path / "s.step", sharp_step)}}
    case["mesh"] = {"refinement": 0.5}
    data = notchfe.kt(case).to_dict()
    assert data["kt"]["bending"] == {"principal": None, "von_mises": None, "error": None}
    assert data["singular"][0] == pytest.approx([10, 0, 30], abs=1e-6)
    assert "z = 30 mm, all round diameter 20 mm" in data["warnings"][0]
    corner, *others = data["hot_spots"]["bending"]
    assert (corner["singular"], corner["kt"]) == (True, None)
    assert [spot["place"][2] for spot in others if spot["kt"] > 0.7] == [pytest.approx(60, abs=0.1)]


def test_a_scripts_constant_is_set_from_the_case(tmp_path):
    case = {"geometry": {"file": script(tmp_path, SHOULDER_SCRIPT)}}
    found = notchfe.kt(case, {"geometry.parameters.radius": 2})
    shoulder = {"shape": "shoulder", "diameter": 15, "net_diameter": 10, "radius": 2}
    assert factors(found) == pytest.approx(factors(notchfe.kt({"geometry": shoulder})), rel=0.002)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("radios", "Did you mean 'radius'"),
        ("small", "overwrites the parameter 'small'"),
        ("radius = 1; Exit; x", "no name of a constant"),
    ],
)
def test_a_parameter_without_effect_is_refused(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        surveyed(script(tmp_path, SHOULDER_SCRIPT), parameters={name: 2})


@pytest.mark.parametrize(
    ("name", "diameter"), [("groove", 5), ("stepped", 25), ("keyway", 32), ("cross-hole", 12)]
)
def test_a_copy_of_a_built_in_script_keeps_the_contract(tmp_path, name, diameter):
    shutil.copytree(script_path(name).parent, tmp_path / "scripts")
    found = surveyed(tmp_path / "scripts" / f"{name}.geo")
    assert (found.round_section, found.corners) == ((diameter, 0), [])


def test_a_geometry_travels_without_its_file_whatever_its_name(tmp_path):
    path = tmp_path / "ü'; Exit; '.step"
    shutil.move(write_step(tmp_path / "g.step", groove), path)
    geometry = pickle.loads(pickle.dumps(GeometryFile(file=path)))
    path.unlink()
    assert survey(geometry).round_section == (5, 0)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda occ: [bar(occ), occ.addBox(30, 0, 0, 5, 5, 5)], "2 separate solids"),
        (lambda occ: occ.addDisk(0, 0, 0, 5, 5), "no closed solid"),
        (lambda occ: occ.addBox(0, 0, 0, 10, 10, 50), "no shaft"),
        (lambda occ: occ.cut([(3, occ.addBox(-15, -15, 0, 30, 30, 50))], bar(occ)), "no shaft"),
        (lambda occ: occ.addSphere(0, 0, 0, 5), "no shaft|no plane end face|all but coincide"),
        (lambda occ: occ.addCylinder(0, 0, 0, 0, 0, 50, 10, angle=pi), "half or a sector"),
        (lambda occ: turned(occ, [(0, 0), (5, 40), (0, 40)]), "no plane end face"),
    ],
)
def test_what_is_no_shaft_is_refused(tmp_path, draw, message):
    with pytest.raises(InputError, match=message):
        surveyed(write_step(tmp_path / "s.step", draw, move=False))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: "", "is empty"),
        (lambda text: "solid ascii\n", "no STEP file"),
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: text[:1500] + text[4000:], "cannot read|no closed solid"),
    ],
)
def test_a_damaged_step_file_is_refused_by_name(tmp_path, capfd, damage, message):
    path = tmp_path / "damaged.step"
    write_step(path, groove)
    path.write_text(damage(path.read_text()))
    capfd.readouterr()
    with pytest.raises(InputError, match=rf"damaged\.step.*({message})"):
        notchfe.kt({"geometry": {"file": str(path)}})
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Point(1) = {0, 0;", "script fails"),
        ("a = 1;", "draws nothing"),
        ("Rectangle(1) = {-2, 0, 0, 5, 20};", "no meridian"),
        ('SetFactory("Built-in");' + SHOULDER_SCRIPT, "built-in kernel"),
    ],
)
def test_a_faulty_script_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        surveyed(script(tmp_path, text + "\n"))


def test_a_script_that_exits_or_never_ends_is_stopped(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="told to exit"):
        survey_file(GeometryFile(file=script(tmp_path, "Exit;\n")))
    monkeypatch.setattr(cad_survey, "SECONDS", 1.0)
    with pytest.raises(InputError, match="did not finish within 1 s"):
        survey_file(GeometryFile(file=script(tmp_path, "For i In {0:1e15}\na = i;\nEndFor\n")))


def test_the_manuals_script_can_be_swept(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "own-geometry.md").read_text("utf-8")
    text = page.split("```geo\n")[1].split("```")[0]
    case = {"material": STEEL, "load": [{"bending_stress": 250}], "mesh": {"refinement": 0.5}}
    vary = {"geometry.parameters.radius": [0.5, 2]}
    swept = notchfe.sweep(case | {"geometry": {"file": script(tmp_path, text)}}, vary, workers=1)
    shoulder = {"shape": "shoulder", "diameter": 18, "net_diameter": 10}
    for design, radius in zip(swept.to_dict()["runs"], (0.5, 2), strict=True):
        (expected,) = notchfe.run(case | {"geometry": shoulder | {"radius": radius}}).results
        assert design["results"][0]["peak_stress"] == pytest.approx(expected.peak_stress, rel=0.01)
