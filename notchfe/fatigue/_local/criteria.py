"""The multiaxial fatigue criteria, on elastic stresses in MPa: what is damaging at a point.

Each reduces a cycle to an amplitude and to the amplitude and mean of a second stress, then turns
those into a life. A criterion with two constants takes them at the life that it predicts, so it
returns both plain curves along their whole length.
"""

from abc import ABC, abstractmethod
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from notchfe.fatigue._curves import consistent_life, plain_curves
from notchfe.fatigue._multiaxial import maximise
from notchfe.fatigue._multiaxial.cycle import Cycle, Plane, ShearAmplitude, largest_mises
from notchfe.fatigue._multiaxial.mwcm import ModifiedWohler
from notchfe.fatigue._multiaxial.planes import (
    Damage,
    largest_shear,
    max_damage_plane,
    max_normal_plane,
    max_shear_plane,
)
from notchfe.fatigue._multiaxial.tresca import principal_shear
from notchfe.fields._tensors import Array, trace, von_mises
from notchfe.materials._material import Material

CriterionName = Literal[
    "principal",
    "von-mises",
    "manson-mcknight",
    "dang-van",
    "dang-van-instantaneous",
    "findley",
    "mwcm",
    "fatemi-socie",
    "swt",
]


class Measure(NamedTuple):
    """What a criterion reads from a cycle."""

    amplitude: Array
    second_amplitude: Array  # of the normal or the hydrostatic stress
    second_mean: Array
    normal: Array | None = None  # (n, 3), where the criterion has a critical plane

    @classmethod
    def on(cls, plane: Plane) -> "Measure":
        return cls(plane.shear, plane.normal_amplitude, plane.normal_mean, plane.normal)


class Ceiling(NamedTuple):
    """Upper bounds on the invariants of a cycle. Amplitudes are root sums of squares."""

    mises_amplitude: Array
    mises_mean: Array
    hydrostatic_amplitude: Array
    hydrostatic_mean: Array

    def on_any_plane(self) -> tuple[Array, Array, Array]:
        """Bound τ_a, σ_n,a and σ_n,m: τ ≤ σ_vM / √3 and σ_n ≤ σ_H + ⅔ σ_vM."""
        return (
            self.mises_amplitude / 3**0.5,
            self.hydrostatic_amplitude + self.mises_amplitude * (2 / 3),
            self.hydrostatic_mean + self.mises_mean * (2 / 3),
        )


class Criterion(ABC):
    """A criterion calibrated on one material. `notes` belongs in every result that it gives."""

    name: ClassVar[str]
    uses_torsion: ClassVar[bool] = False
    convex: ClassVar[bool] = True  # if so, a smaller amplitude cannot be the more damaging one
    credits_compression: ClassVar[bool] = False
    credits_phase: ClassVar[bool] = False  # a phase lag lowers it, with nothing set against that
    refits: ClassVar[int] = 0  # how often `measure` is repeated with the constants of the new life

    def __init__(self, material: Material, definition: ShearAmplitude = "maximum-variance"):
        self.material, self.definition = material, definition
        self.purpose = f"criterion '{self.name}'"
        self.curves = plain_curves(material, self.purpose, self.uses_torsion)
        self.notes = self.curves.notes

    @abstractmethod
    def measure(self, cycle: Cycle, life: Array) -> Measure:
        """Reduce each point's cycle, with the criterion's constants taken at its `life`."""

    @abstractmethod
    def equivalent(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        """Return the fully reversed axial amplitude that does the same damage."""

    def assess(self, cycle: Cycle) -> tuple[Array, Measure]:
        """Return ln N at each point, and what it came from."""
        life = np.full(len(cycle), self.curves.knee)
        varies = self.uses_torsion and self.curves.axial.slope != self.curves.torsion.slope
        for _ in range(1 + self.refits * varies):
            measure = self.measure(cycle, life)
            life = self._own_life(measure) if varies else life
        return self.curves.log_life(self.equivalent(*measure[:3], life)), measure

    def severity(self, cycle: Cycle) -> Array:
        """Rank points by −ln N, with the constants held at the knee."""
        life = np.full(len(cycle), self.curves.knee)
        return -self.curves.log_life(self.equivalent(*self.measure(cycle, life)[:3], life))

    def bound(self, ceiling: Ceiling) -> Array:
        """Return a severity that no cycle under `ceiling` exceeds."""
        knee = np.asarray(self.curves.knee)
        return -self.curves.log_life(self.equivalent(*self._largest(ceiling), knee))

    def details(self, log_life: Array, measure: Measure) -> dict[str, Array]:
        """Return what a result shows of each assessment."""
        axial = self.curves.axial
        stress = axial.strength * np.exp((np.log(axial.cycles) - log_life) / axial.slope)
        plane = {} if measure.normal is None else {"plane_normal": measure.normal}
        return {"equivalent_stress": stress, **plane}

    def _largest(self, ceiling: Ceiling) -> tuple[Array, Array, Array]:
        return ceiling.on_any_plane()

    def _damage(self, life: Array) -> Damage:
        return lambda shear, normal, mean, index: self.equivalent(shear, normal, mean, life[index])

    def _own_life(self, measure: Measure) -> Array:
        def log_life(life: Array, index: Array) -> Array:
            amplitude, second, mean = (values[index] for values in measure[:3])
            return self.curves.log_life(self.equivalent(amplitude, second, mean, life))

        return consistent_life(log_life, len(measure.amplitude), 1.0, 1e12)


class _Goodman(Criterion):
    def equivalent(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        """σ_a / (1 − σ_m / σ_u) (Serri 2024, Eq. 2.21), with no credit for a compressive mean."""
        if not (mean > 0).any():
            return amplitude
        strength = self.material.need("tensile_strength", f"{self.purpose} under a mean stress")
        return amplitude / np.clip(1 - mean / strength, 1e-6, 1.0)


class Principal(_Goodman):
    """The normal stress amplitude, with Goodman's rule on the same plane."""

    name, credits_phase = "principal", True

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure(*max_normal_plane(cycle, self._damage(life)))

    def _largest(self, ceiling: Ceiling) -> tuple[Array, Array, Array]:
        _, normal, mean = ceiling.on_any_plane()
        return normal, normal, mean


class MansonMcKnight(_Goodman):
    """The von Mises stress of the amplitudes, whatever their phases (Serri 2024, Eqs. 2.18–2.20).

    Summing over the waves gives Eq. 2.18 for tension with torsion, and the same in every frame.
    """

    name = "manson-mcknight"

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure(self._amplitude(cycle.waves), _hydrostatic(cycle)[0], signed_mean(cycle))

    def _amplitude(self, waves: Array) -> Array:
        return np.sqrt((von_mises(waves) ** 2).sum(axis=0))

    def _largest(self, ceiling: Ceiling) -> tuple[Array, Array, Array]:
        return ceiling.mises_amplitude, ceiling.hydrostatic_amplitude, ceiling.mises_mean


class VonMises(MansonMcKnight):
    """The same, with the largest von Mises stress that the alternating part reaches."""

    name, credits_phase = "von-mises", True

    def _amplitude(self, waves: Array) -> Array:
        return largest_mises(waves)


class SmithWatsonTopper(Criterion):
    """√(σ_n,max · E ε_n,a) on the plane where it is largest."""

    name, credits_compression, credits_phase = "swt", True, True

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure(*max_normal_plane(cycle, self._damage(life), self.material.poissons_ratio))

    def equivalent(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        return np.sqrt(amplitude * np.maximum(mean + second, 0.0))

    def _largest(self, ceiling: Ceiling) -> tuple[Array, Array, Array]:
        nu, (_, normal, mean) = self.material.poissons_ratio, ceiling.on_any_plane()
        swelling = (1 - 2 * nu) * ceiling.hydrostatic_amplitude
        return swelling + (1 + nu) * ceiling.mises_amplitude * (2 / 3), normal, mean


def dang_van(shear: Array, hydrostatic: Array, ratio: Array | float) -> Array:
    """κ τ + (3 − 1.5 κ) σ_H (Serri 2024, Eqs. 2.22–2.24). The second weight stops at zero."""
    return ratio * shear + np.maximum(3 - 1.5 * ratio, 0.0) * hydrostatic


class DangVan(Criterion):
    """The original form: the largest shear amplitude with the largest hydrostatic stress."""

    name, uses_torsion, credits_compression = "dang-van", True, True
    credits_phase = True

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure(largest_shear(cycle, self.definition), *_hydrostatic(cycle))

    def equivalent(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        return dang_van(amplitude, mean + second, self.curves.ratio(life))

    def _largest(self, ceiling: Ceiling) -> tuple[Array, Array, Array]:
        return ceiling.on_any_plane()[0], ceiling.hydrostatic_amplitude, ceiling.hydrostatic_mean


class DangVanInstantaneous(DangVan):
    """The later form: shear and hydrostatic stress at the same, worst instant (Eq. 2.26)."""

    name, refits = "dang-van-instantaneous", 2

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        mean = trace(cycle.mean) / 3

        def at(points: Array, phase: Array) -> tuple[Array, Array]:
            shares = np.array([np.cos(phase), np.sin(phase)])[: len(cycle.waves)]
            tensor = np.einsum("wnc,wnk->cnk", cycle.waves[:, points], shares)
            return principal_shear(tensor), np.abs(tensor[:3].sum(axis=0)) / 3

        phase, turning = np.zeros(len(cycle)), np.flatnonzero(~cycle.proportional)
        ratio = self.curves.ratio(life[turning, None])
        phase[turning] = maximise.on_circle(
            lambda p, angle: dang_van(*at(turning[p], angle), ratio[p]), len(turning), np.pi
        )
        shear, hydrostatic = at(np.arange(len(cycle)), phase[:, None])
        return Measure(shear[:, 0], hydrostatic[:, 0], mean)


class Findley(Criterion):
    """2 √(κ − 1) τ_a + (2 − κ) σ_n,max on the plane where it is largest."""

    name, uses_torsion, credits_compression, refits = "findley", True, True, 2

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure.on(max_damage_plane(cycle, self._damage(life), self.definition))

    def equivalent(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        ratio = self.curves.ratio(life)
        held = np.clip(ratio, 1.0, 2.0)  # outside, the weaker curve is met and the other undercut
        weighted = 2 * np.sqrt(held - 1) * amplitude + (2 - held) * (mean + second)
        return np.maximum(ratio / 2, 1.0) * weighted


class FatemiSocie(Criterion):
    """γ_a (1 + k σ_n,max / σ_y) on the plane of the largest shear (Liao et al., Eq. 1).

    The strains are elastic, so G γ_a = τ_a is read on the torsion curve. The axial curve then fixes
    k / σ_y = 2 (2/κ − 1) / σ_A. A plane that never opens is given no credit.
    """

    name, uses_torsion, convex = "fatemi-socie", True, False

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure.on(max_shear_plane(cycle, self._damage(life), self.definition))

    def equivalent(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        ratio = self.curves.ratio(life)
        weight = 2 * np.maximum(2 / ratio - 1, 0.0) / self.curves.axial.amplitude(life)
        return ratio * amplitude * (1 + weight * np.maximum(mean + second, 0.0))


class Mwcm(Criterion):
    """Susmel's modified Wöhler curve method, whose slope follows ρ_eff."""

    name, uses_torsion, convex = "mwcm", True, False

    def __init__(self, material: Material, definition: ShearAmplitude = "maximum-variance"):
        super().__init__(material, definition)
        given = material.mean_stress_sensitivity
        self.wohler = ModifiedWohler(
            self.curves.axial,
            self.curves.torsion,
            1.0 if given is None else given,
            None,
            self.curves.knee,
        )

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        return Measure.on(self.wohler.plane(cycle, self.definition))

    def equivalent(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        log_life = self.wohler.log_life(amplitude, self.wohler.rho(amplitude, second, mean))
        axial = self.curves.axial
        return axial.strength * np.exp(
            np.minimum((np.log(axial.cycles) - log_life) / axial.slope, 300)
        )

    def details(self, log_life: Array, measure: Measure) -> dict[str, Array]:
        own = {"shear_amplitude": measure.amplitude, "rho": self.wohler.rho(*measure[:3])}
        return super().details(log_life, measure) | own

    def _own_life(self, measure: Measure) -> Array:
        return np.full(len(measure.amplitude), self.curves.knee)  # no constant depends on it

    def bound(self, ceiling: Ceiling) -> Array:
        ends = np.array([0.0, self.wohler.rho_limit])
        shear = np.maximum(ceiling.on_any_plane()[0], 1e-30)
        excess, slopes = np.log(shear / self.wohler.strength(ends).min()), self.wohler.slope(ends)
        return np.maximum(excess * slopes[0], excess * slopes[1]) - np.log(self.wohler.cycles)


CRITERIA: dict[str, type[Criterion]] = {
    "principal": Principal,
    "von-mises": VonMises,
    "manson-mcknight": MansonMcKnight,
    "dang-van": DangVan,
    "dang-van-instantaneous": DangVanInstantaneous,
    "findley": Findley,
    "mwcm": Mwcm,
    "fatemi-socie": FatemiSocie,
    "swt": SmithWatsonTopper,
}


def signed_mean(cycle: Cycle) -> Array:
    """The mean's von Mises stress, with the sign of the largest σ_H (Serri 2024, Eq. 2.20)."""
    mean = von_mises(cycle.mean)
    # The margin keeps the noise of the mesh from deciding the sign in pure shear.
    amplitude, steady = _hydrostatic(cycle)
    signed = np.where(amplitude + steady >= -0.01 * mean, mean, -mean)
    # Under a mean bending moment both sides would tie; the stretched one is the hot spot.
    return signed * np.where(steady < 0, 1 - 1e-9, 1.0)


def _hydrostatic(cycle: Cycle) -> tuple[Array, Array]:
    """Return the amplitude and the mean of σ_H."""
    return np.linalg.norm(trace(cycle.waves), axis=0) / 3, trace(cycle.mean) / 3
