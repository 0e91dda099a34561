"""Stress fields as arrays, their invariants, and depth profiles.

`notchfe.solve` returns a `Part`, and `Part.field` a `Field`. Its stresses are (channel, point, 6),
per MPa of nominal stress, in the order of `COMPONENTS`. The invariants take any (..., 6) array.
"""

from notchfe.fields._interface import Factors, Field, Grid, Part, PlasticCycle, Surface, Volume
from notchfe.fields._plastic import PlasticLoad
from notchfe.fields._profile import Profile, depth_profile
from notchfe.fields._tensors import COMPONENTS, as_matrix, hydrostatic, principal, tresca, von_mises

__all__ = [
    "COMPONENTS",
    "Factors",
    "Field",
    "Grid",
    "Part",
    "PlasticCycle",
    "PlasticLoad",
    "Profile",
    "Surface",
    "Volume",
    "as_matrix",
    "depth_profile",
    "hydrostatic",
    "principal",
    "tresca",
    "von_mises",
]
