"""The plastic zone of a settled cycle, and its loop beside those of the notch rules."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from notchfe.fatigue._arguments import MaterialLike, as_material
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._strain import sampled
from notchfe.fatigue._strain.notch_correction import NotchCorrection
from notchfe.fatigue._strain.plasticity import CyclicCurve
from notchfe.fields._interface import PlasticCycle
from notchfe.fields._tensors import Array, von_mises, von_mises_product
from notchfe.fields._ties import first_highest, precedence
from notchfe.plots._contours import Contours, View, draw_field
from notchfe.plots._hysteresis import masing_loop

_EDGE = 2e-4  # the plastic strain amplitude that outlines the zone, since yield has no sharp onset


def draw_plastic_zone(ax: Any, cycle: PlasticCycle, near: ArrayLike | None = None) -> None:
    """Draw the plastic strain amplitude round the surface point `near`, or round the highest."""
    grid, surface, spot = cycle.field.grid(), cycle.field.surface(), _spot(cycle, near)
    values, centre = sampled.plastic_amplitude(cycle.states(grid.stress)), surface.points[spot]
    apart = np.linalg.norm(grid.points[values > _EDGE] - centre, axis=1)
    reach = np.clip(1.5 * apart.max(initial=0.0), 0.25 * centre[0], 1.6 * centre[0])
    contours = Contours(
        "von Mises plastic strain amplitude, %",
        100 * values,
        values - _EDGE,
        f"over {_EDGE:.2%}",
    )
    yields = values.max() > 1e-3 * _EDGE
    draw_field(
        ax, grid, View(centre, surface.normals[spot], float(reach)), contours if yields else None
    )
    if not yields:
        ax.set_title("The settled cycle is elastic", loc="right")


def draw_plastic_loop(
    ax: Any, cycle: PlasticCycle, material: MaterialLike, near: ArrayLike | None = None
) -> None:
    """Draw the loop at the surface point `near`, or the largest, beside Neuber's and Glinka's.

    Stress and strain are von Mises values along the direction in which the stress swings most.
    """
    states = cycle.states(cycle.field.surface().stress[:, [_spot(cycle, near)]])
    stress, _, plastic, elastic = (path[:, 0] for path in states)
    axis = _longest(stress)
    along = von_mises_product(stress, axis)
    strain = along / cycle.youngs_modulus + von_mises_product(plastic, axis) * (2 / 3)
    closed = np.r_[: len(along), 0]
    ax.plot(100 * strain[closed], along[closed], ".-", lw=2, label="finite elements", zorder=3)

    curve, own = CyclicCurve.of(as_material(material)), _longest(elastic)
    swing = sampled.amplitude(elastic[:, None]) * own[None]
    for rule, style in (("neuber", "--"), ("glinka", ":")):
        correct = NotchCorrection(curve, cycle.poissons_ratio, rule)  # type: ignore[arg-type]
        found = correct(Cycle.of(sampled.middle(elastic)[None], swing))
        mean = float(von_mises_product(found.stress.mean[0], own))
        strain, along = masing_loop(curve, found.stress_amplitude[0], mean)
        ax.plot(100 * strain, along, style, label=f"{rule.title()}'s rule")
    ax.axhline(0, color="0.6", lw=0.6)
    ax.set(xlabel="von Mises strain along the main swing, %", ylabel="von Mises stress, MPa")
    ax.grid(alpha=0.3)
    ax.legend(loc="upper left")


def _spot(cycle: PlasticCycle, near: ArrayLike | None) -> int:
    surface = cycle.field.surface()
    if near is not None:
        return int(np.linalg.norm(surface.points - near, axis=1).argmin())
    sizes = sampled.amplitude(cycle.states(surface.stress).strain)
    return int(first_highest(sizes, precedence(surface.points)))


def _longest(path: Array) -> Array:
    """Return the unit direction of a path's longest chord, towards its earlier end."""
    chords = sampled.chords(path)
    longest = chords[first_highest(von_mises(chords))]
    return longest / von_mises(longest)
