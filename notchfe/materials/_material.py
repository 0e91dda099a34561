"""Material constants: the user's, a standard grade's, or a test batch's from `_library/`."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from notchfe._errors import InputError, suggest
from notchfe._io.schema import Length, Number, Positive, Schema, Strength, parse
from notchfe.materials._chaboche import Chaboche
from notchfe.materials._estimates import ESTIMATORS, STRAIN_LIFE
from notchfe.materials._finish import Finish, Roughness
from notchfe.materials._grades import GRADES, find_grade, sized_strengths


def _falling(exponent: float) -> float:
    if not -2 < exponent < 0:
        raise ValueError(
            f"must be negative and above -2, since strength falls with life; got {exponent:g}. "
            "Check the sign. An S-N slope k is an exponent of -1/k."
        )
    return exponent


def _inverse_slope(slope: float) -> float:
    if not 1 <= slope <= 200:
        raise ValueError(
            f"must be 1 to 200, not {slope:g}. It is the k of N ∝ amplitude^-k, so Basquin's "
            "exponent b is a slope of -1/b."
        )
    return slope


def _modulus(value: float) -> float:
    if not 500 <= value <= 1.5e6:
        unit = "GPa" if value < 500 else "psi" if value < 5e8 else "Pa"
        raise ValueError(
            f"{value:g} MPa is no modulus of a shaft; steel has 210000. If it is in {unit}, "
            f'write "{value:g} {unit}".'
        )
    return value


def _plausible(strength: float) -> float:
    if strength > 2e4:
        raise ValueError(f'{strength:g} MPa is beyond any solid. Write "{strength:g} Pa" for Pa.')
    if strength < 3:
        raise ValueError(
            f'{strength:g} MPa is too weak for a shaft. Write "{strength:g} GPa" for GPa.'
        )
    return strength


def _unsigned(values: Any, name: str) -> Any:
    values = np.asarray(values, dtype=float) if isinstance(values, list | tuple) else values
    if np.any(values < 0):
        raise InputError(f"{name} must be zero or more.")
    return values


def _known_grade(name: Any) -> str:
    """Return the usual name. TOML reads 1045 and 1.7220 as numbers."""
    text = f"{name:.4f}" if isinstance(name, float) and name < 2 else str(name)
    if grade := find_grade(text):
        return grade.name
    raise ValueError(
        f"'{text}' is not among the grades, or not in that condition. In its place, give "
        'family = "steel" with the tensile_strength and yield_strength of your bar. The grades '
        f"are: {', '.join(grade.name for grade in GRADES)}."
    )


Exponent = Annotated[Number, AfterValidator(_falling)]
MaterialStrength = Annotated[Strength, AfterValidator(_plausible)]

BY_DEFAULT = "the largest diameter"  # the source of a heat_treated_diameter that is not given
SHEAR_STRAIN_LIFE = tuple(f"shear_{key}" for key in STRAIN_LIFE[:4])
_LIBRARY = Path(__file__).with_name("_library")


class SNCurve(Schema):
    """A fully reversed S-N curve: N = cycles · (strength / amplitude)^slope."""

    strength: MaterialStrength  # amplitude at `cycles`; a shear stress for torsion
    slope: Annotated[Number, AfterValidator(_inverse_slope)]
    cycles: Annotated[Number, Field(ge=1)] = 2e6
    scatter: Positive | None = None  # standard deviation of log10(life)
    tubes: bool | None = (
        None  # the specimens were hollow, so a solid section is stronger in torsion
    )

    def life(self, amplitude: Any) -> Any:
        return self.cycles * (self.strength / _unsigned(amplitude, "amplitude")) ** self.slope

    def amplitude(self, life: Any) -> Any:
        return self.strength * (self.cycles / _unsigned(life, "life")) ** (1 / self.slope)


class DistanceLaw(Schema):
    """A critical distance that depends on life: L = coefficient · N^exponent, in mm."""

    coefficient: Length
    exponent: Annotated[Number, Field(ge=-2, le=2)]

    def at(self, life: Any) -> Any:
        return self.coefficient * _unsigned(life, "life") ** self.exponent


class VolumeLaw(Schema):
    """The peak stress amplitude that a critical volume V endures for `cycles`, and its S-N slope.

    They are strength · (V/volume)^exponent and slope · (V/volume)^slope_exponent.
    """

    threshold: Annotated[Number, Field(ge=0.3, le=0.99)]  # z: V holds stresses above z · peak
    strength: MaterialStrength  # a shear stress for torsion
    exponent: Annotated[Number, Field(ge=-0.5, le=0)]
    slope: Annotated[Number, Field(ge=1, le=200)]
    slope_exponent: Annotated[Number, Field(ge=-0.5, le=0.5)] = 0.0
    volume: Positive = 1.0  # mm³
    cycles: Annotated[Number, Field(ge=1)] = 2e6
    tested_volumes: tuple[Positive, Positive] | None = None
    criterion: Literal["von-mises", "dang-van"] = "von-mises"


CriticalDistance = Annotated[
    Annotated[Length, Tag("[constant]")] | Annotated[DistanceLaw, Tag("[law]")],
    Discriminator(lambda value: "[law]" if isinstance(value, dict | Schema) else "[constant]"),
]


class Material(Schema):
    """The constants of a material, in MPa and mm. `sources` tells where each came from."""

    name: str | None = None  # of a built-in test batch
    grade: Annotated[str, BeforeValidator(_known_grade)] | None = None
    heat_treated_diameter: Length | None = None  # of a grade
    family: Literal["steel", "aluminium", "titanium", "nickel", "cast-iron", "other"] | None = None
    youngs_modulus: Annotated[Strength, AfterValidator(_modulus)] | None = None
    poissons_ratio: Annotated[Number, Field(ge=0, le=0.49)] = 0.3
    yield_strength: MaterialStrength | None = None
    tensile_strength: MaterialStrength | None = None
    hardness: Annotated[Number, Field(ge=10, le=900)] | None = None  # Brinell
    fracture_ductility: Positive | None = None  # true strain at fracture
    fatigue_strength_coefficient: MaterialStrength | None = None
    fatigue_strength_exponent: Exponent | None = None
    fatigue_ductility_coefficient: Positive | None = None
    fatigue_ductility_exponent: Exponent | None = None
    shear_fatigue_strength_coefficient: MaterialStrength | None = None  # τ'f
    shear_fatigue_strength_exponent: Exponent | None = None  # b₀
    shear_fatigue_ductility_coefficient: Positive | None = None  # γ'f
    shear_fatigue_ductility_exponent: Exponent | None = None  # c₀
    cyclic_strength_coefficient: MaterialStrength | None = None
    cyclic_hardening_exponent: Annotated[Number, Field(gt=0, lt=1)] | None = None
    chaboche: Chaboche | None = None
    axial_curve: SNCurve | None = None
    torsion_curve: SNCurve | None = None
    mean_stress_sensitivity: Annotated[Number, Field(ge=0, le=1)] | None = None  # Susmel's m
    critical_distance: CriticalDistance | None = None  # L; the point method looks at L/2
    axial_volume_law: VolumeLaw | None = None
    torsion_volume_law: VolumeLaw | None = None
    threshold_intensity_range: Positive | None = None  # ΔK_th at R = −1, in MPa·√m
    specimen_roughness: Roughness | None = None  # Rz of the specimens behind the curves, in µm
    surface: Finish | None = None  # of the part
    estimate: Literal["modified-universal-slopes", "uniform-material-law", "hardness"] | None = None
    estimated: tuple[str, ...] = ()  # the constants that were not measured
    sources: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _ordered_strengths(self) -> Self:
        if (self.yield_strength or 0) > (self.tensile_strength or float("inf")):
            raise ValueError(
                f"yield_strength ({self.yield_strength:g} MPa) exceeds tensile_strength "
                f"({self.tensile_strength:g} MPa). Correct one of them."
            )
        return self

    @model_validator(mode="after")
    def _whole_shear_curve(self) -> Self:
        lacking = [key for key in SHEAR_STRAIN_LIFE if getattr(self, key) is None]
        if 0 < len(lacking) < len(SHEAR_STRAIN_LIFE):
            raise ValueError(
                f"the shear strain-life curve lacks {' and '.join(lacking)}. Give all four of its "
                "constants, or none."
            )
        return self

    @classmethod
    def from_keys(cls, keys: Mapping[str, Any]) -> "Material":
        """Look up the name and work out the estimates, as for a [material] table."""
        return read_material(keys, "Material")

    def with_surface(self, keys: Mapping[str, Any] | Finish, where: str = "[surface]") -> Self:
        """Lay these keys over the surface. A roughness displaces a finish, and the reverse."""
        own = parse(Finish, keys, where).as_table()
        if not own:
            return self
        kept = self.surface.as_table() if self.surface else {}
        if own.keys() & {"roughness", "finish"}:
            kept = {k: v for k, v in kept.items() if k not in ("roughness", "finish")}
        sources = self.sources | {"surface": "given in the case"}
        return self.model_copy(update={"surface": Finish(**kept | own), "sources": sources})

    def need(self, key: str, purpose: str) -> Any:
        """Return a constant, or refuse with the way to supply it."""
        value = getattr(self, key)
        if value is None:
            how = f", or estimate it with estimate = one of {', '.join(ESTIMATORS)}"
            if self.estimate == "modified-universal-slopes":
                how = ", or add fracture_ductility, from which the estimate takes it"
            elif self.estimate is not None:
                how = ""
            how = how if key in STRAIN_LIFE else ""
            raise InputError(f"[material] lacks {key}, which {purpose} needs. Add it{how}.")
        return value


def builtin_names() -> list[str]:
    """Return what `name` can be under [material]: the papers' test batches."""
    entries = _LIBRARY.iterdir()
    return sorted(entry.name.removesuffix(".toml") for entry in entries if ".toml" in entry.name)


def read_material(table: Mapping[str, Any], where: str = "[material]") -> Material:
    """Lay a [material] table over the batch or grade that it names, and make its estimates."""
    given = parse(Material, table, where).model_dump(exclude_unset=True)
    base = _base(given, where)
    own = [key for key in given if key not in ("name", "estimate", "estimated", "sources")]
    sources = (
        {"poissons_ratio": "assumed"}
        | base.get("sources", {})
        | dict.fromkeys(own, "given in the case")
        | given.get("sources", {})
    )
    estimated = [key for key in base.get("estimated", ()) if key not in own]
    estimated += given.get("estimated", ())
    merged = base | given | {"sources": sources, "estimated": estimated}
    return _with_estimates(parse(Material, merged, where), where)


def stated_constants(material: Material, changed: str) -> dict[str, Any]:
    """Return the table that a material follows from, for the key `changed` to be set in it.

    What came from the library or from an estimate is left out, to be worked out afresh.
    """
    table, sources = material.as_table(), material.sources
    known = material.name and material.name.lower() in builtin_names()
    library = builtin_material(material.name) if material.name and known else None
    if material.grade:
        keys = {"grade": material.grade, "heat_treated_diameter": material.heat_treated_diameter}
        library = read_material(keys)
    derived = {
        key for key in table if material.estimate and sources.get(key, "").startswith("estimated:")
    }
    derived |= {"poissons_ratio"} if sources.get("poissons_ratio") == "assumed" else set()
    if library:
        derived |= {
            key
            for key, value in library
            if (table.get(key), sources.get(key)) == (value, library.sources.get(key))
        } - {"name", "grade", "heat_treated_diameter", "sources", "estimated"}
    if sources.get("heat_treated_diameter") == BY_DEFAULT:
        derived.add("heat_treated_diameter")
    stale = derived | {changed}
    table["sources"] = {key: text for key, text in sources.items() if key not in stale}
    table["estimated"] = [key for key in material.estimated if key not in stale]
    return {key: value for key, value in table.items() if key not in derived - {changed}}


@cache
def builtin_material(name: str) -> Material:
    return read_material({"name": name})


def _base(given: Mapping[str, Any], where: str) -> dict[str, Any]:
    """Return the constants of the test batch or the grade that a table names."""
    name, grade = given.get("name"), find_grade(given.get("grade") or "")
    if name and grade:
        raise InputError(
            f"{where}: name takes a test batch and grade a standard's minima. Keep one of them."
        )
    if grade is None:
        if given.get("heat_treated_diameter"):
            raise InputError(
                f"{where} heat_treated_diameter: only a grade is reduced for size; other strengths "
                "count as those of the part. Remove it, or give a grade."
            )
        return _builtin(name, where) if name else {}
    sourced = sized_strengths(grade, given.get("heat_treated_diameter")) | {
        "family": ("steel", grade.name),
        "youngs_modulus": (210e3, "assumed, as usual for steel"),
    }
    values = {key: value for key, (value, _) in sourced.items()}
    return values | {"sources": {key: source for key, (_, source) in sourced.items()}}


def _builtin(name: str, where: str) -> dict[str, Any]:
    """Read a library file, in which each constant is `key = {value = ..., source = "..."}`."""
    if name.lower() not in builtin_names():
        if find_grade(name):
            raise InputError(
                f"{where} name: '{name}' is a standard grade, and name takes a paper's test batch. "
                f'Write grade = "{name}".'
            )
        raise InputError(
            f"{where} name: no built-in material '{name}'. {suggest(name, builtin_names())} "
            "Leave name out to give a grade, or your own constants."
        )
    entry = _LIBRARY / f"{name.lower()}.toml"
    table = tomllib.loads(entry.read_text(encoding="utf-8"))
    sourced = {key: item for key, item in table.items() if isinstance(item, dict)}
    values = {key: item["value"] for key, item in sourced.items()}
    return table | values | {"sources": {key: item["source"] for key, item in sourced.items()}}


def _with_estimates(material: Material, where: str) -> Material:
    if material.estimate is None:
        return material
    estimator = ESTIMATORS[material.estimate]
    constants = material.model_dump(exclude_none=True)
    for key in estimator.needs:
        if key not in constants:
            raise InputError(f"{where}: estimate '{material.estimate}' needs {key}. Add it.")
    if constants.get("family", "steel") not in estimator.families:
        raise InputError(
            f"{where}: estimate '{material.estimate}' holds for {', '.join(estimator.families)}, "
            f"not for family '{material.family}'. Choose another estimate or give the constants."
        )
    new = {k: v for k, v in estimator.formula(constants).items() if k not in constants}
    sources = material.sources | dict.fromkeys(new, f"estimated: {estimator.source}")
    update = {"sources": sources, "estimated": (*material.estimated, *new)}
    return parse(Material, constants | new | update, where)
