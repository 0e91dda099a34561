"""The plane fields at a re-entrant corner: sharp (Williams 1952), and with a fillet of radius 1.

The sharp tip is the origin, x runs along the bisector into the material and z along the edge. The
flanks lie at ±`half`, in radians. Stresses are (..., 6); their zz is left at zero.
"""

from functools import cache
from typing import Any

import numpy as np

from notchfe.fields._tensors import Array, as_matrix

LEADING = 3  # modes: opening, sliding and antiplane shear
_HIGHEST = 1.95  # exponent of the further modes, which only keep a fit of the leading ones clean
_FAR = 400.0  # fillet lengths to the rim of the plane model


def sharp_modes(half: float, xy: Array, with_further: bool = False) -> Array:
    """Return the (..., mode, 6) stresses that leave both flanks free, the leading ones first.

    In the plane they come from Airy's function ρ^(λ+1)·f(θ), and go as ρ^(λ−1).
    """
    rho = np.maximum(np.hypot(xy[..., 0], xy[..., 1]), 1e-12)
    theta = np.arctan2(xy[..., 1], xy[..., 0])
    leading: list[Array] = []
    further: list[Array] = []
    for sign, shift in ((1, 0.0), (-1, np.pi / 2)):
        for number, power in enumerate(_exponents(half, sign)[: None if with_further else 1]):
            waves = np.array([power - 1, power + 1])
            sizes = np.cos(waves[::-1] * half - shift) * [1, -1]
            if np.abs(sizes).max() < 1e-6:  # f vanishes on the flanks anyway, so f′ decides
                sizes = (waves * np.sin(waves * half - shift))[::-1] * [1, -1]
            phase = theta[..., None] * waves - shift
            cos, size = np.cos(phase), rho ** (power - 1)
            hoop = size * power * (power + 1) * (cos @ sizes)
            radial = size * (cos @ (sizes * (power + 1 - waves**2)))
            shear = size * power * (np.sin(phase) @ (sizes * waves))
            turned = ((radial - hoop) / 2, shear)
            c, s, mean = np.cos(2 * theta), np.sin(2 * theta), (radial + hoop) / 2
            stress = np.zeros((*rho.shape, 6), dtype=complex)
            stress[..., 0] = mean + turned[0] * c - turned[1] * s
            stress[..., 1] = 2 * mean - stress[..., 0]
            stress[..., 3] = turned[0] * s + turned[1] * c
            (further if number else leading).append(stress.real)
            further += [stress.imag] * bool(power.imag and with_further)
    for order in (1, 2)[: 1 + with_further]:
        power = order * np.pi / (2 * half)
        slope = 1j ** (order - 1) * rho ** (power - 1) * np.exp(1j * (power - 1) * theta)
        stress = np.zeros((*rho.shape, 6))
        stress[..., 4], stress[..., 5] = slope.real, slope.imag
        (leading if order == 1 else further).append(stress)
    return np.stack(leading + further, axis=-2)


@cache
def _exponents(half: float, sign: int) -> list[complex]:
    """Return the lowest roots of sin 2λγ ± λ sin 2γ. λ = 1 is a rigid turn."""
    roots = (np.arange(0.5, 2.2, 0.05)[:, None] + [0, 0.3j, 0.6j]).ravel()
    with np.errstate(all="ignore"):
        for _ in range(60):
            value = np.sin(2 * roots * half) + sign * roots * np.sin(2 * half)
            roots = roots - value / (2 * half * np.cos(2 * roots * half) + sign * np.sin(2 * half))
    roots = roots[(np.abs(value) < 1e-10) & (roots.real > 0.49) & (np.abs(roots - 1) > 1e-6)]
    first, *others = np.unique((roots.real + 1j * np.abs(roots.imag)).round(7)).tolist()
    return [first, *(root for root in others if root.real < _HIGHEST)]


def fillet_coordinates(half: Array | float, xy: Array) -> Array:
    """Return the way along the rounded outline from the bisector, and the depth below it."""
    x, y = xy[..., 0] + 1 / np.sin(half), xy[..., 1]
    turn = np.clip(np.arctan2(y, x), np.pi / 2 - half, half - np.pi / 2)
    cos, sin = np.cos(turn), np.sin(turn)
    return np.stack([turn + y * cos - x * sin, x * cos + y * sin - 1], axis=-1)


def fillet_points(half: Array | float, along: Array, depth: Array | float = 0.0) -> Array:
    """Invert `fillet_coordinates`."""
    turn = np.clip(along, np.pi / 2 - half, half - np.pi / 2)
    place = np.exp(1j * turn) * (1 + depth + 1j * (along - turn)) - 1 / np.sin(half)
    return np.stack([place.real, place.imag], axis=-1)


def rounded_modes(half: float, xy: Array, radii: Array) -> Array:
    """Return the (n, mode, 6) stresses that far from the fillet are the leading sharp ones."""
    place = fillet_coordinates(half, xy / radii[:, None])
    place[..., 1] = np.maximum(place[..., 1], 0.0)
    powers = np.real([_exponents(half, 1)[0], _exponents(half, -1)[0], np.pi / (2 * half)])
    stress = _bilinear(*_rounded_table(half), place)
    return np.asarray(stress * (radii[:, None] ** (powers - 1))[..., None])


def _bilinear(axes: list[Array], table: Array, places: Array) -> Array:
    """Read a (row, column, mode, 6) table at (n, 2) places. scipy.interpolate is slow to load."""
    cells, weights = [], []
    for axis, at in zip(axes, places.T, strict=True):
        first = np.clip(np.searchsorted(axis, at) - 1, 0, len(axis) - 2)
        share = (at - axis[first]) / np.diff(axis)[first]
        cells.append(first[:, None] + [0, 1])
        weights.append(np.column_stack([1 - share, share]))
    corners = table[cells[0][:, :, None], cells[1][:, None]]
    return np.asarray(np.einsum("nab,nabmi->nmi", np.einsum("na,nb->nab", *weights), corners))


@cache
def _rounded_table(half: float) -> tuple[list[Array], Array]:
    """Solve the rounded wedge by finite elements, under the sharp modes' tractions on its rim.

    Return a grid in `fillet_coordinates`, and the stresses on it.
    """
    import skfem
    from scipy.sparse.linalg import splu
    from skfem.helpers import dot, sym_grad
    from skfem.models import laplace, mass
    from skfem.models.elasticity import linear_elasticity

    arc = half - np.pi / 2
    depths = arc * np.r_[0, np.geomspace(0.04, _FAR, 17)]
    side = np.r_[np.linspace(0, arc, 7)[1:], arc + depths[2:]]
    plan = skfem.MeshQuad2.from_mesh(skfem.MeshQuad.init_tensor(np.r_[-side, 0, side], depths))
    mesh = skfem.MeshQuad2(fillet_points(half, *plan.doflocs).T.copy(), plan.t)
    outer = plan.boundary_facets()
    outer = outer[plan.p[1, plan.facets[:, outer]].max(axis=0) > 0]
    scalar = skfem.Basis(mesh, skfem.ElementQuad2(), intorder=4)
    vector = scalar.with_element(skfem.ElementVector(skfem.ElementQuad2()))

    # The rim's facets are straight, so Gauss's rule needs only their ends.
    ends, (local, weights) = mesh.p.T[mesh.facets[:, outer]], np.polynomial.legendre.leggauss(4)
    chord, shapes = ends[1] - ends[0], [local * (local - 1), local * (local + 1), 2 - 2 * local**2]
    normal = np.column_stack([chord[:, 1], -chord[:, 0], 0 * chord[:, 0]])
    normal *= np.sign(dot(normal.T[:2], ends[0].T))[:, None]
    places = ends.mean(axis=0)[:, None] + chord[:, None] * local[:, None] / 2
    stress = as_matrix(sharp_modes(half, places))
    forces = np.zeros((scalar.N, LEADING, 3))
    nodes = np.vstack([mesh.facets[:, outer], scalar.facet_dofs[0, outer]])
    np.add.at(forces, nodes, np.einsum("aq,q,fqmij,fj->afmi", shapes, weights / 4, stress, normal))

    def solved(form: Any, basis: Any, load: Array) -> Array:
        matrix, held = form.assemble(basis), np.zeros(len(load))
        held.reshape(scalar.N, -1)[nodes] = 1e-9  # weak springs stop rigid motion
        matrix.setdiag(matrix.diagonal() + held)
        return np.asarray(splu(matrix.tocsc()).solve(load).T)

    sampled = np.zeros((LEADING, 6, *scalar.dx.shape))
    in_plane = forces[:, :2, :2].swapaxes(1, 2).reshape(-1, 2)
    for mode, moves in enumerate(solved(linear_elasticity(0.0, 0.5), vector, in_plane)):
        sampled[mode, [0, 1, 3]] = sym_grad(vector.interpolate(moves))[[0, 1, 0], [0, 1, 1]]
    sampled[2, [5, 4]] = scalar.interpolate(solved(laplace, scalar, forces[:, 2, 2])).grad
    weigh = skfem.LinearForm(lambda v, w: v * w.f)
    moments = [weigh.assemble(scalar, f=f) for f in sampled.reshape(-1, *scalar.dx.shape)]
    nodal = splu(mass.assemble(scalar).tocsc()).solve(np.transpose(moments))
    axes = [np.unique(values.round(9), return_inverse=True) for values in plan.doflocs]
    table = np.zeros((len(axes[0][0]), len(axes[1][0]), LEADING, 6))
    table[axes[0][1], axes[1][1]] = nodal.reshape(-1, LEADING, 6)
    return [values for values, _ in axes], table
