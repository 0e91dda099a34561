"""Everything that is known of a geometry file before it is meshed."""

import tempfile
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from math import pi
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
from notchfe._mesh.cad.pieces import Pieces, cut_into_pieces, whole_meridian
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
    pieces: Pieces | None  # of a user's file with milled faces


# A whole shaft asks several times. An equal object will not do: a script's includes may change.
_latest: deque[tuple[GeometryFile, Survey]] = deque(maxlen=1)


def survey_file(geometry: GeometryFile, meanwhile: Callable[[], object] = lambda: None) -> Survey:
    """Survey a user's file in a process of its own. Whatever fails is put down to the file."""
    for asked, found in tuple(_latest):
        if asked is geometry:
            return found
    try:
        found = isolated(
            survey, geometry, True, seconds=SECONDS, once=not geometry.is_step, meanwhile=meanwhile
        )
    except ChildStopped as error:
        mend = "Repair or simplify it" if geometry.is_step else "Check it in the Gmsh GUI"
        raise InputError(f"{geometry.file}: Gmsh {error} while reading it. {mend}.") from None
    except InputError as error:
        raise InputError(f"{geometry.file}: {error}") from None
    _latest.append((geometry, found))
    return found


def survey(geometry: GeometryFile, divide: bool = False) -> Survey:
    with session() as gmsh, tempfile.TemporaryDirectory(prefix="notchfe-") as folder:
        try:
            return _survey(gmsh, geometry, divide, Path(folder))
        except (InputError, ComputationError):
            raise
        except Exception as error:
            raise InputError(f"its shape cannot be used ({error}). Repair it.") from None


def _survey(gmsh: Any, geometry: GeometryFile, divide: bool, folder: Path) -> Survey:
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
        meridian=whole_meridian(gmsh, outline, folder) if turned else None,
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
        pieces=_pieces(gmsh, outline, folder) if divide and not turned else None,
    )


def _pieces(gmsh: Any, outline: Outline, folder: Path) -> Pieces | None:
    """A shaft that cannot be cut up is solved whole."""
    try:
        return cut_into_pieces(gmsh, outline, folder)
    except Exception as error:
        if type(error) not in (Exception, ComputationError):  # Gmsh raises the bare one
            raise
        return None


def _require_shaft(outline: Outline) -> None:
    if np.ptp(outline.span) > _LONGEST * outline.diameter:
        raise InputError(f"it is over {_LONGEST} diameters long. Name ends nearer to its notches.")
    x, y, _ = outline.points[radius_of(outline.points) > 1e-3 * outline.diameter].T
    angles = np.sort(np.arctan2(y, x))
    if np.diff(angles, append=angles[0] + 2 * pi).max() > 0.95 * pi:
        raise InputError("it is only a half or a sector of a shaft. Give the whole of it.")
