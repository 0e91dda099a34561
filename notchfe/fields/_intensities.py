"""How hard each load drives the sharp edges of a solved part: the sizes of their `sharp_modes`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from notchfe.fields._boundary import unit
from notchfe.fields._corners import Crease
from notchfe.fields._interface import Field
from notchfe.fields._joined import JoinedField
from notchfe.fields._placed import PlacedField, on_meridian, to_shaft
from notchfe.fields._solid import SolidField
from notchfe.fields._tensors import Array, rotate
from notchfe.fields._wedge import LEADING, sharp_modes

_STEP = np.radians(3.75)  # half angles are rounded to this, so that few plane models are solved
_NODES = 200  # of the mesh, within the circle on which the modes are fitted
_WITHIN = 0.8  # of the narrower face: that circle is no larger
_RADII, _ANGLES = np.array([0.6, 0.8, 1.0]), np.linspace(-0.92, 0.92, 12)
_ON_EDGE = 1e-4  # of the shaft's radius
_APART = 1e6  # mm put between two edges, so that a search for a station keeps to one


@dataclass(frozen=True)
class Beside:
    """Points, each seen from the nearest place on an edge."""

    crease: Array  # (n,) its number
    origins: Array  # (n, 3) on it
    axes: Array  # (n, 3, 3) the wedge's x, y and z as rows
    half: Array  # (n,) half the angle that the material spans
    xy: Array  # (n, 2)
    beyond: Array  # (n,) mm past the end of the edge

    def __getitem__(self, rows: Array) -> "Beside":
        return Beside(*(values[rows] for values in vars(self).values()))

    @property
    def distance(self) -> Array:
        return np.hypot(np.linalg.norm(self.xy, axis=1), self.beyond)

    def in_part(self, xy: Array) -> Array:
        """Return the (n, k, 3) points at (n, k, 2) places of each wedge."""
        return np.asarray(self.origins[:, None] + xy @ self.axes[:, :2])


class Intensities:
    """They are fitted at stations, the mesh's nodes on the edges, and hold for any small radius."""

    def __init__(self, field: Field, creases: Sequence[Crease], poissons_ratio: float) -> None:
        self.field, self.poissons_ratio = field, poissons_ratio
        self._flat = not isinstance(field, JoinedField) and "triangle6" in field.grid().cells
        creases = _one_per_ring(creases) if self._flat else creases
        self.widths = np.array([crease.width for crease in creases])
        count = 1 if self._flat else None  # one point tells all of a ring
        self._points = np.vstack([crease.points[:count] for crease in creases])
        self._crease = np.concatenate(
            [np.full(len(crease.points[:count]), n) for n, crease in enumerate(creases)]
        )
        self._slack = np.array([np.linalg.norm(c.points[1] - c.points[0]) for c in creases])
        a, b = np.vstack([crease.normals[:count] for crease in creases]).swapaxes(0, 1)
        if self._flat:
            a, b = (np.einsum("nij,nj->ni", _turns(self._points), n) * [1, 0, 1] for n in (a, b))
            self._points = self._reduced(self._points)
        x, y = -unit(a + b), unit(a - b)
        self._axes = np.stack([x, y, np.cross(x, y)], axis=1)
        half = (np.pi + np.arccos(np.clip((a * b).sum(axis=1), -1, 1))) / 2
        self._half = np.clip(np.round(half / _STEP), 25, 46) * _STEP
        self._tree = KDTree(self._points)

        points = field.surface().points
        on_edge = _ON_EDGE * np.hypot(*points.T[:2]).max()
        near = self.beside(points[self.near(points, on_edge)])
        self.stations = near[near.distance < on_edge]
        self.found = np.isin(np.arange(len(creases)), self.stations.crease)
        self._by_edge = KDTree(self._keys(self.stations))
        tree = KDTree(_nodes(field), balanced_tree=False, compact_nodes=False)
        reach = tree.query(self._reduced(self.stations.origins), [min(_NODES, tree.n)])[0][:, 0]
        self.reach = np.minimum(reach, _WITHIN * self.widths[self.stations.crease])
        self.sizes, self.along = self._fit()

    def near(self, points: Array, gap: float) -> Array:
        """Return the rows of the points that may lie within `gap` mm of an edge."""
        bound = gap + self._slack.max()
        found = self._tree.query(self._reduced(points), eps=1, distance_upper_bound=2 * bound)[0]
        return np.flatnonzero(found < np.inf)

    def beside(self, points: Array) -> Beside:
        reduced = self._reduced(points)
        nearest = self._tree.query(reduced)[1]
        crease, axes = self._crease[nearest], self._axes[nearest]
        local = np.einsum("nij,nj->ni", axes, reduced - self._points[nearest])
        axes = axes @ _turns(points) if self._flat else axes
        origins = points - np.einsum("ni,nij->nj", local[:, :2], axes[:, :2])
        beyond = np.maximum(np.abs(local[:, 2]) - self._slack[crease], 0.0)
        return Beside(crease, origins, axes, self._half[nearest], local[:, :2], beyond)

    def station_of(self, near: Beside) -> Array:
        return np.asarray(self._by_edge.query(self._keys(near))[1])

    def _keys(self, near: Beside) -> Array:
        return np.column_stack([near.origins, _APART * near.crease + 1e3 * near.half])

    def _reduced(self, points: Array) -> Array:
        return on_meridian(points) if self._flat else points

    def _fit(self) -> tuple[Array, Array]:
        """Return the leading modes' sizes (channel, station, mode), and E·ε along the edge."""
        stations, channels = self.stations, len(self.field.channels)
        sizes = np.zeros((channels, len(self.reach), LEADING))
        along = np.zeros(sizes.shape[:2])
        for half in np.unique(stations.half):
            rows = np.flatnonzero(stations.half == half)
            arcs = np.outer(_RADII, np.exp(1j * half * _ANGLES)).ravel()
            xy = self.reach[rows, None, None] * np.column_stack([arcs.real, arcs.imag])
            points = stations[rows].in_part(xy)
            inside = self.field.contains(points.reshape(-1, 3)).reshape(len(rows), -1)
            stress = np.zeros((channels, *inside.shape, 6))
            stress[:, inside] = self.field.stress_at(points[inside])
            stress = rotate(stress, stations.axes[rows, None])
            stretch = stress[..., 2] - self.poissons_ratio * (stress[..., 0] + stress[..., 1])
            along[:, rows] = stretch.sum(axis=-1) / np.maximum(inside.sum(axis=1), 1)

            modes = sharp_modes(half, xy, with_further=True)
            scale = np.sqrt((modes**2).sum(axis=(1, 3)))
            modes = modes * inside[..., None, None] / scale[:, None, :, None]
            # Where the wedge is cut short, the further modes are held back.
            held = np.where(np.arange(scale.shape[1]) < LEADING, 1e-9, 1e-6)
            held = held + np.outer(1 - inside.mean(axis=1), held > 1e-9)
            normal = np.einsum("npai,npbi->nab", modes, modes) + held[..., None] * np.eye(
                len(held.T)
            )
            fitted = np.linalg.solve(normal, np.einsum("npai,cnpi->nac", modes, stress))
            sizes[:, rows] = (fitted / scale[..., None])[:, :LEADING].transpose(2, 0, 1)
        if not self._flat:  # tetrahedra scatter from node to node
            groups = self._by_edge.query_ball_point(self._keys(stations), self.reach)
            sizes = np.stack([sizes[:, group].mean(axis=1) for group in groups], axis=1)
        return sizes, along


def _one_per_ring(creases: Sequence[Crease]) -> list[Crease]:
    """Many CAD programs split a ring into arcs, which all lie at one point of the section."""
    places = on_meridian(np.array([crease.points[0] for crease in creases]))
    same = np.linalg.norm(places[:, None] - places, axis=2) < _ON_EDGE * places[:, 0].max()
    return [creases[first] for first in np.unique(same.argmax(axis=1))]


def _nodes(field: Field) -> Array:
    """Return the points of the field's grid. Its stresses would take far more memory."""
    if isinstance(field, JoinedField):
        return np.vstack([_nodes(piece) for piece in field.pieces])
    if isinstance(field, PlacedField):
        return to_shaft(field.placement, _nodes(field.source))
    return (field.skin() if isinstance(field, SolidField) else field.grid()).points


def _turns(points: Array) -> Array:
    """Return the radial, hoop and axial directions at each point, as rows."""
    angle = np.arctan2(points[:, 1], points[:, 0])
    cos, sin, zero = np.cos(angle), np.sin(angle), 0 * angle
    return np.array([[cos, sin, zero], [-sin, cos, zero], [zero, zero, zero + 1]]).transpose(
        2, 0, 1
    )
