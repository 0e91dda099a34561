from pathlib import Path
from typing import Annotated

import typer

from notchfe._cli import common
from notchfe._errors import InputError


def command(
    shape: Annotated[
        str,
        typer.Argument(help=f"shaft, on its bearings; or a single notch: {common.SHAPES}."),
    ] = "groove",
    output: Annotated[Path, typer.Option("--output", "-o", help="The file.")] = Path("case.toml"),
    as_json: common.Json = False,
) -> None:
    """Write a commented case file that runs as it is."""
    from notchfe._case.starter import SHAFT, starter_case
    from notchfe._io.files import write_text

    text = starter_case(shape)
    if output.exists():
        raise InputError(f"{output} exists and will not be overwritten. Name another with -o.")
    write_text(output, text)
    text = f"Wrote {output}. Next: notchfe {'check' if shape == SHAFT else 'run'} {output}"
    common.show_value(text, {"file": str(output)}, as_json)
