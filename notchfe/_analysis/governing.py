"""The load row with a run's shortest life, and the stresses that it causes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from notchfe._analysis.assess import checked_methods, loading_of, only_row
from notchfe._analysis.nominal import nominal_stresses
from notchfe._analysis.parts import Parts
from notchfe._analysis.plastic import as_stresses, is_plastic, plastic_rows
from notchfe._analysis.result import Result, worst_row
from notchfe._case.case import Case
from notchfe._case.loads import select
from notchfe.fatigue._loading import Blocks, Cycles, History
from notchfe.fatigue._method import Method
from notchfe.fields._interface import Factors, Field, Part, PlasticCycle
from notchfe.fields._tensors import Array, von_mises
from notchfe.shapes._shape import Geometry


@dataclass(frozen=True)
class Governing:
    case: Case
    result: Result
    method: Method
    geometry: Geometry
    part: Part
    loading: Cycles | History  # a spectrum's largest block stands for it
    plastic: PlasticCycle | None = None

    @property
    def field(self) -> Field:
        return self.part.field(self.loading.channels)

    def kt(self) -> dict[str, Factors]:
        return {channel: self.part.kt(channel) for channel in self.loading.channels}

    def amplitude(self, stress: Array) -> Array:
        """Turn unit stresses into the alternating stress at each point's worst instant."""
        instants = np.tensordot(self._swings, stress, 1)
        return instants[von_mises(instants).argmax(axis=0), np.arange(stress.shape[1])]

    @cached_property
    def _swings(self) -> Array:
        """Return loads, (instant, channel), about the mean at which the stress may be largest."""
        loading = self.loading
        if isinstance(loading, History):
            high, low = loading.samples.argmax(axis=0), loading.samples.argmin(axis=0)
            return (loading.samples[high] - loading.samples[low]) / 2
        angle = np.radians([90] if loading.proportional[0] else np.arange(0, 180, 15))[:, None]
        return loading.sine * np.sin(angle) + loading.cosine * np.cos(angle)


def governing(case: Case, parts: Parts, results: Sequence[Result]) -> Governing:
    number = worst_row(results, len(case.methods))
    rows, method = only_row(case, number).rows, next(iter(checked_methods(case).values()))
    geometry = rows[0].geometry if rows else case.geometry
    part, result = parts.of(case, geometry), results[number * len(case.methods)]
    if not part.notch.single:
        from notchfe._analysis.worst_side import as_assessed  # it loads the CAD reader

        part = as_assessed(part, result.details)
    loading = loading_of(case, part, rows)
    cycle = None
    if is_plastic(method) and result.nominal_stress:
        ((_, cycle),) = plastic_rows(method, part, case.material, loading)
        loading = as_stresses(method, part, case.material, loading)
    if isinstance(loading, Blocks):
        loading = select(loading.cycles, [nominal_stresses(loading, part)[0].row])
    return Governing(case, result, method, geometry, part, loading, cycle)
