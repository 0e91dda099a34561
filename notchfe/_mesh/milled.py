"""Keyways and cross holes in a stretch: their cutters, and the element sizes that they need.

A keyway's stress changes fast across its fillet and slowly along it. So it is meshed with a far
larger fillet, which is then shrunk about the corner: that leaves few, long elements.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from math import cos, pi, radians, sin, sqrt
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from notchfe._mesh.session import WORKING_DIAMETER
from notchfe._mesh.solid.quality import EDGES
from notchfe._mesh.solid.repair import repair
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe.fields._tensors import Array
from notchfe.shapes import CrossHole, Keyway
from notchfe.shapes._contour import polyline
from notchfe.shapes._stretch import Milled, Stretch

Line = tuple[Array, Array]  # points, and the element size at them

_END_SIZE, _RUN_SIZE = 0.28, 0.45  # on a keyway's round ends and straight run, in fillet radii
# Degrees up the fillet from the floor, and radii below its surface, at which those sizes hold.
_ROWS = ((12, 0), (30, 0), (48, 0), (66, 0), (15, 0.3), (35, 0.3), (58, 0.3))
_BLUNTED = 1 / 3  # the meshed fillet's radius, as a share of the room round the corner
_CORE = 1.6  # meshed radii from the corner, within which all shrinks alike
_MOST_SHRUNK = 8.0


def blunted(cut: Milled, stretch: Stretch) -> Milled:
    """Return the cut as it is meshed."""
    if not isinstance(cut.shape, Keyway):
        return cut
    radius = cut.shape.radius
    larger = np.clip(_BLUNTED * _room(cut, stretch), radius, _MOST_SHRUNK * radius)
    return replace(cut, shape=cut.shape.model_copy(update={"radius": float(larger)}))


def sharpened(mesh: SolidMesh, stretch: Stretch) -> SolidMesh:
    """Shrink each blunted fillet to its true radius. Floor, wall and all else keep their shape."""
    moves = np.zeros_like(mesh.points)
    in_fillet = np.zeros(len(mesh.points), dtype=bool)
    for cut in stretch.cuts:
        keyway, meshed = cut.shape, blunted(cut, stretch).shape
        if not (isinstance(keyway, Keyway) and isinstance(meshed, Keyway)) or meshed == keyway:
            continue
        x, y, z = ((mesh.points - [0, 0, cut.z]) @ axes_of(cut.angle)).T
        straight = (keyway.length - keyway.width) / 2
        z -= np.clip(z, -straight, straight)
        above, spoke = x - (keyway.diameter / 2 - keyway.depth), np.hypot(y, z)
        beside, room = spoke - keyway.width / 2, _room(cut, stretch)
        distance = np.hypot(above, beside)  # from the corner that the fillet rounds
        near, least = distance < room, keyway.radius / meshed.radius
        shrink = np.interp(distance[near], [_CORE * meshed.radius, room], [least, 1])
        ratio = beside[near] / spoke[near]
        offset = (
            np.column_stack([above[near], y[near] * ratio, z[near] * ratio]) @ axes_of(cut.angle).T
        )
        moves[near] = (shrink[:, None] - 1) * offset
        in_fillet |= distance <= meshed.radius * (1 + 1e-6)
    ends, middles, points = mesh.cells[:, EDGES], mesh.cells[:, 4:], mesh.points + moves
    follow = ~(in_fillet[ends].all(axis=2) & np.isin(middles, mesh.free_faces()))
    ends, middles = ends[follow], middles[follow]
    assert mesh.held is not None
    bulges = (mesh.points[middles] - mesh.points[ends].mean(axis=1)) * mesh.held[middles]
    points[middles] = points[ends].mean(axis=1) + bulges
    points, straightened = repair(points, mesh.cells, mesh.held)
    return replace(mesh, points=points, straightened=straightened)


def _room(cut: Milled, stretch: Stretch) -> float:
    """Return how far a keyway's corner is from any surface but its own floor and wall."""
    keyway = cut.shape
    assert isinstance(keyway, Keyway)
    floor = keyway.diameter / 2 - keyway.depth
    corner = _in_place(cut, _stadium(keyway, floor, keyway.width / 2)[0])
    meridian = np.column_stack([corner[:, 2], np.hypot(corner[:, 0], corner[:, 1])])
    outside = np.vstack([np.linspace(a, b, 400) for a, b in pairwise(polyline(stretch.contour, 4))])
    gaps = [keyway.width / 2, meridian[:, 1].min() - stretch.bore / 2]
    gaps += [abs(stretch.contour[end].z - cut.z) - cut.half_length for end in (0, -1)]
    gaps.append(KDTree(outside).query(meridian)[0].min())
    for other in stretch.cuts:
        if other is not cut:
            gaps += [KDTree(points).query(corner)[0].min() / 2 for points, _ in peaks(other)]
    return 0.95 * float(min(gaps))


def inside(cut: Milled, points: Array) -> Array:
    """Tell which points lie in a hole, or in a keyway without its fillet."""
    shape, (x, y, z) = cut.shape, ((points - [0, 0, cut.z]) @ axes_of(cut.angle)).T
    if isinstance(shape, CrossHole):
        return np.asarray((np.hypot(y, z) < shape.hole_diameter / 2) & (shape.through | (x > 0)))
    beyond = np.maximum(np.abs(z) - (shape.length - shape.width) / 2, 0.0)
    above = x > shape.diameter / 2 - shape.depth
    return np.asarray((np.hypot(y, beyond) < shape.width / 2) & above)


def axes_of(angle: float) -> Array:
    """Return the x, y and z of a cut at `angle` degrees, as columns."""
    c, s = cos(radians(angle)), sin(radians(angle))
    return np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]]).round(15)


def peaks(cut: Milled) -> Iterator[Line]:
    """Yield the lines near which a cut's stress peaks under any load."""
    shape = cut.shape
    lines = _keyway_lines(shape) if isinstance(shape, Keyway) else _hole_lines(shape)
    return ((_in_place(cut, points), sizes) for points, sizes in lines)


def _keyway_lines(keyway: Keyway) -> Iterator[Line]:
    radius, floor, half = keyway.radius, keyway.diameter / 2 - keyway.depth, keyway.width / 2
    for turn, depth in _ROWS:
        spoke, angle = radius * (1 + depth), radians(turn)
        x, y = floor + radius - spoke * cos(angle), half - radius + spoke * sin(angle)
        points, at_end = _stadium(keyway, x, y)
        sizes = min(radius, keyway.width / 3) * np.where(at_end, _END_SIZE, _RUN_SIZE)
        yield points, sizes * (1 + depth)
    rim, at_end = _stadium(keyway, 0.0, half)
    rim[:, 0] = np.sqrt(keyway.diameter**2 / 4 - rim[:, 1] ** 2)
    yield rim, keyway.width / np.where(at_end, 8, 2.5)


def _hole_lines(hole: CrossHole) -> Iterator[Line]:
    """Yield circles on the wall. The peaks lie near a rim, so elements grow with the depth."""
    radius, outer, inner = hole.hole_diameter / 2, hole.diameter / 2, hole.bore / 2
    size = min(min(radius, sqrt((outer - radius) * outer) / 1.5) / 3.8, outer - inner)
    turn = np.linspace(0, 2 * pi, 49)
    y, z = radius * np.cos(turn), radius * np.sin(turn)
    rim, end = (np.sqrt(np.maximum(r**2 - y**2, 0.0)) for r in (outer, inner))
    for share in np.linspace(0, 1, int(2 * (outer - inner) / size) + 2):
        x = rim + share * (end - rim)
        depth = np.minimum(rim - x, x - end if inner else np.inf)
        sizes = size * (1 + np.minimum(0.4 * depth / radius, 0.7))
        for side in (1, -1) if hole.through else (1,):
            yield np.column_stack([side * x, y, z]), sizes


def rim_of(cut: Milled) -> Line:
    """Return a line along a cut, with sizes that give its stiffness."""
    shape = cut.shape
    if isinstance(shape, Keyway):
        points, beyond = _stadium(shape, (shape.diameter - shape.depth) / 2, shape.width / 2)
        return _in_place(cut, points), shape.width / np.where(beyond, 2, 1.2)
    x = np.array([-shape.through, 1]) * shape.diameter / 2
    return _in_place(cut, np.outer(x, [1, 0, 0])), np.full(2, shape.hole_diameter / 15)


def _stadium(keyway: Keyway, x: float, half_width: float) -> tuple[Array, Array]:
    """Return points round a keyway's outline, and which of them lie at its round ends."""
    turn, straight = np.linspace(0, pi, 25), (keyway.length - keyway.width) / 2
    end = np.column_stack([half_width * np.cos(turn), straight + half_width * np.sin(turn)])
    run = np.column_stack([np.full(39, -half_width), np.linspace(straight, -straight, 41)[1:-1]])
    outline = np.vstack([end, run, -end, -run, end[:1]])
    return np.insert(outline, 0, x, axis=1), np.abs(outline[:, 1]) >= straight - keyway.radius


def _in_place(cut: Milled, points: Array) -> Array:
    return np.asarray(points @ axes_of(cut.angle).T + [0, 0, cut.z])


def draw_cutter(gmsh: Any, cut: Milled, scale: float, sharp: bool) -> list[tuple[int, int]]:
    occ, shape = gmsh.model.occ, cut.shape
    size = max(WORKING_DIAMETER, shape.diameter / scale)
    if isinstance(shape, CrossHole):
        start, radius = -size * shape.through, shape.hole_diameter / 2 / scale
        cutter = [(3, occ.addCylinder(start, 0, 0, size - start, 0, 0, radius))]
    else:
        floor, half = (shape.diameter / 2 - shape.depth) / scale, shape.width / 2 / scale
        straight = shape.length / 2 / scale - half
        corners = [(half, -straight), (half, straight), (0, straight + half)]
        corners += [(-y, -z) for y, z in corners]
        tags = [occ.addPoint(floor, y, z) for y, z in corners]
        sides = [occ.addLine(*tags[:2]), occ.addCircleArc(*tags[1:4], center=False)]
        sides += [occ.addLine(*tags[3:5]), occ.addCircleArc(*tags[4:], tags[0], center=False)]
        occ.remove([(0, tags[2]), (0, tags[5])])
        face = occ.addPlaneSurface([occ.addCurveLoop(sides)])
        cutter = [entity for entity in occ.extrude([(2, face)], size, 0, 0) if entity[0] == 3]
        if not sharp:
            cutter = occ.fillet([cutter[0][1]], sides, [shape.radius / scale])
    occ.rotate(cutter, 0, 0, 0, 0, 0, 1, radians(cut.angle))
    occ.translate(cutter, 0, 0, cut.z / scale)
    return list(cutter)
