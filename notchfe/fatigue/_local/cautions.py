"""The warnings of the local methods: where a criterion or a curve is outside what it can say."""

import numpy as np

from notchfe.fatigue._local.criteria import Criterion, MansonMcKnight, Measure
from notchfe.fatigue._multiaxial.cycle import Cycle, largest_mises, superpose
from notchfe.fields._tensors import Array, trace, von_mises

_SHARES = (0.9, 0.5, 0.0)  # of an amplitude, at which a smaller load is tried


def life_warnings(
    life: float, knee: float, threshold: float, below_knee: str | None = None
) -> list[str]:
    """`below_knee` is given for a history, whose `life` is that of its worst cycle."""
    if life <= 1:
        return [
            "The elastic stress is beyond the whole S-N curve; one cycle is counted as failure."
        ]
    if not knee * (1 + 1e-6) < life <= threshold:
        return []
    if below_knee:
        return [
            f"Every cycle is beyond the S-N curve's knee at {knee:.3g} cycles, so the result rests "
            f"on below_knee = '{below_knee}'."
        ]
    return [
        f"The life is beyond the S-N curve's knee at {knee:.3g} cycles, and is extrapolated on the "
        "same slope. A material with a fatigue limit would not fail."
    ]


def criterion_warnings(criterion: Criterion, cycle: Cycle, measure: Measure) -> list[list[str]]:
    """Return the warnings for each point of the treated cycle."""
    curves, name = criterion.curves, criterion.purpose
    mises = np.linalg.norm(von_mises(cycle.waves), axis=0)
    sheared = np.linalg.norm(trace(cycle.waves), axis=0) < 0.7 * mises
    ratio = float(curves.ratio(curves.knee))
    shear = Cycle.of(np.zeros((1, 6)), np.eye(6)[3:4] * curves.torsion.amplitude(curves.knee))
    excess = np.expm1((-criterion.severity(shear)[0] - np.log(curves.knee)) / curves.axial.slope)
    checks = {
        f"Shear dominates here, and {name} puts the strength in torsion {excess:.0%} above the "
        "material's. The life may be far too long; 'mwcm' and 'findley' use the torsion curve.": (
            sheared & (excess > 0.05)
        ),
        f"The axial strength is {ratio:.3g} times the torsional one, outside the 1 to 2 that "
        f"{name} is made for. Check that torsion_curve is a shear stress amplitude.": (
            criterion.uses_torsion and not 1 <= ratio <= 2
        ),
        f"The stress that {name} weighs stays compressive all through the cycle. The criterion "
        "credits that without limit, so the life may be far too long.": (
            criterion.credits_compression
            & (mises > 0)
            & (measure.second_mean + measure.second_amplitude < -0.01 * mises)
        ),
        f"The hydrostatic stress stays compressive, so {name} drops the whole mean stress, shear "
        "included. With less compression the life would be shorter.": (
            isinstance(criterion, MansonMcKnight) & (measure.second_mean < -0.05 * mises)
        ),
        f"The mean stress is compressive, but {name} counts it as tensile while any of the cycle "
        "is. The life is likely far too short; compare with 'findley'.": (
            isinstance(criterion, MansonMcKnight)
            & (measure.second_mean > 0)
            & (trace(cycle.mean) < -0.05 * np.maximum(mises, measure.second_mean))
        ),
        f"The loads are out of phase, which {name} takes to be milder than in phase. For a ductile "
        "metal the life may be far too long; compare with 'mwcm' or 'findley'.": (
            criterion.credits_phase & (largest_mises(cycle.waves) < 0.97 * mises)
        ),
        "The material has no mean_stress_sensitivity, so the MWCM takes 1, the most cautious.": (
            criterion.name == "mwcm"
            and criterion.material.mean_stress_sensitivity is None
            and measure.second_mean > 0.01 * mises
        ),
    }
    found: list[list[str]] = [[] for _ in range(len(cycle))]
    for text, applies in checks.items():
        for point in np.flatnonzero(np.broadcast_to(applies, len(cycle))):
            found[point].append(text)
    return found


def smaller_load_warnings(
    criterion: Criterion, unit: Array, loads: Cycle, log_life: Array, channels: tuple[str, ...]
) -> list[list[str]]:
    """Warn for each row where a smaller amplitude has a shorter life at the same point.

    A criterion that takes the plane of the largest shear can do this, when more load turns that
    plane away from the normal stress.
    """
    found: list[list[str]] = [[] for _ in range(len(loads))]
    if criterion.convex:
        return found
    twisting = np.array([channel == "torsion" for channel in channels])
    groups = {
        "the torsion": twisting,
        "the axial and bending": ~twisting,
        "every": np.ones_like(twisting),
    }
    trials = [
        (name, group, share) for name, group in groups.items() if group.any() for share in _SHARES
    ]
    lives = np.array(
        [
            criterion.assess(
                superpose(unit, Cycle(loads.mean, loads.waves * np.where(group, share, 1)))
            )[0]
            for _, group, share in trials
        ]
    )
    shortest = lives.min(axis=0)
    for row in np.flatnonzero((shortest < log_life - 0.05) & (shortest < np.log(1e9))):
        name, _, share = trials[lives[:, row].argmin()]
        found[row].append(
            f"With {name} amplitude at {share:.0%} of its value, {criterion.purpose} gives a "
            "shorter life than this one. Do not rely on the gain; compare with 'findley'."
        )
    return found
