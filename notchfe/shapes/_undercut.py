"""A relief groove at a shoulder."""

from math import cos, radians, sin, tan
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, model_validator

from notchfe._cautions import caution
from notchfe._io.schema import Length, LengthOrZero
from notchfe.shapes import _standards
from notchfe.shapes._contour import Contour, Knot, polyline
from notchfe.shapes._pen import Pen
from notchfe.shapes._section import Notch, Section
from notchfe.shapes._shape import BORE, Shape

_RAMP = radians(15)  # from the seat down to the floor
_RUN_OUT = radians(8)  # at which form F leaves the face; inferred from the standard's heights


def _capital(form: Any) -> Any:
    return form.upper() if isinstance(form, str) else form


class Undercut(Shape):
    """A shoulder, with its face at z = 0, and an undercut of form E or F after DIN 509."""

    axisymmetric: ClassVar[bool] = True
    starter: ClassVar[str] = f"""\
diameter = 22            # the larger one
seat_diameter = 16       # the smaller one; nominal stress refers to the floor below it
form = "E"               # "F" also cuts into the face
radius = 0.6             # left out, each dimension follows DIN 509
depth = 0.2
width = 2
{BORE}"""

    shape: Literal["undercut"] = "undercut"
    seat_diameter: Length
    form: Annotated[Literal["E", "F"], BeforeValidator(_capital)] = "E"
    radius: Length = 0.0
    depth: Length = 0.0  # below the seat
    width: Length = 0.0  # from the face to the end of the seat
    face_depth: LengthOrZero = 0.0  # form F only
    bore: LengthOrZero = 0.0

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.seat_diameter >= self.diameter:
            raise ValueError(
                f"seat_diameter ({self.seat_diameter:g} mm) must be smaller than diameter "
                f"({self.diameter:g} mm). Swap them."
            )
        if self.form == "E" and self.face_depth:
            raise ValueError('form E leaves the face uncut. Remove face_depth, or set form = "F".')
        keys = ("radius", "depth", "width", *["face_depth"] * (self.form == "F"))
        self._default(keys, _standards.undercut(self.seat_diameter, self.radius), "DIN 509")
        self._require_wall(self.bore, self.section.diameter, "the undercut's floor")
        self._require_meshable({key: getattr(self, key) for key in keys})
        dip, floor = self.radius * (1 - cos(_RAMP)), self.section.diameter / 2
        if dip > 0.9 * self.depth or 0 < self.face_depth < dip:
            raise ValueError("radius is too large for so shallow an undercut. Make it smaller.")
        rise = self.radius * (1 + sin(_RUN_OUT) * (self.form == "F"))
        if floor + 1.01 * rise > self.diameter / 2:
            raise ValueError(
                f"the step is too low for an undercut of radius {self.radius:g} mm. "
                "Make the radius smaller or the step higher."
            )
        left = self.contour[3].z - self.contour[2].z
        if not 0.01 * self.radius <= left <= self.diameter:
            raise ValueError(
                f"width ({self.width:g} mm) must hold the ramp and the radius. Keep it between "
                f"{self.width - left + 0.02 * self.radius:.3g} mm and one diameter."
            )
        return self

    @property
    def assumptions(self) -> tuple[str, ...]:
        note = caution(
            "assumed-dimension",
            "Form F is taken to leave the face at 8°, an angle inferred from DIN 509's heights. "
            "Check it against the drawing.",
        )
        return (note,) if self.form == "F" else ()

    @property
    def section(self) -> Section:
        return Section("net", self.seat_diameter - 2 * self.depth, self.bore)

    @property
    def notch(self) -> Notch:
        return Notch(
            self.shape,
            self.radius,
            form="shoulder",
            single=True,
            all_round=True,
            region="sections",
            diameter=self.diameter,
            depth=(self.diameter - self.section.diameter) / 2,
        )

    @property
    def contour(self) -> Contour:
        """The foot of the ramp is rounded by the same radius, as the tool leaves it."""
        r, floor, outer = self.radius, self.section.diameter / 2, self.diameter / 2
        foot = self.depth / tan(_RAMP) - self.width + r * tan(_RAMP / 2)
        seat = (
            Knot(-self.width, self.seat_diameter / 2),
            Knot(foot - r * sin(_RAMP), floor + r * (1 - cos(_RAMP))),
            Knot(foot, floor, r),
            Knot(self.face_depth - r, floor),
        )
        if self.form == "E":
            return *seat, Knot(0.0, floor + r, r), Knot(0.0, outer)
        turn = Knot(self.face_depth - r * (1 - cos(_RUN_OUT)), floor + r * (1 + sin(_RUN_OUT)), r)
        at_outer = turn.z - (outer - turn.r) * tan(_RUN_OUT)
        if at_outer > -1e-3 * r:
            return *seat, turn, Knot(at_outer, outer)
        return *seat, turn, Knot(0.0, turn.r + turn.z / tan(_RUN_OUT)), Knot(0.0, outer)

    def sketch(self, pen: Pen) -> None:
        seat, outer, end = self.seat_diameter / 2, self.diameter / 2, 0.6 * self.diameter
        start, floor = -self.width - end, seat - self.depth
        pen.body(polyline((Knot(start, seat), *self.contour, Knot(end, outer))), bore=self.bore)
        pen.diameter(self.diameter, end, side=1, steps=2.2 if self.bore else 1.2)
        pen.across(start - pen.gap, -seat, seat, self.label("seat_diameter"), start)
        pen.along(outer + pen.gap, -self.width, 0, self.label("width"), seat)
        corner = (self.face_depth - 0.3 * self.radius, floor + 0.3 * self.radius)
        pen.leader(corner, (0.7 * start, outer), self.label("radius"))
        pen.leader((-self.width / 2, -floor), (0.5 * start, -floor / 2), self.label("depth"))
        if self.form == "F":
            face = (self.face_depth, -floor - self.radius)
            pen.leader(face, (0.5 * end, -floor / 2), f"form F\n{self.label('face_depth')}")
