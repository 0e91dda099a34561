"""A user's file as a whole shaft: its outline, and the notches that are drawn in it."""

from dataclasses import dataclass

import numpy as np

from notchfe._mesh.cad.survey import survey_file
from notchfe.shapes._features import Span
from notchfe.shapes._file import GeometryFile
from notchfe.shapes._outline import Outline

_ONE_NOTCH = 0.1  # diameters: closer fillets, such as those of a ring groove, are one notch


@dataclass(frozen=True)
class DrawnNotch:
    """Fillets, holes and sharp corners that share a stretch of z."""

    span: Span
    radius: float | None  # the smallest; None if it has a sharp corner


@dataclass(frozen=True)
class DrawnShaft:
    """Its z counts from the first end."""

    outline: Outline
    notches: tuple[DrawnNotch, ...]
    shift: float  # its z, less that of the solved part


def drawn_shaft(geometry: GeometryFile) -> DrawnShaft:
    """Find the notches from the geometry, so that no load or mesh can hide one."""
    survey = survey_file(geometry)
    first, last = (0.0, 0.0) if geometry.ends else survey.cut.lengths
    shift = first - survey.span[0]
    z, outer, inner = np.pad(survey.sections, ((0, 0), (1, 1)), mode="edge")
    z = np.r_[0.0, z[1:-1] + shift, survey.span[1] + shift + last]
    edges = [(points, float(f"{radii.min():.6g}")) for points, radii in survey.fillets]
    edges += [(line, 0.0) for chain in survey.corners for line in chain]
    found: list[list[float]] = []
    for low, high, radius in sorted((at[:, 2].min(), at[:, 2].max(), r) for at, r in edges):
        if found and low - found[-1][1] < _ONE_NOTCH * np.interp(low + shift, z, 2 * outer):
            found[-1][1:] = max(found[-1][1], high), min(found[-1][2], radius)
        else:
            found.append([low, high, radius])
    notches = tuple(
        DrawnNotch((round(float(low + shift), 6), round(float(high + shift), 6)), radius or None)
        for low, high, radius in found
    )
    return DrawnShaft(Outline(z.round(6), 2 * outer, 2 * inner), notches, shift)
