"""Drawing and meshing a stretch of a shaft. Its notches are known, so one mesh is enough."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import pi, sqrt
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from notchfe._errors import ComputationError
from notchfe._mesh.cad.meshing import Sizing, mesh_section, mesh_solid, seeds_along
from notchfe._mesh.meridian import MeridianMesh
from notchfe._mesh.milled import Line, blunted, draw_cutter, inside, peaks, rim_of, sharpened
from notchfe._mesh.session import WORKING_DIAMETER
from notchfe._mesh.solid.tetrahedra import SolidMesh, require_affordable
from notchfe.fields._tensors import Array
from notchfe.shapes._contour import Knot, arc_points, centre
from notchfe.shapes._stretch import Milled, Stretch

_ARC_SIZE, _ARC_GROWTH = 1 / 15, 0.3  # in the meridian: radii, and size per distance
_GROWTH = {"keyway": 0.65, "cross-hole": 0.65}
_RETRIES = (1.0, 1.07, 1.15, 1.3, 1.6)  # times the refinement

Mesher = Callable[[Stretch, Sizing], SolidMesh]


def mesh_turned(stretch: Stretch, refinement: float) -> MeridianMesh:
    wall = (stretch.section.diameter - stretch.bore) / 2
    largest = min(stretch.section.diameter / 5, sqrt(stretch.diameter * wall) / 4) / refinement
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


def mesh_milled(
    stretch: Stretch, refinement: float, symmetry: bool, stub: float | None = None
) -> SolidMesh:
    """Resolve the keyways and holes. The rings only have to lead the load round them."""
    return mesh_graded(stretch, refinement, partial(_mesh, symmetry=symmetry, stub=stub))


def mesh_graded(stretch: Stretch, refinement: float, mesher: Mesher) -> SolidMesh:
    """Have the stretch meshed with its keyways blunted, and then sharpen them.

    Now and then an element folds when its fillet is shrunk. Another mesh then does not.
    """
    for finer in _RETRIES[:-1]:
        with suppress(ComputationError):
            return _mesh_graded(stretch, finer * refinement, mesher)
    return _mesh_graded(stretch, _RETRIES[-1] * refinement, mesher)


def _mesh_graded(stretch: Stretch, refinement: float, mesher: Mesher) -> SolidMesh:
    largest = _largest(stretch) / refinement
    blunt = replace(stretch, cuts=tuple(blunted(cut, stretch) for cut in stretch.cuts))
    seeds = [seeds_along(list(_ring_lines(stretch, 4.5 * refinement)), largest, 1.0)]
    for cut in blunt.cuts:
        lines = [(points, sizes / refinement) for points, sizes in peaks(cut)]
        steps = (np.linalg.norm(np.diff(at, axis=0), axis=1) / size[1:] for at, size in lines)
        require_affordable(30 * refinement * sum(step.sum() for step in steps))
        seeds.append(seeds_along(lines, largest, _GROWTH[cut.shape.shape] / refinement))
    return sharpened(mesher(blunt, Sizing(tuple(seeds), largest)), stretch)


def mesh_with_and_without(
    stretch: Stretch, refinement: float, symmetry: bool
) -> tuple[SolidMesh, SolidMesh]:
    """Return one coarse mesh twice: with its keyways and holes cut out, and filled.

    The filling counts as stub, so both give their stresses at the same nodes.
    """
    largest = _largest(stretch) / refinement
    rims = [(points, sizes / refinement) for points, sizes in map(rim_of, stretch.cuts)]
    edges = KDTree(np.vstack([points for cut in stretch.cuts for points, _ in peaks(cut)]))
    rings = [  # a cut's disturbance changes over the distance to it
        (points, np.minimum(sizes, (edges.query(points)[0] / 1.5 + largest / 12) / refinement))
        for points, sizes in _ring_lines(stretch, 5 * refinement)
    ]
    seeds = seeds_along([*rims, *rings], largest, 1 / refinement)
    mesh = _mesh(stretch, Sizing((seeds,), largest), symmetry, filled=True)
    middles = mesh.points[mesh.cells].mean(axis=1)
    metal = ~np.any([inside(cut, middles) for cut in stretch.cuts], axis=0)
    nodes, cells = np.unique(mesh.cells[metal], return_inverse=True)
    support, load = (np.searchsorted(nodes, faces) for faces in (mesh.support, mesh.load))
    cells = cells.reshape(-1, 10).astype(np.int32)
    cut_out = SolidMesh(mesh.points[nodes], cells, mesh.in_part[metal], support, load, mesh.mirrors)
    return cut_out, replace(mesh, in_part=mesh.in_part & metal)


def _mesh(
    stretch: Stretch,
    sizing: Sizing,
    symmetry: bool,
    filled: bool = False,
    stub: float | None = None,
) -> SolidMesh:
    scale, mirrors = stretch.diameter / WORKING_DIAMETER, stretch.mirrors * symmetry
    if stretch.bore:  # curved elements must fit round the bore
        z = np.array([[0, 0, knot.z] for knot in (stretch.contour[0], stretch.contour[-1])])
        sizing = sizing.finer(seeds_along([(z * 2, np.full(2, stretch.bore / 4))], np.inf, 0.6))
    draw = partial(_draw_solid, stretch, scale, filled)
    stub = (stub or 0.6 * stretch.diameter) / scale
    return mesh_solid(draw, sizing.scaled(1 / scale), stub, scale, mirrors)


def _largest(stretch: Stretch) -> float:
    slimmest = stretch.section.diameter
    wall = (slimmest - stretch.bore) / 2
    return min(slimmest / 2, sqrt(slimmest * wall), 8 * wall)


def _arcs(stretch: Stretch) -> Iterator[tuple[Array, float]]:
    """Yield the (z, r) points of each concave arc, and its radius."""
    return ((arc_points(a, b, 9), b.arc) for a, b in pairwise(stretch.contour) if b.arc)


def _ring_lines(stretch: Stretch, per_diameter: float) -> Iterator[Line]:
    """Elements may be far longer than a ring's radius, but not so long that they fold."""
    for points, radius in _arcs(stretch):
        z, r = points[len(points) // 2]
        yield circle(z, r, min(2 * r / per_diameter, 1.5 * sqrt(r * radius)))


def circle(z: float, r: float, size: float) -> Line:
    turn = np.linspace(0, 2 * pi, 97)
    points = np.column_stack([r * np.cos(turn), r * np.sin(turn), np.full(len(turn), z)])
    return points, np.full(len(turn), size)


def _draw_meridian(stretch: Stretch, scale: float, gmsh: Any) -> None:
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
    occ.addPlaneSurface([occ.addCurveLoop(curves)])


def _draw_solid(stretch: Stretch, scale: float, filled: bool, gmsh: Any) -> None:
    _draw_meridian(stretch, scale, gmsh)
    turn_and_mill(gmsh, stretch.cuts, scale, filled)


def turn_and_mill(gmsh: Any, cuts: Sequence[Milled], scale: float, filled: bool = False) -> None:
    """Turn the model's meridian into a bar, and cut it."""
    occ = gmsh.model.occ
    section = occ.getEntities(2)
    occ.rotate(section, 0, 0, 0, 1, 0, 0, pi / 2)
    occ.rotate(section, 0, 0, 0, 0, 0, 1, pi)  # the seam, away from the first cut
    bar = [entity for entity in occ.revolve(section, 0, 0, 0, 0, 0, 1, 2 * pi) if entity[0] == 3]
    occ.remove(section, recursive=True)
    cutters = [entity for cut in cuts for entity in draw_cutter(gmsh, cut, scale, filled)]
    if not filled:
        occ.cut(bar, cutters)
        return
    pieces, (of_bar, *_) = occ.fragment(bar, cutters)
    occ.remove([piece for piece in pieces if piece not in of_bar], recursive=True)
