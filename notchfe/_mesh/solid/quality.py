"""The quadratic tetrahedron's mapping, and a bound on its Jacobian."""

from functools import cache
from itertools import product
from math import factorial, prod

import numpy as np

from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import Array

EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])  # of nodes 4 to 9


def jacobians(nodes: Array, gradients: Array) -> tuple[Array, Array]:
    """Return det J as (point, element), and its cofactors as (local axis, global axis, ...).

    `nodes` are (element, 10, 3), and `gradients` are the basis's, (point, local axis, node).
    """
    j = gradients.transpose(1, 0, 2)[:, None] @ np.ascontiguousarray((nodes - nodes[:, :1]).T)
    ahead, behind = [1, 2, 0], [2, 0, 1]
    a, b = j[ahead], j[behind]
    cofactors = a[:, ahead] * b[:, behind] - a[:, behind] * b[:, ahead]
    return (j[0] * cofactors[0]).sum(axis=0), cofactors


@cache
def bezier() -> tuple[Array, Array]:
    """Return the basis gradients at a cubic's 20 nodes, and the map to its Bézier coefficients."""
    powers = np.array([p for p in product(range(4), repeat=4) if sum(p) == 3])
    counts = [6 / prod(map(factorial, p)) for p in powers]
    bernstein = ((powers[:, None] / 3) ** powers).prod(axis=-1) * counts
    return ELEMENTS["tetra10"].gradient(powers[:, 1:] / 3).mT, np.linalg.inv(bernstein)


def quality(nodes: Array) -> Array:
    """Return a lower bound of min det J ÷ mean det J, which is 1 for a straight element.

    det J is a cubic, and lies between its Bézier coefficients (Johnen, Remacle, Geuzaine 2013).
    """
    gradients, to_bezier = bezier()
    result = np.empty(len(nodes))
    for start in range(0, len(nodes), 512):
        chunk = slice(start, start + 512)
        bounds = to_bezier @ jacobians(nodes[chunk], gradients)[0]
        result[chunk] = bounds.min(axis=0) / np.maximum(np.abs(bounds.mean(axis=0)), 1e-300)
    return result
