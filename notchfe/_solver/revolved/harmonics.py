"""A turned stretch under any tractions on its two end faces, as a Fourier series round the axis.

Amplitudes are complex: a displacement is the real part of (U, −iV, W)·exp(inθ). So one real matrix
serves the cosine and the sine of a harmonic.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.sparse import coo_array

from notchfe._mesh.meridian import MeridianMesh
from notchfe._solver.revolved.fourier import FourierElements, U, V, W, factorised
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._swept import MERIDIANS
from notchfe.fields._tensors import Array
from notchfe.shapes._section import CHANNELS, Section
from notchfe.shapes._stretch import oval_fading

# The stress of `CHANNELS` at (n, 3) points of a joint; None at a stub, which takes beam theory's.
EndStress = Callable[[Array], Array] | None

_HARMONICS = MERIDIANS // 2
# Of the highest traction. Below _NOISE · n harmonic n is left out: the higher, the sooner it fades.
_NOISE, _FADED = 1.2e-3, 3e-3
_LASTING = 2  # up to this harmonic, the whole stretch is solved
_ANGLES = np.linspace(0, 2 * np.pi, 128, endpoint=False)  # at which a joint is sampled
_PHASE = np.array([1, 1, 1, -1j, -1j, 1])  # of the stresses


def solve_harmonics(
    mesh: MeridianMesh, ends: Sequence[EndStress], section: Section, poissons_ratio: float
) -> dict[str, Array]:
    """Return the part's nodes and cells, and its stress as `SweptField` takes it."""
    elements, every = FourierElements(mesh, poissons_ratio), (U, V, W)
    dofs, (level, one) = elements.dofs(every), (elements.strain_operator(n, every) for n in (0, 1))
    slope = one - level  # the strain is linear in n, and so the stiffness quadratic
    stiffness, even, odd = (elements.stiffness(strain, dofs) for strain in (level, slope, one))
    terms = np.array([stiffness.data, odd.data - stiffness.data - even.data, even.data])
    lower, upper = (
        _End(mesh, edges, stress, section)
        for edges, stress in zip((mesh.support, mesh.load), ends, strict=True)
    )
    nodes, cells = np.unique(mesh.cells[mesh.in_part], return_inverse=True)
    amplitudes = np.zeros((_HARMONICS, len(nodes), 6, len(CHANNELS)), np.complex64)
    for n in range(_HARMONICS):
        free = np.repeat((lower.feels(n) | upper.feels(n))[:, None], 3, axis=1)
        if not free.any():
            continue
        free[lower.outermost, [V, W]] &= n > 1  # no rigid motion
        unknowns = elements.unknowns(free, n)
        stiffness.data = [1, n, n**2] @ terms
        factor = factorised(unknowns.T.tocsr() @ stiffness @ unknowns)
        forces = (upper.forces(n) - lower.forces(n)).reshape(free.size, -1).view(float)
        moved = unknowns @ factor.solve(unknowns.T @ forces)
        amplitudes[n] = elements.stresses(level + n * slope, moved[dofs]).view(complex)[nodes]
    amplitudes *= _PHASE[:, None] * MERIDIANS / 2
    amplitudes[0] *= 2
    stress = np.fft.irfft(amplitudes, MERIDIANS, axis=0)
    return {
        "points": mesh.points[nodes],
        "cells": cells.reshape(-1, 6),
        "stress": stress.transpose(3, 0, 1, 2),
        "dofs": np.array(free.size),
    }


class _End:
    """The tractions on an end face, as if it looked along +z.

    Beam theory's are added, so that they have exactly the resultants of the unit loads.
    """

    def __init__(
        self, mesh: MeridianMesh, edges: Array, stress: EndStress, section: Section
    ) -> None:
        local, weights = np.polynomial.legendre.leggauss(4)
        shape, radii = ELEMENTS["line3"].shape((local[:, None] + 1) / 2), mesh.points[edges, 0]
        r, z = (radii @ shape.T).ravel(), mesh.points[edges, 1].mean()
        weights = r * np.outer(np.abs(radii[:, 1] - radii[:, 0]), weights / 2).ravel()
        # Harmonic, radius, component, channel
        self._traction = np.zeros((_HARMONICS, len(r), 3, len(CHANNELS)), complex)
        if stress is not None:
            self._traction += _spectrum(stress, r, z)[:_HARMONICS]
        force, torque, moment, _ = (section.resultant(channel) / np.pi for channel in CHANNELS)
        motions = [  # harmonic, rigid motion, and each load's work on it
            (0, np.outer(r**0, [0, 0, 1]), [force / 2, 0, 0, 0]),
            (0, np.outer(r, [0, 1, 0]), [0, 1j * torque / 2, 0, 0]),
            (1, np.outer(r, [0, 0, 1]), [0, 0, moment, -1j * moment]),
            (1, np.outer(r**0, [1, -1, 0]), [0, 0, 0, 0]),
        ]
        for n, motion, due in motions:
            lack = np.array(due) - np.einsum("p,pi,pic->c", weights, motion, self._traction[n])
            self._traction[n] += motion[..., None] * lack / (weights @ motion**2).sum()
        places = np.repeat(edges, len(local), axis=0).ravel(), np.arange(len(r)).repeat(3)
        entries = (np.tile(shape, (len(edges), 1)) * weights[:, None]).ravel()
        self._spread = coo_array((entries, places), shape=(len(mesh.points), len(r))).tocsr()
        self.outermost = edges.ravel()[radii.argmax()]
        self._radius, self._depth = mesh.points[:, 0], np.abs(mesh.points[:, 1] - z)
        self._wall = radii.min(), radii.max()

    def forces(self, n: int) -> Array:
        """Return them as (node, 3 · channel)."""
        return np.asarray(self._spread @ self._traction[n].reshape(self._spread.shape[1], -1))

    def feels(self, n: int) -> Array:
        """Tell which nodes a harmonic reaches. In a bar it fades by a factor of e over R/n."""
        sizes = np.abs(self._traction).max(axis=(1, 2))
        share = (sizes[n] / sizes.max(axis=0)).max()
        heard = share >= _NOISE * max(n, 4)
        if not heard or n <= _LASTING:
            return np.full(len(self._depth), heard)
        inner, outer = self._wall
        fading = max(1.0, 2 * oval_fading(2 * outer, 2 * inner) / outer) / n
        depth = fading * np.log(share / _FADED)  # in radii
        return np.asarray(self._depth < depth * self._radius[self._depth < depth * outer].max())


def _spectrum(stress: Callable[[Array], Array], r: Array, z: float) -> Array:
    """Return the (harmonic, radius, 3, channel) amplitudes of the traction on a plane."""
    cos, sin = np.cos(_ANGLES)[:, None], np.sin(_ANGLES)[:, None]
    points = np.stack(np.broadcast_arrays(r * cos, r * sin, z), axis=-1)
    values = stress(points.reshape(-1, 3)).reshape(-1, *points.shape[:2], 6)
    zz, yz, xz = values[..., 2], values[..., 4], values[..., 5]
    traction = np.stack([cos * xz + sin * yz, cos * yz - sin * xz, zz]).transpose(2, 3, 0, 1)
    spectrum = np.fft.rfft(traction, axis=0) * np.array([1, 1j, 1])[:, None] * 2 / len(_ANGLES)
    spectrum[0] /= 2
    return spectrum
