"""The scores of the method auto on materials that its constants never saw."""

from itertools import product

import numpy as np
from fit import DESIGN, left_out
from specimens import ASSUMED_SIZE, CURVES

from notchfe import Sheet
from notchfe.fatigue import AutoModel, score

_DRAWS, _MOST_SCORED = 12, 10
_RATIOS = "Bias and worst are predicted ÷ tested life; above 1 is non-conservative."


def sets(tests):
    curves, s355 = tests.study == CURVES, tests.material == "S355"
    return {"Gezer's cases": ~curves & ~s355, "S355": s355, "groove curves": curves}


def measures(ratios):
    found = score(ratios, np.ones(len(ratios)))
    return {
        "tests": found.count,
        "within 3": f"{found.within_3:.0%}",
        "T_RMS": round(found.t_rms, 2),
        "bias": round(found.bias, 2),
        "worst": round(found.worst, 1),
    }


def regimes(tests):
    blunt, short, torsion = tests.radius >= 1, tests.life < 2e5, tests.torsion > 0.5
    return {
        "all": np.ones(len(tests), dtype=bool),
        "blunt": blunt,
        "sharp": ~blunt,
        "short life": short,
        "long life": ~short,
        "tension or bending": ~torsion,
        "torsion": torsion,
        "sharp, long life, tension": ~blunt & ~short & ~torsion,
        "sharp, short life, torsion": ~blunt & short & torsion,
        "blunt steel": blunt & tests.steel,
    }


def medians(tests, folds):
    known, rows = tests[tests.has_strength], []
    for label, scored, model in (
        ("measured", tests, "measured"),
        ("estimated", known, "estimated"),
    ):
        ratios, low, high = (left_out(scored, folds, p, model) for p in (0.5, 0.95, 0.05))
        for name, own in sets(scored).items():
            inside = {"in 90% interval": f"{np.mean((low <= 1)[own] & (high >= 1)[own]):.0%}"}
            rows.append({"plain curve": label, "set": name} | measures(ratios[own]) | inside)
    note = f"An estimated curve comes from the tensile strength alone. {_RATIOS}"
    return Sheet("medians", "Median lives", tuple(rows), note)


def design_lives(tests, folds):
    rows = {name: {"regime": name, "tests": int(own.sum())} for name, own in regimes(tests).items()}
    for model, scored in (("measured", tests), ("estimated", tests[tests.has_strength])):
        ratios = left_out(scored, folds, DESIGN, model)
        for name, own in regimes(scored).items():
            rows[name] |= {
                f"early, {model}": f"{np.mean(ratios[own] > 1):.1%}",
                f"worst, {model}": round(float(ratios[own].max()), 1),
                f"margin, {model}": round(float(1 / np.median(ratios[own])), 1),
            }
    note = (
        "Early: the share that failed before the design life, with a measured or an estimated "
        "plain curve. Worst: the largest design ÷ tested life. Margin: the median of tested ÷ "
        "design life. Sharp is a radius below 1 mm, and a short life is below 2·10⁵ cycles."
    )
    return Sheet("design", "Design lives at 97.5% survival", tuple(rows.values()), note)


def own_tests(tests, folds):
    """Draw tests of a left-out material at random, and score its others."""
    names, counts = np.unique(tests.material[tests.has_strength], return_counts=True)
    found, random = {}, np.random.default_rng(0)
    for name in names[counts >= 8]:
        own = tests[tests.material == name]
        for order in (random.permutation(len(own)) for _ in range(_DRAWS)):
            for model, given in product(("measured", "estimated"), (0, 3, 6)):
                tested = np.where(order < given, own.life, np.nan)
                lives = [getattr(own, model).lives(folds[name], p, tested) for p in (0.5, DESIGN)]
                ratios = (np.array(lives) / own.life)[:, (order >= 6) & (order < 6 + _MOST_SCORED)]
                found.setdefault((model, given), []).append(ratios)
    rows = []
    for (model, given), ratios in found.items():
        median, design = np.hstack(ratios)
        rows.append(
            {"plain curve": model, "own tests": given}
            | {key: measures(median)[key] for key in ("within 3", "T_RMS")}
            | {"early": f"{np.mean(design > 1):.1%}"}
            | {"margin": round(float(1 / np.median(design)), 1)}
        )
    note = (
        f"{_DRAWS} seeded draws from each of the {(counts >= 8).sum()} materials with eight tests "
        f"or curve points, and up to {_MOST_SCORED} of the others scored. Points on one curve do "
        "not scatter as tests do, which flatters the gain."
    )
    return Sheet("own_tests", "What a material's own tests buy", tuple(rows), note)


def materials(tests, folds):
    median, design = (left_out(tests, folds, survival) for survival in (0.5, DESIGN))
    rows = tuple(
        {"material": name} | measures(median[own]) | {"early": int((design[own] > 1).sum())}
        for name in folds
        for own in [tests.material == name]
    )
    return Sheet("materials", "Each material, left out", rows, _RATIOS)


def assumptions(tests, folds):
    """Score Gezer's cases under other assumptions. A larger specimen is a shorter length."""
    gezer = tests[sets(tests)["Gezer's cases"]]
    ratios = {"as used": left_out(gezer, folds)}
    ratios["Kurath's SAE 1045 torsion curve not from tubes"] = left_out(gezer, folds, model="solid")
    for size in (0.5, 2):
        scaled = {
            name: fold | {key: fold[key] / size for key in ("length", "deep_length")}
            for name, fold in folds.items()
        }
        resized = np.where(
            np.isin(gezer.study, ASSUMED_SIZE), left_out(gezer, scaled), ratios["as used"]
        )
        ratios[f"assumed specimen sizes × {size}"] = resized
    rows = tuple({"assumption": name} | measures(values) for name, values in ratios.items())
    note = f"The constants are not refitted. The sizes are those of {', '.join(ASSUMED_SIZE)}."
    return Sheet("assumptions", "Gezer's cases under other assumptions", rows, note)


def constants(final, folds):
    rows = tuple(
        {"constant": name, "in use": AutoModel.constants[name], "refitted": round(value, 3)}
        | {"lowest fold": round(min(fold[name] for fold in folds.values()), 3)}
        | {"highest fold": round(max(fold[name] for fold in folds.values()), 3)}
        for name, value in final.items()
    )
    return Sheet("constants", "The constants", rows)
