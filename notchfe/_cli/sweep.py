from typing import Annotated

import typer

from notchfe._cli import common


def command(
    case: common.CaseFile,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=VALUES",
            help="A list, as geometry.radius=0.2,0.5,1, or a range FIRST:LAST:COUNT, as "
            "geometry.radius=0.2:2:10 or 0.2:2:10:log. Repeat it for every combination.",
        ),
    ],
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Local processes; one per core by default.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's cluster.")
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
    """Run a case for many values of its keys. An interrupted sweep resumes."""
    from notchfe._analysis.sweeps.values import parse_variations
    from notchfe._api.sweep import sweep

    values, changes = parse_variations(vary), common.overrides(assignments, method, solver, loads)
    try:
        outcome = sweep(
            case, values, changes, workers=workers, scheduler=scheduler, cache=not no_cache
        )
    except KeyboardInterrupt:
        typer.echo("Stopped." + ("" if no_cache else " Run it again to resume."), err=True)
        raise
    common.show(outcome, as_json, out, not no_pictures, verbose, units)
