"""The local strain method on a settled elastic-plastic cycle, in place of a notch rule."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from notchfe._errors import InputError
from notchfe.fatigue._loading import Cycles, Loading
from notchfe.fatigue._multiaxial.cycle import Cycle, superpose
from notchfe.fatigue._strain import sampled
from notchfe.fatigue._strain.procedure import Found, Procedure, Site
from notchfe.fields._interface import Part, PlasticCycle
from notchfe.fields._plastic import GAUGED, NOTCH_RULES, PlasticLoad, Unsettled, Waveform
from notchfe.fields._tensors import Array, principal
from notchfe.fields._ties import first_highest, precedence
from notchfe.materials._material import Material

_LISTED = 5  # rows without a settled loop, after which the rest are not tried


def settled_cycles(
    part: Part, material: Material, loading: Loading, waveform: Waveform, gauge_length: float | None
) -> Iterator[tuple[PlasticLoad, PlasticCycle]]:
    """Yield the cycle of each row. Rows that have none end this with one error that names them."""
    if not isinstance(loading, Cycles):
        raise InputError(
            "[method] plasticity: 'fe' takes load rows of constant amplitude, not a history or a "
            f"spectrum. {NOTCH_RULES}"
        )
    loads, labels = _plastic_loads(loading, waveform, gauge_length), loading.labels
    failures: list[str] = []
    for load, label in zip(loads, labels, strict=True):
        try:
            cycle = part.plastic_cycle(material, load)
        except Unsettled as reason:
            failures.append(f"{label}: {reason}")
        if not failures:
            yield load, cycle
        elif len(failures) == _LISTED or len(set(labels)) == 1:  # one row at many load factors
            break
    if failures:
        raise Unsettled("\n".join(failures))


def _plastic_loads(
    loading: Cycles, waveform: Waveform, gauge_length: float | None
) -> list[PlasticLoad]:
    """Return each row as the solver takes it, or refuse what it cannot take."""
    if any("bending" in channel for channel in loading.channels):
        raise InputError(
            f"{loading.labels[0]}: plasticity 'fe' takes tension and torsion, not bending, under "
            f"which a yielding shaft is not the same all round. {NOTCH_RULES}"
        )
    gauged = set(loading.channels) & set(GAUGED.values())
    if gauged and gauge_length is None:
        raise InputError(
            f"[method] lacks gauge_length, which {min(gauged)} needs. Add it: the length of the "
            "extensometer in mm, centred on the notch."
        )
    twisting = np.isin(loading.channels, ("torsion", GAUGED["torsion"]))
    waves = loading.sine + 1j * loading.cosine
    lags = np.angle(waves @ ~twisting * np.conj(waves @ twisting), deg=True).round(9) + 0.0
    loads = []
    for *rows, lag in zip(loading.amplitude, loading.mean, lags.tolist(), strict=True):
        amplitude, mean = (  # rounded, so that equal rows share an entry of the cache
            {c: float(f"{x:.12g}") for c, x in zip(loading.channels, row, strict=True) if x}
            for row in rows
        )
        length = gauge_length if gauged & {*amplitude, *mean} else None
        timing = {"phase": lag, "waveform": waveform if lag % 180 else "sine"}
        loads.append(PlasticLoad(amplitude=amplitude, mean=mean, gauge_length=length, **timing))
    return loads


@dataclass(frozen=True, kw_only=True)
class SettledProcedure(Procedure):
    """Reads one row's cycle. Stresses and strains are averaged instant by instant."""

    cycle: PlasticCycle
    rivals: Array  # (n, 3) places on the surface that can be the worst only once they are treated

    def hot_spots(self, loads: Cycle) -> Array:
        """Where the critical plane can jump beside the root, the root is tried as well."""
        surface = self.treatment.surface
        states, rank = self.cycle.states(surface.stress), precedence(surface.points)
        if self.at_principal:
            return first_highest(principal(states.stress)[..., 0].max(axis=0), rank).reshape(1, 1)
        every = np.arange(len(rank))
        lives = self.read(Site(every, self.treatment, every), surface.stress, loads).life
        rivals = np.linalg.norm(self.rivals[:, None] - surface.points, axis=-1).argmin(axis=1)
        spots = [first_highest(-np.log(lives), rank), *rivals]
        if not (self.criterion.convex or loads.proportional.all()):
            spots.append(first_highest(sampled.amplitude(states.strain), rank))
        return np.unique(spots)[:, None]

    def planes(self, places: Array, loads: Cycle) -> list[Array]:
        states = self.cycle.states(self.treatment.surface.stress[:, places])
        return sampled.critical_planes(self.criterion, states)

    def read(self, site: Site, unit: Array, loads: Cycle, residual: Array | float = 0.0) -> Found:
        states, normal = self.cycle.states(unit), site.normal
        if normal is None:
            normal = sampled.critical_planes(self.criterion, states)[0]
        reading = sampled.read(self.criterion, states, normal)
        return Found(site, unit, normal, reading, self.criterion.life(reading))

    def elastic(self, unit: Array, loads: Cycle) -> tuple[Cycle, Array]:
        return superpose(unit[-2:], loads), sampled.amplitude(
            self.cycle.states(unit).elastic_stress
        )

    def amplitudes(self, unit: Array, loads: Cycle) -> tuple[Array, Array]:
        states = self.cycle.states(unit)
        strain = sampled.strain_amplitude(states, self.cycle.youngs_modulus)
        return sampled.amplitude(states.stress), strain
