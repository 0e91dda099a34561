"""What the method 'auto' does not know, what tests teach it, and the lives that follow.

Three things about a material are unknown: the level of its curves, and its support under normal
stress and in shear. Each moves the overload along a known direction, by a standard normal amount.
Tests update these amounts by Bayes's rule. The scatter from test to test stays.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from notchfe.fatigue._notch_curve.model import LARGEST, LOG_LIVES, LifeModel, at_life, log_life
from notchfe.fields._tensors import Array

# In ln strength, once within a batch and once between batches. Together they are 0.06, as is the
# median Tσ = 1.17 of the plain curves in Susmel (2022), Table 2.
STRENGTH_SCATTER = 0.043
_FREEDOM = 16  # of Student's distribution, which gives the tails: the fitted materials, less one
USUAL = 2.12  # its deviate at 97.5% survival
_WEIBULL = 30.0  # the FKM guideline's exponent of the stressed area, for steel
_FLATTENING = 10.0  # of the S-N curve beyond a fatigue limit; assumed, to keep life continuous
# An estimate is better at short lives. Of steels, its error is 0.21 at 1e6 cycles and 0.16 at 1e5.
_ERROR_SHARE = np.interp(LOG_LIVES, np.log([1e4, 1e6]), [0.11 / 0.21, 1.0])[:, None]
_SURPRISES = {1.0: 0.8, 3.0: 0.15, 9.0: 0.05}  # factor on the unknowns' spread -> chance; assumed


class Evidence(NamedTuple):
    """What is known of the three unknowns. The default is what holds without any test."""

    mean: Array = np.zeros(3)
    covariance: Array = np.eye(3)
    life_scatter: float = 0.0  # that of the tests, which counts where it exceeds the fitted one
    strength: float = 1.0  # tested ÷ predicted, on average


def deviate(survival: float) -> float:
    from scipy.special import stdtrit

    return round(float(stdtrit(_FREEDOM, survival)), 3)


def unknowns(model: LifeModel) -> Array:
    """Return the change of the overload by one standard deviation of each, (3, life, entry).

    The usual design life loses the support by an unmeasured length, which some steels lack. For an
    unproven metal it loses the whole support.
    """
    own, fitted, median = model.strengths, model.constants, model.overload()
    weaker = model.overload(2 * own.level_error * _ERROR_SHARE)
    level = np.hypot(STRENGTH_SCATTER, (weaker - median) / 2)
    support, rest = model.curves[2] - median, np.hypot(level, STRENGTH_SCATTER)
    doubted = own.unproven * support / USUAL
    doubted, shear = np.sqrt(doubted * (doubted + 2 * rest)), model.surface.shear_share
    by_length = np.minimum(model.long_life_support, support) / USUAL
    in_shear = np.maximum(fitted.shear_scatter * support, doubted)
    return np.array(
        [
            level,
            np.sqrt(1 - shear) * np.maximum(by_length, doubted),
            np.sqrt(shear) * np.hypot(in_shear, own.shear_error),
        ]
    )


def log_lives(model: LifeModel, deviates: Sequence[float], evidence: Evidence) -> Array:
    """Return ln N, (deviate, entry), at standard deviations below the median. No limit acts yet.

    The errors of strength and of life add as a root sum of squares. So a bound is wider where the
    curve is flat, and it falls below a fatigue limit before the median does.
    """
    directions = unknowns(model)
    # A larger part holds more flaws. The usual design life loses the weakest link's whole effect.
    size = np.log(np.maximum(model.net.diameter / LARGEST, 1.0)) * 2 / _WEIBULL / USUAL
    spread = _spread(directions, evidence) + size
    # However great the support, it does not beat the plain bar.
    shear_level = model.strengths.shear_error * np.sqrt(model.surface.shear_share)
    levels = np.array([directions[0], 0 * directions[1], np.minimum(directions[2], shear_level)])
    plain = model.curves[1:].min(axis=0) + np.tensordot(evidence.mean, levels, 1)
    plain_spread = _spread(levels, evidence)
    centre = np.maximum(model.overload() + np.tensordot(evidence.mean, directions, 1), plain)
    median, scatter = log_life(centre), max(model.constants.life_scatter, evidence.life_scatter)

    def bound(z: float) -> Array:
        overload = np.maximum(centre + z * spread, plain + z * np.minimum(plain_spread, spread))
        return median - np.sign(z) * np.hypot(median - log_life(overload), z * scatter)

    found = {z: bound(z) if z else median for z in set(deviates)}
    return np.array([found[z] for z in deviates])


def _spread(directions: Array, evidence: Evidence) -> Array:
    variance = (directions * np.tensordot(evidence.covariance, directions, 1)).sum(axis=0)
    return np.sqrt(variance + STRENGTH_SCATTER**2)


def with_limit(logs: Array, log_knee: Any) -> Array:
    """Add what a fatigue limit gives to `logs`, whose last row is for the deviate `USUAL`.

    No life gains more than that row does. On a flat curve, a median that was a little too high in
    strength would be absurdly long.
    """
    return logs + (_FLATTENING - 1) * np.maximum(np.minimum(logs, logs[-1]) - log_knee, 0.0)


def learn(series: Sequence[tuple[LifeModel, Array]]) -> Evidence:
    """Return what tests of one material say. Each series is their model, and their lives.

    The prior is a mixture with wide tails, so that tests far from the model overrule it.
    """
    columns = zip(*(_observed(model, np.log(lives)) for model, lives in series), strict=True)
    directions, errors, slopes = (np.concatenate(column, axis=-1) for column in columns)
    noise = STRENGTH_SCATTER**2 + (series[0][0].constants.life_scatter * slopes) ** 2
    information, pull = directions / noise @ directions.T, directions @ (errors / noise)
    factors, chances = np.array(list(_SURPRISES.items())).T
    covariances = np.linalg.inv(information + np.eye(3) / factors[:, None, None] ** 2)
    means = covariances @ pull
    fits = means @ pull / 2 + np.linalg.slogdet(covariances)[1] / 2 - 3 * np.log(factors)
    chances = chances * np.exp(fits - fits.max())
    mean = np.average(means, axis=0, weights=chances)
    spreads = covariances + (means - mean)[:, :, None] * (means - mean)[:, None]
    misfit = np.mean((errors - mean @ directions) ** 2 / noise)
    return Evidence(
        mean,
        np.average(spreads, axis=0, weights=chances),
        life_scatter=series[0][0].constants.life_scatter * float(misfit) ** 0.5,
        strength=float(np.exp(-errors.mean())),
    )


def _observed(model: LifeModel, tested: Array) -> tuple[Array, Array, Array]:
    """Return each test's directions, the overload that the model lacks, and its rise with ln N."""
    tested = tested - (1 - 1 / _FLATTENING) * np.maximum(tested - model.strengths.log_knee, 0.0)
    before, here, after = (at_life(model.overload(), tested + step) for step in (-0.5, 0.0, 0.5))
    return at_life(unknowns(model), tested), -here, after - before
