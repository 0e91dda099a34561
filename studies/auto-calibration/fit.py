"""Fitting the constants of the method auto, with and without each material."""

import numpy as np
from scipy.optimize import least_squares

# Every fit starts from these round values, and none from the constants in use.
MEDIAN = {"support": 1.0, "slope": 5.0, "length": 0.1, "shear_support": 1.0, "shear_slope": 8.0}
MEDIAN |= {"shear_length": 1.0, "shear_relief": 1.2, "mean_excess": 0.1}
BAND = np.log(3)

_PULL = 0.3  # towards the start, which holds a constant that a fold's tests say nothing of
_MOST_TESTS = 20  # a material weighs no more than this many tests


def fit(tests):
    """Least squares on ln N. A life far too short counts for less than one as far too long."""
    _, group, counts = np.unique(tests.material, return_inverse=True, return_counts=True)
    weights = np.minimum(_MOST_TESTS / counts, 1.0)[group]

    def residuals(steps):
        errors = np.log(tests.measured.lives(_scaled(MEDIAN, steps)) / tests.life)
        errors = np.where(errors > 0, errors, BAND * np.arcsinh(errors / BAND))
        return np.r_[np.sqrt(weights) * errors, _PULL * steps]

    found = least_squares(residuals, np.zeros(len(MEDIAN)), method="lm", ftol=1e-5)
    return _scaled(MEDIAN, found.x)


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
