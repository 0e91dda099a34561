"""A filleted shoulder."""

from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np

from notchfe.shapes._contour import Contour, flank, moved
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
        return replace(super().notch, form="shoulder", region="sections")

    @property
    def contour(self) -> Contour:
        """The face is at z = 0 here, unlike in the script."""
        fillet = flank(self.net_diameter / 2, self.diameter / 2, self.radius)
        return moved(fillet, -fillet[-1].z)

    def sketch(self, pen: Pen) -> None:
        root, outer = self.net_diameter / 2, self.diameter / 2
        fillet = flank_profile(root, outer, self.radius)
        top = np.vstack(
            [[-0.8 * self.diameter, root], fillet, fillet[-1] + [0.6 * self.diameter, 0]]
        )
        pen.body(top, bore=self.bore)
        pen.diameter(self.diameter, top[-1, 0], side=1, steps=2.2 if self.bore else 1.2)
        pen.across(top[0, 0] - pen.gap, -root, root, self.label("net_diameter"), top[0, 0])
        pen.leader(
            tuple(fillet[15]), (-0.3 * self.diameter, outer + pen.gap / 2), self.label("radius")
        )
