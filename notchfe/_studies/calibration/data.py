"""The tests that the method 'auto' is fitted to, reduced to arrays once."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from notchfe._analysis.assess import loading_of
from notchfe._analysis.parts import Parts
from notchfe._api.study_folder import study_folder
from notchfe._case.case import Case, Row, read_case
from notchfe._studies.printed import printed_rows
from notchfe.fatigue._loading import Loading
from notchfe.fatigue._local.depth import stress_below
from notchfe.fatigue._multiaxial.cycle import Cycle, load_cycle, superpose
from notchfe.fatigue._notch_curve.model import Constants, LifeModel, NetSection, State, Strengths
from notchfe.fatigue._notch_curve.sites import find_sites
from notchfe.fatigue._notch_curve.strengths import choose_strengths
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material, SNCurve

# Study -> the material that is left out as one. All but the last are the 112 cases of Gezer (2020).
STUDIES = {
    "34crnimo6-lateral": "34CrNiMo6",
    "aisi1141-groove": "AISI 1141",
    "aisi1141-shoulder": "AISI 1141",
    "al2024-tube": "2024-T3",
    "alsi-groove": "Al-Si",
    "en3b-groove": "En3B",
    "s460n-shoulder": "S460N",
    "sae1045-cross-hole": "SAE 1045",
    "sae1045-shoulder": "SAE 1045",
    "s355-notches": "S355",
}
ASSUMED_SIZE = ("aisi1141-groove", "aisi1141-shoulder", "s460n-shoulder", "sae1045-cross-hole")

CURVES = "mwcm-nominal"  # the study whose folder holds Susmel's (2022) Tables 1 and 2

_CURVE_LIVES = (3e4, 2e5, 1e6)  # at which a notched S-N curve stands in for its tests; assumed
_DEPTHS = 2.0 * np.linspace(0, 1, 65) ** 2  # mm
UNFITTED = Constants(length=0.1, shear_length=1.0)  # places the crack sites, and starts each fit
_NOTCHED = ("critical_distance", "axial_volume_law", "torsion_volume_law")


@dataclass(frozen=True)
class Tests:
    """Tests that failed. Every array has one entry per test along its last axis."""

    study: Array
    material: Array
    case: Array
    log_life: Array
    radius: Array  # mm
    strengths: Array  # (field of Strengths, test)
    estimated: Array  # the same from the static properties alone; NaN where there are none
    profile: Array  # (field of State, depth, test)
    net: Array  # (field of NetSection, test)
    size: Array  # a factor on all the specimen's lengths

    def __len__(self) -> int:
        return len(self.case)

    def __getitem__(self, chosen: Array) -> Self:
        return type(self)(**{name: value[..., chosen] for name, value in vars(self).items()})

    def model(self, constants: Constants) -> LifeModel:
        below, deep, root = (self._at(x / 2) for x in (constants.length, constants.shear_length, 0))
        strengths, net = Strengths(*self.strengths), NetSection(*self.net)
        net = net._replace(diameter=net.diameter * self.size)
        return LifeModel(constants, strengths, below, deep.mises, root, net)

    def _at(self, depth: float) -> State:
        """A larger specimen has the same stresses at a proportionally greater depth."""
        place = np.sqrt(depth / self.size / _DEPTHS[-1]) * (len(_DEPTHS) - 1)
        step, each = np.minimum(place.astype(int), len(_DEPTHS) - 2), np.arange(len(self))
        near, far = self.profile[:, step, each], self.profile[:, step + 1, each]
        return State(*(near + np.minimum(place - step, 1) * (far - near)))

    def from_static_properties(self) -> Self:
        """Return the tests of known tensile strength, as if their fatigue curves were not known."""
        return replace(self, strengths=self.estimated)[~np.isnan(self.estimated[0])]

    def resized(self, factor: float) -> Self:
        return replace(self, size=np.where(np.isin(self.study, ASSUMED_SIZE), factor, 1.0))


def all_tests(parts: Parts) -> Tests:
    return joined([study_tests(parts), curve_tests(parts)])


def study_tests(parts: Parts, names: Iterable[str] = STUDIES) -> Tests:
    cases = {name: read_case(study_folder(name) / "case.toml") for name in names}
    return joined(tests_of(case, parts, name, STUDIES[name]) for name, case in cases.items())


def curve_tests(parts: Parts) -> Tests:
    """Return points on the measured S-N curves of sharp V grooves, in tension and in torsion.

    They are those of Susmel (2022), Table 1, whose material is a steel or an aluminium alloy, has
    plain curves, and is in none of the studies.
    """
    materials = {row["material"]: row for row in printed_rows(CURVES, "materials.csv")}
    rows = printed_rows(CURVES, "tested-curves.csv")
    cases = [(_curve_case(row, materials[row["material"]]), row["material"]) for row in rows]
    return joined(tests_of(case, parts, CURVES, name) for case, name in cases)


def _curve_case(notched: dict[str, Any], plain: dict[str, Any]) -> Case:
    def curve(row: dict[str, Any], load: str) -> SNCurve:
        return SNCurve(strength=row[f"{load}_strength"], slope=row[f"{load}_slope"])

    loads = ("axial", "torsion")
    return read_case(
        {
            "geometry": {"shape": "groove"}
            | {key: notched[key] for key in ("diameter", "net_diameter", "radius", "angle")},
            "material": {key: plain[key] for key in ("family", "tensile_strength")}
            | {f"{load}_curve": curve(plain, load).model_dump() for load in loads},
            "load": [
                {f"{load}_stress": curve(notched, load).amplitude(life), "test_life": life}
                for load in loads
                for life in _CURVE_LIVES
            ],
        }
    )


def joined(groups: Iterable[Tests]) -> Tests:
    columns = zip(*(vars(group).values() for group in groups), strict=True)
    return Tests(*(np.concatenate(column, axis=-1) for column in columns))


def without_notched_data(material: Material) -> Material:
    """Drop the constants that were calibrated on the material's own notched tests."""
    return material.model_copy(update=dict.fromkeys(_NOTCHED))


def tests_of(case: Case, parts: Parts, study: str, label: str) -> Tests:
    material, groups = without_notched_data(case.material), []
    for part, rows in _failures(case, parts):
        profile, net = _local_stresses(part, material, loading_of(case, part, rows))
        shared: dict[str, Any] = {"study": study, "material": label, "size": 1.0}
        shared |= {"radius": part.notch.radius, "strengths": choose_strengths(material).strengths}
        shared |= {"estimated": _estimated(material)}
        groups.append(
            Tests(
                case=np.array([row.name for row in rows]),
                log_life=np.log([row.load.test_life or np.nan for row in rows]),
                profile=profile,
                net=np.array(np.broadcast_arrays(*net)),
                **{k: np.repeat(np.array(v)[..., None], len(rows), -1) for k, v in shared.items()},
            )
        )
    return joined(groups)


def _failures(case: Case, parts: Parts) -> Iterator[tuple[Part, list[Row]]]:
    groups: dict[int, list[Row]] = {}
    for row in case.rows:
        if row.load.test_life and not row.load.runout:
            groups.setdefault(id(row.geometry), []).append(row)
    return ((parts.of(case, rows[0].geometry), rows) for rows in groups.values())


def _local_stresses(part: Part, material: Material, loading: Loading) -> tuple[Array, NetSection]:
    loads = load_cycle(loading)
    sites = find_sites(part, loading.channels, choose_strengths(material), UNFITTED)
    worst, field = sites.worst(loads), part.field(loading.channels)
    normals = field.surface().normals[sites.indices[worst]]
    unit = stress_below(
        field, sites.points[worst], normals, np.minimum(_DEPTHS, sites.room[worst, None])
    )
    cycles: list[Cycle] = [superpose(unit[:, :, k], loads) for k in range(len(_DEPTHS))]
    return np.stack([State.of(cycle) for cycle in cycles], axis=1), sites.model(loads, worst).net


def _estimated(material: Material) -> Array:
    if material.tensile_strength is None:
        return np.full(len(Strengths._fields), np.nan)
    static = material.model_dump(include={"family", "youngs_modulus", "tensile_strength"})
    return np.array(choose_strengths(Material(**static)).strengths)
