"""The one interface between solvers and fatigue methods.

Frame: z runs along the shaft, and a single notch sits at z = 0. A hole's axis is x, and a lateral
notch opens towards +x. Lengths are mm. Every stress is per MPa of nominal stress in its channel:

    axial           σ_zz = 1
    torsion         σ_zθ = r/R, right-handed about z
    bending         σ_zz = x/R
    cross_bending   σ_zz = y/R

Stress arrays are (channel, point, 6), in the order of `Field.channels` and `tensors.COMPONENTS`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from notchfe.fields._tensors import Array
from notchfe.shapes._section import Notch, Section


@dataclass(frozen=True)
class Volume:
    """Integration points that cover the whole part, without its stubs."""

    points: Array  # (n, 3)
    weights: Array  # (n,) mm³, all positive
    stress: Array  # (channel, n, 6)
    cells: Array  # (n,) the element of each point, to pass back to `Field.volume`
    spacing: Array  # (n,) mm between neighbouring points


@dataclass(frozen=True)
class Surface:
    """Points on the free surface. Cuts at stubs and at mirror planes are not part of it."""

    points: Array  # (n, 3)
    normals: Array  # (n, 3) outward, unit length
    stress: Array  # (channel, n, 6)


@dataclass(frozen=True)
class Grid:
    """The mesh with its nodal stresses, for pictures and export.

    A solid is unfolded to the whole part. A body of revolution is its section in the plane y = 0.
    """

    points: Array  # (n, 3)
    cells: dict[str, Array]  # meshio's cell type -> connectivity in VTK's node order
    stress: Array  # (channel, n, 6)


class Field(Protocol):
    """The stresses in one part under unit loads.

    Without a bending channel, a body of revolution is sampled on one meridian only, and each
    volume weight is that of a whole ring.
    """

    @property
    def channels(self) -> tuple[str, ...]: ...

    @property
    def dofs(self) -> int:
        """The unknowns of the largest solve behind this field."""

    @property
    def extent(self) -> tuple[float, float]:
        """The z at which the model ends, on either side."""

    def volume(self, refine: int = 1, cells: Array | None = None) -> Volume:
        """Sample the volume, or only `cells`, with `refine` times the points in each direction."""

    def surface(self) -> Surface: ...

    def contains(self, points: Array) -> Array:
        """Tell which of the (n, 3) points lie in the material. The surface counts as inside."""

    def stress_at(self, points: Array) -> Array:
        """Return the stress at (n, 3) points. A point outside the part is a ComputationError."""

    def grid(self) -> Grid: ...


class Part(Protocol):
    """A shape that solves itself on demand, and remembers its fields."""

    @property
    def section(self) -> Section: ...

    @property
    def notch(self) -> Notch: ...

    @property
    def solver(self) -> str:
        """Where the fields come from: "axisymmetric", "3d" or "imported"."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """What every result on this part must say, such as a sharp corner. Read after solving."""

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        """Return the field of `channels`, on a mesh that resolves a depth of `resolve` mm."""

    def kt_error(self, channel: str) -> float | None:
        """Estimate the relative mesh error of the peak stress. None where it cannot be known."""
