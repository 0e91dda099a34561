"""The tables of Serri (2024), recomputed."""

from collections.abc import Sequence
from functools import partial
from math import sqrt
from typing import Any

import numpy as np

from notchfe._api.run import Run
from notchfe._output.sheet import Sheet
from notchfe._studies import s355_laws as laws
from notchfe._studies.extras import Extras
from notchfe._studies.s355_laws import LAWS, PowerLaw
from notchfe._studies.s355_pictures import pictures
from notchfe._studies.s355_series import LIFE, Tested, read_all
from notchfe.fatigue._fitting import Series, deviations, fit_basquin, scatter_band
from notchfe.fatigue._local.depth import stress_below
from notchfe.fatigue._methods.critical_volume import curve_at
from notchfe.fatigue._statistics import compare
from notchfe.fields._interface import concentration
from notchfe.fields._tensors import principal
from notchfe.materials._material import DistanceLaw

Scan = dict[str, list[PowerLaw]]
_SHOWN_Z = (0.6, 0.8, 0.95)
# The best z and its R², by Tables 9.4, 9.6, 9.8 and 9.9.
_THESIS = {
    "von-mises": {"axial": (0.56, 0.7495), "torsion": (0.70, 0.9975)},
    "dang-van": {"axial": (0.60, 0.8615), "torsion": (0.70, 0.9858)},
}


def extend(run: Run) -> Extras:
    material = run.case.material
    series = read_all(run.case.mesh, material.poissons_ratio, run._parts.cache)
    notched = [one for one in series if one.part is not None]
    scans = _scans(series)
    assert isinstance(material.critical_distance, DistanceLaw)
    local = {
        s.code: _at_distance(s, material.critical_distance) for s in series if s.law == "axial"
    }
    sheets = [
        _curves(series),
        _concentrations(notched),
        _volumes(notched),
        _laws(scans),
        _dang_van(series),
        _new_notches(scans["von-mises", "exact"], notched),
        _point_method(series, material.critical_distance),
    ]
    return Extras(sheets, pictures(series, scans, local, _pooled(list(local.values()))))


def _scans(series: Sequence[Tested]) -> dict[tuple[str, str], Scan]:
    def von_mises(counting: str, z: float) -> list[laws.Point]:
        return [laws.von_mises_point(one, z, counting) for one in series]

    scans = {
        ("von-mises", counting): laws.scan(partial(von_mises, counting), laws.FINE_Z)
        for counting in ("exact", "nodes", "printed")
    }
    iterated = laws.scan(partial(laws.dang_van_points, series), laws.DANG_VAN_Z)
    return scans | {("dang-van", "exact"): iterated}


def _band(tests: Series, confidence: float | None = 0.95) -> float | None:
    failed = tests.failed()
    return scatter_band(fit_basquin(failed), deviations(0.9, confidence, failed.failures))


def _curves(series: Sequence[Tested]) -> Sheet:
    rows = [
        one.name
        | {"slope": one.slope, "slope_thesis": one.printed["slope"]}
        | {"slope_censored": fit_basquin(one.tests).slope, "strength": one.strength}
        | {"peak": laws.von_mises_point(one, 0.9).strength}
        | {"peak_thesis": one.printed["peak_strength"]}
        | {"band": _band(one.tests), "band_thesis": one.printed["scatter_band"]}
        for one in series
    ]
    note = (
        "slope is Basquin's through the failures; where Table 9.1 differs, the thesis also left "
        "out failures near the fatigue limit, without saying which. strength is the nominal "
        f"amplitude at {LIFE:g} cycles by Kohout-Věchet, run-outs censored, and peak is Kt times "
        "it: von Mises, or shear in torsion (Table 5.1). band is T_σ of the failures at 95% "
        "confidence (Table 6.2)."
    )
    return Sheet("curves", "S-N curves; stresses in MPa", tuple(rows), note)


def _concentrations(notched: Sequence[Tested]) -> Sheet:
    rows = []
    for one in notched:
        largest, mises = concentration(one.field, one.channel)
        row = {"principal": largest, "principal_thesis": one.printed["kt_principal"]}
        rows.append(one.name | row | {"mises": mises, "mises_thesis": one.printed["kt_mises"]})
    note = "The dimensions were inferred from this table, so it agrees partly by construction."
    return Sheet("kt", "Stress concentration factors (Table 3.5)", tuple(rows), note)


def _volumes(notched: Sequence[Tested]) -> Sheet:
    rows = [
        one.name
        | {"z": z, "exact": one.exact.volume(z), "nodes": one.nodes.volume(z)}
        | {"thesis": one.printed_volume(z), "takes_in_shank": one.exact.unbounded(z)}
        for one in notched
        for z in _SHOWN_Z
    ]
    note = (
        "nodes is the thesis's count, on triangles of its element size at the root (Table 3.4). "
        "Its quadrilaterals and bricks put other nodes above the threshold, and at high z the "
        "count depends on little else."
    )
    return Sheet("volumes", "Von Mises critical volumes in mm³ (Table 9.3)", tuple(rows), note)


def _laws(scans: dict[tuple[str, str], Scan]) -> Sheet:
    rows = []
    for kind in LAWS:
        for (criterion, counting), scan in scans.items():
            law, (z, r_squared) = laws.best(scan[kind]), _THESIS[criterion][kind]
            row = {"law": kind, "criterion": criterion, "volumes": counting, "z": law.z}
            keys = {"strength", "exponent", "slope", "slope_exponent"}
            row |= law.as_volume_law().model_dump(include=keys)
            rows.append(row | {"r2": law.r_squared, "z_thesis": z, "r2_thesis": r_squared})
    note = (
        "Peak strength = strength · V^exponent and S-N slope = slope · V^slope_exponent, V in mm³. "
        "z is that with the largest R² of the logarithms, among those at which no volume "
        "takes in the shank. R² of the axial law is nearly level from z = 0.55 to 0.65. The "
        "built-in material holds the two exact von Mises laws."
    )
    return Sheet("laws", f"Strength against volume at {LIFE:g} cycles", tuple(rows), note)


def _dang_van(series: Sequence[Tested]) -> Sheet:
    rows = []
    for kind, (z, _) in _THESIS["dang-van"].items():
        both = (laws.dang_van_points(series, z, scale) for scale in (1.0, 1 / sqrt(3)))
        for point, scaled in zip(*both, strict=True):
            one = point.series
            if one.law == kind and one.part is not None:
                kt = scaled.kt * (scaled.ratio or 1) if kind == "torsion" else scaled.kt
                rows.append(
                    one.name
                    | {"k": point.ratio, "steps": point.iterations, "kt": point.kt}
                    | {"volume": point.volume, "kt_small_k": kt, "volume_small_k": scaled.volume}
                    | {"kt_thesis": one.printed["kt_dang_van"]}
                    | {"volume_thesis": one.printed_volume(z, "dang-van")}
                )
    note = (
        "At z = 0.6, and 0.7 in torsion. k = f/t as Eq. 2.23 defines it does not give the thesis's "
        "Tables 5.2 and 9.7. k ÷ √3 (small_k) does, as if t had been entered as a von Mises "
        "stress. In torsion, kt is that of the shear stress, and kt_small_k is k times that."
    )
    return Sheet("dang_van", "The iterated Dang Van calibration", tuple(rows), note)


def _new_notches(scan: Scan, notched: Sequence[Tested]) -> Sheet:
    rows = []
    for specimen in dict.fromkeys(one.name["specimen"] for one in notched):
        for kind in LAWS:
            law, points = laws.held_out(scan[kind], specimen)
            rows += [_held_out_row(law, point) for point in points]
    note = (
        "Each notch is predicted by a law, z included, that was calibrated without it. Strengths "
        f"are nominal amplitudes at {LIFE:g} cycles; within_3 counts the failures whose life is "
        "predicted within a factor of 3. Fillet R0.2 lies below the volumes of the others, where "
        "the method holds the strength at that of the smallest, and so errs on the safe side."
    )
    return Sheet("new_notches", "Each notch as a new one", tuple(rows), note)


def _held_out_row(law: PowerLaw, point: laws.Point) -> dict[str, Any]:
    one, failed = point.series, point.series.tests.failed()
    curve = curve_at(law.as_volume_law(), point.volume)
    scores = compare(
        (one.code, curve.life(stress * point.kt), life)
        for stress, life in zip(failed.stress.tolist(), failed.life.tolist(), strict=True)
    )
    assert scores is not None
    predicted = curve.strength / point.kt
    return (
        one.name
        | {"z": law.z, "predicted": predicted, "tested": one.strength}
        | {"ratio": predicted / one.strength, "failures": scores.count}
        | {"within_3": round(scores.within_3 * scores.count), "takes_in_shank": point.unbounded}
    )


def _at_distance(one: Tested, distance: DistanceLaw, radial: bool = False) -> Series:
    """Turn each failure's stress into the largest principal stress at D(N) (Eqs. 6.4 to 6.7)."""
    failed = one.tests.failed()
    if one.part is None:
        return failed
    surface = one.field.surface()
    top = [int(principal(surface.stress[0])[:, 0].argmax())]
    depths = distance.at(failed.life) / 2
    outward = surface.normals[top] * [1, 1, not radial]
    outward /= np.linalg.norm(outward)
    below = stress_below(one.field, surface.points[top], outward, depths)[0, 0]
    return Series(one.code, failed.stress * principal(below)[:, 0], failed.life, failed.runout)


def _pooled(series: Sequence[Series]) -> Series:
    columns = ([getattr(one, key) for one in series] for key in ("stress", "life", "runout"))
    return Series("pooled", *map(np.concatenate, columns))


def _point_method(series: Sequence[Tested], distance: DistanceLaw) -> Sheet:
    axial = [one for one in series if one.law == "axial"]
    groups = {
        "at D(N) along the normal": [_at_distance(one, distance) for one in axial],
        "at D(N) along the radius": [_at_distance(one, distance, True) for one in axial],
        "nominal": [one.tests.failed() for one in axial],
    }
    rows = [
        {"stress": name, "failures": tests.failures, "slope": fit_basquin(tests).slope}
        | {"band": _band(tests), "band_as_sampled": _band(tests, None)}
        | {"band_thesis": None if name == "nominal" else 1.48}
        for name, tests in zip(groups, map(_pooled, groups.values()), strict=True)
    ]
    note = (
        "All push-pull and bending failures, with D(N) through Table 6.1, which the thesis "
        "calibrated on these same tests. band is T_σ at 95% confidence. The two paths differ only "
        "at the fillets, for which the thesis's text leaves the path open. The plain specimen's "
        "size is not known, so it enters with its surface stress."
    )
    return Sheet("point_method", "Scatter band of the point method", tuple(rows), note)
