"""The recommended method: a median life with its measured scatter, from whatever data there are.

The model is `notch_curve`. A life is to a crack of engineering size or to the fracture of a small
specimen: the tests behind the constants are of both kinds, and the scatter holds the difference.
"""

from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator

from notchfe import _progress
from notchfe._io.schema import Number
from notchfe.fatigue._counting.spectrum import Spectrum, count_spectrum, in_repeats, no_cycles
from notchfe.fatigue._loading import Blocks, Cycles, History, Loading
from notchfe.fatigue._local.cautions import life_warnings
from notchfe.fatigue._method import Method
from notchfe.fatigue._multiaxial.cycle import Cycle, largest_mises, load_cycle, superpose
from notchfe.fatigue._notch_curve import cautions as notch_range
from notchfe.fatigue._notch_curve.model import KNEE, Constants, LifeModel
from notchfe.fatigue._notch_curve.sites import Sites, find_sites
from notchfe.fatigue._notch_curve.strengths import choose_strengths
from notchfe.fatigue._prediction import Prediction, as_point
from notchfe.fatigue._rainflow import DamageOptions, damage_of_lives
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.fields._ties import (
    first_highest,
)
from notchfe.materials._material import Material

# Fitted by studies/auto-calibration. A test fails if they drift from what it finds.
CONSTANTS = Constants(
    support=1.307,
    slope=5.369,
    length=0.101,
    shear_support=1.266,
    shear_slope=7.911,
    shear_length=1.232,
    shear_relief=1.425,
    mean_excess=0.123,
)
SCATTER = 0.240  # the error in ln strength that holds COVERAGE of the left-out tests
COVERAGE = 0.9

_FREEDOM = 7  # of Student's distribution, which gives the tails: eight tested materials, less one
_ENDLESS = 1e10  # cycles; no failure is predicted only where even the lower bounds exceed it
_SEARCHED = 500_000  # cycles of a history × sites, whose damage places the hot spot
_SOLVED = 100_000  # cycles of a history; a sample weighted by size stands for a longer one
_REGIMES = (
    "the notch curve",
    "the plain curve at the net-section stress, which no notch outlasts",
    "the plain curve at the root stress, which every notch reaches",
)


def _probability(value: float) -> float:
    if not 1e-6 <= value <= 1 - 1e-6:
        raise ValueError(
            f"must be a probability from 0.000001 to 0.999999, not {value:g}. For 99%, write 0.99."
        )
    return value


class Auto(DamageOptions, Method):
    name = "auto"
    takes_histories = True

    survival: Annotated[Number, AfterValidator(_probability)] = 0.975
    below_knee: Literal["same-slope", "haibach"] = "same-slope"  # a cut-off would make life jump

    def predict(self, part: Part, material: Material, loading: Loading) -> list[Prediction]:
        return predict(part, material, loading, self)


Options = Auto


def predict(part: Part, material: Material, loading: Loading, options: Auto) -> list[Prediction]:
    choice = choose_strengths(material)
    sites = find_sites(part, loading.channels, choice, CONSTANTS)
    if isinstance(loading, Cycles):
        found = _predict_rows(sites, load_cycle(loading), options)
    else:
        found = [_predict_repeats(sites, loading, options)]
    warnings = (*choice.warnings, *notch_range.case_warnings(part, material, options.survival))
    details = {**choice.reasons, "survival": options.survival}
    return [
        replace(p, warnings=(*p.warnings, *warnings), details={**p.details, **details})
        for p in found
    ]


def _bounds(model: LifeModel, survival: float) -> Array:
    """Return each cycle's median life, the ends of its interval and its design life, (4, cycle)."""
    from scipy.special import stdtrit

    design = stdtrit(_FREEDOM, survival) / stdtrit(_FREEDOM, (1 + COVERAGE) / 2)
    logs = [model.log_bound(SCATTER * share) for share in (0.0, 1.0, -1.0, design)]
    return np.exp(np.maximum(logs, 0.0))


def _predict_rows(sites: Sites, loads: Cycle, options: Auto) -> list[Prediction]:
    places = []
    with _progress.task("Searching the surface", len(loads)) as advance:
        for start in range(0, len(loads), 500):
            places.append(sites.worst(loads[start : start + 500]))
            advance(len(places[-1]))
    where = np.concatenate(places)
    return _describe(sites, loads, where, _bounds(sites.model(loads, where), options.survival))


def _predict_repeats(sites: Sites, loading: History | Blocks, options: Auto) -> Prediction:
    """Each cycle has the lives that it would have alone at the one hot spot."""
    spectrum = count_spectrum(loading, sites.surface, options.residue)
    if spectrum is None:
        return no_cycles(loading)

    def damage(lives: Array, cycles: Spectrum) -> Array:
        return damage_of_lives(lives, cycles.counts, KNEE, CONSTANTS.slope, options.below_knee)

    few = spectrum.thinned(_SEARCHED // len(sites.points), 3)
    log_lives, stress = sites.everywhere(few.loads)
    sums = damage(np.exp(log_lives.T), few).sum(axis=1)
    site = first_highest(np.log(sums / few.total + 1e-300), stress.max(axis=0))
    spectrum = spectrum.thinned(_SOLVED, 3) if spectrum.path else spectrum
    where = np.full(len(spectrum.counts), site)
    lives = _bounds(sites.model(spectrum.loads, where), options.survival)
    each, worst = damage(lives, spectrum), first_highest(-np.log(lives[:1]))
    (found,) = _describe(sites, spectrum.loads[worst], where[worst], lives[:, worst])
    found = replace(found, warnings=(*found.warnings, notch_range.HISTORY))
    found = in_repeats(loading, found, each[0], spectrum.total, options.critical_damage)
    if found.life is None:
        return found
    low, high, design = (options.critical_damage / each[1:].sum(axis=1)).tolist()
    return replace(found, interval=(low, high), design_life=design)


def _describe(sites: Sites, loads: Cycle, where: Array, lives: Array) -> list[Prediction]:
    """Return each cycle's `lives` with their evidence."""
    model = sites.model(loads, where)
    peaks = largest_mises(superpose(sites.surface[:, where], loads).waves).tolist()
    columns: dict[str, list[Any]] = {
        "governed_by": [_REGIMES[n] for n in model.regime(np.log(lives[0]))],
        "effective_stress": model.below.mises.tolist(),
        "shear_share": model.below.shear_share.tolist(),
    }
    shared = {"depth": sites.length / 2, "mean_sensitivity": float(2**model.mean_exponent - 1)}
    cautions = notch_range.cycle_warnings(sites, loads, where, model)
    found = []
    for row, (median, low, high, design) in enumerate(lives.T.tolist()):
        fails = min(low, design) <= _ENDLESS
        found.append(
            Prediction(
                life=median if fails else None,
                interval=(low, high) if fails else None,
                design_life=design if fails else None,
                hot_spot=as_point(sites.points[where[row]]),
                peak_stress=peaks[row],
                warnings=(*cautions[row], *(life_warnings(median, KNEE, np.inf) if fails else [])),
                details={key: column[row] for key, column in columns.items()} | shared,
            )
        )
    return found
