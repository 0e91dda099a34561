"""The warnings of the method 'auto': where a case lies outside the tests that it was fitted to."""

import numpy as np

from notchfe.fatigue._cautions import warnings_by_row
from notchfe.fatigue._multiaxial.cycle import Cycle, largest_mises, superpose
from notchfe.fatigue._notch_curve.model import LARGEST, LifeModel
from notchfe.fatigue._notch_curve.sites import Sites
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array, trace, von_mises
from notchfe.materials._material import Material

_DIAMETERS = (5.0, LARGEST)  # mm
_SHARPEST = 0.1  # mm
_STEEPEST = 0.45  # stress below ÷ on the surface, beyond that of the sharpest notch
_BLUNTEST = 1.1  # Kt
_SHORT_IN_SHEAR = 1e5  # cycles
_SHARP_IN_SHEAR = 0.7  # deep stress ÷ surface stress
_VERY_SHARP = 0.27  # the same; a deep groove of about 0.6 mm radius
_STRONGEST = 1100.0  # MPa of tensile strength
_MODULI = ((65e3, 80e3), (185e3, 220e3))  # MPa, of aluminium alloys and of steels

HISTORY = (
    "Method 'auto' was fitted to constant amplitudes only. Its interval and design life leave out "
    "the error of Miner's rule, which often overstates life; consider critical_damage = 0.3."
)


def case_warnings(part: Part, material: Material, survival: float) -> list[str]:
    (small, large), diameter = _DIAMETERS, part.section.diameter
    modulus = material.youngs_modulus or 0.0
    familiar = material.family in ("steel", "aluminium") or (
        material.family is None and any(low <= modulus <= high for low, high in _MODULI)
    )
    checks = {
        f"Method 'auto' was fitted to sections of {small:g} to {large:g} mm. "
        + (
            "A larger one may be weaker than it says." if diameter > large else "This is smaller."
        ): (not small <= diameter <= large),
        "Method 'auto' was fitted to steels and aluminium alloys only, and material.family does "
        "not say that this is one. A brittle material may fail far sooner.": not familiar,
        f"Method 'auto' was fitted to tensile strengths below {_STRONGEST:g} MPa. A stronger "
        "material is more sensitive to notches: give its critical_distance.": (
            (material.tensile_strength or 0) > _STRONGEST
        ),
        "A survival above 0.99 extrapolates the tail of about 270 measured errors.": survival
        > 0.99,
    }
    return [text for text, applies in checks.items() if applies]


def cycle_warnings(sites: Sites, loads: Cycle, where: Array, model: LifeModel) -> list[list[str]]:
    """Return the warnings of each load cycle, whose crack site is `where`."""
    stress, below, net = superpose(sites.surface[:, where], loads), model.below, model.net
    waves = von_mises(stress.waves)
    size, mean = np.linalg.norm(waves, axis=0), von_mises(stress.mean)
    nominal, notch = net.state(plastic=False).mises, sites.part.notch
    short = model.overload(np.log(_SHORT_IN_SHEAR)) > 0
    checks = {
        "The mean stress at the hot spot is compressive. Method 'auto' was fitted to no such test, "
        "and gives it no credit.": trace(stress.mean) < -0.1 * np.maximum(mean, 0.1 * size),
        "The mean stress exceeds the amplitude by far more than in any test that method 'auto' was "
        "fitted to, whose load ratios were -1 and about 0.": mean > 1.5 * size,
        "The stresses are out of phase. Method 'auto' was fitted to no such test, and takes them "
        "to be as damaging as in phase.": size**2 - largest_mises(stress.waves) ** 2
        > (0.1 * size) ** 2,
        f"The notch is sharper than any that method 'auto' was fitted to ({_SHARPEST:g} mm).": (
            notch.radius < _SHARPEST if notch.radius else below.mises < _STEEPEST * size
        ),
        "There is hardly a notch here. Method 'auto' credits a solid section with support "
        "that it measured on notched ones only, so the life may be too long.": (
            (size < _BLUNTEST * nominal * notch.ligament**1.5) & (net.axial < 0.9 * nominal)
        ),
        "Shear dominates, at a sharp notch or a short life. There method 'auto' has its largest "
        "errors: some tests failed more than 10 times sooner. Use the design life.": (
            (below.shear_share > 0.5) & (short | (model.deep < _SHARP_IN_SHEAR * size))
        ),
        "This is a long life at a very sharp notch. There method 'auto' overrated one steel by a "
        "factor of up to 30, which is beyond its design life. Allow a further margin.": (
            (below.shear_share <= 0.5) & ~short & (model.deep < _VERY_SHARP * size)
        ),
        "The material below the hot spot is thinner than the depth at which method 'auto' reads "
        "the stress.": sites.room[where]
        < max(sites.length, sites.choice.critical_distance or 0) / 2,
    }
    return warnings_by_row(checks, len(where))
