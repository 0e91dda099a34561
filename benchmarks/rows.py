"""How time and memory grow with the rows of a table.

    python benchmarks/rows.py [reader] [run] [criteria [mean] [phase] [CRITERION ...]]

`reader` reads histories beside pandas.read_csv, where pandas is installed, and numpy.loadtxt.
`run` times whole `notchfe run` commands, with an empty cache, on distinct load rows.
`criteria` does so on 10,000 rows for every criterion of `tcd` and `local-strain`, or those named.
With `mean` or `phase` among the arguments, its rows also have a mean moment or a phase.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np

from notchfe._case.load_files import read_history
from notchfe._io.tables import TableOptions
from notchfe.fatigue._local.criteria import CRITERIA

SHAPES = {
    "groove": "diameter = 8, net_diameter = 5, radius = 1.25, angle = 60",
    "lateral-notch": "diameter = 16, radius = 1.5, depth = 3",
}
CASE = """
loads = "loads.csv"
geometry = {{shape = "{}", {}}}
material = {{name = "en3b"}}
"""
STRAINS = ("von-mises", "swt", "fatemi-socie")
CHANNELS = ["axial_stress", "torsion_stress", "bending_stress"]
EXTRA_COLUMNS = {"mean": "bending_stress_mean", "phase": "phase"}


def write_table(path, names, values, delimiter=",", decimal="."):
    rows = (
        delimiter.join(f"{v:.4f}" for v in row).replace(".", decimal) for row in values.tolist()
    )
    path.write_text("\n".join([delimiter.join(names), *rows, ""]))


def readers(path, delimiter, decimal):
    """Return each reader as a function that gives the table's columns."""
    found = {"notchfe": lambda: list(read_history(path, TableOptions())[0].values())}
    with suppress(ImportError):
        import pandas

        found["pandas"] = lambda: pandas.read_csv(path, sep=delimiter, decimal=decimal).T.values
    if decimal == ".":
        found["numpy"] = lambda: np.loadtxt(path, delimiter=delimiter, skiprows=1).T
    return found


def measure(read, expected):
    """Return the best of three CPU times in seconds, and the peak of traced memory in MB."""
    times = []
    for _ in range(3):
        start = time.process_time()
        columns = read()
        times.append(time.process_time() - start)
    np.testing.assert_allclose(columns, expected.T, rtol=0, atol=5.1e-5)
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak / 1e6


def compare_readers(folder):
    print("| History, 3 channels | Reader | Rows | CPU seconds | Peak MB |\n|---|---|---|---|---|")
    path = folder / "history.csv"
    for form, delimiter, decimal in (("1.5,2.5", ",", "."), ("1,5;2,5", ";", ",")):
        for rows in (100_000, 1_000_000):
            values = np.random.default_rng(1).normal(0, 100, (rows, 3))
            write_table(path, CHANNELS, values, delimiter, decimal)
            for name, read in readers(path, delimiter, decimal).items():
                seconds, peak = measure(read, values)
                print(f"| {form} | {name} | {rows:,} | {seconds:.3f} | {peak:.0f} |")


def run_command(folder, rows, method, *options):
    """Return the wall and CPU seconds and the peak resident MB of one `notchfe run`."""
    command = [sys.executable, "-m", "notchfe", "run", "case.toml", "--json", "--method", method]
    command += options
    with tempfile.TemporaryDirectory() as cache, open(folder / "out.json", "w") as out:
        start = time.perf_counter()
        child = subprocess.Popen(
            command, cwd=folder, stdout=out, env=os.environ | {"NOTCHFE_CACHE_DIR": cache}
        )
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - start
    assert status == 0 and len(json.loads((folder / "out.json").read_text())["results"]) == rows
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return wall, usage.ru_utime + usage.ru_stime, megabytes


def time_runs(folder):
    print("| Shape | Method | Rows | Seconds | CPU seconds | Peak MB |\n" + "|---" * 6 + "|")
    for shape, method, rows in product(SHAPES, ("auto", "sed"), (1_000, 10_000)):
        (folder / "case.toml").write_text(CASE.format(shape, SHAPES[shape]))
        loads = np.random.default_rng(1).uniform(60, 130, (rows, 3))
        write_table(folder / "loads.csv", CHANNELS, loads * (1 if shape == "groove" else 0.5))
        wall, cpu, peak = run_command(folder, rows, method)
        figures = f"{rows:,} | {wall:.1f} | {cpu:.1f} | {peak:.0f}"
        print(f"| {shape} | {method} | {figures} |", flush=True)


def time_criteria(folder):
    print("| Method | Criterion | " + " | ".join(f"{shape}, s" for shape in SHAPES) + " |")
    print("|---" * 4 + "|")
    loads = np.random.default_rng(1).uniform(60, 130, (10_000, 3))
    chosen = [word for word in EXTRA_COLUMNS if word in sys.argv]
    names = CHANNELS + [EXTRA_COLUMNS[word] for word in chosen]
    extra = np.random.default_rng(2).uniform(10, 90, (len(loads), len(chosen)))
    choices = [("tcd", name) for name in CRITERIA] + [("local-strain", name) for name in STRAINS]
    named = [choice for choice in choices if choice[1] in sys.argv]
    for method, criterion in named or choices:
        options, seconds = ["--set", f"method.criterion={criterion}"], []
        material = "34crnimo6" if method == "local-strain" else "en3b"
        options += ["--set", f"material.name={material}"]
        options += ["--set", "material.critical_distance=0.2"] * (method == "tcd")
        for shape, sizes in SHAPES.items():
            (folder / "case.toml").write_text(CASE.format(shape, sizes))
            table = np.hstack([loads * (1 if shape == "groove" else 0.5), extra])
            write_table(folder / "loads.csv", names, table)
            seconds.append(f"{run_command(folder, len(loads), method, *options)[0]:.1f}")
        print(f"| {method} | {criterion} | {' | '.join(seconds)} |", flush=True)


if __name__ == "__main__":
    # Commands first: a child's peak memory starts from that of its parent.
    parts = {"run": time_runs, "criteria": time_criteria, "reader": compare_readers}
    with tempfile.TemporaryDirectory() as scratch:
        for name, part in parts.items():
            if name in (sys.argv[1:] or parts):
                part(Path(scratch))
