"""A part's surface, packed for the report's script, templates/viewer.js."""

import base64
from typing import Any

import numpy as np

from notchfe._io.display import in_words
from notchfe.fields._tensors import Array
from notchfe.plots._skin import COLOURS, Scene, facing


def packed(scene: Scene) -> dict[str, Any]:
    """Return plain values and base64 arrays. The part is centred, and fits a cube of ±32,000."""
    from matplotlib import colormaps

    skin, turn = scene.skin, facing(scene)
    used, triangles = np.unique(skin.triangles, return_inverse=True)
    points = skin.points[used] @ turn.T
    middle, scale = (
        (points.min(axis=0) + points.max(axis=0)) / 2,
        64_000 / np.ptp(points, axis=0).max(),
    )
    spots = (np.reshape([spot.place for spot in scene.spots], (-1, 3)) @ turn.T - middle) * scale
    return {
        "points": _encoded((points - middle) * scale, "<i2"),
        "triangles": _encoded(triangles, "<u4"),
        "values": _encoded(255 * np.clip(skin.values[used] / scene.top, 0, 1), "u1"),
        "colours": _encoded(255 * colormaps[COLOURS](np.arange(256))[:, :3], "u1"),
        "spots": spots.round().tolist(),
        "scale": in_words(f"0 to {scene.top:.0f} MPa"),
    }


def _encoded(values: Array, kind: str) -> str:
    return base64.b64encode(np.rint(values).astype(kind).tobytes()).decode()
