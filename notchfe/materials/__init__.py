"""Materials as typed objects, which stand wherever a [material] table does, and S-N curves.

`Material(name="s355", tensile_strength=600)` takes the keys of that table, in MPa and mm.
"""

from notchfe.materials._chaboche import Chaboche
from notchfe.materials._finish import Finish
from notchfe.materials._material import DistanceLaw, Material, SNCurve, VolumeLaw, builtin_names

__all__ = ["Chaboche", "DistanceLaw", "Finish", "Material", "SNCurve", "VolumeLaw", "builtin_names"]
