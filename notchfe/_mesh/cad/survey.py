"""Everything that is known of a geometry file before it is meshed."""

import tempfile
from collections import deque
from dataclasses import dataclass
from math import cos, pi, sin
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._errors import ComputationError, InputError
from notchfe._mesh.cad import features
from notchfe._mesh.cad.child import ChildStopped, isolated
from notchfe._mesh.cad.ends import Cut, cut_to_ends
from notchfe._mesh.cad.frame import Frame, find_frame, stand_up
from notchfe._mesh.cad.load import export_brep, load_solid
from notchfe._mesh.cad.outline import Outline, radius_of, read_outline
from notchfe._mesh.session import session
from notchfe.fields._corners import Crease
from notchfe.fields._tensors import Array
from notchfe.shapes._file import GeometryFile

SECONDS = 120.0
_LONGEST = 200  # diameters


@dataclass(frozen=True)
class Survey:
    """A shaft that stands along z, without stubs. Lengths are the model's own."""

    solid: bytes  # in OpenCASCADE's BREP format
    meridian: bytes | None  # of a body of revolution, with x the radius and y along the shaft
    frame: Frame | None  # None for a meridian script
    diameter: float  # the largest
    span: tuple[float, float]
    cut: Cut
    bodies: int  # in the file
    round_section: tuple[float, float] | None  # the smallest: diameter and bore
    sections: Array  # (3, n): z, and the outer and inner radius there
    milled_area: float  # the smallest section that is not round
    fillets: list[tuple[Array, Array]]  # points along an edge, and the concave radius at them
    corners: list[list[Array]]  # chains of sharp re-entrant edges
    creases: list[Crease]  # those of the edges that a tool would round


# A whole shaft asks several times. An equal object will not do: a script's includes may change.
_latest: deque[tuple[GeometryFile, Survey]] = deque(maxlen=1)


def survey_file(geometry: GeometryFile) -> Survey:
    """Survey a user's file in a process of its own. Whatever fails is put down to the file."""
    for asked, found in tuple(_latest):
        if asked is geometry:
            return found
    try:
        found = isolated(survey, geometry, seconds=SECONDS)
    except ChildStopped as error:
        mend = "Repair or simplify it" if geometry.is_step else "Check it in the Gmsh GUI"
        raise InputError(f"{geometry.file}: Gmsh {error} while reading it. {mend}.") from None
    except InputError as error:
        raise InputError(f"{geometry.file}: {error}") from None
    _latest.append((geometry, found))
    return found


def survey(geometry: GeometryFile) -> Survey:
    with session() as gmsh, tempfile.TemporaryDirectory(prefix="notchfe-") as folder:
        try:
            return _survey(gmsh, geometry, Path(folder))
        except (InputError, ComputationError):
            raise
        except Exception as error:
            raise InputError(f"its shape cannot be used ({error}). Repair it.") from None


def _survey(gmsh: Any, geometry: GeometryFile, folder: Path) -> Survey:
    drawn_flat, bodies = load_solid(gmsh, geometry, folder)
    frame = find_frame(read_outline(gmsh), geometry, drawn_flat)
    stand_up(gmsh, frame, folder)
    stations = None
    if geometry.ends:
        stations = np.sort(frame.from_file(np.array(geometry.ends))[:, 1 if drawn_flat else 2])
    outline, cut = cut_to_ends(gmsh, stations, folder)
    _require_shaft(outline)
    solid = export_brep(gmsh, gmsh.model.getEntities(3), folder)
    corners, creases = features.sharp_corners(gmsh, outline)
    milled_area = features.smallest_milled_area(gmsh, outline)
    turned = all(face.turned for face in outline.faces.values())
    return Survey(
        solid=solid,
        meridian=_meridian(gmsh, outline, folder) if turned else None,
        frame=None if drawn_flat else frame,
        diameter=outline.diameter,
        span=outline.span,
        cut=cut,
        bodies=bodies,
        round_section=features.smallest_round_section(outline),
        sections=features.sections(outline),
        milled_area=milled_area,
        fillets=features.concave_edges(outline),
        corners=corners,
        creases=creases,
    )


def _require_shaft(outline: Outline) -> None:
    if np.ptp(outline.span) > _LONGEST * outline.diameter:
        raise InputError(f"it is over {_LONGEST} diameters long. Name ends nearer to its notches.")
    x, y, _ = outline.points[radius_of(outline.points) > 1e-3 * outline.diameter].T
    angles = np.sort(np.arctan2(y, x))
    if np.diff(angles, append=angles[0] + 2 * pi).max() > 0.95 * pi:
        raise InputError("it is only a half or a sector of a shaft. Give the whole of it.")


def _meridian(gmsh: Any, outline: Outline, folder: Path) -> bytes | None:
    """Slice a body of revolution, at an angle at which no seam is likely to lie."""
    occ, angle, size = gmsh.model.occ, 1.0, outline.diameter
    low, high = outline.span
    sheet = [(2, occ.addRectangle(0, low - size, 0, size, high - low + 2 * size))]
    occ.rotate(sheet, 0, 0, 0, 1, 0, 0, pi / 2)
    occ.rotate(sheet, 0, 0, 0, 0, 0, 1, angle)
    solid = gmsh.model.getEntities(3)
    pieces = occ.intersect(sheet, solid, removeTool=False)[0]
    if len(pieces) != 1:
        return None
    x, y, _ = occ.getCenterOfMass(*pieces[0])
    swept = 2 * pi * (x * cos(angle) + y * sin(angle)) * occ.getMass(*pieces[0])
    if abs(swept / occ.getMass(*solid[0]) - 1) > 0.03:  # Pappus; spline volumes are rough
        return None
    pieces = occ.copy(pieces)
    occ.rotate(pieces, 0, 0, 0, 0, 0, 1, -angle)
    occ.rotate(pieces, 0, 0, 0, 1, 0, 0, -pi / 2)
    return export_brep(gmsh, pieces, folder)
