"""Load blocks, summed by Miner's rule at one point."""

from functools import cache

import numpy as np
import pytest

from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fatigue._loading import Blocks, Cycles, History
from notchfe.fatigue._methods import builtin_method
from notchfe.materials._material import read_material
from notchfe.shapes import Plain

PAIR = ("axial", "torsion")
STEEL = {
    "family": "steel",
    "youngs_modulus": 210e3,
    "tensile_strength": 1000,
    "estimate": "uniform-material-law",
    "mean_stress_sensitivity": 0.5,
    "axial_curve": {"strength": 200, "slope": 5},
    "torsion_curve": {"strength": 120, "slope": 5},
}
METHODS = {
    "auto": {},
    "tcd": {"variant": "peak", "below_knee": "same-slope"},
    "gradient": {"below_knee": "same-slope"},
    "mwcm-nominal": {"below_knee": "same-slope"},
    "local-strain": {},
}


@cache
def bar():
    return build_part(Plain(diameter=10), MeshSettings(), 0.3)


def predict(name, loading, **options):
    method = builtin_method(name).model_validate(METHODS[name] | options)
    return method.predict(bar(), read_material(STEEL), loading)


def rows(channels, sine, cosine=0.0, mean=0.0):
    parts = np.broadcast_arrays(mean, np.reshape(sine, (-1, len(channels))), cosine)
    return Cycles(channels, *(1.0 * part for part in parts), ("row",) * len(parts[0]))


def blocks(counts, *loads, **more):
    return Blocks(rows(*loads, **more), np.array(counts, dtype=float), "blocks")


@pytest.mark.parametrize("name", ["tcd", "mwcm-nominal"])
@pytest.mark.parametrize(
    ("below_knee", "slope"), [("same-slope", 5), ("haibach", 9), ("cut-off", np.inf)]
)
def test_four_levels_by_hand(name, below_knee, slope):
    counts = np.array([100, 2000, 30_000, 400_000])
    damage = counts * [1.5**5, 1.25**5, 1, 0.75**slope] / 2e6  # the third is at the knee
    spectrum = blocks(counts, ("axial",), [300, 250, 200, 150])
    (found,) = predict(name, spectrum, below_knee=below_knee, critical_damage=0.3)
    assert found.life == pytest.approx(0.3 / damage.sum(), rel=1e-4)
    assert found.details["damage_shares"] == pytest.approx(damage / damage.sum(), rel=1e-4)


@pytest.mark.parametrize("name", METHODS)
def test_blocks_of_any_kind_sum_their_rows_lives(name):
    sine, cosine = [[900, 0], [450, 0], [0, 0], [0, 260]], [[0, 0], [0, 200], [0, 0], [0, 0]]
    spectrum = blocks([0, 30, 5, 1000], PAIR, sine, cosine, [[0, 0], [60, 0], [200, 0], [0, 20]])
    (found,) = predict(name, spectrum)
    lives = [row.life for row in predict(name, spectrum.cycles)]
    damage = np.array([0, 30 / lives[1], 0, 1000 / lives[3]])
    assert [found.details["damage"], 1 / found.life] == pytest.approx([damage.sum()] * 2)
    assert found.details["damage_shares"] == pytest.approx(damage / damage.sum())


@pytest.mark.parametrize("name", METHODS)
def test_opposite_mean_moments_damage_opposite_sides(name):
    spectrum = blocks([10, 11], ("bending",), [450, 450], mean=[[150], [-150]])
    (found,) = predict(name, spectrum)
    stretched = predict(name, spectrum.cycles)[0].life
    assert stretched / 21 < found.life * (1 + 1e-6) <= stretched / 11
    assert found.details["damage_shares"][1] > 0.5


@pytest.mark.parametrize("name", METHODS)
def test_a_spectrum_without_cycles_does_no_damage(name):
    (found,) = predict(name, blocks([0, 5], ("axial",), [300, 0], mean=50))
    assert (found.life, found.details["damage_shares"]) == (None, [0, 0])


def test_local_strain_says_that_yielding_blocks_do_not_interact():
    for largest, warned in ((150, False), (900, True)):
        (found,) = predict("local-strain", blocks([1, 100], ("axial",), [largest, 100]))
        assert any("as if it ran alone" in text for text in found.warnings) == warned


def test_loads_that_take_turns_give_the_sum_of_their_rows():
    samples = np.array([[0, 0], [300, 0], [-300, 0], [0, 0], [0, 200], [0, -200], [0, 0]], float)
    (found,) = predict("tcd", History(PAIR, samples, "history"))
    assert found.details["damage"] == pytest.approx((1.5**5 + (200 / 120) ** 5) / 2e6, rel=1e-4)
