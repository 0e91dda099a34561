"""Commented case files that run as they are: `notchfe init`."""

from notchfe.materials._material import builtin_names
from notchfe.shapes._read import shape_class

_CASE = """\
# Run it with:  notchfe run case.toml --out results
# Units are mm, N, MPa and degrees, and N·m for moments, unless a value has its own: "0.5 in".
name = "My {shape}"
# loads = "loads.csv"    # a table in place of [[load]], with the same names as its columns
# history = "signal.csv" # or a load history, with one column a channel

[geometry]
shape = "{shape}"
{geometry}

[material]
# Built in: {materials}
name = "s460n"
# Any key overrides the built-in value. For a material of your own, leave out name and give:
# family = "steel"
# youngs_modulus = "210 GPa"
# yield_strength = 500
# tensile_strength = 640
# estimate = "uniform-material-law"   # fills in the fatigue constants that you do not have

[[load]]                 # loads are amplitudes; repeat the table for more load cases
case = "service"
bending_moment = 80      # or bending_stress; likewise axial_force or axial_stress
torque = 60              # or torsion_stress
ratio = -1               # min/max; or give means, such as torque_mean = 100
phase = 0                # by which torsion lags

[method]
name = "auto"            # or sed, tcd, local-strain, mwcm-nominal, critical-volume, gradient
"""


def starter_case(shape: str) -> str:
    keys = shape_class(shape, "init").starter
    names = builtin_names()
    lines = [", ".join(names[start : start + 6]) for start in range(0, len(names), 6)]
    return _CASE.format(shape=shape, geometry=keys, materials=",\n#   ".join(lines))
