"""Fitting the constants of the method 'auto', and scoring them on materials that they never saw."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from notchfe._studies.calibration.data import UNFITTED, Tests
from notchfe.fatigue._methods.auto import COVERAGE
from notchfe.fatigue._notch_curve.model import Constants
from notchfe.fields._tensors import Array

Variant = tuple[str, ...]  # the constants that are fitted; the others keep their defaults

_CORE = ("support", "slope", "length", "shear_support", "shear_slope", "shear_length")
_OPTIONAL = ("shear_relief", "mean_excess")
VARIANTS = tuple(_CORE + more for count in range(3) for more in combinations(_OPTIONAL, count))
REDUCED = tuple(tuple(name for name in _CORE if name != dropped) for dropped in _CORE[1:])

_START = UNFITTED._replace(shear_relief=1.2)
_POSITIVE = (*_CORE, "shear_relief")  # fitted as logarithms
_STEP = 1e-4
_BAND = np.log(3)
_PULL = 0.3  # towards the start, which holds a constant that a fold's tests say nothing of
_MOST_TESTS = 20  # a material weighs no more than this many tests


def weights(tests: Tests) -> Array:
    _, group, counts = np.unique(tests.material, return_inverse=True, return_counts=True)
    return np.minimum(_MOST_TESTS / counts, 1.0)[group]


def life_errors(tests: Tests, constants: Constants) -> Array:
    """Return ln(predicted ÷ tested life)."""
    return tests.model(constants).log_life() - tests.log_life


def _penalised(tests: Tests, constants: Constants) -> Array:
    """Let a life far too short count for less than one as far too long, which is the unsafe one."""
    errors = life_errors(tests, constants)
    return np.where(errors > 0, errors, _BAND * np.arcsinh(errors / _BAND))


def fit(tests: Tests, variant: Variant) -> Constants:
    """Least squares on the logarithm of life. Every fit starts from the same unfitted values."""
    root = np.sqrt(weights(tests))

    def constants(steps: Array) -> Constants:
        start = _START._asdict()
        return Constants(
            **{
                name: float(start[name] * np.exp(step) if name in _POSITIVE else start[name] + step)
                for name, step in zip(variant, steps, strict=True)
            }
        )

    def residuals(steps: Array) -> Array:
        return np.r_[root * _penalised(tests, constants(steps)), _PULL * steps]

    def jacobian(steps: Array) -> Array:
        """A life is the root of an overload, so it moves by the overload's change ÷ its slope."""
        model, unit = tests.model(constants(steps)), np.eye(len(steps))
        life = model.log_life()
        here, short = model.overload(life), np.minimum(life - tests.log_life, 0.0)
        moved = [tests.model(constants(other)).overload(life) for other in steps + _STEP * unit]
        slopes = (here - moved) / (model.overload(life + _STEP) - here)
        return np.r_[(slopes * root / np.hypot(1, short / _BAND)).T, _PULL * unit]

    found = least_squares(residuals, np.zeros(len(variant)), jacobian, method="lm", ftol=1e-5)
    return constants(found.x)


def scatter_needed(tests: Tests, constants: Constants) -> Array:
    """Return the scatter at which each test would lie on an end of its interval."""
    model = tests.model(constants)
    error, step = np.zeros(len(tests)), 2.0
    for _ in range(16):
        step /= 2
        error += step * np.sign(model.log_bound(error) - tests.log_life)
    return np.abs(error)


class Fold(NamedTuple):
    """All that is decided on some materials."""

    variant: Variant
    constants: Constants
    scatter: float


class Scores(NamedTuple):
    errors: Array  # ln(predicted ÷ tested life)
    covered: Array  # whether the interval holds the test


def score(tests: Tests, folds: Mapping[str, Fold]) -> Scores:
    """Predict each test with the fold of its material."""
    errors, covered = np.zeros(len(tests)), np.zeros(len(tests), dtype=bool)
    for material, (_, constants, scatter) in folds.items():
        own = tests.material == material
        model, tested = tests[own].model(constants), tests.log_life[own]
        errors[own] = model.log_life() - tested
        covered[own] = (model.log_bound(scatter) <= tested) & (tested <= model.log_bound(-scatter))
    return Scores(errors, covered)


class Calibrator:
    """Chooses a variant, its constants and its scatter, without the materials named `unseen`."""

    def __init__(self, tests: Tests) -> None:
        self.tests = tests
        self.materials: list[str] = list(dict.fromkeys(tests.material.tolist()))
        self._fits: dict[tuple[Variant, frozenset[str]], Constants] = {}

    def choose(self, *unseen: str, variants: Sequence[Variant] = VARIANTS) -> Fold:
        """Take the variant with the least error on the seen materials, each left out in turn."""
        variant = min(variants, key=lambda variant: self.loss(variant, *unseen))
        needed, weight = self._left_out(scatter_needed, variant, unseen)
        scatter = np.quantile(needed, COVERAGE, weights=weight, method="inverted_cdf")
        return Fold(variant, self.constants(variant, *unseen), float(scatter))

    def nested(self, variants: Sequence[Variant] = VARIANTS) -> dict[str, Fold]:
        return {material: self.choose(material, variants=variants) for material in self.materials}

    def loss(self, variant: Variant, *unseen: str) -> float:
        errors, weight = self._left_out(_penalised, variant, unseen)
        return float(np.average(errors**2, weights=weight))

    def errors(self, variant: Variant) -> Array:
        """Return each test's error, by the constants fitted without its material."""
        return self._left_out(life_errors, variant, ())[0]

    def constants(self, variant: Variant, *unseen: str) -> Constants:
        key = variant, frozenset(unseen)
        if key not in self._fits:
            self._fits[key] = fit(self._without(unseen), variant)
        return self._fits[key]

    def _without(self, unseen: tuple[str, ...]) -> Tests:
        return self.tests[~np.isin(self.tests.material, unseen)]

    def _left_out(
        self,
        measure: Callable[[Tests, Constants], Array],
        variant: Variant,
        unseen: tuple[str, ...],
    ) -> tuple[Array, Array]:
        seen = self._without(unseen)
        values = np.zeros(len(seen))
        for material in set(seen.material.tolist()):
            own = seen.material == material
            values[own] = measure(seen[own], self.constants(variant, material, *unseen))
        return values, weights(seen)
