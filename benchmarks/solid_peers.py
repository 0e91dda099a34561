"""NGSolve, set up for the 3D benchmarks. It is an optional install: pip install ngsolve"""

import numpy as np

from notchfe._solver.solid.iteration import TOLERANCE
from notchfe.fields._tensors import from_matrix, principal, von_mises

THREADS = 2


def netgen_mesh(mesh):
    """Hand a notchfe mesh to NGSolve, curved edges included."""
    import netgen.meshing
    import ngsolve

    copy = netgen.meshing.Mesh(dim=3)
    copy.AddPoints(np.ascontiguousarray(mesh.points))
    cells = np.ascontiguousarray(mesh.cells[:, [0, 2, 1, 3, 6, 4, 7, 5, 9, 8]])
    copy.AddElements(3, copy.AddRegion("bar", 3), cells, base=0)
    for name, faces in (("support", mesh.support), ("load", mesh.load)):
        faces = np.ascontiguousarray(faces[:, [0, 1, 2, 4, 5, 3]])
        copy.AddElements(2, copy.AddRegion(name, 2), faces, base=0)
    return ngsolve.Mesh(copy)


def hooke(gradient, poissons_ratio):
    import ngsolve as ng

    strain = ng.Sym(gradient)
    swelling = poissons_ratio / (1 - 2 * poissons_ratio) * ng.Trace(strain)
    return (strain + swelling * ng.Id(3)) / (1 + poissons_ratio)


def ngsolve_solve(mesh, order, method, loads, radius, poissons_ratio):
    """Return each load's displacement and work. `method` is one of

    cholesky    sparse Cholesky on 3 × 3 blocks
    bddc        BDDC as it comes, with one unknown per edge on its coarse level
    bddc-vertex BDDC with only the vertices on its coarse level
    """
    import ngsolve as ng

    if method.startswith("bddc"):
        space = ng.VectorH1(mesh, order=order, dirichlet="support")
        if method == "bddc-vertex":
            for component in range(3):
                block = space.Range(component)
                edges = ng.IntRange(block.start + mesh.nv, block.stop)
                space.SetCouplingType(edges, ng.COUPLING_TYPE.INTERFACE_DOF)
    else:
        space = ng.H1(mesh, order=order, dim=3, dirichlet="support")
    u, v = space.TnT()
    energy = ng.InnerProduct(hooke(ng.Grad(u), poissons_ratio), ng.Grad(v)).Compile()
    rule = {ng.TET: ng.IntegrationRule(ng.TET, 2 * order - 2)}
    form = ng.BilinearForm(energy * ng.dx(intrules=rule), symmetric=True)
    if method.startswith("bddc"):
        preconditioner = ng.Preconditioner(form, "bddc", inverse="sparsecholesky")
    form.Assemble()
    if method == "cholesky":
        inverse = form.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    else:
        inverse = ng.solvers.CGSolver(form.mat, preconditioner.mat, tol=TOLERANCE, maxiter=2000)
    tractions = {
        "axial": (0, 0, 1),
        "torsion": (-ng.y / radius, ng.x / radius, 0),
        "bending": (0, 0, ng.x / radius),
    }
    solved = []
    for load in loads:
        forces = ng.LinearForm(ng.CF(tractions[load]) * v * ng.ds("load")).Assemble().vec
        displacement = ng.GridFunction(space)
        displacement.vec.data = inverse * forces
        solved.append((displacement, ng.InnerProduct(forces, displacement.vec)))
    return solved


def ngsolve_factors(shape, poissons_ratio, method, notch_size, largest, grading):
    """Go from dimensions to the six factors with cubic elements on the whole bar.

    `notch_size` is in notch radii, and `largest` in radii of the bar.
    """
    import ngsolve as ng
    from netgen import occ

    radius, length = shape.diameter / 2, 1.5 * shape.diameter
    bar = occ.Cylinder((0, 0, -length), occ.Z, radius, 2 * length)
    if shape.section.bore:
        bar -= occ.Cylinder((0, 0, -length), occ.Z, shape.bore / 2, 2 * length)
    bar.faces.Min(occ.Z).name, bar.faces.Max(occ.Z).name = "support", "load"
    r = shape.notch.radius
    if shape.shape == "cross-hole":
        start = -2 * radius if shape.through else 0
        cutter = occ.Cylinder((start, 0, 0), occ.X, r, 4 * radius)
    else:
        centre = radius - shape.depth + r
        cutter = occ.Cylinder((centre, -2 * radius, 0), occ.Y, r, 4 * radius)
        bar -= occ.Box((centre, -2 * radius, -r), (2 * radius, 2 * radius, r))
    cutter.faces.name, cutter.faces.maxh = "notch", notch_size * r
    geometry = occ.OCCGeometry(bar - cutter)
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=largest * radius, grading=grading, curvaturesafety=1))
    mesh.Curve(3)
    loads = ("axial", "torsion", "bending")
    places = mesh.MapToAllElements(ng.IntegrationRule(ng.TRIG, 6), mesh.Boundaries("notch"))
    factors = []
    solved = ngsolve_solve(mesh, 3, method, loads, radius, poissons_ratio)
    for load, (u, _) in zip(loads, solved, strict=True):
        stress = from_matrix(_surface_stress(u, poissons_ratio)(places).reshape(-1, 3, 3))
        nominal = 3**0.5 if load == "torsion" else 1
        factors += [np.abs(principal(stress)).max(), von_mises(stress).max() / nominal]
    return factors, len(u.vec.FV().NumPy())


def _surface_stress(u, poissons_ratio):
    """Smooth the plane stress on the notch, as notchfe does. Raw gradients need a finer mesh."""
    import ngsolve as ng

    mesh, normal = u.space.mesh, ng.specialcf.normal(3)
    plane = ng.Id(3) - ng.OuterProduct(normal, normal)
    strain = plane * ng.Sym(ng.BoundaryFromVolumeCF(ng.Grad(u))) * plane
    swelling = poissons_ratio / (1 - poissons_ratio) * ng.Trace(strain)
    notch = mesh.Boundaries("notch")
    smooth = ng.GridFunction(ng.H1(mesh, order=2, dim=9, definedon=notch))
    smooth.Set(((strain + swelling * plane) / (1 + poissons_ratio)).Compile(), definedon=notch)
    return smooth
