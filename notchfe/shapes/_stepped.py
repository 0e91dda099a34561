"""A stepped shaft."""

from collections.abc import Iterable
from itertools import count
from math import sqrt
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, field_validator, model_validator

from notchfe._io.schema import Length, LengthOrZero, listed
from notchfe.shapes._pen import Pen, flank_profile
from notchfe.shapes._section import Notch, Section
from notchfe.shapes._shape import BORE, Shape

SEGMENTS = 50


class Stepped(Shape):
    """Cylindrical segments in a row from z = 0, with a fillet at each step."""

    axisymmetric: ClassVar[bool] = True
    starter: ClassVar[str] = f"""\
diameters = [16, 22, 18] # nominal stress refers to the smallest
segment_lengths = [24, 20, 24]
radii = [1.5, 0.8]       # of the fillet at each step
{BORE}"""

    shape: Literal["stepped"] = "stepped"
    diameter: Annotated[Length, Field(exclude=True)] = 1.0  # the largest of `diameters`
    diameters: Annotated[tuple[Length, ...], Field(min_length=1, max_length=SEGMENTS)]
    segment_lengths: tuple[Length, ...]
    radii: Annotated[tuple[Length, ...], BeforeValidator(listed)] = ()  # per step, or one for all
    bore: LengthOrZero = 0.0

    @field_validator("diameter", mode="before")
    @classmethod
    def _derived(cls, value: Any) -> Any:
        raise ValueError("a stepped shaft has one per segment. Give them as diameters = [...].")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        object.__setattr__(self, "diameter", max(self.diameters))
        count = len(self.diameters)
        if count > 1 and not self.radii:
            raise ValueError("'radii' is missing. Add it.")
        if len(self.segment_lengths) != count or len(self.radii) not in (1, count - 1):
            raise ValueError(
                f"{count} diameters need {count} segment_lengths, and {count - 1} radii or one "
                f"for all; there are {len(self.segment_lengths)} and {len(self.radii)}."
            )
        if sum(self.segment_lengths) > 200 * self.diameter:
            raise ValueError("the shaft is over 200 diameters long. Shorten its plain segments.")
        self._require_wall(self.bore, min(self.diameters), "the smallest of diameters")
        self._require_room()
        return self

    def _require_room(self) -> None:
        """A fillet takes its length from the thinner of its two segments."""
        taken = [0.0] * len(self.diameters)
        for step, radius in enumerate(self.fillets):
            before, after = self.diameters[step : step + 2]
            height, name = abs(after - before) / 2, f"step {step + 1}"
            self._require_meshable({f"the height of {name}": height, f"{name}'s radius": radius})
            rise = min(height, radius)
            taken[step + (after < before)] += sqrt(rise * (2 * radius - rise))
        for index, (length, used) in enumerate(zip(self.segment_lengths, taken, strict=True)):
            if used > length * (1 + 1e-9):
                raise ValueError(
                    f"the fillets of segment {index + 1} take {used:.4g} mm of its {length:g} mm. "
                    "Make the segment longer or the radii smaller."
                )
            self._require_meshable({f"the length of segment {index + 1}": length})

    @property
    def fillets(self) -> tuple[float, ...]:
        return self.radii * (len(self.diameters) - 1) if len(self.radii) == 1 else self.radii

    @property
    def section(self) -> Section:
        return Section("net", min(self.diameters), self.bore)

    @property
    def notch(self) -> Notch:
        return Notch(self.shape, min(self.fillets, default=None))

    def lengths(self) -> dict[str, Any]:
        return super().lengths() | {"radii": self.fillets}

    def sketch(self, pen: Pen) -> None:
        """Texts keep their size on a long shaft, so neighbours that are close take other rows."""
        ends, radii = np.cumsum([0, *self.segment_lengths]), np.divide(self.diameters, 2)
        top, outer = [np.array([[0, radii[0]]])], self.diameter / 2
        gap, middles = max(pen.gap, 0.022 * ends[-1]), (ends[1:] + ends[:-1]) / 2
        rows = _rows(ends[1:-1], 2.6 * gap)
        for step, (z, radius) in enumerate(zip(ends[1:-1], self.fillets, strict=True)):
            small, large = sorted(radii[step : step + 2])
            flank, up = flank_profile(small, large, radius), 1 if radii[step + 1] == large else -1
            flank[:, 0] = z + up * (flank[:, 0] - flank[-1, 0])
            top.append(flank[::up])
            place = (z - up * 0.4 * gap, outer + gap * (0.8 + rows[step]))
            pen.leader(tuple(flank[15]), place, f"R {radius:g}")
        pen.body(np.vstack([*top, [ends[-1], radii[-1]]]), bore=self.bore)
        line = -outer - 0.8 * gap
        pen.ax.vlines(
            ends,
            line - 0.2 * gap,
            -np.r_[radii[0], np.maximum(radii[1:], radii[:-1]), radii[-1]],
            color=pen.DIMENSION,
            lw=0.5,
        )
        pen.ax.plot(ends, np.full(len(ends), line), ".-", color=pen.DIMENSION, lw=0.9, ms=4)
        rows = _rows(middles, 2.6 * gap)
        for n, (middle, row) in enumerate(zip(middles, rows, strict=True)):
            text = f"{self.segment_lengths[n]:g}\n⌀ {self.diameters[n]:g}"
            pen.write((middle, line - gap * (0.3 + 1.9 * row)), text, va="top")
        pen.ax.update_datalim([(0, line - gap * 1.9 * (1 + max(rows)))])
        pen.title("R: radii. Below: segment_lengths, and ⌀ diameters")


def _rows(places: Iterable[float], pitch: float) -> list[int]:
    """Give each of some rising places the first row that has `pitch` free before it."""
    last: dict[int, float] = {}
    rows = []
    for place in places:
        rows.append(next(n for n in count() if place - last.get(n, -np.inf) >= pitch))
        last[rows[-1]] = place
    return rows
