"""Cyclic tensors, and the normal and shear stress that they put on a plane."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from notchfe._errors import InputError
from notchfe.fatigue import _arguments as checks
from notchfe.fatigue._loading import Blocks, Cycles, Loading
from notchfe.fields._tensors import (
    Array,
    contract,
    trace,
    traction,
    von_mises,
    von_mises_product,
)
from notchfe.fields._ties import SKEW, floor_of, pointing

ShearAmplitude = Literal["maximum-variance", "circumscribed-circle", "rectangular-hull"]


@dataclass(frozen=True)
class Cycle:
    """A tensor at n points: mean + waves[0] · sin ωt + waves[1] · cos ωt.

    A proportional cycle may have one wave. A history has up to one per channel: uncorrelated
    signals, each with the variance of a unit sine.
    """

    mean: Array  # (n, 6)
    waves: Array  # (wave, n, 6)

    @classmethod
    def of(cls, mean: ArrayLike, *waves: ArrayLike) -> Self:
        """Take stresses of shape (n, 6), or (6,) for one point or for all. One may be just 0."""
        parts = [checks.numbers(part, "A cycle's stress") for part in (mean, *waves)]
        widths = {part.shape[-1:] for part in parts if part.ndim or part}
        if not waves or len(widths) != 1 or () in widths or any(part.ndim > 2 for part in parts):
            raise InputError(
                "A cycle needs a mean and at least one wave, each of shape (n, 6) or (6,). "
                f"These have {[part.shape for part in parts]}."
            )
        named = {f"wave {n}" if n else "mean": np.atleast_2d(x) for n, x in enumerate(parts)}
        stacked = np.array(checks.together(**named))
        return cls(stacked[0], stacked[1:])

    def __len__(self) -> int:
        return len(self.mean)

    def __getitem__(self, index: Array | slice) -> "Cycle":
        return Cycle(self.mean[index], self.waves[:, index])

    @property
    def proportional(self) -> Array:
        """Tell which points have only their first wave."""
        return np.asarray(~self.waves[1:].any(axis=(0, 2)))

    @property
    def radial(self) -> Array:
        """Tell which points are proportional, with a mean that is a multiple of the amplitude."""
        rest = self.mean - self.mean_ratio[:, None] * self.waves[0]
        return self.proportional & (contract(rest, rest) <= 1e-20 * contract(self.mean, self.mean))

    @property
    def mean_ratio(self) -> Array:
        """The multiple of the first wave that comes closest to the mean."""
        wave = self.waves[0]
        return contract(self.mean, wave) / np.maximum(contract(wave, wave), 1e-100)


def check_stresses(cycle: Cycle) -> None:
    """Refuse what is no cycle of tensors: a Cycle can hold loads too."""
    if not isinstance(cycle, Cycle) or cycle.mean.shape[1:] != (6,):
        raise InputError("Give Cycle.of(mean, *waves), with six stresses: xx, yy, zz, xy, yz, xz.")


@dataclass(frozen=True)
class Plane:
    """One plane at each point, with what acts on it."""

    normal: Array  # (n, 3)
    shear: Array  # amplitude; of a strain tensor, half the engineering shear strain
    normal_amplitude: Array
    normal_mean: Array

    @classmethod
    def empty(cls, count: int) -> Self:
        return cls(np.zeros((count, 3)), np.zeros(count), np.zeros(count), np.zeros(count))

    def put(self, index: Array, other: "Plane") -> None:
        self.normal[index], self.shear[index] = pointing(other.normal.T).T, other.shear
        self.normal_amplitude[index] = other.normal_amplitude
        self.normal_mean[index] = other.normal_mean


def dyad(normal: Array) -> Array:
    """Return the (6, …) weights q for which n·σ·n = Σ q σ, given (3, …) normals."""
    x, y, z = normal
    return np.array([x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z])


def _product(a: Array, b: Array) -> Array:
    """Return (AB + BA) / 2 of tensors that have their components along the first axis."""
    xy, yz, xz = a[3:] * b[3:]
    normal = a[:3] * b[:3] + [xy + xz, xy + yz, yz + xz]
    shear = [
        (a[i] + a[j]) * b[k] + a[k] * (b[i] + b[j]) + a[p] * b[q] + a[q] * b[p]
        for i, j, k, p, q in ((0, 1, 3, 4, 5), (1, 2, 4, 3, 5), (0, 2, 5, 3, 4))
    ]
    return np.concatenate([normal, np.divide(shear, 2)])


class Resolver:
    """Resolves a cycle on many planes at once.

    The products of the shear vectors of two waves A and B are n·AB·n − (n·A·n)(n·B·n), so every
    quantity on a plane follows from a few quadratic forms in its normal.
    """

    def __init__(self, cycle: Cycle, definition: ShearAmplitude, stress: Cycle | None = None):
        self.hull = definition == "rectangular-hull"
        self.count = len(cycle.waves)
        self.pairs = list(combinations_with_replacement(range(self.count), 2))
        waves = np.ascontiguousarray(cycle.waves.swapaxes(1, 2))
        squares = [_product(waves[i], waves[j]) for i, j in self.pairs]
        own = [] if stress is None else list(stress.waves.swapaxes(1, 2))
        mean = (cycle if stress is None else stress).mean.T
        forms = np.array([mean, *waves, *squares, *own])
        self.forms = np.ascontiguousarray(forms.transpose(2, 0, 1))  # (n, form, 6)

    def on(self, index: Array, normal: Array) -> tuple[Array, Array, Array]:
        """Return τ_a, σ_n,a and σ_n,m on the normals (3, len(index), k)."""
        values = self.forms.take(index, axis=0) @ dyad(normal).swapaxes(0, 1)
        return self._combine(np.ascontiguousarray(values.swapaxes(0, 1)))

    def on_grid(self, index: Array, normals: Array) -> tuple[Array, Array, Array]:
        """Return the same on (3, k) normals that all points share."""
        return self._combine(self.forms[index].swapaxes(0, 1) @ dyad(normals))

    def plane(self, normal: Array) -> Plane:
        """Return the planes with the (3, n) normals."""
        values = np.einsum("nfc,cn->fn", self.forms, dyad(normal))
        return Plane(normal.T, *self._combine(values))

    def _combine(self, values: Array) -> tuple[Array, Array, Array]:
        waves, rest = values[1 : 1 + self.count], values[1 + self.count :]
        gram = {
            (i, j): rest[k] - waves[i] * waves[j]
            for k, (i, j) in enumerate(self.pairs)
            if i == j or not self.hull
        }
        normal = rest[len(self.pairs) :] if len(rest) > len(self.pairs) else waves
        amplitude = np.sqrt(np.einsum("w...,w...->...", normal, normal))
        return np.sqrt(np.maximum(self._shear_squared(gram), 0.0)), amplitude, values[0]

    def _shear_squared(self, gram: dict[tuple[int, int], Array]) -> Array:
        """The shear vector traces an ellipse with half-axes a ≥ b.

        Every rectangle around it has the half-diagonal √(a² + b²). Its circumscribed circle has
        the radius a, which is also the amplitude along the direction of maximum variance.
        """
        total = gram[0, 0]
        for i in range(1, self.count):
            total = total + gram[i, i]
        if self.hull or self.count == 1:
            return total
        if self.count == 2:
            gap = (gram[0, 0] - gram[1, 1]) ** 2 + 4 * gram[0, 1] ** 2
        else:
            gap = np.maximum(
                sum((2 if i == j else 4) * g**2 for (i, j), g in gram.items()) - total**2, 0
            )
        return (total + np.sqrt(gap)) / 2


class NormalResolver(Resolver):
    """Gives the amplitude of the elastic E ε_n in place of the shear amplitude."""

    def __init__(self, cycle: Cycle, poissons_ratio: Array):
        strain = (1 + poissons_ratio) * cycle.waves
        strain[..., :3] -= poissons_ratio * trace(cycle.waves)[..., None]
        self.forms = np.stack([cycle.mean, *strain, *cycle.waves], axis=1)

    def _combine(self, values: Array) -> tuple[Array, Array, Array]:
        waves = values[1:].reshape(2, -1, *values.shape[1:])
        strain, stress = np.sqrt(np.einsum("kw...,kw...->k...", waves, waves))
        return strain, stress, values[0]


def on_plane(
    cycle: Cycle,
    normal: Array,
    definition: ShearAmplitude = "maximum-variance",
    stress: Cycle | None = None,
) -> Plane:
    """Resolve each point's cycle on its own (n, 3) unit normal.

    With `stress`, the shear comes from `cycle` (a strain) and the normal components from `stress`.
    """
    return Resolver(cycle, definition, stress).plane(np.asarray(normal, dtype=float).T)


def shear_direction(cycle: Cycle, normal: Array) -> Array:
    """Return the (n, 3) direction in each plane along which the shear has the most variance."""
    pull = traction(cycle.waves, normal)
    shear = pull - (pull * normal).sum(axis=-1, keepdims=True) * normal
    variances, axes = np.linalg.eigh(np.einsum("wni,wnj->nij", shear, shear))
    skew = np.cross(normal, SKEW)  # on a circular path, where all directions have as much
    circular = variances[:, 1:2] >= floor_of(variances[:, 2:])
    return np.where(circular, skew / np.linalg.norm(skew, axis=1, keepdims=True), axes[..., -1])


def largest_mises(waves: Array) -> Array:
    """Return the largest von Mises stress that one or two waves reach together."""
    if len(waves) == 1:
        return von_mises(waves[0])
    sine, cosine = von_mises(waves) ** 2
    return np.sqrt((sine + cosine) / 2 + np.hypot((sine - cosine) / 2, von_mises_product(*waves)))


def load_cycle(loading: Loading) -> Cycle:
    """Return the loads as a cycle whose components are the channels.

    A history becomes the one cycle that has its mean and covariance (Susmel 2022, Eqs. 23 to 26).
    Of load blocks, only the active ones are returned.
    """
    if isinstance(loading, Blocks):
        return load_cycle(loading.cycles)[loading.active]
    if isinstance(loading, Cycles):
        return Cycle(
            np.asarray(loading.mean, float), np.array([loading.sine, loading.cosine], float)
        )
    covariance = np.atleast_2d(np.cov(loading.samples, rowvar=False, bias=True))
    variances, axes = (part[..., ::-1] for part in np.linalg.eigh(covariance))
    count = max(int((variances > 1e-12 * variances[0]).sum()), 1)
    waves = (axes * np.sqrt(2 * np.maximum(variances, 0.0))).T[:count, None]
    return Cycle(loading.samples.mean(axis=0)[None], waves)


def superpose(unit: Array, loads: Cycle) -> Cycle:
    """Return the stress at n points with unit stresses (channel, n, 6), each under its own load."""
    return Cycle(
        np.einsum("nc,cnk->nk", loads.mean, unit), np.einsum("wnc,cnk->wnk", loads.waves, unit)
    )
