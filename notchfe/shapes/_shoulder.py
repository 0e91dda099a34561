"""A filleted shoulder."""

from typing import ClassVar, Literal

import numpy as np

from notchfe.shapes._pen import Pen, flank_profile
from notchfe.shapes._section import Notch
from notchfe.shapes._shape import BORE, Turned


class Shoulder(Turned):
    """A step with a fillet, which may be larger than the step."""

    starter: ClassVar[str] = f"""\
diameter = 22            # the larger one
net_diameter = 16        # the smaller one; nominal stress refers to this section
radius = 1.5             # of the fillet
{BORE}"""

    shape: Literal["shoulder"] = "shoulder"

    @property
    def notch(self) -> Notch:
        return Notch(
            self.shape, self.radius, form="shoulder", single=True, all_round=True, region="sections"
        )

    def sketch(self, pen: Pen) -> None:
        root, outer = self.net_diameter / 2, self.diameter / 2
        flank = flank_profile(root, outer, self.radius)
        top = np.vstack([[-0.8 * self.diameter, root], flank, flank[-1] + [0.6 * self.diameter, 0]])
        pen.body(top, bore=self.bore)
        pen.diameter(self.diameter, top[-1, 0], side=1, steps=2.2 if self.bore else 1.2)
        pen.across(top[0, 0] - pen.gap, -root, root, self.label("net_diameter"), top[0, 0])
        pen.leader(
            tuple(flank[15]), (-0.3 * self.diameter, outer + pen.gap / 2), self.label("radius")
        )
