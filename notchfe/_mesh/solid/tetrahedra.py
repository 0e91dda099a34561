"""Turn the current Gmsh model into a checked mesh of curved quadratic tetrahedra."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from notchfe._errors import ComputationError, InputError
from notchfe._limits import SOLID_UNKNOWNS
from notchfe._mesh.session import group_elements, node_coordinates
from notchfe._mesh.solid.repair import repair
from notchfe.fields._tensors import Array

_TRIANGLE, _TETRAHEDRON, _LINE3, _TRIANGLE6, _TETRAHEDRON10 = 2, 4, 8, 9, 11  # Gmsh's element types
_TO_VTK = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]
_FACES = np.array([[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [0, 3, 2, 7, 9, 6]])
MESH_ADAPT = 1  # Gmsh's slowest and most robust algorithm for surfaces
_MOST_BULGE = 0.22  # of a long edge, in chords: an arc of 95°
_GOUGE = 0.1  # of the largest element: no repair may move the surface further

# Lower bounds, by which a mesh is given up between Gmsh's stages.
UNKNOWNS_PER_TETRAHEDRON = 13.5
_UNKNOWNS_PER_TRIANGLE = 25.0


@dataclass(frozen=True)
class SolidMesh:
    """A bar along z, or the piece of it on the positive side of its mirror planes, in mm."""

    points: Array  # (node, 3), the elements' corners first
    cells: Array  # (element, 10) in VTK's node order
    in_part: Array  # (element,) False in the stubs
    support: Array  # (face, 6) one end face; empty where z = 0 is a mirror
    load: Array  # (face, 6) the other end face
    mirrors: tuple[int, ...] = ()  # the axes normal to mirror planes through the origin
    held: Array | None = None  # (node, 3) flags the coordinates that the shape fixes
    straightened: int = 0  # edges pulled off the true surface to make their elements valid

    @property
    def corners(self) -> int:
        return int(self.cells[:, :4].max()) + 1

    def on_mirror(self, axis: int) -> Array:
        return self.points[:, axis] == 0.0

    def free_faces(self) -> Array:
        """Return the (face, 6) triangles that carry no traction, anticlockwise from outside."""
        return self._free_faces

    @cached_property
    def _free_faces(self) -> Array:
        faces = self.cells[:, _FACES].reshape(-1, 6)
        keys = self._keys(faces)
        _, first, count = np.unique(keys, return_index=True, return_counts=True)
        outer = first[count == 1]
        faces = faces[
            outer[~np.isin(keys[outer], self._keys(np.vstack([self.support, self.load])))]
        ]
        for axis in self.mirrors:
            faces = faces[~self.on_mirror(axis)[faces].all(axis=1)]
        return faces

    def _keys(self, faces: Array) -> Array:
        """Number each face by two of its midside nodes, which no other face shares."""
        middles = faces[:, 3:].astype(np.int64)
        return middles.min(axis=1) * len(self.points) + middles.max(axis=1)


def require_affordable(unknowns: float) -> None:
    if unknowns > SOLID_UNKNOWNS:
        raise InputError(
            f"the 3D mesh would have about {float(f'{unknowns:.2g}'):,.0f} unknowns or more, over "
            f"the limit of {SOLID_UNKNOWNS:,}. Lower mesh.refinement, or make the smallest "
            "feature (a radius, a hole or a wall) larger."
        )


def tetrahedra(gmsh: Any, scale: float = 1.0, mirrors: tuple[int, ...] = ()) -> SolidMesh:
    """Mesh the current model at the sizes set on it, and multiply its lengths by `scale`.

    The model names the volumes "part" and "stub", and the end faces "support" and "load".
    """
    largest = gmsh.option.getNumber("Mesh.MeshSizeMax")
    coordinates = _generate(gmsh)
    if fanned := _fanned_faces(gmsh, coordinates, largest):
        gmsh.model.mesh.clear()
        for face in fanned:
            gmsh.model.mesh.setAlgorithm(2, face, MESH_ADAPT)
        coordinates = _generate(gmsh)
        if _fanned_faces(gmsh, coordinates, largest):
            raise ComputationError("Gmsh's facets cut across a round face")
    part, stub = (group_elements(gmsh, 3, name, _TETRAHEDRON10) for name in ("part", "stub"))
    support, load = (group_elements(gmsh, 2, name, _TRIANGLE6) for name in ("support", "load"))
    if not (len(part) and len(load) and (len(support) or 2 in mirrors)):
        raise ComputationError("Gmsh left the part or one of its end faces without elements.")
    tags = np.vstack([part, stub])[:, _TO_VTK]
    order = _along_a_curve(coordinates[tags[:, :4]].mean(axis=1))
    used = np.concatenate([_by_first_use(tags[order, :4]), _by_first_use(tags[order, 4:])])
    number = np.full(len(coordinates), -1, np.int32)
    number[used] = np.arange(len(used))
    if min(number[load].min(), number[support].min(initial=0)) < 0:
        raise ComputationError("An end face of the model does not lie on its volume.")
    points, cells = _snap(coordinates[used], mirrors) * scale, number[tags[order]]
    held, ends = _held(gmsh, coordinates)[used], (number[support], number[load])
    repaired, straightened = repair(points, cells, held)
    if np.abs((repaired - points) * held).max() > _GOUGE * largest * scale:
        raise ComputationError("Its elements could only be made valid by changing the shape")
    return SolidMesh(repaired, cells, order < len(part), *ends, mirrors, held, straightened)


def _generate(gmsh: Any) -> Array:
    mesh = gmsh.model.mesh
    gmsh.option.setNumber("Mesh.ElementOrder", 1)
    mesh.generate(2)
    require_affordable(_UNKNOWNS_PER_TRIANGLE * len(mesh.getElementsByType(_TRIANGLE)[0]))
    mesh.generate(3)
    require_affordable(UNKNOWNS_PER_TETRAHEDRON * len(mesh.getElementsByType(_TETRAHEDRON)[0]))
    if any(len(mesh.getElementTypes(3, tag)) == 0 for _, tag in gmsh.model.getEntities(3)):
        raise ComputationError("Gmsh could not fill the part. Try another mesh.refinement.")
    mesh.setOrder(2)
    return node_coordinates(gmsh)


def _fanned_faces(gmsh: Any, coordinates: Array, largest: float) -> list[int]:
    """Gmsh's frontal mesher may fill a narrow band with a fan that reaches far round the axis."""
    fanned = []
    for _, face in gmsh.model.getEntities(2):
        nodes = coordinates[gmsh.model.mesh.getElementsByType(_TRIANGLE6, face)[1].reshape(-1, 6)]
        start, end, middle = nodes[:, :3], nodes[:, [1, 2, 0]], nodes[:, 3:]
        chord, bulge = np.linalg.norm([end - start, middle - (start + end) / 2], axis=-1)
        if ((chord > largest / 2) & (bulge > _MOST_BULGE * chord)).any():
            fanned.append(face)
    return fanned


def _held(gmsh: Any, coordinates: Array) -> Array:
    """Flag the (tag, axis) places that the shape fixes. Nodes may slide in a plane of two axes."""
    held, mesh = np.zeros(coordinates.shape, bool), gmsh.model.mesh
    for _, face in gmsh.model.getEntities(2):
        nodes = mesh.getElementsByType(_TRIANGLE6, face)[1]
        if len(nodes):
            size = np.ptp(coordinates[nodes], axis=0)
            flat = size < 1e-9 * size.max()
            held[nodes] |= flat if flat.any() else True
    held[mesh.getElementsByType(_LINE3)[1]] = True
    return held


def _snap(points: Array, mirrors: tuple[int, ...]) -> Array:
    """Put the nodes of each mirror plane exactly on it."""
    tolerance = 1e-7 * np.ptp(points[:, :2], axis=0).max()
    for axis in mirrors:
        points[np.abs(points[:, axis]) < tolerance, axis] = 0.0
    return points


def _along_a_curve(centres: Array) -> Array:
    """Order points so that neighbours in space are neighbours in memory."""
    from scipy.spatial import KDTree

    return KDTree(centres, leafsize=8).indices


def _by_first_use(tags: Array) -> Array:
    unique, first = np.unique(tags, return_index=True)
    return unique[np.argsort(first)]
