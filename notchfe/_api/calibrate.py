"""A material calibrated on plain and notched tests: `notchfe calibrate`."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from math import isfinite, isnan
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from notchfe._analysis.calibration.calibrate import Calibrated, Predicted, Request, calibrate_series
from notchfe._analysis.calibration.distance import Distances
from notchfe._analysis.parts import current_parts
from notchfe._analysis.sn_table import read_series
from notchfe._case.load_files import geometry_column
from notchfe._cautions import caution
from notchfe._errors import InputError
from notchfe._io.files import write_text
from notchfe._io.schema import listed, parse
from notchfe._io.tables import TableLike, TableOptions, split_notes
from notchfe._output.answers import tests_answer
from notchfe._output.formats import printable
from notchfe._output.outcome import Outcome
from notchfe._output.page import Page
from notchfe._output.run_sheets import statistics_sheet
from notchfe._output.sheet import OwnSheet, Picture, Sheet
from notchfe.fatigue._statistics import Statistics, compare
from notchfe.plots._calibration import draw_distances, draw_volumes
from notchfe.plots._scatter import draw_scatter
from notchfe.shapes._read import ROW_KEYS


class _Test(NamedTuple):
    name: str
    life: float | None
    test_life: float
    runout: bool
    published_life: None = None


@dataclass(frozen=True, eq=False)
class Calibration(Outcome):
    """A case's [material] and [method] tables, and how well they give the notched tests."""

    material: dict[str, Any]
    method: dict[str, str]
    statistics: Statistics | None  # of the lives by `material`
    left_out: Statistics | None  # of each notch, or each test of the only one, left out of the fit
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _found: Calibrated = field(repr=False)
    _sources: tuple[Path, ...] = field(repr=False)

    @property
    def material_block(self) -> str:
        """`material` and `method` as TOML, to paste into a case file."""
        keys = {key: value for key, value in self.material.items() if key != "sources"}
        keys |= {f"sources.{key}": text for key, text in self.material["sources"].items()}
        tables = [("material", keys), ("method", self.method)]
        return "\n".join(f"[{name}]\n" + "\n".join(_pairs(table)) + "\n" for name, table in tables)

    def to_text(self, verbose: bool = False, units: str = "si") -> str:
        """Return what the command prints, which ends with `material_block`."""
        return f"{super().to_text(verbose, units)}\n\n{self.material_block}".rstrip()

    def _payload(self) -> dict[str, Any]:
        keys = ("material", "method", "material_block", "warnings", "notes")
        scores = {"statistics": self.statistics, "left_out": self.left_out}
        return (
            {key: getattr(self, key) for key in keys}
            | {key: found and asdict(found) for key, found in scores.items()}
            | {"series": self._series().rows, "tests": self._tests().rows}
        )

    def _page(self) -> Page:
        left_out = "each notch left out" if self._found.by_notch else "each test left out"
        scores = statistics_sheet({"calibrated": self.statistics, left_out: self.left_out})
        series, found = self._series(), self.left_out or self.statistics
        who = f"With {left_out}, the calibration" if self.left_out else "The calibration"

        def pictures() -> list[Picture]:
            found = self._found
            lives = {"calibrated": _tests(found.predicted), left_out: _tests(found.predicted, True)}
            scatter = partial(draw_scatter, series={k: v for k, v in lives.items() if v})
            return [self._law(), Picture("scatter", "Predicted against tested life.", scatter)]

        return Page(
            "calibration",
            f"Calibration on {', '.join(path.name for path in self._sources)}",
            tests_answer(who, found) if found else "No test failed, so there is no score.",
            [series, scores],
            self.warnings,
            self.notes,
            inputs=self._sources,
            csv=lambda: [self._tests(), series, scores],
            pictures=pictures,
            save_more=lambda folder, _: [
                write_text(folder / "material.toml", self.material_block, self._sources)
            ],
        )

    def _law(self) -> Picture:
        model = self._found.model
        if isinstance(model, Distances):
            draw = partial(draw_distances, model=model, material=self.material)
            caption = "The distance that each series asks for. At a cross, none exists."
        else:
            draw = partial(draw_volumes, model=model, material=self.material)
            caption = "Peak strength against volume: von Mises, or shear for the torsion law."
        return Picture("law", caption, draw)

    def _series(self) -> Sheet:
        model, rows = self._found.model, []
        for found in self._found.predicted:
            one = found.specimen
            row = {"series": one.name, "load": one.load, "failures": one.tests.failures}
            if isinstance(model, Distances):
                life = float(f"{np.exp(np.log(one.lives).mean()):.2g}")
                (kf, kt), (own,) = model.factors(one, life), model.own(one, np.array([life]))
                row |= {"fitted": one in model.used, "life": life, "kt": kt, "kf": kf}
                row["distance"] = _finite(own)
                note = (
                    "kf is the tested notch factor at that life, kt the criterion's at the peak "
                    "stress, and distance the L that this series alone asks for."
                )
            else:
                sample = model.sample(one)
                law = self.material.get(sample.key)
                volume, strength = model.point(one, law["threshold"]) if law else (None, None)
                row |= {"kt": sample.kt, "volume": volume, "peak_strength": strength}
                note = f"peak_strength is at {model.cycles:g} cycles."
            for key, left_out in (("bias", False), ("bias_left_out", True)):
                scores = _scores([found], left_out)
                row[key] = scores and scores.bias
            rows.append(row)
        note += " bias is the mean of predicted ÷ tested life."
        return OwnSheet("series", "Notched series", tuple(rows), note)

    def _tests(self) -> Sheet:
        rows = tuple(
            {"series": one.name, "load": one.load, "stress": stress, "test_life": tested}
            | {"runout": bool(runout), "life": _finite(life), "life_left_out": _finite(left_out)}
            for found in self._found.predicted
            for one in [found.specimen]
            for stress, tested, runout, life, left_out in zip(
                one.tests.stress, one.tests.life, one.tests.runout, found.lives, found.left_out,
                strict=True,
            )
        )  # fmt: skip
        return OwnSheet("lives", "Lives of the notched tests", rows)


def _finite(value: float) -> float | None:
    return float(value) if isfinite(value) else None


def _tests(predicted: Sequence[Predicted], left_out: bool = False) -> list[_Test]:
    return [
        _Test(found.specimen.label, _finite(life), tested, runout)
        for found in predicted
        for life, tested, runout in zip(
            found.left_out if left_out else found.lives,
            found.specimen.tests.life,
            found.specimen.tests.runout,
            strict=True,
        )
        if not isnan(life)
    ]


def _scores(predicted: Sequence[Predicted], left_out: bool = False) -> Statistics | None:
    return compare(test[:3] for test in _tests(predicted, left_out) if not test.runout)


def _pairs(table: Mapping[str, Any]) -> list[str]:
    """Write each key with its value in TOML."""

    def text(value: Any) -> str:
        if isinstance(value, Mapping):
            return f"{{ {', '.join(_pairs(value))} }}"
        if isinstance(value, float):
            return f"{value:g}"
        return json.dumps(printable(value) if isinstance(value, str) else value, ensure_ascii=False)

    return [f"{key} = {text(value)}" for key, value in table.items()]


def calibrate(
    *tables: TableLike,
    law: str = "distance",
    variant: str | None = None,
    criterion: str | None = None,
    threshold: float | None = None,
    poissons_ratio: float | None = None,
    cycles: float = 2e6,
    load: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    ignore: Sequence[str | int] = (),
    runouts: str | float | None = None,
    cache: bool = True,
) -> Calibration:
    """Calibrate a material on fully reversed plain and notched tests, in one table or several.

    The tables are those of `fit`, in nominal amplitudes, with each notch's shape and dimensions as
    columns. `law` is "distance" for L = A·N^B or "constant" for one L, each for a `variant` and a
    `criterion` of the method "tcd"; or "volume" for the laws of "critical-volume", at a
    `threshold` that is fitted unless given. The other arguments are those of `fit`.
    """
    asked = {"law": law, "variant": variant, "criterion": criterion, "threshold": threshold}
    asked |= {"poissons_ratio": poissons_ratio, "cycles": cycles, "load": load}
    request = parse(Request, asked, "calibrate")
    if not tables:
        raise InputError("calibrate needs a table of plain and notched tests. Name its file.")
    paths = tuple(Path(t) if isinstance(t, str | os.PathLike) else Path("table") for t in tables)
    options = TableOptions(decimal, encoding, sheet, columns or {}, listed(ignore), for_fit=True)
    geometry = [geometry_column(key, unit) for key, unit in ROW_KEYS.items()]
    read = [read_series(table, request.load, options, runouts, geometry) for table in tables]
    tested, notes = [one for own, _ in read for one in own], [n for _, own in read for n in own]
    source = " and ".join(dict.fromkeys(path.name for path in paths))
    found = calibrate_series(tested, request, source, current_parts(cache))
    cautions, notes = split_notes(notes)
    if not found.by_notch:
        cautions.append(
            caution(
                "one-notch-calibrated",
                "There is one notch, so the left-out error is only the scatter of its tests. The "
                "error for another notch can be far larger; it takes a second one to show it.",
            )
        )
    scores = _scores(found.predicted), _scores(found.predicted, True)
    warnings = (*found.warnings, *cautions)
    return Calibration(found.material, found.method, *scores, warnings, tuple(notes), found, paths)
