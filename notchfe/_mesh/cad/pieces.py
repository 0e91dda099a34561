"""Cutting an upright shaft into the pieces that are solved by themselves."""

from dataclasses import dataclass, replace
from math import pi, radians
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._errors import ComputationError
from notchfe._mesh.cad.division import Extent, turned_spans, zone_extents
from notchfe._mesh.cad.keyways import keyed_seat
from notchfe._mesh.cad.load import export_brep
from notchfe._mesh.cad.mirrors import find_mirrors
from notchfe._mesh.cad.outline import Outline
from notchfe.shapes._features import Span
from notchfe.shapes._stretch import Stretch

_OFF_SEAMS = 1.0  # radians: an angle at which no seam is likely to lie


@dataclass(frozen=True)
class Zone:
    """In a frame of its own, whose x lies at `angle` radians from the shaft's."""

    extent: Extent
    angle: float
    mirrors: tuple[int, ...]
    brep: bytes  # its solid; with `keyed`, the meridian of that solid without its keyways
    keyed: Stretch | None = None


@dataclass(frozen=True)
class Turned:
    span: Span
    meridian: bytes


@dataclass(frozen=True)
class Pieces:
    zones: list[Zone]
    turned: list[Turned]


def cut_into_pieces(gmsh: Any, outline: Outline, folder: Path) -> Pieces:
    solid, extents = gmsh.model.getEntities(3), zone_extents(gmsh, outline)
    size, zones = outline.diameter, []
    for extent in extents:
        low, high = extent.milled
        faces = outline.faces.items()
        milled = [t for t, f in faces if not f.turned and low <= sum(f.span) / 2 <= high]
        span = _widened(extent.model, outline)
        if seat := keyed_seat(outline, milled, extent.own):
            sheet = _sheet(gmsh, solid, span, size, _uncut(seat))
            zones.append(_keyed(extent, seat, export_brep(gmsh, sheet, folder)))
        else:
            angle, mirrors = find_mirrors(gmsh, outline, milled)
            slab = _slab(gmsh, solid, span, size)
            gmsh.model.occ.rotate(slab, 0, 0, 0, 0, 0, 1, -angle)
            zones.append(Zone(extent, angle, mirrors, export_brep(gmsh, slab, folder)))
    turned = [
        Turned(span, export_brep(gmsh, _sheet(gmsh, solid, _widened(span, outline), size), folder))
        for span in turned_spans(extents, outline.span)
    ]
    return Pieces(zones, turned)


def whole_meridian(gmsh: Any, outline: Outline, folder: Path) -> bytes | None:
    """Return the section of a body of revolution, or None if the solid is not what it sweeps."""
    occ, solid = gmsh.model.occ, gmsh.model.getEntities(3)
    try:
        sheet = _sheet(gmsh, solid, _widened(outline.span, outline), outline.diameter)
    except ComputationError:
        return None
    swept = 2 * pi * occ.getCenterOfMass(*sheet[0])[0] * occ.getMass(*sheet[0])
    if abs(swept / occ.getMass(*solid[0]) - 1) > 0.03:  # Pappus; spline volumes are rough
        return None
    return export_brep(gmsh, sheet, folder)


def _keyed(extent: Extent, seat: Stretch, meridian: bytes) -> Zone:
    first = seat.cuts[0].angle
    cuts = tuple(replace(cut, angle=round(cut.angle - first, 3) % 360) for cut in seat.cuts)
    mirrors = (1,) if all(cut.angle % 180 == 0 for cut in cuts) else ()
    return Zone(extent, radians(first), mirrors, meridian, replace(seat, cuts=cuts))


def _uncut(seat: Stretch) -> float:
    """Return an angle that is far from all keyways."""
    trials = _OFF_SEAMS + np.arange(0, 2 * pi, 0.1)
    nearness = np.cos(trials[:, None] - np.radians([cut.angle for cut in seat.cuts]))
    return float(trials[nearness.max(axis=1).argmin()])


def _widened(span: Span, outline: Outline) -> Span:
    """Go past the shaft's ends, so that no cut lies in an end face."""
    (low, high), size = outline.span, outline.diameter
    return span[0] - size * (span[0] <= low), span[1] + size * (span[1] >= high)


def _slab(gmsh: Any, solid: list, span: Span, size: float) -> list:
    box = gmsh.model.occ.addBox(-size, -size, span[0], 2 * size, 2 * size, span[1] - span[0])
    return _common(gmsh, (3, box), solid)


def _sheet(gmsh: Any, solid: list, span: Span, size: float, angle: float = _OFF_SEAMS) -> list:
    """Return a section through the axis, with x the radius and y along the shaft."""
    occ = gmsh.model.occ
    sheet = [(2, occ.addRectangle(0, span[0], 0, size, span[1] - span[0]))]
    occ.rotate(sheet, 0, 0, 0, 1, 0, 0, pi / 2)
    occ.rotate(sheet, 0, 0, 0, 0, 0, 1, angle)
    sheet = _common(gmsh, sheet[0], solid)
    occ.rotate(sheet, 0, 0, 0, 0, 0, 1, -angle)
    occ.rotate(sheet, 0, 0, 0, 1, 0, 0, -pi / 2)
    return sheet


def _common(gmsh: Any, tool: tuple[int, int], solid: list) -> list:
    """Return a copy of the piece, which shares nothing with the solid."""
    occ = gmsh.model.occ
    pieces = occ.intersect([tool], solid, removeTool=False)[0]
    if len(pieces) != 1:
        raise ComputationError("A cut did not leave one piece.")
    return list(occ.copy(pieces))
