"""The parts that have been solved lately, so that related cases share their fields."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from notchfe._case.case import Case
from notchfe._solver.parts import build_part
from notchfe.fields._interface import Part
from notchfe.shapes._imported import Imported
from notchfe.shapes._shape import Geometry, Shape

_REMEMBERED = 8
_ALWAYS = ("axial", "torsion", "bending")


class Parts:
    def __init__(self, cache: bool = True) -> None:
        self.cache = cache
        self._parts: dict[str, Part] = {}

    def of(self, case: Case, geometry: Geometry | None = None) -> Part:
        geometry, ratio = geometry or case.geometry, case.material.poissons_ratio
        key = repr((geometry, case.mesh, ratio))
        part = self._parts.pop(key, None) or build_part(geometry, case.mesh, ratio, self.cache)
        self._parts = dict(list(self._parts.items())[1 - _REMEMBERED :]) | {key: part}
        return part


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
