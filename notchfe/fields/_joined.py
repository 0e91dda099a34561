"""The fields of a shaft's pieces, end to end."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from notchfe.fields._interface import Field, Grid, Surface, Volume
from notchfe.fields._locate import as_points
from notchfe.fields._tensors import Array


class JoinedField:
    """Implements `Field`. The pieces come in the order of z, and their meshes need not match.

    Cell c of piece k has the number c · (pieces) + k.
    """

    def __init__(self, pieces: Sequence[Field]) -> None:
        self.pieces, self.channels = pieces, pieces[0].channels
        self.dofs = max(piece.dofs for piece in pieces)
        self.extent = pieces[0].extent[0], pieces[-1].extent[1]
        self.joints = np.array([piece.extent[1] for piece in pieces[:-1]])

    def volume(self, refine: int = 1, cells: Array | None = None) -> Volume:
        return self._whole if refine == 1 and cells is None else self._sample(refine, cells)

    def surface(self) -> Surface:
        return self._surface

    def contains(self, points: Array) -> Array:
        points = as_points(points)
        inside = np.zeros(len(points), dtype=bool)
        for piece, rows in self._shares(points):
            inside[rows] = piece.contains(points[rows])
        return inside

    def stress_at(self, points: Array) -> Array:
        points = as_points(points)
        stress = np.zeros((len(self.channels), len(points), 6))
        for piece, rows in self._shares(points):
            stress[:, rows] = piece.stress_at(points[rows])
        return stress

    def grid(self) -> Grid:
        return self._grid

    @cached_property
    def _grid(self) -> Grid:
        grids, start = [piece.grid() for piece in self.pieces], 0
        blocks: dict[str, list[Array]] = {}
        for grid in grids:
            for kind, block in grid.cells.items():
                blocks.setdefault(kind, []).append(block + start)
            start += len(grid.points)
        cells = {kind: np.vstack(block) for kind, block in blocks.items()}
        return Grid(_stacked(grids, "points"), cells, _stacked(grids, "stress"))

    @cached_property
    def _surface(self) -> Surface:
        surfaces = [piece.surface() for piece in self.pieces]
        return Surface(*(_stacked(surfaces, name) for name in ("points", "normals", "stress")))

    @cached_property
    def _whole(self) -> Volume:
        return self._sample(1, None)

    def _sample(self, refine: int, cells: Array | None) -> Volume:
        count, volumes = len(self.pieces), {}
        for k, piece in enumerate(self.pieces):
            own = None if cells is None else cells[cells % count == k] // count
            if own is None or len(own) or not k:
                volumes[k] = piece.volume(refine, own)
        numbers = np.concatenate([volume.cells * count + k for k, volume in volumes.items()])
        points, weights, stress, spacing = (
            _stacked(list(volumes.values()), name)
            for name in ("points", "weights", "stress", "spacing")
        )
        return Volume(points, weights, stress, numbers, spacing)

    def _shares(self, points: Array) -> Iterator[tuple[Field, Array]]:
        owner = np.searchsorted(self.joints, points[:, 2])
        return ((self.pieces[k], np.flatnonzero(owner == k)) for k in np.unique(owner))


def _stacked(samples: Sequence[Any], name: str) -> Array:
    return np.concatenate([getattr(one, name) for one in samples], axis=int(name == "stress"))
