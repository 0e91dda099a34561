"""Solve a mesh of curved tetrahedra for unit loads, with cubic displacements."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from notchfe._errors import ComputationError
from notchfe._mesh.solid.lattice import Lattice, split
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe._progress import task
from notchfe._solver.solid import loads
from notchfe._solver.solid.coarse import CoarseLevel
from notchfe._solver.solid.iteration import Levels, conjugate_gradients
from notchfe._solver.solid.multigrid import Operator
from notchfe._solver.solid.recovery import nodal_stresses
from notchfe._solver.solid.stiffness import Stiffness
from notchfe._solver.threads import CORES, checkpoint, workers
from notchfe.fields._interface import Field
from notchfe.fields._tensors import Array
from notchfe.shapes._section import Section


def solve_solid(
    mesh: SolidMesh, channels: Sequence[str], section: Section, poissons_ratio: float
) -> dict[str, Array]:
    """Return the part's nodal stresses per MPa of nominal stress, without the stubs.

    Each element comes as eight of ten nodes, so that a peak lies near a node.
    """
    part, none = mesh.in_part, mesh.load[:0]
    with workers() as submit:
        halved = submit(
            split,
            replace(mesh, cells=mesh.cells[part], in_part=part[part], support=none, load=none),
        )
        lattice = Lattice(mesh, 3)
        moved, sampled, iterations = solve_displacements(
            mesh, lattice, channels, section, poissons_ratio
        )
        stress = nodal_stresses(mesh, lattice, moved, sampled, poissons_ratio)
        finer, weights = halved.result()
    stress = (weights @ stress.reshape(len(stress), -1)).reshape(-1, len(channels), 6)
    return {
        "points": finer.points,
        "cells": finer.cells,
        "stress": np.ascontiguousarray(stress.swapaxes(0, 1)),
        "dofs": np.array(lattice.points.size),
        "mirrors": np.array(mesh.mirrors, int),
        "parity": np.array([loads.PARITY[channel] for channel in channels])[:, list(mesh.mirrors)],
        "iterations": iterations,
    }


def solve_displacements(
    mesh: SolidMesh, lattice: Lattice, channels: Sequence[str], section: Section, ratio: float
) -> tuple[Array, Array, Array]:
    """Return displacements and sampled stresses as `Stiffness` has them, and the iterations."""
    _require_one_piece(mesh)
    groups = np.array_split(np.arange(len(channels)), min(CORES, len(channels)))

    def solve(rows: Array) -> tuple[Array, Array, Array]:
        def report(share: float) -> None:
            checkpoint()
            advance(share * len(rows))

        def preconditioner(some: Array) -> Operator:
            return levels.preconditioner([channels[row] for row in rows[some]])

        moved, iterations = conjugate_gradients(stiffness, preconditioner, forces[rows], report)
        return moved, stiffness.stresses(moved), iterations

    label = f"Solving {lattice.points.size:,} unknowns"
    with task(label, len(channels)) as advance, workers() as submit:

        def each(function: Callable, items: Iterable) -> list:
            return [future.result() for future in [submit(function, item) for item in items]]

        coarse = submit(CoarseLevel, mesh, ratio)
        forces = np.array([loads.nodal_forces(lattice, load, section).T for load in channels])
        stiffness = Stiffness(mesh.points[mesh.cells], lattice, ratio)
        levels = Levels(mesh, lattice, stiffness, coarse, channels, each)
        moved, sampled, iterations = zip(*each(solve, groups), strict=True)
    return np.concatenate(moved), np.concatenate(sampled), np.concatenate(iterations)


def solid_field(arrays: Mapping[str, Array], channels: Sequence[str]) -> Field:
    """Wrap what `solve_solid` returned for `channels`."""
    from notchfe.fields._solid import SolidField

    return SolidField(
        arrays["points"],
        {"tetra10": arrays["cells"]},
        arrays["stress"],
        tuple(channels),
        int(arrays["dofs"]),
        tuple(arrays["mirrors"].tolist()),
        arrays["parity"],
    )


def _require_one_piece(mesh: SolidMesh) -> None:
    ends = (np.repeat(mesh.cells[:, 0], 3), mesh.cells[:, 1:4].ravel())
    graph = csr_array((np.ones(len(ends[0])), ends), shape=(mesh.corners, mesh.corners))
    pieces = connected_components(graph, directed=False, return_labels=False)
    if pieces > 1:
        raise ComputationError(f"The mesh is in {pieces} pieces, so no load passes through it.")
