"""Extra tables and pictures, which every output format knows how to show."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Sheet:
    """A table: printed, kept in the JSON under `tables.<name>`, and written as `<name>.csv`."""

    name: str
    title: str
    rows: tuple[Mapping[str, Any], ...]  # column name -> number, text, flag or None
    note: str = ""


class OwnSheet(Sheet):
    """One of the package's own tables, whose columns the glossary knows."""


@dataclass(frozen=True)
class Picture:
    """A picture that is drawn only on demand, and written as `<name>.png`."""

    name: str
    caption: str
    draw: Callable[[Any], object]  # takes a matplotlib Axes
    size: tuple[float, float] | None = None  # inches; with one, it spans the report's page
