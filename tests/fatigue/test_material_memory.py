"""Material memory against a model that has it by construction: springs with sliders (Iwan 1966)."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from notchfe.fatigue._rainflow import count_cycles
from notchfe.fatigue._strain.memory import follow

LIMITS, STIFFNESS = np.array([0.7, 1.9, 3.2, 5.5]), np.array([3.0, 2.0, 1.0, 0.5])
SIGNALS = st.lists(st.integers(-9, 9), min_size=2, max_size=40).filter(lambda s: len(set(s)) > 1)


def backbone(x):
    return np.clip(np.asarray(x)[..., None], -LIMITS, LIMITS) @ STIFFNESS


def iwan(signal):
    """Return the force at each sample of the third repeat."""
    stretch, forces = np.zeros(4), []
    for step in np.diff(np.tile(signal, 3), prepend=0):
        stretch = np.clip(stretch + step, -LIMITS, LIMITS)
        forces.append(stretch @ STIFFNESS)
    return np.array(forces[-len(signal) :])


@given(SIGNALS, st.sampled_from(["repeat", "half"]))
@example([-2, 1, -3, 5, -1, 3, -4, 4, -2], "repeat")
def test_branches_give_the_forces_of_springs_with_sliders(signal, residue):
    signal = np.array(signal, dtype=float)
    reversals = follow(signal, residue)
    values, expected = signal[reversals.samples], iwan(signal)[reversals.samples]
    changes = 2 * backbone((values - values[reversals.origin]) / 2)
    assert reversals.accumulate(changes) == pytest.approx(expected - expected[0], abs=1e-9)


@given(SIGNALS, st.sampled_from(["repeat", "half"]))
def test_the_cycles_are_those_of_the_rainflow_count_in_its_order(signal, residue):
    signal = np.array(signal, dtype=float)
    reversals = follow(signal, residue)
    tips = signal[reversals.samples[[reversals.starts, reversals.ends]]]
    counted = count_cycles(signal, residue)
    assert (tips == signal[[counted.starts, counted.ends]]).all()
