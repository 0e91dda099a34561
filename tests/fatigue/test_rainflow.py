from collections import Counter

import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from notchfe._errors import ComputationError
from notchfe.fatigue._rainflow import (
    count_cycles,
    damage_of_lives,
    repeats_to_failure,
    turning_points,
)

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
signals = st.lists(st.integers(-9, 9), min_size=1, max_size=30)
residues = st.sampled_from(["repeat", "half"])


def spectrum(signal, residue):
    counted = count_cycles(signal, residue)
    total = Counter()
    for size, count in zip(counted.ranges, counted.counts, strict=True):
        total[size] += count
    return total


def test_astm_example_with_half_cycles():
    assert spectrum(ASTM, "half") == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}


def test_astm_example_as_a_repeating_history():
    assert spectrum(ASTM, "repeat") == {3: 1, 4: 1, 7: 1, 9: 1}


def test_a_cycle_knows_its_samples():
    counted = count_cycles([0, 2, 5, 5, 1, 3, -4], "half")
    closed = counted.counts == 1
    assert (counted.starts[closed], counted.ends[closed], counted.means[closed]) == (4, 5, 2)


@given(signals, residues)
def test_repeated_and_interpolated_samples_change_nothing(signal, residue):
    halfway = np.interp(np.arange(2 * len(signal) - 1) / 2, np.arange(len(signal)), signal)
    assert spectrum(np.repeat(halfway, 3), residue) == spectrum(signal, residue)


@given(signals)
def test_repeat_counts_what_one_more_pass_adds(signal):
    added = spectrum(signal * 3, "half") - spectrum(signal * 2, "half")
    assert spectrum(signal, "repeat") == added


@pytest.mark.parametrize("levels", [3, 20, 10**9])
def test_a_long_signal_is_counted_as_by_the_library_alone(levels):
    signal = np.random.default_rng(levels).integers(levels, size=20_000).astype(float)
    turns = turning_points(signal)
    alone = [(turns[a], turns[b], n) for *_, n, a, b in rainflow.extract_cycles(signal[turns])]
    counted = count_cycles(signal, "half")
    assert sorted(zip(counted.starts, counted.ends, counted.counts, strict=True)) == sorted(alone)


@pytest.mark.parametrize(
    ("signal", "half", "repeat"),
    [
        ([], {}, {}),
        ([3, 3, 3], {}, {}),
        ([1, 2, 3, 4], {3: 0.5}, {3: 1}),
        ([2, -1], {3: 0.5}, {3: 1}),
    ],
)
def test_trivial_signals(signal, half, repeat):
    assert (spectrum(signal, "half"), spectrum(signal, "repeat")) == (half, repeat)


@pytest.mark.parametrize(
    ("below_knee", "small"), [("same-slope", 0.5**5), ("haibach", 0.5**9), ("cut-off", 0)]
)
def test_life_is_the_critical_sum_over_the_damage(below_knee, small):
    lives = 2e6 * np.array([0.5, 1, 2, np.inf]) ** 5  # at twice, once and half the strength, and 0
    damage = damage_of_lives(lives, np.array([1, 3, 1000, 7]), 2e6, 5, below_knee).sum()
    assert repeats_to_failure(damage, 0.3) == pytest.approx(0.3 * 2e6 / (32 + 3 + 1000 * small))


def test_no_damage_is_no_failure_but_a_broken_sum_is_an_error():
    assert repeats_to_failure(damage_of_lives(64e6, 1, 2e6, 5, "cut-off")) is None
    with pytest.raises(ComputationError):
        repeats_to_failure(float("nan"))
    with pytest.raises(ComputationError):
        count_cycles([0, float("nan"), 1])
