"""The constants of a material's cyclic plasticity: those that it gives, or their stand-ins."""

from notchfe.materials._chaboche import Chaboche, fit_chaboche
from notchfe.materials._estimates import STRAIN_LIFE
from notchfe.materials._material import Material


def implied_curve(material: Material) -> tuple[float, float] | None:
    """Return K' = σ'f / ε'f^n' and n' = b/c, for a material that gives neither."""
    strength, b, ductility, c, *given = (getattr(material, key) for key in STRAIN_LIFE)
    if any(given) or None in (strength, b, ductility, c) or b / c >= 1:
        return None
    return strength / ductility ** (b / c), b / c


def cyclic_curve(material: Material, purpose: str) -> tuple[float, float, float]:
    """Return E and K' in MPa, and n'."""
    modulus, keys = material.need("youngs_modulus", purpose), STRAIN_LIFE[4:]
    strength, exponent = implied_curve(material) or (material.need(key, purpose) for key in keys)
    return modulus, strength, exponent


def hardening_of(material: Material, purpose: str, mean: bool) -> Chaboche:
    return material.chaboche or fit_chaboche(*cyclic_curve(material, purpose), mean)
