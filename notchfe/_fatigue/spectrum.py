"""A load history as a spectrum of sinusoidal load cycles, which every criterion can assess.

The path of the loads is rainflow-counted along each of its principal axes. A counted cycle becomes
the ellipse that spans its two reversals and the path's widest excursion from the line between them.
Each axis takes the share of that cycle which its own amplitude squared makes up. So one sinusoidal
cycle of any phase counts as exactly one, and a proportional history as its plain rainflow count.
"""

from dataclasses import dataclass

import numpy as np

from notchfe._fatigue.cycle import Cycle
from notchfe._fatigue.maximise import best_of_each
from notchfe._fatigue.rainflow import Counted, Residue, count_cycles, turning_points
from notchfe._field.tensors import Array

_FLAT = 1e-4  # an axis with less than this share of the widest range is not counted
_WINDOW = 512  # samples of one cycle in which its excursion is sought
_BATCH = 500_000  # samples examined at once


@dataclass(frozen=True)
class Spectrum:
    loads: Cycle  # its components are the channels
    counts: Array

    def thinned(self, importance: Array, size: int) -> "Spectrum":
        """Return at most `size` cycles that stand for all, chosen evenly by cumulated importance.

        A cycle that holds 1/size of the importance stays, with its own count.
        """
        if len(self.counts) <= size:
            return self
        order = np.argsort(importance)
        chance = (importance * self.counts)[order]
        chance = np.minimum(chance * size / chance.sum(), 1.0)
        chosen = (np.diff(np.floor(np.cumsum(chance) + 0.5), prepend=0) > 0) | (chance == 1)
        return Spectrum(self.loads[order[chosen]], self.counts[order[chosen]] / chance[chosen])


def count_spectrum(samples: Array, scales: Array, residue: Residue) -> Spectrum:
    """Count (time, channel) samples. `scales` is the local stress per unit of each channel."""
    samples = samples[np.r_[True, np.diff(samples, axis=0).any(axis=1)]]
    centre = samples.mean(axis=0)
    scaled = (samples - centre) * scales
    axes = np.linalg.eigh(scaled.T @ scaled)[1]
    path = scaled @ axes
    ranges = np.ptp(path, axis=0)
    moving = ranges > _FLAT * ranges.max()
    if not moving.any():
        return Spectrum(Cycle(samples[:0], samples[None, :0]), ranges[:0])
    path, back = path[:, moving], axes[:, moving].T / scales
    parts = [_along(path, axis, residue) for axis in range(path.shape[1])]
    mean = np.concatenate([part.loads.mean for part in parts]) @ back + centre
    waves = np.concatenate([part.loads.waves for part in parts], axis=1) @ back
    return Spectrum(Cycle(mean, waves), np.concatenate([part.counts for part in parts]))


def _along(path: Array, axis: int, residue: Residue) -> Spectrum:
    counted = count_cycles(path[:, axis], residue)
    start, end = path[counted.starts], path[counted.ends]
    mean, sine = (start + end) / 2, (end - start) / 2
    if path.shape[1] == 1:
        return Spectrum(Cycle.of(mean, sine), counted.counts)
    spans, cosine = _spans(path[:, axis], counted), np.zeros_like(sine)
    batch = np.cumsum(np.minimum(spans, _WINDOW)) // _BATCH
    for cycles in np.split(np.arange(len(spans)), np.flatnonzero(np.diff(batch)) + 1):
        owner, time = _windows(counted.starts[cycles], spans[cycles])
        offset = path[time % len(path)] - mean[cycles][owner]
        shift, cosine[cycles] = _excursion(offset, sine[cycles], owner, axis)
        mean[cycles] += shift
    share = sine[:, axis] ** 2 / np.maximum((sine**2 + cosine**2).sum(axis=1), 1e-300)
    return Spectrum(Cycle.of(mean, sine, cosine), counted.counts * share)


def _spans(signal: Array, counted: Counted) -> Array:
    """Return how many samples each cycle lasts, up to the reversal that closes it."""
    size = len(signal)
    twice = np.r_[signal, signal]  # a cycle may close in the next repeat
    turns = turning_points(twice)
    ends = counted.starts + (counted.ends - counted.starts) % size
    own = np.searchsorted(turns, counted.starts, side="right") - 1
    closing = np.where(
        signal[counted.starts] > signal[counted.ends],
        _next_as_high(twice[turns])[own],
        _next_as_high(-twice[turns])[own],
    )
    last = np.where(counted.counts == 1, np.maximum(turns[closing], ends), ends)
    return np.minimum(last - counted.starts, size) + 1


def _next_as_high(values: Array) -> Array:
    """Return the position of the next value that is at least as high, or else of the last."""
    heights, found, waiting = values.tolist(), [len(values) - 1] * len(values), []
    for position, height in enumerate(heights):
        while waiting and heights[waiting[-1]] <= height:
            found[waiting.pop()] = position
        waiting.append(position)
    return np.array(found)


def _windows(starts: Array, spans: Array) -> tuple[Array, Array]:
    """List each cycle's samples. A long one is sampled by the golden ratio, against aliasing."""
    sizes = np.minimum(spans, _WINDOW)
    owner = np.repeat(np.arange(len(spans)), sizes)
    step = np.arange(len(owner)) - (np.cumsum(sizes) - sizes)[owner]
    long = np.flatnonzero(spans[owner] > _WINDOW)
    step[long] = step[long] * (5**0.5 - 1) / 2 % 1 * spans[owner[long]]
    return owner, starts[owner] + step


def _excursion(offset: Array, sine: Array, owner: Array, axis: int) -> tuple[Array, Array]:
    """Return the middle and the half-width of each cycle's widest departure from its chord."""
    along = offset[:, axis] / sine[owner, axis]
    within = np.abs(along) <= 1 + 1e-9  # the last rise goes on beyond the cycle
    away = (offset - along[:, None] * sine[owner]) * within[:, None]
    widest = away[best_of_each(owner, np.einsum("ij,ij->i", away, away))]
    direction = widest / np.maximum(np.linalg.norm(widest, axis=1, keepdims=True), 1e-300)
    distance = np.einsum("ij,ij->i", away, direction[owner])
    first = np.flatnonzero(np.diff(owner, prepend=-1))
    high, low = np.maximum.reduceat(distance, first), np.minimum.reduceat(distance, first)
    return direction * ((high + low) / 2)[:, None], direction * ((high - low) / 2)[:, None]
