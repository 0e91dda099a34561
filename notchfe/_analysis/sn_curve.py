"""The part's own S-N curve: one load of a run, scaled up and down."""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import inf
from typing import TYPE_CHECKING, Any

from notchfe._analysis.assess import assess, checked_methods, only_row
from notchfe._analysis.parts import Parts
from notchfe._analysis.result import NO_FAILURE, Result, worst_row
from notchfe._analysis.run_sheets import cycles
from notchfe._case.case import Case
from notchfe._errors import InputError, NotchfeError
from notchfe._output.sheet import Picture, Sheet
from notchfe.plots._scatter import literal

if TYPE_CHECKING:
    from notchfe._analysis.run import Run

_LIVES = {"cycles": (1e3, 1e8), "repeats": (1.0, 1e7)}  # what the curve spans
_PER_DOUBLING = 8  # load levels
_STRIDE, _FURTHEST = 4, 80  # in levels, while looking for the ends of the curve

Curve = list[tuple[float, Result]]  # load factor and result, by rising load


def sn_curve(run: "Run") -> tuple[Sheet, Picture]:
    """Scale the row with the shortest life, amplitudes and means alike, for each method."""
    case, count = run.case, len(run.case.methods)
    number = worst_row(run.results, count)
    own = run.results[number * count : (number + 1) * count]
    if not own[0].nominal_stress:
        raise InputError(f"{case.label}: an S-N curve needs a load that alternates. Add one.")
    case = only_row(case, number)
    curves = [
        _curve(replace(case, methods=(_alone(case, index),)), run._parts, result)
        for index, result in enumerate(own)
    ]
    title = f"S-N curve of the part under case {own[0].case}"
    caption = f"{title}. Open circles carry warnings that the run itself does not."
    picture = Picture("sn-curve", caption, partial(_draw, curves=curves, own=own))
    return _sheet(title, curves, own), picture


def _alone(case: Case, index: int) -> Any:
    """Return one method with the options that it has among the others."""
    options = list(checked_methods(case).values())[index]
    stated = {key: getattr(options, key) for key in options.model_fields_set}
    return replace(case.methods[index], options=stated, shared={})


def _curve(case: Case, parts: Parts, own: Result) -> Curve:
    shortest, longest = _LIVES[own.life_unit]
    found = {0: own}

    def life_at(level: int) -> float:
        """A load that the method refuses counts as too high."""
        scaled = replace(case, load_factor=case.load_factor * 2 ** (level / _PER_DOUBLING))
        try:
            found[level] = found.get(level) or assess(scaled, parts)[0]
        except NotchfeError:
            return 0.0
        return found[level].life or inf

    lives = {0: own.life or inf}
    while lives[top := max(lives)] > shortest and top < _FURTHEST:
        lives[top + _STRIDE] = life_at(top + _STRIDE)
    while 0 < lives[bottom := min(lives)] < longest and bottom > -_FURTHEST:
        lives[bottom - _STRIDE] = life_at(bottom - _STRIDE)
    for low, high in pairwise(sorted(lives)):
        if lives[low] >= shortest and lives[high] <= longest:
            lives |= {level: life_at(level) for level in range(low + 1, high)}
    inside = [level for level, life in lives.items() if shortest <= life <= longest] or [0]
    levels = [level for level in sorted(found) if min(inside) - 1 <= level <= max(inside) + 1]
    return [(2 ** (level / _PER_DOUBLING), found[level]) for level in levels]


def _fresh_warnings(result: Result, own: Result) -> list[str]:
    return [text for text in result.warnings if text not in own.warnings]


def _sheet(title: str, curves: list[Curve], own: tuple[Result, ...]) -> Sheet:
    rows, warnings = [], []
    for curve, first in zip(curves, own, strict=True):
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
    return Sheet("sn-curve", title, tuple(rows), note)


def _draw(ax: Any, curves: list[Curve], own: tuple[Result, ...]) -> None:
    from matplotlib.ticker import LogFormatter

    for index, (curve, first) in enumerate(zip(curves, own, strict=True)):
        colour, results = f"C{index % 10}", [result for _, result in curve]
        failing = [result for result in results if result.life]
        lives, stresses = [r.life for r in failing], [r.nominal_stress for r in failing]
        ax.plot(lives, stresses, color=colour, label=literal(first.method))
        faces = ["white" if _fresh_warnings(result, first) else colour for result in failing]
        ax.scatter(lives, stresses, s=18, facecolors=faces, edgecolors=colour, zorder=3)
        if endless := [result.nominal_stress for result in results if result.life is None]:
            style = {"color": colour, "mfc": "none", "transform": ax.get_yaxis_transform()}
            ax.plot(0.98, max(endless), ">", **style)
    if any(result.life is None for curve in curves for _, result in curve):
        ax.plot([], [], ">", color="0.3", mfc="none", label=NO_FAILURE)
    ax.axhline(own[0].nominal_stress, color="0.4", ls="--", lw=1, label="the load of the run")
    ax.set(xscale="log", yscale="log", xlabel=f"life, {own[0].life_unit}")
    ax.set(ylabel=f"nominal von Mises amplitude ({own[0].nominal_section} section), MPa")
    ax.yaxis.set_major_formatter(LogFormatter())
    ax.yaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 1)))
    ax.grid(alpha=0.3, which="both")
    ax.legend()
