"""A cold `notchfe run` on STEP shafts with six steps and two keyways, and with ten times as many.

    python benchmarks/step_speed.py [REPEATS ...]

Each shaft is timed as a whole command with an empty cache, with its radii drawn and without them.
"""

import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from math import radians
from pathlib import Path

import gmsh
import numpy as np

SEATS = [(30, 60), (35, 45), (40, 25), (46, 55), (54, 15), (40, 25), (35, 50)]  # diameter, length
KEYWAYS = {0: (8, 4, 40, 0.25, 0), 3: (14, 5.5, 40, 0.4, 90)}  # width, depth, length, radius, angle
FILLET = 1.0
CASE = """geometry.file = "shaft.step"
material.name = "34crnimo6"
load = [{bending_stress = 250, torsion_stress = 100}]
"""


def keyway(occ, diameter, z, width, depth, length, radius, angle, rounded):
    floor, half, straight = diameter / 2 - depth, width / 2, (length - width) / 2
    corners = [(half, -straight), (half, straight), (0, straight + half)]
    corners += [(-y, -along) for y, along in corners]
    tags = [occ.addPoint(floor, y, z + along) for y, along in corners]
    sides = [occ.addLine(*tags[:2]), occ.addCircleArc(*tags[1:4], center=False)]
    sides += [occ.addLine(*tags[3:5]), occ.addCircleArc(*tags[4:], tags[0], center=False)]
    face = occ.addPlaneSurface([occ.addCurveLoop(sides)])
    cutter = [entity for entity in occ.extrude([(2, face)], 2 * depth, 0, 0) if entity[0] == 3]
    cutter = occ.fillet([cutter[0][1]], sides, [radius]) if rounded else cutter
    occ.rotate(cutter, 0, 0, 0, 0, 0, 1, radians(angle))
    return cutter


def write_shaft(path: Path, repeats: int, rounded: bool) -> None:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    occ, seats = gmsh.model.occ, SEATS * repeats
    z = np.cumsum([0] + [length for _, length in seats])
    bars = [(3, occ.addCylinder(0, 0, z[n], 0, 0, L, d / 2)) for n, (d, L) in enumerate(seats)]
    shaft = occ.fuse(bars[:1], bars[1:])[0]
    if rounded:
        edges = []
        for at, ((a, _), (b, _)) in zip(z[1:], pairwise(seats), strict=False):
            reach = min(a, b) / 2 + 0.1
            found = occ.getEntitiesInBoundingBox(
                -reach, -reach, at - 0.1, reach, reach, at + 0.1, 1
            )
            edges += [tag for _, tag in found]
        shaft = occ.fillet([shaft[0][1]], edges, [FILLET])
    cutters = [
        solid
        for n, (diameter, length) in enumerate(seats)
        if (sizes := KEYWAYS.get(n % len(SEATS)))
        for solid in keyway(occ, diameter, z[n] + length / 2, *sizes, rounded)
    ]
    shaft = occ.cut(shaft, cutters)[0]
    occ.remove(occ.getEntities(0))  # what is left of the cutters' outlines
    occ.synchronize()
    gmsh.write(str(path))
    gmsh.finalize()


def measure(repeats: int, rounded: bool) -> tuple[float, float]:
    """Return the seconds, and the gigabytes of the command and its children together."""
    import psutil

    with tempfile.TemporaryDirectory() as folder:
        write_shaft(Path(folder, "shaft.step"), repeats, rounded)
        Path(folder, "case.toml").write_text(CASE)
        command = [sys.executable, "-m", "notchfe", "run", "case.toml", "--no-cache"]
        start, most = time.perf_counter(), 0
        process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        while process.poll() is None:
            try:
                family = [process, *process.children(recursive=True)]
                most = max(most, sum(member.memory_info().rss for member in family))
            except psutil.NoSuchProcess:
                continue
            time.sleep(0.05)
        if process.returncode:
            raise SystemExit("The run failed.")
        return time.perf_counter() - start, most / 1e9


if __name__ == "__main__":
    print("| Keyways | Radii | Seconds | GB |\n|---|---|---|---|")
    for repeats in map(int, sys.argv[1:] or (1, 10)):
        for rounded in (True, False):
            seconds, memory = measure(repeats, rounded)
            radii = "drawn" if rounded else "left out"
            print(f"| {2 * repeats} | {radii} | {seconds:.1f} | {memory:.2f} |", flush=True)
