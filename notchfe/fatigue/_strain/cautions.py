"""The warnings of the local strain method."""

import numpy as np

from notchfe._cautions import caution, unsafe
from notchfe.fatigue._cautions import warnings_by_row
from notchfe.fatigue._loading import History
from notchfe.fatigue._local.cautions import NO_PROOF
from notchfe.fatigue._multiaxial.cycle import Cycle, largest_mises
from notchfe.fatigue._strain.criteria import FatemiSocie, SmithWatsonTopper, VonMises
from notchfe.fatigue._strain.notch_correction import NotchCorrection, peak_stress
from notchfe.fatigue._strain.procedure import Found, Procedure, Site
from notchfe.fatigue._strain.settled import SettledProcedure
from notchfe.fields._interface import PlasticCycle
from notchfe.fields._tensors import Array, trace, von_mises, von_mises_product
from notchfe.fields._ties import (
    first_highest,
)
from notchfe.materials._cyclic import implied_curve
from notchfe.materials._material import Material

_LONG_LIFE = 1e7
_DRIFT = 0.02  # the strain that a loop may move by over its life, at the rate of its last cycle
_SHARES = (0.9, 0.5)  # of an amplitude, at which a smaller load is tried


def material_warnings(material: Material, plasticity: str) -> list[str]:
    unused = plasticity == "none" or (plasticity == "fe" and material.chaboche)
    if unused or not (implied := implied_curve(material)):
        return []
    return [
        caution(
            "inferred-cyclic-curve",
            "The material has no cyclic stress-strain curve, so the strain-life constants stand "
            f"in for it: K' = {implied[0]:.4g} MPa and n' = {implied[1]:.3g}. Give a measured one "
            "if you have it.",
        )
    ]


def cycle_warnings(
    procedure: Procedure, elastic: Cycle, found: Found, yield_strength: float | None, limit: float
) -> list[list[str]]:
    """Return the warnings for each treated cycle. Lives beyond `limit` count as no failure."""
    criterion, life = procedure.criterion, found.life
    amplitude, whole = (
        largest_mises(elastic.waves),
        np.linalg.norm(von_mises(elastic.waves), axis=0),
    )
    turning = whole > 1.005 * amplitude  # the short half-axis is over a tenth of the long one
    sheared = np.linalg.norm(trace(elastic.waves), axis=0) < 0.7 * whole
    swt, mises = isinstance(criterion, SmithWatsonTopper), isinstance(criterion, VonMises)
    by_rule = not isinstance(procedure, SettledProcedure)
    checks = {
        unsafe(
            "out-of-phase",
            "The stress at the hot spot is not proportional. Its plasticity is only "
            "approximated, without extra hardening, so the life may be too long. Compare with "
            "'tcd'.",
        ): turning & by_rule,
        unsafe(
            "out-of-phase",
            "The stress at the hot spot is not proportional. Some metals then harden more than "
            "in their cyclic curve, which is not modelled, so the life may be too long. Compare "
            "with 'tcd'.",
        ): (turning & (not by_rule)),
        unsafe(
            "criterion-out-of-phase",
            "Only 'fatemi-socie' sees the added damage of out-of-phase loading; compare with it.",
        ): (turning & (not isinstance(criterion, FatemiSocie))),
        unsafe(
            "plane-first",
            "Out of phase, the plane that is critical at the surface may not be so below it. "
            "'plane-first' can then give far too long a life; compare with 'distance-first'.",
        ): (turning & (found.site.normal is not None)),
        unsafe(
            "criterion-in-shear",
            "Shear dominates here, where 'swt' gives ductile metals too long a life. Compare "
            "with 'fatemi-socie'.",
        ): swt & sheared,
        unsafe(
            "compression-credited",
            "No plane opens during the cycle, so 'swt' sees no damage at any amplitude. Compare "
            "with 'von-mises'.",
        ): swt & (found.reading.stress <= 0.01 * amplitude) & (amplitude > 0),
        unsafe(
            "plasticity-ignored",
            "The notch yields, but plasticity = 'none' keeps the elastic stresses. The strain is "
            "then too small and the mean stress too large. Choose 'neuber'.",
        ): (
            (by_rule and criterion.correct.rule == "none")
            & (peak_stress(elastic) > (yield_strength or np.inf))
        ),
        unsafe(
            "mean-stress-capped",
            "The mean stress has reached fatigue_strength_coefficient, where Morrow's form ends. "
            "More mean stress no longer shortens the life. Compare with 'swt'.",
        ): (mises & (found.reading.stress >= criterion.curve.strength)),
        caution(
            "beyond-curve",
            "The strain is beyond the whole strain-life curve; one cycle is counted as failure. "
            "Check the loads' units.",
        ): (life <= 1),
        caution(
            "beyond-knee",
            "The life is beyond 10⁷ cycles, and is extrapolated on the strain-life curve. "
            f"{NO_PROOF} Size by a safety factor.",
        ): (life > _LONG_LIFE) & (life <= limit),
    }
    return warnings_by_row(checks, len(life))


def settling_warnings(cycle: PlasticCycle, life: float) -> list[str]:
    """Only under a mean load does a loop drift. One that is elastic settles in two cycles."""
    if not cycle.drift or cycle.cycles <= 2:
        return []
    relaxes = unsafe(
        "mean-stress-relaxed",
        f"The mean stress at the notch relaxes over {cycle.cycles:g} cycles. Chaboche's model "
        "tends to relax it more than metals do, so under a tensile mean the life may be too "
        "long. Compare with plasticity 'neuber', which keeps it.",
    )
    drifts = unsafe(
        "ratcheting",
        f"The loop repeats, but its mean strain still moves by {100 * cycle.drift:.2g}% a cycle. "
        "Such slow ratcheting is not followed, and could add up over this life. Lower the mean "
        "load, or test.",
    )
    return [relaxes, drifts] if cycle.drift * life > _DRIFT else [relaxes]


def history_warnings(history: History, found: Found) -> list[str]:
    """Warn where the stress at the hot spot strays from one line by a tenth of its range."""
    unit, swings = found.unit[:, 0], history.samples - history.samples.mean(axis=0)
    sizes, axes = np.linalg.eigh(von_mises_product(unit[:, None], unit))
    path = swings @ (axes * np.sqrt(np.maximum(sizes, 0.0)))  # its lengths are von Mises stresses
    ranges = np.sort(np.ptp(path @ np.linalg.eigh(path.T @ path)[1], axis=0))
    if len(ranges) == 1 or ranges[-2] <= 0.1 * ranges[-1]:
        return []
    return [
        unsafe(
            "out-of-phase",
            "The stress history at the hot spot is not proportional. Its cycles and their "
            "plasticity are approximated, so the life may be too long. Compare with 'tcd'.",
        )
    ]


def block_warnings(correct: NotchCorrection, elastic: Cycle) -> list[str]:
    """Warn where one of several blocks yields enough to shift the others' mean stress."""
    if len(elastic) == 1 or correct.kept(peak_stress(elastic)).min() > 0.98:
        return []
    return [
        unsafe(
            "block-sequence",
            "The notch yields, and each block is assessed as if it ran alone. The residual "
            "stress that one block leaves for the next can shorten the life: give the loads as a "
            "history to see it.",
        )
    ]


def smaller_load_warnings(
    procedure: Procedure, loads: Cycle, found: Found, channels: tuple[str, ...], limit: float
) -> list[list[str]]:
    """Warn for each row where a smaller load has a shorter life at the same hot spot.

    More load can relax a mean stress, or turn the plane of the largest shear and its path.
    """
    trials = _smaller_loads(loads, np.array([channel == "torsion" for channel in channels]))
    lives, names = np.array([_life(procedure, t, found) for t in trials.values()]), list(trials)
    rows: list[list[str]] = [[] for _ in found.life]
    for row in np.flatnonzero(lives.min(axis=0) < np.minimum(0.95 * found.life, limit)):
        name = names[first_highest(-np.log(lives[:, row]))]
        rows[row].append(
            unsafe(
                "smaller-load-is-worse",
                f"With {name} of its value, this criterion gives a shorter life than this one. Do "
                "not rely on the gain; compare with another criterion.",
            )
        )
    return rows


def _smaller_loads(loads: Cycle, twisting: Array) -> dict[str, Cycle]:
    groups, trials = {"every": np.ones_like(twisting)}, {}
    if twisting.any() and not twisting.all():
        groups |= {"the torsion": twisting, "the axial and bending": ~twisting}
    for share in _SHARES:
        for name, group in groups.items():
            waves = loads.waves * np.where(group, share, 1)
            trials[f"{name} amplitude at {share:.0%}"] = Cycle(loads.mean, waves)
    if loads.mean[:, twisting].any():
        mean = loads.mean * np.where(twisting, 0.5, 1)
        trials["the mean torque at 50%"] = Cycle(mean, loads.waves)
    return trials


def _life(procedure: Procedure, loads: Cycle, found: Found) -> Array:
    """Return the lives under other loads, at the hot spots and critical distances of `found`."""
    if found.site.normal is None:
        return procedure.read(found.site, found.unit, loads).life

    def slope(site: Site) -> Array:  # a path that stays as steep is not sampled again
        outward = procedure.treatment.surface.normals[site.spots]
        return np.asarray((site.treatment.surface.normals[site.paths] * outward).sum(axis=1))

    site, rows = procedure.site(found.site.spots[None], loads)
    unit = found.unit[:, rows]
    if len(turned := np.flatnonzero(np.abs(slope(site) - slope(found.site)[rows]) > 0.02)):
        unit[:, turned] = site.treatment.unit(site.paths[turned], found.life[rows[turned]])
    life = np.full(len(loads), np.inf)
    np.minimum.at(life, rows, procedure.read(site, unit, loads[rows]).life)
    return life
