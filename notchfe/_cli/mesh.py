from pathlib import Path
from typing import Annotated

import typer

from notchfe._cli import common


def command(
    case: common.CaseFile,
    output: Annotated[Path, typer.Option("--output", "-o", help="A .msh or .vtu file.")],
    assignments: common.Set = None,
    solver: common.Solver = None,
    no_cache: common.NoCache = False,
    as_json: common.Json = False,
) -> None:
    """Write the mesh of a case for Gmsh or ParaView."""
    from notchfe._api.mesh import mesh

    path = mesh(case, output, common.overrides(assignments, solver=solver), cache=not no_cache)
    common.show_value(f"Wrote {path}", {"file": str(path)}, as_json)
