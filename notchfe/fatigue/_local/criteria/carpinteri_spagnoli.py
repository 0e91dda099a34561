"""Carpinteri and Spagnoli's criterion, on a plane that is tilted from the principal axes."""

import numpy as np

from notchfe.fatigue._local.criteria.base import Measure, MeasuredCriterion
from notchfe.fatigue._multiaxial import maximise
from notchfe.fatigue._multiaxial.cycle import Cycle, Plane, Resolver
from notchfe.fatigue._multiaxial.planes import TIE
from notchfe.fatigue._multiaxial.tresca import first_principal, principal_axes
from notchfe.fields._tensors import Array
from notchfe.fields._ties import first_highest, pointing

_TURNS = np.radians(np.arange(0, 360, 5))  # about the first axis, from the third
_PLANES = 50_000  # that are resolved at once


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
        axes, peak, cone = _axes_at_peaks(cycle)
        found, all_round = Plane.empty(len(cycle)), (peak & cone).any(axis=1)
        radial = cycle.radial  # the four quarters of the cone are then alike
        for chosen, turns in (
            (~all_round, _TURNS[::36]),
            (all_round & radial, _TURNS[:19]),
            (all_round & ~radial, _TURNS),
        ):
            points = np.flatnonzero(chosen)
            for some in np.array_split(points, 1 + len(points) * len(turns) // _PLANES):
                normals, rows = _tilted(axes[some], tilt[some], turns), np.arange(len(some))
                tied = peak[some, :, None] & (cone[some, :, None] | (np.abs(np.sin(turns)) < 1e-9))
                on = Resolver(cycle[some], self.shear_amplitude).on(
                    rows, normals.transpose(2, 0, 1)
                )
                damage = self.combine(*on, life[some, None])
                worst = first_highest(np.where(tied.reshape(damage.shape), damage, -np.inf))
                normal = pointing(normals[rows, worst].T).T
                found.put(some, Plane(normal, *(values[rows, worst] for values in on)))
        return Measure.on(found)

    def combine(self, amplitude: Array, second: Array, mean: Array, life: Array) -> Array:
        """A plane that never opens has no normal term, which would grow with compression."""
        return np.hypot(np.maximum(mean + second, 0.0), self.curves.ratio(life) * amplitude)


def _axes_at_peaks(cycle: Cycle) -> tuple[Array, Array, Array]:
    """Return the (n, 2, 3, 3) principal axes at the peak of σ1, and half a cycle after it.

    Then come two (n, 2) flags: whether σ1 is as high as at the peak, and whether σ2 ≈ σ3. The tilt
    is to either side, and in that case all round.
    """
    mean, waves = (np.ascontiguousarray(x.mT)[..., None] for x in (cycle.mean, cycle.waves))

    def stress(points: Array, phase: Array) -> Array:
        """Return it as (6, point, phase)."""
        tensor = mean.take(points, axis=1)
        for wave, share in zip(waves, (np.sin, np.cos), strict=False):
            tensor = tensor + wave.take(points, axis=1) * share(phase)
        return tensor

    def first(points: Array, phase: Array) -> Array:
        return first_principal(stress(points, phase))

    ends = np.tile([np.pi / 2, 3 * np.pi / 2], (len(cycle), 1))  # in phase, σ1 peaks at one
    phase = np.pi * (0.5 + first_highest(first(np.arange(len(cycle)), ends)))
    if len(turning := np.flatnonzero(~cycle.proportional)):
        phase[turning] = maximise.on_circle(lambda n, at: first(turning[n], at), len(turning))
    phases = phase[:, None] + [0.0, np.pi]
    at = principal_axes(stress(np.arange(len(cycle)), phases))
    pulled, top = at.radius > 0, at.centre + np.abs(at.radius)
    axes = np.where(pulled, [at.far, at.middle, at.lone], [at.lone, at.middle, at.far]).transpose(
        2, 3, 1, 0
    )
    peak = top >= top[:, :1] - TIE * 2 * np.abs(at.radius)
    return axes, peak, pulled & (at.second >= 1 - TIE)


def _tilted(axes: Array, tilt: Array, turns: Array) -> Array:
    """Return the (n, 2 · turns, 3) normals."""
    cos, sin = np.cos(tilt)[:, None], np.sin(tilt)[:, None]
    local = np.stack(np.broadcast_arrays(sin * np.cos(turns), sin * np.sin(turns), cos), axis=-1)
    return np.asarray(local[:, None] @ axes.mT).reshape(len(axes), 2 * len(turns), 3)
