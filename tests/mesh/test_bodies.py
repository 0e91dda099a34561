"""Files of several bodies, split faces, and solids that fail to mesh."""

import json
import re

import numpy as np
import pytest
from own_cad import bar, moved, surveyed, write_step

from notchfe._errors import ComputationError, InputError
from notchfe._mesh.cad import meshing
from notchfe._mesh.cad import shaft as cad_shaft
from notchfe._mesh.cad.meshing import Sizing
from notchfe._mesh.cad.survey import survey
from notchfe._mesh.settings import MeshSettings
from notchfe.plots._contours import _hiding
from notchfe.shapes._file import GeometryFile


def test_bodies_end_to_end_are_fused(tmp_path):
    path = write_step(
        tmp_path / "s.step", lambda o: [bar(o), o.addCylinder(0, 0, 50, 0, 0, 30, 12)]
    )
    found = surveyed(path)
    assert (found.bodies, len(found.corners)) == (2, 1)
    assert found.span == pytest.approx((0, 80), abs=1e-6)


def test_a_hub_is_not_fused_unasked(tmp_path):
    def draw(occ):
        occ.cut([(3, occ.addCylinder(0, 0, 20, 0, 0, 10, 15))], bar(occ), removeTool=False)

    path = write_step(tmp_path / "s.step", draw)
    with pytest.raises(InputError, match=r"assembly.*bodies = \[1\].*1 has 15,708 mm³"):
        surveyed(path)
    assert surveyed(path, bodies=1).diameter == pytest.approx(20)
    assert surveyed(path, bodies=[1, 2]).diameter == pytest.approx(30)
    with pytest.raises(InputError, match="no body 3"):
        surveyed(path, bodies=[3])


def test_a_line_across_an_end_face_is_no_corner(tmp_path):
    def draw(occ):
        occ.fragment(bar(occ), [(2, occ.addDisk(0, 0, 50, 6, 6))])

    assert surveyed(write_step(tmp_path / "s.step", draw)).corners == []


def test_a_solid_that_fails_to_mesh_is_healed_and_recut(monkeypatch):
    real, calls = meshing.tetrahedra, []

    def thrice_failing(*arguments):
        calls.append(arguments)
        if len(calls) <= 3:
            raise ComputationError("overlapping facets")
        return real(*arguments)

    monkeypatch.setattr(meshing, "tetrahedra", thrice_failing)
    mesh = meshing.mesh_solid(lambda gmsh: bar(gmsh.model.occ), Sizing((), 10.0), None, 1.0, ())
    z = mesh.points[mesh.cells[mesh.in_part], 2]
    assert 0 < z.min() < 0.1 and 49.9 < z.max() < 50


def test_a_face_is_cut_away_only_if_one_hides_the_spot():
    flat = np.array([[-1.0, -1, 0], [1, -1, 0], [0, 1, 0]])
    under, over, beside = (flat + shift for shift in np.array([[0, 0, 0], [0, 0, 3], [5, 0, 3]]))
    assert _hiding(np.array([under, over, beside]), 4.0).tolist() == [False, True, True]
    assert not _hiding(np.array([under, beside]), 4.0).any()


def test_a_solid_that_never_meshes_is_refused_with_a_place_and_ends_that_avoid_it(
    tmp_path, monkeypatch
):
    def draw(occ):
        occ.cut(bar(occ), [(3, occ.addBox(9.5, -0.1, 40, 1, 0.2, 0.2))])

    def failing(*arguments):
        raise ComputationError("overlapping facets")

    path = write_step(tmp_path / "s.step", draw)
    monkeypatch.setattr(cad_shaft, "survey_file", survey)
    monkeypatch.setattr(cad_shaft, "isolated", lambda call, *arguments, seconds: call(*arguments))
    monkeypatch.setattr(meshing, "tetrahedra", failing)
    shaft = cad_shaft.Shaft(GeometryFile(file=path), MeshSettings())
    with pytest.raises(ComputationError, match="overlapping facets") as caught:
        shaft.mesh_solid(Sizing((), 10.0))
    place, ends = map(json.loads, re.findall(r"\[.*?\]+(?= in|;)", str(caught.value)))
    assert place == pytest.approx(moved([9.75, 0, 40.1]), abs=0.4)
    assert surveyed(path, ends=ends).meridian is not None
