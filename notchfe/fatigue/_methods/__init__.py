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
    if name != "local-strain":
        return vars(module)[name.title().replace("-", "")]

    def predict(self, part, material, loading, **more):  # type: ignore[no-untyped-def]
        return module.predict(part, material, loading, self, **more)

    members = {
        "name": name,
        "takes_histories": name not in ("sed", "critical-volume"),
        "predict": predict,
        "__module__": module.__name__,
    }
    return type(name, (module.Options, Method), members)
