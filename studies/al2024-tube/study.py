"""2024-T3 tubes with a hole in tension and torsion, after Gezer (2020).

Run `python study.py`; it takes the options of `notchfe study`, such as --set geometry.bore=24.
The specimen, material and method are in case.toml, and the loads and lives in tests.csv.
"""

import sys
from math import hypot, sqrt
from pathlib import Path

import notchfe
from notchfe import Picture, Sheet, Study, plots
from notchfe.fields import principal, von_mises

HERE = Path(__file__).parent
# Table 4.14: the von Mises Kt, by a test's nominal axial and shear stress in MPa.
PRINTED_KT = {(145, 0): 3.14, (0, 108): 2.36, (125, 72): 2.96, (81, 50): 2.94}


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

    def largest(stress):
        return principal(stress).max(axis=-1)

    def draw(ax):
        plots.draw_stress(ax, part, {"torsion": 100}, largest, "largest principal stress, MPa")

    picture = Picture("torsion", "The hole under a nominal shear stress of 100 MPa.", draw)
    return Study.of(run, sheets=[sheet], pictures=[picture])


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))
