"""The surface points at which a crack may start, whatever the loads.

A method that takes the shortest life over one fixed set of points has a life that is continuous in
the loads. One that first moves a hot spot and then looks below it has not.
"""

from itertools import product

import numpy as np

from notchfe.fatigue._energy import QuadraticForm
from notchfe.fields._interface import Surface
from notchfe.fields._tensors import Array, trace, von_mises, von_mises_product

_STEPS = {1: 1, 2: 16, 3: 6, 4: 3}  # channels -> steps of each load, from zero to its largest
_LOW = 0.2  # of each channel's peak; a point below it in all of them is never the highest
_OPENING = (1e-3, 0.5)  # weights of the signed square of the trace, beside σ_vM²


def crack_sites(surface: Surface) -> Array:
    """Return the points that are the most stressed, or the most opened, under some mix of loads."""
    mises = von_mises(surface.stress)
    peaks = np.maximum(mises.max(axis=1), 1e-30)
    high = np.flatnonzero((mises >= _LOW * mises.max(axis=1, keepdims=True)).any(axis=0))
    stress = surface.stress[:, high] / peaks[:, None, None]
    squared, traces, found = QuadraticForm(stress, von_mises_product), trace(stress), []
    for mix in _mixes(len(stress)):
        distortion, opening = squared(mix), mix @ traces
        opening *= np.abs(opening)
        found += [np.argmax(distortion + sign * w * opening) for w in _OPENING for sign in (1, -1)]
    return high[np.unique(found)]


def _mixes(channels: int) -> Array:
    """Return a lattice on the faces of a cube, with one of each pair of opposite points."""
    steps = _STEPS[channels]
    lattice = np.array(list(product(range(-steps, steps + 1), repeat=channels))) / steps
    faces = lattice[np.abs(lattice).max(axis=1) == 1]
    return faces[len(faces) // 2 :]
