"""The Kt of a shaft's features at the default refinement, beside that on a finer mesh.

python benchmarks/shaft_mesh.py [REFINEMENT]

A shaft's notches are meshed once, so their stated mesh error rests on this table.
"""

import sys

import numpy as np

from notchfe._analysis.notches import notches
from notchfe._case.features import read_features
from notchfe._mesh.settings import MeshSettings
from notchfe.shapes import Stepped

FEATURES = [  # the diameter and bore of its seat, and its table
    (35, 0, {"kind": "ring-groove"}),
    (100, 90, {"kind": "ring-groove", "radius": 0.05}),
    (20, 0, {"kind": "groove", "net_diameter": 10, "radius": 0.1, "angle": 60}),
    (20, 12, {"kind": "groove", "net_diameter": 18, "radius": 10}),
    (20, 0, {"kind": "undercut", "at": 200}),
    (60, 40, {"kind": "undercut", "at": 600, "form": "F"}),
    (12, 0, {"kind": "keyway"}),
    (20, 0, {"kind": "keyway", "radius": 1.5, "length": 7}),
    (35, 0, {"kind": "keyway"}),
    (40, 24, {"kind": "keyway", "length": 60}),
    (120, 0, {"kind": "keyway"}),
    (30, 0, {"kind": "cross-hole", "hole_diameter": 1}),
    (30, 0, {"kind": "cross-hole", "hole_diameter": 12}),
    (29, 25.4, {"kind": "cross-hole", "hole_diameter": 3.2, "through": False}),
]


def factors(diameter, bore, table, refinement):
    shaft = Stepped(
        diameters=[diameter, 1.3 * diameter],
        segment_lengths=[10 * diameter] * 2,
        radii=1,
        bore=bore,
    )
    features = read_features([{"at": 5 * diameter, **table}], shaft, "benchmark")
    notch, *_ = notches(shaft, features, MeshSettings(refinement=refinement), 0.3, hubs=())
    found = [notch.part.kt(load) for load in ("axial", "torsion", "bending")]
    return np.array([(kt.principal, kt.von_mises) for kt in found]).ravel()


if __name__ == "__main__":
    finer = float(sys.argv[1]) if sys.argv[1:] else 1.8
    print("Default ÷ finer, in %: principal and von Mises, in tension, torsion and bending")
    for row in FEATURES:
        print(row, np.round(100 * (factors(*row, 1.0) / factors(*row, finer) - 1), 1), flush=True)
