"""S-N curves fitted by maximum likelihood, with log-normal scatter and run-outs censored."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator

from notchfe._errors import ComputationError, InputError
from notchfe._io.schema import Number
from notchfe.fields._tensors import Array
from notchfe.materials._material import SNCurve

EXACT = 1e-7  # decades; residuals below this are rounding, not scatter
SAME_LEVEL = 0.01  # amplitudes that span less than this share are one load level
CLOSEST_BENDS = np.log10(1.5)  # as C nears B, the Kohout-Věchet a and b run off to infinity


def _probability(value: float) -> float:
    if not 0 < value < 1:
        raise ValueError(f"must lie between 0 and 1, not {value:g}. Write 0.9 for 90%.")
    return value


Probability = Annotated[Number, AfterValidator(_probability)]


@dataclass(frozen=True)
class Series:
    """Constant-amplitude tests of one specimen under one kind of load."""

    name: str
    stress: Array  # amplitude, MPa
    life: Array  # cycles to failure, or to the end of a run-out
    runout: Array

    @property
    def failures(self) -> int:
        return int(np.count_nonzero(~self.runout))

    def failed(self) -> "Series":
        keep = ~self.runout
        return Series(self.name, self.stress[keep], self.life[keep], self.runout[keep])


@dataclass(frozen=True)
class KohoutVechet:
    """σ = a · [(N + B) · C / (N + C)]^b in MPa (Kohout and Věchet 2001; Serri 2024, Eq. 1.9)."""

    coefficient: float  # a
    exponent: float  # b
    low_bend: float  # B, cycles
    high_bend: float  # C, cycles
    scatter: float | None  # standard deviation of log10(strength)

    def amplitude(self, life: Any) -> Any:
        return self.coefficient * _bent(life, self.low_bend, self.high_bend) ** self.exponent


def _bent(life: Any, low_bend: Any, high_bend: Any) -> Any:
    return (life + low_bend) * high_bend / (life + high_bend)


def fit_basquin(series: Series, cycles: float = 2e6) -> SNCurve:
    """Fit the median line of log life on log stress. Without run-outs this is ASTM E739's line."""
    levels = series.stress[~series.runout]
    if len(levels) < 2 or np.ptp(levels) < SAME_LEVEL * levels.max():
        found = "at one load level only" if len(levels) else "at no load level"
        raise InputError(
            f"{series.name}: specimens failed {found}, which gives no slope. "
            "Add failures at another amplitude."
        )
    line = censored_line(np.log10(series.stress), np.log10(series.life), series.runout)
    slope = -line.slope
    if not 1 <= slope <= 200:
        raise InputError(
            f"{series.name}: the tests give a slope k of {slope:.3g}, and an S-N curve has 1 to "
            "200. Check that stress and life are not swapped, and that these tests are one series."
        )
    strength = 10 ** ((line.intercept - np.log10(cycles)) / slope)
    if strength > 2e4:
        raise InputError(
            f"{series.name}: a strength of {strength:.3g} MPa is beyond any solid. "
            "Give stresses in MPa, or name their unit in the header."
        )
    scatter = _unbiased(line.deviation, series.failures, 2)
    return SNCurve(strength=float(strength), slope=slope, cycles=cycles, scatter=scatter)


def slope_above_knee(failed: Series) -> float | None:
    """Return the slope without the lowest load level, if that level raises it by 15% or more."""
    upper = failed.stress > (1 + SAME_LEVEL) * failed.stress.min()
    if upper.sum() < 3 or np.ptp(failed.stress[upper]) < SAME_LEVEL * failed.stress.max():
        return None
    x, y = np.log10(failed.stress), np.log10(failed.life)
    whole, above = -np.polyfit(x, y, 1)[0], -np.polyfit(x[upper], y[upper], 1)[0]
    return float(above) if 0 < 1.15 * above < whole else None


def fit_kohout_vechet(series: Series) -> KohoutVechet | None:
    """Fit log strength on life, or return None for fewer than five failures on four levels.

    The curve has level asymptotes, so its errors are taken in strength (Serri 2024, section 4.1.1).
    """
    from scipy.optimize import minimize

    failed = series.failed()
    if series.failures < 5 or len(np.unique(failed.stress)) < 4 or np.ptp(failed.life) == 0:
        return None

    def line(bends: Any) -> "Line":
        x = np.log10(_bent(series.life, 10 ** bends[0], 10 ** (bends[0] + bends[1])))
        return censored_line(x, np.log10(series.stress), series.runout)

    bounds = [(0.0, max(np.log10(failed.life.max()), 1.0)), (CLOSEST_BENDS, 10.0)]
    grid = [(u, v) for u in np.linspace(*bounds[0], 8) for v in np.linspace(*bounds[1], 10)]
    start = min(grid, key=lambda bends: line(bends).misfit)
    bends = minimize(lambda bends: line(bends).misfit, start, bounds=bounds, method="SLSQP").x
    best = line(bends)
    if best.slope >= 0 or abs(best.intercept) > 300:
        return None
    scatter = _unbiased(best.deviation, series.failures, 4)
    low, high = float(10 ** bends[0]), float(10 ** bends.sum())
    return KohoutVechet(10**best.intercept, best.slope, low, high, scatter)


def _unbiased(deviation: float, failures: int, parameters: int) -> float | None:
    """Give back the degrees of freedom that the fit used, as least squares does."""
    if failures <= parameters or deviation <= EXACT:
        return None
    return deviation * (failures / (failures - parameters)) ** 0.5


@dataclass(frozen=True)
class Line:
    intercept: float
    slope: float
    deviation: float
    misfit: float  # negative log-likelihood, but for a constant


def censored_line(x: Array, y: Array, censored: Array) -> Line:
    """Fit y = intercept + slope · x with normal errors, where a censored y is a lower bound."""
    centre, span = x[~censored].mean(), np.ptp(x[~censored])
    design = np.column_stack([np.ones_like(x), (x - centre) / span])
    weights = np.linalg.lstsq(design[~censored], y[~censored])[0]
    residual = y - design @ weights
    deviation = max(float(np.sqrt(np.mean(residual[~censored] ** 2))), EXACT)
    misfit = np.count_nonzero(~censored) * (np.log(deviation) + 0.5)
    if (residual[censored] > -8 * deviation).any():
        scale = max(deviation, residual[censored].max())
        (*shift, precision), misfit = _newton(np.c_[-design, residual / scale], censored)
        deviation = scale / precision
        weights = weights + np.array(shift) * deviation
        misfit += np.count_nonzero(~censored) * np.log(scale)
    slope = weights[1] / span
    return Line(float(weights[0] - slope * centre), float(slope), float(deviation), float(misfit))


def _newton(rows: Array, censored: Array) -> tuple[Array, float]:
    """Maximise the likelihood in the parameters (β/σ, 1/σ), in which it is concave."""
    from scipy.special import log_ndtr

    count = np.count_nonzero(~censored)

    def misfit(theta: Array) -> float:
        z = rows @ theta
        return float(np.where(censored, -log_ndtr(-z), z**2 / 2).sum() - count * np.log(theta[2]))

    theta = np.array([0.0, 0.0, 1.0])
    for _ in range(100):
        z = rows @ theta
        hazard = np.exp(-(z**2) / 2 - log_ndtr(-z)) / np.sqrt(2 * np.pi)
        gradient = rows.T @ np.where(censored, hazard, z) - [0, 0, count / theta[2]]
        hessian = rows.T * np.where(censored, hazard * (hazard - z), 1.0) @ rows
        step = np.linalg.solve(hessian + np.diag([0, 0, count / theta[2] ** 2]), gradient)
        if step @ gradient < 1e-11 * count or theta[2] > 1 / EXACT:
            return theta, misfit(theta)
        while theta[2] <= step[2] or misfit(theta - step) > misfit(theta):
            step /= 2
        theta = theta - step
    raise ComputationError("The likelihood of these tests has no maximum. Check the run-outs.")


def deviations(
    survival: float, confidence: float | None = None, failures: int = 0, parameters: int = 2
) -> float:
    """Return how many standard deviations below the median a survival probability lies.

    With a confidence, this is the one-sided tolerance factor at the centre of a fitted line.
    """
    from scipy.special import nctdtrit, ndtri

    if confidence is None:
        return float(ndtri(survival))
    root = failures**0.5
    return float(nctdtrit(failures - parameters, ndtri(survival) * root, confidence) / root)


def scatter_band(curve: SNCurve, factor: float | None = None) -> float | None:
    """Return T_σ, the strength at 10% survival ÷ that at 90% (Serri 2024, Eq. 6.8)."""
    if curve.scatter is None:
        return None
    return 10 ** (2 * (factor or deviations(0.9)) * curve.scatter / curve.slope)


def shifted(curve: SNCurve, factor: float, name: str = "The curve") -> SNCurve:
    """Move a median curve down by `factor` standard deviations of log life."""
    if curve.scatter is None:
        raise InputError(
            f"{name} has no scatter, so it has no curve for a survival probability. Give its "
            "scatter (the standard deviation of log10 life), or leave survival out."
        )
    strength = curve.strength * 10 ** (-factor * curve.scatter / curve.slope)
    return curve.model_copy(update={"strength": strength, "scatter": None}) if factor else curve
