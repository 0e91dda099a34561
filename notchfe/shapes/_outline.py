"""A whole shaft's diameters along its length, with its steps and turned features."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from notchfe.shapes import Shoulder, Stepped
from notchfe.shapes._contour import Array, Contour, Knot, joined, mirrored, moved, polyline
from notchfe.shapes._features import Feature, Ring, Span
from notchfe.shapes._section import Section


@dataclass(frozen=True)
class Outline:
    """A polyline from z = 0, in mm. A face is two points at one z. Milled cuts are left out."""

    z: Array
    diameter: Array
    bore: Array

    @property
    def length(self) -> float:
        return float(self.z[-1])

    def section(self, z: float) -> Section:
        """Return the round section at z; at a face, that on its weaker side."""
        near = z + 1e-4 * self.diameter.max() * np.array([-1, 1])
        outer, inner = (np.interp(near, self.z, d) for d in (self.diameter, self.bore))
        side = np.argmin((outer**4 - inner**4) / outer)
        nearest = self.diameter[np.abs(self.diameter - outer[side]).argmin()]
        diameter = nearest if abs(nearest / outer[side] - 1) < 1e-5 else outer[side]
        return Section("gross", float(diameter), float(inner[side]))

    def weakest(self, span: Span) -> Section:
        """Return the section of least modulus in a stretch."""
        places = [*span, *self.z[(self.z > span[0]) & (self.z < span[1])]]
        return min(map(self.section, places), key=lambda section: section.resultant("bending"))

    def seat(self, z: float) -> Span:
        """Return the stretch round z over which the outer diameter stays the same."""
        own = self.section(z).diameter
        same = np.abs(self.diameter - own) <= 1e-4 * own
        runs = np.split(np.arange(len(same)), np.flatnonzero(np.diff(same)) + 1)
        spans = [(float(self.z[run[0]]), float(self.z[run[-1]])) for run in runs if same[run[0]]]
        return next(((low, high) for low, high in spans if low <= z <= high), (z, z))


def placed(shape: Ring, at: float, falling: bool = False) -> dict[str, Any]:
    """Return the keys of the `Feature` of a ring at `at`. A falling step is a mirror image."""
    contour = moved(mirrored(shape.contour) if falling else shape.contour, at)
    z = [knot.z for knot in contour]
    return {"at": at, "span": (min(z), max(z)), "shape": shape, "contour": contour}


def steps(shaft: Stepped) -> list[Feature]:
    """Return each step with its fillet."""
    found = []
    places = zip(accumulate(shaft.segment_lengths), shaft.fillets, strict=False)
    for number, (at, radius) in enumerate(places):
        before, after = shaft.diameters[number : number + 2]
        sizes = {"diameter": max(before, after), "net_diameter": min(before, after)}
        shape = Shoulder.model_construct(**sizes, radius=radius, bore=shaft.bore)  # type: ignore[arg-type]
        label, keys = f"the step at {at:g} mm", placed(shape, at, after < before)
        found.append(Feature("shoulder", label, dimensions=sizes | {"radius": radius}, **keys))
    return found


def rings(shaft: Stepped, features: Sequence[Feature]) -> list[Feature]:
    """Return all turned notches in order. An undercut takes the place of its step's fillet."""
    undercut = {feature.at for feature in features if feature.kind == "undercut"}
    kept = [step for step in steps(shaft) if step.at not in undercut]
    return sorted([*kept, *(f for f in features if f.contour)], key=lambda ring: ring.at)


def contour_of(shaft: Stepped, features: Sequence[Feature]) -> Contour:
    first = Knot(0.0, shaft.diameters[0] / 2)
    last = Knot(sum(shaft.segment_lengths), shaft.diameters[-1] / 2)
    return joined([(first,), *(ring.contour for ring in rings(shaft, features)), (last,)])


def stepped_outline(shaft: Stepped, features: Sequence[Feature] = ()) -> Outline:
    z, radius = polyline(contour_of(shaft, features), 8).T
    z = np.maximum.accumulate(z)  # an undercut of form F runs back under its face
    return Outline(z, 2 * radius, np.full(len(z), shaft.bore))
