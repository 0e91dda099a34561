"""A shaft's service, bearings, diagrams and lives as tables and pictures."""

from collections.abc import Sequence
from functools import partial

from notchfe._analysis.result import NO_FAILURE, Result
from notchfe._analysis.statics import Statics
from notchfe._case.case import Case
from notchfe._io.plain import cell_text
from notchfe._output.run_sheets import numbered, without_blank_columns
from notchfe._output.sheet import Picture, Sheet
from notchfe._shaft.service import COURSES
from notchfe.plots._shaft import WIDTH, draw_diagrams


def two_digits(life: float | None) -> float | None:
    """Round a life to the digits that its scatter leaves."""
    return life and float(f"{life:.2g}")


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
    note = "Forces are those on the shaft, and slopes are in degrees."
    diagrams = statics.diagrams()
    if "deflection" not in diagrams:
        note = "Forces are those on the shaft. Slopes and deflection need material.youngs_modulus."
    elif (deflection := diagrams["deflection"]).any():
        place = diagrams["z"][deflection.argmax()]
        note += f" The largest deflection is {deflection.max():.3g} mm, at {place:.4g} mm."
    return Sheet("bearings", "Bearings", without_blank_columns(rows), note)


def diagrams_sheet(statics: Statics) -> Sheet:
    columns = {name: column.tolist() for name, column in statics.diagrams().items()}
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return Sheet("diagrams", "Diagrams", tuple(rows))


def diagrams_picture(statics: Statics) -> Picture:
    caption = "Section forces and deflection. The x and y lines are those in the xz and yz planes."
    draw = partial(draw_diagrams, diagrams=statics.diagrams())
    return Picture("diagrams", caption, draw, (WIDTH, 6.5))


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
    return Sheet("service", "Service and loads", tuple(rows))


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
            "life": two_digits(r.life) or NO_FAILURE,
            "design": two_digits(r.design_life),
            "hours": two_digits(r.life and per_hour and r.life / per_hour),
            "design hours": two_digits(r.design_life and per_hour and r.design_life / per_hour),
            "warnings": sorted(numbers[text] for text in r.warnings) or None,
        }
        for r in results
    ]
    title = "Lives in cycles" + ("" if several else f", method {results[0].method}")
    note = "Nominal and peak are elastic von Mises amplitudes. `notchfe check` gives a verdict."
    return Sheet("lives", title, without_blank_columns(rows), note)
