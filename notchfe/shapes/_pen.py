"""The drawing tools with which a shape sketches itself on a matplotlib Axes."""

from typing import Any

import numpy as np

from notchfe._io.display import with_numbers_in
from notchfe.shapes._contour import Array, flank, polyline

Point = tuple[float, float]


class Pen:
    """Draws a side view: the shaft runs from left to right, and +x is up."""

    METAL, INK, DIMENSION = "#dbe3ed", "#22303f", "#1f5f8b"

    def __init__(self, ax: Any, diameter: float = 1.0) -> None:
        self.ax, self.gap = ax, 0.14 * diameter

    def bar(self, diameter: float, bore: float) -> None:
        self.body(np.array([[-diameter, diameter / 2], [diameter, diameter / 2]]), bore=bore)
        self.diameter(diameter, -diameter)

    def title(self, text: str) -> None:
        self.ax.set_title(text, fontsize="medium", color=self.DIMENSION)

    def body(self, top: Array, bottom: Array | None = None, bore: float = 0.0) -> None:
        """Fill between two profiles of (z, x); the lower one mirrors the upper by default."""
        bottom = top * [1, -1] if bottom is None else bottom
        self.ax.fill(*np.vstack([top, bottom[::-1]]).T, fc=self.METAL, ec=self.INK, lw=1.3)
        ends = [top[0, 0], top[-1, 0]]
        self.ax.plot(np.add(ends, [-self.gap / 2, self.gap / 2]), [0, 0], "-.", c="0.45", lw=0.7)
        if bore:
            self.ax.hlines([-bore / 2, bore / 2], *ends, color=self.INK, ls="--", lw=0.8)
            self.across(ends[1] + self.gap, -bore / 2, bore / 2, f"bore {bore:g}", ends[1])

    def across(
        self, z: float, low: float, high: float, text: str, start: float | None = None
    ) -> None:
        self._arrow((z, low), (z, high))
        if text.startswith(("depth", "width")):  # too short a line to write along
            self._text((z, (low + high) / 2), text.replace(" ", "\n"), ha="left", offset=(5, 0))
        else:
            self._text((z, (low + high) / 2), text, rotation=90, ha="right", offset=(-2, 0))
        if start is not None:
            self.ax.hlines([low, high], start, z, color=self.DIMENSION, lw=0.5)

    def along(self, x: float, left: float, right: float, text: str, start: float) -> None:
        self._arrow((left, x), (right, x))
        self._text(((left + right) / 2, x), text, va="bottom", offset=(0, 3))
        self.ax.vlines([left, right], start, x, color=self.DIMENSION, lw=0.5)

    def below(self, x: float, left: float, right: float, text: str) -> None:
        self._arrow((left, x), (right, x))
        self._text(((left + right) / 2, x), text, va="top", offset=(0, -4))

    def leader(self, target: Point, place: Point, text: str) -> None:
        self._arrow(target, place, "->")
        self._text(place, text, va="bottom", offset=(0, 2))

    def write(self, at: Point, text: str, **style: Any) -> None:
        self._text(at, text, (0, 0), **style)

    def diameter(self, size: float, end: float, side: int = -1, steps: float = 1.0) -> None:
        self.across(end + side * steps * self.gap, -size / 2, size / 2, f"diameter {size:g}", end)

    def _arrow(self, a: Point, b: Point, style: str = "<->") -> None:
        arrow = {
            "arrowstyle": style,
            "color": self.DIMENSION,
            "lw": 0.9,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        self.ax.annotate("", a, b, arrowprops=arrow)
        self.ax.update_datalim([a, b])

    def _text(self, at: Point, text: str, offset: Point, **style: Any) -> None:
        style = {"ha": "center", "va": "center", "color": self.DIMENSION} | style
        self.ax.annotate(
            with_numbers_in("mm", text), at, offset, textcoords="offset points", **style
        )


def flank_profile(root: float, outer: float, radius: float, angle: float = 0.0) -> Array:
    """Return one side of a notch, from its root at z = 0 out to the surface."""
    return polyline(flank(root, outer, radius, angle), 30)


def notched_profile(side: Array, shank: float) -> Array:
    right = np.vstack([side, side[-1] + [shank, 0]])
    return np.vstack([right[::-1] * [-1, 1], right])
