"""A built-in shape, solved in 3D, as a `Part`."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

import numpy as np

from notchfe._cautions import unsafe
from notchfe._mesh.settings import MeshSettings
from notchfe._mesh.solid.shapes import mesh_solid
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe._solver.cache import cached
from notchfe.fields._interface import Part, channel_names, concentration, largest_change
from notchfe.fields._solid import SolidField
from notchfe.fields._tensors import Array
from notchfe.shapes._shape import Shape

_COARSER = 0.72
_SCATTER = 8e-3  # of Kt between meshes of the default size
TOO_COARSE = unsafe(
    "mesh-coarse",
    "A 3D mesh this coarse can miss Kt by several per cent, and lives by far more. Raise "
    "mesh.refinement to 1 before you rely on the result.",
)
_PER_CHANNEL = ("stress", "parity")
_SHARED = ("points", "cells", "dofs", "mirrors")


class _NotCached(Exception):
    pass


def _not_cached() -> NoReturn:
    raise _NotCached


def locking(poissons_ratio: float) -> float:
    """Return by how much nearly incompressible elements add to the mesh error. It is empirical."""
    return float(max(0.3 / (1 - 2 * poissons_ratio), 1.0) ** (1 / 3))


def milled_error(poissons_ratio: float, refinement: float) -> float:
    """Return that of Kt on a mesh graded from a cut's dimensions: see benchmarks/shaft_mesh.py."""
    return locking(poissons_ratio) * 0.03 / refinement


class SolidPart(Part):
    """Solved with cubic elements, on the mesh that its script asks for."""

    solver = "3d"

    def __init__(
        self, geometry: Shape, settings: MeshSettings, poissons_ratio: float, cache: bool = True
    ) -> None:
        self.section, self.notch = geometry.section, geometry.notch
        self._geometry, self._settings = geometry, settings
        self._poissons_ratio, self._cache = poissons_ratio, cache
        self._meshes: dict[float, SolidMesh] = {}
        self._solved: dict[float, dict[str, dict[str, Array]]] = {}
        self._fields: dict[tuple[float, tuple[str, ...]], SolidField] = {}

    @property
    def warnings(self) -> tuple[str, ...]:
        return (TOO_COARSE,) if self._settings.refinement < 0.6 else ()

    def field(self, channels: Sequence[str], resolve: float | None = None) -> SolidField:
        """Any depth is resolved: elements are a small share of the radius, or of their depth."""
        return self._field(channel_names(channels), self._settings.refinement)

    def kt_error(self, channel: str) -> float:
        """Take the change from a coarser mesh, plus the scatter between meshes of this size.

        At third order the change is nearly twice the error. But the peak is the largest of many
        nodal values, so two meshes can agree by chance. Nearly incompressible elements lock,
        which adds to that.
        """
        refinement = self._settings.refinement
        fine = self._field((channel,), refinement)
        self._solve(tuple(self._solved[refinement]), _COARSER * refinement)  # all on one matrix
        coarse = self._field((channel,), _COARSER * refinement)
        change = largest_change(concentration(fine, channel), concentration(coarse, channel))
        return change + locking(self._poissons_ratio) * _SCATTER / refinement**2

    def _mesh(self, settings: MeshSettings) -> SolidMesh:
        return mesh_solid(self._geometry, settings)

    def _field(self, channels: tuple[str, ...], refinement: float) -> SolidField:
        if (refinement, channels) not in self._fields:
            solved = self._solve(channels, refinement)
            stress, parity = (np.array([s[name] for s in solved]) for name in ("stress", "parity"))
            first = solved[0]
            cells, dofs = {"tetra10": first["cells"]}, int(first["dofs"])
            self._fields[refinement, channels] = SolidField(
                first["points"], cells, stress, channels, dofs, first["mirrors"].tolist(), parity
            )
        return self._fields[refinement, channels]

    def _solve(self, channels: tuple[str, ...], refinement: float) -> list[dict[str, Array]]:
        """Cache each channel by itself, but solve the missing ones together, on one matrix."""
        settings = self._settings.model_copy(update={"refinement": refinement})
        solved = self._solved.setdefault(refinement, {})
        for channel in set(channels) - solved.keys():
            with suppress(_NotCached):
                solved[channel] = cached(self._key(channel, settings), _not_cached, self._cache)
        if missing := [channel for channel in channels if channel not in solved]:
            for channel, arrays in self._compute(missing, settings).items():
                solved[channel] = cached(self._key(channel, settings), arrays.copy, self._cache)
        # A cache may be shared with a machine on which Gmsh rounds differently.
        if not all(
            np.array_equal(solved[c]["points"], solved[channels[0]]["points"]) for c in channels
        ):
            solved.update(self._compute(list(channels), settings))
        return [solved[channel] for channel in channels]

    def _key(self, channel: str, settings: MeshSettings) -> dict[str, object]:
        return {
            "geometry": self._geometry.model_dump(),
            "mesh": settings.model_dump(exclude={"solver"}),
            "poissons_ratio": self._poissons_ratio,
            "solid": channel,
        }

    def _compute(self, channels: list[str], settings: MeshSettings) -> dict[str, dict[str, Array]]:
        from notchfe._solver.solid.solve import solve_solid  # a cached field needs no solver

        if settings.refinement not in self._meshes:
            self._meshes[settings.refinement] = self._mesh(settings)
        mesh = self._meshes[settings.refinement]
        arrays = solve_solid(mesh, channels, self.section, self._poissons_ratio)
        shared = {name: arrays[name] for name in _SHARED}
        return {
            channel: shared | {name: arrays[name][index] for name in _PER_CHANNEL}
            for index, channel in enumerate(channels)
        }
