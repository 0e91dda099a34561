"""The 3D solutions of a surveyed shaft, on meshes that follow its stresses."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from notchfe._cautions import unsafe
from notchfe._errors import ComputationError
from notchfe._mesh.cad.shaft import Shaft
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.cache import cached
from notchfe.fields._interface import Field, channel_names
from notchfe.fields._tensors import Array

_ALWAYS = ("axial", "torsion", "bending")  # one mesh serves them all, whatever the loads
_DOUBTFUL = 0.05


def field_of(arrays: Mapping[str, Array], solved: Sequence[str], wanted: Sequence[str]) -> Field:
    from notchfe._solver.solid.solve import solid_field

    if "pieces" in arrays:
        from notchfe._solver.divided import joined_field

        return joined_field(arrays, wanted)
    rows = [solved.index(channel) for channel in wanted]
    return solid_field({**arrays, **{k: arrays[k][rows] for k in ("stress", "parity")}}, wanted)


class AdaptedSolver:
    """With `any_side`, cross bending is always solved too, and does not steer the mesh."""

    solver = "3d"

    def __init__(
        self,
        shaft: Shaft,
        settings: MeshSettings,
        poissons_ratio: float,
        cache: bool,
        any_side: bool,
        by_section: bool = False,
    ) -> None:
        self._shaft, self._settings, self._by_section = shaft, settings, by_section
        self._poissons_ratio, self._cache = poissons_ratio, cache
        self._divided = settings.solver == "auto" and shaft.survey.pieces is not None
        self._carried = ("cross_bending",) if any_side else ()
        self._solved: dict[tuple[str, ...], dict[str, Array]] = {}
        self._fields: dict[tuple[str, ...], Field] = {}

    @property
    def warnings(self) -> tuple[str, ...]:
        worst = max((arrays["errors"].max() for arrays in self._solved.values()), default=0.0)
        if worst < _DOUBTFUL * (
            3 if self._shaft.survey.corners else 1
        ):  # their own error is stated
            return ()
        return (
            unsafe(
                "mesh-uncertain",
                f"The peak stress is only known to about {worst:.0%}. Raise mesh.refinement.",
            ),
        )

    def field(self, channels: Sequence[str]) -> Field:
        wanted = channel_names(channels)
        if wanted not in self._fields:
            solved, arrays = self.solve(wanted)
            self._fields[wanted] = field_of(arrays, solved, wanted)
        return self._fields[wanted]

    def kt_error(self, channel: str) -> float:
        solved, arrays = self.solve((channel,))
        return float(arrays["errors"][solved.index(channel)])

    def solve(self, wanted: tuple[str, ...]) -> tuple[tuple[str, ...], dict[str, Array]]:
        """Return the channels that were solved together with `wanted`, and their arrays."""
        for solved, arrays in self._solved.items():
            if set(wanted) <= set(solved):
                return solved, arrays
        steering = _ALWAYS if self._carried else tuple(dict.fromkeys(_ALWAYS + wanted))
        channels = steering + self._carried

        def compute() -> dict[str, Array]:
            from notchfe._solver.divided import solve_divided
            from notchfe._solver.solid.adapt import solve_adaptively

            if self._divided:
                with suppress(ComputationError):  # the whole solid has other ways to mesh
                    sides = bool(self._carried), self._by_section
                    return solve_divided(
                        self._shaft, steering, self._settings, self._poissons_ratio, *sides
                    )
            refinement = self._settings.refinement
            return solve_adaptively(
                self._shaft,
                steering,
                refinement,
                self._poissons_ratio,
                self._carried,
                self._by_section,
            )

        key = {
            "shaft": [self._shaft.digest, self._shaft.section],
            "mesh": self._settings.model_dump(exclude={"solver"}),
            "poissons_ratio": self._poissons_ratio,
            "adapted": steering,
            "divided": self._divided,
            "carried": self._carried,
            "by_section": self._by_section,
        }
        self._solved[channels] = cached(key, compute, self._cache)
        return channels, self._solved[channels]
