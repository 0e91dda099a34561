"""The series that a material is calibrated on, each with its S-N curve and its solved part."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from notchfe._analysis import fit
from notchfe._analysis.parts import Parts
from notchfe._analysis.sn_table import Tested
from notchfe._case.case import read_case
from notchfe._cautions import caution, reworded
from notchfe._errors import InputError
from notchfe.fatigue._fitting import Series, fit_basquin
from notchfe.fatigue._loading import Cycles
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.materials._material import SNCurve
from notchfe.shapes._read import ROW_KEYS, read_geometry
from notchfe.shapes._shape import Geometry

_PLAIN_KEYS = ("diameter", "bore", "length")
_TOLERANCE = 0.02  # by which the measured dimensions of one series may differ


@dataclass(frozen=True, eq=False)
class Specimen:
    """One fully reversed series, in nominal stress."""

    name: str
    load: str
    tests: Series
    curve: SNCurve  # the median
    geometry: dict[str, Any]  # a plain bar's has what the table gives, with its gauge length
    part: Part | None  # a plain bar has one only where its volume counts

    @property
    def plain(self) -> bool:
        return self.geometry["shape"] == "plain"

    @property
    def label(self) -> str:
        return f"{self.name}, {self.load}"

    @property
    def lives(self) -> Array:
        """The median lives at the amplitudes of the failures."""
        return np.asarray(self.curve.life(self.tests.failed().stress))

    def loading(self) -> Cycles:
        sine = self.tests.stress[:, None]
        return Cycles((self.load,), 0 * sine, sine, 0 * sine, (self.label,) * len(sine))

    def without(self, rows: Array) -> "Specimen":
        tests = self.tests
        kept = Series(tests.name, tests.stress[~rows], tests.life[~rows], tests.runout[~rows])
        return replace(self, tests=kept, curve=fit_basquin(kept, self.curve.cycles))


def read_specimens(
    tested: Sequence[Tested], cycles: float, constants: dict[str, Any], volumes: bool, parts: Parts
) -> tuple[list[Specimen], list[str]]:
    """Fit and solve each series, and return the warnings too. `volumes` solves plain bars."""
    named = {cell.casefold() for one in tested for cell in one.cells.get("material", ()) if cell}
    if len(named) > 1:
        raise InputError(
            f"The tests are of several materials: {', '.join(sorted(named))}. Keep one of them."
        )
    solved: dict[Geometry, Part] = {}  # the series of one notch share the very same part
    found, doubts = [], dict[str, list[str]]()
    geometries = [_geometry(one) for one in tested]
    for one, geometry, name in zip(tested, geometries, _names(tested, geometries), strict=True):
        label = ", ".join(filter(None, (name, one.load, one.mean)))
        if one.mean:
            doubts.setdefault(
                caution("series-left-out", "Left out, as only fully reversed tests count."), []
            ).append(label)
            continue
        try:
            (fitted,), *_ = fit.fit_series([one], fit.Request(cycles=cycles), None, "")
        except InputError as error:
            if geometry["shape"] == "plain":
                raise
            doubts.setdefault(f"Left out: {error}", []).append(label)
            continue
        part, shape = None, geometry
        if geometry["shape"] == "plain":
            gauged = volumes and geometry.keys() >= {"diameter", "length"}
            shape = {key: value for key, value in geometry.items() if gauged and key != "length"}
        if shape:
            solid = read_geometry(shape, one.series.name)
            fresh = parts.of(read_case({"geometry": solid, "material": constants}))
            part = solved.setdefault(solid, fresh)
        for text in fitted.warnings:
            doubts.setdefault(text, []).append(label)
        found.append(Specimen(name, one.load, one.series, fitted.basquin, geometry, part))
    warnings = [reworded(text, f"{text} ({'; '.join(labels)})") for text, labels in doubts.items()]
    if all(one.plain for one in found):
        raise InputError(
            "There is no notched series to calibrate on. Give each notched test its shape and "
            "dimensions, in columns such as shape, diameter, net_diameter and radius. "
            + " ".join(text for text in warnings if text.startswith("Left out"))
        )
    return found, warnings


def plain_curves(specimens: Sequence[Specimen]) -> dict[str, Specimen]:
    """Return the plain series by the material's key for its curve."""
    by_load: dict[str, Specimen] = {}
    for one in (one for one in specimens if one.plain):
        if (other := by_load.setdefault(one.load, one)) is not one:
            raise InputError(
                f"'{other.name}' and '{one.name}' are both plain series under {one.load} load, as "
                "neither names a notch. Give a notched one its shape and dimensions, or keep one."
            )
    chosen = {
        "axial_curve": by_load.get("axial") or by_load.get("bending"),
        "torsion_curve": by_load.get("torsion"),
    }
    return {key: one for key, one in chosen.items() if one}


def _geometry(one: Tested) -> dict[str, Any]:
    """Return what the tests of a series share. Without a shape or a notch, the bar is plain."""
    found: dict[str, Any] = {}
    for key in (key for key in ROW_KEYS if key in one.cells):
        cells = [cell for cell in one.cells[key] if cell not in (None, "") and cell == cell]
        if cells and ROW_KEYS[key] in ("text", "flag"):
            found[key] = cells[0]
        elif cells:
            found[key] = float(f"{np.mean(cells):.6g}")
            if np.ptp(cells) > _TOLERANCE * abs(found[key]):
                raise InputError(
                    f"{one.series.name}: {key} runs from {min(cells):g} to {max(cells):g} within "
                    "one series. Give its nominal value, or part the tests by a column 'series'."
                )
    unnotched = "plain" if found.keys() <= set(_PLAIN_KEYS) else ""
    if found.get("shape", unnotched).casefold() not in ("plain", "smooth", "unnotched"):
        read_geometry(found, one.series.name)  # refuse a slip before anything is solved
        return found
    if found.get("length", 1) <= 0:
        raise InputError(f"{one.series.name}: length must be the gauge length in mm, above zero.")
    return {"shape": "plain"} | {key: found[key] for key in _PLAIN_KEYS if key in found}


def _names(tested: Sequence[Tested], geometries: list[dict[str, Any]]) -> list[str]:
    """Take the table's own name, or else the shape with as few dimensions as tell it apart."""

    def described(geometry: dict[str, Any], keys: Sequence[str]) -> str:
        sizes = (f"{key} {geometry[key]:g}" for key in keys if key in geometry)
        return " ".join([geometry["shape"], *sizes])

    names, keys = [], [key for key in ROW_KEYS if key != "shape"]
    for one, geometry in zip(tested, geometries, strict=True):
        own = [set(one.cells.get(key, ())) - {None, ""} for key in ("series", "specimen")]
        short = described(geometry, ["radius"])
        shared = any(described(g, ["radius"]) == short for g in geometries if g != geometry)
        default = described(geometry, keys) if shared else short
        names.append(next((cells.pop() for cells in own if len(cells) == 1), default))
    return names
