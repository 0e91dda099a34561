"""Whether a shaft or a single notch holds: the safety factors of each place, and the least."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from math import inf
from typing import Any

from threadpoolctl import threadpool_limits

from notchfe._analysis.assess import checked_methods
from notchfe._analysis.nominal import nominal_stresses
from notchfe._analysis.parts import Parts
from notchfe._analysis.predict import predict
from notchfe._analysis.result import Result, as_json
from notchfe._analysis.safety import safety_factor
from notchfe._analysis.sites import PLAIN, Site, row_sites, shaft_sites
from notchfe._analysis.statics import Statics
from notchfe._case.case import Case, read_case
from notchfe._cautions import caution, unsafe
from notchfe._errors import InputError
from notchfe._progress import task
from notchfe._shaft.service import UNLIMITED
from notchfe.fatigue._codes.code import KINDS, Code, NotCovered, Stresses
from notchfe.fatigue._codes.measured import MeasuredNotch
from notchfe.fatigue._method import Method
from notchfe.fields._interface import Factors
from notchfe.fields._plastic import Unsettled
from notchfe.shapes._section import RESULTANTS

YIELD = "yield"
FINITE_ELEMENTS = "finite elements"
_DEFAULT_METHODS = "auto,din743"
_MOST_HOURS = 5e5  # a life without a unit may have been meant in hours up to here
_OF_ONE_NOTCH = {f"kt_{kind}" for kind in KINDS}  # a code's options
_STRONGEST = 2000.0  # MPa, for a material whose tensile strength is not known


@dataclass(frozen=True, kw_only=True)
class NotchVerdict:
    """One notch, or one load row of a single notch. Units are mm, N and N·m."""

    name: str
    at: float
    kind: str
    dimensions: Mapping[str, object]
    bending_moment: float  # the resultant
    torque: float
    axial_force: float
    kt: Mapping[str, Factors]  # of the loads that act here; or the measured notch factors
    notch_factor_from: str | None  # FINITE_ELEMENTS, or the source of those
    singular: bool  # it is a sharp corner, so its factors depend on the mesh
    life: float | None  # by the first method that covers it; None: no failure predicted
    design_life: float | None
    hours: float | None  # the same two, where the speed is known
    design_hours: float | None
    safety: Mapping[str, float | None]  # on the loads, by method and "yield"; None: no such load
    limited_by: str | None  # the key of the least
    yield_by: str | None  # a code's label, or "net section"
    skipped: Mapping[str, str]  # why a method does not cover it
    unknown: tuple[str, ...]  # why it cannot be shown to hold
    passed: bool
    warnings: tuple[str, ...]
    results: tuple[Result, ...]

    @property
    def least(self) -> float:
        return min((x for x in self.safety.values() if x is not None), default=inf)

    def as_json(self) -> dict[str, Any]:
        kt = {channel: asdict(factors) for channel, factors in self.kt.items()}
        return vars(self) | {"kt": kt, "results": [as_json(result) for result in self.results]}


@dataclass(frozen=True)
class Verdict:
    case: Case
    statics: Statics | None  # None without bearings
    sites: tuple[Site, ...]
    notches: tuple[NotchVerdict, ...]  # one for each site
    plain: tuple[NotchVerdict, ...]  # the plain sections that are not among them
    warnings: tuple[str, ...]  # of the whole

    @property
    def passed(self) -> bool:
        return all(notch.passed for notch in self.notches)

    @property
    def governing(self) -> int:
        """The index of the notch with the least safety."""
        return min(range(len(self.notches)), key=lambda index: self.notches[index].least)

    @property
    def results(self) -> tuple[Result, ...]:
        return tuple(result for notch in self.notches for result in notch.results)

    def summary(self) -> dict[str, Any]:
        """Return the verdict, each method's least factor and the weakest place, in JSON's types."""
        worst, least = self.notches[self.governing], dict[str, float]()
        everywhere = (*self.notches, *self.plain)
        for label, factor in (item for notch in everywhere for item in notch.safety.items()):
            if factor is not None:
                least[label] = min(factor, least.get(label, inf))
        keys = ("name", "at", "kind", "limited_by")
        governing = {key: vars(worst)[key] for key in keys} | {
            "index": self.governing,
            "safety": min(least.values(), default=None),
        }
        unknown = [f"{notch.name}: {text}" for notch in self.notches for text in notch.unknown]
        return {
            "passed": self.passed,
            "safety": least,
            "governing": governing,
            "unknown": unknown,
            "warnings": [
                *self.warnings,
                *(caution("method-skipped", why) for why in worst.skipped.values()),
                *worst.warnings,
            ],
        }


def with_deciding_methods(case: Case) -> Case:
    return case if case.names_methods else read_case(case, {"method.name": _DEFAULT_METHODS})


def judge(case: Case, parts: Parts) -> Verdict:
    """A plain section of a shaft is listed only where it is the weakest place, or in doubt."""
    case = with_deciding_methods(case)
    methods = checked_methods(case)
    _require_one_demand(case, methods)
    statics, sites = shaft_sites(case, parts) if case.shaft else (None, row_sites(case, parts))
    notches = []
    # The arrays are small, so BLAS threads cost more than they save.
    with task("Checking notches", len(sites)) as advance, threadpool_limits(1, "blas"):
        for site in sites:
            notches.append(_judge_site(site, parts, methods))
            advance(1)
    if not any(site.loaded for site in sites):
        raise InputError(f"{case.label}: every load is zero, so there is nothing to check.")
    weakest = min(notches, key=lambda notch: (notch.least, notch.kind == PLAIN))
    kept = [
        (site, notch)
        for site, notch in zip(sites, notches, strict=True)
        if notch is weakest or notch.unknown or not (statics and site.kind == PLAIN)
    ]
    own_sites, listed = zip(*kept, strict=True)
    plain = tuple(notch for notch in notches if not any(notch is other for other in listed))
    verdict = Verdict(case, statics, own_sites, listed, plain, ())
    return replace(verdict, warnings=tuple(_warnings(verdict, methods)))


def _require_one_demand(case: Case, methods: Mapping[str, Method]) -> None:
    if YIELD in methods:
        raise InputError(f"{case.label} [method] label: '{YIELD}' is taken. Choose another.")
    for method in methods.values():
        for key, value in case.demand.code_options().items():
            if isinstance(method, Code) and dict(method)[key] != value:
                raise InputError(
                    f"{case.label} [method] {key}: a check holds every method to the same demand. "
                    f"State it as {key.removeprefix('required_')} under [service]."
                )


def _judge_site(site: Site, parts: Parts, methods: Mapping[str, Method]) -> NotchVerdict:
    case, part, per_hour = site.case, site.part, site.case.demand.per_hour
    results, skipped, unsettled = [], {}, []
    safety: dict[str, float | None] = {} if site.loaded else dict.fromkeys(methods)
    for label, method in methods.items() if site.loaded else ():
        try:
            results.append(site.result(parts, label, method))
            safety[label] = _fatigue_safety(site, parts, method, results[-1])
        except NotCovered as reason:
            skipped[label] = str(reason)
        except Unsettled as reason:  # it ratchets or collapses, whatever the other methods say
            unsettled.append(f"it has no settled cycle ({str(reason).rstrip('.')})")
    by_codes = [
        r for r in results if isinstance(methods[r.method], Code) and r.details["yield_safety"]
    ]
    safety[YIELD], yield_by = _yield_safety(site, by_codes)
    doubts = {
        "a sharp corner has no finite stress: give it its real radius": bool(part.corners),
        "no method covers it": not (results or unsettled),
        **dict.fromkeys(unsettled, True),
        "yielding cannot be checked: give material.yield_strength": safety[YIELD] is None,
    }
    unknown = tuple(text for text, applies in doubts.items() if applies and site.loaded)
    known = {label: factor for label, factor in safety.items() if factor is not None}
    life, design_life = (results[0].life, results[0].design_life) if results else (None, None)
    warnings = [text for result in results for text in result.warnings]
    source = part.notch.source if isinstance(part.notch, MeasuredNotch) else FINITE_ELEMENTS
    return NotchVerdict(
        name=site.name,
        at=site.at,
        kind=site.kind,
        dimensions=site.dimensions,
        **_largest_loads(site),
        kt=site.kt() if results else {},
        notch_factor_from=source if results else None,
        singular=bool(site.loaded and part.corners),
        life=life,
        design_life=design_life,
        hours=life and per_hour and life / per_hour,
        design_hours=design_life and per_hour and design_life / per_hour,
        safety=safety,
        limited_by=min(known, key=known.__getitem__, default=None),
        yield_by=yield_by,
        skipped=skipped,
        unknown=unknown,
        passed=not unknown and all(factor >= case.service.safety for factor in known.values()),
        warnings=tuple(dict.fromkeys([*warnings, *site.warnings])),
        results=tuple(results),
    )


def _fatigue_safety(site: Site, parts: Parts, method: Method, result: Result) -> float | None:
    """A code states its own factor. That of any other method is searched for, up to fracture."""
    if isinstance(method, Code):
        return result.details["fatigue_safety"]
    if not result.nominal_stress:
        return None
    material, build = site.case.material, site.group(parts).build
    peak = nominal_stresses(site.loading, site.part)[0].net_peak
    return safety_factor(
        lambda loading: predict(method, site.part, material, loading, build),
        site.loading,
        site.case.demand.life or UNLIMITED / (result.details.get("cycles_per_repeat") or 1.0),
        (material.tensile_strength or _STRONGEST) / peak,
    )


def _yield_safety(site: Site, by_codes: list[Result]) -> tuple[float | None, str | None]:
    """Take the least of the codes' factors; without one, first yield of the net section."""
    stated = [(r.details["yield_safety"], r.method) for r in by_codes]
    strength = site.case.material.yield_strength
    if stated or not (strength and site.loaded):
        return min(stated, default=(None, None))
    peak = nominal_stresses(site.loading, site.part)[0].net_peak * site.case.demand.peak_factor
    return (strength / peak, "net section") if peak else (None, None)


def _largest_loads(site: Site) -> dict[str, float]:
    """Return the section forces of a shaft, or those that a single notch's stresses stand for."""
    if site.forces:
        moment, torque, axial = abs(site.forces.moment), site.forces.torque, site.forces.axial
        return {"bending_moment": moment, "torque": abs(torque), "axial_force": axial}
    peaks = Stresses.of(site.loading).peak.max(axis=(0, 1)).tolist()
    return {
        RESULTANTS[kind]: peak / site.part.section.nominal_stress(kind, 1.0)
        for kind, peak in zip(KINDS, peaks, strict=True)
    }


def _warnings(verdict: Verdict, methods: Mapping[str, Method]) -> list[str]:
    results = verdict.results
    scattered = {result.method for result in results if result.design_life}
    medians = [label for label in methods if label not in scattered]
    checks = {
        unsafe(
            "surface-polished",
            "No roughness is stated, so all methods but the codes take the surface to be "
            "polished. A real one is weaker: add [surface] with roughness (Rz in µm) or finish = "
            '"machined".',
        ): any(
            site.loaded and not (site.case.material.surface and site.case.material.surface.rz)
            for site in verdict.sites
        ),
        caution(
            "no-alternating-load",
            "No load alternates, so there is no fatigue, and only yielding is checked.",
        ): not any(result.nominal_stress for result in results) and bool(results),
        unsafe(
            "moment-not-rotating",
            "The part has a speed, but a bending moment with a mean. A moment that is fixed in "
            "space reverses in every turn, which is far worse: give it as "
            "rotating_bending_moment.",
        ): (
            bool(verdict.case.service.speed)
            and not (verdict.statics or verdict.case.repeated)
            and any(Stresses.of(site.loading).mean[..., 1].any() for site in verdict.sites)
        ),
        caution(
            "life-capped",
            f"Method 'auto' sees no failure beyond {UNLIMITED:.0e} cycles, so its safety factor "
            "is for that life, and not for the longer one required.",
        ): (
            (verdict.case.demand.cycles or 0) > UNLIMITED
            and any(methods[result.method].name == "auto" for result in results)
        ),
    }
    demand, life = verdict.case.demand, verdict.case.service.life
    if life and not life.unit and demand.per_hour:
        text = unsafe(
            "life-without-unit",
            f"service.life = {life.amount:g} has no unit, so it is not in hours, and lasts "
            f'{life.amount / demand.per_hour:.3g} h at this speed. For hours, write it with " h".',
        )
        checks[text] = life.amount <= _MOST_HOURS
    for label, method in methods.items() if verdict.statics else ():
        for key in sorted(method.model_fields_set & _OF_ONE_NOTCH):
            text = unsafe(
                "one-factor-for-all",
                f"Method '{label}' takes its {key} at every notch of the shaft, however sharp. "
                'Give one notch a factor of its own by a [[feature]] with kind = "notch".',
            )
            checks[text] = isinstance(method, Code)
    for label in medians:
        text = unsafe(
            "median-safety",
            f"Method '{label}' has no design life, so its safety factor is on the median life. "
            "About half of all parts are weaker: require a factor that covers the scatter.",
        )
        checks[text] = methods[label].name != "auto" and not isinstance(methods[label], Code)
    return [text for text, applies in checks.items() if applies]
