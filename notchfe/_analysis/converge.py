"""Checking mesh convergence by remeshing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import log

from notchfe._analysis.assess import assess, checked_methods
from notchfe._analysis.parts import Parts, loaded_channels
from notchfe._analysis.result import Result
from notchfe._case.case import Case
from notchfe._errors import InputError
from notchfe._progress import task
from notchfe.fields._interface import concentration

# Per solver: the ratio of element sizes between levels, and the tolerances on Kt and on life.
RULES = {"axisymmetric": (2.0, 0.003, 0.02), "3d": (1.4, 0.02, 0.1)}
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


def remesh(case: Case, parts: Parts, levels: int) -> tuple[tuple[Level, ...], tuple[Trend, ...]]:
    """Solve a case on several meshes, of which one is finer than its own."""
    checked_methods(case)
    if case.shaft:
        raise InputError(
            f"{case.label}: a shaft on bearings has a mesh for each notch. Compare its safety "
            "factors on two of them: notchfe sweep CASE --vary mesh.refinement=1,1.5"
        )
    if not 3 <= levels <= 5:
        raise InputError(f"levels is {levels}. Choose 3 to 5; mesh.refinement shifts them all.")
    part = parts.of(case)
    if part.solver not in RULES:
        raise InputError(
            f"{case.label}: outside results cannot be remeshed. Refine them at source."
        )
    ratio, kt_tolerance, life_tolerance = RULES[part.solver]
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
    return tuple(found), tuple(trends)


def _level(case: Case, parts: Parts) -> Level:
    solved = parts.of(case).field(loaded_channels(case))
    kt = {
        channel: dict(zip(("principal", "von_mises"), concentration(solved, channel), strict=True))
        for channel in solved.channels
    }
    results = assess(case, parts) if case.rows or case.repeated else ()
    return Level(case.mesh.refinement, solved.dofs, kt, results)
