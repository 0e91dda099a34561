from pathlib import Path
from typing import Annotated

import typer

from notchfe._cli import common
from notchfe._errors import InputError


def command(
    shape: Annotated[
        str,
        typer.Argument(help=f"{common.SHAPES}."),
    ] = "groove",
    output: Annotated[Path, typer.Option("--output", "-o", help="The file.")] = Path("case.toml"),
    as_json: common.Json = False,
) -> None:
    """Write a commented case file that runs as it is."""
    from notchfe._case.starter import starter_case
    from notchfe._io.files import write_text

    text = starter_case(shape)
    if output.exists():
        raise InputError(f"{output} exists and will not be overwritten. Name another with -o.")
    write_text(output, text)
    common.show_value(f"Wrote {output}. Next: notchfe run {output}", {"file": str(output)}, as_json)
