"""The single-notch shapes, and the dimensions at which each is possible."""

from abc import abstractmethod
from math import acos, pi, sqrt
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from notchfe._io.schema import Angle, Length, LengthOrZero, Schema
from notchfe._limits import SMALLEST_FEATURE
from notchfe.shapes._section import Notch, Section


class Geometry(Schema):
    """Whatever a [geometry] table can describe."""

    axisymmetric: ClassVar[bool] = False


class Shape(Geometry):
    """A built-in shape. Its Gmsh script is `geometries/<shape>.geo`."""

    shape: str
    diameter: Annotated[Length, Field(ge=1e-6, le=1e7)]

    @property
    @abstractmethod
    def section(self) -> Section: ...

    @property
    @abstractmethod
    def notch(self) -> Notch: ...

    def lengths(self) -> dict[str, float]:
        """Return the dimensions that scale with the part, by the script's names."""
        return self.model_dump(exclude={"shape", "angle", "through"})

    def _require_meshable(self, features: dict[str, float]) -> None:
        smallest = SMALLEST_FEATURE * self.diameter
        for name, size in features.items():
            if size < smallest * (1 - 1e-9):
                raise ValueError(
                    f"{name} is {size:.3g} mm, below the limit of {SMALLEST_FEATURE:g} diameters "
                    f"({smallest:.3g} mm). Make it larger; lengths are in mm."
                )

    def _require_moderate(self, radius: float) -> None:
        if radius > 100 * self.diameter:
            raise ValueError("radius is over 100 diameters. Make it smaller; lengths are in mm.")

    def _require_wall(self, bore: float, outer: float, outer_name: str) -> None:
        if bore >= outer:
            raise ValueError(
                f"bore ({bore:g} mm) leaves no wall inside {outer_name} ({outer:g} mm). "
                f"Make bore smaller or {outer_name} larger."
            )
        self._require_meshable({"the wall": (outer - bore) / 2} | ({"bore": bore} if bore else {}))


class Plain(Shape):
    """A bar or tube without a notch."""

    axisymmetric: ClassVar[bool] = True
    shape: Literal["plain"] = "plain"
    bore: LengthOrZero = 0.0

    @model_validator(mode="after")
    def _possible(self) -> Self:
        self._require_wall(self.bore, self.diameter, "diameter")
        return self

    @property
    def section(self) -> Section:
        return Section("gross", self.diameter, self.bore)

    @property
    def notch(self) -> Notch:
        return Notch("plain")


class _Turned(Shape):
    """A notch that runs all round the bar."""

    axisymmetric: ClassVar[bool] = True
    net_diameter: Length
    radius: Length
    bore: LengthOrZero = 0.0

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.net_diameter >= self.diameter:
            raise ValueError(
                f"net_diameter ({self.net_diameter:g} mm) must be smaller than diameter "
                f"({self.diameter:g} mm). Swap them, or use the shape 'plain'."
            )
        self._require_moderate(self.radius)
        self._require_wall(self.bore, self.net_diameter, "net_diameter")
        depth = (self.diameter - self.net_diameter) / 2
        self._require_meshable({"radius": self.radius, "the notch depth": depth})
        return self

    @property
    def section(self) -> Section:
        return Section("net", self.net_diameter, self.bore)

    @property
    def notch(self) -> Notch:
        return Notch(self.shape, self.radius)


class Groove(_Turned):
    """A U or V groove. Where the radius is large, only its arc cuts the bar."""

    shape: Literal["groove"] = "groove"
    angle: Annotated[Angle, Field(ge=0, le=175)] = 0.0


class Shoulder(_Turned):
    """A step with a fillet, which may be larger than the step."""

    shape: Literal["shoulder"] = "shoulder"


class CrossHole(Shape):
    """A transverse hole through a bar, or through one or both walls of a tube."""

    shape: Literal["cross-hole"] = "cross-hole"
    hole_diameter: Length
    bore: LengthOrZero = 0.0
    through: bool = True

    @model_validator(mode="after")
    def _possible(self) -> Self:
        self._require_wall(self.bore, self.diameter, "diameter")
        self._require_meshable({"hole_diameter": self.hole_diameter})
        if self.hole_diameter > 0.9 * self.diameter:
            raise ValueError(
                f"hole_diameter ({self.hole_diameter:g} mm) all but cuts the bar in two. "
                f"Keep it at or below 0.9 diameters ({0.9 * self.diameter:g} mm)."
            )
        if not self.through and self.hole_diameter >= self.bore:
            raise ValueError(
                "a hole in one wall (through = false) must end in a bore wider than itself. "
                "Give a larger bore, or set through = true."
            )
        return self

    @property
    def section(self) -> Section:
        return Section("gross", self.diameter, self.bore)

    @property
    def notch(self) -> Notch:
        cut = _band(self.diameter, self.hole_diameter) - _band(self.bore, self.hole_diameter)
        share = cut * (1.0 if self.through else 0.5) / self.section.area
        return Notch(self.shape, self.hole_diameter / 2, 1 - share)


class LateralNotch(Shape):
    """A straight U notch milled across one side of a solid bar."""

    shape: Literal["lateral-notch"] = "lateral-notch"
    radius: Length
    depth: Length

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.depth > 0.8 * self.diameter:
            raise ValueError(
                f"depth ({self.depth:g} mm) cuts through the bar, or nearly. "
                f"Keep it at or below 0.8 diameters ({0.8 * self.diameter:g} mm)."
            )
        self._require_moderate(self.radius)
        self._require_meshable({"radius": self.radius, "depth": self.depth})
        return self

    @property
    def section(self) -> Section:
        return Section("gross", self.diameter)

    @property
    def notch(self) -> Notch:
        return Notch(self.shape, self.radius, 1 - _segment(1 - 2 * self.depth / self.diameter))


SingleNotch = Plain | Groove | Shoulder | CrossHole | LateralNotch


def _segment(offset: float) -> float:
    """Return the share of a disc that lies beyond a chord `offset` radii from its centre."""
    return (acos(offset) - offset * sqrt(1 - offset**2)) / pi


def _band(diameter: float, width: float) -> float:
    """Return the area that a central band of `width` takes from a disc."""
    share = 1 - 2 * _segment(width / diameter) if width < diameter else 1.0
    return share * pi / 4 * diameter**2
