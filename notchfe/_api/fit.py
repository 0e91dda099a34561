"""S-N curves fitted to a table of tests: `notchfe fit`."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from notchfe._analysis.fit import FittedSeries, Request, at_confidence, fit_series
from notchfe._analysis.sn_table import read_series
from notchfe._cautions import reworded
from notchfe._io.files import write_text
from notchfe._io.plain import cell_text
from notchfe._io.schema import listed, parse
from notchfe._io.tables import TableLike, TableOptions, split_notes
from notchfe._output.formats import printable
from notchfe._output.outcome import Outcome
from notchfe._output.page import Page
from notchfe._output.sheet import OwnSheet, Picture, Sheet
from notchfe.fatigue._fitting import deviations
from notchfe.plots._sn_plot import draw_series

_LIVES = (1e4, 2e4, 5e4, 1e5, 2e5, 5e5, 1e6, 2e6, 5e6, 1e7)


@dataclass(frozen=True)
class Fit(Outcome):
    """The fitted series of a table, and the [material] keys that follow from the plain ones."""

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

    def to_text(self, verbose: bool = False, units: str = "si") -> str:
        """Return what the command prints, which ends with `material_block`."""
        return f"{super().to_text(verbose, units)}\n\n{self.material_block}".rstrip()

    def _page(self) -> Page:
        return Page(
            "fit",
            f"S-N curves of {self.source.name}",
            self._answer(),
            self._sheets(),
            self._warnings(),
            self.notes,
            inputs=[self.source],
            csv=self._file_sheets,
            pictures=self._pictures,
            save_more=self._save_block,
        )

    def _answer(self) -> str:
        first, curve = self.series[0], self.series[0].basquin
        return (
            f"'{first.name}' has a median strength of {curve.strength:.0f} MPa at "
            f"{cell_text(float(curve.cycles))} cycles, and a slope of {curve.slope:.3g}."
        ) + f" {len(self.series) - 1} more series follow." * (len(self.series) > 1)

    def _payload(self) -> dict[str, Any]:
        keys = ("survival", "confidence", "material", "material_block", "warnings", "notes")
        series = [_entry(fitted) for fitted in self.series]
        return {"series": series} | {key: getattr(self, key) for key in keys}

    def _sheets(self) -> Sequence[Sheet]:
        cycles = self.series[0].basquin.cycles
        straight = OwnSheet(
            "basquin",
            f"Basquin: N = {cycles:g} · (strength / amplitude)^slope",
            tuple(_basquin_row(fitted) for fitted in self.series),
            "scatter is the standard deviation of log10(life), and scatter_band the strength at "
            f"10% survival ÷ that at 90%{at_confidence(self.confidence)}.",
        )
        bent = OwnSheet(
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
        return [*self._sheets(), OwnSheet("curves", "Amplitudes in MPa", rows)]

    def _point(self, fitted: FittedSeries, life: float) -> dict[str, Any]:
        bent = fitted.kohout_vechet
        row = {"series": fitted.name, "life": life, "basquin": fitted.basquin.amplitude(life)}
        row["kohout_vechet"] = bent and bent.amplitude(life)
        if self.survival and fitted.survival_curve:
            row["basquin_survival"] = fitted.survival_curve.amplitude(life)
            if bent and bent.scatter:
                failures = fitted.tests.failures
                factor = deviations(self.survival, self.confidence, failures, 4)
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
        return [
            *self.warnings,
            *(reworded(text, f"{text} ({'; '.join(names)})") for text, names in named.items()),
        ]

    def _save_block(self, folder: Path, pictures: bool) -> list[Path]:
        block = self.material_block
        return [write_text(folder / "material.toml", block, [self.source])] if block else []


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
    request = parse(Request, asked, "fit")
    path = Path(table) if isinstance(table, str | os.PathLike) else Path("table")
    options = TableOptions(decimal, encoding, sheet, columns or {}, listed(ignore), for_fit=True)
    tested, notes = read_series(table, request.load, options, runouts)
    series, material, found = fit_series(tested, request, specimen, path.name)
    doubts, others = split_notes(notes)
    warnings = (*found, *doubts)
    return Fit(
        path, series, request.survival, request.confidence, material, warnings, tuple(others)
    )
