"""Loading a STEP file or a Gmsh script as one solid, in mm."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from math import pi
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._errors import InputError, NotchfeError, suggest
from notchfe._mesh.cad.bodies import one_solid
from notchfe._mesh.cad.outline import curve_points
from notchfe._mesh.session import run_script
from notchfe.shapes._file import GeometryFile

_FACES = 2000


def load_solid(gmsh: Any, geometry: GeometryFile, folder: Path) -> tuple[bool, int]:
    """Leave one solid in the model. Tell whether it was a meridian, and of how many bodies."""
    if geometry.is_step:
        solids, revolved = _import_step(gmsh, geometry.content, folder), False
    else:
        _run_own_script(gmsh, geometry, folder)
        solids, revolved = _part_of_script(gmsh, folder)
    count = len(solids)
    gmsh.model.occ.synchronize()
    solids = one_solid(gmsh, solids, geometry.bodies) if solids else solids
    keep_only(gmsh, solids, folder)
    if len(gmsh.model.getEntities(2)) > _FACES:
        raise InputError(
            f"it has over {_FACES} faces. Export true surfaces, not facets, and leave out "
            "threads and lettering."
        )
    if not solids or not gmsh.model.occ.getMass(*gmsh.model.getEntities(3)[0]) > 0:
        raise InputError("its solid encloses no volume. Repair it, and export it again.")
    return revolved, count


def keep_only(gmsh: Any, entities: list[tuple[int, int]], folder: Path) -> None:
    """Start a new model from these entities, without groups, fields or loose geometry."""
    open_brep(gmsh, export_brep(gmsh, entities, folder), folder)


def export_brep(gmsh: Any, entities: list[tuple[int, int]], folder: Path) -> bytes:
    gmsh.model.occ.synchronize()
    gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
    gmsh.model.setVisibility(entities, 1, recursive=True)
    gmsh.option.setNumber("Geometry.OCCExportOnlyVisible", 1)
    gmsh.write(str(folder / "part.brep"))
    return (folder / "part.brep").read_bytes()


def open_brep(gmsh: Any, brep: bytes, folder: Path) -> list[tuple[int, int]]:
    (folder / "part.brep").write_bytes(brep)
    gmsh.clear()
    entities = gmsh.model.occ.importShapes(str(folder / "part.brep"))
    gmsh.model.occ.synchronize()
    return list(entities)


@contextmanager
def _blaming_file(problem: str, mend: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if isinstance(error, NotchfeError):
            raise
        raise InputError(f"{problem} ({' '.join(str(error).split())[:200]}). {mend}") from None


def _import_step(gmsh: Any, content: bytes, folder: Path) -> list[tuple[int, int]]:
    if b"ISO-10303-21" not in content[:4096]:
        raise InputError("it is no STEP file. Export the shaft as STEP AP203, AP214 or AP242.")
    if b"END-ISO-10303-21" not in content:
        raise InputError("it is cut short. Export or copy it again.")
    if b"LENGTH_UNIT" not in content.upper():
        raise InputError("it states no length unit. Export it again from the CAD program.")
    (folder / "part.step").write_bytes(content)
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    with _blaming_file("Gmsh cannot read it", "Export it again."):
        gmsh.model.occ.importShapes(str(folder / "part.step"))
        gmsh.model.occ.synchronize()
    if not gmsh.model.getEntities(3):
        raise InputError("it holds no closed solid. Export the shaft as a solid, not as surfaces.")
    return list(gmsh.model.getEntities(3))


def _run_own_script(gmsh: Any, geometry: GeometryFile, folder: Path) -> None:
    script = folder / "part.geo"
    script.write_bytes(geometry.content)
    with suppress(OSError):  # in its own folder, a script finds the files that it includes
        if geometry.file.read_bytes() == geometry.content:
            script = geometry.file
    if geometry.parameters:
        _require_declared(gmsh, script, geometry, folder)
    with _blaming_file("the script fails", "Mend it in the Gmsh GUI."):
        _run(gmsh, script, geometry.parameters, folder)
    for name, value in geometry.parameters.items():
        if not np.array_equal(gmsh.parser.getNumber(name), np.atleast_1d(value)):
            raise InputError(
                f"the script overwrites the parameter '{name}'. Declare it with DefineConstant."
            )


def _run(gmsh: Any, script: Path, constants: Mapping[str, Any], folder: Path) -> None:
    (folder / "kernel.geo").write_text('SetFactory("OpenCASCADE");\n')
    gmsh.clear()
    gmsh.merge(str(folder / "kernel.geo"))
    run_script(gmsh, script, {"symmetry": 0, **constants})  # as the built-in solids take it


def _require_declared(gmsh: Any, script: Path, geometry: GeometryFile, folder: Path) -> None:
    """Refuse a parameter that the script does not know: a sweep would repeat one design."""
    with _blaming_file("the script fails with its own values", "Mend it in the Gmsh GUI."):
        _run(gmsh, script, {}, folder)
    known = set(gmsh.parser.getNames())
    for name in sorted(geometry.parameters.keys() - known):
        mend = suggest(name, known) if known else "Declare it with DefineConstant."
        raise InputError(f"the script has no constant '{name}'. {mend}")


def _part_of_script(gmsh: Any, folder: Path) -> tuple[list[tuple[int, int]], bool]:
    dimension = 3 if gmsh.model.getEntities(3) else 2
    named = [
        (dimension, int(entity))
        for _, group in gmsh.model.getPhysicalGroups(dimension)
        if gmsh.model.getPhysicalName(dimension, group) == "part"
        for entity in gmsh.model.getEntitiesForPhysicalGroup(dimension, group)
    ]
    entities = named or gmsh.model.getEntities(dimension)
    if not entities:
        raise InputError("it draws nothing. Draw a meridian as a Plane Surface, or a Volume.")
    if not set(entities) <= set(gmsh.model.occ.getEntities(dimension)):
        raise InputError('it uses the built-in kernel. Write SetFactory("OpenCASCADE"); instead.')
    with _blaming_file("its shape is not valid", "Check that its outline does not cross itself."):
        entities = open_brep(gmsh, export_brep(gmsh, entities, folder), folder)
        if len(entities) > 1:
            entities = gmsh.model.occ.fuse(entities[:1], entities[1:])[0]
        if dimension == 2:
            entities = _revolve(gmsh, entities)
    return entities, dimension == 2


def _revolve(gmsh: Any, surfaces: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Turn a meridian about y, and stand the result up along z."""
    occ = gmsh.model.occ
    occ.synchronize()
    points = np.vstack([curve_points(gmsh, tag)[1] for _, tag in gmsh.model.getEntities(1)])
    tolerance = 1e-7 * np.ptp(points, axis=0).max()
    if points[:, 0].min() < -tolerance or np.abs(points[:, 2]).max() > tolerance:
        raise InputError(
            "it has no Volume, and its surface is no meridian. Draw that in the plane z = 0, "
            "with the radius as x ≥ 0 and the shaft along y."
        )
    occ.rotate(surfaces, 0, 0, 0, 1, 0, 0, pi / 2)
    return [entity for entity in occ.revolve(surfaces, 0, 0, 0, 0, 0, 1, 2 * pi) if entity[0] == 3]
