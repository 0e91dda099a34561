"""The stepped shaft, the keyway and the ranking of hot spots."""

from math import pi, sqrt

import numpy as np
import pytest
import skfem
from own_cad import bar, turned, write_step
from skfem.models.poisson import laplace, unit_load

import notchfe
from notchfe._analysis.hot_spots import rank_peaks
from notchfe._errors import InputError
from notchfe._mesh.cad.shaft import Shaft
from notchfe._mesh.session import node_coordinates, session
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fields._focus import Landscape
from notchfe.fields._tensors import von_mises
from notchfe.shapes import Keyway
from notchfe.shapes._read import read_geometry

# Its steps lie so far apart that each acts as a shoulder by itself.
STEPPED = {
    "shape": "stepped",
    "diameters": [20, 30, 22],
    "segment_lengths": [40, 90, 40],
    "radii": [4, 0.5],
}
SHOULDERS = [
    {"shape": "shoulder", "diameter": 30, "net_diameter": 22, "radius": 0.5},
    {"shape": "shoulder", "diameter": 30, "net_diameter": 20, "radius": 4},
]
KEYWAY = {"shape": "keyway", "diameter": 32, "width": 8, "depth": 4, "length": 64, "radius": 0.8}
COARSE = {"refinement": 0.6}


def part_of(table, **settings):
    return build_part(read_geometry(table, "[geometry]"), MeshSettings(**settings), 0.3)


def test_each_step_has_the_kt_of_its_shoulder():
    found = notchfe.kt({"geometry": STEPPED, "mesh": COARSE}).to_dict()
    assert found["solver"] == "axisymmetric"
    for channel, power in (("axial", 2), ("torsion", 3), ("bending", 3)):
        expected = [
            notchfe.kt({"geometry": one, "mesh": COARSE}).kt[channel].principal
            * (20 / one["net_diameter"]) ** power
            for one in SHOULDERS
        ]
        assert [spot["kt"] for spot in found["hot_spots"][channel][:2]] == pytest.approx(
            expected, rel=0.005
        )


@pytest.mark.parametrize("method", ["tcd", "gradient", "local-strain"])
def test_each_hot_spot_has_the_life_of_its_shoulder(method):
    loads = [{"bending_moment": 190}, {"bending_moment": 150, "torque": 160}]
    case = {"material": {"name": "sae1045-kurath", "critical_distance": 0.2}, "load": loads}
    case |= {"method": {"name": method}, "mesh": COARSE}
    alone = [notchfe.run(case | {"geometry": one}).results for one in SHOULDERS]
    for row, result in enumerate(notchfe.run(case | {"geometry": STEPPED}).results):
        spots = result.details["hot_spots"]
        lives = [spot["life"] or np.inf for spot in spots]
        assert lives == sorted(lives)
        assert result.life == lives[0] < np.inf
        by_place = sorted(spots[:2], key=lambda spot: -spot["place"][2])
        assert [spot["place"][2] for spot in by_place] == pytest.approx([130.5, 36.5], abs=0.6)
        expected = [results[row].life for results in alone]
        assert [spot["life"] for spot in by_place] == pytest.approx(expected, rel=0.06)


def test_neighbourhoods_share_out_the_whole_part():
    field = part_of(STEPPED, **COARSE).field(["axial"])
    landscape = Landscape(field)
    views = landscape.divide(field, landscape.split(von_mises(field.surface().stress[0]))[1])
    cylinders = pi / 4 * (20**2 * 40 + 30**2 * 90 + 22**2 * 40)
    fillets = sum(  # by Pappus
        2 * pi * (root + (10 - 3 * pi) / (12 - 3 * pi) * r) * (1 - pi / 4) * r**2
        for root, r in ((10, 4), (11, 0.5))
    )
    assert len(views) > 1
    assert sum(view.volume().weights.sum() for view in views) == pytest.approx(cylinders + fillets)
    assert sum(len(view.surface().points) for view in views) == len(field.surface().points)


def saint_venant_kt(diameter, width, depth, radius):
    """Return the torsion Kt of an endless keyway, from Prandtl's stress function."""
    with session() as gmsh:
        occ = gmsh.model.occ
        slot = occ.addRectangle(diameter / 2 - depth, -width / 2, 0, diameter, width, -1, radius)
        occ.cut([(2, occ.addDisk(0, 0, 0, diameter / 2, diameter / 2))], [(2, slot)])
        occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 400)
        gmsh.option.setNumber("Mesh.MeshSizeMax", diameter / 100)
        gmsh.model.mesh.generate(2)
        used, cells = np.unique(gmsh.model.mesh.getElementsByType(2)[1], return_inverse=True)
        points = node_coordinates(gmsh)[used, :2]
    mesh = skfem.MeshTri(points.T.copy(), cells.reshape(-1, 3).T.copy())
    basis = skfem.Basis(mesh, skfem.ElementTriP1())
    stiffness, load = laplace.assemble(basis), 2 * unit_load.assemble(basis)
    function = skfem.solve(*skfem.condense(stiffness, load, D=basis.get_dofs()))
    rim = skfem.FacetBasis(mesh, basis.elem)
    edge = mesh.boundary_nodes()
    shear = (load - stiffness @ function)[edge] / unit_load.assemble(rim)[edge]  # the exact flux
    return shear.max() / (16 * (load @ function) / (pi * diameter**3))


def test_the_middle_of_a_long_keyway_twists_as_saint_venant_says():
    part = part_of(KEYWAY)
    surface = part.field(["torsion"]).surface()
    middle = np.abs(surface.points[:, 2]) < 20
    found = von_mises(surface.stress[0, middle]).max() / sqrt(3)
    assert found == pytest.approx(saint_venant_kt(32, 8, 4, 0.8), rel=0.02)
    drawn = Shaft(Keyway(**KEYWAY), MeshSettings())
    assert drawn.survey.milled_area * drawn.scale**2 == pytest.approx(
        part.notch.ligament * part.section.area
    )


def test_a_keyway_bent_peaks_in_the_fillet_at_its_end():
    case = {"geometry": KEYWAY, "material": {"name": "en3b"}, "load": [{"bending_stress": 200}]}
    (result,) = notchfe.run(case).results
    x, _, z = max(result.details["hot_spots"], key=lambda spot: spot["peak_stress"])["place"]
    assert 12 <= x < 12.8
    assert 28 < abs(z) < 32
    assert result.life == result.details["hot_spots"][0]["life"]


def test_a_shaft_with_a_hole_and_a_groove_ranks_both_by_their_own_kt(tmp_path):
    def draw(occ):
        profile = [(0, 0), (10, 0), (10, 62), (7, 65, 10, 68), (10, 90), (0, 90)]
        occ.cut(turned(occ, profile), [(3, occ.addCylinder(0, -20, 25, 0, 40, 0, 2))])

    geometry = {"file": write_step(tmp_path / "s.step", draw), "nominal_diameter": 20}
    part = part_of(geometry)
    spots = rank_peaks(part, "bending")
    hole = part_of({"shape": "cross-hole", "diameter": 20, "hole_diameter": 4})
    groove = part_of({"shape": "groove", "diameter": 20, "net_diameter": 14, "radius": 3})
    expected = [rank_peaks(one, "bending")[0]["kt"] for one in (groove, hole)]
    assert [spot["place"][2] for spot in spots] == pytest.approx([65, 25], abs=0.5)
    assert [spot["kt"] for spot in spots] == pytest.approx(
        [expected[0] * (20 / 14) ** 3, expected[1]], rel=0.03
    )
    assert [part.radius_at(spot["place"]) for spot in spots] == pytest.approx([3, 2])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (STEPPED | {"radii": [1, 1, 1]}, "2 radii or one for all"),
        (STEPPED | {"diameters": [20, 20, 22]}, "height of step 1"),
        (STEPPED | {"segment_lengths": [3, 90, 40]}, "fillets of segment 1 take 4 mm"),
        (STEPPED | {"diameter": 30}, "one per segment"),
        (STEPPED | {"bore": 20}, "leaves no wall"),
        (KEYWAY | {"radius": 3.5}, "does not fit"),
        (KEYWAY | {"length": 8}, "includes both round ends"),
        (KEYWAY | {"depth": 0.4}, "no side walls"),
        ({"file": "shaft.stl"}, "neither STEP"),
    ],
)
def test_impossible_dimensions_are_refused(table, message):
    with pytest.raises(InputError, match=message):
        read_geometry(table, "[geometry]")


@pytest.mark.parametrize("method", ["auto", "mwcm-nominal"])
def test_a_history_of_equal_cycles_ranks_as_one_such_cycle_does(tmp_path, method):
    (tmp_path / "h.csv").write_text("bending_stress\n" + "300\n-300\n" * 4)
    case = {"geometry": STEPPED, "material": {"name": "en3b"}, "mesh": COARSE}
    case["method"] = {"name": method}
    (cycles,) = notchfe.run(case | {"load": [{"bending_stress": 300}]}).results
    (repeats,) = notchfe.run(case | {"history": str(tmp_path / "h.csv")}).results
    for one, other in zip(*(r.details["hot_spots"][:2] for r in (cycles, repeats)), strict=True):
        assert other["place"][2] == pytest.approx(one["place"][2], abs=0.1)
        assert other["peak_stress"] == pytest.approx(one["peak_stress"], rel=0.01)
        assert other["life"] == pytest.approx(one["life"] / 4, rel=0.02)


def test_a_keyway_with_sharp_corners_is_singular_on_them(tmp_path):
    def draw(occ):
        occ.cut(bar(occ), [(3, occ.addBox(7, -3, 15, 9, 6, 20))])

    part = part_of({"file": write_step(tmp_path / "s.step", draw)}).with_corner_radius(None)
    worst = rank_peaks(part, "bending")[0]
    assert (worst["singular"], worst["kt"], part.kt_error("bending")) == (True, None, None)
    assert abs(worst["place"][2] - 25) == pytest.approx(10, abs=0.1)
    assert part.warnings[0].startswith("Singular")


def test_a_mesh_too_coarse_for_its_first_mesher_is_retried():
    small = KEYWAY | {"diameter": 18, "width": 6, "depth": 3.5, "length": 16, "radius": 0.6}
    coarse = notchfe.kt({"geometry": small, "mesh": {"refinement": 0.3}}).kt["bending"]
    usual = notchfe.kt({"geometry": small}).kt["bending"]
    assert coarse.principal == pytest.approx(usual.principal, rel=0.05)
