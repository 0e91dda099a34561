"""Von Mises flow with Chaboche's hardening at many points: radial return and its tangent.

A deviator has five components, scaled so that its length is the von Mises stress in MPa, or the
von Mises strain. Then s = 3G (e − e_p), and s · e is work.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from notchfe.fields._tensors import Array
from notchfe.materials._chaboche import Chaboche, loop_tips

_ROOT = 3**-0.5
# Turns strains rr, θθ, zz and engineering shears rθ, θz, rz into a deviator. Its transpose turns a
# deviator of stress into the tensor's components.
DEVIATOR = np.array(
    [
        [-1 / 3, -1 / 3, 2 / 3, 0, 0, 0],
        [_ROOT, -_ROOT, 0, 0, 0, 0],
        [0, 0, 0, _ROOT, 0, 0],
        [0, 0, 0, 0, _ROOT, 0],
        [0, 0, 0, 0, 0, _ROOT],
    ]
)


class Return(NamedTuple):
    """What one step does to the points that yield in it."""

    points: Array  # (m,) their numbers
    flow: Array  # (m, 5) the plastic strain that is added
    back: Array  # (m, backstress, 5) at the end of the step
    softening: Array  # (m, 5, 5) the elastic tangent less the consistent one


@dataclass(frozen=True)
class Flow:
    """With `masing`, a step from the virgin state ends at the tip of a settled symmetric loop."""

    hardening: Chaboche
    shear_modulus: float
    masing: bool = False

    def bounded(self, back: Array) -> Array:
        """Shorten the backstresses that exceed their limit C/γ."""
        inverse = np.divide(self.hardening.rates, self.hardening.moduli)
        return back / np.maximum(np.linalg.norm(back, axis=-1) * inverse, 1.0)[..., None]

    def step(self, trial: Array, back: Array) -> Return:
        """Return the (n, 5) elastic trial stresses to the yield surface.

        Each backstress is integrated exactly along the final direction of flow, so a uniaxial step
        of any size has no error. That leaves one equation a point, in the length Δp of the flow.
        """
        radius, stiffness = self.hardening.yield_stress, 3 * self.shear_modulus
        moduli, rates = np.array(self.hardening.moduli), np.maximum(self.hardening.rates, 1e-9)
        relative = trial - np.ones(len(rates)) @ back
        points = np.flatnonzero(_dot(relative, relative) > (radius * (1 + 1e-8)) ** 2)
        trial, back, length = trial[points], back[points], np.zeros(len(points))
        for _ in range(50):
            lost = -np.expm1(-length[:, None] * rates)
            kept = 1 - lost
            grown = loop_tips(length, rates) if self.masing else lost / rates
            slopes = 1 - (grown * rates) ** 2 if self.masing else kept
            left, recall = (np.stack([kept, kept * rates], axis=1) @ back).swapaxes(0, 1)
            size = np.sqrt(_dot(trial - left, trial - left))
            normal = (trial - left) / size[:, None]
            excess = size - stiffness * length - grown @ moduli - radius
            resistance = stiffness + slopes @ moduli - _dot(normal, recall)
            if (np.abs(excess) <= 1e-11 * size).all():
                break
            length = np.maximum(length + excess / resistance, 0.0)
        turning = (length / size)[:, None]
        across = recall - normal * _dot(normal, recall)[:, None]
        column = (normal + turning * across) / resistance[:, None] - turning * normal
        softening = column[:, :, None] * normal[:, None] + turning[..., None] * np.eye(5)
        back = kept[..., None] * back + (grown * moduli)[..., None] * normal[:, None]
        return Return(points, length[:, None] * normal, back, stiffness**2 * softening)


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("nk,nk->n", a, b)
