"""The solutions of a shaft's stretches, which equal stretches share."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial

from notchfe._mesh.settings import MeshSettings
from notchfe._mesh.stretch import mesh_milled, mesh_turned, mesh_with_and_without
from notchfe._progress import task
from notchfe._solver.adapted import field_of
from notchfe._solver.cache import Arrays, cached
from notchfe._solver.revolved.part import Body, RevolvedPart
from notchfe._solver.solid.part import TOO_COARSE, milled_error
from notchfe.fields._interface import Field, Part
from notchfe.shapes._section import CHANNELS, Notch
from notchfe.shapes._stretch import Stretch

# Of Kt at refinement 1. Elements are a fixed share of each radius: see benchmarks/shaft_mesh.py.
_TURNED_ERROR = 0.006


class Stretches:
    """Makes each stretch's part once. Nothing is solved until a field is asked for."""

    def __init__(self, settings: MeshSettings, poissons_ratio: float, use_cache: bool) -> None:
        self._settings, self._poissons_ratio, self._cache = settings, poissons_ratio, use_cache
        self.turned, self.milled, self.coarse = (
            cache(self._turned),
            cache(self._milled),
            cache(self._coarse),
        )

    def _turned(self, stretch: Stretch) -> Part:
        body = Body(
            stretch.section,
            Notch("stretch"),
            stretch.key,
            lambda settings: mesh_turned(stretch, settings.refinement),
            known_error=_TURNED_ERROR,
        )
        return RevolvedPart(body, self._settings, self._poissons_ratio, self._cache)

    def _milled(self, stretch: Stretch) -> Part:
        error = milled_error(self._poissons_ratio, self._settings.refinement)
        solve = partial(self._solve, stretch, False)
        return _Solid(stretch, solve, error, (TOO_COARSE,) * (self._settings.refinement < 0.6))

    def _coarse(self, stretch: Stretch) -> tuple[Part, Part]:
        """Return the stretch on a coarse mesh, with its cuts and without them."""
        solve = cache(partial(self._solve, stretch, True))
        return _Solid(stretch, solve), _Solid(
            stretch, lambda: solve() | {"stress": solve()["uncut"]}
        )

    def _solve(self, stretch: Stretch, coarse: bool) -> Arrays:
        def compute() -> Arrays:
            from notchfe._solver.solid.solve import solve_solid  # a cached field needs no solver

            settings = stretch, self._settings.refinement, self._settings.symmetry
            loads = CHANNELS, stretch.section, self._poissons_ratio
            with task("Meshing", None):
                meshes = mesh_with_and_without(*settings) if coarse else (mesh_milled(*settings),)
            arrays = solve_solid(meshes[0], *loads)
            return (
                arrays | {"uncut": solve_solid(meshes[-1], *loads)["stress"]} if coarse else arrays
            )

        key = {
            "stretch": stretch.key,
            "coarse": coarse,
            "mesh": self._settings.model_dump(include={"refinement", "symmetry"}),
            "poissons_ratio": self._poissons_ratio,
        }
        return cached(key, compute, self._cache)


class _Solid(Part):
    """A stretch in 3D. One mesh serves all four loads."""

    solver = "3d"

    def __init__(
        self,
        stretch: Stretch,
        solve: Callable[[], Arrays],
        error: float | None = None,
        warnings: tuple[str, ...] = (),
    ) -> None:
        self.section, self.notch = stretch.section, Notch("stretch")
        self._solve, self._error, self._warnings = solve, error, warnings
        self._fields: dict[tuple[str, ...], Field] = {}

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        wanted = tuple(channels)
        if wanted not in self._fields:
            self._fields[wanted] = field_of(self._arrays, CHANNELS, wanted)
        return self._fields[wanted]

    def kt_error(self, channel: str) -> float | None:
        return self._error

    @cached_property
    def _arrays(self) -> Arrays:
        return self._solve()
