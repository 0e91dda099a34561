"""S460N shouldered shafts in tension and torsion, after Gezer (2020).

Run `python study.py`; it takes the options of `notchfe study`, such as --set geometry.radius=2.
The specimen, material and method are in case.toml, and the loads and lives in tests.csv.
"""

import csv
import sys
from functools import partial
from math import hypot, sqrt
from pathlib import Path

import notchfe
from notchfe import Picture, Sheet, Study, plots
from notchfe.fields import von_mises

HERE = Path(__file__).parent
# Table 4.16: the von Mises Kt, by a test's nominal axial and shear stress in MPa.
PRINTED_KT = {(300, 262): 1.79}
# Appendix A estimates the fatigue constants from these properties of the material.
STATIC = {"youngs_modulus", "poissons_ratio", "yield_strength", "tensile_strength"}


def run_study(changes):
    case = notchfe.read_case(HERE / "case.toml", changes)
    run = notchfe.run(case)

    # The part is solved once for each unit load. Any mix of loads is a sum of those fields.
    part = notchfe.solve(case)
    axial, torsion = part.field(["axial", "torsion"]).surface().stress
    rows = []
    for (sigma, tau), printed in PRINTED_KT.items():
        kt = von_mises(sigma * axial + tau * torsion).max() / hypot(sigma, sqrt(3) * tau)
        rows.append({"axial": sigma, "shear": tau, "Kt": round(kt, 3), "thesis": printed})
    sheet = Sheet("kt", "Von Mises Kt, and that of the thesis's specimen", rows, "Loads in MPa.")

    variants = {}
    if not run.changed and case.material.tensile_strength and case.material.youngs_modulus:
        with (HERE / "published.csv").open(encoding="utf-8-sig") as file:
            lives = {row["case"]: float(row["estimated_material"]) for row in csv.DictReader(file)}
        published = [row.load.published_life and lives.get(row.name) for row in case.rows]
        material = case.material.model_dump(include=STATIC, exclude_none=True)
        material["estimate"] = "modified-universal-slopes"
        variants["estimated material"] = run.variant({"material": material}, published)

    series = {"case.toml": run.results} | {name: v.results for name, v in variants.items()}
    draw = partial(plots.draw_scatter, series=series)
    picture = Picture("materials", "Lives from measured and from estimated constants.", draw)
    return Study.of(run, variants, [sheet], [picture] if variants and run.statistics else [])


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))
