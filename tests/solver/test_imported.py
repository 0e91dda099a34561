"""Outside results, on the exact stresses of a plain tube written in many ways."""

import pickle

import meshio
import numpy as np
import pytest
from blocks import KINDS, block, tube
from scipy.spatial.transform import Rotation

from notchfe._errors import InputError
from notchfe._io.schema import parse
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fields._tensors import COMPONENTS, as_matrix, rotate
from notchfe.shapes._imported import Imported

AREA, INERTIA = np.pi * (5**2 - 3**2), np.pi / 4 * (5**4 - 3**4)
LOADS = {"axial": 2000.0, "torsion": 30.0, "bending": -8.0, "cross_bending": 4.0}
NOMINAL = {"axial": 1 / AREA, "torsion": 2500 / INERTIA} | dict.fromkeys(
    ("bending", "cross_bending"), 5000 / INERTIA
)
PROBES = np.array([[3.0, 2.0, 1.0], [-1.0, 4.0, -3.0], [2.5, -3.0, 0.5]])
TILT = Rotation.from_rotvec([0.4, -0.7, 0.9]).as_matrix()  # makes all six components differ


def unit_stress(points, channel):
    x, y, _ = points.T / 5
    stress = np.zeros((len(points), 6))
    if channel == "torsion":
        stress[:, 4], stress[:, 5] = x, -y
    else:
        stress[:, 2] = {"axial": 1, "bending": x, "cross_bending": y}[channel]
    return stress


def stresses(points):
    return {c: unit_stress(points, c) * LOADS[c] * NOMINAL[c] for c in LOADS}


def mesh(kinds="hexahedron20", counts=(1, 12, 6)):
    return block(kinds, counts, tube(3, 5, -12, 12))


def write(path, points, cells, point_data=None, cell_data=None, **keys):
    """Write a file, and return its [geometry] table."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(meshio._mesh.topological_dimension, "wedge15", 3)
        meshio.write(path, meshio.Mesh(points, cells, point_data, cell_data))
    return {
        "results": {c: {"file": str(path), "array": c, "load": LOADS[c]} for c in LOADS},
        "length_unit": "mm",
        "stress_unit": "MPa",
        "components": "xx yy zz xy yz xz",
        "nominal_diameter": 10,
        "nominal_bore": 6,
        "span": [-8, 8],
    } | keys


def part_of(table):
    return build_part(parse(Imported, table, "[geometry]"), MeshSettings(), 0.3)


def assert_exact(part, tolerance=1e-6):
    expected = [unit_stress(PROBES, channel) for channel in LOADS]
    np.testing.assert_allclose(part.field(list(LOADS)).stress_at(PROBES), expected, atol=tolerance)


def tilted(path, order):
    points, cells = mesh()
    columns = [COMPONENTS.index(name) for name in order.split()]
    data = {c: rotate(s, TILT)[:, columns] * 1e6 for c, s in stresses(points).items()}
    frame = {"axis": list(TILT[:, 2]), "tension_side": list(TILT[:, 0]), "origin": [7, 8, 9]}
    moved = (points @ TILT.T + [7, 8, 9]) / 1000
    return write(path, moved, cells, data, length_unit="m", stress_unit="Pa", **frame)


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    points, cells = mesh()
    return write(tmp_path_factory.mktemp("vtk") / "tube.vtu", points, cells, stresses(points))


@pytest.mark.parametrize("suffix", ["vtu", "vtk"])
@pytest.mark.parametrize("kinds", [*KINDS, ("wedge15", "hexahedron20")])
def test_every_cell_type_gives_the_unit_fields(tmp_path, kinds, suffix):
    linear = kinds in ("tetra", "wedge", "hexahedron")
    points, cells = mesh(kinds, (1, 48, 3) if linear else (2, 10, 3))
    part = part_of(write(tmp_path / f"tube.{suffix}", points, cells, stresses(points)))
    assert_exact(part)
    assert ["linear cells" in warning for warning in part.warnings] == [True] * linear
    assert part.notch.ligament == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize(
    ("order", "stated"),
    [
        ("xx yy zz xy yz xz", "XX, YY, ZZ, XY, YZ, ZX"),
        ("xx yy zz xy xz yz", "11 22 33 12 13 23"),
        ("xx yy zz yz xz xy", ["xx", "yy", "zz", "yz", "zx", "xy"]),
    ],
)
def test_units_frame_and_order_are_honoured(tmp_path, order, stated):
    part = part_of(tilted(tmp_path / "tube.vtu", order) | {"components": stated})
    assert_exact(part)
    assert part.warnings == ()


@pytest.mark.parametrize("order", ["xx yy zz xy xz yz", "xx yy zz yz xz xy", "xx xy xz yy yz zz"])
def test_a_wrong_order_is_refused_and_the_right_one_named(tmp_path, order):
    with pytest.raises(InputError, match=f'read as "{order}", 0'):
        part_of(tilted(tmp_path / "tube.vtu", order)).field(["torsion"])


def test_full_tensors_and_separate_components(tmp_path):
    points, cells = mesh()
    data = {c: as_matrix(s).reshape(-1, 9) for c, s in stresses(points).items()}
    data |= dict(zip(COMPONENTS, stresses(points)["torsion"].T, strict=True))
    table = write(tmp_path / "tube.vtu", points, cells, data)
    assert_exact(part_of(table | {"components": "11 22 33 23 13 12"}))
    table["results"]["torsion"]["array"] = list(COMPONENTS)
    assert_exact(part_of(table))


def test_cell_data_is_averaged_at_nodes_with_a_warning(tmp_path):
    points, cells = mesh(("wedge", "hexahedron"), (8, 48, 3))
    cells = {"triangle": cells["wedge"][:5, :3]} | cells
    centres = [stresses(points[rows].mean(axis=1)) for rows in cells.values()]
    data = {c: [values[c] for values in centres] for c in LOADS}
    part = part_of(write(tmp_path / "tube.vtu", points, cells, cell_data=data))
    assert_exact(part, 0.01)
    assert any("one stress per cell" in warning for warning in part.warnings)


def test_cells_with_nodes_of_their_own_are_joined(tmp_path):
    points, cells = mesh()
    apart = points[cells["hexahedron20"].ravel()]
    cells = {"hexahedron20": np.arange(len(apart)).reshape(-1, 20)}
    part = part_of(write(tmp_path / "tube.vtu", apart, cells, stresses(apart)))
    assert_exact(part)
    assert len(part.field(["axial"]).grid().points) == len(points)


@pytest.mark.parametrize("side", [(1, 1, 1), (-1, 1, -1)])
def test_an_eighth_is_unfolded_from_either_side(tmp_path, side):
    points, cells = block("hexahedron20", (1, 3, 3), tube(3, 5, 0, 12, np.pi / 2))
    points = points * side
    table = write(tmp_path / "tube.vtu", points, cells, stresses(points))
    assert_exact(part_of(table | {"mirrors": ["x", "y", "z"]}))
    with pytest.raises(InputError, match="mirrors"):
        part_of(table | {"span": [-8, 0] if side[2] < 0 else [0, 8]}).field(["axial"])


def test_span_leaves_the_clamped_end_out(tmp_path):
    points, cells = mesh(counts=(1, 12, 12))
    data = stresses(points)
    data["axial"][points[:, 2] == -12] *= 1.2
    table = write(tmp_path / "tube.vtu", points, cells, data)
    part = part_of(table)
    assert part.field(["axial"]).surface().stress.max() == pytest.approx(1)
    assert part.field(["axial"]).volume().weights.sum() == pytest.approx(16 * AREA, rel=1e-3)
    whole = part_of(table | {"span": [-20, 20]})
    whole.field(["axial"])
    assert any("peaks at an end of span" in warning for warning in whole.warnings)


def changed(table, channel, **keys):
    return table | {"results": {channel: table["results"][channel] | keys}}


def test_a_small_miss_of_the_load_and_an_unresolved_depth_are_warnings(table):
    part = part_of(changed(table, "axial", load="2.1 kN"))
    part.field(["axial"], resolve=0.1)
    assert "carry 2000 N across the shaft, where load states 2100 N" in part.warnings[0]
    assert "within 0.1 mm" in part.warnings[1]


@pytest.mark.parametrize(
    ("channel", "keys", "message"),
    [
        ("torsion", {"load": 30000}, r"carry (30|29\.9\d) N·m"),
        ("bending", {"load": 8}, "change the sign"),
        ("bending", {"array": "cross_bending"}, "hold cross_bending stress of 50%"),
        ("axial", {"array": "axal"}, "Did you mean 'axial'"),
        ("axial", {"array": None}, "holds 4 tensors"),
        ("axial", {"load": "3 N*m"}, "Give a force"),
        ("axial", {"load": 0}, "load is zero"),
        ("axial", {"step": 1}, "Replace step by array"),
        ("axial", {"file": "absent.vtu"}, "there is no file"),
        ("axial", {"file": "job.odb"}, "not .frd, .rst, .vtu or .vtk"),
    ],
)
def test_a_misstated_result_is_refused(table, channel, keys, message):
    with pytest.raises(InputError, match=message):
        part_of(changed(table, channel, **keys)).field([channel])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"length_unit": "m"}, "Check length_unit"),
        ({"length_unit": "MPa"}, "Give a length"),
        ({"stress_unit": "psi"}, "stress_unit"),
        ({"stress_unit": ""}, "it is empty"),
        ({"components": None}, "programs differ"),
        ({"components": "xx yy zz xy xy xz"}, "six components once"),
        ({"axis": "x", "span": [-4, 4]}, "results.axial"),
        ({"origin": [2, 0, 0]}, "hold bending stress"),
        ({"span": [50, 60]}, "runs from -12 to 12"),
        ({"span": [8, -8]}, "backwards"),
        ({"mirrors": ["x"]}, "does not end at"),
        ({"mirrors": [[1, 1, 0]]}, "square"),
        ({"tension_side": "z"}, "runs along axis"),
        ({"results": "tube.vtu"}, "a table for each load channel"),
        ({"results": {}}, "results is empty"),
    ],
)
def test_a_misstated_model_is_refused(table, keys, message):
    with pytest.raises(InputError, match=message):
        part_of(table | keys).field(["axial"])


@pytest.mark.parametrize("key", ["length_unit", "stress_unit", "span", "nominal_diameter"])
def test_nothing_is_guessed(table, key):
    with pytest.raises(InputError, match=f"'{key}' is missing. State"):
        part_of({name: value for name, value in table.items() if name != key})


def test_missing_channels_and_mixed_meshes_are_refused(table, tmp_path):
    with pytest.raises(InputError, match=r"no results\.torsion"):
        part_of(changed(table, "axial")).field(["axial", "torsion"])
    points, cells = mesh(counts=(1, 10, 4))
    other = write(tmp_path / "other.vtu", points, cells, stresses(points))
    other["results"]["axial"] = table["results"]["axial"]
    with pytest.raises(InputError, match="different meshes"):
        part_of(other).field(["axial", "torsion"])


def test_faulty_meshes_are_refused(tmp_path):
    points, cells = mesh("tetra10")
    good, nan = stresses(points), {"axial": np.full((len(points), 6), np.nan)}
    for faulty, data, message in [
        ({"tetra10": cells["tetra10"][:, [*range(8), 9, 8]]}, good, "out of order"),
        (cells | {"VTK_LAGRANGE_TETRAHEDRON": [range(20)]}, good, "type 71 with 20 nodes"),
        ({"triangle": cells["tetra10"][:, :3]}, good, "no solid cells"),
        (cells, nan, "NaN"),
        (cells, {"axial": points}, "no stress tensor"),
        (cells, {"axial": np.tile(points, 3)}, "not symmetric"),
    ]:
        with pytest.raises(InputError, match=message):
            part_of(write(tmp_path / "bad.vtu", points, faulty, data)).field(["axial"])


@pytest.mark.parametrize("suffix", ["vtu", "vtk", "frd"])
@pytest.mark.parametrize("content", [b"", b"\xff\x00junk\n", b"<VTKFile/>"])
def test_junk_is_refused_in_silence(table, tmp_path, capfd, suffix, content):
    path = tmp_path / f"junk.{suffix}"
    path.write_bytes(content)
    with pytest.raises(InputError, match=f"junk.{suffix}"):
        part_of(changed(table, "axial", file=str(path), array=None)).field(["axial"])
    assert capfd.readouterr() == ("", "")


def test_the_files_travel_with_the_geometry(tmp_path):
    sent = pickle.dumps(parse(Imported, tilted(tmp_path / "t.vtu", " ".join(COMPONENTS)), ""))
    (tmp_path / "t.vtu").unlink()
    assert_exact(build_part(pickle.loads(sent), MeshSettings(), 0.3))
