"""An end-milled keyway."""

from math import asin, pi, sqrt
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from notchfe._cautions import caution
from notchfe._io.schema import Length, LengthOrZero
from notchfe.shapes import _standards
from notchfe.shapes._pen import Pen, flank_profile, notched_profile
from notchfe.shapes._section import Notch, Section
from notchfe.shapes._shape import BORE, Shape


class Keyway(Shape):
    """An end-milled keyway with round ends and a filleted floor, open towards +x. No key.

    Its dimensions default to those of DIN 6885-1, and its length to the diameter.
    """

    starter: ClassVar[str] = f"""\
diameter = 18            # nominal stress refers to the section without the keyway
width = 6                # left out, each dimension follows DIN 6885
depth = 3.5
length = 16              # over both round ends
radius = 0.6             # of the fillet between floor and walls
{BORE}"""

    shape: Literal["keyway"] = "keyway"
    width: Length = 0.0
    depth: Length = 0.0  # from the uncut surface, on the keyway's centre line
    length: Length = 0.0  # over both round ends
    radius: Length = 0.0  # of the fillet between floor and walls
    bore: LengthOrZero = 0.0

    @model_validator(mode="after")
    def _possible(self) -> Self:
        self._default(("width", "depth"), _standards.keyway(self.diameter), "DIN 6885")
        sizes = {"length": self.diameter, "radius": _standards.floor_radius(self.width)}
        self._default(tuple(sizes), sizes, "DIN 6885")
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
        self._require_wall(self.bore, self.diameter - 2 * self.depth, "the keyway's floor")
        return self

    @property
    def assumptions(self) -> tuple[str, ...]:
        note = caution(
            "assumed-dimension",
            f"The keyway's floor radius is taken as {self.radius:g} mm, an unconfirmed figure for "
            "the least that DIN 6885 allows. Give the drawing's radius.",
        )
        return () if "radius" in self.model_fields_set else (note,)

    @property
    def section(self) -> Section:
        return Section("gross", self.diameter, self.bore)

    @property
    def notch(self) -> Notch:
        outer, half = self.diameter / 2, self.width / 2
        above_axis = half * sqrt(outer**2 - half**2) + outer**2 * asin(half / outer)
        cut = above_axis - self.width * (outer - self.depth) - (2 - pi / 2) * self.radius**2
        ligament = 1 - cut / self.section.area
        return Notch(self.shape, self.radius, ligament, depth=self.depth, width=self.width)

    def sketch(self, pen: Pen) -> None:
        """Show the side view and, above it, the keyway's outline from the top."""
        outer, half, end = self.diameter / 2, self.length / 2, self.length / 2 + 0.5 * self.diameter
        flank = flank_profile(outer - self.depth, outer, self.radius) + np.array(
            [half - self.radius, 0]
        )
        top = notched_profile(flank, end - half)
        pen.body(top, top[[0, -1]] * [1, -1], self.bore)
        pen.diameter(self.diameter, -end)
        pen.across(end + 1.2 * pen.gap, outer - self.depth, outer, self.label("depth"), half)
        pen.leader(tuple(flank[15] * [-1, 1]), (-half / 4, outer), self.label("radius"))
        turn, middle = (
            np.linspace(-np.pi / 2, np.pi / 2, 30),
            outer + 1.5 * pen.gap + self.width / 2,
        )
        cap = np.column_stack(
            [half + self.width / 2 * (np.cos(turn) - 1), self.width / 2 * np.sin(turn)]
        )
        pen.ax.fill(
            *(np.vstack([cap, -cap]) + np.array([0, middle])).T, fc="white", ec=pen.INK, lw=1.3
        )
        low, high = middle - self.width / 2, middle + self.width / 2
        pen.across(half + 1.5 * pen.gap, low, high, self.label("width"), half - self.width / 2)
        pen.along(high + pen.gap / 2, -half, half, self.label("length"), middle)
