"""Loads as the fatigue methods take them: nominal stresses in MPa, one column per channel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Cycles:
    """Constant-amplitude load rows. Each is mean + sine · sin ωt + cosine · cos ωt."""

    channels: tuple[str, ...]
    mean: NDArray[Any]  # (row, channel)
    sine: NDArray[Any]  # (row, channel); the whole amplitude where the row is proportional
    cosine: NDArray[Any]  # (row, channel); exactly zero where the row is proportional
    labels: tuple[str, ...]  # how a message names each row

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def amplitude(self) -> NDArray[Any]:
        return np.hypot(self.sine, self.cosine)

    @property
    def proportional(self) -> NDArray[Any]:
        """Tell, per row, whether all channels alternate in phase or in antiphase."""
        return np.asarray(~self.cosine.any(axis=1))


@dataclass(frozen=True)
class History:
    """One load history that repeats until failure. Lives count its repeats."""

    channels: tuple[str, ...]
    samples: NDArray[Any]  # (time, channel)
    label: str

    def __len__(self) -> int:
        return 1

    @property
    def middle(self) -> NDArray[Any]:
        """The centre of each channel's range."""
        return (self.samples.max(axis=0) + self.samples.min(axis=0)) / 2


@dataclass(frozen=True)
class Blocks:
    """Constant-amplitude load blocks that repeat together until failure. Lives count repeats."""

    cycles: Cycles
    counts: NDArray[Any]  # (block,) cycles in one repeat; may be zero
    label: str

    def __len__(self) -> int:
        return 1

    @property
    def channels(self) -> tuple[str, ...]:
        return self.cycles.channels

    @property
    def active(self) -> NDArray[Any]:
        """Tell which blocks occur and alternate. The others do no fatigue damage."""
        return np.asarray((self.counts > 0) & self.cycles.amplitude.any(axis=1))


Loading = Cycles | History | Blocks
