"""The local strain method under a load history, with material memory."""

from dataclasses import dataclass, replace

import numpy as np

from notchfe.fatigue._curves import consistent_life
from notchfe.fatigue._loading import History
from notchfe.fatigue._multiaxial.cycle import Cycle, load_cycle, superpose
from notchfe.fatigue._rainflow import Residue
from notchfe.fatigue._strain.criteria import Reading, StrainCriterion, normal_component
from notchfe.fatigue._strain.memory import Reversals, follow
from notchfe.fatigue._strain.notch_correction import NotchCorrection
from notchfe.fatigue._strain.sites import NO_DAMAGE, Found, Procedure
from notchfe.fields._tensors import Array, von_mises


@dataclass(frozen=True)
class Repeat:
    """One repeat of a history at one site."""

    damage: float
    cycles: float
    typical_life: float  # the geometric mean life of the cycles, weighted by their damage
    worst: Found  # the cycle with the shortest life
    loads: Cycle  # of that cycle


def leading_cycles(history: History) -> Cycle:
    """Return the load cycles whose hot spots and planes are tried.

    They are the largest swing of each channel, also about either of its tips, since small loops
    there can favour the other side of the shaft. Where the channels do not move together, each
    one's swing alone is added, and the ellipse that encloses the whole path.
    """
    samples, spread = history.samples, load_cycle(history)
    ranges, centre = np.ptp(samples, axis=0), spread.mean[0]
    high, low = (samples[pick(samples[:, ranges > 0], axis=0)] for pick in (np.argmax, np.argmin))
    rows = [
        (mean, (top - bottom) / 2, 0 * top)
        for top, bottom in zip(high, low, strict=True)
        for mean in ((top + bottom) / 2, top, bottom)
    ]
    waves = spread.waves[:2, 0]
    path = (samples - centre) @ np.linalg.pinv(waves)
    sizes = np.ptp(path, axis=0) * np.linalg.norm(waves, axis=1)
    if len(waves) > 1 and sizes[1] > 1e-3 * sizes[0]:
        rows += [(centre, swing, 0 * swing) for swing in np.diag(ranges / 2)[ranges > 0]]
        rows.append((centre, *waves * np.linalg.norm(path, axis=1).max()))
    return Cycle.of(*np.unique(rows, axis=0).swapaxes(0, 1))


def worst_repeat(procedure: Procedure, history: History, residue: Residue) -> Repeat | None:
    """Follow the history at each leading cycle's site. None where it holds no cycle."""
    if not np.ptp(history.samples, axis=0).any():
        return None
    repeats = []
    for weights, places in _by_signal(procedure, leading_cycles(history)).items():
        if reversals := follow(history.samples @ weights, residue):
            repeats += [_solve(procedure.criterion, history.samples, reversals, p) for p in places]
    return max(repeats, key=lambda repeat: repeat.damage, default=None)


def _by_signal(procedure: Procedure, loads: Cycle) -> dict[tuple[float, ...], list[Found]]:
    """Group the distinct sites and planes by the channels' weights in the signal to count."""
    site, rows = procedure.site(procedure.hot_spots(loads), loads)
    every = procedure.solve(site, loads[rows])
    groups: dict[tuple[float, ...], dict[tuple[float, ...], Found]] = {}
    for index in np.arange(len(rows))[:, None]:
        found, cycle = every[index], loads[rows[index]]
        unit, normal = found.unit[:, 0], found.normal
        weights = procedure.criterion.signal(unit, superpose(found.unit, cycle), normal)
        weights = np.round(weights / (weights[np.abs(weights).argmax()] or 1.0), 3)
        place = (*found.site.paths, *np.round(normal.T @ normal, 3).ravel())
        groups.setdefault(tuple(weights), {})[place] = found
    return {weights: list(places.values()) for weights, places in groups.items()}


def settled_stress(correct: NotchCorrection, elastic: Array, reversals: Reversals) -> Array:
    """Return the stress at each reversal, from the (n, 6) elastic stress there.

    The largest loop is that of constant amplitude. Every other branch hangs from one of its tips,
    directly or through other branches.
    """
    high, low = elastic[:1], elastic[[reversals.lowest]]
    largest = correct(Cycle.of((high + low) / 2, (high - low) / 2)).stress
    changes = elastic - elastic[reversals.origin]
    branches = changes * correct.kept(von_mises(changes) / 2)[:, None]
    return largest.mean + largest.waves[0] + reversals.accumulate(branches)


def _solve(criterion: StrainCriterion, samples: Array, reversals: Reversals, at: Found) -> Repeat:
    """Sum the damage, at the critical distance that belongs to the typical life."""
    treatment = at.site.treatment

    def repeat(life: Array) -> Repeat:
        found = replace(at, unit=treatment.unit(at.site.paths, life))
        return _sum(criterion, samples, reversals, found)

    def log_life(life: Array, _: Array) -> Array:
        return np.log([repeat(one[None]).typical_life for one in life])

    return repeat(consistent_life(log_life, 1, *treatment.lives) if treatment.lives else np.ones(1))


def _sum(criterion: StrainCriterion, samples: Array, reversals: Reversals, at: Found) -> Repeat:
    reading = _read_loops(criterion, samples, reversals, at.unit[:, 0], at.normal)
    each = np.maximum(criterion.damage(reading), NO_DAMAGE)
    damage, worst = each * reversals.counts, each.argmax(axis=0, keepdims=True)
    start, end = (
        samples[reversals.samples[tip[worst]]] for tip in (reversals.starts, reversals.ends)
    )
    return Repeat(
        loads=Cycle.of((start + end) / 2, (start - end) / 2),
        damage=float(damage.sum()),
        cycles=float(reversals.counts.sum()),
        typical_life=float(np.exp(-np.average(np.log(each), weights=damage))),
        worst=replace(
            at, reading=Reading(*(part[worst] for part in reading)), life=1 / each[worst]
        ),
    )


def _read_loops(
    criterion: StrainCriterion, samples: Array, reversals: Reversals, unit: Array, normal: Array
) -> Reading:
    elastic, starts, ends = samples[reversals.samples] @ unit, reversals.starts, reversals.ends
    stress = settled_stress(criterion.correct, elastic, reversals)
    swing = (elastic[starts] - elastic[ends]) / 2
    response = criterion.correct(Cycle.of(0 * swing, swing))
    loops = Cycle((stress[starts] + stress[ends]) / 2, response.stress.waves)
    reading = criterion.read(replace(response, stress=loops), np.repeat(normal, len(swing), axis=0))
    if not criterion.on_a_plane:
        return reading
    # Out of phase, the normal stress peaks between the reversals of the counted signal.
    pull = samples @ normal_component(unit, normal)
    at_tips = np.maximum(pull[reversals.samples[starts]], pull[reversals.samples[ends]])
    between = (reversals.highest(pull) - at_tips) * criterion.correct.kept(von_mises(swing))
    return Reading(reading.strain, reading.stress + between)
