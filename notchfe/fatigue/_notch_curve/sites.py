"""The life model of the method 'auto', applied to a part under load rows or a history."""

from dataclasses import dataclass

import numpy as np

from notchfe.fatigue._local.distance import Distance
from notchfe.fatigue._local.sites import fixed_sites
from notchfe.fatigue._local.treatments import CriticalDistance
from notchfe.fatigue._multiaxial.cycle import Cycle, superpose
from notchfe.fatigue._notch_curve.model import Constants, LifeModel, NetSection, State
from notchfe.fatigue._notch_curve.strengths import Choice
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.fields._ties import first_highest

_PAIRS = 20_000  # cycles × sites assessed at once


@dataclass(frozen=True)
class Sites:
    """The possible crack sites of a part, with the unit stresses (channel, site, 6) at each."""

    part: Part
    channels: tuple[str, ...]
    choice: Choice
    constants: Constants
    indices: Array  # among the points of the field's surface
    points: Array
    surface: Array
    below: Array
    deep: Array
    root: Array
    room: Array  # mm of material below each site, up to the shaft's radius
    length: float  # mm, behind `below`

    def model(self, loads: Cycle, sites: Array) -> LifeModel:
        """Return the model of each load cycle at its own site."""
        units = (self.below, self.deep, self.root)
        below, deep, root = (State.of(superpose(unit[:, sites], loads)) for unit in units)
        net = self._net(loads)
        return LifeModel(self.constants, self.choice.strengths, below, deep.mises, root, net)

    def worst(self, loads: Cycle) -> Array:
        """Return the site of each cycle's shortest life."""
        log_lives, stress = self.everywhere(loads)
        return first_highest(-log_lives, stress)

    def everywhere(self, loads: Cycle) -> Array:
        """Return ln N and the root stress, (2, cycle, site). The stress decides between equals."""
        size = max(_PAIRS // len(self.points), 1)
        starts = range(0, len(loads), size)
        return np.hstack([self._assess(loads[start : start + size]) for start in starts])

    def _net(self, loads: Cycle) -> NetSection:
        return NetSection.of(loads, self.channels, self.part.section, self.part.notch.ligament)

    def _assess(self, loads: Cycle) -> Array:
        def state(unit: Array) -> State:
            return State.of(Cycle(*(np.tensordot(x, unit, 1) for x in (loads.mean, loads.waves))))

        net = NetSection(*(np.reshape(value, (-1, 1)) for value in self._net(loads)))
        below, deep, root = (state(unit) for unit in (self.below, self.deep, self.root))
        model = LifeModel(self.constants, self.choice.strengths, below, deep.mises, root, net)
        return np.array([model.log_life(), root.mises + root.mean])


def find_sites(
    part: Part, channels: tuple[str, ...], choice: Choice, constants: Constants
) -> Sites:
    """A critical distance places the root stress. A short one also shrinks the model's lengths."""
    given = choice.critical_distance
    length = min(constants.length, given or np.inf)
    field, diameter = part.field(channels, resolve=length / 2), part.section.diameter
    lengths = [length, constants.shear_length * length / constants.length, *filter(None, [given])]
    surface = field.surface()
    methods = [CriticalDistance(field, "point", Distance(x), diameter) for x in lengths]
    spots = fixed_sites(methods)
    below, deep, *root = (method.unit(spots, np.ones(len(spots))) for method in methods)
    on_surface = surface.stress[:, spots]
    return Sites(
        part,
        channels,
        choice,
        constants,
        indices=spots,
        points=surface.points[spots],
        surface=on_surface,
        below=below,
        deep=deep,
        root=root[0] if root else on_surface,
        room=methods[0].depth(spots),
        length=length,
    )
