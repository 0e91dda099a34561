"""The evidence behind a run's shortest life: its mesh, contours and stress below the root."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._analysis.assess import checked_methods, loading_of, only_row
from notchfe._analysis.kt import factors_sheet
from notchfe._analysis.nominal import nominal_stresses
from notchfe._analysis.parts import Parts
from notchfe._analysis.result import Result, worst_row
from notchfe._case.case import Case
from notchfe._case.loads import select
from notchfe._output.export import write_grid
from notchfe._output.sheet import Picture, Sheet
from notchfe.fatigue._loading import Blocks, Cycles
from notchfe.fatigue._strain.plasticity import CyclicCurve
from notchfe.fields._interface import Field
from notchfe.fields._tensors import Array, principal, von_mises
from notchfe.plots._contours import Contours, View, draw_field
from notchfe.plots._hysteresis import draw_loop
from notchfe.plots._sketch import draw_sketch


class Closeup:
    """Nothing is solved or drawn until it is asked for."""

    def __init__(self, case: Case, parts: Parts, results: Sequence[Result]) -> None:
        number = worst_row(results, len(case.methods))
        self.result, self._case = results[number * len(case.methods)], case
        rows = only_row(case, number).rows
        self._geometry = rows[0].geometry if rows else case.geometry
        self._part = parts.of(case, self._geometry)
        self._loading = loading_of(case, self._part, rows)
        if isinstance(self._loading, Blocks):  # its largest block stands for it
            (largest,) = nominal_stresses(self._loading, self._part)
            self._loading = select(self._loading.cycles, [largest.row])
        self._method = next(iter(checked_methods(case).values()))

    def sheets(self) -> list[Sheet]:
        found = {channel: self._part.kt(channel) for channel in self._loading.channels}
        return [factors_sheet(found, self._part)] if found else []

    def pictures(self) -> list[Picture]:
        if not self.result.nominal_stress:
            return []
        which = f"case {self.result.case}"
        pictures = [
            Picture("sketch", f"The part of {which}. Dimensions are mm.", self._sketch),
            Picture("mesh", "The mesh at the hot spot.", self._mesh),
            Picture("stress", f"Elastic von Mises stress amplitude in {which}.", self._stress),
            Picture("depth", f"Stress amplitude below the hot spot in {which}.", self._depth),
        ]
        if self._method.name == "sed" and self._part.notch.single and not self._case.repeated:
            caption = f"Strain energy density in {which}, and the region that is integrated."
            pictures.insert(3, Picture("energy", caption, self._energy))
        if self._has_a_loop():
            pictures.append(Picture("loop", f"The hysteresis loop in {which}.", self._loop))
        return pictures

    def save_field(self, path: Path, inputs: Sequence[Path]) -> list[Path]:
        if not self.result.nominal_stress:
            return []
        extra = {"von_mises_amplitude": von_mises(self._amplitude(self._grid.stress))}
        return [write_grid(path, self._grid, self._field.channels, extra, inputs)]

    @cached_property
    def _field(self) -> Field:
        return self._part.field(self._loading.channels)

    @cached_property
    def _grid(self) -> Any:
        return self._field.grid()

    @cached_property
    def _swings(self) -> Array:
        """Return loads, (instant, channel), about the mean at which the stress may be largest."""
        loading = self._loading
        if isinstance(loading, Cycles):
            angle = np.radians(
                [[90]] if loading.proportional[0] else np.arange(0, 180, 15)[:, None]
            )
            return loading.sine * np.sin(angle) + loading.cosine * np.cos(angle)
        assert not isinstance(loading, Blocks)
        high, low = loading.samples.argmax(axis=0), loading.samples.argmin(axis=0)
        return (loading.samples[high] - loading.samples[low]) / 2

    def _amplitude(self, stress: Array) -> Array:
        """Return the alternating stress at the instant when it is largest at each point."""
        instants = np.tensordot(self._swings, stress, 1)
        return instants[von_mises(instants).argmax(axis=0), np.arange(stress.shape[1])]

    @cached_property
    def _view(self) -> View:
        surface, spot = self._field.surface(), self.result.hot_spot
        if spot is None:
            index = np.argmax(von_mises(self._amplitude(surface.stress)))
        else:
            index = np.argmin(np.linalg.norm(surface.points - spot, axis=1))
        size = self._part.section.diameter
        reach = min(4 * (self._part.notch.radius or size / 8), 0.8 * size)
        return View(surface.points[index], surface.normals[index], reach)

    def _sketch(self, ax: Any) -> None:
        draw_sketch(ax, self._geometry, self._grid)

    def _mesh(self, ax: Any) -> None:
        draw_field(ax, self._grid, self._view)

    def _stress(self, ax: Any) -> None:
        values = von_mises(self._amplitude(self._grid.stress))
        draw_field(ax, self._grid, self._view, Contours("von Mises stress amplitude, MPa", values))

    def _energy(self, ax: Any) -> None:
        from notchfe.fatigue._methods import sed

        material, options = self._case.material, self._method
        assert isinstance(self._loading, Cycles) and isinstance(options, sed.Options)
        energy, threshold, level = sed.energy_map(self._part, material, self._loading, options)
        if material.youngs_modulus:
            label, scale = "strain energy density, MJ/m³", 2 * material.youngs_modulus
        else:
            label, scale = "strain energy density ÷ its threshold", threshold
        view, size = self._view, self._part.section.diameter
        span = np.abs(self._grid.points[level > 0, 2] - view.centre[2]).max(initial=0.0)
        view = View(view.centre, view.normal, float(np.clip(1.25 * span, view.reach, 1.2 * size)))
        draw_field(ax, self._grid, view, Contours(label, energy / scale, level))

    def _has_a_loop(self) -> bool:
        plastic = getattr(self._method, "plasticity", "none") != "none"
        return plastic and "mean_stress" in self.result.details and not self._case.repeated

    def _loop(self, ax: Any) -> None:
        details, curve = self.result.details, CyclicCurve.of(self._case.material)
        draw_loop(ax, curve, details["stress_amplitude"], details["mean_stress"])

    def _depth(self, ax: Any) -> None:
        view = self._view
        depth = np.linspace(0, min(view.reach / 2, self._part.section.diameter / 2), 120)
        points = view.centre - np.outer(depth, view.normal)
        inside = np.logical_and.accumulate(self._field.contains(points))
        stress = self._amplitude(self._field.stress_at(points[inside]))
        ax.plot(depth[inside], np.abs(principal(stress)).max(axis=1), label="largest principal")
        ax.plot(depth[inside], von_mises(stress), label="von Mises")
        ax.axhline(self.result.nominal_stress, color="0.4", ls="--", label="nominal von Mises")
        ax.set(xlabel="depth along the inward normal, mm", ylabel="stress amplitude, MPa")
        ax.set(xlim=(0, depth[-1]), ylim=(0, None))
        ax.grid(alpha=0.3)
        ax.legend()
