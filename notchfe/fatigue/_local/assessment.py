"""A local method: one criterion with one notch treatment, under load rows or a history."""

from dataclasses import dataclass

import numpy as np

from notchfe._io.schema import ThresholdLife
from notchfe.fatigue._counting.spectrum import Spectrum, count_spectrum, in_repeats, no_cycles
from notchfe.fatigue._curves import consistent_life
from notchfe.fatigue._loading import Blocks, Cycles, History, Loading
from notchfe.fatigue._local.cautions import criterion_warnings, life_warnings, smaller_load_warnings
from notchfe.fatigue._local.criteria import Criterion, Measure
from notchfe.fatigue._local.hot_spot import search_warnings
from notchfe.fatigue._local.sites import row_sites, sample_at, spectrum_site
from notchfe.fatigue._local.treatments import Treatment
from notchfe.fatigue._multiaxial.cycle import (
    Cycle,
    ShearAmplitude,
    largest_mises,
    load_cycle,
    superpose,
)
from notchfe.fatigue._prediction import Prediction, as_point
from notchfe.fatigue._rainflow import DamageOptions, damage_of_lives
from notchfe.fields._tensors import Array
from notchfe.fields._ties import (
    first_highest,
)

_SOLVED_CYCLES = 20_000  # of a history, whose lives are solved one by one


class LocalOptions(DamageOptions):
    """The [method] keys that the local methods share."""

    shear_amplitude: ShearAmplitude = "maximum-variance"
    threshold_life: ThresholdLife = 1e9


@dataclass(frozen=True)
class _Solved:
    """Load cycles at their hot spots."""

    spots: Array
    loads: Cycle
    unit: Array  # the treated unit stresses
    log_life: Array
    measure: Measure

    @property
    def life(self) -> Array:
        return np.exp(np.clip(self.log_life, 0.0, 700.0))


def predict_local(
    criterion: Criterion, treatment: Treatment, loading: Loading, options: LocalOptions
) -> list[Prediction]:
    """Find the hot spot on the surface, treat the stresses below it, and apply the criterion."""
    if not isinstance(loading, Cycles):
        return [_predict_repeats(criterion, treatment, loading, options)]
    loads = load_cycle(loading)
    sites = row_sites(criterion, treatment, loads)
    tried = [_solve(criterion, treatment, spots, loads) for spots in sites]
    solved, worst = tried[0], first_highest(-np.array([one.log_life for one in tried]).T)
    if worst.any():
        solved = _solve(criterion, treatment, sites[worst, np.arange(len(loads))], loads)
    coarse = search_warnings(treatment.surface, len(loads))
    return _describe(criterion, treatment, solved, options.threshold_life, coarse)


def _predict_repeats(
    criterion: Criterion, treatment: Treatment, loading: History | Blocks, options: LocalOptions
) -> Prediction:
    """Each cycle has the life that it would have alone at the one hot spot."""
    spectrum = count_spectrum(loading, treatment.surface.stress, options.residue)
    if spectrum is None:
        return no_cycles(loading)
    knee, slope = criterion.curves.knee, criterion.curves.axial.slope

    def lives(spot: int, loads: Cycle) -> _Solved:
        return _solve(criterion, treatment, np.full(len(loads), spot), loads)

    def damage(solved: _Solved, cycles: Spectrum) -> Array:
        return damage_of_lives(solved.life, cycles.counts, knee, slope, options.below_knee)

    spot, coarse = spectrum_site(
        criterion, treatment, spectrum, slope, lambda at, some: damage(lives(at, some.loads), some)
    )
    unit = treatment.unit(np.array([spot]), np.array([knee]))[:, 0]
    spectrum = sample_at(criterion, unit, spectrum, slope, _SOLVED_CYCLES)
    solved = lives(spot, spectrum.loads)
    worst = lives(spot, spectrum.loads[first_highest(-solved.log_life[None])])
    limit = options.threshold_life
    (found,) = _describe(criterion, treatment, worst, limit, coarse, options.below_knee)
    return in_repeats(
        loading, found, damage(solved, spectrum), spectrum.total, options.critical_damage
    )


def _solve(criterion: Criterion, treatment: Treatment, spots: Array, loads: Cycle) -> _Solved:
    def log_life(life: Array, index: Array) -> Array:
        return criterion.assess(superpose(treatment.unit(spots[index], life), loads[index]))[0]

    life, (low, high) = np.ones(len(spots)), treatment.lives or (1.0, 1.0)
    if treatment.lives:
        life = consistent_life(log_life, len(spots), low, high, 1 if criterion.convex else 12)
    unit = treatment.unit(spots, life)
    predicted, measure = criterion.assess(superpose(unit, loads))
    # Where the critical plane jumps at the root, neither side's prediction is the life.
    bracketed = (low < life) & (life < high)
    return _Solved(spots, loads, unit, np.where(bracketed, np.log(life), predicted), measure)


def _describe(
    criterion: Criterion,
    treatment: Treatment,
    solved: _Solved,
    threshold: float,
    coarse: tuple[str, ...],
    below_knee: str | None = None,
) -> list[Prediction]:
    """Return each life with its evidence."""
    surface, spots = treatment.surface, solved.spots
    peaks = largest_mises(superpose(surface.stress[:, spots], solved.loads).waves)
    columns = {
        key: value.tolist()
        for key, value in criterion.details(solved.log_life, solved.measure).items()
    }
    treated = superpose(solved.unit, solved.loads)
    columns["effective_stress"] = largest_mises(treated.waves).tolist()
    cautions = criterion_warnings(criterion, treated, solved.measure)
    channels, knee, lives = treatment.field.channels, criterion.curves.knee, solved.life.tolist()
    odd = smaller_load_warnings(criterion, solved.unit, solved.loads, solved.log_life, channels)
    for own, life, more in zip(cautions, lives, odd, strict=True):
        own += (*life_warnings(life, knee, threshold, below_knee), *more, *coarse)
    return [
        Prediction(
            life=lives[row] if lives[row] <= threshold else None,
            hot_spot=as_point(surface.points[spots[row]]),
            peak_stress=float(peaks[row]),
            warnings=(*criterion.notes, *treatment.notes, *warnings, *cautions[row]),
            details={key: column[row] for key, column in columns.items()} | details,
        )
        for row, (details, warnings) in enumerate(treatment.remarks(spots, solved.life))
    ]
