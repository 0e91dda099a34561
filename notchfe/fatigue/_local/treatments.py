"""Notch treatments: which points count below a hot spot, and how their stresses are averaged.

A treatment acts on the unit tensors, before any criterion, so each goes with every criterion.
"""

from copy import copy
from functools import cache, cached_property
from typing import Any, Literal

import numpy as np

from notchfe._cautions import caution, unsafe
from notchfe.fatigue._local.depth import inward, line_rule, material_depth, paths_below
from notchfe.fatigue._local.distance import Distance
from notchfe.fatigue._multiaxial.tresca import tangents
from notchfe.fields._interface import Field, Surface
from notchfe.fields._tensors import Array, trace, von_mises
from notchfe.fields._ties import (
    EQUAL,
    SKEW,
    first_highest,
    floor_of,
)

Variant = Literal["peak", "point", "line", "area", "volume"]
Remarks = tuple[dict[str, Any], list[str]]  # details and warnings of one result

# How deep each method reaches, in critical distances (Liao et al., Eqs. 2 to 5).
REACH = {"point": 0.5, "line": 2.0, "area": 1.32, "volume": 1.54}
REACH["field-intensity"] = 0.292  # the radius of Yao's field; see field_intensity.py

_STEPS = 16  # tabulated lengths per doubling, between which a length that varies is interpolated
_DOMINANT = 1.5  # times the stress of a point on its flank
_POINTS = 200_000  # located at once


class _Neighbours:
    """Finds the nearest points of a surface to some of its own, once for each."""

    def __init__(self, points: Array) -> None:
        self._points = points
        self._tables: dict[int, Array] = {}

    def __call__(self, spots: Array, count: int = 17) -> Array:
        count = min(count, len(self._points))
        if count not in self._tables:
            self._tables[count] = np.full((len(self._points), count), -1, np.int32)
        table = self._tables[count]
        if len(new := spots[table[spots, 0] < 0]):
            table[new] = self._tree.query(self._points[new], list(range(1, count + 1)))[1]
        return np.asarray(table[spots])

    def highest(self, spots: Array, values: Array, radius: float) -> Array:
        """Return the point with the highest of `values` within `radius` mm of each spot."""
        groups = self._tree.query_ball_point(self._points[spots], radius, return_sorted=True)
        return np.array([group[first_highest(values[group])] for group in groups], dtype=int)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._points, balanced_tree=False, compact_nodes=False)


class Treatment:
    """The peak stress: the hot spot alone counts."""

    lives: tuple[float, float] | None = None  # between which the treatment depends on the life
    notes: tuple[str, ...] = ()

    def __init__(self, field: Field, starts: Surface | None = None):
        """`starts` takes the place of the surface, for paths that do not follow its normals."""
        self.field, self.surface = field, starts or field.surface()
        self._neighbours = _Neighbours(self.surface.points)

    def unit(self, spots: Array, life: Array) -> Array:
        """Return the effective unit stresses (channel, n, 6) for n points of the surface."""
        return self.surface.stress[:, spots]

    def remarks(self, spots: Array, life: Array) -> list[Remarks]:
        return [({}, []) for _ in spots]

    def rivals(self) -> Array:
        """Return the stress peaks that are not the highest on the surface, but are once treated.

        A small sharp notch can hide a blunt one in this way.
        """
        found = [spot for life in self.lives or (1.0,) for spot in self._rivals(life)]
        return np.unique(np.array(found, dtype=int))

    def _rivals(self, life: float) -> list[int]:
        def treated(spots: Array) -> Array:
            return von_mises(self.unit(spots, np.full(len(spots), life)))

        stress = self.surface.stress
        mises = von_mises(stress)
        levels = 1.02 * np.diag(treated(first_highest(mises)))
        groups = [
            (channel, side)
            for channel, level in enumerate(levels)
            for side in self._peaks(stress[channel], mises[channel], level, self._blur(life))
        ]
        if not groups:
            return []
        channels, sides = zip(*groups, strict=True)
        values = np.split(
            treated(np.concatenate(sides)), np.cumsum([*map(len, sides)])[:-1], axis=1
        )
        return [
            int(side[first_highest(own[channel])])
            for channel, side, own in zip(channels, sides, values, strict=True)
            if own[channel].max() > levels[channel]
        ]

    def _blur(self, life: float) -> float:
        """Return the mm within which the treatment cannot tell two peaks apart."""
        return 0.0

    def _peaks(self, stress: Array, mises: Array, level: float, blur: float) -> list[Array]:
        """Return the peaks above `level`: those that the load opens, and those that it closes.

        A ripple on the flank of a higher peak is none: see `CriticalDistance.roots`.
        """
        peaks = np.flatnonzero(mises > level)
        for count in (4, 17):  # a few neighbours rule out most points cheaply
            peaks = peaks[
                mises[peaks] >= floor_of(mises[self._neighbours(peaks, count)].max(axis=1))
            ]
        peaks = peaks[mises[peaks] >= floor_of(mises[self._neighbours.highest(peaks, mises, blur)])]
        opened = trace(stress[peaks]) >= -EQUAL * mises[peaks]  # pure shear is on this side
        # A ring or a plain shank holds many equal peaks. One of each height is enough.
        return [
            side[np.unique(np.round(np.log(mises[side]), 2), return_index=True)[1]]
            for side in (peaks[opened], peaks[~opened])
            if len(side)
        ]


class CriticalDistance(Treatment):
    """The point, line, area or volume method, along the inward normal and within the material."""

    def __init__(
        self,
        field: Field,
        variant: str,
        distance: Distance,
        diameter: float,
        starts: Surface | None = None,
    ):
        super().__init__(field, starts)
        self.variant, self.distance, self.diameter = variant, distance, diameter
        self.lives, self.notes = distance.lives, distance.notes
        self._on_a_path = variant in ("point", "line")
        self._depths = np.full(len(self.surface.points), np.nan)
        self._known: dict[tuple[int, float], Array] = {}

    def at_distance(self, distance: Distance) -> "CriticalDistance":
        """Return the method for another distance. It shares what this one finds of the part."""
        other = copy(self)
        other.distance, other.lives, other.notes = distance, distance.lives, distance.notes
        return other

    def unit(self, spots: Array, life: Array) -> Array:
        length = self.distance.at(life)
        if self.lives is None:
            return self._remembered(spots, length)
        step, share = np.divmod(np.log2(length) * _STEPS, 1)
        short, long = (self._remembered(spots, 2 ** ((step + k) / _STEPS)) for k in (0, 1))
        return short + share[:, None] * (long - short)

    def remarks(self, spots: Array, life: Array) -> list[Remarks]:
        lengths, depths = self.distance.at(life), self.depth(spots)
        if self._on_a_path and (short := depths < REACH[self.variant] * lengths).any():
            depths[short] = self._paths(spots[short], lengths[short])[1]  # it may be tilted
        return [
            (
                {"critical_distance": length, **self.distance.details},
                self._size_warnings(length, depth) + self.distance.warnings(cycles),
            )
            for length, depth, cycles in zip(
                *(x.tolist() for x in (lengths, depths, life)), strict=True
            )
        ]

    def roots(self, spots: Array) -> Array:
        """Return the spots, or for each a far more stressed point that is too near to tell apart.

        Where an edge runs out, the path below a point beside it would run along that edge and find
        no relief. The path below the edge itself stands for both.
        """
        mises = von_mises(self.surface.stress)
        height = np.linalg.norm(mises / np.maximum(mises.max(axis=1, keepdims=True), 1e-30), axis=0)
        roots = self._neighbours.highest(spots, height, self._blur(1.0))
        return np.where(height[roots] > _DOMINANT * height[spots], roots, spots)

    def depth(self, spots: Array) -> Array:
        """Return how deep a treatment may reach: to the far surface, and one radius at most."""
        if len(new := np.unique(spots[np.isnan(self._depths[spots])])):
            points, normals = self.surface.points[new], self.surface.normals[new]
            self._depths[new] = material_depth(self.field, points, normals, self.diameter / 2)
        return self._depths[spots]

    def average(self, spots: Array, lengths: Array) -> Array:
        """Return the unit stresses (channel, n, 6) for a critical distance at each spot, in mm."""
        pieces = 1 + len(spots) * len(_rule(self.variant)[1]) // _POINTS
        chunks = zip(np.array_split(spots, pieces), np.array_split(lengths, pieces), strict=True)
        return np.concatenate([self._average(*chunk) for chunk in chunks], axis=1)

    def _average(self, spots: Array, lengths: Array) -> Array:
        offsets, weights = _rule(self.variant)
        normals, reach = self._paths(spots, lengths)
        points = inward(self.surface.points[spots], normals, reach[:, None] * offsets[:, 0])
        if self.variant in ("area", "volume"):
            across = self._across_notch(spots)
            sideways = np.stack([across, np.cross(normals, across)], axis=1)
            points += reach[:, None, None] * (offsets[:, 1:] @ sideways)
        inside = self.field.contains(points.reshape(-1, 3)).reshape(points.shape[:2])
        stress = np.zeros((len(self.field.channels), *inside.shape, 6))
        stress[:, inside] = self.field.stress_at(points[inside])
        total = (inside @ weights)[:, None]
        mean = np.einsum("cnpk,p->cnk", stress, weights) / np.maximum(total, 1e-300)
        return np.where(total > 0, mean, self.surface.stress[:, spots])

    def _blur(self, life: float) -> float:
        return float(self.distance.at(np.array([life]))[0]) / 2

    def _paths(self, spots: Array, lengths: Array) -> tuple[Array, Array]:
        """Return the normals along which the method reads the stress, and how far, in mm."""
        normals = self.surface.normals[spots]
        reach = np.minimum(REACH[self.variant] * lengths, self.diameter / 2)
        if not self._on_a_path:
            return normals, reach
        return paths_below(self.field, self.surface.points[spots], normals, reach, self.diameter)

    def _across_notch(self, spots: Array) -> Array:
        """Return the tangent along which the surface is most concave; if it is flat, the axis."""
        near, (points, normals) = (
            self._neighbours(spots),
            (self.surface.points, self.surface.normals),
        )
        step, turn = points[near] - points[spots, None], normals[near] - normals[spots, None]
        frame = np.stack([t.T for t in tangents(normals[spots].T)], axis=1)  # (n, 2, 3)
        onto = frame.swapaxes(1, 2)
        curvature = np.linalg.pinv(step @ onto, rtol=1e-3) @ (turn @ onto)
        axis = frame[:, :, 2:] * frame[:, None, :, 2] * (0.01 / self.diameter)
        axis += (frame @ SKEW)[:, :, None] * (frame @ SKEW)[:, None] * (EQUAL / self.diameter)
        direction = np.linalg.eigh(curvature + curvature.swapaxes(1, 2) - axis)[1][..., 0]
        return np.einsum("nt,ntk->nk", direction, frame)

    def _remembered(self, spots: Array, lengths: Array) -> Array:
        pairs, inverse = np.unique(spots + 1j * lengths, return_inverse=True)
        keys = [(int(pair.real), pair.imag) for pair in pairs.tolist()]
        if new := [key for key in keys if key not in self._known]:
            values = self.average(*(np.array(column) for column in zip(*new, strict=True)))
            self._known |= zip(new, values.swapaxes(0, 1), strict=True)
        return np.stack([self._known[key] for key in keys], axis=1)[:, inverse]

    def _size_warnings(self, length: float, depth: float) -> list[str]:
        reach = REACH[self.variant] * length
        if reach > self.diameter / 4:
            return [
                unsafe(
                    "distance-too-large",
                    f"The {self.variant} method reaches more than half way to the shaft's axis. "
                    "The critical distance is not small beside the section, so the life may be "
                    "far too long. Check that it is in mm.",
                )
            ]
        if reach > depth:
            return [
                caution(
                    "thin-material",
                    f"The normal below the hot spot leaves the material after {depth:.3g} mm, so "
                    f"the {self.variant} method is clipped there. Compare with variant 'peak'.",
                )
            ]
        return []


@cache
def _rule(variant: str) -> tuple[Array, Array]:
    """Return offsets (depth, across the notch, along it) within a reach of one, and weights."""
    if variant == "point":
        return np.array([[1.0, 0.0, 0.0]]), np.ones(1)
    if variant == "line":
        depths, weights = line_rule()
        return depths[:, None] * [1.0, 0.0, 0.0], weights
    radii, radial = line_rule(8)
    if variant == "area":
        nodes, angular = np.polynomial.legendre.leggauss(12)
        rays = np.column_stack([np.cos(nodes * np.pi / 2), np.sin(nodes * np.pi / 2), 0 * nodes])
        weights = np.outer(radial * radii, angular)
    else:
        nodes, angular = np.polynomial.legendre.leggauss(6)
        cos, turn = np.repeat((nodes + 1) / 2, 12), np.tile(np.arange(0.5, 12) * np.pi / 6, 6)
        sin = np.sqrt(1 - cos**2)
        rays = np.column_stack([cos, sin * np.cos(turn), sin * np.sin(turn)])
        weights = np.outer(radial * radii**2, np.repeat(angular, 12))
    return (radii[:, None, None] * rays).reshape(-1, 3), weights.ravel() / weights.sum()
