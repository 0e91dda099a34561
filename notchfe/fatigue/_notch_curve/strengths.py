"""What the method 'auto' takes from a material, however much or little is known of it."""

from dataclasses import dataclass
from math import inf, log
from typing import NamedTuple

import numpy as np

from notchfe._cautions import caution, unsafe
from notchfe._errors import InputError
from notchfe.fatigue._curves import PlainCurves, plain_curves
from notchfe.fatigue._local.distance import material_distance
from notchfe.fatigue._notch_curve.model import LONG, MOST_SENSITIVE, SHORT, Strengths
from notchfe.materials._estimates import ESTIMATORS, STRAIN_LIFE
from notchfe.materials._material import Material, SNCurve

STRONGEST = 1100.0  # MPa of tensile strength, in the fit
_BRITTLE = 1600.0  # MPa, from which a steel may lack all support; assumed
_MODULI = {"steel": 210e3, "aluminium": 70e3}  # MPa, the usual ones; any other metal has the least
_USUAL_STRAIN = 1 / 700  # σ(LONG) / E of a mild steel, at which the lengths are stated
_LONGEST = 2.0  # the most by which a weak metal's lengths grow: the fit reaches 1.75
_RUN_OUT = 1e7  # cycles, at which DIN 743's limits hold
_SHEAR_RATIO, _SHEAR_ERROR = 0.65, 0.12  # torsional ÷ axial strength of 20 published steels
# Standard deviations of ln(strength ÷ its estimate) at 1e6 cycles.
_STEEL_ERROR = 0.21  # of 556 published sets of constants
_GRADE_ERROR = 0.18  # of seven fitted steels, against the minima of their grades
_OTHER_ERROR = 0.25  # assumed


@dataclass(frozen=True)
class Choice:
    strengths: Strengths
    reasons: dict[str, str]  # what was used for each purpose, and why
    warnings: tuple[str, ...]


class _Plain(NamedTuple):
    """The plain curves, with the errors and the sources of the axial and the torsional one."""

    curves: PlainCurves
    errors: tuple[float, float]
    sources: tuple[str, str]
    warnings: tuple[str, ...] = ()
    by_grade: bool = False


def choose_strengths(material: Material) -> Choice:
    curves, errors, sources, estimate_warnings, by_grade = _plain(material)
    axial, torsion = (float(c.amplitude(LONG)) for c in (curves.axial, curves.torsion))
    tensile, family, warnings = material.tensile_strength, material.family, [*estimate_warnings]
    modulus = material.youngs_modulus or _MODULI.get(family or "")
    sensitivity, mean_source = _mean_sensitivity(material, modulus)
    distance, distance_source = _critical_distance(material, curves)
    if not 1 <= (ratio := float(curves.ratio(1e5))) <= 2:
        warnings.append(
            unsafe(
                "strength-ratio",
                f"The axial strength is {ratio:.3g} times the torsional one; metals have 1 to 2. "
                "Check that torsion_curve is a shear stress amplitude.",
            )
        )
    if not tensile:
        tensile = float(curves.axial.amplitude(1e5)) / 0.6  # the fitted metals have 0.36 to 0.59
        warnings.append(
            caution(
                "inferred-tensile-strength",
                f"The material has no tensile_strength, so {tensile:.0f} MPa is inferred from its "
                "fatigue strength. It sets a notch's short lives: give it.",
            )
        )
    # Only a standard steel is known to level off as early as the codes have it.
    knee = LONG if by_grade else max(curves.knee, _RUN_OUT)
    hardened = float(np.interp(tensile, (STRONGEST, _BRITTLE), (0, 1)))
    strengths = Strengths(
        level=log(axial),
        slope=curves.axial.slope,
        shear_level=log(3**0.5 * torsion),
        shear_slope=curves.torsion.slope,
        short_level=log(tensile),
        mean_sensitivity=sensitivity,
        from_tubes=float(bool(curves.torsion.tubes and material.torsion_curve)),
        length_scale=min((modulus or min(_MODULI.values())) * _USUAL_STRAIN / axial, _LONGEST),
        critical_distance=distance,
        log_knee=log(knee) if family == "steel" else inf,
        level_error=errors[0],
        shear_error=errors[1],
        unproven=hardened if family in _MODULI else 1.0,
    )
    reasons = {
        "axial_strength_from": sources[0],
        "shear_strength_from": sources[1],
        "mean_sensitivity_from": mean_source,
        "root_stress_from": distance_source,
    }
    return Choice(strengths, reasons, tuple(warnings))


def _plain(material: Material) -> _Plain:
    """Prefer a measured S-N curve, then Basquin's constants, then an estimate."""
    shear = "torsion_curve" if material.torsion_curve else "von Mises' rule: no torsion_curve"
    error = _STEEL_ERROR if material.family == "steel" else _OTHER_ERROR
    if material.axial_curve:
        return _Plain(plain_curves(material, "method 'auto'"), (0.0, 0.0), ("axial_curve", shear))
    if all(getattr(material, key) for key in STRAIN_LIFE[:2]):
        estimated = STRAIN_LIFE[0] in material.estimated
        sources = "estimated " * estimated + "Basquin constants: no axial_curve", shear
        return _Plain(plain_curves(material, "method 'auto'"), (error * estimated, 0.0), sources)
    curve, key, rule = _estimate(material)
    torsion, shear_error = material.torsion_curve, 0.0
    if torsion is None:
        torsion = curve.model_copy(update={"strength": _SHEAR_RATIO * curve.strength})
        shear, shear_error = f"{_SHEAR_RATIO:g} of the estimate: no torsion_curve", _SHEAR_ERROR
    warning = caution(
        "estimated-curve",
        f"The material has no fatigue curve, so one is estimated from its {key} ({rule}). Give a "
        "measured axial_curve.",
    )
    errors = _GRADE_ERROR if key == "grade" else error, shear_error
    sources = f"an estimate from {key}: no fatigue data", shear
    return _Plain(PlainCurves(curve, torsion), errors, sources, (warning,), key == "grade")


def _estimate(material: Material) -> tuple[SNCurve, str, str]:
    """Return a median plain curve, the key that it comes from, and the rule.

    The ratios at 1e6 cycles are the FKM guideline's: 0.45 R_m for a steel's minimum strength, and
    its lowest, aluminium's 0.30, for any other metal. That line starts from 0.75 R_m at 1e3 cycles
    (Susmel 2022, section 2).
    """

    def line(strength: float, slope: float, cycles: float = 1e6) -> SNCurve:
        return SNCurve.model_construct(strength=strength, slope=slope, cycles=cycles)

    tensile, origin = material.tensile_strength, material.sources.get("tensile_strength", "")
    if tensile and material.family != "steel":
        rule = "0.30 of it at 1e6 cycles, since family is not 'steel'"
        return line(0.3 * tensile, log(1e6 / SHORT) / log(0.75 / 0.3)), "tensile_strength", rule
    if tensile and material.grade and origin.startswith(material.grade):
        return line(0.45 * tensile, 1 / 0.09), "grade", "0.45 R_m at 1e6 cycles, FKM guideline"
    if tensile:
        key, estimator = "tensile_strength", ESTIMATORS["modified-universal-slopes"]
    elif material.hardness and material.family in ("steel", None):
        key, estimator = "hardness", ESTIMATORS["hardness"]
    else:
        raise InputError(
            "[material] says too little for method 'auto'. Add axial_curve = {strength = ..., "
            "slope = ..., cycles = ...}, or fatigue_strength_coefficient with "
            "fatigue_strength_exponent, or tensile_strength, or the hardness of a steel."
        )
    known = {"youngs_modulus": _MODULI["steel"]} | material.model_dump(exclude_none=True)
    coefficient, exponent = (estimator.formula(known)[name] for name in STRAIN_LIFE[:2])
    rule = estimator.source + ", taking it for a steel" * (not material.family)
    return line(coefficient * (2 * LONG) ** exponent, -1 / exponent, LONG), key, rule


def _mean_sensitivity(material: Material, modulus: float | None) -> tuple[float, str]:
    """The FKM guideline's M: 0.35 σ_u/GPa − 0.1 for steel, and σ_u/GPa − 0.04 for aluminium.

    Both factors are close to 72/E, which serves for every metal.
    """
    if not (material.tensile_strength and modulus):
        return MOST_SENSITIVE, "the model's largest: no tensile_strength or youngs_modulus"
    offset = 0.1 if material.family == "steel" else 0.04
    return 72 * material.tensile_strength / modulus - offset, "tensile_strength"


def _critical_distance(material: Material, curves: PlainCurves) -> tuple[float, str]:
    if not (material.critical_distance or material.threshold_intensity_range):
        return 0.0, "the surface: no critical_distance"
    length = float(material_distance(material, curves, "method 'auto'").at(curves.knee))
    key = "critical_distance" if material.critical_distance else "threshold_intensity_range"
    return length, f"the point method with {key}, L = {length:.3g} mm"
