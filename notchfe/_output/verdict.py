"""A verdict in words, tables and pictures."""

from functools import partial
from math import floor, inf

from notchfe._analysis.governing import governing
from notchfe._analysis.parts import Parts
from notchfe._analysis.verdict import FINITE_ELEMENTS, YIELD, NotchVerdict, Verdict
from notchfe._cautions import caution, reworded
from notchfe._io.plain import cell_text
from notchfe._output.closeup import Closeup
from notchfe._output.run_sheets import factor_cells, without_blank_columns
from notchfe._output.shaft import (
    diagrams_picture,
    required_life,
    service_notes,
    sketch_pictures,
    stress_picture,
)
from notchfe._output.sheet import OwnSheet, Picture, Sheet
from notchfe._output.sn_curve import quick_pictures
from notchfe._shaft.service import UNLIMITED
from notchfe.fatigue._codes.code import UNCERTIFIED
from notchfe.plots._shaft import Mark, draw_shaft, drawing_size

_DISAGREEMENT = 1.25  # the ratio of two methods' factors from which it is pointed out
_REMOTE = 2.0  # times the required safety, from which a notch's warnings are not printed


def floored(factor: float) -> float:
    """Round a safety factor down, so that one that fails never looks as if it passed."""
    return floor(100 * factor + 1e-9) / 100


def limit(notch: NotchVerdict) -> str:
    return "yielding" if notch.limited_by == YIELD else f"fatigue by {notch.limited_by}"


def sentence(verdict: Verdict) -> str:
    """Say whether it holds, where it is weakest, and what limits it there."""
    required, notches = verdict.case.service.safety, verdict.notches
    worst, what = notches[verdict.governing], "shaft" if verdict.statics else "part"

    def place(notch: NotchVerdict) -> str:
        if verdict.statics:
            return f"at the {notch.name} (no. {notches.index(notch) + 1})"
        return f"under {notch.name}"

    life = required_life(verdict.case)
    if verdict.passed:
        text = f"Passes: the {what} has the required safety of {required:g} for {life}."
    elif any(notch.least < required and not notch.singular for notch in notches):
        text = f"Fails: the {what} lacks the required safety of {required:g} for {life}."
    else:
        text = f"Does not pass: the {what} cannot be shown to hold for {life}."
    if doubtful := next((notch for notch in notches if notch.unknown), None):
        text += f" Its safety is unknown {place(doubtful)}, since {doubtful.unknown[0]}."
    if worst.least == inf or worst.singular:
        return text
    text += (
        f" The least factor{' found' * bool(doubtful)} is {floored(worst.least):.2f}, "
        f"{place(worst)}, against {limit(worst)}."
    )
    fatigue = {label: x for label, x in worst.safety.items() if x is not None and label != YIELD}
    low, high = min(fatigue.values(), default=1), max(fatigue.values(), default=1)
    if high > _DISAGREEMENT * low or low < required <= high:
        listed = ", ".join(f"{label} {floored(x):.2f}" for label, x in fatigue.items())
        text += f" The methods disagree there ({listed}), and the most cautious decides."
        text += _why_auto_governs(worst, required)
    return text


def _why_auto_governs(notch: NotchVerdict, required: float) -> str:
    """Explain the usual disagreement, that of `auto` on an estimated curve with codes that pass."""
    details = next((r.details for r in notch.results if r.method == notch.limited_by), {})
    codes = [x for r in notch.results if (x := r.details.get("fatigue_safety"))]
    if min(codes, default=0) < required or "estimate" not in details.get("axial_strength_from", ""):
        return ""
    return (
        f" The factor by {notch.limited_by} is on a strength that {100 * details['survival']:g}% "
        "of parts exceed, from an estimated fatigue curve, so it holds a wide margin already. A "
        "measured axial_curve or a few [[method.tests]] can narrow it. To size by a code alone, "
        "name it under [method]."
    )


def safety_sheet(verdict: Verdict) -> Sheet:
    """The short table for people."""
    labels = [*(choice.label for choice in verdict.case.methods), YIELD]
    timed, rows = verdict.case.demand.per_hour, []
    loads = {"moment": "bending_moment", "torque": "torque", "axial": "axial_force"}
    loads = {name: key for name, key in loads.items() if any(vars(n)[key] for n in verdict.notches)}
    for number, notch in enumerate(verdict.notches, 1):
        place = {"no.": number, "notch": notch.kind, "at": notch.at}
        lives = (notch.hours, notch.design_hours) if timed else (notch.life, notch.design_life)
        state = "passes" if notch.passed else "unknown" if notch.unknown else "FAILS"
        rows.append(
            {
                **(place if verdict.statics else {"load": notch.name.removeprefix("load ")}),
                **{name: round(vars(notch)[key], 6) for name, key in loads.items()},
                **(factor_cells(notch.results[0]) if notch.results else {}),
                **{label: _factor_cell(notch, label) for label in labels},
                "life": lives[0] or ("no failure" if notch.results else None),
                "design life": lives[1],
                "verdict": state + "*" * (number - 1 == verdict.governing),
            }
        )
    note = "* It governs. A safety factor multiplies all loads; – means no such load or factor."
    if results := [notch.results[0] for notch in verdict.notches if notch.results]:
        methods = " or ".join(dict.fromkeys(result.method for result in results))
        note += f" Lives are in {'hours' if timed else results[0].life_unit}, by {methods}."
        for share in {x for r in results if r.design_life and (x := r.details.get("survival"))}:
            note += f" Life is the median; {100 * share:g}% survive the design life."
    return OwnSheet("safety", "Safety factors", without_blank_columns(rows), note)


def _factor_cell(notch: NotchVerdict, label: str) -> float | str:
    factor = notch.safety.get(label)
    if label in notch.skipped:
        return "skipped"
    if notch.results and (notch.singular or (label == YIELD and factor is None)):
        return "unknown"
    return "–" if factor is None else floored(factor)


def notches_sheet(verdict: Verdict) -> Sheet:
    """The full table for spreadsheets. A blank life means that no failure is predicted."""
    keys = ("name", "kind", "at", "bending_moment", "torque", "axial_force")
    lives = ("design_life", "hours", "design_hours", "limited_by", "passed")
    rows = [
        {
            **{key: vars(notch)[key] for key in keys},
            **{f"kt_{channel}": found.principal for channel, found in notch.kt.items()},
            **{f"safety_{label}": factor for label, factor in notch.safety.items()},
            "life": notch.life or ("" if notch.results or not notch.unknown else None),
            **{key: vars(notch)[key] for key in lives},
            "warnings": " ".join(notch.warnings),
        }
        for notch in verdict.notches
    ]
    return OwnSheet("notches", "Notches", without_blank_columns(rows))


def evidence_sheets(verdict: Verdict) -> list[Sheet]:
    """Return each notch's dimensions and factors, and each method's steps at the weakest."""
    rows = [
        {
            "no.": number,
            "notch": notch.name,
            "dimensions": {k: v for k, v in notch.dimensions.items() if v and k != "shape"},
            "axial force": notch.axial_force or None,
            **{f"Kt {c}": found.principal or "singular" for c, found in notch.kt.items()},
            "notch factor": notch.notch_factor_from,
            "yield by": notch.yield_by,
        }
        for number, notch in enumerate(verdict.notches, 1)
    ]
    worst = verdict.notches[verdict.governing]
    return [
        OwnSheet("factors", "Notches", without_blank_columns(rows)),
        *(
            OwnSheet(
                "details",
                f"Method {result.method}: {worst.name}",
                tuple({"item": k, "value": v} for k, v in result.details.items() if v is not None),
            )
            for result in worst.results
        ),
    ]


def listed_warnings(verdict: Verdict) -> list[str]:
    """Give each text once, with its notches. Those far from governing have only their own."""
    level = max(verdict.case.service.safety, verdict.notches[verdict.governing].least)
    places: dict[str, list[int]] = {}
    for number, (site, notch) in enumerate(zip(verdict.sites, verdict.notches, strict=True), 1):
        skips = [
            caution("method-skipped", f"Method '{label}' is skipped. {why}")
            for label, why in notch.skipped.items()
        ]
        own = (*site.warnings, *(site.part.warnings if site.loaded else ()), UNCERTIFIED)
        texts = [text for text in notch.warnings if notch.least <= _REMOTE * level or text in own]
        if site.shear and site.shear.share and site.shear.share * notch.least > level:
            texts.remove(site.shear.warning)  # it neither fails nor governs, even at its worst
        for text in (*skips, *texts):
            places.setdefault(text, []).append(number)
    loaded = [set(notch.warnings) for notch in verdict.notches if notch.results]
    general, local = list(verdict.warnings), []
    for text, numbers in places.items():
        if len(numbers) >= len(loaded) or all(text in own for own in loaded):
            general.append(text)
        else:
            local.append(reworded(text, f"(no. {cell_text(numbers)}) {text}"))
    return [*general, *local]


def verdict_notes(verdict: Verdict) -> list[str]:
    case, notes = verdict.case, service_notes(verdict.case) if verdict.statics else []
    if case.service.life is None:
        notes.append(f"A method without a fatigue limit takes {UNLIMITED:.0e} cycles as unlimited.")
    for section in verdict.plain:
        factors = {label: floored(x) for label, x in section.safety.items() if x is not None}
        notes.append(f"The {section.name} does not govern: {cell_text(factors)}.")
    sources = [notch.notch_factor_from for notch in verdict.notches]
    for source in dict.fromkeys(sources):
        if source not in (None, FINITE_ELEMENTS):
            numbers = [number for number, own in enumerate(sources, 1) if own == source]
            notes.append(f"The notch factor of no. {cell_text(numbers)} is from {source}.")
    if "peak_factor" not in case.service.model_fields_set:
        notes.append("Yielding allows for no overload. State one as service.peak_factor.")
    return [*notes, *case.notes]


def pictures(verdict: Verdict, parts: Parts) -> list[Picture]:
    site, results = verdict.sites[verdict.governing], verdict.notches[verdict.governing].results
    curve, required = [], verdict.case.demand.cycles or UNLIMITED
    if results:
        curve = quick_pictures(site.case, parts, site.part, site.loading, results[0], required)
    if (statics := verdict.statics) is None:
        if len(results) < len(site.case.methods):
            return curve
        close = Closeup(governing(site.case, parts, results)).pictures()
        return [*close[:1], *curve, *close[1:]]
    first = [next(iter(notch.results), None) for notch in verdict.notches]
    marks = [
        Mark(number, site.at, site.span, site.kind, _drawn_safety(notch), not notch.unknown)
        for number, (site, notch) in enumerate(zip(verdict.sites, verdict.notches, strict=True), 1)
    ]
    caption = (
        "The shaft to scale, with the least safety factor of each notch, above its resultant "
        "bending moment. y is up and x into the page (⊗); a load is drawn along its larger part. "
        "A filled bearing takes thrust."
    )
    required = verdict.case.service.safety
    draw = partial(
        draw_shaft, outline=statics.outline, beam=statics.beam, marks=marks, required=required
    )
    return [
        Picture("shaft", caption, draw, drawing_size(statics.outline)),
        stress_picture(statics, verdict.sites, first, verdict.governing),
        *sketch_pictures(verdict.case),
        diagrams_picture(statics),
        *curve,
    ]


def _drawn_safety(notch: NotchVerdict) -> float | None:
    return None if notch.least == inf or notch.singular else floored(notch.least)
