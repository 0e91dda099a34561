"""Solving a solid again and again, each time on a mesh that is finer where the stress peaks.

An element is judged by its spread: how much the stress changes across it, as a share of the peak
that it lies under. The error of quadratic elements goes as the square of that.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from notchfe._field.corners import Corner
from notchfe._field.focus import Landscape
from notchfe._field.peaks import concentration, largest_change
from notchfe._field.tensors import Array, principal, von_mises
from notchfe._mesh.shaft import Shaft
from notchfe._solver.solid import solid_field, solve_solid

_PASSES = 4
_SPREAD = 0.2  # aimed at under the highest peak, at refinement 1
_SUMMIT = 0.88  # the share of a peak above which its surface is refined
_RELEVANT = 0.45  # of the highest finite peak; lower ones are left as they are
_NEW_NODES = 9000  # surface nodes that one pass may add, at refinement 1
_SETTLED = 0.02  # a peak that changes by less between two passes
_ERROR_FLOOR = 3e-3


def solve_adaptively(
    shaft: Shaft, channels: Sequence[str], refinement: float, poissons_ratio: float
) -> dict[str, Array]:
    """Return what `solve_solid` does, and `errors`: each channel's relative error at its peak."""
    sizing, corners = shaft.solid_sizing(refinement), shaft.corners(3, refinement)
    factors: list[list[tuple[float, float]]] = []
    while True:
        arrays = solve_solid(shaft.mesh_solid(sizing), channels, shaft.section, poissons_ratio)
        level = _Level(arrays, channels, corners)
        factors.append([concentration(level.field, channel) for channel in channels])
        summits = [summit for channel in range(len(channels)) for summit in level.summits(channel)]
        aim = _SPREAD / refinement
        resolved = all(summit.spread[0] <= 1.5 * summit.aim(aim) for summit in summits)
        0 and print(
            int(arrays["dofs"]),
            np.round(factors[-1], 3).tolist(),
            [round(float(s.spread[0]), 2) for s in summits],
        )
        if len(factors) == _PASSES or not summits or (resolved and len(factors) > 1):
            break
        points, sizes = _refinements(summits, aim, _NEW_NODES * refinement**2)
        sizing = sizing.finer(points / shaft.scale, sizes / shaft.scale)
    changes = [largest_change(*pair) for pair in zip(factors[-1], factors[-2:][0], strict=True)]
    return arrays | {"errors": np.array(changes) + _ERROR_FLOOR}


@dataclass(frozen=True)
class _Summit:
    """The surface nodes near the top of one peak, the nearest to it first."""

    points: Array
    sizes: Array  # of the elements at them
    spread: Array
    share: float  # the peak's height over the highest one's

    def aim(self, spread: float) -> float:
        return spread / self.share


class _Level:
    """One solution, with what is needed to judge its mesh."""

    def __init__(
        self, arrays: dict[str, Array], channels: Sequence[str], corners: Sequence[Corner]
    ) -> None:
        self._arrays, self.field = arrays, solid_field(arrays, channels)
        self._landscape = Landscape(self.field, corners)
        points, cells = arrays["points"], arrays["cells"]
        folded = self._landscape.points.copy()
        folded[:, arrays["mirrors"]] = np.abs(folded[:, arrays["mirrors"]])
        self._node = KDTree(points).query(folded)[1]
        self._by_corner = np.zeros(len(folded), dtype=bool)
        for corner in corners:
            self._by_corner |= corner.touches(self._landscape.points)
        ends = points[cells[:, [0, 1, 2, 0, 1, 2]]] - points[cells[:, [1, 2, 0, 3, 3, 3]]]
        self._sizes = self._at_nodes(np.linalg.norm(ends, axis=-1).mean(axis=1) / 1.25)

    def summits(self, channel: int) -> list[_Summit]:
        stress = self._arrays["stress"][channel]
        nodal = von_mises(stress)
        spread = self._at_nodes(np.ptp(nodal[self._arrays["cells"]], axis=1))
        height, largest = nodal[self._node], np.abs(principal(stress[self._node])).max(axis=1)
        peaks, owner = self._landscape.split(height)
        finite = [(k, height[peak.index]) for k, peak in enumerate(peaks) if not peak.singular]
        summits = []
        for number, top in finite:
            if top < _RELEVANT * finite[0][1]:
                break
            own = (owner == number) & ~self._by_corner
            for measure in (height, largest):
                rows = np.flatnonzero(own & (measure >= _SUMMIT * measure[own].max()))
                nodes, apex = np.unique(self._node[rows]), self._node[rows[measure[rows].argmax()]]
                points = self._arrays["points"]
                nodes = nodes[np.argsort(np.linalg.norm(points[nodes] - points[apex], axis=1))]
                share = float(top / finite[0][1])
                summits.append(
                    _Summit(points[nodes], self._sizes[nodes], spread[nodes] / top, share)
                )
        return summits

    def _at_nodes(self, of_cells: Array) -> Array:
        nodes = self._arrays["cells"].ravel()
        return np.bincount(nodes, np.repeat(of_cells, 10)) / np.bincount(nodes)


def _refinements(summits: list[_Summit], aim: float, budget: float) -> tuple[Array, Array]:
    """Return points and their new sizes. If a ridge is too long, its highest stretch comes first."""
    points, old = (
        np.concatenate([getattr(s, name) for s in summits]) for name in ("points", "sizes")
    )
    ratio = np.concatenate(
        [np.clip(s.aim(aim) / np.maximum(s.spread, 1e-9), 0.3, 1.0) for s in summits]
    )
    turn = np.concatenate([np.arange(len(s.points)) / s.share**4 for s in summits])
    first = np.concatenate([np.arange(len(s.points)) < 12 for s in summits])
    ratio[first] = np.minimum(ratio[first], 0.7)  # so that two passes never share a peak's mesh
    _, place = np.unique(points, axis=0, return_inverse=True)
    least, soonest = np.ones(place.max() + 1), np.full(place.max() + 1, np.inf)
    np.minimum.at(least, place, ratio)
    np.minimum.at(soonest, place, turn)
    order = np.argsort(soonest, kind="stable")
    affordable = order[np.cumsum(least[order] ** -2 - 1) <= budget]
    chosen = np.isin(place, affordable) & (ratio < 0.85)
    return points[chosen], (old * ratio)[chosen]
