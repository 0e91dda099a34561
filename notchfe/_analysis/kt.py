"""Stress concentration factors: `notchfe kt`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from notchfe._analysis.parts import Parts
from notchfe._analysis.run_sheets import places
from notchfe._case.case import Case, CaseLike, read_case
from notchfe._output.formats import cell_text
from notchfe._output.outcome import Outcome
from notchfe._output.sheet import Picture, Sheet
from notchfe.fields._interface import Factors, Part
from notchfe.plots._sketch import draw_sketch
from notchfe.shapes import Shape
from notchfe.shapes._imported import Imported

_ALWAYS = ("axial", "torsion", "bending")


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
    return Sheet("kt", "Stress concentration factors", tuple(rows), note)


@dataclass(frozen=True, eq=False)
class Kt(Outcome):
    """The factors of a shape, by load: `result.kt["bending"].principal`."""

    _stem = "kt"
    kt: Mapping[str, Factors]
    warnings: tuple[str, ...]
    _peaks: Mapping[str, Any] = field(repr=False)
    _case: Case = field(repr=False)
    _part: Part = field(repr=False)

    def _title(self) -> str:
        values = self._case.geometry.model_dump(mode="json", exclude_defaults=True)
        shown = {key: value for key, value in values.items() if key not in ("shape", "results")}
        kind = self._part.notch.kind
        return cell_text(shown) if kind in shown else f"{kind}: {cell_text(shown)}"

    def _payload(self) -> dict[str, Any]:
        section = self._part.section
        return {
            "kt": {channel: asdict(f) for channel, f in self.kt.items()},
            "nominal_section": section.name,
            "nominal_diameter": section.diameter,
            "geometry": self._case.geometry.model_dump(mode="json", exclude_none=True),
            "poissons_ratio": self._case.material.poissons_ratio,
            "solver": self._part.solver,
            "singular": [corner.place for corner in self._part.corners],
            "hot_spots": self._peaks,
            "warnings": self.warnings,
        }

    def _sheets(self) -> list[Sheet]:
        rows = [
            {
                "load": c,
                **places(p),
                "Kt": p["kt"] or "singular",
            }
            for c, peaks in self._peaks.items()
            for p in peaks
        ]
        peaks = Sheet("hot-spots", "Hot spots", tuple(rows), "Places are x, y, z in mm.")
        return [factors_sheet(self.kt, self._part), *([peaks] if rows else [])]

    def _pictures(self) -> list[Picture]:
        def sketch(ax: Any) -> None:
            draw_sketch(ax, self._case.geometry, self._part.field(list(self.kt)[:1]).grid())

        return [Picture("sketch", "The part. Dimensions are mm.", sketch)]

    def _warnings(self) -> Sequence[str]:
        return self.warnings

    def _inputs(self) -> Sequence[Path]:
        return self._case.inputs


def loaded_channels(case: Case) -> tuple[str, ...]:
    """Return the loads to report: those that outside results have, or else the usual ones."""
    if isinstance(case.geometry, Imported):
        return tuple(case.geometry.sources)
    notch = case.geometry.notch if isinstance(case.geometry, Shape) else None
    sided = notch and notch.single and not notch.all_round
    return (*_ALWAYS, "cross_bending") if sided else _ALWAYS


def kt(case: CaseLike, overrides: Mapping[str, Any] | None = None, *, cache: bool = True) -> Kt:
    """Compute the stress concentration factors of a case's geometry.

    The case needs no loads: kt({"geometry": {"shape": "groove", "diameter": 8, ...}}).
    """
    case = read_case(case, overrides)
    part, channels = Parts(cache).of(case), loaded_channels(case)
    part.field(channels)  # loads that are solved together share their work
    found = {channel: part.kt(channel) for channel in channels}
    peaks = {}
    if not part.notch.single:
        from notchfe._analysis.hot_spots import rank_peaks

        peaks = {channel: rank_peaks(part, channel) for channel in channels}
    warnings = list(part.warnings)
    if any(row.geometry != case.geometry for row in case.rows):
        warnings.append("Some load rows vary the geometry. These factors are for the one shown.")
    return Kt(found, tuple(warnings), peaks, case, part)
