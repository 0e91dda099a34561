"""The boundary of a solid mesh: its faces, and outward normals at their nodes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from notchfe.fields._elements import ELEMENTS, Element
from notchfe.fields._tensors import Array


@dataclass(frozen=True)
class Faces:
    """Boundary faces that are the same side of cells of the same type."""

    element: Element
    normal: Array  # (3,) outward, in reference coordinates
    side: Array  # which of a cell's nodes lie on this side, corners first
    cells: Array  # (face, node) the cell behind each face

    @property
    def nodes(self) -> Array:
        return self.cells[:, self.side]

    def handedness(self, points: Array) -> Array:
        """Return −1 for a cell that is a mirror image of its reference element, and else 1."""
        slopes = self.element.gradient(self.element.nodes.mean(axis=0)[None])[0]
        return np.asarray(np.sign(np.linalg.det(slopes.T @ points[self.cells])))

    def where(self, keep: Array) -> "Faces":
        return Faces(self.element, self.normal, self.side, self.cells[keep])


def boundary_faces(cells: Mapping[str, Array]) -> list[Faces]:
    """Return the faces that belong to one cell only."""
    sides = [
        Faces(ELEMENTS[kind], normal, side, block)
        for kind, block in cells.items()
        for normal, side in _sides(ELEMENTS[kind])
    ]
    # A sum of random labels names a face by its distinct corners, in any order.
    count = max(int(block.max()) for block in cells.values()) + 1
    labels = np.random.default_rng(0).integers(2**60, size=count)
    keys, lone = map(np.concatenate, zip(*(_keys(faces, labels) for faces in sides), strict=True))
    order = np.argsort(keys)
    twins = np.diff(keys[order]) == 0
    lone[order[1:][twins]] = lone[order[:-1][twins]] = False
    masks = np.split(lone, np.cumsum([len(faces.cells) for faces in sides])[:-1])
    return [faces.where(mask) for faces, mask in zip(sides, masks, strict=True) if mask.any()]


def normal_sums(points: Array, boundary: list[Faces]) -> tuple[Array, Array]:
    """Sum at each node its faces' unit normals, and their weights.

    A face weighs as the angle it spans at the node, so that on a sharp
    edge the sum bisects the two sides, however many faces each has.
    """
    sums, weights = np.zeros_like(points), np.zeros(len(points))
    for faces in boundary:
        nodes, handed = points[faces.cells], faces.handedness(points)
        slopes, at_corner = _tangent_slopes(faces)
        first, second = (unit(along @ nodes) for along in slopes)
        angles = np.arccos(np.clip(np.vecdot(first, second), -1.0, 1.0))
        angles[:, ~at_corner] = np.pi
        normals, places = unit(np.cross(first, second)), faces.nodes.ravel()
        shares = (normals * (handed[:, None] * angles)[..., None]).reshape(-1, 3)
        sums += np.transpose([np.bincount(places, share, len(points)) for share in shares.T])
        weights += np.bincount(places, (angles * normals.any(axis=2)).ravel(), len(points))
    return sums, weights


def unit(vectors: Array) -> Array:
    length = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(length > 0, length, 1.0)


def _sides(element: Element) -> Iterator[tuple[Array, Array]]:
    """Yield each side's outward normal in reference coordinates, and its nodes."""
    for normal, level in zip(*element.planes, strict=True):
        yield normal, np.flatnonzero(element.nodes @ normal == level)


def _corners(faces: Faces) -> Array:
    return faces.side[(faces.element.nodes[faces.side] % 1 == 0).all(axis=1)]


def _keys(faces: Faces, labels: Array) -> tuple[Array, Array]:
    """Return each face's name, and whether it has three corners: a collapsed one may not."""
    corners = labels[faces.cells[:, _corners(faces)].T]
    for k in range(len(corners) - 1, 0, -1):
        corners[k] *= (corners[k] != corners[:k]).all(axis=0)
    return corners.sum(axis=0), np.count_nonzero(corners, axis=0) >= 3


def _tangent_slopes(faces: Faces) -> tuple[Array, Array]:
    """Return the (2, face's node, cell's node) weights of two tangents, in outward order.

    Also tell which of the face's nodes are corners. There the tangents run along its edges.
    """
    element, corners = faces.element, _corners(faces)
    at_corner = np.isin(faces.side, corners)
    origins = element.nodes[np.where(at_corner, faces.side, corners[0])]
    edges = element.nodes[corners] - origins[:, None]
    nearest = np.argsort(np.linalg.norm(edges, axis=2), axis=1)[:, 1:3]
    pairs = np.take_along_axis(edges, nearest[..., None], axis=1)
    inward = np.cross(pairs[:, 0], pairs[:, 1]) @ faces.normal < 0
    pairs[inward] = pairs[inward, ::-1]
    return np.einsum("kai,kti->tka", element.gradient(element.nodes[faces.side]), pairs), at_corner
