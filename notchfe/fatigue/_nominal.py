"""Beam theory's stress at the surface of the nominal section."""

import numpy as np

from notchfe.fields._tensors import Array


def nominal_von_mises(channels: tuple[str, ...], loads: Array) -> Array:
    """Return the largest von Mises stress round the section, for (..., channel) stresses."""
    load = {channel: loads[..., index] for index, channel in enumerate(channels)}
    bending = np.hypot(load.get("bending", 0.0), load.get("cross_bending", 0.0))
    normal = np.abs(load.get("axial", np.zeros(loads.shape[:-1]))) + bending
    return np.hypot(normal, np.sqrt(3) * load.get("torsion", 0.0))
