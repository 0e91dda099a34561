"""Meshing a surveyed shaft: its stubs, and element sizes that grow away from given points."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._errors import ComputationError, InputError
from notchfe._mesh.cad.division import Joints
from notchfe._mesh.cad.features import resample
from notchfe._mesh.cad.load import open_brep
from notchfe._mesh.cad.outline import curve_points
from notchfe._mesh.meridian import MeridianMesh, mesh_open_model
from notchfe._mesh.session import session
from notchfe._mesh.solid.tetrahedra import MESH_ADAPT, SolidMesh, tetrahedra
from notchfe.fields._tensors import Array

_DELAUNAY, _HXT = 1, 10  # Gmsh's algorithms; HXT leaves flatter elements
_CLASS = 1.25  # sizes within this ratio share one of Gmsh's fields
_WHOLE: Joints = None, None

Drawing = bytes | Callable[[Any], object]  # a BREP file, or a function that draws in Gmsh


class MeshFailure(ComputationError):
    """Its arguments are Gmsh's reason, and the likeliest place of the trouble."""

    def __str__(self) -> str:
        return f"The solid could not be meshed ({self.args[0]}). Try another mesh.refinement."


@dataclass(frozen=True)
class Seeds:
    """Points from which the element size grows, as size + growth · distance."""

    points: Array  # (n, 3)
    sizes: Array  # (n,)
    growth: float


@dataclass(frozen=True)
class Sizing:
    """The element size is the least that any seed asks for, up to `largest`."""

    seeds: tuple[Seeds, ...]
    largest: float
    per_circle: float = 0.0  # elements round any full turn of a curved face, at least
    smallest: float = 0.0  # that a curved face alone may ask for

    def finer(self, seeds: Seeds) -> "Sizing":
        return replace(self, seeds=(*self.seeds, seeds))

    def scaled(self, by: float) -> "Sizing":
        seeds = tuple(Seeds(s.points * by, s.sizes * by, s.growth) for s in self.seeds)
        return Sizing(seeds, self.largest * by, self.per_circle, self.smallest * by)


def seeds_along(
    lines: Sequence[tuple[Array, Array]], largest: float, growth: float, smooth: bool = False
) -> Seeds:
    """Spread points along lines, two to an element."""
    points, sizes = [np.empty((0, 3))], [np.empty(0)]
    for line, wanted in lines:
        along, index = resample(line, np.minimum(wanted, largest) / 2, smooth)
        points.append(along)
        sizes.append(np.interp(index, np.arange(len(wanted)), wanted))
    return Seeds(np.vstack(points), np.concatenate(sizes), growth)


def mesh_section(
    drawing: Drawing, sizing: Sizing, stub: float | None, scale: float, joints: Joints = _WHOLE
) -> MeridianMesh:
    """An end that is a joint gets no stub."""
    with _model(drawing) as gmsh:
        lengths = [stub if joint is None else 0.0 for joint in joints]
        _append_stubs(gmsh, 2, lengths, ("support", "load"), gmsh.model.getEntities(2))
        _set_sizes(gmsh, sizing)
        return mesh_open_model(gmsh, scale)


def mesh_solid(
    drawing: Drawing,
    sizing: Sizing,
    stub: float | None,
    scale: float,
    mirrors: tuple[int, ...],
    joints: Joints = _WHOLE,
) -> SolidMesh:
    """Mesh the solid, or the piece of it on the positive side of `mirrors`.

    What lies beyond the `joints` counts as stub. Coarse facets can cut through a thin wall, so a
    failure is retried with finer ones. Then the solid is healed and its ends are cut afresh.
    """
    attempts = (
        (_DELAUNAY, 0, False),
        (_HXT, 14, False),
        (_DELAUNAY, 28, False),
        (_DELAUNAY, 14, True),
    )
    failures = []
    for algorithm, per_circle, mended in attempts:
        rounder = replace(sizing, per_circle=max(sizing.per_circle, per_circle))
        try:
            return _mesh_solid(drawing, rounder, stub, scale, mirrors, joints, algorithm, mended)
        except ComputationError as error:
            failures.append(error)
    raise next((error for error in failures if isinstance(error, MeshFailure)), failures[0])


def _mesh_solid(
    drawing: Drawing,
    sizing: Sizing,
    stub: float | None,
    scale: float,
    mirrors: tuple[int, ...],
    joints: Joints,
    algorithm: int,
    mended: bool,
) -> SolidMesh:
    with _model(drawing) as gmsh:
        if mended:
            _mend(gmsh)
        if mirrors:
            reach = 2 * np.abs(gmsh.model.getBoundingBox(-1, -1)).max()
            corner = [0.0 if axis in mirrors else -reach for axis in range(3)]
            box = gmsh.model.occ.addBox(*corner, *[2 * reach] * 3)
            gmsh.model.occ.intersect(gmsh.model.getEntities(3), [(3, box)])
            gmsh.model.occ.synchronize()
        names = None if 2 in mirrors else "support", "load"
        lengths = [stub if joint is None else None for joint in joints]
        _append_stubs(gmsh, 3, lengths, names, _between(gmsh, joints))
        _set_sizes(gmsh, sizing)
        gmsh.option.setNumber("Mesh.Algorithm3D", algorithm)
        gmsh.option.setNumber("Mesh.OptimizeThreshold", 0.45)
        try:
            return tetrahedra(gmsh, scale, mirrors)
        except InputError:
            raise
        except Exception as error:  # Gmsh raises the bare one
            raise MeshFailure(str(error), _trouble_spot(gmsh) * scale) from None


def _between(gmsh: Any, joints: Joints) -> list[tuple[int, int]]:
    """Split the solid at the joints, and return what lies between them."""
    occ, solids = gmsh.model.occ, gmsh.model.getEntities(3)
    if joints == _WHOLE:
        return list(solids)
    reach = 2 * np.abs(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3))[:, :2]).max()
    discs = [(2, occ.addDisk(0, 0, z, reach, reach)) for z in joints if z is not None]
    occ.fragment(solids, discs)
    occ.synchronize()
    loose = [face for face in occ.getEntities(2) if not len(gmsh.model.getAdjacencies(*face)[0])]
    occ.remove(loose, recursive=True)
    occ.synchronize()
    solids = sorted(occ.getEntities(3), key=lambda solid: occ.getCenterOfMass(*solid)[2])
    if len(solids) != len(discs) + 1:
        raise ComputationError("A joint did not part the solid in two.")
    return [solids[joints[0] is not None]]


def _mend(gmsh: Any) -> None:
    """Close up tiny edges and faces, and take a thin slice off each end, for one clean face."""
    occ = gmsh.model.occ
    points = np.vstack([_points_of(gmsh, face) for face in gmsh.model.getEntities(2)])
    size, (low, high) = np.abs(points[:, :2]).max(), (points[:, 2].min(), points[:, 2].max())
    volume = sum(occ.getMass(*solid) for solid in occ.getEntities(3))
    occ.healShapes(tolerance=2e-4 * size)
    if not abs(sum(occ.getMass(*solid) for solid in occ.getEntities(3)) / volume - 1) < 1e-3:
        raise ComputationError("Healing changed the solid.")
    trim = 2e-3 * size
    box = occ.addBox(-2 * size, -2 * size, low + trim, 4 * size, 4 * size, high - low - 2 * trim)
    occ.intersect(occ.getEntities(3)[:-1], [(3, box)])
    occ.synchronize()
    gmsh.option.setNumber("Mesh.Algorithm", MESH_ADAPT)


def _trouble_spot(gmsh: Any) -> Array:
    """Return the middle of the face that Gmsh blames or left empty, or else of the smallest."""
    occ, mesh, faces = gmsh.model.occ, gmsh.model.mesh, gmsh.model.getEntities(2)
    blamed = [entity for entity in mesh.getLastEntityError() if entity[0] in (1, 2)]
    empty = [face for face in faces if not len(mesh.getElementTypes(*face))]
    points = _points_of(gmsh, min(blamed or empty or faces, key=lambda e: occ.getMass(*e)))
    return np.asarray(points[np.linalg.norm(points - points.mean(axis=0), axis=1).argmin()])


@contextmanager
def _model(drawing: Drawing) -> Iterator[Any]:
    with session() as gmsh, tempfile.TemporaryDirectory(prefix="notchfe-") as folder:
        if isinstance(drawing, bytes):
            open_brep(gmsh, drawing, Path(folder))
        else:
            drawing(gmsh)
            gmsh.model.occ.synchronize()
        yield gmsh


def _append_stubs(
    gmsh: Any,
    dimension: int,
    lengths: Sequence[float | None],
    names: tuple[str | None, str],
    part: list[tuple[int, int]],
) -> None:
    """Extrude the end faces, by their diameter unless a length is given, and name the groups."""
    axis = dimension - 1
    borders = {entity: _points_of(gmsh, entity) for entity in gmsh.model.getEntities(axis)}
    everything = np.vstack(list(borders.values()))
    tolerance = 2e-5 * np.abs(everything[:, :axis]).max()
    ends = {}
    for name, length, sign in zip(names, lengths, (-1, 1), strict=True):
        if name is None:
            continue
        end = (sign * everything[:, axis]).max()
        faces = [e for e, at in borders.items() if (sign * at[:, axis]).min() > end - tolerance]
        if not faces:
            raise ComputationError("An end face was lost in meshing. Name the shaft's ends.")
        if length == 0:
            ends[name] = [tag for _, tag in faces]
            continue
        radius = max(np.linalg.norm(borders[face][:, :axis], axis=1).max() for face in faces)
        made = gmsh.model.occ.extrude(faces, *np.eye(3)[axis] * sign * (length or 2 * radius))
        bodies = [index for index, entity in enumerate(made) if entity[0] == dimension]
        ends[name] = [made[index - 1][1] for index in bodies]  # each body follows its far face
    gmsh.model.occ.synchronize()
    stubs = [body[1] for body in gmsh.model.getEntities(dimension) if body not in part]
    gmsh.model.addPhysicalGroup(dimension, [tag for _, tag in part], name="part")
    gmsh.model.addPhysicalGroup(dimension, stubs, name="stub")
    for name, tags in ends.items():
        gmsh.model.addPhysicalGroup(axis, tags, name=name)


def _points_of(gmsh: Any, entity: tuple[int, int]) -> Array:
    curves = [entity[1]] if entity[0] == 1 else gmsh.model.getAdjacencies(*entity)[1]
    return np.vstack([curve_points(gmsh, curve, 9)[1] for curve in curves])


def _set_sizes(gmsh: Any, sizing: Sizing) -> None:
    """Give each class of sizes one field, which measures the distance to loose points."""
    field, grades = gmsh.model.mesh.field, []
    gmsh.model.geo.setMaxTag(0, gmsh.model.occ.getMaxTag(0))  # the kernels share one numbering
    classes = [
        (size, growth, [gmsh.model.geo.addPoint(*point) for point in points])
        for size, growth, points in _classes(sizing)
    ]
    gmsh.model.geo.synchronize()
    for size, growth, tags in classes:
        distance, grade = field.add("Distance"), field.add("Threshold")
        field.setNumbers(distance, "PointsList", tags)
        ramp = {"SizeMin": size, "SizeMax": sizing.largest, "DistMin": 0.0}
        ramp |= {"DistMax": (sizing.largest - size) / growth, "InField": distance}
        for name, value in ramp.items():
            field.setNumber(grade, name, value)
        grades.append(grade)
    if grades:
        least = field.add("Min")
        field.setNumbers(least, "FieldsList", grades)
        field.setAsBackgroundMesh(least)
    options = {
        "MeshSizeMax": sizing.largest,
        "MeshSizeMin": min([sizing.smallest, *(size for size, _, _ in classes)]),
        "MeshSizeFromCurvature": sizing.per_circle,
        "MeshSizeExtendFromBoundary": 0,
        "MeshSizeFromPoints": 0,
        "LcIntegrationPrecision": 1e-4,
    }
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)


def _classes(sizing: Sizing) -> Iterator[tuple[float, float, Array]]:
    """Yield each class's size, growth and points, thinned to about two per element."""
    for growth in sorted({seeds.growth for seeds in sizing.seeds}):
        alike = [seeds for seeds in sizing.seeds if seeds.growth == growth]
        points = np.vstack([seeds.points for seeds in alike])
        sizes = np.concatenate([seeds.sizes for seeds in alike])
        steps = np.round(np.log(sizing.largest / sizes) / np.log(_CLASS))
        for step in np.unique(steps[steps > 0]):
            size, chosen = sizing.largest / _CLASS**step, points[steps == step]
            first = np.unique(np.round(chosen * 2 / size), axis=0, return_index=True)[1]
            yield float(size), growth, chosen[first]
