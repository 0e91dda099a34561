"""The pictures of the study s355-notches."""

from functools import partial

import numpy as np
from crossings import draw_profiles
from laws import LAWS, best
from serri import printed_bent_law
from specimens import PRINTED_Z

from notchfe import Picture
from notchfe.fatigue import fit_basquin, survival_curve
from notchfe.plots import draw_sn

MARKERS = {"axial": "o", "torsion": "^", "bending": "s"}


def pictures(series, scans, axial, distance, bent, profiles):
    found = []
    for load in MARKERS:
        own = [one for one in series if one.channel == load]
        caption = f"Nominal S-N curves: {load}. Basquin's lines go through the failures only."
        found.append(Picture(f"sn-{load}", caption, partial(draw_series, own)))
    return [
        *found,
        Picture(
            "volumes", "Critical volume in push-pull against z.", partial(draw_volumes, series)
        ),
        Picture("laws", "Peak strength against volume, at the best z.", partial(draw_laws, scans)),
        Picture("best-z", "How well each z fits.", partial(draw_fits, scans)),
        Picture(
            "point-method",
            "Push-pull and bending at the critical distance, with 10%, 50% and 90% survival.",
            partial(draw_point_method, axial, distance),
        ),
        Picture("bent-law", "The axial law at z = 0.56 (Fig. 5.6).", partial(draw_bent, *bent)),
        Picture(
            "profiles",
            "Each series' stress at its strength for 1e6 cycles (Fig. 6.8).",
            partial(draw_profiles, profiles, 1e6),
        ),
    ]


def draw_series(series, ax):
    for one in series:
        curves = {"Basquin": one.line, "Kohout-Věchet": one.bent_curve}
        draw_sn(ax, *one.tests, curves, one.name["specimen"])


def draw_volumes(series, ax):
    thresholds = np.linspace(0.5, 0.99, 50)
    for index, one in enumerate(one for one in series if one.channel == "axial"):
        if one.part is not None:
            volumes, colour = [one.exact.volume(z) for z in thresholds], f"C{index}"
            ax.plot(thresholds, volumes, color=colour, label=one.name["specimen"])
            ax.plot(PRINTED_Z, one.printed_volumes["von-mises"], "o", color=colour, ms=4)
    ax.plot([], [], "o", color="0.3", ms=4, label="the thesis, by its node count")
    ax.set(yscale="log", xlabel="z", ylabel="Critical volume, mm³")
    ax.legend(fontsize="small")


def draw_laws(scans, ax):
    for index, kind in enumerate(LAWS):
        law, colour = best(scans["von-mises", "exact"][kind]), f"C{index}"
        ends = np.array([law.volumes.min(), law.volumes.max()])
        label = f"{kind} law, z = {law.z:g}, R² = {law.r_squared:.3f}"
        ax.plot(ends, law.at(ends), color=colour, label=label)
        for load, marker in MARKERS.items():
            if own := [(p.volume, p.strength) for p in law.points if p.series.channel == load]:
                ax.plot(*zip(*own, strict=True), marker, color=colour, label=load)
    ax.set(xscale="log", yscale="log", xlabel="Critical volume, mm³")
    ax.set_ylabel("Peak amplitude, MPa: von Mises, or shear in torsion")
    ax.yaxis.set_minor_formatter("{x:g}")
    ax.legend(fontsize="small")


def draw_bent(law, curve, ax):
    volumes = np.geomspace(law.volumes.min(), law.volumes.max(), 100)
    ax.semilogx(law.volumes, law.strengths, "o", color="0.3", label="push-pull and bending")
    ax.plot(volumes, law.at(volumes), label="power law")
    ax.plot(volumes, curve.amplitude(volumes), label="Kohout-Věchet")
    ax.plot(volumes, printed_bent_law(volumes), "--", label="Kohout-Věchet, Table 9.5")
    ax.set(xlabel="Critical volume, mm³", ylabel="Peak von Mises amplitude, MPa")
    ax.legend(fontsize="small")


def draw_fits(scans, ax):
    for index, ((criterion, counting), scan) in enumerate(scans.items()):
        for kind, line in zip(LAWS, ("-", "--"), strict=True):
            points = [(law.z, law.r_squared) for law in scan[kind] if law.bounded]
            label = f"{criterion}, {counting} volumes" if kind == "axial" else None
            ax.plot(*zip(*points, strict=True), line, color=f"C{index}", label=label)
    ax.set(xlabel="z", ylabel="R² (solid: axial law; dashed: torsion law)")
    ax.legend(fontsize="small")


def draw_point_method(series, distance, ax):
    names = list(dict.fromkeys(one.name["specimen"] for one in series))
    local = [one.at_distance(distance) for one in series]
    for one, (stress, life) in zip(series, local, strict=True):
        specimen = one.name["specimen"]
        label, colour = specimen if one.channel == "axial" else None, f"C{names.index(specimen)}"
        ax.plot(life, stress, MARKERS[one.channel], color=colour, ms=4, label=label)
    stress, life = np.hstack(local)
    ends, median = np.array([life.min(), life.max()]), fit_basquin(stress, life)
    lower = survival_curve(median, 0.9, 0.95, len(life)).strength / median.strength
    for side, line in ((-1, "--"), (0, "-"), (1, "--")):
        ax.plot(ends, median.amplitude(ends) * lower**side, line, color="0.3", lw=1)
    ax.plot([], [], "s", color="0.3", ms=4, label="squares: bending")
    ax.set(xscale="log", yscale="log", xlabel="Life, cycles", ylabel="σ₁ at D(N), MPa")
    ax.yaxis.set_minor_formatter("{x:g}")
    ax.legend(fontsize="small")
