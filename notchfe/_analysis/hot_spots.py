"""Running a fatigue method at each of a part's hot spots, and ranking them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from math import inf, sqrt
from typing import Any

import numpy as np

from notchfe._cautions import unsafe
from notchfe.fatigue._loading import Blocks, History, Loading
from notchfe.fatigue._prediction import Prediction, as_point
from notchfe.fields._focus import Focus, Landscape
from notchfe.fields._interface import Field, Part, PlasticCycle
from notchfe.fields._plastic import PlasticLoad
from notchfe.fields._tensors import Array, principal_size, von_mises, von_mises_product
from notchfe.fields._ties import (
    levelled,
)
from notchfe.materials._material import Material

_MIXES = 16  # load rows by which the part is divided; every row is then assessed everywhere
_AT_CORNER = unsafe(
    "at-sharp-corner",
    "This life is that of a sharp corner: it depends on the mesh, and may be far too long or too "
    "short. Do not design by it: draw the corner with its real radius.",
)
_BESIDE_CORNER = unsafe(
    "beside-sharp-corner",
    "A sharp corner may crack well before this life, which is not that of the corner: the mesh "
    "cannot show its stress. Draw the corner with its real radius.",
)


def predict_by_hot_spot(
    predict: Callable[[Part], list[Prediction]], part: Part, loading: Loading
) -> list[Prediction]:
    """Return each row's shortest life, with all its hot spots in `details`, worst first."""
    if part.notch.alone:  # it has one radius, so nothing is gained by dividing it
        return predict(part)
    stress, waves = part.field(loading.channels).surface().stress, _waves(loading)
    division, by_spot = _divided(part, loading.channels, _mixes(waves)), []
    for peak, spot in zip(division.peaks, division.spots, strict=True):
        place = as_point(division.landscape.points[peak.index])
        amplitudes = _amplitudes(stress[:, peak.index], loading, waves).tolist()
        found = zip(predict(spot), amplitudes, strict=True)
        by_spot.append(
            [p if p.hot_spot else replace(p, hot_spot=place, peak_stress=a) for p, a in found]
        )
    singular = [peak.singular for peak in division.peaks]
    return [_worst(part, row, singular) for row in zip(*by_spot, strict=True)]


def rank_peaks(part: Part, channel: str) -> list[dict[str, Any]]:
    """Return the place and Kt of each peak under one load, highest first. Corners have no Kt."""
    field = part.field([channel])
    surface = field.surface()
    largest = principal_size(surface.stress[0])
    equivalent = von_mises(surface.stress[0]) / (sqrt(3) if channel == "torsion" else 1.0)
    peaks, owner = Landscape(field, part.corners).split(largest)
    return [
        _place(part, surface.points[peak.index])
        | {
            "kt": None if peak.singular else float(largest[peak.index]),
            "von_mises": None if peak.singular else float(equivalent[owner == number].max()),
            "singular": peak.singular,
        }
        for number, peak in enumerate(peaks)
    ]


class Division:
    """A part's neighbourhoods, which stay the same whichever fields a method asks for."""

    def __init__(self, part: Part, field: Field, height: Array) -> None:
        self.landscape = Landscape(field, part.corners)
        self.peaks, self.owner = self.landscape.split(height)
        self._divided: dict[int, tuple[Field, list[Focus]]] = {}
        self.spots = [_Spot(part, self, number) for number in range(len(self.peaks))]

    def of(self, field: Field) -> list[Focus]:
        if id(field) not in self._divided:
            self._divided[id(field)] = field, self.landscape.divide(field, self.owner)
        return self._divided[id(field)][1]


class _Spot(Part):
    """Implements `Part` for one hot spot, with that spot's own notch radius."""

    def __init__(self, part: Part, division: Division, number: int) -> None:
        self._part, self._division, self._number = part, division, number
        self.section, self.solver, peak = part.section, part.solver, division.peaks[number]
        radius = part.radius_at(division.landscape.points[peak.index])
        self.notch = replace(part.notch, radius=None if peak.singular else radius)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._part.warnings

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        whole = self._part.field(channels, resolve)
        return whole if len(self._division.peaks) == 1 else self._division.of(whole)[self._number]

    def plastic_cycle(self, material: Material, load: PlasticLoad) -> PlasticCycle:
        cycle = self._part.plastic_cycle(material, load)
        return replace(cycle, field=self._division.of(cycle.field)[self._number])

    def kt_error(self, channel: str) -> float | None:
        return self._part.kt_error(channel)


def _waves(loading: Loading) -> Array:
    """Return (row, wave, channel): the parts of each row that alternate independently."""
    if isinstance(loading, History):
        swings = loading.samples - loading.samples.mean(axis=0)
        variance, directions = np.linalg.eigh(swings.T @ swings)
        return (directions * np.sqrt(np.maximum(variance, 0.0))).T[None]
    if isinstance(loading, Blocks):
        return _waves(loading.cycles) * loading.active[:, None, None]
    return np.stack([loading.sine, loading.cosine], axis=1)


def _mixes(waves: Array) -> tuple[Any, ...]:
    """Return a few distinct mixes of the loads, each (wave, channel) and of size one."""
    sizes = np.maximum(np.linalg.norm(waves, axis=(1, 2), keepdims=True), 1e-300)
    waves = (waves / sizes).round(9)
    shapes = np.einsum("rwa,rwb->rab", waves, waves)  # the same whichever way the waves are chosen
    mixes = np.unique(np.floor(100 * shapes + 0.5**0.5), axis=0, return_index=True)[1]
    chosen = waves[mixes[np.unique(np.linspace(0, len(mixes) - 1, _MIXES).astype(int))]]
    return tuple(tuple(map(tuple, mix)) for mix in chosen.tolist())


@lru_cache(maxsize=1)  # a search for a safety factor comes back with the same mix
def _divided(part: Part, channels: tuple[str, ...], mixes: tuple[Any, ...]) -> Division:
    """Divide by how near each surface point comes to being the highest, under any of the mixes."""
    field = part.field(channels)
    stress = field.surface().stress
    height = np.zeros(stress.shape[1])
    for mix in mixes:
        level = np.linalg.norm(von_mises(np.tensordot(mix, stress, 1)), axis=0)
        height = np.maximum(height, level / max(level.max(), 1e-300))
    return Division(part, field, height)


def _amplitudes(unit: Array, loading: Loading, waves: Array) -> Array:
    """Return each row's von Mises amplitude at one point, whose unit stresses are (channel, 6)."""
    if isinstance(loading, History):
        middle = loading.middle
        return von_mises((loading.samples - middle) @ unit).max(keepdims=True)
    stress = waves @ unit
    products = von_mises_product(stress[:, :, None], stress[:, None])
    each = np.sqrt(np.maximum(np.linalg.eigvalsh(products)[:, -1], 0.0))
    return each.max(keepdims=True) if isinstance(loading, Blocks) else each


def _worst(part: Part, found: Sequence[Prediction], singular: Sequence[bool]) -> Prediction:
    lives = levelled(np.log([one.life or inf for one in found]))
    peaks = levelled(np.array([one.peak_stress or 0.0 for one in found]))
    order = np.lexsort((-peaks, lives)).tolist()
    spots = [
        _place(part, found[k].hot_spot)
        | {
            "peak_stress": None if singular[k] else found[k].peak_stress,
            "life": found[k].life,
            "singular": singular[k],
        }
        for k in order
    ]
    worst = replace(found[order[0]], details={**found[order[0]].details, "hot_spots": spots})
    if not any(singular):
        return worst
    doubt = _AT_CORNER if singular[order[0]] else _BESIDE_CORNER
    return replace(worst, interval=None, design_life=None, warnings=(doubt, *worst.warnings))


def _place(part: Part, point: Any) -> dict[str, Any]:
    in_file = part.in_file(np.asarray(point))
    places = {"place": point} | ({} if in_file is None else {"file_place": in_file})
    return {name: list(as_point(value)) for name, value in places.items()}
