"""Carpinteri and Spagnoli's criterion, on a plane that is tilted from the principal axes."""

import numpy as np

from notchfe.fatigue._local.criteria.base import Measure, MeasuredCriterion
from notchfe.fatigue._multiaxial import maximise
from notchfe.fatigue._multiaxial.cycle import Cycle, Resolver
from notchfe.fatigue._multiaxial.planes import TIE
from notchfe.fatigue._multiaxial.tresca import principal_axes
from notchfe.fields._tensors import Array
from notchfe.fields._ties import first_highest, pointing

_TURNS = np.radians(np.arange(0, 360, 5))  # about the first axis, from the third


class CarpinteriSpagnoli(MeasuredCriterion):
    """√(σ_n,max² + κ² τ_a²), in MPa (Carpinteri and Spagnoli 2001; Gezer 2020, Eq. 2.20).

    The normal is tilted from the first principal axis towards the third by δ = 67.5° (1 − 1/κ²)
    (Eq. 2.46), held from 0 to 45°. The paper averages the axes over the cycle with a weight that
    Gezer does not print; here they are those at the peak of σ1. It returns the plain curves at
    κ = 1 and √3 only.
    """

    name, uses_torsion, convex, refits = "carpinteri-spagnoli", True, False, 3
    credits_compression = credits_phase = True

    def measure(self, cycle: Cycle, life: Array) -> Measure:
        tilt = np.clip(3 * np.pi / 8 * (1 - self.curves.ratio(life) ** -2), 0.0, np.pi / 4)
        normals, tied = _planes(cycle, tilt)
        points = np.arange(len(cycle))
        on = Resolver(cycle, self.shear_amplitude).on(points, normals.transpose(2, 0, 1))
        worst = first_highest(np.where(tied, self.combine(*on, life[:, None]), -np.inf))
        shear, amplitude, mean = (values[points, worst] for values in on)
        return Measure(shear, amplitude, mean, pointing(normals[points, worst].T).T)

    def combine(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        """A plane that never opens has no normal term, which would grow with compression."""
        return np.hypot(np.maximum(mean + second, 0.0), self.curves.ratio(life) * amplitude)


def _planes(cycle: Cycle, tilt: Array) -> tuple[Array, Array]:
    """Return (n, k, 3) normals, and which of them tie for the critical plane.

    The tilt is to either side, and all round where σ2 ≈ σ3. The instant half a cycle after the peak
    counts too if σ1 is as high then.
    """

    def stress(points: Array, phase: Array) -> Array:
        shares = np.array([np.sin(phase), np.cos(phase)])[: len(cycle.waves)]
        return cycle.mean[points, None] + np.einsum("wnc,wnk->nkc", cycle.waves[:, points], shares)

    def first(points: Array, phase: Array) -> Array:
        axes = principal_axes(stress(points, phase).transpose(2, 0, 1))
        return axes.centre + np.abs(axes.radius)

    phases = maximise.on_circle(first, len(cycle))[:, None] + [0.0, np.pi]
    at = principal_axes(stress(np.arange(len(cycle)), phases).transpose(2, 0, 1))
    pulled, top = at.radius > 0, at.centre + np.abs(at.radius)
    axes = np.where(pulled, [at.far, at.middle, at.lone], [at.lone, at.middle, at.far]).transpose(
        2, 3, 1, 0
    )
    peak = top >= top[:, :1] - TIE * 2 * np.abs(at.radius)
    cone = pulled & (at.second >= 1 - TIE)
    tied = peak[..., None] & (cone[..., None] | (np.abs(np.sin(_TURNS)) < 1e-9))
    cos, sin = np.cos(tilt)[:, None], np.sin(tilt)[:, None]
    local = np.stack(np.broadcast_arrays(sin * np.cos(_TURNS), sin * np.sin(_TURNS), cos), axis=-1)
    normals = np.einsum("npij,nkj->npki", axes, local)
    return normals.reshape(len(cycle), 2 * len(_TURNS), 3), tied.reshape(
        len(cycle), 2 * len(_TURNS)
    )
