"""The public library: solved parts, typed objects, frames, and the names that are promised."""

import math
import re
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import BASQUIN, GROOVE, command_json

import notchfe
from notchfe import fields
from notchfe.materials import Material, SNCurve
from notchfe.shapes import Groove, Plain

ROOT = Path(__file__).parents[2]
SHARP = GROOVE | {"radius": 0.2}
BAR = {"geometry": {"shape": "plain", "diameter": 10}, "material": BASQUIN, "method": "sed"}


def basquin(stress):
    return 0.5 * (stress / 1000) ** -10


def test_a_solved_bar_has_beam_theorys_stresses():
    field = notchfe.solve(Plain(diameter=10)).field(["axial", "torsion", "bending"])
    stress = field.stress_at([[2.5, 0, 0]])[:, 0]
    expected = np.array([[0, 0, 1, 0, 0, 0], [0, 0, 0, 0, 0.5, 0], [0, 0, 0.5, 0, 0, 0]])
    assert stress == pytest.approx(expected, abs=1e-6)
    assert field.volume().weights.sum() == pytest.approx(math.pi * 25 * np.ptp(field.extent))
    with pytest.raises(ValueError, match="read-only"):
        field.surface().stress[:] = 0


def test_depth_profiles_match_an_independent_solver():
    field = notchfe.solve(SHARP, poissons_ratio=0.3).field("axial")
    profile = fields.depth_profile(field, [0, 0.05, 0.1, 0.2, 0.4, 50])
    assert profile.depths.tolist() == [0, 0.05, 0.1, 0.2, 0.4]  # the last lies outside
    largest = fields.principal(profile.stress[0])[:, 0]
    assert largest == pytest.approx([3.784, 2.53, 1.94, 1.39, 0.99], rel=0.01)


def test_invariants_in_closed_form():
    stress = np.array([[100.0, 0, 0, 0, 0, 0], [0, 0, 0, 0, 50, 0]])
    assert fields.von_mises(stress) == pytest.approx([100, 50 * 3**0.5])
    assert fields.tresca(stress) == pytest.approx([100, 100])
    assert fields.hydrostatic(stress) == pytest.approx([100 / 3, 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: notchfe.solve(GROOVE).field(["torsoin"]), "Did you mean 'torsion'"),
        (lambda: notchfe.solve(GROOVE).field([]), "axial"),
        (lambda: notchfe.solve(GROOVE).field("axial").stress_at([1, 2]), r"\(n, 3\)"),
        (lambda: notchfe.solve("grove", diameter=8), "Did you mean 'groove'"),
        (lambda: notchfe.kt("shoulder", diameter=8, net_diameter=5), "'radius' is missing"),
        (lambda: Groove(diameter=5, net_diameter=8, radius=1), "must be smaller"),
        (lambda: SNCurve(strength=200, slope=-0.1), "slope"),
    ],
)
def test_slips_are_input_errors(call, message):
    with pytest.raises(notchfe.InputError, match=message):
        call()


def test_kt_takes_a_shape_as_the_command_does(capsys):
    found = notchfe.kt("shoulder", diameter=15, net_diameter="1 cm", radius=1)
    assert found.kt["bending"].principal == pytest.approx(1.800, rel=0.003)
    flags = ["--diameter", 15, "--net-diameter", 10, "--radius", 1]
    assert found.to_dict() == command_json(capsys, "kt", "shoulder", *flags)
    assert found.to_frame().set_index("load").loc["torsion", "principal"] == pytest.approx(
        1.38, 3e-3
    )


def test_a_run_takes_objects_and_has_its_kt():
    case = {"geometry": Groove(**GROOVE), "material": Material(name="en3b")}
    run = notchfe.run(case | {"load": {"axial_stress": 275}}, {"geometry.radius": 4})
    assert list(run.kt) == ["axial"]
    assert run.kt["axial"].principal == pytest.approx(1.273, rel=0.003)
    assert run.case.material.tensile_strength == 676


def test_frames_go_in_and_out():
    import pandas as pd

    frame = notchfe.run(BAR | {"loads": pd.DataFrame({"axial_stress": [400, 300, 10]})}).to_frame()
    assert frame["life"].tolist() == pytest.approx([basquin(400), basquin(300), math.inf], 1e-3)
    case = BAR | {"load": {"axial_stress": 400}}
    swept = notchfe.sweep(case, {"load_factor": [0.01, 1]}, workers=1).to_frame()
    assert swept["life"].tolist() == pytest.approx([math.inf, basquin(400)], 1e-3)
    solved = notchfe.solve_for(case, basquin(300)).to_frame()
    assert solved["load_factor"].tolist() == pytest.approx([0.75], 1e-3)
    assert notchfe.converge(case, levels=3).to_frame()["refinement"].tolist() == [0.5, 1, 2]


def test_a_frame_without_pandas_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(notchfe.InputError, match="pip install pandas"):
        notchfe.kt(GROOVE).to_frame()


def test_the_example_scores_a_new_criterion(capsys):
    path = ROOT / "examples" / "own_criterion.py"
    assert len(path.read_text("utf-8").splitlines()) < 40
    study = runpy.run_path(str(path), run_name="__main__")["study"]
    assert {result.method for result in study.results} == {"matake", "mwcm"}
    assert "of 23 within a factor of 3" in capsys.readouterr().out


def test_a_shape_is_named_in_few_modules():
    sources = (ROOT / "notchfe").rglob("*.py")
    named = [p.name for p in sources if re.search(r"(?i)lateral.?notch", p.read_text("utf-8"))]
    assert 1 <= len(named) <= 3, named
