"""The root of a sum of two powers, which is the form of every strain-based law here."""

import numpy as np
from numpy.typing import ArrayLike

from notchfe._errors import ComputationError
from notchfe.fields._tensors import Array


def solve_power_sum(total: ArrayLike, a: ArrayLike, p: float, b: ArrayLike, q: float) -> Array:
    """Return x ≥ 0 with a·x^p + b·x^q = total, for positive a, b, p and q. Zero for total ≤ 0.

    The root is bracketed from above by the x at which either term alone makes the total. In
    logarithms the sum is convex, so Newton's steps fall from there to the root and never pass it.
    """
    total = np.asarray(total, dtype=float)
    loaded = ~(total <= 0)  # keeps NaN, which must not come back as a root of zero
    log_total = np.log(np.where(loaded, total, 1.0))
    log_a, log_b = np.log(a) - log_total, np.log(b) - log_total
    log_x = np.minimum(-log_a / p, -log_b / q)
    for _ in range(60):
        first, second = np.exp(log_a + p * log_x), np.exp(log_b + q * log_x)
        both = first + second
        excess = np.log(both)
        log_x = log_x - excess * both / (p * first + q * second)
        if np.all(excess < 1e-8):  # the step just taken has squared this error
            return np.where(loaded, np.exp(log_x), 0.0)
    raise ComputationError("The stress-strain or strain-life equation has no finite solution.")
