"""Multiaxial notch plasticity: elastic stress cycles become stabilised stresses and strains."""

from dataclasses import dataclass

import numpy as np

from notchfe.fatigue._multiaxial.cycle import Cycle, largest_mises
from notchfe.fatigue._strain.plasticity import CyclicCurve, Rule, notch_response
from notchfe.fields._tensors import Array, trace, von_mises, von_mises_product

_IDENTITY = np.array([1.0, 1, 1, 0, 0, 0])
_PHASES = np.linspace(0, 2 * np.pi, 72, endpoint=False)
_WAVES = np.array([np.sin(_PHASES), np.cos(_PHASES)])
_NO_STRESS = 1e-30  # MPa; stands in for zero, where every ratio below has its elastic limit


@dataclass(frozen=True)
class Response:
    """The stabilised cycle at n points. Stresses are in MPa; shear strains are tensor strains."""

    stress: Cycle
    stress_amplitude: Array  # von Mises
    strain_amplitude: Array  # the uniaxial strain that goes with it
    poissons_ratio: Array  # the secant one, between the elastic ratio and 0.5

    @property
    def compliance(self) -> Array:
        return self.strain_amplitude / self.stress_amplitude

    @property
    def strain(self) -> Array:
        """The waves of strain: Hooke's law with the secant constants, which is Hencky's law."""
        ratio, waves = self.poissons_ratio[:, None], self.stress.waves
        swell = ratio * trace(waves)[..., None] * _IDENTITY
        return ((1 + ratio) * waves - swell) * self.compliance[:, None]


@dataclass(frozen=True)
class NotchCorrection:
    """A notch rule on von Mises quantities, with Hencky's flow rule and unchanged stress ratios.

    Keeping the ratios keeps a free surface free and needs no surface frame, so the correction also
    holds below the surface. An out-of-phase path is scaled as a whole, by its longest half-axis.
    """

    curve: CyclicCurve
    poissons_ratio: float
    rule: Rule
    as_uniaxial: bool = False  # add the von Mises mean and amplitude, whatever their directions

    def __call__(self, elastic: Cycle) -> Response:
        """Correct cycles of one or two waves.

        The mean shrinks by the rule's slope between the amplitude and the peak of the cycle. Under
        radial loading that puts the tip of a Masing loop on the cyclic curve (Branco, Fig. 10).
        """
        amplitude = np.maximum(largest_mises(elastic.waves), _NO_STRESS)
        peak = amplitude + von_mises(elastic.mean) if self.as_uniaxial else peak_stress(elastic)
        peak = np.maximum(peak, amplitude * (1 + 1e-6))
        stress, strain = notch_response(self.curve, amplitude, self.rule)
        slope = (notch_response(self.curve, peak, self.rule)[0] - stress) / (peak - amplitude)
        waves = elastic.waves * (stress / amplitude)[:, None]
        cycle = Cycle(elastic.mean * slope[:, None], waves)
        return Response(cycle, stress, strain, self.secant_ratio(stress, strain))

    def kept(self, amplitude: Array) -> Array:
        """Return the share of an elastic von Mises amplitude that is left after yielding."""
        amplitude = np.maximum(amplitude, _NO_STRESS)
        return notch_response(self.curve, amplitude, self.rule)[0] / amplitude

    def secant_ratio(self, stress: Array, strain: Array) -> Array:
        """Return Poisson's ratio of the total strain, whose plastic part keeps the volume."""
        return 0.5 - (0.5 - self.poissons_ratio) * stress / (self.curve.modulus * strain)


def peak_stress(cycle: Cycle) -> Array:
    """Return the largest von Mises stress: exact in phase, within 0.1% out of phase."""
    mean, waves = cycle.mean, cycle.waves
    along = von_mises_product(mean, waves)
    swing = von_mises_product(waves[0], waves[0]) + 2 * np.abs(along[0])
    if len(turning := np.flatnonzero(~cycle.proportional)):
        (sine, cosine), (sin, cos) = waves[:, turning], _WAVES
        pairs = ((sine, sine), (sine, cosine), (cosine, cosine))
        terms = np.column_stack([*along[:, turning], *(von_mises_product(*p) for p in pairs)])
        shapes = np.array([2 * sin, 2 * cos, sin * sin, 2 * sin * cos, cos * cos])
        swing[turning] = (terms @ shapes).max(axis=1)
    return np.sqrt(np.maximum(von_mises_product(mean, mean) + swing, 0.0))
