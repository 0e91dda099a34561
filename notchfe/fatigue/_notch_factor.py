"""The fatigue notch factor Kf, and the notched S-N curve that follows from it. Units: mm, MPa."""

from math import log, sqrt
from typing import Literal

import numpy as np

from notchfe._cautions import caution
from notchfe._errors import InputError
from notchfe.materials._material import Material, SNCurve
from notchfe.shapes._section import Notch

Formula = Literal["peterson", "neuber", "heywood", "heywood-flake"]

LOW_CYCLE_LIFE = 1e3  # N_S, where a notched curve meets the plain one (Susmel 2022, Fig. 1b)

_FAMILIES = {
    "peterson": ("steel", "aluminium"),
    "neuber": ("steel", "aluminium"),
    "heywood": ("cast-iron", "steel"),
    "heywood-flake": ("cast-iron",),
}
# The next two tables are textbook values that were not checked against a printed source.
# Dowling's cubics in the tensile strength, for log10 of Neuber's length in mm.
_NEUBER = {
    "steel": (-1.079e-9, 2.740e-6, -3.740e-3, 0.6404),
    "aluminium": (-9.402e-9, 1.422e-5, -8.249e-3, 1.451),
}
# Heywood's √a times the tensile strength, in MPa·√mm.
_HEYWOOD_STEEL = {"hole": 174.0, "shoulder": 139.0, "groove": 104.0}
_STEEL_STRENGTHS = {"peterson": (560.0, 2100.0), "neuber": (345.0, 1725.0)}


def notch_factor(
    kt: float, torsion: bool, notch: Notch, material: Material, formula: Formula | float
) -> float:
    """Return Kf from a net-section Kt, by a formula or by a notch sensitivity q (Eqs. 3 and 4)."""
    if not isinstance(formula, str):
        return 1 + formula * (kt - 1)
    family = material.family or _FAMILIES[formula][0]
    if family not in _FAMILIES[formula]:
        raise InputError(
            f"[method] notch_sensitivity: '{formula}' has constants for "
            f"{' and '.join(_FAMILIES[formula])}, not for {family}. Give q, from 0 to 1."
        )
    if notch.radius is None:
        raise InputError(
            f"[method] notch_sensitivity: '{formula}' needs a root radius, and this geometry "
            "names none. Give q, from 0 to 1."
        )
    if formula == "peterson":
        return 1 + (kt - 1) / (1 + _peterson_length(material, family, torsion) / notch.radius)
    if formula == "neuber":
        return 1 + (kt - 1) / (1 + sqrt(_neuber_length(material, family) / notch.radius))
    root = _heywood_root(material, family, notch, formula)
    return max(kt / (1 + 2 * root / sqrt(notch.radius) * (kt - 1) / kt), 1.0)  # Eq. 9


def _tensile(material: Material) -> float:
    return material.need("tensile_strength", "the estimate of the notch factor Kf")


def _peterson_length(material: Material, family: str, torsion: bool) -> float:
    """Susmel (2022), Eqs. 7 and 8, and the constant that it gives for aluminium."""
    if family == "aluminium":
        return 0.635
    return (0.01524 if torsion else 0.0254) * (2079 / _tensile(material)) ** 1.8


def _neuber_length(material: Material, family: str) -> float:
    return 10 ** float(np.polyval(_NEUBER[family], min(_tensile(material), 2500.0)))


def _heywood_root(material: Material, family: str, notch: Notch, formula: str) -> float:
    """For cast iron, Susmel (2022), Eqs. 10 and 11; for steel, Heywood (1962)."""
    if formula == "heywood-flake":
        return 0.605
    steel = _HEYWOOD_STEEL[notch.form or "groove"]
    return (173.6 if family == "cast-iron" else steel) / _tensile(material)


def usual_formula(notch: Notch, material: Material) -> Formula | float:
    """Choose as Susmel (2022) does. Where no formula applies, the notch acts in full."""
    if notch.radius is None or material.family in ("titanium", "nickel", "other"):
        return 1.0
    return "heywood" if material.family == "cast-iron" else "peterson"


def range_warnings(material: Material, formula: Formula | float) -> list[str]:
    if not isinstance(formula, str):
        return []
    family, found = material.family or _FAMILIES[formula][0], []
    if material.family is None:
        found.append(
            caution(
                "assumed-family",
                f"Kf uses the constants of {family}, since [material] gives no family. State "
                "material.family.",
            )
        )
    if formula == "neuber" or (formula, family) == ("heywood", "steel"):
        found.append(
            caution(
                "constants-unchecked",
                f"{formula.title()}'s constants for {family} have not been checked against a "
                "printed source. Compare with 'peterson', or give q.",
            )
        )
    if family == "steel" and formula in _STEEL_STRENGTHS:
        low, high = _STEEL_STRENGTHS[formula]
        if not low < _tensile(material) <= high:
            found.append(
                caution(
                    "notch-factor-range",
                    f"{formula.title()}'s length holds for tensile strengths of {low:g} to "
                    f"{high:g} MPa, and this steel has {_tensile(material):g} MPa. Give q if you "
                    "know it.",
                )
            )
    return found


def notched_curve(plain: SNCurve, kf: float, low_cycle_life: float = LOW_CYCLE_LIFE) -> SNCurve:
    """Join the plain strength at N_S to the plain strength ÷ Kf at the curve's own `cycles`.

    The scatter in strength is kept, so that in life narrows as the curve steepens.
    """
    slope = 1 / (1 / plain.slope + log(kf) / log(plain.cycles / low_cycle_life))
    scatter = plain.scatter and plain.scatter * slope / plain.slope
    update = {"strength": plain.strength / kf, "slope": slope, "scatter": scatter}
    return plain.model_copy(update=update)
