"""The scores of the method auto on materials that its constants never saw."""

import numpy as np
from fit import left_out
from specimens import CURVES

from notchfe import Sheet
from notchfe.fatigue import AutoModel, score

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


def medians(tests, folds):
    ratios = left_out(tests, folds)
    rows = [{"set": name, **measures(ratios[own])} for name, own in sets(tests).items()]
    return Sheet("auto_scores", "Median lives", tuple(rows), _RATIOS)


def constants(final, folds):
    rows = tuple(
        {"constant": name, "in use": AutoModel.constants[name], "refitted": round(value, 3)}
        | {"lowest fold": round(min(fold[name] for fold in folds.values()), 3)}
        | {"highest fold": round(max(fold[name] for fold in folds.values()), 3)}
        for name, value in final.items()
    )
    return Sheet("auto_constants", "The constants", rows)
