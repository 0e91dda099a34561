"""The settled cycles of one body of revolution, remembered and cached."""

from collections.abc import Callable

import numpy as np

from notchfe._errors import InputError
from notchfe._mesh.meridian import MeridianMesh
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.cache import Arrays, cached
from notchfe.fields._interface import PlasticCycle
from notchfe.fields._plastic import PlasticLoad, Unsettled
from notchfe.fields._revolved import RevolvedField
from notchfe.materials._cyclic import hardening_of
from notchfe.materials._material import Material
from notchfe.shapes._section import Section

_PURPOSE = "plasticity 'fe'"
# Of the elastic mesh's refinement. A mean stress relaxes in a thin layer, which needs a finer mesh.
_COARSER, _COARSER_WITH_MEAN = 0.4, 0.6
_REMEMBERED = 32


class PlasticSolver:
    """`mesh` meshes the body, and `key` tells it from any other in the cache."""

    def __init__(
        self,
        mesh: Callable[[MeshSettings], MeridianMesh],
        key: object,
        section: Section,
        settings: MeshSettings,
        cache: bool,
    ) -> None:
        self._mesh, self._key, self._section = mesh, key, section
        self._settings, self._cache = settings, cache
        self._found: dict[str, PlasticCycle | str] = {}

    def cycle(self, material: Material, load: PlasticLoad) -> PlasticCycle:
        if not (isinstance(material, Material) and isinstance(load, PlasticLoad)):
            raise InputError(
                "plastic_cycle takes a notchfe.materials.Material and a notchfe.fields.PlasticLoad."
            )
        hardening = hardening_of(material, _PURPOSE, any(load.mean.values()))
        elastic = material.need("youngs_modulus", _PURPOSE), material.poissons_ratio

        def compute() -> Arrays:
            from notchfe._solver.revolved.plastic.cycling import (
                solve_cycle,  # a cached one needs no solver
            )

            mesh, refinement = self._meshed(load), self._settings.refinement
            try:
                return solve_cycle(mesh, self._section, elastic, hardening, load, refinement)
            except Unsettled as reason:  # it takes longest to find, so it is cached too
                return {"unsettled": np.asarray(str(reason))}

        key = {
            "geometry": self._key,
            "mesh": self._settings.model_dump(),
            "plastic": [elastic, hardening.model_dump(), load.model_dump()],
        }
        found = self._found.pop(repr(key), None) or _read(
            cached(key, compute, self._cache), elastic
        )
        self._found = dict(list(self._found.items())[1 - _REMEMBERED :]) | {repr(key): found}
        if isinstance(found, str):
            raise Unsettled(found)
        return found

    def _meshed(self, load: PlasticLoad) -> MeridianMesh:
        """Lengthen a shape's plain shanks where the gauge needs it."""
        share = _COARSER_WITH_MEAN if any(load.mean.values()) else _COARSER
        gauge_length, changes = load.gauge_length, {"refinement": share * self._settings.refinement}
        mesh = self._mesh(self._settings.model_copy(update=changes))
        if gauge_length and gauge_length > np.ptp(mesh.points[mesh.cells[mesh.in_part], 1]):
            changes["shank_length"] = gauge_length / 2
            mesh = self._mesh(self._settings.model_copy(update=changes))
        return mesh


def _read(arrays: Arrays, elastic: tuple[float, float]) -> PlasticCycle | str:
    if "unsettled" in arrays:
        return str(arrays["unsettled"])
    loads, instants = arrays["loads"], range(len(arrays["loads"]))
    loads.flags.writeable = False
    channels = [f"{name}_{n}" for name in ("stress", "plastic_strain") for n in instants]
    field = RevolvedField(
        arrays["points"],
        arrays["cells"],
        arrays["values"],
        (*channels, "axial", "torsion"),
        int(arrays["dofs"]),
    )
    return PlasticCycle(field, loads, *elastic, float(arrays["cycles"]), float(arrays["drift"]))
