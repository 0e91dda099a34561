"""Mesh convergence: `notchfe converge`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any

from notchfe._analysis.converge import RULES, Level, Trend, remesh
from notchfe._analysis.parts import current_parts
from notchfe._analysis.result import NO_FAILURE, as_json
from notchfe._case.case import Case, CaseLike, read_case
from notchfe._output.outcome import Outcome
from notchfe._output.page import Page
from notchfe._output.run_sheets import input_sheets
from notchfe._output.sheet import Picture, Sheet


@dataclass(frozen=True, eq=False)
class Convergence(Outcome):
    """Kt and lives on several meshes. `converged` judges the case's own mesh."""

    levels: tuple[Level, ...]
    trends: tuple[Trend, ...]
    converged: bool
    verdict: str
    _case: Case = field(repr=False)
    _cautions: tuple[str, ...] = field(repr=False)

    def _payload(self) -> dict[str, Any]:
        levels = [vars(v) | {"results": [as_json(r) for r in v.results]} for v in self.levels]
        return {
            "levels": levels,
            "trends": [asdict(one) for one in self.trends],
            "converged": self.converged,
            "verdict": self.verdict,
            "warnings": self._cautions,
        }

    def _records(self) -> list[dict[str, Any]]:
        return [
            {"refinement": level.refinement, "dofs": level.dofs}
            | {one.quantity: one.values[index] or float("inf") for one in self.trends}
            for index, level in enumerate(self.levels)
        ]

    def _page(self) -> Page:
        draw = partial(_draw, levels=self.levels, trends=self.trends)
        return Page(
            "convergence",
            f"Mesh convergence of {self._case.name}",
            self.verdict,
            [_sheet(self.levels, self.trends)],
            self._cautions,
            inputs=self._case.inputs,
            passed=self.converged,
            given=lambda: input_sheets(self._case),
            pictures=lambda: [
                Picture("convergence", "Deviation from the extrapolated values.", draw)
            ],
        )


def converge(
    case: CaseLike,
    overrides: Mapping[str, Any] | None = None,
    *,
    levels: int = 4,
    cache: bool = True,
) -> Convergence:
    """Remesh a case at several levels, of which one is finer than its own, and judge its mesh."""
    case, parts = read_case(case, overrides), current_parts(cache)
    found, trends = remesh(case, parts, levels)
    part = parts.of(case)
    converged = all(one.converged for one in trends) and not part.corners
    within = "{:.1%} in Kt and {:.0%} in life".format(*RULES[part.solver][1:])
    if part.corners:
        verdict = "Not converged: a sharp corner has no finite stress. Give it its real radius."
    elif converged:
        verdict = f"Converged: the case's mesh is within {within} of the extrapolated values."
    else:
        verdict = f"Not converged to {within}. Raise mesh.refinement."
    return Convergence(found, trends, converged, verdict, case, part.warnings)


def _sheet(levels: Sequence[Level], trends: Sequence[Trend]) -> Sheet:
    heads = [f"{level.dofs:,} dofs" for level in levels]
    heads = [
        head + "*" * (i == len(heads) - 2) + " " * heads[:i].count(head)
        for i, head in enumerate(heads)
    ]
    rows = [
        {
            "quantity": one.quantity,
            **{head: value or NO_FAILURE for head, value in zip(heads, one.values, strict=True)},
            "order": one.order and round(one.order, 1),
            "extrapolated": one.extrapolated,
            "error*": None if one.error is None else f"{one.error:.2%}",
            "converged": one.converged,
        }
        for one in trends
    ]
    note = (
        "* The case's own mesh. A blank order means that the last three values do not settle "
        "steadily, as is usual once they differ by noise; the finest value then stands."
    )
    return Sheet("convergence", "Kt and lives on each mesh", tuple(rows), note)


def _draw(ax: Any, levels: Sequence[Level], trends: Sequence[Trend]) -> None:
    dofs, labelled = [level.dofs for level in levels], set()
    for one in trends:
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
