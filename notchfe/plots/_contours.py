"""Meshes and contours round a hot spot: a meridian section, or a view of a solid's surface."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from notchfe.fields._boundary import unit
from notchfe.fields._interface import Grid, Part, Surface
from notchfe.fields._profile import depth_profile
from notchfe.fields._tensors import Array, von_mises
from notchfe.plots._skin import (
    COLOURS,
    colour_bar,
    in_view,
    light_on,
    normals_of,
    outer_faces,
    paint,
)

_QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])
_OUTLINE = [0, 3, 1, 4, 2, 5]
_METAL, _LINES = (0.86, 0.89, 0.93), "#33475b"


@dataclass(frozen=True)
class View:
    centre: Array  # the hot spot
    normal: Array  # outward there
    reach: float  # mm shown on each side


@dataclass(frozen=True)
class Contours:
    label: str
    values: Array  # at the grid's nodes
    region: Array | None = None  # positive inside
    region_label: str = "region"


def view_of(part: Part, surface: Surface, near: ArrayLike) -> View:
    """Frame the notch at the surface point that is nearest to `near`."""
    index, size = np.linalg.norm(surface.points - near, axis=1).argmin(), part.section.diameter
    radius = part.radius_at(surface.points[index]) or part.notch.radius
    reach = min(4 * (radius or size / 8), 0.8 * size)
    if part.corner_radius and part.solver == "3d":  # the mesh is coarser than such a fillet
        reach = max(reach, size / 8)
    return View(surface.points[index], surface.normals[index], reach)


def draw_stress(
    ax: Any,
    part: Part,
    loads: Mapping[str, float],
    measure: Callable[[Array], Array] = von_mises,
    label: str = "von Mises stress, MPa",
) -> None:
    """Draw contours round the peak under nominal stresses in MPa, such as {"torsion": 100}.

    `measure` turns (n, 6) stresses into the n values to show, which `label` names.
    """
    field, sizes = part.field(list(loads)), list(loads.values())
    surface, grid = field.surface(), field.grid()
    on_surface, values = (measure(np.tensordot(sizes, x.stress, 1)) for x in (surface, grid))
    view = view_of(part, surface, surface.points[on_surface.argmax()])
    draw_field(ax, grid, view, Contours(label, values))


def draw_mesh(ax: Any, part: Part, channel: str = "axial") -> None:
    """Draw the mesh round the peak of one load."""
    field = part.field([channel])
    peak = depth_profile(field, [0.0]).points[0]
    draw_field(ax, field.grid(), view_of(part, field.surface(), peak))


def draw_field(ax: Any, grid: Grid, view: View, contours: Contours | None = None) -> None:
    """Draw contours or, without any, the mesh."""
    draw = _draw_section if "triangle6" in grid.cells else _draw_surface
    spot = draw(ax, grid, view, contours)
    ax.plot(*spot, "o", ms=9, mfc="none", mec="crimson", mew=1.8, label="hot spot", zorder=5)
    ax.set_aspect("equal")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, borderaxespad=0.1)


def _draw_section(ax: Any, grid: Grid, view: View, contours: Contours | None) -> Any:
    from matplotlib.collections import PolyCollection

    side = -1 if view.centre[0] < 0 and grid.points[:, 0].min() < 0 else 1
    z, r, cells = grid.points[:, 2], side * grid.points[:, 0], grid.cells["triangle6"]
    spot = view.centre[2], np.hypot(*view.centre[:2])
    if contours is None:
        outlines = np.column_stack([z, r])[cells[:, _OUTLINE]]
        ax.add_collection(PolyCollection(list(outlines), fc=_METAL, ec=_LINES, lw=0.3))
    else:
        triangles = cells[:, _QUARTERS].reshape(-1, 3)
        levels = 1.0001 * np.linspace(*_span(contours.values), 129)
        filled = ax.tricontourf(z, r, triangles, contours.values, levels, cmap=COLOURS)
        colour_bar(ax, filled, contours.label)
        if contours.region is not None and contours.region.max() > 0:
            inside = [0, 2 * contours.region.max()]
            outline = ax.tricontourf(z, r, triangles, contours.region, inside, colors="none")
            outline.set(edgecolor="darkorange", linewidth=1.6)
            ax.plot([], [], color="darkorange", lw=1.6, label=contours.region_label)
    top = min(spot[1] + 0.6 * view.reach, r.max() + 0.1 * view.reach)
    bottom = max(top - 1.5 * view.reach, min(r.min(), spot[1] - 0.3 * view.reach), 0.0)
    ax.set(xlim=(spot[0] - view.reach, spot[0] + view.reach), ylim=(bottom, top))
    ax.set(xlabel="z, along the shaft, mm", ylabel="radius, mm")
    return spot


def _span(values: Array) -> tuple[float, float]:
    return values.min(initial=0.0), values.max(initial=1e-300)


def _draw_surface(ax: Any, grid: Grid, view: View, contours: Contours | None) -> Any:
    """Paint the faces that look at the viewer, from the back to the front."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.colors import Normalize

    seen = (grid.points - view.centre) @ _camera(view).T
    polygons = in_view(seen, outer_faces(grid, split=contours is not None))
    in_front = _hiding(seen[polygons], view.reach)
    flat = seen[polygons, :2]
    framed = (flat.min(axis=1) < view.reach).all(axis=1) & (flat.max(axis=1) > -view.reach).all(
        axis=1
    )
    polygons = polygons[framed & ~in_front]
    if contours is None:
        shade = light_on(normals_of(seen[polygons])) * _METAL
        ax.add_collection(PolyCollection(seen[polygons, :2], fc=shade, ec=_LINES, lw=0.3))
    else:
        scale = ScalarMappable(Normalize(*_span(contours.values)), COLOURS)
        colours = scale.to_rgba(contours.values)[:, :3]
        if contours.region is not None:
            colours[contours.region <= 0] = _METAL
            ax.add_collection(LineCollection([], color=_METAL, lw=8, label="outside the region"))
        paint(ax, seen, polygons, colours)
        colour_bar(ax, scale, contours.label)
    ax.set(xlim=(-view.reach, view.reach), ylim=(-0.8 * view.reach, 0.8 * view.reach))
    cut = " (what hides the spot is cut away)" * bool(in_front.any())
    ax.set(xlabel=f"about along the shaft{cut}, mm", ylabel="mm")
    return 0.0, 0.0


def _hiding(faces: Array, reach: float) -> Array:
    """Tell which (face, node, 3) to cut away: none, unless one covers the spot at the origin.

    Then all goes that is nearer to the viewer than half way to that one.
    """
    x, y, depth = faces.transpose(2, 0, 1)
    turns = x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1)
    covers = ((turns >= 0).all(axis=1) | (turns <= 0).all(axis=1)) & turns.any(axis=1)
    covers &= depth.min(axis=1) > 0.02 * reach
    return np.asarray(depth.mean(axis=1) > depth[covers].min(initial=np.inf) / 2)


def _camera(view: View) -> Array:
    """Return the right, up and towards-the-viewer directions: from outside, at the hot spot."""
    outward = unit(view.centre * [1, 1, 0]) if view.centre[:2].any() else np.array([1.0, 0, 0])
    if outward @ view.normal < -0.3:  # on a bore, it is seen from the axis
        outward = -outward
    towards = unit(outward + 0.55 * view.normal + [0, 0, 0.08])
    right = unit(np.array([0, 0, 1.0]) - towards[2] * towards)
    return np.array([right, np.cross(towards, right), towards])
