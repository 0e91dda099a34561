"""The value of one key, or the load factor, that gives a target life."""

from collections.abc import Mapping, Sequence
from math import inf, isfinite, log
from numbers import Real
from typing import Any, NamedTuple

from notchfe._analysis.assess import assess, checked_methods
from notchfe._analysis.parts import Parts
from notchfe._analysis.result import NO_FAILURE, Result, cycles
from notchfe._analysis.solve_for_search import Search
from notchfe._case.case import Case, CaseLike, read_case
from notchfe._errors import ComputationError, InputError
from notchfe._io.plain import cell_text
from notchfe._progress import task

LOAD_FACTOR = "load_factor"
_DOUBLINGS, _LOAD_DOUBLINGS = 5, 12  # how far from the case's own value to look, either way
_JUMP = 1.05  # a solution with this many times the target life lies at a jump


class Found(NamedTuple):
    value: float
    life: float | None  # the shortest there
    results: tuple[Result, ...]
    warnings: tuple[str, ...]
    at_least: bool  # larger values are the ones that reach the target
    trials: Mapping[float, float | None]
    case: Case


def find_value(
    case: CaseLike, life: float, key: str, overrides: dict[str, Any], between: Any, parts: Parts
) -> Found:
    if not _is_number(life) or life <= 0:
        raise InputError(f"life is {life!r}. Give a positive number of cycles, such as 1e6.")
    trials = _Trials(case, overrides, key, float(life), parts)
    with task(f"Solving for {key}") as advance:
        search = Search(lambda value: (advance(1), trials.margin(value))[1])
        if between is None:
            start = _own_value(read_case(case, overrides), key)
            search.widen(start, _LOAD_DOUBLINGS if key == LOAD_FACTOR else _DOUBLINGS)
        else:
            search.scan(*_range(between))
        crossings = search.crossings()
    if not search.margins:
        raise next(iter(search.errors.values()))
    if not crossings:
        raise ComputationError(trials.explain_absence(search))
    return trials.solution(search, crossings)


class _Trials:
    """The case at each value that has been tried."""

    def __init__(
        self, case: CaseLike, overrides: dict[str, Any], key: str, target: float, parts: Parts
    ) -> None:
        self._case, self._overrides, self._key = case, overrides, key
        self._target, self._parts = target, parts
        self._results: dict[float, tuple[Result, ...]] = {}

    def margin(self, value: float) -> float:
        self._case = read_case(self._case, self._overrides | {self._key: value})
        self._results[value] = assess(self._case, self._parts)
        return log((self._life(value) or inf) / self._target)

    def solution(self, search: Search, crossings: list[tuple[float, float]]) -> Found:
        (value, failing), *others = crossings
        life, warnings = self._life(value), []
        if (life or inf) > _JUMP * self._target:
            gaps = [e for x, e in search.errors.items() if (x - value) * (x - failing) < 0]
            cause = f"Values in between gave no life: {gaps[0]}" if gaps else "No value gives it."
            warnings.append(
                f"The life jumps past the target, from {self._describe(failing)} to "
                f"{self._describe(value)}. {cause}"
            )
        if others:
            places = ", ".join(f"{other:.4g}" for other, _ in others)
            warnings.append(
                f"The life is not monotonic: it also crosses the target at {self._key} = {places}. "
                "The lowest crossing is shown, and its bound holds only up to the next."
            )
        trials = {tried: self._life(tried) for tried in sorted(self._results)}
        case = read_case(self._case, {self._key: value})
        return Found(
            value, life, self._results[value], tuple(warnings), value > failing, trials, case
        )

    def explain_absence(self, search: Search) -> str:
        low, high = min(search.margins), max(search.margins)
        nearest = min(search.margins, key=lambda value: abs(search.margins[value]))
        side = "above" if search.margins[nearest] >= 0 else "below"
        text = (
            f"No solution for {self._key} from {low:.4g} to {high:.4g}: the life stays {side} "
            f"{cell_text(self._target)} at all {len(search.margins)} values tried. "
            f"The nearest is {self._describe(nearest)}."
        )
        if not search.errors:
            return f"{text} Search a wider range, or vary another key."
        beyond = min(search.errors, key=lambda value: abs(value - nearest))
        return f"{text} At {beyond:.4g} there is no life: {search.errors[beyond]}"

    def _life(self, value: float) -> float | None:
        return min((r.life for r in self._results[value] if r.life is not None), default=None)

    def _describe(self, value: float) -> str:
        life, unit = cycles(self._life(value)), self._results[value][0].life_unit
        return f"{f'{cell_text(life)} {unit}' if life else NO_FAILURE} at {value:.6g}"


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and isfinite(value)


def _range(between: Any) -> tuple[float, float]:
    ends = list(between) if isinstance(between, Sequence) else []
    if len(ends) != 2 or not all(map(_is_number, ends)) or ends[0] == ends[1]:
        raise InputError(f"between is {between!r}. Give two different numbers, such as 0.2 and 2.")
    return float(min(ends)), float(max(ends))


def _own_value(case: Case, key: str) -> float:
    """Return the value that `key` has in the case, in notchfe's units."""
    loads = [dict(row.load) for row in case.rows]
    methods = [dict(method) for method in checked_methods(case).values()]
    node: Any = {
        "geometry": case.geometry,
        "material": case.material,
        "mesh": case.mesh,
        "method": methods[0] | {str(n): options for n, options in enumerate(methods)},
        "load": (loads[0] if loads else {}) | {str(n): load for n, load in enumerate(loads)},
        LOAD_FACTOR: case.load_factor,
    }
    for name in key.split("."):
        if isinstance(node, list | tuple):
            node = {str(number): item for number, item in enumerate(node)}
        node = node.get(name) if isinstance(node, Mapping) else getattr(node, name, None)
    if _is_number(node) and node != 0:
        return float(node)
    checked_methods(read_case(case, {key: 1.0}) if node is None else case)  # names a misspelt key
    raise InputError(
        f"{case.label}: {key} has no number other than zero to start the search from. "
        "Give the range to search, as --between LOW HIGH."
    )
