"""The meridian section of a body of revolution, meshed with curved quadratic triangles."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from notchfe._errors import ComputationError, InputError
from notchfe._limits import MERIDIAN_ELEMENTS
from notchfe._mesh.session import (
    WORKING_DIAMETER,
    group_elements,
    node_coordinates,
    run_script,
    script_path,
    session,
)
from notchfe._mesh.settings import MeshSettings
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import Array
from notchfe.shapes._shape import Shape

_LINE3, _TRIANGLE6 = 8, 9  # Gmsh's element types
_REVERSED = [0, 2, 1, 5, 4, 3]


@dataclass(frozen=True)
class MeridianMesh:
    """Counter-clockwise triangles in (r, z), in mm. Corner nodes are numbered first."""

    points: Array  # (node, 2)
    cells: Array  # (cell, 6)
    in_part: Array  # (cell,) false in the stubs
    support: Array  # (edge, 3) the supported end face
    load: Array  # (edge, 3) the loaded end face


def script_constants(shape: Shape, settings: MeshSettings) -> tuple[dict[str, Any], float]:
    """Return a shape's script constants at the working diameter, and the scale back to mm."""
    scale = shape.diameter / WORKING_DIAMETER
    ends = settings.model_dump(include={"shank_length", "stub_length"}, exclude_none=True)
    for name, length in ends.items():
        if not 0.01 <= length / shape.diameter <= 100:
            raise InputError(f"[mesh] {name}: keep it between 0.01 and 100 diameters, in mm.")
    # Rounding gives the same mesh, and so the same Kt, at every scale.
    lengths = {k: np.round(np.divide(v, scale), 11) for k, v in (shape.lengths() | ends).items()}
    return shape.switches() | lengths | {"refinement": settings.refinement}, scale


def mesh_meridian(shape: Shape, settings: MeshSettings) -> MeridianMesh:
    constants, scale = script_constants(shape, settings)
    with session() as gmsh:
        run_script(gmsh, script_path(shape.shape), constants)
        return mesh_open_model(gmsh, scale)


def mesh_open_model(gmsh: Any, scale: float) -> MeridianMesh:
    """Mesh the model in Gmsh: surfaces "part" and "stub", curves "support" and "load"."""
    gmsh.option.setNumber("Mesh.ElementOrder", 1)
    gmsh.model.mesh.generate(1)
    _refuse_oversize(gmsh)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(2)
    part, stub = (group_elements(gmsh, 2, name, _TRIANGLE6) for name in ("part", "stub"))
    if not len(part):
        raise ComputationError("Gmsh gave no triangles for the part. Try another mesh.refinement.")
    cells = np.vstack([part, stub])
    tags = np.concatenate([np.unique(cells[:, :3]), np.unique(cells[:, 3:])])
    number = np.full(tags.max() + 1, -1)
    number[tags] = np.arange(len(tags))
    points = node_coordinates(gmsh)[tags, :2] * scale
    support, load = (number[group_elements(gmsh, 1, name, _LINE3)] for name in ("support", "load"))
    in_part = np.arange(len(cells)) < len(part)
    return MeridianMesh(points, _counter_clockwise(points, number[cells]), in_part, support, load)


def _refuse_oversize(gmsh: Any) -> None:
    """Judge the size of the mesh from its outline, before the surface is filled."""
    ends = node_coordinates(gmsh)[gmsh.model.mesh.getElementsByType(1)[1].reshape(-1, 2)]
    longest = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).max()
    area = np.ptp(ends[..., 0]) * np.ptp(ends[..., 1])
    estimate = 4 * len(ends) + 3 * area / longest**2
    if estimate > MERIDIAN_ELEMENTS:
        raise InputError(
            f"The mesh would have about {estimate:,.0f} elements; the limit is "
            f"{MERIDIAN_ELEMENTS:,}. Lower mesh.refinement or the lengths, or thicken a wall."
        )


def _counter_clockwise(points: Array, cells: Array) -> Array:
    """Orient the cells, and refuse any that curvature has folded over."""
    element = ELEMENTS["triangle6"]
    jacobian = np.einsum("cnd,qne->cqde", points[cells], element.gradient(element.nodes))
    sign = np.sign(np.linalg.det(jacobian))
    if (np.abs(sign.sum(axis=1)) < 6).any():
        raise ComputationError("The mesh has an inverted element. Raise mesh.refinement.")
    return np.where(sign[:, :1] > 0, cells, cells[:, _REVERSED])
