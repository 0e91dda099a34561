"""The value of one key, or the load factor, that gives a target life or safety factor."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf, isfinite, log
from numbers import Real
from typing import Any, NamedTuple

from notchfe._analysis.assess import assess, checked_methods
from notchfe._analysis.parts import Parts
from notchfe._analysis.result import NO_FAILURE, Result, cycles
from notchfe._analysis.sites import shaft_lives
from notchfe._analysis.solve_for_search import Search
from notchfe._analysis.verdict import Verdict, judge, with_deciding_methods
from notchfe._case.case import Case, CaseLike, read_case
from notchfe._cautions import caution, unsafe
from notchfe._errors import ComputationError, InputError
from notchfe._io.plain import cell_text
from notchfe._progress import task
from notchfe._shaft.service import UNLIMITED

LOAD_FACTOR = "load_factor"
_JUMP = 1.05  # a solution with this many times the target lies at a jump
MEDIAN, DESIGN, SAFETY = "life", "design life", "safety factor"  # what a search can aim at


class Trial(NamedTuple):
    """The case at one value of the key."""

    case: Case
    results: tuple[Result, ...]
    verdict: Verdict | None

    def reached(self, aim: str) -> float | None:
        """Return the least of all rows, notches and methods. None means no failure."""
        if aim == SAFETY and self.verdict:
            return self.verdict.summary()["governing"]["safety"]
        lives = ((aim == DESIGN and r.design_life) or r.life for r in self.results)
        return min((life for life in lives if life is not None), default=None)


class Found(NamedTuple):
    aim: str
    target: float
    value: float
    trial: Trial  # at that value
    warnings: tuple[str, ...]
    at_least: bool  # larger values are the ones that reach the target
    reached: Mapping[float, float | None]  # at each value that was tried


def find_values(
    case: CaseLike,
    life: float | str | None,
    safety: float | None,
    key: str,
    overrides: dict[str, Any],
    between: Any,
    parts: Parts,
) -> tuple[Found, Found | None]:
    """Return the answer for the safety factor or the life, and then that for the design life."""
    if not (life is None or isinstance(life, str) or (_is_number(life) and life > 0)):
        raise InputError(f"life is {life!r}. Give a positive number of cycles, such as 1e6.")
    aim = SAFETY if safety is not None or life is None else MEDIAN
    if safety is not None:
        overrides = overrides | {"service.safety": safety}
    if life is not None and (aim == SAFETY or isinstance(life, str)):
        overrides, life = overrides | {"service.life": life}, None
    problem = _Problem(case, overrides, key, between, life, aim == SAFETY, parts)
    found = problem.solve(aim)
    if aim == SAFETY or not problem.has_design_lives():
        return found, None
    try:
        return found, problem.solve(DESIGN)
    except ComputationError as error:
        warning = unsafe(
            "median-target",
            f"This value is for the median life, which half of all parts miss. {error}",
        )
        return found._replace(warnings=(warning, *found.warnings)), None


@dataclass
class _Problem:
    """The searches for one key, which share their trials."""

    case: CaseLike
    overrides: dict[str, Any]
    key: str
    between: Any
    life: Any  # the target; None leaves it to [service]
    judged: bool  # each trial needs a verdict
    parts: Parts
    trials: dict[float, Trial] = field(default_factory=dict)
    latest: Case | None = None  # it holds the tables that have been read

    def solve(self, aim: str) -> Found:
        with task(f"Solving for {self.key}") as advance:
            search = Search(lambda value: (advance(1), self._margin(aim, value))[1])
            if self.between is None:
                case = read_case(self.case, self.overrides)
                case = with_deciding_methods(case) if self.judged else case
                search.widen(_own_value(case, self.key), *_steps(case, self.key))
            else:
                search.scan(*_range(self.between))
            crossings = search.crossings()
        if not search.margins:
            raise next(iter(search.errors.values()))
        if not crossings:
            raise ComputationError(self._explain_absence(aim, search))
        return self._solution(aim, search, crossings)

    def has_design_lives(self) -> bool:
        return any(r.design_life for trial in self.trials.values() for r in trial.results)

    def _margin(self, aim: str, value: float) -> float:
        if value not in self.trials:
            self.latest = read_case(self.latest or self.case, self.overrides | {self.key: value})
            self.trials[value] = self._trial(self.latest)
        reached = self.trials[value].reached(aim)
        return log(max(inf if reached is None else reached, 1e-300) / self._target(aim, value))

    def _trial(self, case: Case) -> Trial:
        if not self.judged:
            lives = shaft_lives(case, self.parts)[2] if case.shaft else assess(case, self.parts)
            return Trial(case, lives, None)
        if not case.in_service:
            raise InputError(
                "There is no target. Give a life (--life) or a safety factor (--safety)."
            )
        verdict = judge(case, self.parts)
        for text in verdict.summary()["unknown"]:
            raise InputError(f"{case.label}: the safety is unknown at the {text}.")
        return Trial(verdict.case, verdict.results, verdict)

    def _target(self, aim: str, value: float) -> float:
        case = self.trials[value].case
        return case.service.safety if aim == SAFETY else self.life or case.demand.life or UNLIMITED

    def _solution(self, aim: str, search: Search, crossings: list[tuple[float, float]]) -> Found:
        (value, failing), *others = crossings
        warnings = []
        if search.margins[value] > log(_JUMP):
            gaps = [e for x, e in search.errors.items() if (x - value) * (x - failing) < 0]
            cause = f"Values in between gave no life: {gaps[0]}" if gaps else "No value gives it."
            warnings.append(
                caution(
                    "target-jumped",
                    f"The {aim} jumps past the target, from {self._describe(aim, failing)} to "
                    f"{self._describe(aim, value)}. {cause}",
                )
            )
        if others:
            places = ", ".join(f"{other:.4g}" for other, _ in others)
            warnings.append(
                caution(
                    "not-monotonic",
                    f"The {aim} is not monotonic: it also crosses the target at {self.key} = "
                    f"{places}. The lowest crossing is shown, and its bound holds only up to the "
                    "next.",
                )
            )
        reached = {tried: self.trials[tried].reached(aim) for tried in sorted(search.margins)}
        target, trial = float(self._target(aim, value)), self.trials[value]
        return Found(aim, target, value, trial, tuple(warnings), value > failing, reached)

    def _explain_absence(self, aim: str, search: Search) -> str:
        low, high = min(search.margins), max(search.margins)
        nearest = min(search.margins, key=lambda value: abs(search.margins[value]))
        side = "above" if search.margins[nearest] >= 0 else "below"
        text = (
            f"No solution for {self.key} from {low:.4g} to {high:.4g}: the {aim} stays {side} "
            f"{cell_text(float(self._target(aim, nearest)))} at all {len(search.margins)} values "
            f"tried. The nearest is {self._describe(aim, nearest)}."
        )
        if (verdict := self.trials[nearest].verdict) and verdict.statics:
            text += f" There the {verdict.notches[verdict.governing].name} governs."
        if not search.errors:
            return f"{text} Search a wider range, or vary another key."
        beyond = min(search.errors, key=lambda value: abs(value - nearest))
        return f"{text} At {beyond:.4g} there is no {aim}: {search.errors[beyond]}"

    def _describe(self, aim: str, value: float) -> str:
        trial = self.trials[value]
        reached, unit = cycles(trial.reached(aim)), f" {trial.results[0].life_unit}"
        text = NO_FAILURE if reached is None else cell_text(reached) + unit * (aim != SAFETY)
        return f"{text} at {value:.6g}"


def _steps(case: Case, key: str) -> tuple[int, float]:
    """Return how many steps to look either way from the case's own value, and their ratio."""
    if case.shaft and key.startswith("geometry.diameters"):  # a doubled one is another shaft
        return 8, 1.08
    return 12 if key == LOAD_FACTOR else 5, 2.0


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
        "surface": case.material.surface,
        "service": case.service,
        "feature": [
            {**vars(feature), **feature.dimensions, **feature.surface} for feature in case.features
        ],
        **(vars(case.shaft) if case.shaft else {}),
        LOAD_FACTOR: case.load_factor,
    }
    for name in key.split("."):
        if isinstance(node, tuple) and len(node) == 1 and key.startswith("geometry.radii"):
            break
        if isinstance(node, list | tuple):
            node = {str(number): item for number, item in enumerate(node)}
        node = node.get(name) if isinstance(node, Mapping) else getattr(node, name, None)
    node = node[0] if isinstance(node, tuple) and len(node) == 1 else node  # one radius for all
    if _is_number(node) and node != 0:
        return float(node)
    checked_methods(read_case(case, {key: 1.0}) if node is None else case)  # names a misspelt key
    raise InputError(
        f"{case.label}: {key} has no number other than zero to start the search from. "
        "Give the range to search, as --between LOW HIGH."
    )
