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
# Appendix A estimates the fatigue constants from these properties of the material.
STATIC = {"youngs_modulus", "poissons_ratio", "yield_strength", "tensile_strength"}


def run_study(changes):
    case = notchfe.read_case(HERE / "case.toml", changes)
    run = notchfe.run(case)

    part = notchfe.solve(case)
    rows = [{"load": load, "Kt": part.kt(load).von_mises} for load in ("bending", "torsion")]
    sheet = Sheet("kt", "Von Mises Kt", rows)
    if run.changed:
        return Study.of(run, sheets=[sheet])

    # Other readings of the same tests: what changes, and the thesis's lives for each.
    with (HERE / "published.csv").open(encoding="utf-8-sig") as file:
        table = list(csv.DictReader(file))

    def printed(column):
        lives = {row["case"]: float(row[column]) for row in table}
        return [row.load.published_life and lives.get(row.name) for row in case.rows]

    estimated = case.material.model_dump(include=STATIC, exclude_none=True)
    estimated["estimate"] = "modified-universal-slopes"
    readings = {
        "D 50": ({"geometry.diameter": 50}, [row.load.published_life for row in case.rows]),
        "Leese-Morrow": ({"material": {"name": "sae1045-leese-morrow"}}, printed("leese_morrow")),
        "Fash": ({"material": {"name": "sae1045-fash"}}, printed("fash")),
        "estimated material": ({"material": estimated}, printed("estimated_material")),
    }
    variants, notes = {}, []
    for name, (change, published) in readings.items():
        try:
            variants[name] = run.variant(change, published)
        except notchfe.InputError as error:
            notes.append(f"The variant {name} does not fit this case, and is left out. {error}")

    series = {"case.toml": run.results} | {name: v.results for name, v in variants.items()}
    draw = partial(plots.draw_scatter, series=series)
    pictures = [Picture("variants", "The lives under each reading of the tests.", draw)]
    sheets = [sheet, *energy_levels(case.material)]
    return Study.of(run, variants, sheets, pictures if run.statistics else [], notes)


def energy_levels(material):
    """U = σ²/2E on Basquin's curve, for the two contours of Fig. 4.17 that the text names."""
    strength, exponent = material.fatigue_strength_coefficient, material.fatigue_strength_exponent
    if not (strength and exponent and material.youngs_modulus):
        return []
    rows = [
        {"life": life, "energy": 1e6 * stress**2 / (2 * material.youngs_modulus), "thesis": printed}
        for life, printed in ((10_000, 316_435), (5_000_000, 80_633))
        for stress in [strength * (2 * life) ** exponent]
    ]
    return [Sheet("energy", "Strain energy density for a life, in J/m³ (Fig. 4.17)", rows)]


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))
