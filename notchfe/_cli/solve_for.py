from typing import Annotated

import typer

from notchfe._cli import common
from notchfe._errors import InputError


def command(
    case: common.CaseFile,
    life: Annotated[float, typer.Option(help="The target, in cycles or repeats of a history.")],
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
) -> None:
    """Find the value of one key, or the load factor, that gives a target life."""
    from notchfe._api.solve_for import solve_for

    if vary is not None and "=" in vary:
        raise InputError(f"--vary {vary}: give the key alone, and its range as --between LOW HIGH.")
    changes = common.overrides(assignments, method, solver, loads)
    outcome = solve_for(case, life, vary, changes, between=between, cache=not no_cache)
    common.show(outcome, as_json, out, not no_pictures)
