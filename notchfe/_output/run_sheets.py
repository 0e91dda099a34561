"""The tables of a run."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from notchfe._analysis.assess import checked_methods
from notchfe._analysis.result import NO_FAILURE, Result, by_method, cycles
from notchfe._case.case import Case
from notchfe._cautions import OTHER, code_of, reworded
from notchfe._io.plain import plain
from notchfe._output.sheet import OwnSheet, Sheet
from notchfe.fatigue._statistics import Statistics
from notchfe.fields._interface import Factors, Part
from notchfe.shapes._read import ROW_KEYS
from notchfe.shapes._section import CHANNELS, RESULTANTS

_RESULTANT_KEYS = [f"{key}{suffix}" for key in RESULTANTS.values() for suffix in ("", "_mean")]
_RESULTANT_KEYS += ["rotating_bending_moment"]
_SECTION_KEYS = ("diameter", "net_diameter", "bore", "diameters")
_LOAD_KEYS = [f"{c}_stress{suffix}" for c in CHANNELS for suffix in ("", "_mean")]
_LOAD_KEYS += ["rotating_bending_stress", "phase"]
FACTORS_NOTE = "Kt is peak ÷ nominal, and Kf what the method counts of it."
_FIGURES = re.compile(r"\d[\d.,e+-]*")
LEADING = 5  # hot spots
_EACH_ITS_OWN = (OTHER, "design-failed", "assumed-dimension", "shear-force", "table-doubt")


def numbered(texts: Iterable[str]) -> dict[str, int]:
    """Number the warnings. Those that differ only in their figures are one."""
    numbers: dict[str, int] = {}
    kinds: dict[str, int] = {}
    for text in dict.fromkeys(texts):
        kind = text if code_of(text) in _EACH_ITS_OWN else _FIGURES.sub("", text)
        numbers[text] = kinds.setdefault(kind, len(kinds) + 1)
    return numbers


def listed(numbers: Mapping[str, int]) -> list[str]:
    """Give each number's warning once, with the figures of its first row."""
    alike: dict[int, list[str]] = {}
    for text, number in numbers.items():
        alike.setdefault(number, []).append(text)
    return [
        reworded(first, f"({number}) {first}" + " Other rows have other figures." * bool(others))
        for number, (first, *others) in alike.items()
    ]


def listed_warnings(results: Sequence[Result]) -> list[str]:
    if len(results) == 1:
        return list(results[0].warnings)
    return listed(numbered(text for result in results for text in result.warnings))


def warning_numbers(result: Result, numbers: Mapping[str, int]) -> list[int] | None:
    return sorted({numbers[text] for text in result.warnings}) or None


def _varying(results: Sequence[Result]) -> list[str]:
    first = results[0].geometry
    return [k for k in ROW_KEYS if any(r.geometry.get(k) != first.get(k) for r in results)]


def without_blank_columns(rows: list[dict[str, Any]]) -> tuple[dict[str, Any], ...]:
    """Order the columns as the fullest row does, and drop the empty ones."""
    names = dict.fromkeys(name for row in (max(rows, key=len, default={}), *rows) for name in row)
    used = [name for name in names if any(row.get(name) is not None for row in rows)]
    return tuple({name: row.get(name) for name in used} for row in rows)


def lives_sheet(results: Sequence[Result]) -> Sheet:
    """The short table for people."""
    varying, numbers = _varying(results), numbered(w for r in results for w in r.warnings)
    several = len(by_method(results)) > 1
    rows = [
        {
            "case": r.case,
            "method": r.method if several else None,
            **{key: r.geometry.get(key) for key in varying},
            "nominal": r.nominal_stress,
            "peak": r.peak_stress,
            **factor_cells(r),
            "design": r.design_life,
            "life": r.life or NO_FAILURE,
            **dict(zip(("low", "high"), r.interval or (None, None), strict=True)),
            "tested": f">{r.test_life:,.0f}" if r.runout and r.test_life else r.test_life,
            "life/tested": _ratio(r.life, None if r.runout else r.test_life),
            "published": r.published_life,
            "life/published": _ratio(r.life, r.published_life),
            "warnings": warning_numbers(r, numbers) if results[1:] else None,
        }
        for r in results
    ]
    first = results[0]
    sections = {(r.nominal_section, r.nominal_diameter, r.nominal_bore) for r in results}
    where = f"{' or '.join(sorted({name for name, *_ in sections}))} section"
    where += f" of {first.nominal_diameter:g} mm" if len(sections) == 1 else ""
    if len(sections) == 1 and first.nominal_bore:
        where += f" with a bore of {first.nominal_bore:g} mm"
    note = f"Nominal and peak are elastic von Mises amplitudes; nominal refers to the {where}."
    note += f" {FACTORS_NOTE}{interval_note(results)}"
    title = f"Lives in {first.life_unit}" + ("" if several else f", method {first.method}")
    return OwnSheet("lives", title, without_blank_columns(rows), note)


def factor_cells(result: Result) -> dict[str, str]:
    return {name: f"{x:.2f}" if x else "–" for name, x in (("Kt", result.kt), ("Kf", result.kf))}


def interval_note(results: Sequence[Result]) -> str:
    """Say what the columns of a method that states its scatter mean."""
    shares = sorted(
        {r.details["survival"] for r in results if r.design_life and "survival" in r.details}
    )
    if not shares:
        return ""
    survival = " or ".join(f"{100 * share:g}%" for share in shares)
    return f" Life is the median, low to high its 90% interval. {survival} survive the design life."


def _ratio(life: float | None, other: float | None) -> float | None:
    return float(f"{life / other:.3g}") if life and other else None


def results_sheet(results: Sequence[Result]) -> Sheet:
    """The full table for spreadsheets. A blank life means that no failure is predicted."""
    varying = _varying(results)
    rows = [
        {
            "case": r.case,
            "method": r.method,
            **{key: r.geometry.get(key) for key in varying},
            **{key: r.loads.get(key) for key in _LOAD_KEYS},
            "life": r.life or "",
            "life_unit": r.life_unit if r.life else NO_FAILURE,
            **dict(zip(("life_low", "life_high"), r.interval or (None, None), strict=True)),
            "design_life": r.design_life,
            "test_life": r.test_life,
            "runout": r.runout if r.test_life else None,
            "published_life": r.published_life,
            "nominal_stress": r.nominal_stress,
            "nominal_section": r.nominal_section,
            "peak_stress": r.peak_stress,
            "kt": r.kt,
            "kf": r.kf,
            **{f"hot_spot_{a}": x for a, x in zip("xyz", r.hot_spot or [None] * 3, strict=True)},
            "region_volume": r.region_volume,
            "warnings": " ".join(r.warnings),
            "warning_codes": " ".join(map(code_of, r.warnings)),
        }
        for r in results
    ]
    return OwnSheet("results", "Results", without_blank_columns(rows))


def loads_sheet(case: Case, results: Sequence[Result]) -> Sheet:
    stated = [{}] if case.repeated else [vars(row.load) for row in case.rows]
    rows = [
        {
            "case": r.case,
            **{key: load.get(key) for key in _RESULTANT_KEYS},
            **{key: r.loads.get(key) for key in _LOAD_KEYS},
            "hot_spot": r.hot_spot and rounded(r.hot_spot),
            "region_volume": r.region_volume,
        }
        for r, load in zip(results[:: len(case.methods)], stated, strict=True)
    ]
    note = "Stresses are nominal. Hot spots are x, y, z, with z along the shaft."
    return OwnSheet("loads", "Loads and hot spots", without_blank_columns(rows), note)


def blocks_sheet(case: Case, results: Sequence[Result]) -> Sheet:
    """A spectrum's blocks as they were stated, with each one's share of the damage."""
    shares = {r.method: r.details["damage_shares"] for r in results if "damage_shares" in r.details}
    rows = [
        {
            "block": row.name,
            "cycles": count,
            **{key: vars(row.load)[key] or None for key in (*_RESULTANT_KEYS, *_LOAD_KEYS)},
            "ratio": row.load.ratio,
            **{f"damage %, {method}": round(100 * own[n], 2) for method, own in shares.items()},
        }
        for n, (row, count) in enumerate(zip(case.rows, case.counts or (), strict=False))
    ]
    return OwnSheet("blocks", "Blocks of one repeat", without_blank_columns(rows))


def rounded(point: Sequence[float]) -> list[float]:
    return [round(x, 2) + 0.0 for x in point]


def places(spot: Mapping[str, Any]) -> dict[str, list[float]]:
    """Return a hot spot's place on the shaft and, where it has one, in the user's file."""
    return {key: rounded(spot[key]) for key in ("place", "file_place") if key in spot}


def hot_spots_sheet(results: Sequence[Result]) -> Sheet:
    rows = [
        {
            "case": r.case,
            "method": r.method,
            "rank": rank,
            **places(spot),
            "peak": "singular" if spot["singular"] else spot["peak_stress"],
            "life": cycles(spot["life"]) or ("unknown" if spot["singular"] else NO_FAILURE),
        }
        for r in results
        for rank, spot in enumerate(r.details.get("hot_spots", ()), 1)
    ]
    return OwnSheet("hot-spots", "Hot spots, worst first", tuple(rows), "Places are x, y, z.")


def leading_spots(sheet: Sheet) -> Sheet:
    """Cut the hot spots of one result to the first few, without the columns that name it."""
    rows = [
        {k: v for k, v in row.items() if k not in ("case", "method")}
        for row in sheet.rows[:LEADING]
    ]
    rest = len(sheet.rows) - len(rows)
    return replace(
        sheet,
        rows=tuple(rows),
        note=sheet.note + f" --verbose and the report add {rest}." * bool(rest),
    )


def details_sheet(result: Result) -> Sheet:
    tabled = ("hot_spots", "damage_shares")
    rows = [{"item": k, "value": v} for k, v in result.details.items() if k not in tabled]
    return OwnSheet("details", f"Method {result.method} on case '{result.case}'", tuple(rows))


def statistics_sheet(named: Mapping[str, Statistics | None]) -> Sheet:
    rows = [
        {
            "lives by": name,
            "tests": s.count,
            "missed": s.missed or None,
            "within 2": f"{s.within_2:.0%}",
            "within 3": f"{s.within_3:.0%}",
            **{
                label: None if asdict(s)[key] is None else float(f"{asdict(s)[key]:.3g}")
                for label, key in _MEASURES.items()
            },
            "its case": s.worst_case,
        }
        for name, s in named.items()
        if s is not None
    ]
    note = (
        "Bias and least safe are predicted ÷ tested life; above 1 is non-conservative. "
        "Run-outs are left out."
    )
    if any(row["missed"] for row in rows):
        note += " A missed test failed where no failure was predicted; it has no ratio."
    return OwnSheet("statistics", "Agreement with the tests", without_blank_columns(rows), note)


_MEASURES = {"T_RMS": "t_rms", "bias": "bias", "correlation": "correlation", "least safe": "worst"}


def settings_json(case: Case) -> dict[str, Any]:
    return {
        "material": case.material.model_dump(exclude_none=True),
        "mesh": case.mesh.model_dump(exclude_none=True),
        "methods": [
            {"name": method.name, "label": label, **method.model_dump(exclude_none=True)}
            for label, method in checked_methods(case).items()
        ],
    }


def input_sheets(case: Case, geometry: Mapping[str, Any] | None = None) -> list[Sheet]:
    """List the settings and the material, with `geometry` in place of the case's own."""
    geometry = geometry or case.geometry.model_dump(mode="json", exclude_none=True)
    material = case.material
    constants = material.model_dump(exclude_none=True, exclude={"estimate", "estimated", "sources"})
    settings = {f"geometry.{key}": value for key, value in geometry.items()}
    settings |= {f"mesh.{k}": v for k, v in case.mesh.model_dump(exclude_none=True).items()}
    for label, method in checked_methods(case).items():
        options = plain(method.model_dump(exclude_none=True))
        settings |= {f"{label}: {key}": value for key, value in options.items()}
    settings |= {"load_factor": case.load_factor} if case.load_factor != 1 else {}
    settings |= {"files": [path.name for path in case.inputs]} if case.inputs else {}
    sourced = [
        {"constant": key, "value": value, "source": material.sources.get(key)}
        for key, value in constants.items()
    ]
    return [
        OwnSheet("inputs", "Inputs", tuple({"key": k, "value": v} for k, v in settings.items())),
        OwnSheet("material", "Material and its sources", tuple(sourced)),
    ]


def factors_sheet(found: Mapping[str, Factors], part: Part) -> Sheet:
    rows = [
        {
            "load": channel,
            "principal": f.principal or "singular",
            "von Mises": f.von_mises or "singular",
            "mesh error": "unknown" if f.error is None else f"±{f.error:.2%}",
            "unknowns": f"{part.field([channel]).dofs:,}",
        }
        for channel, f in found.items()
    ]
    section = part.section
    bore = f" with a {section.bore:g} mm bore" if section.bore else ""
    note = (
        f"Nominal stress refers to the {section.name} section, {section.diameter:g} mm{bore}. "
        f"In torsion the factors are σ₁/τ and σ_vM/(√3 τ). Solver: {part.solver}."
    )
    return OwnSheet("kt", "Stress concentration factors", tuple(rows), note)


def section_note(case: Case, keys: Sequence[str]) -> list[str]:
    """Say so where a change of section also changes the force, which is easy to overlook."""
    stated = {key for row in case.rows for key, value in row.load if value} | set(
        case.history or ()
    )
    sizes = any(key.split(".")[:2] == ["geometry", name] for key in keys for name in _SECTION_KEYS)
    note = (
        "The loads are nominal stresses, so a larger nominal section also carries a larger force. "
        "To keep the load fixed, state forces and moments."
    )
    return [note] if sizes and any("_stress" in key for key in stated) else []
