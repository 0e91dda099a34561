"""The field of a body of revolution whose stresses vary freely round the axis."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from notchfe.fields._elements import ELEMENTS
from notchfe.fields._locate import Locator
from notchfe.fields._solid import SolidField
from notchfe.fields._tensors import Array, rotate

MERIDIANS = 48  # planes of nodes round the axis; a wedge spans two steps
_TRIANGLE, _WEDGE = ELEMENTS["triangle6"], ELEMENTS["wedge15"]


class SweptField(SolidField):
    """A section's triangles, swept to wedges.

    `stress` is (channel, meridian, node, 6), in the order rr θθ zz rθ θz rz.
    """

    def __init__(
        self, points: Array, cells: Array, stress: Array, channels: Sequence[str], dofs: int
    ) -> None:
        self._section = points, cells[:, [0, 2, 1, 5, 4, 3]]  # so that the wedges are right-handed
        angles = np.arange(MERIDIANS) * 2 * np.pi / MERIDIANS
        cos, sin, zero = np.cos(angles), np.sin(angles), 0 * angles
        turns = np.array([[cos, -sin, zero], [sin, cos, zero], [zero, zero, zero + 1]]).T.mT
        number = np.arange(MERIDIANS * len(points)).reshape(MERIDIANS, -1)
        on_axis = points[:, 0] < 1e-9 * points[:, 0].max()
        number[:, on_axis] = number[0, on_axis]
        source = (_WEDGE.nodes[:, None, :2] == _TRIANGLE.nodes).all(axis=2).argmax(axis=1)
        meridian = np.arange(0, MERIDIANS, 2)[:, None] + (2 * _WEDGE.nodes[:, 2]).astype(int)
        wedges = number[meridian % MERIDIANS, self._section[1][:, None, source]].reshape(-1, 15)
        places = np.insert(points, 1, 0.0, axis=1) @ turns.mT
        stress = stress @ rotate(np.eye(6), turns[:, None]).astype(stress.dtype)
        stress = stress.reshape(len(stress), -1, 6)
        super().__init__(places.reshape(-1, 3), {"wedge15": wedges}, stress, channels, dofs)

    @cached_property
    def _locators(self) -> list[Locator]:
        return [_WedgeLocator(*self._section, self._cells["wedge15"])]


class _WedgeLocator(Locator):
    """It searches the section. Among long, thin wedges the nearest centre would say little."""

    def __init__(self, points: Array, triangles: Array, wedges: Array) -> None:
        super().__init__(points, triangles, _TRIANGLE)
        self._wedges = wedges

    def find(self, targets: Array) -> tuple[Array, Array]:
        x, y, z = targets.T
        cell, local = super().find(np.column_stack([np.hypot(x, y), z]))
        step, share = np.divmod(np.arctan2(y, x) * MERIDIANS / (4 * np.pi), 1)
        wedge = cell * (MERIDIANS // 2) + step.astype(int) % (MERIDIANS // 2)
        return np.where(cell < 0, -1, wedge), np.column_stack([local, share])

    def interpolate(self, values: Array, cell: Array, local: Array) -> Array:
        return np.einsum("pn,cpnk->cpk", _WEDGE.shape(local), values[:, self._wedges[cell]])
