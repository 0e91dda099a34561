"""Small cases that several test files share."""

import json

import notchfe

GROOVE = {"shape": "groove", "diameter": 8, "net_diameter": 5, "radius": 1.25, "angle": 60}
BASQUIN = {
    "youngs_modulus": 200_000,
    "yield_strength": 600,
    "fatigue_strength_coefficient": 1000,
    "fatigue_strength_exponent": -0.1,
}

CASE_FILE = """\
[geometry]
shape = "groove"
diameter = 8
net_diameter = 5
radius = 1.25
angle = 60

[material]
name = "en3b"

[[load]]
axial_stress = 275
torsion_stress = 158.8

[method]
name = "sed"
"""


def sed_case(*loads, geometry=GROOVE, material=BASQUIN, **options):
    method = {"name": "sed", **options}
    return {"geometry": geometry, "material": material, "load": list(loads), "method": method}


def sed_result(load, **keys):
    return notchfe.run(sed_case(load, **keys)).results[0]


def command_json(capsys, *arguments):
    """Run a command that must succeed, and return the one object that it prints."""
    assert notchfe.main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)
