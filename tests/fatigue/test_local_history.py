"""Load histories in the local methods."""

from functools import cache

import numpy as np
import pytest
from helpers import GROOVE

import notchfe
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fatigue._counting.loops import LoadPath, _first_as_high
from notchfe.fatigue._loading import Cycles, History
from notchfe.fatigue._local.criteria import CRITERIA
from notchfe.fatigue._methods import tcd
from notchfe.fatigue._rainflow import count_cycles
from notchfe.materials._material import read_material
from notchfe.shapes import Groove, Plain

CHANNELS = ("axial", "torsion")
TIME = np.arange(720) * np.pi / 120  # three cycles
# With these curves the MWCM is Tresca's criterion.
TRESCA = {
    "axial_curve": {"strength": 200, "slope": 6},
    "torsion_curve": {"strength": 100, "slope": 6},
}


@cache
def part(notched):
    shape = Groove(**GROOVE) if notched else Plain(diameter=10)
    return build_part(shape, MeshSettings(), 0.3)


def plain(samples, **options):
    samples = np.array(samples, dtype=float).reshape(len(samples), -1)
    history = History(CHANNELS[: samples.shape[1]], samples, "history")
    chosen = tcd.Tcd(**{"variant": "peak", "below_knee": "same-slope", **options})
    return chosen.predict(part(False), read_material(TRESCA), history)[0]


def miner(shear_amplitudes, counts=1):
    return np.sum(counts * (shear_amplitudes / 100) ** 6) / 2e6


@pytest.mark.parametrize("name", CRITERIA)
def test_a_sampled_sinusoid_has_the_life_of_its_load_row(name):
    law = {"coefficient": 74, "exponent": -0.52}
    material = read_material({"name": "en3b", "critical_distance": law})
    options = tcd.Tcd(criterion=name, below_knee="same-slope")
    mean, sine, cosine = parts = np.array([[[40.0, 20]], [[250, 80]], [[0, 130]]])
    samples = mean + np.sin(TIME)[:, None] * sine + np.cos(TIME)[:, None] * cosine
    (row,) = options.predict(part(True), material, Cycles(CHANNELS, *parts, ("row",)))
    (history,) = options.predict(part(True), material, History(CHANNELS, samples, "history"))
    assert 3 * history.life == pytest.approx(row.life, rel=1e-4)


@pytest.mark.parametrize(
    ("below_knee", "slope"), [("same-slope", 6), ("haibach", 11), ("cut-off", np.inf)]
)
def test_the_astm_example_by_hand(below_knee, slope):
    amplitudes, counts = np.array([3, 4, 6, 8, 9]) * 40 / 200, np.array([0.5, 1.5, 0.5, 1, 0.5])
    damage = np.sum(counts * amplitudes ** np.where(amplitudes < 1, slope, 6)) / 2e6
    samples = 80 * np.array([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    found = plain(samples, residue="half", below_knee=below_knee, critical_damage=0.3)
    assert found.life == pytest.approx(0.3 / damage, rel=1e-3)


def test_a_long_history_keeps_its_miner_sum():
    samples = np.random.default_rng(0).normal(size=90_000) * 100
    expected = miner(count_cycles(samples).amplitudes / 2)
    assert plain(samples).details["damage"] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("size", [2, 7, 64, 333])
def test_the_reversal_that_closes_a_cycle_is_that_of_a_plain_scan(size):
    values = np.r_[np.random.default_rng(size).integers(0, 40, size - 1), np.inf]
    starts = np.arange(1, size)
    scanned = [start + np.argmax(values[start:] >= values[start - 1]) for start in starts]
    assert _first_as_high(values, starts, values[:-1]).tolist() == scanned


@pytest.mark.parametrize(("cycles", "coarse"), [(1, False), (150, True)])
def test_a_coarse_search_under_a_history_says_so(cycles, coarse):
    history = History(
        ("bending",), np.outer(300.0 + np.arange(cycles), [1, -1]).reshape(-1, 1), "history"
    )
    options = tcd.Tcd(variant="peak")
    (found,) = options.predict(part(True), read_material(TRESCA), history)
    assert any("coarse to fine" in warning for warning in found.warnings) == coarse


def test_repeated_samples_change_nothing():
    rng = np.random.default_rng(1)
    samples = rng.normal(size=(200, 2)) * 100
    stuttering = np.repeat(samples, rng.integers(1, 4, len(samples)), axis=0)
    assert plain(stuttering).life == pytest.approx(plain(samples).life)


def test_a_constant_a_ramp_and_two_points():
    assert plain(np.full((5, 2), 100.0)).life is None
    one_cycle = 1 / miner(np.array(150.0))
    assert plain([[-300, 0], [300, 0]]).life == pytest.approx(one_cycle, rel=1e-3)
    assert plain(np.linspace(-300, 300, 9)).life == pytest.approx(one_cycle, rel=1e-3)


def test_one_overload_in_another_channel_is_not_lost():
    samples = np.column_stack([60 * np.sin(np.arange(4000) * np.pi / 10), np.zeros(4000)])
    samples[[2000, 2001], 1] = 400, -400
    assert plain(samples).details["damage"] == pytest.approx(miner(np.array(400.0)), rel=0.1)


@pytest.mark.parametrize(
    "path",
    [
        (np.sin(TIME), np.sin(2 * TIME)),
        (np.sin(TIME), 0.5 * np.sin(5 * TIME)),
        (np.clip(3 * np.sin(TIME), -1, 1), np.clip(3 * np.cos(TIME), -1, 1)),
        np.random.default_rng(2).normal(size=(2, 3000)),
    ],
)
def test_irregular_paths_stay_near_rainflow_on_the_worst_plane(path):
    """Every cycle takes its own critical plane, which mostly adds damage."""
    shears = 100 * np.array(path)
    angles = np.radians(np.arange(0, 180, 7.5))
    counted = [count_cycles([np.sin(a), np.cos(a)] @ shears) for a in angles]
    worst_plane = max(miner(cycles.amplitudes) for cycles in counted)
    assert 0.8 < plain(shears.T * [2, 1]).details["damage"] / worst_plane < 3


def test_a_history_file_from_a_case(tmp_path):
    (tmp_path / "history.csv").write_text("torsion_stress\n0\n150\n-150\n0\n")
    case = {
        "history": str(tmp_path / "history.csv"),
        "geometry": {"shape": "plain", "diameter": 10},
        "material": TRESCA,
        "method": {"name": "tcd", "variant": "peak"},
    }
    assert notchfe.run(case).results[0].life == pytest.approx(2e6 / 1.5**6, rel=1e-3)


def test_a_long_loop_is_as_wide_as_its_one_outlying_sample():
    samples = np.zeros((20_001, 2))
    samples[:, 0] = 100 * np.cos(np.linspace(0, 2 * np.pi, len(samples)))
    samples[5000, 1] = 60
    loops, _ = LoadPath.of(samples, np.ones(2), "repeat").cycles()
    assert np.abs(loops.waves[:, 0]) == pytest.approx(np.array([[100, 0], [0, 30]]), abs=0.1)
