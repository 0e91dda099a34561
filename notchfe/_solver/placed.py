"""One notch of a shaft as a `Part`: its share of a solved model, on its own nominal section."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import sqrt

import numpy as np

from notchfe._solver.revolved.part import RevolvedPart
from notchfe._solver.turning import ANGLES, worst_angle
from notchfe.fields._corners import Corner
from notchfe.fields._focus import within
from notchfe.fields._interface import Factors, Field, Part, largest_change
from notchfe.fields._placed import PlacedField, axes_of, to_model, to_shaft
from notchfe.fields._tensors import (
    Array,
    contract,
    from_matrix,
    principal_size,
    von_mises,
    von_mises_product,
)
from notchfe.shapes._features import Span
from notchfe.shapes._section import CHANNELS, Notch, Section
from notchfe.shapes._stretch import Placement

_RIVAL = 0.5  # σ₁/σ_vM spans a factor of 2 on a surface, so no lower point has the largest σ₁
_SMOOTHING = np.radians(5)  # over which a disturbance is averaged round a ring
_DISTURBANCE_ERROR = 0.25  # of the disturbance itself, which a coarse mesh gives


@dataclass(frozen=True)
class Disturbance:
    """One coarse mesh of a ring's surroundings, solved with its keyways and holes, and without."""

    cut: Part
    uncut: Part
    placement: Placement
    span: Span  # of the ring


@dataclass(frozen=True)
class Site:
    """What is known of a notch before it is solved, in the shaft's frame."""

    section: Section
    notch: Notch
    owns: Callable[[Array], Array]  # tells which of (n, 3) points are this notch's
    warnings: tuple[str, ...] = ()
    disturbances: tuple[Disturbance, ...] = ()
    worst_side: bool = False  # its side is not known, so the worst is turned towards +x
    error: float = 0.0  # beyond that which its source states
    sharp: bool = False  # a file draws it with a sharp corner


class PlacedPart(Part):
    """Solves its source when a field is first asked for. Sources are shared between notches."""

    def __init__(self, source: Part, placement: Placement, site: Site) -> None:
        self._source, self._drawn, self._site = source, placement, site
        self.section, self.notch = site.section, site.notch
        self.solver = "3d" if site.disturbances else source.solver
        corners = (replace(c, points=to_shaft(placement, c.points)) for c in source.corners)
        self.corners: Sequence[Corner] = [c for c in corners if site.owns(c.points).any()]
        self.corner_radius = source.corner_radius if site.sharp else None
        self._fields: dict[tuple[str, ...], Field] = {}
        self._factors: dict[str, Factors] = {}

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self._site.warnings, *self._source.warnings)

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        wanted = tuple(channels)
        if wanted not in self._fields:
            self._fields[wanted] = self._field(wanted, self._placement)
        return self._fields[wanted]

    def with_corner_radius(self, radius: float | None) -> Part:
        site = replace(self._site, notch=replace(self.notch, radius=radius))
        return PlacedPart(self._source.with_corner_radius(radius), self._drawn, site)

    def kt(self, channel: str) -> Factors:
        """Bending pulls on the notch's worst side, and cross bending at right angles to that."""
        if self.corners:
            return Factors(None, None, None)
        if channel not in self._factors:
            self._factors[channel] = Factors(*self._peaks(channel), self.kt_error(channel))
        return self._factors[channel]

    def kt_error(self, channel: str) -> float | None:
        if isinstance(self._source, RevolvedPart):
            error: float | None = self._source.kt_error(channel, self._focus)
        else:
            error = self._source.kt_error(channel.removeprefix("cross_"))
        if error is not None and self._site.disturbances:
            site = Site(self.section, replace(self.notch, all_round=True), self._site.owns)
            alone = PlacedPart(self._source, self._drawn, site)
            change = largest_change(alone._peaks(channel), self._peaks(channel))
            error += _DISTURBANCE_ERROR * change
        return error and error + self._site.error

    def radius_at(self, point: Array) -> float | None:
        return self._source.radius_at(to_model(self._placement, point)) or self.notch.radius

    def in_file(self, point: Array) -> Array | None:
        return self._source.in_file(to_model(self._placement, point))

    def _peaks(self, channel: str) -> tuple[float, float]:
        """Return the principal and the von Mises factor."""
        if self.notch.all_round or not channel.endswith("bending"):
            stress = self.field([channel]).surface().stress[0]
        else:
            bent = self.field(CHANNELS[2:]).surface().stress
            (xx, xy), (_, yy) = von_mises_product(bent[:, None], bent)
            top = np.argmax(xx + yy + np.hypot(xx - yy, 2 * xy))
            angle = np.arctan2(2 * xy[top], (xx - yy)[top]) / 2 + np.pi / 2 * (channel != "bending")
            stress = np.cos(angle) * bent[0] + np.sin(angle) * bent[1]
        equivalent = von_mises(stress)
        largest = principal_size(stress[equivalent >= _RIVAL * equivalent.max()]).max()
        return float(largest), float(equivalent.max() / (sqrt(3) if channel == "torsion" else 1))

    def _focus(self, field: Field) -> Field:
        return within(field, lambda points: self._site.owns(to_shaft(self._drawn, points)))

    def _field(self, channels: tuple[str, ...], placement: Placement) -> Field:
        rows = [CHANNELS.index(channel) for channel in channels]
        mix = np.eye(len(CHANNELS))
        mix[2:, 2:] = axes_of(placement)[:2, :2]
        own = self._source.section
        own = Section("", own.diameter * placement.scale, own.bore * placement.scale)
        mix *= [self.section.resultant(channel) / own.resultant(channel) for channel in CHANNELS]
        used = np.abs(mix[rows]).max(axis=0) > 0
        if self._site.disturbances:  # only under bending is a ring sampled all round
            used[:3] |= [True, True, not used[3]]

        def combine(points: Array, stress: Array) -> Array:
            total = np.tensordot(mix[rows][:, used], stress, 1)
            if self._site.disturbances:
                step = np.round(np.arctan2(points[:, 1], points[:, 0]) / ANGLES[1]).astype(int)
                own = np.tensordot(mix[:2, used], stress, 1)
                modes = _modes(points, own, self._site.disturbances[0].span)
                total += (self._gains[step][:, rows] @ modes).swapaxes(0, 1)
            return total

        source = self._source.field([c for c, use in zip(CHANNELS, used, strict=True) if use])
        return PlacedField(self._focus(source), placement, channels, combine)

    @cached_property
    def _placement(self) -> Placement:
        if not self._site.worst_side:
            return self._drawn
        surface = self._field(CHANNELS, self._drawn).surface()
        return replace(self._drawn, angle=-np.degrees(worst_angle(surface.stress, surface.points)))

    @cached_property
    def _gains(self) -> Array:
        """Return what nearby cuts add to each load's stress on this ring: (angle, channel, mode).

        At each of `ANGLES` that is a sum of `_modes`. It is fitted on the coarse mesh to that
        mesh's own modes, so that its error at the root largely cancels.
        """
        gains = np.zeros((len(ANGLES), len(CHANNELS), 6))
        for near in self._site.disturbances:
            site = Site(self.section, self.notch, between(*near.span))
            cut, uncut = (
                PlacedPart(part, near.placement, site).field(CHANNELS).surface()
                for part in (near.cut, near.uncut)
            )
            modes = _modes(cut.points, uncut.stress[:2], near.span)
            apart = ANGLES[:, None] - np.arctan2(cut.points[:, 1], cut.points[:, 0])
            nearness = 1 / (1 + 2 * (1 - np.cos(apart)) / _SMOOTHING**2) ** 3
            weights = nearness * von_mises(uncut.stress[0]) ** 4  # the root counts most
            added = (cut.stress - uncut.stress).swapaxes(0, 1)
            normal, right = (
                np.tensordot(weights, contract(modes[:, :, None], other[:, None]), 1)
                for other in (modes, added)
            )
            gains += np.linalg.solve(normal, right).swapaxes(1, 2)
        return gains


def _modes(points: Array, own: Array, span: Span) -> Array:
    """Return (point, mode, 6): a ring's `own` stress in tension and torsion, and one along it.

    Each comes again with a slope across the ring, since its side towards the cut is disturbed more.
    """
    angle = np.arctan2(points[:, 1], points[:, 0])
    along = np.column_stack([-np.sin(angle), np.cos(angle), np.zeros(len(angle))])
    even = np.stack([*own, from_matrix(along[:, :, None] * along[:, None])], axis=1)
    return np.hstack([even, even * np.interp(points[:, 2], span, [-1, 1])[:, None, None]])


def between(low: float, high: float) -> Callable[[Array], Array]:
    """Return a test for the points from z = `low` to `high`."""
    slack = 1e-6 * (high - low)
    return lambda points: (points[:, 2] >= low - slack) & (points[:, 2] <= high + slack)
