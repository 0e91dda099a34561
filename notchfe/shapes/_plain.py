"""A bar or tube without a notch."""

from typing import ClassVar, Literal, Self

from pydantic import model_validator

from notchfe._io.schema import LengthOrZero
from notchfe.shapes._pen import Pen
from notchfe.shapes._section import Notch, Section
from notchfe.shapes._shape import BORE, Shape


class Plain(Shape):
    """A bar or tube without a notch."""

    axisymmetric: ClassVar[bool] = True
    starter: ClassVar[str] = f"""\
diameter = 13.5
{BORE}"""

    shape: Literal["plain"] = "plain"
    bore: LengthOrZero = 0.0

    @model_validator(mode="after")
    def _possible(self) -> Self:
        self._require_wall(self.bore, self.diameter, "diameter")
        return self

    @property
    def section(self) -> Section:
        return Section("gross", self.diameter, self.bore)

    @property
    def notch(self) -> Notch:
        return Notch(self.shape, form=None, single=True, all_round=True)

    def sketch(self, pen: Pen) -> None:
        pen.bar(self.diameter, self.bore)
