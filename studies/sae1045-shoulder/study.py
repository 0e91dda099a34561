"""SAE 1045 shouldered shafts in bending and torsion, after Gezer (2020).

Run `python study.py`; it takes the options of `notchfe study`, such as --set geometry.radius=2.
The specimen, material and method are in case.toml, and the loads and lives in tests.csv.
"""

import csv
import sys
from functools import partial
from pathlib import Path

import notchfe
from notchfe import Picture, Sheet, Study, plots

HERE = Path(__file__).parent
# Appendix A estimates the fatigue constants from these.
STATIC = {
    "youngs_modulus": 216000,
    "poissons_ratio": 0.3,
    "yield_strength": 353,
    "tensile_strength": 565,
}
# Other readings of the same tests: what changes, and the column of published.csv with the thesis's
# lives. Those for the diameter that Susmel (2022) prints are the ones in tests.csv.
VARIANTS = {
    "D 50": ({"geometry.diameter": 50}, None),
    "Leese-Morrow": ({"material": {"name": "sae1045-leese-morrow"}}, "leese_morrow"),
    "Fash": ({"material": {"name": "sae1045-fash"}}, "fash"),
    "estimated material": (
        {"material": STATIC | {"estimate": "modified-universal-slopes"}},
        "estimated_material",
    ),
}


def run_study(changes):
    case = notchfe.read_case(HERE / "case.toml", changes)
    run = notchfe.run(case)

    part = notchfe.solve(case)
    rows = [{"load": load, "Kt": part.kt(load).von_mises} for load in ("bending", "torsion")]
    sheet = Sheet("kt", "Von Mises Kt", rows)
    if run.changed:
        return Study.of(run, sheets=[sheet])

    with (HERE / "published.csv").open(encoding="utf-8-sig") as file:
        printed = {row["case"]: row for row in csv.DictReader(file)}
    variants, notes = {}, []
    for name, (change, column) in VARIANTS.items():
        published = [row.load.published_life for row in case.rows]
        if column:
            lives = {test: float(row[column]) for test, row in printed.items()}
            published = [row.load.published_life and lives.get(row.name) for row in case.rows]
        try:
            variants[name] = run.variant(change, published)
        except notchfe.InputError as error:
            notes.append(f"The variant {name} does not fit this case, and is left out. {error}")

    series = {"case.toml": run.results} | {name: v.results for name, v in variants.items()}
    draw = partial(plots.draw_scatter, series=series)
    pictures = [Picture("variants", "The lives under each reading of the tests.", draw)]
    return Study.of(run, variants, [sheet], pictures if run.statistics else [], notes)


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))
