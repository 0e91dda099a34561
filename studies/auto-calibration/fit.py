"""Fitting the constants of the method auto, with and without each material."""

import numpy as np
from scipy.optimize import least_squares, minimize

# Every fit starts from these round values, and none from the constants in use.
MEDIAN = {"length": 0.1, "deep_length": 2.0, "mean_excess": 0.1}
SCATTER = {"life_scatter": 0.5, "shear_scatter": 0.1}
DESIGN = 0.975

_BAND = np.log(3)
_PULL = 0.3  # towards the start, which holds a constant that a fold's tests say nothing of
_MOST_TESTS = 20  # a material weighs no more than this many tests
_ONE_DEVIATION = 0.834  # the survival one standard deviation below the median, in Student's tails


def fit(tests):
    _, group, counts = np.unique(tests.material, return_inverse=True, return_counts=True)
    weights = np.minimum(_MOST_TESTS / counts, 1.0)[group]
    median = _fit_median(tests, weights)
    early = tests.life < tests.measured.lives(median)
    return median | _fit_scatter(tests[early], weights[early], median)


def _fit_median(tests, weights):
    """Least squares on ln N. A life far too short counts for less than one as far too long."""

    def residuals(steps):
        errors = np.log(tests.measured.lives(_scaled(MEDIAN, steps)) / tests.life)
        errors = np.where(errors > 0, errors, _BAND * np.arcsinh(errors / _BAND))
        return np.r_[np.sqrt(weights) * errors, _PULL * steps]

    found = least_squares(residuals, np.zeros(len(MEDIAN)), method="lm", ftol=1e-5)
    return _scaled(MEDIAN, found.x)


def _fit_scatter(early, weights, median):
    """Maximum likelihood of a half-normal ln N, for the tests that failed before their median."""
    lives = early.measured.lives(median)

    def surprise(steps):
        lower = early.measured.lives(median | _scaled(SCATTER, steps), _ONE_DEVIATION)
        spread, errors = np.log(lives / lower), np.log(lives / early.life)
        return weights @ (np.log(spread) + (errors / spread) ** 2 / 2) + steps @ steps / 2

    return _scaled(SCATTER, minimize(surprise, np.zeros(len(SCATTER)), tol=1e-2).x)


def folds(tests):
    """Return, for each material, the constants that were fitted without it."""
    names = dict.fromkeys(tests.material.tolist())
    return {name: fit(tests[tests.material != name]) for name in names}


def left_out(tests, constants, survival=0.5, model="measured"):
    """Return predicted ÷ tested life, by the `constants` of each test's material."""
    ratios = np.zeros(len(tests))
    for name in set(tests.material.tolist()):
        own = tests.material == name
        ratios[own] = getattr(tests, model)[own].lives(constants[name], survival)
    return ratios / tests.life


def _scaled(start, steps):
    pairs = zip(start.items(), steps, strict=True)
    return {name: float(value * np.exp(step)) for (name, value), step in pairs}
