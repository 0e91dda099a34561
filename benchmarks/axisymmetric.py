"""The axisymmetric path: one solve, the six studies, and the start of the command.

    python benchmarks/axisymmetric.py

The solve's peer is the same mesh and equations in scikit-fem's stock forms, with `spsolve`.
"""

import os
import subprocess
import sys
import tempfile
import time

import numpy as np
import skfem

from notchfe._mesh.meridian import mesh_meridian
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe._solver.revolved.fourier import elasticity_matrix
from notchfe.fields._interface import concentration
from notchfe.shapes import Groove

GROOVE = Groove(diameter=8, net_diameter=5, radius=0.2, angle=60)
STUDIES = """en3b-groove sae1045-shoulder aisi1141-shoulder aisi1141-groove s460n-shoulder
alsi-groove""".split()  # noqa: SIM905
HOOKE = elasticity_matrix(0.3)


def ours():
    field = build_part(GROOVE, MeshSettings(), 0.3, cache=False).field(
        ["axial", "torsion", "bending"]
    )
    return [concentration(field, channel)[0] for channel in field.channels]


def strain(u, r, n):
    (radial, hoop, axial), (d_radial, d_hoop, d_axial) = u, u.grad
    shear = [
        d_hoop[0] - (hoop + n * radial) / r,
        d_hoop[1] - n * axial / r,
        d_radial[1] + d_axial[0],
    ]
    return np.array([d_radial[0], (radial + n * hoop) / r, d_axial[1], *shear])


def stock():
    """Return each load's largest stress at an integration point, which is just below Kt."""
    meshed = mesh_meridian(GROOVE, MeshSettings())
    mesh = skfem.MeshTri2(*(np.ascontiguousarray(a.T) for a in (meshed.points, meshed.cells)))
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTriP2(), 3), intorder=4)
    low, high = meshed.points[:, 1].min(), meshed.points[:, 1].max()
    end = basis.boundary(mesh.facets_satisfying(lambda x: x[1] > high - 1e-9))
    held = basis.get_dofs(lambda x: x[1] < low + 1e-9).all()
    axis, factors = basis.get_dofs(lambda x: x[0] < 1e-9), []
    for n, loads in ((0, [(2, 0, 2), (1, 1, 4)]), (1, [(2, 1, 2)])):

        def form(u, v, w, n=n):
            e, f = strain(u, w.x[0], n), strain(v, w.x[0], n)
            return np.einsum("ij,i...,j...", HOOKE, e, f) * w.x[0]

        matrix = skfem.BilinearForm(form).assemble(basis)
        fixed = np.union1d(held, axis.all(["u^3"] if n else ["u^1", "u^2"]))
        for component, power, stressed in loads:
            force = skfem.LinearForm(
                lambda v, w, c=component, p=power: (
                    v[c] * (5 / 8) ** (2 + p) * (w.x[0] / 4) ** p * w.x[0]
                )
            ).assemble(end)
            u = skfem.solve(*skfem.condense(matrix, force, D=fixed))
            radius = basis.global_coordinates()[0]
            stress = np.tensordot(HOOKE, strain(basis.interpolate(u), radius, n), 1)
            factors.append(np.abs(stress[stressed]).max())
    return factors


def best_time(function, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = function()
        times.append(time.perf_counter() - start)
    return min(times), value


def command(*arguments):
    """Run Python with an empty cache, and return its peak memory in MB."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NOTCHFE_CACHE_DIR": folder}
        child = subprocess.Popen(
            [sys.executable, *arguments], cwd=folder, env=environment, stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def six_commands():
    return max(command("-m", "notchfe", "study", name, "--no-pictures") for name in STUDIES)


def six_in_one_process():
    return command("-c", f"import notchfe\nfor n in {STUDIES}: notchfe.study(n).save(n, False)")


def show(what, seconds, target="", remark=""):
    print(f"| {what} | {seconds:.2f} | {target} | {remark} |", flush=True)


if __name__ == "__main__":
    print("| Task | Seconds | Target | Remark |\n|---|---|---|---|")
    show("notchfe --help", best_time(lambda: command("-m", "notchfe", "--help"), 5)[0], 0.5)
    show("python -c 'import numpy'", best_time(lambda: command("-c", "import numpy"), 5)[0])
    for name, task in (("six commands", six_commands), ("one process", six_in_one_process)):
        seconds, megabytes = best_time(task, 1)
        show(f"Six studies, {name}", seconds, 15, f"{megabytes:.0f} MB; target 600")
    for name, task, target in (("notchfe", ours, 1), ("stock scikit-fem", stock, "")):
        seconds, factors = best_time(task, 3)
        show(f"Groove r 0.2, mesh and three loads, {name}", seconds, target, np.round(factors, 2))
