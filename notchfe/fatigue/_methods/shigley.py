"""The stress-life method of Shigley's Mechanical Engineering Design, chapters 6 and 7.

It is restated from second-hand sources. Units: mm, MPa. Arrays end in the kind of load: axial,
bending, torsion.
"""

from math import log10, prod, sqrt
from statistics import NormalDist
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from notchfe._cautions import caution, unsafe
from notchfe._io.schema import Number
from notchfe.fatigue._codes import concentration
from notchfe.fatigue._codes.code import (
    KNEE,
    Assessment,
    Code,
    Stresses,
    by_kind,
    greatest,
)
from notchfe.fatigue._codes.measured import MeasuredNotch
from notchfe.fatigue._codes.surface import credit_warnings, treatment_factor
from notchfe.fatigue._prediction import Point
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.materials._finish import ROUGHNESS, Finish
from notchfe.materials._material import Material

_KSI, _INCH = 6.894757, 25.4
# The a and b of ka = a Sut^b: in MPa for the 9th and 10th editions, and in ksi for the 11th.
_FINISHES = {
    "polished": ((1.0, 0.0), (1.0, 0.0)),
    "ground": ((1.58, -0.085), (1.21, -0.067)),
    "machined": ((4.51, -0.265), (2.00, -0.217)),
    "cold-drawn": ((4.51, -0.265), (2.00, -0.217)),
    "hot-rolled": ((57.7, -0.718), (11.0, -0.650)),
    "forged": ((272.0, -0.995), (12.7, -0.758)),
}
# Cubics in Sut in ksi for Neuber's √a in √in, under normal stress and in torsion.
_NEUBER = ((-2.67e-8, 1.51e-5, -3.08e-3, 0.246), (-2.67e-8, 1.35e-5, -2.51e-3, 0.190))
_NEUBER_RANGE = (50.0, 250.0)  # ksi
_FRACTIONS = ((483, 690, 827, 1100, 1400), (0.9, 0.843, 0.82, 0.79, 0.77))  # Sut, and f
_DIAMETERS = (2.79, 254.0)
_AXIAL = 0.85  # kc

_Kt = Annotated[Number, Field(ge=1, le=50)]


class Shigley(Code):
    """Marin's factors, Neuber's notch sensitivity, and von Mises' stresses."""

    name = "shigley"

    edition: Literal[9, 10, 11] = 9
    mean_rule: Literal["goodman", "asme"] = "goodman"
    survival: Annotated[Number, Field(ge=0.5, le=0.999999)] = 0.5
    kt_axial: _Kt | None = None  # in place of those by finite elements
    kt_bending: _Kt | None = None
    kt_torsion: _Kt | None = None

    def assess(self, part: Part, material: Material, stresses: Stresses, life: float) -> Assessment:
        finish, notch, kinds = material.surface or Finish(), part.notch, stresses.loaded
        tensile, yielding = (
            material.need(f"{k}_strength", self.name) for k in ("tensile", "yield")
        )
        kf, diameter, hot_spot, details = self._notch_factors(part, tensile, stresses)
        raised = kf / concentration.net_shares(part)
        alternates = stresses.amplitude.max(axis=1) > 0
        pulled = ~alternates[:, 1:].any(axis=1)  # by an axial load alone
        plane = alternates[:, 1] & ~alternates[:, 2] & ~stresses.rotating
        holds_roughness = isinstance(notch, MeasuredNotch) and notch.roughness is None
        least_kf = np.where(alternates, kf, kf.max()).min(axis=1)
        marin: dict[str, Any] = {
            "roughness_factor": 1.0 if holds_roughness else self._surface_factor(finish, tensile),
            "size_factor": np.where(pulled, 1.0, _size_factor(diameter * np.where(plane, 0.37, 1))),
            "load_factor": np.where(pulled, _AXIAL, 1.0),
            "reliability_factor": 1 - 0.08 * NormalDist().inv_cdf(self.survival),
            "treatment_factor": (treatment := treatment_factor(material, diameter, least_kf)),
        }
        start = tensile * float(np.interp(tensile, *_FRACTIONS))  # the strength at 10³ cycles
        limit = min(tensile / 2, 700) * finish.factor * prod(marin.values())
        limit = np.minimum(limit, 0.95 * start)[:, None]
        swing, steady = stresses.amplitude * raised, stresses.mean * raised
        swing[..., 0] /= np.where(pulled, 1.0, _AXIAL)[:, None]
        amplitude = _mises(swing[..., 0] + swing[..., 1], swing[..., 2])
        mean = _mises(np.maximum(steady[..., 0] + steady[..., 1], 0.0), steady[..., 2])
        peak = self.peak_factor * stresses.peak * raised
        shares, slope = stresses.counts / stresses.total, 3 / np.log10(start / limit)

        def lasts(rule: str, factor: Array) -> Array:
            """Miner's rule. Once a block exceeds the endurance limit, smaller ones count too."""
            scaled = factor[:, None] * mean
            left = 1 - scaled / tensile if rule == "goodman" else 1 - (scaled / yielding) ** 2
            left = np.maximum(left, 1e-30) ** (1 if rule == "goodman" else 0.5)
            used = factor[:, None] * amplitude / left / limit
            return np.where(used.max(axis=1) > 1, KNEE / (used**slope @ shares), np.inf)

        def safety(rule: str) -> Array:
            return greatest(lambda factor: lasts(rule, factor) >= life, len(limit), 1e-6, 1e15)

        safeties = {rule: safety(rule) for rule in ("goodman", "asme")}
        details |= marin | {
            "notch_factor": by_kind(kf, kinds),
            "endurance_limit": limit[:, 0],
            "equivalent_amplitude": amplitude.max(axis=1),
            "equivalent_mean": mean.max(axis=1),
            **{f"{rule}_safety": value for rule, value in safeties.items()},
        }
        warnings = {
            **dict.fromkeys(credit_warnings(finish, treatment.max()), True),
            caution(
                "bending-not-rotating",
                "The bending does not rotate, so the size factor is that of 0.37 diameters. For "
                "a turning shaft, give rotating_bending_moment.",
            ): plane,
            unsafe(
                "code-size-range",
                "Shigley's size factor holds for diameters of 2.79 to 254 mm. Compare with "
                "'din743'.",
            ): (not _DIAMETERS[0] <= diameter <= _DIAMETERS[1]),
            unsafe(
                "code-strength-range",
                "Shigley's notch sensitivity holds for tensile strengths of 345 to 1724 MPa. "
                "Compare with 'auto'.",
            ): (not _NEUBER_RANGE[0] <= tensile / _KSI <= _NEUBER_RANGE[1]),
            concentration.AS_ONE: notch.kind in concentration.SEVERAL,
        }
        return Assessment(
            life=np.maximum(lasts(self.mean_rule, np.ones(len(limit))), 1.0),
            fatigue_safety=safeties[self.mean_rule],
            yield_safety=yielding / _mises(peak[..., 0] + peak[..., 1], peak[..., 2]).max(axis=1),
            details=details,
            warnings=warnings,
            hot_spot=hot_spot,
        )

    def _notch_factors(
        self, part: Part, tensile: float, stresses: Stresses
    ) -> tuple[Array, float, Point | None, dict[str, object]]:
        """Return Kf = 1 + (Kt − 1)/(1 + √(a/r)) on the net section, the diameter, and evidence."""
        notch, diameter, hot_spot = part.notch, part.section.diameter, None
        if isinstance(notch, MeasuredNotch):
            return np.array(notch.factors), diameter, None, {"notch_factor_from": notch.source}
        stated = np.array([self.kt_axial, self.kt_bending, self.kt_torsion], dtype=float)
        kt, unknown = (
            np.nan_to_num(stated * concentration.net_shares(part), nan=1.0),
            np.isnan(stated),
        )
        source = "the Kt given"
        if notch.form is not None and unknown[stresses.loaded].any():
            found = concentration.by_elements(part, stresses)
            kt, diameter, hot_spot = (
                np.where(unknown, found.kt[:, 0], kt),
                found.diameter,
                found.hot_spot,
            )
            source = "Kt by finite elements" + " where none is given" * (not unknown.all())
        sensitivity, kt = np.ones(3), np.maximum(kt, 1.0)
        if notch.radius and notch.kind not in concentration.SEVERAL:
            ksi = np.clip(tensile / _KSI, *_NEUBER_RANGE)
            roots = np.maximum([np.polyval(_NEUBER[torsion], ksi) for torsion in (0, 0, 1)], 0.0)
            sensitivity = 1 / (1 + roots / sqrt(notch.radius / _INCH))
        details: dict[str, object] = {
            "notch_factor_from": source if notch.form or not unknown.all() else "a plain bar",
            "kt": by_kind(kt, stresses.loaded),
            "notch_sensitivity": by_kind(sensitivity, stresses.loaded),
        }
        return 1 + sensitivity * (kt - 1), diameter, hot_spot, details

    def _surface_factor(self, finish: Finish, tensile: float) -> float:
        """Return ka. A roughness is placed between the named finishes, by its logarithm."""
        newer = self.edition == 11
        strength = tensile / _KSI if newer else tensile
        factors = {
            name: min(fits[newer][0] * strength ** fits[newer][1], 1.0)
            for name, fits in _FINISHES.items()
        }
        if finish.finish:
            return factors[finish.finish]
        steps = ("polished", "ground", "machined", "hot-rolled")
        if (finish.rz or 0) > ROUGHNESS["hot-rolled"]:
            return factors["forged"]
        known = np.log10([ROUGHNESS[name] for name in steps])
        return float(np.interp(log10(finish.rz or 1), known, [factors[name] for name in steps]))


def _size_factor(diameter: Array) -> Array:
    """Return kb. Thinner bars than the fit knows earn no more."""
    held = np.maximum(diameter, _DIAMETERS[0])
    return np.where(held <= 51, 1.24 * held**-0.107, 1.51 * held**-0.157)


def _mises(normal: Array, shear: Array) -> Array:
    return np.hypot(normal, sqrt(3) * shear)
