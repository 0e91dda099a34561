"""S-N curves fitted to a table of tests."""

import re
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from notchfe._analysis.sn_table import Tested
from notchfe._cautions import caution, unsafe
from notchfe._errors import InputError, suggest
from notchfe._io.schema import Number, Schema
from notchfe.fatigue import _fitting as fitting
from notchfe.fatigue._fitting import KohoutVechet, Probability, Series
from notchfe.materials._material import SNCurve

_PLAIN = re.compile(r"\b(un-?notched|plain|smooth)\b", re.IGNORECASE)


class Request(Schema):
    survival: Probability | None = None
    confidence: Probability | None = None
    cycles: Annotated[Number, Field(ge=1, le=1e12)] = 2e6
    load: Literal["axial", "torsion", "bending"] | None = None


@dataclass(frozen=True)
class FittedSeries:
    """The curves of one series. Strengths are amplitudes in MPa."""

    specimen: str
    load: str
    mean: str  # empty where the load is fully reversed
    basquin: SNCurve  # the median
    scatter_band: float | None  # T_σ: strength at 10% survival ÷ that at 90%
    survival_curve: SNCurve | None
    kohout_vechet: KohoutVechet | None
    warnings: tuple[str, ...]
    tests: Series = field(repr=False)

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (self.specimen, self.load, self.mean)))


def fit_series(
    tested: list[Tested], request: Request, specimen: str | None, source: str
) -> tuple[tuple[FittedSeries, ...], dict[str, Any], list[str]]:
    """Return the series that can be fitted, the material of `specimen`, and warnings."""
    series, refused = [], []
    for one in tested:
        try:
            curve = fitting.fit_basquin(one.series, request.cycles)
        except InputError as error:
            refused.append(str(error))
        else:
            series.append(_fitted(one, curve, request))
    if not series:
        raise InputError(refused[0])
    material, cautions = _material(_plain(series, specimen, bool(refused)), source, request)
    return tuple(series), material, [*(f"Not fitted: {text}" for text in refused), *cautions]


def at_confidence(confidence: float | None) -> str:
    return f", at {100 * confidence:g}% confidence" if confidence else ""


def _fitted(one: Tested, curve: SNCurve, request: Request) -> FittedSeries:
    tests, lower, band = one.series, None, None
    if curve.scatter is not None:
        factor = partial(fitting.deviations, confidence=request.confidence, failures=tests.failures)
        band = fitting.scatter_band(curve, factor(0.9))
        lower = fitting.shifted(curve, factor(request.survival)) if request.survival else None
    elif request.survival or request.confidence:
        raise InputError(
            f"{tests.name}: the tests show no scatter, so they give no curve for a survival "
            "probability. It takes at least three failures that are not on one line."
        )
    bent = fitting.fit_kohout_vechet(tests)
    warnings = tuple(_doubts(tests, curve, request))
    return FittedSeries(one.specimen, one.load, one.mean, curve, band, lower, bent, warnings, tests)


def _doubts(tests: Series, curve: SNCurve, request: Request) -> list[str]:
    found = []
    if tests.failures < 6:
        found.append(
            caution(
                "few-tests",
                "Fewer than six specimens failed, so slope and scatter are uncertain. Test more, "
                "or give a confidence.",
            )
        )
    if request.survival and not request.confidence and tests.failures < 30:
        found.append(
            unsafe(
                "no-confidence",
                "The survival curve takes the scatter of a small sample as exact. Give a "
                "confidence, such as 0.95, for design.",
            )
        )
    failed = tests.failed()
    line = fitting.censored_line(np.log10(failed.stress), np.log10(failed.life), failed.runout)
    if curve.slope > -1.1 * line.slope:
        found.append(
            caution(
                "curve-bends",
                "Run-outs make the Basquin line over 10% flatter than the failures alone do, and "
                "widen its scatter: the curve bends at a fatigue limit, which Kohout-Věchet "
                "follows better. Use that curve at long lives.",
            )
        )
    if upper := fitting.slope_above_knee(failed):
        found.append(
            caution(
                "curve-bends",
                f"Late failures at the lowest level, {failed.stress.min():g} MPa, bend the line: "
                f"the levels above it give a slope of {upper:.3g}, not {curve.slope:.3g}. They "
                "may lie at the fatigue limit; for the finite-life slope, leave them out.",
            )
        )
    if not failed.life.min() / 10 <= curve.cycles <= 10 * tests.life.max():
        found.append(
            caution(
                "curve-extrapolated",
                "The strength is reported over a decade away from the tested lives. Choose "
                "cycles among them.",
            )
        )
    return found


def _plain(series: list[FittedSeries], specimen: str | None, gaps: bool) -> list[FittedSeries]:
    """Return the series of the specimen that stands for the material."""
    names = list(dict.fromkeys(fitted.specimen for fitted in series))
    if specimen is not None:
        chosen = [name for name in names if name.casefold() == specimen.casefold()]
        if not chosen:
            hint = suggest(specimen, names) if any(names) else "The table has one: leave it out."
            raise InputError(f"fit specimen: no fitted specimen '{specimen}'. {hint}")
    elif len(names) == 1 and not (gaps and names[0]):
        chosen = names
    else:
        chosen = [name for name in names if _PLAIN.search(name)]
    return [fitted for fitted in series if [fitted.specimen] == chosen]


def _material(
    series: list[FittedSeries], source: str, request: Request
) -> tuple[dict[str, Any], list[str]]:
    reversed_ = {fitted.load: fitted for fitted in series if not fitted.mean}
    if not reversed_:
        why = "it needs fully reversed tests" if series else "name the plain one with --specimen"
        return {}, [f"There is no material block: {why}."]
    chosen = {
        "axial_curve": reversed_.get("axial") or reversed_.get("bending"),
        "torsion_curve": reversed_.get("torsion"),
    }
    level = f"{100 * request.survival:g}% survival" if request.survival else "median"
    level += at_confidence(request.confidence) if request.survival else ""
    curves, sources, warnings = {}, {}, []
    for key, fitted in chosen.items():
        if fitted is not None:
            curves[key] = (fitted.survival_curve or fitted.basquin).model_dump(exclude_none=True)
            sources[key] = f"fitted to {source} ({fitted.name}), {level}"
            if fitted.load == "bending":
                warnings.append(
                    unsafe(
                        "axial-curve-from-bending",
                        "axial_curve comes from bending, which overstates axial strength. Test "
                        "plain bars in tension.",
                    )
                )
    return curves | {"sources": sources}, warnings
