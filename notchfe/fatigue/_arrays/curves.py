"""S-N and strain-life curves: fitting them, counting cycles, summing damage and scoring lives."""

from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from notchfe._errors import InputError
from notchfe.fatigue import _arguments as checks
from notchfe.fatigue import _fitting
from notchfe.fatigue._curves import PlainCurves
from notchfe.fatigue._rainflow import BelowKnee, Counted, Residue, count_cycles, damage_of_lives
from notchfe.fatigue._statistics import Statistics, compare
from notchfe.fatigue._strain.strain_life import StrainLife
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material, SNCurve


def series_of(amplitudes: ArrayLike, lives: ArrayLike, runouts: ArrayLike) -> _fitting.Series:
    stress, life = checks.columns(1, amplitudes=amplitudes, lives=lives)
    flags = checks.numbers(runouts, "runouts")
    if flags.shape not in ((), life.shape) or not np.isin(flags, (0, 1)).all():
        raise InputError(f"runouts must be true or false for each of the {len(life)} tests.")
    return _fitting.Series("amplitudes and lives", stress, life, np.resize(flags, len(life)) == 1)


def fit_basquin(
    amplitudes: ArrayLike, lives: ArrayLike, runouts: ArrayLike = False, cycles: float = 2e6
) -> SNCurve:
    """Fit the median S-N line to amplitudes in MPa, with its strength quoted at `cycles`.

    It is the most likely line of log life, with run-outs censored; without any, ASTM E739's.
    """
    tests = series_of(amplitudes, lives, runouts)
    return _fitting.fit_basquin(tests, checks.number(cycles, "cycles"))


def fit_kohout_vechet(
    amplitudes: ArrayLike, lives: ArrayLike, runouts: ArrayLike = False
) -> _fitting.KohoutVechet:
    """Fit the S-N curve of Kohout and Věchet (2001), which levels off at both ends, in MPa."""
    curve = _fitting.fit_kohout_vechet(series_of(amplitudes, lives, runouts))
    if curve is None:
        raise InputError(
            "A Kohout-Věchet curve needs five failures on four load levels, whose strength falls "
            "with life. Add tests, or use fit_basquin."
        )
    return curve


def survival_curve(
    curve: SNCurve, survival: float, confidence: float | None = None, failures: int = 0
) -> SNCurve:
    """Return the curve that a share `survival` outlives, from a median one with its `scatter`.

    With a `confidence`, it is the one-sided tolerance limit of a line through so many `failures`.
    """
    checks.of_kind(curve, "curve", SNCurve)
    survival = checks.number(survival, "survival")
    confidence = None if confidence is None else checks.number(confidence, "confidence")
    if max(survival, confidence or 0) >= 1:
        raise InputError("survival and confidence must lie between 0 and 1. Write 0.9 for 90%.")
    if confidence is not None and checks.number(failures, "failures", "finite") < 3:
        raise InputError("A confidence needs `failures`, the number behind the curve: 3 or more.")
    return _fitting.shifted(curve, _fitting.deviations(survival, confidence, failures))


def strain_life(
    material: checks.MaterialLike, strain_amplitude: ArrayLike, mean_stress: ArrayLike = 0.0
) -> Array:
    """Return the cycles N of ε_a = (σ'f − σ_m)/E · (2N)^b + ε'f · (2N)^c; infinite at no strain.

    This is Morrow's form (Branco et al., Eq. 5), with σ_m in MPa and absolute strains.
    """
    curve = StrainLife.of(checks.as_material(material))
    strain, mean = checks.together(
        strain_amplitude=checks.numbers(strain_amplitude, "strain_amplitude", "zero or more"),
        mean_stress=checks.numbers(mean_stress, "mean_stress"),
    )
    if (mean >= curve.strength).any():
        raise InputError(f"mean_stress must stay below σ'f, which is {curve.strength:g} MPa.")
    if (strain > curve.amplitude(0.5)).any():
        raise InputError(
            f"A strain_amplitude of {strain.max():g} breaks the material in one reversal. "
            "Strains are absolute, not per cent."
        )
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / curve.damage(strain, mean)


def fit_strain_life(
    amplitudes: ArrayLike, strain_amplitudes: ArrayLike, lives: ArrayLike, youngs_modulus: float
) -> Material:
    """Return a material with σ'f, b, ε'f and c, from fully reversed failures; stresses in MPa.

    Log life is fitted on log stress, and on log plastic strain (ASTM E739). Plastic strains of
    1e-4 or less are mostly the error of a difference, and stay out of the second line.
    """
    modulus = Material(youngs_modulus=youngs_modulus).need("youngs_modulus", "the fit")
    stress, strain, life = checks.columns(
        2, amplitudes=amplitudes, strain_amplitudes=strain_amplitudes, lives=lives
    )
    keys, plastic = {"youngs_modulus": modulus}, strain - stress / modulus
    for kind, x, used in (("strength", stress, stress > 0), ("ductility", plastic, plastic > 1e-4)):
        if used.sum() < 2 or np.ptp(np.log(x[used])) < _fitting.SAME_LEVEL:
            raise InputError("The fit needs two load levels with plastic strains above 1e-4.")
        slope, intercept = np.polyfit(np.log(x[used]), np.log(2 * life[used]), 1)
        if slope > -0.5:
            raise InputError("These lives hardly fall as the load rises. Check their order.")
        keys[f"fatigue_{kind}_coefficient"] = float(np.exp(-intercept / slope))
        keys[f"fatigue_{kind}_exponent"] = float(1 / slope)
    return Material(**keys)


def rainflow(signal: ArrayLike, residue: Residue = "repeat") -> Counted:
    """Count the cycles of a signal, unbinned (ASTM E1049, section 5.4.4).

    The ranges that stay open are closed as the signal repeats, or with "half" count as halves.
    """
    checks.one_of(residue, "residue", get_args(Residue))
    if (values := checks.numbers(signal, "signal")).ndim != 1:
        raise InputError(f"signal must be one list of samples, not of shape {values.shape}.")
    return count_cycles(values, residue)


def miner_sum(
    curve: SNCurve,
    amplitudes: ArrayLike,
    counts: ArrayLike = 1.0,
    below_knee: BelowKnee = "haibach",
) -> float:
    """Return Σ n/N of fully reversed amplitudes in MPa (Susmel 2022, Eqs. 27 and 28).

    The knee lies at the curve's `cycles`, but not before 1e6. Beyond it the slope is Haibach's
    2k − 1, or the "same-slope", or there is no damage: "cut-off".
    """
    checks.of_kind(curve, "curve", SNCurve)
    checks.one_of(below_knee, "below_knee", get_args(BelowKnee))
    stress, times = checks.together(
        amplitudes=checks.numbers(amplitudes, "amplitudes", "zero or more"),
        counts=checks.numbers(counts, "counts", "zero or more"),
    )
    knee, used = PlainCurves(curve, curve).knee, times > 0
    with np.errstate(divide="ignore", over="ignore"):
        lives = curve.cycles * (curve.strength / stress[used]) ** curve.slope
    return float(damage_of_lives(lives, times[used], knee, curve.slope, below_knee).sum())


def score(predicted: Any, tested: ArrayLike) -> Statistics:
    """Compare predicted lives with those of failed tests. None or infinity: no failure predicted.

    `worst_case` is the test's position, from 0, as text.
    """
    lives = np.array(predicted, dtype=object)
    missed = np.equal(lives, None) | np.equal(lives, np.inf)  # type: ignore[call-overload]
    lives, tests = checks.columns(1, predicted=np.where(missed, 1.0, lives), tested=tested)
    found = compare((str(n), None if missed[n] else lives[n], t) for n, t in enumerate(tests))
    assert found is not None
    return found
