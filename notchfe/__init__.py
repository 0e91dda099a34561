"""Fatigue life of notched shafts from open-source finite elements.

Units are mm, N, MPa and degrees, and N·m for moments. Loads are amplitudes.
The public interface is the `__all__` of this package and of `shapes`, `materials`, `fields`,
`fatigue` and `plots`. Every module that starts with "_" is private.
"""

import importlib as _importlib
import typing as _typing

from notchfe._errors import ComputationError, InputError, NotchfeError

if _typing.TYPE_CHECKING:
    from notchfe import fatigue, fields, materials, plots, shapes
    from notchfe._analysis.result import Result
    from notchfe._api.calibrate import Calibration, calibrate
    from notchfe._api.check import Check, check
    from notchfe._api.converge import Convergence, converge
    from notchfe._api.fit import Fit, fit
    from notchfe._api.kt import Kt, kt, solve
    from notchfe._api.mesh import mesh
    from notchfe._api.run import Run, run
    from notchfe._api.solve_for import Solution, solve_for
    from notchfe._api.study import Study, study
    from notchfe._api.study_folder import study_folder, study_names
    from notchfe._api.sweep import Sweep, sweep
    from notchfe._case.case import read_case
    from notchfe._cli.app import main
    from notchfe._output.sheet import Picture, Sheet

# Loaded on first use, so that the command starts quickly.
_PACKAGES = ("fatigue", "fields", "materials", "plots", "shapes")
_MODULES = {
    "_api.fit": ("Fit", "fit"),
    "_analysis.result": ("Result",),
    "_api.calibrate": ("Calibration", "calibrate"),
    "_api.check": ("Check", "check"),
    "_api.converge": ("Convergence", "converge"),
    "_api.kt": ("Kt", "kt", "solve"),
    "_api.mesh": ("mesh",),
    "_api.run": ("Run", "run"),
    "_api.solve_for": ("Solution", "solve_for"),
    "_api.study": ("Study", "study"),
    "_api.study_folder": ("study_folder", "study_names"),
    "_api.sweep": ("Sweep", "sweep"),
    "_case.case": ("read_case",),
    "_cli.app": ("main",),
    "_output.sheet": ("Picture", "Sheet"),
}

__all__ = [
    "Calibration",
    "Check",
    "ComputationError",
    "Convergence",
    "Fit",
    "InputError",
    "Kt",
    "NotchfeError",
    "Picture",
    "Result",
    "Run",
    "Sheet",
    "Solution",
    "Study",
    "Sweep",
    "calibrate",
    "check",
    "converge",
    "fatigue",
    "fields",
    "fit",
    "kt",
    "main",
    "materials",
    "mesh",
    "plots",
    "read_case",
    "run",
    "shapes",
    "solve",
    "solve_for",
    "study",
    "study_folder",
    "study_names",
    "sweep",
]


def __getattr__(name: str) -> _typing.Any:
    if name == "__version__":
        return _importlib.import_module("importlib.metadata").version(__name__)
    if name in _PACKAGES:
        return _importlib.import_module(f"{__name__}.{name}")
    for module, names in _MODULES.items():
        if name in names:
            return getattr(_importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module 'notchfe' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
