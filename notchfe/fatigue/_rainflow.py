"""Rainflow counting, unbinned, and the Palmgren-Miner damage sum."""

from dataclasses import dataclass
from math import isfinite
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from notchfe._errors import ComputationError
from notchfe._io.schema import Number
from notchfe.fatigue._method import Method
from notchfe.fields._tensors import Array

Residue = Literal["repeat", "half"]
BelowKnee = Literal["same-slope", "haibach", "cut-off"]
CriticalDamage = Annotated[Number, Field(gt=0, le=10)]

_BULK = 1000  # reversals


class DamageOptions(Method):
    """A method that takes a load history, with the keys that all of them share."""

    takes_histories = True

    residue: Residue = "repeat"
    below_knee: BelowKnee = "haibach"
    critical_damage: CriticalDamage = 1.0


@dataclass(frozen=True)
class Counted:
    """The cycles of one signal, in no set order. `starts` and `ends` are sample indices."""

    ranges: Array
    means: Array
    counts: Array  # 1 for a closed cycle, 0.5 for half of one
    starts: Array  # where a cycle closes in the next repeat, its start may follow its end
    ends: Array

    @property
    def amplitudes(self) -> Array:
        return self.ranges / 2


def turning_points(signal: Array) -> Array:
    """Return the indices of both ends and of the reversals; of a plateau, its first sample."""
    moved = np.flatnonzero(np.diff(signal, prepend=np.nan) != 0)
    if len(moved) < 3:
        return moved
    rising = np.diff(signal[moved]) > 0
    return moved[np.r_[True, rising[1:] != rising[:-1], True]]


def count_cycles(signal: Any, residue: Residue = "repeat") -> Counted:
    """Count cycles by ASTM E1049, section 5.4.4.

    `residue` treats the ranges that one pass leaves open. "repeat" closes them, as a history that
    follows itself does; "half" counts each as half a cycle.
    """
    values = np.asarray(signal, dtype=float)
    if not np.isfinite(values).all():
        raise ComputationError("A stress history is not finite, so its cycles cannot be counted.")
    turns = turning_points(values)
    if len(turns) < 2:
        starts, ends, counts = turns[:0], turns[:0], values[:0]
    elif residue == "repeat":
        starts, ends, counts = _closed_cycles(values, turns)
    else:
        first, second, counts = _extract(values[turns])
        starts, ends = turns[first], turns[second]
    one, other = values[starts], values[ends]
    return Counted(np.abs(other - one), (one + other) / 2, counts, starts, ends)


def _closed_cycles(values: Array, turns: Array) -> tuple[Array, Array, Array]:
    """Count from the highest peak round to itself, after a deep valley that alone stays open."""
    top = int(np.argmax(values[turns]))
    loop = np.r_[turns[top:], turns[: top + 1]]
    loop = loop[turning_points(values[loop])]
    peaks = values[loop]
    first, second, counts = _extract(np.r_[peaks.min() - 2 * np.abs(peaks).max(), peaks])
    closed = first > 0
    return loop[first[closed] - 1], loop[second[closed] - 1], counts[closed]


def _extract(reversals: Array) -> tuple[Array, Array, Array]:
    """Return each cycle's two reversals and its count.

    The library's loop takes a microsecond per reversal. So a long signal first loses, in bulk, the
    ranges that lie within both of their neighbours, which the library would close just the same.
    """
    from rainflow import extract_cycles

    left, found = np.arange(len(reversals)), []
    while len(left) > _BULK:
        size = np.abs(np.diff(reversals[left]))
        inner = 1 + np.flatnonzero((size[1:-1] < size[:-2]) & (size[1:-1] <= size[2:]))
        if len(inner) < len(left) / 50:
            break
        found.append((left[inner], left[inner + 1], np.ones(len(inner))))
        left = np.delete(left, np.r_[inner, inner + 1])
    table = np.array(list(extract_cycles(reversals[left].tolist())))
    found.append((left[table[:, 3].astype(int)], left[table[:, 4].astype(int)], table[:, 2]))
    first, second, counts = map(np.concatenate, zip(*found, strict=True))
    return first, second, counts


def damage_of_lives(lives: Any, counts: Any, knee: Any, slope: Any, below_knee: BelowKnee) -> Any:
    """Return each cycle's n/N, given its life on a curve that has no knee.

    Beyond `knee` cycles the curve keeps its negative inverse slope k, takes Haibach's 2k − 1, or
    does no damage (Susmel 2022, Eqs. 27 and 28). An infinite life does no damage.
    """
    with np.errstate(divide="ignore", over="ignore"):
        relative = knee / np.asarray(lives, dtype=float)
        if below_knee == "haibach":
            relative = np.where(relative < 1, np.minimum(relative, 1) ** (2 - 1 / slope), relative)
        elif below_knee == "cut-off":
            relative = np.where(relative < 1 - 1e-5, 0.0, relative)
        return counts * relative / knee


def repeats_to_failure(damage: float, critical_damage: float = 1.0) -> float | None:
    """Return the critical sum ÷ the damage of one repeat, or None where there is no damage."""
    if not isfinite(damage):
        raise ComputationError("The damage sum is not finite. Check the units of the loads.")
    life = critical_damage / float(damage) if damage > 0 else float("inf")
    return life if isfinite(life) else None
