"""Assessing a file whose tension side is not given, on every side that may be its worst."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import product
from math import inf
from typing import Any

import numpy as np

from notchfe._analysis.hot_spots import Division, predict_by_hot_spot
from notchfe._solver.own_part import FreePart
from notchfe._solver.turning import ANGLES, AS_BAD, form_of, squares_by_side, turned
from notchfe.fatigue._loading import Cycles, Loading
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Field, Part, channel_names
from notchfe.fields._tensors import Array
from notchfe.shapes._section import CHANNELS

_MIXES = (0.0, -0.5, 0.5, -2.0, 2.0)  # of axial load and of torsion to bending
_DISTINCT = 0.05  # by which a notch's stress must fall on either hand of a worst side
_NEAR = 10  # steps of `ANGLES` within which one side can stand for another
_STRIDE = 5  # steps between the sides for a moment that has no one direction


def predict_on_worst_side(
    at: Callable[[Loading, Part], list[Prediction]], part: Part, loading: Loading, stresses: Loading
) -> list[Prediction]:
    """Return each row's shortest life over all hot spots, and over all sides if those are free.

    The hot spots are found on the rows' `stresses`, and each is assessed under the `loading`.
    """
    predict, bent = partial(at, loading), np.char.endswith(loading.channels, "bending")
    if not (isinstance(part, FreePart) and part.any_side and bent.any()):
        return predict_by_hot_spot(predict, part, stresses)
    senses = {0.0: loading}
    reversed_alone = isinstance(loading, Cycles) and not loading.mean.any()
    if isinstance(loading, Cycles) and reversed_alone and not bent.all():
        sign = np.where(bent, -1, 1)  # the far side is the near one with its moments negated
        senses[np.pi] = replace(loading, sine=loading.sine * sign, cosine=loading.cosine * sign)
    tried = [
        (trial.angle + turn, at(loads, trial))
        for trial in _trials(part, stresses.channels, reversed_alone)
        for turn, loads in senses.items()
    ]
    sides, found = zip(*sorted(tried, key=lambda entry: entry[0]), strict=True)
    angles = [sides[_worst(row)] for row in zip(*found, strict=True)]
    by_side = {}
    for angle in set(angles):  # the other hot spots are listed on that side too
        frame = _frame(part, angle)
        side = {"tension_side": frame.tension_side}
        every = predict_by_hot_spot(predict, frame, stresses)
        by_side[angle] = [replace(p, details={**p.details, **side}) for p in every]
    return [by_side[angle][row] for row, angle in enumerate(angles)]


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


class _Turned(Part):
    """Implements `Part` for one hot spot, bent towards another side."""

    def __init__(self, spot: Part, angle: float) -> None:
        self._spot, self.angle = spot, angle
        self.section, self.notch, self.solver = spot.section, spot.notch, spot.solver

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        return turned(self._spot.field(CHANNELS), self.angle, channel_names(channels))

    def kt_error(self, channel: str) -> float | None:
        return self._spot.kt_error(channel)


_frame = lru_cache(maxsize=1)(FreePart.turned_by)  # a search for a safety factor comes back


@lru_cache(maxsize=1)
def _trials(part: FreePart, channels: tuple[str, ...], half_turn: bool) -> list[_Turned]:
    """Return each notch on each of its worst sides, under any mix of the loads.

    Every notch has its turn, because the highest stress need not give the shortest life.
    """
    field, count = part.field(CHANNELS), len(ANGLES)
    form = form_of(field.surface().stress)
    mixes = list(product(*(_MIXES if other in channels else (0.0,) for other in CHANNELS[:2])))
    squares = (squares_by_side(form, mix[0], mix[1], _STRIDE).max(axis=0) for mix in mixes)
    height = np.max([square / square.max() for square in squares], axis=0, initial=0.0) ** 0.5
    division = Division(part, field, height)
    trials = []
    for number, spot in enumerate(division.spots):
        sides = list(range(0, count // 2, _STRIDE))
        if "cross_bending" not in channels:
            sides = _worst_sides(form[division.owner == number], mixes)
        sides += [] if half_turn else [side + count // 2 for side in sides]
        trials += [_Turned(spot, float(ANGLES[side])) for side in sides]
    return trials


def _worst_sides(form: Array, mixes: Sequence[tuple[float, ...]]) -> list[int]:
    """Return indices of `ANGLES` within half a turn, at which one notch's stress peaks."""
    count, sides = len(ANGLES), list[int]()
    for axial, torsion in mixes:
        curve = squares_by_side(form, axial, torsion).max(axis=1, initial=0.0) ** 0.5
        for top in _tops(curve):
            near = np.arange(top - _NEAR, top + _NEAR + 1) % count
            even = curve.min() >= (1 - _DISTINCT) * curve.max()
            as_bad = np.flatnonzero(curve >= AS_BAD * curve[top])
            as_bad = (as_bad if even else np.intersect1d(as_bad, near)) % (count // 2)
            if not np.isin(as_bad, sides).any():
                sides.append(0 if 0 in as_bad else top % (count // 2))
    return sides


def _tops(curve: Array) -> Iterator[int]:
    """Yield the distinct peaks of a closed curve, the highest first."""
    peaks = np.flatnonzero((curve >= np.roll(curve, 1)) & (curve >= np.roll(curve, -1)))
    for rank, top in enumerate(peaks[np.argsort(-curve[peaks], kind="stable")].tolist()):
        ahead = np.roll(curve, -top)[1:]
        higher = np.flatnonzero(ahead >= curve[top])
        if not rank:
            yield top
        elif higher[0] and higher[-1] < len(ahead) - 1:
            saddle = max(ahead[: higher[0]].min(), ahead[higher[-1] + 1 :].min())
            if curve[top] - saddle >= _DISTINCT * curve.max():
                yield top


def _worst(found: Sequence[Prediction]) -> int:
    """Find the shortest life, or without any the highest stress. Of equals, take the first."""
    keys = [(p.life or inf, -(p.peak_stress or 0.0)) for p in found]
    least = min(keys)
    return next(n for n, key in enumerate(keys) if np.allclose(key, least, rtol=1e-6))
