"""The recommended method: a median life with its measured scatter, from whatever data there are.

The model is `_notch_curve`. A life is to a crack of engineering size or to the fracture of a small
specimen: the tests behind the constants are of both kinds, and the scatter holds the difference.
"""

from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from notchfe import _progress
from notchfe._io.schema import Number, listed
from notchfe.fatigue._codes.surface import surface_warnings
from notchfe.fatigue._counting.spectrum import Spectrum, count_spectrum, in_repeats, no_cycles
from notchfe.fatigue._loading import Blocks, Cycles, History, Loading
from notchfe.fatigue._method import Build, SelfCalibrating
from notchfe.fatigue._multiaxial.cycle import Cycle, largest_mises, load_cycle, superpose
from notchfe.fatigue._notch_curve import cautions
from notchfe.fatigue._notch_curve.interval import USUAL, Evidence, deviate, log_lives, with_limit
from notchfe.fatigue._notch_curve.model import LONG
from notchfe.fatigue._notch_curve.own_tests import Series, evidence_of
from notchfe.fatigue._notch_curve.sites import Sites, find_sites
from notchfe.fatigue._notch_curve.strengths import choose_strengths
from notchfe.fatigue._prediction import Prediction, as_point
from notchfe.fatigue._rainflow import DamageOptions, damage_of_lives
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array, von_mises
from notchfe.fields._ties import first_highest
from notchfe.materials._material import Material

_COVERAGE = 0.9  # of the interval
_ENDLESS = 1e10  # cycles; no failure is predicted only where even the lower bounds exceed it
_LONGEST = np.log(1e30)  # of the lives that are reported
_HAIBACH_SLOPE = 5.0  # the k of his 2k − 1, as usual for a notch
_SEARCHED = 250_000  # cycles of a history × sites, whose damage places the hot spot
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


class Auto(DamageOptions, SelfCalibrating):
    name = "auto"
    takes_histories = True

    survival: Annotated[Number, AfterValidator(_probability)] = 0.975
    below_knee: Literal["same-slope", "haibach"] = "same-slope"  # a cut-off would make life jump
    tests: Annotated[tuple[Series, ...], BeforeValidator(listed)] = ()

    def predict(
        self, part: Part, material: Material, loading: Loading, build: Build | None = None
    ) -> list[Prediction]:
        choice = choose_strengths(material)
        evidence = evidence_of(self.tests, material, choice.strengths, build)
        sites = find_sites(part, loading.channels, material, choice.strengths)
        if isinstance(loading, Cycles):
            found = self._rows(sites, load_cycle(loading), evidence)
        else:
            found = [self._repeats(sites, loading, evidence)]
        warnings = (
            *choice.warnings,
            *cautions.case_warnings(part, material, self.survival, evidence),
        )
        details: dict[str, Any] = {**choice.reasons, "survival": self.survival}
        details |= {"tested_strength": evidence.strength} if self.tests else {}
        return [
            replace(p, warnings=(*p.warnings, *warnings), details={**p.details, **details})
            for p in found
        ]

    @property
    def _deviates(self) -> list[float]:
        """Those of the median, the interval's ends, the design life and the usual one."""
        end = deviate((1 + _COVERAGE) / 2)
        return [0.0, end, -end, deviate(self.survival), USUAL]

    def _rows(self, sites: Sites, loads: Cycle, evidence: Evidence) -> list[Prediction]:
        """Each bound is the least over all sites, so none jumps where the hot spot moves."""
        places, least = [], []
        with _progress.task("Searching the surface", len(loads)) as advance:
            for start in range(0, len(loads), 500):
                logs, stress = sites.everywhere(
                    loads[start : start + 500], self._deviates, evidence
                )
                places.append(first_highest(-logs[0], stress))
                least.append(logs.min(axis=2))
                advance(len(stress))
        return _describe(sites, loads, np.concatenate(places), np.hstack(least), evidence)

    def _repeats(self, sites: Sites, loading: History | Blocks, evidence: Evidence) -> Prediction:
        """Sum the cycles' damage at one site, each with the lives that it would have alone."""
        spectrum = count_spectrum(loading, sites.surface, self.residue)
        if spectrum is None:
            return no_cycles(loading)
        few = spectrum.thinned(_SEARCHED // len(sites.points), 3)
        logs, stress = sites.everywhere(few.loads, self._deviates[::3], evidence)
        sums = self._damage(logs.swapaxes(1, 2), few).sum(axis=2) / few.total
        hot_spot, weakest = (first_highest(np.log(x + 1e-300), stress.max(axis=0)) for x in sums)
        solved = spectrum.thinned(_SOLVED, 3) if spectrum.path else spectrum
        # The largest cycle may be too rare to be sampled, and still break the fatigue limit.
        rare, sample = spectrum.loads[first_highest(spectrum.sizes[None])], solved.loads
        loads = Cycle(np.r_[sample.mean, rare.mean], np.hstack([sample.waves, rare.waves]))
        assessed = []
        for site in dict.fromkeys([int(hot_spot), int(weakest)]):
            model = sites.model(loads, np.full(len(loads), site))
            logs = log_lives(model, self._deviates, evidence)
            least = logs.min(axis=1, keepdims=True)
            # Every cycle gains from the limit only what the worst one does.
            limited = with_limit(least, sites.strengths.log_knee)
            gain = np.minimum(np.exp(-limited) / self._damage(least), 1.0)
            assessed.append((logs, gain * self._damage(logs[:, :-1], solved)))
        (logs, damage), total = assessed[0], np.max([d.sum(axis=1) for _, d in assessed], axis=0)
        worst = first_highest(-logs[:1])
        least = np.min([logs.min(axis=1, keepdims=True) for logs, _ in assessed], axis=0)
        (found,) = _describe(sites, loads[worst], np.array([hot_spot]), least, evidence)
        found = replace(found, warnings=(*found.warnings, cautions.HISTORY))
        floor = np.exp(-_LONGEST) * spectrum.total
        each = damage[0] + floor * (damage[0].sum() < floor) / len(damage[0])
        found = in_repeats(loading, found, each, spectrum.total, self.critical_damage)
        if found.life is None:
            return found
        low, high, design = (self.critical_damage / np.maximum(total[1:4], floor)).tolist()
        return replace(found, interval=(low, high), design_life=design)

    def _damage(self, logs: Array, cycles: Spectrum | None = None) -> Array:
        """Return n/N without any fatigue limit; without `cycles`, that of one cycle."""
        lives, counts = np.exp(np.clip(logs, 0.0, 200.0)), cycles.counts if cycles else 1.0
        return damage_of_lives(lives, counts, LONG, _HAIBACH_SLOPE, self.below_knee)


def _describe(
    sites: Sites, loads: Cycle, where: Array, logs: Array, evidence: Evidence
) -> list[Prediction]:
    """Return each cycle's lives with their reasons. `logs` is (deviate, cycle), unlimited."""
    model, material, knee = sites.model(loads, where), sites.material, sites.strengths.log_knee
    lives = np.exp(np.clip(with_limit(logs, knee)[:4], 0.0, _LONGEST))
    peaks = largest_mises(superpose(sites.surface[:, where], loads).waves).tolist()
    near = von_mises(superpose(sites.near[:, where], loads).waves)
    columns: dict[str, list[Any]] = {
        "governed_by": [_REGIMES[n] for n in model.regime(logs[0])],
        "effective_stress": np.linalg.norm(near, axis=0).tolist(),
        "shear_share": model.surface.shear_share.tolist(),
        "narrowed_most_by": cautions.best_inputs(material, model, logs[3], evidence),
    }
    shared = {
        "depth": float(sites.strengths.lengths(model.constants)[1]) / 2,
        "mean_sensitivity": float(model.mean_sensitivity),
    }
    warnings = cautions.cycle_warnings(sites, loads, where, model)
    if material.surface:
        columns["roughness_factor"] = (model.finish / material.surface.factor).tolist()
        columns["treatment_factor"] = model.treatment.tolist()
        for own, treatment in zip(warnings, columns["treatment_factor"], strict=True):
            own += surface_warnings(material, treatment)
    found, limited = [], (logs[-1] > knee).tolist()
    for row, (median, low, high, design) in enumerate(lives.T.tolist()):
        fails = min(low, design) <= _ENDLESS
        warnings[row] += cautions.knee_warnings(median, limited[row], knee) if fails else []
        found.append(
            Prediction(
                life=median if fails else None,
                interval=(low, high) if fails else None,
                design_life=design if fails else None,
                hot_spot=as_point(sites.points[where[row]]),
                peak_stress=peaks[row],
                warnings=tuple(warnings[row]),
                details={key: column[row] for key, column in columns.items()} | shared,
            )
        )
    return found
