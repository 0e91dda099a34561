"""The method 'auto' on fixed specimens, quick enough to fit its constants."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from notchfe._errors import InputError, suggest
from notchfe.fatigue._loading import Cycles
from notchfe.fatigue._local.depth import material_depth, stress_below
from notchfe.fatigue._multiaxial.cycle import load_cycle, superpose
from notchfe.fatigue._notch_curve.interval import (
    USUAL,
    Evidence,
    deviate,
    learn,
    log_lives,
    with_limit,
)
from notchfe.fatigue._notch_curve.model import Constants, LifeModel, Strengths
from notchfe.fatigue._notch_curve.sites import find_sites
from notchfe.fatigue._notch_curve.strengths import choose_strengths
from notchfe.fatigue._notch_curve.stresses import NetSection, State
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material

_DEPTHS = 5.0 * np.linspace(0, 1, 49) ** 3  # mm


class _Rows(NamedTuple):
    """Each array has one entry per load row along its last axis."""

    strengths: Array
    net: Array
    factors: Array  # the last members of `LifeModel`
    profile: Array  # (field of State, depth, row)

    def only(self, rows: Array | slice) -> "_Rows":
        return _Rows(*(column[..., rows] for column in self))

    def model(self, constants: Constants) -> LifeModel:
        strengths, net, factors, profile = self
        own, last = Strengths(*strengths), len(_DEPTHS) - 1
        place = np.minimum(np.cbrt(own.lengths(constants) / 2 / _DEPTHS[-1]), 1.0) * last
        step = np.minimum(place.astype(int), last - 1)
        start, end = (np.take_along_axis(profile, step[None] + k, axis=1) for k in (0, 1))
        below = State(*start + (place - step) * (end - start))
        return LifeModel(constants, own, State(*profile[:, 0]), below, NetSection(*net), *factors)


class AutoModel:
    """Load rows, each reduced to the stresses below its hot spot. Indexing selects rows."""

    constants: ClassVar[Mapping[str, float]] = MappingProxyType(Constants()._asdict())

    def __init__(self, specimens: Iterable[tuple[Part, Material, Cycles] | _Rows]) -> None:
        groups = [one if isinstance(one, _Rows) else _reduced(*one) for one in specimens]
        if not groups:
            raise InputError("AutoModel: there are no specimens. Give (part, material, Cycles).")
        self._rows = _Rows(*(np.concatenate(x, axis=-1) for x in zip(*groups, strict=True)))

    def __getitem__(self, rows: ArrayLike | slice) -> Self:
        index = rows if isinstance(rows, slice) else np.atleast_1d(rows)
        return type(self)([self._rows.only(index)])

    def lives(
        self,
        constants: Mapping[str, float] | None = None,
        survival: float = 0.5,
        tested: ArrayLike | None = None,
    ) -> Array:
        """Return the life that each row reaches with the probability `survival`.

        `tested` holds the lives of the rows that count as one material's own tests, else NaN.
        """
        for name in set(constants or ()) - set(self.constants):
            raise InputError(f"AutoModel: no constant '{name}'. {suggest(name, self.constants)}")
        if not 0 < survival < 1:
            raise InputError(f"AutoModel: survival must lie between 0 and 1, not {survival:g}.")
        fitted, evidence = Constants(**constants or {}), Evidence()
        model = self._rows.model(fitted)
        if tested is not None:
            lives = np.asarray(tested, dtype=float)
            if lives.shape != model.surface.amplitude.shape or (lives <= 0).any():
                raise InputError("AutoModel: tested must hold a positive life or NaN for each row.")
            if (known := np.isfinite(lives)).any():
                evidence = learn([(self._rows.only(known).model(fitted), lives[known])])
        logs = log_lives(model, [deviate(survival), USUAL], evidence)
        return np.exp(np.clip(with_limit(logs, model.strengths.log_knee)[0], 0.0, 200.0))


def _reduced(part: Part, material: Material, loading: Cycles) -> _Rows:
    loads = load_cycle(loading)
    sites = find_sites(part, loading.channels, material, choose_strengths(material).strengths)
    worst = sites.worst(loads)
    used, each = np.unique(worst, return_inverse=True)
    paths = part.field(loading.channels), sites.points[used], sites.paths(used)[0]
    room = material_depth(*paths, min(_DEPTHS[-1], part.section.diameter / 2))
    unit = stress_below(*paths, np.minimum(_DEPTHS, room[:, None]))[:, each]
    profile = [State.of(superpose(unit[:, :, k], loads)) for k in range(len(_DEPTHS))]
    model = sites.model(loads, worst)
    factors = model.finish, model.treatment, model.notch_shear_slope
    groups = model.strengths, model.net, factors
    strengths, net, rest = [
        np.array([np.broadcast_to(x, len(loads)) for x in group]) for group in groups
    ]
    return _Rows(strengths, net, rest, np.stack(profile, axis=1))
