"""How fast the stress falls below the surface."""

import numpy as np

from notchfe.fatigue._local.depth import material_depth, stress_below
from notchfe.fields._interface import Field
from notchfe.fields._tensors import Array, principal_size


def relative_gradient(field: Field, spots: Array, reach: float) -> Array:
    """Return G = −(dσ/dx) / σ in 1/mm, (channel, n), of the largest principal stress.

    Its reciprocal is nearly straight below a notch. A parabola is fitted to that over the depth in
    which the stress loses a quarter, so that G does not depend on the size of one element.
    """
    surface = field.surface()
    points, normals = surface.points[spots], surface.normals[spots]
    ladder = material_depth(field, points, normals, reach)[:, None] * 1.5 ** np.arange(-24.0, 1)
    peak = principal_size(surface.stress[:, spots])[..., None] + 1e-12
    fallen = principal_size(stress_below(field, points, normals, ladder)) < 0.75 * peak
    fallen[..., -1] = True
    steps, gradients = np.linspace(0, 1, 9), []
    for channel, rung in enumerate(fallen.argmax(axis=-1)):
        depth = ladder[np.arange(len(spots)), rung]
        below = principal_size(
            stress_below(field, points, normals, depth[:, None] * steps)[channel]
        )
        ratio = peak[channel] / np.maximum(below, 0.1 * peak[channel])
        constant, slope, _ = np.polynomial.polynomial.polyfit(steps, ratio.T, 2)
        gradients.append(slope / constant / np.maximum(depth, 1e-12))
    # Where a load puts no stress on a point, as on its neutral axis, the ratio is one of noise.
    loaded = peak[..., 0] > 1e-6 * np.abs(surface.stress).max(axis=(1, 2))[:, None]
    return np.where(loaded, np.maximum(gradients, 0.0), 0.0)
