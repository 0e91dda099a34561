"""Nodal stresses on triangles by superconvergent patch recovery (Zienkiewicz and Zhu 1992)."""

import numpy as np
from scipy import sparse

from notchfe.fields._elements import ELEMENTS, quadratics
from notchfe.fields._tensors import Array

_TRIANGLE = ELEMENTS["triangle6"]
_SAMPLES = _TRIANGLE.shape(_TRIANGLE.quadrature()[0])  # where the error is smallest
_FALLBACK_WEIGHT = 1e-9


def recovery_matrix(points: Array, cells: Array) -> sparse.csr_array:
    """Return the map from each cell's own nodal values, (cell · 6), to one value per node.

    A quadratic is fitted round each inner corner node, and the fits that reach a node are averaged.
    A node that none reaches, in a wall one element thick, takes the mean of its cells' values.
    """
    flat = cells.ravel()
    blocks = [(flat, np.arange(flat.size), np.full(flat.size, _FALLBACK_WEIGHT))]
    corners = cells[:, :3].ravel()
    order, valence = np.argsort(corners, kind="stable"), np.bincount(corners)
    start = np.cumsum(valence) - valence
    valence[_outline_corners(cells)] = 0
    for count in np.unique(valence[valence >= 4]):
        centres = np.flatnonzero(valence == count)
        patches = order[start[centres, None] + np.arange(count)] // 3
        blocks.append(_fit(points, cells, centres, patches))
    rows, columns, values = (np.concatenate(part) for part in zip(*blocks, strict=True))
    matrix = sparse.csr_array((values, (rows, columns)), shape=(len(points), flat.size))
    total = matrix.sum(axis=1)
    return sparse.diags_array(1 / np.where(total > 0, total, 1)) @ matrix


def _outline_corners(cells: Array) -> Array:
    single = np.bincount(cells[:, 3:].ravel())[cells[:, 3:]] == 1
    return cells[:, :3][single]


def _fit(points: Array, cells: Array, centres: Array, patches: Array) -> tuple[Array, Array, Array]:
    offsets = points[cells[patches]] - points[centres, None, None]
    offsets /= np.abs(offsets).max(axis=(1, 2, 3), keepdims=True)
    sampled = quadratics((_SAMPLES @ offsets).reshape(len(centres), -1, 2))
    fit = np.linalg.solve(sampled.swapaxes(1, 2) @ sampled, sampled.swapaxes(1, 2))
    fit = (fit.reshape(len(centres), -1, 3) @ _SAMPLES).reshape(len(centres), 6, -1)
    weights = quadratics(offsets.reshape(len(centres), -1, 2)) @ fit
    rows = cells[patches].reshape(len(centres), -1, 1)
    columns = (6 * patches[..., None] + np.arange(6)).reshape(len(centres), 1, -1)
    rows, columns = np.broadcast_arrays(rows, columns)
    return rows.ravel(), columns.ravel(), weights.ravel()
