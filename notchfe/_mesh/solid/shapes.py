"""The built-in shapes as solids."""

from notchfe._errors import InputError
from notchfe._mesh.meridian import script_constants
from notchfe._mesh.session import run_script, script_path, session
from notchfe._mesh.settings import MeshSettings
from notchfe._mesh.solid.tetrahedra import (
    UNKNOWNS_PER_TETRAHEDRON,
    SolidMesh,
    require_affordable,
    tetrahedra,
)
from notchfe._progress import task
from notchfe.shapes._shape import Shape


def mesh_solid(shape: Shape, settings: MeshSettings) -> SolidMesh:
    """Mesh the shape, or with `settings.symmetry` the piece between its mirror planes."""
    constants, scale = script_constants(shape, settings)
    constants |= {"solid": True, "symmetry": settings.symmetry}
    with task("Meshing"), session() as gmsh:
        run_script(gmsh, script_path(shape.shape), constants)

        def number(name: str) -> float:
            return float(gmsh.parser.getNumber(name)[0])

        require_affordable(UNKNOWNS_PER_TETRAHEDRON * number("tetrahedra"))
        if number("shank_length") + number("stub_length") < number("room"):
            raise InputError(
                "[mesh] stub_length: the loaded ends lie so near the notch that they would change "
                f"its stress. Make it and shank_length add up to {number('room') * scale:.3g} mm "
                "or more, or leave it out."
            )
        planes = (number("mirror_x"), True, number("mirror_z")) if settings.symmetry else ()
        return tetrahedra(gmsh, scale, tuple(axis for axis, used in enumerate(planes) if used))
