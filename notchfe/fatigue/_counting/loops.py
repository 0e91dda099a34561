"""A load history as sinusoidal load cycles, which every criterion can assess.

The path of the loads is rainflow-counted along each of its principal axes. A counted cycle becomes
the ellipse with the longest chord and the width of the loop that the path draws until it closes.
Each axis counts the share of that cycle which its own range squared makes up. So one sinusoidal
cycle of any phase counts as one, and a proportional history as its plain rainflow count.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._rainflow import Counted, Residue, count_cycles, turning_points
from notchfe.fields._tensors import Array

_FLAT = 1e-4  # an axis with less than this share of the widest range is not counted
_WINDOW = 512  # samples of one cycle in which its chord and width are sought
_BATCH = 100_000  # samples examined at once


@dataclass(frozen=True)
class LoadPath:
    """A history on the principal axes of its path."""

    samples: Array  # (time, channel), without repeated ones
    signals: Array  # (time, axis), in MPa of local stress
    centre: Array
    axes: Array  # (axis, channel): the loads per unit of each signal
    residue: Residue

    @classmethod
    def of(cls, samples: Array, scales: Array, residue: Residue) -> Self:
        """`scales` is the local stress per unit of each channel."""
        samples = samples[np.r_[True, np.diff(samples, axis=0).any(axis=1)]]
        centre = samples.mean(axis=0)
        scaled = (samples - centre) * scales
        axes = np.linalg.eigh(scaled.T @ scaled)[1]
        signals = scaled @ axes
        ranges = np.ptp(signals, axis=0)
        moving = ranges > _FLAT * ranges.max()
        return cls(samples, signals[:, moving], centre, axes[:, moving].T / scales, residue)

    def cycles(self) -> tuple[Cycle, Array]:
        """Return the load cycles and their counts: axis by axis, in the order of `count_cycles`."""
        if not len(self.axes):
            return Cycle(self.samples[:0], self.samples[None, :0]), np.zeros(0)
        parts = [_along(self.signals, axis, self.residue) for axis in range(len(self.axes))]
        mean = np.concatenate([loops.mean for loops, _ in parts]) @ self.axes + self.centre
        waves = np.concatenate([loops.waves for loops, _ in parts], axis=1) @ self.axes
        return Cycle(mean, waves), np.concatenate([counts for _, counts in parts])


def _along(path: Array, axis: int, residue: Residue) -> tuple[Cycle, Array]:
    counted = count_cycles(path[:, axis], residue)
    start, end = path[counted.starts], path[counted.ends]
    mean, sine = (start + end) / 2, (end - start) / 2
    if path.shape[1] == 1:
        return Cycle.of(mean, sine), counted.counts
    spans, cosine, extent = _spans(path[:, axis], counted), np.zeros_like(sine), np.zeros(len(sine))
    batch, columns = np.cumsum(np.minimum(spans, _WINDOW)) // _BATCH, np.ascontiguousarray(path.T)
    aside = _rest_ranges(columns, axis)
    for cycles in np.split(np.arange(len(spans)), np.flatnonzero(np.diff(batch)) + 1):
        sizes, time = _windows(counted.starts[cycles], counted.ends[cycles], spans[cycles])
        offset = columns.take(time, axis=1, mode="wrap") - np.repeat(mean[cycles].T, sizes, axis=1)
        # The last rise goes on beyond the level at which the cycle closes.
        own = np.abs(offset[axis]) <= np.repeat(counted.amplitudes[cycles], sizes) * (1 + 1e-6)
        # While the axis rests, the others run cycles of their own, which they count themselves.
        # They belong to this loop only where they make a longer chord with it than either has.
        if aside.any() and len(rest := np.flatnonzero(aside.take(time, mode="wrap"))):
            tip = np.repeat(sine[cycles].T, sizes, axis=1)[:, rest]
            joint = np.maximum(
                *(np.linalg.norm(offset[:, rest] + end, axis=0) for end in (tip, -tip))
            )
            alone = np.maximum(2 * np.linalg.norm(tip, axis=0), aside.take(time[rest], mode="wrap"))
            own[rest] &= joint > alone * (1 + 1e-6)
        offset *= own
        loops = _Loops(sizes)
        extent[cycles] = (loops.middle_and_half(offset)[1] ** 2).sum(axis=0)
        shift, sine[cycles], cosine[cycles] = (part.T for part in loops.ellipses(offset))
        mean[cycles] += shift
    share = counted.amplitudes**2 / np.maximum(extent, counted.amplitudes**2 + 1e-300)
    return Cycle.of(mean, sine, cosine), counted.counts * share


def _rest_ranges(columns: Array, axis: int) -> Array:
    """Return the range of the (axis, time) path during each rest of `axis`, else zero."""
    level = columns[axis]
    resting = (level == np.roll(level, 1)) & (level == np.roll(level, -1))
    if not resting.any():
        return np.zeros(len(level))
    runs = _Loops(np.diff(np.flatnonzero(np.diff(level, prepend=np.nan, append=np.nan))))
    return resting * runs.each(2 * np.linalg.norm(runs.middle_and_half(columns)[1], axis=0))


def _spans(signal: Array, counted: Counted) -> Array:
    """Return how many samples each cycle lasts, up to the reversal that closes it."""
    size = len(signal)
    twice = np.r_[signal, signal]  # a cycle may close in the next repeat
    turns = turning_points(twice)
    ends = counted.starts + (counted.ends - counted.starts) % size
    own = np.searchsorted(turns, counted.starts, side="right") - 1
    closing, falling = np.empty_like(own), signal[counted.starts] > signal[counted.ends]
    for cycles, values in ((falling, twice[turns]), (~falling, -twice[turns])):
        closed = np.r_[values[:-1], np.inf]  # the last reversal closes whatever is left
        closing[cycles] = _first_as_high(closed, own[cycles] + 1, values[own[cycles]])
    last = np.where(counted.counts == 1, np.maximum(turns[closing], ends), ends)
    return np.minimum(last - counted.starts, size) + 1


def _first_as_high(values: Array, starts: Array, heights: Array) -> Array:
    """Return the first position from each start on that reaches its height. The last one must.

    What is not found at once is sought among the maxima of pairs, so a long wait takes few steps.
    """
    found, rest = starts.copy(), np.flatnonzero(values[starts] < heights)
    if len(rest):
        pairs = np.maximum(values[::2], np.r_[values[1:], -np.inf][::2])
        left = 2 * _first_as_high(pairs, (starts[rest] + 1) // 2, heights[rest])
        found[rest] = left + (values[left] < heights[rest])
    return found


def _windows(starts: Array, ends: Array, spans: Array) -> tuple[Array, Array]:
    """List each cycle's samples. A long one is sampled by the golden ratio, against aliasing."""
    sizes = np.minimum(spans, _WINDOW)
    owner, first = np.repeat(np.arange(len(spans)), sizes), np.cumsum(sizes) - sizes
    step = np.arange(len(owner)) - first[owner]
    long = spans > _WINDOW
    sampled = np.flatnonzero(long[owner])
    step[sampled] = step[sampled] * (5**0.5 - 1) / 2 % 1 * spans[owner[sampled]]
    time = starts[owner] + step
    time[first[long] + 1] = ends[long]
    return sizes, time


class _Loops:
    """Runs of `sizes` samples, one after the other along the last axis."""

    def __init__(self, sizes: Array):
        self._sizes, self._first = sizes, np.cumsum(sizes) - sizes

    def ellipses(self, points: Array) -> tuple[Array, Array, Array]:
        """Return each loop's centre, half its longest chord, and half its width across that."""
        one = self._farthest(points)
        other = one + self._farthest(points - self.each(one))
        centre, major = (one + other) / 2, (other - one) / 2
        away, along = points - self.each(centre), self.each(_unit(major))
        away -= (away * along).sum(axis=0) * along
        across = _unit(self._farthest(away))
        middle, half = self.middle_and_half((away * self.each(across)).sum(axis=0))
        return centre + middle * across, major, half * across

    def middle_and_half(self, values: Array) -> tuple[Array, Array]:
        high = np.maximum.reduceat(values, self._first, axis=-1)
        low = np.minimum.reduceat(values, self._first, axis=-1)
        return (high + low) / 2, (high - low) / 2

    def each(self, values: Array) -> Array:
        return np.repeat(values, self._sizes, axis=-1)

    def _farthest(self, points: Array) -> Array:
        distance = np.einsum("kn,kn->n", points, points)
        top = np.flatnonzero(distance == self.each(np.maximum.reduceat(distance, self._first)))
        return points[:, top[np.searchsorted(top, self._first)]]


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=0), 1e-300)
