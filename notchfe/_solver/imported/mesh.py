"""A mesh with one stress field as a file holds it, and the repairs that every format needs."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from notchfe._cautions import unsafe
from notchfe._errors import InputError
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import Array

LINEAR = ("tetra", "wedge", "hexahedron")
ROUNDING = 1e-5  # of coordinates in a text file, as a share of the largest
_CHUNK = 20_000


@dataclass(frozen=True)
class StressMesh:
    """In the file's own units and frame."""

    points: Array  # (node, 3)
    cells: dict[str, Array]  # meshio's cell type -> connectivity in VTK's node order
    stress: Array  # (node, 6) or (cell, 6), in the order of `tensors.COMPONENTS`
    per_cell: bool = False  # the file gave one stress for each cell
    cautions: tuple[str, ...] = ()  # warnings, each to follow the file's name
    axisymmetric: bool = False  # swept from a section about y


def chosen_step(step: int | None, steps: Collection[int], name: str) -> int:
    """Return `step`, or the file's only one."""
    if step is None and len(steps) == 1:
        (step,) = steps
    if step is None or step not in steps:
        raise InputError(
            f"{name} has stresses in step {', '.join(map(str, steps))}. "
            "Set step to the one of this load."
        )
    return step


def checked(mesh: StressMesh, name: str) -> StressMesh:
    """Return the mesh with stresses at its nodes, and coincident nodes joined."""
    if not mesh.cells:
        raise InputError(f"{name} holds no solid cells. Export the volume mesh, not its surface.")
    nodes = np.concatenate([block.ravel() for block in mesh.cells.values()])
    if nodes.min() < 0 or nodes.max() >= len(mesh.points):
        raise InputError(f"{name} has cells on nodes that it does not define. Write it again.")
    used = np.unique(nodes)
    mesh = mesh if mesh.per_cell else _with_midside_stresses(mesh)
    stress = mesh.stress if mesh.per_cell else mesh.stress[used]
    if not (np.isfinite(stress).all() and np.isfinite(mesh.points[used]).all()):
        raise InputError(
            f"{name} lacks the stress or the place of some nodes, or holds NaN or infinity. "
            "Write the stresses of the whole model, from a solve that succeeded."
        )
    for kind, block in mesh.cells.items():
        _require_node_order(kind, mesh.points[block[:: 1 + len(block) // _CHUNK]], name)
    return _joined(mesh, used)


def chunks(cells: Mapping[str, Array]) -> Iterator[tuple[str, Array]]:
    """Yield the cells in pieces small enough to integrate over at once."""
    for kind, block in cells.items():
        for start in range(0, len(block), _CHUNK):
            yield kind, block[start : start + _CHUNK]


def edges(kind: str, block: Array) -> tuple[Array, Array]:
    """Return the midside nodes of all cells, (edge,), and the corners beside them, (edge, 2)."""
    linear = ELEMENTS[kind.rstrip("0125")]
    corners = len(linear.nodes)
    ends = np.nonzero(linear.shape(ELEMENTS[kind].nodes[corners:]) > 0.4)[1]
    return block[:, corners:].ravel(), block[:, ends].reshape(-1, 2)


def jacobians(kind: str, nodes: Array) -> Array:
    """Return ∂x/∂ξ, (cell, point, 3, 3), at the quadrature points of (cell, node, 3) cells."""
    element = ELEMENTS[kind]
    return nodes.transpose(0, 2, 1)[:, None] @ element.gradient(element.quadrature()[0])


def _with_midside_stresses(mesh: StressMesh) -> StressMesh:
    """Interpolate along the edges, if the file leaves every midside node at NaN or zero."""
    parts = [edges(kind, block) for kind, block in mesh.cells.items()]
    middles, ends = (np.concatenate(part) for part in zip(*parts, strict=True))
    proper = (middles[:, None] != ends).all(axis=1)  # a collapsed edge has no node of its own
    middles, ends = middles[proper], ends[proper]
    blank = np.asarray(np.isnan(mesh.stress).all(axis=1) | ~mesh.stress.any(axis=1))
    if not blank[middles].all() or blank[ends].all():
        return mesh
    stress = mesh.stress.copy()
    stress[middles] = stress[ends].mean(axis=1)
    doubt = unsafe(
        "imported-nodes-missing",
        "holds stresses at the corners of its cells only, so a peak between two corners is "
        "missed. Refine the mesh there and compare.",
    )
    return replace(mesh, stress=stress, cautions=(*mesh.cautions, doubt))


def _require_node_order(kind: str, nodes: Array, name: str) -> None:
    """Another node order folds cells over, or puts midside nodes far from their edges' middles."""
    size = np.linalg.det(jacobians(kind, nodes))
    wrong = np.mean(size.min(axis=1) * size.max(axis=1) <= 0) > 0.01
    if kind not in LINEAR:
        linear = ELEMENTS[kind.rstrip("0125")]
        corners = nodes[:, : len(linear.nodes)]
        offsets = np.linalg.norm(linear.shape(ELEMENTS[kind].nodes) @ corners - nodes, axis=2)
        reach = np.linalg.norm(np.ptp(corners, axis=1), axis=1, keepdims=True)
        wrong |= (np.median(offsets - 0.15 * reach, axis=0) > 0).any()
    if wrong:
        raise InputError(
            f"{name}: its {kind} cells are flat or folded over. Their nodes are out of order, or "
            "the coordinates have too few digits. Check the program that wrote the file."
        )


def _joined(mesh: StressMesh, used: Array) -> StressMesh:
    """Join nodes at one place, which files of separate cells or partitions repeat, and average."""
    points, inverse = np.unique(mesh.points[used] + 0.0, axis=0, return_inverse=True)
    number = np.zeros(len(mesh.points), dtype=int)
    number[used] = inverse.ravel()
    cells = {kind: number[block] for kind, block in mesh.cells.items()}
    if mesh.per_cell:
        rows = np.concatenate([block.ravel() for block in cells.values()])
        widths = np.concatenate([np.full(len(block), block.shape[1]) for block in cells.values()])
        columns = np.repeat(np.arange(len(widths)), widths)
    else:
        rows, columns = number[used], used
    shape = (len(points), len(mesh.stress))
    sums = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)
    stress = sums @ mesh.stress / sums.sum(axis=1)[:, None]
    return replace(mesh, points=points, cells=cells, stress=stress)
