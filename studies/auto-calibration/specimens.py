"""The tests that the method auto is fitted to, reduced to arrays once."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import notchfe
from notchfe.fatigue import AutoModel, Method, Prediction
from notchfe.materials import Material, SNCurve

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
CURVES = "curves"  # stands for the study of the points on Susmel's (2022) notched curves

_CURVE_LIVES = (3e4, 2e5, 1e6, 2e6)  # at which a notched curve stands in for its tests; assumed
_NODULAR_IRON = 169e3  # MPa, its usual modulus; assumed
_NOTCHED = ("critical_distance", "axial_volume_law", "torsion_volume_law")
_STATIC = ("family", "youngs_modulus", "tensile_strength")


@dataclass(frozen=True)
class Tests:
    """Tests that failed. Every member has one entry for each."""

    study: np.ndarray
    material: np.ndarray
    case: np.ndarray
    life: np.ndarray
    radius: np.ndarray  # mm
    steel: np.ndarray
    torsion: np.ndarray  # the share of torsion in the nominal distortion energy
    has_strength: np.ndarray  # whether the tensile strength is known
    measured: AutoModel  # with the material's plain curves
    estimated: AutoModel  # with its static properties alone
    solid: AutoModel  # as `measured`, if Kurath's torsion curve was not from tubes

    def __len__(self):
        return len(self.case)

    def __getitem__(self, rows):
        return Tests(**{name: column[rows] for name, column in vars(self).items()})


def all_tests():
    cases = [(name, STUDIES[name], notchfe.study_folder(name) / "case.toml") for name in STUDIES]
    return tests_of([*cases, *curve_cases()])


def curve_cases():
    """Yield points on the measured S-N curves of grooves, in tension and in torsion."""
    plain = _rows(notchfe.study_folder("mwcm-nominal") / "materials.csv")
    plain = {row["material"]: row for row in plain}
    for row in _rows(Path(__file__).with_name("curves.csv")):
        own = plain[row["material"]]
        material = {key: own[key] for key in ("family", "tensile_strength")}
        material |= {"youngs_modulus": _NODULAR_IRON} if own["family"] == "cast-iron" else {}
        geometry = {key: row[key] for key in ("diameter", "net_diameter", "radius", "angle")}
        loads = []
        for load in ("axial", "torsion"):
            strength, slope = f"{load}_strength", f"{load}_slope"
            material[f"{load}_curve"] = SNCurve(strength=own[strength], slope=own[slope])
            if row[slope]:
                curve = SNCurve(strength=row[strength], slope=row[slope])
                points = [(curve.amplitude(life), life) for life in _CURVE_LIVES]
            else:  # only the strength at 2e6 cycles is printed, or nothing
                points = [(float(row[strength]), 2e6)] if row[strength] else []
            loads += [{f"{load}_stress": stress, "test_life": life} for stress, life in points]
        case = {"geometry": {"shape": "groove"} | geometry, "material": material, "load": loads}
        yield CURVES, row["material"], case


def tests_of(cases):
    """Reduce (study, material's name, case) triples. The fields are solved here."""
    specimens, rows = [], []

    def first_row(part, material, loading):
        specimens.append((part, material, loading))
        return sum(len(loads) for _, _, loads in specimens[:-1])

    class Collect(Method):
        def predict(self, part, material, loading):
            # These constants were calibrated on the material's own notched tests.
            plain = material.model_copy(update=dict.fromkeys(_NOTCHED))
            starts = {"measured": first_row(part, plain, loading)}
            for name, other in (("solid", _solid(plain)), ("estimated", _static(plain))):
                starts[name] = (
                    starts["measured"] if other is plain else first_row(part, other, loading)
                )
            facts = {"radius": part.notch.radius, "steel": material.family == "steel"}
            facts["has_strength"] = bool(material.tensile_strength)
            return [
                Prediction(1.0, details=facts | {name: row + n for name, row in starts.items()})
                for n in range(len(loading))
            ]

    for study, label, case in cases:
        for found in notchfe.run(case, {"method": Collect()}).results:
            if found.test_life and not found.runout:
                torsion = 3 * (found.loads.get("torsion_stress", 0) / found.nominal_stress) ** 2
                own = {"case": found.case, "life": found.test_life, "torsion": torsion}
                rows.append({"study": study, "material": label} | own | dict(found.details))
    columns = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    model = AutoModel(specimens)
    models = {name: model[columns[name]] for name in ("measured", "estimated", "solid")}
    return Tests(**columns | models)


def _static(material):
    known = material.model_dump(include=set(_STATIC))
    return Material(**known) if material.tensile_strength else material


def _solid(material):
    if material.name != "sae1045-kurath":
        return material
    curve = material.torsion_curve.model_copy(update={"tubes": False})
    return material.model_copy(update={"torsion_curve": curve})


def _rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
