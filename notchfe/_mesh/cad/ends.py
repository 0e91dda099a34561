"""The ends of an upright shaft, cut so that its stubs join it smoothly."""

from pathlib import Path
from typing import Any

import numpy as np

from notchfe._errors import InputError
from notchfe._mesh.cad.load import keep_only
from notchfe._mesh.cad.outline import Outline, Z, outward, radius_of, read_outline
from notchfe.fields._tensors import Array

KINK = np.sin(np.radians(3))  # faces that meet within this count as smooth; a 1:10 taper does
_REACH = 1.5  # in radii: how much of an end may be cut off unasked


def cut_to_ends(
    gmsh: Any, stations: Array | None, folder: Path
) -> tuple[Outline, tuple[float, float]]:
    """Cut the shaft at the named z, or else past its end chamfers, so that stubs join smoothly.

    Return the new outline and the lengths cut off.
    """
    outline = read_outline(gmsh)
    (low, high), diameter = outline.span, outline.diameter
    tolerance = 1e-5 * diameter
    if stations is None:
        start, stop = _plain_station(outline, 1), _plain_station(outline, -1)
    else:
        start, stop = stations
        if start < low - 1e-2 * diameter or stop > high + 1e-2 * diameter:
            raise InputError(
                f"ends lie beyond the shaft, which is {high - low:.6g} mm long. Give two points "
                "on or between its end faces, in the file's axes and in mm."
            )
    if stop - start < 1e-2 * diameter:
        raise InputError("its two ends all but coincide. Name ends that lie apart along the axis.")
    removed = tuple(float(gap * (gap > tolerance)) for gap in (start - low, high - stop))
    if any(removed):
        start, stop = start - diameter * (not removed[0]), stop + diameter * (not removed[1])
        box = gmsh.model.occ.addBox(-diameter, -diameter, start, *[2 * diameter] * 2, stop - start)
        pieces = gmsh.model.occ.intersect(gmsh.model.getEntities(3), [(3, box)])[0]
        if len(pieces) != 1:
            raise InputError("between its ends it is not in one piece. Name other ends.")
        keep_only(gmsh, pieces, folder)
        outline = read_outline(gmsh)
    if len(end_faces(outline, 0)) * len(end_faces(outline, 1)) == 0:
        raise InputError(
            "it has no plane end face across its axis. Name where to cut it: "
            "ends = [[x, y, z], [x, y, z]]."
        )
    return outline, (removed[0], removed[1])


def end_faces(outline: Outline, end: int) -> set[int]:
    z, tolerance = outline.span[end], 1e-5 * outline.diameter
    return {
        tag
        for tag, face in outline.faces.items()
        if np.abs(face.points[:, 2] - z).max() < tolerance
        and np.abs(face.normals @ Z).min() > 1 - 1e-6
    }


def _plain_station(outline: Outline, inward: int) -> float:
    """Return the z nearest to one end at which the shaft runs straight, past any centre hole."""
    tolerance, faces = 1e-5 * outline.diameter, outline.faces
    depth = {tag: inward * face.points[:, 2] for tag, face in faces.items()}
    stations = np.unique([(z.min(), z.max()) for z in depth.values()])
    bores = {t for t, f in faces.items() if f.turned and outward(f.points, f.normals).min() < -KINK}
    straight = []
    for station in stations[stations < stations[0] + outline.diameter]:
        near = {tag: z <= station + tolerance for tag, z in depth.items()}
        crossing = {tag for tag, rows in near.items() if rows.any() and not rows.all()}
        slope = max((np.abs(faces[t].normals[near[t], 2]).max() for t in crossing), default=1.0)
        radius = max((radius_of(faces[t].points[near[t]]).max() for t in crossing), default=0.0)
        if slope <= KINK and station - stations[0] <= _REACH * radius:
            straight.append((float(station), crossing))
    if not straight:
        return float(inward * stations[0])
    first, outside = straight[0][0], straight[0][1] - bores
    return inward * next((station for station, crossing in straight if crossing == outside), first)
