"""What a criterion is: a rule from a cycle of elastic stress, in MPa, to an equivalent amplitude.

A criterion with two constants takes them at the life that it predicts, so it can return both plain
curves along their whole length.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from notchfe._errors import ComputationError, InputError
from notchfe.fatigue._curves import PlainCurves, consistent_life, plain_curves
from notchfe.fatigue._local.criteria.stresses import invariants
from notchfe.fatigue._multiaxial.cycle import Cycle, Plane, ShearAmplitude, check_stresses
from notchfe.fatigue._multiaxial.planes import Damage
from notchfe.fatigue._plugins import blaming
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material, read_material

_LIVES = (1.0, 1e12)  # beyond them, a criterion's constants are held
# What a class says of its own formula does not hold for a subclass that replaces the formula.
_OF_ONE_FORMULA = (
    *("uses_torsion", "convex", "credits_compression", "credits_phase"),
    *("assess", "severity", "bound", "details", "cautions"),
)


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
    """A multiaxial fatigue criterion. Subclass it, and write `equivalent`.

    An instance is made without a material. `on(material)`, which a run calls, returns a copy that
    has `material` and `curves`. All else is optional, and its default assumes nothing.
    """

    name: str  # in results and messages; the name of the class, unless stated
    uses_torsion = True  # if so, a result says when the torsion curve is assumed
    convex = False  # if so, a smaller amplitude cannot be the more damaging one
    credits_compression = True  # if it may, a result warns where it does
    credits_phase = True  # likewise, for loads that are out of phase
    shear_amplitude: ShearAmplitude = "maximum-variance"

    def __init_subclass__(cls) -> None:
        own = set(vars(cls))
        if "name" not in own:
            cls.name = cls.__name__
        if "equivalent" in own:
            for key in set(_OF_ONE_FORMULA) - own:
                setattr(cls, key, vars(Criterion)[key])

    @abstractmethod
    def equivalent(self, cycle: Cycle, life: Array) -> Array:
        """Return the fully reversed axial amplitudes, (n,) in MPa, as damaging as `cycle`.

        `life`, (n,) in cycles, is where to read `self.curves` for the criterion's constants. It is
        iterated until it is the life that the amplitude has on the axial curve.
        """

    def on(
        self,
        material: Material | Mapping[str, Any],
        shear_amplitude: ShearAmplitude = "maximum-variance",
    ) -> Self:
        """Return a copy that is calibrated on a material, or on a [material] table."""
        material = material if isinstance(material, Material) else read_material(material)
        bound = copy(self)
        # Not by assignment, which a frozen dataclass would refuse.
        vars(bound).update(material=material, shear_amplitude=shear_amplitude)
        vars(bound).update(curves=bound.calibration_curves())
        return bound

    def calibration_curves(self) -> PlainCurves:
        """Return what becomes `curves`: the material's plain curves, with their fallbacks."""
        return plain_curves(self.material, self.purpose, self.uses_torsion)

    @cached_property
    def material(self) -> Material:
        raise InputError(f"The {self.purpose} has no material yet. Use its .on(material).")

    @cached_property
    def curves(self) -> PlainCurves:
        return self.calibration_curves()

    @property
    def purpose(self) -> str:
        """How a message names the criterion."""
        return f"criterion '{self.name}'"

    @property
    def notes(self) -> tuple[str, ...]:
        """The warnings that belong in every result."""
        return self.curves.notes

    def life(self, cycle: Cycle) -> Array:
        """Return the cycles to failure at each point, from 1 to about 1e304."""
        check_stresses(cycle)
        return np.exp(np.clip(self.assess(cycle)[0], 0.0, 700.0))

    def assess(self, cycle: Cycle) -> tuple[Array, Measure]:
        """Return ln N at each point, and what it came from."""

        def log_life(life: Array, index: Array) -> Array:
            return self.curves.log_life(self._checked(cycle[index], life))

        amplitude = self._checked(cycle, np.full(len(cycle), self.curves.knee))
        life = np.exp(np.clip(self.curves.log_life(amplitude), *np.log(_LIVES)))
        if not np.allclose(self._checked(cycle, life), amplitude, rtol=1e-9, atol=0):
            amplitude = self._checked(cycle, consistent_life(log_life, len(cycle), *_LIVES))
        return self.curves.log_life(amplitude), Measure(amplitude, *invariants(cycle)[1:])

    def severity(self, cycle: Cycle) -> Array:
        """Rank points by −ln N, with the constants held at the knee."""
        return -self.curves.log_life(self._checked(cycle, np.full(len(cycle), self.curves.knee)))

    def bound(self, ceiling: Ceiling) -> Array:
        """Return a severity that no cycle under `ceiling` exceeds, to let a search skip points."""
        return np.full(np.shape(ceiling.mises_amplitude), np.inf)

    def details(self, log_life: Array, measure: Measure) -> dict[str, Array]:
        """Return what a result shows of each assessment."""
        axial = self.curves.axial
        stress = axial.strength * np.exp((np.log(axial.cycles) - log_life) / axial.slope)
        plane = {} if measure.normal is None else {"plane_normal": measure.normal}
        return {"equivalent_stress": stress, **plane}

    def cautions(self, cycle: Cycle, measure: Measure) -> dict[str, Array]:
        """Return the criterion's own warnings, each with the points at which it applies."""
        return {}

    def credited(self, mean: Array) -> Array:
        """Drop a compressive mean if its weight would come from a torsion curve that is assumed."""
        return mean if self.material.torsion_curve else np.maximum(mean, 0.0)

    def _checked(self, cycle: Cycle, life: Array) -> Array:
        if not len(cycle):
            return np.zeros(0)
        # Copies, as a formula that works in place would change the stress of each later call.
        own = Cycle(cycle.mean.copy(), cycle.waves.copy())
        with blaming(f"The {self.purpose}"), np.errstate(all="ignore"):
            found = np.asarray(self.equivalent(own, life.copy()))
        if found.shape != (len(cycle),) or found.dtype.kind not in "fiu":
            raise ComputationError(
                f"The {self.purpose} must return one real amplitude for each point, of shape "
                f"({len(cycle)},). It returned {found.dtype} of shape {found.shape}."
            )
        if len(wrong := np.flatnonzero(~np.isfinite(found) | (found < 0))):
            mean, waves = (
                np.round(x, 3).tolist() for x in (cycle.mean[wrong[0]], cycle.waves[:, wrong[0]])
            )
            raise ComputationError(
                f"The {self.purpose} returned {found[wrong[0]]:g} for the mean {mean} and the "
                f"waves {waves} MPa. An amplitude must be finite and not negative, also where "
                "there is no stress: return 0 for a cycle that does no damage."
            )
        return found.astype(float)


class MeasuredCriterion(Criterion):
    """A criterion that reduces a cycle to a `Measure`, and grows with each stress in that.

    The costly reduction is then not repeated while the life is solved, and there is a bound.
    """

    uses_torsion, convex, credits_compression, credits_phase = False, True, False, False
    refits = 0  # how often `measure` is repeated with the constants of the new life

    @abstractmethod
    def measure(self, cycle: Cycle, life: Array) -> Measure:
        """Reduce each point's cycle, with the criterion's constants taken at its `life`."""

    @abstractmethod
    def combine(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        """Return the equivalent amplitude of a measure."""

    def largest(self, ceiling: Ceiling) -> tuple[Array, Array, Array]:
        """Return the largest measure under `ceiling`."""
        return ceiling.on_any_plane()

    @property
    def varies(self) -> bool:
        """Tell whether the constants depend on the life."""
        return self.uses_torsion and self.curves.axial.slope != self.curves.torsion.slope

    def equivalent(self, cycle: Cycle, life: Array) -> Array:
        return np.maximum(self.combine(*self.measure(cycle, life)[:3], life), 0.0)

    def assess(self, cycle: Cycle) -> tuple[Array, Measure]:
        life = np.full(len(cycle), self.curves.knee)
        for _ in range(1 + self.refits * self.varies):
            measure = self.measure(cycle, life)
            life = self._own_life(measure) if self.varies else life
        return self.curves.log_life(self.combine(*measure[:3], life)), measure

    def bound(self, ceiling: Ceiling) -> Array:
        knee = np.asarray(self.curves.knee)
        return -self.curves.log_life(self.combine(*self.largest(ceiling), knee))

    def damage(self, life: Array) -> Damage:
        """Return what a search over planes maximises."""
        return lambda shear, normal, mean, index: self.combine(shear, normal, mean, life[index])

    def _own_life(self, measure: Measure) -> Array:
        def log_life(life: Array, index: Array) -> Array:
            amplitude, second, mean = (values[index] for values in measure[:3])
            return self.curves.log_life(self.combine(amplitude, second, mean, life))

        return consistent_life(log_life, len(measure.amplitude), *_LIVES)
