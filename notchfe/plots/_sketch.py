"""Dimensioned sketches. Each dimension carries the name of its key in a case file."""

from collections.abc import Callable
from typing import Any

import numpy as np

from notchfe.fields._interface import Grid
from notchfe.fields._tensors import Array
from notchfe.plots._contours import visible_faces
from notchfe.shapes._single import Geometry

_METAL, _INK, _DIMENSION = "#dbe3ed", "#22303f", "#1f5f8b"
Point = tuple[float, float]


class _Pen:
    """Draws a side view: the shaft runs from left to right, and +x is up."""

    def __init__(self, ax: Any, shape: Any) -> None:
        self.ax, self.shape, self.gap = ax, shape, 0.14 * getattr(shape, "diameter", 1.0)

    def label(self, key: str) -> str:
        return f"{key} {getattr(self.shape, key):g}"

    def body(self, top: Array, bottom: Array | None = None) -> None:
        """Fill between two profiles of (z, x); the lower one mirrors the upper by default."""
        bottom = top * [1, -1] if bottom is None else bottom
        self.ax.fill(*np.vstack([top, bottom[::-1]]).T, fc=_METAL, ec=_INK, lw=1.3)
        ends = [top[0, 0], top[-1, 0]]
        self.ax.plot(np.add(ends, [-self.gap / 2, self.gap / 2]), [0, 0], "-.", c="0.45", lw=0.7)
        if bore := getattr(self.shape, "bore", 0.0):
            self.ax.hlines([-bore / 2, bore / 2], *ends, color=_INK, ls="--", lw=0.8)
            self.across(ends[1] + self.gap, -bore / 2, bore / 2, self.label("bore"), ends[1])

    def across(
        self, z: float, low: float, high: float, text: str, start: float | None = None
    ) -> None:
        self._arrow((z, low), (z, high))
        if text.startswith(("depth", "width")):  # too short a line to write along
            self._text((z, (low + high) / 2), text.replace(" ", "\n"), ha="left", offset=(5, 0))
        else:
            self._text((z, (low + high) / 2), text, rotation=90, ha="right", offset=(-2, 0))
        if start is not None:
            self.ax.hlines([low, high], start, z, color=_DIMENSION, lw=0.5)

    def along(self, x: float, left: float, right: float, text: str, start: float) -> None:
        self._arrow((left, x), (right, x))
        self._text(((left + right) / 2, x), text, va="bottom", offset=(0, 3))
        self.ax.vlines([left, right], start, x, color=_DIMENSION, lw=0.5)

    def below(self, x: float, left: float, right: float, text: str) -> None:
        self._arrow((left, x), (right, x))
        self._text(((left + right) / 2, x), text, va="top", offset=(0, -4))

    def leader(self, target: Point, place: Point, text: str) -> None:
        self._arrow(target, place, "->")
        self._text(place, text, va="bottom", offset=(0, 2))

    def diameter(self, end: float, side: int = -1, steps: float = 1.0) -> None:
        outer = self.shape.diameter / 2
        self.across(end + side * steps * self.gap, -outer, outer, self.label("diameter"), end)

    def _arrow(self, a: Point, b: Point, style: str = "<->") -> None:
        arrow = {"arrowstyle": style, "color": _DIMENSION, "lw": 0.9, "shrinkA": 0, "shrinkB": 0}
        self.ax.annotate("", a, b, arrowprops=arrow)
        self.ax.update_datalim([a, b])

    def _text(self, at: Point, text: str, offset: Point, **style: Any) -> None:
        style = {"ha": "center", "va": "center", "color": _DIMENSION} | style
        self.ax.annotate(text, at, offset, textcoords="offset points", **style)


def _flank(root: float, outer: float, radius: float, angle: float = 0.0) -> Array:
    """Return one side of a notch, from its root at z = 0 out to the surface."""
    half = np.radians(angle / 2)
    rise = min(radius * (1 - np.sin(half)), outer - root)
    turn = np.linspace(0, np.arccos(1 - rise / radius), 30)
    arc = np.column_stack([radius * np.sin(turn), root + radius * (1 - np.cos(turn))])
    return np.vstack([arc, [arc[-1, 0] + (outer - root - rise) * np.tan(half), outer]])


def _notched(flank: Array, shank: float) -> Array:
    right = np.vstack([flank, flank[-1] + [shank, 0]])
    return np.vstack([right[::-1] * [-1, 1], right])


def _plain(pen: _Pen, half: float | None = None) -> None:
    outer, half = pen.shape.diameter / 2, half or pen.shape.diameter
    pen.body(np.array([[-half, outer], [half, outer]]))
    pen.diameter(-half)


def _groove(pen: _Pen) -> None:
    s = pen.shape
    root, outer = s.net_diameter / 2, s.diameter / 2
    flank = _flank(root, outer, s.radius, s.angle)
    top = _notched(flank, 0.7 * s.diameter)
    pen.body(top)
    pen.diameter(top[0, 0])
    pen.across(0, -root, root, pen.label("net_diameter"))
    pen.leader(
        tuple(flank[10] * [-1, 1]), (0.25 * s.diameter, outer + pen.gap), pen.label("radius")
    )
    if s.angle and flank[-1, 0] > flank[-2, 0]:
        half = np.radians(s.angle / 2)
        mouth = flank[-1] * [1, -1]
        tip = mouth + pen.gap * np.array([np.sin(half), -np.cos(half)])
        for side in (1, -1):
            pen.ax.plot([side * mouth[0], side * tip[0]], [mouth[1], tip[1]], c=_DIMENSION, lw=0.5)
        pen.below(tip[1], -tip[0], tip[0], pen.label("angle") + "°")


def _shoulder(pen: _Pen) -> None:
    s = pen.shape
    root, outer = s.net_diameter / 2, s.diameter / 2
    flank = _flank(root, outer, s.radius)
    top = np.vstack([[-0.8 * s.diameter, root], flank, flank[-1] + [0.6 * s.diameter, 0]])
    pen.body(top)
    pen.diameter(top[-1, 0], side=1, steps=2.2 if s.bore else 1.2)
    pen.across(top[0, 0] - pen.gap, -root, root, pen.label("net_diameter"), top[0, 0])
    pen.leader(tuple(flank[15]), (-0.3 * s.diameter, outer + pen.gap / 2), pen.label("radius"))


def _cross_hole(pen: _Pen) -> None:
    s = pen.shape
    outer, half = s.diameter / 2, s.hole_diameter / 2
    _plain(pen)
    for side in (1, -1) if s.through else (1,):
        x = side * np.array([outer, outer, s.bore / 2, s.bore / 2])
        pen.ax.fill([-half, half, half, -half], x, fc="white", ec="none", zorder=1.5)
        pen.ax.vlines([-half, half], x[2], x[0], color=_INK, ls="--", lw=0.9)
    text = pen.label("hole_diameter") + ("" if s.through else ", through = false")
    pen.along(outer + pen.gap, -half, half, text, outer)


def _lateral_notch(pen: _Pen) -> None:
    s = pen.shape
    outer = s.diameter / 2
    flank = _flank(outer - s.depth, outer, s.radius)
    top = _notched(flank, 0.8 * s.diameter)
    pen.body(top, top[[0, -1]] * [1, -1])
    pen.diameter(top[0, 0])
    pen.across(top[-1, 0] + 1.2 * pen.gap, outer - s.depth, outer, pen.label("depth"), 0.0)
    pen.leader(tuple(flank[10] * [-1, 1]), (0.1 * s.diameter, outer + pen.gap), pen.label("radius"))


def _keyway(pen: _Pen) -> None:
    """Show the side view and, above it, the keyway's outline from the top."""
    s = pen.shape
    outer, half, end = s.diameter / 2, s.length / 2, s.length / 2 + 0.5 * s.diameter
    flank = _flank(outer - s.depth, outer, s.radius) + np.array([half - s.radius, 0])
    top = _notched(flank, end - half)
    pen.body(top, top[[0, -1]] * [1, -1])
    pen.diameter(-end)
    pen.across(end + 1.2 * pen.gap, outer - s.depth, outer, pen.label("depth"), half)
    pen.leader(tuple(flank[15] * [-1, 1]), (-half / 4, outer), pen.label("radius"))
    turn, middle = np.linspace(-np.pi / 2, np.pi / 2, 30), outer + 1.5 * pen.gap + s.width / 2
    cap = np.column_stack([half + s.width / 2 * (np.cos(turn) - 1), s.width / 2 * np.sin(turn)])
    pen.ax.fill(*(np.vstack([cap, -cap]) + np.array([0, middle])).T, fc="white", ec=_INK, lw=1.3)
    low, high = middle - s.width / 2, middle + s.width / 2
    pen.across(half + 1.5 * pen.gap, low, high, pen.label("width"), half - s.width / 2)
    pen.along(high + pen.gap / 2, -half, half, pen.label("length"), middle)


def _stepped(pen: _Pen) -> None:
    s = pen.shape
    ends, radii = np.cumsum([0, *s.segment_lengths]), np.divide(s.diameters, 2)
    top, outer = [np.array([[0, radii[0]]])], s.diameter / 2
    for step, (z, radius) in enumerate(zip(ends[1:-1], s.fillets, strict=True)):
        small, large = sorted(radii[step : step + 2])
        flank, up = _flank(small, large, radius), 1 if radii[step + 1] == large else -1
        flank[:, 0] = z + up * (flank[:, 0] - flank[-1, 0])
        top.append(flank[::up])
        place = (z - up * 1.5 * pen.gap, outer + pen.gap * (1 + step % 2))
        pen.leader(tuple(flank[15]), place, f"radii.{step} = {radius:g}")
    pen.body(np.vstack([*top, [ends[-1], radii[-1]]]))
    for n, radius in enumerate(radii):
        pen.across(ends[n : n + 2].mean(), -radius, radius, f"⌀ {2 * radius:g}")
        pen.along(-outer - 2 * pen.gap, ends[n], ends[n + 1], f"{s.segment_lengths[n]:g}", -radius)
    pen.ax.set_title("⌀: diameters; below: segment_lengths", fontsize="medium", color=_DIMENSION)


def _silhouette(pen: _Pen, grid: Grid) -> None:
    """Show a part that has no named dimensions as it was meshed, with its overall size."""
    from matplotlib.collections import PolyCollection

    seen = grid.points[:, [2, 0, 1]]
    if "triangle6" in grid.cells:
        half = seen[grid.cells["triangle6"][:, :3], :2]
        polygons, shade = np.vstack([half, half * [1, -1]]), np.ones((1, 1))
    else:
        nodes, normals = visible_faces(grid, seen, split=True)
        polygons, shade = seen[nodes, :2], 0.55 + 0.45 * np.abs(normals[:, 2:])
    pen.ax.add_collection(
        PolyCollection(list(polygons), fc=shade * (0.8, 0.84, 0.9), ec="face", lw=0.3)
    )
    (left, low), (right, high) = polygons.min(axis=(0, 1)), polygons.max(axis=(0, 1))
    gap = 0.05 * (right - left)
    pen.across(left - gap, low, high, f"{high - low:.4g}", left)
    pen.along(
        high + gap, left, right, f"{right - left:.4g}, from z = {round(left, 6) + 0:.4g}", 0.0
    )


_SKETCHES: dict[str, Callable[[_Pen], None]] = {
    "plain": _plain,
    "groove": _groove,
    "shoulder": _shoulder,
    "cross-hole": _cross_hole,
    "lateral-notch": _lateral_notch,
    "keyway": _keyway,
    "stepped": _stepped,
}


def draw_sketch(ax: Any, geometry: Geometry, grid: Grid | None = None) -> None:
    """Sketch a built-in shape from its dimensions, and any other from its `grid`."""
    pen, name = _Pen(ax, geometry), getattr(geometry, "shape", "")
    if name in _SKETCHES:
        _SKETCHES[name](pen)
    elif grid is not None:
        _silhouette(pen, grid)
    ax.set_aspect("equal")
    ax.margins(0.08, 0.1)
    ax.autoscale_view()
    ax.set_axis_off()
