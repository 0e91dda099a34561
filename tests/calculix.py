"""A grooved tube solved by CalculiX: an eighth under three loads, or its section in tension."""

import subprocess

import numpy as np
from blocks import block

from notchfe.fields._elements import ELEMENTS

GROOVE = {"shape": "groove", "diameter": 10, "net_diameter": 8, "radius": 2, "bore": 2}
LOADS = {"axial": 1000.0, "torsion": 5.0, "bending": -2.0}  # N and N·m, in steps 1, 2 and 3
LENGTH, SPAN = 26.0, 16.7

_TYPES = {
    "tetra": "C3D4",
    "tetra10": "C3D10",
    "wedge": "C3D6",
    "wedge15": "C3D15",
    "hexahedron": "C3D8",
    "hexahedron20": "C3D20",
}
# The displacements that are held on the planes x = 0, y = 0 and z = 0.
_HELD = {"axial": ("1", "2", "3"), "torsion": ("23", "13", "12"), "bending": ("23", "2", "3")}


def _place(points, inner=1):
    """Half of the cells along z lie in the groove, and cells are thinnest at the outside."""
    depth, turn, along = 1 - points[:, 0], points[:, 1] * np.pi / 2, 2 * points[:, 2]
    mouth = np.sqrt(3)
    z = mouth * along + (LENGTH - 2 * mouth) * np.maximum(along - 1, 0) ** 2
    outer = 6 - np.sqrt(4 - np.minimum(z, mouth) ** 2)
    radius = outer - (outer - inner) * (0.15 * depth + 0.85 * depth**2)
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn), z])


def _right_handed(kind, points, cells):
    """Half of the tetrahedra of a cube come mirrored."""
    if kind.startswith("tetra"):
        mirrored = np.linalg.det(points[cells[:, 1:4]] - points[cells[:, :1]]) < 0
        cells[mirrored] = cells[mirrored][:, [0, 2, 1, 3, 6, 5, 4, 7, 9, 8][: cells.shape[1]]]
    return cells


def _end_forces(points, channel):
    """Return nodal forces on the end face whose resultant is a quarter of the load."""
    x, y, _ = points.T
    pattern = {"axial": [0 * x, 0 * x, 1 + 0 * x], "torsion": [-y, x, 0 * x]}
    pattern = np.transpose(pattern.get(channel, [0 * x, 0 * x, x]))
    load = LOADS[channel] * (1 if channel == "axial" else 1000) / 4
    share = np.hypot(x, y) * np.where(np.minimum(x, y) < 1e-9, 0.5, 1)
    return pattern * share[:, None] * load / (share @ (pattern**2).sum(axis=1))


def _step(points, channel):
    yield "*STEP\n*STATIC\n*BOUNDARY, OP=NEW"
    for axis, held in enumerate(_HELD[channel]):
        for node in np.flatnonzero(np.abs(points[:, axis]) < 1e-9):
            yield from (f"{3 * node + 7}, {dof}, {dof}" for dof in held)
    if channel == "bending":
        yield "7, 1, 1"
    yield "*CLOAD, OP=NEW"
    end = np.flatnonzero(points[:, 2] > LENGTH - 1e-9)
    for node, force in zip(end, _end_forces(points[end], channel), strict=True):
        yield from (f"{3 * node + 7}, {dof + 1}, {force[dof]:.9e}" for dof in range(3))
    yield "*NODE FILE\nU\n*EL FILE\nS\n*END STEP"


def binary(deck):
    return deck.replace("*NODE FILE", "*NODE OUTPUT").replace("*EL FILE", "*ELEMENT OUTPUT")


def solve(folder, kinds, counts, edit=str):
    """Run ccx on a deck that `edit` may change, and return the [geometry] table of its result."""
    points, cells = block(kinds, counts, _place)
    cells = {_TYPES[kind]: _right_handed(kind, points, rows) for kind, rows in cells.items()}
    steps = [line for channel in LOADS for line in _step(points, channel)]
    return _run(folder, edit("\n".join([*_model(points, cells), *steps])))


def solve_section(folder, element, output, bore):
    """Solve half of the meridian section, along y, with plane elements such as CAX8."""
    kind = {"4": "hexahedron", "6": "wedge15", "8": "hexahedron20"}[element[3]]
    counts = (12, 24, 1) if kind == "hexahedron" else (8, 16, 1)
    points, cells = block(kind, counts, lambda cube: _place(cube[:, [0, 2, 1]], bore / 2))
    rows = cells[kind][:, ELEMENTS[kind].nodes[:, 2] == 0]
    points = points[:, [0, 2, 1]]
    used = np.unique(rows)
    step = ["*STEP\n*STATIC\n*BOUNDARY"]
    step += [f"{3 * node + 7}, 2, 2" for node in used[points[used, 1] < 1e-9]]
    step += [f"{3 * node + 7}, 1, 1" for node in used[points[used, 0] < 1e-9]]
    end = used[points[used, 1] > LENGTH - 1e-9]
    forces = LOADS["axial"] * points[end, 0] / points[end, 0].sum()
    step += ["*CLOAD", *(f"{3 * n + 7}, 2, {f:.9e}" for n, f in zip(end, forces, strict=True))]
    step += [f"*EL FILE, OUTPUT={output}\nS\n*END STEP"]
    table = _run(folder, "\n".join([*_model(points, {element: rows}), *step]))
    results = {"axial": table["results"]["axial"]}
    return table | {"results": results, "axis": "y", "mirrors": ["y"], "nominal_bore": bore}


def _model(points, cells):
    """Return the deck up to its first step. Node numbers have gaps."""
    lines = ["*NODE"]
    lines += [f"{3 * n + 7}, {x:.9e}, {y:.9e}, {z:.9e}" for n, (x, y, z) in enumerate(points)]
    for element, rows in cells.items():
        lines.append(f"*ELEMENT, TYPE={element}, ELSET=ALL")
        for row in 3 * rows + 7:
            entries = [str(entry) for entry in (len(lines), *row)]
            lines.append(",\n".join(filter(None, map(", ".join, (entries[:16], entries[16:])))))
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3"]
    return [*lines, "*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL"]


def _run(folder, deck):
    (folder / "shaft.inp").write_text(deck + "\n")
    subprocess.run(["ccx", "shaft"], cwd=folder, check=True, capture_output=True, timeout=300)
    return {
        "results": {
            channel: {"file": str(folder / "shaft.frd"), "step": step, "load": load}
            for step, (channel, load) in enumerate(LOADS.items(), 1)
        },
        "length_unit": "mm",
        "stress_unit": "MPa",
        "nominal_diameter": 8,
        "nominal_bore": 2,
        "radius": 2,
        "span": [-SPAN, SPAN],
        "mirrors": ["x", "y", "z"],
    }
