from pathlib import Path
from typing import Annotated

import typer

from notchfe._cli import common, table_options


def command(
    tables: Annotated[
        list[Path],
        typer.Argument(
            metavar="TABLE...",
            help="Plain and notched tests, as for fit, with columns for each notch: shape, "
            "diameter, net_diameter, radius.",
        ),
    ],
    law: Annotated[
        str,
        typer.Option(
            metavar="distance|constant|volume",
            help="A critical distance that depends on life, one that does not, or volume laws.",
        ),
    ] = "distance",
    variant: Annotated[
        str | None, typer.Option(metavar="point|line|area|volume", help="For a distance: point.")
    ] = None,
    criterion: Annotated[
        str | None, typer.Option(metavar="NAME", help="For a distance: mwcm.")
    ] = None,
    threshold: Annotated[
        float | None, typer.Option(help="For a volume law: its share of the peak stress, as 0.9.")
    ] = None,
    poissons_ratio: Annotated[float | None, typer.Option(help="If it is not 0.3.")] = None,
    cycles: Annotated[float, typer.Option(help="The knee of the plain curves.")] = 2e6,
    load: table_options.Load = None,
    decimal: table_options.Decimal = None,
    encoding: table_options.Encoding = None,
    sheet: table_options.Sheet = None,
    columns: table_options.Columns = None,
    ignore: table_options.Ignore = None,
    runouts: table_options.Runouts = None,
    out: common.Out = None,
    no_pictures: common.NoPictures = False,
    no_cache: common.NoCache = False,
    as_json: common.Json = False,
    verbose: common.Verbose = False,
    units: common.Units = "si",
) -> None:
    """Calibrate a critical distance or volume law on tests, and give a material block."""
    from notchfe._api.calibrate import calibrate

    outcome = calibrate(
        *tables,
        law=law,
        variant=variant,
        criterion=criterion,
        threshold=threshold,
        poissons_ratio=poissons_ratio,
        cycles=cycles,
        load=load,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        columns=table_options.columns_of(columns or []),
        ignore=[table_options.column_of(text) for text in ignore or []],
        runouts=runouts,
        cache=not no_cache,
    )
    common.show(outcome, as_json, out, not no_pictures, verbose, units)
