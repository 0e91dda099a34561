"""Stress concentration as the codes take it: α and the gradient G for each kind of load."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from notchfe._cautions import caution
from notchfe.fatigue._codes.code import KINDS, NotCovered, Stresses
from notchfe.fatigue._local.stress_gradient import relative_gradient
from notchfe.fatigue._prediction import Point, as_point
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array, principal_size, von_mises
from notchfe.fields._ties import first_highest

SEVERAL = ("stepped", "file", "imported")  # kinds of part that may have any number of notches
AS_ONE = caution(
    "notches-as-one",
    "This part may have several notches. The code takes the worst under each kind of load, as if "
    "all were at one place on the smallest section. To have each judged, put the part on bearings.",
)
# A, B, C and z of DIN 743-2's formula, by `KINDS`.
_CONSTANTS = {
    "shoulder": ((0.62, 3.5, 0, 0), (0.62, 5.8, 0.2, 3), (3.4, 19, 1, 2)),
    "groove": ((0.22, 1.37, 0, 0), (0.2, 2.75, 0, 0), (0.7, 10.3, 0, 0)),
}
_RIVALS = 40  # points whose gradient is read, among those with 70% of the highest stress


@dataclass(frozen=True)
class Concentration:
    """Arrays are (kind, place): a lower stress with less support may be the worse one."""

    kt: Array  # on the net section
    gradient: Array  # 1/mm
    diameter: float  # mm, that the size factors are for
    hot_spot: Point | None = None


def net_shares(part: Part) -> Array:
    """Return the net section's area and moduli ÷ the nominal section's, by `KINDS`.

    A hole takes a band from both walls, where the stress is highest (DIN 743-2, for a solid
    shaft). A keyway is assessed on the gross section.
    """
    notch, section = part.notch, part.section
    if notch.kind == "keyway":
        return np.ones(3)
    if notch.form != "hole" or notch.radius is None:
        return notch.ligament ** np.array([1.0, 1.5, 1.5])
    outer, bore, width = section.diameter, section.bore, 2 * notch.radius
    modulus = width * (outer**3 - bore**3) / (6 * outer)
    lost = np.array([width * (outer - bore), modulus, modulus])
    shares = 1 - lost / [section.resultant(kind) for kind in KINDS]
    if shares.min() < 0.1:
        raise NotCovered(
            "[geometry]: the hole is too large for the codes' net section. Use 'auto'."
        )
    return shares


def by_formula(part: Part) -> Concentration | None:
    """Return DIN 743-2's α and G, or None outside the shapes and ranges of its formulas."""
    notch, d = part.notch, part.section.diameter
    r, t = notch.radius, notch.depth
    if notch.form is None:
        return Concentration(np.ones((3, 1)), np.zeros((3, 1)), d)
    if notch.kind == "cross-hole" and r and 2 * r <= 0.3 * d and not part.section.bore:
        y = 2 * r / d
        kt = [3 - y, 3 + 1.4 * y - 2.8 * sqrt(y), 2.023 - 1.125 * sqrt(y)]
        return Concentration(np.c_[kt], np.c_[[2.3 / r, 2.3 / r + 2 / d, 1.15 / r + 2 / d]], d)
    form = "shoulder" if notch.kind == "undercut" else notch.kind
    if form not in _CONSTANTS or not (r and t):
        return None
    ratio, sharp = d / (d + 2 * t), r / t
    kt = [
        1 + 1 / sqrt(a * sharp + 2 * b * r / d * (1 + 2 * r / d) ** 2 + c * sharp**z * ratio)
        for a, b, c, z in _CONSTANTS[form]
    ]
    if sharp < 0.03 or ratio > 0.98 or max(kt) > 6:
        return None
    shallow = 1 / (4 * sqrt(t / r) + 2) if ratio > 0.67 else 0.0  # φ
    shear = (1.15 if form == "shoulder" else 1.0) / r
    normal = 2 * shear * (1 + shallow)
    return Concentration(np.c_[kt], np.c_[[normal, normal, shear]], d)


def by_elements(part: Part, stresses: Stresses) -> Concentration:
    """Return the largest principal stress, or in torsion von Mises' ÷ √3, with its gradient.

    Bending is that of the worst side. Kinds that do not act are left at 1.
    """
    diameter, kinds = part.section.diameter, stresses.loaded
    kt, gradient, places = np.ones((3, _RIVALS)), np.zeros((3, _RIVALS)), {}
    if not kinds:
        return Concentration(kt, gradient, diameter)
    sided = 1 in kinds and not (part.solver in ("axisymmetric", "imported") or part.notch.all_round)
    channels = [c for c in ("axial", "torsion", "bending") if KINDS.index(c) in kinds]
    field = part.field([*channels, *["cross_bending"] * sided])
    if part.corners:
        raise NotCovered(
            "[geometry] has a sharp corner, which has no notch factor. Draw it with its radius."
        )
    surface, shares = field.surface(), net_shares(part)
    for index, channel in enumerate(channels):
        unit, kind = surface.stress[index], KINDS.index(channel)
        height = von_mises(unit) / sqrt(3) if channel == "torsion" else principal_size(unit)
        leading = np.full(len(height), index)
        if channel == "bending" and sided:
            across = principal_size(surface.stress[-1])
            leading[across > height], height = -1, np.hypot(height, across)
        order = np.argsort(-height, kind="stable")[: (height > 0.7 * height.max()).sum()]
        spots = order[np.linspace(0, len(order) - 1, _RIVALS).astype(int)]
        steepness = relative_gradient(field, spots, diameter / 40)
        gradient[kind] = steepness[leading[spots], np.arange(_RIVALS)]
        kt[kind] = height[spots] * shares[kind]
        places[kind] = surface.points[first_highest(height[None])[0]]
    if part.notch.kind in SEVERAL:
        diameter = max(diameter, *(2 * np.hypot(x, y) for x, y, _ in places.values()))
    local = stresses.amplitude.max(axis=(0, 1)) * kt[:, 0] * [1, 1, sqrt(3)]
    return Concentration(kt, gradient, diameter, as_point(places[max(kinds, key=local.item)]))
