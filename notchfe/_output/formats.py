"""Tables as text, CSV and JSON. Users' text stays text in each."""

import csv
import io
import json
import re
import textwrap
from collections.abc import Mapping
from typing import Any

from notchfe._io.display import is_metric
from notchfe._io.plain import cell_text
from notchfe._output.sheet import Sheet

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_WIDTH = 100


def units_line(amplitudes: bool) -> str:
    text = "Units: mm, N, MPa, degrees; moments in N·m."
    if not is_metric():
        text = "Units: in, lbf, ksi, degrees; moments in lbf·in. Other files are metric."
    return text + " Loads are amplitudes." * amplitudes


def columns(sheet: Sheet) -> list[str]:
    return list(dict.fromkeys(name for row in sheet.rows for name in row))


def is_numeric(sheet: Sheet, name: str) -> bool:
    """Tell whether a column holds numbers, perhaps among short words, and so aligns right."""
    values = [row.get(name) for row in sheet.rows]
    numbers = any(isinstance(v, int | float) and not isinstance(v, bool) for v in values)
    return numbers and name != "value"


def printable(text: str) -> str:
    """Blank the control characters by which a name could steer a terminal."""
    return _CONTROL.sub(" ", text)


def paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent=indent, break_on_hyphens=False)


def sheet_text(sheet: Sheet) -> str:
    """A column's unit stands below its name."""
    aligned, two_lines = [], any(", " in name for name in columns(sheet))
    for name in columns(sheet):
        cells = [cell_text(row.get(name)) for row in sheet.rows]
        head, _, unit = name.rpartition(", ") if ", " in name else (name, "", "")
        width = max(len(head), len(unit), *map(len, cells))
        pad = str.rjust if is_numeric(sheet, name) else str.ljust
        aligned.append(
            [pad(cell, width) for cell in (head, *[unit] * two_lines, "-" * width, *cells)]
        )
    lines = ["  ".join(line).rstrip() for line in zip(*aligned, strict=True)]
    return "\n".join([sheet.title, *lines, *([paragraph(sheet.note)] if sheet.note else [])])


def sheet_csv(sheet: Sheet) -> str:
    """Write CSV with a byte-order mark, by which Excel knows it for UTF-8."""
    names, stream = columns(sheet), io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(_csv_cell, names))
    writer.writerows([_csv_cell(row.get(name)) for name in names] for row in sheet.rows)
    return "\ufeff" + stream.getvalue()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, list | tuple | Mapping):
        value = cell_text(value)
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"  # a spreadsheet would run it as a formula
    return value


def json_text(payload: Mapping[str, Any]) -> str:
    return json.dumps(payload, indent=2, allow_nan=False) + "\n"
