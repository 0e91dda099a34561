"""The pictures of the study s355-notches."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from notchfe._output.sheet import Picture
from notchfe._studies.s355_laws import LAWS, PowerLaw, best
from notchfe._studies.s355_series import PRINTED_Z, Tested
from notchfe.fatigue._fitting import Series, deviations, fit_basquin, shifted
from notchfe.plots._sn_plot import draw_series, plain_log_ticks

Scans = Mapping[tuple[str, str], Mapping[str, Sequence[PowerLaw]]]
_MARKERS = {"axial": "o", "torsion": "^", "bending": "s"}


def pictures(
    series: Sequence[Tested], scans: Scans, local: Mapping[str, Series], pooled: Series
) -> list[Picture]:
    found = []
    for load in _MARKERS:
        curves = [
            (one.name["specimen"], one.tests, fit_basquin(one.tests.failed()), one.bent_curve, None)
            for one in series
            if one.channel == load
        ]
        caption = f"Nominal S-N curves: {load}. Basquin's lines go through the failures only."
        found.append(Picture(f"sn-{load}", caption, partial(draw_series, curves)))
    return [
        *found,
        Picture("volumes", "Critical volume in push-pull against z.", partial(_volumes, series)),
        Picture("laws", "Peak strength against volume, at the best z.", partial(_laws, scans)),
        Picture("best-z", "How well each z fits.", partial(_fits, scans)),
        Picture(
            "point-method",
            "Push-pull and bending at the critical distance, with 10%, 50% and 90% survival.",
            partial(_point_method, series, local, pooled),
        ),
    ]


def _volumes(series: Sequence[Tested], ax: Any) -> None:
    thresholds = np.linspace(0.5, 0.99, 50)
    for index, one in enumerate(one for one in series if one.channel == "axial"):
        if one.part is not None:
            volumes, colour = [one.exact.volume(z) for z in thresholds], f"C{index}"
            ax.plot(thresholds, volumes, color=colour, label=one.name["specimen"])
            ax.plot(PRINTED_Z, one.printed_volumes["von-mises"], "o", color=colour, ms=4)
    ax.plot([], [], "o", color="0.3", ms=4, label="the thesis, by its node count")
    ax.set(yscale="log", xlabel="z", ylabel="Critical volume, mm³")
    ax.legend(fontsize="small")


def _laws(scans: Scans, ax: Any) -> None:
    for index, kind in enumerate(LAWS):
        law, colour = best(scans["von-mises", "exact"][kind]), f"C{index}"
        ends = np.array([f(point.volume for point in law.points) for f in (min, max)])
        label = f"{kind} law, z = {law.z:g}, R² = {law.r_squared:.3f}"
        ax.plot(ends, [law.at(volume) for volume in ends], color=colour, label=label)
        for load, marker in _MARKERS.items():
            if own := [(p.volume, p.strength) for p in law.points if p.series.channel == load]:
                ax.plot(*zip(*own, strict=True), marker, color=colour, label=load)
    ax.set(xscale="log", yscale="log", xlabel="Critical volume, mm³")
    ax.set_ylabel("Peak amplitude, MPa: von Mises, or shear in torsion")
    plain_log_ticks(ax.yaxis)
    ax.legend(fontsize="small")


def _fits(scans: Scans, ax: Any) -> None:
    for index, ((criterion, counting), scan) in enumerate(scans.items()):
        for kind, line in zip(LAWS, ("-", "--"), strict=True):
            points = [(law.z, law.r_squared) for law in scan[kind] if law.bounded]
            label = f"{criterion}, {counting} volumes" if kind == "axial" else None
            ax.plot(*zip(*points, strict=True), line, color=f"C{index}", label=label)
    ax.set(xlabel="z", ylabel="R² (solid: axial law; dashed: torsion law)")
    ax.legend(fontsize="small")


def _point_method(
    series: Sequence[Tested], local: Mapping[str, Series], pooled: Series, ax: Any
) -> None:
    names = list(dict.fromkeys(one.name["specimen"] for one in series))
    for one in (one for one in series if one.code in local):
        tests, specimen = local[one.code], one.name["specimen"]
        label, colour = specimen if one.channel == "axial" else None, f"C{names.index(specimen)}"
        ax.plot(tests.life, tests.stress, _MARKERS[one.channel], color=colour, ms=4, label=label)
    ends, median = np.array([pooled.life.min(), pooled.life.max()]), fit_basquin(pooled)
    factor = deviations(0.9, 0.95, pooled.failures)
    for side, line in ((-1, "--"), (0, "-"), (1, "--")):
        ax.plot(ends, shifted(median, side * factor).amplitude(ends), line, color="0.3", lw=1)
    ax.plot([], [], "s", color="0.3", ms=4, label="squares: bending")
    ax.set(xscale="log", yscale="log", xlabel="Life, cycles", ylabel="σ₁ at D(N), MPa")
    plain_log_ticks(ax.yaxis)
    ax.legend(fontsize="small")
