"""How well predicted lives agree with tested ones."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Statistics:
    """Agreement with the tests that failed. Ratios are predicted ÷ tested life.

    A test for which no failure was predicted lies outside every band, and counts in `missed`. It
    has no ratio, so the other measures leave it out.
    """

    count: int
    missed: int
    within_2: float  # share within a factor of 2
    within_3: float
    t_rms: float | None  # 10 to the RMS of log10(ratio); Gezer (2020) Eqs. 4.1 and 4.2
    bias: float | None  # geometric mean ratio; above 1 is non-conservative
    worst: float | None  # largest ratio
    worst_case: str | None
    correlation: float | None  # Pearson's, of the lives; Gezer (2020) Eq. 4.3
    log_correlation: float | None  # the same, of their logarithms


def compare(tests: Iterable[tuple[str, float | None, float]]) -> Statistics | None:
    """Summarise (name, predicted life, tested life) triples."""
    triples = list(tests)
    finite = [triple for triple in triples if triple[1] is not None]
    count = len(triples)
    if not finite:
        return Statistics(count, count, 0.0, 0.0, *[None] * 6) if count else None
    lives = np.array([triple[1:] for triple in finite], dtype=float).T
    error = np.log10(lives[0] / lives[1])
    return Statistics(
        count=count,
        missed=count - len(finite),
        within_2=float(np.sum(np.abs(error) <= np.log10(2))) / count,
        within_3=float(np.sum(np.abs(error) <= np.log10(3))) / count,
        t_rms=float(10 ** np.sqrt(np.mean(error**2))),
        bias=float(10 ** error.mean()),
        worst=float(10 ** error.max()),
        worst_case=finite[int(np.argmax(error))][0],
        correlation=_pearson(lives),
        log_correlation=_pearson(np.log(lives)),
    )


def _pearson(pair: np.ndarray) -> float | None:
    if pair.shape[1] < 3 or (np.ptp(pair, axis=1) <= 1e-12 * np.abs(pair).max(axis=1)).any():
        return None
    return float(np.corrcoef(pair)[0, 1])
