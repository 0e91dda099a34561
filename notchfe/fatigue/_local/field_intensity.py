"""Yao's stress field intensity: a mean over the notch's field, weighted towards its root."""

import numpy as np

from notchfe._cautions import unsafe
from notchfe.fatigue._local.depth import line_rule
from notchfe.fatigue._local.distance import Distance
from notchfe.fatigue._local.stress_gradient import relative_gradient
from notchfe.fatigue._local.treatments import REACH, CriticalDistance, Remarks
from notchfe.fatigue._multiaxial.tresca import tangents
from notchfe.fields._interface import Field
from notchfe.fields._tensors import Array, von_mises

_SPOTS = 300  # averaged at once


class FieldIntensity(CriticalDistance):
    """σ_FI = ∫ σ φ dV / V with φ = 1 − c r (1 + sin θ) (Yao 1993; Gezer 2020, Eqs. 2.55 and 2.56).

    c is each load's relative gradient at the root, in 1/mm. Assumed, as Gezer does not say: θ is
    measured from the inward normal, the field is a hemisphere, and φ stops at zero. Yao weights an
    equivalent stress; weighting the tensor lets any criterion follow.

    In a linear field σ_FI is 1 − (9/8 + 3π/16) c R of the peak, to first order. So the radius
    R = 0.292 L gives a blunt notch the stress of the point method, 1 − c L/2.
    """

    def average(self, spots: Array, lengths: Array) -> Array:
        radii = np.minimum(REACH[self.variant] * lengths, self.diameter / 2)
        pieces = [slice(start, start + _SPOTS) for start in range(0, len(spots), _SPOTS)]
        return np.concatenate([self._weighted(spots[p], radii[p]) for p in pieces], axis=1)

    def _weighted(self, spots: Array, radii: Array) -> Array:
        (r, radial), (nodes, polar) = line_rule(6), np.polynomial.legendre.leggauss(6)
        grid = np.meshgrid(
            r, (nodes + 1) * np.pi / 4, np.arange(0.5, 12) * np.pi / 6, indexing="ij"
        )
        r, tilt, turn = (axis.ravel() for axis in grid)
        volumes = np.repeat(np.outer(radial, polar), 12) * r**2 * np.sin(tilt)
        rays = np.column_stack(
            [np.cos(tilt), np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn)]
        )
        normals = self.surface.normals[spots]
        frames = np.stack([-normals, *(t.T for t in tangents(normals.T))], axis=1)
        offsets = radii[:, None, None] * ((r[:, None] * rays) @ frames)
        points = self.surface.points[spots, None] + offsets
        inside = self.field.contains(points.reshape(-1, 3)).reshape(points.shape[:2])
        stress = np.zeros((len(self.field.channels), *inside.shape, 6))
        stress[:, inside] = self.field.stress_at(points[inside])
        fall = relative_gradient(self.field, spots, self.diameter / 40) * radii
        weights = np.maximum(1 - fall[..., None] * r * (1 + np.sin(tilt)), 0.0) * volumes
        total = (inside @ volumes)[:, None]
        mean = np.einsum("cnpk,cnp->cnk", stress, weights) / np.maximum(total, 1e-300)
        return np.where(total > 0, mean, self.surface.stress[:, spots])

    def remarks(self, spots: Array, life: Array) -> list[Remarks]:
        radii = REACH[self.variant] * self.distance.at(life)
        # The stress peaks count too: their weights may be so low that the hot spot is elsewhere.
        places = np.union1d(spots, von_mises(self.surface.stress).argmax(axis=1))
        falls = relative_gradient(self.field, places, self.diameter / 40).max() * radii
        steep = unsafe(
            "notch-too-sharp",
            "The notch is so sharp that Yao's weight reaches zero within the field. The life may "
            "be far too long; compare with variant 'point'.",
        )
        return [
            (details | {"field_radius": radius}, warnings + [steep] * (fall > 0.5))
            for (details, warnings), radius, fall in zip(
                super().remarks(spots, life), radii.tolist(), falls.tolist(), strict=True
            )
        ]


def treatment_of(
    field: Field, variant: str, distance: Distance, diameter: float
) -> CriticalDistance:
    """Return the treatment that a variant of the method 'tcd' names."""
    kind = FieldIntensity if variant == "field-intensity" else CriticalDistance
    return kind(field, variant, distance, diameter)
