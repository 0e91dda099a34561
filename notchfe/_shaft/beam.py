"""An Euler-Bernoulli beam on rigid bearings, integrated exactly.

Between two stations the moment is linear and the section constant. A vector across the shaft is
the complex number x + iy, so both planes are solved at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from notchfe._shaft.tables import Action, Bearing
from notchfe.fields._tensors import Array

_STATIONS = 201  # evenly spaced, for the deflection between the loads
_ROUND_OFF = 1e-10  # of the largest value in a diagram


@dataclass(frozen=True)
class Beam:
    """The diagrams of a shaft. Every station comes twice: just before it, and just after."""

    loads: tuple[Action, ...]
    reactions: tuple[Action, ...]  # in order of place
    z: Array  # mm
    shear: Array  # N: the sum of the forces before z
    moment: Array  # N·m: EI times the curvature, so the side that it points to is compressed
    torque: Array  # N·m, right-handed on a face that looks towards +z
    axial: Array  # N, positive in tension
    slope: Array  # rad, times Young's modulus in MPa
    deflection: Array  # mm, times Young's modulus in MPa

    def within(self, start: float, end: float) -> Array:
        """Tell which entries lie on a stretch, with both sides of a jump at its ends."""
        return (self.z >= _station(start)) & (self.z <= _station(end))


def solve_beam(
    edges: Array,
    second_moments: Array,
    bearings: Sequence[Bearing],
    loads: Sequence[Action],
    stations: Sequence[float] = (),
) -> Beam:
    """Solve a shaft whose second moment of area, in mm⁴, is constant between `edges`.

    The unknowns are the reactions and the first end's deflection and slope. They follow from the
    balance of forces and of moments, and from no deflection at any bearing.
    """
    bearings = sorted(bearings, key=lambda bearing: bearing.at)
    even = np.linspace(edges[0], edges[-1], _STATIONS)
    places = [*edges, *even, *stations, *(b.at for b in bearings), *(a.at for a in loads)]
    z = np.repeat(np.unique(_station(places)), 2)
    piece = np.searchsorted(edges, (z[:-1] + z[1:]) / 2) - 1
    stiffness = second_moments[piece.clip(0, len(second_moments) - 1)]
    held = np.searchsorted(z, _station([bearing.at for bearing in bearings]))

    def misfit(actions: Sequence[Action]) -> Array:
        shear, moment = _bending(z, actions)
        return np.r_[shear[-1], moment[-1], _integrate(z, moment, stiffness)[1][held]]

    columns = [misfit([Action("bearing", bearing.at, 1.0)]).real for bearing in bearings]
    columns += [np.r_[0, 0, np.ones(len(held))], np.r_[0, 0, z[held]]]
    *forces, offset, tilt = np.linalg.solve(np.transpose(columns), -misfit(loads))
    scale = max((abs(a.across) + abs(a.along) for a in loads), default=0.0)
    thrust = -sum(action.along for action in loads)
    reactions = [
        Action("bearing", bearing.at, complex(force), thrust * bearing.thrust)
        for bearing, force in zip(bearings, _cleaned(np.array(forces), scale), strict=True)
    ]
    actions = [*loads, *reactions]
    shear, moment = _bending(z, actions)
    slope, deflection = _integrate(z, moment, stiffness)
    return Beam(
        tuple(loads),
        tuple(reactions),
        z,
        _cleaned(shear, scale),
        _cleaned(moment, scale * z[-1] / 1e3),
        _carried(z, [(a.at, a.torque) for a in actions]),
        _carried(z, [(a.at, a.along) for a in actions]),
        slope + tilt,
        deflection + offset + tilt * z,
    )


def _station(place: float | Sequence[float]) -> Array:
    """Round a place, so that a load and a step that differ by round-off meet."""
    return np.round(place, 7)


def _passed(z: Array, at: float) -> Array:
    return np.arange(len(z)) > np.searchsorted(z, _station(at))


def _bending(z: Array, actions: Sequence[Action]) -> tuple[Array, Array]:
    """Return the shear force in N and the moment in N·m."""
    shear, moment = np.zeros((2, len(z)), dtype=complex)
    for action in actions:
        passed = _passed(z, action.at)
        shear += passed * action.across
        moment += passed * (action.across * (z - _station(action.at)) / 1e3 + action.couple)
    return shear, moment


def _integrate(z: Array, moment: Array, second_moments: Array) -> tuple[Array, Array]:
    """Return E times the slope and the deflection of a beam whose first end is clamped."""
    step = np.diff(z)
    first, last = 1e3 * moment[:-1] / second_moments, 1e3 * moment[1:] / second_moments
    slope = np.r_[0, np.cumsum(step * (first + last) / 2)]
    return slope, np.r_[0, np.cumsum(step * slope[:-1] + step**2 * (2 * first + last) / 6)]


def _carried(z: Array, loads: Sequence[tuple[float, float]]) -> Array:
    """Return the torque or axial force in the shaft. The last load takes up any rounding."""
    acting = [(at, value) for at, value in loads if value]
    if not acting:
        return np.zeros(len(z))
    carried = -sum(_passed(z, at) * value for at, value in acting)
    return _cleaned(carried * ~_passed(z, max(acting)[0]), max(abs(v) for _, v in acting))


def _cleaned(values: Array, scale: float) -> Array:
    """Turn round-off into zero, so that a stretch without load has none."""
    real, imaginary = (
        np.where(abs(part) > _ROUND_OFF * scale, part, 0.0) for part in (values.real, values.imag)
    )
    return real + 1j * imaginary if np.iscomplexobj(values) else real
