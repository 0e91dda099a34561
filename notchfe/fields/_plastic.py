"""The settled elastic-plastic cycle of a body of revolution, and the load that asks for it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field as Key
from pydantic import model_validator

from notchfe._errors import ComputationError
from notchfe._io.schema import Angle, Length, Number, Schema
from notchfe.fields._locate import as_points
from notchfe.fields._tensors import Array, trace

if TYPE_CHECKING:
    from notchfe.fields._interface import Field

GAUGED = {"axial": "gauge_axial_strain", "torsion": "gauge_shear_strain"}  # in place of each load
NOTCH_RULES = 'Use a notch rule: plasticity = "neuber" or "glinka".'

Waveform = Literal["sine", "triangle"]
_Channel = Literal["axial", "torsion", "gauge_axial_strain", "gauge_shear_strain"]


class Unsettled(ComputationError):
    """The part ratchets or collapses, so it has no settled cycle and no fatigue life."""


class PlasticLoad(Schema):
    """One cycle of tension and torsion: nominal stresses in MPa, or the strains of a gauge."""

    amplitude: dict[_Channel, Number]
    mean: dict[_Channel, Number] = Key(default_factory=dict)
    phase: Angle = 0.0  # by which torsion lags
    waveform: Waveform = "sine"
    gauge_length: Length | None = None  # mm, centred on the part

    @model_validator(mode="after")
    def _one_control(self) -> Self:
        given = self.amplitude.keys() | self.mean.keys()
        for load, strain in GAUGED.items():
            if {load, strain} <= given:
                raise ValueError(f"both {load} and {strain} are given. Keep one of them.")
            if strain in given and self.gauge_length is None:
                raise ValueError(f"{strain} needs gauge_length. Add it, in mm.")
        if not any(self.amplitude.values()):
            raise ValueError("no load alternates. Give an amplitude, such as {'axial': 250}.")
        return self

    @property
    def controls(self) -> tuple[str, ...]:
        """The channel that is prescribed in tension, and that in torsion."""
        given = self.amplitude.keys() | self.mean.keys()
        return tuple(strain if strain in given else load for load, strain in GAUGED.items())


class States(NamedTuple):
    """Tensors (instant, point, 6) over one cycle. Stresses are MPa; shears are tensor strains."""

    stress: Array
    strain: Array
    plastic_strain: Array
    elastic_stress: Array  # what the same force and torque would cause without yielding


@dataclass(frozen=True)
class PlasticCycle:
    """The stresses and strains at each instant of the cycle that repeats.

    `field` is sampled as any other. `states` reads the arrays that it returns, whose channels are
    the stress at each instant, the plastic strain at each, and the two elastic unit stresses.
    """

    field: "Field"
    loads: Array  # (instant, 2) the nominal axial and torsion stress, MPa
    youngs_modulus: float
    poissons_ratio: float
    cycles: float  # that were solved until it settled; zero by Masing's rule
    drift: float  # the largest von Mises plastic strain that the last cycle left behind

    def at(self, points: ArrayLike) -> States:
        """Return the cycle at (n, 3) points in the part, in mm."""
        return self.states(self.field.stress_at(as_points(points)))

    def states(self, values: Array) -> States:
        """Read an array of `field`, such as `field.surface().stress` or `field.grid().stress`."""
        count, ratio = len(self.loads), self.poissons_ratio
        stress, plastic, unit = values[:count], values[count:-2], values[-2:]
        elastic = (1 + ratio) * stress - ratio * trace(stress)[..., None] * [1, 1, 1, 0, 0, 0]
        unyielded = (self.loads @ unit.reshape(2, -1)).reshape(stress.shape)
        return States(stress, elastic / self.youngs_modulus + plastic, plastic, unyielded)


def carried(cycle: PlasticCycle, load: PlasticLoad) -> Array:
    """Return the mean, sine and cosine of the nominal stresses' ranges, at the load's phase."""
    high, low = cycle.loads.max(axis=0), cycle.loads.min(axis=0)
    waves = (high - low) / 2 * np.exp([0, -1j * np.radians(load.phase)]).round(15)
    return np.array([(high + low) / 2, waves.real, waves.imag])
