import re
from pathlib import Path
from typing import Annotated

import typer

from notchfe._cli import common
from notchfe._errors import InputError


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
    columns: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=COLUMN,...", help="Own headings or numbers: stress=Sa,test_life=2."
        ),
    ] = None,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="A column to leave out. Repeatable.")
    ] = None,
    runouts: Annotated[
        str | None,
        typer.Option(metavar="MARK", help="The cell that marks a run-out; or '>=1e7', or none."),
    ] = None,
    out: common.Out = None,
    no_pictures: common.NoPictures = False,
    as_json: common.Json = False,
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
        columns=_columns(columns or []),
        ignore=[_column(text) for text in ignore or []],
        runouts=runouts,
    )
    common.show(outcome, as_json, out, not no_pictures)


def _columns(texts: list[str]) -> dict[str, str | int]:
    columns = {}
    for pair in (
        p for text in texts for p in re.split(r",(?= *[a-z_]{4}[^,=()]*=)", text.strip("{} "))
    ):
        key, equals, column = pair.partition("=")
        if not equals:
            raise InputError(f"--columns {pair}: write KEY=COLUMN, such as stress=Sa,test_life=2.")
        columns[key.strip('" ')] = _column(column.strip('" '))
    return columns


def _column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text
