"""AISI 1141 stepped shafts in tension and torsion, after Gezer (2020).

Run `python study.py`; it takes the options of `notchfe study`, such as --set geometry.radius=2.
The specimen, material and method are in case.toml, and the loads and lives in tests.csv.
"""

import csv
import sys
from math import hypot, sqrt
from pathlib import Path

import notchfe
from notchfe import Picture, Sheet, Study
from notchfe.fields import von_mises

HERE = Path(__file__).parent
# Table 4.6: the von Mises Kt, by a test's nominal axial and shear stress in MPa.
PRINTED_KT = {(0, 344): 1.74, (260, 274): 1.96, (201, 214): 1.96, (140, 154): 1.95}
# Appendix A estimates the fatigue constants from these properties of the material.
STATIC = {"youngs_modulus", "poissons_ratio", "yield_strength", "tensile_strength"}


def run_study(changes):
    case = notchfe.read_case(HERE / "case.toml", changes)
    run = notchfe.run(case)

    # The part is solved once for each unit load. Any mix of loads is a sum of those fields.
    surface = notchfe.solve(case).field(["axial", "torsion"]).surface()
    axial, torsion = surface.stress
    rows = []
    for (sigma, tau), printed in PRINTED_KT.items():
        kt = von_mises(sigma * axial + tau * torsion).max() / hypot(sigma, sqrt(3) * tau)
        rows.append({"axial": sigma, "shear": tau, "Kt": round(kt, 3), "thesis": printed})
    sheet = Sheet("kt", "Von Mises Kt, and that of the thesis's specimen", rows, "Loads in MPa.")

    def draw(ax):
        z = surface.points[:, 2]
        ax.plot(z, von_mises(axial), ".", ms=3, label="tension")
        ax.plot(z, von_mises(torsion) / sqrt(3), ".", ms=3, label="torsion")
        ax.set(xlabel="z, along the shaft, mm", ylabel="von Mises stress ÷ nominal")
        ax.set_xlim(z.min() / 4, z.max() / 4)
        ax.legend()

    variants = {}
    if not run.changed and case.material.tensile_strength and case.material.youngs_modulus:
        with (HERE / "published.csv").open(encoding="utf-8-sig") as file:
            lives = {row["case"]: float(row["estimated_material"]) for row in csv.DictReader(file)}
        published = [row.load.published_life and lives.get(row.name) for row in case.rows]
        material = case.material.model_dump(include=STATIC, exclude_none=True)
        material["estimate"] = "modified-universal-slopes"
        variants["estimated material"] = run.variant({"material": material}, published)
    picture = Picture("surface", "The stress along the surface, through the fillet.", draw)
    return Study.of(run, variants, [sheet], [picture])


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))
