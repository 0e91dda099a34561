"""Finding where a life crosses its target, when it may be endless, jump, turn back or not exist."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

import numpy as np

from notchfe._errors import NotchfeError

LIFE_TOLERANCE = 1e-3  # a solution's life is this much longer than the target at most
_VALUE_TOLERANCE = 2e-5  # or it is this near, relatively, to a value that fails
_SCAN = 9  # values tried across a stated range
_EDGE_STEPS = 7  # halvings towards the last value at which the case is possible
_CLIP = 5.0  # on the margin, so that an endless life leaves the secant a slope


class _Impossible(Exception):
    pass


class Search:
    """Samples `margin(x)` = ln(life / target), which is infinite where nothing fails."""

    def __init__(self, margin: Callable[[float], float]) -> None:
        self._margin = margin
        self.margins: dict[float, float] = {}
        self.errors: dict[float, NotchfeError] = {}

    def scan(self, low: float, high: float) -> None:
        """Sample a range, and close in on where the case stops being possible."""
        spaced = np.geomspace if low > 0 else np.linspace
        values = [float(value) for value in spaced(low, high, _SCAN)]
        possible = [self._try(value) for value in values]
        for (a, a_works), (b, b_works) in pairwise(zip(values, possible, strict=True)):
            if a_works != b_works:
                self._approach(*((a, b) if a_works else (b, a)))

    def widen(self, start: float, steps: int, step: float = 2.0) -> None:
        """Multiply and divide `start` by `step`, the more promising way first, up to a crossing."""
        self._try(start)
        reached = {step: 0, 1 / step: 0}

        def value(ratio: float) -> float:
            return start * ratio ** reached[ratio]

        def promise(ratio: float) -> tuple[float, int]:
            return abs(self.margins.get(value(ratio), math.inf)), reached[ratio]

        while reached and not self._brackets():
            ratio = min(reached, key=promise)
            inner = value(ratio)
            reached[ratio] += 1
            outer = value(ratio)
            inner_works, outer_works = inner in self.margins, self._try(outer)
            if inner_works != outer_works:
                self._approach(*((inner, outer)[:: 1 if inner_works else -1]))
            if reached[ratio] == steps or (inner_works and not outer_works):
                del reached[ratio]

    def crossings(self) -> list[tuple[float, float]]:
        """Refine each crossing, to a value that reaches the target and one that fails."""
        return [self._refine(low, high) for low, high in self._brackets()]

    def _try(self, value: float) -> bool:
        if value not in self.margins and value not in self.errors:
            try:
                self.margins[value] = self._margin(value)
            except NotchfeError as error:
                self.errors[value] = error
        return value in self.margins

    def _brackets(self) -> list[tuple[float, float]]:
        pairs = pairwise(sorted(self.margins))
        return [(a, b) for a, b in pairs if (self.margins[a] >= 0) != (self.margins[b] >= 0)]

    def _approach(self, possible: float, impossible: float) -> None:
        reaches = self.margins[possible] >= 0
        for _ in range(_EDGE_STEPS):
            middle = (possible + impossible) / 2
            if not self._try(middle):
                impossible = middle
            elif (self.margins[middle] >= 0) != reaches:
                return
            else:
                possible = middle

    def _refine(self, low: float, high: float) -> tuple[float, float]:
        """Brent's method keeps a bracket, so it also ends at a jump."""
        from scipy.optimize import brentq

        def miss(value: float) -> float:
            if low < value < high:  # so that the answer, as it is printed, has been tried
                value = min(max(float(f"{value:.6g}"), low), high)
            if not self._try(value):
                raise _Impossible
            margin = self.margins[value]
            if 0 <= margin <= LIFE_TOLERANCE:
                return 0.0
            return min(max(margin - LIFE_TOLERANCE / 2, -_CLIP), _CLIP)

        with suppress(_Impossible):
            brentq(miss, low, high, xtol=1e-9 * (high - low), rtol=_VALUE_TOLERANCE, disp=False)
        pairs = [
            (a, b) if self.margins[a] >= 0 else (b, a)
            for a, b in self._brackets()
            if low <= a and b <= high
        ]
        return min(pairs, key=lambda pair: self.margins[pair[0]])
