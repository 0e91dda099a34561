"""The 3D solver's stated error of Kt, beside its distance from a converged value.

python benchmarks/solid_error.py

That is the axisymmetric solver's, or else that of a mesh of eight times the size.
None of these shapes was used to choose the element sizes.
"""

import numpy as np

from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fields._interface import concentration
from notchfe.shapes import CrossHole, Groove, LateralNotch, RingGroove, Shoulder, Undercut

LOADS = ("axial", "torsion", "bending")
SHAPES = [  # each with a Poisson's ratio
    (CrossHole(diameter=17, hole_diameter=2.3), 0.3),
    (CrossHole(diameter=23, hole_diameter=11), 0.3),
    (CrossHole(diameter=41, bore=27, hole_diameter=7), 0.33),
    (CrossHole(diameter=19, bore=16, hole_diameter=2.6, through=False), 0.3),
    (CrossHole(diameter=14, hole_diameter=3.7), 0.49),
    (LateralNotch(diameter=21, radius=0.7, depth=2.4), 0.3),
    (LateralNotch(diameter=13, radius=3.1, depth=3.9), 0.3),
    (LateralNotch(diameter=18, radius=1.2, depth=4.4), 0.45),
    (Groove(diameter=27, net_diameter=21, radius=1.3), 0.3),
    (Shoulder(diameter=33, net_diameter=26, radius=1.7), 0.3),
    (RingGroove(diameter=30), 0.3),
    (Undercut(diameter=44, seat_diameter=36), 0.3),
]


def errors(shape, poissons_ratio):
    """Return the (load, 2) true and stated errors, the first for the worse of a load's two Kt."""
    default, fine = (
        build_part(shape, settings, poissons_ratio, cache=False)
        for settings in (MeshSettings(solver="3d"), MeshSettings(refinement=2))
    )
    own, best = (
        np.array([concentration(part.field(LOADS), load) for load in LOADS])
        for part in (default, fine)
    )
    stated = [default.kt_error(load) for load in LOADS]
    return np.column_stack([np.abs(own / best - 1).max(axis=1), stated])


if __name__ == "__main__":
    found = []
    for shape, poissons_ratio in SHAPES:
        found.append(errors(shape, poissons_ratio))
        true, stated = (100 * found[-1]).round(1).T
        print(f"{shape.shape:14} true, % {true}  stated, % {stated}", flush=True)
    true, stated = np.vstack(found).T
    print(f"True: median {np.median(true):.1%}, most {true.max():.1%}.")
    print(f"Stated: median {np.median(stated):.1%}.")
    print(f"The stated error covers the true one in {(stated >= true).sum()} of {len(true)}.")
