"""Symmetric stress tensors, stored along the last axis as xx, yy, zz, xy, yz, xz."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from notchfe._errors import InputError

Array = NDArray[Any]

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
"""The order of a stress's six components, in every array."""
_TO_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
ROW, COLUMN = (0, 1, 2, 0, 1, 0), (0, 1, 2, 1, 2, 2)  # of each component in the matrix
_MULTIPLICITY = np.array([1.0, 1.0, 1.0, 2.0, 2.0, 2.0])


def _tensors(stress: ArrayLike) -> Array:
    found = np.asarray(stress)
    if found.shape[-1:] != (6,):
        raise InputError(
            f"Give stresses as (..., 6), in the order {COMPONENTS}; not {found.shape}."
        )
    return found


def as_matrix(stress: Array) -> Array:
    """Return (..., 3, 3) tensors."""
    return _tensors(stress)[..., _TO_MATRIX]


def from_matrix(matrix: Array) -> Array:
    return matrix[..., ROW, COLUMN]


def rotate(stress: Array, rotation: Array) -> Array:
    """Return R σ Rᵀ. With the components in front, it is five times as fast as matmul."""
    turn = np.ascontiguousarray(np.moveaxis(rotation, (-2, -1), (0, 1)))
    half = np.einsum("ij...,jk...->ik...", turn, np.moveaxis(_tensors(stress), -1, 0)[_TO_MATRIX])
    pairs = zip(ROW, COLUMN, strict=True)
    return np.stack([np.einsum("k...,k...->...", half[i], turn[j]) for i, j in pairs], axis=-1)


def trace(stress: Array) -> Array:
    return stress[..., 0] + stress[..., 1] + stress[..., 2]


def hydrostatic(stress: Array) -> Array:
    """Return a third of the trace."""
    return trace(_tensors(stress)) / 3


def contract(a: Array, b: Array) -> Array:
    """Return the double contraction a : b."""
    return (a * b) @ _MULTIPLICITY


def von_mises_product(a: Array, b: Array) -> Array:
    """Return the bilinear form whose value at (σ, σ) is the von Mises stress squared."""
    return 1.5 * contract(a, b) - 0.5 * trace(a) * trace(b)


def energy_product(a: Array, b: Array, poissons_ratio: float) -> Array:
    """Return the bilinear form whose value at (σ, σ) is 2E times the strain energy density."""
    return (1 + poissons_ratio) * contract(a, b) - poissons_ratio * trace(a) * trace(b)


def lame(poissons_ratio: float) -> tuple[float, float]:
    """Return λ and μ for a Young's modulus of 1."""
    shear = 0.5 / (1 + poissons_ratio)
    return 2 * shear * poissons_ratio / (1 - 2 * poissons_ratio), shear


def von_mises(stress: Array) -> Array:
    """Return √(3 J₂)."""
    stress = _tensors(stress)
    return np.sqrt(np.maximum(von_mises_product(stress, stress), 0.0))


def principal(stress: Array) -> Array:
    """Return the principal stresses, largest first."""
    return np.linalg.eigvalsh(as_matrix(stress))[..., ::-1]


def principal_size(stress: Array) -> Array:
    """Return the size of the principal stress that is farthest from zero."""
    return np.abs(principal(stress)).max(axis=-1)


def tresca(stress: Array) -> Array:
    """Return σ₁ − σ₃, twice the largest shear stress."""
    return np.ptp(principal(stress), axis=-1)


def traction(stress: Array, normal: Array) -> Array:
    return np.einsum("...ij,...j->...i", as_matrix(stress), normal)


def largest_principal(stress: Array) -> float:
    """Return the largest principal stress of (n, 6) in size. None exceeds its tensor's norm."""
    norms = np.sqrt(stress**2 @ [1, 1, 1, 2, 2, 2])
    least = principal_size(stress[[norms.argmax()]]).max()
    return float(principal_size(stress[norms >= 0.999 * least]).max())
