"""A shaft's notches beside one whole 3D model in NGSolve, under the real transverse forces.

pip install ngsolve
python benchmarks/shaft_peer.py

NGSolve draws, meshes and solves its own half of the shaft. The three notches are close enough to
interact. Each peak is the largest von Mises stress over a turn of the shaft. The second table shows
what the shear force adds where the same notch lies nearer to a bearing.
"""

from math import pi

import ngsolve as ng
import numpy as np
from netgen import occ

from notchfe._analysis.notches import notches
from notchfe._case.features import read_features
from notchfe._mesh.settings import MeshSettings
from notchfe.fields._tensors import from_matrix, von_mises
from notchfe.shapes import Stepped

SMALL, LARGE, STEP, LENGTH, FILLET = 25, 32, 90, 150, 1.5
GROOVE = {"kind": "ring-groove", "at": 54, "net_diameter": 23, "width": 1.85, "radius": 0.6}
KEYWAY = {"kind": "keyway", "at": 71, "width": 8, "depth": 4, "length": 24, "radius": 0.5}
SHARES = {"ring-groove": (51, 56.5), "keyway": (58, 85), "shoulder": (86.5, 92)}  # of z
FORCE, FORCE_AT, TORQUE = 9000.0, 125, 120e3  # N, mm, N·mm; the bearings are at the two ends
REACTION = FORCE * (1 - FORCE_AT / LENGTH)
ARMS = np.array([0.25, 0.5, 1, 2, 4])  # M/(V d)
POISSON, ORDER = 0.3, 4


def half_shaft():
    (root, outer), r = (GROOVE["net_diameter"] / 2, SMALL / 2), GROOVE["radius"]
    plane = occ.WorkPlane(occ.Axes((0, 0, 0), n=occ.Y, h=occ.Z))  # its x is z, and its y is x
    plane.MoveTo(0, 0).LineTo(0, outer).Direction(1, 0).Line(GROOVE["at"] - GROOVE["width"] / 2)
    plane.Rotate(-90).Line(outer - root - r).Arc(r, 90).Line(GROOVE["width"] - 2 * r).Arc(r, 90)
    plane.Line(outer - root - r).LineTo(STEP - FILLET, outer).Direction(1, 0).Arc(FILLET, 90)
    plane.LineTo(STEP, LARGE / 2).LineTo(LENGTH, LARGE / 2).LineTo(LENGTH, 0).Close()
    body = plane.Reverse().Face().Revolve(occ.Axis((0, 0, 0), occ.Z), 180)
    floor, width = outer - KEYWAY["depth"], KEYWAY["width"]
    run = KEYWAY["length"] - width
    plane = occ.WorkPlane(occ.Axes((floor, 0, KEYWAY["at"]), n=occ.X, h=occ.Z))
    plane.MoveTo(-run / 2, -width / 2).Line(run).Arc(width / 2, 180).Line(run).Arc(width / 2, 180)
    cutter = plane.Face().Extrude(SMALL * occ.X)
    body -= cutter.MakeFillet(cutter.faces.Min(occ.X).edges, KEYWAY["radius"])
    body.faces.name = "free"
    for face in body.faces:
        x, y, z = face.center
        if abs(y) < 1e-6:
            face.name = "side"
        elif floor + 1e-6 < x < floor + KEYWAY["radius"]:
            face.maxh = 0.6 * KEYWAY["radius"]
        elif 0.3 < abs(z - GROOVE["at"]) < GROOVE["width"] / 2 - 1e-6:
            face.maxh = 0.58 * r
        elif STEP - FILLET < z < STEP - 1e-6:
            face.maxh = 0.6 * FILLET
    body.faces.Min(occ.Z).name, body.faces.Max(occ.Z).name = "first", "last"
    mesh = occ.OCCGeometry(body).GenerateMesh(maxh=SMALL / 3, grading=0.75, curvaturesafety=1)
    mesh = ng.Mesh(mesh)
    mesh.Curve(ORDER)
    places = mesh.MapToAllElements(ng.IntegrationRule(ng.TET, 6), ng.VOL)
    sizes = ng.Det(ng.specialcf.JacobianMatrix(3))(places).reshape(mesh.ne, -1)
    assert (sizes / sizes.mean(axis=1)[:, None]).min() > 0, "a curved element is inverted"
    return mesh


def hooke(gradient):
    strain = ng.Sym(gradient)
    return (strain + POISSON / (1 - 2 * POISSON) * ng.Trace(strain) * ng.Id(3)) / (1 + POISSON)


def stresses(mesh, places, held, loads):
    """Yield the stress for each traction on the first end and force in the body.

    The last end is held. The transverse forces leave it no moment, so it acts as a bearing.
    """
    space = ng.VectorH1(mesh, order=ORDER, **held)
    u, v = space.TnT()
    energy = ng.InnerProduct(hooke(ng.Grad(u)), ng.Grad(v)).Compile()
    form = ng.BilinearForm(energy * ng.dx, symmetric=True)
    smoother = ng.Preconditioner(form, "bddc", inverse="sparsecholesky")
    form.Assemble()
    solver = ng.solvers.CGSolver(form.mat, smoother.mat, tol=1e-5, maxiter=2000)
    for traction, body in loads:
        load = ng.LinearForm(ng.CF(traction) * v * ng.ds("first") + ng.CF(body) * v * ng.dx)
        solution = ng.GridFunction(space)
        solution.vec.data = solver * load.Assemble().vec
        sampled = ng.BoundaryFromVolumeCF(hooke(ng.Grad(solution)))(places)
        yield from_matrix(sampled.reshape(-1, 3, 3))


def whole_model():
    """Return z, and the stress of the forces along x and y, of unit moments, and of the torque."""
    mesh = half_shaft()
    print(f"NGSolve: {mesh.ne:,} tetrahedra of order {ORDER}", flush=True)
    places = mesh.MapToAllElements(ng.IntegrationRule(ng.TRIG, 6), mesh.Boundaries("free"))
    bearing, inertia, none = -REACTION / (pi * SMALL**2 / 4), pi * SMALL**4 / 64, (0, 0, 0)
    hub = FORCE / (pi * LARGE**2 / 4) * ng.exp(-(((ng.z - FORCE_AT) / 8) ** 2)) / (8 * pi**0.5)
    twist = -TORQUE / (2 * inertia)
    even = {"dirichletx": "last", "dirichlety": "last|side", "dirichletz": "last"}
    odd = {"dirichletx": "last|side", "dirichlety": "last", "dirichletz": "last|side"}
    along_x = [((bearing, 0, 0), (hub, 0, 0)), ((0, 0, -ng.x / inertia), none)]
    along_y = [((0, bearing, 0), (0, hub, 0)), ((0, 0, -ng.y / inertia), none)]
    force_x, moment_x = stresses(mesh, places, even, along_x)
    force_y, moment_y, torsion = stresses(
        mesh, places, odd, [*along_y, ((-twist * ng.y, twist * ng.x, 0), none)]
    )
    return (
        ng.z(places).ravel(),
        np.array([force_x, force_y]),
        np.array([moment_x, moment_y]),
        torsion,
    )


def peak(bending, torsion):
    """The two halves of the shaft are mirror images, so a full turn covers both."""
    turn = np.radians(np.arange(0, 360, 3))
    return max(
        von_mises(np.cos(a) * bending[0] + np.sin(a) * bending[1] + torsion).max() for a in turn
    )


def own_peaks(notch):
    field, section = notch.part.field(["bending", "cross_bending", "torsion"]), notch.part.section
    stress = field.surface().stress
    bending = stress[:2] * REACTION * notch.span[1] / section.resultant("bending")
    torsion = stress[2] * TORQUE / section.resultant("torsion")
    return peak(bending, 0.0), von_mises(torsion).max(), peak(bending, torsion)


def main():
    z, forces, moments, torsion = whole_model()
    shaft = Stepped(diameters=[SMALL, LARGE], segment_lengths=[STEP, LENGTH - STEP], radii=FILLET)
    features, shear = read_features([GROOVE, KEYWAY], shaft, "benchmark"), {}
    for notch in notches(shaft, features, MeshSettings(), POISSON, hubs=()):
        rows = (z >= SHARES[notch.kind][0]) & (z <= SHARES[notch.kind][1])
        force, moment, twist = forces[:, rows], moments[:, rows], torsion[rows]
        theirs = peak(force, 0.0), von_mises(twist).max(), peak(force, twist)
        for load, own, other in zip(
            ("bending", "torsion", "both"), own_peaks(notch), theirs, strict=True
        ):
            print(
                f"{notch.kind:12}{load:8}{own:7.1f}  NGSolve {other:7.1f}  {own / other - 1:+.1%}"
            )
        if notch.kind == "keyway":  # shear_force.py has their shear
            even = peak(REACTION * notch.span[1] * moment, twist)
            print(f"{'':12}both, if NGSolve too has the largest moment all along: {even:.1f}")
        else:
            alone = force / REACTION - notch.span[1] * moment
            arms = ARMS * notch.part.section.diameter
            true = [peak(arm * moment + alone, 0.0) for arm in arms]
            shear[notch.kind] = true / (arms * peak(moment, 0.0)) - 1
    print("The true peak ÷ that without shear force, less one, in %, at M/(V d) =", ARMS)
    for kind, excess in shear.items():
        print(f"{kind:12}", np.round(100 * excess, 1))


if __name__ == "__main__":
    main()
