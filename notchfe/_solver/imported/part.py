"""Another program's stress fields as a `Part`: scaled to unit loads, in the shaft's frame."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from notchfe._cautions import reworded, unsafe
from notchfe._errors import InputError
from notchfe._io.units import factor
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.imported.checks import (
    check_load,
    check_mirror,
    check_order,
    check_surface,
    section_area,
)
from notchfe._solver.imported.frd import FrdFile
from notchfe._solver.imported.mesh import LINEAR, ROUNDING, StressMesh, checked
from notchfe._solver.imported.rst import RstFile
from notchfe._solver.imported.vtk import VtkFile
from notchfe.fields._interface import Part, channel_names
from notchfe.fields._solid import SolidField
from notchfe.fields._tensors import Array, rotate, von_mises
from notchfe.shapes._imported import Imported, Source
from notchfe.shapes._section import Notch

# Each unit load is symmetric (1) or antisymmetric (-1) about the planes x = 0, y = 0 and z = 0.
_PARITY = {
    "axial": (1, 1, 1),
    "torsion": (-1, -1, -1),
    "bending": (-1, 1, 1),
    "cross_bending": (1, -1, 1),
}
_READERS: dict[str, type[FrdFile | RstFile]] = {".frd": FrdFile, ".rst": RstFile}


class ImportedPart(Part):
    """A channel's result is read and checked when it is first asked for."""

    solver = "imported"

    def __init__(
        self, geometry: Imported, settings: MeshSettings, poissons_ratio: float, cache: bool = True
    ) -> None:
        if settings != MeshSettings():
            raise InputError(
                "Outside results come with their mesh, so [mesh] settings and a choice of solver "
                "cannot apply. Remove them, and refine the model in the program that solved it."
            )
        self.section, self._geometry = geometry.section, geometry
        self._frame = _frame(geometry)
        self._mirrors = _mirror_axes(geometry, self._frame)
        self._files: dict[Path, FrdFile | RstFile | VtkFile] = {}
        self._meshes: dict[str, StressMesh] = {}
        self._fields: dict[tuple[str, ...], SolidField] = {}
        self._warnings: list[str] = []

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._warnings))

    @cached_property
    def notch(self) -> Notch:  # type: ignore[override]
        """The ligament is taken at the peak stress of the first result."""
        field = self.field(list(self._geometry.sources)[:1])
        low, high = field.extent
        z = np.clip(_peak(field)[2], low + (high - low) / 100, high - (high - low) / 100)
        ligament = section_area(field.grid(), z) / self.section.area
        return Notch("imported", self._geometry.radius, ligament)

    def field(self, channels: Sequence[str], resolve: float | None = None) -> SolidField:
        """The mesh is given, so a depth that it does not resolve is a warning."""
        channels = channel_names(channels)
        if channels not in self._fields:
            meshes = [self._mesh(channel) for channel in channels]
            for channel, mesh in zip(channels[1:], meshes[1:], strict=True):
                if not _same_mesh(mesh, meshes[0]):
                    raise InputError(
                        f"[geometry] results.{channels[0]} and results.{channel} are on different "
                        "meshes. Solve every load on one mesh."
                    )
            self._fields[channels] = self._assemble(channels, meshes)
        if resolve is not None:
            self._check_depth(self._fields[channels], resolve)
        return self._fields[channels]

    def kt_error(self, channel: str) -> None:
        return None

    def _assemble(self, channels: Sequence[str], meshes: Sequence[StressMesh]) -> SolidField:
        points, cells, span = meshes[0].points, meshes[0].cells, self._geometry.span
        stress = np.stack([mesh.stress for mesh in meshes])
        parity = np.array([_PARITY[channel] for channel in channels])[:, self._mirrors]
        return SolidField(points, cells, stress, channels, points.size, self._mirrors, parity, span)

    def _mesh(self, channel: str) -> StressMesh:
        if channel not in self._meshes:
            source = self._geometry.sources.get(channel)
            if source is None:
                raise InputError(
                    f"[geometry] has no results.{channel}, which is needed here. Solve the model "
                    f"under that load and add it; there is: {', '.join(self._geometry.sources)}."
                )
            where = f"results.{channel} ({source.file.name})"
            mesh = self._to_unit_load(self._read(source), channel, source, where)
            self._check(mesh, channel, source, where)
            self._meshes[channel] = mesh
        return self._meshes[channel]

    def _read(self, source: Source) -> StressMesh:
        name = str(source.file)
        if source.file not in self._files:
            reader = _READERS.get(source.file.suffix.lower(), VtkFile)
            self._files[source.file] = reader(self._geometry.contents[source.file], name)
        file = self._files[source.file]
        if isinstance(file, VtkFile):
            return checked(file.read(source.array, self._geometry.components), name)
        return checked(file.read(source.step), name)

    def _to_unit_load(
        self, mesh: StressMesh, channel: str, source: Source, where: str
    ) -> StressMesh:
        geometry = self._geometry
        if mesh.axisymmetric and (channel != "axial" or abs(self._frame[2, 1]) < 1 - 1e-6):
            raise InputError(
                f"{where}: the model is axisymmetric, so it lies along y and carries an axial "
                'load only. Give it as results.axial, with axis = "y"; other loads need solids.'
            )
        points = mesh.points * factor(geometry.length_unit, "mm")
        rounding = ROUNDING * np.abs(points).max()
        points = (points - geometry.origin) @ self._frame.T
        scale = factor(geometry.stress_unit, "MPa")
        scale /= self.section.nominal_stress(channel, source.load)
        stress = rotate(mesh.stress, self._frame) * scale
        for axis in self._mirrors:
            points[np.abs(points[:, axis]) <= rounding, axis] = 0.0
            flip = np.diag(1.0 - 2 * (np.arange(3) == axis))
            image = rotate(stress, flip) * _PARITY[channel][axis]
            if points[:, axis].max() == 0:  # the piece lies on the negative side
                points, stress, image = points @ flip, image, stress
            if points[:, axis].min() != 0:
                raise InputError(
                    f"{where}: the model does not end at each of its mirrors, which pass through "
                    "origin. Check mirrors and origin."
                )
            check_mirror(stress, image, points[:, axis] == 0, where)
        for end in (points[:, 2].min(), points[:, 2].max()):
            points[np.abs(points[:, 2] - end) <= rounding, 2] = end
        return replace(mesh, points=points, stress=stress)

    def _check(self, mesh: StressMesh, channel: str, source: Source, where: str) -> None:
        field = self._fields[(channel,)] = self._assemble([channel], [mesh])
        try:
            self._check_size(field, where)
            surface, span = field.surface(), field.extent
            if self._geometry.components is not None and not source.has_steps:
                check_order(surface, self._frame, self._geometry.components, where)
            warnings = check_load(field.grid(), span, self.section, channel, source.load, where)
            self._warnings += warnings + check_surface(surface, span, where)
        except InputError:
            del self._fields[(channel,)]
            raise
        self._warnings += [reworded(text, f"{source.file.name} {text}") for text in mesh.cautions]
        if mesh.per_cell:
            self._warnings.append(
                unsafe(
                    "imported-cell-stress",
                    f"{source.file.name} holds one stress per cell, which falls short of the peak "
                    "on the surface, so lives are too long. Write stresses at the nodes.",
                )
            )
        elif mesh.cells.keys() & set(LINEAR):
            self._warnings.append(
                unsafe(
                    "imported-linear-cells",
                    f"{source.file.name} has linear cells, which tend to fall short of the peak "
                    "stress, so lives may be too long. Use quadratic cells, or refine and "
                    "compare.",
                )
            )

    def _check_size(self, field: SolidField, where: str) -> None:
        geometry, points = self._geometry, field.grid().points
        across = np.ptp(points[:, :2], axis=0).max()
        if not 0.9 < across / geometry.nominal_diameter < 20:
            raise InputError(
                f"{where}: the model is {across:.4g} mm across its axis, which does not fit a "
                f"nominal_diameter of {geometry.nominal_diameter:g} mm. Check length_unit, axis "
                "and mirrors."
            )
        low, high = field.extent
        if low >= high or not len(field.surface().points) or not len(field.volume().points):
            raise InputError(
                f"{where}: span holds no cells. The model runs from {points[:, 2].min():.4g} to "
                f"{points[:, 2].max():.4g} mm along axis, from origin; put span within that."
            )

    def _check_depth(self, field: SolidField, depth: float) -> None:
        peak, points = _peak(field), field.grid().points
        inner = points[KDTree(field.surface().points).query(points)[0] > 0]
        gap = np.linalg.norm(inner - peak, axis=1).min(initial=self.section.diameter / 2)
        if gap > depth:
            self._warnings.append(
                unsafe(
                    "imported-mesh-coarse",
                    f"The first node below the peak stress is {gap:.2g} mm from it, and the "
                    f"method reads the stress within {depth:.2g} mm. Refine the mesh there and "
                    "compare.",
                )
            )


def _peak(field: SolidField) -> Array:
    surface = field.surface()
    return surface.points[von_mises(surface.stress).max(axis=0).argmax()]


def _same_mesh(a: StressMesh, b: StressMesh) -> bool:
    return (
        np.array_equal(a.points, b.points)
        and a.cells.keys() == b.cells.keys()
        and all(len(a.cells[kind]) == len(b.cells[kind]) for kind in a.cells)
    )


def _frame(geometry: Imported) -> Array:
    """Return the shaft's x, y and z axes as rows, in the file's coordinates."""
    z = np.array(geometry.axis) / np.linalg.norm(geometry.axis)
    side = np.array(geometry.tension_side or np.eye(3)[int(abs(z[0]) > 0.9)])
    x = side - (side @ z) * z
    if np.linalg.norm(x) < 0.1 * np.linalg.norm(side):
        raise InputError("[geometry] tension_side runs along axis. Point it across the shaft.")
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(z, x), z])


def _mirror_axes(geometry: Imported, frame: Array) -> list[int]:
    axes = set()
    for normal in geometry.mirrors:
        cosines = np.abs(frame @ normal) / np.linalg.norm(normal)
        if cosines.max() < 1 - 1e-6:
            raise InputError(
                "[geometry] mirrors: each must point along axis, along tension_side, or square "
                "to both. Set those two first."
            )
        axes.add(int(cosines.argmax()))
    return sorted(axes)
