"""The one interface between solvers and fatigue methods.

Frame: z runs along the shaft, and a single notch sits at z = 0. A hole's axis is x, and a one-sided
notch opens towards +x. Lengths are mm. Every stress is per MPa of nominal stress in its channel:

    axial           σ_zz = 1
    torsion         σ_zθ = r/R, right-handed about z
    bending         σ_zz = x/R
    cross_bending   σ_zz = y/R

Stress arrays are (channel, point, 6), in the order of `Field.channels` and `tensors.COMPONENTS`.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from notchfe._errors import InputError, suggest
from notchfe.fields._corners import Corner
from notchfe.fields._locate import as_points
from notchfe.fields._plastic import NOTCH_RULES, PlasticLoad, States
from notchfe.fields._tensors import Array, largest_principal, trace, von_mises
from notchfe.materials._material import Material
from notchfe.shapes._section import CHANNELS, Notch, Section


class _ReadOnly:
    """A part remembers its arrays, so a change in place would spoil every later result."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                vars(self)[name] = value.view()
                vars(self)[name].flags.writeable = False


@dataclass(frozen=True)
class Volume(_ReadOnly):
    """Integration points that cover the whole part, without its stubs."""

    points: Array  # (n, 3)
    weights: Array  # (n,) mm³, all positive
    stress: Array  # (channel, n, 6)
    cells: Array  # (n,) the element of each point, to pass back to `Field.volume`
    spacing: Array  # (n,) mm between neighbouring points


@dataclass(frozen=True)
class Surface(_ReadOnly):
    """Points on the free surface. Cuts at stubs and at mirror planes are not part of it."""

    points: Array  # (n, 3)
    normals: Array  # (n, 3) outward, unit length
    stress: Array  # (channel, n, 6)


@dataclass(frozen=True)
class Grid(_ReadOnly):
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


@dataclass(frozen=True)
class Factors:
    """Peak ÷ nominal stress for one load. All are None at a sharp corner, where none exists."""

    principal: float | None  # in torsion, σ₁/τ
    von_mises: float | None  # in torsion, σ_vM/(√3 τ)
    error: float | None  # estimated mesh error, relative; None where it cannot be known


@dataclass(frozen=True)
class PlasticCycle:
    """The stresses and strains at each instant of the cycle that repeats.

    `field` is sampled as any other. `states` reads the arrays that it returns, whose channels are
    the stress at each instant, the plastic strain at each, and the two elastic unit stresses.
    """

    field: Field
    loads: Array  # (instant, 2) the nominal axial and torsion stress, MPa
    youngs_modulus: float
    poissons_ratio: float
    cycles: float  # that were solved until it settled; zero by Masing's rule
    drift: float  # the largest von Mises plastic strain that the last cycle left behind

    def at(self, points: ArrayLike) -> States:
        """Return the cycle at (n, 3) points in the part, in mm."""
        return self.states(self.field.stress_at(as_points(points)))

    def states(self, values: Array) -> States:
        """Read an array of `field`, such as `field.surface().stress` or `field.grid().stress`."""
        count, ratio = len(self.loads), self.poissons_ratio
        stress, plastic, unit = values[:count], values[count:-2], values[-2:]
        elastic = (1 + ratio) * stress - ratio * trace(stress)[..., None] * [1, 1, 1, 0, 0, 0]
        unyielded = (self.loads @ unit.reshape(2, -1)).reshape(stress.shape)
        return States(stress, elastic / self.youngs_modulus + plastic, plastic, unyielded)


class Part(ABC):
    """A shape that solves itself on demand, and remembers its fields."""

    section: Section
    notch: Notch
    solver: str  # where the fields come from: "axisymmetric", "3d" or "imported"
    corners: Sequence[Corner] = ()  # sharp and re-entrant
    corner_radius: float | None = None  # mm, given to the corners that a file draws sharp

    @property
    def warnings(self) -> tuple[str, ...]:
        """What every result on this part must say, such as a sharp corner. Read after solving."""
        return ()

    @abstractmethod
    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        """Return the field of `channels`, on a mesh that resolves a depth of `resolve` mm."""

    @abstractmethod
    def kt_error(self, channel: str) -> float | None:
        """Estimate the relative mesh error of the peak stress. None where it cannot be known."""

    def kt(self, channel: str) -> Factors:
        """Return the stress concentration factors under one load."""
        values = concentration(self.field([channel]), channel)
        if self.corners:
            return Factors(None, None, None)
        return Factors(*values, self.kt_error(channel))

    def plastic_cycle(self, material: Material, load: PlasticLoad) -> PlasticCycle:
        """Return the settled cycle with yielding. Ratcheting or collapse is a ComputationError."""
        raise InputError(
            "[method] plasticity: 'fe' needs a body of revolution that the axisymmetric solver "
            "takes whole, not a 3D shape, outside results, or a shaft with features or bearings. "
            f"{NOTCH_RULES}"
        )

    def with_corner_radius(self, radius: float | None) -> "Part":
        """Return the part with another `corner_radius`, or with None as it is drawn."""
        return self

    def radius_at(self, point: Array) -> float | None:
        """Return the root radius, in mm, of the notch at a point of the surface."""
        return self.notch.radius

    def in_file(self, point: Array) -> Array | None:
        """Return a point in the axes of the user's file, if there is one."""
        return None


def channel_names(channels: Sequence[str]) -> tuple[str, ...]:
    """Check the loads that a field is asked for. One name stands for a list of one."""
    names = (channels,) if isinstance(channels, str) else tuple(channels)
    for name in names or ("",):
        if name not in CHANNELS:
            raise InputError(f"A field has no channel {name!r}. {suggest(str(name), CHANNELS)}")
    return names


def concentration(field: Field, channel: str) -> tuple[float, float]:
    """Return the largest principal and von Mises stress, each over its nominal value."""
    stress = field.surface().stress[field.channels.index(channel)]
    nominal = sqrt(3) if channel == "torsion" else 1.0
    return largest_principal(stress), float(von_mises(stress).max()) / nominal


def largest_change(a: Sequence[float], b: Sequence[float]) -> float:
    """Return the largest relative difference between two sets of factors."""
    return float(np.abs(np.divide(b, a) - 1).max())
