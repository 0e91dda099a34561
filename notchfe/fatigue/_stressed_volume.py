"""The critical volume: the material whose stress is at least z times the peak (Serri 2024)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from notchfe._errors import InputError
from notchfe.fatigue import _arguments as checks
from notchfe.fatigue._local.criteria.dang_van import dang_van
from notchfe.fatigue._multiaxial.tresca import principal_shear
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._interface import Field, Grid, Part
from notchfe.fields._tensors import Array, trace, von_mises

Counting = Literal["exact", "nodes"]

_MARGIN = 0.85  # a cell is sampled finely if a coarse point in it reaches this share of the limit
_HOT = 0.92  # cells this near the peak get points of their own, since a high z needs more
_POINTS = 400_000  # the number of fine points to aim for, in those cells and in the others
_CHUNK = 200_000
_QUARTER = np.linspace(0, np.pi / 2, 25)  # where the nodes of a bent ring are counted


@dataclass(frozen=True)
class Invariants:
    """What von Mises and Dang Van need to know of a fully reversed stress."""

    mises: Array
    shear: Array
    hydrostatic: Array

    @staticmethod
    def rows(stress: Array) -> Array:
        return np.array([von_mises(stress), principal_shear(stress.T), np.abs(trace(stress)) / 3])

    def equivalent(self, ratio: float | None) -> Array:
        """Return von Mises' stress or, given k = f/t, Dang Van's (Eqs. 2.23 to 2.26)."""
        if ratio is None:
            return self.mises
        return dang_van(self.shear, self.hydrostatic, ratio)


@dataclass(frozen=True)
class StressedVolume:
    """The highly stressed material of a part under one unit load. `ratio` selects Dang Van."""

    surface: Invariants
    points: Array  # of the surface
    at_ends: Array  # which of them lie where the model ends
    inside: Invariants
    weights: Array  # mm³
    lowest: float  # the least z, and the ratios, that it was sampled for
    ratios: tuple[float, ...]

    def peak(self, ratio: float | None = None) -> float:
        """Return the largest equivalent stress, per MPa of nominal stress."""
        if ratio is not None:
            checks.number(ratio, "ratio")
        return float(self.surface.equivalent(ratio).max())

    def volume(self, z: float, ratio: float | None = None) -> float:
        """Return the volume in mm³ (Eqs. 2.46 and 2.47)."""
        limit = self._limit(z, ratio)
        return float(self.weights @ (self.inside.equivalent(ratio) >= limit))

    def unbounded(self, z: float, ratio: float | None = None) -> bool:
        """Tell whether the volume takes in the shank: to the model's end, or over a diameter."""
        hot = self._limit(z, ratio) <= self.surface.equivalent(ratio)
        x, y, along = self.points[hot].T
        return bool(self.at_ends[hot].any() or np.ptp(along) > 2 * np.hypot(x, y).max())

    def _limit(self, z: float, ratio: float | None) -> float:
        peak = self.peak(ratio)
        if not self.lowest <= checks.number(z, "z") <= 1:
            raise InputError(f"z must lie between `lowest`, {self.lowest:g}, and 1, not {z:g}.")
        if ratio and not (self.ratios and min(self.ratios) <= ratio <= max(self.ratios)):
            raise InputError(f"A ratio of {ratio:g} is outside the sampled `ratios`. Widen them.")
        return (z - 1e-11) * peak


def stressed_volume(
    field: Field, lowest: float = 0.5, counting: Counting = "exact", ratios: Sequence[float] = ()
) -> StressedVolume:
    """Sample a field of one channel for z ≥ `lowest`, and for Dang Van between `ratios`.

    `counting` "exact" integrates; "nodes" counts nodes as Serri (2024) does, Eqs. 3.14 to 3.16.
    """
    checks.one_of(counting, "counting", get_args(Counting))
    ratios = tuple(checks.numbers(ratios, "ratios", "above zero").flat)
    if isinstance(field, Part) or len(field.channels) != 1 or checks.number(lowest, "lowest") >= 1:
        raise InputError("A stressed volume needs a field of one channel, and `lowest` below 1.")
    skin = field.surface()
    surface = Invariants(*Invariants.rows(skin.stress[0]))
    low, high = field.extent
    at_ends = np.abs(skin.points[:, 2] - (low + high) / 2) >= 0.49 * (high - low)
    limits = {ratio: lowest * surface.equivalent(ratio).max() for ratio in (None, *ratios)}
    rows, weights = (_integrated if counting == "exact" else _counted)(field, limits)
    return StressedVolume(surface, skin.points, at_ends, Invariants(*rows), weights, lowest, ratios)


def _reaching(rows: Array, limits: dict[float | None, float], share: float) -> Array:
    values = Invariants(*rows)
    return np.any([values.equivalent(k) >= share * limit for k, limit in limits.items()], axis=0)


def _integrated(field: Field, limits: dict[float | None, float]) -> tuple[Array, Array]:
    coarse = field.volume()
    near = np.abs(coarse.stress[0]).max(axis=1) >= 0.25 * min(limits.values())
    values, owners = Invariants.rows(coarse.stress[0, near]), coarse.cells[near]
    hot = np.unique(owners[values[0] >= _HOT * values[0].max()])
    rest = np.setdiff1d(owners[_reaching(values, limits, _MARGIN)], hot)
    rows, weights = [], []
    for cells in filter(len, (hot, rest)):
        points = int(np.isin(coarse.cells, cells).sum())
        refine = int(np.clip((_POINTS / points) ** (1 / 3), 2, 8))
        for chunk in np.array_split(cells, min(1 + points * refine**3 // _CHUNK, len(cells))):
            fine = field.volume(refine, chunk)
            values = Invariants.rows(fine.stress[0])
            keep = _reaching(values, limits, 0.97)
            rows.append(values[:, keep])
            weights.append(fine.weights[keep])
    return np.hstack(rows), np.concatenate(weights)


def _counted(field: Field, limits: dict[float | None, float]) -> tuple[Array, Array]:
    """Give each node an equal share of each of its elements (Eqs. 3.14 to 3.16)."""
    grid = field.grid()
    weights, revolved = _nodal_volumes(grid)
    rows = Invariants.rows(grid.stress[0])
    z = grid.points[:, 2]
    slack = 1e-9 * (field.extent[1] - field.extent[0])
    within = (z >= field.extent[0] - slack) & (z <= field.extent[1] + slack)
    keep = _reaching(rows, limits, 0.97) & (weights > 0) & within
    if not (revolved and field.channels[0] == "bending"):
        return rows[:, keep], weights[keep]
    radius = grid.points[keep, :1]
    ring = np.broadcast_arrays(radius * np.cos(_QUARTER), radius * np.sin(_QUARTER), z[keep, None])
    stress = field.stress_at(np.stack(ring, axis=-1).reshape(-1, 3))[0]
    shares = np.r_[0.5, np.ones(len(_QUARTER) - 2), 0.5] / (len(_QUARTER) - 1)
    return Invariants.rows(stress), np.outer(weights[keep], shares).ravel()


def _nodal_volumes(grid: Grid) -> tuple[Array, bool]:
    """Return each node's volume, and whether the grid is a meridian whose cells are rings."""
    weights, revolved = np.zeros(len(grid.points)), False
    for kind, cells in grid.cells.items():
        element = ELEMENTS[kind]
        local, rule = element.quadrature()
        revolved = local.shape[1] == 2
        nodes = grid.points[cells][..., ::2] if revolved else grid.points[cells]
        size = np.abs(np.linalg.det(nodes.swapaxes(1, 2)[:, None] @ element.gradient(local)))
        if revolved:
            size = size * 2 * np.pi * np.maximum(nodes[..., 0] @ element.shape(local).T, 0.0)
        np.add.at(weights, cells, (size @ rule)[:, None] / cells.shape[1])
    return weights, revolved
