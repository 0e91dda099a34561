"""The ellipses that stand for the loops of a load path."""

import numpy as np

from notchfe.fields._tensors import Array
from notchfe.fields._ties import (
    floor_of,
)

_FEWEST = 12  # samples that show a loop to be an ellipse
_ON = 2e-3  # how far off it they may lie, in its radius squared


class Loops:
    """Runs of `sizes` samples, one after the other along the last axis."""

    def __init__(self, sizes: Array):
        self._sizes, self._first = sizes, np.cumsum(sizes) - sizes

    def ellipses(self, points: Array) -> Array:
        """Return each loop's centre, half its longest chord, and half its width across that."""
        one = self._farthest(points)
        other = one + self._farthest(points - self.each(one))
        centre, major = (one + other) / 2, (other - one) / 2
        away, along = points - self.each(centre), self.each(unit(major))
        away -= (away * along).sum(axis=0) * along
        across = unit(self._farthest(away))
        middle, half = self.middle_and_half((away * self.each(across)).sum(axis=0))
        length = np.linalg.norm(major, axis=0)
        half *= half > 1e-6 * length
        found = np.array([centre + middle * across, major, half * across])
        # A sinusoid's samples miss its axes by up to half a step, but they fix it exactly.
        if (fit := (self._sizes >= _FEWEST) & (half > 0)).any():
            found[..., fit] = Loops(self._sizes[fit]).fitted(
                points.compress(self.each(fit), axis=1), found[..., fit]
            )
        return found

    def fitted(self, points: Array, guess: Array) -> Array:
        """Replace each ellipse of `guess` by that on which all the loop's samples lie, if any."""
        away, duals = (
            points - self.each(guess[0]),
            guess[1:] / (guess[1:] ** 2).sum(axis=1)[:, None],
        )
        u, v = np.einsum("wkn,kn->wn", self.each(duals), away)
        near = np.maximum.reduceat(np.abs(u * u + v * v - 1), self._first) < 0.6
        if not near.any():
            return guess
        loops, (u, v) = Loops(self._sizes[near]), np.array([u, v])[:, self.each(near)]
        terms = np.array([u * u, u * v, v * v, u, v])  # the conic: their weighted sum is one
        gram = np.add.reduceat(terms[:, None] * terms, loops._first, axis=-1).T
        sums = np.add.reduceat(terms, loops._first, axis=-1).T
        # The damping keeps the guess's unit circle where few distinct samples leave the conic free.
        circle = np.array([1.0, 0, 1, 0, 0])
        weights = np.linalg.solve(gram + 1e-9 * np.eye(5), (sums + 1e-9 * circle)[..., None])[
            ..., 0
        ]
        error = np.abs((loops.each(weights.T) * terms).sum(axis=0) - 1)
        exact = np.maximum.reduceat(error, loops._first) < _ON
        exact &= np.abs(weights - circle).max(axis=1) < 0.6
        weights, rows = weights[exact], np.flatnonzero(near)[exact]
        inverse = np.linalg.inv(weights[:, [[0, 1], [1, 2]]] * [[1, 0.5], [0.5, 1]])
        centre = -np.einsum("nij,nj->ni", inverse, weights[:, 3:]) / 2
        scale = 1 - (centre * weights[:, 3:]).sum(axis=1) / 2
        plane, halves = guess[1:, :, rows], np.linalg.cholesky(inverse * scale[:, None, None])
        guess[0][:, rows] += np.einsum("ni,ikn->kn", centre, plane)
        guess[1:, :, rows] = np.einsum("niw,ikn->wkn", halves, plane)
        return guess

    def middle_and_half(self, values: Array) -> tuple[Array, Array]:
        high = np.maximum.reduceat(values, self._first, axis=-1)
        low = np.minimum.reduceat(values, self._first, axis=-1)
        return (high + low) / 2, (high - low) / 2

    def each(self, values: Array) -> Array:
        return np.repeat(values, self._sizes, axis=-1)

    def _farthest(self, points: Array) -> Array:
        distance = np.einsum("kn,kn->n", points, points)
        top = np.flatnonzero(
            distance >= self.each(floor_of(np.maximum.reduceat(distance, self._first)))
        )
        return points[:, top[np.searchsorted(top, self._first)]]


def unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=0), 1e-300)
