"""The Kt of a shaft's keyways and holes at the default refinement, beside that on a finer mesh.

python benchmarks/milled.py [REFINEMENT]

A shaft's cuts are meshed once, so their stated mesh error rests on this table.
"""

import sys

import numpy as np

from notchfe._analysis.notches import notches
from notchfe._case.features import read_features
from notchfe._mesh.settings import MeshSettings
from notchfe.shapes import Stepped

CUTS = [  # the shaft's diameter and bore, and the feature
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
    shaft = Stepped(diameters=[diameter], segment_lengths=[10 * diameter], bore=bore)
    features = read_features([{"at": 5 * diameter, **table}], shaft, "benchmark")
    (notch,) = notches(shaft, features, MeshSettings(refinement=refinement), 0.3, hubs=())
    found = [notch.part.kt(load) for load in ("axial", "torsion", "bending")]
    return np.array([(kt.principal, kt.von_mises) for kt in found]).ravel()


if __name__ == "__main__":
    finer = float(sys.argv[1]) if sys.argv[1:] else 1.8
    print("Default ÷ finer, in %: principal and von Mises, in tension, torsion and bending")
    for cut in CUTS:
        print(cut, np.round(100 * (factors(*cut, 1.0) / factors(*cut, finer) - 1), 1), flush=True)
