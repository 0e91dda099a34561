"""The options and the output that the subcommands share."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from notchfe._errors import InputError
from notchfe._io.display import checked

if TYPE_CHECKING:
    from notchfe._output.outcome import Outcome

UNITS = "Units are mm, N, MPa and degrees, and N·m for moments. Loads are amplitudes."
# Spelt out, since loading the shapes would slow --help. A test keeps the list whole.
SHAPES = (
    "cross-hole, groove, keyway, lateral-notch, plain, ring-groove, shoulder, stepped, undercut"
)

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="A case file (TOML).")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in geometry.radius=0.5."),
]
Method = Annotated[
    list[str] | None,
    typer.Option(
        "--method",
        metavar="NAME",
        help="auto, din743, shigley, sed, tcd, local-strain, mwcm-nominal, critical-volume or "
        "gradient. "
        "Or an installed plug-in, or a criterion, which is read at the peak stress. "
        "Repeat it to set several side by side.",
    ),
]
Solver = Annotated[str | None, typer.Option(metavar="axisymmetric|3d", help="Force a solver.")]
Loads = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A load table in place of the case's loads.")
]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Write JSON, CSV, pictures and report.html to this folder."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor store fields on disk.")]
NoPictures = Annotated[
    bool, typer.Option("--no-pictures", help="Write only JSON and CSV: no pictures or report.")
]
Verbose = Annotated[
    bool, typer.Option("--verbose", "-v", help="Print every table, and the method's steps.")
]
Units = Annotated[
    str,
    typer.Option(
        metavar="si|us",
        callback=checked,
        help="us: inches, ksi and lbf·in in text and pictures. Inputs, JSON and CSV stay metric.",
    ),
]


def overrides(
    assignments: Sequence[str] | None,
    method: Sequence[str] | None = None,
    solver: str | None = None,
    loads: Path | None = None,
) -> dict[str, Any]:
    """Gather the options that change a case. Paths on the command line start where it is typed."""
    from notchfe._case.overrides import parse_assignments

    flags = {
        "loads": loads and str(loads.absolute()),
        "method.name": ",".join(method or ()),
        "mesh.solver": solver and solver.lower(),
    }
    return {key: value for key, value in flags.items() if value} | parse_assignments(
        assignments or ()
    )


def show(
    outcome: "Outcome", as_json: bool, out: Path | None, pictures: bool, verbose: bool, units: str
) -> None:
    """Print a result and save it. The text comes first, so a failed write loses nothing."""
    from notchfe._output.formats import json_text

    if not as_json:
        _print(outcome.to_text(verbose, units))
    if out is not None:
        written = outcome.save(out, pictures, units)
        report = f". The report is {out / 'report.html'}" * pictures
        _print(f"\nWrote {len(written)} files to {out}{report}", err=as_json)
    if as_json:
        _print(json_text(outcome.to_dict()).rstrip())


def show_value(text: str, payload: dict[str, Any], as_json: bool) -> None:
    """Print the answer of a command that has no result object."""
    from notchfe._output.formats import json_text
    from notchfe._output.outcome import SCHEMA

    _print(json_text({"schema": SCHEMA, **payload}).rstrip() if as_json else text)


def _print(text: str, err: bool = False) -> None:
    """Print a text. A reader that has left, as `head` does, must not stop the files being saved."""
    try:
        typer.echo(text, err=err)
    except OSError as error:
        with open(os.devnull, "wb") as sink:  # or Python fails again when it flushes at exit
            os.dup2(sink.fileno(), (sys.stderr if err else sys.stdout).fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(
                f"Cannot write the output: {error.strerror}. Send it elsewhere."
            ) from None
