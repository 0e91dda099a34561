"""Running load cycles until the loop settles, or until it is clear that it will not."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from notchfe._mesh.meridian import MeridianMesh
from notchfe._progress import task
from notchfe._solver.cache import Arrays
from notchfe._solver.revolved.plastic.elements import Elements
from notchfe._solver.revolved.plastic.flow import DEVIATOR, Flow
from notchfe._solver.revolved.plastic.newton import Collapse, Equilibrium, State
from notchfe.fields._plastic import GAUGED, PlasticLoad, Unsettled
from notchfe.fields._tensors import Array
from notchfe.materials._chaboche import LARGEST_STRAIN, Chaboche
from notchfe.shapes._section import Section

_STEPS_IN_PHASE, _STEPS_OUT_OF_PHASE = 6, 24  # in half a cycle, at refinement 1
_MOST_CYCLES = 60
# What a settled cycle may change, as shares of the largest stress or strain amplitude.
_CHANGE = 0.005  # the stress at any point
_DRIFT = 0.001  # the part's stretch and twist, as a strain over one diameter
_LOCAL_DRIFT = 0.05  # the plastic strain at any point
_MEND = "so it has no fatigue life. Lower the load or its mean, or enlarge the section."


class Loop(NamedTuple):
    states: list[State]  # over one cycle
    cycles: float
    drift: float


def solve_cycle(
    mesh: MeridianMesh,
    section: Section,
    elastic: tuple[float, float],
    hardening: Chaboche,
    load: PlasticLoad,
    refinement: float = 1.0,
) -> Arrays:
    """Return the settled cycle at the nodes. `elastic` is Young's modulus and Poisson's ratio."""
    mean, swings = load_path(load, refinement)
    problem = equilibrium(mesh, section, elastic, hardening, load)
    if mean.any():
        loop = _with_mean(problem, mean, swings)
    elif _in_phase(load):
        loop = _by_masing(problem, swings)
    else:
        loop = _reversed(problem, swings)
    elements = problem.elements
    values = [elements.stress_tensor(state.unknowns, state.stress) for state in loop.states]
    values += [1.5 * state.plastic @ DEVIATOR for state in loop.states]
    for unit in elements.elastic(elements.forces).T:
        stress = 3 * problem.flow.shear_modulus * elements.strain(unit)
        values.append(elements.stress_tensor(unit, stress))
    points, cells, nodal = elements.to_nodes(np.array(values))
    found = {"loads": [state.loads for state in loop.states], "dofs": elements.size}
    found |= {"points": points, "cells": cells, "values": nodal}
    found |= {"cycles": loop.cycles, "drift": loop.drift}
    return {name: np.asarray(value) for name, value in found.items()}


def equilibrium(
    mesh: MeridianMesh,
    section: Section,
    elastic: tuple[float, float],
    hardening: Chaboche,
    load: PlasticLoad,
) -> Equilibrium:
    modulus, ratio = elastic
    shear, bulk = modulus / (2 + 2 * ratio), modulus / (3 - 6 * ratio)
    loaded = (_pair(load, load.amplitude) != 0) | (_pair(load, load.mean) != 0)
    elements = Elements(mesh, section, shear, bulk, loaded)
    gauged = loaded & np.isin(load.controls, list(GAUGED.values()))
    gauge = np.zeros((2, elements.size))
    if load.gauge_length and gauged.any():
        gauge[gauged] = elements.gauge(load.gauge_length)[gauged]
    return Equilibrium(elements, Flow(hardening, shear), gauge)


def load_path(load: PlasticLoad, refinement: float) -> tuple[Array, Array]:
    """Return the two means, and the swings (instant, 2) about them over half a cycle.

    It starts at the peak of tension, and one instant falls on a peak of torsion. Without creep the
    waveform matters only out of phase; in phase, equal steps of load serve best.
    """
    amplitude = _pair(load, load.amplitude)
    lag = load.phase % 360 / 180 if amplitude.all() else 0.0  # in half cycles
    if _in_phase(load):
        times = np.linspace(0, 1, 1 + int(np.ceil(_STEPS_IN_PHASE * max(refinement, 1))))
    else:
        steps, peak = _STEPS_OUT_OF_PHASE * refinement, lag % 1
        before, after = (int(np.ceil(steps * share - 1e-9)) for share in (peak, 1 - peak))
        times = np.r_[np.linspace(0, peak, before + 1)[:-1], np.linspace(peak, 1, after + 1)]
    since = times[:, None] - [0.0, lag]
    straight = load.waveform == "triangle" or _in_phase(load)
    waves = 2 * np.abs(since % 2 - 1) - 1 if straight else np.cos(np.pi * since)
    return _pair(load, load.mean), amplitude * waves


def _pair(load: PlasticLoad, values: dict) -> Array:
    return np.array([values.get(channel, 0.0) for channel in load.controls])


def _in_phase(load: PlasticLoad) -> bool:
    return not (load.phase % 180 and _pair(load, load.amplitude).all())


def _follow(
    problem: Equilibrium, state: State, path: Array, first: bool, earlier: Sequence[State] = ()
) -> list[State]:
    """Return `state`, which is that of `path[0]`, and the state at each later row of `path`.

    Each step starts as it ended in an `earlier` pass of the path, or else from the extrapolation of
    the last step, or after a turn elastically. Out of phase, the plastic state is carried part of
    the way too. That is the backward difference of second order, without which the direction of
    flow would run half a step ahead.
    """
    states, steps = [state], np.diff(path, axis=0) / np.maximum(np.abs(path).max(axis=0), 1e-300)
    curved = np.linalg.matrix_rank(steps, 1e-9) > 1
    for number, (target, step) in enumerate(zip(path[1:], steps, strict=True)):
        last, start, guess = steps[number - 1], states[-1], states[-1]
        if number and last @ step > 0.8 * np.linalg.norm(last) * np.linalg.norm(step):
            ahead = min(last @ step / (last @ last), 2.0)
            guess = guess.blend(1 + ahead, states[-2], -ahead)
            if curved:
                carried = ahead**2 / (1 + 2 * ahead)
                start = start.blend(1 + carried, states[-2], -carried)
                start = start._replace(back=problem.flow.bounded(start.back))
        if len(earlier) == len(path):
            guess = states[-1].blend(1, earlier[number + 1].blend(1, earlier[number], -1), 1)
        try:
            states.append(problem.advance(start, target, guess))
        except Collapse:
            limit = f"its plastic strain passes {LARGEST_STRAIN:.0%}"
            if first:
                text = f"Plastic collapse: the part cannot carry the first cycle, or {limit} in it"
            else:
                text = f"Ratcheting: the part deforms further in every cycle until {limit}"
            raise Unsettled(f"{text}, {_MEND}") from None
    return states


def _first_loading(problem: Equilibrium, peak: Array, steps: int = 4) -> list[State]:
    return _follow(problem, problem.virgin(), np.outer(np.linspace(0, 1, steps + 1), peak), True)


def _on_cyclic_curve(problem: Equilibrium) -> Equilibrium:
    return replace(problem, flow=replace(problem.flow, masing=True))


def _by_masing(problem: Equilibrium, swings: Array) -> Loop:
    """In phase and without a mean, a branch is twice the loading along the cyclic curve."""
    with task("Solving the plastic field", None):
        *rising, tip = _first_loading(_on_cyclic_curve(problem), swings[0], len(swings) - 1)
    return Loop(_mirrored([tip.blend(1, state, -2) for state in rising]), 0.0, 0.0)


def _reversed(problem: Equilibrium, swings: Array) -> Loop:
    """Without a mean, the settled half cycle ends at the negative of its start.

    Every other half cycle starts midway between the two. That removes the offset of first loading,
    which plain cycling loses only slowly. Half cycles are rough until they have nearly settled.
    """
    rough, last = True, list[State]()
    with task("Cycling until the plastic loop settles", None):
        start = _first_loading(_on_cyclic_curve(problem), swings[0], 2)[-1]
        for half in range(1, 2 * _MOST_CYCLES + 1):
            path = _thinned(swings) if rough else swings
            *states, end = last = _follow(problem, start, path, half <= 2, last)
            if _settled(problem, _mirrored(states), end.blend(1, start, 1), 4 if rough else 1):
                if not rough:
                    return Loop(_mirrored(states), half / 2, 0.0)
                rough = False
            share = 1.0 if half % 2 else 0.5
            start = start.blend(1 - share, end, -share)
    raise Unsettled(f"The plastic loop has not settled after {_MOST_CYCLES} cycles, {_MEND}")


def _with_mean(problem: Equilibrium, mean: Array, swings: Array) -> Loop:
    """Cycles are rough until they have settled once, or until few are left."""
    rough, last = True, list[State]()
    with task("Cycling until the plastic loop settles", _MOST_CYCLES) as advance:
        end = _first_loading(problem, mean + swings[0])[-1]
        for cycle in range(1, _MOST_CYCLES + 1):
            half = _thinned(swings) if rough else swings
            path = mean + np.r_[half, -half[1:]]
            *states, end = last = _follow(problem, end, path, cycle == 1, last)
            change = end.blend(1, states[0], -1)
            drift, settled = _largest(change.plastic), _settled(problem, states, change)
            if settled and not rough:
                return Loop(states, cycle, drift)
            rough = rough and not settled and cycle < _MOST_CYCLES - 3
            advance(1)
    raise Unsettled(
        f"Ratcheting: after {_MOST_CYCLES} cycles the plastic strain is "
        f"{_largest(end.plastic):.2%} and still grows by {100 * drift:.2g}% a cycle. The loop does "
        f"not close, {_MEND}"
    )


def _thinned(swings: Array) -> Array:
    """Return the path of a rough half cycle, which takes three steps at once."""
    return np.r_[swings[:-1:3], swings[-1:]]


def _mirrored(half: list[State]) -> list[State]:
    return [*half, *(state.blend(-1, state, 0) for state in half)]


def _settled(
    problem: Equilibrium, states: Sequence[State], change: State, slack: float = 1
) -> bool:
    """Tell from the change over a cycle whether its stresses repeat and the part keeps its shape.

    A plastic zone in elastic surroundings creeps on slowly in this model, long after its loop
    repeats. So a point may drift further than the part as a whole.
    """
    strains = np.array([problem.elements.strain(state.unknowns) for state in states])
    amplitude = slack * _largest(strains[: len(states) // 2] - strains[len(states) // 2 :]) / 2
    stress = slack * max(_largest(state.stress) for state in states)
    return (
        _largest(change.stress) <= _CHANGE * stress
        and _largest(problem.elements.travel @ change.unknowns) <= _DRIFT * amplitude
        and _largest(change.plastic) <= _LOCAL_DRIFT * amplitude
    )


def _largest(deviators: Array) -> float:
    return float(np.linalg.norm(deviators, axis=-1).max())
