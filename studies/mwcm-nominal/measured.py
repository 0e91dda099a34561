"""Lives from measured and from estimated notched curves: Figs. 6 and 7 of Susmel (2022)."""

import csv
from types import SimpleNamespace

import numpy as np

import notchfe
from notchfe import Sheet
from notchfe.fatigue import Cycles, method, score
from notchfe.materials import Material

CHANNELS = {"axial": None, "torsion": "torque", "bending": "bending_moment"}
# The study that holds the tests, the paper's ρ_lim (None: by Eq. 19), and from Table 1 each notched
# curve's strength at 2e6 cycles, slope and scatter band T.
SERIES = {
    "SAE 1045": ("sae1045-shoulder", None, (188.6, 6.3, 1.216), (156.6, 12.5, 1.148)),
    "2024-T3": ("al2024-tube", 1.0, (90.4, 11.6, 1.097), (55.0, 6.9, 1.111)),
}


def read_tests(study, section):
    """Return the nominal stresses, and the tested lives."""
    text = (notchfe.study_folder(study) / "tests.csv").read_text("utf-8")
    rows, stresses = list(csv.DictReader(text.splitlines())), {}
    for channel, moment in CHANNELS.items():
        for key, scale in ((f"{channel}_stress", 1), (moment, 1e3 / section.resultant(channel))):
            if key in rows[0]:
                stresses[channel] = [scale * float(row[key]) for row in rows]
    sine = np.transpose(list(stresses.values()))
    loads = Cycles(tuple(stresses), 0 * sine, sine, 0 * sine, tuple(row["case"] for row in rows))
    return loads, np.array([float(row["test_life"]) for row in rows])


def compare(notches):
    """Return the table, and each series' lives for a picture."""
    table, points = [], {}
    for notch in (notch for notch in notches if notch.name["material"] in SERIES):
        name = notch.name["material"]
        study, limit, *measured = SERIES[name]
        loads, tested = read_tests(study, notch.part.section)
        band = max(scatter ** (slope / 2) for _, slope, scatter in measured)
        estimated = [
            (notch.printed[f"{load}_strength"], notch.printed[f"{load}_slope"])
            for load in ("axial", "torsion")
        ]
        for source, curves in (("measured", measured), ("estimated", estimated)):
            axial, torsion = ({"strength": curve[0], "slope": curve[1]} for curve in curves)
            options = {"notched_axial_curve": axial, "notched_torsion_curve": torsion}
            mwcm = method("mwcm-nominal", rho_limit=limit, **options)
            found = mwcm.predict(notch.part, Material(), loads)
            lives = np.array([one.life for one in found])
            points[f"{name}, {source}"] = [
                SimpleNamespace(life=life, test_life=test, runout=False, published_life=None)
                for life, test in zip(lives, tested, strict=True)
            ]
            for which, chosen in (("all", tested > 0), ("combined", loads.sine.all(axis=1))):
                scores = score(lives[chosen], tested[chosen])
                inside = np.abs(np.log(lives / tested))[chosen] <= np.log(band)
                table.append(
                    {"material": name, "curves": source, "loads": which, "tests": scores.count}
                    | {"rho_limit": found[0].details["rho_limit"], "band": band}
                    | {"within_band": int(inside.sum())}
                    | {"within_3": round(scores.within_3 * scores.count)}
                    | {"t_rms": scores.t_rms, "bias": scores.bias}
                )
    note = (
        "The curves are those of Tables 1 and 4, and band is the factor on life between the median "
        "and 10% or 90% survival on the wider of the two measured ones. The paper finds lives "
        "mainly within that band from measured curves, and mainly within 3 from estimated ones; "
        "it prints a rho_limit of 1.26 and 1.9 for SAE 1045. The measured curves come from tests "
        "under a single load, so only the combined loads are predictions. The estimated "
        "lives of SAE 1045 are too short, since Table 3 estimates a Kf of 1.40 where the tests "
        "give 1.04."
    )
    return Sheet("measured", "Figs. 6 and 7, on the tests at hand", table, note), points
