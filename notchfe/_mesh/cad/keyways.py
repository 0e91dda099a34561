"""Recognising end-milled keyways in a file, so that they can be meshed as built-in ones are."""

from collections.abc import Collection
from math import atan2, degrees

import numpy as np

from notchfe._mesh.cad.outline import Face, Outline, connected, outward, radius_of
from notchfe._mesh.milled import axes_of
from notchfe.fields._boundary import unit
from notchfe.shapes import Keyway
from notchfe.shapes._contour import Knot
from notchfe.shapes._features import Span
from notchfe.shapes._stretch import Milled, Stretch

_APART, _ASKEW = 1e-2, 1e-2  # floor radii and radians by which a face may miss the keyway's


def keyed_seat(outline: Outline, milled: Collection[int], span: Span) -> Stretch | None:
    """Return the span, if it is a cylinder with nothing in it but closed, filleted keyways."""
    slack = 1e-4 * outline.diameter
    turned = [
        face
        for tag, face in outline.faces.items()
        if tag not in milled and face.span[0] < span[1] - slack and face.span[1] > span[0] + slack
    ]
    if not turned or max(np.abs(face.normals[:, 2]).max() for face in turned) > 1e-4:
        return None
    sizes = {
        outward(f.points, f.normals).mean() > 0: np.median(radius_of(f.points)) for f in turned
    }
    diameter, bore = (2 * float(sizes.get(outer, 0.0)) for outer in (True, False))
    tags = list(milled)
    edges = [
        [n for n, e in enumerate(outline.edges) if t in (s.face for s in e.sides)] for t in tags
    ]
    groups = [[outline.faces[tags[index]] for index in group] for group in connected([*edges])]
    cuts = [cut for group in groups if (cut := _keyway(group, diameter, bore))]
    if len(cuts) < len(groups):
        return None
    if any(abs(cut.z - np.mean(span)) + cut.half_length > np.ptp(span) / 2 - slack for cut in cuts):
        return None
    return Stretch((Knot(span[0], diameter / 2), Knot(span[1], diameter / 2)), bore, tuple(cuts))


def _keyway(faces: list[Face], diameter: float, bore: float) -> Milled | None:
    """Measure the faces as a keyway, and then check that they all lie on it."""
    points, normals = np.vstack([f.points for f in faces]), np.vstack([f.normals for f in faces])
    planes = [face for face in faces if np.ptp(face.normals, axis=0).max() < 1e-6]
    floor = max(planes, key=lambda face: outward(face.points, face.normals).mean(), default=None)
    if floor is None:
        return None
    angle = atan2(floor.normals[0, 1], floor.normals[0, 0])
    axes = axes_of(degrees(angle))
    (x, y, z), normals = (points @ axes).T, normals @ axes
    half = np.abs(y).max()
    on_floor = (x < x.min() + 1e-6 * diameter) & (normals[:, 0] > 1 - 1e-6)
    sizes = {
        "depth": diameter / 2 - x.min(),
        "width": 2 * half,
        "length": np.ptp(z),
        "radius": half - np.abs(y[on_floor]).max(initial=0),
    }
    try:
        shape = Keyway(diameter=diameter, bore=bore, **{k: float(v) for k, v in sizes.items()})
    except ValueError:
        return None
    # Floor, fillet and wall all lie one radius from the space that a ball's centre can reach.
    middle, straight = (z.max() + z.min()) / 2, shape.length / 2 - half
    across = np.column_stack([y, z - np.clip(z, middle - straight, middle + straight)])
    beside = np.maximum(np.linalg.norm(across, axis=1, keepdims=True) - half + shape.radius, 0)
    offsets = np.column_stack([np.minimum(x - x.min() - shape.radius, 0), beside * unit(across)])
    on_it = np.abs(np.linalg.norm(offsets, axis=1) / shape.radius - 1) < _APART
    if not (on_it.all() and np.abs(unit(offsets) + normals).max() < _ASKEW):
        return None
    return Milled(float(middle), degrees(angle), shape)
