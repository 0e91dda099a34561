"""The eight procedures of Liao et al., each with a critical distance calibrated on the tests."""

import csv
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

import notchfe
from notchfe import Picture, Sheet, Study
from notchfe.fatigue import Cycles, fit_distance_law, lives_by_distance, method
from notchfe.materials import DistanceLaw
from notchfe.plots import draw_loop, draw_scatter

DISCARDED = ("NB6", "NB7", "NB8")  # by the paper, in section 3.3.1
STRAINS = ("gauge_axial_strain", "gauge_shear_strain")
REACH = {"point": 0.5, "line": 2.0}  # in critical distances (Eqs. 2 and 3)


class Route:
    """One sequence with one variant, and the distance that each test asks of it (section 3.3.2)."""

    def __init__(self, run, sequence, variant, tested, options=None):
        self.name, self.tested = f"{sequence} {variant}", tested
        self.options = {"sequence": sequence, "variant": variant, **(options or {})}
        part = notchfe.solve(run.case)
        self.grid = np.linspace(0.01, 1, 48) ** 2 * part.section.diameter / 2 / REACH[variant]
        local = method("local-strain", criterion="fatemi-socie", **self.options)
        lives = lives_by_distance(local, part, run.case.material, loading(run.results), self.grid)
        self.log_lives = np.log(lives)
        self.lengths = np.array([self.crossing(e) for e in np.log(lives / tested[:, None])])

    def crossing(self, excess):
        """Return the shortest L at which `excess` reaches zero; NaN where none does."""
        after = np.argmax(excess >= 0)
        pair = slice(after - 1, after + 1)
        return np.interp(0.0, excess[pair], self.grid[pair]) if after else np.nan

    def fit(self, kind, tests):
        """Return the mean L or the law L = A·N^B of some tests. Those without an L drop out."""
        tests = tests & ~np.isnan(self.lengths)
        if kind == "law":
            return fit_distance_law(self.lengths[tests], self.tested[tests])
        return float(self.lengths[tests].mean())

    def life(self, test, distance):
        """Return the life that agrees with its own distance."""
        if isinstance(distance, DistanceLaw):
            excess = self.grid - distance.at(np.exp(self.log_lives[test]))
            distance = self.grid[-1] if excess.max() < 0 else self.crossing(excess)
        return np.exp(np.interp(np.nan_to_num(distance), self.grid, self.log_lives[test]))


class Trial(NamedTuple):
    """One of the eight procedures."""

    name: str
    route: Route
    distance: float | DistanceLaw
    results: tuple[notchfe.Result, ...]
    left_out: list[float]  # each test's life, by a distance that was fitted without it


def loading(results):
    """Return the tests' nominal stresses or gauge strains, of which torsion lags by the phase."""
    keys = ("axial_stress", "torsion_stress", *STRAINS)
    size, mean = (
        np.array([[result.loads.get(key + end, 0.0) for key in keys] for result in results])
        for end in ("", "_mean")
    )
    gauged = size[:, 2:].any(axis=1)
    size[gauged, :2] = mean[gauged, :2] = 0.0  # these are what the strains took
    lags = np.radians([[result.loads.get("phase", 0.0)] for result in results]) * [0, 1, 0, 1]
    wave, count = size * np.exp(-1j * lags).round(15), 4 if gauged.any() else 2
    arrays = (part[:, :count] for part in (mean, wave.real, wave.imag))
    return Cycles(("axial", "torsion", *STRAINS)[:count], *arrays, tuple(r.case for r in results))


def tests_of(run):
    """Return the tested lives, and which of them the paper keeps."""
    tested = np.array([result.test_life for result in run.results])
    return tested, np.array([result.case not in DISCARDED for result in run.results])


def routes_of(run, tested, options):
    pairs = product(("plane-first", "distance-first"), REACH)
    return [Route(run, sequence, variant, tested, options) for sequence, variant in pairs]


def trial(run, route, kind, kept):
    """The lives come from the method itself, set up as a case file would."""
    distance, tests = route.fit(kind, kept), np.arange(len(kept))
    changes = {f"method.{key}": value for key, value in route.options.items()}
    changes["material.critical_distance"] = dict(distance) if kind == "law" else distance
    left_out = [route.life(n, route.fit(kind, kept & (tests != n))) for n in tests]
    results = notchfe.run(run.case, changes).results
    return Trial(f"{route.name} {kind}", route, distance, results, left_out)


def compare(run, path, sheets, options=None):
    """Add the procedures to `sheets`, beside the paper's figures in the file `path`.

    `options` are those of the method on plastic fields.
    """
    tested, kept = tests_of(run)
    routes = routes_of(run, tested, options)
    trials = [trial(run, route, kind, kept) for route in routes for kind in ("constant", "law")]

    distances, lives = [], []
    for n, result in enumerate(run.results):
        test = {"case": result.case, "tested": result.test_life}
        own = {route.name: round(route.lengths[n], 3) for route in routes}
        distances.append(test | {name: "none" if np.isnan(x) else x for name, x in own.items()})
        own = {one.name: one.results[n].life for one in trials}
        lives.append(test | {k: round(x, 0) if x and x >= 100 else x for k, x in own.items()})
    note = "In mm. 'none': no path from the surface to the axis gives the tested life."
    sheets = [
        *sheets,
        Sheet("distances", "The critical distance of each test", distances, note),
        errors_sheet(path, trials, tested, kept),
        Sheet("procedure-lives", "Lives by the eight procedures", lives),
    ]

    caption = "The critical distance that returns each test, and the fitted laws."
    pictures = [Picture("distances", caption, partial(draw_distances, trials[1::2], tested, kept))]
    for kind, chosen in {"constant": trials[::2], "law": trials[1::2]}.items():
        caption = f"The four procedures whose distance is a {kind}, fitted to these tests."
        draw = partial(draw_scatter, series={one.route.name: one.results for one in chosen})
        pictures.append(Picture(f"procedures-{kind}", caption, draw))
    test = run.results[0]
    loop = partial(
        draw_loop, material=run.case.material, amplitude=test.details["stress_amplitude"]
    )
    if not options:  # a plastic run draws its own loop
        caption = f"The loop at the notch root in test {test.case}."
        pictures.append(Picture("hysteresis", caption, loop))
    return Study.of(run, {}, sheets, pictures, notes_on(run, trials, tested, kept))


def error(lives, tested, chosen):
    """Return the mean of |log10(predicted ÷ tested)|, in per cent (Eqs. 10 and 11)."""
    return round(100 * float(np.abs(np.log10(np.array(lives) / tested))[chosen].mean()), 1)


def errors_sheet(path, trials, tested, kept):
    printed = {
        "{sequence} {variant} {distance}".format(**row): row
        for row in csv.DictReader(path.read_text("utf-8").splitlines())
    }
    rows = []
    for name, _, law, results, left_out in trials:
        paper, lives = printed[name], [result.life or np.inf for result in results]
        row = {
            "procedure": name,
            "L or A, mm": round(law if isinstance(law, float) else law.coefficient, 3),
            "B": None if isinstance(law, float) else round(law.exponent, 3),
            "error": error(lives, tested, kept),
            "leave-one-out": error(left_out, tested, kept),
            "paper error": float(paper["error"]) if paper["error"] else None,
        }
        if not kept.all():
            length = float(paper["length"]) if paper["length"] else None
            row |= {"paper L": length, "discarded": error(lives, tested, ~kept)}
        rows.append(row)
    note = (
        "Errors are the mean of |log10(predicted ÷ tested life)| in per cent; 30 is a factor of 2. "
        "'error' scores the tests that the distance was fitted to, as the paper does. "
        "'leave-one-out' scores each test with a distance fitted to the others."
    )
    if not kept.all():
        note += f" 'discarded' scores {', '.join(DISCARDED)}, which no fit has seen."
    return Sheet("procedures", "The eight procedures", rows, note)


def notes_on(run, trials, tested, kept):
    """Set the procedures beside the simplest rival: the root's life times one fitted factor."""
    root = np.array([result.life for result in run.results])
    gaps = np.log(tested / root)
    others = (gaps[kept].sum() - gaps) / (kept.sum() - 1)
    notes = [
        "For comparison: with no critical distance, the life at the root times one fitted factor "
        f"({np.exp(gaps[kept].mean()):.3g}) has a leave-one-out error of "
        f"{error(root * np.exp(others), tested, kept)}."
    ]
    deep = [t for t in trials if any("half way" in w for r in t.results for w in r.warnings)]
    if deep:
        notes.append(
            f"In {len(deep)} of the 8 procedures the path reaches more than half way to the axis. "
            "Such a distance makes up for the assumed inputs, and is no property of the material."
        )
    return notes


def draw_distances(trials, tested, kept, ax):
    span = np.array([tested.min(), tested.max()])
    for index, (_, route, law, *_) in enumerate(trials):
        lengths, colour = route.lengths, f"C{index}"
        ax.loglog(tested[kept], lengths[kept], "o", color=colour, ms=4.5, label=route.name)
        ax.loglog(tested[~kept], lengths[~kept], "o", color=colour, ms=4.5, mfc="none")
        ax.loglog(span, law.at(span), color=colour, lw=1)
    if not kept.all():
        ax.plot([], [], "o", color="0.3", mfc="none", label="not fitted")
    ax.set(xlabel="tested life, cycles", ylabel="critical distance L, mm")
    ax.grid(alpha=0.3, which="both")
    ax.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize="small")
