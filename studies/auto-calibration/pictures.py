"""Pictures of the left-out errors of the method auto."""

from itertools import cycle
from types import SimpleNamespace

import numpy as np
from specimens import CURVES

from notchfe.plots import draw_scatter


def draw_lives(ax, tests, ratios):
    points = np.array(
        [
            SimpleNamespace(life=life * ratio, test_life=life, published_life=None, runout=False)
            for life, ratio in zip(tests.life, ratios, strict=True)
        ]
    )
    draw_scatter(ax, {name: list(points[own]) for name, own in _series(tests)})


def draw_errors(ax, tests, ratios, values, label, scale="log"):
    ax.axhspan(1 / 3, 3, color="0.93", lw=0)
    ax.axhline(1, color="0.2", lw=0.8)
    for (_, own), marker in zip(_series(tests), cycle("osD^vP*Xh<")):
        ax.plot(values[own], ratios[own], marker, ms=5, mew=0, alpha=0.85)
    ax.set(xscale=scale, yscale="log", xlabel=label, ylabel="predicted ÷ tested life")


def _series(tests):
    names = np.where(tests.study == CURVES, "curves of grooves", tests.material)
    return [(name, names == name) for name in dict.fromkeys(names.tolist())]
