"""Choices between values that are equal but for rounding, which must never make them."""

import numpy as np

from notchfe.fields._tensors import Array

EQUAL = 1e-7  # values that differ by less than this share are equal
SKEW = np.sqrt([0.17, 0.3, 0.53])  # a unit vector off all axes and diagonals, to rank directions


def floor_of(top: Array, share: float = EQUAL) -> Array:
    """Return the lowest value that is equal to `top`."""
    return top * (1 - share * np.sign(top))


def first_highest(values: Array, *then: Array) -> Array:
    """Return the place of the highest along the last axis. Ties go by `then`, then to the first."""
    tied = values >= floor_of(values.max(axis=-1, keepdims=True))
    return first_highest(np.where(tied, then[0], -np.inf), *then[1:]) if then else tied.argmax(-1)


def best_of_each(owner: Array, *scores: Array) -> Array:
    """Return each owner's best position, by one score after the other and then the first."""
    best = np.argsort(owner, kind="stable")
    if not len(best):
        return best
    for score in scores:
        first = np.diff(owner[best], prepend=-1) > 0
        top = np.maximum.reduceat(score[best], np.flatnonzero(first))
        best = best[score[best] >= floor_of(top)[np.cumsum(first) - 1]]
    return best[np.diff(owner[best], prepend=-1) > 0]


def levelled(values: Array) -> Array:
    """Make equal values exactly so, for a stable sort to keep them in their order."""
    order = np.argsort(-values)
    ranked, result = values[order], np.empty(len(values))
    first = np.r_[True, ranked[1:] < floor_of(ranked[:-1], EQUAL / 100)]  # close values form chains
    result[order] = ranked[first][np.cumsum(first) - 1]
    return result


def precedence(points: Array) -> Array:
    """Rank (n, 3) points from 1 up, highest for that which names the hot spot if all are equal.

    That is the one farthest towards +x, then the nearest to z = 0, then towards +y and +z.
    """
    x, y, z = np.rint(points / (np.abs(points).max() * np.pi * 1e-6)).T
    rank = np.empty(len(points))
    rank[np.lexsort((z, y, -np.abs(z), x))] = np.arange(1, len(points) + 1)
    return rank


def pointing(vectors: Array) -> Array:
    """Give (3, …) vectors whose sign is arbitrary that which points along `SKEW`."""
    x, y, z = vectors
    return vectors * np.copysign(1.0, x * SKEW[0] + y * SKEW[1] + z * SKEW[2])
