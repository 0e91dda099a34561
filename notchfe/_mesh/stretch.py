"""Drawing and meshing a stretch of a shaft. Its notches are known, so one mesh is enough."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import cos, pi, radians, sin, sqrt
from typing import Any

import numpy as np

from notchfe._mesh.cad.meshing import Sizing, mesh_section, mesh_solid, seeds_along
from notchfe._mesh.meridian import MeridianMesh
from notchfe._mesh.session import WORKING_DIAMETER
from notchfe._mesh.solid.tetrahedra import SolidMesh, require_affordable
from notchfe.fields._tensors import Array
from notchfe.shapes import CrossHole, Keyway
from notchfe.shapes._contour import Knot, arc_points, centre
from notchfe.shapes._stretch import Milled, Stretch

Line = tuple[Array, Array]  # points, and the element size at them

_ARC_SIZE, _ARC_GROWTH = 1 / 20, 0.25  # in the meridian: radii, and size per distance
_END_SIZE, _RUN_SIZE, _GROWTH = 0.4, 0.5, 0.55  # a keyway's round ends and straight run, in radii


def mesh_turned(stretch: Stretch, refinement: float) -> MeridianMesh:
    wall = (stretch.section.diameter - stretch.bore) / 2
    largest = min(stretch.section.diameter / 6, sqrt(stretch.diameter * wall) / 5) / refinement
    lines = []
    for points, radius in _arcs(stretch):
        length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
        ligament = points[:, 1].min() - stretch.bore / 2
        size = _ARC_SIZE * min(radius, 2 * length, sqrt(ligament * (ligament + radius)))
        flat = np.column_stack([points[:, ::-1], np.zeros(len(points))])
        lines.append((flat, np.full(len(flat), size / refinement)))
    scale = stretch.diameter / WORKING_DIAMETER
    sizing = Sizing((seeds_along(lines, largest, _ARC_GROWTH / refinement),), largest)
    draw = partial(_draw_meridian, stretch, scale)
    return mesh_section(draw, sizing.scaled(1 / scale), WORKING_DIAMETER / 2, scale)


def mesh_milled(stretch: Stretch, refinement: float, symmetry: bool) -> SolidMesh:
    """Resolve the keyways and holes. The rings only have to lead the load round them."""
    largest = _largest(stretch) / refinement
    lines = [(points, sizes / refinement) for cut in stretch.cuts for points, sizes in _peaks(cut)]
    steps = (np.linalg.norm(np.diff(at, axis=0), axis=1) / sizes[1:] for at, sizes in lines)
    require_affordable(50 * refinement**2 * sum(step.sum() for step in steps))
    fine = seeds_along(lines, largest, _GROWTH / refinement)
    rings = seeds_along(list(_ring_lines(stretch, 8 * refinement)), largest, 0.8)
    return _mesh(stretch, Sizing((fine, rings), largest), symmetry, filled=False)


def mesh_with_and_without(
    stretch: Stretch, refinement: float, symmetry: bool
) -> tuple[SolidMesh, SolidMesh]:
    """Return one coarse mesh twice: with its keyways and holes cut out, and filled.

    The filling counts as stub, so both give their stresses at the same nodes.
    """
    largest = _largest(stretch) / refinement
    rims = [(points, sizes / refinement) for points, sizes in map(_rim, stretch.cuts)]
    seeds = seeds_along([*rims, *_ring_lines(stretch, 14 * refinement)], largest, 0.8 / refinement)
    mesh = _mesh(stretch, Sizing((seeds,), largest), symmetry, filled=True)
    middles = mesh.points[mesh.cells].mean(axis=1)
    metal = ~np.any([inside(cut, middles) for cut in stretch.cuts], axis=0)
    nodes, cells = np.unique(mesh.cells[metal], return_inverse=True)
    support, load = (np.searchsorted(nodes, faces) for faces in (mesh.support, mesh.load))
    cells = cells.reshape(-1, 10).astype(np.int32)
    cut_out = SolidMesh(mesh.points[nodes], cells, mesh.in_part[metal], support, load, mesh.mirrors)
    return cut_out, replace(mesh, in_part=mesh.in_part & metal)


def inside(cut: Milled, points: Array) -> Array:
    """Tell which points lie in a hole, or in a keyway without its fillet."""
    shape, (x, y, z) = cut.shape, ((points - [0, 0, cut.z]) @ _axes(cut)).T
    if isinstance(shape, CrossHole):
        return np.asarray((np.hypot(y, z) < shape.hole_diameter / 2) & (shape.through | (x > 0)))
    beyond = np.maximum(np.abs(z) - (shape.length - shape.width) / 2, 0.0)
    above = x > shape.diameter / 2 - shape.depth
    return np.asarray((np.hypot(y, beyond) < shape.width / 2) & above)


def _mesh(stretch: Stretch, sizing: Sizing, symmetry: bool, filled: bool) -> SolidMesh:
    scale, mirrors = stretch.diameter / WORKING_DIAMETER, stretch.mirrors * symmetry
    if stretch.bore:  # curved elements must fit round the bore
        z = np.array([[0, 0, knot.z] for knot in (stretch.contour[0], stretch.contour[-1])])
        sizing = sizing.finer(seeds_along([(z * 2, np.full(2, stretch.bore / 4))], np.inf, 0.6))
    draw = partial(_draw_solid, stretch, scale, filled)
    return mesh_solid(draw, sizing.scaled(1 / scale), 0.4 * WORKING_DIAMETER, scale, mirrors)


def _largest(stretch: Stretch) -> float:
    slimmest = stretch.section.diameter
    wall = (slimmest - stretch.bore) / 2
    return min(slimmest / 4, sqrt(slimmest * wall) / 2, 5 * wall)


def _arcs(stretch: Stretch) -> Iterator[tuple[Array, float]]:
    """Yield the (z, r) points of each concave arc, and its radius."""
    return ((arc_points(a, b, 9), b.arc) for a, b in pairwise(stretch.contour) if b.arc)


def _ring_lines(stretch: Stretch, per_diameter: float) -> Iterator[Line]:
    """Elements may be far longer than a ring's radius, but not so long that they fold."""
    turn = np.linspace(0, 2 * pi, 49)
    for points, radius in _arcs(stretch):
        z, r = points[len(points) // 2]
        size = min(2 * r / per_diameter, 1.5 * sqrt(r * radius))
        circle = np.column_stack([r * np.cos(turn), r * np.sin(turn), np.full(len(turn), z)])
        yield circle, np.full(len(turn), size)


def _axes(cut: Milled) -> Array:
    """Return the cut's own x, y and z as columns."""
    c, s = cos(radians(cut.angle)), sin(radians(cut.angle))
    return np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])


def _peaks(cut: Milled) -> Iterator[Line]:
    """Yield the lines near which a cut's stress peaks under any load."""
    shape = cut.shape
    if isinstance(shape, Keyway):
        inset = 0.3 * shape.radius
        floor = shape.diameter / 2 - shape.depth + inset
        points, beyond = _stadium(shape, floor, shape.width / 2 - inset)
        sizes = shape.radius * np.where(beyond, _END_SIZE, _RUN_SIZE)
        yield _in_place(cut, points), np.minimum(sizes, shape.width / 12)
        points[:, 0] = np.sqrt(shape.diameter**2 / 4 - points[:, 1] ** 2)
        yield _in_place(cut, points), shape.width / np.where(beyond, 14, 7)
        return
    radius, outer = shape.hole_diameter / 2, shape.diameter / 2
    size = min(
        min(radius, sqrt((outer - radius) * outer) / 1.5) / 8, (outer - shape.bore / 2) / 2.5
    )
    turn = np.linspace(0, 2 * pi, 49)
    y, z = radius * np.cos(turn), radius * np.sin(turn)
    rim, end = (np.sqrt(np.maximum(r**2 - y**2, 0.0)) for r in (outer, shape.bore / 2))
    for share in np.linspace(0, 1, int((outer - shape.bore / 2) / size) + 2):
        x = rim + share * (end - rim)
        depth = np.minimum(rim - x, x - end if shape.bore else np.inf)
        sizes = size * (1 + np.minimum(0.5 * depth / radius, 2.0))
        for side in (1, -1) if shape.through else (1,):
            yield _in_place(cut, np.column_stack([side * x, y, z])), sizes


def _rim(cut: Milled) -> Line:
    """Return a line along a cut, with sizes that give its stiffness."""
    shape = cut.shape
    if isinstance(shape, Keyway):
        points, beyond = _stadium(shape, (shape.diameter - shape.depth) / 2, shape.width / 2)
        return _in_place(cut, points), shape.width / np.where(beyond, 4, 2.5)
    x = np.array([-shape.through, 1]) * shape.diameter / 2
    return _in_place(cut, np.outer(x, [1, 0, 0])), np.full(2, shape.hole_diameter / 30)


def _stadium(keyway: Keyway, x: float, half_width: float) -> tuple[Array, Array]:
    """Return points round a keyway's outline, and which of them lie on its round ends."""
    turn, straight = np.linspace(0, pi, 25), (keyway.length - keyway.width) / 2
    end = np.column_stack([half_width * np.cos(turn), straight + half_width * np.sin(turn)])
    run = np.column_stack([np.full(39, -half_width), np.linspace(straight, -straight, 41)[1:-1]])
    outline = np.vstack([end, run, -end, -run, end[:1]])
    return np.insert(outline, 0, x, axis=1), np.abs(outline[:, 1]) >= straight * (1 - 1e-9)


def _in_place(cut: Milled, points: Array) -> Array:
    return np.asarray(points @ _axes(cut).T + [0, 0, cut.z])


def _draw_meridian(stretch: Stretch, scale: float, gmsh: Any) -> list[tuple[int, int]]:
    """Draw the section with x as the radius and y along the shaft."""
    occ, contour, inner = gmsh.model.occ, stretch.contour, stretch.bore / 2
    knots = [Knot(contour[0].z, inner), *contour, Knot(contour[-1].z, inner)]
    tags = [occ.addPoint(knot.r / scale, knot.z / scale, 0) for knot in knots]
    curves = [occ.addLine(tags[-1], tags[0])]
    for (a, b), (start, end) in zip(pairwise(knots), pairwise(tags), strict=True):
        if b.arc:
            middle = occ.addPoint(*centre(a, b)[::-1] / scale, 0)
            curves.append(occ.addCircleArc(start, middle, end))
            occ.remove([(0, middle)])
        else:
            curves.append(occ.addLine(start, end))
    return [(2, occ.addPlaneSurface([occ.addCurveLoop(curves)]))]


def _draw_solid(stretch: Stretch, scale: float, filled: bool, gmsh: Any) -> None:
    occ = gmsh.model.occ
    section = _draw_meridian(stretch, scale, gmsh)
    occ.rotate(section, 0, 0, 0, 1, 0, 0, pi / 2)
    occ.rotate(section, 0, 0, 0, 0, 0, 1, pi)  # the seam, away from the first cut
    bar = [entity for entity in occ.revolve(section, 0, 0, 0, 0, 0, 1, 2 * pi) if entity[0] == 3]
    occ.remove(section, recursive=True)
    cutters = [entity for cut in stretch.cuts for entity in _draw_cutter(gmsh, cut, scale, filled)]
    if not filled:
        occ.cut(bar, cutters)
        return
    pieces, (of_bar, *_) = occ.fragment(bar, cutters)
    occ.remove([piece for piece in pieces if piece not in of_bar], recursive=True)


def _draw_cutter(gmsh: Any, cut: Milled, scale: float, sharp: bool) -> list[tuple[int, int]]:
    occ, shape, size = gmsh.model.occ, cut.shape, WORKING_DIAMETER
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
