"""Assessing a file whose tension side is not given, on every side that may be its worst."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import inf
from typing import Any

import numpy as np

from notchfe._analysis.hot_spots import predict_by_hot_spot
from notchfe._solver.own_part import FreePart
from notchfe._solver.turning import ANGLES, AS_BAD, stress_by_side
from notchfe.fatigue._loading import Cycles, Loading
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._focus import Landscape
from notchfe.fields._interface import Part
from notchfe.shapes._section import CHANNELS

_MIXES = (0.0, -0.5, 0.5, -2.0, 2.0)  # of axial load and of torsion to bending
_DISTINCT = 0.05  # by which a notch's stress must fall on either hand of a worst side
_NEAR = 10  # steps of `ANGLES` within which one side can stand for another
_STRIDE = 5  # steps between the sides for a moment that has no one direction


def predict_on_worst_side(
    predict: Callable[[Part], list[Prediction]], part: Part, loading: Loading
) -> list[Prediction]:
    """Return each row's shortest life over all hot spots, and over all sides if those are free."""
    bent = {"bending", "cross_bending"} & set(loading.channels)
    if not (isinstance(part, FreePart) and part.any_side and bent):
        return predict_by_hot_spot(predict, part, loading)
    angles = ANGLES[_worst_sides(part, loading.channels)]
    reversed_alone = isinstance(loading, Cycles) and not loading.mean.any()
    if not (reversed_alone and loading.channels == ("bending",)):
        angles = np.concatenate([angles, angles + np.pi])
    by_side = []
    for angle in angles:
        turned = part.turned_by(angle)
        side = {"tension_side": turned.tension_side}
        found = predict_by_hot_spot(predict, turned, loading)
        by_side.append([replace(p, details={**p.details, **side}) for p in found])
    return [_worst(row) for row in zip(*by_side, strict=True)]


def as_assessed(part: Part, details: Mapping[str, Any]) -> Part:
    """Return the part in the frame of the result that has these details."""
    if isinstance(part, FreePart) and "tension_side" in details:
        return part.pulled_towards(details["tension_side"])
    return part


def at_radius(
    predict: Callable[[Part], list[Prediction]],
    part: Part,
    found: Sequence[Prediction],
    radius: float,
) -> list[Prediction]:
    """Predict again with another corner radius, each row on the side that was its worst."""
    if not (isinstance(part, FreePart) and all("tension_side" in p.details for p in found)):
        return predict(part.with_corner_radius(radius))
    sides = [tuple(p.details["tension_side"]) for p in found]
    by_side = {side: predict(part.pulled_towards(side).held(radius)) for side in set(sides)}
    return [by_side[side][row] for row, side in enumerate(sides)]


def _worst_sides(part: FreePart, channels: Sequence[str]) -> list[int]:
    """Return indices of `ANGLES` within half a turn: each notch's worst sides, under any mix.

    Every notch has its turn, because the highest stress need not give the shortest life.
    """
    from scipy.signal import find_peaks

    count = len(ANGLES)
    if "cross_bending" in channels:
        return list(range(0, count // 2, _STRIDE))
    field = part.field(CHANNELS)
    unit, landscape, sides = field.surface().stress, Landscape(field, part.corners), [0]
    for mix in product(*(_MIXES if other in channels else (0.0,) for other in CHANNELS[:2])):
        stress = stress_by_side(unit, *mix)
        peaks, owner = landscape.split(stress.max(axis=0))
        for number in range(len(peaks)):
            curve = stress[:, owner == number].max(axis=1)
            tops = find_peaks(np.tile(curve, 3), prominence=_DISTINCT * curve.max())[0] - count
            for top in sorted(tops[(tops >= 0) & (tops < count)], key=lambda top: -curve[top]):
                near = np.arange(top - _NEAR, top + _NEAR + 1) % count
                as_bad = near[curve[near] >= AS_BAD * curve[top]]
                if not np.isin(as_bad % (count // 2), sides).any():
                    sides.append(top % (count // 2))
    return sides


def _worst(found: Sequence[Prediction]) -> Prediction:
    """Take the shortest life, or without any the highest stress. Of equals, take the first."""
    keys = [(p.life or inf, -(p.peak_stress or 0.0)) for p in found]
    least = min(keys)
    return next(p for p, key in zip(found, keys, strict=True) if np.allclose(key, least, rtol=1e-6))
