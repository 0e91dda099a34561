"""The picture of fatigue tests with their fitted S-N curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from notchfe.fatigue._fitting import KohoutVechet, Series
from notchfe.materials._material import SNCurve

# A name, its tests, and its Basquin, Kohout-Věchet and survival curves.
Drawn = tuple[str, Series, SNCurve | None, KohoutVechet | None, SNCurve | None]
_STYLES = (("Basquin", "-"), ("Kohout-Věchet", "--"), ("for the survival probability", ":"))


def plain_log_ticks(axis: Any) -> None:
    """Label a short logarithmic axis 150, 200, 300 instead of 2 × 10²."""
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    axis.set_major_locator(LogLocator(subs=(1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())


def draw_series(series: Sequence[Drawn], ax: Any) -> None:
    used = set()
    for index, (name, tests, *curves) in enumerate(series):
        colour, out = f"C{index}", tests.runout
        label = name.replace("$", r"\$").lstrip("_")  # matplotlib would typeset or hide it
        ax.plot(tests.life[~out], tests.stress[~out], "o", color=colour, ms=4, label=label)
        ax.plot(tests.life[out], tests.stress[out], ">", color=colour, mfc="none")
        lives = np.geomspace(tests.life.min(), tests.life.max(), 60)
        for style, curve in zip(_STYLES, curves, strict=True):
            if curve is not None:
                ax.plot(lives, curve.amplitude(lives), style[1], color=colour, lw=1)
                used.add(style)
    for label, line in (style for style in _STYLES if style in used):
        ax.plot([], [], line, color="0.3", lw=1, label=label)
    if any(tests.runout.any() for _, tests, *_ in series):
        ax.plot([], [], ">", color="0.3", mfc="none", label="run-out")
    ax.set(xscale="log", yscale="log", xlabel="Life, cycles", ylabel="Stress amplitude, MPa")
    plain_log_ticks(ax.yaxis)
    ax.grid(which="both", alpha=0.2)
    ax.legend(fontsize="x-small")
