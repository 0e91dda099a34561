"""The tables of Serri (2024), recomputed."""

from math import sqrt

import laws
import numpy as np
from specimens import LIFE, PRINTED_Z

from notchfe import Sheet
from notchfe.fatigue import fit_basquin, fit_kohout_vechet, score, survival_curve, volume_curve
from notchfe.fields import principal

SHOWN_Z = (0.6, 0.8, 0.95)
# The best z and its R², by Tables 9.4, 9.6, 9.8 and 9.9.
THESIS = {
    "von-mises": {"axial": (0.56, 0.7495), "torsion": (0.70, 0.9975)},
    "dang-van": {"axial": (0.60, 0.8615), "torsion": (0.70, 0.9858)},
}


def band(failures, confidence=0.95):
    """Return T_σ, the strength at 10% survival ÷ that at 90% (Eq. 6.8)."""
    median = fit_basquin(*failures)
    lower = survival_curve(median, 0.9, confidence, failures.shape[1])
    return (median.strength / lower.strength) ** 2


def curves_sheet(series):
    rows = [
        one.name
        | {"slope": one.line.slope, "slope_thesis": one.printed["slope"]}
        | {"slope_censored": fit_basquin(*one.tests).slope, "strength": one.strength}
        | {"peak": laws.von_mises_point(one, 0.9).strength}
        | {"peak_thesis": one.printed["peak_strength"]}
        | {"band": band(one.failures), "band_thesis": one.printed["scatter_band"]}
        for one in series
    ]
    note = (
        "slope is Basquin's through the failures; where Table 9.1 differs, the thesis also left "
        "out failures near the fatigue limit, without saying which. strength is the nominal "
        f"amplitude at {LIFE:g} cycles by Kohout-Věchet, run-outs censored, and peak is Kt times "
        "it: von Mises, or shear in torsion (Table 5.1). band is T_σ of the failures at 95% "
        "confidence (Table 6.2)."
    )
    return Sheet("curves", "S-N curves; stresses in MPa", rows, note)


def kt_sheet(notched):
    rows = []
    for one in notched:
        largest = float(np.abs(principal(one.field.surface().stress)).max())
        mises = laws.von_mises_point(one, 0.9).kt
        row = {"principal": largest, "principal_thesis": one.printed["kt_principal"]}
        rows.append(one.name | row | {"mises": mises, "mises_thesis": one.printed["kt_mises"]})
    note = "The dimensions were inferred from this table, so it agrees partly by construction."
    return Sheet("kt", "Stress concentration factors (Table 3.5)", rows, note)


def volumes_sheet(notched):
    rows = [
        one.name
        | {"z": z, "exact": one.exact.volume(z), "nodes": one.nodes.volume(z)}
        | {"thesis": one.printed_volume(z), "takes_in_shank": one.exact.unbounded(z)}
        for one in notched
        for z in SHOWN_Z
    ]
    note = (
        "nodes is the thesis's count, on triangles of its element size at the root (Table 3.4). "
        "Its quadrilaterals and bricks put other nodes above the threshold, and at high z the "
        "count depends on little else."
    )
    return Sheet("volumes", "Von Mises critical volumes in mm³ (Table 9.3)", rows, note)


def laws_sheet(scans):
    rows = []
    for kind in laws.LAWS:
        for (criterion, counting), scan in scans.items():
            law, (z, r_squared) = laws.best(scan[kind]), THESIS[criterion][kind]
            row = {"law": kind, "criterion": criterion, "volumes": counting, "z": law.z}
            fitted = dict(law.fitted())
            row |= {key: fitted[key] for key in ("strength", "exponent", "slope", "slope_exponent")}
            rows.append(row | {"r2": law.r_squared, "z_thesis": z, "r2_thesis": r_squared})
    note = (
        "Peak strength = strength · V^exponent and S-N slope = slope · V^slope_exponent, V in mm³. "
        "z is that with the largest R² of the logarithms, among those at which no volume "
        "takes in the shank. R² of the axial law is nearly level from z = 0.55 to 0.65. The "
        "built-in material holds the two exact von Mises laws."
    )
    return Sheet("laws", f"Strength against volume at {LIFE:g} cycles", rows, note)


def dang_van_sheet(series):
    rows = []
    for kind, (z, _) in THESIS["dang-van"].items():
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
    return Sheet("dang_van", "The iterated Dang Van calibration", rows, note)


def ratios_sheets(series):
    """Tables 5.4 and 5.5, which are quotients of Tables 9.3 and 9.7."""

    def sheet(name, criterion, title, counts, note):
        rows = []
        for pulled in (one for one in series if one.channel == "axial" and one.part):
            pair = pulled, next(s for s in series if s.name == pulled.name | {"load": "bending"})
            found = {
                key: [[p.volume for p in at_z if p.series in pair] for at_z in points]
                for key, points in counts.items()
            }
            found["thesis"] = np.transpose([one.printed_volumes[criterion] for one in pair])
            for key, volumes in found.items():
                ratios = zip(PRINTED_Z, np.divide(*np.transpose(volumes)), strict=True)
                row = {"specimen": pulled.name["specimen"], "volumes": key}
                rows.append(row | {f"z {z:g}": round(float(ratio), 2) for z, ratio in ratios})
        return Sheet(name, f"Volume in push-pull ÷ that in bending, by {title}", rows, note)

    mises = {
        counting: [laws.von_mises_points(series, counting, z) for z in PRINTED_Z]
        for counting in ("exact", "nodes")
    }
    dang_van = {"exact": [laws.dang_van_points(series, z, 1 / sqrt(3)) for z in PRINTED_Z]}
    note = (
        "As z nears 1 the volume in push-pull stays a whole ring, and that in bending shrinks to "
        "two arcs, so the exact ratio rises steadily. A count of nodes scatters about it, and "
        "mostly falls short above z = 0.8, where few nodes are left. At the lowest z, U R5 and "
        "fillet R0.7 take in the shank, whose length is assumed."
    )
    return [
        sheet("ratios", "von-mises", "von Mises (Table 5.4)", mises, note),
        sheet(
            "ratios_dang_van", "dang-van", "Dang Van (Table 5.5)", dang_van, "k ÷ √3, at least 0.8."
        ),
    ]


def bent_laws(scans):
    """Return the points of Fig. 5.6 and their Kohout-Věchet curve, by the way of counting."""
    found = {}
    for counting in ("exact", "printed"):
        law = next(law for law in scans["von-mises", counting]["axial"] if law.z == 0.56)
        found[counting] = law, fit_kohout_vechet(law.strengths, law.volumes)
    return found


def printed_bent_law(volume):
    return 1082.82 * ((volume + 1.64) * 2.64 / (volume + 2.64)) ** -1.343  # Table 9.5


def bent_law_sheet(fits):
    def row(name, counting, strength):
        law = fits[counting][0]
        error = np.log(strength(law.volumes) / law.strengths)
        squared = np.mean((strength(law.volumes) - law.strengths) ** 2)
        return (
            {"curve": name, "volumes": counting}
            | {f"at {volume:g} mm³": float(strength(volume)) for volume in (0.2, 2, 20, 2000)}
            | {"r2_of_logs": 1 - np.mean(error**2) / np.log(law.strengths).var()}
            | {"r2": 1 - squared / law.strengths.var(), "rmse": sqrt(squared)}
        )

    rows = [row("fitted", counting, curve.amplitude) for counting, (_, curve) in fits.items()]
    rows += [row("Table 9.5", "printed", printed_bent_law)]
    rows += [row("power law", "printed", fits["printed"][0].at)]
    note = (
        "Peak strengths in MPa at z = 0.56. The thesis prints R² 0.8889 and an RMSE of 28.83 MPa "
        "for its curve, and 0.7495 and 39.16 MPa for its power law. Its volumes at this z are not "
        "printed, and are interpolated here. The four constants trade off against each other, so "
        "the curves are compared."
    )
    return Sheet("bent_law", "Kohout-Věchet through strength and volume (Fig. 5.6)", rows, note)


def new_notches_sheet(scan, notched):
    rows = []
    for specimen in dict.fromkeys(one.name["specimen"] for one in notched):
        for kind in laws.LAWS:
            law, points = laws.held_out(scan[kind], specimen)
            rows += [held_out_row(law, point) for point in points]
    note = (
        "Each notch is predicted by a law, z included, that was calibrated without it. Strengths "
        f"are nominal amplitudes at {LIFE:g} cycles; within_3 counts the failures whose life is "
        "predicted within a factor of 3. Fillet R0.2 lies below the volumes of the others, where "
        "the method holds the strength at that of the smallest, and so errs on the safe side."
    )
    return Sheet("new_notches", "Each notch as a new one", rows, note)


def held_out_row(law, point):
    one, curve = point.series, volume_curve(law.fitted(), point.volume)
    scores = score(curve.life(one.failures[0] * point.kt), one.failures[1])
    predicted = curve.strength / point.kt
    return (
        one.name
        | {"z": law.z, "predicted": predicted, "tested": one.strength}
        | {"ratio": predicted / one.strength, "failures": scores.count}
        | {"within_3": round(scores.within_3 * scores.count), "takes_in_shank": point.unbounded}
    )


def point_method_sheet(axial, distance):
    groups = {
        "at D(N) along the normal": [one.at_distance(distance) for one in axial],
        "at D(N) along the radius": [one.at_distance(distance, True) for one in axial],
        "nominal": [one.failures for one in axial],
    }
    rows = [
        {"stress": name, "failures": tests.shape[1], "slope": fit_basquin(*tests).slope}
        | {"band": band(tests), "band_as_sampled": band(tests, None)}
        | {"band_thesis": None if name == "nominal" else 1.48}
        for name, tests in zip(groups, map(np.hstack, groups.values()), strict=True)
    ]
    note = (
        "All push-pull and bending failures, with D(N) through Table 6.1, which the thesis "
        "calibrated on these same tests. band is T_σ at 95% confidence. The two paths differ only "
        "at the fillets, for which the thesis's text leaves the path open. The plain specimen's "
        "size is not known, so it enters with its surface stress."
    )
    return Sheet("point_method", "Scatter band of the point method", rows, note)
