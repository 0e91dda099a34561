"""A bar with one keyway as a `Part`. It is known where its stress peaks, so one mesh is enough."""

import numpy as np

from notchfe._mesh.meridian import script_constants
from notchfe._mesh.settings import MeshSettings
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe._mesh.stretch import mesh_milled
from notchfe._progress import task
from notchfe._solver.solid.part import SolidPart, milled_error
from notchfe.fields._tensors import Array
from notchfe.shapes import Keyway
from notchfe.shapes._contour import Knot
from notchfe.shapes._stretch import Milled, Stretch


class KeywayPart(SolidPart):
    _geometry: Keyway

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self._geometry.assumptions, *super().warnings)

    def kt_error(self, channel: str) -> float:
        return milled_error(self._poissons_ratio, self._settings.refinement)

    def radius_at(self, point: Array) -> float | None:
        """The round ends of the wall are notches too, of half the keyway's width."""
        keyway, (x, y, z) = self._geometry, point
        half, radius = keyway.width / 2, keyway.radius
        beyond = abs(z) - (keyway.length / 2 - half)
        beside = np.hypot(y, max(beyond, 0.0)) - half
        above = x - (keyway.diameter / 2 - keyway.depth)
        if np.hypot(above, beside) < 2 * radius:
            return radius
        return half if above > 0 and np.hypot(beside, min(beyond, 0.0)) < half else None

    def _mesh(self, settings: MeshSettings) -> SolidMesh:
        keyway, outer = self._geometry, self._geometry.diameter / 2
        script_constants(keyway, settings)  # checks the lengths of shank and stub
        end = keyway.length / 2 + (settings.shank_length or keyway.diameter)
        bar = Knot(-end, outer), Knot(end, outer)
        stretch = Stretch(bar, keyway.bore, (Milled(0.0, 0.0, keyway),))
        with task("Meshing"):
            stub = settings.stub_length or keyway.diameter
            return mesh_milled(stretch, settings.refinement, settings.symmetry, stub)
