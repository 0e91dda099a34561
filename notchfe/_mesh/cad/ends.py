"""The ends of an upright shaft, cut so that its stubs join it smoothly and no notch is lost."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._errors import InputError
from notchfe._mesh.cad.features import notches
from notchfe._mesh.cad.load import keep_only
from notchfe._mesh.cad.outline import KINK, TAPER, Outline, radius_of, read_outline
from notchfe.fields._tensors import Array

_REACH = 1.5  # in radii: how much of an end may be cut off unasked
_CHAMFER = 0.5  # in radii: a longer cone is a seat, unless it is steep
_STEEP = np.tan(np.radians(29))


@dataclass(frozen=True)
class Cut:
    """What was taken off a shaft."""

    lengths: tuple[float, float]  # at the two ends
    notches: list[Array]  # a point of each notch that named ends leave out, wholly or in part


def cut_to_ends(gmsh: Any, stations: Array | None, folder: Path) -> tuple[Outline, Cut]:
    """Cut the shaft at the named z, or else past its end chamfers. Return the new outline too."""
    outline = read_outline(gmsh)
    (low, high), diameter = outline.span, outline.diameter
    tolerance, found = 1e-5 * diameter, notches(gmsh, outline)
    if stations is None:
        start, stop = _plain_station(outline, found, 1), _plain_station(outline, found, -1)
    else:
        start, stop = stations
        if start < low - 1e-2 * diameter or stop > high + 1e-2 * diameter:
            raise InputError(
                f"ends lie beyond the shaft, which is {high - low:.6g} mm long. Give two points "
                "on or between its end faces, in the file's axes and in mm."
            )
    if stop - start < 1e-2 * diameter:
        raise InputError("its two ends all but coincide. Name ends that lie apart along the axis.")
    first, last = (float(gap * (gap > tolerance)) for gap in (start - low, high - stop))
    start, stop = start - diameter * (not first), stop + diameter * (not last)
    outside = [at[(at[:, 2] < start + tolerance) | (at[:, 2] > stop - tolerance)] for at in found]
    lost = [at[np.argmin(np.abs(at[:, 2] - np.median(at[:, 2])))] for at in outside if len(at)]
    if first or last:
        box = gmsh.model.occ.addBox(-diameter, -diameter, start, *[2 * diameter] * 2, stop - start)
        pieces = gmsh.model.occ.intersect(gmsh.model.getEntities(3), [(3, box)])[0]
        if len(pieces) != 1:
            raise InputError("between its ends it is not in one piece. Name other ends.")
        keep_only(gmsh, pieces, folder)
        outline = read_outline(gmsh)
    if not (outline.end_faces(0) and outline.end_faces(1)):
        raise InputError(
            "it has no plane end face across its axis. Name where to cut it: "
            "ends = [[x, y, z], [x, y, z]]."
        )
    return outline, Cut((first, last), sorted(lost, key=lambda point: point[2]))


def _plain_station(outline: Outline, found: list[Array], inward: int) -> float:
    """Return the z at which to cut one end: past its chamfer and centre hole, before any notch.

    The shaft should run straight there. Failing that, a taper will do, and failing that, nothing
    is cut.
    """
    tolerance, faces, bores = 1e-5 * outline.diameter, outline.faces, outline.bores
    depth = {tag: inward * face.points[:, 2] for tag, face in faces.items()}
    stations = np.unique([(z.min(), z.max()) for z in depth.values()])
    end = stations[0]
    limit = min([end + outline.diameter, *((inward * at[:, 2]).min() for at in found)])
    tip = max(
        radius_of(faces[t].points[z <= end + tolerance]).max(initial=0) for t, z in depth.items()
    )
    sections = []
    for station in stations[stations < limit - tolerance]:
        near = {tag: z <= station + tolerance for tag, z in depth.items()}
        crossing = {tag for tag, rows in near.items() if rows.any() and not rows.all()}
        slopes = {t: np.abs(faces[t].normals[near[t], 2]).max() for t in crossing}
        radius = max((radius_of(faces[t].points[near[t]]).max() for t in crossing), default=0.0)
        if crossing and station - end <= _REACH * radius:
            chamfer = station - end <= max(_CHAMFER * radius, (radius - tip) / _STEEP) + tolerance
            sections.append((float(station), slopes, chamfer))
    for steepest in (KINK, TAPER):
        for first, slopes, chamfer in sections:
            wall = slopes.keys() - bores
            if chamfer and max((slopes[tag] for tag in wall), default=1.0) <= steepest:
                smooth = [
                    (station, later.keys() != wall)
                    for station, later, _ in sections
                    if later.keys() - bores == wall and max(later.values()) <= steepest
                ]
                solid_first = sorted(smooth, key=lambda entry: entry[1])
                return inward * (solid_first[0][0] if smooth else first)
    return float(inward * end)
