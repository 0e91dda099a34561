"""Fatigue life of notched shafts from open-source finite elements.

Units are mm, N, MPa and degrees, and N·m for moments. Loads are amplitudes.
The names in `__all__` are the public interface; every module that starts with "_" is private.
"""

import importlib as _importlib
import typing as _typing

from notchfe._errors import ComputationError, InputError, NotchfeError

if _typing.TYPE_CHECKING:
    from notchfe._analysis.converge import Convergence, converge
    from notchfe._analysis.fit import Fit, fit
    from notchfe._analysis.kt import Kt, kt
    from notchfe._analysis.mesh import mesh
    from notchfe._analysis.result import Result
    from notchfe._analysis.run import Run, run
    from notchfe._analysis.solve_for import Solution, solve_for
    from notchfe._analysis.sweeps.sweep import Sweep, sweep
    from notchfe._cli.app import main
    from notchfe._studies.study import Study, study, study_names

# Loaded on first use, so that the command starts quickly.
_MODULES = {
    "_analysis.converge": ("Convergence", "converge"),
    "_analysis.fit": ("Fit", "fit"),
    "_analysis.kt": ("Kt", "kt"),
    "_analysis.mesh": ("mesh",),
    "_analysis.result": ("Result",),
    "_analysis.run": ("Run", "run"),
    "_analysis.solve_for": ("Solution", "solve_for"),
    "_analysis.sweeps.sweep": ("Sweep", "sweep"),
    "_cli.app": ("main",),
    "_studies.study": ("Study", "study", "study_names"),
}

__all__ = [
    "ComputationError",
    "Convergence",
    "Fit",
    "InputError",
    "Kt",
    "NotchfeError",
    "Result",
    "Run",
    "Solution",
    "Study",
    "Sweep",
    "converge",
    "fit",
    "kt",
    "main",
    "mesh",
    "run",
    "solve_for",
    "study",
    "study_names",
    "sweep",
]


def __getattr__(name: str) -> _typing.Any:
    if name == "__version__":
        return _importlib.import_module("importlib.metadata").version(__name__)
    for module, names in _MODULES.items():
        if name in names:
            return getattr(_importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module 'notchfe' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
