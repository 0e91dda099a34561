"""The critical distance L, in mm: given, El Haddad's, or a power of the life."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import pi
from typing import Any

import numpy as np

from notchfe._cautions import unsafe
from notchfe._errors import InputError
from notchfe.fatigue._curves import PlainCurves
from notchfe.fields._tensors import Array
from notchfe.materials._material import DistanceLaw, Material

SHORTEST_LIFE = 1e3  # below it a law is held, since A·N^B soon outgrows the part


@dataclass(frozen=True)
class Distance:
    """L = coefficient · N^exponent between `lives`, and constant beyond them."""

    coefficient: float
    exponent: float = 0.0
    lives: tuple[float, float] | None = None  # None for a constant
    tested: tuple[float, float] | None = None  # the lives that it was calibrated on
    notes: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)

    def at(self, life: Array | float) -> Array:
        held = np.clip(life, *(self.lives or (1.0, 1.0)))
        return np.asarray(self.coefficient * held**self.exponent)

    def warnings(self, life: float) -> list[str]:
        if self.tested and not self.tested[0] / 1.5 <= life <= self.tested[1] * 1.5:
            span = " to ".join(f"{end:.3g}" for end in dict.fromkeys(self.tested))
            return [
                unsafe(
                    "distance-extrapolated",
                    f"The critical distance was calibrated at {span} cycles; this life is "
                    "outside. Calibrate it on such lives.",
                )
            ]
        return []


def el_haddad(threshold_range: float, limit_range: float) -> float:
    """L = (ΔK_th / Δσ0)² / π in mm, from ranges in MPa·√m and MPa (Liao et al., Eq. 6)."""
    return 1e3 / pi * (threshold_range / limit_range) ** 2


def material_distance(material: Material, curves: PlainCurves, purpose: str) -> Distance:
    """Return the material's own critical distance, or else El Haddad's."""
    given = material.critical_distance
    if isinstance(given, DistanceLaw):
        if given.exponent > 0:
            raise InputError(
                f"[material] critical_distance: an exponent of {given.exponent:g} makes L grow "
                "with life, so one load can have several lives. Check its sign, or give a constant."
            )
        lives = (SHORTEST_LIFE, curves.knee) if given.exponent else None
        return Distance(given.coefficient, given.exponent, lives)
    if given is not None:
        return Distance(given)
    if material.threshold_intensity_range is None:
        raise InputError(
            f"[material] lacks critical_distance, which {purpose} needs. Add it in mm, or add "
            "threshold_intensity_range for El Haddad's length, or add a [method.calibration] with "
            'a notched S-N curve. variant = "peak" and the method "gradient" need none of these.'
        )
    limit = curves.axial.amplitude(curves.knee)
    return Distance(el_haddad(material.threshold_intensity_range, 2 * limit))
