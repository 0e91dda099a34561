"""The surface points at which a method assesses the stresses below: its candidate sites."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from typing import Protocol

import numpy as np

from notchfe.fatigue._counting.spectrum import Spectrum
from notchfe.fatigue._energy import QuadraticForm
from notchfe.fatigue._local.criteria import Ceiling
from notchfe.fatigue._local.hot_spot import find_hot_spots, search_warnings, summed_hot_spot
from notchfe.fatigue._local.treatments import Treatment
from notchfe.fatigue._multiaxial.cycle import Cycle, superpose
from notchfe.fields._tensors import Array, trace, von_mises, von_mises_product
from notchfe.fields._ties import (
    first_highest,
    precedence,
)

_SEARCHED, _COMPARED = 100, 1000  # cycles of a spectrum that find its sites, and that choose one
_STEPS = {1: 1, 2: 16, 3: 6, 4: 3}  # channels -> steps of each load, from zero to its largest
_PAIRS = 100_000  # mixes × points at once
_LOW = 0.2  # of each channel's peak; a point below it in all of them is never the highest
_OPENING = (1e-3, 0.5)  # weights of the signed square of the trace, beside σ_vM²


class Ranking(Protocol):
    """What the search asks of a criterion."""

    @property
    def convex(self) -> bool:
        """If not, the criterion can jump from one point to the next."""

    def severity(self, cycle: Cycle, /) -> Array:
        """Return −ln N of each elastic cycle."""

    def bound(self, ceiling: Ceiling, /) -> Array:
        """Return a severity that no cycle under `ceiling` exceeds."""


def row_sites(ranking: Ranking, treatment: Treatment, loads: Cycle) -> Array:
    """Return the points to try, (choice, row): the hot spot, and what may be worse below.

    Out of phase, a criterion on the plane of the largest shear can peak beside the notch root,
    where its plane jumps. Below the surface the jump lies elsewhere, so the root is tried too.
    """
    spots = find_hot_spots(treatment.surface, loads, ranking.severity, ranking.bound)
    sites = [spots, *(np.full_like(spots, rival) for rival in treatment.rivals())]
    if not ranking.convex and len(turning := np.flatnonzero(~loads.proportional)):
        swings, surface = replace(loads[turning], mean=0 * loads.mean[turning]), treatment.surface
        for side in (1, -1):  # in bending, two opposite roots swing equally
            roots = spots.copy()
            roots[turning] = find_hot_spots(
                replace(surface, points=surface.points * [side, side, 1]),
                swings,
                lambda cycle: np.linalg.norm(von_mises(cycle.waves), axis=0),
                lambda ceiling: ceiling.mises_amplitude,
            )
            sites += [roots] if (roots != sites).all(axis=0).any() else []
    return np.array(sites)


def spectrum_site(
    ranking: Ranking,
    treatment: Treatment,
    spectrum: Spectrum,
    slope: float,
    damage: Callable[[int, Spectrum], Array],
    both_sides: bool = False,
) -> tuple[int, tuple[str, ...]]:
    """Return the point where `damage` has the highest sum, and the warnings of the search.

    The candidates are the hot spot of all cycles together, and the sites of the worst and of the
    largest cycle as load rows. `both_sides` also tries the largest about either of its tips.
    """
    surface, few = treatment.surface, spectrum.thinned(_SEARCHED, slope).merged()
    leading, sites = few.loads, []
    if len(leading) > 1:
        spot = summed_hot_spot(surface, leading, few.counts, ranking.severity, ranking.bound)
        each = ranking.severity(superpose(surface.stress[:, spot.repeat(len(leading))], leading))
        rows, sites = np.array([first_highest(each), first_highest(few.sizes)]), spot.tolist()
        if both_sides:
            leading = leading[rows[[0, 1, 1, 1]]]
            leading = Cycle(leading.mean + leading.waves[0] * [[0], [0], [1], [-1]], leading.waves)
        else:
            leading = leading[np.unique(rows)]
    sites = list(dict.fromkeys(sites + row_sites(ranking, treatment, leading).ravel().tolist()))
    some = spectrum.thinned(_COMPARED, slope)
    sums = np.array([damage(site, some).sum() for site in sites] if sites[1:] else [1.0])
    best = first_highest(np.log(sums / some.total + 1e-300))
    return sites[best], search_warnings(surface, len(few.loads))


def sample_at(
    ranking: Ranking, unit: Array, spectrum: Spectrum, slope: float, size: int
) -> Spectrum:
    """Thin a history by its damage at one point, whose unit stresses are (channel, 6)."""
    if spectrum.path is None or len(spectrum.counts) <= size:  # every block reports its share
        return spectrum
    stress = Cycle(spectrum.loads.mean @ unit, spectrum.loads.waves @ unit)
    return spectrum.thinned(size, slope, ranking.severity(stress))


def fixed_sites(treatments: Sequence[Treatment]) -> Array:
    """Return the points that are the most stressed, or the most opened, under some mix of loads.

    The shortest life over one fixed set of points is continuous in the loads. A life that is found
    below a moving hot spot is not.
    """
    surface = treatments[0].surface
    mises = von_mises(surface.stress)
    peaks = np.maximum(mises.max(axis=1), 1e-30)
    high = np.flatnonzero((mises >= _LOW * mises.max(axis=1, keepdims=True)).any(axis=0))
    rank = precedence(surface.points)
    high = high[np.argsort(-rank[high])]
    stress = surface.stress[:, high] / peaks[:, None, None]
    squared, traces, found = QuadraticForm(stress, von_mises_product), trace(stress), []
    mixes = _mixes(len(stress))
    for some in np.array_split(mixes, 1 + len(mixes) * len(high) // _PAIRS):
        distortion, opening = squared(some), some @ traces
        opening *= np.abs(opening)
        for weight in (*_OPENING, *np.negative(_OPENING)):
            found += first_highest(distortion + weight * opening).tolist()
    sites = np.unique(np.concatenate([high[found], *(one.rivals() for one in treatments)]))
    return sites[np.argsort(-rank[sites])]


def _mixes(channels: int) -> Array:
    """Return a lattice on the faces of a cube, with one of each pair of opposite points."""
    steps = _STEPS[channels]
    lattice = np.array(list(product(range(-steps, steps + 1), repeat=channels))) / steps
    faces = lattice[np.abs(lattice).max(axis=1) == 1]
    return faces[len(faces) // 2 :]
