"""ANSYS's .rst result files, through ansys-mapdl-reader."""

import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import numpy as np

from notchfe._errors import InputError
from notchfe._solver.imported.mesh import StressMesh, chosen_step, edges
from notchfe._solver.imported.vtk import VtkFile
from notchfe.fields._tensors import COMPONENTS


class RstFile:
    """The solid cells, and each result set's stresses, averaged at the corner nodes."""

    def __init__(self, content: bytes, name: str) -> None:
        self._name = name
        self._grid = VtkFile(_as_vtu(content, name), name)

    def read(self, step: int | None) -> StressMesh:
        sets = [int(array) for array in self._grid.arrays]
        if not sets:
            raise InputError(f"{self._name} holds no stresses. Solve with OUTRES,STRS,LAST.")
        mesh = self._grid.read([str(chosen_step(step, sets, self._name))], COMPONENTS)
        for kind, block in mesh.cells.items():
            # The reader puts the first node in the place of a midside node that was dropped.
            middles, ends = edges(kind, block)
            first, second = mesh.points[ends[middles == 0]].swapaxes(0, 1)
            offsets = np.linalg.norm((first + second) / 2 - mesh.points[0], axis=1)
            if (offsets > np.linalg.norm(first - second, axis=1) / 2).any():
                raise InputError(
                    f"{self._name} has quadratic elements with dropped midside nodes. "
                    "Mesh with the midside nodes kept."
                )
        return mesh


def _as_vtu(content: bytes, name: str) -> bytes:
    """Convert in a process of its own, because the reader aborts on a damaged file."""
    try:
        metadata.version("ansys-mapdl-reader")
    except metadata.PackageNotFoundError:
        raise InputError(
            f"{name} needs ansys-mapdl-reader. Install notchfe with its ansys extra, "
            "'notchfe[ansys]'."
        ) from None
    script = Path(__file__).with_name("rst_to_vtu.py")
    with tempfile.TemporaryDirectory(prefix="notchfe-") as folder:
        source, target = Path(folder, "results.rst"), Path(folder, "results.vtu")
        source.write_bytes(content)
        # Without -P, the script's neighbour vtk.py would hide the library.
        run = subprocess.run([sys.executable, "-P", script, source, target], capture_output=True)
        if run.returncode:
            reason = run.stderr.decode(errors="replace").strip().rpartition("\n")[2].strip()
            raise InputError(
                f"{name} is cut short or is no ANSYS result that ansys-mapdl-reader can read "
                f"({reason[:80] or 'it crashed'}). Give the whole, combined file of a finished "
                "solve, written with /FCOMP,RST,0."
            )
        return target.read_bytes()
