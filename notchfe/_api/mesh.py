"""Writing a case's mesh: `notchfe mesh`."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._analysis.parts import Parts, loaded_channels
from notchfe._case.case import Case, CaseLike, read_case
from notchfe._errors import InputError
from notchfe._output.export import write_mesh
from notchfe.shapes._shape import Shape


def mesh(
    case: CaseLike,
    path: str | os.PathLike[str],
    overrides: Mapping[str, Any] | None = None,
    *,
    cache: bool = True,
) -> Path:
    """Write the mesh of a case as .msh or .vtu, in mm, and return its path."""
    path = Path(path)
    if path.suffix.lower() not in (".msh", ".vtu"):
        raise InputError(f"{path}: a mesh is written as .msh or .vtu. Change the file's ending.")
    case = read_case(case, overrides)
    return write_mesh(path, *_groups(case, cache), case.inputs)


def _groups(case: Case, cache: bool) -> tuple[Any, dict[str, tuple[str, Any]]]:
    """Return the points, and the cell type and cells of each named group."""
    shape, part = case.geometry, Parts(cache).of(case)
    if not (isinstance(shape, Shape) and shape.notch.single):
        if part.solver == "3d":  # in one piece, since those of a divided shaft do not match
            undivided = case.mesh.model_copy(update={"solver": "3d"})
            part = Parts(cache).of(replace(case, mesh=undivided))
        # These meshes follow the stresses, so they exist only once the part is solved.
        grid = part.field(loaded_channels(case)[:1]).grid()
        several = len(grid.cells) > 1
        return grid.points, {k if several else "part": (k, v) for k, v in grid.cells.items()}
    built: Any
    if part.solver == "axisymmetric":
        from notchfe._mesh.meridian import mesh_meridian

        built, cell, side = mesh_meridian(shape, case.mesh), "triangle6", "line3"
        points = np.pad(built.points, ((0, 0), (0, 1)))
    else:
        from notchfe._mesh.solid.lattice import split
        from notchfe._mesh.solid.shapes import mesh_solid

        whole = mesh_solid(shape, case.mesh.model_copy(update={"symmetry": False}))
        built = split(whole)[0]  # fine enough for the quadratic elements of other solvers
        points, cell, side = built.points, "tetra10", "triangle6"
    return points, {
        "part": (cell, built.cells[built.in_part]),
        "stub": (cell, built.cells[~built.in_part]),
        "support": (side, built.support),
        "load": (side, built.load),
    }
