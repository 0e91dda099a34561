"""A shaft to scale with its bearings, loads and notches, and the diagrams of its beam."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from notchfe._analysis.notches import Outline
from notchfe._io.display import shown_unit
from notchfe._shaft.beam import Beam
from notchfe._shaft.tables import Action
from notchfe.fields._tensors import Array
from notchfe.plots._whole import WIDTH, spread

_INK, _MOMENT, _TORQUE = "#1c2430", "#1f5f8b", "#7a4fa3"
_FAILS, _NARROW, _HOLDS, _UNKNOWN = "#c62828", "#d98200", "#2e7d32", "#6b7280"
_AMPLE = 1.25  # times the required safety
# Heights and distances, in hundredths of the drawing's width
_ABOVE, _LOAD_ROW, _DIAGRAM, _MARK_PITCH, _LOAD_PITCH = 10.0, 6.5, 17.0, 4.4, 11.5


class Mark(NamedTuple):
    """A notch as it is drawn."""

    number: int
    at: float
    span: tuple[float, float]
    kind: str
    safety: float | None  # None where it is unloaded
    known: bool


def _unit(outline: Outline) -> float:
    """Return a hundredth of the drawing's width in mm. A stubby shaft does not fill the width."""
    return max(outline.length, 4 * outline.diameter.max()) / 100


def drawing_size(outline: Outline) -> tuple[float, float]:
    height = outline.diameter.max() / _unit(outline) + _ABOVE + 8 + _LOAD_ROW + _DIAGRAM
    return WIDTH, 1.0 + height * WIDTH / 118


def draw_shaft(
    ax: Any, outline: Outline, beam: Beam, marks: Sequence[Mark], required: float
) -> None:
    """Draw the shaft above its moment diagram. Both are in mm, so they cannot drift apart."""
    unit, top = _unit(outline), outline.diameter.max() / 2
    for side in (1, -1):
        outer, inner = side * outline.diameter / 2, side * outline.bore / 2
        ax.fill_between(outline.z, inner, outer, color="#dfe4ea", lw=0)
        ax.plot(np.r_[0, outline.z, outline.length], np.r_[0, outer, 0], color=_INK, lw=1.1)
        if outline.bore.any():
            ax.plot(outline.z, inner, color=_INK, lw=0.6)
    ax.plot([-unit, outline.length + unit], [0, 0], color="0.45", lw=0.5, ls=(0, (12, 3, 2, 3)))
    _draw_marks(ax, outline, marks, required)
    _draw_actions(ax, outline, sorted([*beam.loads, *beam.reactions], key=lambda a: a.at))
    base = -top - (8 + _LOAD_ROW + _DIAGRAM) * unit
    _draw_moment(ax, beam, marks, required, base, _DIAGRAM * unit)
    middle = outline.length / 2
    ax.set(xlim=(middle - 56 * unit, middle + 56 * unit), ylim=(base, top + _ABOVE * unit))
    ax.set(aspect="equal", xlabel="z, mm")
    ax.set_xticks([tick for tick in ax.get_xticks() if 0 <= tick <= outline.length])
    ax.spines[["top", "right", "left"]].set_visible(False)
    keys = {
        f"safety under {required:g}": _FAILS,
        f"under {_AMPLE * required:.3g}": _NARROW,
        "higher, or no load": _HOLDS,
    } | ({} if all(mark.known for mark in marks) else {"unknown": _UNKNOWN})
    for label, colour in keys.items():
        ax.plot([], [], "o", color=colour, label=label)
    ax.legend(
        loc="lower center", bbox_to_anchor=(0.5, 1), ncols=6, frameon=False, handletextpad=0.4
    )


def _colour(mark: Mark, required: float) -> str:
    safety = np.inf if mark.safety is None else mark.safety
    if safety < required:
        return _FAILS
    return _UNKNOWN if not mark.known else _NARROW if safety < _AMPLE * required else _HOLDS


def _bounds(outline: Outline, margin: float) -> tuple[float, float]:
    reach = (56 - margin) * _unit(outline)
    return outline.length / 2 - reach, outline.length / 2 + reach


def _draw_marks(ax: Any, outline: Outline, marks: Sequence[Mark], required: float) -> None:
    unit, top = _unit(outline), outline.diameter.max() / 2
    places = spread([mark.at for mark in marks], _MARK_PITCH * unit, *_bounds(outline, 2))
    size = 9.0 * min(1.0, 25 / len(marks))
    for mark, place in zip(marks, places, strict=True):
        colour, radius = _colour(mark, required), outline.section(mark.at).diameter / 2
        if mark.kind in ("keyway", "cross-hole", "press-fit", "spline"):
            depth = {"keyway": 0.3, "cross-hole": 2.0}.get(mark.kind, 0.2) * radius
            ax.fill_between(mark.span, radius - depth, radius, color=colour, alpha=0.45, lw=0)
        else:
            ax.plot([mark.at] * 2, [-radius, radius], color=colour, lw=1.3)
        heights = [radius, top + unit, top + 4 * unit, top + 5 * unit]
        ax.plot([mark.at, mark.at, place, place], heights, color=colour, lw=0.8)
        style = {"ha": "center", "va": "center", "fontsize": size}
        ax.plot(place, top + 5.4 * unit, "o", color=colour, ms=1.8 * size)
        ax.text(place, top + 5.3 * unit, mark.number, color="white", weight="bold", **style)
        text = "–" if mark.safety is None else f"{mark.safety:.2f}"[:4].rstrip(".")
        text = ">99" if (mark.safety or 0) > 99 else text
        ax.text(place, top + 8.3 * unit, text if mark.known else "?", color=colour, **style)


def _draw_actions(ax: Any, outline: Outline, actions: Sequence[Action]) -> None:
    unit, top = _unit(outline), outline.diameter.max() / 2
    places = spread([action.at for action in actions], _LOAD_PITCH * unit, *_bounds(outline, 5))
    size = 8.0 * min(1.0, 10 / len(actions))
    for action, place in zip(actions, places, strict=True):
        at, under = action.at, -outline.section(action.at).diameter / 2
        if action.kind == "bearing":
            corners = at + 1.3 * unit * np.array([0, -1, 1]), under - 2.2 * unit * np.r_[0, 1, 1]
            ax.fill(*corners, fc=_INK if action.along else "white", ec=_INK, zorder=3)
        elif action.kind == "torque":
            ax.plot(at, 0, marker="$↻$", ms=14, color=_TORQUE, mew=0.2, zorder=3)
        elif abs(action.across.real) > abs(action.across.imag):  # x points into the page
            style = {"ms": 11, "color": _MOMENT, "mew": 0.3, "zorder": 3}
            ax.plot(at, under - 1.2 * unit, marker=f"${'⊙⊗'[action.across.real > 0]}$", **style)
        else:
            tip, tail = (at, under), (at, under - 3.4 * unit)
            if not action.across:
                tip, tail = ((at + way * np.sign(action.along) * unit, 0) for way in (2, -2))
            head = "<|-" if action.across.imag < 0 else "-|>"
            arrow = {"arrowstyle": head, "color": _MOMENT, "shrinkA": 0, "shrinkB": 0, "lw": 1.5}
            ax.annotate("", tip, tail, arrowprops=arrow)
        heights = [under, -top - 3.4 * unit, -top - 4.8 * unit]
        ax.plot([at, at, place], heights, color="0.55", lw=0.6, zorder=1)
        values = {"N": abs(action.across), "N axial": abs(action.along), "N·m": action.torque}
        lines = [_quantity(value, name) for name, value in values.items() if value]
        text = "\n".join([action.kind, *lines])
        ax.text(place, -top - 5 * unit, text, ha="center", va="top", fontsize=size, color=_INK)


def _quantity(value: float, words: str) -> str:
    unit, _, rest = words.partition(" ")
    shown, size = shown_unit(unit)
    return f"{_rounded(value / size)} {shown} {rest}".strip()


def _rounded(value: float) -> str:
    return (f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}").replace("-", "−")


def _draw_moment(
    ax: Any, beam: Beam, marks: Sequence[Mark], required: float, base: float, height: float
) -> None:
    from matplotlib.ticker import MaxNLocator

    moment, torque = np.abs(beam.moment), np.abs(beam.torque)
    largest = max(moment.max(), torque.max()) or 1.0
    scale = height / largest
    ax.fill_between(beam.z, base, base + scale * moment, color=_MOMENT, alpha=0.15, lw=0)
    ax.plot(beam.z, base + scale * moment, color=_MOMENT, label="bending moment")
    if torque.any():
        ax.plot(beam.z, base + scale * torque, color=_TORQUE, ls="--", lw=1.1, label="torque")
    for mark in marks:
        worst = np.where(beam.within(*mark.span), moment, -1).argmax()
        at, level = beam.z[worst], base + scale * moment[worst]
        ax.plot([at, at], [base, level], color=_colour(mark, required), lw=0.7)
        ax.plot(at, level, "o", color=_colour(mark, required), ms=4, clip_on=False)
    name, size = shown_unit("N·m")
    if moment.any():
        peak = beam.z[moment.argmax()], base + scale * moment.max()
        style = {"textcoords": "offset points", "ha": "center", "color": _MOMENT, "fontsize": 8}
        ax.annotate(_rounded(moment.max() / size), peak, (0, 4), **style)
    ticks = [
        tick for tick in MaxNLocator(4).tick_values(0, largest / size) if tick * size <= largest
    ]
    ax.set_yticks(base + scale * size * np.array(ticks), [_rounded(tick) for tick in ticks])
    ax.grid(axis="y", alpha=0.25)
    ax.annotate(name, (0, base + 1.12 * height), xycoords=ax.get_yaxis_transform(), ha="right")


def draw_diagrams(ax: Any, diagrams: Mapping[str, Array]) -> None:
    """Stack a panel for each quantity that is not zero throughout."""
    panels = {
        "shear force, N": ("shear_force", "shear_force_x", "shear_force_y"),
        "moment, N·m": ("bending_moment", "bending_moment_x", "bending_moment_y"),
        "torque, N·m": ("torque",),
        "axial force, N": ("axial_force",),
        "deflection, mm": ("deflection", "deflection_x", "deflection_y"),
    }
    panels = {label: keys for label, keys in panels.items() if np.any(diagrams.get(keys[0], 0))}
    ax.set_axis_off()
    styles = [("resultant", _INK, "-"), ("x", _MOMENT, "--"), ("y", _NARROW, ":")]
    for row, (label, keys) in enumerate(panels.items(), 1):
        panel = ax.inset_axes([0, 1 - row / len(panels), 1, 0.88 / len(panels)])
        for key, (name, colour, line) in zip(keys, styles, strict=False):
            panel.plot(diagrams["z"], diagrams[key], color=colour, ls=line, lw=1.3, label=name)
        panel.axhline(0, color="0.6", lw=0.6, zorder=0)
        panel.set(ylabel=label, xlabel="z, mm")
        panel.xaxis.label.set_visible(row == len(panels))
        panel.tick_params(labelbottom=row == len(panels))
        panel.grid(alpha=0.25)
        if row == 1 and len(keys) > 1:
            panel.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
