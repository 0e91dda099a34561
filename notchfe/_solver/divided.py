"""A file's shaft, solved piece by piece: milled zones in 3D, and turned stretches in 2D."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from functools import partial
from math import degrees

import numpy as np

from notchfe._mesh.cad.pieces import Turned, Zone
from notchfe._mesh.cad.shaft import Shaft
from notchfe._mesh.settings import MeshSettings
from notchfe._mesh.zone import ZoneShaft, mesh_turned
from notchfe._progress import task
from notchfe._solver.cache import Arrays
from notchfe._solver.revolved.harmonics import EndStress, solve_harmonics
from notchfe._solver.solid.adapt import solve_adaptively
from notchfe._solver.solid.part import milled_error
from notchfe._solver.solid.solve import solid_field, solve_solid
from notchfe._solver.threads import workers
from notchfe.fields._graph import graph_of
from notchfe.fields._interface import Field
from notchfe.fields._joined import JoinedField
from notchfe.fields._placed import PlacedField, axes_of
from notchfe.fields._swept import SweptField
from notchfe.fields._tensors import Array, von_mises
from notchfe.shapes._section import CHANNELS
from notchfe.shapes._stretch import Placement

_TURNED_ERROR = 0.03  # of Kt in a turned stretch, at refinement 1: see benchmarks/step_pieces.py


def solve_divided(
    shaft: Shaft,
    steering: Sequence[str],
    settings: MeshSettings,
    poissons_ratio: float,
    any_side: bool,
    by_section: bool,
) -> Arrays:
    """Return the arrays of `joined_field`, and the `errors` of `CHANNELS` at their peaks."""
    pieces, refinement = shaft.survey.pieces, settings.refinement
    assert pieces

    def solve_zone(zone: Zone) -> Arrays:
        model, mix = ZoneShaft(shaft, zone, settings.symmetry), _mix(degrees(zone.angle))
        if zone.keyed:
            with task("Meshing"):
                mesh = model.mesh_keyed(refinement)
            arrays = solve_solid(mesh, CHANNELS, shaft.section, poissons_ratio)
            errors = np.full(len(CHANNELS), milled_error(poissons_ratio, refinement))
        else:
            # On any side, the zone's own x is as good a tension side as the shaft's.
            used = np.abs(np.eye(len(CHANNELS)) if any_side else mix) > 1e-6
            count = 3 + used[: len(steering), 3].any()
            loads = CHANNELS[:count], refinement, poissons_ratio, CHANNELS[count:], by_section
            arrays = solve_adaptively(model, *loads)
            errors = (used * np.resize(arrays["errors"], len(CHANNELS))).max(axis=1)
        return arrays | {"errors": errors, "angle": np.array(degrees(zone.angle))}

    def solve_turned(piece: Turned, solved: Sequence[Future[Arrays]]) -> Arrays:
        mesh = mesh_turned(shaft, piece, refinement)
        ends: list[EndStress] = [None, None]
        for zone, future in zip(pieces.zones, solved, strict=True):
            for end in (0, 1):
                if zone.extent.joints[1 - end] == piece.span[end]:
                    ends[end] = partial(_stress_near, _piece_field(future.result(), CHANNELS))
        arrays = solve_harmonics(mesh, ends, shaft.section, poissons_ratio)
        return arrays | {"errors": np.full(len(CHANNELS), _TURNED_ERROR / refinement)}

    with workers() as submit:
        zones = [submit(solve_zone, zone) for zone in pieces.zones]
        turned = [submit(solve_turned, piece, zones) for piece in pieces.turned]
        solved = sorted((f.result() for f in zones + turned), key=_middle)
    named = {f"{k}.{name}": a for k, arrays in enumerate(solved) for name, a in arrays.items()}
    peaks = np.array([_peaks(shaft, arrays, by_section) for arrays in solved])
    highest = (peaks * [1 + arrays["errors"] for arrays in solved]).max(axis=0)
    errors = highest / peaks.max(axis=0) - 1
    errors[2:] = errors[2:].max()  # each zone has its bending in a frame of its own
    return named | {"pieces": np.array(len(solved)), "errors": errors[: len(steering)]}


def joined_field(arrays: Mapping[str, Array], channels: Sequence[str]) -> Field:
    pieces: list[Arrays] = [{} for _ in range(int(arrays["pieces"]))]
    for key, array in arrays.items():
        number, _, name = key.partition(".")
        if name:
            pieces[int(number)][name] = array

    def prepared(piece: Arrays) -> Field:
        graph_of(field := _piece_field(piece, channels))  # kept for the search for hot spots
        return field

    with workers() as submit:
        return JoinedField([future.result() for future in [submit(prepared, p) for p in pieces]])


def _piece_field(arrays: Arrays, channels: Sequence[str]) -> Field:
    rows = np.array([CHANNELS.index(channel) for channel in channels])
    if "angle" not in arrays:
        points, cells, dofs = arrays["points"], arrays["cells"], int(arrays["dofs"])
        return SweptField(points, cells, _rows(arrays["stress"], rows), channels, dofs)
    angle = float(arrays["angle"])
    mix = _mix(angle)[rows]
    used = np.flatnonzero(mix.any(axis=0))
    own = arrays | {name: _rows(arrays[name], used) for name in ("stress", "parity")}
    return PlacedField(
        solid_field(own, [CHANNELS[k] for k in used]),
        Placement(angle=angle),
        tuple(channels),
        lambda _, stress: np.tensordot(mix[:, used], stress, 1),
    )


def _rows(values: Array, rows: Array) -> Array:
    """Make no copy where all are wanted."""
    return values if np.array_equal(rows, range(len(values))) else values[rows]


def _middle(arrays: Arrays) -> float:
    return float(arrays["points"][:, -1].mean())


def _mix(angle: float) -> Array:
    """Return each of the shaft's unit loads as a sum of those of a zone at `angle` degrees."""
    mix = np.eye(len(CHANNELS))
    mix[2:, 2:] = axes_of(Placement(angle=angle))[:2, :2]
    return mix


def _stress_near(field: Field, points: Array) -> Array:
    """Quadratic facets miss a round surface a little, so its points are drawn into the wall."""
    radius = np.hypot(points[:, :1], points[:, 1:2])
    inward = points * [1, 1, 0] * ((radius.min() + radius.max()) / 2 / radius - 1)
    for share in (0.01, 0.02, 0.04, 0.08, 0.16):
        if (inside := field.contains(points)).all():
            break
        points = points + share * inward * ~inside[:, None]
    return field.stress_at(points)


def _peaks(shaft: Shaft, arrays: Arrays, by_section: bool) -> Array:
    """Return the highest stress of each load, with bending in the piece's own frame."""
    heights = von_mises(arrays["stress"])
    if by_section:
        scales = np.array([shaft.local_scale(arrays["points"][:, -1], c) for c in CHANNELS])
        heights = heights * scales.reshape(len(scales), *[1] * (heights.ndim - 2), -1)
    return np.asarray(heights.reshape(len(heights), -1).max(axis=1))
