"""Running a case over a grid of designs: `notchfe sweep`."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from notchfe._analysis.assess import assess, checked_methods
from notchfe._analysis.parts import Parts
from notchfe._analysis.result import Result, as_json
from notchfe._analysis.run_sheets import input_sheets
from notchfe._analysis.sweeps import output
from notchfe._analysis.sweeps.journal import Journal, digest
from notchfe._analysis.sweeps.values import designs
from notchfe._analysis.sweeps.workers import Crash, Task, available_cores, packed, run_locally
from notchfe._case.case import Case, CaseLike, read_case
from notchfe._errors import ComputationError, InputError, NotchfeError
from notchfe._io.plain import plain
from notchfe._output.outcome import Outcome
from notchfe._output.sheet import Picture, Sheet
from notchfe._progress import Advance, task
from notchfe.fields._interface import Factors
from notchfe.shapes._section import CHANNELS

_MOST_WORKERS = 256
_SECTION_KEYS = ("diameter", "net_diameter", "bore", "diameters")

Entry = dict[str, Any]  # a design's answer in JSON's types, as it travels and is journalled


@dataclass(frozen=True)
class Design:
    """One combination of values, with its results or else the reason why it has none."""

    parameters: Mapping[str, Any]
    results: tuple[Result, ...] = ()
    kt: Mapping[str, Factors] = field(default_factory=dict)  # of the loads that the case applies
    error: str | None = None


@dataclass(frozen=True, eq=False)
class Sweep(Outcome):
    """The designs of a sweep, in order: `result.runs[0].results[0].life`."""

    _stem = "sweep"
    runs: tuple[Design, ...]
    _case: Case = field(repr=False)
    _files: tuple[Path, ...] = field(repr=False)
    _resumed: int = field(repr=False)

    def _title(self) -> str:
        return f"{self._case.name}: sweep of {', '.join(self.runs[0].parameters)}"

    def _payload(self) -> dict[str, Any]:
        runs = [
            {"parameters": run.parameters, "error": run.error}
            if run.error is not None
            else {
                "parameters": run.parameters,
                "results": [as_json(result) for result in run.results],
                "kt": {channel: asdict(found) for channel, found in run.kt.items()},
            }
            for run in self.runs
        ]
        return {"name": self._case.name, "runs": runs, "notes": self._notes()}

    def _sheets(self) -> list[Sheet]:
        return [output.short_sheet(self.runs)]

    def _file_sheets(self) -> list[Sheet]:
        return [output.full_sheet(self.runs)]

    def _report_sheets(self) -> list[Sheet]:
        settings, material = input_sheets(self._case)
        return [*self._sheets(), replace(settings, title="Inputs of the first design"), material]

    def _pictures(self) -> list[Picture]:
        life = Picture("life", "Life of each design.", partial(output.draw_lives, runs=self.runs))
        caption = "Stress concentration factors, from the largest principal stress."
        kt = Picture("kt", caption, partial(output.draw_factors, runs=self.runs))
        return [life, kt] if any(f.principal for r in self.runs for f in r.kt.values()) else [life]

    def _warnings(self) -> list[str]:
        return [f"({number}) {text}" for text, number in output.messages(self.runs).items()]

    def _notes(self) -> list[str]:
        notes = list(self._case.notes)
        if failed := sum(run.error is not None for run in self.runs):
            notes.append(f"{failed} of {len(self.runs)} designs failed.")
        if self._resumed:
            notes.append(f"Resumed: {self._resumed} of {len(self.runs)} designs were done before.")
        return notes + section_note(self._case, list(self.runs[0].parameters))

    def _inputs(self) -> Sequence[Path]:
        return self._files


def sweep(
    case: CaseLike,
    vary: Mapping[str, Any],
    overrides: Mapping[str, Any] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    cache: bool = True,
) -> Sweep:
    """Run a case for every combination of values, such as {"geometry.radius": [0.2, 0.5, 1]}.

    Values are a sequence, or text as on the command line ("0.2:2:10"). The designs run in `workers`
    local processes, by default one per core, or on the Dask cluster at the address `scheduler`.
    A design that fails has an `error` in place of results. With `cache`, a sweep that was
    interrupted resumes.
    """
    grid = designs(vary)
    _check_workers(workers, scheduler)
    first = _first_possible(case, dict(overrides or {}), grid)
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
        results, kt = assess(case, parts), {}
        geometries = [row.geometry for row in case.rows] or [case.geometry]
        if all(geometry == geometries[0] for geometry in geometries):
            loads = {key.partition("_stress")[0] for result in results for key in result.loads}
            part = parts.of(case, geometries[0])
            kt = {c: asdict(part.kt(c)) for c in CHANNELS if c in loads}
        return plain({"results": [vars(result) for result in results], "kt": kt})
    except NotchfeError as error:
        return _failure(error)


def section_note(case: Case, keys: Sequence[str]) -> list[str]:
    """Say so where a change of section also changes the force, which is easy to overlook."""
    stated = {key for row in case.rows for key, value in row.load if value} | set(
        case.history or ()
    )
    sizes = any(key.split(".")[:2] == ["geometry", name] for key in keys for name in _SECTION_KEYS)
    note = (
        "The loads are nominal stresses, so a larger nominal section also carries a larger force. "
        "To keep the load fixed, state forces and moments."
    )
    return [note] if sizes and any("_stress" in key for key in stated) else []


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

    def finish(self) -> Sweep:
        """After a crash the journal stays, so that a second try repeats only what failed."""
        entries = [self._entries[number] for number in range(len(self._grid))]
        if self._complete:
            self._journal.discard()
        if all("error" in entry for entry in entries):
            kind = InputError if all(entry["input"] for entry in entries) else ComputationError
            raise kind(f"Every design failed. The first: {entries[0]['error']}")
        runs = tuple(map(_design, self._grid, entries))
        return Sweep(runs, self._first, tuple(self._files), self._resumed)


def _check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("A Dask cluster has its own workers. Give workers or scheduler, not both.")
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= _MOST_WORKERS):
        raise InputError(f"workers is {workers!r}. Give a whole number from 1 to {_MOST_WORKERS}.")


def _read(case: CaseLike, overrides: Mapping[str, Any]) -> Case:
    case = read_case(case, overrides)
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
        for result in entry["results"]
    ]
    kt = {channel: Factors(**values) for channel, values in entry["kt"].items()}
    return Design(parameters, tuple(Result(**result) for result in results), kt)  # type: ignore[arg-type]
