"""Converged stress concentration factors from an independent finite-element model.

The axisymmetric ones are good to 0.05%, and the 3D ones to about 1%.
"""

from dataclasses import dataclass
from typing import Any

Pair = tuple[float, float]  # principal, von Mises


@dataclass(frozen=True)
class Reference:
    name: str
    geometry: dict[str, Any]
    axial: Pair
    torsion: Pair
    bending: Pair
    poissons_ratio: float = 0.3

    @property
    def factors(self) -> dict[str, Pair]:
        return {"axial": self.axial, "torsion": self.torsion, "bending": self.bending}


def _turned(
    shape: str,
    diameter: float,
    net: float,
    radius: float,
    axial: Pair,
    torsion: float,
    bending: Pair,
) -> Reference:
    geometry = {"shape": shape, "diameter": diameter, "net_diameter": net, "radius": radius}
    geometry |= {"angle": 60} if shape == "groove" else {}
    name = f"{shape} D {diameter}, d {net}, r {radius}"
    return Reference(name, geometry, axial, (torsion, torsion), bending)


AXISYMMETRIC = (
    _turned("groove", 8, 5, 0.2, (3.784, 3.362), 2.036, (2.988, 2.657)),
    _turned("groove", 8, 5, 1.25, (1.776, 1.609), 1.269, (1.503, 1.367)),
    _turned("groove", 8, 5, 4, (1.273, 1.195), 1.096, (1.174, 1.108)),
    _turned("shoulder", 15, 10, 1, (2.114, 1.918), 1.380, (1.800, 1.637)),
    _turned("shoulder", 20, 10, 0.5, (2.893, 2.590), 1.642, (2.328, 2.090)),
)

SOLID = (
    Reference(
        "tube D 29, bore 25.4, hole 3.2 in one wall",
        {
            "shape": "cross-hole",
            "diameter": 29,
            "bore": 25.4,
            "hole_diameter": 3.2,
            "through": False,
        },
        *((3.23, 3.14), (4.25, 2.36), (3.05, 2.99)),
        poissons_ratio=0.343,
    ),
    Reference(
        "bar D 12, hole 4.5",
        {"shape": "cross-hole", "diameter": 12, "hole_diameter": 4.5},
        *((4.54, 4.42), (4.41, 2.52), (4.10, 4.09)),
        poissons_ratio=0.28,
    ),
    Reference(
        "lateral notch D 16, r 1.5, depth 3",
        {"shape": "lateral-notch", "diameter": 16, "radius": 1.5, "depth": 3},
        *((4.20, 3.86), (3.01, 2.08), (3.05, 2.80)),
        poissons_ratio=0.296,
    ),
)
