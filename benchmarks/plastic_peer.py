"""The groove of plastic.py in CalculiX, as lean as tension with torsion allows.

Its axisymmetric elements cannot twist. So the model is one thin wedge of C3D20R bricks, in which
every node moves as its twin on the first face does, and the mirror plane halves it.
"""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

OUTER, ROOT, RADIUS, LENGTH = 10.0, 8.0, 1.0, 30.0
WEDGE = np.radians(1)
# Version 2.20 takes deformation plasticity at finite strain, and without NLGEOM its kinematic
# hardening misses the loop of a single cube. So it runs at finite strain, on a stiffer material.
STIFFER = 20
_QUAD = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]


def meridian(count):
    """Return (r, z) on a grid: along the surface from the root, and from there to a tiny bore.

    There are `count` cells round the arc and inwards, and those of the shank lie beside them.
    """
    arc = np.linspace(0, 1, count + 1) ** 1.3 * np.pi / 2
    surface = np.column_stack([ROOT + RADIUS * (1 - np.cos(arc)), RADIUS * np.sin(arc)])
    far = np.geomspace(2.5, LENGTH, max(count // 2, 3))
    surface = np.r_[surface, [[OUTER, RADIUS]], np.column_stack([OUTER + 0 * far, far])]
    inner = np.column_stack([np.full(len(surface), 0.05), np.linspace(0, LENGTH, len(surface))])
    inner[:, 1] = LENGTH * (inner[:, 1] / LENGTH) ** 1.3
    depth = np.r_[0, np.geomspace(0.1 / count, 1, count + 1)]
    corners = surface[:, None] + depth[:, None] * (inner - surface)[:, None]
    grid = np.zeros((2 * len(surface) - 1, 2 * len(depth) - 1, 2))
    grid[::2, ::2] = corners
    grid[1::2], grid[:, 1::2] = (grid[:-1:2] + grid[2::2]) / 2, 0
    grid[:, 1::2] = (grid[:, :-1:2] + grid[:, 2::2]) / 2
    middle = (arc[:-1] + arc[1:]) / 2
    grid[1 : 2 * count : 2, 0] = [ROOT + RADIUS, 0] + RADIUS * np.c_[
        -np.cos(middle), np.sin(middle)
    ]
    return grid


def model(grid):
    """Return the cards of the mesh and its constraints, and the node that takes the loads."""
    number = 1 + np.arange(3 * grid[..., 0].size).reshape(3, *grid.shape[:2])
    cells = []
    for i, j in np.ndindex(len(grid) // 2, grid.shape[1] // 2):
        front, middle, back = ([n[2 * i + a, 2 * j + b] for a, b in _QUAD] for n in number)
        cells.append([*back[:4], *front[:4], *back[4:], *front[4:], *middle[:4]])
    nodes, ties, master = ["*NODE"], ["*EQUATION"], number[0, -1, 0]
    for node in np.unique(cells):
        layer, i, j = np.unravel_index(node - 1, number.shape)
        (r, z), twin, angle = grid[i, j], number[0, i, j], layer * WEDGE / 2
        cos, sin = np.cos(angle), np.sin(angle)
        nodes.append(f"{node}, {r * cos:.12f}, {r * sin:.12f}, {z:.12f}")
        lead, lever = (master, r / OUTER) if i == len(grid) - 1 else (twin, 1.0)
        follows = {
            1: [(twin, 1, cos), (lead, 2, -sin * lever)],
            2: [(twin, 1, sin), (lead, 2, cos * lever)],
            3: [(lead, 3, 1.0)],
        }
        for axis, terms in follows.items():
            if (terms := [term for term in terms if term[2]])[0][0] != node:
                text = (f"{n}, {k}, {-factor:.12f}" for n, k, factor in terms)
                ties += [str(len(terms) + 1), ", ".join([f"{node}, {axis}, 1", *text])]
    cards = [*nodes, "*ELEMENT, TYPE=C3D20R, ELSET=ALL"]
    for label, cell in enumerate(cells, 1):
        cards += [", ".join(map(str, [label, *cell[:15]])) + ",", ", ".join(map(str, cell[15:]))]
    cards += [*ties, "*NSET, NSET=ROOT", *map(str, number[0, :3, 0])]
    return [*cards, "*BOUNDARY", *(f"{node}, 2, 3" for node in number[0, 0])], master


def solve(count, material, path):
    """Return the seconds, and ε_zz and γ_θz at the root after each row of nominal stresses."""
    grid = meridian(count)
    cards, master = model(grid)
    cards += ["*MATERIAL, NAME=M", material, "*SOLID SECTION, ELSET=ALL, MATERIAL=M"]
    for name, values in zip(("PULL", "TWIST"), np.r_[[[0, 0]], path].T, strict=True):
        cards += [f"*AMPLITUDE, NAME={name}", *(f"{t}, {x:.6f}" for t, x in enumerate(values))]
    share = WEDGE / (2 * np.pi) * np.pi * ROOT**2
    cards += ["*STEP, NLGEOM, INC=10000\n*STATIC, DIRECT", f"1, {len(path)}"]
    cards += ["*CONTROLS, PARAMETERS=TIME INCREMENTATION\n20, 30, 30, 40"]
    cards += ["*CLOAD, AMPLITUDE=PULL", f"{master}, 3, {share:.9f}"]
    cards += ["*CLOAD, AMPLITUDE=TWIST", f"{master}, 2, {share * ROOT / 2 / OUTER:.9f}"]
    cards += ["*NODE PRINT, NSET=ROOT\nU", "*END STEP"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "groove.inp").write_text("\n".join(cards) + "\n")
        start = time.perf_counter()
        subprocess.run(["ccx", "groove"], cwd=folder, check=True, capture_output=True)
        seconds, text = time.perf_counter() - start, Path(folder, "groove.dat").read_text()
    rows = [line.split()[1:] for line in text.splitlines() if len(line.split()) == 4]
    moved = np.array(rows, dtype=float).reshape(len(path), 3, 3)
    slope = np.array([-3, 4, -1])  # of a parabola through three nodes, at the first
    return seconds, STIFFER * (slope @ moved)[:, [2, 1]] / (slope @ grid[:3, 0, 1])


def ramberg_osgood(modulus, ratio, strength, exponent):
    proof = strength * 0.002**exponent
    law = (STIFFER * modulus, ratio, proof, 1 / exponent, 0.002 * modulus / proof)
    return "*DEFORMATION PLASTICITY\n" + ", ".join(f"{x:.6f}" for x in law)


def linear_kinematic(modulus, ratio, yield_stress, slope):
    return (
        f"*ELASTIC\n{STIFFER * modulus}, {ratio}\n"
        f"*PLASTIC, HARDENING=KINEMATIC\n{yield_stress}, 0\n{yield_stress + slope}, {1 / STIFFER}"
    )
