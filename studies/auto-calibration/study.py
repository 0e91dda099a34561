"""Fit the method auto, and score it with each material left out: `python study.py`."""

from functools import partial

import pictures
import scores
from fit import fit, folds, left_out
from specimens import all_tests

from notchfe import Picture


def cross_validate(tests):
    """Return the tables by name, and the pictures."""
    unseen = folds(tests)
    tables = (scores.medians, scores.design_lives, scores.own_tests, scores.assumptions)
    sheets = [table(tests, unseen) for table in (*tables, scores.materials)]
    sheets.append(scores.constants(fit(tests), unseen))
    shown = {"tests": tests, "ratios": left_out(tests, unseen)}
    axes = {
        "life": (tests.life, "tested life, cycles", "log"),
        "radius": (tests.radius, "notch radius, mm", "log"),
        "torsion": (tests.torsion, "torsion's share of the nominal distortion energy", "linear"),
    }
    drawn = [
        Picture("lives", "Predicted against tested life.", partial(pictures.draw_lives, **shown))
    ]
    for name, (values, label, scale) in axes.items():
        draw = partial(pictures.draw_errors, **shown, values=values, label=label, scale=scale)
        drawn.append(Picture(name, f"The errors against {label}.", draw))
    return {sheet.name: sheet for sheet in sheets}, drawn


if __name__ == "__main__":
    for sheet in cross_validate(all_tests())[0].values():
        print(f"\n{sheet.title}", " | ".join(sheet.rows[0]), sep="\n")
        print(*(" | ".join(map(str, row.values())) for row in sheet.rows), sheet.note, sep="\n")
