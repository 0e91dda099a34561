"""Material memory: the Masing branch that each reversal of a repeating history lies on."""

from dataclasses import dataclass

import numpy as np

from notchfe.fatigue._rainflow import Residue, count_cycles, turning_points
from notchfe.fields._tensors import Array


@dataclass(frozen=True)
class Reversals:
    """The reversals of one signal, from its highest peak round to itself, and their cycles."""

    samples: Array  # the sample of each reversal
    origin: Array  # the reversal at which the branch to each one starts; the peak is its own
    lowest: int  # the reversal at the other tip of the largest loop
    starts: Array  # the reversal at which each cycle opens
    ends: Array  # and the one at which it turns
    lengths: Array  # the samples from its start until it closes
    counts: Array

    def accumulate(self, changes: Array) -> Array:
        """Add up the `changes` along each reversal's chain of branches, back to the peak."""
        total, origin = changes, self.origin
        while origin.any():  # each pass doubles the length of the chains that are summed
            total, origin = total + total[origin], origin[origin]
        return total

    def highest(self, values: Array) -> Array:
        """Return the highest of `values`, which has one entry a sample, during each cycle."""
        table, first = np.r_[values, values], self.samples[self.starts]
        level, result = np.log2(self.lengths).astype(int), np.empty(len(first))
        for power in range(level.max() + 1):  # `table` holds the highest of 2^power samples
            at, width = np.flatnonzero(level == power), 2**power
            result[at] = np.maximum(table[first[at]], table[first[at] + self.lengths[at] - width])
            table = np.maximum(table[:-width], table[width:])
        return result


def follow(signal: Array, residue: Residue) -> Reversals | None:
    """Count a signal and find its branches, once it has settled. None where it never changes."""
    counted = count_cycles(signal, residue)
    if not len(counted.counts):
        return None
    top, size = int(np.argmax(signal)), len(signal)
    around = signal[np.r_[top:size, : top + 1]]
    times = np.r_[np.sort((turning_points(signal) - top) % size), size]  # counted from the peak
    origin, closer = _branches(around[times].tolist())
    opens, turns = (counted.starts - top) % size, (counted.ends - top - 1) % size + 1
    starts, ends = np.searchsorted(times, opens), np.searchsorted(times, turns)
    closes = _last_within(around, opens, turns, times[closer[starts] - 1], times[closer[starts]])
    last = np.where(counted.counts == 1, np.maximum(closes, turns), turns)
    last = np.where(last < opens, last + size, last)  # half a cycle may pass an equal peak
    lowest, samples = int(np.argmin(around[times])), (times + top) % size
    return Reversals(samples, origin, lowest, starts, ends, last - opens + 1, counted.counts)


def _branches(values: list[float]) -> tuple[Array, Array]:
    """Return where the branch to each point starts, and by which point a loop from it has closed.

    A branch that passes the start of the one before it closes a loop. The material then goes on
    along the branch that the loop had interrupted.
    """
    origin, closer, stack = [0] * len(values), [len(values) - 1] * len(values), [0]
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
            closer[stack[-2]] = index
            del stack[-2:]
        origin[index] = stack[-1] if stack else 0
        stack.append(index)
    return np.array(origin), np.array(closer)


def _last_within(signal: Array, opens: Array, turns: Array, low: Array, high: Array) -> Array:
    """Bisect each closing branch, from `low` to `high`, for the last sample inside its loop."""
    level, side = signal[opens], np.sign(signal[turns] - signal[opens])
    while (low < high).any():
        middle = (low + high + 1) // 2
        inside = (signal[middle] - level) * side >= 0
        low, high = np.where(inside, middle, low), np.where(inside, high, middle - 1)
    return low
