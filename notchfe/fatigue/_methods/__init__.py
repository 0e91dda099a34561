"""The fatigue methods, one module each, named as the method is with "_" for "-".

A module holds `Options`, the schema of its [method] keys without `name`, and

    predict(part: Part, material: Material, loading: Loading, options: Options) -> list[Prediction]

which returns one prediction per load row, or raises an InputError for loads that it cannot take.
A module that sets `BUILDS_PARTS` also gets `build(table, where)`, which makes a part of a geometry
table: that of a specimen to calibrate on.
"""

from importlib import import_module
from types import ModuleType

from notchfe._errors import InputError, suggest

METHODS = ("auto", "sed", "tcd", "local-strain", "mwcm-nominal", "critical-volume", "gradient")


def method_module(name: str, where: str = "[method]") -> ModuleType:
    if name not in METHODS:
        raise InputError(f"{where} name: no method '{name}'. {suggest(name, METHODS)}")
    return import_module(f"{__name__}.{name.replace('-', '_')}")
