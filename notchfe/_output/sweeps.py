"""The tables and plots of a sweep."""

from collections.abc import Mapping, Sequence
from math import inf, nan
from typing import Any

from notchfe._analysis.result import NO_FAILURE
from notchfe._analysis.sweeps.sweep import Design
from notchfe._cautions import caution, unsafe
from notchfe._output.answers import life_text, weakest
from notchfe._output.formats import cell_text
from notchfe._output.glossary import written_unit
from notchfe._output.readable import assignments
from notchfe._output.run_sheets import (
    numbered,
    results_sheet,
    warning_numbers,
    without_blank_columns,
)
from notchfe._output.sheet import OwnSheet, Sheet
from notchfe._output.verdict import floored
from notchfe.plots._scatter import literal

_LEGEND_ENTRIES = 16
Series = dict[str, list[tuple[Any, float]]]  # label -> (value of the key, ordinate)


def messages(runs: Sequence[Design]) -> dict[str, int]:
    """Number each distinct error and warning."""
    return numbered(text for run in runs for text in _texts(run))


def answer(runs: Sequence[Design]) -> str:
    """Name the best design, and the worst."""
    done = [run for run in runs if run.error is None]
    if verdicts := [(run, run.verdict) for run in done if run.verdict]:
        passing = sum(found["passed"] for _, found in verdicts)
        best, found = max(
            verdicts, key=lambda pair: (pair[1]["passed"], pair[1]["governing"]["safety"] or inf)
        )
        text, factor = f"{passing} of {len(runs)} designs pass.", found["governing"]["safety"]
        if not factor or found["unknown"]:
            return text
        safest = assignments(best.parameters)
        return f"{text} The safest has {safest}, and a least factor of {floored(factor):.2f}."
    results = [weakest(run.results) for run in done]
    design = any(result.design_life for result in results)
    lives = [
        (result.design_life if design else result.life) or result.life or inf for result in results
    ]
    if min(lives) == inf:
        return "No failure is predicted in any design."
    ends = [
        f"{life_text(lives[n]) if lives[n] < inf else 'no failure'} with "
        f"{assignments(done[n].parameters)}"
        for n in (lives.index(min(lives)), lives.index(max(lives)))
    ]
    return (
        f"The {'design ' * design}life in {results[0].life_unit} runs from {ends[0]} to {ends[1]}."
    )


def axis_label(key: str) -> str:
    unit = written_unit(key)
    return f"{literal(key)}, {unit}" if unit else literal(key)


def _texts(run: Design) -> list[str]:
    if run.verdict:
        unknown = [
            unsafe("safety-unknown", f"The safety is unknown at the {text}.")
            for text in run.verdict["unknown"]
        ]
        return [*unknown, *run.verdict["warnings"]]
    if run.error:
        return [caution("design-failed", run.error)]
    return [text for r in run.results for text in r.warnings]


def safety_sheet(runs: Sequence[Design], exact: bool = False) -> Sheet:
    """One row for each design: its verdict, and the least factor of each method."""
    numbers, rows = messages(runs), []
    for run in runs:
        row = {**run.parameters, "verdict": "design failed"}
        if found := run.verdict:
            state = "passes" if found["passed"] else "unknown" if found["unknown"] else "FAILS"
            row |= {label: x if exact else floored(x) for label, x in found["safety"].items()}
            row |= {"verdict": state, "governed by": found["governing"]["name"]}
        texts = _texts(run)
        row["warnings"] = " ".join(texts) if exact else sorted({numbers[t] for t in texts}) or None
        rows.append(row)
    note = "Each factor is the least of all notches. Warnings are those of the one that governs."
    return OwnSheet("sweep", "Safety factors", without_blank_columns(rows), note)


def short_sheet(runs: Sequence[Design]) -> Sheet:
    numbers, results = messages(runs), [result for run in runs for result in run.results]
    differing = [key for key in ("case", "method") if len({vars(r)[key] for r in results}) > 1]
    rows = []
    for run in runs:
        if run.error is not None:
            rows.append(
                {**run.parameters, "life": "design failed", "warnings": [numbers[run.error]]}
            )
        rows += [
            {
                **run.parameters,
                **{key: vars(result)[key] for key in differing},
                **{f"Kt {c}": found.principal or "singular" for c, found in run.kt.items()},
                "nominal": result.nominal_stress,
                "peak": result.peak_stress,
                "Kf": result.kf and f"{result.kf:.2f}",
                "design": result.design_life,
                "life": result.life or NO_FAILURE,
                "warnings": warning_numbers(result, numbers),
            }
            for result in run.results
        ]
    method = "" if "method" in differing else f", method {results[0].method}"
    sections = " or ".join(sorted({result.nominal_section for result in results}))
    note = (
        "Kt is from the largest principal stress. Nominal and peak are elastic von Mises "
        f"amplitudes; nominal refers to the {sections} section."
    )
    return OwnSheet(
        "sweep", f"Lives in {results[0].life_unit}{method}", without_blank_columns(rows), note
    )


def full_sheet(runs: Sequence[Design]) -> Sheet:
    """One row for each design, load row and method, with the columns of a run's results."""
    details = iter(results_sheet([result for run in runs for result in run.results]).rows)
    rows = []
    for run in runs:
        kt = {f"kt_{c}": found.principal or "singular" for c, found in run.kt.items()}
        lines = [{**next(details), **kt} for _ in run.results] or [{}]
        rows += [{**run.parameters, **line, "error": run.error or ""} for line in lines]
    twins = {key.removeprefix("geometry.") for key in runs[0].parameters} - set(runs[0].parameters)
    rows = [{name: cell for name, cell in row.items() if name not in twins} for row in rows]
    return OwnSheet("sweep", "Sweep", without_blank_columns(rows))


def draw_lives(ax: Any, runs: Sequence[Design]) -> None:
    """A design without failure is a triangle at the top; one that failed to run is a cross."""
    key, results = _abscissa(runs), [result for run in runs for result in run.results]
    differing = [
        name
        for name in ("case", "method")
        if any(len({vars(r)[name] for r in run.results}) > 1 for run in runs)
    ]
    series: Series = {}
    for run in runs:
        for result in run.results:
            label = _label(run.parameters, key, {name: vars(result)[name] for name in differing})
            series.setdefault(label, []).append((run.parameters[key], result.life or nan))
    _draw(ax, runs, key, series)
    endless = [run for run in runs if any(result.life is None for result in run.results)]
    _mark(ax, runs, endless, key, 0.97, marker="^", color="0.3", mfc="none", label=NO_FAILURE)
    ax.set(ylabel=f"life, {results[0].life_unit}")
    if any(result.life for result in results):
        ax.set_yscale("log")
        ax.margins(y=0.1)
    else:
        ax.set_yticks([])
    _legend(ax)


def draw_safety(ax: Any, runs: Sequence[Design], required: float) -> None:
    key, series = _abscissa(runs), Series()
    for run in runs:
        for method, factor in run.verdict["safety"].items() if run.verdict else ():
            label = _label(run.parameters, key, {"by": method})
            series.setdefault(label, []).append((run.parameters[key], factor))
    _draw(ax, runs, key, series)
    doubtful = [run for run in runs if run.verdict and run.verdict["unknown"]]
    _mark(ax, runs, doubtful, key, 0.03, marker="$?$", color="C3", label="not shown to hold")
    if "service.safety" not in runs[0].parameters:
        ax.axhline(required, color="0.4", ls="--", label="required")
    ax.set(ylabel="safety factor", ylim=(0, None))
    _legend(ax)


def draw_factors(ax: Any, runs: Sequence[Design]) -> None:
    key, series = _abscissa(runs), Series()
    for run in runs:
        for channel, found in run.kt.items():
            label = _label(run.parameters, key, {"load": channel})
            series.setdefault(label, []).append((run.parameters[key], found.principal or nan))
    _draw(ax, runs, key, series)
    ax.set(ylabel="Kt")
    _legend(ax)


def _abscissa(runs: Sequence[Design]) -> str:
    """Return the key with the most values, a numeric one if there is any."""

    def rank(key: str) -> tuple[bool, int]:
        count = len({repr(run.parameters[key]) for run in runs})
        return count > 1 and _is_numeric(runs, key), count

    return max(runs[0].parameters, key=rank)


def _is_numeric(runs: Sequence[Design], key: str) -> bool:
    return all(type(run.parameters[key]) in (int, float) for run in runs)


def _label(parameters: Mapping[str, Any], key: str, more: Mapping[str, Any]) -> str:
    named = {name.rpartition(".")[2]: value for name, value in parameters.items() if name != key}
    words = []
    for name, value in [*more.items(), *named.items()]:
        unit = written_unit(name) if isinstance(value, int | float) else ""
        words.append(f"{name} {_text(value)} {unit}".strip())
    return ", ".join(words)


def _text(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else cell_text(value)


def _draw(ax: Any, runs: Sequence[Design], key: str, series: Series) -> None:
    numeric, values = _is_numeric(runs, key), [run.parameters[key] for run in runs]
    if not numeric:
        ax.xaxis.update_units([literal(_text(value)) for value in values])
    for index, (label, points) in enumerate(series.items()):
        x, y = zip(*(sorted(points) if numeric else points), strict=True)
        x = x if numeric else tuple(literal(_text(value)) for value in x)
        style = "os^Dv"[index // 10 % 5] + ("-" if numeric else "")
        ax.plot(x, y, style, ms=4 if numeric else 6, label=literal(label))
    failed = [run for run in runs if run.error is not None]
    _mark(ax, runs, failed, key, 0.03, marker="x", color="C3", label="design failed")
    if numeric and min(values) > 0 and max(values) > 20 * min(values):
        ax.set_xscale("log")
    ax.set_xlabel(axis_label(key) if numeric else literal(key))
    ax.grid(alpha=0.3)


def _mark(
    ax: Any, runs: Sequence[Design], chosen: list[Design], key: str, height: float, **style: Any
) -> None:
    if chosen:
        x = [run.parameters[key] for run in chosen]
        x = x if _is_numeric(runs, key) else [literal(_text(value)) for value in x]
        ax.plot(x, [height] * len(x), ls="", transform=ax.get_xaxis_transform(), **style)


def _legend(ax: Any) -> None:
    handles, labels = ax.get_legend_handles_labels()
    if handles:
        more = len(handles) - _LEGEND_ENTRIES
        ax.legend(
            handles[-_LEGEND_ENTRIES:],
            labels[-_LEGEND_ENTRIES:],
            title=f"{more} more not named" if more > 0 else None,
            loc="upper left",
            bbox_to_anchor=(1.02, 1),
            frameon=False,
            fontsize="small",
        )
