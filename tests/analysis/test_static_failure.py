"""A peak above the tensile strength is never "no failure", whatever the method."""

import numpy as np
import pytest
from helpers import GROOVE

import notchfe
from notchfe.fatigue._methods import METHODS

LAW = {"threshold": 0.9, "strength": 400, "exponent": -0.03, "slope": 8}
STEEL = {
    "family": "steel",
    "youngs_modulus": 210_000,
    "yield_strength": 500,
    "tensile_strength": 700,
    "estimate": "uniform-material-law",
    "critical_distance": 0.1,
    "mean_stress_sensitivity": 0,
    "axial_volume_law": LAW,
    "torsion_volume_law": LAW,
}


def results(method, **loads):
    return notchfe.run({"geometry": GROOVE, "material": STEEL, "method": method, **loads}).results


@pytest.mark.parametrize("method", METHODS)
def test_a_load_beyond_the_tensile_strength_breaks_the_part_at_once(method):
    loads = [
        {"axial_stress": 5, "axial_stress_mean": 710},
        {"axial_stress_mean": 710},
        {"axial_stress": 5, "torsion_stress_mean": 710 / 3**0.5},
        {"axial_stress": 15, "axial_stress_mean": 690},
    ]
    for result in results(method, load=loads):
        assert result.life <= 1
        assert result.design_life == (1 if method == "auto" else None)
        assert any("tensile strength" in text for text in result.warnings)


def test_a_load_just_below_it_keeps_its_fatigue_life():
    (result,) = results("tcd", load={"axial_stress": 5, "axial_stress_mean": 690})
    assert result.life is None


def test_one_overload_in_a_history_or_a_spectrum_breaks_the_part(tmp_path):
    np.savetxt(tmp_path / "h.csv", [0, 20, 0, 720, 0], header="axial_stress", comments="")
    (tmp_path / "s.csv").write_text("axial_stress,ratio,cycles\n10,0,1000\n360,0,1\n")
    (tmp_path / "none.csv").write_text("axial_stress,ratio,cycles\n10,0,1000\n360,0,0\n")
    assert results("tcd", history=tmp_path / "h.csv")[0].life == 1
    assert results("sed", spectrum=tmp_path / "s.csv")[0].life == 1
    assert results("sed", spectrum=tmp_path / "none.csv")[0].life is None
