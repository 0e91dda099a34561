"""CalculiX's .frd result files: text with long or short numbers, or binary."""

import re
import struct
from dataclasses import replace

import numpy as np

from notchfe._cautions import unsafe
from notchfe._errors import InputError
from notchfe._solver.imported.mesh import StressMesh, chosen_step
from notchfe._solver.imported.revolve import SWEPT, revolved, section_of
from notchfe.fields._tensors import Array

# Cell type -> meshio's name and VTK's node order. A .frd lists upright edges before the top's.
_CELLS = {
    1: ("hexahedron", [*range(8)]),
    2: ("wedge", [*range(6)]),
    3: ("tetra", [*range(4)]),
    4: ("hexahedron20", [*range(12), *range(16, 20), *range(12, 16)]),
    5: ("wedge15", [*range(9), *range(12, 15), *range(9, 12)]),
    6: ("tetra10", [*range(10)]),
    7: ("triangle", [*range(3)]),
    8: ("triangle6", [*range(6)]),
    9: ("quad", [*range(4)]),
    10: ("quad8", [*range(8)]),
    11: ("line", [*range(2)]),
    12: ("line3", [*range(3)]),
}
# A block's header ends in its form: the width of a node number in text, or the type of a value.
_WIDTHS, _BINARY = {0: 5, 1: 10}, {2: "<f4", 3: "<f8"}
_DAMAGE = (ValueError, LookupError, struct.error)
_COMPONENTS = (b"SXX", b"SYY", b"SZZ", b"SXY", b"SYZ", b"SZX")
# Numbers touch their neighbours, and an exponent may have three digits.
_NUMBER = re.compile(rb"-?\d\.\d+E[+-]\d{2,3}(?!\.)|NAN|INF", re.IGNORECASE)


class FrdFile:
    """The mesh, and the stresses at the end of each step."""

    def __init__(self, content: bytes, name: str) -> None:
        self._content, self._name = content, name
        try:
            self._numbers, self._points = self._nodes()
            self._cells, self._cautions = self._body(self._elements())
            self._steps = self._stress_blocks()
        except _DAMAGE:
            raise self._damaged() from None

    def read(self, step: int | None) -> StressMesh:
        """Return the solids; or else an axisymmetric section, revolved."""
        if not self._steps:
            raise InputError(f"{self._name} holds no stresses. Add *EL FILE with S to the step.")
        start = self._steps[chosen_step(step, self._steps, self._name)]
        try:
            stress = self._stress(start)
        except _DAMAGE:
            raise self._damaged() from None
        if not self._cells:
            raise InputError(
                f"{self._name} holds only beams or springs. Model the shaft with solid or "
                "axisymmetric (CAX) elements."
            )
        mesh = StressMesh(self._points, self._cells, stress)
        section = mesh if self._cells.keys() <= SWEPT.keys() else section_of(mesh)
        mesh = mesh if section is None else revolved(section, self._name)
        return replace(mesh, cautions=self._cautions)

    def _damaged(self) -> InputError:
        return InputError(
            f"{self._name} is cut short or is no CalculiX result. Run ccx to its end, and give "
            "the .frd file that it writes."
        )

    def _line(self, start: int) -> tuple[bytes, int]:
        """Return the line at `start`, and where the next begins."""
        end = self._content.index(b"\n", start)
        return self._content[start:end], end + 1

    def _lines(self, start: int) -> list[bytes]:
        """Return the lines of a text block from `start` to its end mark."""
        return self._content[start : self._content.index(b"\n -3", start)].splitlines()

    def _mesh_block(self, key: bytes) -> tuple[bytes, int]:
        """Return a block's header and where its data begin. No line end follows binary data."""
        match = re.search(rb"    %b[ \d]*\r?\n" % key, self._content)
        if match is None:
            raise ValueError("a block is missing")
        return self._line(match.start())

    def _table(self, header: bytes, start: int, columns: int) -> tuple[Array, Array]:
        """Read records of a node number and `columns` values."""
        form = int(header.split()[-1])
        if form in _BINARY:
            record = np.dtype([("number", "<i4"), ("values", _BINARY[form], columns)])
            table = np.frombuffer(self._content, record, int(header[24:36]), start)
            return table["number"], table["values"].astype(float)
        lines, end = self._lines(start), 3 + _WIDTHS[form]
        numbers = np.array([int(line[3:end]) for line in lines], dtype=int)
        values = _NUMBER.findall(b" ".join(line[end:] for line in lines))
        return numbers, np.fromiter(map(float, values), float).reshape(len(lines), columns)

    def _nodes(self) -> tuple[Array, Array]:
        numbers, points = self._table(*self._mesh_block(b"2C"), 3)
        order = np.argsort(numbers)
        return numbers[order], points[order]

    def _rows(self, numbers: Array) -> Array:
        rows = np.searchsorted(self._numbers, numbers)
        if (self._numbers[rows] != numbers).any():
            raise ValueError("a node is not defined")
        return rows

    def _elements(self) -> dict[str, Array]:
        """Return the node numbers of each kind of cell."""
        header, start = self._mesh_block(b"3C")
        form = int(header.split()[-1])
        fields: dict[int, list[bytes]] = {}
        if form in _BINARY:
            for _ in range(int(header[24:36])):
                _, code, _, _ = struct.unpack_from("<4i", self._content, start)
                first, start = start + 16, start + 16 + 4 * len(_CELLS[code][1])
                fields.setdefault(code, []).append(self._content[first:start])
            dtype = "<i4"
        else:
            width = _WIDTHS[form]
            current: list[bytes] = []
            for line in self._lines(start):
                if line.startswith(b" -1"):
                    current = fields.setdefault(int(line[3 + width : 8 + width]), [])
                else:
                    current.append(line[3:].rstrip())
            dtype = f"S{width}"
        cells = {}
        for code, parts in fields.items():
            kind, order = _CELLS[code]
            numbers = np.frombuffer(b"".join(parts), dtype).astype(int)
            cells[kind] = numbers.reshape(-1, len(order))[:, order]
        return cells

    def _body(self, cells: dict[str, Array]) -> tuple[dict[str, Array], tuple[str, ...]]:
        """Return the solids, or else the plane cells, and a caution if others touch them."""
        kinds = [kind for kind in cells if not kind.startswith("line")]
        kinds = [kind for kind in kinds if kind not in SWEPT] or kinds
        touched = any(
            np.isin(cells[kind], cells[other]).any()
            for kind in kinds
            for other in cells.keys() - kinds
        )
        doubt = unsafe(
            "imported-stress-averaged",
            "has springs, beams or shells on nodes of the shaft. CalculiX averages them into the "
            "stress there, which can halve it, so keep them outside span.",
        )
        return {kind: self._rows(cells[kind]) for kind in kinds}, (doubt,) if touched else ()

    def _stress_blocks(self) -> dict[int, int]:
        """Return where each step's last block of stresses begins."""
        steps, step = {}, 1
        for match in re.finditer(rb"  (?:  1PSTEP(.*)|100C.*\n -4  STRESS )", self._content):
            if match[1] is not None:
                step = int(match[1].split()[2])
            else:
                steps[step] = match.start()
        return steps

    def _stress(self, start: int) -> Array:
        lines = []
        for _ in range(2 + len(_COMPONENTS)):
            line, start = self._line(start)
            lines.append(line)
        names = [line.split()[1] for line in lines[2:]]
        numbers, values = self._table(lines[0], start, len(_COMPONENTS))
        stress = np.full((len(self._points), 6), np.nan)
        stress[self._rows(numbers)] = values[:, [names.index(name) for name in _COMPONENTS]]
        return stress
