"""The bearings and loads of a shaft as a case states them, and the force that each load exerts.

z runs along the shaft from its first end. A vector across the shaft is the complex number x + iy.
"""

from cmath import rect
from math import cos, pi, radians, tan
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, StrictBool, WrapValidator, model_validator

from notchfe._io import schema
from notchfe._io.schema import Angle, Length, Number, Schema, in_unit
from notchfe._shaft.service import split_quantity

BALANCE = "balance"  # in place of a torque: whatever the others leave
PULL_FACTORS = {"chain": 1.0, "v-belt": 1.5, "flat-belt": 2.0}  # Shigley's rules of thumb
_KILOWATTS = {"": 1.0, "kw": 1.0, "mw": 1e3, "w": 1e-3, "hp": 0.745699872, "ps": 0.73549875}


def _power(value: Any) -> float:
    amount, unit = split_quantity(value, ("kW", "MW", "W", "hp", "PS"), '15 (kW) or "20 hp"')
    return amount * _KILOWATTS[unit]


def _or_balance(value: Any, validate: Any) -> Any:
    return value if value == BALANCE else validate(value)


_Place = Annotated[float, in_unit("mm")]
_Force = Annotated[schema.Force, Field(ge=-1e15, le=1e15)]
_Torque = Annotated[schema.Moment, Field(ge=-1e15, le=1e15), WrapValidator(_or_balance)]
_Power = Annotated[float, BeforeValidator(_power), Field(ge=-1e12, le=1e12)]


class Action(NamedTuple):
    """What a load or a bearing exerts on the shaft, reduced to the axis."""

    kind: str
    at: float  # mm
    across: complex = 0j  # N
    along: float = 0.0  # N
    couple: complex = 0j  # N·m: the axial force times its offset from the axis
    torque: float = 0.0  # N·m, right-handed about +z

    def times(self, factor: float) -> "Action":
        kind, at, across, along, couple, torque = self
        return Action(kind, at, factor * across, factor * along, factor * couple, factor * torque)


class Bearing(Schema):
    """A rigid support that lets the shaft tilt."""

    at: _Place
    thrust: StrictBool = False  # it takes the axial force


class Force(Schema):
    """A force that is fixed in space. Off the axis it also exerts a couple and a torque."""

    at: _Place
    x: _Force = 0.0
    y: _Force = 0.0
    z: _Force = 0.0
    offset: tuple[_Place, _Place] = (0.0, 0.0)  # x and y of the point at which it acts

    @model_validator(mode="after")
    def _stated(self) -> Self:
        if not self.model_fields_set & {"x", "y", "z"}:
            raise ValueError("no force is given. Add x or y across the shaft, or z along it.")
        return self

    def action(self, share: float = 1.0) -> Action:
        across, along = share * complex(self.x, self.y), share * self.z
        arm = complex(*self.offset) / 1e3
        return Action("force", self.at, across, along, arm * along, (arm.conjugate() * across).imag)


class Torque(Schema):
    """A torque without a force, as from a coupling."""

    at: _Place
    torque: _Torque | None = None  # or BALANCE
    power: _Power | None = None  # kW; positive drives the shaft

    @model_validator(mode="after")
    def _stated(self) -> Self:
        if (self.torque is None) == (self.power is None):
            raise ValueError(
                f'give either torque (N·m) or power (kW). torque = "{BALANCE}" takes whatever the '
                "other torques leave."
            )
        return self

    def stated_torque(self, speed: float) -> float:
        """Return the torque in N·m at a speed in rpm: T = P/ω. A balancing one counts as none."""
        if self.power is not None:
            return 1e3 * self.power / (speed * pi / 30)
        return self.torque if isinstance(self.torque, float) else 0.0

    def action(self, torque: float) -> Action:
        return Action("torque", self.at, torque=torque)


class Gear(Torque):
    """An external spur or helical gear."""

    pitch_diameter: Length
    pressure_angle: Annotated[Angle, Field(ge=0, le=45)] = 20.0  # in the normal plane
    helix_angle: Annotated[Angle, Field(ge=-60, le=60)] = 0.0  # positive is right-handed
    position: Angle = 0.0  # from +x towards +y, where the mate touches

    @model_validator(mode="after")
    def _in_degrees(self) -> Self:
        if 0 < self.pressure_angle < 1:
            raise ValueError(
                f"pressure_angle is in degrees, and no gear has {self.pressure_angle:g}. Most have "
                "20; check helix_angle and position too."
            )
        return self

    def action(self, torque: float) -> Action:
        """The tooth force is normal to the flank, and friction is left out.

        A right-handed tooth runs along sin β e_θ + cos β e_z. The force has no part along it, so
        F_z = −F_θ tan β. Either flank pushes the gear away from its mate.
        """
        arm, outward = self.pitch_diameter / 2e3, rect(1.0, radians(self.position))
        tangential, helix = torque / arm, radians(self.helix_angle)
        radial = -abs(tangential) * tan(radians(self.pressure_angle)) / cos(helix)
        along = -tangential * tan(helix)
        across = complex(radial, tangential) * outward
        return Action("gear", self.at, across, along, arm * outward * along, torque)


class Pulley(Torque):
    """A pulley or sprocket, whose strands pull it towards its mate."""

    pitch_diameter: Length
    position: Angle = 0.0  # from +x towards +y, where the mate lies
    drive: Literal["chain", "v-belt", "flat-belt"] = "flat-belt"
    pull_factor: Annotated[Number, Field(ge=1, le=100)] | None = None  # (F₁ + F₂) ÷ (F₁ − F₂)

    def action(self, torque: float) -> Action:
        pull = (self.pull_factor or PULL_FACTORS[self.drive]) * abs(torque)
        across = rect(pull / (self.pitch_diameter / 2e3), radians(self.position))
        return Action("pulley", self.at, across, torque=torque)
