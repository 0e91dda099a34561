"""The eighteen test series of Serri (2024), with their fits, fields and printed values."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe._studies.printed import printed_rows
from notchfe.fatigue._fitting import KohoutVechet, Series, fit_basquin, fit_kohout_vechet
from notchfe.fatigue._stressed_volume import StressedVolume, stressed_volume
from notchfe.fields._interface import Field, Part
from notchfe.shapes import Groove, Shoulder

LIFE = 5e5  # at which the thesis compares strengths
PRINTED_Z = (0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.99)
_CHANNELS = {"0": "axial", "2": "torsion", "5": "bending"}  # by a series' last digit
_ELEMENTS_PER_RADIUS = 40  # at the notch root, where the refinement is 1


@dataclass
class Tested:
    """One specimen under one load. The hollow plain specimen has no part: its size is unknown."""

    code: str
    printed: dict[str, Any]
    printed_volumes: dict[str, list[float]]  # by criterion, at PRINTED_Z
    tests: Series
    part: Part | None
    thesis_part: Part | None  # with the thesis's element size at the root

    @property
    def channel(self) -> str:
        return _CHANNELS[self.code[-1]]

    @property
    def law(self) -> str:
        return "torsion" if self.channel == "torsion" else "axial"

    @property
    def name(self) -> dict[str, str]:
        return {"specimen": self.printed["specimen"], "load": self.channel}

    @cached_property
    def bent_curve(self) -> KohoutVechet:
        curve = fit_kohout_vechet(self.tests)
        assert curve is not None  # every series has at least seven failures
        return curve

    @cached_property
    def strength(self) -> float:
        """The nominal amplitude at LIFE, in MPa."""
        return float(self.bent_curve.amplitude(LIFE))

    @cached_property
    def slope(self) -> float:
        return fit_basquin(self.tests.failed()).slope

    @property
    def field(self) -> Field:
        assert self.part is not None
        return self.part.field([self.channel])

    @cached_property
    def exact(self) -> StressedVolume:
        return stressed_volume(self.field, PRINTED_Z[0], "exact", (0.8, 2.0))

    @cached_property
    def nodes(self) -> StressedVolume:
        assert self.thesis_part is not None
        return stressed_volume(self.thesis_part.field([self.channel]), PRINTED_Z[0], "nodes")

    def printed_volume(self, z: float, criterion: str = "von-mises") -> float:
        return float(np.exp(np.interp(z, PRINTED_Z, np.log(self.printed_volumes[criterion]))))


def read_all(mesh: MeshSettings, poissons_ratio: float, cache: bool = True) -> list[Tested]:
    def rows(name: str) -> list[dict[str, Any]]:
        return printed_rows("s355-notches", name)

    tests, volumes = rows("plain.csv") + rows("tests.csv"), rows("printed-volumes.csv")
    parts: dict[str, list[Part]] = {}
    found = []
    for printed in rows("printed.csv"):
        code, specimen = printed["series"], printed["specimen"]
        own = [row for row in tests if row["case"].startswith(code)]
        if printed["element_size"] and specimen not in parts:
            shape = _shape(own[0])
            coarse = shape.radius / _ELEMENTS_PER_RADIUS / printed["element_size"]
            meshes = mesh, MeshSettings(refinement=coarse)
            parts[specimen] = [build_part(shape, m, poissons_ratio, cache) for m in meshes]
        table = {r["criterion"]: list(r.values())[2:] for r in volumes if r["series"] == code}
        exact, thesis = parts.get(specimen, (None, None))
        found.append(Tested(code, printed, table, _series(code, own), exact, thesis))
    return found


def _shape(row: dict[str, Any]) -> Groove | Shoulder:
    sizes = {key: row[key] for key in ("diameter", "net_diameter", "radius", "angle") if row[key]}
    return (Groove if row["shape"] == "groove" else Shoulder)(**sizes)


def _series(code: str, rows: list[dict[str, Any]]) -> Series:
    stress = np.array([row[f"{_CHANNELS[code[-1]]}_stress"] for row in rows])
    life = np.array([row["test_life"] for row in rows])
    return Series(code, stress, life, np.array([row["runout"] == "true" for row in rows]))
