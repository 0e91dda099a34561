"""The built-in shapes as typed objects, which stand wherever a [geometry] table does.

Each takes the keys of its table, in mm and degrees: `Groove(diameter=8, net_diameter=5, radius=1)`.
"""

from notchfe.shapes._cross_hole import CrossHole
from notchfe.shapes._groove import Groove
from notchfe.shapes._keyway import Keyway
from notchfe.shapes._lateral_notch import LateralNotch
from notchfe.shapes._plain import Plain
from notchfe.shapes._ring_groove import RingGroove
from notchfe.shapes._section import Notch, Section
from notchfe.shapes._shape import Shape
from notchfe.shapes._shoulder import Shoulder
from notchfe.shapes._stepped import Stepped
from notchfe.shapes._undercut import Undercut

__all__ = [
    "CrossHole",
    "Groove",
    "Keyway",
    "LateralNotch",
    "Notch",
    "Plain",
    "RingGroove",
    "Section",
    "Shape",
    "Shoulder",
    "Stepped",
    "Undercut",
]
