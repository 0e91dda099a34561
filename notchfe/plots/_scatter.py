"""Predicted against tested life."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any, Protocol

import numpy as np


class Tested(Protocol):
    @property
    def life(self) -> float | None: ...
    @property
    def test_life(self) -> float | None: ...
    @property
    def published_life(self) -> float | None: ...
    @property
    def runout(self) -> bool: ...


def literal(text: str) -> str:
    """Keep matplotlib from reading a user's text as mathematics, or as a label to hide."""
    return text.replace("$", r"\$").replace("_", "\u200b_", 1)


def draw_scatter(ax: Any, series: Mapping[str, Sequence[Tested]], published: bool = False) -> None:
    """Draw each series, and with `published` the paper's predictions for the first."""
    tests = {name: [r for r in results if r.test_life] for name, results in series.items()}
    lives = [x for results in tests.values() for r in results for x in (r.life, r.test_life) if x]
    first = next(iter(tests.values()))
    papers = [(r.test_life, r.published_life) for r in first if published and r.published_life]
    lives += [life for _, life in papers]
    limits = np.array([min(lives) / 2, max(lives) * 2])
    _bands(ax, limits)
    if papers:
        ax.plot(*zip(*papers, strict=True), "x", color="0.25", ms=5, label="published", zorder=4)
    for index, ((name, results), marker) in enumerate(zip(tests.items(), cycle("osD^vP*Xh<"))):
        _series(ax, results, limits[1] / 1.15, literal(name), marker, f"C{index % 10}")
    for shown, marker, label in (
        (any(r.runout for rs in tests.values() for r in rs), ">", "run-out"),
        (any(r.life is None for rs in tests.values() for r in rs), "^", "no failure predicted"),
    ):
        if shown:
            ax.plot([], [], marker, color="0.3", mfc="none", label=label)
    ax.set(xscale="log", yscale="log", xlim=limits, ylim=limits, aspect="equal")
    ax.set(xlabel="tested life, cycles", ylabel="predicted life, cycles")
    ax.text(0.03, 0.96, "non-conservative", transform=ax.transAxes, va="top", color="0.4")
    ax.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize="small")


def _bands(ax: Any, limits: Any) -> None:
    ax.plot(limits, limits, color="0.2", lw=0.8)
    for factor, shade in ((3, "0.93"), (2, "0.85")):
        low, high = limits / factor, limits * factor
        ax.fill_between(limits, low, high, color=shade, lw=0, label=f"factor of {factor}", zorder=0)


def _series(
    ax: Any, results: Sequence[Tested], top: float, name: str, marker: str, colour: str
) -> None:
    def plot(chosen: list[Tested], symbol: str, **style: Any) -> None:
        x, y = [r.test_life for r in chosen], [r.life or top for r in chosen]
        ax.plot(x, y, symbol, color=colour, ms=5.5, **style)

    plot([r for r in results if r.life and not r.runout], marker, label=name, alpha=0.85, mew=0)
    plot([r for r in results if r.runout], ">", mfc="none")
    plot([r for r in results if not (r.life or r.runout)], "^", mfc="none")
