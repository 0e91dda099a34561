"""Splitting a field into the neighbourhoods of its distinct stress peaks.

The surface is divided as a landscape is into hills: every point climbs to a peak, and peaks that
no real valley separates are one. Each point of the part belongs to exactly one neighbourhood.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
from scipy.spatial import KDTree

from notchfe.fields._corners import Corner
from notchfe.fields._graph import graph_of
from notchfe.fields._interface import Field, Grid, Surface, Volume
from notchfe.fields._placed import on_meridian
from notchfe.fields._tensors import Array
from notchfe.fields._ties import (
    floor_of,
    levelled,
)

_VALLEY = 0.85  # two peaks are distinct if the stress between them falls below this share
_LOWEST = 0.3  # of the highest finite peak; lower ones join a neighbour
_MOST = 48  # finite peaks, twins included
_TWIN = 0.12  # of the radius: peaks this close in r and z are one notch, seen round the axis


@dataclass(frozen=True)
class Peak:
    index: int  # of its point on the field's surface
    singular: bool


class Landscape:
    """The surface of one field, as points with neighbours."""

    def __init__(self, field: Field, corners: Sequence[Corner] = ()) -> None:
        self.points = field.surface().points
        graph = graph_of(field)
        self._flat, self._node = graph.flat, graph.node
        self._places, self._links = graph.places, graph.links
        self._on_corner = np.zeros(len(self._places), dtype=bool)
        for corner in corners:
            self._on_corner |= corner.touches(self._places)

    def split(self, height: Array) -> tuple[list[Peak], Array]:
        """Return the peaks of `height`, and the peak that each surface point belongs to.

        Sharp corners come first, whatever their height, and then the others, highest first.
        """
        level, height = np.zeros(len(self._places)), levelled(height)
        np.maximum.at(level, self._node, height)
        level[self._on_corner] = np.inf
        top = _merge(level, _climb(level, self._links), self._links)
        owner = self._join_twins(top, level)[self._node]
        peaks = []
        for summit in np.unique(owner):
            singular = bool(self._on_corner[summit])
            rows = np.flatnonzero((owner == summit) & (self._on_corner[self._node] == singular))
            peaks.append((summit, Peak(_highest(rows, height, self.points), singular)))
        peaks.sort(key=lambda entry: (not entry[1].singular, -height[entry[1].index]))
        number = np.zeros(len(level), dtype=int)
        number[[summit for summit, _ in peaks]] = np.arange(len(peaks))
        return [peak for _, peak in peaks], number[owner]

    def divide(self, field: Field, owner: Array) -> list["Focus"]:
        """Return the neighbourhoods of `field`, which may be the same part under other loads."""
        of_node = np.zeros(len(self._places), dtype=int)
        of_node[self._node] = owner
        tree = KDTree(self._places, balanced_tree=False)

        def owners(points: Array) -> Array:
            return np.asarray(of_node[tree.query(self._reduced(points))[1]])

        @cache
        def cell_owners() -> tuple[Array, Array]:
            volume = field.volume()
            cells, first = np.unique(volume.cells, return_index=True)
            return cells, owners(volume.points[first])

        def cells_of(peak: int) -> Array:
            cells, owned_by = cell_owners()
            return np.asarray(cells[owned_by == peak])

        points = field.surface().points
        on_surface = of_node[self._node] if points is self.points else owners(points)
        return [
            Focus(field, np.flatnonzero(on_surface == peak), partial(cells_of, peak))
            for peak in range(owner.max() + 1)
        ]

    def _reduced(self, points: Array) -> Array:
        """On a body of revolution, turn the points onto the meridian that its grid shows."""
        return on_meridian(points) if self._flat else points

    def _join_twins(self, top: Array, level: Array) -> Array:
        if self._flat:
            return top
        summits = np.unique(top)
        summits = summits[np.argsort(-level[summits], kind="stable")]
        places, singular = on_meridian(self._places[summits]), self._on_corner[summits]
        twins = np.linalg.norm(places[:, None] - places, axis=-1) <= _TWIN * places[:, :1]
        target = np.arange(len(level))
        twins &= singular[:, None] == singular
        for summit, twin in zip(summits, twins.argmax(axis=1), strict=True):
            target[summit] = target[summits[twin]]
        return target[top]


class Focus:
    """Implements `Field` for one neighbourhood. Point queries still see the whole part."""

    def __init__(self, field: Field, rows: Array, cells: Callable[[], Array]) -> None:
        self._field, self._rows, self._cells = field, rows, cells
        self.channels, self.dofs, self.extent = field.channels, field.dofs, field.extent

    def volume(self, refine: int = 1, cells: Array | None = None) -> Volume:
        if cells is not None:
            return self._field.volume(refine, np.intersect1d(cells, self._cells()))
        return self._whole if refine == 1 else self._field.volume(refine, self._cells())

    def surface(self) -> Surface:
        return self._surface

    def contains(self, points: Array) -> Array:
        return self._field.contains(points)

    def stress_at(self, points: Array) -> Array:
        return self._field.stress_at(points)

    def grid(self) -> Grid:
        return self._field.grid()

    @cached_property
    def _whole(self) -> Volume:
        return self._field.volume(1, self._cells())

    @cached_property
    def _surface(self) -> Surface:
        whole, rows = self._field.surface(), self._rows
        return Surface(whole.points[rows], whole.normals[rows], whole.stress[:, rows])


def within(field: Field, owns: Callable[[Array], Array]) -> Focus:
    """Return the neighbourhood whose points pass a test."""

    @cache
    def cells() -> Array:
        volume = field.volume()
        numbers, first = np.unique(volume.cells, return_index=True)
        return np.asarray(numbers[owns(volume.points[first])])

    return Focus(field, np.flatnonzero(owns(field.surface().points)), cells)


def _highest(rows: Array, height: Array, points: Array) -> int:
    """Of equal peaks, take the one on the tension side."""
    rows = rows[height[rows] >= floor_of(height[rows].max())]
    return int(rows[np.argmax(points[rows, 0])])


def _climb(level: Array, links: Array) -> Array:
    """Return the local maximum that each node reaches by stepping to its highest neighbour."""
    order = np.argsort(level, kind="stable")
    rank = np.argsort(order)
    best = rank.copy()
    np.maximum.at(best, links[0], rank[links[1]])
    top = order[best]
    while (top[top] != top).any():
        top = top[top]
    return top


def _merge(level: Array, top: Array, links: Array) -> Array:
    """Flood the saddles from the highest down, joining each minor peak to the one beyond."""
    links = links[:, top[links[0]] < top[links[1]]]
    saddle = level[links].min(axis=0)
    order = np.argsort(-saddle, kind="stable")
    pairs, saddle = top[links[:, order]], saddle[order]
    first = np.sort(np.unique(pairs[0] * len(level) + pairs[1], return_index=True)[1])
    passes = list(
        zip(pairs[0, first].tolist(), pairs[1, first].tolist(), saddle[first], strict=True)
    )
    top = _flood(level, top, passes, 0.0)
    finite = np.sort([height for height in level[np.unique(top)] if height < np.inf])[::-1]
    if not len(finite):
        return top
    floor = max(_LOWEST * finite[0], finite[_MOST] if len(finite) > _MOST else 0.0)
    return _flood(level, top, passes, floor)


def _flood(level: Array, top: Array, passes: list[tuple[int, int, float]], floor: float) -> Array:
    parent = top.copy()

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for a, b, saddle in passes:
        low, high = sorted((root(a), root(b)), key=level.__getitem__)
        if saddle >= _VALLEY * level[low] or level[low] <= floor:
            parent[low] = high
    while (parent[parent] != parent).any():
        parent = parent[parent]
    return parent
