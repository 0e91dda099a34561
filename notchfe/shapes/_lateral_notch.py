"""A notch milled across one side of a bar."""

from typing import ClassVar, Literal, Self

from pydantic import model_validator

from notchfe._io.schema import Length
from notchfe.shapes._pen import Pen, flank_profile, notched_profile
from notchfe.shapes._section import Notch, Section, segment_share
from notchfe.shapes._shape import Shape


class LateralNotch(Shape):
    """A straight U notch milled across one side of a solid bar."""

    starter: ClassVar[str] = """\
diameter = 18            # nominal stress refers to the section without the notch
radius = 2               # at the root
depth = 2.5"""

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
        ligament = 1 - segment_share(1 - 2 * self.depth / self.diameter)
        return Notch(
            self.shape, self.radius, ligament, single=True, one_sided=True, region="window"
        )

    def sketch(self, pen: Pen) -> None:
        outer = self.diameter / 2
        flank = flank_profile(outer - self.depth, outer, self.radius)
        top = notched_profile(flank, 0.8 * self.diameter)
        pen.body(top, top[[0, -1]] * [1, -1])
        pen.diameter(self.diameter, top[0, 0])
        pen.across(top[-1, 0] + 1.2 * pen.gap, outer - self.depth, outer, self.label("depth"), 0.0)
        pen.leader(
            tuple(flank[10] * [-1, 1]), (0.1 * self.diameter, outer + pen.gap), self.label("radius")
        )
