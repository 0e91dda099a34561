"""Solve a mesh of quadratic tetrahedra for unit loads."""

import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from threadpoolctl import ThreadpoolController

from notchfe._errors import ComputationError
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe._progress import task
from notchfe._solver.solid import loads, multigrid
from notchfe._solver.solid.assembly import gradient_operator, stiffness
from notchfe._solver.solid.recovery import Recovery
from notchfe.fields._interface import Field
from notchfe.fields._tensors import Array
from notchfe.shapes._section import Section

_CORES = min(os.cpu_count() or 1, 8)
_BLAS = ThreadpoolController()  # its own threads would only compete with ours
_THIN = 0.7  # a part is thin-walled when this share of its nodes lies on the surface


def solve_solid(
    mesh: SolidMesh, channels: Sequence[str], section: Section, poissons_ratio: float
) -> dict[str, Array]:
    """Return the part's nodal stresses per MPa of nominal stress, without the stubs."""
    displacements, iterations = solve_displacements(mesh, channels, section, poissons_ratio)
    parity = np.array([loads.PARITY[channel] for channel in channels])[:, list(mesh.mirrors)]
    with _BLAS.limit(limits=1), _threads(_CORES) as (pool, _):
        recovered = list(pool.map(Recovery(mesh, poissons_ratio), displacements))
    used, cells = np.unique(mesh.cells[mesh.in_part], return_inverse=True)
    return {
        "points": mesh.points[used],
        "cells": cells.reshape(-1, 10).astype(np.int32),
        "stress": np.array([stress[used] for stress, _ in recovered]),
        "scatter": np.array([scatter[used] for _, scatter in recovered]),
        "dofs": np.array(mesh.points.size),
        "mirrors": np.array(mesh.mirrors, int),
        "parity": parity,
        "iterations": np.array(iterations),
    }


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


def solve_displacements(
    mesh: SolidMesh, channels: Sequence[str], section: Section, poissons_ratio: float
) -> tuple[list[Array], list[int]]:
    """Return each channel's (node, 3) displacement for E = 1 MPa, and its iterations."""
    _require_one_piece(mesh)
    label = f"Solving {mesh.points.size:,} unknowns"
    with (
        task(label, len(channels) + 1) as advance,
        _BLAS.limit(limits=1),
        _threads(_CORES) as (pool, _),
        _threads(len(channels)) as (cases, stop),
    ):
        system = _System(mesh, channels, poissons_ratio, pool)
        advance(1)

        def solve(channel: str) -> tuple[Array, int]:
            done = 0.0

            def report(share: float) -> None:
                nonlocal done
                if stop.is_set():
                    raise CancelledError
                advance(max(share - done, 0.0))
                done = max(share, done)

            forces = loads.nodal_forces(mesh, channel, section).ravel()
            level = system.preconditioner(channel)
            return multigrid.conjugate_gradients(level.multiply, level, forces, report)

        solved = list(cases.map(solve, channels))
    return [u.reshape(-1, 3) for u, _ in solved], [count for _, count in solved]


class _System:
    """The matrices that all symmetry classes share. A class only masks some unknowns."""

    def __init__(
        self, mesh: SolidMesh, channels: Sequence[str], poissons_ratio: float, pool: Executor
    ) -> None:
        self._mesh = mesh
        weights = pool.submit(multigrid.interpolation, mesh.points, mesh.cells)
        gradient = gradient_operator(mesh.points, mesh.cells, pool)
        self._weights = weights.result()
        linear = stiffness(multigrid.coarsen(gradient, self._weights), poissons_ratio, pool)
        classes = {self._class(channel): channel for channel in channels}
        self._below = {k: pool.submit(self._coarse, linear, c) for k, c in classes.items()}
        self._slabs = stiffness(gradient, poissons_ratio, pool)
        self._map: Callable[..., Iterator[Array]] = pool.map
        self._inverses = multigrid.inverse_blocks(self._slabs)
        relax = multigrid.block_jacobi(self._inverses).dot
        self._inverses /= multigrid.largest_eigenvalue(self._multiply, relax, mesh.points.size)
        if len(channels) >= _CORES:  # the load cases alone keep the cores busy
            self._map = map

    def preconditioner(self, channel: str) -> multigrid.Level:
        flags = loads.free_unknowns(self._mesh, channel)
        free = flags.ravel().astype(float)
        weights, transposed = self._weights, self._weights.T
        coarse_free = free[: 3 * weights.shape[1]]
        return multigrid.Level(
            multiply=lambda u: self._multiply(u) * free,
            relax=multigrid.block_jacobi(self._inverses, flags).dot,
            restrict=lambda r: (transposed @ r.reshape(-1, 3)).ravel() * coarse_free,
            below=self._below[self._class(channel)].result(),
            prolong=lambda u: (weights @ (u * coarse_free).reshape(-1, 3)).ravel() * free,
            degree=1,
        )

    def _multiply(self, vector: Array) -> Array:
        return np.concatenate(list(self._map(lambda slab: slab @ vector, self._slabs)))

    def _class(self, channel: str) -> tuple[int, ...]:
        return tuple(loads.PARITY[channel][axis] for axis in self._mesh.mirrors)

    def _coarse(self, linear: list[csr_array], channel: str) -> multigrid.Operator:
        mesh, corners = self._mesh, self._mesh.corners
        free = loads.free_unknowns(mesh, channel)[:corners].ravel()
        motions = loads.rigid_motions(mesh.points[:corners]).reshape(-1, 6) * free[:, None]
        loose = loads.matching_motions(channel, mesh.mirrors)
        thin = len(np.unique(mesh.free_faces()[:, :3])) > _THIN * corners
        return multigrid.coarse_solver(multigrid.hold(linear, free), motions, loose, thin)


@contextmanager
def _threads(count: int) -> Iterator[tuple[Executor, threading.Event]]:
    """Yield a pool, and the flag that tells its threads of an error or Ctrl-C."""
    pool, stop = ThreadPoolExecutor(count), threading.Event()
    try:
        yield pool, stop
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _require_one_piece(mesh: SolidMesh) -> None:
    ends = (np.repeat(mesh.cells[:, 0], 3), mesh.cells[:, 1:4].ravel())
    graph = csr_array((np.ones(len(ends[0])), ends), shape=(mesh.corners, mesh.corners))
    pieces = connected_components(graph, directed=False, return_labels=False)
    if pieces > 1:
        raise ComputationError(f"The mesh is in {pieces} pieces, so no load passes through it.")
