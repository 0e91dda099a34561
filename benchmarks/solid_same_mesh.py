"""Assembly and solve on one mesh of about 230,000 unknowns, for two loads, beside NGSolve.

    python benchmarks/solid_same_mesh.py

Both get the same cubic elements, two threads and the same tolerance. The work of the torque shows
that they solve one problem. A peer is stopped once it is far behind.
"""

import multiprocessing
import time
from importlib.util import find_spec

import solid_peers as peers

from notchfe._mesh.settings import MeshSettings
from notchfe._mesh.solid.lattice import Lattice
from notchfe._mesh.solid.shapes import mesh_solid
from notchfe._solver.solid.loads import nodal_forces
from notchfe._solver.solid.solve import solve_displacements
from notchfe.shapes import CrossHole

BAR = CrossHole(diameter=12, hole_diameter=4.5)
LOADS, POISSONS_RATIO = ("axial", "torsion"), 0.28
LIMIT = 30  # seconds
TARGET = 0.5


def ours(mesh):
    start = time.perf_counter()
    lattice = Lattice(mesh, 3)
    moved, *_ = solve_displacements(mesh, lattice, LOADS, BAR.section, POISSONS_RATIO)
    seconds = time.perf_counter() - start
    return seconds, (nodal_forces(lattice, "torsion", BAR.section).T * moved[1]).sum()


def _ngsolve(mesh, method):
    import ngsolve

    ngsolve.SetNumThreads(peers.THREADS)
    copy = peers.netgen_mesh(mesh)
    with ngsolve.TaskManager():
        start = time.perf_counter()
        solved = peers.ngsolve_solve(copy, 3, method, LOADS, BAR.diameter / 2, POISSONS_RATIO)
        return time.perf_counter() - start, solved[1][1]


def ngsolve(mesh, method):
    """Run in a process of its own, which can be stopped. A quick method gets a second try."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        first = pool.apply_async(_ngsolve, (mesh, method)).get(LIMIT + 2)
        return min(first, pool.apply(_ngsolve, (mesh, method))) if first[0] < LIMIT / 3 else first


def row(name, own_seconds, solve, *arguments):
    try:
        seconds, work = solve(*arguments)
    except multiprocessing.TimeoutError:
        print(f"| {name} | over {LIMIT} | under {own_seconds / LIMIT:.2f} | |", flush=True)
        return LIMIT
    print(f"| {name} | {seconds:.2f} | {own_seconds / seconds:.2f} | {work:.0f} |", flush=True)
    return seconds


if __name__ == "__main__":
    mesh = mesh_solid(BAR, MeshSettings(symmetry=False, refinement=1.7))
    own, work = min(ours(mesh) for _ in range(3))
    print(f"{Lattice(mesh, 3).points.size:,} unknowns\n")
    print("| Solver | Seconds | notchfe ÷ this | Work of the torque |\n|---|---|---|---|")
    print(f"| notchfe | {own:.2f} | 1 | {work:.0f} |", flush=True)
    times = []
    if find_spec("ngsolve"):
        for method in ("bddc-vertex", "bddc", "cholesky"):
            times.append(row(f"NGSolve, {method}", own, ngsolve, mesh, method))
    if not times:
        raise SystemExit(peers.__doc__)
    ratio = own / min(times)
    verdict = "met" if ratio <= TARGET else "MISSED"
    print(f"\nnotchfe ÷ fastest peer: {ratio:.2f}. Target {TARGET} or less: {verdict}")
