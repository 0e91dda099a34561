"""Material memory: the Masing branch that each reversal of a repeating history lies on."""

from dataclasses import dataclass

import numpy as np

from notchfe.fatigue._counting.loops import LoadPath
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._rainflow import Residue, count_cycles, turning_points
from notchfe.fatigue._strain.notch_correction import NotchCorrection
from notchfe.fields._tensors import Array, von_mises


@dataclass(frozen=True)
class Reversals:
    """The reversals of one signal, from its highest peak round to itself, and their cycles."""

    samples: Array  # the sample of each reversal
    origin: Array  # the reversal at which the branch to each one starts; the peak is its own
    lowest: int  # the reversal at the other tip of the largest loop
    starts: Array  # the reversal at which each cycle opens
    ends: Array  # and the one at which it turns

    def accumulate(self, changes: Array) -> Array:
        """Add up the `changes` along each reversal's chain of branches, back to the peak."""
        total, origin = changes, self.origin
        while origin.any():  # each pass doubles the length of the chains that are summed
            total, origin = total + total[origin], origin[origin]
        return total


class Memory:
    """What the larger loops of a history leave behind for the loops that interrupt them."""

    def __init__(self, path: LoadPath, correct: NotchCorrection):
        self._samples, self._correct = path.samples, correct
        self._axes = [follow(signal, path.residue) for signal in path.signals]

    def residual(self, unit: Array, index: Array) -> Array:
        """Return the (n, 6) mean stress that the cycles `index` have beyond that of a load row.

        The largest loop is that of constant amplitude. Every other branch hangs from one of its
        tips, directly or through other branches. `unit` is (channel, 6).
        """
        found, first = np.zeros((len(index), 6)), 0
        for reversals in self._axes:
            own = np.flatnonzero((first <= index) & (index < first + len(reversals.starts)))
            starts, ends = reversals.starts[index[own] - first], reversals.ends[index[own] - first]
            first += len(reversals.starts)
            elastic = self._samples[reversals.samples] @ unit
            changes = elastic - elastic[reversals.origin]
            branches = changes * self._correct.kept(von_mises(changes) / 2)[:, None]
            one, other = elastic[np.r_[0, starts]], elastic[np.r_[reversals.lowest, ends]]
            alone = self._correct(Cycle.of((one + other) / 2, (one - other) / 2)).stress
            stress = alone.mean[0] + alone.waves[0, 0] + reversals.accumulate(branches)
            found[own] = (stress[starts] + stress[ends]) / 2 - alone.mean[1:]
        return found


def follow(signal: Array, residue: Residue) -> Reversals:
    """Count a signal that is not constant, and find its branches once it has settled."""
    counted, top, size = count_cycles(signal, residue), int(np.argmax(signal)), len(signal)
    times = np.r_[np.sort((turning_points(signal) - top) % size), size]  # counted from the peak
    opens, turns = (counted.starts - top) % size, (counted.ends - top - 1) % size + 1
    starts, ends = np.searchsorted(times, opens), np.searchsorted(times, turns)
    samples = (times + top) % size
    values = signal[samples]
    return Reversals(samples, _branches(values.tolist()), int(np.argmin(values)), starts, ends)


def _branches(values: list[float]) -> Array:
    """Return where the branch to each point starts.

    A branch that passes the start of the one before it closes a loop. The material then goes on
    along the branch that the loop had interrupted.
    """
    origin, stack = [0] * len(values), [0]
    for index in range(1, len(values)):
        value, last = values[index], values[stack[-1]]
        if value == last:
            origin[index] = stack[-1]
            continue
        if len(stack) > 1 and (value > last) == (last > values[stack[-2]]):
            stack.pop()  # no reversal after all: the branch runs on
        while len(stack) > 1:
            start = values[stack[-2]]
            if value != start and (value > start) == (values[stack[-1]] > start):
                break
            del stack[-2:]
        origin[index] = stack[-1] if stack else 0
        stack.append(index)
    return np.array(origin)
