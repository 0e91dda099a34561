"""The search for the most severely loaded point of the whole surface, for many load rows at once.

A rigorous bound from the stress invariants rules out most points, and the rest are evaluated.
Where many rows meet a large surface, its points are grouped by stress state instead, and searched
from coarse groups to single points along the best groups of each row, with only a rough search
for each point's critical plane. That can miss a sliver of points beside a jump of the criterion,
so a result carries `search_warnings`.
"""

from collections.abc import Callable
from contextlib import nullcontext

import numpy as np

from notchfe import _progress
from notchfe._cautions import caution
from notchfe.fatigue._local.criteria import Ceiling
from notchfe.fatigue._multiaxial.cycle import Cycle, superpose
from notchfe.fatigue._multiaxial.maximise import roughly
from notchfe.fields._interface import Surface
from notchfe.fields._tensors import Array, rotate, trace, von_mises, von_mises_product
from notchfe.fields._ties import (
    EQUAL,
    best_of_each,
    floor_of,
    levelled,
    precedence,
)

_FEW_POINTS, _FEW_PAIRS = 1500, 1_000_000  # up to either, the search is exhaustive
_BEAMS = (24, 8, 4, 4)  # groups of each row that are opened, level by level
_RADII = (0.12, 0.04, 0.012, 0.004, 0.0005)  # of the groups, as shares of each channel's peak
_FINALISTS = 4  # of each row, which are scored exactly after such a search
_SCORED = 4096  # pairs at once, so that their arrays stay in the processor's cache
_PAIRS = 500_000  # rows × groups whose bounds are held at once

Severity = Callable[[Cycle], Array]
Bound = Callable[[Ceiling], Array]
Score = Callable[[Array, Array], Array]  # (rows, points) -> a value for each pair


def find_hot_spots(
    surface: Surface, loads: Cycle, severity: Severity, bound: Bound | None = None
) -> Array:
    """Return the index of the surface point with the highest `severity` under each load row."""
    search = _SurfaceSearch(surface, len(loads))
    size = max(_PAIRS // len(search.leaders), 1)
    spots = []
    with _progress.task("Searching the surface", len(loads)) as advance:
        for start in range(0, len(loads), size):
            rows = loads[start : start + size]
            spots.append(_search_rows(search, rows, severity, bound))
            advance(len(rows))
    return np.concatenate(spots)


def summed_hot_spot(
    surface: Surface, loads: Cycle, counts: Array, severity: Severity, bound: Bound
) -> Array:
    """Return the one point where the rows' damages, exp(`severity`) each, have the highest sum."""
    from scipy.special import logsumexp

    search, rows = _SurfaceSearch(surface, len(loads)), np.arange(len(loads))

    def log_damage(_: Array, points: Array) -> Array:
        unit = surface.stress[:, np.repeat(points, len(rows))]
        each = severity(superpose(unit, loads[np.tile(rows, len(points))]))
        return logsumexp(each.reshape(len(points), len(rows)), axis=1, b=counts)

    limits = logsumexp(bound(search.ceiling(loads)), axis=0, b=counts[:, None])
    shares = counts[None] / counts.sum()
    typical = Cycle(shares @ loads.mean, shares @ np.abs(loads.waves))
    return search.best(log_damage, limits[None], typical)


def search_warnings(surface: Surface, rows: int) -> tuple[str, ...]:
    """Warn where the search under this many load cycles is not exhaustive."""
    if _exhaustive(surface, rows):
        return ()
    return (
        caution(
            "coarse-search",
            "With so many load cycles the surface is searched from coarse to fine, which can "
            "miss the hot spot by a few per cent in stress. Run the load that matters most as a "
            "single row.",
        ),
    )


def _exhaustive(surface: Surface, rows: int) -> bool:
    return len(surface.points) <= max(_FEW_POINTS, _FEW_PAIRS / rows)


def _search_rows(
    search: "_SurfaceSearch", loads: Cycle, severity: Severity, bound: Bound | None
) -> Array:
    def score(rows: Array, points: Array) -> Array:
        pairs = np.array_split(np.array([rows, points]), 1 + len(rows) // _SCORED, axis=1)
        cycles = (superpose(search.stress[:, at], loads[some]) for some, at in pairs)
        return np.concatenate([severity(cycle) for cycle in cycles])

    ceiling = search.ceiling(loads)
    limits = np.full(ceiling[0].shape, np.inf) if bound is None else bound(ceiling)
    return search.best(score, limits, loads)


class _SurfaceSearch:
    """The surface as a tree of groups, each led by its most stressed point."""

    def __init__(self, surface: Surface, rows: int):
        self.stress, self._precedence = surface.stress, precedence(surface.points)
        self._beams = () if _exhaustive(surface, rows) else _BEAMS
        if not self._beams:  # every point is a group
            self.leaders = np.arange(len(surface.points))
            self._mises_slack = self._hydrostatic_slack = np.zeros(self.stress.shape[:2])
            return
        turned = _in_cylindrical_frame(surface)
        peaks = np.maximum(np.linalg.norm(turned, axis=-1).max(axis=1), 1e-30)
        self._states = np.hstack(list(turned / peaks[:, None, None]))
        order = np.lexsort((-self._precedence, -levelled((self._states**2).sum(axis=1))))
        groups = self._split(order, _RADII[0])
        self.leaders = np.array([group[0] for group in groups])
        self._members = {(0, group[0]): group for group in groups}
        self._children: dict[tuple[int, int], Array] = {}
        leader_of = np.repeat(self.leaders, [len(group) for group in groups])
        offset = turned[:, np.concatenate(groups)] - turned[:, leader_of]
        starts = np.flatnonzero(np.diff(leader_of, prepend=-1))
        # Per channel and group, the farthest that a member's invariants lie from its leader's.
        self._mises_slack = np.maximum.reduceat(von_mises(offset), starts, axis=1)
        self._hydrostatic_slack = np.maximum.reduceat(np.abs(trace(offset)) / 3, starts, axis=1)

    def ceiling(self, loads: Cycle) -> Ceiling:
        """Bound the invariants within each top group, (row, group), by the triangle inequality."""
        unit = self.stress[:, self.leaders]
        gram = von_mises_product(unit[:, None], unit[None]).reshape(-1, len(self.leaders))
        hydrostatic = trace(unit) / 3
        amplitude, mean = np.linalg.norm(loads.waves, axis=0), np.abs(loads.mean)

        def mises(waves: Array) -> Array:
            products = np.einsum("wra,wrb->rab", waves, waves).reshape(len(loads), -1)
            return np.sqrt(np.maximum(products @ gram, 0.0))

        return Ceiling(
            mises(loads.waves) + amplitude @ self._mises_slack,
            mises(loads.mean[None]) + mean @ self._mises_slack,
            np.linalg.norm(loads.waves @ hydrostatic, axis=0) + amplitude @ self._hydrostatic_slack,
            loads.mean @ hydrostatic + mean @ self._hydrostatic_slack,
        )

    def best(self, score: Score, limits: Array, loads: Cycle) -> Array:
        """Return each row's best point. No score in a top group exceeds `limits` (row, group).

        Of equal points, that which the row's mean load stretches most is taken.
        """
        with roughly() if self._beams else nullcontext():
            rows, points, values = self._tried(score, limits)
        if self._beams:
            keep = _highest(rows, values, self._precedence[points], _FINALISTS)
            rows, points = rows[keep], points[keep]
            values = score(rows, points)
        pull = np.einsum("nc,cn->n", loads.mean[rows], trace(self.stress)[:, points])
        pull += 10 * np.linalg.norm(loads.waves, axis=(0, 2))[rows]  # next to none equals none
        return points[best_of_each(rows, values, pull, self._precedence[points])]

    def _tried(self, score: Score, limits: Array) -> tuple[Array, Array, Array]:
        """Return the pairs of rows and points that the search visits, and their scores."""
        every, first = np.arange(len(limits)), limits.argmax(axis=1)
        floor = score(every, self.leaders[first])
        open_ = limits >= floor_of(floor, 2 * EQUAL)[:, None]
        open_[every, first] = False
        rows, groups = np.nonzero(open_)
        values = np.r_[floor, score(rows, self.leaders[groups])]
        rows, points = np.r_[every, rows], self.leaders[np.r_[first, groups]]
        for level, beam in enumerate(self._beams):
            keep = _highest(rows, values, self._precedence[points], beam)
            rows, points, values = rows[keep], points[keep], values[keep]
            children = [self._below(level, point) for point in points.tolist()]
            more = np.repeat(rows, [len(group) for group in children]), np.concatenate(children)
            rows, points = np.r_[rows, more[0]], np.r_[points, more[1]]
            values = np.r_[values, score(*more)]
        return rows, points, values

    def _below(self, level: int, leader: int) -> Array:
        """Split a group on first use. Return the leaders of its parts, without its own."""
        if (level, leader) not in self._children:
            groups = self._split(self._members[level, leader], _RADII[level + 1])
            self._members |= {(level + 1, group[0]): group for group in groups}
            self._children[level, leader] = np.array([g[0] for g in groups[1:]], dtype=int)
        return self._children[level, leader]

    def _split(self, members: Array, radius: float) -> list[Array]:
        """Let the first member take all within `radius` of its state, and repeat with the rest."""
        from scipy.spatial import KDTree

        states, groups = self._states[members], []
        tree, free = KDTree(states), np.ones(len(members), dtype=bool)
        for leader in range(len(members)):
            if free[leader]:
                near = np.array(tree.query_ball_point(states[leader], radius, return_sorted=True))
                groups.append(members[near[free[near]]])
                free[near] = False
        return groups


def _in_cylindrical_frame(surface: Surface) -> Array:
    """Turn each stress about the shaft's axis, so that points on a ring look alike."""
    angle = np.arctan2(surface.points[:, 1], surface.points[:, 0])
    cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros_like(angle)
    turn = np.array([[cos, sin, zero], [-sin, cos, zero], [zero, zero, zero + 1]])
    return rotate(surface.stress, turn.transpose(2, 0, 1))


def _highest(rows: Array, values: Array, then: Array, count: int) -> Array:
    """Return the positions of each row's `count` highest values."""
    order = np.lexsort((-then, -levelled(values), rows))
    ranked = rows[order]
    return order[np.arange(len(order)) - np.searchsorted(ranked, ranked) < count]
