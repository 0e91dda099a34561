"""How the 3D solver grows with the mesh, and the nine strain-energy studies from a cold cache.

python benchmarks/solid_scaling.py
"""

import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from notchfe._api.overview import is_strain_energy
from notchfe._api.study_folder import study_names
from notchfe._mesh.settings import MeshSettings
from notchfe._mesh.solid.shapes import mesh_solid
from notchfe._solver.solid.solve import solve_solid
from notchfe.shapes import CrossHole

BAR = CrossHole(diameter=12, hole_diameter=4.5)
REFINEMENTS = (1.25, 2.95)  # about 100,000 and 1,000,000 unknowns


def measure(refinement, repeats):
    """Return the unknowns, the seconds to mesh and to solve two loads, and the peak memory."""
    meshing, solving = [], []
    for _ in range(repeats):
        start = time.perf_counter()
        mesh = mesh_solid(BAR, MeshSettings(symmetry=False, refinement=refinement))
        meshing.append(time.perf_counter() - start)
        unknowns = int(solve_solid(mesh, ("axial", "torsion"), BAR.section, 0.28)["dofs"])
        solving.append(time.perf_counter() - start - meshing[-1])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return (
        unknowns,
        min(meshing),
        min(solving),
        peak / (1e9 if sys.platform == "darwin" else 1e6),
    )


def nine_studies():
    """Run each as a command of its own."""
    names = [name for name in study_names() if is_strain_energy(name)]
    assert len(names) == 9
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NOTCHFE_CACHE_DIR": str(Path(folder, "cache"))}
        start = time.perf_counter()
        for name in names:
            command = [sys.executable, "-m", "notchfe", "study", name, "--no-pictures"]
            subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
        return time.perf_counter() - start


def verdict(what, value, limit):
    print(
        f"| {what} | {value:.1f} | {limit} | {'met' if value <= limit else 'MISSED'} |", flush=True
    )


if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        small, large = (pool.apply(measure, job) for job in zip(REFINEMENTS, (3, 2), strict=True))
    print("| Unknowns | Mesh, s | Assemble, solve and recover, s | Memory, GB |\n|---|---|---|---|")
    for figures in (small, large):
        print("| {:,} | {:.1f} | {:.1f} | {:.2f} |".format(*figures))
    tenfold = 10 * small[0] / large[0]  # the meshes are not exactly a factor of ten apart
    print("\n| Figure | Measured | At most | Verdict |\n|---|---|---|---|")
    verdict("Growth of the solve per tenfold", tenfold * large[2] / small[2], 14)
    verdict("The same with meshing", tenfold * sum(large[1:3]) / sum(small[1:3]), 14)
    verdict("Memory, GB", large[3], 4)
    verdict("Nine studies, s", nine_studies(), 60)
