"""Shafts that several test files share."""

# Shigley's Mechanical Engineering Design, 9th edition, example 6-9; all printed.
SHIGLEY = {
    "geometry": {
        "shape": "stepped",
        "diameters": [30, 32, 38, 35, 30],
        "segment_lengths": [10, 240, 175, 115, 10],
        "radii": 3,
    },
    "bearing": [{"at": 0}, {"at": 550}],
    "force": [{"at": 325, "y": "-6.8 kN"}],
    "material": {
        "family": "steel",
        "youngs_modulus": 207_000,  # assumed
        "tensile_strength": 690,
        "yield_strength": 580,
    },
    "surface": {"finish": "machined"},
}

# A plain bar whose lives follow from Basquin's law, under a moment of 250 N·m at its middle.
BAR = {
    "geometry": {"shape": "stepped", "diameters": [30], "segment_lengths": [200]},
    "bearing": [{"at": 0, "thrust": True}, {"at": 200}],
    "force": [{"at": 100, "y": -5000}],
    "material": {
        "family": "steel",
        "youngs_modulus": 210_000,
        "tensile_strength": 1000,
        "yield_strength": 600,
        "axial_curve": {"strength": 200, "slope": 8, "cycles": 1e7},
        "torsion_curve": {"strength": 130, "slope": 8, "cycles": 1e7},
    },
    "service": {"life": 1e6},
    "method": {"name": "tcd", "variant": "peak"},
}
BAR_STRESS = 250e3 / (3.141592653589793 * 30**3 / 32)


def bar_strength(life):
    return 200 * (1e7 / life) ** (1 / 8)
