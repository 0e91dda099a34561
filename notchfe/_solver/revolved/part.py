"""A body of revolution as a `Part`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from notchfe._mesh.meridian import MeridianMesh, mesh_meridian
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.cache import cached
from notchfe._solver.revolved.plastic.solver import PlasticSolver
from notchfe.fields._interface import (
    Field,
    Part,
    PlasticCycle,
    channel_names,
    concentration,
    largest_change,
)
from notchfe.fields._plastic import PlasticLoad
from notchfe.fields._revolved import RevolvedField
from notchfe.fields._tensors import Array, traction
from notchfe.materials._material import Material
from notchfe.shapes._section import Notch, Section
from notchfe.shapes._shape import Shape

if TYPE_CHECKING:
    from notchfe._solver.revolved.solve import MeridianSolver

_ERROR_FLOOR = 2e-4  # two meshes can agree by chance; the peak also falls between nodes


@dataclass(frozen=True)
class Body:
    """What the solver needs of a body of revolution."""

    section: Section
    notch: Notch
    key: object  # tells it from any other in the cache
    mesh: Callable[[MeshSettings], MeridianMesh]
    warnings: tuple[str, ...] = ()
    known_error: float | None = None  # of its mesh at refinement 1, which spares a second mesh


class RevolvedPart(Part):
    """Solved by the axisymmetric solver."""

    solver = "axisymmetric"

    def __init__(
        self, body: Body | Shape, settings: MeshSettings, poissons_ratio: float, cache: bool = True
    ) -> None:
        if isinstance(body, Shape):
            mesh = partial(mesh_meridian, body)
            body = Body(body.section, body.notch, body.model_dump(), mesh, body.assumptions)
        self.section, self.notch = body.section, body.notch
        self._body, self._settings = body, settings
        self._poissons_ratio, self._cache = poissons_ratio, cache
        self._solvers: dict[float, MeridianSolver] = {}
        self._solved: dict[tuple[float, str], dict[str, Array]] = {}
        self._fields: dict[tuple[float, tuple[str, ...]], RevolvedField] = {}
        self._plastic = PlasticSolver(body.mesh, body.key, body.section, settings, cache)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._body.warnings

    def field(self, channels: Sequence[str], resolve: float | None = None) -> RevolvedField:
        """Any depth is resolved: elements are a small share of the radius, or of their depth."""
        return self._field(channel_names(channels), self._settings.refinement)

    def plastic_cycle(self, material: Material, load: PlasticLoad) -> PlasticCycle:
        return self._plastic.cycle(material, load)

    def kt_error(self, channel: str, focus: Callable[[Field], Field] = lambda f: f) -> float:
        """Take the change from a mesh half as fine, plus the traction left on the free surface.

        At second order the change is three times the error. The traction needs no second mesh, so
        it still shows where two meshes agree by chance. `focus` picks one notch of several.
        """
        fine = focus(self.field([channel]))
        if self._body.known_error:
            return self._body.known_error / self._settings.refinement**2 + _surface_traction(fine)
        coarse = focus(self._field((channel,), self._settings.refinement / 2))
        change = largest_change(concentration(fine, channel), concentration(coarse, channel))
        return change + _surface_traction(fine) + _ERROR_FLOOR

    def _solver(self, refinement: float) -> "MeridianSolver":
        from notchfe._solver.revolved.solve import MeridianSolver  # a cached field needs no solver

        if refinement not in self._solvers:
            mesh = self._body.mesh(self._settings.model_copy(update={"refinement": refinement}))
            self._solvers[refinement] = MeridianSolver(mesh, self.section, self._poissons_ratio)
        return self._solvers[refinement]

    def _field(self, channels: tuple[str, ...], refinement: float) -> RevolvedField:
        if (refinement, channels) not in self._fields:
            solved = [self._solve(c.removeprefix("cross_"), refinement) for c in channels]
            amplitudes = np.stack([arrays["stress"] for arrays in solved])
            dofs = max(int(arrays["dofs"]) for arrays in solved)
            points, cells = solved[0]["points"], solved[0]["cells"]
            field = RevolvedField(points, cells, amplitudes, channels, dofs)
            self._fields[refinement, channels] = field
        return self._fields[refinement, channels]

    def _solve(self, load: str, refinement: float) -> dict[str, Array]:
        def compute() -> dict[str, Array]:
            solution = self._solver(refinement).solve(load)
            return {name: np.asarray(value) for name, value in vars(solution).items()}

        if (refinement, load) not in self._solved:
            key = {
                "geometry": self._body.key,
                "mesh": self._settings.model_dump() | {"refinement": refinement},
                "poissons_ratio": self._poissons_ratio,
                "revolved": load,
            }
            self._solved[refinement, load] = cached(key, compute, self._cache)
        return self._solved[refinement, load]


def _surface_traction(field: Field) -> float:
    """Return the largest traction near the peak, as a share of the peak stress."""
    surface = field.surface()
    size = np.abs(surface.stress[0]).max(axis=1)
    near = size > 0.98 * size.max()
    left = traction(surface.stress[0, near], surface.normals[near])
    return float(np.linalg.norm(left, axis=1).max() / size.max())
