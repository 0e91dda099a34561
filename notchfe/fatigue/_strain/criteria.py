"""The strain-based criteria, on stresses and strains that have been corrected for plasticity.

Each reads a strain amplitude and one stress (MPa) from a cycle, and turns the two into damage.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from notchfe.fatigue._local.criteria import Ceiling
from notchfe.fatigue._multiaxial.cycle import Cycle, dyad, on_plane, shear_direction
from notchfe.fatigue._multiaxial.planes import max_normal_plane, max_shear_plane
from notchfe.fatigue._strain.notch_correction import NotchCorrection, Response
from notchfe.fatigue._strain.plasticity import notch_response
from notchfe.fatigue._strain.strain_life import StrainLife
from notchfe.fields._tensors import Array, trace, von_mises

StrainCriterionName = Literal["von-mises", "swt", "fatemi-socie"]


class Reading(NamedTuple):
    strain: Array  # amplitude
    stress: Array


class StrainCriterion(ABC):
    """`normal` is everywhere the (n, 3) normal of the plane on which the cycle is read."""

    labels: ClassVar[tuple[str, str]]  # what a result calls the two parts of a reading
    on_a_plane: ClassVar[bool] = True
    convex: ClassVar[bool] = True  # if not, the plane and with it the life can jump

    def __init__(self, curve: StrainLife, correct: NotchCorrection):
        self.curve, self.correct = curve, correct

    @abstractmethod
    def plane(self, response: Response) -> Array:
        """Return the normal of the critical plane."""

    @abstractmethod
    def read(self, response: Response, normal: Array) -> Reading: ...

    @abstractmethod
    def damage(self, reading: Reading) -> Array:
        """Return 1/N."""

    @abstractmethod
    def _largest(self, ceiling: Ceiling, stress: Array, strain: Array) -> Reading:
        """Bound the reading, given the von Mises amplitudes after yielding."""

    def equals(self, cycle: Cycle, normal: Array) -> list[Array]:
        """Return the planes that have the same claim to be critical as `normal` has."""
        return [normal]

    def life(self, reading: Reading) -> Array:
        return 1 / np.maximum(self.damage(reading), 1e-300)

    def severity(self, elastic: Cycle) -> Array:
        """Return −ln N."""
        response = self.correct(elastic)
        return -np.log(self.life(self.read(response, self.plane(response))))

    def bound(self, ceiling: Ceiling) -> Array:
        """Return a severity that no elastic cycle under `ceiling` exceeds."""
        amplitude = np.maximum(ceiling.mises_amplitude, 1e-30)
        stress, strain = notch_response(self.correct.curve, amplitude, self.correct.rule)
        return -np.log(self.life(self._largest(ceiling, stress, strain)))

    def _largest_normal(self, ceiling: Ceiling, stress: Array) -> Array:
        """Bound σ_n,max ≤ σ_H + ⅔ σ_vM. A smaller cycle loses more in strain than it keeps."""
        kept = stress / np.maximum(ceiling.mises_amplitude, 1e-30)
        mean = ceiling.mises_mean * np.minimum(kept, self.correct.kept(ceiling.mises_mean))
        hydrostatic = ceiling.hydrostatic_amplitude + np.maximum(ceiling.hydrostatic_mean, 0.0)
        return kept * hydrostatic + (stress + mean) * (2 / 3)


class VonMises(StrainCriterion):
    """The von Mises strain amplitude and mean stress in Morrow's form (Branco et al., Eq. 5)."""

    labels, on_a_plane = ("strain_amplitude", "mean_stress"), False

    def __init__(self, curve: StrainLife, correct: NotchCorrection):
        super().__init__(curve, replace(correct, as_uniaxial=True))

    def plane(self, response: Response) -> Array:
        return np.zeros((len(response.stress), 3))

    def read(self, response: Response, normal: Array) -> Reading:
        return Reading(response.strain_amplitude, signed_mean(response.stress.mean))

    def damage(self, reading: Reading) -> Array:
        return self.curve.damage(*reading)

    def _largest(self, ceiling: Ceiling, stress: Array, strain: Array) -> Reading:
        mean = notch_response(self.correct.curve, ceiling.mises_mean, self.correct.rule)[0]
        return Reading(strain, mean)


class SmithWatsonTopper(StrainCriterion):
    """σ_n,max · ε_n,a on the plane where it is largest. A plane that stays shut is unharmed."""

    labels = ("normal_strain_amplitude", "max_normal_stress")

    def plane(self, response: Response) -> Array:
        def product(strain: Array, amplitude: Array, mean: Array, _: Array) -> Array:
            return strain * np.maximum(mean + amplitude, 0.0)

        return max_normal_plane(response.stress, product, response.poissons_ratio)[3]

    def read(self, response: Response, normal: Array) -> Reading:
        strain = np.linalg.norm(_normal_component(response.strain, normal), axis=0)
        return Reading(strain, _max_normal_stress(response.stress, normal))

    def damage(self, reading: Reading) -> Array:
        return self.curve.swt_damage(reading.strain * reading.stress)

    def _largest(self, ceiling: Ceiling, stress: Array, strain: Array) -> Reading:
        swell = (1 - 2 * self.correct.poissons_ratio) * ceiling.hydrostatic_amplitude
        deviator = (1 + self.correct.secant_ratio(stress, strain)) * strain * (2 / 3)
        return Reading(swell / self.curve.modulus + deviator, self._largest_normal(ceiling, stress))


class FatemiSocie(StrainCriterion):
    """γ_a (1 + k σ_n,max / σ_y) on the plane of the largest shear strain (Liao et al., Eq. 1).

    A plane that never opens is given no credit, or more compression would give more life.
    """

    labels, convex = ("shear_strain_amplitude", "max_normal_stress"), False

    def __init__(
        self,
        curve: StrainLife,
        correct: NotchCorrection,
        sensitivity: float,
        measured: Sequence[float] = (),
    ):
        """`sensitivity` is k / σ_y, in 1/MPa. `measured` holds τ'f, b₀, γ'f and c₀."""
        super().__init__(curve, correct)
        self._shear_curve = curve.in_shear(correct.poissons_ratio, measured)
        self._sensitivity = sensitivity

    def plane(self, response: Response) -> Array:
        # Hencky's shear strain is the same multiple of the shear stress on all planes.
        return max_shear_plane(
            response.stress, lambda shear, normal, mean, _: self._parameter(shear, mean + normal)
        ).normal

    def read(self, response: Response, normal: Array) -> Reading:
        plane = on_plane(response.stress, normal)
        strain = 2 * (1 + response.poissons_ratio) * response.compliance * plane.shear
        return Reading(strain, plane.normal_mean + plane.normal_amplitude)

    def damage(self, reading: Reading) -> Array:
        return self._shear_curve.damage(self._parameter(*reading))

    def equals(self, cycle: Cycle, normal: Array) -> list[Array]:
        return [normal, shear_direction(cycle, normal)]  # shear stresses come in pairs

    def _parameter(self, shear: Array, stress: Array) -> Array:
        return shear * (1 + self._sensitivity * np.maximum(stress, 0.0))

    def _largest(self, ceiling: Ceiling, stress: Array, strain: Array) -> Reading:
        shear = 2 * (1 + self.correct.secant_ratio(stress, strain)) * strain / 3**0.5
        return Reading(shear, self._largest_normal(ceiling, stress))


def signed_mean(mean: Array) -> Array:
    """Return the von Mises value of a mean stress, with a sign.

    It counts as tensile while its trace is positive or zero, and passes steadily to fully
    compressive at uniaxial compression. A plain sign would jump in torsion.
    """
    size = von_mises(mean)
    return np.clip(size + 2 * trace(mean), -size, size)


def _normal_component(tensor: Array, normal: Array) -> Array:
    return np.asarray(np.einsum("...c,c...->...", tensor, dyad(normal.T)))


def _max_normal_stress(stress: Cycle, normal: Array) -> Array:
    amplitude = np.linalg.norm(_normal_component(stress.waves, normal), axis=0)
    return _normal_component(stress.mean, normal) + amplitude
