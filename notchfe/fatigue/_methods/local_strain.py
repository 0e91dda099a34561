"""The local strain method: plasticity by a notch rule or by finite elements, then strain-life."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from notchfe._errors import InputError
from notchfe._io.schema import Length, Number, ThresholdLife
from notchfe.fatigue._counting.spectrum import Spectrum, count_spectrum, in_repeats, no_cycles
from notchfe.fatigue._curves import plain_curves
from notchfe.fatigue._loading import Blocks, Cycles, History, Loading
from notchfe.fatigue._local.distance import material_distance
from notchfe.fatigue._local.hot_spot import search_warnings
from notchfe.fatigue._local.sites import sample_at, spectrum_site
from notchfe.fatigue._local.treatments import REACH, CriticalDistance, Treatment, Variant
from notchfe.fatigue._method import Method
from notchfe.fatigue._multiaxial.cycle import Cycle, load_cycle, superpose
from notchfe.fatigue._prediction import Prediction, as_point
from notchfe.fatigue._rainflow import CriticalDamage, Residue
from notchfe.fatigue._strain import criteria
from notchfe.fatigue._strain.cautions import (
    block_warnings,
    cycle_warnings,
    history_warnings,
    material_warnings,
    settling_warnings,
    smaller_load_warnings,
)
from notchfe.fatigue._strain.memory import Memory
from notchfe.fatigue._strain.notch_correction import NotchCorrection
from notchfe.fatigue._strain.plasticity import CyclicCurve
from notchfe.fatigue._strain.procedure import Found, Procedure, largest_principal
from notchfe.fatigue._strain.settled import SettledProcedure, settled_cycles
from notchfe.fatigue._strain.strain_life import StrainLife
from notchfe.fields._interface import Part
from notchfe.fields._plastic import GAUGED, Waveform, carried
from notchfe.fields._tensors import Array
from notchfe.fields._ties import (
    first_highest,
)
from notchfe.materials._material import SHEAR_STRAIN_LIFE, Material

_PURPOSE = "method 'local-strain'"
_SHORTEST_LIFE = 10.0  # cycles, down to which a critical distance follows its law
_SOLVED_CYCLES, _SOLVED_PATHS = 20_000, 1000  # of a history; each has its own path if plane-first


class LocalStrain(Method):
    name = "local-strain"
    takes_histories = True

    plasticity: Literal["neuber", "glinka", "none", "fe"] = "neuber"
    criterion: criteria.StrainCriterionName = "von-mises"
    variant: Variant = "peak"
    sequence: Literal["distance-first", "plane-first"] = "distance-first"
    site: Literal["damage", "principal"] = "damage"
    normal_stress_factor: Annotated[Number, Field(ge=0, le=10)] = 1.0  # Fatemi and Socie's k
    threshold_life: ThresholdLife = 1e9
    residue: Residue = "repeat"
    critical_damage: CriticalDamage = 1.0
    waveform: Waveform = "sine"
    gauge_length: Length | None = None

    @model_validator(mode="after")
    def _compatible(self) -> Self:
        if self.sequence == "plane-first" and self.criterion == "von-mises":
            raise ValueError(
                "sequence 'plane-first' needs a critical plane. Set criterion to 'fatemi-socie' or "
                "'swt'."
            )
        if self.sequence == "plane-first" and self.variant in ("area", "volume"):
            raise ValueError(
                "sequence 'plane-first' follows a path. Use variant 'point' or 'line'."
            )
        if self.normal_stress_factor != 1 and self.criterion != "fatemi-socie":
            raise ValueError("normal_stress_factor belongs to criterion 'fatemi-socie'. Remove it.")
        if self.plasticity != "fe" and (self.waveform != "sine" or self.gauge_length):
            raise ValueError("waveform and gauge_length belong to plasticity 'fe'. Remove them.")
        return self

    def predict(self, part: Part, material: Material, loading: Loading) -> list[Prediction]:
        if self.plasticity == "fe":
            return [
                _predict_settled(procedure, material, loads, self)
                for procedure, loads in _procedures(part, material, loading, self)
            ]
        procedure = build_procedure(part, material, loading.channels, self)
        if not isinstance(loading, Cycles):
            return [_predict_repeats(procedure, material, loading, self)]
        loads = load_cycle(loading)
        found = procedure.solve(procedure.hot_spots(loads), loads)
        odd = smaller_load_warnings(procedure, loads, found, loading.channels, self.threshold_life)
        coarse = search_warnings(procedure.treatment.surface, len(loads))
        return _describe(procedure, material, loads, found, [[*own, *coarse] for own in odd], self)


def by_distance(
    part: Part, material: Material, loading: Cycles, options: LocalStrain, lengths: Array
) -> Array:
    """Return the lives (row, length) for each critical distance L, in mm."""
    at_root = options.model_copy(update={"variant": "peak"})
    return np.concatenate(
        [
            procedure.by_distance(options.variant, part.section.diameter, loads, lengths)
            for procedure, loads in _procedures(part, material, loading, at_root)
        ]
    )


def _procedures(
    part: Part, material: Material, loading: Loading, options: LocalStrain
) -> Iterator[tuple[Procedure, Cycle]]:
    """Yield each procedure with its rows: a notch rule takes them all, a plastic field just one."""
    if options.plasticity != "fe":
        assert isinstance(loading, Cycles)
        yield build_procedure(part, material, loading.channels, options), load_cycle(loading)
        return
    criterion = _criterion(material, options)
    choices = options.sequence == "plane-first", options.site == "principal"
    channels = tuple(c for c in GAUGED if {c, GAUGED[c]} & set(loading.channels))
    rows = settled_cycles(part, material, loading, options.waveform, options.gauge_length)
    for load, cycle in rows:
        treatment, rivals = Treatment(cycle.field), np.zeros((0, 3))
        if options.variant != "peak":  # the elastic field tells which blunt notches to try too
            like = _treatment(part, material, channels, options.variant)
            assert isinstance(like, CriticalDistance)
            treatment = CriticalDistance(cycle.field, like.variant, like.distance, like.diameter)
            rivals = like.surface.points[like.rivals()]
        procedure = SettledProcedure(criterion, treatment, *choices, cycle=cycle, rivals=rivals)
        yield procedure, Cycle.of(*carried(cycle.loads, load)[:, None])


def _predict_settled(
    procedure: Procedure, material: Material, loads: Cycle, options: LocalStrain
) -> Prediction:
    assert isinstance(procedure, SettledProcedure)
    found = procedure.solve(procedure.hot_spots(loads), loads)
    more = settling_warnings(procedure.cycle, min(found.life[0], options.threshold_life))
    (row,) = _describe(procedure, material, loads, found, [more], options)
    return replace(row, details={**row.details, "cycles_to_settle": procedure.cycle.cycles})


def _predict_repeats(
    procedure: Procedure, material: Material, loading: History | Blocks, options: LocalStrain
) -> Prediction:
    """Each cycle is a load row at the one hot spot, with the mean stress that memory gives it."""
    criterion, treatment = procedure.criterion, procedure.treatment
    spectrum = count_spectrum(loading, treatment.surface.stress, options.residue)
    if spectrum is None:
        return no_cycles(loading)
    memory = Memory(spectrum.path, criterion.correct) if spectrum.path else None
    slope = -1 / criterion.curve.b
    largest = spectrum.loads[first_highest(spectrum.sizes[None])]

    def unit(spot: int) -> Array:  # at the largest cycle's critical distance
        return procedure.solve(np.array([[spot]]), largest).unit[:, 0]

    def lives(spot: int, cycles: Spectrum) -> Found:
        residual = memory.residual(unit(spot), cycles.index) if memory else None
        return procedure.solve(np.full((1, len(cycles.loads)), spot), cycles.loads, residual)

    def damage(spot: int, cycles: Spectrum) -> Array:
        return cycles.counts / lives(spot, cycles).life

    spot, coarse = spectrum_site(
        *procedure.search(), spectrum, slope, damage, both_sides=bool(memory)
    )
    size = _SOLVED_PATHS if procedure.plane_first else _SOLVED_CYCLES
    spectrum = sample_at(criterion, unit(spot), spectrum, slope, size)
    found = lives(spot, spectrum)
    worst = first_highest(-np.log(found.life[None]))
    if isinstance(loading, History):
        odd = history_warnings(loading, found[worst])
    else:
        odd = block_warnings(criterion.correct, superpose(found.unit, spectrum.loads))
    more = [[*odd, *coarse]]
    (row,) = _describe(procedure, material, spectrum.loads[worst], found[worst], more, options)
    return in_repeats(
        loading, row, spectrum.counts / found.life, spectrum.total, options.critical_damage
    )


def build_procedure(
    part: Part, material: Material, channels: tuple[str, ...], options: LocalStrain
) -> Procedure:
    return Procedure(
        _criterion(material, options),
        _treatment(part, material, channels, options.variant),
        plane_first=options.sequence == "plane-first",
        at_principal=options.site == "principal",
    )


def _criterion(material: Material, options: LocalStrain) -> criteria.StrainCriterion:
    curve = StrainLife.of(material, _PURPOSE)
    rule = "none" if options.plasticity == "fe" else options.plasticity
    cyclic = CyclicCurve(curve.modulus, inf, 1.0)
    if rule != "none":
        cyclic = CyclicCurve.of(material, _PURPOSE)
    correct = NotchCorrection(cyclic, material.poissons_ratio, rule)
    if options.criterion == "fatemi-socie":
        strength = material.need("yield_strength", "criterion 'fatemi-socie'")
        shear = [value for key, value in material if key in SHEAR_STRAIN_LIFE and value]
        return criteria.FatemiSocie(curve, correct, options.normal_stress_factor / strength, shear)
    kind = criteria.SmithWatsonTopper if options.criterion == "swt" else criteria.VonMises
    return kind(curve, correct)


def _treatment(
    part: Part, material: Material, channels: tuple[str, ...], variant: Variant
) -> Treatment:
    if variant == "peak":
        return Treatment(part.field(channels))
    if material.critical_distance is None and material.threshold_intensity_range is None:
        raise InputError(
            f"[material] lacks critical_distance, which variant '{variant}' needs. Add it in mm, "
            "or add threshold_intensity_range for El Haddad's length, or use variant 'peak'."
        )
    curves = plain_curves(material, _PURPOSE, torsion=False)
    distance = material_distance(material, curves, _PURPOSE)
    if distance.lives:
        distance = replace(distance, lives=(_SHORTEST_LIFE, distance.lives[1]))
    field = part.field(channels, resolve=REACH[variant] * float(distance.at(curves.knee)))
    return CriticalDistance(field, variant, distance, part.section.diameter)


def _describe(
    procedure: Procedure,
    material: Material,
    loads: Cycle,
    found: Found,
    more: list[list[str]],
    options: LocalStrain,
) -> list[Prediction]:
    """Return each row's life with its evidence, and with `more` warnings."""
    criterion, site, surface = procedure.criterion, found.site, procedure.treatment.surface
    on_surface, peak = procedure.elastic(surface.stress[:, site.spots], loads)
    treated, elastic = procedure.elastic(found.unit, loads)
    (stress, strain), limit = procedure.amplitudes(found.unit, loads), options.threshold_life
    columns = {
        "elastic_stress_amplitude": elastic,
        "stress_amplitude": stress,
        "strain_amplitude": strain,
        **dict(zip(criterion.labels, found.reading, strict=True)),
        "plane_normal": found.normal if criterion.on_a_plane else largest_principal(on_surface)[1],
    }
    lists = {key: column.tolist() for key, column in columns.items()}
    cautions = cycle_warnings(procedure, treated, found, material.yield_strength, limit)
    notes = (*site.treatment.notes, *material_warnings(material, options.plasticity))
    peaks, lives = peak.tolist(), found.life.tolist()
    return [
        Prediction(
            life=max(lives[row], 1.0) if lives[row] <= limit else None,
            hot_spot=as_point(surface.points[site.spots[row]]),
            peak_stress=peaks[row],
            warnings=(*notes, *warnings, *cautions[row], *more[row]),
            details={key: column[row] for key, column in lists.items()} | details,
        )
        for row, (details, warnings) in enumerate(site.treatment.remarks(site.paths, found.life))
    ]
