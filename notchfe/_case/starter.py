"""Commented case files that run as they are: `notchfe init`."""

from notchfe.materials._material import builtin_names
from notchfe.shapes._read import shape_class

SHAFT = "shaft"

_SHAFT_CASE = """\
# Check it with:  notchfe check case.toml --out results
# Units are mm, N, MPa and degrees, and N·m for moments, unless a value has its own: "2 in".
# z runs along the shaft from its first end; x and y lie across it, fixed in space.
name = "Gearbox output shaft"

[geometry]
shape = "stepped"                  # or file = "shaft.step"
diameters = [35, 42, 50, 40, 35]
segment_lengths = [25, 55, 70, 40, 75]
radii = [1, 1.5, 1, 2]             # of the fillet at each step
# bore = 15

[[feature]]                        # also groove, undercut, cross-hole, spline, notch (your Kf)
kind = "press-fit"                 # the gear's seat
at = 52                            # a feature's middle
length = 40

[[feature]]
kind = "ring-groove"               # dimensions default to the standard's for that diameter
at = 170
radius = 0.15                      # in its corners, from the drawing

[[feature]]
kind = "keyway"
at = 238
length = 40

[[bearing]]
at = 15

[[bearing]]
at = 160
thrust = true                      # takes the axial force

[[gear]]                           # likewise [[pulley]], or [[force]] with x, y and z
at = 52
pitch_diameter = 180
power = 7.5                        # kW into the shaft; or torque, right-handed about +z
pressure_angle = 20
helix_angle = 15                   # positive is right-handed
position = 90                      # degrees from +x towards +y, where the mate touches

[[pulley]]
at = 238
pitch_diameter = 250
torque = "balance"                 # whatever the others leave. A coupling is a [[torque]]
drive = "chain"                    # or v-belt, flat-belt
position = 0

[material]
grade = "42CrMo4"                  # a standard's minima, reduced for size

[surface]
roughness = 6.3                    # Rz in µm; or finish = "ground". A feature may have its own

[service]
speed = 300                        # rpm, right-handed about +z; 0 if the shaft stands still
life = "20000 h"                   # or cycles; left out, unlimited
safety = 1.3                       # required
peak_factor = 2                    # the largest load ÷ the stated one, for yielding
# torque = "pulsating"             # or "alternating"; steady by default. Likewise thrust

# [[duty]]                         # repeat it for each share of the running time
# factor = 1                       # on the loads
# speed = 300
# share = 1

# [method]                         # by default auto and din743, and the more cautious decides
# name = "din743"                  # sizes by this code alone
"""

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
    if shape == SHAFT:
        return _SHAFT_CASE
    keys = shape_class(shape, "init").starter
    names = builtin_names()
    lines = [", ".join(names[start : start + 6]) for start in range(0, len(names), 6)]
    return _CASE.format(shape=shape, geometry=keys, materials=",\n#   ".join(lines))
