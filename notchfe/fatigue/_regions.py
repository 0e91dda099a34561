"""The regions to which Gezer (2020) limits the energy integral, besides its threshold."""

from dataclasses import dataclass

import numpy as np

from notchfe.fields._interface import Field, Volume
from notchfe.fields._tensors import Array
from notchfe.fields._ties import (
    first_highest,
)

_SECTION_LEVEL = 1.02
_SOLID_POINTS = 100_000  # about so many would fill the region at the spacing aimed for


@dataclass(frozen=True)
class Region:
    """Whole cross-sections from z = `low` to `high`, within `reach` of the x axis. In mm."""

    low: float = -np.inf
    high: float = np.inf
    reach: float = np.inf
    near_side: bool = False  # only x > 0, for a hole in one wall

    def margin(self, points: Array) -> Array:
        """Return how far inside the region each point lies."""
        z = points[:, 2]
        margin = self.along(z)
        if np.isfinite(self.reach):
            margin = np.minimum(margin, self.reach - np.hypot(points[:, 1], z))
        return np.minimum(margin, points[:, 0]) if self.near_side else margin

    def along(self, z: Array) -> Array:
        """Return the margin to the two ends alone."""
        return np.minimum(z - self.low, self.high - z)


def share_inside(margin: Array, spacing: Array) -> Array:
    """Return the share of each integration point that counts; a region's edge cuts through some."""
    return np.clip(0.5 + margin / spacing, 0.0, 1.0)


def sample_solid(field: Field, region: Region) -> Volume:
    """Sample the cells that reach into `region`, the larger ones more densely.

    The threshold and the region's edge cut through cells. In a solid's large cells, far from the
    notch, four points would place that cut too roughly.
    """
    coarse = field.volume()
    near = region.margin(coarse.points) > -2 * coarse.spacing
    cells, index = np.unique(coarse.cells[near], return_inverse=True)
    spacing = np.zeros(len(cells))
    np.maximum.at(spacing, index, coarse.spacing[near])
    wanted = (coarse.weights[near].sum() / _SOLID_POINTS) ** (1 / 3)
    refine = np.clip(np.round(spacing / wanted), 1, 4).astype(int)
    pieces = [vars(field.volume(int(n), cells[refine == n])) for n in np.unique(refine)]
    return Volume(
        **{
            name: np.concatenate([piece[name] for piece in pieces], axis=int(name == "stress"))
            for name in pieces[0]
        }
    )


def raised_sections(nominal: float, *samples: tuple[Array, Array]) -> Region:
    """Span the sections whose largest von Mises stress is 2% or more above the nominal one.

    Each sample set is (z, von Mises stress squared), sorted by z. Where no section qualifies there
    is no notch to speak of, and no limit.
    """
    level = (_SECTION_LEVEL * nominal) ** 2
    ends = [
        (-_last_above(-z[::-1], square[::-1], level), _last_above(z, square, level))
        for z, square in samples
        if square.max() > level
    ]
    return Region(min(low for low, _ in ends), max(high for _, high in ends)) if ends else Region()


def _last_above(z: Array, values: Array, level: float) -> float:
    """Return the z at which the envelope of `values` last falls through `level`."""
    last = len(z) - 1 - int(np.argmax(values[::-1] > level))
    start, beyond = np.searchsorted(z, z[last], "left"), np.searchsorted(z, z[last], "right")
    if beyond == len(z):
        return float(z[last])
    # Look two rings ahead, not one: the next ring may lie on a bore, or deeper in the material.
    stop = np.searchsorted(z, z[min(beyond + 2 * (beyond - start), len(z) - 1)], "right")
    above, below = values[start:beyond].max(), beyond + int(first_highest(values[beyond:stop]))
    return float(z[last] + (z[below] - z[last]) * (above - level) / (above - values[below]))
