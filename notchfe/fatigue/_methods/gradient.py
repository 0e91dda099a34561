"""The peak stress, divided by Stieler's support factor for its gradient (FKM guideline)."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator

from notchfe._errors import InputError
from notchfe.fatigue._loading import Loading
from notchfe.fatigue._local.assessment import LocalOptions, predict_local
from notchfe.fatigue._local.criteria import CriterionChoice
from notchfe.fatigue._local.criteria.fkm import GROUPS, Fkm, Group
from notchfe.fatigue._local.stress_gradient import relative_gradient
from notchfe.fatigue._local.treatments import Remarks, Treatment
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Field, Part
from notchfe.fields._tensors import Array, trace, von_mises
from notchfe.materials._material import Material, SNCurve

STEEPEST = 100.0  # 1/mm, where Stieler's formula ends


_FINITE_LIFE = 1e5
# The groups that a family may mean, with that of the least support first.
_FAMILIES = {
    "steel": ("steel",),
    "aluminium": ("wrought-aluminium", "cast-aluminium"),
    "cast-iron": ("nodular-iron", "malleable-iron", "grey-iron"),
}


class Options(LocalOptions):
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


def support_factor(gradient: Array, strength: Array | float, group: Group) -> Array:
    """Stieler's n for a relative gradient in 1/mm and a tensile strength in MPa.

    FKM guideline (2012), section 4.3.1.3.1. For a shear stress, pass f_W,τ times the strength.
    """
    held = np.clip(gradient, 0.0, STEEPEST)
    rise = np.select([held <= 0.1, held <= 1], [held * 10**0.5, held**0.5], held**0.25)
    return 1 + rise * 10 ** -(group.a + strength / group.b)


class Support(Treatment):
    """Divides each channel's stress by the support factor of its own gradient."""

    def __init__(self, field: Field, group: Group, strength: float, diameter: float):
        super().__init__(field)
        self._group, self._strength, self._reach = group, strength, diameter / 40
        self._gradients = np.full(self.surface.stress.shape[:2], np.nan)

    def unit(self, spots: Array, life: Array) -> Array:
        return self.surface.stress[:, spots] / self._factors(spots)[..., None]

    def remarks(self, spots: Array, life: Array) -> list[Remarks]:
        factors, channels = self._factors(spots).T.tolist(), self.field.channels
        steep = f"The stress gradient is beyond Stieler's {STEEPEST:g}/mm, and is held there."
        return [
            (
                {
                    "relative_gradient": dict(zip(channels, gradient, strict=True)),
                    "support_factor": dict(zip(channels, factor, strict=True)),
                },
                [steep] if max(gradient) > STEEPEST else [],
            )
            for gradient, factor in zip(self._gradients[:, spots].T.tolist(), factors, strict=True)
        ]

    def _factors(self, spots: Array) -> Array:
        if len(new := np.unique(spots[np.isnan(self._gradients[0, spots])])):
            self._gradients[:, new] = relative_gradient(self.field, new, self._reach)
        stress = self.surface.stress[:, spots]
        sheared = np.abs(trace(stress)) < 0.5 * von_mises(stress)  # not so at a hole in torsion
        strength = self._strength * np.where(sheared, self._group.shear, 1.0)
        return support_factor(self._gradients[:, spots], strength, self._group)


def predict(part: Part, material: Material, loading: Loading, options: Options) -> list[Prediction]:
    strength, given = (
        material.need("tensile_strength", "the support factor"),
        options.material_group,
    )
    names = (given,) if given else _FAMILIES.get(material.family or "")
    if names is None:
        raise InputError(
            "[method] lacks material_group, and [material] family does not imply one. Add it; "
            f"Stieler's support factor exists for: {', '.join(GROUPS)}."
        )
    groups, by_guideline = tuple(GROUPS[name] for name in names), isinstance(options.criterion, Fkm)
    criterion = (Fkm(groups) if by_guideline else options.criterion).on(
        material, options.shear_amplitude
    )
    support = Support(part.field(loading.channels), groups[0], strength, part.section.diameter)
    if len(names) > 1:
        support.notes = (f"No material_group is given, so the worst of {', '.join(names)} counts.",)
    found = predict_local(criterion, support, loading, options)
    return found if by_guideline else [_cautioned(one, criterion.curves.axial) for one in found]


def _cautioned(found: Prediction, plain: SNCurve) -> Prediction:
    """Judge by the stress, which a history's worst cycle has too, while its life counts repeats."""
    if found.details.get("equivalent_stress", 0.0) <= plain.amplitude(_FINITE_LIFE):
        return found
    caution = (
        "The support factor is meant for the fatigue limit. On the plain curve's slope, a life "
        "below 100,000 cycles can be wrong by orders of magnitude; compare with criterion 'fkm'."
    )
    return replace(found, warnings=(*found.warnings, caution))
