"""A surveyed shaft in mm: its nominal section, notches, corners and first mesh sizes."""

import hashlib
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cached_property
from math import sqrt
from typing import Any, TypeVar

import numpy as np

from notchfe._errors import ComputationError, InputError
from notchfe._limits import SMALLEST_FEATURE
from notchfe._mesh.cad.child import ChildStopped, isolated
from notchfe._mesh.cad.features import resample
from notchfe._mesh.cad.meshing import MeshFailure, Sizing, mesh_section, mesh_solid, seeds_along
from notchfe._mesh.cad.outline import radius_of
from notchfe._mesh.cad.survey import Survey, survey, survey_file
from notchfe._mesh.meridian import MeridianMesh, script_constants
from notchfe._mesh.session import script_path
from notchfe._mesh.settings import MeshSettings
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe.fields._corners import Corner
from notchfe.fields._tensors import Array
from notchfe.shapes import Keyway, Stepped
from notchfe.shapes._file import GeometryFile
from notchfe.shapes._section import Notch, Section

T = TypeVar("T")

MESHING_SECONDS = 600.0
_CORNER_SIZE = {2: 1 / 200, 3: 1 / 25}  # in nominal diameters, by the dimension of the mesh
_GROWTH = {2: 0.17, 3: 0.9}
_PER_CIRCLE = 5  # the second mesh gives this to every fillet, however long and thin
_FILLET_SIZES, _PER_EDGE = (0.5, 1.5), 20  # on the first solid mesh: radii, and elements
_FILLET_STEPS = 1200  # elements along all fillet edges of the first solid mesh, at most


class Shaft:
    """A keyway, a stepped shaft or a user's file, ready to be meshed."""

    def __init__(self, geometry: Keyway | Stepped | GeometryFile, settings: MeshSettings) -> None:
        self.geometry, self._settings = geometry, settings
        if settings.shank_length and not isinstance(geometry, Keyway):
            raise InputError("[mesh] shank_length: this geometry states its own length. Remove it.")
        if isinstance(geometry, GeometryFile):
            self.name, self.scale, self.survey = geometry.file.name, 1.0, survey_file(geometry)
            self.section = _nominal_section(geometry, self.survey)
            self.notch = self._notch_of_file(geometry)
        else:
            constants, self.scale = script_constants(geometry, settings)
            sizes = {k: v.tolist() for k, v in constants.items() if k not in _MESH_CONSTANTS}
            script = GeometryFile(file=script_path(geometry.shape), parameters=sizes)
            self.name, self.survey = f"A {geometry.shape}", survey(script)
            self.section, self.notch = geometry.section, geometry.notch
        self._dense: dict[int, tuple[Array, Array]] = {}
        self.mirrors = (1, 2) if isinstance(geometry, Keyway) and settings.symmetry else ()
        self.stub = settings.stub_length and settings.stub_length / self.scale
        if self.stub and not 0.01 <= self.stub / self.survey.diameter <= 100:
            raise InputError("[mesh] stub_length: keep it between 0.01 and 100 diameters, in mm.")

    @cached_property
    def digest(self) -> str:
        """Identify the solid itself: a script may draw another one from the same text."""
        return hashlib.sha256(self.survey.solid + repr(self.scale).encode()).hexdigest()

    def between(self, span: tuple[float, float], axes: Array) -> "Shaft":
        """Return the shaft with only the notches in a span, and those in other `axes` (columns)."""

        def owns(line: Array) -> bool:
            slack = 1e-4 * self.survey.diameter
            return bool(span[0] - slack <= line[:, 2].mean() <= span[1] + slack)

        other, found = copy(self), self.survey
        other.survey = replace(
            found,
            fillets=[(line @ axes, radii) for line, radii in found.fillets if owns(line)],
            corners=[[line @ axes for line in chain] for chain in found.corners if owns(chain[0])],
            creases=[
                replace(crease, points=crease.points @ axes, normals=crease.normals @ axes)
                for crease in found.creases
                if owns(crease.points)
            ],
        )
        return other

    def corners(self, dimension: int, refinement: float) -> tuple[Corner, ...]:
        size = _CORNER_SIZE[dimension] * self._slimmest / refinement
        corners = []
        for chain in self.survey.corners:
            points = np.vstack([resample(line, size / 2)[0] for line in chain])
            ring = np.ptp([radius_of(points), points[:, 2]], axis=1).max() < 1e-2 * size
            ring = ring and (dimension == 2 or np.linalg.norm(points[:, :2].mean(axis=0)) < size)
            tips = np.vstack([line[[0, -1]] for line in chain])
            ends = tips[(np.linalg.norm(tips[:, None] - tips, axis=2) < 1e-2 * size).sum(1) == 1]
            mm = self.scale
            corners.append(Corner(points * mm, size * mm, ends * mm, bool(ring)))
        return tuple(corners)

    def radius_at(self, point: Array) -> float | None:
        """Return the radius of the fillet or hole that a point lies on, if it lies on one."""
        place = np.asarray(point) / self.scale
        best: tuple[float, float | None] = np.inf, None
        for number, (low, high) in enumerate(self._fillet_spans):
            if low <= place[2] <= high:
                points, radii = self._dense_fillet(number)
                gaps = np.linalg.norm(points - place, axis=1)
                nearest = np.argmin(gaps)
                if gaps[nearest] < min(best[0], 1.5 * radii[nearest]):
                    best = gaps[nearest], float(f"{radii[nearest] * self.scale:.6g}")
        return best[1]

    @cached_property
    def _fillet_spans(self) -> list[tuple[float, float]]:
        fillets = self.survey.fillets
        return [((at[:, 2] - 2 * r).min(), (at[:, 2] + 2 * r).max()) for at, r in fillets]

    def _dense_fillet(self, number: int) -> tuple[Array, Array]:
        if number not in self._dense:
            points, radii = self.survey.fillets[number]
            points, index = resample(points, np.minimum(radii / 4, self._slimmest))
            self._dense[number] = points, np.interp(index, np.arange(len(radii)), radii)
        return self._dense[number]

    def local_scale(self, z: Array, channel: str) -> Array:
        """Return the factor that refers a stress to the weakest section near z, not the nominal."""
        along, outer, inner = self.survey.sections
        near = z / self.scale + self._slimmest * np.linspace(-0.1, 0.1, 9)[:, None]
        outer, inner = (
            2 * self.scale * np.interp(near, along, radius) for radius in (outer, inner)
        )
        own = Section("", outer, inner).resultant(channel)
        return np.asarray(np.min(own, axis=0) / self.section.resultant(channel))

    def in_file(self, point: Array) -> Array:
        """Return a point of the shaft's frame in the file's own axes, in mm."""
        if self.survey.frame is None:
            return np.array([np.hypot(point[0], point[1]), point[2], 0.0])
        return self.survey.frame.to_file(np.asarray(point))

    def mesh_meridian(self, refinement: float) -> MeridianMesh:
        assert self.survey.meridian is not None
        sizing = self.meridian_sizing(refinement)
        return self.run(mesh_section, self.survey.meridian, sizing, self.stub, self.scale)

    def mesh_solid(self, sizing: Sizing) -> SolidMesh:
        brep = self.survey.solid
        return self.run(mesh_solid, brep, sizing, self.stub, self.scale, self.mirrors)

    def solid_sizing(self, refinement: float) -> Sizing:
        """Return sizes, in the model's lengths, that are just fine enough to show every peak."""
        largest = min(self.survey.diameter / 2.2, self._slimmest / 1.5, self._shell_length)
        fillets = [(points, _fillet_sizes(points, radii)) for points, radii in self.survey.fillets]
        smallest = _affordable_size(fillets, self.survey.diameter)
        lines = [(points, np.maximum(sizes, smallest) / refinement) for points, sizes in fillets]
        # The field has each element halved.
        corner = 2 * _CORNER_SIZE[3] * self._slimmest / refinement
        lines += [
            (line, np.full(len(line), corner)) for chain in self.survey.corners for line in chain
        ]
        for crease in self.survey.creases:  # a shallow groove or step needs smaller ones
            size = np.clip(2 * crease.width / refinement, corner / 2, corner)
            lines.append((crease.points, np.full(len(crease.points), size)))
        tips = [chain[0] for chain in self.survey.corners if not np.ptp(chain[0], axis=0).any()]
        lines += [(tip, np.full(2, corner / 16)) for tip in tips]
        smallest = max(smallest, min([largest / 8, *(sizes.min() for _, sizes in fillets)]))
        largest, smallest = largest / refinement, smallest / refinement
        seeds = seeds_along(lines, largest, _GROWTH[3] / refinement, smooth=True)
        return Sizing((seeds,), largest, _PER_CIRCLE * refinement, smallest)

    def meridian_sizing(self, refinement: float) -> Sizing:
        """Every concave stretch is meshed finely: in two dimensions that costs little."""
        largest = min(self.survey.diameter / 10, self._shell_length / 6) / refinement
        lines = []
        for points, radii in self.survey.fillets:
            flat = _flattened(points)
            length = np.linalg.norm(np.diff(flat, axis=0), axis=1).sum()
            if length > 1e-3 * radii.min():
                ligament = np.minimum(flat[:, 0], self._wall + flat[:, 0] - self._slimmest / 2)
                ligament = np.maximum(ligament, self._wall)
                span = np.minimum(np.minimum(radii, length), np.sqrt(ligament * (ligament + radii)))
                lines.append((flat, span / 30 / refinement))
        corner = np.full(2, _CORNER_SIZE[2] * self._slimmest / refinement / 8)
        lines += [(_flattened(chain[0][:2]), corner) for chain in self.survey.corners]
        return Sizing((seeds_along(lines, largest, _GROWTH[2] / refinement, smooth=True),), largest)

    @property
    def _slimmest(self) -> float:
        return (self.survey.round_section or (self.survey.diameter,))[0]

    @property
    def _wall(self) -> float:
        diameter, bore = self.survey.round_section or (self.survey.diameter, 0.0)
        return (diameter - bore) / 2

    @property
    def _shell_length(self) -> float:
        """The length over which a thin tube bends."""
        return sqrt(self.survey.diameter * self._wall)

    def run(self, mesher: Callable[..., T], *arguments: Any) -> T:
        if not isinstance(self.geometry, GeometryFile):
            return mesher(*arguments)
        try:
            return isolated(mesher, *arguments, seconds=MESHING_SECONDS)
        except MeshFailure as error:
            raise ComputationError(self._failure(*error.args)) from None
        except ChildStopped as error:
            raise ComputationError(
                f"{self.name}: Gmsh {error} while meshing it. Try another mesh.refinement, or "
                "remove its smallest details."
            ) from None

    def _failure(self, reason: str, place: Array) -> str:
        """Name the place, and ends that keep the longer stretch beside it."""
        (low, high), z, clear = self.survey.span, place[2], self._slimmest / 2
        kept = (low, max(z - clear, low)) if z - low > high - z else (min(z + clear, high), high)
        at, *ends = (
            (self.in_file(point).round(3) + 0.0).tolist()
            for point in (place, *np.outer(kept, [0, 0, 1]))
        )
        return (
            f"{self.name} could not be meshed, even when healed ({reason}). The likeliest place is "
            f"{at} in the file. Remove the sliver or tiny face there, or leave it out with ends = "
            f"{ends}; what lies beyond them is then not assessed."
        )

    def _notch_of_file(self, geometry: GeometryFile) -> Notch:
        found = self.survey
        radius = min((float(f"{radii.min():.6g}") for _, radii in found.fillets), default=None)
        if radius is not None and radius < SMALLEST_FEATURE * found.diameter * (1 - 1e-6):
            raise InputError(
                f"{geometry.file}: it has a concave radius of {radius:.3g} mm, below the limit of "
                f"{SMALLEST_FEATURE:g} diameters. Draw that corner with its real radius."
            )
        smallest_round = Section("", *found.round_section).area if found.round_section else np.inf
        area = min(found.milled_area, smallest_round)
        return Notch("file", radius, area / self.section.area if area < np.inf else 1.0)


_MESH_CONSTANTS = ("refinement", "stub_length")


def _nominal_section(geometry: GeometryFile, found: Survey) -> Section:
    if geometry.nominal_diameter is not None:
        return Section("stated", geometry.nominal_diameter, geometry.nominal_bore)
    if found.round_section:
        return Section("smallest round", *found.round_section)
    _, outer, inner = 2 * found.sections  # a keyway or a flat runs all along it
    least = np.argmin(outer**2 - inner**2)
    return Section("gross", float(f"{outer[least]:.5g}"), float(f"{inner[least]:.5g}"))


def _fillet_sizes(points: Array, radii: Array) -> Array:
    """Along a long edge the stress changes slowly, so its elements may be larger."""
    length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    return np.asarray(np.clip(length / _PER_EDGE, *np.outer(_FILLET_SIZES, radii)))


def _flattened(points: Array) -> Array:
    return np.column_stack([radius_of(points), points[:, 2], np.zeros(len(points))])


def _affordable_size(lines: list[tuple[Array, Array]], diameter: float) -> float:
    """Return the size below which the first mesh would spend too much on long, thin fillets."""
    steps = [(np.linalg.norm(np.diff(line, axis=0), axis=1), sizes[1:]) for line, sizes in lines]
    floor = SMALLEST_FEATURE * diameter / 2
    while sum((step / np.maximum(sizes, floor)).sum() for step, sizes in steps) > _FILLET_STEPS:
        floor *= 1.2
    return floor
