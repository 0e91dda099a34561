"""Principal shear of a tensor in closed form, and its peaks over a sinusoidal cycle.

The amplitude of the shear along one direction of one plane is the largest value that it takes at
any phase θ of A(θ) = sine · cos θ + cosine · sin θ. So the largest amplitude over all planes and
directions is the largest principal shear of A(θ): a search over one angle instead of three.

Tensors here have their six components along the first axis, and vectors their three.
"""

from typing import NamedTuple

import numpy as np

from notchfe.fields._tensors import Array
from notchfe.fields._ties import (
    EQUAL,
    pointing,
)

SAMPLES = 16
_STEP = np.pi / SAMPLES
_PHASES = np.arange(SAMPLES) * _STEP
_PROBE = 1e-3  # rad, for the differences of Newton's method
_TINY = 1e-100
_SINGLE = 1e-5  # samples in single precision that differ by a smaller share are equal


class Axes(NamedTuple):
    """Principal axes. `lone` belongs to the principal value that lies farthest from the others."""

    lone: Array
    far: Array  # the axis at the other end of Mohr's largest circle
    middle: Array
    centre: Array  # of that circle
    radius: Array  # signed: the principal value of `lone` is centre + radius
    second: Array  # radius of the circle through `lone` and `middle`, ÷ |radius|


def deviator(tensor: Array) -> Array:
    result = np.array(tensor, order="C")
    result[:3] -= (tensor[0] + tensor[1] + tensor[2]) / 3
    return result


def _dot(a: Array, b: Array) -> Array:
    """Return a : b / 2, which is J2 for a deviator with itself."""
    return (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) / 2 + a[3] * b[3] + a[4] * b[4] + a[5] * b[5]


def _cofactors(tensor: Array) -> Array:
    xx, yy, zz, xy, yz, xz = tensor
    diagonal = [yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy]
    return np.array([*diagonal, yz * xz - xy * zz, xy * xz - yz * xx, xy * yz - xz * yy])


def _apply(tensor: Array, vector: Array) -> Array:
    (xx, yy, zz, xy, yz, xz), (x, y, z) = tensor, vector
    return np.array([xx * x + xy * y + xz * z, xy * x + yy * y + yz * z, xz * x + yz * y + zz * z])


def _lode(j2: Array, j3: Array) -> tuple[Array, Array]:
    """Return √J2, and the sine of three times Lode's angle: 0 in pure shear, 1 in tension."""
    j2 = np.maximum(j2, _TINY)
    root = np.sqrt(j2)
    return root, np.minimum(np.abs(j3) * (1.5 * 3**0.5) / (j2 * root), 1.0)


def _shear(j2: Array, j3: Array) -> Array:
    root, sine = _lode(j2, j3)
    return root * np.cos(np.arcsin(sine) / 3)


def principal_shear(tensor: Array) -> Array:
    """Return (σ1 − σ3) / 2."""
    s = deviator(tensor)
    return _shear(_dot(s, s), _dot(_cofactors(s), s) * (2 / 3))


def first_principal(tensor: Array) -> Array:
    """Return σ1."""
    s = deviator(tensor)
    j3 = _dot(_cofactors(s), s) * (2 / 3)
    root, sine = _lode(_dot(s, s), j3)
    swing = root * np.cos(np.arccos(np.copysign(sine, j3)) / 3) * (2 / 3**0.5)
    return (tensor[0] + tensor[1] + tensor[2]) / 3 + swing


def tangents(normal: Array) -> tuple[Array, Array]:
    """Return two unit vectors that complete a unit vector to an orthonormal frame."""
    x, y, z = normal
    sign = np.copysign(1.0, z + 0.3)  # the switch is off the equator, where normals often lie
    a = -1 / (sign + z)
    b = x * y * a
    return np.array([1 + sign * x * x * a, sign * b, -sign * x]), np.array(
        [b, sign + y * y * a, -y]
    )


def principal_axes(tensor: Array) -> Axes:
    """Diagonalise in closed form: first the well-conditioned lone axis, then a 2 × 2 rest."""
    s = deviator(tensor)
    j3 = _dot(_cofactors(s), s) * (2 / 3)
    root, sine = _lode(_dot(s, s), j3)
    side = np.where(sine < 1e-11, 1.0, j3)  # in pure shear, the tensile axis is the lone one
    value = np.copysign(root * np.cos(np.arccos(sine) / 3) * (2 / 3**0.5), side)
    shifted = s / root
    shifted[:3] -= value / root
    lone = pointing(_null_vector(shifted))
    u, v = tangents(lone)
    su = _apply(s, u)
    sign = -np.sign(value)
    half, cross = sign * ((su * u).sum(axis=0) + value / 2), sign * (su * v).sum(axis=0)
    angle, split = np.arctan2(cross, half) / 2, np.sqrt(half**2 + cross**2)
    angle *= split > EQUAL * root  # two equal principal values leave their axes free
    cos, sin = np.cos(angle), np.sin(angle)
    radius = 0.75 * value - sign * split / 2
    centre = (tensor[0] + tensor[1] + tensor[2]) / 3 + value - radius
    turn = np.copysign(1.0, cos + 0.3 * sin)  # at ±90° both angles give the same axes
    cos, sin = cos * turn, sin * turn
    return Axes(lone, cos * u + sin * v, cos * v - sin * u, centre, radius, 1 - split / abs(radius))


def _null_vector(singular: Array) -> Array:
    """Every column of the cofactors is a multiple of the null vector: take the longest."""
    xx, yy, zz, xy, yz, xz = _cofactors(singular)
    column = np.where(xx >= yy, [xx, xy, xz], [xy, yy, yz])
    column = np.where(zz > np.maximum(xx, yy), [xz, yz, zz], column)
    return column / np.sqrt((column**2).sum(axis=0))


def shear_peaks(sine: Array, cosine: Array, share: float) -> tuple[Array, Array, Array]:
    """Find the peaks of the principal shear of A(θ) that may reach `share` of the highest.

    Return each peak's point and phase, and which points stay above that share at every phase.
    """
    terms = _invariant_terms(deviator(sine), deviator(cosine))
    shear, lode = _sampled(terms)
    before, after = np.roll(shear, 1, axis=0), np.roll(shear, -1, axis=0)
    top = shear >= np.maximum(before, after) * (1 - _SINGLE)
    # Where two principal values cross, the curve has a kink that can hide a second peak.
    kinked = top & (lode > 0.9)
    start = top | np.roll(kinked, 1, axis=0) | np.roll(kinked, -1, axis=0)
    # A convex function of (cos θ, sin θ) falls no faster than a cosine away from a peak.
    highest = shear.max(axis=0)
    start &= shear >= share * float(np.cos(_STEP)) * highest
    point, sample = np.divmod(np.flatnonzero(start.T), SAMPLES)
    at = sample * len(highest) + point
    guess = _vertex(before.take(at), shear.take(at), after.take(at), _STEP) * top.take(at)
    guess *= np.abs(before.take(at) - after.take(at)) > _SINGLE * shear.take(at)
    phase = _climb(terms.take(point, axis=1), _PHASES[sample] + guess)
    fresh = np.ones(len(point), dtype=bool)
    fresh[1:] = (np.diff(point) > 0) | (np.abs(np.diff(phase)) > 1e-3)
    return point[fresh], phase[fresh], shear.min(axis=0) >= share * highest


def _sampled(terms: Array) -> tuple[Array, Array]:
    """Return the relative shear and Lode's sine at each phase. Single precision finds the peaks."""
    size = terms[0] + terms[2] + _TINY
    c, s = np.cos(_PHASES, dtype=np.float32)[:, None], np.sin(_PHASES, dtype=np.float32)[:, None]
    j2 = np.hstack([c * c, c * s, s * s]) @ (terms[:3] / size).astype(np.float32)
    cubes = np.hstack([c**3, c * c * s, c * s * s, s**3])
    j3 = cubes @ (terms[3:] / (size * np.sqrt(size))).astype(np.float32)
    root, lode = _lode(np.maximum(j2, 1e-12), j3)
    return root * np.cos(np.arcsin(lode) / 3), lode


def _vertex(left: Array, centre: Array, right: Array, spacing: float) -> Array:
    """Return the step to the top of a parabola, or else uphill, of half a sample at most."""
    bend = np.maximum(2 * centre - left - right, 1e-12 * centre)
    return np.clip(spacing / 2 * (right - left) / bend, -_STEP / 2, _STEP / 2)


def _invariant_terms(a: Array, b: Array) -> Array:
    """Return the coefficients of J2 and J3 of a·c + b·s, as polynomials in c and s."""
    ca, cb = _cofactors(a), _cofactors(b)
    j3 = [_dot(ca, a) * (2 / 3), 2 * _dot(ca, b), 2 * _dot(cb, a), _dot(cb, b) * (2 / 3)]
    return np.array([_dot(a, a), 2 * _dot(a, b), _dot(b, b), *j3])


def _climb(terms: Array, phase: Array) -> Array:
    """Move each phase uphill to its peak, by Newton's method with a bounded step."""
    active = np.arange(len(phase))
    turn = np.array([[-_PROBE], [0.0], [_PROBE]])
    along, across = np.cos(turn), np.sin(turn)
    for _ in range(2 * SAMPLES):
        cos, sin = np.cos(phase[active]), np.sin(phase[active])
        c, s = cos * along - sin * across, sin * along + cos * across
        cc, ss = c * c, s * s
        j2 = terms[0] * cc + terms[1] * c * s + terms[2] * ss
        j3 = cc * (terms[3] * c + terms[4] * s) + ss * (terms[5] * c + terms[6] * s)
        left, centre, right = _shear(j2, j3)
        step = _vertex(left, centre, right, _PROBE)
        step *= np.abs(right - left) > 1e-11 * centre  # on a level ridge, stay
        phase[active] += step
        moving = np.abs(step) > 1e-3  # the error left is of the order of the step squared
        active, terms = active[moving], terms.compress(moving, axis=1)
        if not len(active):
            break
    return phase
