"""Where and on which plane the local strain method reads a cycle, and the life that it finds."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from notchfe.fatigue._curves import consistent_life
from notchfe.fatigue._local.criteria import Ceiling
from notchfe.fatigue._local.distance import Distance
from notchfe.fatigue._local.sites import Ranking, row_sites
from notchfe.fatigue._local.treatments import CriticalDistance, Treatment
from notchfe.fatigue._multiaxial.cycle import Cycle, largest_mises, superpose
from notchfe.fatigue._multiaxial.planes import max_normal_plane
from notchfe.fatigue._multiaxial.tresca import principal_axes
from notchfe.fatigue._strain.criteria import Reading, StrainCriterion
from notchfe.fields._interface import Surface
from notchfe.fields._tensors import Array
from notchfe.fields._ties import (
    best_of_each,
    pointing,
)

_CLOSED = 1e-3  # MPa; points that are never pulled by more are equal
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

    def search(self) -> tuple[Ranking, Treatment]:
        """Return what ranks the surface's points, and the treatment whose rivals are tried too."""
        if self.at_principal:
            return _PrincipalStress(), Treatment(self.treatment.field)
        return self.criterion, self.treatment

    def hot_spots(self, loads: Cycle) -> Array:
        """Return the surface points to try, (choice, row)."""
        return row_sites(*self.search(), loads)

    def site(self, spots: Array, loads: Cycle) -> tuple[Site, Array]:
        """Return every site to try below the (choice, row) `spots`, and the row of each."""
        rows, places = np.tile(np.arange(len(loads)), len(spots)), spots.ravel()
        if not (self.plane_first and isinstance(self.treatment, CriticalDistance)):
            return Site(places, self.treatment, places), rows
        planes, outward = self.planes(places, loads[rows]), self.treatment.surface.normals[places]
        # A free surface cannot tell a plane from its mirror image, but the stresses below can.
        planes += [normal - 2 * _along(outward, normal) for normal in planes]
        owner, normal = _distinct(np.array(planes))
        return _in_plane(self.treatment, places[owner], normal), rows[owner]

    def planes(self, places: Array, loads: Cycle) -> list[Array]:
        """Return the normals that can claim to be critical at some points of the surface."""
        surface = self.treatment.surface
        cycle, outward = superpose(surface.stress[:, places], loads), surface.normals[places]
        criterion, response = self.criterion, self.criterion.correct(cycle)
        planes = criterion.equals(cycle, criterion.plane(response))
        # Under uniaxial stress a whole cone of planes ties. That of the flattest path is worst.
        lone = principal_axes(cycle.waves[0].T).lone.T
        flat = (lone + outward) / np.maximum(np.linalg.norm(lone + outward, axis=1), 1e-9)[:, None]
        own, first = (criterion.life(criterion.read(response, n)) for n in (flat, planes[0]))
        return [*planes, np.where(np.isclose(own, first)[:, None], flat, planes[0])]

    def read(self, site: Site, unit: Array, loads: Cycle, residual: Array | float = 0.0) -> Found:
        """`residual` is what material memory adds to the mean stress."""
        response = self.criterion.correct(superpose(unit, loads))
        stress = Cycle(response.stress.mean + residual, response.stress.waves)
        response = replace(response, stress=stress)
        normal = self.criterion.plane(response) if site.normal is None else site.normal
        reading = self.criterion.read(response, normal)
        return Found(site, unit, normal, reading, self.criterion.life(reading))

    def elastic(self, unit: Array, loads: Cycle) -> tuple[Cycle, Array]:
        """Return the stress cycles without yielding, and their von Mises amplitudes."""
        cycle = superpose(unit, loads)
        return cycle, largest_mises(cycle.waves)

    def amplitudes(self, unit: Array, loads: Cycle) -> tuple[Array, Array]:
        """Return the von Mises amplitudes of stress and of strain after yielding."""
        response = self.criterion.correct(superpose(unit, loads))
        return response.stress_amplitude, response.strain_amplitude

    def by_distance(self, variant: str, diameter: float, loads: Cycle, lengths: Array) -> Array:
        """Return the lives (row, length) below this procedure's hot spots, for each L in mm."""
        treatment = CriticalDistance(self.treatment.field, variant, Distance(1.0), diameter)
        site, rows = replace(self, treatment=treatment).site(self.hot_spots(loads), loads)
        each, steps = np.divmod(np.arange(len(rows) * len(lengths)), len(lengths))
        site, rows = site[each], rows[each]
        assert isinstance(site.treatment, CriticalDistance)
        unit = site.treatment.average(site.paths, lengths[steps])
        lives = np.full((len(loads), len(lengths)), np.inf)
        np.minimum.at(lives, (rows, steps), self.read(site, unit, loads[rows]).life)
        return lives

    def solve(self, spots: Array, loads: Cycle, residual: Array | None = None) -> Found:
        """Return each row's shortest life below the (choice, row) `spots`.

        A life agrees with its own critical distance (Liao et al., Fig. 11).
        """
        site, rows = self.site(spots, loads)
        residual = np.zeros((len(loads), 6)) if residual is None else residual

        def assess(life: Array, index: Array) -> Found:
            unit = site.treatment.unit(site.paths[index], life)
            return self.read(site[index], unit, loads[rows[index]], residual[rows[index]])

        life, (low, high) = np.ones(len(rows)), site.treatment.lives or (1.0, 1.0)
        if site.treatment.lives:
            steps = 1 if self.criterion.convex or site.normal is not None else 12
            life = consistent_life(
                lambda *at: np.log(assess(*at).life), len(rows), low, high, steps
            )
        found = assess(life, np.arange(len(rows)))
        # Where the critical plane jumps at the root, neither side's prediction is the life.
        found = replace(found, life=np.where((low < life) & (life < high), life, found.life))
        return found[best_of_each(rows, -np.log(found.life))]


class _PrincipalStress:
    """Implements `Ranking` with the largest principal stress in place of a life."""

    convex = True

    def severity(self, cycle: Cycle) -> Array:
        return np.maximum(largest_principal(cycle)[0], _CLOSED)

    def bound(self, ceiling: Ceiling) -> Array:
        return np.maximum(np.add(*ceiling.on_any_plane()[1:]), _CLOSED)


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
    return owner, pointing(planes[choice, owner].T).T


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
    begin = Surface(surface.points[starts], slant, surface.stress[:, starts])
    treatment = CriticalDistance(
        straight.field, straight.variant, straight.distance, straight.diameter, begin
    )
    return Site(spots, treatment, paths.ravel(), normal)
