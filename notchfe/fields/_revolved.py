"""The field of a body of revolution, held as Fourier amplitudes on its meridian section."""

from functools import cached_property

import numpy as np

from notchfe.fields._elements import ELEMENTS
from notchfe.fields._interface import Grid, Surface, Volume
from notchfe.fields._locate import Locator, as_points, require_inside
from notchfe.fields._tensors import Array

_TRIANGLE, _LINE = ELEMENTS["triangle6"], ELEMENTS["line3"]
_EDGES = np.array([[0, 1, 3], [1, 2, 4], [2, 0, 5]])
_TENSION_SIDE = {"bending": 0.0, "cross_bending": np.pi / 2}
_VOLUME_ANGLES, _SURFACE_ANGLES = 24, 72


class RevolvedField:
    """Implements `Field`. Amplitudes are (channel, node, 6), in the order rr θθ zz rθ θz rz."""

    def __init__(
        self, points: Array, cells: Array, amplitudes: Array, channels: tuple[str, ...], dofs: int
    ) -> None:
        self._points, self._cells, self._amplitudes = points, cells, amplitudes
        self.channels, self.dofs = channels, dofs
        self.extent = float(points[:, 1].min()), float(points[:, 1].max())
        self._bent = any(channel in _TENSION_SIDE for channel in channels)

    def volume(self, refine: int = 1, cells: Array | None = None) -> Volume:
        if refine == 1 and cells is None:
            return self._whole_volume
        return self._sample(refine, np.arange(len(self._cells)) if cells is None else cells)

    def surface(self) -> Surface:
        return self._surface

    def contains(self, points: Array) -> Array:
        return self._locator.find(_meridian(as_points(points)))[0] >= 0

    def stress_at(self, points: Array) -> Array:
        points = as_points(points)
        cell, local = self._locator.find(_meridian(points))
        require_inside(points, cell >= 0)
        amplitudes = self._locator.interpolate(self._amplitudes, cell, local)
        return self._cartesian(amplitudes, np.arctan2(points[:, 1], points[:, 0]))

    def grid(self) -> Grid:
        """Return the meridian at θ = 0, and under bending the one at θ = 180° as well."""
        angles = self._angles(2)
        cells = np.vstack([self._cells * len(angles) + side for side in range(len(angles))])
        stress = self._revolve_stress(self._amplitudes, angles)
        return Grid(_revolve(self._points, angles), {"triangle6": cells}, stress)

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self._points, self._cells, _TRIANGLE)

    @cached_property
    def _whole_volume(self) -> Volume:
        return self._sample(1, np.arange(len(self._cells)))

    def _angles(self, count: int) -> Array:
        return np.linspace(0, 2 * np.pi, count if self._bent else 1, endpoint=False)

    def _sample(self, refine: int, cells: Array) -> Volume:
        # A single meridian is cheap, so it is sampled more densely.
        local, weights = _TRIANGLE.quadrature(refine if self._bent else 2 * refine)
        shape, nodes = _TRIANGLE.shape(local), self._cells[cells]
        jacobian = self._points[nodes].swapaxes(1, 2)[:, None] @ _TRIANGLE.gradient(local)
        area = (np.linalg.det(jacobian) * weights).ravel()
        points = (shape @ self._points[nodes]).reshape(-1, 2)
        amplitudes = (shape @ self._amplitudes[:, nodes]).reshape(len(self.channels), -1, 6)
        angles = self._angles(_VOLUME_ANGLES * refine)
        return Volume(
            points=_revolve(points, angles),
            weights=np.repeat(2 * np.pi * points[:, 0] * area / len(angles), len(angles)),
            stress=self._revolve_stress(amplitudes, angles),
            cells=np.repeat(cells, len(local) * len(angles)),
            spacing=np.repeat(np.sqrt(area), len(angles)),
        )

    @cached_property
    def _surface(self) -> Surface:
        edges = self._free_edges()
        tangents = _LINE.gradient(_LINE.nodes)[..., 0] @ self._points[edges]
        tangents /= np.linalg.norm(tangents, axis=-1, keepdims=True)
        nodes, index = np.unique(edges, return_inverse=True)
        normals = np.zeros((len(nodes), 2))  # at a corner, the bisector
        np.add.at(normals, index.ravel(), tangents.reshape(-1, 2)[:, ::-1] * [1, -1])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        angles = self._angles(_SURFACE_ANGLES)
        stress = self._revolve_stress(self._amplitudes[:, nodes], angles)
        return Surface(_revolve(self._points[nodes], angles), _revolve(normals, angles), stress)

    def _free_edges(self) -> Array:
        """Return the boundary edges, without those on the axis and on the cuts at the stubs."""
        edges = self._cells[:, _EDGES].reshape(-1, 3)
        edges = edges[np.bincount(edges[:, 2])[edges[:, 2]] == 1]
        radius, z = self._points[edges].transpose(2, 0, 1)
        tolerance = 1e-9 * radius.max()
        hidden = [radius, np.abs(z - self.extent[0]), np.abs(z - self.extent[1])]
        return edges[np.all([offset.max(axis=1) > tolerance for offset in hidden], axis=0)]

    def _revolve_stress(self, amplitudes: Array, angles: Array) -> Array:
        return self._cartesian(amplitudes[:, :, None], angles).reshape(len(self.channels), -1, 6)

    def _cartesian(self, amplitudes: Array, angle: Array) -> Array:
        shape = np.broadcast_shapes(amplitudes.shape[1:-1], angle.shape)
        stress = np.empty((len(self.channels), *shape, 6))
        for out, channel, amplitude in zip(stress, self.channels, amplitudes, strict=True):
            phase = angle - _TENSION_SIDE.get(channel, 0.0)
            even, odd = (np.cos(phase), np.sin(phase)) if channel in _TENSION_SIDE else (1.0, 1.0)
            factors = (even, even, even, odd, odd, even)
            rr, tt, zz, rt, tz, rz = (amplitude[..., k] * f for k, f in enumerate(factors))
            c, s = np.cos(angle), np.sin(angle)
            out[..., 0] = c * c * rr + s * s * tt - 2 * c * s * rt
            out[..., 1] = s * s * rr + c * c * tt + 2 * c * s * rt
            out[..., 2] = zz
            out[..., 3] = c * s * (rr - tt) + (c * c - s * s) * rt
            out[..., 4] = s * rz + c * tz
            out[..., 5] = c * rz - s * tz
        return stress


def _meridian(points: Array) -> Array:
    return np.column_stack([np.hypot(points[:, 0], points[:, 1]), points[:, 2]])


def _revolve(vectors: Array, angles: Array) -> Array:
    """Turn (r, z) pairs into (x, y, z) at each angle, the angle running fastest."""
    r, z = vectors[:, :1], vectors[:, 1:]
    xyz = np.broadcast_arrays(r * np.cos(angles), r * np.sin(angles), z)
    return np.stack(xyz, axis=-1).reshape(-1, 3)
