"""A cold `notchfe run` on a keyway, beside the same command at an earlier commit.

    python benchmarks/cold_keyway.py [COMMIT]

It needs the git history. The two take turns, and each time is the median of five.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parents[1]
CASE = """
geometry = {shape = "keyway", diameter = 32, width = 8, depth = 4, length = 32, radius = 0.64}
material.name = "34crnimo6"
load = [{bending_stress = 250, torsion_stress = 100}]
"""
TARGET = 3


def seconds(source: Path, folder: str) -> float:
    command = [sys.executable, "-m", "notchfe", "run", "case.toml", "--no-cache"]
    start, environment = time.perf_counter(), os.environ | {"PYTHONPATH": str(source)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # pip has compiled only the earlier one
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    commit = sys.argv[1] if sys.argv[1:] else "0ce0bd0"
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "x", "-C", earlier], input=archive, check=True)
        installed = Path(earlier, "installed")
        install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", installed]
        subprocess.run([*install, earlier], check=True)
        Path(folder, "case.toml").write_text(CASE)
        rounds = [[seconds(source, folder) for source in (installed, ROOT)] for _ in range(6)]
    then, now = map(median, zip(*rounds[1:], strict=True))  # the first round compiles the modules
    verdict = "met" if then / now >= TARGET else "MISSED"
    print(f"{commit}: {then:.2f} s. Now: {now:.2f} s, {then / now:.1f} times faster: {verdict}")
