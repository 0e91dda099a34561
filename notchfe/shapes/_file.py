"""The user's own geometry: a STEP file or a Gmsh script."""

import hashlib
import re
from typing import Annotated, Any, Self

from pydantic import (
    BeforeValidator,
    Field,
    PrivateAttr,
    model_validator,
)

from notchfe._io.schema import (
    FilePath,
    Length,
    LengthOrZero,
    Number,
    in_unit,
)
from notchfe._io.text import read_bytes
from notchfe.shapes._shape import Geometry

FILE_BYTES = 50_000_000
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


def _several(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


BodyNumber = Annotated[int, Field(ge=1, strict=True)]
Coordinate = Annotated[float, in_unit("mm")]
Place = tuple[Coordinate, Coordinate, Coordinate]
Direction = Annotated[tuple[Number, Number, Number], BeforeValidator(_direction)]


class GeometryFile(Geometry):
    """A STEP file or a Gmsh script. It carries the file's bytes, so it can go to other machines."""

    file: FilePath
    parameters: dict[str, Number | tuple[Number, ...]] = Field(default_factory=dict)
    bodies: (
        Annotated[tuple[BodyNumber, ...], BeforeValidator(_several), Field(min_length=1)] | None
    ) = None
    axis: Direction | None = None
    ends: tuple[Place, Place] | None = None
    tension_side: Direction | None = None
    nominal_diameter: Length | None = None
    nominal_bore: LengthOrZero = 0.0
    corner_radius: Length | None = None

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
