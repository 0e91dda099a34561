"""Maxima of many functions at once, over a circle or over the planes through a point."""

from collections.abc import Callable
from functools import cache

import numpy as np

from notchfe.fatigue._multiaxial.tresca import tangents
from notchfe.fields._tensors import Array

Score = Callable[[Array, Array], Array]  # (which functions, where) -> (len(which), k) values

GRID_PLANES = 200  # about 10° apart
_PROBE = 1e-4
_STENCIL = _PROBE * np.array([[1.0, -1, 0, 0, 1], [0, 0, 1, -1, 1]])


def best_of_each(owner: Array, score: Array) -> Array:
    """Return the position of the highest score of each owner, in the order of the owners."""
    if not len(owner):
        return owner
    order = np.argsort(owner, kind="stable")
    owner, score = owner[order], score[order]
    first = np.r_[True, owner[1:] != owner[:-1]]
    group = np.cumsum(first) - 1
    top = np.flatnonzero(score == np.maximum.reduceat(score, np.flatnonzero(first))[group])
    return order[top[np.r_[True, np.diff(group[top]) > 0]]]


def on_circle(score: Score, count: int, period: float = 2 * np.pi, samples: int = 24) -> Array:
    """Return the angle at which each of `count` periodic functions is largest.

    Every peak among the samples is closed in on by halving, which kinks and plateaus cannot upset.
    """
    step = period / samples
    grid = np.arange(samples) * step
    values = score(np.arange(count), np.broadcast_to(grid, (count, samples)))
    peak = (values > np.roll(values, 1, axis=1)) & (values >= np.roll(values, -1, axis=1))
    peak[np.arange(count), values.argmax(axis=1)] = True
    owner, sample = np.nonzero(peak)
    angle, best = grid[sample], values[owner, sample]
    for _ in range(15):
        step /= 2
        left, right = score(owner, angle[:, None] + [-step, step]).T
        higher = np.maximum(left, right)
        angle = angle + np.where(right > left, step, -step) * (higher > best)
        best = np.maximum(best, higher)
    return angle[best_of_each(owner, best)]


@cache
def plane_grid() -> tuple[Array, Array]:
    """Return (3, k) normals spread evenly over a hemisphere, and the four nearest to each."""
    z = (np.arange(GRID_PLANES) + 0.5) / GRID_PLANES
    turn = np.arange(GRID_PLANES) * np.pi * (3 - 5**0.5)
    normals = np.array([np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z])
    return normals, np.argsort(-np.abs(normals.T @ normals), axis=1)[:, 1:5].T


def over_planes(score: Score, values: Array) -> tuple[Array, Array, Array]:
    """Climb from the high peaks among `values` (n, k), the scores on `plane_grid`.

    Return each summit's point, (3, m) normal and score.
    """
    normals, neighbours = plane_grid()
    high, low = values.max(axis=1, keepdims=True), values.min(axis=1, keepdims=True)
    owner, plane = np.nonzero(values > high - 0.12 * (high - low))
    height = values[owner, plane]
    start = (height >= values[owner, neighbours[:, plane]]).all(axis=0)
    # Summits closer together than the grid's spacing show as one peak, so all the top planes climb.
    start |= height > (high - 0.04 * (high - low))[owner, 0]
    flat = np.flatnonzero(~(high - 0.12 * (high - low) < high))
    owner, plane = np.r_[owner[start], flat], np.r_[plane[start], np.zeros_like(flat)]
    return _climb(score, owner, normals[:, plane], values[owner, plane])


def _climb(score: Score, owner: Array, normal: Array, best: Array) -> tuple[Array, Array, Array]:
    """Newton's method on the sphere, within a trust radius. No step that loses height is taken."""
    active, radius = np.arange(len(owner)), np.full(len(owner), 0.15)
    kept = np.ones(len(owner), dtype=bool)
    for _ in range(40):
        here, height, points = normal[:, active], best[active], owner[active]
        u, v = tangents(here)
        around = _unit(here[..., None] + u[..., None] * _STENCIL[0] + v[..., None] * _STENCIL[1])
        a, b = _newton_step((score(points, around) - height[:, None]).T, radius[active])
        there = _unit(here + a * u + b * v)
        gain = score(points, there[..., None])[:, 0] - height
        length, better = np.sqrt(a * a + b * b), gain > 0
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
        lower = height[gap:] <= height[:-gap]
        lost[gap:] |= met & lower
        lost[:-gap] |= met & ~lower
    return lost


def _newton_step(rise: Array, radius: Array) -> tuple[Array, Array]:
    """Step along each principal direction of curvature, so as to follow a ridge at full speed."""
    east, west, north, south, corner = rise
    gu, gv = (east - west) / (2 * _PROBE), (north - south) / (2 * _PROBE)
    uu, vv, uv = np.array([east + west, north + south, corner - east - north]) / _PROBE**2
    angle = np.arctan2(2 * uv, uu - vv) / 2
    cos, sin = np.cos(angle), np.sin(angle)
    mean, split = (uu + vv) / 2, np.sqrt((uu - vv) ** 2 / 4 + uv**2)
    slopes = np.array([cos * gu + sin * gv, cos * gv - sin * gu])
    bends = np.maximum([-mean - split, -mean + split], np.abs(slopes) / radius + 1e-100)
    first, second = slopes / bends
    return cos * first - sin * second, sin * first + cos * second


def _unit(vector: Array) -> Array:
    return vector / np.sqrt(vector[0] ** 2 + vector[1] ** 2 + vector[2] ** 2)
