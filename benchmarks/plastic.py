"""Plastic fields of a U groove under tension and torsion, beside CalculiX (`ccx`).

    python benchmarks/plastic.py

Both programs take Ramberg and Osgood's curve in phase, and linear kinematic hardening out of phase.
Each runs at the cheapest of the settings tried that gives the amplitudes of ε_zz and γ_θz at the
root within 1% of notchfe's on a finer mesh with finer steps. notchfe also runs at its default.
"""

import json
import os
import subprocess
import sys
import tempfile
import time

import numpy as np
import plastic_peer as peer

import notchfe
from notchfe.fields import PlasticLoad
from notchfe.materials import Material

E, NU, CURVE, LINEAR = 210e3, 0.3, (1100, 0.15), (350, 30e3)
GROOVE = {"shape": "groove", "diameter": 20, "net_diameter": 16, "radius": 1}
LOADS = {"axial": 250, "torsion": 150}
FITTED = {"cyclic_strength_coefficient": CURVE[0], "cyclic_hardening_exponent": CURVE[1]}
GIVEN = {"chaboche": {"yield_stress": LINEAR[0], "moduli": [LINEAR[1]], "rates": [0]}}


def command(phase):
    """Return the seconds of a whole run at the default settings, with an empty cache."""
    case = {
        "geometry": GROOVE,
        "material": {"name": "34crnimo6", "youngs_modulus": E, "poissons_ratio": NU, **FITTED},
        "load": [{f"{channel}_stress": size for channel, size in LOADS.items()} | {"phase": phase}],
        "method": {"name": "local-strain", "plasticity": "fe", "criterion": "fatemi-socie"},
    }
    with tempfile.TemporaryDirectory() as folder:
        start, script = time.perf_counter(), f"import notchfe; notchfe.run({json.dumps(case)})"
        environment = os.environ | {"NOTCHFE_CACHE_DIR": folder}
        subprocess.run([sys.executable, "-c", script], env=environment, check=True)
        return time.perf_counter() - start


def ours(hardening, phase, refinement):
    """Return the seconds from the shape to the two amplitudes, meshing included, and those."""
    start, material = time.perf_counter(), Material(youngs_modulus=E, **hardening)
    case = {"geometry": GROOVE, "material": material, "mesh": {"refinement": refinement}}
    load = PlasticLoad(amplitude=LOADS, phase=phase)
    root = notchfe.solve(case, cache=False).plastic_cycle(material, load).at([8, 0, 0])
    return time.perf_counter() - start, np.ptp(root.strain[:, 0, [2, 4]], axis=0) * [0.5, 1]


def peer_in_phase():
    seconds, strains = peer.solve(6, peer.ramberg_osgood(E, NU, *CURVE), [list(LOADS.values())])
    return seconds, strains[0]


def peer_out_of_phase(count=6, steps=72, cycles=3):
    """The first half cycle raises the load, and the third cycle shows that the second repeats."""
    angle = np.arange(1, steps * cycles + 1)[:, None] * 2 * np.pi / steps
    path = list(LOADS.values()) * np.sin(angle - [0, np.pi / 2]) * np.minimum(angle / np.pi, 1)
    seconds, strains = peer.solve(count, peer.linear_kinematic(E, NU, *LINEAR), path)
    return seconds, np.ptp(strains[-steps:], axis=0) / 2


if __name__ == "__main__":
    print("| Whole run | Seconds | Target |\n|---|---|---|")
    for name, phase, target in (("In phase", 0, 3), ("90° out of phase", 90, 20)):
        print(f"| {name} | {min(command(phase) for _ in range(2)):.1f} | {target} |", flush=True)
    print("\n| Loading | notchfe, s | error | CalculiX, s | error | Times faster (target 5) |")
    print("|---|---|---|---|---|---|")
    for name, hardening, phase, cheapest, other in (
        ("In phase", FITTED, 0, 0.8, peer_in_phase),
        ("90° out of phase", GIVEN, 90, 0.6, peer_out_of_phase),
    ):
        reference = ours(hardening, phase, 1.6 if phase else 2.5)[1]
        theirs = other()
        for refinement in (cheapest, 1):
            runs = ours(hardening, phase, refinement), theirs
            cells = [f"{t:.2f} | {np.abs(found / reference - 1).max():.1%}" for t, found in runs]
            row = f"{name}, refinement {refinement} | {' | '.join(cells)}"
            print(f"| {row} | {theirs[0] / runs[0][0]:.1f} |", flush=True)
