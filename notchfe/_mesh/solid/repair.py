"""Keeping coarse, curved elements valid: by moving inner nodes first, and the surface last."""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array

from notchfe._errors import ComputationError
from notchfe._mesh.solid.quality import EDGES, bezier, jacobians, quality
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import Array

LEAST_QUALITY = 0.1
_FAIR_QUALITY = 0.3  # what untangling aims at
_SWEEPS, _UNTANGLINGS, _UNTANGLING_STEPS, _STRAIGHTENING_STEPS = 40, 2, 40, 40


def repair(points: Array, cells: Array, held: Array) -> tuple[Array, int]:
    """Return the points, and how many had to leave the surface.

    `held` flags the (node, axis) places that the shape fixes.
    """
    points = _bend_inner_edges(points, cells, held)
    for _ in range(_UNTANGLINGS):
        poor = quality(points[cells]) < LEAST_QUALITY
        if not poor.any():
            return points, 0
        points = _untangle(points, cells, held, poor)
    return _straighten(points, cells)


def _bend_inner_edges(points: Array, cells: Array, held: Array) -> Array:
    """Let inner edges follow the curved ones, so that the bulges vary least."""
    bulges = np.zeros_like(points)
    bulges[cells[:, 4:]] = points[cells[:, 4:]] - points[cells[:, EDGES]].mean(axis=2)
    spans = points[cells[:, 1:4]] - points[cells[:, :1]]
    element = ELEMENTS["tetra10"]
    local = element.gradient(element.quadrature()[0])[:, 4:]
    table = np.einsum("qal,qbm->lmab", local, local).reshape(9, 36)
    duals = np.cross(spans[:, [1, 2, 0]], spans[:, [2, 0, 1]])
    volumes = (
        np.abs(np.vecdot(duals[:, 0], spans[:, 0])) + 1e-12 * np.vecdot(spans, spans).max() ** 1.5
    )
    entries = (duals @ duals.mT).reshape(-1, 9) / volumes[:, None] @ table
    places = cells[:, 4:].repeat(6, axis=1).ravel(), np.tile(cells[:, 4:], 6).ravel()
    laplace = csr_array((entries.ravel(), places), shape=(len(points),) * 2)
    steps = ~held * 1.8 / np.maximum(abs(laplace).sum(axis=1), 1e-200)[:, None]
    bent = bulges.copy()
    for _ in range(_SWEEPS):  # Jacobi's method, scaled so that it cannot diverge
        bent -= steps * (laplace @ bent)
    return points + bent - bulges


def _untangle(points: Array, cells: Array, held: Array, poor: Array) -> Array:
    """Move the free nodes of poor elements, to raise the bounds of det J in and around them."""
    from scipy.optimize import minimize

    free: Array = np.zeros(points.shape, bool)
    free[cells[poor]] = ~held[cells[poor]]
    nodes, patch = np.unique(cells[free[cells].any(axis=(1, 2))], return_inverse=True)
    if not len(nodes):
        return points
    start, free, (gradients, to_bezier) = points[nodes], free[nodes], bezier()
    spans = start[patch[:, 1:4]] - start[patch[:, :1]]
    lengths = np.linalg.norm(spans, axis=2).mean(axis=1)
    due = np.maximum(np.abs(np.linalg.det(spans)), 0.01 * lengths**3)
    reach = np.full(len(nodes), np.inf)
    np.minimum.at(reach, patch, 0.1 * lengths[:, None])

    middles, first = np.unique(patch[:, 4:], return_index=True)
    ends = patch[:, EDGES].reshape(-1, 2)[first]
    halves = csr_array(
        (np.full(ends.size, 0.5), (middles.repeat(2), ends.ravel())), (len(nodes),) * 2
    )
    drag = (halves + eye_array(len(nodes))) @ diags_array(reach)  # a corner takes its edges along

    def moved(steps: Array) -> Array:
        moves = np.zeros_like(start)
        moves[free] = steps
        return start + drag @ moves

    def shortfall(steps: Array) -> tuple[float, Array]:
        det, cofactors = jacobians(moved(steps)[patch], gradients)
        lack = np.minimum(to_bezier @ det / due - _FAIR_QUALITY, 0.0)
        pulls = (cofactors * (2 * to_bezier.T @ lack / due)).transpose(3, 1, 2, 0)
        slopes = np.zeros_like(start)
        np.add.at(slopes, patch, (pulls.reshape(len(patch), 3, -1) @ gradients.reshape(-1, 10)).mT)
        return float((lack**2).sum()), (drag.T @ slopes)[free]

    options = {"maxiter": _UNTANGLING_STEPS, "ftol": 1e-5}
    best = minimize(shortfall, np.zeros(free.sum()), jac=True, method="L-BFGS-B", options=options)
    points = points.copy()
    points[nodes] = moved(best.x)
    return points


def _straighten(points: Array, cells: Array) -> tuple[Array, int]:
    """Straighten the edges of invalid elements just enough. Return the points and their count."""
    repaired = points.copy()
    suspects = cells
    for _ in range(_STRAIGHTENING_STEPS):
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
