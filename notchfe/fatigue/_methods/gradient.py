"""The peak stress, divided by Stieler's support factor for its gradient (FKM guideline)."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator

from notchfe._cautions import caution, unsafe
from notchfe._errors import InputError
from notchfe.fatigue._codes.surface import SurfaceEffect, surface_effect, surface_warnings
from notchfe.fatigue._loading import Loading
from notchfe.fatigue._local.assessment import LocalOptions, predict_local
from notchfe.fatigue._local.criteria import CriterionChoice
from notchfe.fatigue._local.criteria.fkm import GROUPS, Fkm, Group
from notchfe.fatigue._local.stress_gradient import relative_gradient
from notchfe.fatigue._local.treatments import Remarks, Treatment
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Field, Part
from notchfe.fields._tensors import Array, trace, von_mises
from notchfe.materials._grades import find_grade
from notchfe.materials._material import Material, SNCurve

STEEPEST = 100.0  # 1/mm, where Stieler's formula ends


_FINITE_LIFE = 1e5
# The groups that a family may mean, with that of the least support first.
_FAMILIES = {
    "steel": ("steel",),
    "aluminium": ("wrought-aluminium", "cast-aluminium"),
    "cast-iron": ("nodular-iron", "malleable-iron", "grey-iron"),
}
# f_W,σ: the plain fatigue limit ÷ the tensile strength.
_LIMIT_RATIOS = {
    "steel": 0.45,
    "stainless-steel": 0.40,
    "cast-steel": 0.34,
    "nodular-iron": 0.34,
    "malleable-iron": 0.30,
    "grey-iron": 0.34,
    "wrought-aluminium": 0.30,
    "cast-aluminium": 0.30,
}
_CASE_HARDENING_RATIO = 0.40


class Gradient(LocalOptions):
    name = "gradient"

    criterion: Annotated[
        CriterionChoice, BeforeValidator(lambda choice: Fkm() if choice == "fkm" else choice)
    ] = Fkm()
    material_group: (
        Literal[
            "steel",
            "stainless-steel",
            "cast-steel",
            "nodular-iron",
            "malleable-iron",
            "grey-iron",
            "wrought-aluminium",
            "cast-aluminium",
        ]
        | None
    ) = None

    def predict(self, part: Part, material: Material, loading: Loading) -> list[Prediction]:
        strength = material.need("tensile_strength", "the support factor")
        given, notes = self.material_group, []
        names = (given,) if given else _FAMILIES.get(material.family or "")
        if names is None:
            raise InputError(
                "[method] lacks material_group, and [material] family does not imply one. Add it; "
                f"Stieler's support factor exists for: {', '.join(GROUPS)}."
            )
        groups, by_guideline = (
            tuple(GROUPS[name] for name in names),
            isinstance(self.criterion, Fkm),
        )
        curveless = not (material.axial_curve or material.fatigue_strength_coefficient)
        if by_guideline and curveless:
            grade, ratio = (
                find_grade(material.grade or ""),
                min(_LIMIT_RATIOS[name] for name in names),
            )
            if grade and "case-hardening" in grade.kind:
                ratio = min(ratio, _CASE_HARDENING_RATIO)
            curve = SNCurve.model_construct(strength=ratio * strength, slope=5.0, cycles=1e6)
            material = material.model_copy(update={"axial_curve": curve})
            notes.append(
                caution(
                    "estimated-curve",
                    "The material has no fatigue curve, so its plain limit is the FKM "
                    f"guideline's {ratio:g} times the tensile strength, {curve.strength:.0f} MPa. "
                    "Give a measured axial_curve.",
                )
            )
        if len(names) > 1:
            notes.append(
                caution(
                    "assumed-family",
                    f"No material_group is given, so the worst of {', '.join(names)} counts. "
                    "State it under [method].",
                )
            )
        criterion = (Fkm(groups) if by_guideline else self.criterion).on(
            material, self.shear_amplitude
        )
        support = Support(part.field(loading.channels), part, material, groups[0])
        support.notes = tuple(notes)
        found = predict_local(criterion, support, loading, self)
        return found if by_guideline else [_cautioned(one, criterion.curves.axial) for one in found]


def support_factor(gradient: Array, strength: Array | float, group: Group) -> Array:
    """Stieler's n for a relative gradient in 1/mm and a tensile strength in MPa.

    FKM guideline (2012), section 4.3.1.3.1. For a shear stress, pass f_W,τ times the strength.
    """
    held = np.clip(gradient, 0.0, STEEPEST)
    rise = np.select([held <= 0.1, held <= 1], [held * 10**0.5, held**0.5], held**0.25)
    return 1 + rise * 10 ** -(group.a + strength / group.b)


class Support(Treatment):
    """Divides each channel's stress by its own support factor, and by the surface's factors."""

    def __init__(self, field: Field, part: Part, material: Material, group: Group):
        super().__init__(field)
        self._part, self._material, self._group = part, material, group
        self._strength = material.need("tensile_strength", "the support factor")
        self._gradients = np.full(self.surface.stress.shape[:2], np.nan)

    def unit(self, spots: Array, life: Array) -> Array:
        support, effect = self._factors(spots)
        return self.surface.stress[:, spots] / (support * effect.factor)[..., None]

    def remarks(self, spots: Array, life: Array) -> list[Remarks]:
        support, effect = self._factors(spots)
        columns = {"relative_gradient": self._gradients[:, spots], "support_factor": support}
        if self._material.surface:
            columns |= {"roughness_factor": effect.roughness, "treatment_factor": effect.treatment}
        steep = caution(
            "gradient-capped",
            f"The stress gradient is beyond Stieler's {STEEPEST:g}/mm, and is held there. Compare "
            "with 'auto'.",
        )
        return [
            (
                {
                    key: dict(zip(self.field.channels, values[:, n].tolist(), strict=True))
                    for key, values in columns.items()
                },
                [steep] * bool(self._gradients[:, spot].max() > STEEPEST)
                + surface_warnings(self._material, effect.treatment[:, n].max()),
            )
            for n, spot in enumerate(spots)
        ]

    def _factors(self, spots: Array) -> tuple[Array, SurfaceEffect]:
        if len(new := np.unique(spots[np.isnan(self._gradients[0, spots])])):
            reach = self._part.section.diameter / 40
            self._gradients[:, new] = relative_gradient(self.field, new, reach)
        stress = self.surface.stress[:, spots]
        mises = von_mises(stress)
        sheared = np.abs(trace(stress)) < 0.5 * mises  # not so at a hole in torsion
        strength = self._strength * np.where(sheared, self._group.shear, 1.0)
        support = support_factor(self._gradients[:, spots], strength, self._group)
        nominal = np.array([[3**0.5 if c == "torsion" else 1.0] for c in self.field.channels])
        kf = mises / nominal * self._part.notch.ligament / support
        return support, surface_effect(self._material, self._part, kf, sheared)


def _cautioned(found: Prediction, plain: SNCurve) -> Prediction:
    """Judge by the stress, which a history's worst cycle has too, while its life counts repeats."""
    if found.details.get("equivalent_stress", 0.0) <= plain.amplitude(_FINITE_LIFE):
        return found
    caution = unsafe(
        "support-at-short-life",
        "The support factor is meant for the fatigue limit. On the plain curve's slope, a life "
        "below 100,000 cycles can be wrong by orders of magnitude; compare with criterion 'fkm'.",
    )
    return replace(found, warnings=(*found.warnings, caution))
