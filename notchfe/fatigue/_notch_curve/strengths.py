"""What the method 'auto' takes from a material, however much or little is known of it."""

from dataclasses import dataclass
from math import log

from notchfe._errors import InputError
from notchfe.fatigue._curves import PlainCurves, plain_curves
from notchfe.fatigue._local.distance import material_distance
from notchfe.fatigue._notch_curve.model import MOST_SENSITIVE, REFERENCE_LIFE, Strengths
from notchfe.materials._estimates import ESTIMATORS, STRAIN_LIFE
from notchfe.materials._material import Material

_MODULI = {"steel": 210e3, "aluminium": 70e3}  # MPa, the usual ones


@dataclass(frozen=True)
class Choice:
    strengths: Strengths
    critical_distance: float | None  # mm, at the knee of the plain curve
    reasons: dict[str, str]  # what was used for each purpose, and why
    warnings: tuple[str, ...]


def choose_strengths(material: Material) -> Choice:
    """Prefer a measured S-N curve, then Basquin's constants, then an estimate."""
    completed, source, warnings = _with_a_curve(material)
    curves = plain_curves(completed, "method 'auto'")
    modulus = material.youngs_modulus or _MODULI.get(material.family or "")
    axial, torsion = (float(c.amplitude(REFERENCE_LIFE)) for c in (curves.axial, curves.torsion))
    sensitivity, mean_source = _mean_sensitivity(material, modulus)
    distance, distance_source = _critical_distance(material, curves)
    if not 1 <= axial / torsion <= 2:
        warnings.append(
            f"The axial strength is {axial / torsion:.3g} times the torsional one; metals have 1 "
            "to 2. Check that torsion_curve is a shear stress amplitude."
        )
    strengths = Strengths(
        level=log(axial),
        slope=curves.axial.slope,
        shear_level=log(3**0.5 * torsion),
        shear_slope=curves.torsion.slope,
        mean_sensitivity=sensitivity,
        from_tubes=float(bool(material.torsion_curve and material.torsion_curve.tubes)),
    )
    reasons = {
        "axial_strength_from": source,
        "shear_strength_from": (
            "torsion_curve" if material.torsion_curve else "von Mises' rule: no torsion_curve"
        ),
        "mean_sensitivity_from": mean_source,
        "root_stress_from": distance_source,
    }
    return Choice(strengths, distance, reasons, tuple(warnings))


def _with_a_curve(material: Material) -> tuple[Material, str, list[str]]:
    """Return a material that has a plain axial curve, where that came from, and any warning."""
    if material.axial_curve:
        return material, "axial_curve", []
    missing = [key for key in STRAIN_LIFE[:2] if getattr(material, key) is None]
    if not missing:
        kind = "estimated " * (STRAIN_LIFE[0] in material.estimated)
        return material, f"{kind}Basquin constants: no axial_curve", []
    known, family = material.model_dump(exclude_none=True), material.family or "steel"
    if material.tensile_strength:
        key, estimator = "tensile_strength", ESTIMATORS["modified-universal-slopes"]
    elif material.hardness and family == "steel":
        key, estimator = "hardness", ESTIMATORS["hardness"]
    else:
        raise InputError(
            "[material] says too little for method 'auto'. Add axial_curve = {strength = ..., "
            "slope = ..., cycles = ...}, or fatigue_strength_coefficient with "
            "fatigue_strength_exponent, or tensile_strength, or the hardness of a steel."
        )
    if "youngs_modulus" not in known and family not in _MODULI:
        material.need("youngs_modulus", f"an S-N curve estimated from {key}")
    assumed = not material.family and (key == "hardness" or "youngs_modulus" not in known)
    found = estimator.formula({"youngs_modulus": _MODULI.get(family)} | known)
    update = {name: found[name] for name in missing}
    warning = (
        f"The material has no fatigue curve, so one is estimated from its {key} "
        f"({estimator.source}){', taking it for a steel' * assumed}. Give a measured axial_curve."
    )
    return material.model_copy(update=update), f"an estimate from {key}: no fatigue data", [warning]


def _mean_sensitivity(material: Material, modulus: float | None) -> tuple[float, str]:
    """The FKM guideline's M: 0.35 σ_u/GPa − 0.1 for steel, and σ_u/GPa − 0.04 for aluminium.

    Both factors are close to 72/E, which serves for every metal.
    """
    if not (material.tensile_strength and modulus):
        return MOST_SENSITIVE, "the model's largest: no tensile_strength or youngs_modulus"
    offset = 0.1 if material.family == "steel" else 0.04
    return 72 * material.tensile_strength / modulus - offset, "tensile_strength"


def _critical_distance(material: Material, curves: PlainCurves) -> tuple[float | None, str]:
    if not (material.critical_distance or material.threshold_intensity_range):
        return None, "the surface: no critical_distance"
    length = float(material_distance(material, curves, "method 'auto'").at(curves.knee))
    key = "critical_distance" if material.critical_distance else "threshold_intensity_range"
    return length, f"the point method with {key}, L = {length:.3g} mm"
