"""Reference cells in VTK's node order: shape functions and positive-weight quadrature."""

from dataclasses import dataclass
from functools import cached_property
from itertools import permutations, product
from math import factorial, sqrt

import numpy as np

from notchfe.fields._tensors import Array


@dataclass(frozen=True, eq=False)
class Element:
    """A product of unit simplices: (3,) is a tetrahedron, (2, 1) a wedge, (1, 1, 1) a cube."""

    factors: tuple[int, ...]
    nodes: Array  # (node, dimension) reference coordinates
    powers: Array  # (node, dimension) exponents of the monomials that span the shape functions

    @cached_property
    def _coefficients(self) -> Array:
        return np.linalg.inv(_monomials(self.nodes, self.powers))

    def shape(self, local: Array) -> Array:
        """Return the shape functions, (point, node), at reference points."""
        return _monomials(local, self.powers) @ self._coefficients

    def gradient(self, local: Array) -> Array:
        """Return the shape functions' derivatives, (point, node, dimension)."""
        return (_monomials(local, self.powers) @ self._slopes).reshape(-1, *self.nodes.shape)

    @cached_property
    def _slopes(self) -> Array:
        """The derivative of each monomial is among the monomials, so its nodal values fix it."""
        slopes = [
            (_monomials(self.nodes, np.maximum(self.powers - step, 0)) * (self.powers @ step))
            @ self._coefficients
            for step in np.eye(self.nodes.shape[1], dtype=int)
        ]
        return self._coefficients @ np.stack(slopes, axis=-1).reshape(len(self.nodes), -1)

    def outside(self, local: Array) -> Array:
        """Return how far reference points lie outside the cell; zero or less is inside."""
        normals, levels = self.planes
        return np.asarray((normals @ local.T - levels[:, None]).max(axis=0))

    @cached_property
    def planes(self) -> tuple[Array, Array]:
        """The outward normals of the sides, and their products with a point on each."""
        sums = np.eye(len(self.factors)).repeat(self.factors, axis=1)
        levels = np.repeat([0.0, 1.0], [sum(self.factors), len(self.factors)])
        return np.vstack([-np.eye(sum(self.factors)), sums]), levels

    def quadrature(self, refine: int = 1) -> tuple[Array, Array]:
        """Return points and weights: a second-order rule on each of refine^dimension sub-cells."""
        points, weights = np.zeros((1, 0)), np.ones(1)
        for dimension in self.factors:
            more = _simplex_points(dimension, refine)
            points = np.hstack([np.repeat(points, len(more), 0), np.tile(more, (len(points), 1))])
            weights = np.repeat(weights, len(more)) / (len(more) * factorial(dimension))
        return points, weights


def quadratics(places: Array) -> Array:
    """Return the six terms of a quadratic at (..., 2) places, for fitting over a patch."""
    x, y = places[..., 0], places[..., 1]
    return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=-1)


def _monomials(local: Array, powers: Array) -> Array:
    table = np.ones((powers.max() + 1, *local.T.shape))
    for power in range(1, len(table)):
        table[power] = table[power - 1] * local.T
    return table[powers.T, np.arange(powers.shape[1])[:, None]].prod(axis=0).T


def _simplex_points(dimension: int, refine: int) -> Array:
    """Cut the unit simplex into equal pieces (Kuhn), and put Hammer's equal-weight rule on each."""
    low = (1 - 1 / sqrt(dimension + 2)) / (dimension + 1)
    rule = low + (1 - (dimension + 1) * low) * np.eye(dimension + 1)
    steps = np.tril(np.ones((dimension + 1, dimension)), -1)
    pieces = np.array(
        [
            (np.add(corner, steps[:, order])) / refine
            for corner in product(range(refine), repeat=dimension)
            for order in permutations(range(dimension))
        ]
    )
    pieces = pieces[(np.diff(pieces.mean(axis=1), axis=1) < 0).all(axis=1)]
    return -np.diff((rule @ pieces).reshape(-1, dimension), axis=1, append=0.0)


def _element(factors: tuple[int, ...], corners: list[list[int]], edges: str = "") -> Element:
    """Build a linear cell or, given its edges as pairs of digits, the serendipity quadratic one."""
    vertices = np.array(corners, dtype=float)
    middles = [vertices[[int(end) for end in edge]].mean(axis=0) for edge in edges.split()]
    degree, powers = 2 if edges else 1, []
    for power in product(range(degree + 1), repeat=sum(factors)):
        degrees = [sum(group) for group in np.split(np.array(power), np.cumsum(factors)[:-1])]
        if max(degrees) <= degree and degrees.count(2) <= 1:
            powers.append(power)
    return Element(factors, np.array([*vertices, *middles]), np.array(powers))


_TRIANGLE = [[0, 0], [1, 0], [0, 1]]
_SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
_TETRAHEDRON = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]
_WEDGE = [[*corner, z] for z in (0, 1) for corner in _TRIANGLE]
_CUBE = [[*corner, z] for z in (0, 1) for corner in _SQUARE]

ELEMENTS = {
    "line3": _element((1,), [[0], [1]], "01"),
    "triangle": _element((2,), _TRIANGLE),
    "triangle6": _element((2,), _TRIANGLE, "01 12 20"),
    "quad": _element((1, 1), _SQUARE),
    "quad8": _element((1, 1), _SQUARE, "01 12 23 30"),
    "tetra": _element((3,), _TETRAHEDRON),
    "tetra10": _element((3,), _TETRAHEDRON, "01 12 20 03 13 23"),
    "wedge": _element((2, 1), _WEDGE),
    "wedge15": _element((2, 1), _WEDGE, "01 12 20 34 45 53 03 14 25"),
    "hexahedron": _element((1, 1, 1), _CUBE),
    "hexahedron20": _element((1, 1, 1), _CUBE, "01 12 23 30 45 56 67 74 04 15 26 37"),
}
