"""Notch factors that were measured on whole joints, after DIN 743-2, and parts that carry them.

A free surface cannot show fretting, or the pressure of a key. Such a factor holds the support by
the stress gradient already. Units: mm, MPa.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import exp, log10, sqrt
from typing import Any

import numpy as np

from notchfe._cautions import caution
from notchfe.fatigue._codes.code import KINDS, require_steel
from notchfe.fields._interface import Factors, Field, Grid, Part, Surface, Volume
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material
from notchfe.shapes._section import Notch, Section

_STRENGTHS = (400.0, 1200.0)  # of the tested steels
# The shares of β* − 1 under normal stress and in torsion.
_SPLINES = {"straight": (0.45, 1.0), "serration": (0.65, 1.0), "involute": (0.49, 0.75)}


@dataclass(frozen=True, kw_only=True)
class MeasuredNotch(Notch):
    """A notch that is known by its fatigue notch factors, on the nominal section."""

    factors: tuple[float, ...]  # by `KINDS`
    source: str
    roughness: float | None = 1.0  # Rz in µm that the factors hold; None if they hold any
    warnings: tuple[str, ...] = ()

    def factor(self, channel: str) -> float:
        return self.factors[KINDS.index(channel.removeprefix("cross_"))]


def size_share(diameter: float) -> float:
    """Return lg(d/7.5)/lg 20, on which the geometric size factors K2 and K3 rest: 0 to 1."""
    return log10(min(max(diameter, 7.5), 150.0) / 7.5) / log10(20)


def measured_notch(kind: str, section: Section, material: Material, **keys: Any) -> MeasuredNotch:
    """Return the factors of a kind of notch, which takes these keys.

    "key": keys, 1 or 2. "press-fit". "spline": form. "v-notch". "ring-groove": depth, radius
    and width. "notch", the user's own: kf, and kf_axial and kf_torsion where they differ.
    """
    shape: dict[str, Any] = {"kind": kind, "single": True, "all_round": True, "region": "window"}
    if kind == "notch":
        stated = [keys.get(key) for key in ("kf_axial", "kf", "kf_torsion")]
        own = tuple(float(kf or keys.get("kf") or max(filter(None, stated))) for kf in stated)
        return MeasuredNotch(**shape, factors=own, source="the Kf given in the case")
    require_steel(material, f"the measured notch factor of a {kind}", "tensile_strength")
    strength, (low, high) = material.need("tensile_strength", kind), _STRENGTHS
    tested, diameter, roughness, name = _as_tested(kind, max(strength, low), material, keys)
    sizes = size_share(diameter), size_share(section.diameter)
    k3 = 1 - 0.2 * np.outer(sizes, np.log10(tested))
    factors = tested * k3[0] / k3[1] * (1.15 if keys.get("keys") == 2 else 1.0)
    beyond = caution(
        "notch-factor-range",
        f"The notch factor of {name} was measured on steels of {low:g} to {high:g} MPa, and this "
        f"one has {strength:.0f} MPa. Give a tested Kf if you have one.",
    )
    return MeasuredNotch(
        **shape,
        factors=tuple(factors.tolist()),
        source=f"tests on {name}, after DIN 743-2",
        roughness=roughness,
        warnings=(beyond,) * (not low <= strength <= high),
    )


def _as_tested(
    kind: str, strength: float, material: Material, keys: dict[str, Any]
) -> tuple[tuple[float, float, float], float, float | None, str]:
    """Return β by `KINDS`, with the specimens' diameter, roughness and name."""
    if kind == "key":
        beta = 3.0 * (strength / 1000) ** 0.38
        name = "a joint with two keys" if keys.get("keys") == 2 else "a keyway with its key"
        return (beta, beta, 0.56 * beta + 0.1), 40, None, name
    if kind == "press-fit":
        beta = 2.7 * (strength / 1000) ** 0.43
        return (beta, beta, 0.65 * beta), 40, None, "a press fit"
    if kind == "spline":
        form = keys.get("form", "serration")
        normal, shear = (1 + share * (exp(4.2e-7 * strength**2) - 1) for share in _SPLINES[form])
        return (normal, normal, shear), 29, 1.0, f"a spline ({form}) without its hub"
    if kind == "v-notch":
        beta = 0.985 + 0.000923 * strength
        return (1.074 + 0.00109 * strength, beta, 0.8 * beta), 15, 20, "a V notch of radius 0.1 mm"
    depth, radius, width = keys["depth"], keys["radius"], keys["width"]
    grain = 10 ** -(0.514 + 0.00152 * material.need("yield_strength", "a ring groove"))  # ρ*
    normal, shear = sqrt(depth / (radius + 2.9 * grain)), sqrt(depth / (radius + grain))
    narrow = 1.08 * (width / depth) ** -0.2 if width < 1.4 * depth else 1.0
    betas = (
        narrow * min(0.9 * (1.27 + 1.17 * normal), 4.0),
        narrow * min(0.9 * (1.14 + 1.08 * normal), 4.0),
        narrow * min(1.48 + 0.45 * shear, 2.5),
    )
    return betas, 30, 20, "a ring groove"


def measured_part(
    kind: str, section: Section, material: Material, plain_part: Part, **keys: Any
) -> Part:
    """Return the plain bar with its stresses raised by the factors of `measured_notch`."""
    return _MeasuredPart(plain_part, section, measured_notch(kind, section, material, **keys))


class _MeasuredPart(Part):
    """Implements `Part`. Its Kt are the notch factors."""

    notch: MeasuredNotch

    def __init__(self, plain: Part, section: Section, notch: MeasuredNotch) -> None:
        self._plain, self.section, self.notch, self.solver = plain, section, notch, plain.solver

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self._plain.warnings, *self.notch.warnings)

    def field(self, channels: Sequence[str], resolve: float | None = None) -> Field:
        return _RaisedField(self._plain.field(channels, resolve), self.section, self.notch)

    def kt(self, channel: str) -> Factors:
        return Factors(self.notch.factor(channel), self.notch.factor(channel), None)

    def kt_error(self, channel: str) -> None:
        return None


class _RaisedField:
    """Implements `Field`. The stress keeps its surface value half way to the axis.

    So a method that looks below the surface finds no gradient to give support for a second time.
    """

    def __init__(self, plain: Field, section: Section, notch: MeasuredNotch) -> None:
        self._plain, self._radius, self._notch = plain, section.diameter / 2, notch
        self.channels, self.dofs, self.extent = plain.channels, plain.dofs, plain.extent

    def _raised(self, stress: Array, points: Array) -> Array:
        level = 1 / np.maximum(np.hypot(points[:, 0], points[:, 1]) / self._radius, 0.5)
        scale = [self._notch.factor(c) * level ** (c != "axial") for c in self.channels]
        return stress * np.array(scale)[..., None]

    def volume(self, refine: int = 1, cells: Array | None = None) -> Volume:
        volume = self._plain.volume(refine, cells)
        return replace(volume, stress=self._raised(volume.stress, volume.points))

    def surface(self) -> Surface:
        """A bore is left out: the joint is on the outside."""
        plain = self._plain.surface()
        outer = np.einsum("nk,nk->n", plain.points[:, :2], plain.normals[:, :2]) > 0
        points = plain.points[outer]
        return Surface(points, plain.normals[outer], self._raised(plain.stress[:, outer], points))

    def contains(self, points: Array) -> Array:
        return self._plain.contains(points)

    def stress_at(self, points: Array) -> Array:
        return self._raised(self._plain.stress_at(points), np.reshape(points, (-1, 3)))

    def grid(self) -> Grid:
        grid = self._plain.grid()
        return replace(grid, stress=self._raised(grid.stress, grid.points))
