"""Stresses from .vtu and .vtk files, through meshio."""

import io
import re
import tempfile
from collections.abc import Sequence
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._errors import InputError, suggest
from notchfe._solver.imported.mesh import SOLIDS, StressMesh
from notchfe.fields._tensors import COMPONENTS, Array, from_matrix

_WITHOUT_VOLUME = ("vertex", "line", "triangle", "quad", "polygon")


class VtkFile:
    """The solid cells of a file, and its arrays at nodes or in cells."""

    def __init__(self, content: bytes, name: str) -> None:
        self._name = name
        mesh = _parse(content, name)
        blocks: dict[str, list[int]] = {}
        for index, block in enumerate(mesh.cells):
            if block.type in SOLIDS:
                blocks.setdefault(block.type, []).append(index)
            elif not block.type.startswith(_WITHOUT_VOLUME):
                raise _unsupported(name, f"{block.type} cells")
        if not blocks:
            raise InputError(f"{name} holds no solid cells. Export the volume, not its surface.")
        self._points = np.asarray(mesh.points, dtype=float)
        self._cells = {
            kind: np.concatenate([mesh.cells[index].data for index in indices]).astype(int)
            for kind, indices in blocks.items()
        }
        order = [index for indices in blocks.values() for index in indices]
        self._arrays = {
            key: (_columns(np.concatenate([parts[index] for index in order])), True)
            for key, parts in mesh.cell_data.items()
        } | {key: (_columns(values), False) for key, values in mesh.point_data.items()}

    def read(self, array: Sequence[str] | None, components: Sequence[str] | None) -> StressMesh:
        """Take the stress from one array, from six of a component each, or the only tensor."""
        names = array or self._only_tensor()
        for name in names:
            if name not in self._arrays:
                hint = suggest(name, self._arrays) if self._arrays else "It holds none at all."
                raise InputError(f"{self._name} has no array '{name}'. {hint}")
        parts, per_cell = zip(*(self._arrays[name] for name in names), strict=True)
        width = sum(part.shape[1] for part in parts)
        if len(set(per_cell)) > 1 or width not in ((6, 9) if len(names) == 1 else (6,)):
            raise InputError(
                f"{self._name}: '{', '.join(names)}' is no stress tensor. Name an array of 6 or 9 "
                "components, or six arrays of one, all at nodes or all in cells."
            )
        values = np.hstack(parts).astype(float)
        stress = self._symmetric(values) if width == 9 else self._ordered(values, components)
        return StressMesh(self._points, self._cells, stress, per_cell[0])

    def _only_tensor(self) -> list[str]:
        names = [name for name, (values, _) in self._arrays.items() if values.shape[1] in (6, 9)]
        if len(names) != 1:
            raise InputError(
                f"{self._name} holds {len(names)} tensors. Set array to the stress of this load; "
                f"the file's arrays are: {', '.join(self._arrays) or 'none'}."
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
        if np.abs(matrix - matrix.swapaxes(1, 2)).max() > 1e-3 * np.abs(matrix).max():
            raise InputError(
                f"{self._name}: the tensor is not symmetric, so it is no Cauchy stress. "
                "Set array to the stress."
            )
        return from_matrix(matrix)


def _columns(values: Array) -> Array:
    return np.asarray(values).reshape(len(values), -1)


def _unsupported(name: str, what: str) -> InputError:
    return InputError(f"{name} holds {what}. Mesh the shaft with these only: {', '.join(SOLIDS)}.")


def _parse(content: bytes, name: str) -> Any:
    """Call the format's own reader: `meshio.read` exits on a bad file."""
    import meshio

    meshio._mesh.topological_dimension.setdefault("wedge15", 3)  # missing in meshio 5.3.5
    suffix = Path(name).suffix.lower()
    if suffix == ".vtu" and len(re.findall(rb"<Piece\s", content)) > 1:
        raise InputError(f"{name} holds several pieces. Merge them into one and save it again.")
    with tempfile.TemporaryDirectory(prefix="notchfe-") as folder:
        path = Path(folder, f"results{suffix}")
        path.write_bytes(content)
        try:
            with redirect_stderr(io.StringIO()) as complaints:
                mesh = (meshio.vtu if suffix == ".vtu" else meshio.vtk).read(str(path))
        except Exception as error:  # a damaged file surfaces as almost any error
            raise InputError(
                f"{name} cannot be read as a VTK unstructured grid ({str(error)[:80] or 'damaged'})"
                ". Export it again."
            ) from None
    if "cannot handle" in " ".join(complaints.getvalue().split()):  # meshio drops those cells
        raise _unsupported(name, "cells of an unknown type")
    return mesh
