"""34CrNiMo6 bars with a lateral notch, by Glinka's rule and the line method, after Branco et al.

Run `python study.py`; it takes the options of `notchfe study`. case.toml sets the three methods,
branco.py makes the tables, and sites.py compares two crack sites and redraws the paper's figures.
"""

import sys
from functools import partial
from pathlib import Path

import branco
import sites

import notchfe
from notchfe import Picture, Study
from notchfe.plots import draw_loop

HERE = Path(__file__).parent
LINE = {"name": "local-strain", "site": "principal", "variant": "line"}
READINGS = {  # other ways to read the paper
    "line method, a₀ from the range": {
        "method": LINE | {"plasticity": "none"},
        "material.critical_distance": 0.032,
    },
    "line method, then Glinka": {"method": LINE | {"plasticity": "glinka"}},
}


def run_study(changes):
    run = notchfe.run(HERE / "case.toml", changes)
    return run if run.changed else extend(run)


def extend(run):
    methods, material = {}, run.case.material
    for result in run.results:
        methods.setdefault(result.method, []).append(result)
    methods |= {name: notchfe.run(run.case, own).results for name, own in READINGS.items()}
    glinka, neuber = methods["Glinka"], methods["Neuber"]

    part = notchfe.solve(run.case)
    cracks, both = branco.cracks_sheet(glinka, part), sites.read_sites(glinka, part, material)
    fitted, errors = sites.stress_life(both), sites.errors_sheet(both)
    sheets = [
        branco.ratios_sheet(methods, glinka, HERE / "printed.csv"),
        branco.loops_sheet(glinka, neuber),
        cracks,
        branco.lengths_sheet(glinka, material),
        sites.sites_sheet(both, HERE / "printed.csv"),
        sites.stress_life_sheet(*fitted),
        sites.profiles_sheet(both),
        errors,
    ]

    def draw_loops(ax):
        for result in (glinka[-1], neuber[-1]):
            amplitude, mean = result.details["stress_amplitude"], result.details["mean_stress"]
            draw_loop(ax, material, amplitude, mean, f"{result.method}'s rule")

    loops = f"The loop at the notch root in test {glinka[-1].case}, pure bending."
    above = (
        "The notch from above, with each series' crack site and direction. The bars span the "
        "points within 1% of the largest principal stress."
    )
    draw_cracks = partial(branco.draw_cracks, cracks=cracks.rows, geometry=glinka[0].geometry)
    pictures = [
        Picture("hysteresis", loops, draw_loops),
        Picture("cracks", above, draw_cracks),
        Picture(
            "stress-life", "Stress against life (Fig. 7).", partial(sites.draw_stress_life, *fitted)
        ),
        Picture("profiles", "Stress against depth (Fig. 8b).", partial(sites.draw_profiles, both)),
        Picture("errors", "The error of the lives (Fig. 11).", partial(sites.draw_errors, errors)),
    ]
    return Study.of(run, sheets=sheets, pictures=pictures)


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))
