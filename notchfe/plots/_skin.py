"""A part's outer surface as triangles with a value at each node, and painting it smoothly."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from notchfe.fields._boundary import Faces, boundary_faces, unit
from notchfe.fields._interface import Grid
from notchfe.fields._placed import on_meridian
from notchfe.fields._tensors import Array

COLOURS = "viridis"
_MANY = 60_000  # triangles, beyond which a face's midside nodes are left out
_ANGLES = np.radians(np.arange(0, 361, 5))
_TRIANGLES = {  # by the number of nodes round a face
    3: [(0, 1, 2)],
    4: [(0, 1, 2), (2, 3, 0)],
    6: [(5, 0, 1), (1, 2, 3), (3, 4, 5), (1, 3, 5)],
    8: [(7, 0, 1), (1, 2, 3), (3, 4, 5), (5, 6, 7), (1, 3, 5), (5, 7, 1)],
}
_LAMP = unit(np.array([-0.25, 0.45, 0.85]))


@dataclass(frozen=True)
class Skin:
    points: Array  # (n, 3)
    triangles: Array  # (m, 3), anticlockwise from outside
    values: Array  # (n,)


class Spot(NamedTuple):
    place: Sequence[float]
    text: str


@dataclass(frozen=True)
class Scene:
    """A part with its stress, and its hot spots, of which the worst comes first."""

    skin: Skin
    spots: Sequence[Spot]
    top: float  # of the colours, MPa


def solid_skin(grid: Grid, values: Array) -> Skin:
    triangles = outer_faces(grid, split=True)
    if len(triangles) > _MANY:
        triangles = outer_faces(grid, split=True, corners=True)
    return Skin(grid.points, triangles, values)


def revolved_skin(grid: Grid, places: Array, values: Array) -> Skin:
    """Turn a meridian's outline round the axis. `values` are those at the surface's `places`."""
    cells = grid.cells["triangle6"]
    cells = cells[grid.points[cells, 0].sum(axis=1) > 0]
    a, b, c = grid.points[cells[:, :3].T][..., ::2]
    clockwise = (b - a)[:, 0] * (c - a)[:, 1] < (b - a)[:, 1] * (c - a)[:, 0]
    cells = np.where(clockwise[:, None], cells[:, [0, 2, 1, 5, 4, 3]], cells)
    edges = cells[:, [[0, 3, 1], [1, 4, 2], [2, 5, 0]]].reshape(-1, 3)
    edges = edges[np.bincount(edges[:, 1])[edges[:, 1]] == 1]
    nodes, pieces = np.unique(np.vstack([edges[:, :2], edges[:, 1:]]), return_inverse=True)
    points, triangles = revolved(grid.points[nodes][:, ::2], pieces.reshape(-1, 2))
    flat = not places[:, 1].any()  # without bending, one meridian stands for all
    return Skin(
        points, triangles, values[KDTree(places).query(on_meridian(points) if flat else points)[1]]
    )


def revolved(outline: Array, pieces: Array) -> tuple[Array, Array]:
    """Return points and triangles, of (r, z) nodes and of pieces that rise on an outer wall."""
    radius, z = outline.T[..., None]
    xyz = np.broadcast_arrays(radius * np.cos(_ANGLES), radius * np.sin(_ANGLES), z)
    low, high = pieces.T[..., None] * len(_ANGLES) + np.arange(len(_ANGLES) - 1)
    halves = [
        np.stack(nodes, axis=-1) for nodes in ((low, low + 1, high), (low + 1, high + 1, high))
    ]
    return np.stack(xyz, axis=-1).reshape(-1, 3), np.reshape(halves, (-1, 3))


def outer_faces(grid: Grid, split: bool, corners: bool = False) -> Array:
    """Return a solid's boundary, anticlockwise from outside.

    With `split` it is cut into flat triangles; otherwise each face is its outline of eight nodes.
    """
    polygons = []
    for faces in boundary_faces(grid.cells):
        nodes = faces.nodes[:, _ring(faces, corners)]
        nodes = np.where(faces.handedness(grid.points)[:, None] < 0, _reversed(nodes), nodes)
        if not split:
            polygons.append(np.pad(nodes, ((0, 0), (0, 8 - nodes.shape[1])), "edge"))
            continue
        if nodes.shape[1] == 8:  # the longer diagonal would dent a thin, curved face
            a, b, c, d = grid.points[nodes[:, 1::2].T]
            longer = np.vecdot(a - c, a - c) > np.vecdot(b - d, b - d)
            nodes[longer] = np.roll(nodes[longer], 2, axis=1)
        polygons.append(nodes[:, _TRIANGLES[nodes.shape[1]]].reshape(-1, 3))
    return np.concatenate(polygons)


def normals_of(polygons: Array) -> Array:
    corners = polygons - polygons.mean(axis=1, keepdims=True)
    return unit(np.cross(corners, np.roll(corners, -1, axis=1)).sum(axis=1))


def _ring(faces: Faces, corners: bool) -> Array:
    """Return the order of a face's nodes from its first corner, anticlockwise from outside."""
    local = faces.element.nodes[faces.side]
    local = local[(local % 1 == 0).all(axis=1)] if corners else local  # corners come first
    local = local - local.mean(axis=0)
    angles = np.arctan2(np.cross(local[0], local) @ faces.normal, local @ local[0])
    return np.argsort(angles.round(9) % (2 * np.pi))


def _reversed(rings: Array) -> Array:
    return np.roll(rings[:, ::-1], 1, axis=1)


def in_view(seen: Array, polygons: Array) -> Array:
    """Return the polygons that look along +z of `seen`, the farthest first."""
    front = polygons[normals_of(seen[polygons])[:, 2] > -0.1]
    return np.asarray(front[np.argsort(seen[front, 2].mean(axis=1))])


def facing(scene: Scene) -> Array:
    """Return the right, up and towards-the-viewer directions that show the worst spot."""
    x, y, _ = scene.spots[0].place if scene.spots else (1.0, 0.0, 0.0)
    angle = np.arctan2(y, x) + 0.3
    right, towards = np.array([0, 0, 1.0]), np.array([np.cos(angle), np.sin(angle), 0])
    return np.array([right, np.cross(towards, right), towards])


def light_on(normals: Array) -> Array:
    return np.asarray(0.6 + 0.4 * np.clip(normals @ _LAMP, 0, 1)[..., None])


def paint(ax: Any, seen: Array, triangles: Array, colours: Array) -> None:
    """Shade triangles in order, from the (node, 3) colours. Light is smooth, but for edges."""
    from matplotlib.collections import TriMesh
    from matplotlib.tri import Triangulation

    flat, sums = normals_of(seen[triangles])[:, None], np.zeros_like(seen)
    np.add.at(sums, triangles, flat)
    smooth = unit(sums)[triangles]
    normals = np.where(np.vecdot(smooth, flat)[..., None] > 0.96, smooth, flat)
    shaded = colours[triangles] * (0.3 + 0.7 * light_on(normals))
    x, y = seen[triangles.ravel(), :2].T
    mesh = Triangulation(x, y, np.arange(triangles.size).reshape(-1, 3))
    ax.add_collection(TriMesh(mesh, facecolors=shaded.reshape(-1, 3)), autolim=False)


def colour_bar(ax: Any, shown: Any, label: str, width: float = 0.035) -> None:
    from matplotlib.ticker import MaxNLocator

    bar = ax.inset_axes((1 + 0.8 * width, 0, width, 1))
    ax.figure.colorbar(shown, cax=bar, label=label, ticks=MaxNLocator(6))
