"""A load history as sinusoidal load cycles, which every criterion can assess.

The path of the loads is rainflow-counted along each of its principal axes. A counted cycle becomes
the ellipse with the longest chord and the width of the loop that the path draws until it closes.
Each axis counts the share of that cycle which its own range squared makes up. So one sinusoidal
cycle of any phase counts as one, and a proportional history as its plain rainflow count.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from notchfe.fatigue._counting.ellipses import Loops, unit
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._rainflow import Counted, Residue, count_cycles, turning_points
from notchfe.fields._tensors import Array
from notchfe.fields._ties import (
    EQUAL,
    first_highest,
)

_FLAT = 1e-4  # an axis with less than this share of the widest range is not counted
_WINDOW = 512  # samples of one cycle, at least, in which its chord and width are sought
_SPARE = 300_000  # further samples of an axis, by which the window may widen
_BATCH = 100_000  # samples examined at once


@dataclass(frozen=True)
class LoadPath:
    """A history on the principal axes of its path."""

    samples: Array  # (time, channel), without repeated ones
    signals: Array  # (axis, time) in MPa of local stress, `gated` for counting
    points: Array  # the same, exactly
    centre: Array
    axes: Array  # (axis, channel): the loads per unit of each signal
    residue: Residue

    @classmethod
    def of(cls, samples: Array, scales: Array, residue: Residue) -> Self:
        """`scales` is the local stress per unit of each channel."""
        step = np.abs(np.diff(samples, axis=0)) @ np.ones(len(scales))
        samples = samples[np.r_[True, step > 1e-11 * np.abs(samples).max()]]
        centre = samples.mean(axis=0)
        scaled = np.ascontiguousarray(((samples - centre) * scales).T)
        axes = _principal_axes(scaled)
        points = axes @ scaled
        return cls(samples, gated(points), points, centre, axes / scales, residue)

    def cycles(self) -> tuple[Cycle, Array]:
        """Return the load cycles and their counts: axis by axis, in the order of `count_cycles`."""
        if not len(self.axes):
            return Cycle(self.samples[:0], self.samples[None, :0]), np.zeros(0)
        parts = [_along(self, axis) for axis in range(len(self.axes))]
        mean = np.concatenate([loops.mean for loops, _ in parts]) @ self.axes + self.centre
        waves = np.concatenate([loops.waves for loops, _ in parts], axis=1) @ self.axes
        noise = EQUAL * np.abs(waves).max()
        mean[np.abs(mean) < noise], waves[np.abs(waves) < noise] = 0.0, 0.0
        return Cycle(mean, waves), np.concatenate([counts for _, counts in parts])


def gated(signal: Array) -> Array:
    """Round to a fine grid, so that levels which are equal but for rounding count as equal."""
    step = np.abs(signal).max(initial=1e-300) * 1e-7 / np.pi
    return np.rint(signal / step) * step


def _principal_axes(path: Array) -> Array:
    """Return the (axis, channel) directions along which a (channel, time) path moves.

    Where variances leave them free, and in their signs, they point to the first farthest sample.
    """
    variances, axes = np.linalg.eigh(path @ path.T)
    ranges = np.ptp(axes.T @ path, axis=1)
    moving = np.flatnonzero(ranges > _FLAT * ranges.max())[::-1]
    found, gaps = [], variances[moving[1:]] < 0.999 * variances[moving[:-1]]
    for equals in np.split(axes.T[moving], np.flatnonzero(gaps) + 1):
        rest = equals @ path
        for _ in equals:
            way = unit(rest[:, first_highest((rest**2).sum(axis=0))])
            found.append(way @ equals)
            rest -= np.outer(way, way @ rest)
    return np.reshape(found, (-1, len(path)))


def _along(path: LoadPath, axis: int) -> tuple[Cycle, Array]:
    counted, points = count_cycles(path.signals[axis], path.residue), path.points
    start, end = points.take(counted.starts, axis=1), points.take(counted.ends, axis=1)
    mean, sine = (start + end) / 2, (end - start) / 2
    if len(points) == 1:
        return Cycle.of(mean.T, sine.T), counted.counts
    spans, aside = _spans(path.signals[axis], counted), _rest_ranges(path.signals, axis)
    swing, cosine, extent = np.abs(sine[axis]), np.zeros_like(sine), np.zeros(len(spans))
    window = _window(spans)
    batch = np.cumsum(np.minimum(spans, window)) // _BATCH
    for cycles in np.split(np.arange(len(spans)), np.flatnonzero(np.diff(batch)) + 1):
        sizes, time = _windows(counted.starts[cycles], counted.ends[cycles], spans[cycles], window)
        loops = Loops(sizes)
        offset = points.take(time, axis=1, mode="wrap") - loops.each(mean[:, cycles])
        # The last rise goes on beyond the level at which the cycle closes.
        own = np.abs(offset[axis]) <= loops.each(swing[cycles] * (1 + 1e-6))
        # While the axis rests, the others run cycles of their own, which they count themselves.
        # They belong to this loop only where they make a longer chord with it than either has.
        owner = loops.each(cycles)
        if len(rest := np.flatnonzero(aside.take(time, mode="wrap"))):
            tip, apart = sine[:, owner[rest]], aside.take(time[rest], mode="wrap")
            joint = np.maximum(
                *(np.linalg.norm(offset[:, rest] + end, axis=0) for end in (tip, -tip))
            )
            own[rest] &= joint > np.maximum(2 * np.linalg.norm(tip, axis=0), apart) * (1 + 1e-6)
        beyond = np.flatnonzero(~own)
        offset[:, beyond] = sine.take(owner[beyond], axis=1)
        extent[cycles] = (loops.middle_and_half(offset)[1] ** 2).sum(axis=0)
        shift, sine[:, cycles], cosine[:, cycles] = loops.ellipses(offset)
        mean[:, cycles] += shift
    share = swing**2 / np.maximum(extent, swing**2 + 1e-300)
    return Cycle.of(mean.T, sine.T, cosine.T), counted.counts * share


def _rest_ranges(columns: Array, axis: int) -> Array:
    """Return the range of the (axis, time) path during each rest of `axis`, else zero."""
    level = columns[axis]
    resting = (level == np.roll(level, 1)) & (level == np.roll(level, -1))
    if not resting.any():
        return np.zeros(len(level))
    runs = Loops(np.diff(np.flatnonzero(np.diff(level, prepend=np.nan, append=np.nan))))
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


def _window(spans: Array) -> int:
    """Return how many samples of a cycle can be afforded: in a history of modest length, all."""
    longer, window = spans[spans > _WINDOW], _WINDOW
    while (longer > window).any() and (np.minimum(longer, 2 * window) - _WINDOW).sum() <= _SPARE:
        window *= 2
    return window


def _windows(starts: Array, ends: Array, spans: Array, window: int) -> tuple[Array, Array]:
    """List each cycle's samples. A long one is sampled by the golden ratio, against aliasing."""
    sizes = np.minimum(spans, window)
    owner, first = np.repeat(np.arange(len(spans)), sizes), np.cumsum(sizes) - sizes
    step = np.arange(len(owner)) - first[owner]
    long = spans > window
    sampled = np.flatnonzero(long[owner])
    step[sampled] = step[sampled] * (5**0.5 - 1) / 2 % 1 * spans[owner[sampled]]
    time = starts[owner] + step
    time[first[long] + 1] = ends[long]
    return sizes, time
