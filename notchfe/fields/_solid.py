"""The field of a solid mesh with nodal stresses, unfolded about its mirror planes."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from notchfe.fields._boundary import Faces, boundary_faces, normal_sums, unit
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._interface import Grid, Surface, Volume
from notchfe.fields._locate import Locator, as_points, require_inside
from notchfe.fields._tensors import COLUMN, ROW, Array

_FLAT = 1e-6  # a node this near a plane, as a share of the model's size, lies on it


class SolidField:
    """Tetrahedra, wedges and hexahedra, linear or quadratic, by meshio's names in VTK's order.

    `mirrors` lists the axes whose zero planes cut the stored piece, on their positive side, from
    the part. `parity[channel, mirror]` is 1 where the solution is symmetric and -1 where it is
    antisymmetric. `span` keeps the volume and the surface to a range of z; point queries and the
    grid still see the whole mesh.

    The unfolded part consists of images of the piece. Bit i of an image's number is set where it is
    reflected in mirror i, and cell c of image k has the number k · (cells in the piece) + c.
    """

    def __init__(
        self,
        points: Array,
        cells: Mapping[str, Array],
        stress: Array,
        channels: Sequence[str],
        dofs: int,
        mirrors: Sequence[int] = (),
        parity: Array | None = None,
        span: tuple[float, float] | None = None,
    ) -> None:
        self.channels, self.dofs = tuple(channels), int(dofs)
        blocks = {kind: np.asarray(block) for kind, block in cells.items() if len(block)}
        used = np.zeros(len(points), dtype=bool)
        for block in blocks.values():
            used[block] = True
        number = np.cumsum(used) - 1
        self._cells = {kind: number[block] for kind, block in blocks.items()}
        self._points = np.asarray(points, dtype=float)[used]
        stress = np.asarray(stress)  # single precision stays so here, but not in any answer
        self._stress = stress.astype(np.result_type(stress, np.float32), copy=False)[:, used]
        self._mirrors, self._span = [int(axis) for axis in mirrors], span
        self._bits = 1 << np.arange(len(self._mirrors))
        self._tolerance = _FLAT * np.ptp(self._points, axis=0).max()
        self._flips, self._signs = _reflections(self._mirrors, parity, len(self.channels))
        self._planes = (np.abs(self._points[:, self._mirrors]) <= self._tolerance) @ self._bits
        for bit in self._bits:  # what changes sign across a plane is zero on it
            self._stress[:, self._planes & bit > 0] *= self._signs[:, [bit]] > 0

    @cached_property
    def extent(self) -> tuple[float, float]:
        low, high = self._ends
        if self._span is not None:
            return max(low, self._span[0]), min(high, self._span[1])
        return low, high

    def volume(self, refine: int = 1, cells: Array | None = None) -> Volume:
        if cells is not None:
            return self._sample(refine, np.unique(cells))
        return self._whole if refine == 1 else self._sample(refine, self._assessed)

    def surface(self) -> Surface:
        return self._surface

    def contains(self, points: Array) -> Array:
        folded, _ = self._fold(as_points(points))
        inside = np.zeros(len(folded), dtype=bool)
        for locator in self._locators:
            inside[~inside] = locator.find(folded[~inside])[0] >= 0
        return inside

    def stress_at(self, points: Array) -> Array:
        points = as_points(points)
        folded, image = self._fold(points)
        stress = np.zeros((len(self.channels), len(folded), 6))
        inside = np.zeros(len(folded), dtype=bool)
        for locator in self._locators:
            rows = np.flatnonzero(~inside)
            cell, local = locator.find(folded[rows])
            found = cell >= 0
            stress[:, rows[found]] = locator.interpolate(self._stress, cell[found], local[found])
            inside[rows[found]] = True
        require_inside(folded * self._flips[image], inside)
        return stress * self._signs[:, image]

    def grid(self) -> Grid:
        return self._unfolded(self._cells, self._stress)

    def skin(self) -> Grid:
        """Return the grid with only those cells that touch the surface, and no stresses."""
        outer = np.zeros(len(self._points), dtype=bool)
        for faces in self._free_faces:
            outer[faces.nodes] = True
        touching = {kind: block[outer[block].any(axis=1)] for kind, block in self._cells.items()}
        return self._unfolded(touching, self._stress[:0])

    def _unfolded(self, blocks: Mapping[str, Array], stress: Array) -> Grid:
        image, node = self._images_of(np.arange(len(self._points)))
        number = np.zeros((len(self._flips), len(self._points)), dtype=int)
        number[image, node] = np.arange(len(node))
        number = number[np.arange(len(number))[:, None] & ~self._planes, np.arange(number.shape[1])]
        cells = {
            kind: np.concatenate(
                [number[k][block[:, _node_order(kind, flip)]] for k, flip in enumerate(self._flips)]
            )
            for kind, block in blocks.items()
        }
        points = self._points[node] * self._flips[image]
        return Grid(points, cells, stress[:, node] * self._signs[: len(stress), image])

    @cached_property
    def _ends(self) -> tuple[float, float]:
        low, high = float(self._points[:, 2].min()), float(self._points[:, 2].max())
        return (-high if 2 in self._mirrors else low), high

    @cached_property
    def _locators(self) -> list[Locator]:
        return [Locator(self._points, block, ELEMENTS[kind]) for kind, block in self._cells.items()]

    @cached_property
    def _assessed(self) -> Array:
        """The numbers of the unfolded cells whose centres lie within the span."""
        z = np.concatenate([self._points[block, 2].mean(axis=1) for block in self._cells.values()])
        return np.flatnonzero(self._within_span(np.outer(self._flips[:, 2], z).ravel()))

    @cached_property
    def _whole(self) -> Volume:
        return self._sample(1, self._assessed)

    @cached_property
    def _free_faces(self) -> list[Faces]:
        return [faces.where(~self._is_cut(faces)) for faces in boundary_faces(self._cells)]

    @cached_property
    def _surface(self) -> Surface:
        normals, weights = normal_sums(self._points, self._free_faces)
        for bit, axis in zip(self._bits, self._mirrors, strict=True):
            normals[self._planes & bit > 0, axis] = 0.0  # the mirror image's faces cancel it
        image, node = self._images_of(np.flatnonzero((weights > 0) & normals.any(axis=1)))
        keep = self._within_span(self._points[node, 2] * self._flips[image, 2])
        image, node = image[keep], node[keep]
        flips, stress = self._flips[image], self._stress[:, node] * self._signs[:, image]
        return Surface(self._points[node] * flips, unit(normals[node]) * flips, stress)

    def _is_cut(self, faces: Faces) -> Array:
        cut = np.bitwise_and.reduce(self._planes[faces.nodes], axis=1) > 0
        for end in self._ends:
            cut |= (np.abs(self._points[faces.nodes, 2] - end) <= self._tolerance).all(axis=1)
        return cut

    def _within_span(self, z: Array) -> Array:
        low, high = self.extent
        return (z >= low - self._tolerance) & (z <= high + self._tolerance)

    def _images_of(self, nodes: Array) -> tuple[Array, Array]:
        """Return the image and the node of every distinct copy of `nodes`."""
        image, index = np.nonzero(np.arange(len(self._flips))[:, None] & self._planes[nodes] == 0)
        return image, nodes[index]

    def _fold(self, points: Array) -> tuple[Array, Array]:
        """Return the points' places in the stored piece, and the images they came from."""
        points = np.asarray(points, dtype=float).reshape(-1, 3)
        image = (points[:, self._mirrors] < 0) @ self._bits
        return points * self._flips[image], image

    def _sample(self, refine: int, numbers: Array) -> Volume:
        image, cell = np.divmod(numbers.astype(int), sum(map(len, self._cells.values())))
        pieces, start = [], 0
        for kind, block in self._cells.items():
            mine = (cell >= start) & (cell < start + len(block))
            distinct, copy = np.unique(cell[mine] - start, return_inverse=True)
            points, weights, stress = self._integrate(kind, block[distinct], refine)
            points, weights, stress = points[copy], weights[copy], stress[:, copy]
            points *= self._flips[image[mine], None]
            stress *= self._signs[:, image[mine], None]
            pieces.append(
                (
                    points.reshape(-1, 3),
                    weights.ravel(),
                    stress.reshape(len(self.channels), -1, 6),
                    np.repeat(numbers[mine], weights.shape[1]),
                )
            )
            start += len(block)
        points, weights, stress, cells = (
            parts[0] if len(parts) == 1 else np.concatenate(parts, axis=axis)
            for parts, axis in zip(zip(*pieces, strict=True), (0, 0, 1, 0), strict=True)
        )
        return Volume(points, weights, stress, cells, np.cbrt(weights))

    def _integrate(self, kind: str, block: Array, refine: int) -> tuple[Array, Array, Array]:
        """Return points, weights and stresses, with one row for each cell of `block`."""
        element = ELEMENTS[kind]
        local, weights = element.quadrature(refine)
        nodes, shape = self._points[block], element.shape(local)
        slopes = element.gradient(local)
        a, b, c = (slopes[..., axis] @ nodes for axis in range(3))
        size = np.abs((np.cross(a, b) * c).sum(axis=-1))
        weights = np.maximum(size * weights, np.finfo(float).tiny)
        return shape @ nodes, weights, shape @ self._stress[:, block]


def _reflections(mirrors: list[int], parity: Array | None, channels: int) -> tuple[Array, Array]:
    """Return the signs of coordinates, (image, 3), and of stresses, (channel, image, 6)."""
    reflected = (np.arange(1 << len(mirrors))[:, None] >> np.arange(len(mirrors))) & 1 > 0
    flips = np.ones((len(reflected), 3))
    flips[:, mirrors] = np.where(reflected, -1.0, 1.0)
    table = np.ones((channels, len(mirrors))) if parity is None else np.asarray(parity)
    overall = np.where(reflected, table.reshape(channels, 1, len(mirrors)), 1.0).prod(axis=-1)
    return flips, overall[..., None] * flips[:, ROW] * flips[:, COLUMN]


def _node_order(kind: str, flip: Array) -> Array:
    """Return the order of nodes that keeps a cell's handedness under a reflection."""
    nodes = ELEMENTS[kind].nodes
    target = nodes[:, [1, 0, 2]] if flip.prod() < 0 else nodes
    return np.argmax((target[:, None] == nodes).all(axis=-1), axis=1)
