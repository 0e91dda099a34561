"""The plain S-N curves that a criterion is calibrated on, and lives that depend on themselves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from notchfe._cautions import caution
from notchfe._errors import ComputationError, InputError
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material, SNCurve

_EARLIEST_KNEE = 1e6  # a curve quoted at fewer cycles is not taken to bend there
_BASQUIN_KNEE = 2e6  # Susmel (2022), section 2, for a knee that is not known


@dataclass(frozen=True)
class PlainCurves:
    """Fully reversed curves of the unnotched material. `notes` names every fallback."""

    axial: SNCurve
    torsion: SNCurve
    notes: tuple[str, ...] = ()

    @property
    def knee(self) -> float:
        return max(self.axial.cycles, _EARLIEST_KNEE)

    def ratio(self, life: Array | float) -> Array:
        """κ, the axial strength ÷ the torsional strength at `life`."""
        return np.asarray(self.axial.amplitude(life) / self.torsion.amplitude(life))

    def log_life(self, amplitude: Array) -> Array:
        """Return ln N on the axial curve. It stays finite where the amplitude does no harm."""
        margin = np.log(self.axial.strength / np.maximum(amplitude, 1e-30))
        return np.log(self.axial.cycles) + self.axial.slope * margin


def plain_curves(material: Material, purpose: str, torsion: bool = True) -> PlainCurves:
    """Return the material's curves. `torsion` tells whether `purpose` uses the second one."""
    axial, notes = material.axial_curve, []
    if axial is None:
        axial = _basquin(material, purpose)
        notes.append(
            caution(
                "curve-from-basquin",
                "The material has no axial_curve, so Basquin's constants stand in for it: "
                f"{axial.strength:.4g} MPa at {axial.cycles:.3g} cycles, slope {axial.slope:.3g}. "
                "Give a measured one if you have it.",
            )
        )
    shear = material.torsion_curve
    if shear is None:
        shear = axial.model_copy(update={"strength": axial.strength / 3**0.5})
        if torsion:
            notes.append(
                caution(
                    "no-torsion-curve",
                    f"The material has no torsion_curve, so {purpose} takes the axial curve ÷ √3. "
                    "Give a measured one where torsion or mean stress matters.",
                )
            )
    return PlainCurves(axial, shear, tuple(notes))


def _basquin(material: Material, purpose: str) -> SNCurve:
    """σ_a = σ'f (2N)^b, as an S-N curve."""
    strength, exponent = material.fatigue_strength_coefficient, material.fatigue_strength_exponent
    if strength is None or exponent is None:
        raise InputError(
            f"[material] has no plain S-N curve, which {purpose} needs. Add axial_curve = "
            "{strength = ..., slope = ..., cycles = ...}, or both fatigue_strength_coefficient and "
            'fatigue_strength_exponent, or estimate = "uniform-material-law".'
        )
    at_knee = strength * (2 * _BASQUIN_KNEE) ** exponent
    return SNCurve.model_construct(strength=at_knee, slope=-1 / exponent, cycles=_BASQUIN_KNEE)


def consistent_life(
    log_life: Callable[[Array, Array], Array], count: int, low: float, high: float, steps: int = 1
) -> Array:
    """Return the `count` lives N at which a prediction that depends on N predicts N.

    `log_life(lives, index)` is the logarithm of the prediction for the entries `index`. The root is
    bracketed by `low` and `high` cycles; where it lies beyond one of them, that end is returned.
    A prediction that can jump may have several roots; the first of `steps` intervals wins.
    """
    from scipy.optimize.elementwise import find_root

    def excess(trial: Array, index: Array) -> Array:
        return np.clip(log_life(np.exp(trial), index) - trial, -1e3, 1e3)

    edges = np.linspace(np.log(low), np.log(high), steps + 1)
    interval, surviving = np.zeros(count, dtype=int), np.arange(count)
    for edge in edges[1:-1]:
        if len(surviving):
            surviving = surviving[excess(np.full(len(surviving), edge), surviving) > 0]
            interval[surviving] += 1
    ends = edges[interval], edges[interval + 1]
    root = find_root(excess, ends, args=(np.arange(count),), tolerances={"xatol": 1e-7})
    beyond = root.status == -1  # no change of sign
    if not (root.success | beyond).all():
        raise ComputationError("The life equation has no finite solution. Check the loads' units.")
    return np.where(beyond, np.where(root.f_bracket[0] < 0, low, high), np.exp(root.x))
