"""The tables and the crack sites of Branco et al., recomputed."""

import csv

import numpy as np

from notchfe import Sheet
from notchfe.fatigue import el_haddad
from notchfe.fields import principal

CHANNELS = ("torsion", "bending")
SERIES = {0.0: "B", 0.25: "B=2T", 0.5: "B=T", 0.75: "B=2T/3"}  # by τ/σ


def series_of(result):
    return SERIES[round(result.loads.get("torsion_stress", 0) / result.loads["bending_stress"], 2)]


def read_printed(path):
    rows = csv.DictReader(path.read_text("utf-8").splitlines())
    return {(row["method"], row["series"]): row for row in rows}


def ratios_sheet(methods, tests, path):
    printed = read_printed(path)
    series, rows = np.array([series_of(test) for test in tests]), []
    for method, results in methods.items():
        ratios = np.array([t.test_life or 0 for t in tests]) / [r.life or np.inf for r in results]
        for name in ("all", *(n for n in SERIES.values() if (method, n) in printed)):
            chosen, paper = ratios[(series == name) | (name == "all")], printed.get((method, name))
            found = {"min": chosen.min(), "mean": chosen.mean(), "max": chosen.max()}
            rows.append(
                {"method": method, "series": name, "tests": len(chosen)}
                | {key: round(float(value), 2) for key, value in found.items()}
                | {f"paper {key}": paper and float(paper[key]) for key in found}
            )
    note = (
        "The paper's figures (Tables 3 and 4) for B and B=T cover more tests than are printed, and "
        "its 'all' includes torsion. Above 1 is conservative."
    )
    return Sheet("ratios", "Tested ÷ predicted life", rows, note)


def loops_sheet(glinka, neuber):
    rows = []
    for pair in zip(glinka, neuber, strict=True):
        row = {"case": pair[0].case, "elastic σa": round(pair[0].peak_stress or 0)}
        for result in pair:
            row[f"{result.method} σa"] = round(result.details["stress_amplitude"])
            row[f"{result.method} σm"] = round(result.details["mean_stress"])
            row[f"{result.method} εa, %"] = round(100 * result.details["strain_amplitude"], 3)
        rows.append(row)
    return Sheet("loops", "Loops at the crack site", rows, "Von Mises values, in MPa.")


def cracks_sheet(results, part):
    """A crack runs in the surface, square to the largest principal stress."""
    first = {series_of(result): result for result in reversed(results)}
    surface, rows = part.field(CHANNELS).surface(), []
    for name in SERIES.values():
        spot = np.array(first[name].hot_spot)
        outward = surface.normals[np.linalg.norm(surface.points - spot, axis=1).argmin()]
        _, across, along = np.cross(outward, first[name].details["plane_normal"])
        loads = [first[name].loads.get(f"{channel}_stress", 0) for channel in CHANNELS]
        largest = principal(np.tensordot(loads, surface.stress, 1))[:, 0]
        band = np.abs(surface.points[largest >= 0.99 * largest.max(), 1])
        rows.append(
            {
                "series": name,
                "offset": round(abs(spot[1]), 1),
                "from": round(band.min(), 1),
                "to": round(band.max(), 1),
                "z": round(spot[2] * np.sign(spot[1]), 2) + 0.0,
                "angle": round(float(np.degrees(np.arctan(along / across)))),
            }
        )
    note = (
        "The offset is the distance from the centre of the notch root, in mm; the root ends at "
        "6.24. The peak is flat: between 'from' and 'to' the principal stress comes within 1% of "
        "it, so the mesh decides where in that band the site falls. "
        "Torsion gives two equal sites, one on each side. The angle lies between the crack and "
        "the root, seen from above. The paper shows both in a figure and prints no numbers."
    )
    return Sheet("cracks", "Crack site and surface direction", rows, note)


def lengths_sheet(results, material):
    """Branco et al., Eqs. 1 to 3, with (1 − R) in Eq. 2 and Goodman's rule for the limit."""
    strength, exponent = material.fatigue_strength_coefficient, material.fatigue_strength_exponent
    reversed_limit, tensile, rows = strength * 2e6**exponent, material.tensile_strength, []
    for result in results:
        mean = result.loads["bending_stress_mean"] / result.loads["bending_stress"]
        ratio = (mean - 1) / (mean + 1)
        threshold, limit = 7.12 * (1 - ratio) ** 0.87, 1 / (1 / reversed_limit + mean / tensile)
        rows.append(
            {
                "case": result.case,
                "R": round(ratio, 3),
                "ΔKth, MPa√m": round(threshold, 2),
                "limit amplitude, MPa": round(limit),
                "a₀ from amplitude, µm": round(1e3 * el_haddad(threshold, limit), 1),
                "a₀ from range, µm": round(1e3 * el_haddad(threshold, 2 * limit), 1),
            }
        )
    note = "The paper prints 121 to 129 µm. El Haddad's formula asks for the range."
    return Sheet("el-haddad", "El Haddad's length", rows, note)


def draw_cracks(ax, cracks, geometry):
    bar, radius = geometry["diameter"] / 2, geometry["radius"]
    turn = np.linspace(-np.pi / 2, np.pi / 2, 91)
    height = bar - geometry["depth"] + radius * (1 - np.cos(turn))
    edge, z = np.sqrt(bar**2 - height**2), radius * np.sin(turn)
    ax.fill(np.r_[edge, -edge[::-1]], np.r_[z, z[::-1]], fc="0.93", ec="0.4")
    for index, crack in enumerate(cracks):
        angle, ends = np.radians(crack["angle"]), np.array([-0.6, 0.0, 0.6])
        y, z = crack["offset"] + ends * np.cos(angle), crack["z"] + ends * np.sin(angle)
        ax.plot(y, z, f"C{index}o-", markevery=[1], label=crack["series"])
        ax.plot([crack["from"], crack["to"]], [-1.2 * radius - index / 4] * 2, f"C{index}", lw=4)
        ax.plot(-y, -z, f"C{index}o-", markevery=[1], mfc="white")
    ax.set(xlabel="along the notch root, mm", ylabel="along the shaft, mm", aspect="equal")
    ax.set(ylim=(-2 * radius, 2.5 * radius))
    ax.legend(ncols=len(cracks), loc="upper center", frameon=False)
