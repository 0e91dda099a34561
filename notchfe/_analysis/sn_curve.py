"""The part's own S-N curve: one load of a run, scaled up and down."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

from notchfe._analysis.assess import assess, checked_methods, only_row
from notchfe._analysis.parts import Parts
from notchfe._analysis.result import Result, worst_row
from notchfe._case.case import Case
from notchfe._errors import InputError, NotchfeError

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
