"""A transverse hole."""

from math import pi
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from notchfe._io.schema import Length, LengthOrZero
from notchfe.shapes._pen import Pen
from notchfe.shapes._section import Notch, Section, segment_share
from notchfe.shapes._shape import BORE, Shape


class CrossHole(Shape):
    """A transverse hole through a bar, or through one or both walls of a tube."""

    starter: ClassVar[str] = f"""\
diameter = 18            # nominal stress refers to the section without the hole
hole_diameter = 4
{BORE}
# through = false        # a hole in one wall of a tube only"""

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
        return Notch(
            self.shape,
            self.hole_diameter / 2,
            1 - share,
            form="hole",
            single=True,
            region="cylinder",
        )

    def sketch(self, pen: Pen) -> None:
        outer, half = self.diameter / 2, self.hole_diameter / 2
        pen.bar(self.diameter, self.bore)
        for side in (1, -1) if self.through else (1,):
            x = side * np.array([outer, outer, self.bore / 2, self.bore / 2])
            pen.ax.fill([-half, half, half, -half], x, fc="white", ec="none", zorder=1.5)
            pen.ax.vlines([-half, half], x[2], x[0], color=pen.INK, ls="--", lw=0.9)
        text = self.label("hole_diameter") + ("" if self.through else ", through = false")
        pen.along(outer + pen.gap, -half, half, text, outer)


def _band(diameter: float, width: float) -> float:
    """Return the area that a central band of `width` takes from a disc."""
    share = 1 - 2 * segment_share(width / diameter) if width < diameter else 1.0
    return share * pi / 4 * diameter**2
