"""The bound that holds for every method: a notched part does not outlast the plain bar."""

import numpy as np

from notchfe.fatigue._curves import plain_curves
from notchfe.fatigue._loading import Blocks, History, Loading
from notchfe.fatigue._multiaxial.cycle import Cycle, load_cycle
from notchfe.fatigue._notch_curve.model import NetSection
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material
from notchfe.shapes._section import Section

_MARGIN = 1.1  # in life, for the error of the mesh


def plain_lives(loading: Loading, section: Section, material: Material) -> Array:
    """Return the longest life that the plain curves allow each row, history or spectrum.

    It is that of the worst nominal amplitude alone. Bending, and torsion on a curve from tubes, get
    the most support that a section gives: its plastic shape factor. A history counts by its largest
    cycle. There is no limit beyond the knee, or under a compressive mean.
    """
    if isinstance(loading, Blocks):
        with np.errstate(divide="ignore"):
            damage = loading.counts / plain_lives(loading.cycles, section, material)
            return 1 / damage.sum(keepdims=True)
    if not (
        material.axial_curve
        or (material.fatigue_strength_coefficient and material.fatigue_strength_exponent)
    ):
        return np.full(len(loading), np.inf)
    if isinstance(loading, History):  # the channels' ranges need not coincide
        each = np.diag(np.ptp(loading.samples, axis=0) / 2)
        loads = Cycle.of(np.broadcast_to(loading.middle, each.shape), each)
    else:
        loads = load_cycle(loading)
    curves, net = (
        plain_curves(material, "a plain bar"),
        NetSection.of(loads, loading.channels, section, 1.0),
    )
    normal = np.maximum(net.axial, net.bending / net.bending_factor)
    shear = net.torsion / (net.torsion_factor if curves.torsion.tubes else 1.0)
    with np.errstate(divide="ignore", over="ignore"):
        lives = np.minimum(curves.axial.life(normal), curves.torsion.life(shear))
    lives = np.where((lives <= curves.knee) & (net.axial_mean >= 0), np.maximum(lives, 1.0), np.inf)
    return lives.min(keepdims=True) if isinstance(loading, History) else lives


def plain_bar_warnings(life: float | None, plain: float) -> list[str]:
    """`plain` is from `plain_lives`, in the unit of `life`."""
    if (life or np.inf) <= _MARGIN * plain:
        return []
    return [
        f"This life outlasts the plain bar: the material's S-N curves allow {plain:.3g} at the "
        "nominal stress, without any notch. The method's own rules give that; use the shorter life."
    ]
