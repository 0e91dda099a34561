"""Running a case over a grid of designs."""

from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from notchfe._analysis.assess import assess, checked_methods
from notchfe._analysis.parts import Parts
from notchfe._analysis.result import Result
from notchfe._analysis.sweeps.journal import Journal, digest
from notchfe._analysis.sweeps.values import designs
from notchfe._analysis.sweeps.workers import Crash, Task, available_cores, packed, run_locally
from notchfe._analysis.verdict import judge, with_deciding_methods
from notchfe._case.case import Case, CaseLike, read_case
from notchfe._cautions import from_codes, with_codes
from notchfe._errors import ComputationError, InputError, NotchfeError
from notchfe._io.plain import plain
from notchfe._progress import Advance, task
from notchfe.fields._interface import Factors
from notchfe.shapes._section import CHANNELS

_MOST_WORKERS = 256

Entry = dict[str, Any]  # a design's answer in JSON's types, as it travels and is journalled


@dataclass(frozen=True)
class Design:
    """One combination of values, with its results or else the reason why it has none."""

    parameters: Mapping[str, Any]
    results: tuple[Result, ...] = ()
    kt: Mapping[str, Factors] = field(default_factory=dict)  # of the loads that the case applies
    error: str | None = None
    verdict: Mapping[str, Any] | None = None  # of a shaft, or of a case with [service]


class Swept(NamedTuple):
    runs: tuple[Design, ...]
    first: Case  # of the first possible design
    inputs: tuple[Path, ...]
    resumed: int  # designs that had been done before


def run_designs(
    case: CaseLike,
    vary: Mapping[str, Any],
    overrides: Mapping[str, Any],
    workers: int | None,
    scheduler: str | None,
    cache: bool,
) -> Swept:
    grid = designs(vary)
    _check_workers(workers, scheduler)
    first = _first_possible(case, dict(overrides), grid)
    progress = _Progress(first, grid, Journal(digest(first, grid), cache), cache)
    with task("Sweeping", len(grid)) as advance:
        tasks = progress.tasks(advance)
        if scheduler is None:
            answers = run_locally(tasks, min(workers or available_cores(), len(grid)))
        else:
            from notchfe._analysis.sweeps.cluster import run_on_cluster

            answers = run_on_cluster(tasks, scheduler)
        with closing(answers):
            for number, answer in answers:
                progress.record(number, answer)
                advance(1)
    return progress.finish()


def evaluate(case: Case, cache: bool) -> Entry:
    """Run one design. This is all that a worker does, and it reads none of the case's files."""
    parts = Parts(cache)
    try:
        if case.in_service:
            verdict = judge(case, parts)
            kt = verdict.notches[verdict.governing].as_json()["kt"]
            lives = [vars(result) for result in verdict.results]
            return with_codes(plain({"results": lives, "kt": kt, "verdict": verdict.summary()}))
        results, kt = assess(case, parts), {}
        geometries = [row.geometry for row in case.rows] or [case.geometry]
        if all(geometry == geometries[0] for geometry in geometries):
            loads = {key.partition("_stress")[0] for result in results for key in result.loads}
            part = parts.of(case, geometries[0])
            kt = {c: asdict(part.kt(c)) for c in CHANNELS if c in loads}
        return with_codes(plain({"results": [vars(result) for result in results], "kt": kt}))
    except NotchfeError as error:
        return _failure(error)


class _Progress:
    """Reads each design's case just before it is due, and gathers the answers."""

    def __init__(
        self, first: Case, grid: list[dict[str, Any]], journal: Journal, cache: bool
    ) -> None:
        self._first, self._grid, self._journal, self._cache = first, grid, journal, cache
        self._entries: dict[int, Entry] = {}
        self._keys: dict[int, str] = {}
        self._files = dict.fromkeys(first.inputs)
        self._resumed, self._complete = 0, True

    def tasks(self, advance: Advance) -> Iterator[Task]:
        for number, parameters in enumerate(self._grid):
            try:
                case = _read(self._first, parameters)
            except InputError as error:
                self._entries[number] = _failure(error)
                advance(1)
                continue
            self._files |= dict.fromkeys(case.inputs)
            key = self._keys[number] = digest(case) if self._cache else ""
            if key in self._journal.entries:
                self._entries[number] = self._journal.entries[key]
                self._resumed += 1
                advance(1)
            else:
                yield number, packed(evaluate, case, self._cache)

    def record(self, number: int, answer: Entry | Crash) -> None:
        if isinstance(answer, Crash):
            answer, self._complete = _failure(ComputationError(answer.reason)), False
        self._entries[number] = answer
        if "error" not in answer:
            self._journal.add(self._keys[number], answer)

    def finish(self) -> Swept:
        """After a crash the journal stays, so that a second try repeats only what failed."""
        entries = [self._entries[number] for number in range(len(self._grid))]
        if self._complete:
            self._journal.discard()
        if all("error" in entry for entry in entries):
            kind = InputError if all(entry["input"] for entry in entries) else ComputationError
            raise kind(f"Every design failed. The first: {entries[0]['error']}")
        runs = tuple(map(_design, self._grid, entries))
        return Swept(runs, self._first, tuple(self._files), self._resumed)


def _check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("A Dask cluster has its own workers. Give workers or scheduler, not both.")
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= _MOST_WORKERS):
        raise InputError(f"workers is {workers!r}. Give a whole number from 1 to {_MOST_WORKERS}.")


def _read(case: CaseLike, overrides: Mapping[str, Any]) -> Case:
    case = read_case(case, overrides)
    case = with_deciding_methods(case) if case.in_service else case
    checked_methods(case)
    return case


def _first_possible(case: CaseLike, overrides: dict[str, Any], grid: list[dict[str, Any]]) -> Case:
    """Return the first design that can be read. The case may be incomplete without the values."""
    errors = []
    for parameters in grid:
        try:
            return _read(case, overrides | parameters)
        except InputError as error:
            errors.append(str(error))
    raise InputError(errors[0])


def _failure(error: NotchfeError) -> Entry:
    return {"error": str(error), "input": isinstance(error, InputError)}


def _design(parameters: Mapping[str, Any], entry: Entry) -> Design:
    if "error" in entry:
        return Design(parameters, error=entry["error"])
    results = [
        {key: tuple(value) if isinstance(value, list) else value for key, value in result.items()}
        for result in map(from_codes, entry["results"])
    ]
    kt = {channel: Factors(**values) for channel, values in entry["kt"].items()}
    lives = tuple(Result(**result) for result in results)  # type: ignore[arg-type]
    return Design(
        parameters, lives, kt, verdict=from_codes(entry["verdict"]) if "verdict" in entry else None
    )
