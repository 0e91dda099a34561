import typer

from notchfe._cli import common

_DOES_NOT_PASS = 3


def command(
    case: common.CaseFile,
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
    """Give each notch its safety factors, and pass (exit status 0) or fail (3) the shaft."""
    from notchfe._api.check import check

    outcome = check(case, common.overrides(assignments, method, solver, loads), cache=not no_cache)
    common.show(outcome, as_json, out, not no_pictures, verbose, units)
    if not outcome.passed:
        raise typer.Exit(_DOES_NOT_PASS)
