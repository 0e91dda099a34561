"""The stresses that the method 'auto' reads, at a notch and on its net section, in MPa."""

from typing import Any, NamedTuple

import numpy as np

from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._multiaxial.tresca import first_principal
from notchfe.fields._tensors import Array, trace, von_mises_product
from notchfe.shapes._section import Section

TINY = 1e-100


class State(NamedTuple):
    """A stress cycle at a point. Amplitudes are root sums of squares, so phase gives no relief."""

    amplitude: Array  # von Mises', or a bound on the largest principal one where that is higher
    shear_share: Array  # of the distortion energy: 0 in tension, 1 in torsion
    mean: Array  # the largest principal value of the mean, and zero if that is compressive

    @classmethod
    def of(cls, cycle: Cycle) -> "State":
        mean = np.maximum(first_principal(np.moveaxis(cycle.mean, -1, 0)), 0.0)
        mises = np.sqrt(np.maximum(von_mises_product(cycle.waves, cycle.waves).sum(axis=0), TINY))
        normal = np.linalg.norm(trace(cycle.waves), axis=0)
        amplitude = np.maximum(mises, (normal + 2 * mises) / 3)
        return cls(amplitude, 1 - np.minimum(normal / mises, 1.0) ** 2, mean)


class NetSection(NamedTuple):
    """Beam theory's amplitudes and means on the smallest section, and its plastic shape factors."""

    axial: Array
    bending: Array
    torsion: Array
    axial_mean: Array
    bending_mean: Array
    torsion_mean: Array
    bending_factor: Any
    torsion_factor: Any
    diameter: Any  # mm

    @classmethod
    def of(
        cls, loads: Cycle, channels: tuple[str, ...], section: Section, ligament: float
    ) -> "NetSection":
        """A section with `ligament` of the area is taken to have ligament^1.5 of the moduli."""
        order = ("axial", "bending", "cross_bending", "torsion")
        spread = np.array([[own == name for name in order] for own in channels], dtype=float)
        spread /= ligament ** np.array([1.0, 1.5, 1.5, 1.5])
        waves, mean = loads.waves @ spread, loads.mean @ spread
        size = np.linalg.norm(waves, axis=0)
        return cls(
            size[:, 0],
            np.linalg.norm(waves[..., 1:3], 2, axis=(0, 2)),
            size[:, 3],
            mean[:, 0],
            np.hypot(mean[:, 1], mean[:, 2]),
            mean[:, 3],
            section.shape_factor("bending"),
            section.shape_factor("torsion"),
            section.diameter,
        )

    def state(self, plastic: bool) -> State:
        """With `plastic`, bending is spread as in a plastic hinge."""
        relief = 1 / self.bending_factor if plastic else 1.0
        normal = self.axial + self.bending * relief
        half = (self.axial_mean + self.bending_mean * relief) / 2
        squared = normal**2 + 3 * self.torsion**2 + TINY
        mean = half + np.hypot(half, self.torsion_mean)
        return State(np.sqrt(squared), 3 * self.torsion**2 / squared, mean)
