"""The eight procedures on elastic-plastic fields, as in the paper, and on other assumed notches."""

import csv
import tomllib

import numpy as np

import notchfe


def plastic_study(folder, changes, waveform, liao):
    """`liao` holds the names of procedures.py. Only mesh settings keep the paper's tables."""
    case = gauged_case(folder, waveform)
    run = notchfe.run(case, changes)
    if any(key != "method.plasticity" and not key.startswith("mesh.") for key in changes):
        return run
    options = {key: case["method"][key] for key in ("plasticity", "waveform", "gauge_length")}
    found = liao["compare"](run, folder / "printed.csv", [loads_sheet(run)], options)
    shape = run.case.geometry
    runs = {
        "as assumed": run,
        "a third of the radius": run.variant({"geometry.radius": shape.radius / 3}),
        "twice the radius": run.variant({"geometry.radius": 2 * shape.radius}),
        "half the depth": run.variant(
            {"geometry.diameter": (shape.diameter + shape.net_diameter) / 2}
        ),
    }
    sheets = [*found.sheets, notches_sheet(runs, options, liao)]
    variants = {"SWT at the root": run.variant({"method.criterion": "swt"})}
    return notchfe.Study.of(run, variants, sheets, found.pictures, found.notes)


def gauged_case(folder, waveform):
    """Return the study's case, with the printed strains in place of the stresses inferred."""
    tests, gauges = (
        {
            row["case"]: row
            for row in csv.DictReader((folder / name).read_text("utf-8").splitlines())
        }
        for name in ("tests.csv", "gauge.csv")
    )
    for name, gauge in gauges.items():
        del tests[name]["axial_stress"], tests[name]["torsion_stress"]
        tests[name] |= {f"gauge_{key}": gauge[key] for key in ("axial_strain", "shear_strain")}
    case = tomllib.loads((folder / "case.toml").read_text("utf-8"))
    del case["loads"]
    length = float(next(iter(gauges.values()))["gauge_length"])
    case["method"] |= {"plasticity": "fe", "waveform": waveform, "gauge_length": length}
    return case | {"load": list(tests.values())}


def loads_sheet(run):
    rows = [
        {"case": r.case, "ε": r.loads["gauge_axial_strain"], "γ": r.loads["gauge_shear_strain"]}
        | {"σ": round(r.loads["axial_stress"], 1), "τ": round(r.loads["torsion_stress"], 1)}
        for r in run.results
        if "gauge_axial_strain" in r.loads
    ]
    note = "σ and τ are the nominal amplitudes, in MPa, of the force and torque that ε and γ take."
    return notchfe.Sheet("gauge", "Tests under gauge-strain control", rows, note)


def notches_sheet(runs, options, liao):
    """Lives are read off each test's curve of life against distance, which spares a run each."""
    rows = {}
    for notch, run in runs.items():
        tested, kept = liao["tests_of"](run)
        tests = np.arange(len(kept))
        for route in liao["routes_of"](run, tested, options):
            for kind in ("constant", "law"):
                fitted = [route.life(n, route.fit(kind, kept)) for n in tests]
                left_out = [route.life(n, route.fit(kind, kept & (tests != n))) for n in tests]
                errors = (liao["error"](lives, tested, kept) for lives in (fitted, left_out))
                row = rows.setdefault((route.name, kind), {"procedure": f"{route.name} {kind}"})
                row[notch] = "{:.1f} / {:.1f}".format(*errors)
    note = "Each cell is the error / the leave-one-out error, with the distance fitted anew."
    return notchfe.Sheet("notches", "The procedures on other notches", list(rows.values()), note)
