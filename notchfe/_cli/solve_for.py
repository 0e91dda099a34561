from contextlib import suppress
from typing import Annotated

import typer

from notchfe._cli import common
from notchfe._errors import InputError


def command(
    case: common.CaseFile,
    life: Annotated[
        str | None,
        typer.Option(metavar="N", help='The target: cycles, repeats of a history, or "20000 h".'),
    ] = None,
    safety: Annotated[
        float | None,
        typer.Option(help="The least safety factor of check. With no target, that of the case."),
    ] = None,
    vary: Annotated[
        str | None,
        typer.Option(metavar="KEY", help="As geometry.radius. Without it, the load factor."),
    ] = None,
    between: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="LOW HIGH", help="The range to search; else around the case's value."),
    ] = None,
    loads: common.Loads = None,
    assignments: common.Set = None,
    method: common.Method = None,
    solver: common.Solver = None,
    out: common.Out = None,
    no_pictures: common.NoPictures = False,
    no_cache: common.NoCache = False,
    as_json: common.Json = False,
    verbose: common.Verbose = False,
    units: common.Units = "si",
) -> None:
    """Find the value of one key, or the load factor, that gives a life or a safety factor."""
    from notchfe._api.solve_for import solve_for

    if vary is not None and "=" in vary:
        raise InputError(f"--vary {vary}: give the key alone, and its range as --between LOW HIGH.")
    changes = common.overrides(assignments, method, solver, loads)
    target: float | str | None = life
    with suppress(ValueError, TypeError):
        target = float(life)  # type: ignore[arg-type]
    outcome = solve_for(
        case, target, vary, changes, safety=safety, between=between, cache=not no_cache
    )
    common.show(outcome, as_json, out, not no_pictures, verbose, units)
