"""Maxima of many functions at once, over a circle or over the planes through a point."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

import numpy as np

from notchfe.fatigue._multiaxial.tresca import tangents
from notchfe.fields._tensors import Array
from notchfe.fields._ties import (
    best_of_each,
    first_highest,
    floor_of,
)

Score = Callable[[Array, Array], Array]  # (which functions, where) -> (len(which), k) values

_PLANES, _ROUGH_PLANES = 200, 64  # about 10° and 18° apart
_PROBE = 1e-4
_GAIN = 1e-11  # a smaller share of the height is rounding, and no reason to move
_STENCIL = _PROBE * np.array([[1.0, -1, 0, 0, 1], [0, 0, 1, -1, 1]])
_rough = ContextVar("rough", default=False)


@contextmanager
def roughly() -> Iterator[None]:
    """Have the searches stop early, a little short of a maximum. That is enough to rank points."""
    token = _rough.set(True)
    try:
        yield
    finally:
        _rough.reset(token)


def on_circle(score: Score, count: int, period: float = 2 * np.pi, samples: int = 24) -> Array:
    """Return the angle at which each of `count` periodic functions is largest.

    Every peak among the samples is closed in on by halving, which kinks and plateaus cannot upset.
    """
    samples, halvings = (samples // 2, 5) if _rough.get() else (samples, 15)
    step = period / samples
    grid = np.arange(samples) * step
    values = score(np.arange(count), np.broadcast_to(grid, (count, samples)))
    low = floor_of(values, _GAIN)
    peak = (low > np.roll(values, 1, axis=1)) & (values >= np.roll(low, -1, axis=1))
    peak[np.arange(count), first_highest(values)] = True
    owner, sample = np.nonzero(peak)
    angle, best = grid[sample], values[owner, sample]
    noise = _GAIN * np.abs(best)
    for _ in range(halvings):
        step /= 2
        left, right = score(owner, angle[:, None] + [-step, step]).T
        higher = np.maximum(left, right)
        side = np.where(right > left + noise, step, -step)
        angle = angle + side * (higher > best + noise)
        best = np.maximum(best, higher)
    return angle[best_of_each(owner, best)]


def plane_grid() -> tuple[Array, Array]:
    """Return (3, k) normals spread evenly over a hemisphere, and the four nearest to each."""
    return _spiral(_ROUGH_PLANES if _rough.get() else _PLANES)


@cache
def _spiral(count: int) -> tuple[Array, Array]:
    z, turn = (np.arange(count) + 0.5) / count, np.arange(count) * np.pi * (3 - 5**0.5)
    normals = np.array([np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z])
    return normals, np.argsort(-np.abs(normals.T @ normals), axis=1)[:, 1:5].T


def over_planes(score: Score, values: Array) -> tuple[Array, Array, Array]:
    """Climb from the high peaks among `values` (n, k), the scores on `plane_grid`.

    Return each summit's point, (3, m) normal and score.
    """
    normals, neighbours = plane_grid()
    if _rough.get():  # from the highest plane, and the highest that is 40° or more away from it
        first, near = values.argmax(axis=1), np.abs(normals.T @ normals) > 0.766
        second = np.where(near[first], -np.inf, values).argmax(axis=1)
        owner, plane = np.arange(len(values)).repeat(2), np.column_stack([first, second]).ravel()
        return _climb(score, owner, normals[:, plane], values[owner, plane], 2)
    high, low = values.max(axis=1, keepdims=True), values.min(axis=1, keepdims=True)
    low = np.where(low >= floor_of(high), high, low)
    owner, plane = np.nonzero(values > high - 0.12 * (high - low))
    height = values[owner, plane]
    start = (height >= floor_of(values[owner, neighbours[:, plane]])).all(axis=0)
    # Summits closer together than the grid's spacing show as one peak, so all the top planes climb.
    start |= height > (high - 0.04 * (high - low))[owner, 0]
    flat = np.flatnonzero(~(high - 0.12 * (high - low) < high))
    owner, plane = np.r_[owner[start], flat], np.r_[plane[start], np.zeros_like(flat)]
    return _climb(score, owner, normals[:, plane], values[owner, plane], 40)


def _climb(
    score: Score, owner: Array, normal: Array, best: Array, steps: int
) -> tuple[Array, Array, Array]:
    """Newton's method on the sphere, within a trust radius. No step that loses height is taken."""
    active, radius = np.arange(len(owner)), np.full(len(owner), 0.15)
    kept = np.ones(len(owner), dtype=bool)
    for _ in range(steps):
        here, height, points = normal[:, active], best[active], owner[active]
        u, v = tangents(here)
        around = _unit(here[..., None] + u[..., None] * _STENCIL[0] + v[..., None] * _STENCIL[1])
        a, b = _newton_step((score(points, around) - height[:, None]).T, height, radius[active])
        there = _unit(here + a * u + b * v)
        gain = score(points, there[..., None])[:, 0] - height
        length, better = np.sqrt(a * a + b * b), gain > _GAIN * np.abs(height)
        normal[:, active[better]] = there[:, better]
        best[active[better]] += gain[better]
        radius[active] = np.where(better, np.minimum(1.5 * radius[active], 0.15), length / 4)
        moving = (length > 1e-3) & (np.abs(gain) > 1e-10 * np.abs(height))
        active = active[moving]
        merged = _overtaken(owner[active], normal[:, active], best[active])
        kept[active[merged]] = False
        active = active[~merged]
        if not len(active):
            break
    return owner[kept], normal[:, kept], best[kept]


def _overtaken(owner: Array, normal: Array, height: Array) -> Array:
    """Tell which climbers have come within 2° of a higher one that is next to them in the list."""
    lost = np.zeros(len(owner), dtype=bool)
    for gap in (1, 2, 3):
        cosine = np.einsum("kn,kn->n", normal[:, gap:], normal[:, :-gap])
        met = (owner[gap:] == owner[:-gap]) & (np.abs(cosine) > 0.9994)
        lower = floor_of(height[gap:], _GAIN) <= height[:-gap]
        lost[gap:] |= met & lower
        lost[:-gap] |= met & ~lower
    return lost


def _newton_step(rise: Array, height: Array, radius: Array) -> tuple[Array, Array]:
    """Step along each principal direction of curvature, so as to follow a ridge at full speed."""
    east, west, north, south, corner = rise
    gu, gv = (east - west) / (2 * _PROBE), (north - south) / (2 * _PROBE)
    uu, vv, uv = np.array([east + west, north + south, corner - east - north]) / _PROBE**2
    angle = np.arctan2(2 * uv, uu - vv) / 2
    cos, sin = np.cos(angle), np.sin(angle)
    mean, split = (uu + vv) / 2, np.sqrt((uu - vv) ** 2 / 4 + uv**2)
    slopes = np.array([cos * gu + sin * gv, cos * gv - sin * gu])
    slopes *= np.abs(slopes) > 1e-6 * np.abs(height)  # along a level ridge, stay
    bends = np.maximum([-mean - split, -mean + split], np.abs(slopes) / radius + 1e-100)
    first, second = slopes / bends
    return cos * first - sin * second, sin * first + cos * second


def _unit(vector: Array) -> Array:
    return vector / np.sqrt(vector[0] ** 2 + vector[1] ** 2 + vector[2] ** 2)
