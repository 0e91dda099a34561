"""Stress fields computed by another program: the [geometry] table that has `results`."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr, field_validator, model_validator

from notchfe._io.schema import FilePath, Force, Length, LengthOrZero, Moment, Schema, listed
from notchfe._io.units import factor
from notchfe.shapes._file import Coordinate, Direction, Place
from notchfe.shapes._section import CHANNELS, Section
from notchfe.shapes._shape import Geometry

RESULT_BYTES = 1_000_000_000
_COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
_STATE = {
    "length_unit": 'the unit of the coordinates, as length_unit = "mm"',
    "stress_unit": 'the unit of the stresses, as stress_unit = "MPa"',
    "nominal_diameter": "the diameter in mm that nominal stresses refer to",
    "span": "the stretch of the axis to assess, in mm and clear of loads and supports, "
    "as span = [-10, 10]",
}


def _components(value: Any) -> tuple[str, ...]:
    """Read an order such as "xx yy zz xy yz zx" or "11 22 33 12 13 23"."""
    text = " ".join(map(str, listed(value))).lower().translate(str.maketrans("123", "xyz"))
    names = tuple("".join(sorted(name)) for name in re.findall(r"[^\s,]+", text))
    if sorted(names) != sorted(_COMPONENTS):
        raise ValueError(
            f"{value!r} does not name each of the six components once. "
            'Write it like "xx yy zz xy yz xz" or "11 22 33 12 13 23".'
        )
    return names


class Source(Schema):
    """Where one channel's stresses are, and the load that they were computed at."""

    file: FilePath
    load: float
    step: Annotated[int, Field(ge=1, strict=True)] | None = None  # .frd, .rst
    array: Annotated[tuple[str, ...], BeforeValidator(listed)] | None = None  # .vtu, .vtk

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.file.suffix.lower() not in (".frd", ".rst", ".vtu", ".vtk"):
            raise ValueError(
                f"file {self.file.name} is not .frd, .rst, .vtu or .vtk. Export one of them."
            )
        if not self.load:
            raise ValueError("load is zero. Give the force or moment that the model carried.")
        if self.has_steps and self.array is not None:
            raise ValueError(
                f"a {self.file.suffix} file has steps, not arrays. Replace array by step."
            )
        if not self.has_steps and self.step is not None:
            raise ValueError("a VTK file has arrays, not steps. Replace step by array.")
        if self.array is not None and len(self.array) not in (1, 6):
            raise ValueError("array takes one name, or six names with a component in each.")
        return self

    @property
    def has_steps(self) -> bool:
        return self.file.suffix.lower() in (".frd", ".rst")


class _UnderForce(Source):
    load: Force


class _UnderMoment(Source):
    load: Moment


class Sources(Schema):
    """One result for each load channel that the case uses."""

    axial: _UnderForce | None = None
    torsion: _UnderMoment | None = None
    bending: _UnderMoment | None = None
    cross_bending: _UnderMoment | None = None


class Imported(Geometry):
    """A solved model of a shaft. It carries its files' bytes, so it can go to other machines."""

    results: Sources
    length_unit: str
    stress_unit: str
    nominal_diameter: Length
    span: tuple[Coordinate, Coordinate]  # along the axis, from the origin
    nominal_bore: LengthOrZero = 0.0
    radius: Length | None = None  # of the notch root, for the methods that need one
    components: Annotated[tuple[str, ...], BeforeValidator(_components)] | None = None
    axis: Direction = (0.0, 0.0, 1.0)
    origin: Place = (0.0, 0.0, 0.0)
    tension_side: Direction | None = None
    mirrors: Annotated[tuple[Direction, ...], Field(max_length=3)] = ()

    _contents: dict[Path, bytes] = PrivateAttr(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _stated(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.keys() <= cls.model_fields.keys():
            if not isinstance(data.get("results"), dict | Sources):
                raise ValueError(
                    "results holds a table for each load channel. "
                    'Write results.axial = { file = "shaft.frd", load = "1 kN" }.'
                )
            for key, what in _STATE.items():
                if key not in data:
                    raise ValueError(f"'{key}' is missing. State {what}.")
        return data

    @field_validator("length_unit", "stress_unit")
    @classmethod
    def _known_unit(cls, unit: str, info: Any) -> str:
        if not unit.strip():
            raise ValueError(f"it is empty. State {_STATE[info.field_name]}.")
        factor(unit, "mm" if info.field_name == "length_unit" else "MPa")
        return unit

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if not self.sources:
            raise ValueError(f"results is empty. Add one of: {', '.join(CHANNELS)}.")
        if self.nominal_bore >= self.nominal_diameter:
            raise ValueError("nominal_bore leaves no wall. Make it less than nominal_diameter.")
        if self.span[0] >= self.span[1]:
            raise ValueError("span runs backwards or is empty. Put the smaller number first.")
        for source in self.sources.values():
            if source.file not in self._contents:
                self._contents[source.file] = _read(source.file)
        return self

    @property
    def sources(self) -> dict[str, Source]:
        return {channel: source for channel, source in self.results if source is not None}

    @property
    def contents(self) -> dict[Path, bytes]:
        return self._contents

    @property
    def section(self) -> Section:
        return Section("stated", self.nominal_diameter, self.nominal_bore)


def _read(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise ValueError(f"there is no file {path}. Paths start at the case file's folder.")
        if path.stat().st_size > RESULT_BYTES:
            raise ValueError(
                f"{path} is over {RESULT_BYTES // 10**6} MB. Write the stresses alone to it."
            )
        return path.read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}. Check its permissions.") from None
