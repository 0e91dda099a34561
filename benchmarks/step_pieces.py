"""The peaks of STEP shafts that are solved in pieces, beside those of the whole solid in 3D.

    python benchmarks/step_pieces.py [NAME ...]

Each shaft has a cut on its thinner seat, and a shoulder that feels it. The reference is the whole
solid at twice the refinement. Errors are of the von Mises peak, under each unit load.
"""

import sys
import tempfile
import time
from math import radians
from pathlib import Path

import gmsh
import numpy as np
from step_speed import keyway

from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fields._tensors import von_mises
from notchfe.shapes._file import GeometryFile
from notchfe.shapes._section import CHANNELS

THIN, THICK, SHOULDER, END, FILLET = 30, 38, 70, 130, 1.5


def hole(occ, z, diameter, start=-30):
    cutter = [(3, occ.addCylinder(start, 0, z, 60, 0, 0, diameter / 2))]
    occ.rotate(cutter, 0, 0, 0, 0, 0, 1, radians(25))
    return cutter


def notch(occ, z):
    return [(3, occ.addCylinder(15, -30, z, 0, 60, 0, 4))]


def slot(occ, z, angle=0):
    return keyway(occ, THIN, z, 8, 4, 28, 0.6, angle, True)


# The bore, the z at which the cut ends, and its cutter.
SHAFTS = {
    "keyway, far": (0, 44, lambda occ: slot(occ, 30)),
    "keyway, near": (0, 64, lambda occ: slot(occ, 50, 40)),
    "two keyways": (0, 60, lambda occ: slot(occ, 46) + slot(occ, 46, 120)),
    "keyway in a tube": (14, 60, lambda occ: slot(occ, 46)),
    "hole, near": (0, 64, lambda occ: hole(occ, 60, 8)),
    "hole in a thin tube": (26, 58, lambda occ: hole(occ, 55, 6, start=0)),
    "notch, near": (0, 62, lambda occ: notch(occ, 58)),
}


def write_shaft(path, bore, cutter):
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    occ = gmsh.model.occ
    thin = occ.addCylinder(0, 0, 0, 0, 0, SHOULDER, THIN / 2)
    thick = occ.addCylinder(0, 0, SHOULDER, 0, 0, END - SHOULDER, THICK / 2)
    shaft, reach = occ.fuse([(3, thin)], [(3, thick)])[0], THIN / 2 + 0.1
    box = -reach, -reach, SHOULDER - 0.1, reach, reach, SHOULDER + 0.1
    edges = [tag for _, tag in occ.getEntitiesInBoundingBox(*box, 1)]
    shaft = occ.fillet([shaft[0][1]], edges, [FILLET])
    tools = [(3, occ.addCylinder(0, 0, -1, 0, 0, END + 2, bore / 2))] if bore else []
    occ.cut(shaft, tools + cutter(occ))
    occ.remove(occ.getEntities(0))
    occ.synchronize()
    gmsh.write(str(path))
    gmsh.finalize()


def peaks(path, border, settings):
    """Return the (cut or shoulder, load) peaks, the stated errors and the seconds."""
    start = time.perf_counter()
    part = build_part(GeometryFile(file=path, tension_side=[1, 0, 0]), settings, 0.3, cache=False)
    surface = part.field(CHANNELS).surface()
    seconds, stress = time.perf_counter() - start, von_mises(surface.stress)
    z = np.array([part.in_file(point)[2] for point in np.outer([0, 1], [0, 0, 1])])
    at_cut = z[0] + (z[1] - z[0]) * surface.points[:, 2] < border
    found = np.array([stress[:, side].max(axis=1) for side in (at_cut, ~at_cut)])
    return found, [part.kt_error(channel) for channel in CHANNELS], seconds


def percent(values):
    return ", ".join(f"{100 * value:+.1f}" for value in values)


if __name__ == "__main__":
    print("| Shaft | Solved | Seconds | Error at the cut, % | At the shoulder | Of Kt | Stated |")
    print("|" + "---|" * 7)
    for name in sys.argv[1:] or SHAFTS:
        bore, end, cutter = SHAFTS[name]
        with tempfile.TemporaryDirectory() as folder:
            write_shaft(path := Path(folder, "shaft.step"), bore, cutter)
            border = (end + SHOULDER - FILLET) / 2
            exact, _, _ = peaks(path, border, MeshSettings(solver="3d", refinement=2))
            for solver, how in (("auto", "in pieces"), ("3d", "whole")):
                found, stated, seconds = peaks(path, border, MeshSettings(solver=solver))
                errors = [*found / exact - 1, found.max(axis=0) / exact.max(axis=0) - 1, stated]
                figures = " | ".join(map(percent, errors))
                print(f"| {name} | {how} | {seconds:.1f} | {figures} |", flush=True)
