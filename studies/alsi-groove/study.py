"""Cast Al-Si U-grooved bars in tension and torsion, after Gezer (2020).

Run `python study.py`; it takes the options of `notchfe study`, such as --set geometry.radius=2.
The specimen, material and method are in case.toml, and the loads and lives in tests.csv.
"""

import sys
from functools import partial
from math import hypot, sqrt
from pathlib import Path

import numpy as np

import notchfe
from notchfe import Picture, Sheet, Study, plots
from notchfe.fields import depth_profile, von_mises

HERE = Path(__file__).parent
PRINTED_KT = 2.33  # Table 4.3, by von Mises
SIGMA, TAU = 68.0, 19.6  # the nominal stresses of its first test, MPa


def run_study(changes):
    case = notchfe.read_case(HERE / "case.toml", changes)
    run = notchfe.run(case)

    # The part is solved once for each unit load. Any mix of loads is a sum of those fields.
    part = notchfe.solve(case)
    field, nominal = part.field(["axial", "torsion"]), hypot(SIGMA, sqrt(3) * TAU)
    axial, torsion = field.surface().stress
    kt = von_mises(SIGMA * axial + TAU * torsion).max() / nominal
    rows = [{"axial": SIGMA, "shear": TAU, "Kt": round(kt, 3), "thesis": PRINTED_KT}]
    sheet = Sheet("kt", "Von Mises Kt, and that of the thesis's specimen", rows, "Loads in MPa.")

    below = depth_profile(field, np.linspace(0, part.section.diameter / 4, 200))
    stress = SIGMA * below.stress[0] + TAU * below.stress[1]
    draw = partial(plots.draw_depth, depths=below.depths, stress=stress, nominal=nominal)
    caption = f"The stress below the root under σ = {SIGMA:g} and τ = {TAU:g} MPa."
    return Study.of(run, sheets=[sheet], pictures=[Picture("gradient", caption, draw)])


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))
