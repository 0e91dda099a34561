"""Commented case files that run as they are: `notchfe init`."""

from notchfe.materials._material import builtin_names
from notchfe.shapes._read import shape_class

_BORE = "# bore = 6               # inner diameter of a tube"
_GEOMETRY = {
    "groove": f"""\
diameter = 20            # outer
net_diameter = 16        # at the root; nominal stress refers to this section
radius = 1.5             # at the root
angle = 60               # opening angle; 0 is a U groove
{_BORE}""",
    "shoulder": f"""\
diameter = 22            # the larger one
net_diameter = 16        # the smaller one; nominal stress refers to this section
radius = 1.5             # of the fillet
{_BORE}""",
    "cross-hole": f"""\
diameter = 18            # nominal stress refers to the section without the hole
hole_diameter = 4
{_BORE}
# through = false        # a hole in one wall of a tube only""",
    "lateral-notch": """\
diameter = 18            # nominal stress refers to the section without the notch
radius = 2               # at the root
depth = 2.5""",
    "keyway": """\
diameter = 18            # nominal stress refers to the section without the keyway
width = 6
depth = 3.5
length = 16              # over both round ends
radius = 0.6             # of the fillet between floor and walls""",
    "stepped": f"""\
diameters = [16, 22, 18] # nominal stress refers to the smallest
segment_lengths = [24, 20, 24]
radii = [1.5, 0.8]       # of the fillet at each step
{_BORE}""",
    "plain": f"""\
diameter = 13.5
{_BORE}""",
}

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
    shape_class(shape, "init")
    names = builtin_names()
    lines = [", ".join(names[start : start + 6]) for start in range(0, len(names), 6)]
    return _CASE.format(shape=shape, geometry=_GEOMETRY[shape], materials=",\n#   ".join(lines))
