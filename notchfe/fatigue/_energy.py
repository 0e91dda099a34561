"""Strain energy density at many points, for one load row after another.

Energies are kept as 2E·U, in MPa². That is σ² under uniaxial stress, and free of the modulus.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from notchfe.fields._tensors import Array, energy_product, von_mises_product


class QuadraticForm:
    """A quadratic function of the stress at fixed points, as a function of the channel loads."""

    def __init__(self, stress: Array, product: Callable[[Array, Array], Array]) -> None:
        self._i, self._j = np.triu_indices(len(stress))
        pairs = zip(self._i, self._j, strict=True)
        self._terms = np.stack([(2 - (i == j)) * product(stress[i], stress[j]) for i, j in pairs])

    def __call__(self, loads: Array, points: slice = slice(None)) -> Array:
        return (loads[..., self._i] * loads[..., self._j]) @ self._terms[:, points]


class EnergyDensity:
    """Gezer's (2020) alternating energy, Eq. 3.5, times the mean-stress factor of Eq. 4.9."""

    def __init__(self, stress: Array, poissons_ratio: float) -> None:
        self._energy = QuadraticForm(stress, partial(energy_product, poissons_ratio=poissons_ratio))
        self.von_mises_squared = QuadraticForm(stress, von_mises_product)

    def __call__(self, amplitude: Array, mean: Array, points: slice = slice(None)) -> Array:
        energy = self._energy(amplitude, points)
        if mean.any():
            energy *= self._mean_stress_factor(amplitude, mean, points)
        return energy

    def _mean_stress_factor(self, amplitude: Array, mean: Array, points: slice) -> Array | float:
        """Return √(σ_max/σ_a), both von Mises stresses."""
        share = float(mean @ amplitude / (amplitude @ amplitude))
        if np.abs(mean - share * amplitude).max() <= 1e-12 * np.abs(mean).max():
            return (1 + abs(share)) ** 0.5  # one load ratio throughout
        square = partial(self.von_mises_squared, points=points)
        peak = np.maximum(square(mean + amplitude), square(mean - amplitude))
        floor = 1e-12 * (amplitude @ amplitude)
        return np.sqrt(np.sqrt(np.maximum(peak, floor) / np.maximum(square(amplitude), floor)))
