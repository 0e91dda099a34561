"""Turning a solved shaft about its axis, so that bending pulls on another side.

Elasticity is linear, so the two bending solutions give the one for any side. An angle is in
radians, from x towards y. In the turned frame x points to the new tension side.
"""

import numpy as np

from notchfe.fields._tensors import Array, von_mises_product

ANGLES = np.radians(np.arange(0, 360, 3))  # the sides that are compared
AS_BAD = 0.98  # a side with this share of the worst stress will do: a 3D mesh cannot tell better


def axes_at(angle: float) -> Array:
    """Return the turned frame's x, y and z as rows."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]])


def stress_by_side(unit: Array, axial: float = 0.0, torsion: float = 0.0) -> Array:
    """Return the (angle, point) von Mises stress under unit bending towards each of `ANGLES`.

    `unit` is the (channel, point, 6) stress of `CHANNELS`. The other two loads act as well.
    """
    loads = np.array([(axial, torsion, np.cos(angle), np.sin(angle)) for angle in ANGLES])
    products = von_mises_product(unit[:, None], unit[None])
    squares = np.tensordot(loads[:, :, None] * loads[:, None], products, 2)
    return np.asarray(np.sqrt(np.maximum(squares, 0.0, out=squares), out=squares))


def worst_angle(unit: Array, points: Array) -> float:
    """Return the side whose bending gives the highest stress, in tension. 0 if that is as bad."""
    stress = stress_by_side(unit)
    if stress[0].max() >= AS_BAD * stress.max():
        return 0.0
    side, peak = np.unravel_index(stress[: len(ANGLES) // 2].argmax(), stress.shape)
    return float(ANGLES[side] + np.pi * (points[peak] @ axes_at(ANGLES[side])[0] < 0))
