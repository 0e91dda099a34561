"""Dimensioned sketches. Each dimension carries the name of its key in a case file."""

from typing import Any

import numpy as np

from notchfe.fields._interface import Grid
from notchfe.plots._skin import in_view, normals_of, outer_faces
from notchfe.plots._whole import WIDTH
from notchfe.shapes import Stepped
from notchfe.shapes._pen import Pen
from notchfe.shapes._shape import Geometry, Shape


def draw_sketch(ax: Any, geometry: Geometry, grid: Grid | None = None) -> None:
    """Sketch a built-in shape from its dimensions, and any other from its `grid`."""
    if isinstance(geometry, Shape):
        geometry.sketch(Pen(ax, geometry.diameter))
    elif grid is not None:
        _silhouette(Pen(ax), grid)
    ax.set_aspect("equal")
    ax.margins(0.03 if sketch_size(geometry) else 0.08, 0.1)
    ax.autoscale_view()
    ax.set_axis_off()


def sketch_size(geometry: Geometry) -> tuple[float, float] | None:
    """A whole shaft takes the page's width."""
    return (
        None if isinstance(geometry, Shape) and not isinstance(geometry, Stepped) else (WIDTH, 3.0)
    )


def _silhouette(pen: Pen, grid: Grid) -> None:
    """Show a part that has no named dimensions as it was meshed, with its overall size."""
    from matplotlib.collections import PolyCollection

    seen = grid.points[:, [2, 0, 1]]
    if "triangle6" in grid.cells:
        half = seen[grid.cells["triangle6"][:, :3], :2]
        polygons, shade = np.vstack([half, half * [1, -1]]), np.ones((1, 1))
    else:
        faces = seen[in_view(seen, outer_faces(grid, split=True, corners=True))]
        polygons, shade = faces[..., :2], 0.55 + 0.45 * np.abs(normals_of(faces)[:, 2:])
    pen.ax.add_collection(
        PolyCollection(list(polygons), fc=shade * (0.8, 0.84, 0.9), ec="face", lw=0.3)
    )
    (left, low), (right, high) = polygons.min(axis=(0, 1)), polygons.max(axis=(0, 1))
    gap = 0.05 * (right - left)
    diameter = 2 * np.hypot(*grid.points.T[:2]).max()  # no corner need lie on the outline
    height = diameter if high - low > 0.99 * diameter else high - low
    pen.across(left - gap, low, high, f"{height:.4g}", left)
    pen.along(
        high + gap, left, right, f"{right - left:.4g}, from z = {round(left, 6) + 0:.4g}", 0.0
    )
