"""The eight procedures of Liao et al., for the studies `al7050-groove` and `gh4169-groove`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from notchfe._analysis.assess import loading_of
from notchfe._analysis.result import Result
from notchfe._api.run import Run
from notchfe._case.case import read_case
from notchfe._output.run_sheets import cycles
from notchfe._output.sheet import Picture, Sheet
from notchfe._studies.extras import Extras, run_on
from notchfe._studies.liao_curves import LifeByDistance, fit_distance
from notchfe._studies.printed import printed_rows
from notchfe.fatigue._methods.local_strain import Options, build_procedure
from notchfe.fatigue._multiaxial.cycle import load_cycle
from notchfe.fatigue._strain.gauge import Gauge
from notchfe.fatigue._strain.plasticity import CyclicCurve
from notchfe.fields._tensors import Array
from notchfe.materials._material import DistanceLaw
from notchfe.plots._hysteresis import draw_loop
from notchfe.plots._scatter import draw_scatter
from notchfe.shapes._section import Section

_DISCARDED = ("NB6", "NB7", "NB8")  # by the paper, in section 3.3.1


@dataclass(frozen=True)
class _Path:
    """One sequence with one variant, and the distance that each test asks of it."""

    sequence: str
    variant: str
    curves: LifeByDistance
    lengths: Array

    @property
    def name(self) -> str:
        return f"{self.sequence} {self.variant}"


@dataclass(frozen=True)
class _Trial:
    """One of the eight procedures."""

    path: _Path
    distance: float | DistanceLaw
    results: tuple[Result, ...]
    left_out: Array  # each test's life, by a distance that was fitted without it

    @property
    def kind(self) -> str:
        return "law" if isinstance(self.distance, DistanceLaw) else "constant"

    @property
    def name(self) -> str:
        return f"{self.path.name} {self.kind}"


def extend(run: Run) -> Extras:
    tested = np.array([result.test_life for result in run.results])
    kept = np.array([result.case not in _DISCARDED for result in run.results])
    pairs = product(("plane-first", "distance-first"), ("point", "line"))
    paths = [_path(run, sequence, variant, tested) for sequence, variant in pairs]
    trials = [_trial(run, path, law, tested, kept) for path in paths for law in (False, True)]
    first, curve = run.results[0], CyclicCurve.of(run.case.material)
    pictures = [
        Picture(
            "distances",
            "The critical distance that returns each test, and the fitted laws.",
            partial(_draw_distances, trials=trials[1::2], tested=tested, kept=kept),
        ),
        *(
            Picture(
                f"procedures-{chosen[0].kind}",
                f"The four procedures whose distance is a {chosen[0].kind}, fitted to these tests.",
                partial(draw_scatter, series={t.path.name: t.results for t in chosen}),
            )
            for chosen in (trials[::2], trials[1::2])
        ),
        Picture(
            "hysteresis",
            f"The loop at the notch root in test {first.case}.",
            partial(draw_loop, curve=curve, amplitude=first.details["stress_amplitude"], mean=0.0),
        ),
    ]
    sheets = [
        _gauge_sheet(run),
        _distances_sheet(run.results, paths),
        _errors_sheet(run.case.name, trials, tested, kept),
        _lives_sheet(run.results, trials),
    ]
    return Extras(sheets, pictures, _notes(run, trials, tested, kept))


def _path(run: Run, sequence: str, variant: str, tested: Array) -> _Path:
    part = run._parts.of(run.case)
    loading = loading_of(run.case, part, list(run.case.rows))
    options = Options.model_validate({"criterion": "fatemi-socie", "sequence": sequence})
    procedure = build_procedure(part, run.case.material, loading.channels, options)
    curves = LifeByDistance.of(procedure, variant, part.section.diameter, load_cycle(loading))
    return _Path(sequence, variant, curves, curves.distances(tested))


def _trial(run: Run, path: _Path, by_life: bool, tested: Array, kept: Array) -> _Trial:
    """The lives come from the method itself, set up as a case file would."""

    def fit(tests: Array) -> float | DistanceLaw:
        return fit_distance(path.lengths[tests], tested[tests], by_life)

    distance, numbers = fit(kept), np.arange(len(tested))
    changes = {
        "method.sequence": path.sequence,
        "method.variant": path.variant,
        "material.critical_distance": distance if isinstance(distance, float) else dict(distance),
    }
    left_out = [path.curves.life(n, fit(kept & (numbers != n))) for n in numbers.tolist()]
    results = run_on(read_case(run.case, changes), run._parts).results
    return _Trial(path, distance, results, np.array(left_out))


def _error(lives: Any, tested: Array, chosen: Array) -> float:
    """Return the mean of |log10(predicted ÷ tested)|, in per cent (Liao et al., Eqs. 10, 11)."""
    return round(100 * float(np.abs(np.log10(np.array(lives) / tested))[chosen].mean()), 1)


def _errors_sheet(study: str, trials: Sequence[_Trial], tested: Array, kept: Array) -> Sheet:
    printed = {
        (row["sequence"], row["variant"], row["distance"]): row
        for row in printed_rows(study, "printed.csv")
    }
    rows = []
    for trial in trials:
        paper = printed[trial.path.sequence, trial.path.variant, trial.kind]
        law, lives = trial.distance, [result.life or np.inf for result in trial.results]
        row = {
            "procedure": trial.name,
            "L or A, mm": round(law if isinstance(law, float) else law.coefficient, 3),
            "B": None if isinstance(law, float) else round(law.exponent, 3),
            "error": _error(lives, tested, kept),
            "leave-one-out": _error(trial.left_out, tested, kept),
            "paper error": paper["error"],
        }
        if not kept.all():
            row |= {"paper L": paper["length"], "discarded": _error(lives, tested, ~kept)}
        rows.append(row)
    note = (
        "Errors are the mean of |log10(predicted ÷ tested life)| in per cent; 30 is a factor of 2. "
        "'error' scores the tests that the distance was fitted to, as the paper does. "
        "'leave-one-out' scores each test with a distance fitted to the others."
    )
    if not kept.all():
        note += f" 'discarded' scores {', '.join(_DISCARDED)}, which no fit has seen."
    return Sheet("procedures", "The eight procedures", tuple(rows), note)


def _gauge_sheet(run: Run) -> Sheet:
    """Check the nominal stresses of tests.csv against the strains that they stand for."""
    part, printed = run._parts.of(run.case), printed_rows(run.case.name, "gauge.csv")
    results, options = {result.case: result for result in run.results}, Options()
    correct = build_procedure(part, run.case.material, ("axial",), options).criterion.correct
    shank = Section("gross", run.results[0].geometry["diameter"])
    gauge, rows = Gauge(part, shank, printed[0]["gauge_length"], correct), []
    for row in printed:
        loads = results[row["case"]].loads
        strains = np.array([row["axial_strain"], row["shear_strain"]])
        axial, torsion = gauge.stresses(strains, loads.get("phase", 0.0)).round(1).tolist()
        rows.append(
            {"case": row["case"], "ε": strains[0], "γ": strains[1], "σ": axial, "τ": torsion}
            | {"σ used": loads["axial_stress"], "τ used": loads["torsion_stress"]}
        )
    note = "σ and τ are the elastic nominal amplitudes, in MPa, that give the gauge's ε and γ."
    return Sheet("gauge", "Tests under gauge-strain control", tuple(rows), note)


def _distances_sheet(results: Sequence[Result], paths: Sequence[_Path]) -> Sheet:
    rows = [
        {"case": result.case, "tested": result.test_life}
        | {p.name: "none" if np.isnan(p.lengths[n]) else round(p.lengths[n], 3) for p in paths}
        for n, result in enumerate(results)
    ]
    note = "In mm. 'none': no path from the surface to the axis gives the tested life."
    return Sheet("distances", "The critical distance of each test", tuple(rows), note)


def _lives_sheet(results: Sequence[Result], trials: Sequence[_Trial]) -> Sheet:
    rows = [
        {"case": result.case, "tested": result.test_life}
        | {trial.name: cycles(trial.results[n].life) for trial in trials}
        for n, result in enumerate(results)
    ]
    return Sheet("procedure-lives", "Lives by the eight procedures", tuple(rows))


def _notes(run: Run, trials: Sequence[_Trial], tested: Array, kept: Array) -> list[str]:
    """Set the procedures beside the simplest rival: the root's life times one fitted factor."""
    root = np.array([result.life for result in run.results])
    gaps = np.log(tested / root)
    others = (gaps[kept].sum() - gaps) / (kept.sum() - 1)
    notes = [
        "For comparison: with no critical distance, the life at the root times one fitted factor "
        f"({np.exp(gaps[kept].mean()):.3g}) has a leave-one-out error of "
        f"{_error(root * np.exp(others), tested, kept)}."
    ]
    deep = [t for t in trials if any("half way" in w for r in t.results for w in r.warnings)]
    if deep:
        notes.append(
            f"In {len(deep)} of the 8 procedures the path reaches more than half way to the axis. "
            "Such a distance makes up for the assumed inputs, and is no property of the material."
        )
    return notes


def _draw_distances(ax: Any, trials: Sequence[_Trial], tested: Array, kept: Array) -> None:
    span = np.array([tested.min(), tested.max()])
    for index, trial in enumerate(trials):
        lengths, colour = trial.path.lengths, f"C{index}"
        assert isinstance(trial.distance, DistanceLaw)
        ax.loglog(tested[kept], lengths[kept], "o", color=colour, ms=4.5, label=trial.path.name)
        ax.loglog(tested[~kept], lengths[~kept], "o", color=colour, ms=4.5, mfc="none")
        ax.loglog(span, trial.distance.at(span), color=colour, lw=1)
    if not kept.all():
        ax.plot([], [], "o", color="0.3", mfc="none", label="not fitted")
    ax.set(xlabel="tested life, cycles", ylabel="critical distance L, mm")
    ax.grid(alpha=0.3, which="both")
    ax.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize="small")
