"""Turning a finished picture's scales and texts into the units that are being shown."""

from typing import Any

import numpy as np

from notchfe._io.display import in_words, is_metric, shown_unit


def relabel(ax: Any) -> None:
    """Convert every axis whose label ends in a unit. The data stay in mm and MPa."""
    if is_metric():
        return
    for child in ax.child_axes:
        relabel(child)
    legend = ax.get_legend()
    for text in (*ax.texts, ax.title, *(legend.get_texts() if legend else ())):
        text.set_text(in_words(text.get_text()))
    for axis in (ax.xaxis, ax.yaxis):
        name, comma, unit = axis.get_label_text().rpartition(", ")
        shown, size = shown_unit(unit)
        if size != 1:
            axis.label.set_text(name + comma + shown)
            _rescale(axis, size)


def _rescale(axis: Any, size: float) -> None:
    from matplotlib import ticker

    low, high = np.sort(axis.get_view_interval()) / size
    if isinstance(axis.get_major_locator(), ticker.FixedLocator):  # it ends with the shaft
        fixed = axis.get_majorticklocs() / size
        low, high = fixed.min(), min(high, fixed.max() + np.diff(fixed, prepend=0.0)[-1] / 2)
    locator: Any = ticker.MaxNLocator(7, steps=[1, 2, 5, 10])
    if axis.get_scale() == "log" and high > 3 * low:
        locator = ticker.LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,))
    ticks = [tick for tick in locator.tick_values(low, high) if low - 1e-9 <= tick <= high]
    axis.set_ticks(np.multiply(ticks, size), [f"{round(tick, 12) + 0:,.6g}" for tick in ticks])
    axis.set_ticks([], minor=True)
