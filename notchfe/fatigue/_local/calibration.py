"""The critical distance that makes a method return a measured notched S-N curve."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from notchfe._cautions import unsafe
from notchfe._errors import InputError
from notchfe._io.schema import Number, Schema
from notchfe.fatigue._local.criteria import Criterion
from notchfe.fatigue._local.distance import SHORTEST_LIFE, Distance
from notchfe.fatigue._local.field_intensity import treatment_of
from notchfe.fatigue._local.hot_spot import find_hot_spots
from notchfe.fatigue._local.treatments import REACH
from notchfe.fatigue._multiaxial.cycle import Cycle, superpose
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.materials._material import SNCurve

WHERE = "[method.calibration]"
_LEVELS = 9  # lives at which L is found, evenly spaced in log N
_MISFIT = 2.0  # in life, past which the power law is reported as a poor fit

Life = Annotated[Number, Field(ge=10, le=1e10)]


def _as_pair(value: Any) -> Any:
    if isinstance(value, list | tuple) and len(value) != 2:
        raise ValueError("must be one life, or the shortest and the longest, such as [1e4, 3e5].")
    return value if isinstance(value, list | tuple) else (value, value)


class Calibration(Schema):
    """Fully reversed tests on one notch, in its nominal stress."""

    geometry: dict[str, Any]
    curve: SNCurve
    lives: Annotated[
        tuple[Life, Life], BeforeValidator(_as_pair), AfterValidator(lambda v: tuple(sorted(v)))
    ]
    load: Literal["axial", "bending", "torsion"] = "axial"


def calibrate(part: Part, tests: Calibration, criterion: Criterion, variant: str) -> Distance:
    """Find L at lives across the tested range, and fit L = A·N^B (Serri 2024, section 6.1.1)."""
    specimen = _Specimen(part, tests, criterion, variant)
    low, high = tests.lives
    lives = np.geomspace(low, high, _LEVELS if high > low else 1)
    lengths = np.array([specimen.length(life) for life in lives])
    exponent, log_coefficient = 0.0, np.log(lengths).mean()
    if high > low and (fit := np.polyfit(np.log(lives), np.log(lengths), 1))[0] < 0:
        exponent, log_coefficient = fit  # an L that grows with life gives way to its mean
    coefficient = float(np.exp(log_coefficient))
    misfit = specimen.misfit(lives, coefficient * lives**exponent)
    notes = list(part.warnings)
    if misfit > np.log(_MISFIT):
        notes.append(
            unsafe(
                "calibration-poor",
                "The calibrated critical distance misses the notched curve by up to "
                f"{np.expm1(misfit / criterion.curves.axial.slope):.0%} in stress. Narrow the "
                f"lives of {WHERE}.",
            )
        )
    return Distance(
        coefficient,
        float(exponent),
        lives=(min(low, SHORTEST_LIFE), max(high, criterion.curves.knee)) if exponent else None,
        tested=(low, high),
        notes=tuple(notes),
        details={"distance_coefficient": coefficient, "distance_exponent": float(exponent)},
    )


class _Specimen:
    """The tested notch under the loads of its S-N curve."""

    def __init__(self, part: Part, tests: Calibration, criterion: Criterion, variant: str):
        self.tests, self.criterion = tests, criterion
        field = part.field([tests.load])
        self.treatment = treatment_of(field, variant, Distance(1.0), part.section.diameter)
        loads = self._loads(np.array([np.sqrt(np.prod(tests.lives))]))
        self.spot = find_hot_spots(field.surface(), loads, criterion.severity, criterion.bound)
        reach = min(self.treatment.depth(self.spot)[0], part.section.diameter / 4)
        self.trials = np.geomspace(1e-6, 1, 49) * max(reach, 1e-9) / REACH[variant]

    def length(self, life: float) -> float:
        """Return the shortest L at which the criterion gives `life`."""
        from scipy.optimize import brentq

        excess = self._excess(np.full(len(self.trials), life), self.trials)
        if excess[0] >= 0 or excess.max() < 0:
            raise InputError(self._refusal(life, excess))
        after = int(np.argmax(excess >= 0))
        return brentq(
            lambda length: self._excess(np.array([life]), np.array([length]))[0],
            *self.trials[after - 1 : after + 1],
            xtol=1e-6 * self.trials[after],
        )

    def misfit(self, lives: Array, lengths: Array) -> float:
        return float(np.abs(self._excess(lives, lengths)).max())

    def _loads(self, lives: Array) -> Cycle:
        amplitude = self.tests.curve.amplitude(lives)[:, None]
        return Cycle.of(0 * amplitude, amplitude)

    def _excess(self, lives: Array, lengths: Array) -> Array:
        """Return ln(predicted ÷ tested life)."""
        unit = self.treatment.average(np.repeat(self.spot, len(lengths)), lengths)
        return self.criterion.assess(superpose(unit, self._loads(lives)))[0] - np.log(lives)

    def _refusal(self, life: float, excess: Array) -> str:
        curves = self.criterion.curves
        plain = curves.torsion if self.tests.load == "torsion" else curves.axial
        kf = plain.amplitude(life) / self.tests.curve.amplitude(life)
        mend = "Keep lives to a range where {}, and check the curves and the geometry."
        if excess[0] >= 0:
            kt = kf * np.exp(-excess[0] / plain.slope)
            reason = (
                f"more than the notch's Kt of {kt:.3g} by {self.criterion.purpose}: even the peak "
                f"stress is too low to explain the tests. {mend.format('Kf is below Kt')}"
            )
        else:
            depth = self.trials[-1] * REACH[self.treatment.variant]
            reason = (
                f"less than the stress concentration at any depth up to {depth:.3g} mm. "
                + mend.format("the notch weakens the bar")
            )
        return (
            f"{WHERE}: no critical distance exists at {life:.3g} cycles. The curves give "
            f"Kf = {kf:.3g}, which is {reason}"
        )
