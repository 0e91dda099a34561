"""Beam theory's stresses under each load, and the static failure that no fatigue method sees."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from notchfe._cautions import caution
from notchfe._errors import InputError
from notchfe.fatigue._loading import Blocks, Cycles, History, Loading
from notchfe.fatigue._nominal import nominal_von_mises
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Part
from notchfe.fields._plastic import GAUGED, Unsettled
from notchfe.materials._material import Material

# The longest lives that are believed once a peak exceeds the tensile strength. A notch constrains
# the section: En3B grooves lasted 3·10⁴ cycles at an elastic 1.12 times it, and GH4169 under strain
# control a few hundred at 1.18 times the plastic limit.
_BEYOND_ELASTIC, _BEYOND_PLASTIC = 1e6, 1e3
_BREAKS = caution(
    "breaks-at-first-load",
    "The part may break at the first load, which no S-N curve shows, so its life is given as 1. "
    "Lower the load, or enlarge the section.",
)


class Nominal(NamedTuple):
    """Von Mises stresses of a load row, a history or a spectrum, in MPa."""

    amplitude: float  # on the nominal section
    peak: float
    net_peak: float  # on what the notch leaves of that section
    net_mean: float
    plastic_peak: float  # with bending and torsion spread as at collapse
    row: int  # of a spectrum, the block with the largest amplitude
    where: str


def nominal_stresses(loading: Loading, part: Part) -> list[Nominal]:
    if isinstance(loading, Blocks):
        every = nominal_stresses(loading.cycles, part)
        acting = [block for block, count in zip(every, loading.counts, strict=True) if count]
        largest = np.max([block[:5] for block in acting], axis=0).tolist()
        where = max(acting, key=lambda block: block.peak).where
        return [Nominal._make([*largest, max(acting).row, where])]
    if isinstance(loading, Cycles) and (gauged := {*loading.channels} & {*GAUGED.values()}):
        raise InputError(
            f"{loading.labels[0]}: {min(gauged)} gives a life only by method 'local-strain' with "
            'plasticity = "fe", and no safety factor. Choose that, or give the force and torque.'
        )
    if isinstance(loading, History):
        mean, labels = loading.middle[None, None], [loading.label]
        swing = loading.samples - mean
    else:
        mean, labels = loading.mean[:, None], list(loading.labels)
        angle = np.radians(np.arange(0, 360, 5))[:, None]
        swing = loading.sine[:, None] * np.sin(angle) + loading.cosine[:, None] * np.cos(angle)
    spread = np.array([part.section.shape_factor(channel) for channel in loading.channels])
    amplitude, *peaks = (
        nominal_von_mises(loading.channels, loads).max(axis=1)
        for loads in (swing, mean + swing, mean, (mean + swing) / spread)
    )
    table = np.column_stack([amplitude, peaks[0], *np.divide(peaks, part.notch.ligament)]).tolist()
    return [Nominal._make([*row, n, labels[n]]) for n, row in enumerate(table)]


def with_static_failure(
    found: Prediction, nominal: Nominal, material: Material, method: str, plastic: bool = False
) -> Prediction:
    """Replace a life that the tensile strength rules out by that of the first load."""
    strength = material.tensile_strength or inf
    if nominal.net_peak <= strength:
        return found
    believed = _BEYOND_ELASTIC
    if nominal.plastic_peak > strength:
        believed = _BEYOND_PLASTIC if method == "local-strain" else 1.0
    if (found.life or inf) <= (1.0 if nominal.net_mean > strength else believed):
        return found
    if plastic:  # a cyclic curve hardens without end, and would hide this
        raise Unsettled(
            f"{nominal.where}: Plastic collapse: the stress on the net section exceeds the tensile "
            f"strength of {strength:g} MPa, so the part has no fatigue life. Lower the load, or "
            "enlarge the section."
        )
    scattered = method == "auto" or found.design_life is not None
    return replace(
        found,
        life=1.0,
        interval=(1.0, 1.0) if scattered else None,
        design_life=1.0 if scattered else None,
        warnings=(_BREAKS, *found.warnings),
    )
