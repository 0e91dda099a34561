"""En3B V-grooved bars in tension and torsion, after Gezer (2020).

Run `python study.py`; it takes the options of `notchfe study`, such as --set geometry.radius=2.
The specimen, material and method are in case.toml, and each test's radius, loads and life in
tests.csv.
"""

import sys
from functools import partial
from math import sqrt
from pathlib import Path

import notchfe
from notchfe import Picture, Sheet, Study
from notchfe.fields import von_mises

HERE = Path(__file__).parent
PRINTED_KT = {1.25: 1.45, 4: 1.15}  # Table 4.10: by root radius, von Mises, where σ = √3 τ


def run_study(changes):
    case = notchfe.read_case(HERE / "case.toml", changes)
    run = notchfe.run(case)

    # Each part is solved once for each unit load. Any mix of loads is a sum of those fields.
    rows = []
    for part in parts_of(case):
        axial, torsion = part.field(["axial", "torsion"]).surface().stress
        kt, radius = von_mises(axial + torsion / sqrt(3)).max() / sqrt(2), part.notch.radius
        rows.append({"radius": radius, "Kt": round(kt, 3), "thesis": PRINTED_KT.get(radius)})
    sheets = [Sheet("kt", "Von Mises Kt where σ = √3 τ, beside that of the thesis's bars", rows)]
    if part.notch.all_round and not run.changed:
        sheets += extend(run).sheets

    pictures, notes = [], []
    if run.statistics and len(case.methods) == 1:
        draw = partial(draw_series, results=run.results)
        pictures.append(Picture("series", "Tested (dots) and predicted lives (lines).", draw))
    if case.rows and all(row.geometry != case.geometry for row in case.rows):
        notes.append("No test has the [geometry] of case.toml: a column of tests.csv wins over it.")
    return Study.of(run, sheets=sheets, pictures=pictures, notes=notes)


def parts_of(case):
    """Solve each bar of the tests, whose radius is a column of tests.csv."""
    bars = dict.fromkeys(row.geometry for row in case.rows) or [case.geometry]
    return [notchfe.solve(case, {"geometry": bar}) for bar in bars]


def extend(run):
    """Compare the bars as bodies of revolution and as solids, as the thesis does."""
    # A refinement that is cheap on the meridian would be far too large for the solid.
    refinement = run.case.mesh.refinement if run.case.mesh.solver == "3d" else 1
    flat = notchfe.run(run.case, {"mesh.solver": "axisymmetric"})
    solid = notchfe.run(run.case, {"mesh.solver": "3d", "mesh.refinement": refinement})

    factors = []
    for parts in zip(parts_of(flat.case), parts_of(solid.case), strict=True):
        fields = [part.field(["axial", "torsion"]) for part in parts]
        for n, (load, nominal) in enumerate({"axial": 1, "torsion": sqrt(3)}.items()):
            two, three = (von_mises(f.surface().stress[n]).max() / nominal for f in fields)
            pair = {"2D": round(two, 3), "3D": round(three, 3), "3D / 2D": round(three / two, 4)}
            factors.append({"radius": parts[0].notch.radius, "load": load, **pair})

    lives = []
    for a, b in zip(flat.results, solid.results, strict=True):
        two, three = (x and round(x, 0 if x >= 100 else 3) for x in (a.life, b.life))
        ratio = a.life and b.life and round(b.life / a.life, 3)
        lives.append({"case": a.case, "2D": two, "3D": three, "3D / 2D": ratio})
    sheets = [
        Sheet("kt-2d-3d", "Von Mises Kt in 2D and 3D", factors, "The radius is in mm."),
        Sheet("lives-2d-3d", "Lives in 2D and 3D", lives),
    ]
    return Study.of(run, sheets=sheets)


def draw_series(ax, results):
    series = {}
    for r in sorted(results, key=lambda r: r.nominal_stress):
        mean = any(value for key, value in r.loads.items() if key.endswith("_mean"))
        series.setdefault(f"r = {r.geometry.get('radius')} mm" + ", with mean" * mean, []).append(r)
    for name, tests in sorted(series.items()):
        stress = [r.nominal_stress for r in tests]
        (line,) = ax.semilogx([r.life for r in tests], stress, label=name)
        ax.semilogx([r.test_life for r in tests], stress, "o", color=line.get_color())
    ax.set(xlabel="life, cycles", ylabel="nominal von Mises amplitude, MPa")
    ax.legend()


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))
