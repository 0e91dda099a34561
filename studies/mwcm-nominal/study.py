"""The modified Wöhler curve method on nominal stresses, after Susmel (2022).

Run `python study.py`; it takes the options of `notchfe study`. susmel.py recomputes the paper's
Tables 3 and 4, and measured.py its Figs. 6 and 7. This script predicts the En3B tests, and the life
under a made-up spectrum.
"""

import sys
from functools import partial
from pathlib import Path

import measured
import numpy as np
import susmel

import notchfe
from notchfe import Picture, Sheet, Study
from notchfe.fatigue import History, method
from notchfe.plots import draw_scatter

HERE = Path(__file__).parent
SPECTRUM = {1: 1.0, 9: 0.85, 90: 0.7, 900: 0.5}  # cycles, and their share of the largest amplitude
BELOW_KNEE = ("same-slope", "haibach", "cut-off")


def run_study(changes):
    run = notchfe.run(HERE / "case.toml", changes)  # with Kf by Peterson's formula
    if run.changed:
        return run
    variants = {f: run.variant({"method.notch_sensitivity": f}) for f in ("neuber", "heywood")}
    more = extend(run)
    return Study.of(run, variants, more.sheets, more.pictures)


def extend(run):
    notches = susmel.solve_notches(HERE, run.case.mesh)
    kt, kf, lives = susmel.kt_sheet(notches), susmel.kf_sheet(notches), spectrum_sheet(run.case)
    scores, points = measured.compare(notches)
    scatter = partial(draw_scatter, series=points)
    pictures = [
        Picture("kt", "Kt by finite elements against Table 3.", partial(susmel.draw_kt, kt)),
        Picture(
            "kf", "Kf from the computed Kt against the tested Kf.", partial(susmel.draw_kf, kf)
        ),
        Picture("spectrum", "Life under the made-up spectrum.", partial(draw_spectrum, lives)),
        Picture("measured", "Lives from measured and from estimated notched curves.", scatter),
    ]
    sheets = [kt, susmel.curves_sheet(notches), kf, lives, scores]
    return Study.of(run, sheets=sheets, pictures=pictures)


def spectrum_sheet(case):
    part, table = notchfe.solve(case), []
    levels = np.repeat(list(SPECTRUM.values()), list(SPECTRUM))[:, None]
    angle = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    for phase in (0, 90):
        waves = np.column_stack([np.sin(angle), np.sin(angle - np.radians(phase)) / np.sqrt(3)])
        for peak in (200.0, 250.0, 300.0, 350.0):
            history = History(("axial", "torsion"), np.kron(peak * levels, waves), "spectrum")
            row = {"phase": phase, "peak": peak}
            for below in BELOW_KNEE:
                mwcm = method("mwcm-nominal", below_knee=below)
                (found,) = mwcm.predict(part, case.material, history)
                row |= {"rho_eff": found.details["rho_eff"], below: found.life}
            table.append(row)
    levels = ", ".join(f"{count} at {share:.0%}" for count, share in SPECTRUM.items())
    note = (
        "A demonstration, not a validation: the paper prints no spectrum or single test result. "
        f"The En3B bar with r = 1.25 mm, σ = √3 τ, and blocks of cycles {levels} of the peak axial "
        "amplitude in MPa. Lives are blocks, at a critical damage sum of 1; a blank is no failure."
    )
    return Sheet("spectrum", "Variable amplitude, by the slope below the knee", table, note)


def draw_spectrum(sheet, ax):
    for index, below in enumerate(BELOW_KNEE):
        for phase, line in ((0, "o-"), (90, "s--")):
            points = [(r[below], r["peak"]) for r in sheet.rows if r["phase"] == phase and r[below]]
            label = f"{below}, phase {phase}°"
            ax.semilogx(*zip(*points, strict=True), line, color=f"C{index}", ms=4, label=label)
    ax.set(xlabel="Life, blocks", ylabel="Peak axial amplitude, MPa")
    ax.legend(fontsize="small")


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))
