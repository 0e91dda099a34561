"""Outside results against a real CalculiX run, with notchfe's own solver as the reference."""

import re
import shutil
import tomllib
from pathlib import Path

import calculix
import numpy as np
import pytest
from test_imported import changed, part_of

import notchfe
from notchfe._errors import InputError
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.imported.frd import FrdFile
from notchfe._solver.parts import build_part
from notchfe.fields._tensors import von_mises
from notchfe.shapes import Groove

pytestmark = pytest.mark.skipif(shutil.which("ccx") is None, reason="CalculiX is not installed")
CHANNELS = list(calculix.LOADS)


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ccx")
    return calculix.solve(folder, ("wedge15", "hexahedron20"), (6, 4, 14))


def assert_like_own(part, tolerance):
    """Compare the peaks, and every component below the groove's flanks in three octants."""
    own = build_part(Groove(**calculix.GROOVE), MeshSettings(), 0.3).field(CHANNELS)
    field = part.field(CHANNELS)
    peaks = [von_mises(each.surface().stress).max(axis=1) for each in (field, own)]
    np.testing.assert_allclose(*peaks, rtol=tolerance)
    probes = np.array([[3.3, 2.0, 0.7], [-2.0, 3.3, -0.6], [-3.0, -2.2, 0.9]])
    np.testing.assert_allclose(field.stress_at(probes), own.stress_at(probes), atol=2 * tolerance)


def test_quadratic_hexahedra_and_wedges(table):
    part = part_of(table)
    assert_like_own(part, 0.02)
    assert part.warnings == ()


@pytest.mark.parametrize(
    ("kinds", "counts", "tolerance"),
    [
        ("tetra10", (5, 4, 12), 0.02),
        (("wedge", "hexahedron"), (8, 8, 20), 0.05),
        ("tetra", (10, 10, 24), 0.1),
    ],
)
def test_other_cells(tmp_path, kinds, counts, tolerance):
    assert_like_own(part_of(calculix.solve(tmp_path, kinds, counts)), tolerance)


def rewritten(table, tmp_path, change):
    path = tmp_path / "other.frd"
    path.write_bytes(change(Path(table["results"]["axial"]["file"]).read_bytes()))
    return part_of(changed(table, "bending", file=str(path)))


def windows_form(content):
    """Windows's line ends, and exponents of three digits."""
    return re.sub(rb" ?(\d\.\d{5}E[+-])", rb"\g<1>0", content).replace(b"\n", b"\r\n")


def short_form(content):
    """Node and element numbers five columns wide."""
    content = re.sub(rb"(?m)^((?:    [23]C|  100C).*)1$", rb"\g<1>0", content)
    content = re.sub(rb"(?m)^ -2.*", lambda line: re.sub(rb" {5}(.{5})", rb"\1", line[0]), content)
    return re.sub(rb"(?m)^ -1 {5}", b" -1", content)


@pytest.mark.parametrize("change", [windows_form, short_form])
def test_other_forms_of_text(table, tmp_path, change):
    grids = [
        p.field(["bending"]).grid() for p in (rewritten(table, tmp_path, change), part_of(table))
    ]
    np.testing.assert_array_equal(grids[0].stress, grids[1].stress)


def test_binary_files_and_springs(tmp_path):
    """The spring is too soft to change a stress, but ccx averages a zero in at its node."""
    spring = (
        "*NODE\n1, 0, 0, 40\n*ELEMENT, TYPE=SPRINGA, ELSET=SPRING\n1, 1, 7\n"
        "*SPRING, ELSET=SPRING\n\n1.e-6\n*MATERIAL"
    )

    def sprung(deck):
        return deck.replace("*MATERIAL", spring).replace("*CLOAD", "1, 1, 3\n*CLOAD")

    def read(edit):
        calculix.solve(tmp_path, ("wedge15", "hexahedron20"), (2, 2, 4), edit)
        mesh = FrdFile(path.read_bytes(), path.name).read(3)
        nodes = np.concatenate([block.ravel() for block in mesh.cells.values()])
        assert len(mesh.cautions) == (edit is not str)
        nodes = nodes[(mesh.points[nodes] != [1, 0, 0]).any(axis=1)]
        return np.hstack([mesh.points, mesh.stress])[nodes]

    path = tmp_path / "shaft.frd"
    plain = read(str)
    np.testing.assert_allclose(read(sprung), plain, atol=1e-3)
    np.testing.assert_allclose(read(lambda deck: calculix.binary(sprung(deck))), plain, atol=1e-3)
    content = path.read_bytes()
    assert b"\0" in content
    for end in (content.index(b"    3C") + 300, content.rindex(b"STRESS") + 500):
        with pytest.raises(InputError, match="cut short"):
            FrdFile(content[:end], path.name).read(3)


@pytest.mark.parametrize(
    ("element", "output", "bore", "tolerance"),
    [
        ("CAX8", "2D", 0, 0.02),
        ("CAX6", "3D", 0, 0.02),
        ("CAX4", "3D", 2, 0.05),
    ],
)
def test_an_axisymmetric_model_is_revolved(tmp_path, element, output, bore, tolerance):
    table = calculix.solve_section(tmp_path, element, output, bore)
    groove = Groove(**calculix.GROOVE | {"bore": bore})
    fields = [
        part.field(["axial"]) for part in (part_of(table), build_part(groove, MeshSettings(), 0.3))
    ]
    np.testing.assert_allclose(
        *(von_mises(f.surface().stress).max() for f in fields), rtol=tolerance
    )
    probes = [[3.3, 2.0, 0.7], [-2.0, 3.3, -0.6], [0.0, bore, 0.5]]
    np.testing.assert_allclose(*(f.stress_at(probes) for f in fields), atol=2 * tolerance)
    with pytest.raises(InputError, match=r'axisymmetric.*axis = "y"'):
        part_of(table | {"axis": "z"}).field(["axial"])


@pytest.mark.parametrize("element", ["CPS4", "CPE4"])
def test_plane_stress_and_plane_strain_are_refused(tmp_path, element):
    with pytest.raises(InputError, match="plane stress or plane strain"):
        part_of(calculix.solve_section(tmp_path, element, "2D", 0)).field(["axial"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda content: content[: content.rindex(b"STRESS") + 5000], "cut short"),
        (lambda content: content[:9000], "cut short"),
        (lambda content: content.replace(b"STRESS", b"TOSTRAIN"), r"Add \*EL FILE"),
    ],
)
def test_faulty_files_are_refused(table, tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        rewritten(table, tmp_path, change).field(["bending"])


@pytest.mark.parametrize(("step", "message"), [(None, "step 1, 2, 3"), (2, "lack the symmetry")])
def test_the_wrong_step_is_refused(table, step, message):
    with pytest.raises(InputError, match=message):
        part_of(changed(table, "axial", step=step)).field(["axial"])


@pytest.mark.parametrize("loads", [None, [{"bending_stress": 300, "torsion_stress": 100}]])
def test_the_manuals_case_gives_the_life_of_the_built_in_shape(table, monkeypatch, loads):
    page = (Path(__file__).parents[2] / "docs" / "outside-results.md").read_text(encoding="utf-8")
    case = tomllib.loads(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1])
    case["geometry"]["results"]["bending"] = table["results"]["bending"]
    case["load"] = loads or case["load"]
    monkeypatch.chdir(Path(table["results"]["axial"]["file"]).parent)
    outside, own = notchfe.run(case), notchfe.run(case | {"geometry": calculix.GROOVE})
    lives = [[result.life for result in run.results] for run in (outside, own)]
    np.testing.assert_allclose(*lives, rtol=0.1)
