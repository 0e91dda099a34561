"""A shape by itself: its solved part, and its stress concentration factors."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from notchfe._analysis.hot_spots import rank_peaks
from notchfe._analysis.parts import current_parts, loaded_channels
from notchfe._case.case import Case, CaseLike, read_case
from notchfe._cautions import caution
from notchfe._errors import InputError, suggest
from notchfe._output.answers import kt_answer
from notchfe._output.closeup import sketch_caption
from notchfe._output.outcome import Outcome
from notchfe._output.page import Page
from notchfe._output.readable import keys_text
from notchfe._output.run_sheets import factors_sheet, places
from notchfe._output.sheet import OwnSheet, Picture
from notchfe.fields._interface import Factors, Part
from notchfe.plots._sketch import draw_sketch, sketch_size
from notchfe.shapes._file import GeometryFile
from notchfe.shapes._read import SHAPES
from notchfe.shapes._shape import Geometry


@dataclass(frozen=True, eq=False)
class Kt(Outcome):
    """The factors of a shape, by load: `result.kt["bending"].principal`."""

    kt: Mapping[str, Factors]
    warnings: tuple[str, ...]
    _peaks: Mapping[str, Any] = field(repr=False)
    _case: Case = field(repr=False)
    _part: Part = field(repr=False)

    def _payload(self) -> dict[str, Any]:
        return {
            "kt": {channel: asdict(f) for channel, f in self.kt.items()},
            "nominal_section": self._part.section.name,
            "nominal_diameter": self._part.section.diameter,
            "geometry": self._case.geometry.model_dump(mode="json", exclude_none=True),
            "poissons_ratio": self._case.material.poissons_ratio,
            "solver": self._part.solver,
            "singular": [corner.place for corner in self._part.corners],
            "hot_spots": self._peaks,
            "warnings": self.warnings,
        }

    def _records(self) -> list[dict[str, Any]]:
        return [{"load": channel, **asdict(found)} for channel, found in self.kt.items()]

    def _page(self) -> Page:
        geometry, part = self._case.geometry, self._part
        values = geometry.model_dump(mode="json", exclude_defaults=True)
        shown = {key: value for key, value in values.items() if key not in ("shape", "results")}
        rows = tuple(
            {"load": channel, **places(peak), "Kt": peak["kt"] or "singular"}
            for channel, peaks in self._peaks.items()
            for peak in peaks
        )
        peaks = [OwnSheet("hot-spots", "Hot spots", rows, "Places are x, y, z.")] * bool(rows)

        def sketch(ax: Any) -> None:
            draw_sketch(ax, geometry, part.field(list(self.kt)[:1]).grid())

        return Page(
            "kt",
            ("" if part.notch.kind in shown else f"{part.notch.kind}: ") + keys_text(shown),
            kt_answer(self.kt, part.section),
            [factors_sheet(self.kt, part), *peaks],
            self.warnings,
            inputs=self._case.inputs,
            pictures=lambda: [
                Picture("sketch", sketch_caption("The part"), sketch, sketch_size(geometry))
            ],
        )


def kt(
    case: CaseLike | Geometry,
    overrides: Mapping[str, Any] | None = None,
    *,
    cache: bool = True,
    **dimensions: Any,
) -> Kt:
    """Compute stress concentration factors: kt("shoulder", diameter=15, net_diameter=10, radius=1).

    It takes whatever `solve` does.
    """
    case = _read(case, overrides, dimensions)
    part, channels = _as_drawn(case, cache), loaded_channels(case)
    part.field(channels)  # loads that are solved together share their work
    found = {channel: part.kt(channel) for channel in channels}
    peaks = {} if part.notch.single else {c: rank_peaks(part, c) for c in channels}
    warnings = list(part.warnings)
    if any(row.geometry != case.geometry for row in case.rows):
        warnings.append(
            caution(
                "geometry-varies",
                "Some load rows vary the geometry. These factors are for the one shown.",
            )
        )
    return Kt(found, tuple(warnings), peaks, case, part)


def solve(
    case: CaseLike | Geometry,
    overrides: Mapping[str, Any] | None = None,
    *,
    cache: bool = True,
    **dimensions: Any,
) -> Part:
    """Return the part of a case, whose `field` gives the stresses under unit loads.

    In place of a case stands a shape, as an object, a [geometry] table or its name with
    `dimensions` in mm, or a STEP or .geo file. `poissons_ratio` may be among the keywords.
    """
    return _as_drawn(_read(case, overrides, dimensions), cache)


def _as_drawn(case: Case, cache: bool) -> Part:
    """A life may rest on an assumed corner radius, but a Kt only on a given one."""
    part, geometry = current_parts(cache).of(case), case.geometry
    assumed = (
        part.corner_radius and isinstance(geometry, GeometryFile) and not geometry.corner_radius
    )
    return part.with_corner_radius(None) if assumed else part


def _read(case: Any, overrides: Mapping[str, Any] | None, keys: Mapping[str, Any]) -> Case:
    if isinstance(case, str) and case in SHAPES and (keys or not Path(case).is_file()):
        case = {"shape": case}
    elif isinstance(case, str | os.PathLike):
        if Path(case).suffix.lower() in (".step", ".stp", ".geo"):
            case = {"file": case}
        elif not (Path(case).suffix or Path(case).exists()):
            raise InputError(f"No shape or file '{case}'. {suggest(str(case), SHAPES)}")
    table = isinstance(case, Mapping) and case.keys() & {"shape", "file", "results"}
    if table or isinstance(case, Geometry):
        case = {"geometry": case}
    changes = {
        f"{'material' if key == 'poissons_ratio' else 'geometry'}.{key}": value
        for key, value in keys.items()
    }
    return read_case(case, changes | dict(overrides or {}))
