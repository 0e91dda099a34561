"""What equilibrium says about imported stresses: free surfaces, and the load across a section.

Each check raises an InputError where the field cannot be what the case says it is, and returns
warnings where it is merely rough.
"""

from collections.abc import Sequence
from itertools import pairwise, permutations

import numpy as np

from notchfe._cautions import unsafe
from notchfe._errors import InputError
from notchfe._solver.imported.mesh import LINEAR, chunks, jacobians
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._interface import Grid, Surface
from notchfe.fields._tensors import COMPONENTS, Array, contract, rotate, traction, von_mises
from notchfe.shapes._section import CHANNELS, Section

_LOAD_WARNING, _LOAD_ERROR = 0.02, 0.10  # shares of the stated load's nominal stress
_LINEAR_LOAD_ERROR = 0.20  # averaging the stresses of linear cells at nodes loses load
_TRACTION_WARNING, _TRACTION_ERROR = 0.05, 0.30  # shares of the stress on the surface
_ORDERS = [
    *(("xx", "yy", "zz", *shears) for shears in permutations(COMPONENTS[3:])),
    ("xx", "xy", "xz", "yy", "yz", "zz"),
    ("xx", "xy", "yy", "xz", "yz", "zz"),
]


def check_order(surface: Surface, frame: Array, stated: Sequence[str], where: str) -> None:
    """Refuse an order of components if another leaves far less traction on the free surface.

    Invariants such as the von Mises stress cannot reveal swapped shears, but the surface can.
    `frame` turns the file's axes into the shaft's.
    """
    normals = surface.normals @ frame
    columns = rotate(surface.stress[0], frame.T)[:, [COMPONENTS.index(name) for name in stated]]

    def left_by(order: Sequence[str]) -> float:
        return _traction_share(columns[:, [order.index(name) for name in COMPONENTS]], normals)

    best = min(_ORDERS, key=left_by)
    if left_by(stated) > 2 * left_by(best) + 0.005:
        raise InputError(
            f'{where}: read as "{" ".join(stated)}", the stresses leave a traction of '
            f'{left_by(stated):.1%} of their size on the free surface; read as "{" ".join(best)}", '
            f"{left_by(best):.1%}. Look up the order that the program writes, and set components."
        )


def check_surface(surface: Surface, span: tuple[float, float], where: str) -> list[str]:
    stress, normals = surface.stress[0], surface.normals
    if (share := _traction_share(stress, normals)) > _TRACTION_ERROR:
        raise InputError(
            f"{where}: the surface carries a traction of {share:.0%} of the stress, where it "
            "should be free. Narrow span to leave out loads and supports, name symmetry planes in "
            "mirrors, and write the stresses in the global Cartesian axes."
        )
    size, warnings = von_mises(stress), []
    near = size >= 0.9 * size.max()
    if (share := _traction_share(stress[near], normals[near])) > _TRACTION_WARNING:
        warnings.append(
            unsafe(
                "imported-mesh-coarse",
                f"{where}: the free surface carries a traction of {share:.0%} of the stress at "
                "the peak. The mesh is too coarse there, or the corner is sharp: refine it and "
                "compare.",
            )
        )
    inner = np.abs(surface.points[:, 2] - np.mean(span)) < 0.45 * (span[1] - span[0])
    if inner.any() and size.max() > 1.02 * size[inner].max():
        warnings.append(
            unsafe(
                "peak-at-span-end",
                f"{where}: the stress peaks at an end of span. If a load or a support causes "
                "that, narrow span; if a notch does, widen it.",
            )
        )
    return warnings


def check_mirror(stress: Array, image: Array, on_plane: Array, where: str) -> None:
    """Refuse nodal stresses that differ from their mirror `image` on the mirror plane itself."""
    odd = (stress - image)[on_plane] / 2
    if contract(odd, odd).mean() > _TRACTION_ERROR**2 * contract(stress, stress).mean():
        raise InputError(
            f"{where}: the stresses on a plane in mirrors lack the symmetry of this load. Check "
            "step or array, and the supports on that plane: torsion is antisymmetric about every "
            "plane, and bending about its neutral plane."
        )


def check_load(
    grid: Grid, span: tuple[float, float], section: Section, channel: str, load: float, where: str
) -> list[str]:
    """Compare the load that the stresses carry with the stated `load`, in N or N·m."""
    units = [section.resultant(name) for name in CHANNELS]
    thirds = np.array([_carried(grid, *ends) for ends in pairwise(np.linspace(*span, 4))]) / units
    carried, own = thirds.mean(axis=0), CHANNELS.index(channel)
    misses = np.abs(carried - np.eye(len(CHANNELS))[own])
    findings = []
    if misses[own] > _LOAD_WARNING:
        unit = "N" if channel == "axial" else "N·m"
        findings.append(
            f"the stresses carry {carried[own] * load:.4g} {unit} across the shaft, where load "
            f"states {load:.4g} {unit}"
        )
    findings += [
        f"they hold {name} stress of {abs(carried[index]):.0%} of the stated nominal stress"
        for index, name in enumerate(CHANNELS)
        if index != own and misses[index] > _LOAD_WARNING
    ]
    limit = _LINEAR_LOAD_ERROR if grid.cells.keys() & set(LINEAR) else _LOAD_ERROR
    if misses.max() > limit:
        raise InputError(f"{where}: {', and '.join(findings)}. {_mend(carried, own)}")
    if np.ptp(thirds, axis=0).max() > limit:
        findings.append("the load changes within span, as if a load or a support lay inside it")
    return (
        [unsafe("imported-load-differs", f"{where}: {', and '.join(findings)}. Check the model.")]
        if findings
        else []
    )


def section_area(grid: Grid, z: float) -> float:
    """Return the area of the cross-section, mm², averaged over the cells that the plane z cuts."""
    tension = np.broadcast_to([0.0, 0.0, 1.0, 0.0, 0.0, 0.0], (1, len(grid.points), 6))
    reach = 1e-4 * np.ptp(grid.points[:, 2])
    return float(_carried(Grid(grid.points, grid.cells, tension), z - reach, z + reach)[0])


def _mend(carried: Array, own: int) -> str:
    others = np.abs(np.delete(carried, own)).max()
    if others > _LOAD_ERROR * abs(carried[own]):
        return (
            "Each result must hold one load alone. Check step or array, that loads of earlier "
            "steps were removed, and axis, origin, tension_side and mirrors."
        )
    if abs(carried[own] + 1) < _LOAD_ERROR:
        return "The load acts the other way: change the sign of load."
    return (
        "Check load (moments are N·m, on the whole section), stress_unit, length_unit and "
        "mirrors; a coarse mesh of linear cells also loses load."
    )


def _traction_share(stress: Array, normals: Array) -> float:
    total = contract(stress, stress).sum()
    return float(np.sqrt((traction(stress, normals) ** 2).sum() / total)) if total else 0.0


def _carried(grid: Grid, low: float, high: float) -> Array:
    """Return the force (N) and the moments about the origin (N·mm), in the order of CHANNELS.

    By virtual work the force across a section is ∫ σ ∇w dV and the moment ∫ x × σ ∇w dV, for any w
    that rises from 0 on one side of it to 1 on the other. So no cell has to be cut.
    """
    ramp = np.clip((grid.points[:, 2] - low) / (high - low), 0.0, 1.0)
    rising = {kind: block[np.ptp(ramp[block], axis=1) > 0] for kind, block in grid.cells.items()}
    force, moment = np.zeros(3), np.zeros(3)
    for kind, block in chunks(rising):
        element, nodes = ELEMENTS[kind], grid.points[block]
        local, weights = element.quadrature()
        a, b, c = np.moveaxis(jacobians(kind, nodes), -1, 0)
        cofactors = np.stack([np.cross(b, c), np.cross(c, a), np.cross(a, b)], axis=-2)
        weights = weights * np.sign((a * cofactors[..., 0, :]).sum(axis=-1))
        slopes = np.einsum("cn,qnd->cqd", ramp[block], element.gradient(local))
        flux = np.einsum("cqd,cqde->cqe", slopes * weights[..., None], cofactors)
        forces = traction(element.shape(local) @ grid.stress[0, block], flux)
        force += forces.sum(axis=(0, 1))
        moment += np.cross(element.shape(local) @ nodes, forces).sum(axis=(0, 1))
    return np.array([force[2], moment[2], -moment[1], moment[0]])
