"""The places at which a case is assessed, each with its own part, material and loads."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from notchfe._analysis.assess import Group, checked_methods, loading_of, only_row
from notchfe._analysis.notches import ShaftNotch, outline, plain_part
from notchfe._analysis.parts import Parts
from notchfe._analysis.result import Result, worst_row
from notchfe._analysis.statics import SectionForces, Statics, solve_statics
from notchfe._case.case import Case, Row
from notchfe._case.loads import Load
from notchfe._cautions import unsafe
from notchfe._errors import InputError
from notchfe.fatigue._codes.code import NotCovered
from notchfe.fatigue._codes.measured import measured_part
from notchfe.fatigue._loading import Blocks, Cycles, Loading
from notchfe.fatigue._method import Method
from notchfe.fields._interface import Factors, Part
from notchfe.fields._tensors import trace, von_mises
from notchfe.shapes._features import gap
from notchfe.shapes._section import RESULTANTS

PLAIN = "plain"
_TURNED = ("shoulder", "undercut", "groove", "ring-groove")
_SIDES = np.exp(1j * np.radians(np.arange(0, 360, 10)))  # towards which a moment may stretch
_MEAN_WEIGHT = 0.3  # of a mean stress against an amplitude, in choosing among those sides


class ShearDoubt(NamedTuple):
    """The shear force may lower a notch's safety factors to `share` of those found."""

    warning: str
    share: float


@dataclass(frozen=True)
class Site:
    """A notch or a plain stretch of a shaft, or else one load row of a single notch."""

    name: str
    kind: str
    case: Case  # with the rows and the material of this place
    part: Part
    loading: Loading
    at: float = 0.0
    span: tuple[float, float] = (0.0, 0.0)
    dimensions: Mapping[str, Any] = field(default_factory=dict)
    forces: SectionForces | None = None  # on a shaft
    warnings: tuple[str, ...] = ()
    uncovered: str | None = None  # why its notch factor is not known
    shear: ShearDoubt | None = None  # its text is among `warnings`

    @property
    def loaded(self) -> bool:
        return bool(self.loading.channels)

    def kt(self) -> dict[str, Factors]:
        """Return the factors of the loads that act here. A turned notch has one for bending."""
        channels = list(self.loading.channels)
        if self.part.notch.all_round:
            channels = [channel.removeprefix("cross_") for channel in channels]
        return {channel: self.part.kt(channel) for channel in channels}

    def group(self, parts: Parts) -> Group:
        return Group(self.case, parts, self.part, self.loading, self.case.rows)

    def result(self, parts: Parts, label: str, method: Method) -> Result:
        if self.uncovered:
            raise NotCovered(self.uncovered)
        (result,) = self.group(parts).results(label, method)
        if self.forces is None:
            return result
        geometry = {"shape": self.kind, "at": self.at, **self.dimensions}
        warnings = (*result.warnings, *self.warnings)
        return replace(
            result, case=self.name, geometry=geometry, life_unit="cycles", warnings=warnings
        )


def row_sites(case: Case, parts: Parts) -> list[Site]:
    """Return a site for each load row of a case without bearings, or one for its history."""
    if not (case.rows or case.repeated):
        raise InputError(
            f"{case.label}: there are no loads. Add [[load]], or bearings and forces for a whole "
            "shaft: `notchfe init shaft` writes an example."
        )
    sites = []
    for number in range(1 if case.repeated else len(case.rows)):
        own = only_row(case, number)
        geometry = own.rows[0].geometry if own.rows else case.geometry
        part, sizes = parts.of(case, geometry), geometry.model_dump(mode="json", exclude_none=True)
        name = case.repeated.stem if case.repeated else f"load {own.rows[0].name}"
        loading = loading_of(own, part, own.rows)
        sites.append(Site(name, part.notch.kind, own, part, loading, dimensions=sizes))
    return sites


def shaft_sites(case: Case, parts: Parts) -> tuple[Statics, list[Site]]:
    """Return a shaft's notches and its most stressed plain sections, in order of place."""
    notches = parts.notches(case)
    stations = [z for notch in notches for z in (notch.at, *notch.span)]
    statics = solve_statics(case, outline(case.geometry, case.features), stations)
    sites = [_notch_site(case, statics, notch) for notch in notches]
    largest = max((_bending_stress(site) for site in sites), default=0.0)
    sites = [
        site if notch.measured else _with_shear_warning(site, largest)
        for site, notch in zip(sites, notches, strict=True)
    ]
    for at in _plain_places(statics, notches):
        part = plain_part(statics.outline, at, case.mesh, case.material.poissons_ratio, parts.cache)
        sizes = {"diameter": part.section.diameter}
        sites.append(_site(case, statics, PLAIN, at, (at, at), part, sizes))
    assert case.shaft is not None
    shared = (*case.shaft.assumptions(case.service), *_joint_warnings(statics, notches))
    sites = [replace(site, warnings=(*site.warnings, *shared)) for site in sites]
    return statics, sorted(sites, key=lambda site: site.at)


def shaft_lives(case: Case, parts: Parts) -> tuple[Statics, list[Site], tuple[Result, ...]]:
    """Return each notch's lives, its methods side by side. A plain section's only if shortest."""
    methods, (statics, sites) = checked_methods(case), shaft_sites(case, parts)
    found = [[site.result(parts, *method) for method in methods.items()] for site in sites]
    worst = worst_row([own[0] for own in found], 1)
    governs = found[worst][0].life or all(site.kind == PLAIN for site in sites)
    kept = [n for n, site in enumerate(sites) if site.kind != PLAIN or (n == worst and governs)]
    return statics, [sites[n] for n in kept], tuple(result for n in kept for result in found[n])


def _notch_site(case: Case, statics: Statics, notch: ShaftNotch) -> Site:
    part, feature, uncovered = notch.part, notch.feature, None
    if feature:
        where = f"{case.label} {feature.label}"
        case = replace(case, material=case.material.with_surface(feature.surface, where))
    if notch.measured:
        kind, keys = notch.measured
        try:
            part = measured_part(kind, part.section, case.material, part, **keys)
        except NotCovered as reason:
            uncovered = f'{reason} Give the {notch.kind} a Kf of your own, as kind = "notch".'
    span = notch.span
    if notch.measured and notch.kind != "notch":  # a joint carries the torque of a hub beside it
        first, last = statics.outline.seat(notch.at)
        hubs = [a.at for a in statics.beam.loads if a.torque and first <= a.at <= last]
        if notch.kind == "press-fit":  # one that is far from every hub holds a bearing
            hubs = [hub for hub in hubs if _holds(statics, notch, hub)]
        hub = min(hubs, key=lambda z: abs(z - notch.at), default=notch.at)
        span = min(span[0], hub), max(span[1], hub)
    placed = feature is not None and feature.position is not None
    site = _site(case, statics, notch.kind, notch.at, span, part, notch.dimensions, placed)
    return replace(site, span=feature.span if feature else notch.span, uncovered=uncovered)


def _bending_stress(site: Site, more: float = 0.0) -> float:
    """Return the nominal stress of the site's moment, with `more` N·m added."""
    assert site.forces is not None
    return site.part.section.nominal_stress("bending", abs(site.forces.moment) + more)


def _with_shear_warning(site: Site, largest: float) -> Site:
    """The fields leave out the shear force V, which costs under 3% where M ≥ V·d.

    Elsewhere the peak stays below that of a moment M + V·d/2 (benchmarks/shear_force.py). It
    matters if that comes to half of `largest`, the highest nominal bending stress of any notch.
    """
    assert site.forces is not None
    moment, reach = abs(site.forces.moment), site.forces.shear * site.part.section.diameter / 1e3
    if moment >= reach or _bending_stress(site, reach / 2) <= largest / 2:
        return site
    warning = unsafe(
        "shear-force",
        "The shear force, which the stresses leave out, is large beside the moment at the "
        f"{site.name}. The peak may be that of {moment + reach / 2:.4g} N·m instead of "
        f"{moment:.4g}: allow a further margin.",
    )
    doubt = ShearDoubt(warning, moment / (moment + reach / 2))
    return replace(site, warnings=(*site.warnings, warning), shear=doubt)


def _holds(statics: Statics, joint: ShaftNotch, hub: float) -> bool:
    """Tell whether a joint is on the seat of the hub at this z, and within a diameter of it."""
    near = gap(joint.span, (hub, hub)) <= joint.part.section.diameter
    return near and gap(statics.outline.seat(hub), joint.span) <= 0


def _joint_warnings(statics: Statics, notches: list[ShaftNotch]) -> list[str]:
    """Warn of hubs that have nothing near them that could pass their torque to the shaft."""
    joints = [
        notch
        for notch in notches
        if notch.measured or not (notch.kind in _TURNED or notch.part.notch.all_round)
    ]
    bare = {
        f"{at:g}": None
        for at in sorted(load.at for load in statics.beam.loads if load.torque)
        if not any(_holds(statics, joint, at) for joint in joints)
    }
    warning = unsafe(
        "joint-missing",
        f"Torque enters or leaves at {', '.join(bare)} mm, where the shaft has no joint. That is "
        "often its weakest place: unless the part is one with the shaft, add a [[feature]] of "
        "the kind keyway, press-fit or spline.",
    )
    return [warning] if bare else []


def _plain_places(statics: Statics, notches: list[ShaftNotch]) -> list[float]:
    """Return where the nominal bending stress is highest between the notches, and where all are."""
    beam, shape = statics.beam, statics.outline
    free = ~np.any([beam.z < 0, *(beam.within(*notch.span) for notch in notches)], axis=0)
    outer, inner = (np.interp(beam.z, shape.z, d) for d in (shape.diameter, shape.bore))
    modulus = np.pi / 32e3 * (outer**4 - inner**4) / outer
    bending = np.abs([beam.moment, statics.other.moment]).max(axis=0) / modulus
    axial = np.abs(beam.axial) / (np.pi / 4 * (outer**2 - inner**2))
    whole = np.hypot(bending + axial, 3**0.5 / 2 * beam.torque / modulus)
    stresses = [stress * free for stress in (bending, whole)]
    return sorted({float(beam.z[stress.argmax()]) for stress in stresses if stress.any()})


def _site(
    case: Case,
    statics: Statics,
    kind: str,
    at: float,
    span: tuple[float, float],
    part: Part,
    dimensions: Mapping[str, Any],
    placed: bool = False,
) -> Site:
    """Turn the section forces into load cycles: one, or one for each step of the duty."""
    assert case.shaft is not None
    forces, service = statics.worst(*span), case.service
    name = f"{'plain section' if kind == PLAIN else kind} at {at:.5g} mm"
    axial = np.array([forces.axial, forces.least_axial])
    if service.thrust is not None:
        axial[1] = service.thrust * axial[0]
    if forces.axial_jumps and axial.sum() < 0:  # the other side gains nothing from compression
        axial = -axial
    ends = {"axial": axial, "torsion": forces.torque * np.array([1, service.torque])}
    rotating = abs(forces.moment)
    if service.speed == 0:
        course = np.array([1, -1 if service.bending is None else service.bending])
        stretched = complex(rotating) if part.notch.all_round else -forces.moment
        if rotating and not (part.notch.all_round or placed):
            stretched = rotating * _worst_side(part, ends, rotating * course)
        ends |= {"bending": stretched.real * course, "cross_bending": stretched.imag * course}
        rotating = 0.0
    keys = {"rotating_bending_moment": rotating} if rotating else {}
    for channel, (high, low) in ends.items():
        load = RESULTANTS[channel]
        keys |= {load: abs(high - low) / 2, f"{load}_mean": (high + low) / 2}
    factors = [step.factor for step in case.shaft.duty] or [1.0]
    loads = [Load(**{key: factor * value for key, value in keys.items()}) for factor in factors]
    rows = [Row(name, f"{case.label}, {name}", load, case.geometry) for load in loads]
    counts = case.demand.shares if case.shaft.duty else None  # so a repeat is one cycle
    case = replace(case, rows=tuple(rows), counts=counts, load_factor=1.0)
    loading = loading_of(case, part, rows)
    # A load row has no negative amplitude, so loads that swing the other way are turned here.
    cycles = loading.cycles if isinstance(loading, Blocks) else loading
    assert isinstance(cycles, Cycles)
    signs = [-1 if c in ends and ends[c][0] < ends[c][1] else 1 for c in cycles.channels]
    cycles = replace(cycles, sine=cycles.sine * signs)
    loading = replace(loading, cycles=cycles) if isinstance(loading, Blocks) else cycles
    return Site(name, kind, case, part, loading, at, span, dimensions, forces)


def _worst_side(part: Part, ends: Mapping[str, Any], moment: Any) -> complex:
    """Return the direction in which a standing shaft's moment stresses a notch most.

    `ends` and `moment` hold the loads at the two ends of the cycle.
    """
    loads = {
        channel: np.tile(pair, (len(_SIDES), 1)) for channel, pair in ends.items() if any(pair)
    }
    loads |= {"bending": np.outer(_SIDES.real, moment)}
    loads |= {"cross_bending": np.outer(_SIDES.imag, moment)}
    field = part.field(list(loads))
    nominal = [loads[c] * part.section.nominal_stress(c, 1.0) for c in field.channels]
    severity = []
    for side in np.transpose(nominal, (1, 2, 0)):
        high, low = np.tensordot(side, field.surface().stress, 1)
        mean = np.sign(trace(high + low)) * von_mises(high + low)
        severity.append((von_mises(high - low) + _MEAN_WEIGHT * mean).max())
    return complex(_SIDES[np.argmax(severity)])
