"""Strain-life constants estimated from monotonic properties. Stresses are in MPa.

The uniform material law was not checked against a printed source.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

STRAIN_LIFE = (
    "fatigue_strength_coefficient",
    "fatigue_strength_exponent",
    "fatigue_ductility_coefficient",
    "fatigue_ductility_exponent",
    "cyclic_strength_coefficient",
    "cyclic_hardening_exponent",
)


def _constants(*values: float) -> dict[str, float]:
    return dict(zip(STRAIN_LIFE, values, strict=False))


def _compatible(strength: float, b: float, ductility: float, c: float) -> dict[str, float]:
    """Add the cyclic curve that the strain-life curve implies: n' = b/c, K' = σ'f / ε'f^n'."""
    return _constants(strength, b, ductility, c, strength / ductility ** (b / c), b / c)


def _modified_universal_slopes(known: Mapping[str, Any]) -> dict[str, float]:
    """Muralidharan and Manson (1988), as Gezer (2020) Eq. 4.5 gives it."""
    modulus = known["youngs_modulus"]
    strain = known["tensile_strength"] / modulus
    strength = 0.623 * modulus * strain**0.832
    if "fracture_ductility" not in known:
        return _constants(strength, -0.09)
    ductility = 0.0196 * known["fracture_ductility"] ** 0.155 * strain**-0.53
    return _compatible(strength, -0.09, ductility, -0.56)


def _uniform_material_law(known: Mapping[str, Any]) -> dict[str, float]:
    """Bäumel and Seeger (1990), for low-alloy steels and for aluminium and titanium alloys."""
    tensile = known["tensile_strength"]
    if known["family"] != "steel":
        return _constants(1.67 * tensile, -0.095, 0.35, -0.69, 1.61 * tensile, 0.11)
    psi = min(1.0, 1.375 - 125 * tensile / known["youngs_modulus"])
    if psi <= 0:  # the law's plastic term vanishes for very hard steels
        return _constants(1.5 * tensile, -0.087)
    return _constants(1.5 * tensile, -0.087, 0.59 * psi, -0.58, 1.65 * tensile, 0.15)


def _hardness(known: Mapping[str, Any]) -> dict[str, float]:
    """Roessle and Fatemi (2000), from the Brinell hardness of steels of 150 to 700 HB.

    Gezer (2020), Eqs. 2.5 and 2.6, prints its shear form: these constants times 1.3 and 1.5.
    """
    brinell = known["hardness"]
    ductility = (0.32 * brinell**2 - 487 * brinell + 191_000) / known["youngs_modulus"]
    return _compatible(4.25 * brinell + 225, -0.09, ductility, -0.56)


@dataclass(frozen=True)
class Estimator:
    formula: Callable[[Mapping[str, Any]], dict[str, float]]
    needs: tuple[str, ...]
    families: tuple[str, ...]
    source: str


ESTIMATORS = {
    "modified-universal-slopes": Estimator(
        _modified_universal_slopes,
        ("youngs_modulus", "tensile_strength"),
        ("steel", "aluminium", "titanium", "nickel", "cast-iron", "other"),
        "modified universal slopes, Muralidharan and Manson (1988)",
    ),
    "uniform-material-law": Estimator(
        _uniform_material_law,
        ("youngs_modulus", "tensile_strength", "family"),
        ("steel", "aluminium", "titanium"),
        "uniform material law, Bäumel and Seeger (1990)",
    ),
    "hardness": Estimator(
        _hardness,
        ("youngs_modulus", "hardness"),
        ("steel",),
        "hardness method, Roessle and Fatemi (2000)",
    ),
}
