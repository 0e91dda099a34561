"""From a case to its results: rows are grouped by geometry, and each group costs one solve."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import isfinite
from typing import Any

import numpy as np

from notchfe._analysis import checks
from notchfe._analysis.result import Result
from notchfe._case.case import Case, Row
from notchfe._case.loads import as_cycles, as_history, select
from notchfe._errors import ComputationError, InputError
from notchfe._io.schema import Schema, parse
from notchfe._progress import task
from notchfe._solver.parts import build_part
from notchfe.fatigue._loading import Cycles, History, Loading
from notchfe.fatigue._methods import method_module
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Part
from notchfe.shapes._read import read_geometry
from notchfe.shapes._shape import Geometry

_REMEMBERED_PARTS = 8


class Parts:
    """The parts solved lately, so that related cases share their fields."""

    def __init__(self, cache: bool = True) -> None:
        self.cache = cache
        self._parts: dict[str, Part] = {}

    def of(self, case: Case, geometry: Geometry | None = None) -> Part:
        geometry, ratio = geometry or case.geometry, case.material.poissons_ratio
        key = repr((geometry, case.mesh, ratio))
        part = self._parts.pop(key, None) or build_part(geometry, case.mesh, ratio, self.cache)
        self._parts = dict(list(self._parts.items())[1 - _REMEMBERED_PARTS :]) | {key: part}
        return part


@dataclass(frozen=True)
class Method:
    name: str
    label: str
    options: Schema


def checked_methods(case: Case) -> list[Method]:
    """Check every method's options, before anything is solved."""
    where = f"{case.label} [method]"
    schemas = [method_module(choice.name, where).Options for choice in case.methods]
    known = {key for schema in schemas for key in schema.model_fields}
    methods = []
    for choice, schema in zip(case.methods, schemas, strict=True):
        shared = {
            k: v for k, v in choice.shared.items() if k in schema.model_fields or k not in known
        }
        options = parse(schema, {**choice.options, **shared}, where, case.source.folder)
        methods.append(Method(choice.name, choice.label, options))
    return methods


def assess(case: Case, parts: Parts) -> tuple[Result, ...]:
    """Return a result per row and method: rows in order, and a row's methods side by side."""
    methods = checked_methods(case)
    found: dict[tuple[int, int], Result] = {}
    with task("Predicting lives", max(len(case.rows), 1) * len(methods)) as advance:
        for numbers, part, loading in _groups(case, parts):
            group = _Group(case, parts, part, loading, [case.rows[n] for n in numbers if case.rows])
            for column, method in enumerate(methods):
                results = group.results(method)
                found |= {(n, column): r for n, r in zip(numbers, results, strict=True)}
                advance(len(numbers))
    return tuple(found[key] for key in sorted(found))


def loading_of(case: Case, part: Part, rows: list[Row]) -> Loading:
    if case.history is not None:
        return as_history(case.history, str(case.history_path), part.section, case.load_factor)
    loads, labels = [row.load for row in rows], [row.where for row in rows]
    return select(as_cycles(loads, labels, part.section, case.load_factor), range(len(rows)))


def _groups(case: Case, parts: Parts) -> Iterator[tuple[list[int], Part, Loading]]:
    """Yield row numbers that share a part and their channels. No row then affects another."""
    if case.history is not None:
        part = parts.of(case)
        yield [0], part, loading_of(case, part, [])
        return
    if not case.rows:
        raise InputError(f'{case.label}: there are no loads. Add [[load]], or loads = "tests.csv".')
    by_geometry: dict[int, list[int]] = {}
    for number, row in enumerate(case.rows):
        by_geometry.setdefault(id(row.geometry), []).append(number)
    for numbers in by_geometry.values():
        part = parts.of(case, case.rows[numbers[0]].geometry)
        cycles = loading_of(case, part, [case.rows[number] for number in numbers])
        assert isinstance(cycles, Cycles)
        used = (cycles.amplitude != 0) | (cycles.mean != 0)
        kind = used @ (1 << np.arange(used.shape[1])) * cycles.amplitude.any(axis=1)
        for rows in (np.flatnonzero(kind == k) for k in np.unique(kind)[::-1]):
            yield [numbers[row] for row in rows], part, select(cycles, rows)


class _Group:
    """Rows that act on one part."""

    def __init__(
        self, case: Case, parts: Parts, part: Part, loading: Loading, rows: list[Row]
    ) -> None:
        self._parts = parts
        self._case, self._part, self._loading, self._rows = case, part, loading, rows
        self._nominal = checks.nominal_stresses(loading)
        self._labels = loading.labels if isinstance(loading, Cycles) else (loading.label,)
        worst = int(np.argmax(self._nominal.peak))
        checks.refuse_absurd(self._nominal.peak[worst], case.material, self._labels[worst])
        self._geometry = (rows[0].geometry if rows else case.geometry).model_dump(
            mode="json", exclude_none=True
        )

    def results(self, method: Method) -> list[Result]:
        predictions = self._predict(method)
        shared = [
            *self._part.warnings,
            *checks.material_warnings(self._case.material, method.name),
            *self._case.cautions,
            *checks.slip_warnings(self._case.material, self._part.section.diameter),
        ]
        return [self._result(n, method, p, shared) for n, p in enumerate(predictions)]

    def _predict(self, method: Method) -> list[Prediction]:
        if not self._nominal.amplitude.any():
            return [Prediction(None)] * len(self._loading)
        module = method_module(method.name)
        predict = partial(
            module.predict,
            material=self._case.material,
            loading=self._loading,
            options=method.options,
            **({"build": self._build} if getattr(module, "BUILDS_PARTS", False) else {}),
        )
        try:
            if self._part.notch.single:
                return list(predict(self._part))
            from notchfe._analysis.hot_spots import predict_by_hot_spot

            return predict_by_hot_spot(predict, self._part, self._loading)
        except InputError as error:  # a method knows the table, but not the file
            if str(error).startswith("["):
                raise InputError(f"{self._case.label} {error}") from None
            raise

    def _build(self, table: Mapping[str, Any], where: str) -> Part:
        return self._parts.of(self._case, read_geometry(table, where, self._case.source.folder))

    def _result(self, n: int, method: Method, found: Prediction, shared: list[str]) -> Result:
        if found.life is not None and not (isfinite(found.life) and found.life > 0):
            raise ComputationError(
                f"{self._labels[n]}: method '{method.name}' found no valid life."
            )
        load, section = self._rows[n].load if self._rows else None, self._part.section
        amplitude, peak = float(self._nominal.amplitude[n]), float(self._nominal.peak[n])
        warnings = [
            *checks.load_warnings(amplitude, peak, self._part.notch.ligament, self._case.material),
            *checks.life_warnings(found.life, self._loading, method.name),
            *found.warnings,
            *shared,
        ]
        history = self._case.history_path
        return Result(
            **vars(replace(found, warnings=tuple(dict.fromkeys(warnings)))),
            case=history.stem if history else self._rows[n].name,
            method=method.label,
            life_unit="repeats" if history else "cycles",
            nominal_stress=amplitude,
            nominal_section=section.name,
            nominal_diameter=section.diameter,
            test_life=load.test_life if load else None,
            runout=load.runout if load else False,
            published_life=load.published_life if load else None,
            geometry=self._geometry,
            loads=self._nominal_loads(n),
        )

    def _nominal_loads(self, n: int) -> Mapping[str, Any]:
        loading = self._loading
        if isinstance(loading, History):  # the envelope of each channel
            amplitudes, means, loads = np.ptp(loading.samples, axis=0) / 2, loading.middle, {}
        else:
            amplitudes, means = np.hypot(loading.sine[n], loading.cosine[n]), loading.mean[n]
            loads = {"phase": self._rows[n].load.phase}
        pairs = list(zip(loading.channels, amplitudes.tolist(), means.tolist(), strict=True))
        stresses = {f"{channel}_stress": amplitude for channel, amplitude, _ in pairs}
        stresses |= {f"{channel}_stress_mean": mean for channel, _, mean in pairs}
        return {key: value for key, value in (stresses | loads).items() if value}
