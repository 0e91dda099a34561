"""Meshes and fields as files for Gmsh and ParaView."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._io.files import replacing
from notchfe.fatigue._strain import sampled
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._interface import Grid, PlasticCycle
from notchfe.fields._tensors import Array


def write_grid(
    path: Path,
    grid: Grid,
    channels: Sequence[str],
    extra: Mapping[str, Array],
    inputs: Iterable[Path],
) -> Path:
    """Write a .vtu with each channel's stress per MPa of nominal stress, in ParaView's order."""
    data = {f"stress_{c}": stress for c, stress in zip(channels, grid.stress, strict=True)}
    data = {name: values.astype(np.float32) for name, values in (data | dict(extra)).items()}
    with replacing(path, inputs) as scratch:
        _meshio(grid.points, grid.cells, point_data=data).write(scratch, "vtu")
    return path


def write_cycle(path: Path, cycle: PlasticCycle, inputs: Iterable[Path]) -> Path:
    """Write a .vtu with the von Mises amplitudes, and the stress and strain at each instant."""
    grid = cycle.field.grid()
    states = cycle.states(grid.stress)
    data = {
        "stress_amplitude": sampled.amplitude(states.stress),
        "strain_amplitude": sampled.strain_amplitude(states, cycle.youngs_modulus),
        "plastic_strain_amplitude": sampled.plastic_amplitude(states),
    }
    for name, values in (("stress", states.stress), ("strain", states.strain)):
        data |= {f"{name}_{instant:02d}": tensors for instant, tensors in enumerate(values)}
    return write_grid(path, replace(grid, stress=grid.stress[:0]), (), data, inputs)


def write_mesh(
    path: Path, points: Array, groups: Mapping[str, tuple[str, Array]], inputs: Iterable[Path]
) -> Path:
    """Write named groups of cells. A .vtu gets the cells that fill the body, numbered by group."""
    dimension = {name: sum(ELEMENTS[kind].factors) for name, (kind, _) in groups.items()}
    for_gmsh = path.suffix.lower() == ".msh"
    names = [name for name in groups if for_gmsh or dimension[name] == max(dimension.values())]
    tags = [np.full(len(groups[name][1]), tag) for tag, name in enumerate(names, 1)]
    mesh = _meshio(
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


def _meshio(*arguments: Any, **data: Any) -> Any:
    import meshio

    meshio._mesh.topological_dimension.setdefault("wedge15", 3)  # its table lacks that one
    return meshio.Mesh(*arguments, **data)
