"""A history of a million samples: the count beside pyLife's, then whole predictions.

    python benchmarks/history.py [SAMPLES]

White noise is the worst case, since two samples in three are reversals. pyLife is used where it is
installed, and its closed cycles must match.
"""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfilt

from notchfe.fatigue._rainflow import count_cycles

CASE = """
history = "history.csv"
geometry = {shape = "groove", diameter = 8, net_diameter = 5, radius = 1.25, angle = 60}
material = {name = "en3b"}
method = {name = "mwcm-nominal"}
"""
METHODS = {
    "mwcm-nominal": [],
    "auto": [],
    "tcd": ["--set", "material.critical_distance=0.1"],
    "local-strain": ["--set", "material.estimate=uniform-material-law"],
}
HEADER = "axial_stress,torsion_stress,bending_stress"


def signals(count):
    """Return three channels of each kind, with a standard deviation of 40 MPa."""
    white = np.random.default_rng(1).normal(size=(count, 3))
    smooth = sosfilt(butter(4, 0.1, output="sos"), white, axis=0)
    return {"white noise": 40 * white, "low-pass noise": 40 * smooth / smooth.std(axis=0)}


def timed(work, repeats=3):
    """Return the least wall time in seconds, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def pylife_ranges(signal):
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    recorder = FourPointDetector(LoopValueRecorder()).process(signal).recorder
    return np.abs(np.subtract(recorder.values_to, recorder.values_from))


def compare_counters(kind, signal):
    seconds, counted = timed(lambda: count_cycles(signal, "half"))
    print(f"| {kind} | count, notchfe ({counted.counts.sum():,.0f} cycles) | {seconds:.3f} |")
    try:
        seconds, ranges = timed(lambda: pylife_ranges(signal))
    except ImportError:
        return
    np.testing.assert_allclose(np.sort(counted.ranges[counted.counts == 1]), np.sort(ranges))
    print(f"| {kind} | count, pyLife | {seconds:.3f} |")


def time_predictions(kind, samples, folder):
    np.savetxt(folder / "history.csv", samples, "%.3f", ",", header=HEADER, comments="")
    case = folder / "case.toml"
    case.write_text(CASE)
    command = [sys.executable, "-m", "notchfe", "run", str(case), "--json", "--no-cache"]
    for method, more in METHODS.items():
        whole = partial(subprocess.run, [*command, "--method", method, *more], check=True)
        seconds, _ = timed(partial(whole, capture_output=True), 2)
        print(f"| {kind} | whole command on 3 channels, {method} | {seconds:.2f} |", flush=True)


if __name__ == "__main__":
    count = int(float(sys.argv[1])) if sys.argv[1:] else 1_000_000
    print(f"| {count:,} samples | Step | Seconds |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for kind, samples in signals(count).items():
            compare_counters(kind, np.ascontiguousarray(samples[:, 0]))
            time_predictions(kind, samples, Path(scratch))
