"""A shaft on its bearings as a beam, and the worst section forces along a stretch of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from notchfe._case.case import Case
from notchfe._errors import InputError
from notchfe._shaft.beam import Beam, solve_beam
from notchfe.fields._tensors import Array
from notchfe.shapes._outline import Outline

_PIECES = 200  # into which a taper is cut, at least, over the whole length
_HUDDLED = 0.05  # of the length; places in inches, read as mm, reach 1/25.4 of it


class SectionForces(NamedTuple):
    """In N and N·m. Of a load that varies, `least` is the other end of its cycle."""

    moment: complex  # as in `Beam`
    shear: float
    torque: float
    axial: float
    least_axial: float
    axial_jumps: bool


@dataclass(frozen=True)
class Reaction:
    """The force of a bearing on the shaft, in N."""

    at: float  # mm
    x: float
    y: float
    z: float
    radial: float
    slope: float | None  # of the shaft there, in degrees; None without Young's modulus


@dataclass(frozen=True)
class Statics:
    outline: Outline
    beam: Beam  # under the stated loads
    other: Beam  # at the other end of the torque's cycle, on the same stations
    modulus: float | None  # MPa

    def worst(self, start: float, end: float) -> SectionForces:
        """Take each force where it is largest, on either side of a jump and in either state."""
        beam, other, inside = self.beam, self.other, self.beam.within(start, end)
        moments = np.r_[beam.moment[inside], other.moment[inside]]
        torques, axial = beam.torque[inside], np.array([beam.axial, other.axial])[:, inside]
        high, low = axial[:, np.abs(axial).sum(axis=0).argmax()].tolist()
        return SectionForces(
            complex(moments[np.abs(moments).argmax()]),
            float(np.abs([beam.shear[inside], other.shear[inside]]).max()),
            float(torques[np.abs(torques).argmax()]),
            high,
            low,
            bool(np.ptp(axial, axis=1).any()),
        )

    def bearings(self) -> list[Reaction]:
        found = []
        for _, at, across, along, *_ in self.beam.reactions:
            slope = float(np.degrees(abs(self.beam.slope[self.beam.within(at, at)][0])))
            forces = across.real + 0.0, across.imag + 0.0, along + 0.0, abs(across)
            found.append(Reaction(at, *forces, self.modulus and slope / self.modulus))
        return found

    def diagrams(self) -> dict[str, Array]:
        """Return columns along z. A place comes twice where a force jumps."""
        beam = self.beam
        columns = {"z": beam.z, "torque": beam.torque, "axial_force": beam.axial}
        vectors = {"shear_force": beam.shear, "bending_moment": beam.moment}
        vectors |= {"deflection": beam.deflection / self.modulus} if self.modulus else {}
        for name, vector in vectors.items():
            columns |= {name: np.abs(vector), f"{name}_x": vector.real, f"{name}_y": vector.imag}
        new = np.r_[True, np.diff(list(columns.values())).any(axis=0)]
        return {name: column[new] for name, column in columns.items()}


def solve_statics(case: Case, outline: Outline, stations: list[float]) -> Statics:
    """`stations` are the further places at which section forces will be asked for."""
    shaft, service, length = case.shaft, case.service, outline.length
    assert shaft is not None
    for name, table in shaft.placed():
        if not 0 <= table.at <= length * (1 + 1e-9):
            raise InputError(
                f"{case.label} {name} at: {table.at:g} mm is off the shaft, which runs from 0 to "
                f"{length:g} mm. Measure from its first end."
            )
    pushed = [action.at for action in shaft.actions(service.speed) if action.across]
    if (last := max([*pushed, *(bearing.at for bearing in shaft.bearing)])) < _HUDDLED * length:
        raise InputError(
            f"{case.label} [[bearing]] at: all bearings and forces lie in the first {last:g} mm of "
            f'{length:g} mm. Bare numbers are mm; write any other unit, as in "10 in".'
        )
    edges = np.unique(np.r_[outline.z, np.linspace(0, length, _PIECES + 1)].round(7))
    middles = (edges[:-1] + edges[1:]) / 2
    outer, inner = (np.interp(middles, outline.z, d) for d in (outline.diameter, outline.bore))
    beam, other = (
        solve_beam(
            edges,
            np.pi / 64 * (outer**4 - inner**4),
            shaft.bearing,
            [a.times(case.load_factor) for a in shaft.actions(service.speed, share)],
            np.clip(stations, 0, length).tolist(),
        )
        for share in (1.0, service.torque)
    )
    if not np.any([beam.moment, beam.torque, beam.axial]):
        raise InputError(
            f"{case.label}: nothing loads the shaft between its ends. Add a [[force]], [[torque]], "
            "[[gear]] or [[pulley]] that is not zero, and that no bearing takes directly."
        )
    return Statics(outline, beam, other, case.material.youngs_modulus)
