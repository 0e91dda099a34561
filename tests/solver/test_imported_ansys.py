"""ANSYS results, on the sample of ansys-mapdl-reader: six modes of a free bar of 1 × 1 × 5 in."""

from importlib import metadata

import numpy as np
import pytest
from test_imported import mesh, part_of, stresses, write

from notchfe._errors import InputError
from notchfe._solver.imported import rst
from notchfe._solver.imported.mesh import checked
from notchfe._solver.imported.rst import RstFile

MODULUS, DENSITY = 16.9e6, 4.1408e-4  # as in the sample: psi and lbf·s²/in⁴


@pytest.fixture(scope="module")
def sample():
    try:
        reader = metadata.distribution("ansys-mapdl-reader")
    except metadata.PackageNotFoundError:
        pytest.skip("the ansys extra is not installed")
    return reader.locate_file("ansys/mapdl/reader/examples/file.rst")


@pytest.fixture(scope="module")
def bar(sample):
    return RstFile(sample.read_bytes(), sample.name)


def test_the_axial_mode_has_the_stress_of_a_rod(bar):
    """At unit modal mass, u = √(2 / m) cos(π z / l)."""
    mode = checked(bar.read(6), "")
    peak = MODULUS * np.sqrt(2 / (5 * DENSITY)) * np.pi / 5
    expected = np.outer(np.sin(np.pi * mode.points[:, 2] / 5), [0, 0, 1, 0, 0, 0])
    np.testing.assert_allclose(np.abs(mode.stress) / peak, expected, atol=0.04)
    assert mode.cells["hexahedron20"].shape == (40, 20)


def test_the_shears_of_the_torsion_mode_run_along_the_faces(bar):
    mode = checked(bar.read(3), "")
    for place, component in [([1, 0.5, 2.5], 4), ([0.5, 1, 2.5], 5)]:  # yz, then xz
        (stress,) = np.abs(mode.stress[np.isclose(mode.points, place).all(axis=1)])
        np.testing.assert_allclose(stress / stress.max(), np.eye(6)[component], atol=0.1)


def test_a_file_of_several_sets_needs_a_step(bar):
    with pytest.raises(InputError, match="step 1, 2, 3, 4, 5, 6"):
        bar.read(None)


def test_a_file_cut_short_is_refused(sample):
    """The reader itself aborts on it."""
    with pytest.raises(InputError, match="cut short"):
        RstFile(sample.read_bytes()[:400_000], sample.name)


def as_converted(tmp_path, points, cells):
    """Return the table of a .rst that holds what the converter would make of it."""
    table = write(tmp_path / "tube.vtu", points, cells, {"2": stresses(points)["torsion"]})
    path = (tmp_path / "tube.vtu").rename(tmp_path / "tube.rst")
    return table | {"results": {"torsion": {"file": str(path), "load": 30}}, "components": None}


def test_a_case_needs_no_components_and_refuses_dropped_midside_nodes(tmp_path, monkeypatch):
    monkeypatch.setattr(rst, "_as_vtu", lambda content, name: content)
    points, cells = mesh()
    field = part_of(as_converted(tmp_path, points, cells)).field(["torsion"])
    assert field.surface().stress.max() == pytest.approx(1)
    cells["hexahedron20"][-1, 12] = 0
    with pytest.raises(InputError, match="dropped midside nodes"):
        part_of(as_converted(tmp_path, points, cells)).field(["torsion"])


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(metadata, "version", lambda name: metadata.distribution("absent-reader"))
    with pytest.raises(InputError, match=r"notchfe\[ansys\]"):
        RstFile(b"", "shaft.rst")
