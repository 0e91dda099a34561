"""Keyways, stepped shafts and users' files as `Part`s."""

from collections.abc import Sequence

import numpy as np

from notchfe._errors import InputError
from notchfe._mesh.cad.shaft import Shaft
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.cache import cached
from notchfe._solver.revolved.part import Body, RevolvedPart
from notchfe.fields._interface import Field, Part
from notchfe.fields._tensors import Array
from notchfe.shapes import Keyway, Stepped
from notchfe.shapes._file import GeometryFile

_ALWAYS = ("axial", "torsion", "bending")  # one mesh serves them all, whatever the loads
_LISTED = 5
_DOUBTFUL = 0.05


def own_part(
    geometry: Keyway | Stepped | GeometryFile,
    settings: MeshSettings,
    poissons_ratio: float,
    cache: bool = True,
) -> "OwnPart":
    """Survey the geometry now. It is meshed and solved when a field is asked for."""
    shaft = Shaft(geometry, settings)
    turned = shaft.survey.meridian is not None
    if settings.solver == "axisymmetric" and not turned:
        raise InputError(
            f"{shaft.name} is no body of revolution, so the axisymmetric solver cannot take it. "
            "Leave the solver out, or choose 3d."
        )
    if not turned or settings.solver == "3d":
        return OwnPart(shaft, _Adapted(shaft, settings, poissons_ratio, cache), settings.refinement)
    key = [shaft.digest, shaft.section]
    body = Body(shaft.section, shaft.notch, key, lambda mesh: shaft.mesh_meridian(mesh.refinement))
    return OwnPart(shaft, RevolvedPart(body, settings, poissons_ratio, cache), settings.refinement)


class OwnPart(Part):
    """It knows its sharp corners, its fillets and its place in the file."""

    def __init__(self, shaft: Shaft, solver: "RevolvedPart | _Adapted", refinement: float) -> None:
        self.shaft, self._solver, self._bent = shaft, solver, False
        self.section, self.notch, self.solver = shaft.section, shaft.notch, solver.solver
        self.corners = shaft.corners(3 if self.solver == "3d" else 2, refinement)

    @property
    def warnings(self) -> tuple[str, ...]:
        notes = (self._corner_note(), self._end_note(), self._side_note(), *self._solver.warnings)
        return tuple(note for note in notes if note)

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        """Any depth is resolved below a fillet or hole. Below a sharp corner none is."""
        self._bent |= any(channel.endswith("bending") for channel in channels)
        return self._solver.field(channels)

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

    def _side_note(self) -> str | None:
        geometry, survey = self.shaft.geometry, self.shaft.survey
        if not (self._bent and isinstance(geometry, GeometryFile) and geometry.is_step):
            return None
        if geometry.tension_side or survey.meridian or survey.frame is None:
            return None
        return (
            "Bending pulls on the side of the largest keyway, flat or hole, which lies towards "
            f"({_numbers(survey.frame.axes[0], 1)}) in the file. Set tension_side for another."
        )


def _listed(places: list[str]) -> str:
    more = f", and {len(places) - _LISTED} more" * (len(places) > _LISTED)
    return "; ".join(places[:_LISTED]) + more


def _numbers(values: Array, size: float) -> str:
    digits = 3 - int(np.floor(np.log10(size)))
    return ", ".join(f"{round(float(value), digits) + 0.0:.8g}" for value in values)


class _Adapted:
    solver = "3d"

    def __init__(
        self, shaft: Shaft, settings: MeshSettings, poissons_ratio: float, cache: bool
    ) -> None:
        self._shaft, self._settings = shaft, settings
        self._poissons_ratio, self._cache = poissons_ratio, cache
        self._solved: dict[tuple[str, ...], dict[str, Array]] = {}
        self._fields: dict[tuple[str, ...], Field] = {}

    @property
    def warnings(self) -> tuple[str, ...]:
        worst = max((arrays["errors"].max() for arrays in self._solved.values()), default=0.0)
        if worst < _DOUBTFUL or self._shaft.survey.corners:
            return ()
        return (f"The peak stress is only known to about {worst:.0%}. Raise mesh.refinement.",)

    def field(self, channels: Sequence[str]) -> Field:
        from notchfe._solver.solid.solve import solid_field

        wanted = tuple(channels)
        if wanted not in self._fields:
            solved, arrays = self._solve(wanted)
            rows = [solved.index(channel) for channel in wanted]
            chosen = {name: arrays[name][rows] for name in ("stress", "parity")}
            self._fields[wanted] = solid_field(arrays | chosen, wanted)
        return self._fields[wanted]

    def kt_error(self, channel: str) -> float:
        solved, arrays = self._solve((channel,))
        return float(arrays["errors"][solved.index(channel)])

    def _solve(self, wanted: tuple[str, ...]) -> tuple[tuple[str, ...], dict[str, Array]]:
        for solved, arrays in self._solved.items():
            if set(wanted) <= set(solved):
                return solved, arrays
        channels = tuple(dict.fromkeys(_ALWAYS + wanted))

        def compute() -> dict[str, Array]:
            from notchfe._solver.solid.adapt import solve_adaptively

            refinement = self._settings.refinement
            return solve_adaptively(self._shaft, channels, refinement, self._poissons_ratio)

        key = {
            "shaft": [self._shaft.digest, self._shaft.section],
            "mesh": self._settings.model_dump(exclude={"solver"}),
            "poissons_ratio": self._poissons_ratio,
            "adapted": channels,
        }
        self._solved[channels] = cached(key, compute, self._cache)
        return channels, self._solved[channels]
