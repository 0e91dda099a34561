"""The method 'auto' on fixed specimens, quick enough to fit its constants."""

from collections.abc import Iterable, Mapping
from copy import copy
from types import MappingProxyType
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from notchfe.fatigue._loading import Cycles
from notchfe.fatigue._local.depth import stress_below
from notchfe.fatigue._methods.auto import CONSTANTS, SCATTER
from notchfe.fatigue._multiaxial.cycle import load_cycle, superpose
from notchfe.fatigue._notch_curve.model import LifeModel, NetSection, State, Strengths
from notchfe.fatigue._notch_curve.sites import find_sites
from notchfe.fatigue._notch_curve.strengths import choose_strengths
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material

_DEPTHS = 2.0 * np.linspace(0, 1, 65) ** 2  # mm


class AutoModel:
    """Load rows, each reduced to the stresses below its hot spot. Indexing selects rows."""

    constants: ClassVar[Mapping[str, float]] = MappingProxyType(
        CONSTANTS._asdict() | {"scatter": SCATTER}
    )

    def __init__(self, specimens: Iterable[tuple[Part, Material, Cycles]]) -> None:
        columns = zip(*(_reduced(*specimen) for specimen in specimens), strict=True)
        self._columns = [np.concatenate(column, axis=-1) for column in columns]

    def __getitem__(self, rows: ArrayLike) -> Self:
        chosen = copy(self)
        chosen._columns = [column[..., np.atleast_1d(rows)] for column in self._columns]
        return chosen

    def lives(self, constants: Mapping[str, float] | None = None, survival: float = 0.5) -> Array:
        """Return the life that each row reaches with the probability `survival`."""
        from scipy.special import stdtrit

        values = {**self.constants, **(constants or {})}
        error = values.pop("scatter") * stdtrit(7, survival) / stdtrit(7, 0.95)
        fitted, (strengths, net, _) = CONSTANTS._replace(**values), self._columns
        below, deep, root = (self._at(x / 2) for x in (fitted.length, fitted.shear_length, 0))
        model = LifeModel(fitted, Strengths(*strengths), below, deep.mises, root, NetSection(*net))
        return np.exp(model.log_bound(error))

    def _at(self, depth: float) -> State:
        place = np.sqrt(depth / _DEPTHS[-1]) * (len(_DEPTHS) - 1)
        step = min(int(place), len(_DEPTHS) - 2)
        near, far = self._columns[2][:, step], self._columns[2][:, step + 1]
        return State(*(near + min(place - step, 1) * (far - near)))


def _reduced(part: Part, material: Material, loading: Cycles) -> tuple[Array, ...]:
    loads, choice = load_cycle(loading), choose_strengths(material)
    sites = find_sites(part, loading.channels, choice, CONSTANTS)
    worst, field = sites.worst(loads), part.field(loading.channels)
    normals = field.surface().normals[sites.indices[worst]]
    depths = np.minimum(_DEPTHS, sites.room[worst, None])
    unit = stress_below(field, sites.points[worst], normals, depths)
    profile = [State.of(superpose(unit[:, :, k], loads)) for k in range(len(_DEPTHS))]
    return (
        np.repeat(np.array(choice.strengths)[:, None], len(loads), axis=1),
        np.array(np.broadcast_arrays(*sites.model(loads, worst).net)),
        np.stack(profile, axis=1),
    )
