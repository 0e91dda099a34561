"""The peak stress, divided by Stieler's support factor for its gradient (FKM guideline)."""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from notchfe._errors import InputError
from notchfe.fatigue._loading import Loading
from notchfe.fatigue._local.assessment import LocalOptions, predict_local
from notchfe.fatigue._local.criteria import CRITERIA, CriterionChoice
from notchfe.fatigue._local.depth import material_depth, stress_below
from notchfe.fatigue._local.treatments import Remarks, Treatment
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Field, Part
from notchfe.fields._tensors import Array, principal, trace, von_mises
from notchfe.materials._material import Material, SNCurve

STEEPEST = 100.0  # 1/mm, where Stieler's formula ends


class Group(NamedTuple):
    """The FKM guideline's constants for a group of materials."""

    a: float  # a_G
    b: float  # b_G, MPa
    shear: float  # f_W,τ


GROUPS = {
    "steel": Group(0.5, 2700, 0.577),
    "stainless-steel": Group(0.4, 2400, 0.577),
    "cast-steel": Group(0.25, 2000, 0.577),
    "nodular-iron": Group(0.05, 3200, 0.65),
    "malleable-iron": Group(-0.05, 3200, 0.75),
    "grey-iron": Group(-0.05, 3200, 1.0),
    "wrought-aluminium": Group(0.05, 850, 0.577),
    "cast-aluminium": Group(-0.05, 3200, 0.75),
}
_FINITE_LIFE = 1e5
_LEAST_SUPPORT = {"steel": "steel", "aluminium": "wrought-aluminium", "cast-iron": "nodular-iron"}


class Options(LocalOptions):
    criterion: CriterionChoice = CRITERIA["manson-mcknight"]()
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


def relative_gradient(field: Field, spots: Array, reach: float) -> Array:
    """Return G = −(dσ/dx) / σ in 1/mm, (channel, n), of the largest principal stress.

    Its reciprocal is nearly straight below a notch. A parabola is fitted to that over the depth in
    which the stress loses a quarter, so that G does not depend on the size of one element.
    """
    surface = field.surface()
    points, normals = surface.points[spots], surface.normals[spots]
    ladder = material_depth(field, points, normals, reach)[:, None] * 1.5 ** np.arange(-24.0, 1)
    peak = _largest(surface.stress[:, spots])[..., None] + 1e-12
    fallen = _largest(stress_below(field, points, normals, ladder)) < 0.75 * peak
    fallen[..., -1] = True
    steps, gradients = np.linspace(0, 1, 9), []
    for channel, rung in enumerate(fallen.argmax(axis=-1)):
        depth = ladder[np.arange(len(spots)), rung]
        below = _largest(stress_below(field, points, normals, depth[:, None] * steps)[channel])
        ratio = peak[channel] / np.maximum(below, 0.1 * peak[channel])
        constant, slope, _ = np.polynomial.polynomial.polyfit(steps, ratio.T, 2)
        gradients.append(slope / constant / np.maximum(depth, 1e-12))
    return np.maximum(gradients, 0.0)


def _largest(stress: Array) -> Array:
    return np.abs(principal(stress)).max(axis=-1)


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
    criterion = options.criterion.on(material, options.shear_amplitude)
    strength = material.need("tensile_strength", "the support factor")
    name = options.material_group or _LEAST_SUPPORT.get(material.family or "")
    if name is None:
        raise InputError(
            "[method] lacks material_group, and [material] family does not imply one. Add it; "
            f"Stieler's support factor exists for: {', '.join(GROUPS)}."
        )
    support = Support(part.field(loading.channels), GROUPS[name], strength, part.section.diameter)
    if options.material_group is None and name != "steel":
        support.notes = (f"No material_group is given, so the support factor is that of {name}.",)
    found = predict_local(criterion, support, loading, options)
    return [_cautioned(one, criterion.curves.axial) for one in found]


def _cautioned(found: Prediction, plain: SNCurve) -> Prediction:
    """Judge by the stress, which a history's worst cycle has too, while its life counts repeats."""
    if found.details.get("equivalent_stress", 0.0) <= plain.amplitude(_FINITE_LIFE):
        return found
    caution = (
        "The support factor is meant for the fatigue limit. Below 100,000 cycles the life can be "
        "too short by orders of magnitude; compare with 'auto'."
    )
    return replace(found, warnings=(*found.warnings, caution))
