"""Calling one method on one part, and checking what it answers."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from math import inf
from numbers import Real
from typing import Any

import numpy as np

from notchfe._analysis import rotation
from notchfe._analysis.plastic import as_stresses
from notchfe._case.loads import rotating_stress, select
from notchfe._cautions import unsafe
from notchfe._errors import ComputationError, InputError
from notchfe._io.plain import plain
from notchfe.fatigue._codes.code import KINDS, Code
from notchfe.fatigue._codes.measured import MeasuredNotch
from notchfe.fatigue._loading import Blocks, Cycles, History, Loading
from notchfe.fatigue._method import Build, Method, SelfCalibrating
from notchfe.fatigue._plugins import blaming, is_plugin
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Part
from notchfe.fields._ties import first_highest
from notchfe.materials._material import Material

_HARMLESS_BLOCKS = unsafe(
    "blocks-without-damage",
    "Blocks that this method lets last for ever count as no damage here. Among larger cycles "
    "they do damage, so the life may be too long; 'auto' and 'tcd' count them. Compare with one "
    "of them.",
)
_TWO_PLANES = (
    "Here the rotating moment acts as bending and cross bending, a quarter turn out of phase; "
    "'auto', 'tcd', 'gradient' and the design codes take that."
)
_AtPlace = Callable[[Loading, Part], list[Prediction]]


def predict(
    method: Method, part: Part, material: Material, loading: Loading, build: Build
) -> list[Prediction]:
    """Return a prediction for each load row, at the worst of the part's hot spots."""
    if isinstance(loading, History) and not method.takes_histories:
        raise InputError(
            f"[method]: method '{method.name}' takes constant amplitudes, not a history. Give "
            "[[load]] rows or a spectrum, or choose 'auto', 'tcd' or 'local-strain'."
        )
    more = {"build": build} if isinstance(method, SelfCalibrating) else {}

    def ask(place: Part, loads: Loading) -> list[Prediction]:
        with blaming(f"Method '{method.name}'") if is_plugin(method) else nullcontext():
            answers = method.predict(place, material, loads, **more)
        return _checked(answers, loads, method.name)

    def at(loads: Loading, place: Part) -> list[Prediction]:
        if isinstance(loads, Blocks) and not method.takes_histories:
            return [_summed(partial(ask, place), loads)]
        return ask(place, loads)

    if isinstance(method, Code):
        found = ask(part, loading)
    elif rotation.rotates(loading):
        found = _while_turning(at, part, loading)
    else:
        found = _on_any_side(at, part, loading, as_stresses(method, part, material, loading))
    return [_with_remarks(one, method, part, material) for one in found]


def _on_any_side(
    at: _AtPlace, part: Part, loading: Loading, stresses: Loading | None = None
) -> list[Prediction]:
    if part.notch.single:
        return at(loading, part)
    from notchfe._analysis.worst_side import predict_on_worst_side  # it loads the CAD reader

    return predict_on_worst_side(at, part, loading, stresses or loading)


def _while_turning(at: _AtPlace, part: Part, loading: Loading) -> list[Prediction]:
    """Assess rotating bending, in one plane where that is exact."""
    even, round_ = rotation.same_on_every_side(loading), part.solver == "axisymmetric"
    flat = even and round_
    loads = rotation.in_one_plane(loading) if flat else loading

    def here(place: Part) -> list[Prediction]:
        return at(loads, rotation.spinning(place) if flat else place)

    try:
        if not (even or round_):  # round a body of revolution, every phase occurs by itself
            return rotation.at_worst_phase(partial(_on_any_side, at, part), loading)
        if part.notch.single:
            return here(part)
        from notchfe._analysis.hot_spots import predict_by_hot_spot  # it is slow to load

        return predict_by_hot_spot(here, part, loads)
    except InputError as error:
        if flat or not re.search("cross.bending|out.of.phase|proportional", str(error)):
            raise
        raise InputError(f"{error} {_TWO_PLANES}") from None


def _with_remarks(found: Prediction, method: Method, part: Part, material: Material) -> Prediction:
    """Name a measured notch factor, and warn of a surface that the method has not applied."""
    if isinstance(notch := part.notch, MeasuredNotch):
        factors = dict(zip(KINDS, notch.factors, strict=True))
        details = {"notch_factor": factors, "notch_factor_from": notch.source}
        found = replace(found, details=details | dict(found.details))
    if material.surface and "roughness_factor" not in found.details:
        ignored = unsafe(
            "surface-ignored",
            f"Method '{method.name}' ignores [surface], so this life is for the surface of the "
            "specimens behind the material's data. Use 'auto' or 'din743'.",
        )
        found = replace(found, warnings=(*found.warnings, ignored))
    return found


def alike(cycles: Cycles) -> Iterator[tuple[list[int], Cycles]]:
    """Yield the rows that load the same channels, so that no row affects another's life."""
    used = (cycles.amplitude != 0) | (cycles.mean != 0)
    turning = (rotating_stress(cycles) > 0)[:, None]
    used = np.hstack([used, turning & (cycles.amplitude != 0), turning & (cycles.mean != 0)])
    kind = used @ (1 << np.arange(used.shape[1])) * cycles.amplitude.any(axis=1)
    for rows in (np.flatnonzero(kind == k).tolist() for k in np.unique(kind)[::-1]):
        yield rows, select(cycles, rows)


def _summed(lives: Callable[[Cycles], list[Prediction]], blocks: Blocks) -> Prediction:
    """Sum the blocks' own lives by Miner's rule, as if they all had one hot spot."""
    acting = np.flatnonzero(blocks.active).tolist()
    found: dict[int, Prediction] = {}
    damage = np.zeros(len(blocks.counts))
    for rows, cycles in alike(select(blocks.cycles, acting)):
        found |= dict(zip((acting[row] for row in rows), lives(cycles), strict=True))
    damage[acting] = [blocks.counts[block] / (found[block].life or inf) for block in acting]
    worst, total = found[acting[first_highest(damage[acting])]], float(damage.sum())
    warnings = [text for block in acting for text in found[block].warnings]
    sums = {
        "damage": total,
        "damage_shares": (damage / (total or 1.0)).tolist(),
        "cycles_per_repeat": float(blocks.counts[acting].sum()),
    }
    return Prediction(
        life=1 / total if total else None,
        hot_spot=worst.hot_spot,
        peak_stress=worst.peak_stress,
        region_volume=worst.region_volume,
        warnings=(*warnings, *[_HARMLESS_BLOCKS] * bool(total and not damage[acting].all())),
        details={**worst.details, **sums},
    )


def _checked(answers: Any, loading: Loading, name: str) -> list[Prediction]:
    labels = loading.labels if isinstance(loading, Cycles) else (loading.label,)
    answers = answers.tolist() if isinstance(answers, np.ndarray) else answers
    if not isinstance(answers, Sequence) or len(answers) != len(labels):
        raise ComputationError(
            f"Method '{name}' must return a list of {len(labels)}, one life for each load row, "
            f"not {answers!r:.80}."
        )
    return [
        _valid(answer, f"{label}: method '{name}'")
        for answer, label in zip(answers, labels, strict=True)
    ]


def _valid(answer: Any, who: str) -> Prediction:
    found = answer if isinstance(answer, Prediction) else Prediction(answer)
    lives = [life for life in (found.life, found.design_life) if life is not None]
    for life in (*lives, *(found.interval or ())):
        if not (isinstance(life, Real) and float(life) > 0):
            raise ComputationError(
                f"{who} gave a life of {life!r:.80}. A life is a positive number, or None for no "
                "failure."
            )
    if isinstance(found.warnings, str) or not isinstance(found.details, Mapping):
        raise ComputationError(f"{who} must give its warnings as a tuple, and details as a dict.")
    life = None if found.life in (None, inf) else float(found.life or 0)
    found = replace(found, life=life)
    plain(vars(found), who)
    return found
