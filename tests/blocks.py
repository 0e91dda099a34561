"""Structured solid meshes of every cell type, bent into any shape."""

from itertools import permutations, product

import numpy as np

from notchfe.fields._elements import ELEMENTS

KINDS = ("tetra", "tetra10", "wedge", "wedge15", "hexahedron", "hexahedron20")


def _pieces(element):
    """Return the nodes of the cells that fill the unit cube."""
    if element.factors == (3,):
        steps = np.tril(np.ones((3, 3)))
        return [element.nodes @ steps[:, order] for order in permutations(range(3))]
    if element.factors == (2, 1):
        return [element.nodes, element.nodes * [-1, -1, 1] + [1, 1, 0]]
    return [element.nodes]


def block(kinds, counts, place=lambda points: points):
    """Mesh the unit cube, with `kinds` taking turns along x, and move its nodes by `place`."""
    kinds = [kinds] if isinstance(kinds, str) else kinds
    numbers, points, cells = {}, [], {}
    for corner in product(*map(range, counts)):
        kind = kinds[corner[0] % len(kinds)]
        for piece in _pieces(ELEMENTS[kind]):
            row = []
            for point in place((piece + corner) / counts):
                key = tuple(np.round(point, 9))
                if key not in numbers:
                    numbers[key] = len(points)
                    points.append(point)
                row.append(numbers[key])
            cells.setdefault(kind, []).append(row)
    return np.array(points), {kind: np.array(rows) for kind, rows in cells.items()}


def tube(inner, outer, low, high, turn=2 * np.pi):
    """Return the `place` that bends the unit cube into a tube about z, or a sector of one."""

    def place(points):
        radius, angle = inner + (outer - inner) * points[:, 0], turn * points[:, 1]
        z = low + (high - low) * points[:, 2]
        return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), z])

    return place
