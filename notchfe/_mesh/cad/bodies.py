"""Making one solid of the bodies in a file."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from notchfe._errors import InputError
from notchfe._mesh.cad.outline import curve_points
from notchfe.fields._tensors import Array

Solid = tuple[int, int]

_LISTED = 12
_SHARED = 0.1  # of the smallest body's volume; an interference fit shares far less


def one_solid(gmsh: Any, solids: Sequence[Solid], chosen: Sequence[int] | None) -> list[Solid]:
    """Fuse the `chosen` bodies, which count from 1 by falling volume.

    Without a choice all are fused, unless one sits on another as a hub or a key does: fused, it
    would carry load and hide the notch under it.
    """
    occ = gmsh.model.occ
    solids = sorted(solids, key=lambda solid: -float(f"{occ.getMass(*solid):.6g}"))
    if len(solids) == 1 and set(chosen or [1]) == {1}:
        return solids
    volumes = [occ.getMass(*solid) for solid in solids]
    centres = [np.round(occ.getCenterOfMass(*solid), 3) + 0.0 for solid in solids]
    listing = "; ".join(
        f"{number} has {volume:,.0f} mm³ about ({x:.5g}, {y:.5g}, {z:.5g})"
        for number, volume, (x, y, z) in zip(range(1, _LISTED + 1), volumes, centres, strict=False)
    )
    mend = f"Pick the shaft, as bodies = [1], or its pieces, as bodies = [1, 2]. Body {listing}."
    if chosen and max(chosen) > len(solids):
        raise InputError(f"it has no body {max(chosen)}, only {len(solids)}. {mend}")
    picked = [solids[number - 1] for number in sorted(set(chosen))] if chosen else solids
    if len(picked) == 1:
        return picked
    mounted = not chosen and _one_within_another(gmsh, solids)
    fused = list(occ.fuse(picked[:1], picked[1:])[0])
    if len(fused) > 1:
        raise InputError(f"it holds {len(fused)} separate solids, which do not touch. {mend}")
    if mounted and sum(volumes) - occ.getMass(*fused[0]) < _SHARED * min(volumes):
        raise InputError(f"it looks like an assembly: one body sits on or in another. {mend}")
    return fused


def _one_within_another(gmsh: Any, solids: Sequence[Solid]) -> bool:
    """Tell whether a body lies mostly beside another, seen along the largest one's axis."""
    moments, axes = np.linalg.eigh(
        np.reshape(gmsh.model.occ.getMatrixOfInertia(*solids[0]), (3, 3))
    )
    axis = axes[:, 0 if moments[1] - moments[0] > moments[2] - moments[1] else 2]
    along = [_points(gmsh, solid) @ axis for solid in solids]
    low, high = np.array([(z.min(), z.max()) for z in along]).T
    shared = np.minimum.outer(high, high) - np.maximum.outer(low, low)
    np.fill_diagonal(shared, 0.0)
    return bool((shared > (high - low) / 2).any())


def _points(gmsh: Any, solid: Solid) -> Array:
    faces = gmsh.model.getAdjacencies(*solid)[1]
    curves = {curve for face in faces for curve in gmsh.model.getAdjacencies(2, face)[1]}
    return np.vstack([curve_points(gmsh, curve, 5)[1] for curve in curves])
