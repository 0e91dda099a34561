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


def test_windows_line_ends_and_three_digit_exponents(table, tmp_path):
    def change(content):
        return re.sub(rb" ?(\d\.\d{5}E[+-])", rb"\g<1>0", content).replace(b"\n", b"\r\n")

    grids = [
        p.field(["bending"]).grid() for p in (rewritten(table, tmp_path, change), part_of(table))
    ]
    np.testing.assert_array_equal(grids[0].stress, grids[1].stress)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda content: content[: content.rindex(b"STRESS") + 5000], "cut short"),
        (lambda content: content[:9000], "cut short"),
        (lambda content: content.replace(b"STRESS", b"TOSTRAIN"), r"Add \*EL FILE"),
        (lambda content: re.sub(rb"(\n    2C.*)1", rb"\g<1>3", content), "text form"),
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
