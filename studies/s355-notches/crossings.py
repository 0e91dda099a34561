"""The critical distance as the mean depth at which stress profiles cross (Serri 2024, 6.1.1)."""

from itertools import combinations

import numpy as np

from notchfe import Sheet
from notchfe.fatigue import fit_distance_law

TABLE_6_1 = {5e4: 0.29, 1e5: 0.24, 2e5: 0.19, 5e5: 0.16, 1e6: 0.14}  # cycles -> mm
DEPTHS = np.linspace(0, 2, 401)  # mm
WINDOW = 1.0  # mm; assumed. The deepest crossing that the thesis names is at 0.77 mm


class Profiles:
    """σ₁ against depth in push-pull and bending, at each series' strength for a life.

    The plain bar in push-pull falls from its Kt of 1.012 to 1 at 0.77 mm, as printed, and is taken
    as straight. In bending its fall is not known, so that series is left out.
    """

    def __init__(self, series, radial):
        self.unit = {
            one: one.profile(DEPTHS, radial) if one.part else 1.012 - 0.012 * DEPTHS / 0.77
            for one in series
            if one.part or one.channel == "axial"
        }

    def at(self, life):
        return {one: one.bent_curve.amplitude(life) * unit for one, unit in self.unit.items()}

    def crossings(self, life, window=WINDOW):
        pairs = combinations(self.at(life).values(), 2)
        depths = np.concatenate([zeros(first - second) for first, second in pairs])
        return depths[depths <= window]


def zeros(gap):
    (before,) = np.nonzero(gap[:-1] * gap[1:] < 0)
    return DEPTHS[before] + DEPTHS[1] * gap[before] / (gap[before] - gap[before + 1])


def distances_sheet(radial, normal):
    rows = [
        {"life": int(life), "crossings": len(radial.crossings(life))}
        | {"depth": radial.crossings(life).mean(), "depth_thesis": printed}
        | {"along_normal": normal.crossings(life).mean()}
        | {"to_0.5_mm": radial.crossings(life, 0.5).mean()}
        | {"to_2_mm": radial.crossings(life, 2.0).mean()}
        | {"median": np.median(radial.crossings(life))}
        for life, printed in TABLE_6_1.items()
    ]
    here, thesis = (
        fit_distance_law([2 * row[key] for row in rows], list(TABLE_6_1))
        for key in ("depth", "depth_thesis")
    )
    note = (
        f"depth is the mean of all crossings down to {WINDOW:g} mm along the radius. Twice these "
        f"depths give L = {here.coefficient:.3g} N^{here.exponent:.3f} mm, and twice the thesis's "
        f"{thesis.coefficient:.3g} N^{thesis.exponent:.3f}, which the built-in material holds. The "
        "thesis does not say how deep it looked, nor along which path at a fillet; the other "
        "columns show what those choices do. The plain bar in bending is left out, since its size "
        "is not known."
    )
    return Sheet("distances", "Depth of the point method in mm (Table 6.1)", rows, note)


def plain_crossings_sheet(profiles):
    stress = {one: s for one, s in profiles.at(1e6).items() if one.channel == "axial"}
    plain = next(s for one, s in stress.items() if not one.part)
    rows = [
        one.name
        | {"depth": zeros(own - plain)[0]}
        | {"depth_thesis": "0.75" if one.name["specimen"] == "U R5" else "0.14 to 0.27"}
        for one, own in stress.items()
        if one.part
    ]
    title = "Where each notch crosses the plain bar at 1e6 cycles, in mm (Fig. 6.2)"
    return Sheet("plain_crossings", title, rows)


def draw_profiles(profiles, life, ax):
    stress, shown = profiles.at(life), DEPTHS <= WINDOW
    names = list(dict.fromkeys(one.name["specimen"] for one in stress))
    for one, own in stress.items():
        name, pulled = one.name["specimen"], one.channel == "axial"
        style = f"C{names.index(name)}" + ("-" if pulled else "--")
        ax.plot(DEPTHS[shown], own[shown], style, lw=1, label=name if pulled else None)
    ax.axvline(profiles.crossings(life).mean(), color="0.2", label="mean of the crossings")
    ax.axvline(TABLE_6_1[life], color="0.2", ls=":", label="Table 6.1")
    ax.set(xlabel="Depth, mm", ylabel="σ₁, MPa (dashed: bending)")
    ax.legend(fontsize="small")
