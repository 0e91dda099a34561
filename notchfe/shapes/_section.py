"""The section that nominal stresses refer to, and what methods may know of the notch."""

from dataclasses import dataclass
from math import acos, pi, sqrt
from typing import Literal

CHANNELS = ("axial", "torsion", "bending", "cross_bending")

# A channel's load is given as `<channel>_stress`, or as this force (N) or moment (N·m).
RESULTANTS = {
    "axial": "axial_force",
    "torsion": "torque",
    "bending": "bending_moment",
    "cross_bending": "cross_bending_moment",
}


@dataclass(frozen=True)
class Section:
    """A round section, solid or hollow, in mm."""

    name: str  # "net" or "gross"
    diameter: float
    bore: float = 0.0

    @property
    def area(self) -> float:
        return pi / 4 * (self.diameter**2 - self.bore**2)

    @property
    def second_moment(self) -> float:
        return pi / 64 * (self.diameter**4 - self.bore**4)

    def resultant(self, channel: str) -> float:
        """Return the force (N) or moment (N·mm) that gives a nominal stress of 1 MPa."""
        if channel == "axial":
            return self.area
        modulus = self.second_moment / (self.diameter / 2)
        return 2 * modulus if channel == "torsion" else modulus

    def shape_factor(self, channel: str) -> float:
        """Return the load at plastic collapse ÷ that at first yield."""
        if channel == "axial":
            return 1.0
        bore = self.bore / self.diameter
        wall = (1 - bore**3) / (1 - bore**4)
        return (4 / 3 if channel == "torsion" else 16 / (3 * pi)) * wall

    def nominal_stress(self, channel: str, load: float) -> float:
        """Return the nominal stress (MPa) of a force in N or a moment in N·m."""
        return load * (1.0 if channel == "axial" else 1e3) / self.resultant(channel)


@dataclass(frozen=True)
class Notch:
    """What a fatigue method may know of a notch. The defaults are those of an unknown part."""

    kind: str  # the shape's name, for messages
    radius: float | None = None  # mm, at the root
    ligament: float = 1.0  # the smallest cross-section's area ÷ the nominal section's
    form: Literal["groove", "shoulder", "hole"] | None = "groove"  # the nearest; None if plain
    single: bool = False  # the part has no other notch, and this one is at z = 0
    all_round: bool = False  # it is the same on every side of the axis
    one_sided: bool = False  # it does not reach the side that bending compresses
    region: str = "threshold"  # over which the strain energy is integrated by default
    diameter: float | None = None  # mm, the larger one beside a turned notch
    depth: float | None = None  # mm, of its root below that diameter; or of a keyway
    width: float | None = None  # mm, of a ring groove or a keyway
    alone: bool = False  # the part shows only this one of a shaft's notches, in the shaft's z


def segment_share(offset: float) -> float:
    """Return the share of a disc that lies beyond a chord `offset` radii from its centre."""
    return (acos(offset) - offset * sqrt(1 - offset**2)) / pi
