"""What roughness and surface treatment do to the fatigue strength. Rz is in µm."""

from math import log10
from typing import NamedTuple

import numpy as np

from notchfe._cautions import caution
from notchfe.fatigue._codes.measured import MeasuredNotch
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.materials._finish import Finish
from notchfe.materials._material import Material

# The FKM guideline's a_R and R_m,min in MPa, of each group that a family may mean.
_ROUGHNESS = {
    "steel": ((0.22, 400),),
    "aluminium": ((0.22, 133),),
    "cast-iron": ((0.16, 400), (0.06, 100)),
}
# Of the worst of those groups: the share of the loss that shear suffers, and the guideline's
# estimate of Kf, beyond which a notch hides no more roughness.
_RELIEF = {"steel": (0.577, 2.0), "aluminium": (0.75, 1.2), "cast-iron": (1.0, 1.0)}
# DIN 743's K_V for notched parts below 25, to 40 and to 250 mm, from one second-hand source.
_TREATMENTS = {
    "none": (1.0, 1.0, 1.0),
    "nitrided": (1.5, 1.2, 1.0),
    "case-hardened": (1.5, 1.2, 1.0),
    "carbonitrided": (1.4, 1.1, 1.0),
    "flame-hardened": (1.4, 1.2, 1.1),
    "induction-hardened": (1.4, 1.2, 1.1),  # assumed to equal flame hardening
    "rolled": (1.5, 1.3, 1.0),
    "shot-peened": (1.4, 1.1, 1.0),
}


def roughness_factor(rz: float, strength: float, family: str = "steel") -> float:
    """K_R = 1 − a_R lg Rz lg(2 R_m / R_m,min), for normal stress and a tensile strength in MPa.

    FKM guideline (2012), as pyLife restates it. For steel it is DIN 743's K_Fσ.
    """
    losses = [a * log10(2 * strength / least) for a, least in _ROUGHNESS[family]]
    return max(1 - log10(max(rz, 1.0)) * max(*losses, 0.0), 0.1)


def treatment_factor(material: Material, diameter: float, kf: Array | float) -> Array:
    """Return K_V. It at most cancels the notch, since a crack can start below the layer."""
    small, middle, large = _TREATMENTS[(material.surface or Finish()).treatment]
    if material.family not in ("steel", None) or diameter > 250:
        return np.ones_like(kf)
    return np.clip(kf, 1.0, small if diameter < 25 else middle if diameter <= 40 else large)


def credit_warnings(finish: Finish, treatment: float) -> list[str]:
    """Say what was credited. `treatment` is the largest K_V that was taken."""
    warnings = []
    if treatment > 1.005:
        warnings.append(
            caution(
                "treatment-credited",
                f"The {finish.treatment} surface is credited with a factor of {treatment:.3g}, "
                "from one second-hand source. The layer must cover the notch root; a crack below "
                "it is not checked. Confirm it by tests.",
            )
        )
    elif finish.treatment != "none":
        warnings.append(
            caution(
                "treatment-not-credited",
                f"The {finish.treatment} surface earns no factor here: there are figures only for "
                "notches in steel, mostly up to 40 mm. Give a tested one as surface.factor.",
            )
        )
    if finish.factor > 1:
        warnings.append(
            caution(
                "treatment-credited",
                f"surface.factor raises the fatigue strength by {finish.factor:g} times. Confirm "
                "it by tests.",
            )
        )
    return warnings


class SurfaceEffect(NamedTuple):
    """Factors on the fatigue strength. `factor` is their product with the user's own."""

    roughness: Array
    treatment: Array
    factor: Array


def surface_effect(
    material: Material, part: Part, kf: Array | float, shear: Array | bool = False
) -> SurfaceEffect:
    """Return the factors for a local method, where the net-section notch factor is `kf`.

    Roughness acts as in the FKM guideline's K_WK, by 1 + (1/K_R − 1)/K_f, and only as far as it
    exceeds that of the specimens. A method that applies it puts `roughness_factor` in its details.
    """
    finish, notch, plain = material.surface or Finish(), part.notch, 1.0
    tested = notch.roughness if isinstance(notch, MeasuredNotch) else 1.0
    family = material.family if material.family in _ROUGHNESS else "steel"
    if finish.rz and tested:
        strength = material.need("tensile_strength", "the effect of [surface] roughness")
        reference = max(tested, material.specimen_roughness or 1.0)
        own, known = (roughness_factor(rz, strength, family) for rz in (finish.rz, reference))
        plain = min(own / known, 1.0)
    in_shear, largest_kf = _RELIEF[family]
    loss = (1 - plain) * np.where(shear, in_shear, 1.0)
    roughness = 1 / (1 + loss / (1 - loss) / np.clip(kf, 1.0, largest_kf))
    treatment = treatment_factor(material, part.section.diameter, kf)
    return SurfaceEffect(roughness, treatment, roughness * treatment * finish.factor)


def surface_warnings(material: Material, treatment: float) -> list[str]:
    """Return what a local method must say of `surface_effect`."""
    finish = material.surface or Finish()
    borrowed = caution(
        "roughness-of-steel",
        "The effect of roughness is that on steel, which the material is not known to be. Give a "
        "tested surface.factor.",
    )
    unknown = bool(finish.rz) and material.family not in _ROUGHNESS
    return [borrowed] * unknown + credit_warnings(finish, treatment)
