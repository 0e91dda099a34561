"""How a part is used: its speed, the life and safety that it needs, and its duty cycle."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field, PlainValidator

from notchfe._errors import InputError, suggest
from notchfe._io.schema import Number, Schema
from notchfe._io.units import convert

UNLIMITED = 1e10  # cycles that stand for an unlimited life, in a method without a fatigue limit
COURSES = {"steady": 1.0, "pulsating": 0.0, "alternating": -1.0}  # least ÷ stated load
_SHARE_ROUNDING = 0.011  # three shares of 0.33 make a whole


def split_quantity(value: Any, units: Sequence[str], example: str) -> tuple[float, str]:
    """Return a number and the one of `units` that follows it, or "" for a bare number."""
    match = isinstance(value, str) and re.fullmatch(
        rf"(.*?)\s*({'|'.join(units)})", value.strip(), re.IGNORECASE
    )
    try:
        return (convert(match[1], ""), match[2].lower()) if match else (convert(value, ""), "")
    except ValueError:
        raise ValueError(f"{value!r:.40} cannot be read. Write it like {example}.") from None


class Life(NamedTuple):
    amount: float
    unit: Literal["hours", "cycles", "repeats", ""]  # blank: whatever the case's lives count


def read_life(value: Any) -> Life | None:
    if value is None or value == "unlimited":
        return None
    units = ("hours?", "hrs?", "h", "cycles", "repeats")
    amount, unit = split_quantity(value, units, '1e6 (cycles), "20000 h" or "unlimited"')
    if not 0 < amount <= 1e30:
        raise ValueError(f"must be positive and at most 1e30, not {amount:g}.")
    return Life(amount, "hours" if unit.startswith("h") else unit)  # type: ignore[arg-type]


def _speed(value: Any) -> float:
    return split_quantity(value, ("rpm", "1/min", "/min"), '1450 or "1450 rpm"')[0]


def _course(value: Any) -> Any:
    if isinstance(value, str) and value not in COURSES:
        raise ValueError(f"no course '{value}'. {suggest(value, COURSES)}")
    ratio = COURSES[value] if isinstance(value, str) else convert(value, "")
    if not -1 <= ratio <= 1:
        raise ValueError(
            f"says how the load varies, not how large it is. Write {', '.join(COURSES)}, or the "
            "least load ÷ the stated one, from -1 to 1."
        )
    return ratio


Speed = Annotated[float, BeforeValidator(_speed), Field(ge=-1e7, le=1e7)]  # rpm
Course = Annotated[float, BeforeValidator(_course)]


class Service(Schema):
    """The [service] table."""

    speed: Speed | None = None  # positive is right-handed about +z
    life: Annotated[Any, PlainValidator(read_life)] = None  # a Life; None is unlimited
    safety: Annotated[Number, Field(ge=1, le=100)] = 1.2  # required; DIN 743's least
    peak_factor: Annotated[Number, Field(ge=1, le=100)] = 1.0  # the largest load ÷ the stated one
    torque: Course = 1.0
    thrust: Course | None = None  # by default a gear's follows the torque, and a force's is steady
    bending: Course | None = None  # of a standing shaft; by default it alternates


class Duty(Schema):
    """A [[duty]] table: a share of the running time, at a multiple of the stated loads."""

    factor: Annotated[Number, Field(ge=0, le=1e6)] = 1.0
    speed: Speed | None = None  # by default the service's
    share: Annotated[Number, Field(gt=0)]


@dataclass(frozen=True)
class Demand:
    """What the service asks of a part."""

    life: float | None  # in the unit of the case's lives: cycles, or repeats; None is unlimited
    cycles: float | None  # the same in cycles; None also where a history's are not counted yet
    per_hour: float | None  # units of life
    peak_factor: float  # on the largest load that does damage
    shares: tuple[float, ...]  # of the cycles, for each step of the duty

    def code_options(self) -> dict[str, Any]:
        return {"required_life": self.cycles, "peak_factor": self.peak_factor}


def demand_of(
    service: Service,
    duty: Sequence[Duty],
    counts: Sequence[float] | None,
    history: bool,
    where: str,
) -> Demand:
    """`counts` are the cycles of a spectrum's blocks. One turn of the shaft is one cycle."""
    shares, per_hour = _duty_cycles(duty, service, where)
    per_repeat = None if history else sum(counts or [1.0])
    life, unit = service.life or (None, "")
    if history and unit in ("hours", "cycles"):
        raise InputError(
            f"{where} [service] life: a history's life counts its repeats, not {unit}. Give the "
            "number of repeats."
        )
    if unit == "repeats" and not (history or counts):
        raise InputError(f"{where} [service] life: only a history or a spectrum has repeats.")
    if unit == "hours" and not per_hour:
        raise InputError(
            f"{where} [service] life: hours give a number of cycles only at a speed. Add a speed "
            "in rpm other than 0, or give the life in cycles."
        )
    if life and per_repeat and unit in ("hours", "cycles"):
        life *= (per_hour if per_hour and unit == "hours" else 1.0) / per_repeat
    peak = service.peak_factor
    if duty:
        damaging = max(step.factor for step, share in zip(duty, shares, strict=True) if share)
        if not damaging:
            raise InputError(f"{where} [[duty]]: no step turns under load. Raise a factor.")
        peak = max(peak, *(step.factor for step in duty)) / damaging
    return Demand(
        life,
        life and per_repeat and life * per_repeat,
        per_hour and per_repeat and per_hour / per_repeat,
        peak,
        shares,
    )


def _duty_cycles(
    duty: Sequence[Duty], service: Service, where: str
) -> tuple[tuple[float, ...], float | None]:
    """Return each step's share of the load cycles, and the cycles in an hour if they are known."""
    steps = duty or [Duty(share=1)]
    total = sum(step.share for step in steps)
    if min(abs(total - 1), abs(total / 100 - 1)) > _SHARE_ROUNDING:
        raise InputError(
            f"{where} [[duty]]: the shares add up to {total:g}. Make them add up to 1, or to 100; "
            "time at rest is a step with speed = 0."
        )
    if service.speed == 0 and any(step.speed for step in steps):
        raise InputError(
            f"{where} [[duty]]: a step has a speed, but service.speed = 0 says that the shaft "
            "stands still. Remove one of the two."
        )
    speeds = [service.speed if step.speed is None else step.speed for step in steps]
    if service.speed == 0 or all(speed is None for speed in speeds):
        return tuple(step.share / total for step in steps), None
    if None in speeds or not any(speeds):
        raise InputError(
            f"{where} [[duty]]: give every step a speed, or give service.speed for those without. "
            "At least one must turn."
        )
    rates = [60 * abs(n or 0) * step.share / total for n, step in zip(speeds, steps, strict=True)]
    return tuple(rate / sum(rates) for rate in rates), sum(rates)
