"""The picture of fatigue tests with their fitted S-N curves."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from notchfe.fatigue._arrays.curves import series_of
from notchfe.fatigue._fitting import KohoutVechet, Series
from notchfe.materials._material import SNCurve

# A name, its tests, and its Basquin, Kohout-Věchet and survival curves.
Drawn = tuple[str, Series, SNCurve | None, KohoutVechet | None, SNCurve | None]
_CURVES = ("Basquin", "Kohout-Věchet", "for the survival probability")


def plain_log_ticks(axis: Any) -> None:
    """Label a short logarithmic axis 150, 200, 300 instead of 2 × 10²."""
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    axis.set_major_locator(LogLocator(subs=(1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())


def draw_sn(
    ax: Any,
    amplitudes: ArrayLike,
    lives: ArrayLike,
    runouts: ArrayLike = False,
    curves: Mapping[str, SNCurve | KohoutVechet | None] | None = None,
    label: str = "tests",
) -> None:
    """Draw one series of tests in MPa, and its `curves` by name. Each call takes a new colour."""
    tests, keys = series_of(amplitudes, lives, runouts), {}
    label, out = label.replace("$", r"\$").lstrip("_"), tests.runout  # else typeset, or hidden
    (dots,) = ax.plot(tests.life[~out], tests.stress[~out], "o", ms=4, label=label)
    ax.plot(tests.life[out], tests.stress[out], ">", color=dots.get_color(), mfc="none")
    span = np.geomspace(tests.life.min(), tests.life.max(), 60)
    for (name, curve), line in zip((curves or {}).items(), cycle(("-", "--", ":", "-."))):
        if curve is not None:
            ax.plot(span, curve.amplitude(span), line, color=dots.get_color(), lw=1)
            keys[name] = line
    for name, style in (keys | ({"run-out": ">"} if out.any() else {})).items():
        if name not in ax.get_legend_handles_labels()[1]:
            ax.plot([], [], style, color="0.3", mfc="none", lw=1, label=name, gid="key")
    ax.set(xscale="log", yscale="log", xlabel="Life, cycles", ylabel="Stress amplitude, MPa")
    plain_log_ticks(ax.yaxis)
    ax.grid(which="both", alpha=0.2)
    handles = sorted(ax.get_legend_handles_labels()[0], key=lambda line: line.get_gid() == "key")
    ax.legend(handles=handles, fontsize="x-small")


def draw_series(series: Sequence[Drawn], ax: Any) -> None:
    for name, tests, *curves in series:
        named: dict[str, Any] = dict(zip(_CURVES, curves, strict=True))
        draw_sn(ax, tests.stress, tests.life, tests.runout, named, name)
