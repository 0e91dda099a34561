"""Pictures of the left-out errors of the method 'auto'."""

from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from notchfe._studies.calibration.data import CURVES, Tests
from notchfe.fatigue._notch_curve.model import Constants
from notchfe.fields._tensors import Array
from notchfe.plots._scatter import draw_scatter


class Axis(NamedTuple):
    label: str
    values: Array
    scale: str = "linear"
    ticks: tuple[float, ...] = ()


class _Point(NamedTuple):
    life: float
    test_life: float
    published_life: None = None
    runout: bool = False


def residual_axes(tests: Tests) -> dict[str, Axis]:
    root = tests.model(Constants()).root
    plain = np.exp(tests.strengths[0])
    return {
        "life": Axis("tested life, cycles", np.exp(tests.log_life), "log"),
        "radius": Axis("notch radius, mm", tests.radius, "log", (0.2, 0.5, 1, 2, 5)),
        "shear": Axis("the share of shear at the root", root.shear_share),
        "mean": Axis("mean stress ÷ amplitude at the root", root.mean / root.mises),
        "plasticity": Axis(
            "elastic root stress ÷ plain strength at 10⁵ cycles", root.mises / plain
        ),
    }


def draw_lives(ax: Any, tests: Tests, errors: Array) -> None:
    lives = np.exp([tests.log_life + errors, tests.log_life]).T
    draw_scatter(ax, {m: [_Point(*pair) for pair in lives[own]] for m, own in _materials(tests)})


def draw_residuals(ax: Any, tests: Tests, errors: Array, axis: Axis) -> None:
    ax.axhspan(1 / 3, 3, color="0.93", lw=0, label="factor of 3")
    ax.axhline(1, color="0.2", lw=0.8)
    for (name, own), marker in zip(_materials(tests), cycle("osD^vP*Xh<")):
        ax.plot(axis.values[own], np.exp(errors[own]), marker, ms=5, mew=0, alpha=0.85, label=name)
    ax.set(xscale=axis.scale, yscale="log", xlabel=axis.label, ylabel="predicted ÷ tested life")
    ax.tick_params(which="minor", labelbottom=False)
    if axis.ticks:
        ax.set_xticks(axis.ticks, [f"{tick:g}" for tick in axis.ticks])
    ax.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize="small")


def _materials(tests: Tests) -> list[tuple[str, Array]]:
    names = np.where(tests.study == CURVES, "curves of sharp grooves", tests.material)
    return [(name, names == name) for name in dict.fromkeys(names.tolist())]
