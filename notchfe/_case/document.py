"""The top level of a case file, with its overrides, and the geometry of each of its rows."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from notchfe._case import overrides as changes
from notchfe._errors import InputError
from notchfe._io.schema import FilePath, Positive, Schema, listed, parse
from notchfe._io.tables import TableOptions
from notchfe._shaft.shaft import TABLES
from notchfe.materials._finish import Finish
from notchfe.materials._material import Material
from notchfe.shapes._read import read_geometry, vary
from notchfe.shapes._shape import Geometry

LOADS = ("load", "loads", "history", "spectrum")  # a case has one of them


class _TableSettings(Schema):
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: dict[str, Any] = {}  # noqa: RUF012 (pydantic copies defaults)
    ignore: Annotated[tuple[Any, ...], BeforeValidator(listed)] = ()
    first_line: Annotated[int, Field(ge=1)] | None = None


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, Mapping) else value


_Tables = Annotated[tuple[dict[str, Any], ...], BeforeValidator(_listed)]


class Document(Schema):
    """The top level of a case file."""

    format: Literal[1] = 1
    name: str | None = None
    geometry: dict[str, Any]
    material: dict[str, Any] = {}  # noqa: RUF012
    surface: dict[str, Any] = {}  # noqa: RUF012
    service: dict[str, Any] = {}  # noqa: RUF012
    feature: _Tables = ()
    bearing: _Tables = ()
    force: _Tables = ()
    torque: _Tables = ()
    gear: _Tables = ()
    pulley: _Tables = ()
    duty: _Tables = ()
    load: _Tables = ()
    loads: FilePath | None = None
    history: FilePath | None = None
    spectrum: FilePath | None = None
    load_factor: Annotated[Positive, Field(le=1e12)] = 1.0
    table: _TableSettings = _TableSettings()
    mesh: dict[str, Any] = {}  # noqa: RUF012
    method: Any = None


@dataclass(frozen=True)
class Source:
    """The case as it was written, with every table that has been read for it."""

    data: Mapping[str, Any]
    path: Path | None
    folder: Path
    notes: tuple[str, ...] = ()
    tables: dict[Any, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return str(self.path or "case")

    def table(self, reader: Any, given: Any, settings: _TableSettings, *more: Any) -> Any:
        """Read a file or arrays once, however many overrides follow."""
        path = given if isinstance(given, Path) else None
        key = (reader.__name__, path, repr(settings))
        if key not in self.tables or not (path or self.tables[key][0] is given):
            self.tables[key] = given, reader(given, TableOptions(**dict(settings)), *more)
        return self.tables[key][1]


def read_document(source: Source, overrides: Mapping[str, Any]) -> tuple[Document, dict[str, Any]]:
    """Return the top level, and by key what is given there as a typed object or as arrays."""
    later = ("geometry.", "load.", "method.")
    data = dict(source.data)
    if overrides.keys() & set(LOADS):
        data = {k: v for k, v in data.items() if k not in LOADS}
    for name in ("feature", *TABLES):  # a lone table takes an index too
        if name in data:
            data[name] = _listed(data[name])
        elif changes.within(overrides, name) and name not in overrides:
            raise InputError(f"{source.label}: there is no [[{name}]] to change. Add one.")
    data = changes.apply(data, {k: v for k, v in overrides.items() if not k.startswith(later)})
    if source.path and isinstance(data.get("loads"), list | Mapping) and "loads" not in overrides:
        raise InputError(f'{source.label}: write [[load]] above each load, or loads = "tests.csv".')
    objects = {
        key: data.pop(key)
        for key in LOADS[1:]
        if not isinstance(data.get(key), str | os.PathLike | None)
    }
    for key, kind in (("geometry", Geometry), ("material", Material), ("surface", Finish)):
        if isinstance(data.get(key), kind):
            objects[key], data[key] = data[key], {}
    document = parse(Document, data, source.label, source.folder)
    if sum(key in objects or bool(getattr(document, key)) for key in LOADS) > 1:
        raise InputError(f"{source.label}: keep only one of [[load]], loads, history and spectrum.")
    return document, objects


class Geometries:
    """The geometry of each row, read once for all the rows that share it."""

    def __init__(
        self, source: Source, table: Mapping[str, Any] | Geometry, changed: Mapping[str, Any]
    ):
        self._source, self._table, self._changed = source, table, changed
        self._known: dict[str, Geometry] = {}

    def of(self, cells: Mapping[str, Any], where: str = "") -> Geometry:
        if repr(cells) not in self._known:
            place = f"{self._source.label} [geometry]" + (f" with {where}" if cells else "")
            self._known[repr(cells)] = self._read(cells, place)
        return self._known[repr(cells)]

    def _read(self, cells: Mapping[str, Any], place: str) -> Geometry:
        given, folder = self._table, self._source.folder
        if not isinstance(given, Geometry):
            return read_geometry(self._overridden(vary(given, cells)), place, folder)
        if not (cells or self._changed):
            return given
        named = given.model_dump(include={"shape"})
        table = self._overridden(vary(given.as_table() | named, cells))
        if table.get("shape") == named.get("shape"):
            return parse(type(given), table, place, folder)
        return read_geometry(table, place, folder)

    def _overridden(self, table: dict[str, Any]) -> dict[str, Any]:
        """One radius for all steps is spelt out, so that `radii.2` can change a single step."""
        radii, diameters = table.get("radii"), table.get("diameters")
        shared = not isinstance(radii, list | tuple | None) and isinstance(diameters, list | tuple)
        if shared and changes.within(self._changed, "radii"):
            table = table | {"radii": [radii] * (len(table["diameters"]) - 1)}
        return changes.apply(table, self._changed)

    def base(self, of_rows: Sequence[Geometry]) -> Geometry:
        try:
            return self.of({})
        except InputError:
            if of_rows:
                return of_rows[0]
            raise
