"""Reading a [geometry] table as one of the shapes, a file or outside results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from notchfe import shapes
from notchfe._errors import InputError, suggest
from notchfe._io.schema import parse
from notchfe.shapes._file import GeometryFile
from notchfe.shapes._imported import Imported
from notchfe.shapes._shape import Geometry, Shape

SHAPES: dict[str, type[Shape]] = {
    kind.model_fields["shape"].default: kind
    for kind in (vars(shapes)[name] for name in shapes.__all__)
    if issubclass(kind, Shape) and kind is not Shape
}

# The keys by which a load row may vary the geometry, each with its unit or kind.
ROW_KEYS = (
    {"shape": "text", "angle": "degree", "through": "flag"}
    | dict.fromkeys(("diameter", "net_diameter", "radius", "bore", "hole_diameter"), "mm")
    | dict.fromkeys(("depth", "width", "length", "seat_diameter", "face_depth"), "mm")
)


def read_geometry(table: Mapping[str, Any], where: str, folder: Path | None = None) -> Geometry:
    if "results" in table:
        return parse(Imported, table, where, folder)
    if "file" in table:
        return parse(GeometryFile, table, where, folder)
    table = _plainly_named(table)
    return parse(shape_class(table.get("shape"), where), table, where, folder)


def _plainly_named(table: Mapping[str, Any]) -> Mapping[str, Any]:
    """Spell "Cross hole" as "cross-hole"."""
    if not isinstance(table.get("shape"), str):
        return table
    return {**table, "shape": "-".join(table["shape"].lower().replace("_", " ").split())}


def shape_class(name: Any, where: str) -> type[Shape]:
    if name is None:
        raise InputError(f"{where}: give a shape ({', '.join(SHAPES)}), a file or results.")
    if not isinstance(name, str) or name not in SHAPES:
        raise InputError(f"{where} shape: no shape {name!r}. {suggest(str(name), SHAPES)}")
    return SHAPES[name]


def vary(table: Mapping[str, Any], cells: Mapping[str, Any]) -> dict[str, Any]:
    """Lay a row's geometry cells over the table. A new shape inherits only the keys that it has."""
    table, cells = _plainly_named(table), _plainly_named(cells)
    if cells.get("shape", table.get("shape")) != table.get("shape"):
        fields = SHAPES.get(str(cells["shape"]), Shape).model_fields
        table = {key: value for key, value in table.items() if key in fields}
    return {**table, **cells}
