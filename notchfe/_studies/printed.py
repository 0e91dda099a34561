"""A paper's tables, as a built-in study holds them."""

import csv
from typing import Any

from notchfe._paths import STUDIES


def printed_rows(study: str, name: str) -> list[dict[str, Any]]:
    """Read one of a study's own CSV files, with numbers as floats and blanks as None."""

    def value(cell: str) -> Any:
        return float(cell) if cell.replace(".", "").isdigit() else cell or None

    text = (STUDIES / study / name).read_text(encoding="utf-8")
    return [{k: value(v) for k, v in row.items()} for row in csv.DictReader(text.splitlines())]
