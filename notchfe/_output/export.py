"""Meshes and fields as files for Gmsh and ParaView."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from notchfe._io.files import replacing
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._interface import Grid
from notchfe.fields._tensors import Array


def write_grid(
    path: Path,
    grid: Grid,
    channels: Sequence[str],
    extra: Mapping[str, Array],
    inputs: Iterable[Path],
) -> Path:
    """Write a .vtu with each channel's stress per MPa of nominal stress, in ParaView's order."""
    import meshio

    data = {f"stress_{c}": stress for c, stress in zip(channels, grid.stress, strict=True)}
    data = {name: values.astype(np.float32) for name, values in (data | dict(extra)).items()}
    with replacing(path, inputs) as scratch:
        meshio.Mesh(grid.points, grid.cells, point_data=data).write(scratch, "vtu")
    return path


def write_mesh(
    path: Path, points: Array, groups: Mapping[str, tuple[str, Array]], inputs: Iterable[Path]
) -> Path:
    """Write named groups of cells. A .vtu gets the cells that fill the body, numbered by group."""
    import meshio

    dimension = {name: sum(ELEMENTS[kind].factors) for name, (kind, _) in groups.items()}
    for_gmsh = path.suffix.lower() == ".msh"
    names = [name for name in groups if for_gmsh or dimension[name] == max(dimension.values())]
    tags = [np.full(len(groups[name][1]), tag) for tag, name in enumerate(names, 1)]
    mesh = meshio.Mesh(
        points,
        [groups[name] for name in names],
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags}
        if for_gmsh
        else {"group": tags},
        field_data={n: [tag, dimension[n]] for tag, n in enumerate(names, 1) if for_gmsh},
    )
    with replacing(path, inputs) as scratch:
        mesh.write(scratch, "gmsh22" if for_gmsh else "vtu", binary=not for_gmsh)
    return path
