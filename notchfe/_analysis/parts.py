"""The parts that have been solved lately, so that related cases share their fields."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

from notchfe._case.case import Case
from notchfe._errors import InputError
from notchfe._solver.parts import build_part
from notchfe.fields._interface import Part
from notchfe.shapes._imported import Imported
from notchfe.shapes._shape import Geometry, Shape

if TYPE_CHECKING:
    from notchfe._analysis.notches import ShaftNotch

_REMEMBERED = 8
_ALWAYS = ("axial", "torsion", "bending")
_last_shaft: "dict[str, list[ShaftNotch]]" = {}  # kept from one call to the next, for other loads


class Parts:
    def __init__(self, cache: bool = True) -> None:
        self.cache = cache
        self._parts: dict[str, Part] = {}
        self._notches = _last_shaft if cache else {}

    def of(self, case: Case, geometry: Geometry | None = None) -> Part:
        if case.features and geometry in (None, case.geometry):
            raise InputError(
                f"{case.label}: a shaft with features is solved notch by notch, so it has no one "
                "mesh or Kt. `notchfe check` gives each notch's Kt; or enter one as a single shape."
            )
        geometry, ratio = geometry or case.geometry, case.material.poissons_ratio
        key = repr((geometry, case.mesh, ratio))
        part = self._parts.pop(key, None) or build_part(geometry, case.mesh, ratio, self.cache)
        self._parts = dict(list(self._parts.items())[1 - _REMEMBERED :]) | {key: part}
        return part

    def notches(self, case: Case) -> "list[ShaftNotch]":
        """Return the notches of a shaft on bearings. Those of the last one are remembered."""
        from notchfe._analysis.notches import notches  # it loads the CAD reader

        assert case.shaft is not None
        model = case.geometry, case.features, case.mesh, case.material.poissons_ratio
        hubs = [drive.at for drive in case.shaft.drives]
        hubs += [force.at for force in case.shaft.force if force.action().torque]
        key = repr((model, hubs))
        found = self._notches.get(key) or notches(*model, self.cache, hubs)
        self._notches.clear()
        self._notches[key] = found
        return found


_shared: ContextVar[Parts | None] = ContextVar("parts", default=None)


def current_parts(cache: bool) -> Parts:
    """Return the parts of the study that is running, or else new ones."""
    return _shared.get() or Parts(cache)


@contextmanager
def sharing_parts(cache: bool) -> Iterator[None]:
    """Let all that a study's script runs and solves share its parts, and its use of the cache."""
    token = _shared.set(current_parts(cache))
    try:
        yield
    finally:
        _shared.reset(token)


def loaded_channels(case: Case) -> tuple[str, ...]:
    """Return the loads to report: those that outside results have, or else the usual ones."""
    if isinstance(case.geometry, Imported):
        return tuple(case.geometry.sources)
    notch = case.geometry.notch if isinstance(case.geometry, Shape) else None
    sided = notch and notch.single and not notch.all_round
    return (*_ALWAYS, "cross_bending") if sided else _ALWAYS
