"""A file with milled faces is divided into zones, which are solved in 3D, and turned stretches."""

import os
from math import cos, degrees, pi, radians, sin

import meshio
import numpy as np
import pytest
from own_cad import bar, cross_hole, keyway, shoulder, write_step
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import notchfe
from notchfe._mesh.cad.child import ChildStopped, isolated
from notchfe._mesh.cad.survey import survey
from notchfe._mesh.settings import MeshSettings
from notchfe._output.export import write_grid
from notchfe._solver.parts import build_part
from notchfe.shapes._file import GeometryFile

STEEL = {"material": {"name": "34crnimo6"}}


def pieces_of(tmp_path, draw):
    path = write_step(tmp_path / "s.step", draw, move=False)
    return survey(GeometryFile(file=path, tension_side="x"), divide=True).pieces


@pytest.mark.parametrize(("second", "zones", "turned"), [(70, 1, 2), (170, 2, 3)])
def test_holes_that_feel_each_other_share_a_zone(tmp_path, second, zones, turned):
    def draw(occ):
        occ.cut(bar(occ, 20, 230), [cross_hole(occ, z, 0, 2) for z in (60, second)])

    found = pieces_of(tmp_path, draw)
    assert (len(found.zones), len(found.turned)) == (zones, turned)
    spans = [zone.extent.own for zone in found.zones] + [piece.span for piece in found.turned]
    assert sum(high - low for low, high in spans) == pytest.approx(230)


@pytest.mark.parametrize(
    ("holes", "planes"),
    [
        ([(20, 2)], 2),
        ([(20, 2), (80, 1.9)], 0),  # nearly symmetric about 50°
        ([(20, 2), (110, 1.5)], 2),
        ([(20, 2), (109, 1.5)], 0),
    ],
)
def test_only_true_mirror_planes_are_used(tmp_path, holes, planes):
    def draw(occ):
        cutters = [cross_hole(occ, 20 + 8 * n, *hole) for n, hole in enumerate(holes)]
        occ.cut(bar(occ), cutters)

    (zone,) = pieces_of(tmp_path, draw).zones
    assert len(zone.mirrors) == planes
    if planes:
        assert degrees(zone.angle) % 90 == pytest.approx(20, abs=0.01)


def test_a_keyway_is_measured(tmp_path):
    (zone,) = pieces_of(tmp_path, lambda occ: occ.cut(bar(occ), keyway(occ, 25, 130))).zones
    (cut,) = zone.keyed.cuts
    sizes = [getattr(cut.shape, name) for name in ("width", "depth", "length", "radius")]
    assert [degrees(zone.angle), cut.z, *sizes] == pytest.approx([130, 25, 6, 3, 18, 0.5], abs=1e-3)


@pytest.mark.parametrize("flaw", ["tilted", "off centre", "drilled"])
def test_what_is_nearly_a_keyway_is_not_drawn_again_as_one(tmp_path, flaw):
    def draw(occ):
        cutter = keyway(occ, 25, 0)
        if flaw == "tilted":
            occ.rotate(cutter, 7, 0, 25, 0, 1, 0, radians(1))
        elif flaw == "off centre":
            occ.translate(cutter, 0, 0.2, 0)
        else:
            cutter += [(3, occ.addCylinder(4, 0, 25, 9, 0, 0, 1))]
        occ.cut(bar(occ), cutter)

    (zone,) = pieces_of(tmp_path, draw).zones
    assert zone.keyed is None


def test_each_notch_of_a_divided_shaft_has_the_kt_that_it_has_alone(tmp_path):
    """The references are the built-in keyway, and the axisymmetric solver's shoulder."""

    def draw(occ):
        occ.cut(shoulder(occ), keyway(occ, 25, 130))

    path = write_step(tmp_path / "s.step", draw, move=False)
    side = [cos(radians(130)), sin(radians(130)), 0]
    found = notchfe.kt(STEEL | {"geometry": {"file": path, "tension_side": side}}).to_dict()
    alone = [
        {"shape": "keyway", "diameter": 20, "width": 6, "depth": 3, "length": 18, "radius": 0.5},
        {"shape": "shoulder", "diameter": 26, "net_diameter": 20, "radius": 1},
    ]
    for geometry, low, high, tolerance in [(alone[0], 0, 40, 0.03), (alone[1], 60, 80, 0.02)]:
        for load, factors in notchfe.kt(STEEL | {"geometry": geometry}).to_dict()["kt"].items():
            spots = [s for s in found["hot_spots"][load] if low < s["file_place"][2] < high]
            highest = max(spot["von_mises"] for spot in spots)
            assert highest == pytest.approx(factors["von_mises"], rel=tolerance)


def test_its_field_is_written_whole_and_its_mesh_in_one_piece(tmp_path):
    path = write_step(
        tmp_path / "s.step", lambda occ: occ.cut(bar(occ), [cross_hole(occ, 20, 0, 2)])
    )
    geometry = {"file": path, "tension_side": "x"}
    field = build_part(GeometryFile(**geometry), MeshSettings(), 0.3, True).field(["axial"])
    write_grid(tmp_path / "field.vtu", field.grid(), ["axial"], {}, [])
    reader, sizes = vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
    reader.SetFileName(str(tmp_path / "field.vtu"))
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    volumes = np.asarray(sizes.GetOutput().GetCellData().GetArray("Volume"))
    assert set(field.grid().cells) == {"tetra10", "wedge15"}
    assert volumes.sum() == pytest.approx(pi * (10**2 * 50 - 2**2 * 20), rel=0.01)

    written = meshio.read(notchfe.mesh(STEEL | {"geometry": geometry}, tmp_path / "s.msh"))
    assert [block.type for block in written.cells] == ["tetra10"]
    assert list(written.field_data) == ["part"]


def test_a_child_serves_again_unless_it_failed_or_ran_a_script():
    first = isolated(os.getpid, seconds=20)
    assert isolated(os.getpid, seconds=20, once=True) == first != os.getpid()
    assert isolated(os.getpid, seconds=20) != first
    with pytest.raises(ChildStopped, match="crashed"):
        isolated(os._exit, 1, seconds=20)
    assert isolated(cos, pi, seconds=20) == -1
