"""The part's own S-N curve: one load of a run, scaled up and down."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from notchfe._analysis.assess import Group, assess, checked_methods, only_row
from notchfe._analysis.nominal import nominal_stresses
from notchfe._analysis.parts import Parts
from notchfe._analysis.predict import predict
from notchfe._analysis.result import Result, worst_row
from notchfe._case.case import Case
from notchfe._errors import InputError, NotchfeError
from notchfe.fatigue._loading import Cycles
from notchfe.fields._interface import Part

_LIVES = {"cycles": (1e3, 1e8), "repeats": (1.0, 1e7)}  # what the curve spans
_PER_DOUBLING = 8  # load levels
_STRIDE, _FURTHEST = 4, 80  # in levels, while looking for the ends of the curve


class PartCurve(NamedTuple):
    own: Result  # at the load of the run
    points: list[tuple[float, Result]]  # load factor and result, by rising load


def part_curves(case: Case, parts: Parts, results: Sequence[Result]) -> list[PartCurve]:
    """Scale the row with the shortest life, amplitudes and means alike, for each method."""
    count = len(case.methods)
    number = worst_row(results, count)
    own, case = results[number * count : (number + 1) * count], only_row(case, number)
    if not own[0].nominal_stress:
        raise InputError(f"{case.label}: an S-N curve needs a load that alternates. Add one.")
    return [
        _curve(replace(case, methods=(_alone(case, index),)), parts, result)
        for index, result in enumerate(own)
    ]


def quick_curve(case: Case, parts: Parts, part: Part, loading: Cycles, own: Result) -> PartCurve:
    """Scale one row for a picture: all levels in one call, up to the tensile strength.

    The part keeps the side that it is bent towards. Levels that the method refuses are left out.
    """
    method, material = checked_methods(case)[own.method], case.material
    build = Group(case, parts, part, loading, case.rows).build
    part = part.held(part.corner_radius) if isinstance(part, Sided) else part
    room = (material.tensile_strength or inf) / nominal_stresses(loading, part)[0].net_peak
    levels = 2.0 ** (np.arange(-16, 25) / _PER_DOUBLING)
    for factors in (levels[levels <= room], levels[levels <= 1]):
        scaled = {key: factors[:, None] * vars(loading)[key] for key in ("mean", "sine", "cosine")}
        loads = replace(loading, labels=loading.labels * len(factors), **scaled)
        with suppress(NotchfeError):
            found = predict(method, part, material, loads, build) if len(factors) else []
            points = [
                (
                    x,
                    replace(
                        own,
                        nominal_stress=x * own.nominal_stress,
                        life=p.life,
                        interval=p.interval,
                        design_life=p.design_life,
                    ),
                )
                for x, p in zip(factors.tolist(), found, strict=True)
            ]
            return PartCurve(own, points)
    return PartCurve(own, [])


@runtime_checkable
class Sided(Protocol):
    """A part that is assessed on every side, unless it is held."""

    def held(self, radius: float | None) -> Part: ...


def _alone(case: Case, index: int) -> Any:
    """Return one method with the options that it has among the others."""
    options = list(checked_methods(case).values())[index]
    stated = {key: getattr(options, key) for key in options.model_fields_set}
    return replace(case.methods[index], options=stated, shared={})


def _curve(case: Case, parts: Parts, own: Result) -> PartCurve:
    shortest, longest = _LIVES[own.life_unit]
    found = {0: own}

    def life_at(level: int) -> float:
        """A load that the method refuses counts as too high."""
        scaled = replace(case, load_factor=case.load_factor * 2 ** (level / _PER_DOUBLING))
        try:
            found[level] = found.get(level) or assess(scaled, parts)[0]
        except NotchfeError:
            return 0.0
        return found[level].life or inf

    lives = {0: own.life or inf}
    while lives[top := max(lives)] > shortest and top < _FURTHEST:
        lives[top + _STRIDE] = life_at(top + _STRIDE)
    while 0 < lives[bottom := min(lives)] < longest and bottom > -_FURTHEST:
        lives[bottom - _STRIDE] = life_at(bottom - _STRIDE)
    for low, high in pairwise(sorted(lives)):
        if lives[low] >= shortest and lives[high] <= longest:
            lives |= {level: life_at(level) for level in range(low + 1, high)}
    inside = [level for level, life in lives.items() if shortest <= life <= longest] or [0]
    levels = [level for level in sorted(found) if min(inside) - 1 <= level <= max(inside) + 1]
    return PartCurve(own, [(2 ** (level / _PER_DOUBLING), found[level]) for level in levels])
