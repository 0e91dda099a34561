"""Stresses from .vtu and .vtk files."""

from collections.abc import Sequence
from urllib.parse import unquote

import numpy as np

from notchfe._cautions import unsafe
from notchfe._errors import InputError, suggest
from notchfe._solver.imported.mesh import StressMesh
from notchfe.fields._tensors import COMPONENTS, Array, from_matrix


class VtkFile:
    """The solid cells of a file, and its arrays at nodes or in cells."""

    def __init__(self, content: bytes, name: str) -> None:
        from notchfe._solver.imported.vtk_grid import VtkGrid  # VTK is slow to import

        self._name, self._grid = name, VtkGrid(content, name)
        self.arrays = self._grid.arrays

    def read(self, array: Sequence[str] | None, components: Sequence[str] | None) -> StressMesh:
        """Take the stress from one array, from six of a component each, or the only tensor."""
        # A .vtk file spells a space in a name as %20.
        names = [
            key if key in self.arrays else unquote(key) for key in array or self._only_tensor()
        ]
        for name in names:
            if name not in self.arrays:
                hint = suggest(name, self.arrays) if self.arrays else "It holds none at all."
                raise InputError(f"{self._name} has no array '{name}'. {hint}")
        parts, per_cell = zip(*(self.arrays[name] for name in names), strict=True)
        width = sum(part.shape[1] for part in parts)
        if len(set(per_cell)) > 1 or width not in ((6, 9) if len(names) == 1 else (6,)):
            raise InputError(
                f"{self._name}: '{', '.join(names)}' is no stress tensor. Name an array of 6 or 9 "
                "components, or six arrays of one, all at nodes or all in cells."
            )
        values = np.hstack(parts).astype(float)
        stress = self._symmetric(values) if width == 9 else self._ordered(values, components)
        trimmed = unsafe(
            "imported-nodes-missing",
            "has nodes in the middles of faces and cells, which are left out, so a peak on one "
            "of them is missed. Refine the mesh there and compare.",
        )
        cautions = (trimmed,) if self._grid.trimmed else ()
        return StressMesh(self._grid.points, self._grid.cells, stress, per_cell[0], cautions)

    def _only_tensor(self) -> list[str]:
        names = [name for name, (values, _) in self.arrays.items() if values.shape[1] in (6, 9)]
        if len(names) != 1:
            raise InputError(
                f"{self._name} holds {len(names)} tensors. Set array to the stress of this load; "
                f"the file's arrays are: {', '.join(self.arrays) or 'none'}."
            )
        return names

    def _ordered(self, values: Array, components: Sequence[str] | None) -> Array:
        if components is None:
            raise InputError(
                f"{self._name} holds six stress components, and programs differ in their order. "
                'State it under [geometry], as components = "xx yy zz xy yz xz".'
            )
        return values[:, [list(components).index(name) for name in COMPONENTS]]

    def _symmetric(self, values: Array) -> Array:
        matrix = np.where(np.isfinite(values), values, np.nan).reshape(-1, 3, 3)
        known = np.nan_to_num(matrix)
        if np.abs(known - known.swapaxes(1, 2)).max() > 1e-3 * np.abs(known).max():
            raise InputError(
                f"{self._name}: the tensor is not symmetric, so it is no Cauchy stress. "
                "Set array to the stress."
            )
        return from_matrix(matrix)
