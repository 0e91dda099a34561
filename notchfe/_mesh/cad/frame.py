"""Finding a shaft's axis and tension side, and standing it up along z."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from notchfe._errors import InputError
from notchfe._mesh.cad.load import keep_only
from notchfe._mesh.cad.outline import Outline, connected
from notchfe.fields._boundary import unit
from notchfe.fields._tensors import Array
from notchfe.shapes._file import GeometryFile

_TURNED_SHARE = 0.25  # of a shaft's outer surface, at least
_BEYOND_DOUBT = 0.8  # a turned share that no other axis can beat
_PARALLEL = np.cos(np.radians(2))


@dataclass(frozen=True)
class Frame:
    """Where the shaft's frame lies in the file: file point = origin + point @ axes."""

    origin: Array
    axes: Array  # (3, 3), the shaft's x, y and z as rows

    def to_file(self, points: Array) -> Array:
        return np.asarray(self.origin + points @ self.axes)

    def from_file(self, points: Array) -> Array:
        return np.asarray((points - self.origin) @ self.axes.T)


def find_frame(outline: Outline, geometry: GeometryFile, meridian: bool) -> Frame:
    """A script keeps its own origin. In a STEP file, z counts from the first end."""
    if meridian:
        if geometry.axis or geometry.tension_side:
            raise InputError("a meridian turns about its y axis. Remove axis and tension_side.")
        return Frame(np.zeros(3), np.eye(3))
    point, axis = _find_axis(outline, geometry.axis)
    if geometry.ends and np.subtract(*geometry.ends) @ axis > 0:
        axis = -axis
    first = np.array(geometry.ends[:1]) if geometry.ends else outline.points
    start = ((first - point) @ axis).min() if geometry.is_step else -point @ axis
    origin = point + start * axis
    side = _tension_side(outline, origin, axis, geometry)
    return Frame(origin, np.array([side, np.cross(axis, side), axis]))


def stand_up(gmsh: Any, frame: Frame, folder: Path) -> None:
    solid, turn = gmsh.model.getEntities(3), Rotation.from_matrix(frame.axes).as_rotvec()
    gmsh.model.occ.translate(solid, *-frame.origin)
    if (angle := np.linalg.norm(turn)) > 1e-12:
        gmsh.model.occ.rotate(solid, 0, 0, 0, *turn / angle, angle)
    keep_only(gmsh, solid, folder)


def _find_axis(outline: Outline, named: tuple[float, float, float] | None) -> tuple[Array, Array]:
    """Of the axes of all circular edges, take the one about which most of the outside is turned."""
    size = float(np.ptp(outline.points, axis=0).max())
    wanted = None if named is None else unit(np.array(named))
    lines: list[tuple[Array, Array]] = []
    for edge in sorted(outline.edges, key=lambda edge: -edge.length):
        line = _circle_axis(edge.points)
        if line is None or (wanted is not None and abs(line[1] @ wanted) < _PARALLEL):
            continue
        if len(lines) < 40 and not any(_same_line(line, other, size) for other in lines):
            lines.append(line)
    scores = []
    for line in lines:
        scores.append(_turned_share(outline, *line))
        if scores[-1] > _BEYOND_DOUBT:
            break
    if max(scores, default=0.0) < _TURNED_SHARE:
        if wanted is not None:
            raise InputError(f"nothing in it is turned about {named}. Mend or remove axis.")
        raise InputError("it is no shaft: too little of its outside is turned about one axis.")
    point, axis = lines[int(np.argmax(scores))]
    sign = axis[np.argmax(np.abs(axis).round(6))] if wanted is None else axis @ wanted
    return point, axis * np.sign(sign)


def _circle_axis(points: Array) -> tuple[Array, Array] | None:
    """Return the centre and normal of a circular arc, whatever kind of curve describes it."""
    middle = points.mean(axis=0)
    _, spread, axes = np.linalg.svd(points - middle, full_matrices=False)
    if spread[1] < 1e-2 * spread[0] or spread[2] > 1e-4 * spread[0]:
        return None
    flat = (points - middle) @ axes[:2].T / spread[0]
    system = np.column_stack([2 * flat, np.ones(len(flat))])
    centre = np.linalg.lstsq(system, (flat**2).sum(axis=1), rcond=None)[0][:2]
    radii = np.linalg.norm(flat - centre, axis=1)
    if np.ptp(radii) > 1e-3 * radii.mean():
        return None
    return middle + spread[0] * centre @ axes[:2], axes[2]


def _same_line(a: tuple[Array, Array], b: tuple[Array, Array], size: float) -> bool:
    offset = np.cross(a[0] - b[0], b[1]) / size
    return bool(max(np.linalg.norm(np.cross(a[1], b[1])), np.linalg.norm(offset)) < 1e-4)


def _turned_share(outline: Outline, point: Array, axis: Array) -> float:
    """Return the turned share of the area that faces away from the axis."""
    turned = total = 0.0
    for face in outline.faces.values():
        away = unit(_across(face.points - point, axis))
        area = face.area * np.maximum((away * face.normals).sum(axis=1), 0.0).mean()
        total += area
        turned += area * face.turned_about(point, axis)
    return turned / total if total > 0 else 0.0


def _tension_side(outline: Outline, origin: Array, axis: Array, geometry: GeometryFile) -> Array:
    """Unless it is named, take +x in a script, and the largest keyway, flat or hole in STEP.

    That is only where the search for the worst side starts.
    """
    if geometry.tension_side is not None:
        side = _across(unit(np.array(geometry.tension_side)), axis)
        if np.linalg.norm(side) < 0.1:
            raise InputError("tension_side runs along the shaft. Give a direction across it.")
        return unit(side)
    default = unit(_across(np.eye(3)[int(abs(axis[0]) > 0.9)], axis))
    mouth = _largest_mouth(outline, origin, axis, geometry) if geometry.is_step else []
    if not mouth:
        return default
    steps = np.concatenate([np.linalg.norm(np.diff(line, axis=0), axis=1) for line in mouth])
    away = unit(_across(np.vstack([line[1:] + line[:-1] for line in mouth]) / 2 - origin, axis))
    mean = np.average(away, axis=0, weights=steps)
    if np.linalg.norm(mean) > 0.2:
        return unit(mean)
    spreads, sides = np.linalg.eigh((away * steps[:, None]).T @ away)  # open on both sides
    if spreads[2] < 1.1 * spreads[1]:
        return default
    return unit(_across(sides[:, 2], axis)) * (1 if sides[:, 2] @ default >= 0 else -1)


def _largest_mouth(
    outline: Outline, origin: Array, axis: Array, geometry: GeometryFile
) -> list[Array]:
    """Return the edges along which the largest feature that is not turned meets what is."""
    milled = {tag for tag, face in outline.faces.items() if not face.turned_about(origin, axis)}
    if geometry.ends:
        start, stop = np.array(geometry.ends) @ axis
        along = {tag: outline.faces[tag].points @ axis for tag in milled}
        milled = {tag for tag, z in along.items() if z.max() > start and z.min() < stop}
    edges = [edge for edge in outline.edges if milled & {side.face for side in edge.sides}]
    faces = [milled & {side.face for side in edge.sides} for edge in edges]

    def area(group: list[int]) -> float:
        return sum(outline.faces[tag].area for tag in set().union(*(faces[i] for i in group)))

    largest = max(connected(list(faces)), key=area, default=[])
    return [edges[i].points for i in largest if len(faces[i]) < len(edges[i].sides)]


def _across(vectors: Array, axis: Array) -> Array:
    return np.asarray(vectors - (vectors @ axis)[..., None] * axis)
