"""Sharp corners at a tool radius, against closed forms and the same parts drawn with it."""

import gmsh
import numpy as np
import pytest
from own_cad import bar, sharp_step, surveyed, turned, write_step

import notchfe
from notchfe.fields._tensors import traction
from notchfe.fields._wedge import fillet_points, rounded_modes, sharp_modes

SQUARE = 0.75 * np.pi
CASE = {"material": {"name": "34crnimo6"}, "mesh": {"refinement": 0.5}}
SHOULDER = {"shape": "shoulder", "diameter": 30, "net_diameter": 20}


@pytest.mark.parametrize("degrees", [195, 225, 270, 330])
def test_every_sharp_mode_leaves_the_flanks_free(degrees):
    half = np.radians(degrees) / 2
    for angle in (half, -half):
        stress = sharp_modes(half, np.array([np.cos(angle), np.sin(angle)]) * 0.7, True)
        left = traction(stress, np.array([-np.sin(angle), np.cos(angle), 0]))
        assert np.abs(left).max() < 1e-5 * np.abs(stress).max()


def test_a_square_corner_has_williams_exponents_and_its_fillet_fades():
    near, far = (
        sharp_modes(SQUARE, np.array([[x, 0.0]]))[0, [0, 1, 2], [1, 3, 4]] for x in (1, 40)
    )
    assert 1 + np.log(far / near) / np.log(40) == pytest.approx([0.5445, 0.9085, 2 / 3], abs=1e-4)
    places = np.array([[40.0, 0.0], fillet_points(SQUARE, np.array(0.0))])
    distant, root = rounded_modes(SQUARE, places, np.ones(2))
    assert distant[[0, 1, 2], [1, 3, 4]] == pytest.approx(far, rel=0.01)
    assert abs(root[0, 0]) < 0.01 * abs(root[0, 1])


def test_a_given_radius_gives_the_kt_of_a_drawn_one_or_a_little_more(tmp_path):
    path = write_step(tmp_path / "s.step", sharp_step)
    part = notchfe.solve(CASE | {"geometry": {"file": path, "corner_radius": 0.3}})
    drawn = notchfe.solve(CASE | {"geometry": SHOULDER | {"radius": 0.3}})
    for load in ("bending", "torsion"):
        assert 1 < part.kt(load).von_mises / drawn.kt(load).von_mises < 1.13
    assert "0.3 mm (as given)" in part.warnings[0]


def test_a_life_says_what_radius_it_assumes_and_a_cold_corner_does_not_govern(tmp_path):
    def draw(occ):  # a shoulder, and a deep drilled hole in its thick end
        hole = [(2, 70), (2, 45), (0, 43.8)]
        turned(occ, [(0, 0), (10, 0), (10, 30), (15, 30), (15, 70), *hole])

    case = CASE | {"load": [{"rotating_bending_stress": 250}]}
    (found,) = notchfe.run(
        case | {"geometry": {"file": write_step(tmp_path / "s.step", draw)}}
    ).results
    (drawn,) = notchfe.run(case | {"geometry": SHOULDER | {"radius": 0.1}}).results
    assert 0.4 < found.design_life / drawn.design_life < 1
    assert found.hot_spot[2] == pytest.approx(30, abs=0.1)
    details, said = found.details, " ".join(found.warnings)
    (blunter,) = notchfe.run(case | {"geometry": SHOULDER | {"radius": 0.2}}).results
    gain = details["life_at_twice_radius"] / found.life
    assert gain == pytest.approx(blunter.life / drawn.life, rel=0.15)
    assert "0.1 mm (assumed" in said and "0.05 mm in place of 0.1" in said


@pytest.mark.parametrize("arcs", [2, 3])
def test_faces_that_are_split_give_the_life_of_whole_ones(tmp_path, arcs):
    def draw(occ):
        """Fused sectors keep their seams. A ring splits the seat just before the shoulder."""
        bar = [
            (3, occ.addCylinder(0, 0, z, 0, 0, h, r, angle=2 * np.pi / arcs)) for z, h, r in seats
        ]
        sectors = [occ.copy(bar) for _ in range(arcs - 1)]
        for number, sector in enumerate(sectors, 1):
            occ.rotate(sector, 0, 0, 0, 0, 0, 1, 2 * np.pi * number / arcs)
        gmsh.option.setNumber("Geometry.OCCUnionUnify", 0)
        occ.fuse(bar[:1], bar[1:] + [solid for sector in sectors for solid in sector])

    seats = (0, 29.8, 10), (29.8, 0.2, 10), (30, 40, 15)
    split = write_step(tmp_path / "split.step", draw)
    outline = [(0, 0), (10, 0), (10, 30), (15, 30), (15, 70), (0, 70)]
    whole = write_step(tmp_path / "whole.step", lambda occ: turned(occ, outline))
    assert len(surveyed(split).creases) == arcs
    case = CASE | {"load": [{"bending_stress": 250, "torsion_stress": 100}]}
    a, b = (notchfe.run(case | {"geometry": {"file": f}}).results[0] for f in (split, whole))
    assert a.peak_stress == pytest.approx(b.peak_stress, rel=0.02)
    assert a.life == pytest.approx(b.life, rel=0.1)


def test_a_flat_all_along_a_bar_refers_to_the_gross_section(tmp_path):
    """Far from the ends, beam theory holds on the section that is left."""
    path = write_step(
        tmp_path / "s.step", lambda occ: occ.cut(bar(occ), [(3, occ.addBox(8, -9, -1, 9, 18, 52))])
    )
    part = notchfe.solve({"geometry": {"file": path}})
    assert (part.section.name, part.section.diameter) == ("gross", 20)
    left = 1 - (np.arccos(0.8) - 0.8 * 0.6) / np.pi
    volume = part.field(["axial"]).volume()
    assert np.average(volume.stress[0, :, 2], weights=volume.weights) == pytest.approx(
        1 / left, 3e-3
    )


def test_an_edge_that_runs_out_has_the_peak_of_a_drawn_fillet_or_a_little_more(tmp_path):
    """In a square-ended keyway, bending peaks where the upright edges reach the surface."""

    def peak(drawn):
        def draw(occ):
            cutter = occ.addBox(8.5, -4, 10, 9, 8, 12)
            edges = [tag for _, tag in occ.getEntities(1)]
            cutters = occ.fillet([cutter], edges, [0.4]) if drawn else [(3, cutter)]
            occ.cut(bar(occ, 25, 32), cutters)

        path = write_step(tmp_path / f"{drawn}.step", draw, move=False)
        geometry = {"file": path, "corner_radius": 0.4, "tension_side": "x"}
        return notchfe.solve({"geometry": geometry}).kt("bending").von_mises

    assert 1 < peak(drawn=False) / peak(drawn=True) < 1.25


def test_the_crack_starts_on_an_edge_that_runs_out_and_not_on_the_surface_beside_it(tmp_path):
    """The normals there run along the edge, so the stress below such a point does not fall."""

    def draw(occ):
        occ.cut(bar(occ, 77, 160), [(3, occ.addBox(27, -10.6, 40, 20, 21.2, 80))])

    case = {"geometry": {"file": write_step(tmp_path / "s.step", draw, move=False)}}
    case["load"] = [{"bending_stress": 180, "torsion_stress": 72}]
    (found,) = notchfe.run(case | {"material": CASE["material"]}).results
    _, y, z = found.details["hot_spots"][0]["file_place"]
    assert np.hypot(abs(y) - 10.6, abs(z - 80) - 40) < 0.1
