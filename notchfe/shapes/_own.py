"""Parts with several hot spots: a keyway, a stepped shaft, and the user's own geometry file."""

import hashlib
import re
from math import asin, pi, sqrt
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PrivateAttr,
    field_validator,
    model_validator,
)

from notchfe._io.schema import (
    FilePath,
    Length,
    LengthOrZero,
    Number,
    in_unit,
    listed,
)
from notchfe._io.text import read_bytes
from notchfe.shapes._section import Notch, Section
from notchfe.shapes._single import Geometry, Shape

FILE_BYTES = 50_000_000
SEGMENTS = 50
STEP_SUFFIXES = (".step", ".stp")

_DIRECTIONS = {
    sign + name: tuple(size * (name == other) for other in "xyz")
    for name in "xyz"
    for sign, size in (("", 1.0), ("+", 1.0), ("-", -1.0))
}


def _direction(value: Any) -> Any:
    vector = _DIRECTIONS.get(value.lower()) if isinstance(value, str) else value
    if not isinstance(vector, list | tuple) or len(vector) != 3 or not any(vector):
        raise ValueError(f'{value!r} is no direction. Write "x", "-y" or a vector, as [1, 1, 0].')
    return vector


Coordinate = Annotated[float, in_unit("mm")]
Place = tuple[Coordinate, Coordinate, Coordinate]
Direction = Annotated[tuple[Number, Number, Number], BeforeValidator(_direction)]


class Keyway(Shape):
    """An end-milled keyway with round ends and a filleted floor, open towards +x. No key."""

    shape: Literal["keyway"] = "keyway"
    width: Length
    depth: Length  # from the uncut surface, on the keyway's centre line
    length: Length  # over both round ends
    radius: Length  # of the fillet between floor and walls

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.width > 0.6 * self.diameter or self.depth > 0.4 * self.diameter:
            raise ValueError(
                "the keyway is too large for the bar. Keep width at or below "
                f"{0.6 * self.diameter:g} mm and depth at or below {0.4 * self.diameter:g} mm."
            )
        if not 1.05 * self.width <= self.length <= 10 * self.diameter:
            raise ValueError(
                f"length ({self.length:g} mm) includes both round ends. Keep it between "
                f"{1.05 * self.width:g} mm (1.05 widths) and {10 * self.diameter:g} mm."
            )
        drop = (self.diameter - sqrt(self.diameter**2 - self.width**2)) / 2
        if self.depth <= drop:
            raise ValueError(
                f"depth ({self.depth:g} mm) leaves no side walls. Make it over {drop:.3g} mm."
            )
        largest = 0.9 * min(self.width / 2, self.depth - drop)
        if self.radius > largest:
            raise ValueError(
                f"radius ({self.radius:g} mm) does not fit between floor and wall. "
                f"Keep it at or below {largest:.3g} mm."
            )
        self._require_meshable({"radius": self.radius})
        return self

    @property
    def section(self) -> Section:
        return Section("gross", self.diameter)

    @property
    def notch(self) -> Notch:
        outer, half = self.diameter / 2, self.width / 2
        above_axis = half * sqrt(outer**2 - half**2) + outer**2 * asin(half / outer)
        cut = above_axis - self.width * (outer - self.depth) - (2 - pi / 2) * self.radius**2
        return Notch(self.shape, self.radius, 1 - cut / self.section.area)


class Stepped(Shape):
    """Cylindrical segments in a row from z = 0, with a fillet at each step."""

    axisymmetric: ClassVar[bool] = True
    shape: Literal["stepped"] = "stepped"
    diameter: Annotated[Length, Field(exclude=True)] = 1.0  # the largest of `diameters`
    diameters: Annotated[tuple[Length, ...], Field(min_length=2, max_length=SEGMENTS)]
    segment_lengths: tuple[Length, ...]
    radii: Annotated[tuple[Length, ...], BeforeValidator(listed)]  # per step, or one for all
    bore: LengthOrZero = 0.0

    @field_validator("diameter", mode="before")
    @classmethod
    def _derived(cls, value: Any) -> Any:
        raise ValueError("a stepped shaft has one per segment. Give them as diameters = [...].")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        object.__setattr__(self, "diameter", max(self.diameters))
        count = len(self.diameters)
        if len(self.segment_lengths) != count or len(self.radii) not in (1, count - 1):
            raise ValueError(
                f"{count} diameters need {count} segment_lengths, and {count - 1} radii or one "
                f"for all; there are {len(self.segment_lengths)} and {len(self.radii)}."
            )
        if sum(self.segment_lengths) > 200 * self.diameter:
            raise ValueError("the shaft is over 200 diameters long. Shorten its plain segments.")
        self._require_wall(self.bore, min(self.diameters), "the smallest of diameters")
        self._require_room()
        return self

    def _require_room(self) -> None:
        """A fillet takes its length from the thinner of its two segments."""
        taken = [0.0] * len(self.diameters)
        for step, radius in enumerate(self.fillets):
            before, after = self.diameters[step : step + 2]
            height, name = abs(after - before) / 2, f"step {step + 1}"
            self._require_meshable({f"the height of {name}": height, f"{name}'s radius": radius})
            rise = min(height, radius)
            taken[step + (after < before)] += sqrt(rise * (2 * radius - rise))
        for index, (length, used) in enumerate(zip(self.segment_lengths, taken, strict=True)):
            if used > length * (1 + 1e-9):
                raise ValueError(
                    f"the fillets of segment {index + 1} take {used:.4g} mm of its {length:g} mm. "
                    "Make the segment longer or the radii smaller."
                )
            self._require_meshable({f"the length of segment {index + 1}": length})

    @property
    def fillets(self) -> tuple[float, ...]:
        return self.radii * (len(self.diameters) - 1) if len(self.radii) == 1 else self.radii

    @property
    def section(self) -> Section:
        return Section("net", min(self.diameters), self.bore)

    @property
    def notch(self) -> Notch:
        return Notch(self.shape, min(self.radii))

    def lengths(self) -> dict[str, Any]:
        return super().lengths() | {"radii": self.fillets}


class GeometryFile(Geometry):
    """A STEP file or a Gmsh script. It carries the file's bytes, so it can go to other machines."""

    file: FilePath
    parameters: dict[str, Number | tuple[Number, ...]] = Field(default_factory=dict)
    axis: Direction | None = None
    ends: tuple[Place, Place] | None = None
    tension_side: Direction | None = None
    nominal_diameter: Length | None = None
    nominal_bore: LengthOrZero = 0.0

    _content: bytes = PrivateAttr(b"")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.file.suffix.lower() not in (*STEP_SUFFIXES, ".geo"):
            raise ValueError(
                f"file {self.file.name} is neither STEP (.step, .stp) nor a Gmsh script (.geo). "
                "Export the shaft as STEP."
            )
        if self.parameters and self.is_step:
            raise ValueError("a STEP file has no parameters. Remove them, or use a .geo script.")
        for name in self.parameters:
            if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name):
                raise ValueError(f"parameter {name!r} is no name of a constant in a Gmsh script.")
        if self.nominal_bore and self.nominal_bore >= (self.nominal_diameter or 0.0):
            raise ValueError("nominal_bore needs a nominal_diameter that is larger than itself.")
        self._content = self._content or read_bytes(self.file, FILE_BYTES)
        if not self._content.strip():
            raise ValueError(f"{self.file} is empty. Export or save it again.")
        return self

    @property
    def content(self) -> bytes:
        return self._content

    @property
    def is_step(self) -> bool:
        return self.file.suffix.lower() in STEP_SUFFIXES

    def __repr_args__(self) -> Any:
        """Tell two versions of one file apart, for whatever is keyed by the representation."""
        return [*super().__repr_args__(), ("sha256", hashlib.sha256(self._content).hexdigest())]
