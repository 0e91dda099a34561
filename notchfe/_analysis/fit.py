"""S-N curves fitted to a table of tests."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from notchfe._analysis.sn_table import Tested, read_series
from notchfe._errors import InputError, suggest
from notchfe._io.files import write_text
from notchfe._io.schema import Number, Schema, listed, parse
from notchfe._io.tables import CAUTION, TableLike, TableOptions
from notchfe._output.formats import printable
from notchfe._output.outcome import Outcome
from notchfe._output.sheet import Picture, Sheet
from notchfe.fatigue import _fitting as fitting
from notchfe.fatigue._fitting import KohoutVechet, Probability, Series
from notchfe.materials._material import SNCurve
from notchfe.plots._sn_plot import draw_series

_PLAIN = re.compile(r"\b(un-?notched|plain|smooth)\b", re.IGNORECASE)
_LIVES = (1e4, 2e4, 5e4, 1e5, 2e5, 5e5, 1e6, 2e6, 5e6, 1e7)


class _Request(Schema):
    survival: Probability | None = None
    confidence: Probability | None = None
    cycles: Annotated[Number, Field(ge=1, le=1e12)] = 2e6
    load: Literal["axial", "torsion", "bending"] | None = None


@dataclass(frozen=True)
class FittedSeries:
    """The curves of one series. Strengths are amplitudes in MPa."""

    specimen: str
    load: str
    mean: str  # empty where the load is fully reversed
    basquin: SNCurve  # the median
    scatter_band: float | None  # T_σ: strength at 10% survival ÷ that at 90%
    survival_curve: SNCurve | None
    kohout_vechet: KohoutVechet | None
    warnings: tuple[str, ...]
    tests: Series = field(repr=False)

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (self.specimen, self.load, self.mean)))


@dataclass(frozen=True)
class Fit(Outcome):
    """The fitted series of a table, and the [material] keys that follow from the plain ones."""

    _stem: ClassVar[str] = "fit"
    source: Path
    series: tuple[FittedSeries, ...]
    survival: float | None
    confidence: float | None
    material: dict[str, Any]  # a case's [material] table; empty if no series can serve
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def material_block(self) -> str:
        """`material` as TOML, to paste into a case file."""
        lines = []
        for key, source in self.material.get("sources", {}).items():
            keys = ", ".join(f"{name} = {value:.6g}" for name, value in self.material[key].items())
            quoted = json.dumps(printable(source), ensure_ascii=False)
            lines += [f"{key} = {{ {keys} }}", f"sources.{key} = {quoted}"]
        return "\n".join(["[material]", *lines, ""]) if lines else ""

    def __str__(self) -> str:
        return f"{super().__str__()}\n\n{self.material_block}".rstrip()

    def _title(self) -> str:
        return f"S-N curves of {self.source.name}"

    def _payload(self) -> dict[str, Any]:
        keys = ("survival", "confidence", "material", "material_block", "warnings", "notes")
        series = [_entry(fitted) for fitted in self.series]
        return {"series": series} | {key: getattr(self, key) for key in keys}

    def _sheets(self) -> Sequence[Sheet]:
        cycles = self.series[0].basquin.cycles
        straight = Sheet(
            "basquin",
            f"Basquin: N = {cycles:g} · (strength / amplitude)^slope, in MPa",
            tuple(_basquin_row(fitted) for fitted in self.series),
            "scatter is the standard deviation of log10(life), and scatter_band the strength at "
            f"10% survival ÷ that at 90%{_at_confidence(self.confidence)}.",
        )
        bent = Sheet(
            "kohout-vechet",
            "Kohout-Věchet: amplitude = coefficient · [(N + B) · C / (N + C)]^exponent",
            tuple(
                {"series": s.name} | vars(s.kohout_vechet) for s in self.series if s.kohout_vechet
            ),
            "B is low_bend and C high_bend, in cycles; scatter is that of log10(strength). Use the "
            "curve only among the tested lives.",
        )
        return [straight, bent] if bent.rows else [straight]

    def _file_sheets(self) -> Sequence[Sheet]:
        rows = tuple(self._point(fitted, life) for fitted in self.series for life in _LIVES)
        return [*self._sheets(), Sheet("curves", "Amplitudes in MPa", rows)]

    def _point(self, fitted: FittedSeries, life: float) -> dict[str, Any]:
        bent = fitted.kohout_vechet
        row = {"series": fitted.name, "life": life, "basquin": fitted.basquin.amplitude(life)}
        row["kohout_vechet"] = bent and bent.amplitude(life)
        if self.survival and fitted.survival_curve:
            row["basquin_survival"] = fitted.survival_curve.amplitude(life)
            if bent and bent.scatter:
                failures = fitted.tests.failures
                factor = fitting.deviations(self.survival, self.confidence, failures, 4)
                lower = bent.amplitude(life) * 10 ** (-factor * bent.scatter)
                row["kohout_vechet_survival"] = lower
        return row

    def _pictures(self) -> Sequence[Picture]:
        pictures = []
        for load in dict.fromkeys(fitted.load for fitted in self.series):
            chosen = [
                (s.name, s.tests, s.basquin, s.kohout_vechet, s.survival_curve)
                for s in self.series
                if s.load == load
            ]
            caption = f"Tests and fitted curves: {load}"
            pictures.append(Picture(f"sn-{load}", caption, partial(draw_series, chosen[:10])))
        return pictures

    def _warnings(self) -> Sequence[str]:
        named: dict[str, list[str]] = {}
        for fitted in self.series:
            for text in fitted.warnings:
                named.setdefault(text, []).append(fitted.name)
        if len(self.series) == 1:
            return [*self.warnings, *named]
        return [*self.warnings, *(f"{text} ({'; '.join(names)})" for text, names in named.items())]

    def _notes(self) -> Sequence[str]:
        return self.notes

    def _inputs(self) -> Sequence[Path]:
        return [self.source]

    def _save_more(self, folder: Path, pictures: bool) -> list[Path]:
        block = self.material_block
        return [write_text(folder / "material.toml", block, self._inputs())] if block else []


def _entry(fitted: FittedSeries) -> dict[str, Any]:
    return {
        "name": fitted.name,
        "specimen": fitted.specimen,
        "load": fitted.load,
        "failures": fitted.tests.failures,
        "runouts": int(fitted.tests.runout.sum()),
        "basquin": fitted.basquin.model_dump(),
        "scatter_band": fitted.scatter_band,
        "survival_curve": fitted.survival_curve and fitted.survival_curve.model_dump(),
        "kohout_vechet": fitted.kohout_vechet and vars(fitted.kohout_vechet),
        "warnings": fitted.warnings,
    }


def _basquin_row(fitted: FittedSeries) -> dict[str, Any]:
    entry = _entry(fitted)
    row = {"series": fitted.name, "failures": entry["failures"], "runouts": entry["runouts"]}
    row |= fitted.basquin.model_dump(exclude={"cycles"}) | {"scatter_band": fitted.scatter_band}
    lower = fitted.survival_curve
    return row | ({"survival_strength": lower.strength} if lower else {})


def _at_confidence(confidence: float | None) -> str:
    return f", at {100 * confidence:g}% confidence" if confidence else ""


def fit(
    table: TableLike,
    *,
    survival: float | None = None,
    confidence: float | None = None,
    cycles: float = 2e6,
    load: str | None = None,
    specimen: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    ignore: Sequence[str | int] = (),
    runouts: str | float | None = None,
) -> Fit:
    """Fit Basquin and Kohout-Věchet curves to each series of a table, with run-outs censored.

    Stresses are amplitudes in MPa, and strengths are reported at `cycles`. `survival` adds the
    curve that this share of parts outlives, and `confidence` allows for the size of the sample.
    `load` says what a table that names no load holds; `specimen` picks the plain specimen, whose
    curves make the material block. `decimal`, `encoding` and `sheet` help to read the file.

    `table` is a file, a dict of arrays or a data frame. `columns` maps keys such as "stress" to its
    own headings or numbers from 1, and `ignore` lists those to leave out. `runouts` is the cell
    that marks a run-out, or ">=1e7" for every test that lasted so long, or "none".
    """
    asked = {"survival": survival, "confidence": confidence, "cycles": cycles, "load": load}
    request = parse(_Request, asked, "fit")
    path = Path(table) if isinstance(table, str | os.PathLike) else Path("table")
    options = TableOptions(decimal, encoding, sheet, columns or {}, listed(ignore), for_fit=True)
    tested, notes = read_series(table, request.load, options, runouts)
    series, refused = [], []
    for one in tested:
        try:
            curve = fitting.fit_basquin(one.series, request.cycles)
        except InputError as error:
            refused.append(str(error))
        else:
            series.append(_fitted(one, curve, request))
    if not series:
        raise InputError(refused[0])
    material, cautions = _material(_plain(series, specimen, bool(refused)), path.name, request)
    cautions += [note.removeprefix(CAUTION) for note in notes if note.startswith(CAUTION)]
    warnings = (*(f"Not fitted: {text}" for text in refused), *cautions)
    others = tuple(note for note in notes if not note.startswith(CAUTION))
    return Fit(
        path, tuple(series), request.survival, request.confidence, material, warnings, others
    )


def _fitted(one: Tested, curve: SNCurve, request: _Request) -> FittedSeries:
    tests, lower, band = one.series, None, None
    if curve.scatter is not None:
        factor = partial(fitting.deviations, confidence=request.confidence, failures=tests.failures)
        band = fitting.scatter_band(curve, factor(0.9))
        lower = fitting.shifted(curve, factor(request.survival)) if request.survival else None
    elif request.survival or request.confidence:
        raise InputError(
            f"{tests.name}: the tests show no scatter, so they give no curve for a survival "
            "probability. It takes at least three failures that are not on one line."
        )
    bent = fitting.fit_kohout_vechet(tests)
    warnings = tuple(_doubts(tests, curve, request))
    return FittedSeries(one.specimen, one.load, one.mean, curve, band, lower, bent, warnings, tests)


def _doubts(tests: Series, curve: SNCurve, request: _Request) -> list[str]:
    found = []
    if tests.failures < 6:
        found.append("Fewer than six specimens failed, so slope and scatter are uncertain.")
    if request.survival and not request.confidence and tests.failures < 30:
        found.append(
            "The survival curve takes the scatter of a small sample as exact. "
            "Give a confidence, such as 0.95, for design."
        )
    failed = tests.failed()
    line = fitting.censored_line(np.log10(failed.stress), np.log10(failed.life), failed.runout)
    if curve.slope > -1.1 * line.slope:
        found.append(
            "Run-outs make the Basquin line over 10% flatter than the failures alone do, and widen "
            "its scatter: the curve bends at a fatigue limit, which Kohout-Věchet follows better."
        )
    if upper := fitting.slope_above_knee(failed):
        found.append(
            f"Late failures at the lowest level, {failed.stress.min():g} MPa, bend the line: the "
            f"levels above it give a slope of {upper:.3g}, not {curve.slope:.3g}. They may lie at "
            "the fatigue limit; for the finite-life slope, leave them out."
        )
    if not failed.life.min() / 10 <= curve.cycles <= 10 * tests.life.max():
        found.append("The strength is reported over a decade away from the tested lives.")
    return found


def _plain(series: list[FittedSeries], specimen: str | None, gaps: bool) -> list[FittedSeries]:
    """Return the series of the specimen that stands for the material."""
    names = list(dict.fromkeys(fitted.specimen for fitted in series))
    if specimen is not None:
        chosen = [name for name in names if name.casefold() == specimen.casefold()]
        if not chosen:
            hint = suggest(specimen, names) if any(names) else "The table has one: leave it out."
            raise InputError(f"fit specimen: no fitted specimen '{specimen}'. {hint}")
    elif len(names) == 1 and not (gaps and names[0]):
        chosen = names
    else:
        chosen = [name for name in names if _PLAIN.search(name)]
    return [fitted for fitted in series if [fitted.specimen] == chosen]


def _material(
    series: list[FittedSeries], source: str, request: _Request
) -> tuple[dict[str, Any], list[str]]:
    reversed_ = {fitted.load: fitted for fitted in series if not fitted.mean}
    if not reversed_:
        why = "it needs fully reversed tests" if series else "name the plain one with --specimen"
        return {}, [f"There is no material block: {why}."]
    chosen = {
        "axial_curve": reversed_.get("axial") or reversed_.get("bending"),
        "torsion_curve": reversed_.get("torsion"),
    }
    level = f"{100 * request.survival:g}% survival" if request.survival else "median"
    level += _at_confidence(request.confidence) if request.survival else ""
    curves, sources, warnings = {}, {}, []
    for key, fitted in chosen.items():
        if fitted is not None:
            curves[key] = (fitted.survival_curve or fitted.basquin).model_dump(exclude_none=True)
            sources[key] = f"fitted to {source} ({fitted.name}), {level}"
            if fitted.load == "bending":
                warnings.append("axial_curve comes from bending, which overstates axial strength.")
    return curves | {"sources": sources}, warnings
