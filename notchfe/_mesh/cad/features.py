"""What the outline of an upright shaft tells: its sections, fillets and sharp corners."""

from itertools import permutations
from typing import Any

import numpy as np

from notchfe._mesh.cad.outline import (
    KINK,
    TAPER,
    Edge,
    Outline,
    Side,
    connected,
    outward,
    radius_of,
)
from notchfe.fields._boundary import unit
from notchfe.fields._corners import Crease
from notchfe.fields._tensors import Array

_SLICES = 30
_DENSER = 8  # points of a crease for each of the outline
_FLAT = 1e-3  # curvature times diameter, below which a face is not concave
_CENTRE_HOLE = 0.5  # of the diameter round it, at most, below its countersink


def smallest_round_section(outline: Outline) -> tuple[float, float] | None:
    """Return the diameter and bore of the smallest section that is a whole disc or ring."""
    z, outer, least, inner = _radii(outline)
    whole = (outer > inner) & (least > outer * (1 - 1e-3))
    for face in outline.faces.values():
        if not face.turned:
            whole &= (z < face.span[0]) | (z > face.span[1])
    if not whole.any():
        return None
    best = np.argmin(np.where(whole, outer**2 - inner**2, np.inf))
    return float(f"{2 * outer[best]:.5g}"), float(f"{2 * inner[best]:.5g}")


def sections(outline: Outline) -> Array:
    """Return z and the outer and inner radius there, as rows. Keyways and holes are left out.

    Where no face is turned, as on a square, the circle within the faces stands in.
    """
    z, _, least, inner = _radii(outline)
    milled = [face for face in outline.faces.values() if not face.turned]
    unturned = np.isinf(least)
    for face in milled:
        rows = unturned & (z >= face.span[0]) & (z <= face.span[1])
        least[rows] = np.minimum(least[rows], radius_of(face.points).min())
    table = np.array([z, least, inner])[:, np.isfinite(least) & (least > inner)]
    table[1:] = table[1:].round(5 - int(np.floor(np.log10(outline.diameter))))
    changes = np.abs(np.diff(table[1:], prepend=0.0, append=0.0)).max(axis=0) > 0
    return table[:, changes[:-1] | changes[1:]]


def _radii(outline: Outline) -> tuple[Array, Array, Array, Array]:
    """Return z, and the turned faces' largest and least outer radius and their inner one there."""
    tolerance = 1e-5 * outline.diameter
    walls = _walls(outline, tolerance)
    places = [wall[0] for wall in walls] + [np.array(face.span) for face in outline.faces.values()]
    z = np.unique(np.add.outer(np.concatenate(places), [-2 * tolerance, 2 * tolerance]))
    outer, least, inner = np.zeros(len(z)), np.full(len(z), np.inf), np.zeros(len(z))
    for along, radius, faces_out in walls:
        rows = slice(*np.searchsorted(z, [along[0] + tolerance, along[-1] - tolerance]))
        values = np.interp(z[rows], along, radius)
        if faces_out:
            outer[rows], least[rows] = (
                np.maximum(outer[rows], values),
                np.minimum(least[rows], values),
            )
        else:
            inner[rows] = np.maximum(inner[rows], values)
    return z, outer, least, inner


def _walls(outline: Outline, tolerance: float) -> list[tuple[Array, Array, bool]]:
    """Return the turned faces as runs of rising z, with their radii and whether they face out."""
    turned = {tag for tag, face in outline.faces.items() if face.turned}
    walls = []
    for edge in outline.edges:
        z, radius = edge.points[:, 2], radius_of(edge.points)
        turns = np.flatnonzero(np.diff(np.sign(np.diff(z)))) + 1
        for side in edge.sides:
            if side.face not in turned or np.ptp(z) < tolerance:
                continue
            facing = outward(edge.points, side.normals)
            for start, stop in zip([0, *turns], [*turns, len(z) - 1], strict=True):
                run = np.arange(start, stop + 1)[:: 1 if z[stop] > z[start] else -1]
                walls.append((z[run], radius[run], bool(facing[run].mean() > 0)))
    return walls


def smallest_milled_area(gmsh: Any, outline: Outline) -> float:
    """Return the least area of the sections through keyways, flats and holes; inf without any."""
    occ, solid, least = gmsh.model.occ, gmsh.model.getEntities(3), np.inf
    milled = sorted((f for f in outline.faces.values() if not f.turned), key=lambda f: -f.area)
    middles = dict.fromkeys(round(sum(f.span) / 2 / outline.diameter, 4) for f in milled)
    for middle in list(middles)[:_SLICES]:
        disc = occ.addDisk(0, 0, (middle + 1e-4) * outline.diameter, *[outline.diameter] * 2)
        pieces = occ.intersect([(2, disc)], solid, removeTool=False)[0]
        least = min(least, sum(occ.getMass(*piece) for piece in pieces) or np.inf)
        occ.remove(pieces, recursive=True)
    return float(least)


def notches(gmsh: Any, outline: Outline) -> list[Array]:
    """Return the points of each fillet, groove, hole and sharp corner; those that touch are one.

    The corners of a centre hole do not count. Nor does the straight run of a keyway, which a stub
    continues: its ends do.
    """
    turned = {tag for tag, face in outline.faces.items() if face.turned}
    diameter, bores = outline.diameter, outline.bores
    walls = [
        (f.span, radius_of(f.points).max()) for t, f in outline.faces.items() if t not in bores
    ]
    found = []
    for edge in outline.edges:
        faces = {side.face for side in edge.sides}
        sloping = [
            s for s in edge.sides if s.face in turned or np.abs(s.normals[:, 2]).max() > KINK
        ]
        concave = {s.face for s in sloping if _concavity(edge, s, turned, diameter).max() > _FLAT}
        if concave:
            found.append((edge.points, [*edge.vertices, *(-tag for tag in concave)]))
        elif sloping and (sharp := _re_entrant(gmsh, edge, set(), diameter)).any():
            z, radius = edge.points[0, 2], radius_of(edge.points).max()
            wall = max((r for (low, high), r in walls if low <= z <= high), default=0.0)
            if not (faces <= turned and faces & bores and radius <= _CENTRE_HOLE * wall):
                found.append((edge.points[sharp], list(edge.vertices)))
    groups = connected([members for _, members in found])
    return [np.vstack([found[index][0] for index in group]) for group in groups]


def concave_edges(outline: Outline) -> list[tuple[Array, Array]]:
    """Return the points of each edge of a fillet or hole, and the concave radius at them."""
    turned = {tag for tag, face in outline.faces.items() if face.turned}
    diameter, found = outline.diameter, []
    for edge in outline.edges:
        sides = [_concavity(edge, side, turned, diameter) for side in edge.sides]
        curvature = np.max([np.zeros(len(edge.points)), *sides], axis=0)
        if curvature.max() > _FLAT:
            limit = 10 * max(np.median(curvature), _FLAT)  # a cone's has no bound towards its tip
            found.append((edge.points, diameter / np.clip(curvature, _FLAT, limit)))
    return found


def _concavity(edge: Edge, side: Side, turned: set[int], diameter: float) -> Array:
    """Return a face's concave curvature along an edge, times the diameter.

    The curvature of a turned face round the axis is left out: a bore is no notch.
    """
    if side.face not in turned:
        return side.curvatures[:, 1] * diameter
    radius = radius_of(edge.points)
    off_axis = radius > 1e-3 * diameter
    hoop = -outward(edge.points, side.normals) / np.where(off_axis, radius, np.inf)
    return np.asarray((side.curvatures.sum(axis=1) - hoop) * off_axis * diameter)


def sharp_corners(gmsh: Any, outline: Outline) -> tuple[list[list[Array]], list[Crease]]:
    """Return the sharp re-entrant edges as lines of points, grouped into connected chains.

    Those between two faces of the part, and not with a stub, are also returned as creases.
    """
    ends = outline.end_faces(0) | outline.end_faces(1)
    diameter = outline.diameter
    found = [(edge, _re_entrant(gmsh, edge, ends, diameter)) for edge in outline.edges]
    found = [(edge, sharp) for edge, sharp in found if sharp.any()]
    lines = [_stretch(edge.points, sharp) for edge, sharp in found]
    chains = connected([edge.vertices for edge, _ in found])
    corners = [[lines[index] for index in chain] for chain in chains] + _cone_tips(outline)
    widths, creases = _widths(outline), []
    for edge, sharp in found:
        faces = {side.face for side in edge.sides}
        width = min(widths[face] for face in faces)
        rows = np.hstack([edge.points, *(side.normals for side in edge.sides)])
        for run in np.split(np.arange(len(sharp)), np.flatnonzero(np.diff(sharp)) + 1):
            if sharp[run[0]] and not faces & ends:
                index = np.linspace(0, len(run) - 1, _DENSER * (len(run) - 1) + 1)
                dense = _interpolated(rows[run], index, 3)
                creases.append(Crease(dense[:, :3], unit(dense[:, 3:].reshape(-1, 2, 3)), width))
    return corners, creases


def _widths(outline: Outline) -> dict[int, float]:
    """Return each face's width, 2 · area ÷ rim. One that a mere line splits counts as a whole."""
    rims = dict.fromkeys(outline.faces, 0.0)
    splits: dict[int, list[int]] = {tag: [] for tag in outline.faces}
    for number, edge in enumerate(outline.edges):
        a, b = edge.sides[0], edge.sides[-1]
        bend = np.abs(a.curvatures - b.curvatures).max() * outline.diameter
        split = np.abs(a.normals - b.normals).max() < _FLAT and bend < _FLAT
        for side in edge.sides:
            rims[side.face] += 0.0 if split else edge.length
            splits[side.face].append(number if split else -1 - side.face)
    tags, widths = list(outline.faces), dict[int, float]()
    for group in connected([*splits.values()]):
        area = sum(outline.faces[tags[k]].area for k in group)
        rim = sum(rims[tags[k]] for k in group)
        widths |= {tags[k]: 2 * area / rim if rim else np.inf for k in group}
    return widths


def _cone_tips(outline: Outline) -> list[list[Array]]:
    """Return the tips of conical holes, towards which the concave curvature grows without bound."""
    tips = {
        edge.vertices[end]: edge.points[[end, end]]
        for edge in outline.edges
        for side in edge.sides
        for end in (0, -1)
        if side.curvatures[end, 1] > 1e3 * max(np.median(side.curvatures[:, 1]), 1 / edge.length)
    }
    return [[tip] for tip in tips.values()]


def _stretch(points: Array, chosen: Array) -> Array:
    indices = np.flatnonzero(chosen)
    return points[max(indices[0] - 1, 0) : indices[-1] + 2]


def _re_entrant(gmsh: Any, edge: Edge, ends: set[int], diameter: float) -> Array:
    """Tell at which of its points the material spans more than 183° round the edge."""
    if len(edge.sides) != 2:
        return np.zeros(len(edge.points), dtype=bool)
    a, b = sorted(edge.sides, key=lambda side: side.face not in ends)
    if b.face in ends:  # a line across an end face
        return np.zeros(len(edge.points), dtype=bool)
    if a.face in ends:  # the stub runs straight on, so a face that flares makes a corner with it
        return np.asarray((a.normals * b.normals).sum(axis=1) > TAPER)
    apart = a.normals - b.normals
    kink = np.linalg.norm(apart, axis=1)
    sharp = kink > KINK
    if not sharp.any():
        return sharp
    curvature = max(np.abs(a.curvatures).max(), np.abs(b.curvatures).max(), 1e-300)
    step = max(min(1e-3 * diameter, 1e-2 * edge.length, 1e-2 / curvature), 1e-5 * diameter)
    for run in np.split(np.arange(len(sharp)), np.flatnonzero(np.diff(sharp)) + 1):
        if sharp[run[0]]:
            probes = run[[len(run) // 4, len(run) // 2, 3 * len(run) // 4]]
            sharp[run] = len(run) > 2 and _concave_at(gmsh, edge, probes, step)
    return sharp


def _concave_at(gmsh: Any, edge: Edge, probes: Array, step: float) -> bool:
    """At a concave edge, each face runs on in front of the other one.

    If the faces are unclear the solid is asked, whose time to answer grows with its size.
    """
    votes = []
    for own, other in permutations(edge.sides):
        for row in probes:
            uv, a, b = own.uv[row], own.normals[row], other.normals[row]
            slopes = gmsh.model.getDerivative(2, own.face, uv).reshape(2, 3)
            move = np.linalg.lstsq(slopes.T, step * unit(b - (a @ b) * a), rcond=None)[0]
            ahead, behind = (
                gmsh.model.isInside(2, own.face, at, parametric=True)
                for at in (uv + move, uv - move)
            )
            votes.append(ahead - behind)
    if abs(sum(votes)) >= len(votes) - 1:
        return bool(sum(votes) > 0)
    # A step along one normal and against the other enters the material only at a concave edge.
    trial = edge.points[probes] + step * unit(edge.sides[0].normals - edge.sides[1].normals)[probes]
    return bool(gmsh.model.isInside(3, gmsh.model.getEntities(3)[0][1], trial.ravel()) >= 2)


def resample(points: Array, spacing: float | Array, smooth: bool = True) -> tuple[Array, Array]:
    """Return points along a line at most `spacing` apart, and their fractional indices."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1) + 1e-300
    spacing = np.broadcast_to(spacing, len(points))
    count = np.concatenate([[0], np.cumsum(steps / np.minimum(spacing[1:], spacing[:-1]))])
    where = np.interp(np.linspace(0, count[-1], int(count[-1]) + 2), count, range(len(points)))
    return _interpolated(points, where, 3 if smooth else 1), where


def _interpolated(rows: Array, where: Array, degree: int) -> Array:
    """Return (n, k) rows at fractional indices, by Lagrange's polynomial through the nearest.

    scipy.interpolate would take a third of a second to load, in each process that reads a file.
    """
    nodes = np.arange(min(degree + 1, len(rows)))
    first = np.clip(where.astype(int) - (degree - 1) // 2, 0, len(rows) - len(nodes))
    weights = (where - first)[:, None] ** nodes @ np.linalg.inv(nodes[:, None] ** nodes)
    return np.asarray(np.einsum("pn,pnk->pk", weights, rows[first[:, None] + nodes]))
