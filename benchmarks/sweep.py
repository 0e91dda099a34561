"""A sweep of 50 radii of a groove, on one worker and on two.

    python benchmarks/sweep.py [WORKERS ...]

Each figure is a whole `notchfe sweep` command with an empty cache, start-up included.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CASE = """
geometry = {shape = "groove", diameter = 8, net_diameter = 5, radius = 1.25, angle = 60}
material = {name = "en3b"}
load = [{axial_stress = 275, torsion_stress = 158.8}]
method = {name = "sed"}
"""


def time_sweep(workers):
    """Return the wall and CPU seconds, and the runs."""
    options = ["--vary", "geometry.radius=0.2:4:50:log", "--workers", str(workers), "--json"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.toml").write_text(CASE)
        before, start = cpu_seconds(), time.perf_counter()
        text = subprocess.check_output(
            [sys.executable, "-m", "notchfe", "sweep", "case.toml", *options],
            cwd=folder,
            env=os.environ | {"NOTCHFE_CACHE_DIR": folder},
        )
        return time.perf_counter() - start, cpu_seconds() - before, json.loads(text)["runs"]


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    print("| Workers | Seconds | CPU seconds | Speed-up |\n|---|---|---|---|")
    first = None
    for workers in map(int, sys.argv[1:] or (1, 2)):
        wall, cpu, runs = time_sweep(workers)
        first = first or (wall, runs)
        assert len(runs) == 50 and all("results" in run for run in runs) and runs == first[1]
        print(f"| {workers} | {wall:.1f} | {cpu:.1f} | {first[0] / wall:.2f} |", flush=True)
