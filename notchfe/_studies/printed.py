"""A paper's tables, as a built-in study holds them."""

import csv
from importlib.resources import files
from typing import Any


def printed_rows(study: str, name: str) -> list[dict[str, Any]]:
    """Read one of a study's own CSV files, with numbers as floats and blanks as None."""

    def value(cell: str) -> Any:
        return float(cell) if cell.replace(".", "").isdigit() else cell or None

    text = (files("notchfe.studies") / study / name).read_text(encoding="utf-8")
    return [{k: value(v) for k, v in row.items()} for row in csv.DictReader(text.splitlines())]
