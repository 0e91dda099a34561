"""Solving a solid again and again, each time on a mesh that is finer where the stress peaks.

An element is judged by its spread: how much the stress changes across it, as a share of the peak
that it lies under.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from notchfe._mesh.cad.meshing import Seeds
from notchfe._mesh.cad.shaft import Shaft
from notchfe._mesh.zone import ZoneShaft
from notchfe._progress import task
from notchfe._solver.solid.solve import solid_field, solve_solid
from notchfe.fields._corners import Corner
from notchfe.fields._focus import Landscape
from notchfe.fields._tensors import Array, principal_size, von_mises

_EDGES = [[0, 1, 4], [1, 2, 5], [2, 0, 6], [0, 3, 7], [1, 3, 8], [2, 3, 9]]
_NEW_NODES = (4000, 2500, 2500)  # surface nodes that each further pass may add, at refinement 1
_GROWTH = 0.7
_APEX = 12  # nodes
_SPREAD = 0.35  # aimed at under the highest peak, at refinement 1
_RESOLVED = 1.7  # times that spread is accepted
_SUMMIT = 0.85  # the share of a peak above which its surface is refined
_MINOR = 0.6  # the share of the highest peak below which one is refined less eagerly
_SHARPENED = 6  # sharp corners that are refined for each load
_SETTLED = 0.035  # the change of Kt between two passes at which they end
_NOISE = 0.015  # the highest of many nodes on a ridge lies about this far above the true peak


def solve_adaptively(
    shaft: Shaft | ZoneShaft,
    channels: Sequence[str],
    refinement: float,
    poissons_ratio: float,
    carried: Sequence[str] = (),
    by_section: bool = False,
) -> dict[str, Array]:
    """Return what `solve_solid` does, and `errors`: each channel's relative error at its peak.

    The `carried` channels are solved too, after the others, but do not steer the mesh. With
    `by_section` each peak is judged on its own section, since the loads vary along the shaft.
    """
    sizing, corners = shaft.solid_sizing(refinement), shaft.corners(3, refinement)
    aim, before = _SPREAD / refinement, None
    for count, budget in enumerate((*_NEW_NODES, 0), 1):
        with task("Meshing", None):
            mesh = shaft.mesh_solid(sizing)
        arrays = solve_solid(mesh, (*channels, *carried), shaft.section, poissons_ratio)
        stress, z = arrays["stress"], arrays["points"][:, 2]
        if by_section:
            stress = stress * [shaft.local_scale(z, c)[:, None] for c in (*channels, *carried)]
        level = _Level(arrays | {"stress": stress}, (*channels, *carried), corners)
        summits = [level.summits(channel) for channel in range(len(channels))]
        heights, spreads = np.array([_highest(found) for found in summits]).transpose(2, 0, 1)
        change = np.abs(heights / (heights if before is None else before) - 1).max(axis=1)
        resolved = spreads.max(axis=1) <= _RESOLVED * aim
        every = [summit for found in summits for summit in found]
        # On a long ridge the highest node may always lie in a stretch that is still coarse.
        settled = count >= (2 if resolved.all() else 3) and change.max() <= _SETTLED
        if settled or not budget:
            break
        finer = [_refinements(every, aim, budget * refinement**2)] if every else []
        finer += [level.at_corners(channel) for channel in range(len(channels)) if corners]
        for points, sizes in finer:
            seeds = Seeds(points / shaft.scale, sizes / shaft.scale, _GROWTH / refinement)
            sizing = sizing.finer(seeds)
        before = heights
    return arrays | {"errors": change / 2 + _NOISE * np.where(resolved, 1, 2)}


@dataclass(frozen=True)
class _Summit:
    """The surface nodes near the top of one peak, the nearest to it first."""

    points: Array
    sizes: Array  # of the elements at them
    spread: Array
    height: float
    share: float  # of the highest finite peak

    def shrinkage(self, aim: float) -> Array:
        """Return new size ÷ old. A coarse mesh understates its spread, so the apex gets more."""
        ratio = np.minimum(aim / self.share**0.5 / np.maximum(self.spread, 1e-9), 1.0)
        ratio[:_APEX] **= 2 if self.share > _MINOR else 1
        if self.share > 0.9:  # two passes must not share the mesh at a peak that they compare
            ratio[:_APEX] = np.minimum(ratio[:_APEX], 0.7)
        return np.maximum(ratio, 0.22)


class _Level:
    """One solution, with what is needed to judge its mesh."""

    def __init__(
        self, arrays: dict[str, Array], channels: Sequence[str], corners: Sequence[Corner]
    ) -> None:
        self._arrays = arrays
        self._landscape = Landscape(solid_field(arrays, channels), corners)
        points, cells = arrays["points"], arrays["cells"]
        folded = self._landscape.points.copy()
        folded[:, arrays["mirrors"]] = np.abs(folded[:, arrays["mirrors"]])
        self._node = KDTree(points).query(folded)[1]
        self._corner_size = min((corner.size for corner in corners), default=0.0)
        ends = np.vstack([np.empty((0, 3)), *(corner.ends for corner in corners)])
        self._ends = ends[(ends[:, arrays["mirrors"]] >= 0).all(axis=1)]
        self._near_ends = KDTree(folded).query_ball_point(self._ends, self._corner_size)
        self._by_corner = np.zeros(len(folded), dtype=bool)
        for corner in corners:
            self._by_corner |= corner.touches(self._landscape.points)
        edges = cells[:, _EDGES].reshape(-1, 3)
        edges = edges[np.isin(edges[:, 2], self._node)]  # those on the surface
        lengths = np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1)
        self._sizes = 2 * self._at_nodes(edges, lengths)  # the field has each element halved

    def summits(self, channel: int) -> list[_Summit]:
        """Return two for each peak: by von Mises, and by the principal stress."""
        stress, cells = self._arrays["stress"][channel], self._arrays["cells"]
        nodal = von_mises(stress)
        spread = self._at_nodes(cells, np.ptp(nodal[cells], axis=1))
        height, largest = nodal[self._node], principal_size(stress[self._node])
        peaks, owner = self._landscape.split(height)
        finite = [(k, peak.index) for k, peak in enumerate(peaks) if not peak.singular]
        points, summits = self._arrays["points"], []
        for number, index in finite:
            top, highest = height[index], height[finite[0][1]]
            own = (owner == number) & ~self._by_corner
            for measure in (height * own, largest * own):
                nodes = np.unique(self._node[measure >= _SUMMIT * measure.max()])
                apex = points[self._node[measure.argmax()]]
                nodes = nodes[np.argsort(np.linalg.norm(points[nodes] - apex, axis=1))]
                mesh = points[nodes], self._sizes[nodes], spread[nodes] / top
                summits.append(_Summit(*mesh, measure.max(), top / highest))
        return summits

    def at_corners(self, channel: int) -> tuple[Array, Array]:
        """Return the highest points of sharp corners, and a fixed fine size for them.

        No mesh converges there, but a coarse one would make a corner look milder than a fillet.
        It also hides that the stress may rise steeply where an edge runs out, so the ends count.
        """
        height = von_mises(self._arrays["stress"][channel, self._node])
        peaks, _ = self._landscape.split(height)
        rows = [peak.index for peak in peaks if peak.singular][:_SHARPENED]
        at_ends = np.array([height[near].max(initial=0.0) for near in self._near_ends])
        ends = np.argsort(-at_ends, kind="stable")[:_SHARPENED]
        ends = ends[at_ends[ends] > _MINOR * height[self._by_corner].max(initial=0.0)]
        points = np.vstack([self._arrays["points"][self._node[rows]], self._ends[ends]])
        return points, self._corner_size / np.repeat([8, 16], [len(rows), len(ends)])

    def _at_nodes(self, cells: Array, values: Array) -> Array:
        nodes, count = cells.ravel(), len(self._arrays["points"])
        total = np.bincount(nodes, np.repeat(values, cells.shape[1]), count)
        return total / np.maximum(np.bincount(nodes, minlength=count), 1)


def _highest(summits: list[_Summit]) -> list[tuple[float, float]]:
    """Return the highest finite von Mises and principal stress, each with the spread at it."""
    return [
        max(((summit.height, summit.spread[0]) for summit in summits[k::2]), default=(1.0, 0.0))
        for k in (0, 1)
    ]


def _refinements(summits: list[_Summit], aim: float, budget: float) -> tuple[Array, Array]:
    """Return points and their new sizes. Of a long ridge, the highest stretch comes first."""
    points = np.vstack([summit.points for summit in summits])
    old = np.concatenate([summit.sizes for summit in summits])
    ratio = np.concatenate([summit.shrinkage(aim) for summit in summits])
    turn = np.concatenate([np.arange(len(s.points)) / s.share**3 for s in summits])
    apex = np.concatenate([np.arange(len(s.points)) < _APEX // 2 for s in summits])
    _, place = np.unique(points, axis=0, return_inverse=True)
    least, soonest = np.ones(place.max() + 1), np.full(place.max() + 1, np.inf)
    np.minimum.at(least, place, ratio)
    np.minimum.at(soonest, place, turn)
    order = np.argsort(soonest, kind="stable")
    affordable = order[np.cumsum(least[order] ** -2 - 1) <= budget]
    chosen = (np.isin(place, affordable) | apex) & (ratio < 0.85)
    return points[chosen], (old * ratio)[chosen]
