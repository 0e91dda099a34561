"""What all shapes share."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from notchfe._io.schema import Length, LengthOrZero, Schema
from notchfe._limits import SMALLEST_FEATURE
from notchfe.shapes._pen import Pen
from notchfe.shapes._section import Notch, Section

BORE = "# bore = 6               # inner diameter of a tube"


class Geometry(Schema):
    """Whatever a [geometry] table can describe."""

    axisymmetric: ClassVar[bool] = False


class Shape(Geometry):
    """A built-in shape. Its Gmsh script is `geometries/<shape>.geo`."""

    starter: ClassVar[str]  # its keys in the case that `notchfe init` writes

    shape: str
    diameter: Annotated[Length, Field(ge=1e-6, le=1e7)]

    @property
    @abstractmethod
    def section(self) -> Section: ...

    @property
    @abstractmethod
    def notch(self) -> Notch: ...

    @abstractmethod
    def sketch(self, pen: Pen) -> None:
        """Draw the side view, with each dimension named by its key."""

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Warnings for the default dimensions that no standard at hand confirms."""
        return ()

    def label(self, key: str) -> str:
        return f"{key} {getattr(self, key):g}"

    def lengths(self) -> dict[str, float]:
        """Return the dimensions that scale with the part, by the script's names."""
        return self.model_dump(exclude={"shape", "angle", "through", "form"})

    def switches(self) -> dict[str, float]:
        """Return the script's other constants."""
        return self.model_dump(include={"angle", "through"})

    def _default(self, keys: Sequence[str], sizes: Mapping[str, float], standard: str) -> None:
        """Give each of `keys` that was left out its size in a standard."""
        missing = [key for key in keys if key not in self.model_fields_set]
        if missing and not sizes:
            raise ValueError(
                f"{standard} has no size for this diameter. Give {', '.join(missing)}."
            )
        for key in missing:
            object.__setattr__(self, key, float(sizes[key]))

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


class Turned(Shape):
    """A notch that runs all round the bar."""

    axisymmetric: ClassVar[bool] = True
    net_diameter: Length
    radius: Length
    bore: LengthOrZero = 0.0

    @model_validator(mode="after")
    def _possible(self) -> Self:
        self._require_notch()
        return self

    def _require_notch(self) -> None:
        if self.net_diameter >= self.diameter:
            raise ValueError(
                f"net_diameter ({self.net_diameter:g} mm) must be smaller than diameter "
                f"({self.diameter:g} mm). Swap them, or use the shape 'plain'."
            )
        self._require_moderate(self.radius)
        self._require_wall(self.bore, self.net_diameter, "net_diameter")
        depth = (self.diameter - self.net_diameter) / 2
        self._require_meshable({"radius": self.radius, "the notch depth": depth})

    @property
    def section(self) -> Section:
        return Section("net", self.net_diameter, self.bore)

    @property
    def notch(self) -> Notch:
        depth = (self.diameter - self.net_diameter) / 2
        sizes: dict[str, Any] = {"diameter": self.diameter, "depth": depth}
        return Notch(self.shape, self.radius, single=True, all_round=True, **sizes)
