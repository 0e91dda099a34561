"""The quadratic tetrahedron's mapping, and the check and repair of its Jacobian."""

from functools import cache
from itertools import product
from math import factorial, prod

import numpy as np

from notchfe._errors import ComputationError
from notchfe.fields._tensors import Array

EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])  # of nodes 4 to 9
LEAST_QUALITY = 0.1
_REPAIR_STEPS = 40


def shape_gradients(local: Array) -> Array:
    """Return the (point, local axis, node) derivatives of scikit-fem's P2 basis."""
    from skfem import ElementTetP2

    element = ElementTetP2()
    return np.array([element.lbasis(local.T, node)[1] for node in range(10)]).transpose(2, 1, 0)


def jacobians(nodes: Array, gradients: Array) -> Array:
    """Return ∂x/∂ξ as (local axis, global axis, point, element), for (element, 10, 3) nodes."""
    return gradients.transpose(1, 0, 2)[:, None] @ np.ascontiguousarray(nodes.T)


def determinant(jacobian: Array) -> Array:
    (a, b, c), (d, e, f), (g, h, i) = jacobian
    return a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)


@cache
def _bezier() -> tuple[Array, Array]:
    """Return the basis gradients at a cubic's 20 nodes, and the map to its Bézier coefficients."""
    powers = np.array([p for p in product(range(4), repeat=4) if sum(p) == 3])
    counts = [6 / prod(map(factorial, p)) for p in powers]
    bernstein = ((powers[:, None] / 3) ** powers).prod(axis=-1) * counts
    return shape_gradients(powers[:, 1:] / 3), np.linalg.inv(bernstein)


def quality(nodes: Array) -> Array:
    """Return a lower bound of min det J ÷ mean det J, which is 1 for a straight element.

    det J is a cubic, and lies between its Bézier coefficients (Johnen, Remacle, Geuzaine 2013).
    """
    gradients, to_bezier = _bezier()
    result = np.empty(len(nodes))
    for start in range(0, len(nodes), 2048):
        chunk = slice(start, start + 2048)
        bounds = to_bezier @ determinant(jacobians(nodes[chunk] - nodes[chunk, :1], gradients))
        result[chunk] = bounds.min(axis=0) / np.maximum(np.abs(bounds.mean(axis=0)), 1e-300)
    return result


def repair(points: Array, cells: Array) -> tuple[Array, int]:
    """Straighten the edges of invalid elements just enough. Return the points and their count."""
    repaired = points.copy()
    suspects = cells
    for _ in range(_REPAIR_STEPS):
        bad = suspects[quality(repaired[suspects]) < LEAST_QUALITY]
        if not len(bad):
            moved = np.linalg.norm(repaired - points, axis=1) > 1e-12 * np.ptp(points)
            return repaired, int(moved.sum())
        chords = repaired[bad[:, EDGES]].mean(axis=2)
        repaired[bad[:, 4:]] = chords + 0.8 * (repaired[bad[:, 4:]] - chords)
        suspects = cells[np.isin(cells[:, 4:], bad[:, 4:]).any(axis=1)]
    x, y, z = points[bad[0, 0]]
    raise ComputationError(
        f"The mesh has a flat or inverted element near ({x:.4g}, {y:.4g}, {z:.4g}) mm that could "
        "not be repaired. Try another mesh.refinement."
    )
