"""The bound that holds for every method: a notched part does not outlast the plain bar."""

import numpy as np

from notchfe._cautions import unsafe
from notchfe.fatigue._curves import consistent_life, plain_curves
from notchfe.fatigue._loading import Blocks, Cycles, History, Loading
from notchfe.fatigue._multiaxial.cycle import Cycle, load_cycle
from notchfe.fatigue._notch_curve.stresses import NetSection
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material
from notchfe.shapes._section import Section

_MARGIN = 1.1  # in life, for the error of the mesh
_LONGEST = 1e10  # cycles
_ENDURING = 1e6  # the least that "no failure" claims


def plain_lives(
    loading: Loading, section: Section, material: Material, supported: bool = False
) -> Array:
    """Return the life that the plain curves give each row, history or spectrum at nominal stress.

    Means are left out, so it is an upper limit; there is none under a compressive mean. Loads in
    phase add on Gough's ellipse. Of others, and of a history's ranges, the worst alone counts.
    `supported` adds the plastic shape factor in bending, and in torsion over a curve from tubes.
    """
    basquin = material.fatigue_strength_coefficient and material.fatigue_strength_exponent
    if not (loading.channels and (material.axial_curve or basquin)):
        return np.full(len(loading), np.inf)
    curves = plain_curves(material, "a plain bar")
    if isinstance(loading, History):
        each = np.diag(np.ptp(loading.samples, axis=0) / 2)
        loads = Cycle.of(np.broadcast_to(loading.middle, each.shape), each)
    else:
        loads = load_cycle(loading.cycles if isinstance(loading, Blocks) else loading)
    net = NetSection.of(loads, loading.channels, section, 1.0)
    bending = net.bending / (net.bending_factor if supported else 1.0)
    shear = net.torsion / (net.torsion_factor if supported and curves.torsion.tubes else 1.0)
    in_phase = loads.proportional
    normal = np.where(in_phase, net.axial + bending, np.maximum(net.axial, bending))

    def log_life(life: Array, row: Array) -> Array:
        parts = normal[row], shear[row] * curves.ratio(life)
        return curves.log_life(np.where(in_phase[row], np.hypot(*parts), np.maximum(*parts)))

    if shear.any() and not np.isclose(*curves.ratio(np.array([1.0, _LONGEST]))):
        lives = consistent_life(log_life, len(loads), 1.0, _LONGEST)
    else:  # no root need be sought, which saves loading SciPy's optimisers
        logs = log_life(np.ones(len(loads)), np.arange(len(loads)))
        lives = np.exp(np.clip(logs, 0.0, np.log(2 * _LONGEST)))
    lives[(lives >= _LONGEST) | (net.axial_mean < 0)] = np.inf
    if isinstance(loading, Cycles):
        return lives
    damage = np.where(lives <= curves.knee, 1 / lives, 0.0)  # beyond it, the rules differ
    total = damage.max() if isinstance(loading, History) else damage @ loading.counts
    return np.array([1 / total if total else np.inf])


def plain_bar_warnings(life: float | None, plain: float) -> list[str]:
    """`plain` is from `plain_lives`, in the unit of `life`."""
    if (life or _ENDURING) <= _MARGIN * plain:
        return []
    return [
        unsafe(
            "outlasts-plain-bar",
            f"This life outlasts the plain bar: the material's S-N curves give {plain:.3g} at the "
            "nominal stress, without any notch. The method's own rules lead to that; take the "
            "shorter.",
        )
    ]
