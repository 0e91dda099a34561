"""A surveyed shaft as a `Part`, in the frame that it was solved in."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from notchfe._cautions import caution, unsafe
from notchfe._errors import InputError
from notchfe._mesh.cad.shaft import Shaft
from notchfe._solver.adapted import AdaptedSolver
from notchfe._solver.revolved.part import RevolvedPart
from notchfe.fields._corners import Corner
from notchfe.fields._intensities import Intensities
from notchfe.fields._interface import Field, Part, PlasticCycle, channel_names
from notchfe.fields._plastic import NOTCH_RULES, PlasticLoad
from notchfe.fields._rounded import RoundedField
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material
from notchfe.shapes._file import GeometryFile

CORNER_RADIUS = 0.1  # mm, unless the case gives one
_ROUNDING_ERROR = {"axisymmetric": 0.1, "3d": 0.15}  # see benchmarks/corners.py
_LISTED = 5


class OwnPart(Part):
    """It knows its sharp corners, its fillets and its place in the file.

    It is solved as drawn. A file's sharp corners are then rounded in the field.
    """

    def __init__(
        self,
        shaft: Shaft,
        solver: RevolvedPart | AdaptedSolver,
        refinement: float,
        poissons_ratio: float,
    ) -> None:
        self.shaft, self._solver = shaft, solver
        self.section, self.notch, self.solver = shaft.section, shaft.notch, solver.solver
        self._sharp = shaft.corners(3 if self.solver == "3d" else 2, refinement)
        self._poissons_ratio, self._given = poissons_ratio, None
        self._intensities: dict[tuple[str, ...], Intensities] = {}
        if isinstance(shaft.geometry, GeometryFile):
            self._given = shaft.geometry.corner_radius
        self._round(self._given or CORNER_RADIUS)

    def with_corner_radius(self, radius: float | None) -> "OwnPart":
        other = copy(self)  # it shares the solution and the intensities
        other._round(radius)
        return other

    def _round(self, radius: float | None) -> None:
        """A corner with a stub stays sharp: no tool makes it, and the field ends there."""
        ends = np.array(self.shaft.survey.span)
        self._rounded: list[Corner] = []
        self.corners, self.notch = [], self.shaft.notch
        self._fields: dict[tuple[str, ...], RoundedField] = {}
        for corner in self._sharp:
            at_stub = (np.abs(corner.points[:, 2:] - ends).max(axis=0) < 0.01 * corner.size).any()
            drawn = at_stub or not radius or not isinstance(self.shaft.geometry, GeometryFile)
            (self.corners if drawn else self._rounded).append(corner)
        self.corner_radius = radius if self._rounded else None
        if self.corner_radius:
            self.notch = replace(
                self.notch, radius=min(self.corner_radius, self.notch.radius or np.inf)
            )

    @property
    def warnings(self) -> tuple[str, ...]:
        geometry = self.shaft.geometry
        assumed = () if isinstance(geometry, GeometryFile) else geometry.assumptions
        notes = (
            self._corner_note(),
            self._rounding_note(),
            self._body_note(),
            self._end_note(),
            *assumed,
            *self._solver.warnings,
        )
        return tuple(note for note in notes if note)

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        """Any depth is resolved below a fillet or hole. Below a sharp corner none is."""
        wanted, creases = channel_names(channels), self.shaft.survey.creases
        if not (self.corner_radius and creases):
            return self._solver.field(wanted)
        if wanted not in self._intensities:
            sharp = self._solver.field(wanted)
            self._intensities[wanted] = Intensities(sharp, creases, self._poissons_ratio)
        if wanted not in self._fields:
            self._fields[wanted] = RoundedField(self._intensities[wanted], self.corner_radius)
        return self._fields[wanted]

    def plastic_cycle(self, material: Material, load: PlasticLoad) -> PlasticCycle:
        if self._rounded:
            raise InputError(
                "[method] plasticity: 'fe' needs the fillets in its mesh, and the file has sharp "
                f"corners. Draw them with their radius. {NOTCH_RULES}"
            )
        if isinstance(self._solver, RevolvedPart):
            return self._solver.plastic_cycle(material, load)
        return super().plastic_cycle(material, load)

    def kt_error(self, channel: str) -> float | None:
        if self.corners:
            return None
        return _ROUNDING_ERROR[self.solver] if self._rounded else self._solver.kt_error(channel)

    def radius_at(self, point: Array) -> float | None:
        field = next(iter(self._fields.values()), None)
        return (field and field.radius_at(point)) or self.shaft.radius_at(point)

    def in_file(self, point: Array) -> Array | None:
        """Return a point in the axes of the user's file, if there is one."""
        return self.shaft.in_file(point) if isinstance(self.shaft.geometry, GeometryFile) else None

    def _corner_note(self) -> str | None:
        if not self.corners:
            return None
        places = [self._describe(corner.place, corner.ring) for corner in self.corners]
        mend = "Give geometry.corner_radius, or draw the corner with its real radius."
        if self.with_corner_radius(CORNER_RADIUS).corners:
            mend = "Where a steep end meets its stub, name ends that lie on straight stretches."
        return unsafe(
            "singular-corner",
            f"Singular: a sharp re-entrant corner at {_listed(places)}. The elastic stress there "
            "is unbounded, so it has no Kt, and any stress or life given for it depends on the "
            f"mesh. {mend}",
        )

    def _rounding_note(self) -> str | None:
        if not self._rounded:
            return None
        places = [self._describe(corner.place, corner.ring) for corner in self._rounded]
        source = "as given" if self._given else "assumed: set geometry.corner_radius to the tool's"
        return caution(
            "corner-radius",
            f"Sharp corners are given a radius of {self.corner_radius:g} mm ({source}), or less "
            f"where their faces are too narrow. They are at {_listed(places)}. Their stress comes "
            f"from a local model, good to about {_ROUNDING_ERROR[self.solver]:.0%}.",
        )

    def _describe(self, place: tuple[float, float, float], ring: bool) -> str:
        point, size = np.array(place), self.section.diameter
        text = f"z = {numbers(point[2:], size)} mm"
        text += f", all round diameter {numbers(2 * point[:1], size)} mm" if ring else ""
        return f"{text}, ({numbers(self.shaft.in_file(point), size)}) in the file"

    def _body_note(self) -> str | None:
        geometry, count = self.shaft.geometry, self.shaft.survey.bodies
        if count == 1 or not isinstance(geometry, GeometryFile) or geometry.bodies:
            return None
        return unsafe(
            "bodies-fused",
            f"The file's {count} bodies touch, and are fused into one. A weld or a joint between "
            "them is weaker than that. To take only some, give geometry.bodies, such as [1].",
        )

    def _end_note(self) -> str | None:
        geometry, cut = self.shaft.geometry, self.shaft.survey.cut
        if cut.notches:
            size = self.section.diameter
            places = [f"({numbers(self.shaft.in_file(point), size)})" for point in cut.notches]
            return unsafe(
                "notch-cut-off",
                f"The ends cut off a notch, or part of one, at {_listed(places)} in the file. "
                "What lies beyond them is not assessed, and may fail first. Move geometry.ends, "
                "or assess it by itself.",
            )
        if not isinstance(geometry, GeometryFile) or geometry.ends or not any(cut.lengths):
            return None
        first, last = cut.lengths
        return caution(
            "ends-trimmed",
            f"{first:.3g} mm of the first end and {last:.3g} mm of the other (a chamfer, a round "
            "or a centre hole) are left out, so that the loads enter a straight stretch. Set "
            "geometry.ends for others.",
        )


def _listed(places: list[str]) -> str:
    more = f", and {len(places) - _LISTED} more" * (len(places) > _LISTED)
    return "; ".join(places[:_LISTED]) + more


def numbers(values: Array, size: float) -> str:
    digits = 3 - int(np.floor(np.log10(size)))
    return ", ".join(f"{round(float(value), digits) + 0.0:.8g}" for value in values)
