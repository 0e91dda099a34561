"""From a case to its results: rows are grouped by geometry, and each group costs one solve."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from notchfe._analysis import checks
from notchfe._analysis.corner_radius import with_other_radii
from notchfe._analysis.nominal import Nominal, nominal_stresses, with_static_failure
from notchfe._analysis.notch_factors import notch_factors
from notchfe._analysis.parts import Parts
from notchfe._analysis.plastic import as_stresses, is_plastic
from notchfe._analysis.predict import alike, predict
from notchfe._analysis.result import Result
from notchfe._case.case import Case, Row
from notchfe._case.loads import as_cycles, as_history, rotating_stress, select
from notchfe._case.methods import check_methods
from notchfe._errors import InputError
from notchfe._progress import task
from notchfe.fatigue._codes.code import Code
from notchfe.fatigue._codes.measured import MeasuredNotch
from notchfe.fatigue._loading import Blocks, Cycles, History, Loading
from notchfe.fatigue._method import Method
from notchfe.fatigue._plain_bar import plain_bar_warnings, plain_lives
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Part
from notchfe.fields._plastic import GAUGED
from notchfe.shapes._read import read_geometry


def checked_methods(case: Case) -> dict[str, Method]:
    """Return the methods by label. Their options are checked before anything is solved."""
    return check_methods(case.methods, f"{case.label} [method]", case.source.folder)


def assess(case: Case, parts: Parts) -> tuple[Result, ...]:
    """Return a result per row and method: rows in order, and a row's methods side by side."""
    methods = checked_methods(case)
    found: dict[tuple[int, int], Result] = {}
    with task("Predicting lives", (1 if case.repeated else len(case.rows)) * len(methods)) as step:
        for numbers, group in _groups(case, parts):
            for column, (label, method) in enumerate(methods.items()):
                results = group.results(label, method)
                found |= {(n, column): r for n, r in zip(numbers, results, strict=True)}
                step(len(numbers))
    return tuple(found[key] for key in sorted(found))


def only_row(case: Case, number: int) -> Case:
    """Return the case with the loads of one row of its results."""
    return case if case.repeated else replace(case, rows=case.rows[number : number + 1])


def loading_of(case: Case, part: Part, rows: Sequence[Row]) -> Loading:
    if case.history is not None:
        return as_history(case.history, str(case.repeated), part.section, case.load_factor)
    loads, labels = [row.load for row in rows], [row.where for row in rows]
    cycles = select(as_cycles(loads, labels, part.section, case.load_factor), range(len(rows)))
    if case.counts is None:
        return cycles
    return Blocks(cycles, np.array(case.counts), str(case.repeated))


def _groups(case: Case, parts: Parts) -> Iterator[tuple[list[int], "Group"]]:
    """Yield row numbers that share a part and their channels."""
    if case.repeated:
        part = parts.of(case)
        yield [0], Group(case, parts, part, loading_of(case, part, case.rows), case.rows)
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
        for rows, loading in alike(cycles):
            chosen = [numbers[row] for row in rows]
            yield chosen, Group(case, parts, part, loading, [case.rows[n] for n in chosen])


class Group:
    """Rows that act on one part."""

    def __init__(
        self, case: Case, parts: Parts, part: Part, loading: Loading, rows: Sequence[Row]
    ) -> None:
        self._case, self._parts, self._part = case, parts, part
        self._loading, self._rows = loading, rows
        geometry = rows[0].geometry if rows else case.geometry
        self._geometry = geometry.model_dump(mode="json", exclude_none=True)

    def results(self, label: str, method: Method) -> list[Result]:
        case, part, material = self._case, self._part, self._case.material
        try:
            stresses = as_stresses(method, part, material, self._loading)
            nominals, plastic = nominal_stresses(stresses, part), is_plastic(method)
            predictions = self._predict(method, nominals)
        except InputError as error:  # a method knows the table, but not the file
            if str(error).startswith("["):
                raise type(error)(f"{case.label} {error}") from None
            raise
        shared = [
            *part.warnings,
            *checks.material_warnings(material, method.name),
            *case.cautions,
            *checks.slip_warnings(material, part.section.diameter),
        ]
        supported = method.name == "auto" or part.notch.form is None
        plain = plain_lives(stresses, part.section, material, supported).tolist()
        results, measured = [], isinstance(part.notch, MeasuredNotch)
        for n, (found, nominal) in enumerate(zip(predictions, nominals, strict=True)):
            found = with_static_failure(found, nominal, material, method.name, plastic)
            warnings = [
                *checks.load_warnings(nominal.amplitude, nominal.net_peak, material, plastic),
                *checks.life_warnings(found.life, self._loading, method.name),
                *plain_bar_warnings(found.life, plain[n]),
                *found.warnings,
                *shared,
            ]
            load = None if case.repeated else self._rows[n].load
            loads = self._nominal_loads(nominal.row, stresses)
            results.append(
                Result(
                    **vars(replace(found, warnings=tuple(dict.fromkeys(warnings)))),
                    case=case.repeated.stem if case.repeated else self._rows[n].name,
                    method=label,
                    life_unit="repeats" if case.repeated else "cycles",
                    nominal_stress=nominal.amplitude,
                    nominal_section=part.section.name,
                    nominal_diameter=part.section.diameter,
                    nominal_bore=part.section.bore,
                    test_life=load.test_life if load else None,
                    runout=load.runout if load else False,
                    published_life=load.published_life if load else None,
                    geometry=self._geometry,
                    loads=loads,
                    **notch_factors(found, nominal.amplitude, loads, measured),
                )
            )
        return results

    def build(self, table: Mapping[str, Any], where: str) -> Part:
        """Return a further part, such as the specimen that a method is calibrated on."""
        return self._parts.of(self._case, read_geometry(table, where, self._case.source.folder))

    def _predict(self, method: Method, nominals: Sequence[Nominal]) -> list[Prediction]:
        """A code checks steady loads for yielding. The other methods have nothing to say."""
        worst = max(nominals, key=lambda nominal: nominal.peak)
        checks.refuse_absurd(worst.peak, self._case.material, worst.where)
        if not (isinstance(method, Code) or any(nominal.amplitude for nominal in nominals)):
            return [Prediction(None)] * len(self._loading)
        return with_other_radii(
            lambda part: predict(method, part, self._case.material, self._loading, self.build),
            self._part,
        )

    def _nominal_loads(self, n: int, loading: Loading) -> Mapping[str, Any]:
        """Return a row's loads, a history's envelope, or a spectrum's largest block."""
        loading = loading.cycles if isinstance(loading, Blocks) else loading
        if isinstance(loading, History):
            amplitudes, means, loads = np.ptp(loading.samples, axis=0) / 2, loading.middle, {}
        else:
            amplitudes, means = np.hypot(loading.sine[n], loading.cosine[n]), loading.mean[n]
            loads = {"phase": self._rows[n].load.phase}
            for key in GAUGED.values():
                strains = self._rows[n].load.nominal(key, self._part.section)
                loads |= {
                    k: x * self._case.load_factor
                    for k, x in zip((key, f"{key}_mean"), strains, strict=True)
                }
            if rotating := float(rotating_stress(loading)[n]):
                loads["rotating_bending_stress"] = rotating
                amplitudes = amplitudes * ["bending" not in c for c in loading.channels]
        pairs = list(zip(loading.channels, amplitudes.tolist(), means.tolist(), strict=True))
        stresses = {f"{channel}_stress": amplitude for channel, amplitude, _ in pairs}
        stresses |= {f"{channel}_stress_mean": mean for channel, _, mean in pairs}
        return {key: value for key, value in (stresses | loads).items() if value}
