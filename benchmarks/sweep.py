"""A sweep of 50 radii of a groove, on one worker and on two.

    python benchmarks/sweep.py [WORKERS ...]

Each figure is a whole `notchfe sweep` command with an empty cache, start-up included. The
worker counts take turns, so that a busy spell of the machine hits all alike.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROUNDS = 3
CASE = """
geometry = {shape = "groove", diameter = 8, net_diameter = 5, radius = 1.25, angle = 60}
material = {name = "en3b"}
load = [{axial_stress = 275, torsion_stress = 158.8}]
method = {name = "sed"}
"""


def time_sweep(workers):
    """Return the seconds and the runs."""
    options = ["--vary", "geometry.radius=0.2:4:50:log", "--workers", str(workers), "--json"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.toml").write_text(CASE)
        start = time.perf_counter()
        text = subprocess.check_output(
            [sys.executable, "-m", "notchfe", "sweep", "case.toml", *options],
            cwd=folder,
            env=os.environ | {"NOTCHFE_CACHE_DIR": folder},
        )
        return time.perf_counter() - start, json.loads(text)["runs"]


if __name__ == "__main__":
    counts = [int(count) for count in sys.argv[1:] or (1, 2)]
    rounds = [[time_sweep(count) for count in counts] for _ in range(ROUNDS)]
    first = rounds[0][0][1]
    assert len(first) == 50 and all("results" in run for run in first)
    assert all(runs == first for row in rounds for _, runs in row)
    walls = np.array([[wall for wall, _ in row] for row in rounds]).T
    print("| Workers | Median seconds | Range | Speed-up |\n|---|---|---|---|")
    for count, wall in zip(counts, walls, strict=True):
        gain = np.median(walls[0]) / np.median(wall)
        print(
            f"| {count} | {np.median(wall):.1f} | {wall.min():.1f}–{wall.max():.1f} | {gain:.2f} |"
        )
