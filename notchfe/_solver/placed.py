"""One notch of a shaft as a `Part`: its share of a solved model, on its own nominal section."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import sqrt

import numpy as np

from notchfe._solver.revolved.part import RevolvedPart
from notchfe._solver.turning import ANGLES, stress_by_side, worst_angle
from notchfe.fields._corners import Corner
from notchfe.fields._focus import within
from notchfe.fields._interface import Factors, Field, Part
from notchfe.fields._placed import PlacedField, axes_of, to_model, to_shaft
from notchfe.fields._tensors import Array, contract, principal, von_mises
from notchfe.shapes._features import Span
from notchfe.shapes._section import CHANNELS, Notch, Section
from notchfe.shapes._stretch import Placement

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


class PlacedPart(Part):
    """Solves its source when a field is first asked for. Sources are shared between notches."""

    def __init__(self, source: Part, placement: Placement, site: Site) -> None:
        self._source, self._drawn, self._site = source, placement, site
        self.section, self.notch = site.section, site.notch
        self.solver = "3d" if site.disturbances else source.solver
        corners = (replace(c, points=to_shaft(placement, c.points)) for c in source.corners)
        self.corners: Sequence[Corner] = [c for c in corners if site.owns(c.points).any()]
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

    def kt(self, channel: str) -> Factors:
        """Bending pulls on the notch's worst side, and cross bending at right angles to that."""
        if self.corners:
            return Factors(None, None, None)
        if channel not in self._factors:
            stress = self._peak_stress(channel)
            equivalent = von_mises(stress)
            largest = np.abs(principal(stress[equivalent >= 0.5 * equivalent.max()])).max()
            mises = equivalent.max() / (sqrt(3) if channel == "torsion" else 1.0)
            self._factors[channel] = Factors(float(largest), float(mises), self.kt_error(channel))
        return self._factors[channel]

    def kt_error(self, channel: str) -> float | None:
        if isinstance(self._source, RevolvedPart):
            error: float | None = self._source.kt_error(channel, self._focus)
        else:
            error = self._source.kt_error(channel)
        if error is None or not self._site.disturbances:
            return error
        return error + _DISTURBANCE_ERROR * float(
            np.abs(self._gains[CHANNELS.index(channel)]).max()
        )

    def radius_at(self, point: Array) -> float | None:
        return self._source.radius_at(to_model(self._placement, point)) or self.notch.radius

    def in_file(self, point: Array) -> Array | None:
        return self._source.in_file(to_model(self._placement, point))

    def _peak_stress(self, channel: str) -> Array:
        if self.notch.all_round or not channel.endswith("bending"):
            return np.asarray(self.field([channel]).surface().stress[0])
        unit = self.field(CHANNELS).surface().stress
        angle = ANGLES[stress_by_side(unit).max(axis=1).argmax()]
        angle += np.pi / 2 * (channel == "cross_bending")
        return np.asarray(np.cos(angle) * unit[2] + np.sin(angle) * unit[3])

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

        def weights(points: Array) -> Array:
            fixed = mix[rows][:, used, None]
            if not self._site.disturbances:
                return fixed
            step = np.arctan2(points[:, 1], points[:, 0]) / ANGLES[1]
            gains = self._gains[rows][..., np.round(step).astype(int) % len(ANGLES)]
            return np.asarray(fixed + mix[:2, used].T @ gains)

        source = self._source.field([c for c, use in zip(CHANNELS, used, strict=True) if use])
        return PlacedField(self._focus(source), placement, channels, weights)

    @cached_property
    def _placement(self) -> Placement:
        if not self._site.worst_side:
            return self._drawn
        surface = self._field(CHANNELS, self._drawn).surface()
        return replace(self._drawn, angle=-np.degrees(worst_angle(surface.stress, surface.points)))

    @cached_property
    def _gains(self) -> Array:
        """Return what nearby cuts add to each load's stress on this ring: (channel, 2, angle).

        At each of `ANGLES` it is a multiple of the ring's own field in tension and one of that in
        torsion. Both are fitted on the coarse mesh, whose error therefore largely cancels.
        """
        gains = np.zeros((len(CHANNELS), 2, len(ANGLES)))
        for near in self._site.disturbances:
            site = Site(self.section, self.notch, between(*near.span))
            cut, uncut = (
                PlacedPart(part, near.placement, site).field(CHANNELS).surface()
                for part in (near.cut, near.uncut)
            )
            own, apart = uncut.stress[:2], ANGLES[:, None] - np.arctan2(*cut.points.T[1::-1])
            kernel, squares = np.exp((np.cos(apart) - 1) / _SMOOTHING**2), contract(own, own)
            added = contract((cut.stress - uncut.stress)[:, None], own)
            gains += (added * squares) @ kernel.T / (squares**2 @ kernel.T)
        return gains


def between(low: float, high: float) -> Callable[[Array], Array]:
    """Return a test for the points from z = `low` to `high`."""
    slack = 1e-6 * (high - low)
    return lambda points: (points[:, 2] >= low - slack) & (points[:, 2] <= high + slack)
