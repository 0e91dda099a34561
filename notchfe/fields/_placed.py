"""A field moved to its place in a shaft, with its loads combined into the shaft's own."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from notchfe.fields._interface import Field, Grid, Surface, Volume
from notchfe.fields._locate import as_points
from notchfe.fields._tensors import Array, rotate
from notchfe.shapes._stretch import Placement

Combine = Callable[[Array, Array], Array]  # of points and the source's stress, in the shaft's axes


def axes_of(placement: Placement) -> Array:
    """Return the model's x, y and z in the shaft's frame, as columns."""
    cos, sin = np.cos(np.radians(placement.angle)), np.sin(np.radians(placement.angle))
    sign = -1.0 if placement.reversed else 1.0
    return np.array([[cos, -sin, 0.0], [sin, cos, 0.0], [0.0, 0.0, 1.0]]).round(15) * [
        1,
        sign,
        sign,
    ]


def to_shaft(placement: Placement, points: Array) -> Array:
    turn = placement.scale * axes_of(placement)  # BLAS would wake its threads for this
    return np.asarray(np.einsum("...j,ij->...i", points, turn) + np.array([0, 0, placement.z]))


def to_model(placement: Placement, points: Array) -> Array:
    return np.asarray((points - [0.0, 0.0, placement.z]) @ axes_of(placement) / placement.scale)


def on_meridian(points: Array) -> Array:
    """Turn (n, 3) points about the axis into the plane y = 0."""
    radius = np.hypot(points[:, 0], points[:, 1])
    return np.column_stack([radius, np.zeros(len(points)), points[:, 2]])


class PlacedField:
    """Implements `Field`. `combine` makes its channels of the source's."""

    def __init__(
        self, source: Field, placement: Placement, channels: tuple[str, ...], combine: Combine
    ) -> None:
        self.source, self.placement, self._combine = source, placement, combine
        self._turn = rotate(np.eye(6), axes_of(placement))
        self.channels, self.dofs = channels, source.dofs
        ends = to_shaft(placement, np.outer(source.extent, [0, 0, 1]))[:, 2]
        self.extent = float(ends.min()), float(ends.max())

    def volume(self, refine: int = 1, cells: Array | None = None) -> Volume:
        return self._whole if refine == 1 and cells is None else self._sample(refine, cells)

    def surface(self) -> Surface:
        return self._surface

    def contains(self, points: Array) -> Array:
        return self.source.contains(to_model(self.placement, as_points(points)))

    def stress_at(self, points: Array) -> Array:
        points = as_points(points)
        return self._stress(points, self.source.stress_at(to_model(self.placement, points)))

    def grid(self) -> Grid:
        return self._grid

    @cached_property
    def _grid(self) -> Grid:
        grid = self.source.grid()
        points = to_shaft(self.placement, grid.points)
        return Grid(points, grid.cells, self._stress(points, grid.stress))

    @cached_property
    def _surface(self) -> Surface:
        surface = self.source.surface()
        points = to_shaft(self.placement, surface.points)
        normals = surface.normals @ axes_of(self.placement).T
        return Surface(points, normals, self._stress(points, surface.stress))

    @cached_property
    def _whole(self) -> Volume:
        return self._sample(1, None)

    def _sample(self, refine: int, cells: Array | None) -> Volume:
        volume, scale = self.source.volume(refine, cells), self.placement.scale
        points = to_shaft(self.placement, volume.points)
        stress = self._stress(points, volume.stress)
        return Volume(
            points, volume.weights * scale**3, stress, volume.cells, volume.spacing * scale
        )

    def _stress(self, points: Array, stress: Array) -> Array:
        return self._combine(points, stress @ self._turn)
