"""The warnings of the local methods: where a criterion or a curve is outside what it can say."""

import numpy as np

from notchfe._cautions import caution, unsafe
from notchfe.fatigue._cautions import warnings_by_row
from notchfe.fatigue._local.criteria import Criterion, Measure
from notchfe.fatigue._local.criteria.stresses import mises_amplitude
from notchfe.fatigue._multiaxial.cycle import Cycle, largest_mises, superpose
from notchfe.fields._tensors import Array, trace, von_mises
from notchfe.fields._ties import first_highest

_SHARES = (0.9, 0.5, 0.0)  # of an amplitude, at which a smaller load is tried

NO_PROOF = (
    "That is no proof of endurance: a fatigue limit, if there is one, scatters, and falls with "
    "size, roughness, corrosion and overloads."
)


def steady_torque(method: str) -> str:
    return unsafe(
        "steady-torque-ignored",
        f"The steady torque has next to no effect on this life, since {method} takes little or no "
        "account of a mean shear stress here. The life may be too long; compare with the method "
        "'auto'.",
    )


def life_warnings(
    life: float, knee: float, threshold: float, below_knee: str | None = None
) -> list[str]:
    """`below_knee` is given for a history, whose `life` is that of its worst cycle."""
    if life <= 1:
        return [
            caution(
                "beyond-curve",
                "The elastic stress is beyond the whole S-N curve; one cycle is counted as "
                "failure. Check the loads' units.",
            )
        ]
    if not knee * (1 + 1e-6) < life <= threshold:
        return []
    if below_knee:
        return [
            caution(
                "beyond-knee",
                f"Every cycle is beyond the S-N curve's knee at {knee:.3g} cycles, so the result "
                f"rests on below_knee = '{below_knee}'. Compare with another rule.",
            )
        ]
    return [
        caution(
            "beyond-knee",
            f"The life is beyond the S-N curve's knee at {knee:.3g} cycles, and is extrapolated "
            f"on the same slope. {NO_PROOF} Size by a safety factor.",
        )
    ]


def criterion_warnings(criterion: Criterion, cycle: Cycle, measure: Measure) -> list[list[str]]:
    """Return the warnings for each point of the treated cycle."""
    curves, name, mises = criterion.curves, criterion.purpose, mises_amplitude(cycle)
    sheared = np.linalg.norm(trace(cycle.waves), axis=0) < 0.7 * mises
    ratio = float(curves.ratio(curves.knee))
    normal, shear = np.eye(6)[2:3] * ratio, np.eye(6)[4:5]

    def load(*waves: Array) -> float:
        """Try the criterion on a plain bar: return ln(load ÷ its strength at the knee)."""
        trial = Cycle.of(0 * shear, *np.multiply(waves, curves.torsion.amplitude(curves.knee)))
        return float(criterion.severity(trial)[0] + np.log(curves.knee)) / curves.axial.slope

    excess = np.expm1(min(-load(shear), 50))
    lagging = criterion.credits_phase & (largest_mises(cycle.waves) < 0.97 * mises)
    if lagging.any():
        lagging &= load(normal, shear) < load(normal + shear) - 0.01
    pressed = measure.second_mean + measure.second_amplitude < -0.01 * mises
    pressed &= criterion.credits_compression & (mises > 0)
    credited, assumed = pressed, criterion.uses_torsion and not criterion.material.torsion_curve
    if pressed.any():
        free = criterion.severity(Cycle(0 * cycle.mean, cycle.waves))
        credited = pressed & (criterion.severity(cycle) < free - 0.01)
    checks = {
        unsafe(
            "criterion-in-shear",
            f"Shear dominates here, and {name} puts the strength in torsion {excess:.0%} above "
            "the material's. The life may be far too long; 'mwcm' and 'findley' use the torsion "
            "curve.",
        ): (sheared & (excess > 0.05)),
        unsafe(
            "strength-ratio",
            f"The axial strength is {ratio:.3g} times the torsional one, outside the 1 to 2 that "
            f"{name} is made for. Check that torsion_curve is a shear stress amplitude.",
        ): (criterion.uses_torsion and not 1 <= ratio <= 2),
        unsafe(
            "compression-credited",
            f"The stress that {name} weighs stays compressive all through the cycle. The "
            "criterion credits that without limit, so the life may be far too long. Compare with "
            "'auto'.",
        ): credited,
        caution(
            "compression-not-credited",
            f"The stress that {name} weighs stays compressive. A criterion that credits that "
            "without limit needs a measured torsion_curve, so it earns no credit here.",
        ): pressed & ~credited & assumed,
        unsafe(
            "out-of-phase",
            f"The loads are out of phase, which {name} takes to be milder than in phase. For a "
            "ductile metal the life may be far too long; compare with 'mwcm' or 'findley'.",
        ): lagging,
    }
    return warnings_by_row(checks | criterion.cautions(cycle, measure), len(cycle))


def smaller_load_warnings(
    criterion: Criterion, unit: Array, loads: Cycle, log_life: Array, channels: tuple[str, ...]
) -> list[list[str]]:
    """Warn for each row where a smaller load has a shorter life, or a mean is taken lightly.

    A criterion that takes the plane of the largest shear can do the first, when more load turns
    that plane away from the normal stress.
    """
    twisting = np.array([channel == "torsion" for channel in channels])
    ignored = _ignores_steady(criterion, unit, loads, twisting)
    axial = np.array([channel == "axial" for channel in channels])
    pressed = (loads.mean + np.linalg.norm(loads.waves, axis=0)) @ axial < 0
    checks = {
        steady_torque(criterion.purpose): ignored,
        unsafe(
            "compression-credited",
            f"The axial load stays compressive, which {criterion.purpose} may credit without "
            "limit. Cracks do start at notches in compression. Compare with 'auto'.",
        ): pressed & criterion.credits_compression,
    }
    found = warnings_by_row(checks, len(loads))
    if criterion.convex:
        return found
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
        name, _, share = trials[first_highest(-lives[:, row])]
        found[row].append(
            unsafe(
                "smaller-load-is-worse",
                f"With {name} amplitude at {share:.0%} of its value, {criterion.purpose} gives a "
                "shorter life than this one. Do not rely on the gain; compare with 'findley'.",
            )
        )
    return found


def _ignores_steady(criterion: Criterion, unit: Array, loads: Cycle, chosen: Array) -> Array:
    """Tell where the means of the chosen channels are large, and cost next to no strength."""
    if not loads.mean[:, chosen].any():
        return np.zeros(len(loads), dtype=bool)
    whole, rest = (
        superpose(unit, Cycle(m, loads.waves)) for m in (loads.mean, loads.mean * ~chosen)
    )
    share = von_mises(whole.mean - rest.mean) / np.maximum(mises_amplitude(whole), 1e-30)
    cost = (criterion.severity(whole) - criterion.severity(rest)) / criterion.curves.axial.slope
    return (share > 0.1) & (cost < 0.02 * np.minimum(share, 1.0)) & whole.waves.any(axis=(0, 2))
