"""A case: geometry, material, loads, mesh settings and methods, read and checked as a whole."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from notchfe._case import overrides as changes
from notchfe._case.document import LOADS, Document, Geometries, Source, read_document
from notchfe._case.features import read_features
from notchfe._case.load_files import Rows, read_blocks, read_history, read_load_rows
from notchfe._case.loads import Block, Load
from notchfe._case.methods import MethodChoice, read_methods
from notchfe._cautions import unsafe
from notchfe._errors import InputError
from notchfe._io.schema import parse
from notchfe._io.tables import CAUTION
from notchfe._io.text import read_toml
from notchfe._mesh.settings import MeshSettings
from notchfe._shaft.service import Demand, Service, demand_of
from notchfe._shaft.shaft import TABLES, Shaft, read_shaft
from notchfe.fatigue._methods import CODES
from notchfe.materials._material import Material
from notchfe.materials._prepared import prepared_material
from notchfe.shapes import Stepped
from notchfe.shapes._features import Feature
from notchfe.shapes._file import GeometryFile
from notchfe.shapes._read import ROW_KEYS
from notchfe.shapes._shape import Geometry, Shape


@dataclass(frozen=True)
class Row:
    """One load row with the geometry that it acts on."""

    name: str
    where: str  # how a message names it
    load: Load
    geometry: Geometry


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
    features: tuple[Feature, ...]
    shaft: Shaft | None  # its bearings and loads; None for a notch under load rows
    service: Service
    demand: Demand
    notes: tuple[str, ...]
    cautions: tuple[str, ...]  # notes that may mean a wrong result, which every result repeats
    inputs: tuple[Path, ...]  # never to be overwritten
    overrides: Mapping[str, Any]
    source: Source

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

    @property
    def in_service(self) -> bool:
        """Whether the case asks for a verdict: it is a whole shaft, or has a [service] table."""
        return bool(self.shaft or self.service.model_fields_set)

    @property
    def names_methods(self) -> bool:
        """Whether the case or its overrides choose the methods, rather than leave the default."""
        stated = self.overrides.get("method", self.source.data.get("method")) or {}
        changed = any(key.endswith("name") for key in changes.within(self.overrides, "method"))
        return changed or not isinstance(stated, Mapping) or "name" in stated


CaseLike = str | os.PathLike[str] | Mapping[str, Any] | Case


def read_case(case: CaseLike, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read a case file, or a dict of the same form, and apply dotted-key overrides.

    `load.KEY` changes every load row and `load.INDEX.KEY` one; `geometry.KEY` wins over a column.
    """
    if isinstance(case, Case):
        return _build(case.source, {**case.overrides, **overrides}) if overrides else case
    if isinstance(case, Mapping):
        return _build(Source(dict(case), None, Path.cwd()), overrides or {})
    path, notes = Path(case), list[str]()
    data = read_toml(path, notes)
    return _build(Source(data, path, path.parent, tuple(notes)), overrides or {})


def _build(source: Source, overrides: Mapping[str, Any]) -> Case:
    label, (document, objects) = source.label, read_document(source, overrides)
    methods = read_methods(source.data.get("method"), overrides, f"{label} [method]")
    shapes = Geometries(
        source, objects.get("geometry", document.geometry), changes.within(overrides, "geometry")
    )
    tables = {key: objects.get(key, getattr(document, key)) for key in LOADS[1:]}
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
    geometry = shapes.base([row.geometry for row in rows])
    material = prepared_material(
        objects.get("material", document.material),
        objects.get("surface", document.surface),
        lambda: _largest_diameter([geometry, *(row.geometry for row in rows)]),
        label,
    )
    service = parse(Service, document.service, f"{label} [service]")
    shaft = _shaft(document, service, geometry, bool(rows) or history is not None, label)
    demand = demand_of(service, shaft.duty if shaft else (), counts, history is not None, label)
    case = Case(
        name=document.name or (source.path.stem if source.path else "case"),
        geometry=geometry,
        material=material,
        rows=rows,
        history=history,
        history_path=document.history,
        counts=counts,
        spectrum_path=document.spectrum,
        load_factor=document.load_factor,
        mesh=parse(MeshSettings, document.mesh, f"{label} [mesh]"),
        methods=tuple(_in_service(choice, demand) for choice in methods),
        features=read_features(document.feature, geometry, label),
        shaft=shaft,
        service=service,
        demand=demand,
        notes=tuple(note for note in notes if not note.startswith(CAUTION)),
        cautions=tuple(unsafe("table-doubt", note) for note in notes if note.startswith(CAUTION)),
        inputs=(),
        overrides=dict(overrides),
        source=source,
    )
    files = [source.path, document.loads, document.history, document.spectrum]
    files += _paths(case.geometry.model_dump())
    case = replace(case, inputs=tuple(path for path in files if path))
    return _without_stale_lives(case) if overrides else case


def _shaft(
    document: Document, service: Service, geometry: Geometry, has_loads: bool, label: str
) -> Shaft | None:
    shaft = read_shaft({name: getattr(document, name) for name in TABLES}, service, label)
    if document.feature and not shaft:
        raise InputError(
            f"{label}: [[feature]] is for a shaft on bearings. Add two [[bearing]] tables and the "
            "forces, or give the one notch as the shape under [geometry]."
        )
    if shaft and has_loads:
        raise InputError(
            f"{label}: a shaft on bearings takes its loads from [[force]], [[torque]], [[gear]] "
            "and [[pulley]], and their variation from [[duty]]. Remove the load rows, history or "
            "spectrum, or remove the bearings."
        )
    if shaft and not isinstance(geometry, Stepped | GeometryFile):
        raise InputError(
            f"{label} [geometry]: a shaft on bearings needs its whole length. Give a file, or "
            'shape = "stepped" with diameters and segment_lengths; notches are [[feature]] tables.'
        )
    return shaft


def _largest_diameter(geometries: list[Geometry]) -> float | None:
    if isinstance(geometries[0], GeometryFile):
        from notchfe._mesh.cad.survey import survey_file  # it loads the CAD reader

        return survey_file(geometries[0]).diameter
    return max((shape.diameter for shape in geometries if isinstance(shape, Shape)), default=None)


def _in_service(choice: MethodChoice, demand: Demand) -> MethodChoice:
    if choice.name not in CODES:
        return choice
    return replace(choice, options={**demand.code_options(), **choice.options})


def _paths(value: Any) -> list[Path]:
    if isinstance(value, Mapping):
        return [path for item in value.values() for path in _paths(item)]
    return [value] if isinstance(value, Path) else []


def _stated_rows(source: Source, document: Document, tables: Mapping[str, Any]) -> Rows:
    for key, reader in (("loads", read_load_rows), ("spectrum", read_blocks)):
        if tables[key] is not None:
            return source.table(reader, tables[key], document.table, ROW_KEYS)
    numbers = range(1, len(document.load) + 1)
    return list(document.load), [f"{source.label} [[load]] {n}" for n in numbers], []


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


def _rows(stated: list[Any], labels: list[str], shapes: Geometries) -> tuple[Row, ...]:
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
