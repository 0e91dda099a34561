"""Faults for sweep workers to import and suffer."""

import os
import signal
from pathlib import Path


def die_once(marker, answer):
    if not Path(marker).exists():
        Path(marker).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return answer


def chatter():
    os.write(1, b"noise on standard output\n")
    return os.environ["OPENBLAS_NUM_THREADS"]


def evaluate(case, cache):
    """Run a design, unless its radius is 2: that one takes the process down."""
    from notchfe._analysis.sweeps import sweep

    if case.geometry.radius == 2:
        os.kill(os.getpid(), signal.SIGKILL)
    return sweep.evaluate(case, cache)
