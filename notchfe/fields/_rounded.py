"""The field of a part with sharp edges, as it would be with a small fillet in each.

Near an edge the stress is a sum of the wedge's leading modes, whose sizes a small fillet does not
change. So the sharp modes are taken out of the solved field, and the rounded ones put in.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from notchfe.fields._intensities import Beside, Intensities
from notchfe.fields._interface import Grid, Surface, Volume
from notchfe.fields._locate import as_points
from notchfe.fields._tensors import Array, rotate
from notchfe.fields._wedge import (
    fillet_coordinates,
    fillet_points,
    rounded_modes,
    sharp_modes,
)

_ALLOWANCE = 1.1  # for the modes left out, which can add 9%; see benchmarks/corners.py
_ROOM = 0.25  # of the narrower face, the most that a fillet may cover
_ACROSS = np.linspace(-1, 1, 13)[1:-1]  # places on a fillet, at each station
_FELT = 8.0  # fillet lengths, beyond which it changes nothing


class RoundedField:
    """Implements `Field`. Its volume is the sharp part's, without the fillets' own material."""

    def __init__(self, intensities: Intensities, radius: float) -> None:
        self._edges, self.sharp, self._radius = intensities, intensities.field, radius
        self.channels, self.dofs = self.sharp.channels, self.sharp.dofs
        self.extent = self.sharp.extent
        self._longest = self._length(intensities.stations).max(initial=0.0)

    def radius_at(self, point: Array) -> float | None:
        """Return the radius of the fillet that a point lies on, if it lies on one."""
        near = self._edges.beside(as_points(point))
        on_it = near.distance <= 1.5 * self._length(near)
        return float(f"{self._radii(near)[0]:.6g}") if on_it[0] else None

    def volume(self, refine: int = 1, cells: Array | None = None) -> Volume:
        whole = self.sharp.volume(refine, cells)
        return replace(whole, stress=self._mended(whole.points, whole.stress))

    def surface(self) -> Surface:
        return self._surface

    def contains(self, points: Array) -> Array:
        points = as_points(points)
        inside = self._in_fillet(points)
        inside[~inside] = self.sharp.contains(points[~inside])
        return inside

    def stress_at(self, points: Array) -> Array:
        points = as_points(points)
        stress = np.zeros((len(self.channels), len(points), 6))
        if (solved := ~self._in_fillet(points)).any():
            stress[:, solved] = self.sharp.stress_at(points[solved])
        return self._mended(points, stress)

    def grid(self) -> Grid:
        return self._grid

    @cached_property
    def _grid(self) -> Grid:
        grid = self.sharp.grid()
        points = self.lifted(grid.points, np.zeros_like(grid.points))[0]
        return Grid(points, grid.cells, self._mended(points, grid.stress))

    @cached_property
    def _surface(self) -> Surface:
        """The mesh may be far coarser than a fillet, so each station adds points across it."""
        sharp, stations = self.sharp.surface(), self._edges.stations
        turns = np.outer(stations.half - np.pi / 2, _ACROSS)
        added = zip(
            self.lifted(sharp.points, sharp.normals), self._on_arc(stations, turns), strict=True
        )
        points, normals = (np.vstack([old, new.reshape(-1, 3)]) for old, new in added)
        stress = np.pad(sharp.stress, ((0, 0), (0, turns.size), (0, 0)))
        return Surface(points, normals, self._mended(points, stress))

    def _radii(self, near: Beside) -> Array:
        room = _ROOM * self._edges.widths[near.crease] / np.tan(near.half - np.pi / 2)
        return np.minimum(self._radius, room)

    def _length(self, near: Beside) -> Array:
        """Return how much of each flank the fillet covers."""
        covered = self._radii(near) * np.tan(near.half - np.pi / 2)
        return np.asarray(covered * self._edges.found[near.crease])

    def _in_fillet(self, points: Array) -> Array:
        """Tell which points are material, and so near the edge that the modes alone count."""
        rows, filled = self._edges.near(points, self._longest), np.zeros(len(points), dtype=bool)
        if len(rows):
            near = self._edges.beside(points[rows])
            depth = fillet_coordinates(near.half, near.xy / self._radii(near)[:, None])[:, 1]
            filled[rows] = (near.distance < self._length(near)) & (depth > -1e-2)
        return filled

    def _on_arc(self, near: Beside, turns: Array) -> tuple[Array, Array]:
        """Return the fillet's points and normals at (n, k) angles from the bisector."""
        xy = self._radii(near)[:, None, None] * fillet_points(near.half[:, None], turns)
        return near.in_part(xy), -np.stack([np.cos(turns), np.sin(turns)], -1) @ near.axes[:, :2]

    def lifted(self, points: Array, normals: Array) -> tuple[Array, Array]:
        """Move the points of the flanks that a fillet buries onto that fillet."""
        rows = self._edges.near(points, self._longest)
        near, points, normals = self._edges.beside(points[rows]), points.copy(), normals.copy()
        length = self._length(near)
        below = near.xy[:, 0] * np.sin(near.half) - np.abs(near.xy[:, 1]) * np.cos(near.half)
        buried = (near.distance < length) & (below < 0.02 * length) & (near.beyond == 0)
        near, buried = near[buried], rows[buried]
        turns = fillet_coordinates(near.half, near.xy / self._radii(near)[:, None])[:, :1]
        points[buried], normals[buried] = (found[:, 0] for found in self._on_arc(near, turns))
        return points, normals

    def _mended(self, points: Array, solved: Array) -> Array:
        """Return the stress with fillets, from that without. At the tip the mesh's is not used."""
        edges, stress = self._edges, solved.copy()
        within = edges.near(points, max(_FELT * self._longest, edges.reach.max()))
        near = edges.beside(points[within])
        length = self._length(near)
        stations = edges.station_of(near)
        felt = np.maximum(_FELT * length, edges.reach[stations] * (length > 0))
        facing = np.abs(np.arctan2(near.xy[:, 1], near.xy[:, 0])) < near.half + 0.3
        close = (near.distance < felt) & (facing | (near.distance < 1.1 * length))
        for half in np.unique(near.half[close]):
            rows = np.flatnonzero(close & (near.half == half))
            own = near[rows]
            station, radii = stations[rows], self._radii(own)
            core = np.maximum(1.1 * length[rows], edges.reach[station] / 2)
            inner = np.clip(2 - own.distance / core, 0, 1)[:, None]
            outer = np.clip(2 - 2 * own.distance / (_FELT * length[rows]), 0, 1)[:, None]
            sharp = sharp_modes(half, own.xy)
            rounded = _ALLOWANCE * rounded_modes(half, own.xy, radii)
            rounded = sharp + outer[..., None] * (rounded - sharp)
            modes = rounded - (1 - inner[..., None]) * sharp
            local = np.einsum("cnm,nmi->cni", edges.sizes[:, station], modes)
            local[..., 2] = edges.poissons_ratio * (local[..., 0] + local[..., 1])
            local[..., 2] += inner[:, 0] * edges.along[:, station]
            rows = within[rows]
            stress[:, rows] = (1 - inner) * solved[:, rows] + rotate(local, own.axes.mT)
        return stress
