"""Dividing a shaft along its axis: into zones with milled faces, and turned stretches between.

A zone is solved in 3D, together with as much of its neighbours as it can feel. Those only have to
lead the load into it. They are solved again in 2D, under the tractions found at the joints.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np

from notchfe._mesh.cad.outline import RULED, TAPER, Outline, outward, radius_of
from notchfe.shapes._features import Span
from notchfe.shapes._stretch import cut_reach

# In diameters:
_SHORTEST = 0.1  # the plain stretch that can take a joint
_CLEAR = 0.25  # between a joint and the notch before it, where there is room
_BEYOND = 0.6  # of a zone's model past a joint, at least
_STRAIGHT = 5e-3  # the sine by which the slope of a plain stretch may vary

Joints = tuple[float | None, float | None]  # None at an end of the shaft


@dataclass(frozen=True)
class Extent:
    """Where a zone lies along z."""

    milled: Span
    joints: Joints
    model: Span  # with its surroundings

    @property
    def own(self) -> Span:
        """The stretch whose stresses are taken from the zone's solution."""
        (low, high), (first, last) = self.model, self.joints
        return low if first is None else first, high if last is None else last


@dataclass(frozen=True)
class _Plain:
    """A cylinder or a gentle cone, whole and round."""

    span: Span
    diameter: float
    bore: float


def zone_extents(gmsh: Any, outline: Outline) -> list[Extent]:
    """Return the zones in the order of z. Cuts that feel one another share a zone."""
    milled = sorted(
        _milled_span(gmsh, outline, t) for t, f in outline.faces.items() if not f.turned
    )
    plains, cuts = _plains(outline, milled), list[Span]()
    for span in milled:
        while cuts and not _apart(cuts[-1], span, plains):
            before = cuts.pop()
            span = before[0], max(before[1], span[1])
        cuts.append(span)
    (low, high), extents = outline.span, []
    for cut in cuts:
        first, start = _side(cut, -1, plains, low)
        last, stop = _side(cut, 1, plains, high)
        extents.append(Extent(cut, (first, last), (start, stop)))
    return extents


def turned_spans(extents: Sequence[Extent], shaft: Span) -> list[Span]:
    """Return what the zones leave of the shaft."""
    stations = [shaft[0], *(z for extent in extents for z in extent.own), shaft[1]]
    return [(a, b) for a, b in zip(stations[::2], stations[1::2], strict=True) if b > a]


def _milled_span(gmsh: Any, outline: Outline, tag: int) -> Span:
    """A doubly curved face may bulge beyond its edges, as a pore does."""
    if gmsh.model.getType(2, tag) in RULED:
        return outline.faces[tag].span
    return gmsh.model.getBoundingBox(2, tag)[2::3]


def _plains(outline: Outline, milled: Sequence[Span]) -> list[_Plain]:
    faces = [face for face in outline.faces.values() if face.turned]
    spans, cuts = np.array([face.span for face in faces]), np.array(milled)
    slopes = [face.normals[:, 2] for face in faces]
    straight = np.array([np.ptp(s) < _STRAIGHT and np.abs(s).max() < TAPER for s in slopes])
    outer = np.array([outward(face.points, face.normals).mean() > 0 for face in faces])
    sizes = np.array([2 * radius_of(face.points).max() for face in faces])
    plains = []
    for low, high in pairwise(np.unique([*spans, *cuts]).tolist()):
        middle = (low + high) / 2
        crossing, cut = ((at[:, 0] < middle) & (middle < at[:, 1]) for at in (spans, cuts))
        walls, bores = sizes[crossing & outer], sizes[crossing & ~outer]
        if cut.any() or not len(walls) or not straight[crossing].all():
            continue
        one_ring = np.ptp(walls) < 1e-3 * walls[0] and bores.max(initial=0) < walls[0]
        if one_ring and high - low >= _SHORTEST * walls[0]:
            plains.append(_Plain((low, high), float(walls[0]), float(bores.max(initial=0))))
    return plains


def _apart(a: Span, b: Span, plains: Sequence[_Plain]) -> bool:
    between = [plain for plain in plains if a[1] <= plain.span[0] and plain.span[1] <= b[0]]
    (last, stop), (first, start) = _side(a, 1, between, inf), _side(b, -1, between, -inf)
    if last is None or first is None or stop > b[0] or start < a[1]:
        return False
    return first - last >= _SHORTEST * between[0].diameter


def _side(cut: Span, way: int, plains: Sequence[_Plain], end: float) -> tuple[float | None, float]:
    """Return a zone's joint and the end of its model, towards rising z (1) or falling z (−1)."""
    edge = cut[way > 0]
    ahead = [(sorted(way * (z - edge) for z in plain.span), plain) for plain in plains[::way]]
    ahead = [(gaps, plain) for gaps, plain in ahead if gaps[0] >= 0]
    if not ahead:
        return None, end
    ((near, far), first), left = ahead[0], way * (end - edge)
    joint = min(near + _CLEAR * first.diameter, (near + far) / 2)
    needed = joint + _BEYOND * first.diameter
    for (near, far), plain in ahead:
        if near < needed:  # the stub makes up the last diameter of the cut's reach
            reach = cut_reach(plain.diameter, plain.bore, cut[1] - cut[0])
            needed = max(needed, reach - plain.diameter)
        margin = min(_CLEAR * plain.diameter, (far - near) / 2)
        if needed <= far - margin:
            return edge + way * joint, edge + way * max(needed, near + margin)
    nothing_beyond = ahead[0][0][1] > left - 1e-4 * first.diameter
    return None if nothing_beyond else edge + way * joint, end
