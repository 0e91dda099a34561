"""A groove for a retaining ring."""

from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from notchfe._cautions import caution
from notchfe._io.schema import Length
from notchfe.shapes import _standards
from notchfe.shapes._contour import Contour, Knot, flank, joined, mirrored, moved, polyline
from notchfe.shapes._pen import Pen
from notchfe.shapes._section import Notch
from notchfe.shapes._shape import BORE, Turned


class RingGroove(Turned):
    """A flat-bottomed groove with two fillets. Its dimensions default to those of DIN 471."""

    starter: ClassVar[str] = f"""\
diameter = 20            # outer; left out, each other dimension follows DIN 471
net_diameter = 19        # at the floor; nominal stress refers to this section
width = 1.3
radius = 0.12            # of the fillets between floor and walls
{BORE}"""

    shape: Literal["ring-groove"] = "ring-groove"
    net_diameter: Length = 0.0
    radius: Length = 0.0
    width: Length = 0.0

    @model_validator(mode="after")
    def _possible(self) -> Self:
        sizes = _standards.ring_groove(self.diameter)
        self._default(("net_diameter", "width", "radius"), sizes, "DIN 471")
        self._require_notch()
        largest = min(0.49 * self.width, (self.diameter - self.net_diameter) / 2)
        if self.radius > largest * (1 + 1e-9):
            raise ValueError(
                f"radius ({self.radius:g} mm) does not fit between floor and wall. "
                f"Keep it at or below {largest:.3g} mm, or use a 'groove'."
            )
        if self.width > 10 * self.diameter:
            raise ValueError("width is over 10 diameters. Make it smaller; lengths are in mm.")
        return self

    @property
    def assumptions(self) -> tuple[str, ...]:
        note = caution(
            "assumed-dimension",
            f"The ring groove's radius is taken as {self.radius:g} mm, an unconfirmed figure for "
            "the most that DIN 471 allows. A sharper groove is weaker: give the drawing's radius.",
        )
        return () if "radius" in self.model_fields_set else (note,)

    @property
    def notch(self) -> Notch:
        return replace(super().notch, width=self.width)

    @property
    def contour(self) -> Contour:
        wall = flank(self.net_diameter / 2, self.diameter / 2, self.radius)
        wall = moved(wall, self.width / 2 - wall[-1].z)
        return joined([mirrored(wall), wall])

    def sketch(self, pen: Pen) -> None:
        root, outer, half = self.net_diameter / 2, self.diameter / 2, self.width / 2
        end = half + 0.6 * self.diameter
        top = polyline((Knot(-end, outer), *self.contour, Knot(end, outer)))
        pen.body(top, bore=self.bore)
        pen.diameter(self.diameter, -end)
        pen.across(0, -root, root, self.label("net_diameter"))
        pen.along(outer + pen.gap, -half, half, self.label("width"), outer)
        pen.leader((half, root), (0.75 * end, outer + pen.gap / 2), self.label("radius"))
