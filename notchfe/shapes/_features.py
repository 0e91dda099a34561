"""The [[feature]] tables of a shaft."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import Field

from notchfe._io.schema import Angle, Length, Number, Schema, in_unit
from notchfe.shapes import CrossHole, Groove, Keyway, RingGroove, Shoulder, Undercut
from notchfe.shapes._contour import Contour

Ring = Shoulder | Undercut | Groove | RingGroove  # a notch that runs all round
Cut = Keyway | CrossHole
Span = tuple[float, float]
NotchFactor = Annotated[Number, Field(ge=1, le=100)]

SURFACE_KEYS = ("roughness", "finish", "treatment", "factor")


class Placement(Schema):
    at: Annotated[float, in_unit("mm")]  # the feature's middle, from the first end


class _Sided(Placement):
    position: Angle | None = None  # degrees from +x towards +y, on the shaft


class _KeySeat(_Sided):
    loaded: bool | None = None  # a key in it carries torque


class _PressFit(Placement):
    length: Length | None = None


class _Spline(_PressFit):
    form: Literal["straight", "serration", "involute"] = "serration"  # the weakest of them
    root_diameter: Length


class _OwnNotch(Placement):
    kf: NotchFactor  # in bending
    kf_axial: NotchFactor | None = None
    kf_torsion: NotchFactor | None = None


# Each kind's own keys, and the single shape whose dimensions it takes besides.
KINDS: dict[str, tuple[type[Placement], type[Ring | Cut] | None]] = {
    "keyway": (_KeySeat, Keyway),
    "groove": (Placement, Groove),
    "ring-groove": (Placement, RingGroove),
    "undercut": (Placement, Undercut),
    "cross-hole": (_Sided, CrossHole),
    "press-fit": (_PressFit, None),
    "spline": (_Spline, None),
    "notch": (_OwnNotch, None),
}


@dataclass(frozen=True)
class Feature:
    """A feature in its place on the shaft, or a step. Lengths are mm."""

    kind: str
    label: str  # for messages
    at: float
    span: Span
    dimensions: Mapping[str, Any]
    shape: Ring | Cut | None = None  # None if a notch factor describes it, or a file draws it
    contour: Contour = ()  # of a ring, in the shaft's z
    surface: Mapping[str, Any] = field(default_factory=dict)
    position: float | None = None  # degrees from +x towards +y; None if it is not known
    loaded: bool | None = None
    assumptions: tuple[str, ...] = ()


def gap(a: Span, b: Span) -> float:
    """Return the distance between two stretches, negative where one reaches into the other."""
    return max(a[0] - b[1], b[0] - a[1])
