"""Rotating bending. A point of the shaft sees bending · sin ωt + cross bending · cos ωt.

Every method could take it in that form. A body of revolution has a cheaper one.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from math import inf

import numpy as np

from notchfe._case.loads import rotating_stress, select
from notchfe.fatigue._loading import Blocks, Cycles, Loading
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Field, Grid, Part, Surface, Volume
from notchfe.fields._tensors import Array, rotate

_PLANES = ("bending", "cross_bending")
_PHASES = 8  # between the rotation and another alternating load; the worst is missed by 2% at most


def rotates(loading: Loading) -> bool:
    cycles = loading.cycles if isinstance(loading, Blocks) else loading
    return isinstance(cycles, Cycles) and bool(rotating_stress(cycles).any())


def same_on_every_side(loading: Loading) -> bool:
    """Tell whether all bending rotates, and nothing else alternates along with it."""
    cycles = _cycles(loading)
    bent, turning = np.isin(cycles.channels, _PLANES), rotating_stress(cycles) > 0
    fixed = cycles.mean[:, bent].any() or cycles.amplitude[~turning][:, bent].any()
    return not (fixed or cycles.amplitude[turning][:, ~bent].any())


def in_one_plane(loading: Loading) -> Loading:
    """Return the loads on the meridian that plane bending stretches most."""
    cycles = _cycles(loading)
    cosine = cycles.cosine * ~np.isin(cycles.channels, _PLANES)
    return _with(loading, select(replace(cycles, cosine=cosine), range(len(cycles))))


def at_worst_phase(
    predict: Callable[[Loading], list[Prediction]], loading: Loading
) -> list[Prediction]:
    """Let the moment pass a notch at any instant of the other alternating loads."""
    cycles = _cycles(loading)
    bent, turning = np.isin(cycles.channels, _PLANES), rotating_stress(cycles) > 0
    if not cycles.amplitude[turning][:, ~bent].any():
        return predict(loading)
    found = []
    for angle in np.linspace(0, 2 * np.pi, _PHASES, endpoint=False):
        waves = (cycles.sine + 1j * cycles.cosine) * np.exp(1j * angle * np.outer(turning, bent))
        found.append(predict(_with(loading, replace(cycles, sine=waves.real, cosine=waves.imag))))
    return [
        min(row, key=lambda p: (p.life or inf, -(p.peak_stress or 0.0)))
        for row in zip(*found, strict=True)
    ]


def _cycles(loading: Loading) -> Cycles:
    cycles = loading.cycles if isinstance(loading, Blocks) else loading
    assert isinstance(cycles, Cycles)
    return cycles


def _with(loading: Loading, cycles: Cycles) -> Loading:
    return replace(loading, cycles=cycles) if isinstance(loading, Blocks) else cycles


class Spinning(Part):
    """Implements `Part` for a body of revolution, all of whose meridians fare alike."""

    def __init__(self, part: Part) -> None:
        self._part, self.solver, self.corners = part, part.solver, part.corners
        self.section, self.notch = part.section, part.notch

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._part.warnings

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        field = self._part.field(channels, resolve)
        return _Meridian(field) if "bending" in channels else field

    def kt_error(self, channel: str) -> float | None:
        return self._part.kt_error(channel)

    def radius_at(self, point: Array) -> float | None:
        return self._part.radius_at(point)


spinning = lru_cache(maxsize=32)(Spinning)  # the same object again, so a method can remember it


class _Meridian:
    """Implements `Field` on the meridian at +x. Each volume weight is that of a whole ring."""

    def __init__(self, field: Field) -> None:
        self._field = field
        self.channels, self.dofs, self.extent = field.channels, field.dofs, field.extent

    def volume(self, refine: int = 1, cells: Array | None = None) -> Volume:
        whole = self._field.volume(refine, cells)
        kept = _on_meridian(whole.points)
        weights = whole.weights[kept] * len(kept) / max(kept.sum(), 1)
        stress = whole.stress[:, kept]
        return Volume(whole.points[kept], weights, stress, whole.cells[kept], whole.spacing[kept])

    def surface(self) -> Surface:
        whole = self._field.surface()
        kept = _on_meridian(whole.points)
        return Surface(whole.points[kept], whole.normals[kept], whole.stress[:, kept])

    def contains(self, points: Array) -> Array:
        return self._field.contains(points)

    def stress_at(self, points: Array) -> Array:
        x, y, z = np.reshape(points, (-1, 3)).T
        stress = self._field.stress_at(np.column_stack([np.hypot(x, y), 0 * y, z]))
        angles = np.arctan2(y, x)
        cos, sin, zero = np.cos(angles), np.sin(angles), 0 * angles
        turns = np.array([[cos, -sin, zero], [sin, cos, zero], [zero, zero, zero + 1]])
        return rotate(stress, np.moveaxis(turns, -1, 0))

    def grid(self) -> Grid:
        return self._field.grid()


def _on_meridian(points: Array) -> Array:
    return (points[:, 1] == 0) & (points[:, 0] > 0)
