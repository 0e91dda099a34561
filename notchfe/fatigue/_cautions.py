"""From checks on many load rows to the warnings of each."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike


def warnings_by_row(checks: Mapping[str, ArrayLike], rows: int) -> list[list[str]]:
    """`checks` tells where each text applies: one flag for each row, or one for them all."""
    found: list[list[str]] = [[] for _ in range(rows)]
    for text, applies in checks.items():
        for row in np.flatnonzero(np.broadcast_to(applies, rows)):
            found[row].append(text)
    return found
