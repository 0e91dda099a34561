"""What a plastic solve is asked for, and what it finds at a point."""

from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from notchfe._errors import ComputationError
from notchfe._io.schema import Angle, Length, Number, Schema
from notchfe.fields._tensors import Array

GAUGED = {"axial": "gauge_axial_strain", "torsion": "gauge_shear_strain"}  # in place of each load
NOTCH_RULES = 'Use a notch rule: plasticity = "neuber" or "glinka".'

Waveform = Literal["sine", "triangle"]
_Channel = Literal["axial", "torsion", "gauge_axial_strain", "gauge_shear_strain"]


class Unsettled(ComputationError):
    """The part ratchets or collapses, so it has no settled cycle and no fatigue life."""


class PlasticLoad(Schema):
    """One cycle of tension and torsion: nominal stresses in MPa, or the strains of a gauge."""

    amplitude: dict[_Channel, Number]
    mean: dict[_Channel, Number] = Field(default_factory=dict)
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


def carried(loads: Array, load: PlasticLoad) -> Array:
    """Return the mean, sine and cosine that span the (instant, 2) `loads`, at the load's phase."""
    high, low = loads.max(axis=0), loads.min(axis=0)
    waves = (high - low) / 2 * np.exp([0, -1j * np.radians(load.phase)]).round(15)
    return np.array([(high + low) / 2, waves.real, waves.imag])
