"""The safety of a steel shaft after DIN 743 (2012), restated from second-hand sources.

Units: mm, MPa. Arrays end in the kind of load: axial, bending, torsion.
"""

from math import sqrt
from typing import Any, Literal, NamedTuple

import numpy as np

from notchfe._cautions import caution, unsafe
from notchfe.fatigue._codes import concentration
from notchfe.fatigue._codes.code import (
    KNEE,
    UNLIMITED,
    Assessment,
    Code,
    NotCovered,
    Stresses,
    by_kind,
    greatest,
)
from notchfe.fatigue._codes.measured import MeasuredNotch, measured_notch, size_share
from notchfe.fatigue._codes.surface import credit_warnings, roughness_factor, treatment_factor
from notchfe.fatigue._prediction import Point
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.materials._finish import Finish
from notchfe.materials._material import Material

_PLAIN_LIMITS = np.array([0.4, 0.5, 0.3])  # times the tensile strength
_SLOPES = np.array([5.0, 5.0, 8.0])
_MINER_SUM = 0.3
_STRONGEST = 2000.0
_JOINTS: dict[str, tuple[str, dict[str, Any]]] = {
    "key": ("key", {}),
    "two-keys": ("key", {"keys": 2}),
    "press-fit": ("press-fit", {}),
    "straight-spline": ("spline", {"form": "straight"}),
    "serration": ("spline", {"form": "serration"}),
    "involute-spline": ("spline", {"form": "involute"}),
    "v-notch": ("v-notch", {}),
}


class _Notch(NamedTuple):
    """What the notch brings to the strength."""

    factor: Array  # β
    restraint: Array  # the α or β by which an all-round notch raises the yield limit; else 1
    roughness: float | None  # Rz that β holds; None if it holds any
    diameter: float
    details: dict[str, Any]
    warnings: dict[str, bool]
    hot_spot: Point | None = None


class Din743(Code):
    """Parts 1 and 2 for endurance and yielding, and part 4 for finite life and load blocks."""

    name = "din743"

    mean_case: Literal[1, 2] = 2
    kt: Literal["formula", "fe"] = "formula"
    measured: (
        Literal[
            "key",
            "two-keys",
            "press-fit",
            "straight-spline",
            "serration",
            "involute-spline",
            "v-notch",
        ]
        | None
    ) = None

    def assess(self, part: Part, material: Material, stresses: Stresses, life: float) -> Assessment:
        finish, kinds = material.surface or Finish(), stresses.loaded
        tensile, yielding = (
            material.need(f"{k}_strength", self.name) for k in ("tensile", "yield")
        )
        net, notch = concentration.net_shares(part), self._notch(part, material, stresses)
        size = 1 - 0.2 * size_share(notch.diameter) * np.array([0, 1, 1])  # K2
        rough = np.ones(3)  # K_F
        if finish.rz and notch.roughness:
            rough = _roughness(finish.rz, tensile) / _roughness(notch.roughness, tensile)
        treatment = treatment_factor(material, notch.diameter, notch.factor)  # K_V
        total = (notch.factor / size + 1 / rough - 1) / (treatment * finish.factor)  # K
        limit = np.minimum(_PLAIN_LIMITS / total, 1.0) * tensile  # σ_WK
        sensitivity = limit / (2 * tensile - limit)  # ψ
        static = yielding * _yield_factors(notch.restraint, part.section.bore > 0, finish.hard_case)
        used = _utilisation(
            stresses.amplitude / net,
            stresses.mean / net,
            limit,
            sensitivity,
            static,
            self.mean_case,
        )
        spectrum, rows = _Spectrum(used, stresses.counts / stresses.total), len(used)
        factors = {
            "notch_factor": notch.factor,
            "size_factor": size,
            "roughness_factor": rough,
            "treatment_factor": treatment,
            "total_factor": total,
            "fatigue_limit": limit,
            "mean_sensitivity": sensitivity,
            "yield_limit": static,
            "net_amplitude": stresses.amplitude.max(axis=1) / net,
        }
        warnings = {
            **notch.warnings,
            **dict.fromkeys(credit_warnings(finish, treatment[kinds].max(initial=1.0)), True),
            unsafe(
                "code-strength-range",
                f"DIN 743 ends at a tensile strength of {_STRONGEST:g} MPa. Compare with 'auto'.",
            ): tensile > _STRONGEST,
            caution(
                "strength-at-size",
                "DIN 743 takes the strengths given as those of the part at its own size. Those "
                "of a thin test bar are higher; material.grade allows for that.",
            ): (not material.grade and notch.diameter > 16),
        }
        return Assessment(
            life=greatest(lambda cycles: spectrum.used(cycles) <= 1, rows, 1.0, UNLIMITED),
            fatigue_safety=1 / spectrum.used(np.full(rows, life)),
            yield_safety=1 / _combined(self.peak_factor * stresses.peak / net / static).max(axis=1),
            details={key: by_kind(value, kinds) for key, value in factors.items()} | notch.details,
            warnings=warnings,
            hot_spot=notch.hot_spot,
        )

    def _notch(self, part: Part, material: Material, stresses: Stresses) -> _Notch:
        """Prefer a measured factor, then the formulas, then finite elements."""
        if measured := self._measured(part, material):
            beta, grooved = np.array(measured.factors), measured.kind in ("ring-groove", "v-notch")
            return _Notch(
                factor=beta,
                restraint=beta if grooved else np.ones(3),
                roughness=measured.roughness,
                diameter=part.section.diameter,
                details={"notch_factor_from": measured.source},
                warnings=dict.fromkeys(measured.warnings, True),
            )
        formula = concentration.by_formula(part) if self.kt == "formula" else None
        found = formula or concentration.by_elements(part, stresses)
        hard = material.surface is not None and material.surface.hard_case
        exponent = 0.7 if hard else 0.33 + material.need("yield_strength", self.name) / 712
        support = np.clip(found.kt, 1.0, 1 + np.sqrt(found.gradient) * 10**-exponent)
        worst = np.arange(3), (found.kt / support).argmax(axis=1)
        columns = {"kt": found.kt, "relative_gradient": found.gradient, "support_factor": support}
        details = {key: by_kind(value[worst], stresses.loaded) for key, value in columns.items()}
        source = "DIN 743-2's formulas" if formula else "finite elements"
        thin = part.section.bore > part.section.diameter / 2 and part.notch.form is not None
        turned = part.notch.all_round or part.notch.kind in ("shoulder", "undercut", "groove")
        return _Notch(
            factor=np.maximum(found.kt / support, 1.0)[worst],
            restraint=found.kt[worst] if turned else np.ones(3),
            roughness=1.0,
            diameter=found.diameter,
            details=details | {"notch_factor_from": f"Kt and gradient by {source}"},
            warnings={
                caution(
                    "kt-by-elements",
                    "DIN 743 has no formula for this notch at these proportions, so Kt and the "
                    "gradient are from finite elements.",
                ): self.kt == "formula" and not formula,
                unsafe(
                    "formula-range",
                    "DIN 743's formula for Kt is for a solid shaft, and this wall is thin. "
                    'Compare with kt = "fe".',
                ): bool(formula) and thin,
                unsafe(
                    "formula-range",
                    "The shoulder's formula understates Kt at an undercut, by some 8 to 14%. "
                    'Compare with kt = "fe".',
                ): bool(formula) and part.notch.kind == "undercut",
                concentration.AS_ONE: part.notch.kind in concentration.SEVERAL,
            },
            hot_spot=found.hot_spot,
        )

    def _measured(self, part: Part, material: Material) -> MeasuredNotch | None:
        notch, section = part.notch, part.section
        if isinstance(notch, MeasuredNotch):
            return notch
        if self.measured:
            kind, keys = _JOINTS[self.measured]
            shapes = {"key": ("plain", "keyway"), "v-notch": ("plain", "groove")}
            if notch.kind not in (allowed := shapes.get(kind, ("plain",))):
                raise NotCovered(
                    f"[method] measured: the factor of a {self.measured} would hide this "
                    f"{notch.kind}. Remove it, or use the shape {' or '.join(allowed)}."
                )
            return measured_notch(kind, section, material, **keys)
        if self.kt == "formula" and notch.kind == "keyway":
            return measured_notch("key", section, material)
        if self.kt == "formula" and notch.kind == "ring-groove" and notch.depth and notch.width:
            keys = {"depth": notch.depth, "radius": notch.radius, "width": notch.width}
            return measured_notch("ring-groove", section, material, **keys)
        return None


def _roughness(rz: float, tensile: float) -> Array:
    normal = roughness_factor(rz, tensile)
    return np.array([normal, normal, 0.575 * normal + 0.425])


def _yield_factors(restraint: Array, hollow: bool, hard_case: bool) -> Array:
    """Return K2F · γF, the yield limit of the part ÷ that of the material (part 1)."""
    shear = np.array([1, 1, 1 / sqrt(3)])
    if hard_case:
        return shear
    raised = np.array([1.0, 1.05, 1.1, 1.15])[np.digitize(restraint * [1, 1, 0], [1.5, 2, 3])]
    return shear * raised * ([1, 1.1, 1] if hollow else [1, 1.2, 1.2])


def _utilisation(
    amplitude: Array, mean: Array, limit: Array, sensitivity: Array, static: Array, case: int
) -> Array:
    """Return each amplitude ÷ the amplitude σ_ADK that the part endures at its mean (part 1).

    The standard's ranges are the sides of one polygon: the fatigue line, and yielding in tension
    and in compression. Both sides of a steady bending moment are tried.
    """
    sides = []
    for sign in (1, -1):
        normal = mean[..., 0] + sign * mean[..., 1]
        square = normal * np.abs(normal) + 3 * mean[..., 2] ** 2
        mises = np.sign(square) * np.sqrt(np.abs(square))
        steady = np.stack([mises, mises, np.maximum(mises, 0.0) / sqrt(3)], axis=-1)
        if case == 1:
            endured = np.minimum(limit - sensitivity * steady, static - np.abs(steady))
            used = amplitude / np.maximum(endured, 1e-9)
        else:
            by_fatigue = (amplitude + sensitivity * steady) / limit
            used = np.maximum(by_fatigue, (amplitude + np.abs(steady)) / static) * (amplitude > 0)
        sides.append(used)
    return np.where((_combined(sides[0]) >= _combined(sides[1]))[..., None], *sides)


def _combined(used: Array) -> Array:
    return np.hypot(used[..., 0] + used[..., 1], used[..., 2])


class _Spectrum:
    """Blocks by falling utilisation, (row, block, kind). A constant amplitude is one block."""

    def __init__(self, used: Array, shares: Array) -> None:
        order = np.argsort(-used, axis=1)
        self._largest = used.max(axis=1)
        relative = np.take_along_axis(used, order, 1) / np.maximum(self._largest[:, None], 1e-300)
        self._weights, self._reached = relative**_SLOPES, shares[order].cumsum(axis=1)

    def used(self, cycles: Array) -> Array:
        """Return 1/S_D for so many cycles in all. The largest 10⁶ of them count (part 4)."""
        counted = np.minimum(self._reached * cycles[:, None, None], KNEE)
        total = counted[:, -1]  # N*
        fullness = (np.diff(counted, axis=1, prepend=0) * self._weights).sum(axis=1) / total  # ν^q
        relief = fullness / ((1 - fullness) * _MINER_SUM + fullness)  # 1/K_K^q
        return _combined(self._largest * (relief * total / KNEE) ** (1 / _SLOPES))
