"""The exact stresses of a plain tube, in the forms of VTK file that other programs write."""

import numpy as np
import pytest
from blocks import block, tube
from test_imported import LOADS, assert_exact, changed, mesh, part_of, stresses, write
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkLagrangeHexahedron, vtkUnstructuredGrid
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from notchfe._errors import InputError
from notchfe._solver.imported.mesh import StressMesh, checked
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import COMPONENTS

COUNTS = (1, 10, 3)


def grid_of(points, code, rows, data=None):
    grid, places, text = vtkUnstructuredGrid(), vtkPoints(), vtkStringArray()
    places.SetData(numpy_to_vtk(points, deep=True))
    grid.SetPoints(places)
    for row in rows.tolist():
        grid.InsertNextCell(code, len(row), row)
    for name, values in (data or stresses(points)).items():
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        grid.GetPointData().AddArray(array)
    grid.GetPointData().SetActiveTensors("torsion")  # TENSORS6 in a .vtk
    text.SetName("Info")
    text.InsertNextValue("a plain tube")
    grid.GetFieldData().AddArray(text)
    return grid


def saved(path, grid, *settings):
    """Write with VTK, calling the writer's `settings`, and return the [geometry] table."""
    table = write(path, *mesh(counts=(1, 3, 1)))
    writer = (
        vtkUnstructuredGridWriter() if path.suffix == ".vtk" else vtkXMLUnstructuredGridWriter()
    )
    for setting in settings:
        getattr(writer, setting)()
    writer.SetFileName(str(path))
    writer.SetInputData(grid)
    writer.Write()
    return table


@pytest.mark.parametrize(
    ("suffix", "settings"),
    [
        ("vtu", ["SetCompressorTypeToLZ4", "SetHeaderTypeToUInt64"]),
        ("vtu", ["EncodeAppendedDataOff", "SetByteOrderToBigEndian"]),
        ("vtu", ["SetDataModeToAscii"]),
        ("vtk", ["SetFileTypeToBinary"]),
        ("vtk", ["SetFileTypeToASCII"]),
    ],
)
def test_encodings_with_text_fields_and_nan_at_the_midside_nodes(tmp_path, suffix, settings):
    points, cells = mesh(counts=COUNTS)
    data, path = stresses(points), tmp_path / f"tube.{suffix}"
    data["axial"][cells["hexahedron20"][:, 8:]] = np.nan
    table = saved(path, grid_of(points, 25, cells["hexahedron20"], data), *settings)
    part = part_of(table)
    assert_exact(part)
    assert ["corners of its cells only" in warning for warning in part.warnings] == [True]
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 9 // 10])
    with pytest.raises(InputError, match="cannot be read"):
        part_of(table).field(["axial"])


@pytest.mark.parametrize("spare", [0, 1, 2])
def test_raw_appended_arrays_keep_their_names(tmp_path, spare):
    """One of three lengths of array is divisible by three, where meshio swaps them."""
    points, cells = mesh(counts=COUNTS)
    points = np.vstack([points, np.zeros((spare, 3))])
    data = dict(zip(COMPONENTS, stresses(points)["torsion"].T, strict=True)) | stresses(points)
    grid = grid_of(points, 25, cells["hexahedron20"], data)
    table = saved(tmp_path / "t.vtu", grid, "EncodeAppendedDataOff", "SetCompressorTypeToNone")
    table["results"]["torsion"]["array"] = list(COMPONENTS)
    assert_exact(part_of(table))


@pytest.mark.parametrize("blank", [np.nan, 0.0])
@pytest.mark.parametrize("kind", ["tetra10", "wedge15"])
def test_midside_stresses_are_the_mean_of_their_corners(tmp_path, kind, blank):
    points, cells = block(kind, (2, 2, 2))
    slopes = np.arange(18.0).reshape(3, 6)
    stress = points @ slopes + 1
    stress[cells[kind][:, 4 if kind == "tetra10" else 6 :]] = blank
    filled = checked(StressMesh(points, cells, stress), "")
    np.testing.assert_allclose(filled.stress, filled.points @ slopes + 1)


def test_a_single_missing_midside_stress_is_refused(tmp_path):
    points, cells = mesh(counts=COUNTS)
    data = stresses(points)
    data["axial"][cells["hexahedron20"][0, 8]] = np.nan
    with pytest.raises(InputError, match="lacks the stress"):
        part_of(write(tmp_path / "tube.vtu", points, cells, data)).field(["axial"])


@pytest.mark.parametrize(("kind", "counts"), [("tetra", (1, 48, 3)), ("tetra10", (2, 10, 3))])
def test_lagrange_tetrahedra(tmp_path, kind, counts):
    points, cells = mesh(kind, counts)
    assert_exact(part_of(saved(tmp_path / "tube.vtu", grid_of(points, 71, cells[kind]))))


def bent(local, counts):
    """Return the nodes and the cells of a tube, with (cell, node, 3) `local` in each cube."""
    corners = np.stack(np.indices(counts), axis=-1).reshape(-1, 1, 1, 3)
    points = tube(3, 5, -12, 12)(((corners + local) / counts).reshape(-1, 3)).round(9)
    points, rows = np.unique(points + 0.0, axis=0, return_inverse=True)
    return points, rows.reshape(-1, local.shape[1])


@pytest.mark.parametrize("suffix", ["vtu", "vtk"])
def test_lagrange_hexahedra_lose_their_inner_nodes_with_a_warning(tmp_path, suffix):
    local = np.zeros((1, 27, 3))
    for place in np.ndindex(3, 3, 3):
        local[0, vtkLagrangeHexahedron.PointIndexFromIJK(*place, [2, 2, 2])] = place
    points, rows = bent(local / 2, COUNTS)
    part = part_of(saved(tmp_path / f"tube.{suffix}", grid_of(points, 72, rows)))
    assert_exact(part)
    assert ["middles of faces" in warning for warning in part.warnings] == [True]


@pytest.mark.parametrize(("code", "size", "counts"), [(14, 5, (1, 48, 3)), (27, 13, COUNTS)])
def test_pyramids(tmp_path, code, size, counts):
    faces = [[0, 1, 2, 3], [7, 6, 5, 4], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]]
    base = ELEMENTS["hexahedron"].nodes[faces]
    middles = [(base + np.roll(base, -1, axis=1)) / 2, (base + 0.5) / 2]
    local = np.concatenate([base, np.full((6, 1, 3), 0.5), *middles], axis=1)
    points, rows = bent(local[:, :size], counts)
    part = part_of(saved(tmp_path / "tube.vtu", grid_of(points, code, rows)))
    assert_exact(part)
    radii = np.hypot(*part.field(["axial"]).surface().points[:, :2].T)
    np.testing.assert_allclose(np.abs(radii - 4), 1)  # no inner face passes for the surface


def test_pieces_are_joined_without_their_ghost_cells(tmp_path):
    points, cells = mesh(counts=COUNTS)
    rows, path = cells["hexahedron20"], tmp_path / "tube.vtu"
    pieces = []
    for ghost in (np.arange(len(rows)) < 12, np.arange(len(rows)) >= 12):
        grid, flags = grid_of(points, 25, rows), numpy_to_vtk(ghost.astype(np.uint8), deep=True)
        flags.SetName("vtkGhostType")
        grid.GetCellData().AddArray(flags)
        table = saved(path, grid, "SetDataModeToAscii")
        pieces.append(path.read_text())
    path.write_text(
        pieces[0].partition("</UnstructuredGrid>")[0] + pieces[1][pieces[1].index("<Piece") :]
    )
    assert_exact(part_of(table))


@pytest.mark.parametrize("name", ["sigma 1", "sigma%201"])
def test_a_name_with_a_space_in_a_legacy_file(tmp_path, name):
    points, cells = mesh(counts=COUNTS)
    grid = grid_of(points, 25, cells["hexahedron20"], {"sigma 1": stresses(points)["axial"]})
    table = changed(saved(tmp_path / "tube.vtk", grid), "axial", array=name, load=LOADS["axial"])
    assert part_of(table).field(["axial"]).surface().stress.max() == pytest.approx(1, rel=1e-5)
