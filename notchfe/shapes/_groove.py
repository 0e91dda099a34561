"""A circumferential groove."""

from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from notchfe._io.schema import Angle
from notchfe.shapes._contour import Contour, flank, joined, mirrored
from notchfe.shapes._pen import Pen, flank_profile, notched_profile
from notchfe.shapes._shape import BORE, Turned


class Groove(Turned):
    """A U or V groove. Where the radius is large, only its arc cuts the bar."""

    starter: ClassVar[str] = f"""\
diameter = 20            # outer
net_diameter = 16        # at the root; nominal stress refers to this section
radius = 1.5             # at the root
angle = 60               # opening angle; 0 is a U groove
{BORE}"""

    shape: Literal["groove"] = "groove"
    angle: Annotated[Angle, Field(ge=0, le=175)] = 0.0

    @property
    def contour(self) -> Contour:
        side = flank(self.net_diameter / 2, self.diameter / 2, self.radius, self.angle)
        return joined([mirrored(side), side])

    def sketch(self, pen: Pen) -> None:
        root, outer = self.net_diameter / 2, self.diameter / 2
        side = flank_profile(root, outer, self.radius, self.angle)
        top = notched_profile(side, 0.7 * self.diameter)
        pen.body(top, bore=self.bore)
        pen.diameter(self.diameter, top[0, 0])
        pen.across(0, -root, root, self.label("net_diameter"))
        pen.leader(
            tuple(side[10] * [-1, 1]),
            (0.25 * self.diameter, outer + pen.gap),
            self.label("radius"),
        )
        if self.angle and not self.contour[-1].arc:
            half = np.radians(self.angle / 2)
            mouth = side[-1] * [1, -1]
            tip = mouth + pen.gap * np.array([np.sin(half), -np.cos(half)])
            for sign in (1, -1):
                pen.ax.plot(
                    [sign * mouth[0], sign * tip[0]], [mouth[1], tip[1]], c=pen.DIMENSION, lw=0.5
                )
            pen.below(tip[1], -tip[0], tip[0], self.label("angle") + "°")
