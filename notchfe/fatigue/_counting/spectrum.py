"""Load cycles with counts, and the life that Miner's sum over them gives."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from notchfe.fatigue._counting.loops import LoadPath
from notchfe.fatigue._loading import Blocks, History
from notchfe.fatigue._multiaxial.cycle import Cycle, load_cycle
from notchfe.fatigue._prediction import Prediction
from notchfe.fatigue._rainflow import Residue, repeats_to_failure
from notchfe.fields._tensors import Array, von_mises
from notchfe.fields._ties import (
    levelled,
)


@dataclass(frozen=True)
class Spectrum:
    """The load cycles of one repeat, or a sample that stands for them."""

    loads: Cycle  # its components are the channels
    counts: Array
    sizes: Array  # about the largest stress amplitude that each causes, MPa
    index: Array  # the place of each among all the cycles
    total: float  # cycles in one repeat
    path: LoadPath | None  # None for load blocks, which have no order

    def thinned(self, size: int, slope: float, log_damage: Array | None = None) -> "Spectrum":
        """Return at most `size` cycles that stand for all, chosen evenly by cumulated importance.

        That is their damage on the plain curve of this `slope` and on a notched one of slope 3,
        judged by size unless it is given. A cycle that holds 1/size of it keeps its own count.
        """
        if len(self.counts) <= size:
            return self
        log_damage = slope * np.log(self.sizes + 1e-30) if log_damage is None else log_damage
        plain = np.exp(log_damage - log_damage.max())
        notched = plain ** (3 / slope)
        importance = plain / plain.sum() + notched / notched.sum()
        order = np.argsort(levelled(importance), kind="stable")
        chance = (importance * self.counts)[order]
        chance = np.minimum(chance * size / chance.sum(), 1.0)
        steps = np.floor(np.cumsum(chance) + 0.5**0.5)  # equal chances never sum to a step's edge
        chosen = (np.diff(steps, prepend=0) > 0) | (chance == 1)
        return self._only(order[chosen], self.counts[order[chosen]] / chance[chosen])

    def merged(self) -> "Spectrum":
        """Return a few cycles without those that repeat an earlier one to 0.1%, at any phase."""
        waves, size = self.loads.waves, np.linalg.norm(self.loads.waves, axis=(0, 2))
        shape = np.einsum("wna,wnb->nab", waves, waves).reshape(len(size), -1)
        marks = np.hstack([self.loads.mean, shape / (size[:, None] + 1e-300)])
        first = (np.abs(marks[:, None] - marks).max(axis=2) <= 1e-3 * size[:, None]).argmax(axis=1)
        rows, group = np.unique(first, return_inverse=True)
        return self._only(rows, np.bincount(group, self.counts))

    def _only(self, rows: Array, counts: Array) -> "Spectrum":
        loads, sizes, index = self.loads[rows], self.sizes[rows], self.index[rows]
        return replace(self, loads=loads, counts=counts, sizes=sizes, index=index)


def count_spectrum(loading: History | Blocks, unit: Array, residue: Residue) -> Spectrum | None:
    """Return None if nothing alternates. `unit` holds the surface's stresses (channel, n, 6)."""
    scales = np.maximum(von_mises(unit).max(axis=1), 1e-12)
    if isinstance(loading, Blocks):
        path, loads, counts = None, load_cycle(loading), loading.counts[loading.active]
    else:
        path = LoadPath.of(loading.samples, scales, residue)
        loads, counts = path.cycles()
    if not len(counts):
        return None
    sizes = np.linalg.norm(loads.waves * scales, axis=(0, 2))
    return Spectrum(loads, counts, sizes, np.arange(len(counts)), float(counts.sum()), path)


def no_cycles(loading: History | Blocks) -> Prediction:
    nothing = Prediction(None, warnings=(f"{loading.label} holds no load cycle.",))
    return in_repeats(loading, nothing, np.zeros(0), 0.0, 1.0)


def in_repeats(
    loading: History | Blocks, worst: Prediction, damage: Array, cycles: float, critical: float
) -> Prediction:
    """Sum `damage`, the n/N of the `cycles` in one repeat, by Miner's rule.

    `worst` is the prediction for the cycle with the shortest life. It lends its evidence, and if it
    is "no failure", so is the sum.
    """
    total = float(damage.sum())
    sums: dict[str, Any] = {"damage": total, "cycles_per_repeat": cycles}
    if isinstance(loading, Blocks):
        shares = np.zeros(len(loading.counts))
        shares[loading.active] = damage / (total or 1.0)
        sums["damage_shares"] = shares.tolist()
    life = repeats_to_failure(total, critical) if worst.life else None
    return replace(worst, life=life, details={**worst.details, **sums})
