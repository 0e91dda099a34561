"""Reading the [[feature]] tables: each is fitted to its seat, and must be clear of the others."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from math import asin, degrees, floor
from typing import Any

from notchfe._cautions import caution
from notchfe._errors import InputError, suggest
from notchfe._io.schema import parse
from notchfe.shapes import CrossHole, Keyway, Shoulder, Stepped, Undercut, _standards
from notchfe.shapes._features import KINDS, SURFACE_KEYS, Cut, Feature, Ring, Span, gap
from notchfe.shapes._file import GeometryFile
from notchfe.shapes._outline import Outline, placed, rings, stepped_outline, steps
from notchfe.shapes._shape import Geometry

_FROM_THE_SHAFT = {"shape", "diameter", "seat_diameter", "bore"}
_CLEARANCE = 0.005  # diameters between a keyway or a hole and anything else


def read_features(tables: Any, geometry: Geometry, where: str) -> tuple[Feature, ...]:
    """Return the features in the order given, with the standards' dimensions by default."""
    if not tables:
        return ()
    if not (isinstance(tables, list | tuple) and all(isinstance(t, Mapping) for t in tables)):
        raise InputError(f"{where}: write each feature as a [[feature]] table, with two brackets.")
    if not isinstance(geometry, Stepped | GeometryFile):
        raise InputError(
            f'{where} [[feature]]: features need a whole shaft. Give shape = "stepped" or a file.'
        )
    reader = _Reader(geometry, where)
    kinds = [_kind(table, f"{where} [[feature]] {n}") for n, table in enumerate(tables, 1)]
    found: dict[int, Feature] = {}
    # A default length stops short of the other notches, so those are placed first.
    for index in sorted(range(len(tables)), key=lambda n: "length" in _keys(kinds[n])):
        label = f"feature {index + 1} ({kinds[index]})"
        found[index] = reader.read(kinds[index], label, tables[index], list(found.values()))
    features = tuple(found[index] for index in sorted(found))
    own = rings(geometry, features) if isinstance(geometry, Stepped) else []
    for a, b in combinations([*features, *(ring for ring in own if ring not in features)], 2):
        if _collide(a, b):
            raise InputError(
                f"{where}: {a.label}, {_extent(a.span)}, lies on top of {b.label}, "
                f"{_extent(b.span)}. Move or shorten one, or draw both in a STEP file."
            )
    return features


def _kind(table: Mapping[str, Any], where: str) -> str:
    if "kind" not in table:
        raise InputError(f"{where}: 'kind' is missing. Add one of {', '.join(KINDS)}.")
    kind = "-".join(str(table["kind"]).lower().replace("_", " ").split())
    if kind not in KINDS:
        raise InputError(f"{where} kind: no feature {table['kind']!r}. {suggest(kind, KINDS)}")
    return kind


def _keys(kind: str) -> list[str]:
    schema, shape = KINDS[kind]
    dimensions = [key for key in shape.model_fields if key not in _FROM_THE_SHAFT] if shape else []
    return ["kind", *schema.model_fields, *dimensions, *SURFACE_KEYS]


class _Reader:
    def __init__(self, geometry: Stepped | GeometryFile, where: str) -> None:
        self._geometry, self._where = geometry, where
        self._drawn: list[Span] = []
        if isinstance(geometry, Stepped):
            self._outline: Outline = stepped_outline(geometry)
        else:
            from notchfe._mesh.cad.drawn import drawn_shaft  # it loads the CAD reader

            drawn = drawn_shaft(geometry)
            self._outline, self._drawn = drawn.outline, [notch.span for notch in drawn.notches]

    def read(
        self, kind: str, label: str, table: Mapping[str, Any], others: Sequence[Feature]
    ) -> Feature:
        where, (schema, shape) = f"{self._where} {label}", KINDS[kind]
        for key in table.keys() - _keys(kind):
            raise InputError(f"{where}: unknown key '{key}'. {suggest(str(key), _keys(kind))}")
        own = dict(parse(schema, {k: table[k] for k in table.keys() & schema.model_fields}, where))
        at, length = own.pop("at"), self._outline.length
        if not 0 <= at <= length:
            raise InputError(
                f"{where} at: {at:g} mm is off the shaft. Keep it between 0 and {length:g} mm."
            )
        sizes = {k: table[k] for k in table.keys() - {"kind", *schema.model_fields, *SURFACE_KEYS}}
        feature = Feature(
            kind,
            label,
            at,
            (at, at),
            surface={key: table[key] for key in SURFACE_KEYS if key in table},
            position=own.pop("position", None),
            loaded=own.pop("loaded", None),
            dimensions={key: value for key, value in own.items() if value is not None},
        )
        named = [span for span in self._drawn if gap(span, (at, at)) <= 0]
        if shape and named:
            if sizes:
                raise InputError(
                    f"{where}: it lies on top of a notch that the file draws, "
                    f"{_extent(named[0])}. Move it, or give no dimensions to name that notch."
                )
            return replace(feature, span=named[0])
        if kind == "undercut":
            feature = self._undercut(feature, sizes, where)
        elif shape:
            feature = self._shaped(feature, shape, sizes, others, where)
        elif kind != "notch":
            feature = self._joint(feature, where)
        self._require_seat(feature, where)
        return feature

    def _undercut(self, feature: Feature, sizes: Mapping[str, Any], where: str) -> Feature:
        if not isinstance(self._geometry, Stepped):
            raise InputError(f"{where}: an undercut cannot be cut into a file. Draw it there.")
        found = steps(self._geometry)
        mend = f"Set it to one of {', '.join(f'{step.at:g}' for step in found)} mm."
        refusal = f"{where} at: no step is at {feature.at:g} mm. {mend if found else 'Remove it.'}"
        step = min(found, key=lambda step: abs(step.at - feature.at), default=None)
        if step is None or not isinstance(step.shape, Shoulder):
            raise InputError(refusal)
        keys = {"diameter": step.shape.diameter, "seat_diameter": step.shape.net_diameter}
        shape = parse(Undercut, {**sizes, **keys, "bore": step.shape.bore}, where)
        if abs(step.at - feature.at) > shape.width:
            raise InputError(refusal)
        falling = step.contour[0].r > step.contour[-1].r
        return replace(feature, **placed(shape, step.at, falling), **_described(shape))

    def _shaped(
        self,
        feature: Feature,
        kind: type[Ring | Cut],
        sizes: Mapping[str, Any],
        others: Sequence[Feature],
        where: str,
    ) -> Feature:
        at, seat = feature.at, self._outline.section(feature.at)
        low, high = self._outline.seat(at)
        if low == high:
            raise InputError(
                f"{where} at: {at:g} mm lies on top of a step or a taper. Move it onto a cylinder."
            )
        keys, notes = {**sizes, "diameter": seat.diameter, "bore": seat.bore}, []
        if kind is Keyway and "length" not in sizes:
            taken = [other.span for other in others if other.shape and other.kind != "keyway"]
            room = min([at - low, high - at, *(gap(span, (at, at)) for span in taken)])
            width = _standards.keyway(seat.diameter).get("width", seat.diameter / 4)
            fits = floor(2 * room - seat.diameter / 10)
            keys["length"] = max(min(seat.diameter, fits), 1.1 * width)
            notes.append(_assumed_length(feature, keys["length"]))
        shape: Any = parse(kind, keys, where)
        if not isinstance(shape, Cut):
            return replace(feature, **placed(shape, at), **_described(shape))
        half = (shape.length if isinstance(shape, Keyway) else shape.hole_diameter) / 2
        return replace(
            feature, span=(at - half, at + half), shape=shape, **_described(shape, notes)
        )

    def _joint(self, feature: Feature, where: str) -> Feature:
        """Place a press fit or a spline. Its length only says whose forces it takes."""
        at, seat, sizes = feature.at, self._outline.section(feature.at), feature.dimensions
        low, high = self._outline.seat(at)
        if low == high and "length" not in sizes:
            raise InputError(
                f"{where} at: {at:g} mm lies on a step or a taper. Give its middle, or its length."
            )
        if not seat.bore < sizes.get("root_diameter", seat.diameter) <= seat.diameter:
            raise InputError(
                f"{where} root_diameter: keep it above {seat.bore:g} mm, and at or below the "
                f"shaft's {seat.diameter:g} mm."
            )
        length = sizes.get("length", min(seat.diameter, 2 * (at - low), 2 * (high - at)))
        notes = () if "length" in sizes else (_assumed_length(feature, length),)
        span = (at - length / 2, at + length / 2)
        return replace(
            feature, span=span, dimensions={**sizes, "length": length}, assumptions=notes
        )

    def _require_seat(self, feature: Feature, where: str) -> None:
        (low, high), length = feature.span, self._outline.length
        if low < -1e-9 * length or high > (1 + 1e-9) * length:
            raise InputError(
                f"{where}: it runs {_extent(feature.span)}, off the shaft, which is {length:g} mm "
                "long. Move or shorten it."
            )
        if feature.shape and isinstance(self._geometry, GeometryFile):
            first, last = self._outline.seat(feature.at)
            if low < first or high > last or any(gap(s, feature.span) < 0 for s in self._drawn):
                raise InputError(
                    f"{where}: it runs {_extent(feature.span)}, on top of a step or a notch that "
                    "the file draws. Move or shorten it, or draw it in the file too."
                )


def _described(shape: Ring | Cut, notes: Sequence[str] = ()) -> dict[str, Any]:
    return {
        "dimensions": shape.model_dump(exclude={"shape", "bore"}),
        "assumptions": (*notes, *shape.assumptions),
    }


def _assumed_length(feature: Feature, length: float) -> str:
    return caution(
        "assumed-dimension",
        f"The {feature.kind}'s length is taken as {length:.4g} mm. Give the drawing's length.",
    )


def _extent(span: Span) -> str:
    return (
        f"at {span[0]:.5g} mm" if span[0] == span[1] else f"from {span[0]:.5g} to {span[1]:.5g} mm"
    )


def _collide(a: Feature, b: Feature) -> bool:
    """A hub may sit over a keyway, a hole or a groove, and cuts may lie on different sides."""
    apart, joints = gap(a.span, b.span), ("press-fit", "spline")
    if a.shape and b.shape:
        if a.contour and b.contour:
            return apart < -1e-9 * a.shape.diameter
        if apart >= _CLEARANCE * a.shape.diameter:
            return False
        return not (isinstance(a.shape, Cut) and isinstance(b.shape, Cut)) or _cuts_meet(a, b)
    if a.kind in joints and b.kind in ("shoulder", "undercut"):
        return a.span[0] + 1e-9 < b.at < a.span[1] - 1e-9
    if b.kind in joints and a.kind == "undercut":
        return _collide(b, a)
    if a.kind in joints and b.kind in joints:
        return apart < -1e-9
    return a.kind == b.kind and a.span == b.span and a.position == b.position


def _cuts_meet(a: Feature, b: Feature) -> bool:
    """Compare the angles that two cuts take up, at the deepest radius that both reach."""
    shapes = [shape for shape in (a.shape, b.shape) if isinstance(shape, Cut)]
    deepest = max(
        shape.diameter / 2 - shape.depth if isinstance(shape, Keyway) else shape.bore / 2
        for shape in shapes
    )
    widths = (s.width if isinstance(s, Keyway) else s.hole_diameter for s in shapes)
    taken = sum(degrees(asin(width / max(2 * deepest, width))) for width in widths)
    turn = 180 if any(isinstance(s, CrossHole) and s.through for s in shapes) else 360
    angle = ((a.position or 0.0) - (b.position or 0.0)) % turn
    return min(angle, turn - angle) < taken + 2
