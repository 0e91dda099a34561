from pathlib import Path
from typing import Annotated

import typer

from notchfe._cli import common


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
    load: Annotated[
        str | None,
        typer.Option(
            metavar="axial|torsion|bending", help="The load, if the table names none: axial."
        ),
    ] = None,
    specimen: Annotated[
        str | None, typer.Option(metavar="NAME", help="The plain specimen, for the material block.")
    ] = None,
    decimal: Annotated[str | None, typer.Option(metavar=".|,", help="The decimal mark.")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1250.")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="A workbook's sheet.")] = None,
    out: common.Out = None,
    no_pictures: common.NoPictures = False,
    as_json: common.Json = False,
) -> None:
    """Fit S-N curves to fatigue tests, and give a material block."""
    from notchfe._analysis.fit import fit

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
    )
    common.show(outcome, as_json, out, not no_pictures)
