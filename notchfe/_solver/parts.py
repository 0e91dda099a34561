"""Choosing the solver for a geometry."""

from typing import Any

from notchfe._errors import InputError
from notchfe._mesh.settings import MeshSettings
from notchfe.fields._interface import Part
from notchfe.shapes import Keyway
from notchfe.shapes._imported import Imported
from notchfe.shapes._shape import Geometry, Shape

_LONG_FILLET = 1500  # radii: a longer keyway is not meshed finely all along, but where it peaks


def build_part(
    geometry: Geometry, settings: MeshSettings, poissons_ratio: float, cache: bool = True
) -> Part:
    """Return the part for a geometry. Nothing is solved until a field is asked for."""
    return _constructor(geometry, settings)(geometry, settings, poissons_ratio, cache)


def _constructor(geometry: Geometry, settings: MeshSettings) -> Any:
    if isinstance(geometry, Imported):
        from notchfe._solver.imported.part import ImportedPart

        return ImportedPart
    keyway = isinstance(geometry, Keyway) and geometry.length < _LONG_FILLET * geometry.radius
    if not (isinstance(geometry, Shape) and (geometry.notch.single or keyway)):
        from notchfe._solver.own_part import own_part

        return own_part
    if geometry.axisymmetric and settings.solver != "3d":
        from notchfe._solver.revolved.part import RevolvedPart

        return RevolvedPart
    if settings.solver == "axisymmetric":
        raise InputError(
            f"A {geometry.shape} is no body of revolution, so the axisymmetric solver cannot "
            "take it. Leave the solver out, or choose 3d."
        )
    if keyway:
        from notchfe._solver.solid.keyway import KeywayPart

        return KeywayPart
    from notchfe._solver.solid.part import SolidPart

    return SolidPart
