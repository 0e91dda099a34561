"""AISI 1141 U-grooved shafts in tension and torsion, after Gezer (2020).

Run `python study.py`; it takes the options of `notchfe study`, such as --set geometry.radius=2.
The specimen, material and method are in case.toml, and the loads and lives in tests.csv.
"""

import csv
import sys
from math import hypot, sqrt
from pathlib import Path

import numpy as np

import notchfe
from notchfe import Picture, Sheet, Study
from notchfe.fields import von_mises

HERE = Path(__file__).parent
# Table 4.6: the von Mises Kt, by a test's nominal axial and shear stress in MPa.
PRINTED_KT = {(0, 344): 1.65, (260, 274): 1.85, (201, 214): 1.84, (140, 154): 1.83}
# Appendix A estimates the fatigue constants from these properties of the material.
STATIC = {"youngs_modulus", "poissons_ratio", "yield_strength", "tensile_strength"}


def run_study(changes):
    case = notchfe.read_case(HERE / "case.toml", changes)
    run = notchfe.run(case)

    # The part is solved once for each unit load. Any mix of loads is a sum of those fields.
    axial, torsion = notchfe.solve(case).field(["axial", "torsion"]).surface().stress

    def kt(sigma, tau):
        return von_mises(sigma * axial + tau * torsion).max() / hypot(sigma, sqrt(3) * tau)

    rows = [
        {"axial": sigma, "shear": tau, "Kt": round(kt(sigma, tau), 3), "thesis": printed}
        for (sigma, tau), printed in PRINTED_KT.items()
    ]
    sheet = Sheet("kt", "Von Mises Kt, and that of the thesis's specimen", rows, "Loads in MPa.")

    def draw(ax):
        shares = np.linspace(0, 1, 41)
        ax.plot(shares, [kt(1 - share, share) for share in shares], label="computed")
        tested = [tau / (sigma + tau) for sigma, tau in PRINTED_KT]
        ax.plot(tested, list(PRINTED_KT.values()), "kx", label="the thesis's specimen")
        ax.set(xlabel="τ ÷ (σ + τ), nominal", ylabel="von Mises Kt")
        ax.legend()

    variants = {}
    if not run.changed and case.material.tensile_strength and case.material.youngs_modulus:
        with (HERE / "published.csv").open(encoding="utf-8-sig") as file:
            lives = {row["case"]: float(row["estimated_material"]) for row in csv.DictReader(file)}
        published = [row.load.published_life and lives.get(row.name) for row in case.rows]
        material = case.material.model_dump(include=STATIC, exclude_none=True)
        material["estimate"] = "modified-universal-slopes"
        variants["estimated material"] = run.variant({"material": material}, published)
    return Study.of(run, variants, [sheet], [Picture("kt", "Kt from tension to torsion.", draw)])


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))
