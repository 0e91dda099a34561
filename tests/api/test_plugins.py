"""A user's method: as an object, and from an installed package."""

import math
import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest
from helpers import BASQUIN, GROOVE, command_json

import notchfe
from notchfe._analysis.sweeps.journal import digest
from notchfe.fatigue import Method, Prediction
from notchfe.fields import von_mises

CASE = {"geometry": GROOVE, "material": BASQUIN, "load": [{"axial_stress": 200}]}
LIFE = 1e6 * (300 / (1.609 * 200)) ** 5  # by an independent solver's von Mises Kt

PACKAGE = """
import numpy as np
from notchfe.fatigue import Criterion, Method, invariants
from notchfe.fields import von_mises

class Peak(Method):
    name = "peak"
    strength: float = 300

    def predict(self, part, material, loading):
        unit = part.field(loading.channels).surface().stress
        peak = von_mises(np.tensordot(loading.amplitude, unit, 1)).max(axis=1)
        return 1e6 * (self.strength / peak) ** 5

class Mises(Criterion):
    def equivalent(self, cycle, life):
        return 3**0.5 * invariants(cycle).root_j2_amplitude
"""
ENTRY_POINTS = """
[notchfe.methods]
peak = tiny_plugin:Peak
broken = tiny_plugin_missing:Peak
stranger = tiny_plugin:np
[notchfe.criteria]
mises = tiny_plugin:Mises
"""


class Peak(Method):
    strength: float = 300

    def predict(self, part, material, loading):
        unit = part.field(loading.channels).surface().stress
        peak = von_mises(np.tensordot(loading.amplitude, unit, 1)).max(axis=1)
        return 1e6 * (self.strength / peak) ** 5


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """Lay a distribution out as pip does, in a folder on the path."""
    info = tmp_path / "site" / "tiny_plugin-1.0.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: tiny-plugin\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(ENTRY_POINTS)
    (info.parent / "tiny_plugin.py").write_text(PACKAGE)
    monkeypatch.syspath_prepend(info.parent)
    yield
    sys.modules.pop("tiny_plugin", None)


def test_an_object_runs_converges_and_reports(tmp_path):
    run = notchfe.run(CASE, {"method": [Peak(), Peak(strength=600), "sed"]})
    assert [r.life for r in run.results[:2]] == pytest.approx([LIFE, 32 * LIFE], rel=0.01)
    assert run.to_dict()["methods"][1] == {"name": "Peak", "label": "Peak 2", "strength": 600}
    run.save(tmp_path)
    assert "Peak 2: strength" in (tmp_path / "report.html").read_text("utf-8")
    assert notchfe.converge(CASE, {"method": Peak}, levels=3).converged


def test_an_object_sums_a_spectrum_and_refuses_a_history():
    case = {"geometry": GROOVE, "material": BASQUIN, "method": Peak()}
    blocks = {"axial_stress": [200, 100], "cycles": [1000, 32_000]}
    (result,) = notchfe.run(case | {"spectrum": blocks}).results
    assert result.life == pytest.approx(LIFE / 2000, rel=0.01)
    with pytest.raises(notchfe.InputError, match="'Peak' takes constant amplitudes"):
        notchfe.run(case | {"history": {"axial_stress": np.array([-200.0, 200])}})


def test_a_class_of_the_users_script_reaches_the_workers(tmp_path):
    script = PACKAGE + textwrap.dedent(f"""
        import notchfe
        for method, key in ((Peak(), "method.strength"), (Mises(), "load.axial_stress")):
            swept = notchfe.sweep({CASE!r}, {{key: [300, 600]}}, {{"method": method}}, workers=1)
            print(swept.runs[0].results[0].life)
    """)
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, env=os.environ
    )
    lives = [LIFE, 0.5 * (1.609 * 300 / 1000) ** -10]
    assert list(map(float, done.stdout.split())) == pytest.approx(lives, rel=0.02), done.stderr


def test_an_installed_package_adds_a_method_and_a_criterion(installed, capsys):
    swept = notchfe.sweep(CASE, {"method.strength": [300]}, {"method.name": "peak"}, workers=1)
    assert swept.runs[0].results[0].life == pytest.approx(LIFE, rel=0.01)
    (result,) = notchfe.run(CASE, {"method.name": "mises"}).results
    assert result.life == pytest.approx(0.5 * (1.609 * 200 / 1000) ** -10, rel=0.02)
    found = command_json(capsys, "study", "en3b-groove", "--method", "peak", "--method", "mises")
    assert [s["count"] for s in found["statistics_by_method"].values()] == [23, 23]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("broken", r"plug-in 'broken' \(tiny_plugin_missing:Peak\) failed to load"),
        ("stranger", "plug-in 'stranger' .* is no method"),
        ("peek", "no method 'peek'.*peak"),
    ],
)
def test_a_plugin_that_cannot_load_is_named(installed, name, message):
    with pytest.raises(notchfe.InputError, match=message):
        notchfe.run(CASE, {"method.name": name})


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda: [math.nan], "gave a life of nan"),
        (lambda: [-5.0], "gave a life of -5"),
        (lambda: [1e5, 1e5], "must return a list of 1"),
        (lambda: None, "must return a list of 1"),
        (lambda: [Prediction(1e5, details={"x": np.array([math.nan])})], "gave nan"),
        (lambda: 1 / 0, r"test_plugins.py, line \d+: ZeroDivisionError"),
    ],
)
def test_a_wrong_answer_names_the_method(answer, message):
    class Faulty(Method):
        def predict(self, part, material, loading):
            return answer()

    with pytest.raises(notchfe.ComputationError, match=f"'Faulty' .*{message}"):
        notchfe.run(CASE, {"method": Faulty()})


def test_an_object_of_no_known_kind_is_refused():
    with pytest.raises(notchfe.InputError, match=r"derived from notchfe\.fatigue\.Method"):
        notchfe.run(CASE, {"method": object()})


def test_a_sweep_with_a_plugin_never_resumes():
    built_in, own = (notchfe.read_case(CASE, {"method": method}) for method in ("sed", Peak()))
    assert digest(built_in) == digest(built_in)
    assert digest(own) != digest(own)
