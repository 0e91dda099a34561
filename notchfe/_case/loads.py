"""One row of loads as the user states it, and its conversion to nominal stresses."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from notchfe._case.extremes import FORMS, by_amplitude
from notchfe._io.schema import Angle, Force, Moment, Number, Positive, Schema, Stress
from notchfe.fatigue._loading import Cycles, History
from notchfe.fields._plastic import GAUGED
from notchfe.shapes._section import CHANNELS, RESULTANTS, Section

# The unit of each load, as a nominal stress and as its resultant.
UNITS = {
    key: unit
    for channel, resultant in RESULTANTS.items()
    for key, unit in (
        (f"{channel}_stress", "MPa"),
        (resultant, "N" if channel == "axial" else "N*m"),
    )
}
ROTATING = {"rotating_bending_stress": "MPa", "rotating_bending_moment": "N*m"}  # amplitudes only
_NOTHING = 1e-12  # MPa; a spreadsheet's round-off, whose powers would underflow
_LARGEST_STRAIN = 0.05
_RATIO_ROUNDING = 0.01  # tables print ratios to two decimals


def _amplitude(value: float) -> float:
    if value < 0:
        raise ValueError(
            f"an amplitude cannot be negative ({value:g}). State compression with ratio or a "
            "_mean key, and opposed torsion with phase = 180."
        )
    return value


def _label(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) else value


def _small(strain: float) -> float:
    if abs(strain) > _LARGEST_STRAIN:
        raise ValueError(
            f'a strain of {strain:g} is {strain:.0%}. If it is in per cent, write "{strain:g} %".'
        )
    return strain


_Amplitude = AfterValidator(_amplitude)
_Strain = Annotated[Number, AfterValidator(_small)]


class Load(Schema):
    """Amplitudes and means: stresses in MPa, forces in N, moments in N·m."""

    case: Annotated[str, BeforeValidator(_label)] | None = None
    axial_stress: Annotated[Stress, _Amplitude] | None = None
    axial_stress_mean: Stress | None = None
    axial_force: Annotated[Force, _Amplitude] | None = None
    axial_force_mean: Force | None = None
    torsion_stress: Annotated[Stress, _Amplitude] | None = None
    torsion_stress_mean: Stress | None = None
    torque: Annotated[Moment, _Amplitude] | None = None
    torque_mean: Moment | None = None
    bending_stress: Annotated[Stress, _Amplitude] | None = None
    bending_stress_mean: Stress | None = None
    bending_moment: Annotated[Moment, _Amplitude] | None = None
    bending_moment_mean: Moment | None = None
    cross_bending_stress: Annotated[Stress, _Amplitude] | None = None
    cross_bending_stress_mean: Stress | None = None
    cross_bending_moment: Annotated[Moment, _Amplitude] | None = None
    cross_bending_moment_mean: Moment | None = None
    rotating_bending_stress: Annotated[Stress, _Amplitude] | None = None
    rotating_bending_moment: Annotated[Moment, _Amplitude] | None = None
    gauge_axial_strain: Annotated[_Strain, _Amplitude] | None = None
    gauge_axial_strain_mean: _Strain | None = None
    gauge_shear_strain: Annotated[_Strain, _Amplitude] | None = None
    gauge_shear_strain_mean: _Strain | None = None
    ratio: Number | None = None  # min/max of every alternating channel
    phase: Angle = 0.0  # by which torsion lags
    test_life: Positive | None = None
    runout: bool = False
    published_life: Positive | None = None

    @model_validator(mode="before")
    @classmethod
    def _by_amplitude(cls, data: Any) -> Any:
        return by_amplitude(data, UNITS) if isinstance(data, Mapping) else data

    @model_validator(mode="before")
    @classmethod
    def _marked_runout(cls, data: Any) -> Any:
        """Read test_life = ">1e7" as a table's cell is read."""
        life = data.get("test_life") if isinstance(data, Mapping) else None
        if not (isinstance(life, str) and life.startswith(">")):
            return data
        if data.get("runout") is False:
            raise ValueError("'>' marks a run-out, but runout is false. Correct one of the two.")
        return {**data, "test_life": life[1:], "runout": True}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.ratio == 1:
            raise ValueError(
                "ratio = 1 is a static load, with no amplitude. Use ratio = -1 for fully reversed "
                "or 0 for pulsating, and a _mean key for a static load."
            )
        stated = [channel for channel in CHANNELS if self._check_channel(channel)]
        rotating = [key for key in ROTATING if getattr(self, key) is not None]
        if not (stated or rotating):
            raise ValueError("no load is given. Add one, such as axial_stress or bending_moment.")
        if len(rotating) == 2:
            raise ValueError(f"both {' and '.join(rotating)} are given. Keep one of them.")
        swinging = [key for key in (*UNITS, *GAUGED.values()) if getattr(self, key)]
        if rotating and getattr(self, rotating[0]):
            for key in (key for key in swinging if "bending" in key):
                raise ValueError(
                    f"{rotating[0]} and {key} alternate with no known timing. Add both into "
                    f"{rotating[0]}, which is the safe side, or give the two planes as a history."
                )
            if not swinging and self.ratio not in (None, -1):
                raise ValueError(
                    f"{rotating[0]} is always fully reversed, so ratio = {self.ratio:g} would act "
                    "on nothing. Remove it, and give a steady load by its _mean key."
                )
        return self

    def _check_channel(self, channel: str) -> bool:
        keys = filter(None, (f"{channel}_stress", RESULTANTS[channel], GAUGED.get(channel)))
        given = [key for key in keys if self._pair(key) != (None, None)]
        if len(given) > 1:
            raise ValueError(f"both {given[0]} and {given[1]} are given. Keep one of them.")
        amplitude, mean = self._pair(given[0]) if given else (None, None)
        if amplitude and mean is not None and self.ratio is not None:
            high, low = mean + amplitude, mean - amplitude
            if abs(low - self.ratio * high) > _RATIO_ROUNDING * max(abs(high), abs(low)):
                raise ValueError(
                    f"ratio = {self.ratio:g} contradicts {given[0]}_mean = {mean:g}, with which "
                    f"the load runs from {low:g} to {high:g}. Keep one of them."
                )
        return bool(given)

    def _pair(self, key: str) -> tuple[float | None, float | None]:
        return getattr(self, key), getattr(self, f"{key}_mean")

    def nominal(self, channel: str, section: Section) -> tuple[float, float]:
        """Return a channel's nominal stress amplitude and mean, in MPa, or a gauge's strains."""
        gauged = channel in GAUGED.values()
        (amplitude, mean), scale = self._pair(channel if gauged else f"{channel}_stress"), 1.0
        if amplitude is None and mean is None and not gauged:
            amplitude, mean = self._pair(RESULTANTS[channel])
            scale = section.nominal_stress(channel, 1.0)
        amplitude = amplitude or 0.0
        if mean is None:
            ratio = -1.0 if self.ratio is None else self.ratio
            mean = amplitude * (1 + ratio) / (1 - ratio)
        return amplitude * scale, mean * scale

    def rotating(self, section: Section) -> float:
        """Return the nominal stress amplitude of the rotating moment, in MPa."""
        moment = self.rotating_bending_moment or 0.0
        return self.rotating_bending_stress or section.nominal_stress("bending", moment)


class Block(Schema):
    """What a spectrum adds to a load row."""

    cycles: Annotated[Number, Field(ge=0, le=1e30)]  # in one repeat


def with_key(row: Mapping[str, Any], key: str, value: Any) -> dict[str, Any]:
    """Set a key of a load row, in place of those that state the same thing in another way."""
    if key in ROTATING:
        return {k: v for k, v in row.items() if k not in ROTATING} | {key: value}
    load, _, form = key.rpartition("_")
    load, form = (load, form) if form in ("mean", *FORMS) else (key, "")
    if load not in UNITS:
        return {**row, key: value}
    kin = next(pair for c, r in RESULTANTS.items() if load in (pair := (f"{c}_stress", r)))
    other = kin[kin[0] == load]
    if form in ("max", "min"):
        rivals = [name + end for name in kin for end in ("", "_range", "_mean")]
        rivals += [f"{other}_max", f"{other}_min"]
    else:
        with suppress(ValueError):  # the new key may complete the row
            row = by_amplitude(row, {name: UNITS[name] for name in kin})
        rivals = [f"{other}_mean"] if form == "mean" else list(kin)
    return {k: v for k, v in row.items() if k not in rivals} | {key: value}


def as_cycles(
    loads: Sequence[Load], labels: Sequence[str], section: Section, factor: float = 1.0
) -> Cycles:
    """Convert load rows to nominal stresses in all four channels, and the two gauge strains."""
    channels = (*CHANNELS, *GAUGED.values())
    pairs = np.array([[load.nominal(c, section) for c in channels] for load in loads]) * factor
    pairs[np.abs(pairs) < _NOTHING] = 0.0
    sine, mean = pairs[..., 0].copy(), pairs[..., 1]
    torsion = np.isin(channels, ("torsion", GAUGED["torsion"]))
    phase = np.where(sine[:, ~torsion].any(axis=1), [load.phase for load in loads], 0.0)[:, None]
    cosine = np.zeros_like(sine)
    cosine[:, torsion] = np.where(phase % 180, -sine[:, torsion] * np.sin(np.radians(phase)), 0.0)
    sine[:, torsion] *= np.where((phase + 90) % 180, np.cos(np.radians(phase)), 0.0)
    rotating = np.array([load.rotating(section) for load in loads]) * factor
    rotating[rotating < _NOTHING] = 0.0
    sine[:, CHANNELS.index("bending")] += rotating
    cosine[:, CHANNELS.index("cross_bending")] = rotating
    return Cycles(channels, mean, sine, cosine, tuple(labels))


def rotating_stress(cycles: Cycles) -> NDArray[Any]:
    """Return each row's rotating bending stress: nothing else shifts cross bending in phase."""
    return cycles.cosine @ np.array([channel == "cross_bending" for channel in cycles.channels])


def select(cycles: Cycles, rows: Any) -> Cycles:
    """Keep some rows, and only the channels that they load."""
    arrays = np.stack([cycles.mean[rows], cycles.sine[rows], cycles.cosine[rows]])
    used = arrays.any(axis=(0, 1))
    channels = tuple(cycles.channels[index] for index in np.flatnonzero(used))
    mean, sine, cosine = arrays[:, :, used]
    return Cycles(channels, mean, sine, cosine, tuple(cycles.labels[row] for row in rows))


def as_history(
    columns: Mapping[str, Any], label: str, section: Section, factor: float = 1.0
) -> History:
    """Convert a history's columns to nominal stresses."""
    stresses = {}
    for channel, resultant in RESULTANTS.items():
        if f"{channel}_stress" in columns:
            stresses[channel] = columns[f"{channel}_stress"]
        elif resultant in columns:
            stresses[channel] = columns[resultant] * section.nominal_stress(channel, 1.0)
    stresses = {c: values for c, values in stresses.items() if values.any()} or stresses
    return History(tuple(stresses), factor * np.column_stack(list(stresses.values())), label)
