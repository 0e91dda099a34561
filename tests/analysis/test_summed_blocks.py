"""A method that takes no history sums a spectrum's lives by Miner's rule."""

import pytest
from helpers import BASQUIN

import notchfe


def test_blocks_are_summed_on_basquins_law(tmp_path):
    (tmp_path / "s.csv").write_text("axial_stress,cycles\n400,100\n300,5000\n350,0\n50,1e6\n")
    geometry = {"shape": "plain", "diameter": 10}
    case = {"geometry": geometry, "material": BASQUIN, "spectrum": tmp_path / "s.csv"}
    run = notchfe.run(case, {"method.name": "sed"})
    damage = [n / (0.5 * (stress / 1000) ** -10) for stress, n in ((400, 100), (300, 5000))]
    (result,) = run.results
    assert (result.life, result.life_unit) == (pytest.approx(1 / sum(damage), rel=1e-3), "repeats")
    shares = [damage[0] / sum(damage), damage[1] / sum(damage), 0, 0]
    assert result.details["damage_shares"] == pytest.approx(shares, abs=1e-4)
    assert any("count as no damage" in text for text in result.warnings)
    assert f"{100 * shares[0]:.2f}" in str(run)
    assert tmp_path / "out" / "blocks.csv" in run.save(tmp_path / "out")
