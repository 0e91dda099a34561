"""Turning a solved shaft about its axis, so that bending pulls on another side.

Elasticity is linear, so the two bending solutions give the one for any side. An angle is in
radians, from x towards y. In the turned frame x points to the new tension side.
"""

import numpy as np

from notchfe.fields._interface import Field
from notchfe.fields._placed import PlacedField
from notchfe.fields._tensors import Array, von_mises, von_mises_product
from notchfe.shapes._section import CHANNELS
from notchfe.shapes._stretch import Placement

ANGLES = np.radians(np.arange(0, 360, 3))  # the sides that are compared
AS_BAD = 0.98  # a side with this share of the worst stress will do: a 3D mesh cannot tell better
_MISES = von_mises_product(np.eye(6)[:, None], np.eye(6))


def axes_at(angle: float) -> Array:
    """Return the turned frame's x, y and z as rows."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]])


def turned(field: Field, angle: float, channels: tuple[str, ...]) -> Field:
    """Return `channels` in the turned frame, from a field of all `CHANNELS`."""
    mix = np.eye(len(CHANNELS))
    mix[2:, 2:] = axes_at(angle)[:2, :2]
    mix = mix[[CHANNELS.index(channel) for channel in channels]]
    placement = Placement(0.0, angle=-np.degrees(angle))
    return PlacedField(field, placement, channels, lambda _, stress: np.tensordot(mix, stress, 1))


def form_of(unit: Array) -> Array:
    """Return the (point, channel, channel) products whose sums are the von Mises stress squared.

    `unit` is the (channel, point, 6) stress of `CHANNELS`.
    """
    return unit.transpose(1, 0, 2) @ _MISES @ unit.transpose(1, 2, 0)


def squares_by_side(form: Array, axial: float = 0.0, torsion: float = 0.0, step: int = 1) -> Array:
    """Return the (angle, point) squared von Mises stress under bending towards `ANGLES[::step]`.

    The other two loads act as well, as multiples of that unit moment's nominal stress.
    """
    loads = np.array([(axial, torsion, np.cos(angle), np.sin(angle)) for angle in ANGLES[::step]])
    return (loads[:, :, None] * loads[:, None]).reshape(-1, 16) @ form.reshape(-1, 16).T


def worst_angle(unit: Array, points: Array) -> float:
    """Return the side whose bending gives the highest stress, in tension. 0 if that is as bad."""
    bound = (von_mises(unit[2:]) ** 2).sum(axis=0)  # between one and two times the highest square
    rivals = bound >= 0.45 * bound.max()
    squares, points = squares_by_side(form_of(unit[:, rivals])), points[rivals]
    if squares[0].max() >= AS_BAD**2 * squares.max():
        return 0.0
    side, peak = np.unravel_index(squares[: len(ANGLES) // 2].argmax(), squares.shape)
    return float(ANGLES[side] + np.pi * (points[peak] @ axes_at(ANGLES[side])[0] < 0))
