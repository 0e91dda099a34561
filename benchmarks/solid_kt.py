"""From dimensions to all three Kt within 1%, beside NGSolve's cubic elements on the whole bar.

    python benchmarks/solid_kt.py

notchfe runs at its default settings. NGSolve tries a ladder of meshes, and is timed on the smallest
that puts the principal and von Mises factors of all three loads within 1%, with the faster of two
solvers. Each time is the best of 25. Imports and error estimates are not timed.
"""

import time
from functools import partial
from importlib.util import find_spec

import numpy as np
import solid_peers as peers

from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fields._interface import concentration
from notchfe.shapes import CrossHole, LateralNotch

LOADS = ("axial", "torsion", "bending")
TARGET = 3
# Shape, Poisson's ratio, NGSolve's largest element in radii, and an independent model's factors.
SPECIMENS = {
    "bar with a hole": (
        CrossHole(diameter=12, hole_diameter=4.5),
        0.28,
        0.7,
        (4.54, 4.42, 4.41, 2.52, 4.10, 4.09),
    ),
    "tube with a hole": (
        CrossHole(diameter=29, bore=25.4, hole_diameter=3.2, through=False),
        0.343,
        0.5,
        (3.23, 3.14, 4.25, 2.36, 3.05, 2.99),
    ),
    "lateral notch": (
        LateralNotch(diameter=16, radius=1.5, depth=3),
        0.296,
        0.8,
        (4.20, 3.86, 3.01, 2.08, 3.05, 2.80),
    ),
}


def ours(shape, poissons_ratio):
    field = build_part(shape, MeshSettings(), poissons_ratio, cache=False).field(LOADS)
    return np.ravel([concentration(field, load) for load in LOADS]), field.dofs


def theirs(shape, poissons_ratio, sizes, method="cholesky"):
    import ngsolve

    ngsolve.SetNumThreads(peers.THREADS)
    with ngsolve.TaskManager():
        return peers.ngsolve_factors(shape, poissons_ratio, method, *sizes)


def smallest_passing(solve, ladder, expected):
    """Return the unknowns, the error and the rung. If none is within 1%, the nearest stands in."""
    tried = []
    for rung in ladder:
        factors, unknowns = solve(rung)
        tried.append((unknowns, np.abs(np.divide(factors, expected) - 1).max(), rung))
    return min(tried, key=lambda entry: (max(entry[1], 0.01), entry[0]))


def best_times(*solves, repeats=25):
    """The solvers take turns, so that a slow spell of the machine hits them alike."""
    seconds = []
    for solve in solves * repeats:
        start = time.perf_counter()
        solve()
        seconds.append(time.perf_counter() - start)
    return np.reshape(seconds, (repeats, -1)).min(axis=0)


def compare(name, shape, poissons_ratio, largest, expected):
    own, peer = (partial(solve, shape, poissons_ratio) for solve in (ours, theirs))
    ladder = [(size, largest, grading) for size in (0.5, 0.44, 0.38, 0.3) for grading in (0.8, 0.6)]
    *found, sizes = smallest_passing(peer, ladder, expected)
    methods = ("cholesky", "bddc")  # bddc-vertex is far slower at this size
    method = methods[best_times(*(partial(peer, sizes, m) for m in methods), repeats=2).argmin()]
    seconds, own_seconds = best_times(partial(peer, sizes, method), own)
    factors, unknowns = own()
    rows = [(f"NGSolve, {method}", *found, seconds)]
    rows.append(("notchfe", unknowns, np.abs(factors / expected - 1).max(), own_seconds))
    for solver, unknowns, error, taken in rows:
        figures = f"{unknowns:,} | {error:.2%} | {taken:.2f} | {seconds / taken:.1f}"
        print(f"| {name} | {solver} | {figures} |", flush=True)
    return seconds, *rows[1][2:]


if __name__ == "__main__":
    if not find_spec("ngsolve"):
        raise SystemExit(peers.__doc__)
    print("| Specimen | Solver | Unknowns | Error | Seconds | Times faster |\n|" + "---|" * 6)
    peer, errors, own = np.transpose([compare(name, *s) for name, s in SPECIMENS.items()])
    ratio = peer.sum() / own.sum()
    verdict = "met" if ratio >= TARGET and errors.max() <= 0.01 else "MISSED"
    print(f"\nAll three: {ratio:.1f} times faster. Target {TARGET} or more, within 1%: {verdict}")
