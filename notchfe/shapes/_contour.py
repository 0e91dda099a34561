"""The outer contour of a turned shaft: straight lines and concave arcs, from low z to high."""

from collections.abc import Sequence
from itertools import pairwise
from math import cos, radians, sin, sqrt, tan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Knot(NamedTuple):
    """A point of the contour, in mm."""

    z: float
    r: float
    arc: float = 0.0  # the radius of the concave arc that leads to it; 0 is a line


Contour = tuple[Knot, ...]


def flank(root: float, outer: float, radius: float, angle: float = 0.0) -> Contour:
    """Return an arc from the root at z = 0, and a line that goes on to the outer radius.

    `angle` is that between this flank and its mirror image, in degrees.
    """
    half, depth = radians(angle / 2), outer - root
    rise = radius * (1 - sin(half))
    if rise >= depth * (1 - 1e-4):
        return Knot(0.0, root), Knot(sqrt(depth * (2 * radius - depth)), outer, radius)
    reach = radius * cos(half)
    mouth = reach + (depth - rise) * tan(half)
    return Knot(0.0, root), Knot(reach, root + rise, radius), Knot(mouth, outer)


def moved(contour: Contour, by: float) -> Contour:
    return tuple(Knot(z + by, r, arc) for z, r, arc in contour)


def mirrored(contour: Contour) -> Contour:
    """Reflect a contour in z = 0."""
    arcs = [*(knot.arc for knot in contour[1:]), 0.0]
    return tuple(Knot(0.0 - z, r, arc) for (z, r, _), arc in zip(contour, arcs, strict=True))[::-1]


def joined(pieces: Sequence[Contour]) -> Contour:
    """Join contours by lines, or directly where one starts at the other's end."""
    knots = [knot for piece in pieces for knot in piece]
    apart = (b for a, b in pairwise(knots) if abs(a.z - b.z) + abs(a.r - b.r) > 1e-7 * b.r)
    return (knots[0], *apart)


def centre(start: Knot, end: Knot) -> Array:
    """Return the (z, r) of the centre of the arc that leads to `end`."""
    middle, half = np.add(start[:2], end[:2]) / 2, np.subtract(end[:2], start[:2]) / 2
    return np.asarray(middle + half[::-1] * [-1, 1] * sqrt(max(end.arc**2 / (half @ half) - 1, 0)))


def arc_points(start: Knot, end: Knot, count: int) -> Array:
    """Return `count` evenly spaced (z, r) on the arc that leads to `end`, with both its ends."""
    middle = centre(start, end)
    first, last = (complex(*(knot[:2] - middle)) for knot in (start, end))
    turned = first * np.exp(1j * np.linspace(0, np.angle(last / first), count))
    points = middle + np.column_stack([turned.real, turned.imag])
    points[[0, -1]] = start[:2], end[:2]
    return np.asarray(points)


def polyline(contour: Contour, per_arc: int = 16) -> Array:
    pieces = (arc_points(a, b, per_arc)[1:] if b.arc else [b[:2]] for a, b in pairwise(contour))
    return np.vstack([contour[0][:2], *pieces])
