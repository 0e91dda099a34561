"""Keyways, stepped shafts and users' files as `Part`s."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from importlib import import_module

import numpy as np

from notchfe._cautions import caution
from notchfe._errors import InputError
from notchfe._mesh.cad.child import warm_up
from notchfe._mesh.cad.shaft import Shaft
from notchfe._mesh.cad.survey import survey_file
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.adapted import AdaptedSolver
from notchfe._solver.drawn_part import OwnPart, numbers
from notchfe._solver.revolved.part import Body, RevolvedPart
from notchfe._solver.turning import axes_at, turned, worst_angle
from notchfe.fields._corners import Corner
from notchfe.fields._interface import Field, Part, channel_names
from notchfe.fields._tensors import Array
from notchfe.shapes import Keyway, Stepped
from notchfe.shapes._file import GeometryFile
from notchfe.shapes._section import CHANNELS


def own_part(
    geometry: Keyway | Stepped | GeometryFile,
    settings: MeshSettings,
    poissons_ratio: float,
    cache: bool = True,
    on_bearings: bool = False,
) -> Part:
    """Survey the geometry now. It is meshed and solved when a field is asked for.

    On bearings it is bent towards every side, and a notch in a thick section may govern.
    """
    if isinstance(geometry, GeometryFile):
        survey_file(geometry, meanwhile=_get_ready)
    shaft = Shaft(geometry, settings)
    round_ = shaft.survey.meridian is not None
    if settings.solver == "axisymmetric" and not round_:
        raise InputError(
            f"{shaft.name} is no body of revolution, so the axisymmetric solver cannot take it. "
            "Leave the solver out, or choose 3d."
        )
    if not round_ or settings.solver == "3d":
        free = isinstance(geometry, GeometryFile) and not (round_ or geometry.tension_side)
        solver = AdaptedSolver(
            shaft, settings, poissons_ratio, cache, free or on_bearings, on_bearings
        )
        drawn = OwnPart(shaft, solver, settings.refinement, poissons_ratio)
        return FreePart(drawn) if free else drawn
    key = [shaft.digest, shaft.section]
    body = Body(shaft.section, shaft.notch, key, lambda mesh: shaft.mesh_meridian(mesh.refinement))
    revolved = RevolvedPart(body, settings, poissons_ratio, cache)
    return OwnPart(shaft, revolved, settings.refinement, poissons_ratio)


def _get_ready() -> None:
    """Load what solving a file takes, and start a second process to mesh its zones."""
    warm_up()
    import_module("notchfe._solver.divided")


class FreePart(Part):
    """A file that is no body of revolution, and whose tension side is not given.

    Its frame is turned about the axis: by `angle`, or else to where bending stresses it most.
    """

    any_side = True

    def __init__(self, drawn: OwnPart, angle: float | None = None) -> None:
        self.drawn, self._named_angle, self.corner_radius = drawn, angle, drawn.corner_radius
        self.section, self.notch, self.solver = drawn.section, drawn.notch, drawn.solver
        self._fields: dict[tuple[str, ...], Field] = {}
        self._bent = False

    def turned_by(self, angle: float) -> "FreePart":
        return FreePart(self.drawn, self._angle + angle) if angle else self

    def with_corner_radius(self, radius: float | None) -> "FreePart":
        return FreePart(self.drawn.with_corner_radius(radius), self._named_angle)

    def held(self, radius: float | None) -> "FreePart":
        """Return the part with another corner radius, to be bent towards this side alone."""
        other = FreePart(self.drawn.with_corner_radius(radius), self._angle)
        other.any_side = False
        return other

    def pulled_towards(self, side: Sequence[float]) -> "FreePart":
        """Return the part whose `tension_side` this is."""
        ahead, beside = (self.in_file(axis) - self.in_file(np.zeros(3)) for axis in np.eye(3)[:2])
        return self.turned_by(round(float(np.arctan2(beside @ side, ahead @ side)), 3))

    @property
    def tension_side(self) -> list[float]:
        """The side that a positive bending moment pulls, in the file's axes."""
        side = self.in_file(np.eye(3)[0]) - self.in_file(np.zeros(3))
        return [round(float(value), 4) + 0.0 for value in side]

    @cached_property
    def corners(self) -> Sequence[Corner]:  # type: ignore[override]
        return [replace(c, points=c.points @ self._axes.T) for c in self.drawn.corners]

    @property
    def warnings(self) -> tuple[str, ...]:
        if not self._bent:
            return self.drawn.warnings
        note = caution(
            "worst-side",
            "No tension_side is given, so bending pulls on the worst side: for Kt, towards "
            f"({numbers(np.array(self.tension_side), 1)}) in the file; for a life, as its details "
            "say. Set tension_side for another.",
        )
        return (*self.drawn.warnings, note)

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        wanted = channel_names(channels)
        self._bent |= any(channel.endswith("bending") for channel in wanted)
        if wanted not in self._fields:
            self._fields[wanted] = turned(self.drawn.field(CHANNELS), self._angle, wanted)
        return self._fields[wanted]

    def kt_error(self, channel: str) -> float | None:
        """Off the side that the mesh was adapted to, a notch has the mesh of its axial peak."""
        own = channel in ("axial", "torsion") or (channel == "bending" and not self._angle)
        loads = [channel] if own else ["axial", "bending"]
        return None if self.corners else max(self.drawn.kt_error(load) or 0.0 for load in loads)

    def radius_at(self, point: Array) -> float | None:
        return self.drawn.radius_at(point @ self._axes)

    def in_file(self, point: Array) -> Array:
        return self.drawn.shaft.in_file(point @ self._axes)

    @property
    def _axes(self) -> Array:
        return axes_at(self._angle)

    @cached_property
    def _angle(self) -> float:
        if self._named_angle is not None:
            return self._named_angle
        surface = self.drawn.field(CHANNELS).surface()
        return worst_angle(surface.stress, surface.points)
