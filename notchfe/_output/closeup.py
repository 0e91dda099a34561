"""The evidence behind a run's shortest life: the part, its mesh, and its stress near the root."""

from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._analysis.governing import Governing
from notchfe._io.display import is_metric
from notchfe._output.export import write_cycle, write_grid
from notchfe._output.sheet import Picture
from notchfe.fatigue._loading import Cycles
from notchfe.fatigue._methods import sed
from notchfe.fields._interface import Grid
from notchfe.fields._profile import depth_profile
from notchfe.fields._tensors import Array, von_mises
from notchfe.plots._contours import Contours, View, draw_field, view_of
from notchfe.plots._depth import draw_depth
from notchfe.plots._hysteresis import draw_loop
from notchfe.plots._plastic import draw_plastic_loop, draw_plastic_zone
from notchfe.plots._sketch import draw_sketch, sketch_size
from notchfe.plots._skin import Scene, Spot, revolved_skin, solid_skin
from notchfe.plots._whole import SIZE, draw_whole

_MARKED = 8  # hot spots


def sketch_caption(what: str) -> str:
    return f"{what}. Dimensions are in {'mm' if is_metric() else 'inches'}."


class Closeup:
    """Nothing is solved or drawn until it is asked for."""

    def __init__(self, row: Governing) -> None:
        self._row = row

    def pictures(self) -> list[Picture]:
        row, method, which = self._row, self._row.method, f"case {self._row.result.case}"
        if not row.result.nominal_stress:
            return []
        whole = f"Elastic von Mises stress amplitude in {which}, with the hot spots, worst first."
        pictures = [
            Picture("whole", whole, self._whole, SIZE),
            Picture("sketch", sketch_caption("The part"), self._sketch, sketch_size(row.geometry)),
            Picture("stress", "Von Mises stress amplitude round the hot spot.", self._stress),
            Picture("mesh", "The mesh at the hot spot.", self._mesh),
            Picture("depth", "Stress amplitude below the hot spot.", self._depth),
        ]
        if row.case.repeated:
            return pictures
        if isinstance(method, sed.Sed) and row.part.notch.single:
            caption = f"Strain energy density in {which}, and the region that is integrated."
            pictures.insert(4, Picture("energy", caption, self._energy))
        if row.plastic:
            cycle, spot = row.plastic, row.result.hot_spot
            zone = partial(draw_plastic_zone, cycle=cycle, near=spot)
            loop = partial(draw_plastic_loop, cycle=cycle, material=row.case.material, near=spot)
            caption = f"The settled loop at the surface in {which}, beside the notch rules'."
            pictures.append(Picture("plastic-zone", f"The plastic zone in {which}.", zone))
            pictures.append(Picture("loop", caption, loop))
        elif (
            dict(method).get("plasticity", "none") != "none" and "mean_stress" in row.result.details
        ):
            pictures.append(Picture("loop", f"The hysteresis loop in {which}.", self._loop))
        return pictures

    def save_field(self, path: Path) -> list[Path]:
        row = self._row
        if not row.result.nominal_stress:
            return []
        extra = {"von_mises_amplitude": self._values}
        written = [write_grid(path, self._grid, row.field.channels, extra, row.case.inputs)]
        if row.plastic:
            written.append(write_cycle(path.with_stem("plastic"), row.plastic, row.case.inputs))
        return written

    def solid_scene(self) -> Scene | None:
        """Return the part to be turned, unless it is a body of revolution."""
        solid = self._row.result.nominal_stress and "triangle6" not in self._grid.cells
        return self._scene if solid else None

    @cached_property
    def _scene(self) -> Scene:
        row, surface = self._row, self._row.field.surface()
        on_surface = self._surface_values
        if "triangle6" in self._grid.cells:
            skin = revolved_skin(self._grid, surface.points, on_surface)
        else:
            skin = solid_skin(self._grid, self._values)
        highest = {
            "place": self._view.centre,
            "peak_stress": row.result.peak_stress or on_surface.max(),
        }
        spots = [
            Spot(spot["place"], f"{peak:.0f} MPa" if (peak := spot["peak_stress"]) else "sharp")
            for spot in row.result.details.get("hot_spots", [highest])[:_MARKED]
        ]
        return Scene(skin, spots, float(on_surface.max()))

    @cached_property
    def _values(self) -> Array:
        return von_mises(self._row.amplitude(self._grid.stress))

    @cached_property
    def _surface_values(self) -> Array:
        return von_mises(self._row.amplitude(self._row.field.surface().stress))

    def _whole(self, ax: Any) -> None:
        draw_whole(ax, self._scene, "stress amplitude, MPa")

    @cached_property
    def _grid(self) -> Grid:
        return self._row.field.grid()

    @cached_property
    def _view(self) -> View:
        row, surface = self._row, self._row.field.surface()
        highest = surface.points[self._surface_values.argmax()]
        return view_of(row.part, surface, row.result.hot_spot or highest)

    def _sketch(self, ax: Any) -> None:
        draw_sketch(ax, self._row.geometry, self._grid)

    def _mesh(self, ax: Any) -> None:
        draw_field(ax, self._grid, self._view)

    def _stress(self, ax: Any) -> None:
        contours = Contours("von Mises stress amplitude, MPa", self._values)
        draw_field(ax, self._grid, self._view, contours)

    def _energy(self, ax: Any) -> None:
        row, material = self._row, self._row.case.material
        assert isinstance(row.loading, Cycles) and isinstance(row.method, sed.Sed)
        energy, threshold, level = sed.energy_map(row.part, material, row.loading, row.method)
        if material.youngs_modulus:
            label, scale = "strain energy density, MJ/m³", 2 * material.youngs_modulus
        else:
            label, scale = "strain energy density ÷ its threshold", threshold
        view, size = self._view, row.part.section.diameter
        span = np.abs(self._grid.points[level > 0, 2] - view.centre[2]).max(initial=0.0)
        view = View(view.centre, view.normal, float(np.clip(1.25 * span, view.reach, 1.2 * size)))
        draw_field(ax, self._grid, view, Contours(label, energy / scale, level))

    def _loop(self, ax: Any) -> None:
        details, material = self._row.result.details, self._row.case.material
        draw_loop(ax, material, details["stress_amplitude"], details["mean_stress"])

    def _depth(self, ax: Any) -> None:
        row, view = self._row, self._view
        depths = np.linspace(0, min(view.reach, row.part.section.diameter) / 2, 120)
        profile = depth_profile(row.field, depths, view.centre)
        draw_depth(ax, profile.depths, row.amplitude(profile.stress), row.result.nominal_stress)
