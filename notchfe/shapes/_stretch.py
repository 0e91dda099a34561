"""A stretch of a shaft that is solved by itself: some notches with their near neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log, sqrt

from notchfe.shapes import CrossHole, Keyway
from notchfe.shapes._contour import Contour, Knot, joined, mirrored, moved
from notchfe.shapes._features import Cut, Feature, Span, gap
from notchfe.shapes._section import Section

_MARGIN = 0.25  # diameters of plain bar between a stretch's last notch and its end, at least


@dataclass(frozen=True)
class Milled:
    """A keyway or a hole in a stretch."""

    z: float
    angle: float  # degrees from +x towards +y
    shape: Cut

    @property
    def half_length(self) -> float:
        shape = self.shape
        return (shape.length if isinstance(shape, Keyway) else shape.hole_diameter) / 2


@dataclass(frozen=True)
class Stretch:
    """Centred on z = 0, in mm. Equal stretches are equal objects, wherever they lie on a shaft."""

    contour: Contour
    bore: float
    cuts: tuple[Milled, ...] = ()

    @property
    def diameter(self) -> float:
        return 2 * max(knot.r for knot in self.contour)

    @property
    def section(self) -> Section:
        return Section("net", 2 * min(knot.r for knot in self.contour), self.bore)

    @property
    def mirrors(self) -> tuple[int, ...]:
        """The axes normal to the planes in which it is symmetric."""
        through = (isinstance(cut.shape, CrossHole) and cut.shape.through for cut in self.cuts)
        in_plane = all(cut.angle % 180 == 0 for cut in self.cuts)
        opposite = {Milled(-cut.z, cut.angle, cut.shape) for cut in self.cuts}
        in_z = self.contour == mirrored(self.contour) and opposite == set(self.cuts)
        flags = (in_plane and all(through), in_plane, in_z)
        return tuple(axis for axis, symmetric in enumerate(flags) if symmetric)

    @property
    def key(self) -> str:
        cuts = [(cut.z, cut.angle, cut.shape.model_dump()) for cut in self.cuts]
        return repr((self.contour, self.bore, cuts))


@dataclass(frozen=True)
class Placement:
    """How a solved model lies in the shaft: scaled, turned end for end, turned, and then moved."""

    z: float = 0.0
    angle: float = 0.0  # degrees from +x towards +y
    reversed: bool = False  # by half a turn about x
    scale: float = 1.0


def reach(feature: Feature) -> float:
    """Return the gap, in mm, beyond which a notch changes another's stress by about 1% or less."""
    shape, (low, high) = feature.shape, feature.span
    assert shape is not None
    return shape.diameter if feature.contour else cut_reach(shape.diameter, shape.bore, high - low)


def cut_reach(diameter: float, bore: float, length: float) -> float:
    size = min(length / diameter, 1.0)
    return max(0.75 * diameter, oval_fading(diameter, bore) * (3.6 + log(size)))


def oval_fading(diameter: float, bore: float) -> float:
    """A cut makes a tube oval, which fades by a factor of e over 0.37 D √(R/wall)."""
    return 0.37 * diameter * sqrt(diameter / (diameter - bore)) * (bore / diameter) ** 2


def clusters(features: Sequence[Feature]) -> list[list[Feature]]:
    """Group the notches that are within reach of one another, directly or through others."""
    groups: list[list[Feature]] = []
    for feature in sorted(features, key=lambda feature: feature.span):
        near = [g for g in groups if any(_within_reach(feature, other) for other in g)]
        groups = [g for g in groups if g not in near]
        groups.append([*(other for group in near for other in group), feature])
    return groups


def _within_reach(a: Feature, b: Feature) -> bool:
    return gap(a.span, b.span) < max(reach(a), reach(b))


def neighbours(cuts: Sequence[Feature], rings: Sequence[Feature]) -> list[Feature]:
    """Return the rings within reach of any of the cuts, and those that lie close behind them."""
    near = [ring for ring in rings if any(gap(ring.span, cut.span) < reach(cut) for cut in cuts)]
    low, high = _ends([*cuts, *near], 0.0)
    while wider := [r for r in rings if r not in near and gap(r.span, (low, high)) < _margin(r)]:
        near += wider
        low, high = _ends([*cuts, *near], 0.0)
    return sorted(near, key=lambda ring: ring.at)


def stretch_of(members: Sequence[Feature], margin: float) -> tuple[Stretch, Placement]:
    """Return the stretch that holds these notches and no others, and where it lies.

    Plain bar runs on for `margin` diameters, also past a shaft's end. Of a stretch and its turned
    copy, the same one is always chosen.
    """
    low, high = _ends(members, margin)
    middle, shape = (low + high) / 2, members[0].shape
    assert shape is not None
    pieces = [m.contour for m in sorted(members, key=lambda m: m.at) if m.contour]
    first, last = (pieces[0][0].r, pieces[-1][-1].r) if pieces else [shape.diameter / 2] * 2
    contour = moved(joined([(Knot(low, first),), *pieces, (Knot(high, last),)]), -middle)
    contour = tuple(Knot(*(round(value, 8) + 0.0 for value in knot)) for knot in contour)
    cuts = [m for m in members if not m.contour]
    choices = []
    for sign in (1, -1):
        ordered = sorted(cuts, key=lambda cut: sign * cut.at)
        angle = (ordered[0].position or 0.0) if cuts else 0.0
        milled = tuple(
            Milled(
                round(sign * (cut.at - middle), 8) + 0.0,
                sign * ((cut.position or 0.0) - angle) % 360,
                cut.shape,
            )
            for cut in ordered
            if isinstance(cut.shape, Cut)
        )
        stretch = Stretch(contour if sign > 0 else mirrored(contour), shape.bore, milled)
        choices.append((stretch, Placement(middle, angle, reversed=sign < 0)))
    return min(choices, key=lambda choice: choice[0].key)


def _margin(feature: Feature, margin: float = _MARGIN) -> float:
    assert feature.shape is not None
    return margin * feature.shape.diameter


def _ends(members: Sequence[Feature], margin: float) -> Span:
    return (
        min(member.span[0] - _margin(member, margin) for member in members),
        max(member.span[1] + _margin(member, margin) for member in members),
    )
