"""The built-in shapes as solids."""

from notchfe._mesh.meridian import script_constants
from notchfe._mesh.session import run_script, script_path, session
from notchfe._mesh.solid import SolidMesh, require_affordable, tetrahedra
from notchfe._model.settings import MeshSettings
from notchfe._model.shapes import Shape
from notchfe._progress import task

_UNKNOWNS_PER_TETRAHEDRON = 4.6


def mesh_solid(shape: Shape, settings: MeshSettings) -> SolidMesh:
    """Mesh the shape, or with `settings.symmetry` the piece between its mirror planes."""
    constants, scale = script_constants(shape, settings)
    script = script_path(f"{shape.shape}-3d" if shape.axisymmetric else shape.shape)
    with task("Meshing"), session() as gmsh:
        run_script(gmsh, script, constants | {"symmetry": settings.symmetry})
        estimate, mirror_x, mirror_z = (
            gmsh.parser.getNumber(name)[0] for name in ("tetrahedra", "mirror_x", "mirror_z")
        )
        require_affordable(_UNKNOWNS_PER_TETRAHEDRON * estimate)
        planes = (mirror_x, True, mirror_z) if settings.symmetry else ()
        return tetrahedra(gmsh, scale, tuple(axis for axis, used in enumerate(planes) if used))
