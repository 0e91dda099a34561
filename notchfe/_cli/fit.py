from pathlib import Path
from typing import Annotated

import typer

from notchfe._cli import common, table_options


def command(
    table: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE", help="Tests, as CSV or .xlsx: stress (amplitude), test_life, runout."
        ),
    ],
    survival: Annotated[
        float | None, typer.Option(help="Add the curve for this survival probability, as 0.9.")
    ] = None,
    confidence: Annotated[
        float | None, typer.Option(help="Allow for the size of the sample, as 0.95.")
    ] = None,
    cycles: Annotated[float, typer.Option(help="The life at which strength is reported.")] = 2e6,
    load: table_options.Load = None,
    specimen: Annotated[
        str | None, typer.Option(metavar="NAME", help="The plain specimen, for the material block.")
    ] = None,
    decimal: table_options.Decimal = None,
    encoding: table_options.Encoding = None,
    sheet: table_options.Sheet = None,
    columns: table_options.Columns = None,
    ignore: table_options.Ignore = None,
    runouts: table_options.Runouts = None,
    out: common.Out = None,
    no_pictures: common.NoPictures = False,
    as_json: common.Json = False,
    verbose: common.Verbose = False,
    units: common.Units = "si",
) -> None:
    """Fit S-N curves to fatigue tests, and give a material block."""
    from notchfe._api.fit import fit

    outcome = fit(
        table,
        survival=survival,
        confidence=confidence,
        cycles=cycles,
        load=load,
        specimen=specimen,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        columns=table_options.columns_of(columns or []),
        ignore=[table_options.column_of(text) for text in ignore or []],
        runouts=runouts,
    )
    common.show(outcome, as_json, out, not no_pictures, verbose, units)
