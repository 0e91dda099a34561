"""Tables 3 and 4 of Susmel (2022) recomputed, and the method on a load spectrum."""

from dataclasses import dataclass
from functools import partial
from typing import Any, get_args

import numpy as np

from notchfe._api.run import Run
from notchfe._output.sheet import Picture, Sheet
from notchfe._solver.parts import build_part
from notchfe._studies.extras import Extras
from notchfe._studies.printed import printed_rows
from notchfe.fatigue._loading import History
from notchfe.fatigue._methods.mwcm_nominal import Options, predict
from notchfe.fatigue._multiaxial.mwcm import ModifiedWohler
from notchfe.fatigue._notch_factor import LOW_CYCLE_LIFE, notch_factor, notched_curve, usual_formula
from notchfe.fatigue._rainflow import BelowKnee
from notchfe.fields._interface import Part, concentration
from notchfe.materials._material import Material, SNCurve
from notchfe.plots._sn_plot import plain_log_ticks
from notchfe.shapes import CrossHole, Groove, Shoulder
from notchfe.shapes._shape import Shape

_LOADS = {"axial": ("kt", "kf"), "torsion": ("ktt", "kft")}
_FORMULAS = {"steel": ("peterson", "neuber", "heywood"), "aluminium": ("peterson", "neuber")}
# Cycles per level of a made-up spectrum, and each level's share of the largest amplitude.
_SPECTRUM = {1: 1.0, 9: 0.85, 90: 0.7, 900: 0.5}


@dataclass(frozen=True)
class _Row:
    """A row of Tables 3 and 4, with its material from Table 2."""

    printed: dict[str, Any]
    constants: dict[str, Any]
    part: Part

    @property
    def name(self) -> dict[str, Any]:
        row = self.printed
        return {"material": row["material"], "d": row["net_diameter"], "r": row["radius"]}

    @property
    def material(self) -> Material:
        return Material(**{key: self.constants[key] for key in ("family", "tensile_strength")})

    def kt(self, channel: str) -> float:
        return concentration(self.part.field([channel]), channel)[0]

    def kf(self, load: str, kt: float, formula: Any = None) -> float:
        notch, material = self.part.notch, self.material
        formula = formula or self.constants["notch_sensitivity"] or usual_formula(notch, material)
        return notch_factor(kt, load == "torsion", notch, material, formula)

    def curve(self, load: str, kf: float) -> SNCurve:
        plain = SNCurve(**{key: self.constants[f"{load}_{key}"] for key in ("strength", "slope")})
        return notched_curve(plain, kf, self.constants["low_cycle_life"] or LOW_CYCLE_LIFE)


def extend(run: Run) -> Extras:
    materials = {row["material"]: row for row in printed_rows("mwcm-nominal", "materials.csv")}
    parts: dict[str, Part] = {}
    rows = []
    for printed in printed_rows("mwcm-nominal", "notches.csv"):
        shape = _shape(printed)
        part = parts.setdefault(
            repr(shape), build_part(shape, run.case.mesh, 0.3, run._parts.cache)
        )
        rows.append(_Row(printed, materials[printed["material"]], part))
    kt, factors, spectrum = _concentrations(rows), _formulas(rows), _spectrum(run)
    pictures = [
        Picture("kt", "Kt by finite elements against Table 3.", partial(_draw_kt, kt)),
        Picture("kf", "Kf from the computed Kt against the tested Kf.", partial(_draw_kf, factors)),
        Picture("spectrum", "Life under the made-up spectrum.", partial(_draw_spectrum, spectrum)),
    ]
    return Extras([kt, _curves(rows), factors, spectrum], pictures)


def _shape(row: dict[str, Any]) -> Shape:
    sizes = {key: row[key] for key in ("diameter", "net_diameter", "radius")}
    if row["shape"] == "groove":
        return Groove(**sizes, angle=row["angle"] or 0)
    if row["shape"] == "shoulder":
        return Shoulder(**sizes)
    hole, bore = 2 * row["radius"], row["net_diameter"]
    return CrossHole(diameter=row["diameter"], bore=bore, hole_diameter=hole, through=False)


def _gap(found: dict[str, Any], keys: list[str]) -> float:
    """Return the largest difference from the paper, in per cent and with its sign."""
    return round(max((100 * (found[k] / found[f"{k}_paper"] - 1) for k in keys), key=abs), 1) + 0.0


def _concentrations(rows: list[_Row]) -> Sheet:
    table = []
    for row in rows:
        normal = "bending" if row.printed["material"] == "SAE 1045" else "axial"
        found = {"kt": row.kt(normal), "kt_paper": row.printed["kt"]}
        found |= {"ktt": row.kt("torsion"), "ktt_paper": row.printed["ktt"]}
        table.append(row.name | found | {"gap_percent": _gap(found, ["kt", "ktt"])})
    note = (
        "The paper takes these values from its sources, and En3B's are rounded to 0.1. SAE 1045, a "
        "fillet in bending, and the En8 grooves do not reproduce at the listed sizes, as grooves "
        "or as fillets; the paper's drawings might say why. The 2024-T3 tube's factors are on the "
        "gross section. Its printed Ktt is below even the 4 of a small hole in a plate under "
        "shear. Al 7050's Kt is 3% apart for no reason found."
    )
    return Sheet("kt", "Table 3: Kt by finite elements; d and r in mm", tuple(table), note)


def _curves(rows: list[_Row]) -> Sheet:
    table = []
    for row in rows:
        for load, (kt, kf) in _LOADS.items():
            factor = row.kf(load, row.printed[kt])
            curve = row.curve(load, factor)
            found = {"kf": factor, "kf_paper": row.printed[kf]}
            for key in ("strength", "slope"):
                found |= {key: getattr(curve, key), f"{key}_paper": row.printed[f"{load}_{key}"]}
            gap = _gap(found, ["kf", "strength", "slope"])
            table.append(row.name | {"load": load} | found | {"gap_percent": gap})
    note = (
        "Strengths are MPa at 2e6 cycles. For the two blunt AISI 316L notches the paper sets Kf to "
        "1.00 in three places where its own q = 0.082 gives 1.01 to 1.03, and keeps the plain "
        "curve; that is the whole of those gaps."
    )
    return Sheet("curves", "Tables 3 and 4: notched curves from the printed Kt", tuple(table), note)


def _formulas(rows: list[_Row]) -> Sheet:
    table = []
    for row in (row for row in rows if not row.constants["notch_sensitivity"]):
        normal = "bending" if row.printed["material"] == "SAE 1045" else "axial"
        kt, formulas = row.kt(normal), _FORMULAS.get(row.constants["family"], ("heywood",))
        found = dict.fromkeys(_FORMULAS["steel"]) | {f: row.kf("axial", kt, f) for f in formulas}
        curves = (row.curve(load, row.kf(load, row.printed[k])) for load, (k, _) in _LOADS.items())
        limit = {"rho_limit": ModifiedWohler(*curves).rho_limit}  # type: ignore[arg-type]
        table.append(row.name | {"kt": kt} | found | {"tested": row.printed["kf_tested"]} | limit)
    note = (
        "rho_limit is Eq. 19 on the estimated curves; the paper prints 1.9 for SAE 1045. For En3B "
        "at r = 0.2 mm the tested Kf exceeds Kt, which no formula can give."
    )
    return Sheet("kf", "Axial Kf from the computed Kt, by each formula", tuple(table), note)


def spectrum_history(peak: float, phase: float) -> History:
    """Return one block of the spectrum, with σ = √3 τ and the torsion `phase` degrees late."""
    levels = np.repeat(list(_SPECTRUM.values()), list(_SPECTRUM))
    angle = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    waves = np.column_stack([np.sin(angle), np.sin(angle - np.radians(phase)) / np.sqrt(3)])
    return History(("axial", "torsion"), np.kron(peak * levels[:, None], waves), "spectrum")


def _spectrum(run: Run) -> Sheet:
    part, table = run._parts.of(run.case), []
    for phase in (0, 90):
        for peak in (200.0, 250.0, 300.0, 350.0):
            history = spectrum_history(peak, phase)
            row: dict[str, Any] = {"phase": phase, "peak": peak}
            for below in get_args(BelowKnee):
                found = predict(part, run.case.material, history, Options(below_knee=below))[0]
                row |= {"rho_eff": found.details["rho_eff"], below: found.life}
            table.append(row)
    levels = ", ".join(f"{count} at {share:.0%}" for count, share in _SPECTRUM.items())
    note = (
        "A demonstration, not a validation: the paper prints no spectrum or single test result. "
        f"The En3B bar with r = 1.25 mm, σ = √3 τ, and blocks of cycles {levels} of the peak axial "
        "amplitude in MPa. Lives are blocks, at a critical damage sum of 1; a blank is no failure."
    )
    return Sheet("spectrum", "Variable amplitude, by the slope below the knee", tuple(table), note)


def _parity(ax: Any, sheet: Sheet, pairs: dict[str, tuple[str, str]], top: float) -> None:
    ax.plot([1, top], [1, top], color="0.6", lw=1)
    for (label, keys), marker in zip(pairs.items(), "o^s", strict=False):
        points = [[row[key] for key in keys] for row in sheet.rows if all(map(row.get, keys))]
        ax.plot(*zip(*points, strict=True), marker, mfc="none", label=label)
    ax.legend()


def _draw_kt(sheet: Sheet, ax: Any) -> None:
    _parity(ax, sheet, {"axial": ("kt_paper", "kt"), "torsion": ("ktt_paper", "ktt")}, 8)
    ax.set(xlabel="Kt in Table 3", ylabel="Kt by finite elements")


def _draw_kf(sheet: Sheet, ax: Any) -> None:
    _parity(ax, sheet, {name.title(): ("tested", name) for name in _FORMULAS["steel"]}, 5)
    ax.set(xlabel="Tested Kf", ylabel="Estimated Kf (above the line: safe)")


def _draw_spectrum(sheet: Sheet, ax: Any) -> None:
    for index, below in enumerate(get_args(BelowKnee)):
        for phase, line in ((0, "o-"), (90, "s--")):
            points = [(r[below], r["peak"]) for r in sheet.rows if r["phase"] == phase and r[below]]
            label = f"{below}, phase {phase}°"
            ax.plot(*zip(*points, strict=True), line, color=f"C{index}", ms=4, label=label)
    ax.set(xscale="log", yscale="log", xlabel="Life, blocks", ylabel="Peak axial amplitude, MPa")
    plain_log_ticks(ax.yaxis)
    ax.legend(fontsize="small")
