"""34CrNiMo6 bars with a lateral notch in pulsating bending and torsion, after Gezer (2020).

Run `python study.py`; it takes the options of `notchfe study`, such as --set geometry.radius=2.
The specimen, material and method are in case.toml, and the loads and lives in tests.csv.
"""

import sys
from functools import partial
from math import hypot, sqrt
from pathlib import Path

import notchfe
from notchfe import Picture, Sheet, Study, plots
from notchfe.fields import von_mises

HERE = Path(__file__).parent
MIXES = (0, 0.25, 0.5, 0.75)  # nominal shear ÷ bending stress, as in the four series of tests


def run_study(changes):
    case = notchfe.read_case(HERE / "case.toml", changes)
    run = notchfe.run(case)

    # The part is solved once for each unit load. Any mix of loads is a sum of those fields.
    part = notchfe.solve(case)
    bending, torsion = part.field(["bending", "torsion"]).surface().stress
    rows = []
    for mix in MIXES:
        kt = von_mises(bending + mix * torsion).max() / hypot(1, sqrt(3) * mix)
        rows.append({"shear / bending": mix, "Kt": round(kt, 3)})
    sheet = Sheet("kt", f"Von Mises Kt, on the {part.section.name} section", rows)

    shear = 100 * MIXES[-1]
    draw = partial(plots.draw_stress, part=part, loads={"bending": 100, "torsion": shear})
    caption = f"The notch under a bending stress of 100 and a shear stress of {shear:g} MPa."
    return Study.of(run, sheets=[sheet], pictures=[Picture("combined", caption, draw)])


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))
