"""Strain control: the nominal stresses that give the strains of an extensometer across a groove."""

import numpy as np

from notchfe._errors import ComputationError
from notchfe.fatigue._multiaxial.cycle import largest_mises
from notchfe.fatigue._strain.notch_correction import NotchCorrection
from notchfe.fatigue._strain.plasticity import notch_response
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array, contract, trace
from notchfe.shapes._section import Section

CHANNELS = ("axial", "torsion")


class Gauge:
    """An extensometer of `length` mm on the plain `shank`, with its ends well clear of the notch.

    By virtual work, its stretch and twist are the integrals of each unit stress times the strain.
    The strain is the notch correction's at every point, so a plain bar takes the gauge's strain
    exactly. The nominal stresses are those of the elastic field: once the section yields, they
    exceed the real load over the area.
    """

    def __init__(self, part: Part, shank: Section, length: float, correct: NotchCorrection):
        field, self._correct = part.field(CHANNELS), correct
        volume = field.volume()
        resultants = np.array([part.section.resultant(channel) for channel in CHANNELS])
        plain, areas = _plain_section(shank, resultants)
        self._unit = np.concatenate([volume.stress, plain], axis=1)
        beyond_model = length - (field.extent[1] - field.extent[0])  # negative for a short gauge
        weights = np.r_[volume.weights, areas * beyond_model]
        weights = np.outer([1, shank.diameter / 2] / (resultants * length), weights)
        self._squares = weights * contract(self._unit, self._unit)
        self._swells = weights * trace(self._unit) ** 2

    def strains(self, stresses: Array, phase: float) -> Array:
        """Return the amplitudes ε and γ under nominal amplitudes σ and τ, τ lagging by `phase`°."""
        lag = np.radians(phase)
        waves = np.array([[1.0, np.cos(lag)], [0.0, np.sin(lag)]]) * stresses
        elastic = np.maximum(largest_mises(np.tensordot(waves, self._unit, 1)), 1e-30)
        stress, strain = notch_response(self._correct.curve, elastic, self._correct.rule)
        ratio, compliance = self._correct.secant_ratio(stress, strain), strain / elastic
        work = self._squares @ ((1 + ratio) * compliance) - self._swells @ (ratio * compliance)
        return np.asarray(stresses * work)

    def stresses(self, strains: Array, phase: float) -> Array:
        """Invert `strains`, for amplitudes above zero. Each step scales by the secant stiffness."""
        stresses = np.ones(2)
        for _ in range(200):
            step = strains / self.strains(stresses, phase)
            stresses = stresses * step
            if np.abs(step - 1).max() < 1e-5:
                return stresses
        raise ComputationError(
            "No load gives these gauge strains. They are absolute, not per cent."
        )


def _plain_section(shank: Section, resultants: Array) -> tuple[Array, Array]:
    """Return the unit stresses and the areas of rings across the shank."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    wall = (shank.diameter - shank.bore) / 2
    radii = shank.bore / 2 + wall * (nodes + 1) / 2
    unit = np.zeros((2, len(radii), 6))
    unit[0, :, 2] = resultants[0] / shank.area
    unit[1, :, 4] = resultants[1] * radii / (2 * shank.second_moment)
    return unit, np.pi * radii * wall * weights
