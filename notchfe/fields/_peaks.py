"""Stress concentration factors, read from a field's surface."""

from collections.abc import Sequence
from math import sqrt

import numpy as np

from notchfe.fields._interface import Field
from notchfe.fields._tensors import principal, von_mises


def concentration(field: Field, channel: str) -> tuple[float, float]:
    """Return the largest principal and von Mises stress, each over its nominal value."""
    stress = field.surface().stress[field.channels.index(channel)]
    nominal = sqrt(3) if channel == "torsion" else 1.0
    return float(np.abs(principal(stress)).max()), float(von_mises(stress).max()) / nominal


def largest_change(a: Sequence[float], b: Sequence[float]) -> float:
    """Return the largest relative difference between two sets of factors."""
    return float(np.abs(np.divide(b, a) - 1).max())
