"""The table and the picture of a part's own S-N curve."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from notchfe._analysis.result import NO_FAILURE, Result, cycles
from notchfe._analysis.sn_curve import PartCurve
from notchfe._output.sheet import Picture, Sheet
from notchfe.plots._scatter import literal

_TITLE = "S-N curve of the part under case {}"


def curve_picture(curves: Sequence[PartCurve]) -> Picture:
    title = _TITLE.format(curves[0].own.case)
    caption = f"{title}. Open circles carry warnings that the run itself does not."
    return Picture("sn-curve", caption, partial(_draw, curves=curves))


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
    return Sheet("sn-curve", _TITLE.format(curves[0].own.case), tuple(rows), note)


def _draw(ax: Any, curves: Sequence[PartCurve]) -> None:
    from matplotlib.ticker import LogFormatter

    for index, (first, curve) in enumerate(curves):
        colour, results = f"C{index % 10}", [result for _, result in curve]
        failing = [result for result in results if result.life]
        lives, stresses = [r.life for r in failing], [r.nominal_stress for r in failing]
        ax.plot(lives, stresses, color=colour, label=literal(first.method))
        faces = ["white" if _fresh_warnings(result, first) else colour for result in failing]
        ax.scatter(lives, stresses, s=18, facecolors=faces, edgecolors=colour, zorder=3)
        if endless := [result.nominal_stress for result in results if result.life is None]:
            style = {"color": colour, "mfc": "none", "transform": ax.get_yaxis_transform()}
            ax.plot(0.98, max(endless), ">", **style)
    if any(result.life is None for curve in curves for _, result in curve.points):
        ax.plot([], [], ">", color="0.3", mfc="none", label=NO_FAILURE)
    ax.axhline(
        curves[0].own.nominal_stress, color="0.4", ls="--", lw=1, label="the load of the run"
    )
    ax.set(xscale="log", yscale="log", xlabel=f"life, {curves[0].own.life_unit}")
    ax.set(ylabel=f"nominal von Mises amplitude ({curves[0].own.nominal_section} section), MPa")
    ax.yaxis.set_major_formatter(LogFormatter())
    ax.yaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 1)))
    ax.grid(alpha=0.3, which="both")
    ax.legend()
