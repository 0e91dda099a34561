"""The options of the commands that read a table of fatigue tests."""

import re
from typing import Annotated

import typer

from notchfe._errors import InputError

Load = Annotated[
    str | None,
    typer.Option(metavar="axial|torsion|bending", help="The load, if the table names none: axial."),
]
Decimal = Annotated[str | None, typer.Option(metavar=".|,", help="The decimal mark.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1250.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="A workbook's sheet.")]
Columns = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=COLUMN,...", help="Own headings or numbers: stress=Sa,test_life=2."),
]
Ignore = Annotated[
    list[str] | None, typer.Option(metavar="COLUMN", help="A column to leave out. Repeatable.")
]
Runouts = Annotated[
    str | None,
    typer.Option(metavar="MARK", help="The cell that marks a run-out; or '>=1e7', or none."),
]


def columns_of(texts: list[str]) -> dict[str, str | int]:
    columns = {}
    for pair in (
        p for text in texts for p in re.split(r",(?= *[a-z_]{4}[^,=()]*=)", text.strip("{} "))
    ):
        key, equals, column = pair.partition("=")
        if not equals:
            raise InputError(f"--columns {pair}: write KEY=COLUMN, such as stress=Sa,test_life=2.")
        columns[key.strip('" ')] = column_of(column.strip('" '))
    return columns


def column_of(text: str) -> str | int:
    return int(text) if text.isdecimal() else text
