"""The built-in methods, one module each, named as the method is with "_" for "-"."""

from functools import cache
from importlib import import_module

from notchfe.fatigue._method import Method

CODES = ("din743", "shigley")
METHODS = (
    *("auto", "sed", "tcd", "local-strain", "mwcm-nominal", "critical-volume", "gradient"),
    *CODES,
)


@cache
def builtin_method(name: str) -> type[Method]:
    module = import_module(f"{__name__}.{name.replace('-', '_')}")
    return vars(module)[name.title().replace("-", "")]
