"""Keyways, stepped shafts and users' files as `Part`s."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from notchfe._errors import InputError
from notchfe._mesh.cad.shaft import Shaft
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.adapted import AdaptedSolver, field_of
from notchfe._solver.revolved.part import Body, RevolvedPart
from notchfe._solver.turning import axes_at, turned, worst_angle
from notchfe.fields._corners import Corner
from notchfe.fields._interface import Field, Part, PlasticCycle, channel_names
from notchfe.fields._plastic import PlasticLoad
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material
from notchfe.shapes import Keyway, Stepped
from notchfe.shapes._file import GeometryFile
from notchfe.shapes._section import CHANNELS

_LISTED = 5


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
        drawn = OwnPart(shaft, solver, settings.refinement)
        return FreePart(drawn, solver) if free else drawn
    key = [shaft.digest, shaft.section]
    body = Body(shaft.section, shaft.notch, key, lambda mesh: shaft.mesh_meridian(mesh.refinement))
    return OwnPart(shaft, RevolvedPart(body, settings, poissons_ratio, cache), settings.refinement)


class OwnPart(Part):
    """It knows its sharp corners, its fillets and its place in the file."""

    def __init__(
        self, shaft: Shaft, solver: RevolvedPart | AdaptedSolver, refinement: float
    ) -> None:
        self.shaft, self._solver = shaft, solver
        self.section, self.notch, self.solver = shaft.section, shaft.notch, solver.solver
        self.corners = shaft.corners(3 if self.solver == "3d" else 2, refinement)

    @property
    def warnings(self) -> tuple[str, ...]:
        geometry = self.shaft.geometry
        assumed = () if isinstance(geometry, GeometryFile) else geometry.assumptions
        notes = (self._corner_note(), self._end_note(), *assumed, *self._solver.warnings)
        return tuple(note for note in notes if note)

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        """Any depth is resolved below a fillet or hole. Below a sharp corner none is."""
        return self._solver.field(channels)

    def plastic_cycle(self, material: Material, load: PlasticLoad) -> PlasticCycle:
        if isinstance(self._solver, RevolvedPart):
            return self._solver.plastic_cycle(material, load)
        return super().plastic_cycle(material, load)

    def kt_error(self, channel: str) -> float | None:
        return None if self.corners else self._solver.kt_error(channel)

    def radius_at(self, point: Array) -> float | None:
        return self.shaft.radius_at(point)

    def in_file(self, point: Array) -> Array | None:
        """Return a point in the axes of the user's file, if there is one."""
        return self.shaft.in_file(point) if isinstance(self.shaft.geometry, GeometryFile) else None

    def _corner_note(self) -> str | None:
        if not self.corners:
            return None
        places = [self._describe(corner.place, corner.ring) for corner in self.corners]
        return (
            f"Singular: a sharp re-entrant corner at {_listed(places)}. "
            "The elastic stress there is unbounded, so it has no Kt, and any stress or life given "
            "for it depends on the mesh. Draw the corner with its real radius."
        )

    def _describe(self, place: tuple[float, float, float], ring: bool) -> str:
        point, size = np.array(place), self.section.diameter
        text = f"z = {_numbers(point[2:], size)} mm"
        text += f", all round diameter {_numbers(2 * point[:1], size)} mm" if ring else ""
        return f"{text}, ({_numbers(self.shaft.in_file(point), size)}) in the file"

    def _end_note(self) -> str | None:
        geometry, cut = self.shaft.geometry, self.shaft.survey.cut
        if cut.notches:
            size = self.section.diameter
            places = [f"({_numbers(self.shaft.in_file(point), size)})" for point in cut.notches]
            return (
                f"The ends cut off a notch, or part of one, at {_listed(places)} in the file. What "
                "lies beyond them is not assessed, and may fail first."
            )
        if not isinstance(geometry, GeometryFile) or geometry.ends or not any(cut.lengths):
            return None
        first, last = cut.lengths
        return (
            f"{first:.3g} mm of the first end and {last:.3g} mm of the other (a chamfer, a round "
            "or a centre hole) are left out, so that the loads enter a straight stretch."
        )


class FreePart(Part):
    """A file that is no body of revolution, and whose tension side is not given.

    Its frame is turned about the axis: by `angle`, or else to where bending stresses it most.
    """

    def __init__(self, drawn: OwnPart, solver: AdaptedSolver, angle: float | None = None) -> None:
        self.drawn, self._solver, self._named_angle = drawn, solver, angle
        self.section, self.notch, self.solver = drawn.section, drawn.notch, drawn.solver
        self._fields: dict[tuple[str, ...], Field] = {}
        self._bent = False

    def turned_by(self, angle: float) -> "FreePart":
        return FreePart(self.drawn, self._solver, self._angle + angle) if angle else self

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
        note = (
            "No tension_side is given, so bending pulls on the worst side: for Kt, towards "
            f"({_numbers(np.array(self.tension_side), 1)}) in the file; for a life, as its "
            "details say. Set tension_side for another."
        )
        return (*self.drawn.warnings, note)

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        wanted = channel_names(channels)
        self._bent |= any(channel.endswith("bending") for channel in wanted)
        if wanted not in self._fields:
            arrays = turned(self._solver.solve(CHANNELS)[1], self._angle)
            self._fields[wanted] = field_of(arrays, CHANNELS, wanted)
        return self._fields[wanted]

    def kt_error(self, channel: str) -> float | None:
        """Off the side that the mesh was adapted to, a notch has the mesh of its axial peak."""
        own = channel in ("axial", "torsion") or (channel == "bending" and not self._angle)
        loads = [channel] if own else ["axial", "bending"]
        return None if self.drawn.corners else max(map(self._solver.kt_error, loads))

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


def _listed(places: list[str]) -> str:
    more = f", and {len(places) - _LISTED} more" * (len(places) > _LISTED)
    return "; ".join(places[:_LISTED]) + more


def _numbers(values: Array, size: float) -> str:
    digits = 3 - int(np.floor(np.log10(size)))
    return ", ".join(f"{round(float(value), digits) + 0.0:.8g}" for value in values)
