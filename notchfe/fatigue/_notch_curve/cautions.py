"""The warnings of the method 'auto': where a case lies outside the tests that it was fitted to."""

import numpy as np

from notchfe._cautions import caution, unsafe
from notchfe.fatigue._cautions import warnings_by_row
from notchfe.fatigue._codes.measured import MeasuredNotch
from notchfe.fatigue._local.cautions import NO_PROOF, life_warnings
from notchfe.fatigue._multiaxial.cycle import Cycle, largest_mises, superpose
from notchfe.fatigue._notch_curve.interval import Evidence, unknowns
from notchfe.fatigue._notch_curve.model import LARGEST, LONG, LifeModel, at_life
from notchfe.fatigue._notch_curve.sites import Sites
from notchfe.fatigue._notch_curve.strengths import STRONGEST
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array, trace, von_mises
from notchfe.fields._ties import first_highest
from notchfe.materials._material import Material

_DIAMETERS = (5.0, LARGEST)  # mm
_SHARPEST = 0.1  # mm
_STEEPEST = 0.45  # stress below ÷ on the surface, beyond that of the sharpest notch
_BLUNTEST = 1.1  # Kt
_SHORT_IN_SHEAR = 1e5  # cycles
_SHARP_IN_SHEAR = 0.7  # deep stress ÷ surface stress
_VERY_SHARP = 0.27  # the same; a deep groove of about 0.5 mm radius
_SURPRISING = 1.3  # tested ÷ predicted strength, or its inverse

HISTORY = unsafe(
    "miner-not-in-scatter",
    "Method 'auto' was fitted to constant amplitudes only. Its interval and design life leave "
    "out the error of Miner's rule, which often overstates life; consider critical_damage = 0.3.",
)


def case_warnings(part: Part, material: Material, survival: float, evidence: Evidence) -> list[str]:
    (small, large), diameter = _DIAMETERS, part.section.diameter
    sizes = f"Method 'auto' was fitted to sections of {small:g} to {large:g} mm."
    checks = {
        caution(
            "size-range", f"{sizes} A larger one may be weaker: compare with 'din743'."
        ): diameter > large,
        caution("size-range", f"{sizes} This is smaller: add [[method.tests]]."): diameter < small,
        caution(
            "family-range",
            "Method 'auto' was fitted to steels and aluminium alloys, and material.family does "
            "not say that this is one. So the design life takes no credit for notch support, and "
            "there is no fatigue limit. State the family if it is either.",
        ): material.family not in ("steel", "aluminium"),
        caution(
            "strength-range",
            f"Method 'auto' was fitted to tensile strengths below {STRONGEST:g} MPa. A stronger "
            "material is more sensitive to notches, so the design life credits less support. Add "
            "[[method.tests]].",
        ): ((material.tensile_strength or 0) > STRONGEST),
        caution(
            "scatter-of-free-notches",
            "The scatter of method 'auto' was measured on free notches, and not on parts with a "
            "measured notch factor. Compare with 'din743'.",
        ): isinstance(part.notch, MeasuredNotch),
        caution(
            "tests-surprising",
            f"Your tests show {evidence.strength:.2f} times the strength that method 'auto' "
            "expected, and it follows them. Check that their stresses are nominal amplitudes.",
        ): not (1 / _SURPRISING < evidence.strength < _SURPRISING),
        caution(
            "survival-extrapolated",
            "A survival above 0.99 extrapolates the tail of about 300 measured errors. Prefer a "
            "safety factor.",
        ): survival > 0.99,
    }
    return [text for text, applies in checks.items() if applies]


def cycle_warnings(sites: Sites, loads: Cycle, where: Array, model: LifeModel) -> list[list[str]]:
    """Return the warnings of each load cycle, whose crack site is `where`."""
    stress, net, notch = superpose(sites.surface[:, where], loads), model.net, sites.part.notch
    size, mean = np.linalg.norm(von_mises(stress.waves), axis=0), von_mises(stress.mean)
    nominal, shear = net.state(plastic=False).amplitude, model.surface.shear_share > 0.5
    _, near, deep = model.below.amplitude / model.surface.amplitude
    short = at_life(model.overload(), np.full(len(where), np.log(_SHORT_IN_SHEAR))) > 0
    only_bending = net.axial + net.torsion == 0  # out of phase, that is a rotating moment
    _, reached, wanted = sites.paths(where)
    checks = {
        caution(
            "compression-not-credited",
            "The mean stress at the hot spot is compressive. Method 'auto' was fitted to no such "
            "test, and gives it no credit. To claim some, add [[method.tests]].",
        ): trace(stress.mean) < -0.1 * np.maximum(mean, 0.1 * size),
        caution(
            "mean-stress-range",
            "The mean stress exceeds the amplitude by far more than in any test that method "
            "'auto' was fitted to, whose load ratios were -1 and about 0. Compare with 'din743'.",
        ): mean > 1.5 * size,
        caution(
            "phase-ignored",
            "The stresses are out of phase. Method 'auto' was fitted to no such test, and takes "
            "them to be as damaging as in phase. Compare with 'findley'.",
        ): ~only_bending & (size**2 - largest_mises(stress.waves) ** 2 > (0.1 * size) ** 2),
        unsafe(
            "notch-too-sharp",
            f"The notch is sharper than any that method 'auto' was fitted to ({_SHARPEST:g} mm). "
            "Give it a larger radius, or add [[method.tests]].",
        ): (notch.radius < _SHARPEST if notch.radius else near < _STEEPEST),
        unsafe(
            "hardly-a-notch",
            "There is hardly a notch here. Method 'auto' credits a solid section with support "
            "that it measured on notched ones only, so the life may be too long. Compare with "
            "'din743'.",
        ): ((size < _BLUNTEST * nominal * notch.ligament**1.5) & (net.axial < 0.9 * nominal)),
        caution(
            "wide-scatter-in-shear",
            "Shear dominates, at a sharp notch or a short life. There method 'auto' has its "
            "largest errors: some tests failed more than 10 times sooner. Use the design life.",
        ): (shear & (short | (deep < _SHARP_IN_SHEAR))),
        caution(
            "wide-scatter-at-sharp-notch",
            "This is a long life at a very sharp notch. There method 'auto' overrated one steel "
            "by a factor of over 10. Use the design life.",
        ): (~shear & ~short & (deep < _VERY_SHARP)),
        caution(
            "thin-material",
            "The material below the hot spot is thinner than the depth at which method 'auto' "
            "reads the stress. Compare with 'findley', at the peak stress.",
        ): reached < wanted,
    }
    return warnings_by_row(checks, len(where))


def knee_warnings(life: float, limited: bool, log_knee: float) -> list[str]:
    if not limited:
        return life_warnings(life, LONG, np.inf)
    return [
        caution(
            "assumed-fatigue-limit",
            "These lives rest on a fatigue limit, which is assumed for steel from "
            f"{np.exp(log_knee):.3g} cycles. {NO_PROOF} Size by a safety factor.",
        )
    ]


def best_inputs(
    material: Material, model: LifeModel, log_life: Array, evidence: Evidence
) -> list[str]:
    """Name, for each cycle, the input that would narrow its interval most."""
    left = at_life(unknowns(model), log_life) * np.sqrt(evidence.covariance.diagonal())[:, None]
    inputs = [
        "axial_curve" if model.strengths.level_error else "method.tests",
        "method.tests on a like notch, in tension or bending",
        "method.tests on a like notch, in torsion",
    ]
    inputs = inputs if material.family else ["family"] * 3
    return [inputs[n] for n in first_highest(left.T)]
