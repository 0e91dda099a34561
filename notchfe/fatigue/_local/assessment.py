"""A local method: one criterion with one notch treatment, under load rows or a history."""

from dataclasses import dataclass, replace

import numpy as np

from notchfe._io.schema import ThresholdLife
from notchfe.fatigue._curves import consistent_life
from notchfe.fatigue._loading import History, Loading
from notchfe.fatigue._local.cautions import criterion_warnings, life_warnings, smaller_load_warnings
from notchfe.fatigue._local.criteria import Criterion, CriterionName, Measure
from notchfe.fatigue._local.hot_spot import (
    SurfaceSearch,
    find_hot_spots,
    search_warnings,
    stress_peaks,
)
from notchfe.fatigue._local.spectrum import Spectrum, count_spectrum
from notchfe.fatigue._local.treatments import Treatment
from notchfe.fatigue._multiaxial.cycle import (
    Cycle,
    ShearAmplitude,
    largest_mises,
    load_cycle,
    superpose,
)
from notchfe.fatigue._prediction import Prediction, as_point
from notchfe.fatigue._rainflow import DamageOptions, damage_of_lives, repeats_to_failure
from notchfe.fields._tensors import Array, von_mises

_SOLVED_CYCLES = 20_000  # of a history, whose lives are solved one by one
_SEARCH_CYCLES = 100  # of a history, whose damage places the hot spot


class LocalOptions(DamageOptions):
    """The [method] keys that the local methods share."""

    criterion: CriterionName = "mwcm"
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
    if isinstance(loading, History):
        return [_predict_history(criterion, treatment, loading, options)]
    loads = load_cycle(loading)
    spots = find_hot_spots(treatment.surface, loads, criterion.severity, criterion.bound)
    solved = _solve(criterion, treatment, spots, loads)
    rivals = [np.full_like(spots, rival) for rival in treatment.rivals()]
    if rivals := rivals + _roots(criterion, treatment, loads, spots):
        places = np.array([spots, *rivals])
        others = [_solve(criterion, treatment, place, loads).log_life for place in places[1:]]
        worst = np.argmin([solved.log_life, *others], axis=0)
        solved = _solve(criterion, treatment, places[worst, np.arange(len(spots))], loads)
    odd = smaller_load_warnings(criterion, solved.unit, loads, solved.log_life, loading.channels)
    knee, threshold = criterion.curves.knee, options.threshold_life
    coarse = search_warnings(treatment.surface, len(loads))
    return [
        replace(
            prediction,
            life=life if life <= threshold else None,
            warnings=(*prediction.warnings, *life_warnings(life, knee, threshold), *more, *coarse),
        )
        for prediction, life, more in zip(
            _describe(criterion, treatment, solved), solved.life.tolist(), odd, strict=True
        )
    ]


def _roots(criterion: Criterion, treatment: Treatment, loads: Cycle, spots: Array) -> list[Array]:
    """Return the stress peaks, if a jump of the plane may have led `spots` away from them."""
    if criterion.convex:
        return []
    peaks = stress_peaks(treatment.surface, loads, spots)
    return [peaks] if (peaks != spots).any() else []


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


def _describe(criterion: Criterion, treatment: Treatment, solved: _Solved) -> list[Prediction]:
    """Return the evidence for each life, as predictions that lack only the life itself."""
    surface, spots = treatment.surface, solved.spots
    peaks = largest_mises(superpose(surface.stress[:, spots], solved.loads).waves)
    columns = {
        key: value.tolist()
        for key, value in criterion.details(solved.log_life, solved.measure).items()
    }
    cautions = criterion_warnings(criterion, superpose(solved.unit, solved.loads), solved.measure)
    return [
        Prediction(
            life=None,
            hot_spot=as_point(surface.points[spots[row]]),
            peak_stress=float(peaks[row]),
            warnings=(*criterion.notes, *treatment.notes, *warnings, *cautions[row]),
            details={key: column[row] for key, column in columns.items()} | details,
        )
        for row, (details, warnings) in enumerate(treatment.remarks(spots, solved.life))
    ]


def _predict_history(
    criterion: Criterion, treatment: Treatment, history: History, options: LocalOptions
) -> Prediction:
    """Each counted cycle has the life that it would have alone, and Miner's rule sums them."""
    scales = np.maximum(von_mises(treatment.surface.stress).max(axis=1), 1e-12)
    spectrum = count_spectrum(history.samples, scales, options.residue)
    if not len(spectrum.counts):
        return Prediction(None, warnings=(f"{history.label} holds no load cycle.",))
    places = dict.fromkeys(
        [*_history_spots(criterion, treatment, spectrum, scales), *treatment.rivals()]
    )
    sums = [_damage_at(criterion, treatment, spectrum, spot, options) for spot in places]
    damage, worst = max(sums, key=lambda entry: entry[0])
    (prediction,) = _describe(criterion, treatment, worst)
    shortest, knee = float(worst.life[0]), criterion.curves.knee
    failing = shortest <= options.threshold_life
    warnings = life_warnings(shortest, knee, options.threshold_life, options.below_knee)
    warnings += search_warnings(treatment.surface, min(len(spectrum.counts), _SEARCH_CYCLES))
    return replace(
        prediction,
        life=repeats_to_failure(damage, options.critical_damage) if failing else None,
        warnings=(*prediction.warnings, *warnings),
        details={**prediction.details, "damage": damage},
    )


def _history_spots(
    criterion: Criterion, treatment: Treatment, spectrum: Spectrum, scales: Array
) -> list[int]:
    """Return the history's hot spot and, where it may be worse, its worst cycle's stress peak."""
    from scipy.special import logsumexp

    size = np.linalg.norm(spectrum.loads.waves * scales, axis=(0, 2))
    slope = criterion.curves.axial.slope
    few = spectrum.thinned(_importance(slope * np.log(size + 1e-30), slope), _SEARCH_CYCLES)
    search, cycles = SurfaceSearch(treatment.surface, len(few.counts)), np.arange(len(few.counts))

    def log_damage(_: Array, points: Array) -> Array:
        unit = search.stress[:, np.repeat(points, len(cycles))]
        each = criterion.severity(superpose(unit, few.loads[np.tile(cycles, len(points))]))
        return logsumexp(each.reshape(len(points), len(cycles)), axis=1, b=few.counts)

    limits = logsumexp(criterion.bound(search.ceiling(few.loads)), axis=0, b=few.counts[:, None])
    spot = search.best(log_damage, limits[None])
    each = criterion.severity(superpose(search.stress[:, np.repeat(spot, len(cycles))], few.loads))
    worst = few.loads[each.argmax(axis=0, keepdims=True)]
    return np.concatenate([spot, *_roots(criterion, treatment, worst, spot)]).tolist()


def _damage_at(
    criterion: Criterion, treatment: Treatment, spectrum: Spectrum, spot: int, options: LocalOptions
) -> tuple[float, _Solved]:
    """Return the damage of one repeat at a surface point, and its most damaging cycle."""
    curves = criterion.curves
    if len(spectrum.counts) > _SOLVED_CYCLES:
        unit = treatment.unit(np.array([spot]), np.array([curves.knee]))[:, 0]
        severity = criterion.severity(
            Cycle(spectrum.loads.mean @ unit, spectrum.loads.waves @ unit)
        )
        spectrum = spectrum.thinned(_importance(severity, curves.axial.slope), _SOLVED_CYCLES)
    solved = _solve(criterion, treatment, np.full(len(spectrum.counts), spot), spectrum.loads)
    damage = damage_of_lives(
        solved.life, spectrum.counts, curves.knee, curves.axial.slope, options.below_knee
    )
    worst = solved.log_life.argmin(axis=0, keepdims=True)
    return float(damage), _solve(criterion, treatment, solved.spots[worst], solved.loads[worst])


def _importance(log_damage: Array, slope: float) -> Array:
    """Weigh cycles by their damage on the plain curve, and on a notched one of slope 3."""
    plain = np.exp(log_damage - log_damage.max())
    notched = plain ** (3 / slope)
    return plain / plain.sum() + notched / notched.sum()
