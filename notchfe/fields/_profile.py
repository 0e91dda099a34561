"""The stress along the inward normal of a point on the surface."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from notchfe._errors import InputError
from notchfe.fields._interface import Field
from notchfe.fields._tensors import Array, von_mises


@dataclass(frozen=True)
class Profile:
    """The unit stresses along the inward normal of one surface point."""

    depths: Array  # (n,) mm
    points: Array  # (n, 3)
    stress: Array  # (channel, n, 6)


def depth_profile(field: Field, depths: ArrayLike, near: ArrayLike | None = None) -> Profile:
    """Return the unit stresses at `depths` in mm, as far as the normal stays in the material.

    It starts at the surface point nearest to `near`: by default at the first channel's largest von
    Mises stress, and of equal ones at that furthest towards +x.
    """
    depths, surface = np.atleast_1d(np.asarray(depths, dtype=float)), field.surface()
    if depths.ndim != 1 or not (
        np.isfinite(depths).all() and (np.diff(depths, prepend=0) >= 0).all()
    ):
        raise InputError("depths must rise from zero or more, in mm, such as [0, 0.1, 0.2].")
    if near is None:
        mises = von_mises(surface.stress[0])
        start = np.where(mises >= (1 - 1e-9) * mises.max(), surface.points[:, 0], -np.inf).argmax()
    else:
        start = np.linalg.norm(surface.points - near, axis=1).argmin()
    points = surface.points[start] - np.outer(depths, surface.normals[start])
    inside = np.logical_and.accumulate(field.contains(points))
    return Profile(depths[inside], points[inside], field.stress_at(points[inside]))
