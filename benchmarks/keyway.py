"""The keyway's Kt beside NGSolve's, which draws, meshes and solves its own quarter of the bar.

pip install ngsolve
python benchmarks/keyway.py
"""

from math import sqrt

import ngsolve as ng
import numpy as np
from netgen import occ

import notchfe
from notchfe.fields._tensors import from_matrix, principal, von_mises

DIAMETER, WIDTH, DEPTH, LENGTH, RADIUS = 32, 8, 4, 32, 0.64
POISSON, ORDER = 0.3, 4


def quarter():
    floor, centre, top = DIAMETER / 2 - DEPTH, (LENGTH - WIDTH) / 2, LENGTH / 2 + 1.5 * DIAMETER
    plane = occ.WorkPlane(occ.Axes((floor, 0, 0), n=occ.X, h=occ.Z))
    outline = plane.MoveTo(-centre, -WIDTH / 2).Line(2 * centre).Arc(WIDTH / 2, 180)
    cutter = outline.Line(2 * centre).Arc(WIDTH / 2, 180).Face().Extrude(DIAMETER * occ.X)
    cutter = cutter.MakeFillet(cutter.faces.Min(occ.X).edges, RADIUS)
    box = occ.Box((-DIAMETER, 0, 0), (DIAMETER, DIAMETER, top))
    body = (occ.Cylinder((0, 0, -top), occ.Z, DIAMETER / 2, 2 * top) - cutter) * box
    body.faces.name = "free"
    for face in body.faces:
        if floor + 1e-6 < face.center.x < floor + RADIUS:
            face.maxh = 0.5 * RADIUS
    body.faces.Min(occ.Y).name, body.faces.Min(occ.Z).name = "side", "middle"
    body.faces.Max(occ.Z).name = "end"
    mesh = ng.Mesh(occ.OCCGeometry(body).GenerateMesh(maxh=DIAMETER / 4, grading=0.5))
    mesh.Curve(ORDER)
    return mesh


def hooke(gradient):
    strain = ng.Sym(gradient)
    return (strain + POISSON / (1 - 2 * POISSON) * ng.Trace(strain) * ng.Id(3)) / (1 + POISSON)


def factors(mesh, held, tractions):
    """Return the principal and von Mises peak for each end traction."""
    space = ng.VectorH1(mesh, order=ORDER, **held)
    u, v = space.TnT()
    energy = ng.InnerProduct(hooke(ng.Grad(u)), ng.Grad(v)) + 1e-12 * u * v  # no drift along x
    form = ng.BilinearForm(energy.Compile() * ng.dx, symmetric=True)
    smoother = ng.Preconditioner(form, "bddc", inverse="sparsecholesky")
    form.Assemble()
    solver = ng.solvers.CGSolver(form.mat, smoother.mat, tol=1e-7, maxiter=2000)
    places = mesh.MapToAllElements(ng.IntegrationRule(ng.TRIG, 6), mesh.Boundaries("free"))
    for traction in tractions:
        load = ng.LinearForm(ng.CF(traction) * v * ng.ds("end")).Assemble()
        solution = ng.GridFunction(space)
        solution.vec.data = solver * load.vec
        sampled = ng.BoundaryFromVolumeCF(hooke(ng.Grad(solution)))(places)
        stress = from_matrix(sampled.reshape(-1, 3, 3))
        yield np.abs(principal(stress)).max(), von_mises(stress).max()


def main():
    mesh, x, y = quarter(), ng.x / (DIAMETER / 2), ng.y / (DIAMETER / 2)
    even = {"dirichlety": "side", "dirichletz": "middle"}
    odd = {"dirichletx": "side|middle", "dirichlety": "middle", "dirichletz": "side"}
    axial, bending = factors(mesh, even, [(0, 0, 1), (0, 0, x)])
    ((shear, equivalent),) = factors(mesh, odd, [(-y, x, 0)])
    theirs = {"axial": axial, "bending": bending, "torsion": (shear, equivalent / sqrt(3))}
    sizes = {"diameter": DIAMETER, "width": WIDTH, "depth": DEPTH, "length": LENGTH}
    ours = notchfe.kt({"geometry": {"shape": "keyway", "radius": RADIUS, **sizes}}).kt
    print(f"NGSolve: {mesh.ne:,} tetrahedra of order {ORDER}")
    for load, peaks in theirs.items():
        for name, peak in zip(("principal", "von_mises"), peaks, strict=True):
            own = getattr(ours[load], name)
            print(f"{load:8}{name:10} {own:.3f}  NGSolve {peak:.3f}  {own / peak - 1:+.1%}")


if __name__ == "__main__":
    main()
