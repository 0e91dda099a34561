"""Where and on which plane the local strain method reads a cycle, and the life that it finds."""

from dataclasses import dataclass, replace
from typing import Any, Self, cast

import numpy as np

from notchfe.fatigue._curves import consistent_life
from notchfe.fatigue._local.hot_spot import find_hot_spots, stress_peaks
from notchfe.fatigue._local.treatments import CriticalDistance, Treatment
from notchfe.fatigue._multiaxial.cycle import Cycle, superpose
from notchfe.fatigue._multiaxial.planes import max_normal_plane
from notchfe.fatigue._strain.criteria import FatemiSocie, Reading, StrainCriterion
from notchfe.fields._interface import Field, Surface
from notchfe.fields._tensors import Array

NO_DAMAGE = 1e-300
_DIRECTIONS = 512  # steps per unit length, to which a path's direction is rounded to be shared


@dataclass(frozen=True)
class Site:
    """For each load row, a hot spot and the path from it into the material."""

    spots: Array  # on the part's surface
    treatment: Treatment
    paths: Array  # what `treatment` calls them
    normal: Array | None = None  # the plane, where it is chosen before the treatment

    def __getitem__(self, rows: Array) -> Self:
        normal = None if self.normal is None else self.normal[rows]
        return replace(self, spots=self.spots[rows], paths=self.paths[rows], normal=normal)


@dataclass(frozen=True)
class Found:
    """The assessment of each load row at its site."""

    site: Site
    unit: Array  # the treated unit stresses, (channel, row, 6)
    normal: Array
    reading: Reading
    life: Array

    def __getitem__(self, rows: Array) -> "Found":
        reading = Reading(*(part[rows] for part in self.reading))
        return Found(
            self.site[rows], self.unit[:, rows], self.normal[rows], reading, self.life[rows]
        )


@dataclass(frozen=True)
class Procedure:
    """A criterion with a notch treatment, in one of the two sequences of Liao et al., Fig. 4."""

    criterion: StrainCriterion
    treatment: Treatment
    plane_first: bool = False
    at_principal: bool = False  # start where the principal stress is largest, not the damage

    def hot_spots(self, loads: Cycle) -> list[Array]:
        """Return the surface points to try; each array has one for every row."""
        surface, criterion = self.treatment.surface, self.criterion
        if self.at_principal:
            return [
                find_hot_spots(
                    surface,
                    loads,
                    lambda cycle: largest_principal(cycle)[0],
                    lambda ceiling: np.add(*ceiling.on_any_plane()[1:]),
                )
            ]
        spots = find_hot_spots(surface, loads, criterion.severity, criterion.bound)
        peaks = stress_peaks(surface, loads, spots) if isinstance(criterion, FatemiSocie) else spots
        others = [np.full_like(spots, rival) for rival in self.treatment.rivals()]
        return [spots, *others, *([peaks] if (peaks != spots).any() else [])]

    def site(self, spots: list[Array], loads: Cycle) -> tuple[Site, Array]:
        """Return every site to try below `spots`, and the row of each."""
        rows, places = np.tile(np.arange(len(loads)), len(spots)), np.concatenate(spots)
        if not (self.plane_first and isinstance(self.treatment, CriticalDistance)):
            return Site(places, self.treatment, places), rows
        surface = self.treatment.surface
        cycle, outward = superpose(surface.stress[:, places], loads[rows]), surface.normals[places]
        planes = self.criterion.equals(cycle, self.criterion.plane(self.criterion.correct(cycle)))
        # A free surface cannot tell a plane from its mirror image, but the stresses below can.
        planes += [normal - 2 * _along(outward, normal) for normal in planes]
        owner, normal = _distinct(np.array(planes))
        return _in_plane(self.treatment, places[owner], normal), rows[owner]

    def assess(self, site: Site, loads: Cycle, life: Array) -> Found:
        """Predict lives with the critical distances that belong to `life`."""
        return self.read(site, site.treatment.unit(site.paths, life), loads)

    def read(self, site: Site, unit: Array, loads: Cycle) -> Found:
        response = self.criterion.correct(superpose(unit, loads))
        normal = self.criterion.plane(response) if site.normal is None else site.normal
        reading = self.criterion.read(response, normal)
        damage = np.maximum(self.criterion.damage(reading), NO_DAMAGE)
        return Found(site, unit, normal, reading, 1 / damage)

    def solve(self, site: Site, loads: Cycle) -> Found:
        """Predict the lives that agree with their own critical distances (Liao et al., Fig. 11)."""
        if (lives := site.treatment.lives) is None:
            return self.assess(site, loads, np.ones(len(loads)))

        def log_life(life: Array, rows: Array) -> Array:
            return np.log(self.assess(site[rows], loads[rows], life).life)

        jumps = site.normal is None and isinstance(self.criterion, FatemiSocie)
        life = consistent_life(log_life, len(loads), *lives, 12 if jumps else 1)
        found = self.assess(site, loads, life)
        # Where the critical plane jumps at the root, neither side's prediction is the life.
        return replace(
            found, life=np.where((lives[0] < life) & (life < lives[1]), life, found.life)
        )


def largest_principal(cycle: Cycle) -> tuple[Array, Array]:
    """Return the largest principal stress during each cycle, and its direction."""
    _, amplitude, mean, normal = max_normal_plane(cycle, lambda _, swing, mean, __: swing + mean)
    return amplitude + mean, normal


def _along(axis: Array, vector: Array) -> Array:
    return axis * (axis * vector).sum(axis=-1, keepdims=True)


def _distinct(planes: Array) -> tuple[Array, Array]:
    """Of (choice, n, 3) normals, keep those that repeat no earlier choice, with their points."""
    alike = np.abs(np.einsum("ank,bnk->nab", planes, planes)) > 1 - 1e-4
    owner, choice = np.nonzero(~np.tril(alike, -1).any(axis=2))
    return owner, planes[choice, owner]


class _Slanted:
    """A field whose surface holds only the starts of some paths, each with its own normal."""

    def __init__(self, field: Field, starts: Surface):
        self._field, self.surface = field, lambda: starts

    def __getattr__(self, name: str) -> Any:
        return getattr(self._field, name)


def _in_plane(straight: CriticalDistance, spots: Array, normal: Array) -> Site:
    """Let each path run in its critical plane, as steeply into the material as that allows."""
    surface = straight.surface
    outward = surface.normals[spots]
    slant = outward - _along(normal, outward)
    length = np.linalg.norm(slant, axis=1, keepdims=True)
    slant = np.where(
        length > 0.1, slant / np.maximum(length, 0.1), outward
    )  # else it has no way in
    keys = np.column_stack([spots, np.round((slant - outward) * _DIRECTIONS)])
    keys, paths = np.unique(keys, axis=0, return_inverse=True)
    starts = keys[:, 0].astype(int)
    slant = surface.normals[starts] + keys[:, 1:] / _DIRECTIONS
    slant /= np.linalg.norm(slant, axis=1, keepdims=True)
    field = _Slanted(
        straight.field, Surface(surface.points[starts], slant, surface.stress[:, starts])
    )
    treatment = CriticalDistance(
        cast(Field, field), straight.variant, straight.distance, straight.diameter
    )
    return Site(spots, treatment, paths.ravel(), normal)
