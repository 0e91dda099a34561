"""Meshing the pieces of a divided shaft, which is a user's file and so in mm."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import degrees, sqrt
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from notchfe._mesh.cad.division import Joints
from notchfe._mesh.cad.load import open_brep
from notchfe._mesh.cad.meshing import Sizing, mesh_section, mesh_solid, seeds_along
from notchfe._mesh.cad.outline import radius_of
from notchfe._mesh.cad.pieces import Turned, Zone
from notchfe._mesh.cad.shaft import Shaft
from notchfe._mesh.meridian import MeridianMesh
from notchfe._mesh.milled import Line, axes_of
from notchfe._mesh.solid.tetrahedra import SolidMesh
from notchfe._mesh.stretch import circle, mesh_graded, turn_and_mill
from notchfe.shapes._stretch import Stretch

_TURNED = 0.5  # times the refinement of a whole body of revolution, which is far finer than 3D
_AT_JOINT = 1 / 15  # diameters: the elements of a turned stretch there
_ROUND_RING = (1 / 12, 1 / 4.5)  # diameters: those of a zone's surroundings, near a joint and far
_NEAR_JOINT, _ROUND_JOINT = 0.3, 1 / 9  # diameters: a ring's distance, and the joint's elements


class ZoneShaft:
    """One zone, in its own frame. It is meshed and adapted as a whole `Shaft` is."""

    def __init__(self, shaft: Shaft, zone: Zone, symmetry: bool) -> None:
        self._zone, self._mirrors = zone, zone.mirrors * symmetry
        axes = axes_of(degrees(zone.angle))
        self._own = shaft.between(zone.extent.own, axes)
        self._model = shaft.between(zone.extent.model, axes).survey
        self.section, self.scale = shaft.section, shaft.scale
        self.corners, self.local_scale = self._own.corners, shaft.local_scale

    def solid_sizing(self, refinement: float) -> Sizing:
        sizing = self._with_surroundings(self._own.solid_sizing(refinement), refinement)
        # Sizes from curvature would resolve the rings beyond the joints, all round.
        rings = len(self._model.fillets) > len(self._own.survey.fillets)
        return replace(sizing, per_circle=0.0) if rings else sizing

    def mesh_solid(self, sizing: Sizing) -> SolidMesh:
        return self._mesh(self._zone.brep, sizing)

    def mesh_keyed(self, refinement: float) -> SolidMesh:
        """Draw the zone again from its keyways' dimensions, which tell where the stress peaks."""

        def mesher(blunt: Stretch, sizing: Sizing) -> SolidMesh:
            draw = partial(_draw_keyed, self._zone.brep, blunt)
            return self._mesh(draw, self._with_surroundings(sizing, refinement))

        assert self._zone.keyed
        return mesh_graded(self._zone.keyed, refinement, mesher)

    def _mesh(self, drawing: Any, sizing: Sizing) -> SolidMesh:
        ends = self._own.stub, 1.0, self._mirrors, self._zone.extent.joints
        return self._own.run(mesh_solid, drawing, sizing, *ends)

    def _with_surroundings(self, sizing: Sizing, refinement: float) -> Sizing:
        lines = [(points, sizes / refinement) for points, sizes in self._rings()]
        sizing = sizing.finer(seeds_along(lines, sizing.largest, 1 / refinement))
        z, _, inner = self._model.sections
        along = np.linspace(*self._zone.extent.model, 200)
        bore = np.interp(along, z, inner)
        runs = np.split(np.arange(len(along)), np.flatnonzero(np.diff(bore > 0)) + 1)
        axis = [  # curved elements must fit round a bore
            (np.outer(along[run], [0, 0, 1]), np.maximum(bore[run], bore[run].max() / 2) / 2)
            for run in runs
            if len(run) > 1 and bore[run[0]]
        ]
        return sizing.finer(seeds_along(axis, np.inf, 0.6))

    def _rings(self) -> Iterator[Line]:
        """Yield the rings beyond the joints. They only have to be as stiff as they really are.

        A ring feels the tractions at a joint near it, so that joint is meshed more finely too.
        """
        (low, high), found = self._zone.extent.own, self._model
        edges = [(points, radii.min()) for points, radii in found.fillets]
        edges += [(line, np.inf) for chain in found.corners for line in chain]
        for points, radius in edges:
            z, r = float(points[:, 2].mean()), float(radius_of(points).mean())
            if (gap := max(low - z, z - high)) > 0 and r > 1e-3 * found.diameter:
                size = np.clip(gap, 2 * r * _ROUND_RING[0], 2 * r * _ROUND_RING[1])
                yield circle(z, r, min(size, 1.5 * sqrt(r * radius)))
                if gap < 2 * r * _NEAR_JOINT:
                    joint = min(max(z, low), high)
                    outer = float(np.interp(joint, *found.sections[:2]))
                    yield circle(joint, outer, 2 * outer * _ROUND_JOINT)


def mesh_turned(shaft: Shaft, piece: Turned, refinement: float) -> MeridianMesh:
    """Its ends have stubs where they are the shaft's, and are bare at a joint."""
    (low, high), (first, last) = shaft.survey.span, piece.span
    joints: Joints = (first if first > low else None, last if last < high else None)
    sizing = shaft.between(piece.span, np.eye(3)).meridian_sizing(_TURNED * refinement)
    z, outer, _ = shaft.survey.sections
    radii = [(joint, np.interp(joint, z, outer)) for joint in joints if joint is not None]
    lines = [
        (
            np.array([[0, joint, 0], [r, joint, 0]]),
            np.array([2, 1]) * 2 * r * _AT_JOINT / refinement,
        )
        for joint, r in radii
    ]
    sizing = sizing.finer(seeds_along(lines, sizing.largest, sizing.seeds[0].growth))
    return shaft.run(mesh_section, piece.meridian, sizing, shaft.stub, 1.0, joints)


def _draw_keyed(meridian: bytes, seat: Stretch, gmsh: Any) -> None:
    with TemporaryDirectory(prefix="notchfe-") as folder:
        open_brep(gmsh, meridian, Path(folder))
    turn_and_mill(gmsh, seat.cuts, 1.0)
