"""The points, solid cells and arrays of a .vtu or .vtk file, as VTK's own readers give them."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOLegacy import vtkDataSetReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from notchfe._errors import InputError
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import Array

# VTK's cell type and number of nodes -> the cell that its first nodes make. From 71: Lagrange's.
_KINDS = {
    **dict.fromkeys([(10, 4), (71, 4)], "tetra"),
    **dict.fromkeys([(24, 10), (71, 10)], "tetra10"),
    **dict.fromkeys([(13, 6), (73, 6)], "wedge"),
    **dict.fromkeys([(26, 15), (32, 18), (73, 18)], "wedge15"),
    **dict.fromkeys([(12, 8), (72, 8), (11, 8), (14, 5)], "hexahedron"),
    **dict.fromkeys([(25, 20), (29, 27), (72, 27), (27, 13)], "hexahedron20"),
}
# Where the first nodes will not do: a voxel, and pyramids as hexahedra with a collapsed top.
_ORDERS = {
    11: [0, 1, 3, 2, 4, 5, 7, 6],
    14: [0, 1, 2, 3, 4, 4, 4, 4],
    27: [0, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, 4, 4, 4, 4, 9, 10, 11, 12],
}
_WITHOUT_VOLUME = {*range(10), 21, 22, 23, 28, 30, 34, 35, 36, 68, 69, 70, 75, 76, 77}
_BITS = "vtkBitArray"  # has no NumPy form
_DUPLICATE = 1  # the bit of vtkGhostType that marks a copy of another partition's cell


class VtkGrid:
    """`arrays` maps a name to its values, (row, component), and whether they are per cell."""

    def __init__(self, content: bytes, name: str) -> None:
        grid = _parse(content, name)
        if not grid.GetNumberOfCells() or not grid.GetNumberOfPoints():
            raise InputError(f"{name} holds no cells. Export the volume mesh with its stresses.")
        self.cells, numbers, self.trimmed = _solids(grid, name)
        self.points = vtk_to_numpy(grid.GetPoints().GetData()).astype(float)
        in_cells = _arrays(grid.GetCellData(), grid.GetNumberOfCells())
        at_nodes = _arrays(grid.GetPointData(), len(self.points))
        self.arrays = {key: (values[numbers], True) for key, values in in_cells.items()}
        self.arrays |= {key: (values, False) for key, values in at_nodes.items()}


def _solids(grid: Any, name: str) -> tuple[dict[str, Array], Array, bool]:
    """Return the solid cells, their numbers in the file, and whether nodes were left out."""
    count = grid.GetNumberOfCells()
    nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).astype(int)
    offsets = vtk_to_numpy(grid.GetCells().GetOffsetsArray()).astype(int)
    types, sizes = np.fromiter(map(grid.GetCellType, range(count)), int), np.diff(offsets)
    ghosts = _arrays(grid.GetCellData(), count).get("vtkGhostType", np.zeros((count, 1)))
    own = ghosts[:, 0].astype(int) & _DUPLICATE == 0
    blocks: dict[str, list[Array]] = {}
    numbers: dict[str, list[Array]] = {}
    trimmed = False
    for code, size in np.unique(np.column_stack([types, sizes])[own], axis=0).tolist():
        rows = np.flatnonzero(own & (types == code) & (sizes == size))
        if kind := _KINDS.get((code, size)):
            order = _ORDERS.get(code, np.arange(len(ELEMENTS[kind].nodes)))
            blocks.setdefault(kind, []).append(nodes[offsets[rows, None] + order])
            numbers.setdefault(kind, []).append(rows)
            trimmed |= size > len(order)
        elif code not in _WITHOUT_VOLUME:
            raise InputError(
                f"{name} holds cells of VTK type {code} with {size} nodes. Write the stresses on "
                "linear or quadratic tetrahedra, pyramids, wedges and hexahedra."
            )
    if not blocks:
        raise InputError(f"{name} holds no solid cells. Export the volume, not its surface.")
    cells = {kind: np.concatenate(parts) for kind, parts in blocks.items()}
    return cells, np.concatenate([rows for parts in numbers.values() for rows in parts]), trimmed


def _arrays(data: Any, rows: int) -> dict[str, Array]:
    """Return the arrays of numbers; VTK gives None for one of text."""
    arrays = map(data.GetArray, range(data.GetNumberOfArrays()))
    return {
        array.GetName(): vtk_to_numpy(array).reshape(rows, -1)
        for array in arrays
        if array is not None and array.GetNumberOfTuples() == rows > 0 and not array.IsA(_BITS)
    }


def _parse(content: bytes, name: str) -> Any:
    """Return the file as an unstructured grid. VTK reports a fault and goes on with what it has."""
    if Path(name).suffix.lower() == ".vtk":
        reader: Any = vtkDataSetReader()
        reader.ReadAllScalarsOn()
        reader.ReadAllVectorsOn()
        reader.ReadAllTensorsOn()
        reader.ReadAllFieldsOn()
        if re.match(rb".*\n.*\n\s*ASCII", content, re.IGNORECASE):
            # VTK passes an array that the file's end cuts short, but not one that a word does.
            content += b"\nFIELD end 0\n"
    else:
        reader = vtkXMLUnstructuredGridReader()
    with tempfile.TemporaryDirectory(prefix="notchfe-") as folder, _messages() as messages:
        path = Path(folder, "results")
        path.write_bytes(content)
        reader.SetFileName(str(path))
        reader.Update()
        grid = reader.GetOutput()
    text = messages.GetOutput()  # bytes, where a message quotes a binary file
    text = text.decode(errors="replace") if isinstance(text, bytes) else text
    fault = re.search(r"ERROR.*\n(?:.*?\): )?(.*)|(Error .*)", text)
    if fault or grid is None:
        reason = (fault[1] or fault[2] or "").replace(str(path), name) if fault else "damaged"
        raise InputError(
            f"{name} cannot be read as a VTK unstructured grid ({reason[:80].strip()}). "
            "Export it again."
        )
    if grid.IsA("vtkUnstructuredGrid"):
        return grid
    unstructured = vtkAppendFilter()
    unstructured.AddInputData(grid)
    unstructured.Update()
    return unstructured.GetOutput()


@contextmanager
def _messages() -> Iterator[Any]:
    """Collect what VTK would print."""
    window, before = vtkStringOutputWindow(), vtkOutputWindow.GetInstance()
    verbosity = vtkLogger.GetCurrentVerbosityCutoff()
    vtkOutputWindow.SetInstance(window)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    try:
        yield window
    finally:
        vtkOutputWindow.SetInstance(before)
        vtkLogger.SetStderrVerbosity(verbosity)
