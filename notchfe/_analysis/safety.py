"""The factor on the loads at which a life just reaches its target."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import inf

import numpy as np

from notchfe._errors import NotchfeError
from notchfe.fatigue._loading import Blocks, Cycles, History, Loading
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._tensors import Array

Predict = Callable[[Loading], list[Prediction]]

_RANGE = 1e3  # the search covers the factors from the largest down to this share of it
_BATCH = 8  # factors tried in one call of a method
_TOLERANCE = 1e-3  # relative, on the factor
_CLIP = 30.0  # on ln(life ÷ target), so that an endless life leaves the secant a slope


def safety_factor(predict: Predict, loading: Loading, target: float, largest: float) -> float:
    """Return the factor, up to `largest`, at which the design life falls short of `target`.

    Amplitudes and means grow alike. A method without a design life is held to its life. That life
    may jump, as at a fatigue limit, so the search keeps a bracket and returns its safe end. A load
    row is tried at many factors in one call, a spectrum or a history at one.
    """
    margins: dict[float, float] = {}  # ln factor -> ln(life ÷ target)
    low, high = np.log([largest / _RANGE, largest]).tolist()
    trials = np.linspace(low, high, _BATCH + 2 if isinstance(loading, Cycles) else 2)
    while True:
        lives = _lives(predict, loading, np.exp(trials))
        margins |= zip(trials.tolist(), np.log(lives / target).clip(-_CLIP, _CLIP), strict=True)
        failing = [trial for trial, margin in margins.items() if margin < 0]
        if not failing:
            return largest
        if min(failing) == min(margins):
            return 0.0
        width, high = high - low, min(failing)
        low = max(trial for trial in margins if trial < high)
        if high - low <= _TOLERANCE:
            return float(np.exp(low))
        secant = low + (high - low) * margins[low] / (margins[low] - margins[high])
        if isinstance(loading, Cycles):
            near = secant + 0.99 * _TOLERANCE * np.array([-1, 0, 1])
            trials = np.r_[np.linspace(low, high, _BATCH)[1:-1], near.clip(low, high)]
        elif margins[low] == _CLIP or (high - low > width / 2 and len(margins) % 3 == 0):
            trials = np.array([(low + high) / 2])
        else:
            trials = np.array([secant]).clip(low + 0.9 * _TOLERANCE, high - 0.9 * _TOLERANCE)


def _lives(predict: Predict, loading: Loading, factors: Array) -> Array:
    """A load that the method refuses counts as too high."""
    if isinstance(loading, Cycles) or len(factors) == 1:
        with suppress(NotchfeError):
            found = predict(_scaled(loading, factors))
            return np.array([one.design_life or one.life or inf for one in found])
    if len(factors) == 1:
        return np.array([1e-300])
    return np.concatenate([_lives(predict, loading, one) for one in factors[:, None]])


def _scaled(loading: Loading, factors: Array) -> Loading:
    """Return one load row for each factor, or a spectrum or a history times the one factor."""
    if isinstance(loading, History):
        return replace(loading, samples=factors * loading.samples)
    cycles = loading.cycles if isinstance(loading, Blocks) else loading
    waves = {name: factors[:, None] * vars(cycles)[name] for name in ("mean", "sine", "cosine")}
    cycles = replace(cycles, labels=cycles.labels * len(factors), **waves)
    return replace(loading, cycles=cycles) if isinstance(loading, Blocks) else cycles
