"""The lives at two readings of the crack site, and Figs. 7, 8 and 11 of Branco et al."""

import numpy as np
from branco import CHANNELS, SERIES, read_printed, series_of

from notchfe import Sheet, fatigue
from notchfe.fields import depth_profile, principal, von_mises
from notchfe.plots import draw_sn

EDGE = 5.0  # mm from the centre of the root; assumed for the paper's "close to the curved edge"
REACH = np.linspace(0, 4, 41)  # depths, in lengths of the line
PAPER = {"line method": (2.81, 1.47), "Glinka": (1.44, 0.72)}  # mean and deviation, Tables 3, 4


class Site:
    """The tests of one series, read at one point of the notch."""

    def __init__(self, tests, part, material, at_edge=False):
        self.material, self.lives = material, np.array([test.test_life for test in tests])
        self.amplitudes, self.means = (
            np.array([test.loads[f"bending_stress{kind}"] for test in tests])
            for kind in ("", "_mean")
        )
        mix = np.array([tests[0].loads.get("torsion_stress", 0) / self.amplitudes[0], 1])
        field, self.point = part.field(CHANNELS), tests[0].hot_spot
        if at_edge:
            surface = field.surface()
            (strip,) = np.nonzero(np.abs(np.abs(surface.points[:, 1]) - EDGE) < 0.1)
            largest = principal(np.tensordot(mix, surface.stress[:, strip], 1))[:, 0]
            self.point = surface.points[strip[largest.argmax()]]
        length = material.critical_distance
        below = depth_profile(field, 2 * length * REACH, self.point)
        line = fatigue.effective_stress(part, CHANNELS, "line", length, self.point)
        # Von Mises stresses per MPa of nominal bending stress.
        self.profile, self.line = (
            von_mises(np.tensordot(mix, below.stress, 1)),
            von_mises(mix @ line),
        )

    def ratios(self, method, scale=1.0):
        """Return tested ÷ predicted life, with the local stresses multiplied by `scale`."""
        factor = scale * (self.profile[0] if method == "Glinka" else self.line)
        rule = "glinka" if method == "Glinka" else "none"
        stress, strain = fatigue.notch_response(self.material, factor * self.amplitudes, rule)
        top, _ = fatigue.notch_response(
            self.material, factor * (self.amplitudes + self.means), rule
        )
        return self.lives / fatigue.strain_life(self.material, strain, top - stress)


def read_sites(tests, part, material):
    """The paper's cracks start at the centre in B and B=2T, and near the edge in the others."""
    found = {}
    for share, name in SERIES.items():
        own = [test for test in tests if series_of(test) == name]
        found[name, "largest σ₁"] = Site(own, part, material)
        if share >= 0.5:
            found[name, "near the edge"] = Site(own, part, material, at_edge=True)
    return found


def sites_sheet(sites, path):
    printed, rows, scales = read_printed(path), [], np.linspace(0.9, 1.1, 11)
    for method in PAPER:
        for (name, place), site in sites.items():
            ratios, paper = site.ratios(method), printed[method, name]
            means = [site.ratios(method, scale).mean() for scale in scales]
            needed = np.interp(np.log(float(paper["mean"])), np.log(means), scales, np.nan, np.nan)
            found = {"min": ratios.min(), "mean": ratios.mean(), "max": ratios.max()}
            rows.append(
                {"method": method, "series": name, "site": place}
                | {"offset": round(abs(float(site.point[1])), 1), "kt": float(site.profile[0])}
                | {key: round(float(value), 2) for key, value in found.items()}
                | {f"paper {key}": float(paper[key]) for key in found}
                | {"stress gap, %": round(100 * float(needed - 1), 1)}
            )
    note = (
        "kt is the von Mises stress at the site ÷ the nominal bending stress. The stress gap is "
        "the change of local stress that would give the paper's mean. The paper's figures for B=2T "
        "and B=2T/3 fit exactly three tests each, so those rows compare like with like; its B and "
        f"B=T hold further tests. The offset of {EDGE:g} mm is assumed, with the paper's means "
        "in view: it shows that the site can explain the gap, and not that it does."
    )
    return Sheet("sites", "Tested ÷ predicted life at both crack sites", rows, note)


def stress_life(sites):
    """Return the elastic von Mises amplitudes at the largest σ₁, the lives, and both curves."""
    own = [site for (_, place), site in sites.items() if place == "largest σ₁"]
    stress, life = np.hstack([(site.profile[0] * site.amplitudes, site.lives) for site in own])
    median = fatigue.fit_basquin(stress, life)
    design = fatigue.survival_curve(median, 0.95, 0.875, len(life))  # 75%, two-sided
    return stress, life, median, design


def stress_life_sheet(stress, life, median, design):
    def band(*confidence):
        return (median.strength / fatigue.survival_curve(median, 0.9, *confidence).strength) ** 2

    row = {"tests": len(life), "slope": median.slope, "median": median.amplitude(1e5)}
    row |= {"design": design.amplitude(1e5), "r": -np.corrcoef(np.log([stress, life]))[0, 1]}
    row |= {"paper r": 0.938, "band": band(), "band at 75%": band(0.875, len(life))}
    note = (
        "Amplitudes are MPa at 1e5 cycles. The design curve is for 95% survival at a two-sided "
        "confidence of 75%. band is T_σ, between 10% and 90% survival. The paper fits more tests, "
        "torsion among them, and prints neither curve nor whether its T_σ has a confidence."
    )
    title = "Local von Mises stress against life (Fig. 7)"
    return Sheet("stress-life", title, [row | {"paper band": 1.406}], note)


def draw_stress_life(stress, life, median, design, ax):
    draw_sn(ax, stress, life, curves={"median": median, "design: 95% survival": design})
    ax.set_ylabel("Elastic von Mises amplitude at the site, MPa")


def profiles_sheet(sites):
    rows = [
        {"series": name, "site": place}
        | {f"at {d:g}": np.interp(d, REACH, site.profile / site.profile[0]) for d in (0.5, 1, 2, 4)}
        for (name, place), site in sites.items()
    ]
    bent = sites["B", "largest σ₁"]
    ranges = ", ".join(f"{2 * bent.line * amplitude:.0f}" for amplitude in bent.amplitudes)
    note = (
        "Depths are in lengths of the line, 2a₀. The paper finds the profiles alike up to 1, and "
        "apart beyond it. Its Fig. 8a has a line stress of 928 MPa for a bending test that it does "
        f"not name; the ranges of the four at hand are {ranges} MPa."
    )
    return Sheet("profiles", "Von Mises stress ÷ that at the surface (Fig. 8b)", rows, note)


def draw_profiles(sites, ax):
    for (name, place), site in sites.items():
        style = f"C{list(SERIES.values()).index(name)}" + ("--" if "edge" in place else "-")
        ax.plot(REACH, site.profile / site.profile[0], style, label=f"{name}, {place}")
    ax.set(xlabel="Depth ÷ length of the line", ylabel="Von Mises stress ÷ that at the surface")
    ax.legend(fontsize="small")


def errors_sheet(sites):
    rows, own = [], [site for (_, place), site in sites.items() if place == "largest σ₁"]
    for method, (mean, deviation) in PAPER.items():
        errors = np.log10(np.concatenate([site.ratios(method) for site in own]))
        variance = np.log1p((deviation / mean) ** 2)
        rows.append(
            {"method": method, "mean": errors.mean(), "deviation": errors.std(ddof=1)}
            | {"paper mean": (np.log(mean) - variance / 2) / np.log(10)}
            | {"paper deviation": np.sqrt(variance) / np.log(10)}
        )
    note = (
        "The error is log10(tested ÷ predicted life), Eq. 10. The paper only plots it: its figures "
        "here are inferred from all the tests of Tables 3 and 4, taken as log-normal."
    )
    return Sheet("errors", "The error of the lives (Fig. 11)", rows, note)


def draw_errors(sheet, ax):
    x = np.linspace(-0.8, 1.4, 200)
    for index, row in enumerate(sheet.rows):
        for prefix, line, label in (("", "-", ""), ("paper ", "--", ", inferred from the paper")):
            mean, deviation = row[f"{prefix}mean"], row[f"{prefix}deviation"]
            density = np.exp(-(((x - mean) / deviation) ** 2) / 2) / deviation / np.sqrt(2 * np.pi)
            ax.plot(x, density, f"C{index}{line}", label=row["method"] + label)
    ax.set(xlabel="log10(tested ÷ predicted life); above 0 is safe", ylabel="Probability density")
    ax.set_ylim(0, 1.35 * ax.get_ylim()[1])
    ax.legend(fontsize="small")
