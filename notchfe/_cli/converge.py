from typing import Annotated

import typer

from notchfe._cli import common


def command(
    case: common.CaseFile,
    levels: Annotated[int, typer.Option(help="How many meshes; one is finer than the case's.")] = 4,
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
    """Remesh a case at several levels, and judge whether Kt and life have converged."""
    from notchfe._api.converge import converge

    changes = common.overrides(assignments, method, solver, loads)
    outcome = converge(case, changes, levels=levels, cache=not no_cache)
    common.show(outcome, as_json, out, not no_pictures, verbose, units)
