"""The life model of the method 'auto', applied to a part under load cycles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from notchfe.fatigue._codes.measured import MeasuredNotch
from notchfe.fatigue._codes.surface import surface_effect
from notchfe.fatigue._local.depth import paths_below
from notchfe.fatigue._local.distance import Distance
from notchfe.fatigue._local.sites import fixed_sites
from notchfe.fatigue._local.treatments import CriticalDistance
from notchfe.fatigue._multiaxial.cycle import Cycle, superpose
from notchfe.fatigue._notch_curve.interval import Evidence, log_lives
from notchfe.fatigue._notch_curve.model import SHEAR_SLOPE, Constants, LifeModel, Strengths
from notchfe.fatigue._notch_curve.stresses import NetSection, State
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.fields._ties import first_highest
from notchfe.materials._material import Material

_PAIRS = 5_000  # cycles × sites assessed at once
_JOINT_SLOPE = 8.0  # DIN 743's in torsion, which goes with its measured notch factors


@dataclass(frozen=True)
class Sites:
    """The possible crack sites of a part, with the unit stresses (channel, site, 6) at each."""

    part: Part
    channels: tuple[str, ...]
    material: Material
    strengths: Strengths
    points: Array
    normals: Array
    surface: Array
    near: Array
    deep: Array

    def model(self, loads: Cycle, sites: Array) -> LifeModel:
        """Return the model of each load cycle at its own site."""
        states = [State.of(superpose(unit[:, sites], loads)) for unit in self._units]
        return self._model(states, self._net(loads))

    def worst(self, loads: Cycle) -> Array:
        """Return the site of each cycle's shortest median life."""
        (median,), stress = self.everywhere(loads, [0.0], Evidence())
        return first_highest(-median, stress)

    def everywhere(
        self, loads: Cycle, deviates: Sequence[float], evidence: Evidence
    ) -> tuple[Array, Array]:
        """Return ln N, (deviate, cycle, site), and the stress that decides between equals."""
        count, found = len(self.points), []
        for start in range(0, len(loads), size := max(_PAIRS // count, 1)):
            some = loads[start : start + size]
            cycles = (
                Cycle(*(np.tensordot(x, unit, 1) for x in (some.mean, some.waves)))
                for unit in self._units
            )
            states = [State(*map(np.ravel, State.of(cycle))) for cycle in cycles]
            net = NetSection(*(np.repeat(x, count) if np.ndim(x) else x for x in self._net(some)))
            lives = log_lives(self._model(states, net), deviates, evidence)
            found.append(np.vstack([lives, states[0].amplitude + states[0].mean]))
        table = np.hstack(found).reshape(-1, len(loads), count)
        return table[:-1], table[-1]

    def paths(self, sites: Array) -> tuple[Array, Array, Array]:
        """Return the normals to the deep stress, the mm that they reach, and the mm wanted."""
        field, diameter = self.part.field(self.channels), self.part.section.diameter
        distinct, each = np.unique(sites, return_inverse=True)
        depth = self.strengths.lengths(Constants())[2] / 2
        reach = np.full(len(distinct), min(depth, diameter / 2))
        found = paths_below(field, self.points[distinct], self.normals[distinct], reach, diameter)
        return found[0][each], found[1][each], depth

    @property
    def _units(self) -> tuple[Array, Array, Array]:
        return self.surface, self.near, self.deep

    def _net(self, loads: Cycle) -> NetSection:
        return NetSection.of(loads, self.channels, self.part.section, self.part.notch.ligament)

    def _model(self, states: Sequence[State], net: NetSection) -> LifeModel:
        surface, near, deep = states
        root = near if self.strengths.critical_distance else surface
        below = State(*np.stack([root, near, deep], axis=1))
        finish = treatment = np.ones(len(surface.amplitude))
        if self.material.surface:
            kf, share = near.amplitude / net.state(plastic=False).amplitude, surface.shear_share
            normal, shear = (surface_effect(self.material, self.part, kf, x) for x in (False, True))
            finish = normal.roughness ** (1 - share) * shear.roughness**share
            finish, treatment = finish * self.material.surface.factor, normal.treatment
        slope = _JOINT_SLOPE if isinstance(self.part.notch, MeasuredNotch) else SHEAR_SLOPE
        return LifeModel(Constants(), self.strengths, surface, below, net, finish, treatment, slope)


def find_sites(
    part: Part, channels: tuple[str, ...], material: Material, strengths: Strengths
) -> Sites:
    lengths = tuple(strengths.lengths(Constants())[1:].tolist())
    return Sites(part, channels, material, strengths, *_read_at_depths(part, channels, lengths))


@lru_cache(maxsize=32)  # a shaft's notches come back with other loads
def _read_at_depths(
    part: Part, channels: tuple[str, ...], lengths: tuple[float, ...]
) -> tuple[Array, ...]:
    field, diameter = part.field(channels, resolve=lengths[0] / 2), part.section.diameter
    first = CriticalDistance(field, "point", Distance(lengths[0]), diameter)
    methods = [first.at_distance(Distance(length)) for length in lengths]
    spots, surface = fixed_sites(methods), field.surface()
    near, deep = (method.unit(method.roots(spots), np.ones(len(spots))) for method in methods)
    units = surface.stress[:, spots], near, deep
    return surface.points[spots], surface.normals[spots], *units
