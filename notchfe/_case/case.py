"""A case: geometry, material, loads, mesh settings and methods, read and checked as a whole."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from notchfe._case import overrides as changes
from notchfe._case.load_files import Rows, read_blocks, read_history, read_load_rows
from notchfe._case.loads import Block, Load
from notchfe._case.methods import MethodChoice, read_methods
from notchfe._errors import InputError
from notchfe._io.schema import FilePath, Positive, Schema, listed, parse
from notchfe._io.tables import CAUTION, TableOptions
from notchfe._io.text import read_toml
from notchfe._mesh.settings import MeshSettings
from notchfe.materials._material import Material, read_material
from notchfe.shapes._read import ROW_KEYS, read_geometry, vary
from notchfe.shapes._shape import Geometry

_LOADS = ("load", "loads", "history", "spectrum")  # a case has one of them


class _TableSettings(Schema):
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: dict[str, Any] = {}  # noqa: RUF012 (pydantic copies defaults)
    ignore: Annotated[tuple[Any, ...], BeforeValidator(listed)] = ()
    first_line: Annotated[int, Field(ge=1)] | None = None


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, Mapping) else value


class _Document(Schema):
    """The top level of a case file."""

    format: Literal[1] = 1
    name: str | None = None
    geometry: dict[str, Any]
    material: dict[str, Any] = {}  # noqa: RUF012
    load: Annotated[tuple[dict[str, Any], ...], BeforeValidator(_listed)] = ()
    loads: FilePath | None = None
    history: FilePath | None = None
    spectrum: FilePath | None = None
    load_factor: Annotated[Positive, Field(le=1e12)] = 1.0
    table: _TableSettings = _TableSettings()
    mesh: dict[str, Any] = {}  # noqa: RUF012
    method: Any = None


@dataclass(frozen=True)
class Row:
    """One load row with the geometry that it acts on."""

    name: str
    where: str  # how a message names it
    load: Load
    geometry: Geometry


@dataclass(frozen=True)
class _Source:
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


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    geometry: (
        Geometry  # the [geometry] table's or, where only the rows complete it, the first row's
    )
    material: Material
    rows: tuple[Row, ...]
    history: Mapping[str, Any] | None  # load key -> samples
    history_path: Path | None
    counts: tuple[float, ...] | None  # where the rows are a spectrum's blocks: cycles per repeat
    spectrum_path: Path | None
    load_factor: float
    mesh: MeshSettings
    methods: tuple[MethodChoice, ...]
    notes: tuple[str, ...]
    cautions: tuple[str, ...]  # notes that may mean a wrong result, which every result repeats
    inputs: tuple[Path, ...]  # never to be overwritten
    overrides: Mapping[str, Any]
    source: _Source

    @property
    def label(self) -> str:
        """How a message names the case."""
        return self.source.label

    @property
    def repeated(self) -> Path | None:
        """The history or spectrum whose repeats a life counts: its file, or else that word."""
        if self.history is not None:
            return self.history_path or Path("history")
        return None if self.counts is None else self.spectrum_path or Path("spectrum")


CaseLike = str | os.PathLike[str] | Mapping[str, Any] | Case


def read_case(case: CaseLike, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read a case file, or a dict of the same form, and apply dotted-key overrides.

    `load.KEY` changes every load row and `load.INDEX.KEY` one; `geometry.KEY` wins over a column.
    """
    if isinstance(case, Case):
        return _build(case.source, {**case.overrides, **overrides}) if overrides else case
    if isinstance(case, Mapping):
        return _build(_Source(dict(case), None, Path.cwd()), overrides or {})
    path, notes = Path(case), list[str]()
    data = read_toml(path, notes)
    return _build(_Source(data, path, path.parent, tuple(notes)), overrides or {})


def _build(source: _Source, overrides: Mapping[str, Any]) -> Case:
    label, (document, objects) = source.label, _document(source, overrides)
    material = objects.get("material") or read_material(document.material, f"{label} [material]")
    methods = read_methods(source.data.get("method"), overrides, f"{label} [method]")
    shapes = _Geometries(
        source, objects.get("geometry", document.geometry), changes.within(overrides, "geometry")
    )
    tables = {key: objects.get(key, getattr(document, key)) for key in _LOADS[1:]}
    stated, labels, notes = _stated_rows(source, document, tables)
    stated = changes.apply_to_rows(stated, changes.within(overrides, "load"))
    counts = None
    if tables["spectrum"] is not None:
        stated, counts = _blocks(stated, labels)
    if tables["history"] is not None and stated:
        raise InputError(f"{label}: a history has no load rows to set. Scale it with load_factor.")
    rows = _rows(stated, labels or [label], shapes)
    history = None
    if tables["history"] is not None:
        history, notes = source.table(read_history, tables["history"], document.table)
    notes = [*source.notes, *notes]
    case = Case(
        name=document.name or (source.path.stem if source.path else "case"),
        geometry=shapes.base(rows),
        material=material,
        rows=rows,
        history=history,
        history_path=document.history,
        counts=counts,
        spectrum_path=document.spectrum,
        load_factor=document.load_factor,
        mesh=parse(MeshSettings, document.mesh, f"{label} [mesh]"),
        methods=methods,
        notes=tuple(note for note in notes if not note.startswith(CAUTION)),
        cautions=tuple(note for note in notes if note.startswith(CAUTION)),
        inputs=(),
        overrides=dict(overrides),
        source=source,
    )
    files = [source.path, document.loads, document.history, document.spectrum]
    files += _paths(case.geometry.model_dump())
    case = replace(case, inputs=tuple(path for path in files if path))
    return _without_stale_lives(case) if overrides else case


def _document(source: _Source, overrides: Mapping[str, Any]) -> tuple[_Document, dict[str, Any]]:
    """Return the top level, and by key what is given there as a typed object or as arrays."""
    later = ("geometry.", "load.", "method.")
    data = dict(source.data)
    if overrides.keys() & set(_LOADS):
        data = {k: v for k, v in data.items() if k not in _LOADS}
    data = changes.apply(data, {k: v for k, v in overrides.items() if not k.startswith(later)})
    if source.path and isinstance(data.get("loads"), list | Mapping) and "loads" not in overrides:
        raise InputError(f'{source.label}: write [[load]] above each load, or loads = "tests.csv".')
    objects = {
        key: data.pop(key)
        for key in _LOADS[1:]
        if not isinstance(data.get(key), str | os.PathLike | None)
    }
    for key, kind in (("geometry", Geometry), ("material", Material)):
        if isinstance(data.get(key), kind):
            objects[key], data[key] = data[key], {}
    document = parse(_Document, data, source.label, source.folder)
    if sum(key in objects or bool(getattr(document, key)) for key in _LOADS) > 1:
        raise InputError(f"{source.label}: keep only one of [[load]], loads, history and spectrum.")
    return document, objects


def _paths(value: Any) -> list[Path]:
    if isinstance(value, Mapping):
        return [path for item in value.values() for path in _paths(item)]
    return [value] if isinstance(value, Path) else []


def _stated_rows(source: _Source, document: _Document, tables: Mapping[str, Any]) -> Rows:
    for key, reader in (("loads", read_load_rows), ("spectrum", read_blocks)):
        if tables[key] is not None:
            return source.table(reader, tables[key], document.table, ROW_KEYS)
    numbers = range(1, len(document.load) + 1)
    return list(document.load), [f"{source.label} [[load]] {n}" for n in numbers], []


class _Geometries:
    """The geometry of each row, read once for all the rows that share it."""

    def __init__(
        self, source: _Source, table: Mapping[str, Any] | Geometry, changed: Mapping[str, Any]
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
            return read_geometry(changes.apply(vary(given, cells), self._changed), place, folder)
        if not (cells or self._changed):
            return given
        named = given.model_dump(include={"shape"})
        table = changes.apply(vary(given.as_table() | named, cells), self._changed)
        if table.get("shape") == named.get("shape"):
            return parse(type(given), table, place, folder)
        return read_geometry(table, place, folder)

    def base(self, rows: tuple[Row, ...]) -> Geometry:
        try:
            return self.of({})
        except InputError:
            if rows:
                return rows[0].geometry
            raise


def _blocks(stated: list[Any], labels: list[str]) -> tuple[list[Any], tuple[float, ...]]:
    """Part the rows of a spectrum into their loads and their cycles."""
    counts = []
    for cells, where in zip(stated, labels, strict=True):
        for key in cells.keys() & {*ROW_KEYS, "test_life", "runout", "published_life"}:
            mend = "Give it under [geometry]" if key in ROW_KEYS else "Leave it out"
            raise InputError(
                f"{where}: the blocks of a spectrum load one part in turn, so a block has no {key} "
                f"of its own. {mend}."
            )
        counts.append(parse(Block, {k: v for k, v in cells.items() if k == "cycles"}, where).cycles)
    if not any(counts):
        raise InputError(f"{labels[0]}: every block has 0 cycles. Give at least one a count.")
    return [{k: v for k, v in cells.items() if k != "cycles"} for cells in stated], tuple(counts)


def _rows(stated: list[Any], labels: list[str], shapes: _Geometries) -> tuple[Row, ...]:
    rows = []
    for number, (cells, where) in enumerate(zip(stated, labels, strict=False), 1):
        geometry = shapes.of({k: v for k, v in cells.items() if k in ROW_KEYS}, where)
        load = parse(Load, {k: v for k, v in cells.items() if k not in ROW_KEYS}, where)
        rows.append(Row(load.case or str(number), where, load, geometry))
    return tuple(rows)


def _without_stale_lives(case: Case) -> Case:
    """Drop tested and published lives from the rows that the overrides have made incomparable."""
    if not any(row.load.test_life or row.load.published_life for row in case.rows):
        return case
    kept = {
        key: value
        for key, value in case.overrides.items()
        if key in ("load", "loads") or key.partition(".")[0] == "table"
    }
    if len(kept) == len(case.overrides):
        return case
    try:
        original = _build(case.source, kept)
    except InputError:  # the overrides complete the case rather than change it
        return case
    same_model = (original.material.model_dump(exclude={"sources"}), original.methods) == (
        case.material.model_dump(exclude={"sources"}),
        case.methods,
    )
    rows, dropped = [], 0
    for old, new in zip(original.rows, case.rows, strict=True):
        same_test = old == new and original.load_factor == case.load_factor
        stale: dict[str, Any] = {} if same_test else {"test_life": None, "runout": False}
        if not (same_test and same_model):
            stale["published_life"] = None
        rows.append(replace(new, load=new.load.model_copy(update=stale)))
        dropped += not same_test
    note = (
        f"{dropped} of {len(rows)} rows no longer have the geometry or loads that were tested, so "
        "their tested and published lives are not comparable and are left out."
    )
    return replace(case, rows=tuple(rows), notes=case.notes + (note,) * bool(dropped))
