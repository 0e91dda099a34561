"""CalculiX's .frd result files, in their text form."""

import re

import numpy as np

from notchfe._errors import InputError
from notchfe._solver.imported.mesh import StressMesh
from notchfe.fields._tensors import Array

# Cell type -> meshio's name and VTK's node order. A .frd lists upright edges before the top's.
_CELLS = {
    1: ("hexahedron", [*range(8)]),
    2: ("wedge", [*range(6)]),
    3: ("tetra", [*range(4)]),
    4: ("hexahedron20", [*range(12), *range(16, 20), *range(12, 16)]),
    5: ("wedge15", [*range(9), *range(12, 15), *range(9, 12)]),
    6: ("tetra10", [*range(10)]),
}
_COMPONENTS = (b"SXX", b"SYY", b"SZZ", b"SXY", b"SYZ", b"SZX")
# Numbers touch their neighbours, and an exponent may have three digits.
_NUMBER = re.compile(rb"-?\d\.\d+E[+-]\d{2,3}(?!\.)|NAN|INF", re.IGNORECASE)


class FrdFile:
    """The mesh, and the stresses at the end of each step."""

    def __init__(self, content: bytes, name: str) -> None:
        self._content, self._name = content, name
        try:
            self._numbers, self._points = self._nodes()
            self._cells = self._elements()
            self._steps = self._stress_blocks()
        except (ValueError, IndexError) as error:
            raise self._damaged(error) from None

    def read(self, step: int | None) -> StressMesh:
        if not self._steps:
            raise InputError(f"{self._name} holds no stresses. Add *EL FILE with S to the step.")
        if step is None and len(self._steps) == 1:
            (step,) = self._steps
        if step not in self._steps:
            raise InputError(
                f"{self._name} has stresses in step {', '.join(map(str, self._steps))}. "
                "Set step to the one of this load."
            )
        try:
            return StressMesh(self._points, self._cells, self._stress(self._steps[step]))
        except (ValueError, IndexError) as error:
            raise self._damaged(error) from None

    def _damaged(self, error: Exception) -> InputError:
        if isinstance(error, InputError):
            return error
        return InputError(
            f"{self._name} is cut short or is no CalculiX result. Run ccx to its end, and give "
            "the .frd file that it writes."
        )

    def _lines(self, start: int) -> list[bytes]:
        """Return the lines of the block that begins at `start`, up to its end mark."""
        return self._content[start : self._content.index(b"\n -3", start)].splitlines()

    def _mesh_block(self, key: bytes) -> list[bytes]:
        start = self._content.index(b"\n    " + key) + 1
        self._require_text(self._content[start : self._content.index(b"\n", start)])
        return self._lines(start)[1:]

    def _require_text(self, header: bytes) -> None:
        if int(header.split()[-1]) != 1:
            raise InputError(
                f"{self._name} is not in the text form that ccx writes for *NODE FILE and "
                "*EL FILE. Use those in place of *NODE OUTPUT and *ELEMENT OUTPUT."
            )

    def _nodes(self) -> tuple[Array, Array]:
        numbers, points = _table(self._mesh_block(b"2C"), 3)
        order = np.argsort(numbers)
        return numbers[order], points[order]

    def _rows(self, numbers: Array) -> Array:
        rows = np.searchsorted(self._numbers, numbers)
        if (self._numbers[rows] != numbers).any():
            raise ValueError("a node is not defined")
        return rows

    def _elements(self) -> dict[str, Array]:
        fields: dict[int, list[bytes]] = {}
        current: list[bytes] = []
        for line in self._mesh_block(b"3C"):
            if line.startswith(b" -1"):
                current = fields.setdefault(int(line[13:18]), [])
            else:
                current.append(line[3:].rstrip())
        if fields.keys() - _CELLS.keys():
            raise InputError(
                f"{self._name} holds plane, shell or beam elements. Model the shaft with "
                "tetrahedra, wedges and hexahedra alone."
            )
        cells = {}
        for code, parts in fields.items():
            kind, order = _CELLS[code]
            numbers = np.frombuffer(b"".join(parts), dtype="S10").astype(int)
            cells[kind] = self._rows(numbers).reshape(-1, len(order))[:, order]
        return cells

    def _stress_blocks(self) -> dict[int, int]:
        """Return where each step's last block of stresses begins."""
        steps, step = {}, 1
        for match in re.finditer(rb"\n(?:    1PSTEP(.*)|(  100C.*)\n -4  STRESS )", self._content):
            if match[1] is not None:
                step = int(match[1].split()[2])
            else:
                self._require_text(match[2])
                steps[step] = match.start(2)
        return steps

    def _stress(self, start: int) -> Array:
        lines = self._lines(start)
        names = [line.split()[1] for line in lines[2:8]]
        numbers, values = _table(lines[8:], 6)
        stress = np.full((len(self._points), 6), np.nan)
        stress[self._rows(numbers)] = values[:, [names.index(name) for name in _COMPONENTS]]
        return stress


def _table(lines: list[bytes], width: int) -> tuple[Array, Array]:
    """Read lines of a node number and `width` values."""
    numbers = np.array([int(line[3:13]) for line in lines], dtype=int)
    values = _NUMBER.findall(b" ".join(line[13:] for line in lines))
    return numbers, np.fromiter(map(float, values), float).reshape(len(lines), width)
