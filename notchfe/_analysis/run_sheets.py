"""The tables of a run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from notchfe._analysis.assess import checked_methods
from notchfe._analysis.result import NO_FAILURE, Result
from notchfe._case.case import Case
from notchfe._io.plain import plain
from notchfe._output.sheet import Sheet
from notchfe.fatigue._statistics import Statistics, compare
from notchfe.shapes._read import ROW_KEYS
from notchfe.shapes._section import CHANNELS, RESULTANTS

_RESULTANT_KEYS = [f"{key}{suffix}" for key in RESULTANTS.values() for suffix in ("", "_mean")]
_LOAD_KEYS = [f"{c}_stress{suffix}" for c in CHANNELS for suffix in ("", "_mean")] + ["phase"]


def statistics_of(results: Iterable[Result], published: bool = False) -> Statistics | None:
    """Compare the predicted, or else the published, lives with the tests that failed."""
    return compare(
        (r.case, r.published_life if published else r.life, r.test_life)
        for r in results
        if r.test_life and not r.runout and (r.published_life or not published)
    )


def by_method(results: Iterable[Result]) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.method, []).append(result)
    return groups


def numbered_warnings(results: Sequence[Result]) -> dict[str, int]:
    texts = dict.fromkeys(text for result in results for text in result.warnings)
    return {text: number for number, text in enumerate(texts, 1)}


def _varying(results: Sequence[Result]) -> list[str]:
    first = results[0].geometry
    return [k for k in ROW_KEYS if any(r.geometry.get(k) != first.get(k) for r in results)]


def _without_blank_columns(rows: list[dict[str, Any]]) -> tuple[dict[str, Any], ...]:
    used = [name for name in next(iter(rows), ()) if any(row[name] is not None for row in rows)]
    return tuple({name: row[name] for name in used} for row in rows)


def cycles(life: float | None) -> float | None:
    """Round a life for display; a share of a cycle means nothing."""
    return float(round(life)) if life and life >= 100 else life


def lives_sheet(results: Sequence[Result]) -> Sheet:
    """The short table for people."""
    varying, numbers = _varying(results), numbered_warnings(results)
    several = len(by_method(results)) > 1
    rows = [
        {
            "case": r.case,
            "method": r.method if several else None,
            **{key: r.geometry.get(key) for key in varying},
            "nominal": r.nominal_stress,
            "peak": r.peak_stress,
            "life": cycles(r.life) or NO_FAILURE,
            "low": cycles(r.interval[0]) if r.interval else None,
            "high": cycles(r.interval[1]) if r.interval else None,
            "design": cycles(r.design_life),
            "tested": f">{r.test_life:,.0f}" if r.runout and r.test_life else r.test_life,
            "life/tested": _ratio(r.life, None if r.runout else r.test_life),
            "published": r.published_life,
            "life/published": _ratio(r.life, r.published_life),
            "warnings": sorted(numbers[text] for text in r.warnings) or None,
        }
        for r in results
    ]
    first = results[0]
    sections = {(r.nominal_section, r.nominal_diameter) for r in results}
    where = f"{' or '.join(sorted({name for name, _ in sections}))} section"
    where += f" of {first.nominal_diameter:g} mm" if len(sections) == 1 else ""
    note = f"Nominal and peak are elastic von Mises amplitudes; nominal refers to the {where}."
    note += interval_note(results)
    title = f"Lives in {first.life_unit}" + ("" if several else f", method {first.method}")
    return Sheet("lives", title, _without_blank_columns(rows), note)


def interval_note(results: Sequence[Result]) -> str:
    """Say what the columns of a method that states its scatter mean."""
    shares = sorted(
        {r.details["survival"] for r in results if r.design_life and "survival" in r.details}
    )
    if not shares:
        return ""
    survival = " or ".join(f"{100 * share:g}%" for share in shares)
    return (
        " Life is the median and low to high its 90% interval; the design life has a probability "
        f"of survival of {survival}."
    )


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
            **{f"hot_spot_{a}": x for a, x in zip("xyz", r.hot_spot or [None] * 3, strict=True)},
            "region_volume": r.region_volume,
            "warnings": " ".join(r.warnings),
        }
        for r in results
    ]
    return Sheet("results", "Results", _without_blank_columns(rows))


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
    note = "Stresses are nominal. Hot spots are x, y, z, with z along the shaft. Volumes are mm³."
    return Sheet("loads", "Loads and hot spots", _without_blank_columns(rows), note)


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
    return Sheet("blocks", "Blocks of one repeat", _without_blank_columns(rows))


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
    return Sheet("hot-spots", "Hot spots, worst first", tuple(rows), "Places are x, y, z in mm.")


def details_sheet(result: Result) -> Sheet:
    tabled = ("hot_spots", "damage_shares")
    rows = [{"item": k, "value": v} for k, v in result.details.items() if k not in tabled]
    return Sheet("details", f"Method {result.method} on case {result.case}", tuple(rows))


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
    return Sheet("statistics", "Agreement with the tests", _without_blank_columns(rows), note)


_MEASURES = {"T_RMS": "t_rms", "bias": "bias", "correlation": "correlation", "least safe": "worst"}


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
        Sheet("inputs", "Inputs", tuple({"key": k, "value": v} for k, v in settings.items())),
        Sheet("material", "Material and its sources", tuple(sourced)),
    ]
