"""The evidence behind a run's shortest life: its mesh, contours and stress below the root."""

from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._analysis.governing import Governing
from notchfe._output.export import write_cycle, write_grid
from notchfe._output.sheet import Picture
from notchfe.fatigue._loading import Cycles
from notchfe.fatigue._methods import sed
from notchfe.fields._interface import Grid
from notchfe.fields._profile import depth_profile
from notchfe.fields._tensors import von_mises
from notchfe.plots._contours import Contours, View, draw_field, view_of
from notchfe.plots._depth import draw_depth
from notchfe.plots._hysteresis import draw_loop
from notchfe.plots._plastic import draw_plastic_loop, draw_plastic_zone
from notchfe.plots._sketch import draw_sketch


class Closeup:
    """Nothing is solved or drawn until it is asked for."""

    def __init__(self, row: Governing) -> None:
        self._row = row

    def pictures(self) -> list[Picture]:
        row, method, which = self._row, self._row.method, f"case {self._row.result.case}"
        if not row.result.nominal_stress:
            return []
        pictures = [
            Picture("sketch", f"The part of {which}. Dimensions are mm.", self._sketch),
            Picture("mesh", "The mesh at the hot spot.", self._mesh),
            Picture("stress", f"Elastic von Mises stress amplitude in {which}.", self._stress),
            Picture("depth", f"Stress amplitude below the hot spot in {which}.", self._depth),
        ]
        if row.case.repeated:
            return pictures
        if isinstance(method, sed.Sed) and row.part.notch.single:
            caption = f"Strain energy density in {which}, and the region that is integrated."
            pictures.insert(3, Picture("energy", caption, self._energy))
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
        extra = {"von_mises_amplitude": von_mises(row.amplitude(self._grid.stress))}
        written = [write_grid(path, self._grid, row.field.channels, extra, row.case.inputs)]
        if row.plastic:
            written.append(write_cycle(path.with_stem("plastic"), row.plastic, row.case.inputs))
        return written

    @cached_property
    def _grid(self) -> Grid:
        return self._row.field.grid()

    @cached_property
    def _view(self) -> View:
        row, surface = self._row, self._row.field.surface()
        highest = surface.points[von_mises(row.amplitude(surface.stress)).argmax()]
        return view_of(row.part, surface, row.result.hot_spot or highest)

    def _sketch(self, ax: Any) -> None:
        draw_sketch(ax, self._row.geometry, self._grid)

    def _mesh(self, ax: Any) -> None:
        draw_field(ax, self._grid, self._view)

    def _stress(self, ax: Any) -> None:
        values = von_mises(self._row.amplitude(self._grid.stress))
        draw_field(ax, self._grid, self._view, Contours("von Mises stress amplitude, MPa", values))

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
