"""The whole part with its stress, and its hot spots marked."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from notchfe.fields._tensors import Array
from notchfe.plots._skin import COLOURS, Scene, colour_bar, facing, in_view, paint

WIDTH = 10.0  # inches, at which the texts have room
SIZE = (WIDTH, 3.5)
_SHAPE = 3.3  # width ÷ height of the frame


def draw_whole(ax: Any, scene: Scene, label: str, numbers: Sequence[int] | None = None) -> None:
    """Draw the part from the side of its worst spot. Spots on the far side are dashed."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    skin, turn = scene.skin, facing(scene)
    seen, scale = skin.points @ turn.T, ScalarMappable(Normalize(0, scene.top, clip=True), COLOURS)
    paint(ax, seen, in_view(seen, skin.triangles), scale.to_rgba(skin.values)[:, :3])
    colour_bar(ax, scale, label, 0.015)
    (left, low, _), (right, high, _) = seen.min(axis=0), seen.max(axis=0)
    height = max(1.06 * (right - left) / _SHAPE, 1.5 * (high - low))
    reach, bottom = _SHAPE * height / 2, (low + high) / 2 - 0.4 * height
    bounds = (left + right) / 2 - reach, (left + right) / 2 + reach
    ax.set(xlim=bounds, ylim=(bottom, bottom + height), aspect="equal", yticks=[])
    ax.set_xlabel("z, along the shaft, mm")
    ax.spines[["top", "right", "left"]].set_visible(False)
    if not scene.spots:
        return
    places = np.array([spot.place for spot in scene.spots]) @ turn.T
    order, margin = np.argsort(places[:, 0], kind="stable"), 0.08 * reach
    labels = spread(places[order, 0].tolist(), 0.17 * reach, bounds[0] + margin, bounds[1] - margin)
    for index, x in zip(order, labels, strict=True):
        behind, colour = places[index, 2] < 0, "crimson" if index == 0 else "#1c2430"
        line = {"arrowstyle": "-", "color": colour, "lw": 0.9, "ls": "--" if behind else "-"}
        text = f"{numbers[index] if numbers else index + 1}\n{scene.spots[index].text}"
        ax.annotate(
            text,
            places[index, :2],
            (x, high + 0.1 * height),
            arrowprops=line | {"relpos": (0.5, 0), "shrinkB": 4},
            color=colour,
            ha="center",
            fontsize=min(9.0, 110 / len(order)),
        )
        rim = "crimson" if index == 0 else "white"
        ax.plot(*places[index, :2], "o", ms=8, mfc="none", mec=rim, mew=0.7 if behind else 1.7)


def spread(places: Sequence[float], pitch: float, low: float, high: float) -> Array:
    """Move rising places as little as possible, so that they lie `pitch` apart within bounds."""
    from scipy.optimize import isotonic_regression

    steps = np.arange(len(places)) * min(pitch, (high - low) / max(len(places) - 1, 1))
    return isotonic_regression(places - steps).x.clip(low, high - steps[-1]) + steps
