"""Checking mesh convergence by remeshing: `notchfe converge`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from math import log
from pathlib import Path
from typing import Any

from notchfe._analysis.assess import assess, checked_methods
from notchfe._analysis.kt import loaded_channels
from notchfe._analysis.parts import Parts
from notchfe._analysis.result import NO_FAILURE, Result, as_json
from notchfe._analysis.run_sheets import input_sheets
from notchfe._case.case import Case, CaseLike, read_case
from notchfe._errors import InputError
from notchfe._output.outcome import Outcome
from notchfe._output.sheet import Picture, Sheet
from notchfe._progress import task
from notchfe.fields._interface import concentration

# Per solver: the ratio of element sizes between levels, and the tolerances on Kt and on life.
_RULES = {"axisymmetric": (2.0, 0.003, 0.02), "3d": (1.4, 0.02, 0.1)}
_PLAUSIBLE_ORDERS = (0.5, 6.0)


@dataclass(frozen=True)
class Level:
    refinement: float
    dofs: int
    kt: Mapping[str, Mapping[str, float]]  # load -> "principal" and "von_mises"
    results: tuple[Result, ...]


@dataclass(frozen=True)
class Trend:
    """How one quantity moves from the coarsest mesh to the finest."""

    quantity: str
    values: tuple[float | None, ...]
    order: float | None  # None where the last three values do not settle steadily
    extrapolated: float | None  # by Richardson's rule; without an order, the finest value
    error: float | None  # of the case's own mesh, relative
    converged: bool


def trend(quantity: str, values: Sequence[float | None], ratio: float, tolerance: float) -> Trend:
    """Judge the last but one of `values`, whose element size falls by `ratio` each time."""
    coarse, own, fine = values[-3:]
    if own is None or fine is None:
        return Trend(quantity, tuple(values), None, fine, None, own == fine)
    order, limit = None, fine
    if coarse is not None and (own - coarse) * (fine - own) > 1e-18 * fine**2:
        observed = log((own - coarse) / (fine - own)) / log(ratio)
        if _PLAUSIBLE_ORDERS[0] <= observed <= _PLAUSIBLE_ORDERS[1]:
            order, limit = observed, fine + (fine - own) / (ratio**observed - 1)
    if order is None or limit <= 0:  # bound the error as if the order were 2
        order, limit, error = None, fine, abs(own / fine - 1) / (1 - ratio**-2)
    else:
        error = abs(own / limit - 1)
    return Trend(quantity, tuple(values), order, limit, error, error <= tolerance)


@dataclass(frozen=True, eq=False)
class Convergence(Outcome):
    """Kt and lives on several meshes. `converged` judges the case's own mesh."""

    _stem = "convergence"
    levels: tuple[Level, ...]
    trends: tuple[Trend, ...]
    converged: bool
    verdict: str
    _case: Case = field(repr=False)
    _cautions: tuple[str, ...] = field(repr=False)

    def _title(self) -> str:
        return f"Mesh convergence of {self._case.name}"

    def _payload(self) -> dict[str, Any]:
        levels = [vars(v) | {"results": [as_json(r) for r in v.results]} for v in self.levels]
        return {
            "levels": levels,
            "trends": [asdict(one) for one in self.trends],
            "converged": self.converged,
            "verdict": self.verdict,
            "warnings": self._cautions,
        }

    def _sheets(self) -> list[Sheet]:
        heads = [f"{level.dofs:,} dofs" for level in self.levels]
        heads = [
            head + "*" * (i == len(heads) - 2) + " " * heads[:i].count(head)
            for i, head in enumerate(heads)
        ]
        rows = [
            {
                "quantity": one.quantity,
                **{
                    head: value or NO_FAILURE for head, value in zip(heads, one.values, strict=True)
                },
                "order": one.order and round(one.order, 1),
                "extrapolated": one.extrapolated,
                "error*": None if one.error is None else f"{one.error:.2%}",
                "converged": one.converged,
            }
            for one in self.trends
        ]
        note = (
            "* The case's own mesh. A blank order means that the last three values do not settle "
            "steadily, as is usual once they differ by noise; the finest value then stands."
        )
        return [Sheet("convergence", self.verdict, tuple(rows), note)]

    def _report_sheets(self) -> list[Sheet]:
        return [*self._sheets(), *input_sheets(self._case)]

    def _pictures(self) -> list[Picture]:
        return [Picture("convergence", "Deviation from the extrapolated values.", self._draw)]

    def _draw(self, ax: Any) -> None:
        dofs, labelled = [level.dofs for level in self.levels], set()
        for one in self.trends:
            if one.extrapolated and all(one.values):
                change = [100 * (value / one.extrapolated - 1) for value in one.values if value]
                life = one.quantity.startswith("life")
                name = "lives" if life else one.quantity
                style = {"color": "0.45", "lw": 0.8, "ms": 3} if life else {"zorder": 3}
                ax.plot(dofs, change, "o-", label=None if name in labelled else name, **style)
                labelled.add(name)
        ax.axvline(dofs[-2], color="0.2", ls=":", label="the case's mesh")
        ax.set(xscale="log", xlabel="unknowns", ylabel="deviation from the extrapolated value, %")
        ax.set_xticks(dofs, [f"{count:,}" for count in dofs])
        ax.set_xticks([], minor=True)
        ax.grid(alpha=0.3)
        ax.legend()

    def _warnings(self) -> Sequence[str]:
        return self._cautions

    def _inputs(self) -> Sequence[Path]:
        return self._case.inputs


def converge(
    case: CaseLike,
    overrides: Mapping[str, Any] | None = None,
    *,
    levels: int = 4,
    cache: bool = True,
) -> Convergence:
    """Remesh a case at several levels, of which one is finer than its own, and judge its mesh."""
    case, parts = read_case(case, overrides), Parts(cache)
    checked_methods(case)
    if not 3 <= levels <= 5:
        raise InputError(f"levels is {levels}. Choose 3 to 5; mesh.refinement shifts them all.")
    part = parts.of(case)
    if part.solver not in _RULES:
        raise InputError(
            f"{case.label}: outside results cannot be remeshed. Refine them at source."
        )
    ratio, kt_tolerance, life_tolerance = _RULES[part.solver]
    found = []
    with task("Remeshing", levels) as advance:
        for step in range(2 - levels, 2):
            mesh = case.mesh.model_copy(update={"refinement": case.mesh.refinement * ratio**step})
            found.append(_level(replace(case, mesh=mesh), parts))
            advance(1)
    trends = [
        trend(
            f"von Mises Kt, {channel}",
            [v.kt[channel]["von_mises"] for v in found],
            ratio,
            kt_tolerance,
        )
        for channel in found[0].kt
    ] + [
        trend(
            f"life {r.case} ({r.method})", [v.results[i].life for v in found], ratio, life_tolerance
        )
        for i, r in enumerate(found[0].results)
    ]
    singular = bool(part.corners)
    converged = all(one.converged for one in trends) and not singular
    verdict = _verdict(
        converged, singular, f"{kt_tolerance:.1%} in Kt and {life_tolerance:.0%} in life"
    )
    return Convergence(tuple(found), tuple(trends), converged, verdict, case, tuple(part.warnings))


def _level(case: Case, parts: Parts) -> Level:
    solved = parts.of(case).field(loaded_channels(case))
    kt = {
        channel: dict(zip(("principal", "von_mises"), concentration(solved, channel), strict=True))
        for channel in solved.channels
    }
    results = assess(case, parts) if case.rows or case.history else ()
    return Level(case.mesh.refinement, solved.dofs, kt, results)


def _verdict(converged: bool, singular: bool, tolerances: str) -> str:
    if singular:
        return "Not converged: a sharp corner has no finite stress. Give it its real radius."
    if converged:
        return f"Converged: the case's mesh is within {tolerances} of the extrapolated values."
    return f"Not converged to {tolerances}. Raise mesh.refinement."
