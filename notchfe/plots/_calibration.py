"""A calibrated law beside what each series asks for."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from notchfe._analysis.calibration.distance import Distances
from notchfe._analysis.calibration.specimens import Specimen
from notchfe._analysis.calibration.volume import Volumes
from notchfe.fatigue._local.distance import material_distance
from notchfe.materials._material import read_material
from notchfe.plots._scatter import literal
from notchfe.plots._sn_plot import plain_log_ticks

_MARKERS = {"axial": "o", "bending": "s", "torsion": "^"}


def draw_distances(ax: Any, model: Distances, material: Mapping[str, Any]) -> None:
    for one in model.used:
        lives = np.sort(one.lives)
        own, style = model.own(one, lives), _style(one, model.used)
        ax.plot(lives, own, lw=0.8, **style)
        foot = {"color": style["color"], "transform": ax.get_xaxis_transform()}
        ax.plot(lives[np.isnan(own)], np.full(np.isnan(own).sum(), 0.03), "x", **foot)
    lives = np.concatenate([one.lives for one in model.used])
    span = np.geomspace(lives.min(), lives.max(), 100)
    law = material_distance(read_material(material), model.criterion.curves, "")
    ax.plot(span, law.at(span), "k", lw=2, label="calibrated")
    ax.set(xscale="log", yscale="log", xlabel="Life, cycles", ylabel="Critical distance L, mm")
    low, high = ax.get_ylim()
    ax.set_ylim(low / 1.3, high * 1.3)
    if high < 30 * low:
        plain_log_ticks(ax.yaxis)
    _legend(ax)


def draw_volumes(ax: Any, model: Volumes, material: Mapping[str, Any]) -> None:
    for key, line in (("axial_volume_law", "k-"), ("torsion_volume_law", "k--")):
        if law := material.get(key):
            for one in (one for one in model.used if model.sample(one).key == key):
                ax.plot(*model.point(one, law["threshold"]), ls="", **_style(one, model.used))
            ends, label = np.array(law["tested_volumes"]), f"{key}, z = {law['threshold']:g}"
            ax.plot(ends, law["strength"] * ends ** law["exponent"], line, lw=1, label=label)
    ax.set(xscale="log", yscale="log", xlabel="Critical volume, mm³")
    ax.set_ylabel(f"Peak amplitude for {model.cycles:g} cycles, MPa")
    plain_log_ticks(ax.yaxis)
    _legend(ax)


def _style(one: Specimen, specimens: list[Specimen]) -> dict[str, Any]:
    colour = list(dict.fromkeys(other.part for other in specimens)).index(one.part) % 10
    return {
        "color": f"C{colour}",
        "marker": _MARKERS[one.load],
        "ms": 4,
        "label": literal(one.label),
    }


def _legend(ax: Any) -> None:
    ax.grid(which="both", alpha=0.2)
    ax.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize="x-small")
