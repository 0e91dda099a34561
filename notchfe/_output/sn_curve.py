"""The table and the picture of a part's own S-N curve."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from notchfe._analysis.assess import checked_methods
from notchfe._analysis.parts import Parts
from notchfe._analysis.plastic import is_plastic
from notchfe._analysis.result import NO_FAILURE, Result, cycles
from notchfe._analysis.sn_curve import PartCurve, quick_curve
from notchfe._case.case import Case
from notchfe._output.sheet import OwnSheet, Picture, Sheet
from notchfe.fatigue._loading import Cycles, Loading
from notchfe.fields._interface import Part
from notchfe.plots._scatter import literal
from notchfe.plots._sn_plot import plain_log_ticks

_TITLE = "S-N curve of the part under case {}"


def curve_picture(curves: Sequence[PartCurve]) -> Picture:
    title = _TITLE.format(curves[0].own.case)
    caption = f"{title}. Open circles carry warnings that the run itself does not."
    return Picture("sn-curve", caption, partial(_draw, curves=curves, dots=True))


def quick_pictures(
    case: Case,
    parts: Parts,
    part: Part,
    loading: Loading,
    own: Result,
    required: float | None = None,
) -> list[Picture]:
    """Return the S-N picture of one row. That of a history or a plastic field costs too much."""
    costly = case.repeated or is_plastic(checked_methods(case)[own.method])
    if costly or not (isinstance(loading, Cycles) and own.nominal_stress):
        return []

    def draw(ax: Any) -> None:
        _draw(ax, [quick_curve(case, parts, part, loading, own)], required=required)

    caption = "The S-N curve of the weakest place, with all its loads scaled alike, means too."
    return [Picture("sn-curve", caption, draw)]


def _fresh_warnings(result: Result, own: Result) -> list[str]:
    return [text for text in result.warnings if text not in own.warnings]


def curve_sheet(curves: Sequence[PartCurve]) -> Sheet:
    rows, warnings = [], []
    for first, curve in curves:
        for factor, result in curve:
            fresh = _fresh_warnings(result, first)
            warnings += fresh
            rows.append(
                {
                    "method": result.method,
                    "factor": factor,
                    "nominal_stress": result.nominal_stress,
                    "life": cycles(result.life),
                    "life_unit": result.life_unit if result.life else NO_FAILURE,
                    "warned": bool(fresh),
                }
            )
    note = "The factor multiplies the run's amplitudes and means alike."
    note += f" The first further warning: {warnings[0]}" if warnings else ""
    return OwnSheet("sn-curve", _TITLE.format(curves[0].own.case), tuple(rows), note)


def _draw(
    ax: Any, curves: Sequence[PartCurve], dots: bool = False, required: float | None = None
) -> None:
    own = curves[0].own
    for index, (first, curve) in enumerate(curves):
        colour, results = f"C{index % 10}", [result for _, result in curve]
        failing = [result for result in results if result.life]
        lives, stresses = [r.life for r in failing], [r.nominal_stress for r in failing]
        name = literal(first.method)
        if banded := [
            (r.nominal_stress, *r.interval, r.design_life) for r in failing if r.interval
        ]:
            levels, low, high, design = np.array(banded, float).T
            ax.fill_betweenx(
                levels, low, high, color=colour, alpha=0.18, lw=0, label="90% interval"
            )
            ax.plot(design, levels, "--", color=colour, label="design life")
            name += ": median"
        ax.plot(lives, stresses, color=colour, label=name)
        if dots:
            faces = ["white" if _fresh_warnings(result, first) else colour for result in failing]
            ax.scatter(lives, stresses, s=18, facecolors=faces, edgecolors=colour, zorder=3)
        if endless := [result.nominal_stress for result in results if result.life is None]:
            style = {"color": colour, "mfc": "none", "transform": ax.get_yaxis_transform()}
            ax.plot(0.98, max(endless), ">", **style)
    if any(result.life is None for curve in curves for _, result in curve.points):
        ax.plot([], [], ">", color="0.3", mfc="none", label=NO_FAILURE)
    ax.axhline(own.nominal_stress, color="crimson", lw=0.7, label="the load of the run")
    if point := required or own.design_life or own.life:
        label = "working point" + ": the required life" * bool(required)
        ax.plot(point, own.nominal_stress, "o", color="crimson", ms=7, zorder=4, label=label)
    ax.set(xscale="log", yscale="log", xlabel=f"life, {own.life_unit}")
    ax.set(ylabel=f"nominal von Mises amplitude ({own.nominal_section} section), MPa")
    if not dots:
        _frame(ax, curves[0], point)
    plain_log_ticks(ax.yaxis)
    ax.grid(alpha=0.3)
    ax.legend(fontsize="small")


def _frame(ax: Any, curve: PartCurve, point: float | None) -> None:
    """Show the usual lives and the working point, and the loads that go with them."""
    low, high = min(1e3, (point or 1e3) / 3), max(1e9, 3 * (point or 1.0))
    inside = [
        r.nominal_stress
        for _, r in curve.points
        if r.life and r.life >= low and (r.design_life or r.life) <= high
    ]
    inside.append(curve.own.nominal_stress)
    ax.set(xlim=(low, high), ylim=(min(inside) / 1.15, max(inside) * 1.15))
