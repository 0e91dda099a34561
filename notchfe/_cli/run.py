from typing import Annotated

import typer

from notchfe._cli import common


def command(
    case: common.CaseFile,
    loads: common.Loads = None,
    assignments: common.Set = None,
    method: common.Method = None,
    solver: common.Solver = None,
    sn_curve: Annotated[bool, typer.Option("--sn-curve", help="Add the part's S-N curve.")] = False,
    out: common.Out = None,
    no_pictures: common.NoPictures = False,
    no_cache: common.NoCache = False,
    as_json: common.Json = False,
    verbose: common.Verbose = False,
    units: common.Units = "si",
) -> None:
    """Predict the life under each load of a case."""
    from notchfe._api.run import run

    changes = common.overrides(assignments, method, solver, loads)
    outcome = run(case, changes, sn_curve=sn_curve, cache=not no_cache)
    common.show(outcome, as_json, out, not no_pictures, verbose, units)
