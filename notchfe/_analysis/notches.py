"""The notches of a whole shaft, each with a part that shows it alone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from notchfe._cautions import caution, reworded, unsafe
from notchfe._errors import InputError
from notchfe._mesh.cad.drawn import DrawnNotch, drawn_shaft
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.own_part import FreePart, own_part
from notchfe._solver.parts import build_part
from notchfe._solver.placed import Disturbance, PlacedPart, Site, between
from notchfe._solver.stretch import Stretches
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.shapes import CrossHole, Plain, Stepped
from notchfe.shapes._features import Feature, Span, gap
from notchfe.shapes._file import GeometryFile
from notchfe.shapes._outline import Outline, rings, stepped_outline
from notchfe.shapes._section import Notch, Section
from notchfe.shapes._shape import Geometry
from notchfe.shapes._stretch import Placement, clusters, neighbours, reach, stretch_of

_SHARE = 0.5  # diameters on each side of a notch that are assessed with it, at most
_LESSER_PEAK = 0.02  # added to the error of a file's highest peak, which alone is estimated
_SLACK = 1e-3  # diameters within which a feature is on a notch
_CLOSE = 0.1  # diameters between a ring and a cut
_TOO_CLOSE = caution(
    "notches-close",
    "A {} is so near this {} that its stress may be about 7% off in torsion, and 3% otherwise. "
    "Move them apart, or draw both in a STEP file.",
)
# A shear force V stresses a keyway's end as a moment of V times this many diameters would, so the
# moment is taken that far beyond it. See benchmarks/shear_force.py.
_SHEAR_ARM = 0.15
_SHORT = 0.15  # diameters: a fillet up to this long takes the forces at its step


@dataclass(frozen=True)
class ShaftNotch:
    """Lengths are mm, and z counts from the first end."""

    at: float
    kind: str
    span: Span  # it is assessed at the worst forces in this stretch
    feature: Feature | None  # None for a step, or a notch in a file that no feature names
    dimensions: Mapping[str, Any]
    part: Part  # if a measured factor stands for the notch, the plain bar that it multiplies
    measured: tuple[str, dict[str, Any]] | None = None  # the kind and keys of `measured_part`

    @property
    def singular(self) -> bool:
        """A sharp corner has no finite stress, so nothing can be said to hold there."""
        return bool(self.part.corners)


def outline(geometry: Geometry, features: Sequence[Feature] = ()) -> Outline:
    if isinstance(geometry, Stepped):
        return stepped_outline(geometry, features)
    if isinstance(geometry, GeometryFile):
        return drawn_shaft(geometry).outline
    raise InputError('[geometry]: a whole shaft needs shape = "stepped" or a file. Give one.')


def plain_part(
    shaft: Outline, z: float, settings: MeshSettings, poissons_ratio: float, cache: bool = True
) -> Part:
    """Return the plain bar of the section at z."""
    return _plain(shaft.section(z), z, poissons_ratio, cache)


def notches(
    geometry: Geometry,
    features: Sequence[Feature],
    settings: MeshSettings,
    poissons_ratio: float,
    cache: bool = True,
    hubs: Sequence[float] | None = None,
) -> list[ShaftNotch]:
    """Return every notch in order of `at`. Nothing is solved until its part is asked.

    `hubs` are the z at which torque enters or leaves. Without them, every keyway that does not say
    otherwise counts as loaded.
    """
    bare = outline(geometry)
    if isinstance(geometry, Stepped):
        _refuse_mesh_keys(settings)
        turned = rings(geometry, features)
    else:
        turned = [feature for feature in features if feature.contour]
    cuts = [feature for feature in features if feature.shape and not feature.contour]
    drawn = drawn_shaft(geometry).notches if isinstance(geometry, GeometryFile) else ()
    parts = _solved_parts(turned, cuts, drawn, Stretches(settings, poissons_ratio, cache))
    found = []
    for own, part in parts:
        named, span = own if own in features else None, _span(own, bare.length)
        found.append(ShaftNotch(own.at, own.kind, span, named, own.dimensions, part))
    if isinstance(geometry, GeometryFile):
        whole = own_part(geometry, settings, poissons_ratio, cache, on_bearings=True)
        found += _drawn_notches(geometry, whole, features, hubs)
    for feature in features:
        if measured := _measured(feature, features, bare, hubs):
            # On a fillet it takes the thinner side, and a user's Kf takes the root of a groove.
            shaft = outline(geometry, features) if feature.kind == "notch" else bare
            place, slack = (feature.at, feature.at), _SLACK * bare.section(feature.at).diameter
            spans = [ring.span for ring in turned] + [notch.span for notch in drawn]
            under = [span for span in spans if gap(span, place) <= slack]
            section = min(map(shaft.weakest, [place, *under]), key=lambda section: section.diameter)
            root = feature.dimensions.get("root_diameter", section.diameter)
            notes = tuple(note for note in feature.assumptions if "length" in note)
            part = _plain(replace(section, diameter=root), feature.at, poissons_ratio, cache, notes)
            found = [notch for notch in found if not _stands_for(feature, notch, slack)]
            keys = feature.at, feature.kind, feature.span, feature, feature.dimensions
            found.append(ShaftNotch(*keys, part, measured))
    return sorted(found, key=lambda notch: notch.at)


def _refuse_mesh_keys(settings: MeshSettings) -> None:
    for key in settings.model_dump(include={"solver", "shank_length", "stub_length"}):
        if getattr(settings, key) not in (None, "auto"):
            raise InputError(f"[mesh] {key}: a whole shaft chooses that for each notch. Remove it.")


def _span(feature: Feature, length: float) -> Span:
    assert feature.shape is not None
    (low, high), diameter = feature.span, feature.shape.section.diameter
    if feature.kind == "keyway":
        return max(low - _SHEAR_ARM * diameter, 0.0), min(high + _SHEAR_ARM * diameter, length)
    short = high - low <= _SHORT * diameter
    return (feature.at, feature.at) if feature.kind == "shoulder" and short else feature.span


def _measured(
    feature: Feature, features: Sequence[Feature], shaft: Outline, hubs: Sequence[float] | None
) -> tuple[str, dict[str, Any]] | None:
    if feature.kind in ("press-fit", "spline", "notch"):
        sizes = ("length", "root_diameter")
        return feature.kind, {k: v for k, v in feature.dimensions.items() if k not in sizes}
    seat = shaft.seat(feature.at)
    near = (min(seat[0], feature.span[0]), max(seat[1], feature.span[1]))
    under_hub = hubs is None or any(gap(near, (z, z)) <= 0 for z in hubs)
    if feature.kind != "keyway" or not (under_hub if feature.loaded is None else feature.loaded):
        return None
    keyways = [f for f in features if f.kind == "keyway" and gap(f.span, feature.span) < 0]
    return "key", {"keys": min(len(keyways), 2)}


def _stands_for(feature: Feature, notch: ShaftNotch, slack: float) -> bool:
    """A loaded key stands for its keyway, and a user's Kf for the unnamed notch that it is on."""
    if notch.feature is not None:
        return notch.feature is feature
    return feature.kind == "notch" and gap(notch.span, feature.span) <= slack


def _solved_parts(
    turned: Sequence[Feature],
    cuts: Sequence[Feature],
    drawn: Sequence[DrawnNotch],
    stretches: Stretches,
) -> list[tuple[Feature, Part]]:
    """Rings come from the axisymmetric solver, and cuts from 3D models with the rings near them."""
    found: list[tuple[Feature, Part]] = []
    disturbances: list[tuple[Feature, Disturbance]] = []
    for group in clusters(cuts):
        near = neighbours(group, turned)
        margin = max(reach(cut) / cut.dimensions["diameter"] for cut in group) - 0.3
        stretch, placement = stretch_of([*group, *near], margin)
        for cut in group:
            site = _site(cut, [*turned, *cuts], drawn)
            found.append((cut, PlacedPart(stretches.milled(stretch), placement, site)))
        for ring in near:
            if any(gap(ring.span, cut.span) < reach(cut) for cut in group):
                parts = stretches.coarse(stretch)
                disturbances.append((ring, Disturbance(*parts, placement, ring.span)))
    for group in clusters(turned):
        stretch, placement = stretch_of(group, _SHARE + 0.1)
        for ring in group:
            own = tuple(near for disturbed, near in disturbances if disturbed is ring)
            site = _site(ring, turned, drawn)
            close = [c for c in cuts if gap(c.span, ring.span) < _CLOSE * site.section.diameter]
            site = replace(
                site,
                notch=replace(site.notch, all_round=not own),
                warnings=(
                    *site.warnings,
                    *(reworded(_TOO_CLOSE, _TOO_CLOSE.format(c.kind, ring.kind)) for c in close),
                ),
                disturbances=own,
            )
            found.append((ring, PlacedPart(stretches.turned(stretch), placement, site)))
    return found


def _site(feature: Feature, others: Sequence[Feature], drawn: Sequence[DrawnNotch]) -> Site:
    shape, notes = feature.shape, feature.assumptions
    assert shape is not None
    if any(gap(notch.span, feature.span) < reach(feature) for notch in drawn):
        notes += (
            unsafe(
                "feature-near-drawn-notch",
                f"The {feature.kind} is solved in a plain bar, but a notch that the file draws is "
                "near enough to change its stress, and the other way round. Draw both in the "
                "file.",
            ),
        )
    others = [other for other in others if other is not feature]
    along = _share(feature.span, [other.span for other in others], shape.diameter)
    beside = [other for other in others if gap(other.span, feature.span) < 0]

    def owns(points: Array) -> Array:
        own = along(points)
        for other in beside if not feature.contour else ():
            own &= _facing(feature, points) >= _facing(other, points)
        return own

    region = "sections" if shape.notch.form == "shoulder" else "threshold"
    return Site(
        shape.section, replace(shape.notch, single=False, alone=True, region=region), owns, notes
    )


def _share(span: Span, others: Sequence[Span], diameter: float) -> Callable[[Array], Array]:
    """A notch's share of the shaft ends half way to the next."""
    before = [(span[0] - other[1]) / 2 for other in others if other[1] <= span[0] + 1e-9]
    after = [(other[0] - span[1]) / 2 for other in others if other[0] >= span[1] - 1e-9]
    most = _SHARE * diameter
    return between(span[0] - min([most, *before]), span[1] + min([most, *after]))


def _facing(cut: Feature, points: Array) -> Array:
    angle = np.radians(cut.position or 0.0)
    towards = points[:, :2] @ [np.cos(angle), np.sin(angle)]
    return np.abs(towards) if isinstance(cut.shape, CrossHole) and cut.shape.through else towards


def _drawn_notches(
    geometry: GeometryFile, whole: Part, features: Sequence[Feature], hubs: Sequence[float] | None
) -> list[ShaftNotch]:
    """The file is solved once as a whole. Each of its notches is a share of that."""
    drawn, found = drawn_shaft(geometry), []
    shaft, round_ = drawn.outline, whole.solver == "axisymmetric"
    source = whole.drawn if isinstance(whole, FreePart) else whole
    for notch in drawn.notches:
        (low, high), at = notch.span, sum(notch.span) / 2
        section = shaft.weakest(notch.span)
        feature = next((f for f in features if not f.shape and f.span == notch.span), None)
        kind = feature.kind if feature else "fillet" if notch.radius else "corner"
        radius = notch.radius or whole.corner_radius
        hub = not (round_ or feature) and any(low <= z <= high for z in hubs or ())
        note = unsafe(
            "torque-at-free-notch",
            f"Torque enters at the notch near z = {at:.4g} mm, which counts as a free surface. If "
            'a key sits in it, name it by a [[feature]] with kind = "keyway".',
        )
        site = Site(
            replace(section, name="net" if round_ else "gross"),
            Notch("file", radius, all_round=round_),
            _share(notch.span, [o.span for o in drawn.notches if o != notch], section.diameter),
            (note,) * hub,
            worst_side=isinstance(whole, FreePart),
            error=0.0 if round_ else _LESSER_PEAK,
            sharp=not notch.radius,
        )
        part = PlacedPart(source, Placement(drawn.shift), site)
        sizes = {"diameter": section.diameter, "radius": radius}
        found.append(
            ShaftNotch(feature.at if feature else at, kind, notch.span, feature, sizes, part)
        )
    return found


def _plain(
    section: Section, z: float, poissons_ratio: float, cache: bool, notes: tuple[str, ...] = ()
) -> Part:
    """Plain bars of one proportion are one solve, scaled."""
    source = _unit_bar(round(section.bore / section.diameter, 9), poissons_ratio, cache)
    half = section.diameter / 8
    site = Site(
        section, replace(source.notch, single=False, alone=True), between(z - half, z + half), notes
    )
    return PlacedPart(source, Placement(z, scale=section.diameter), site)


@lru_cache(maxsize=16)
def _unit_bar(bore: float, poissons_ratio: float, cache: bool) -> Part:
    settings = MeshSettings(refinement=0.5, shank_length=0.5, stub_length=0.25)
    return build_part(Plain(diameter=1.0, bore=bore), settings, poissons_ratio, cache)
