"""A shaft's service, bearings, diagrams and lives as tables and pictures."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from notchfe._analysis.result import NO_FAILURE, Result
from notchfe._analysis.sites import Site
from notchfe._analysis.statics import Statics
from notchfe._case.case import Case
from notchfe._io.display import two_digits
from notchfe._io.plain import cell_text
from notchfe._output.closeup import sketch_caption
from notchfe._output.run_sheets import (
    factor_cells,
    numbered,
    warning_numbers,
    without_blank_columns,
)
from notchfe._output.sheet import OwnSheet, Picture, Sheet
from notchfe._shaft.service import COURSES
from notchfe.fatigue._nominal import nominal_von_mises
from notchfe.plots._shaft import draw_diagrams
from notchfe.plots._sketch import draw_sketch, sketch_size
from notchfe.plots._skin import Scene, Skin, Spot, revolved
from notchfe.plots._whole import SIZE, WIDTH, draw_whole
from notchfe.shapes import Stepped
from notchfe.shapes._section import Section

_DIAGRAMS = {"axial": "axial_force", "torsion": "torque", "bending": "bending_moment"}


def required_life(case: Case) -> str:
    if case.service.life is None:
        return "an unlimited life"
    amount, unit = case.service.life
    unit = unit or ("repeats" if case.repeated else "cycles")
    cycles = f" ({cell_text(two_digits(case.demand.cycles))} cycles)" * (unit == "hours")
    return f"{cell_text(amount)} {unit}{cycles}"


def service_notes(case: Case) -> list[str]:
    """Say how the loads of a shaft were taken to vary."""
    service, words = case.service, {ratio: word for word, ratio in COURSES.items()}

    def course(ratio: float) -> str:
        return words.get(ratio, f"varying with a ratio of {ratio:g}")

    text = "The shaft turns, so its bending reverses in every turn."
    if service.speed == 0:
        bending = course(-1 if service.bending is None else service.bending)
        text = f"The shaft stands still, and its bending is {bending}."
    thrust = service.thrust if service.thrust is not None or service.torque != 1 else 1.0
    text += f" Torque is {course(service.torque)}, and thrust "
    text += "follows it where gears cause it." if thrust is None else f"is {course(thrust)}."
    return [text]


def bearings_sheet(statics: Statics) -> Sheet:
    rows = [vars(bearing) for bearing in statics.bearings()]
    note = "Forces are those on the shaft."
    diagrams = statics.diagrams()
    if "deflection" not in diagrams:
        note = "Forces are those on the shaft. Slopes and deflection need material.youngs_modulus."
    elif (deflection := diagrams["deflection"]).any():
        place = diagrams["z"][deflection.argmax()]
        note += f" The largest deflection is {deflection.max():.3g} mm, at {place:.4g} mm."
    return OwnSheet("bearings", "Bearings", without_blank_columns(rows), note)


def diagrams_sheet(statics: Statics) -> Sheet:
    columns = {name: column.tolist() for name, column in statics.diagrams().items()}
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return OwnSheet("diagrams", "Diagrams", tuple(rows))


def diagrams_picture(statics: Statics) -> Picture:
    caption = "Section forces and deflection. The x and y lines are those in the xz and yz planes."
    draw = partial(draw_diagrams, diagrams=statics.diagrams())
    return Picture("diagrams", caption, draw, (WIDTH, 6.5))


def stress_picture(
    statics: Statics, sites: Sequence[Site], results: Sequence[Result | None], worst: int
) -> Picture:
    """`results` has one for each site, and `worst` is the index of the one that governs."""

    def draw(ax: Any) -> None:
        outline, diagrams = statics.outline, statics.diagrams()
        z = np.sort(np.r_[outline.z, np.linspace(0, outline.length, 200)[1:-1]])
        sides = z + np.where(np.diff(z, append=np.inf) == 0, -1e-9, 1e-9)  # of a step
        outer, bore = (np.interp(sides, outline.z, x) for x in (outline.diameter, outline.bore))
        section = Section("", outer, bore)
        loads = [
            section.nominal_stress(channel, np.abs(np.interp(z, diagrams["z"], diagrams[key])))
            for channel, key in _DIAGRAMS.items()
        ]
        stress = nominal_von_mises(tuple(_DIAGRAMS), np.column_stack(loads))
        pieces = np.arange(len(z) - 1)[:, None] + [0, 1]
        points, triangles = revolved(np.column_stack([outer / 2, z]), pieces)
        skin = Skin(points, triangles, stress.repeat(len(points) // len(z)))
        order = [worst, *(n for n in range(len(sites)) if n != worst)]
        spots = [
            Spot((outline.section(sites[n].at).diameter / 2, 0, sites[n].at), _kf(results[n]))
            for n in order
        ]
        scene = Scene(skin, spots, float(stress.max()) or 1.0)
        draw_whole(ax, scene, "nominal stress, MPa", [n + 1 for n in order])

    caption = (
        "The nominal von Mises stress under the stated loads, and the notches that raise it. "
        "The one in red governs."
    )
    return Picture("whole", caption, draw, SIZE)


def _kf(result: Result | None) -> str:
    return f"Kf {result.kf:.2f}" if result and result.kf else ""


def sketch_pictures(case: Case) -> list[Picture]:
    if not isinstance(case.geometry, Stepped):
        return []
    draw = partial(draw_sketch, geometry=case.geometry)
    return [
        Picture("sketch", sketch_caption("The shaft's steps"), draw, sketch_size(case.geometry))
    ]


def service_sheet(case: Case) -> Sheet:
    """List the service, and a shaft's tables with their defaults filled in."""
    tables = {"[service]": dict(case.service) | {"life": required_life(case)}}
    if case.shaft:
        tables |= {name: dict(table) for name, table in case.shaft.placed()}
        tables |= {f"[[duty]] {n}": dict(step) for n, step in enumerate(case.shaft.duty, 1)}
    rows = (
        {"table": name, "value": {k: v for k, v in keys.items() if v is not None}}
        for name, keys in tables.items()
    )
    return OwnSheet("service", "Service and loads", tuple(rows))


def lives_sheet(case: Case, results: Sequence[Result]) -> Sheet:
    """The lives of a shaft's notches, as `run` prints them."""
    per_hour, several = case.demand.per_hour, len(case.methods) > 1
    numbers = numbered(text for result in results for text in result.warnings)
    rows = [
        {
            "notch": r.case,
            "method": r.method if several else None,
            "nominal": r.nominal_stress,
            "peak": r.peak_stress,
            **factor_cells(r),
            "design": r.design_life,
            "life": r.life or NO_FAILURE,
            "design hours": r.design_life and per_hour and r.design_life / per_hour,
            "hours": r.life and per_hour and r.life / per_hour,
            "warnings": warning_numbers(r, numbers),
        }
        for r in results
    ]
    title = "Lives in cycles" + ("" if several else f", method {results[0].method}")
    note = "Nominal and peak are elastic von Mises amplitudes. `notchfe check` gives a verdict."
    return OwnSheet("lives", title, without_blank_columns(rows), note)
