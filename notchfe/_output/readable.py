"""A table as people are shown it: with units, plain names, and lives of two digits."""

from collections.abc import Mapping
from typing import Any

from notchfe._io.display import in_words, shown_unit, two_digits
from notchfe._io.plain import cell_text
from notchfe._output.formats import columns
from notchfe._output.glossary import LIFE, plain_name, unit_of
from notchfe._output.sheet import OwnSheet, Sheet

_OWN_WORDS = ("notch", "governed by")  # columns of our own text, which may hold a quantity


def readable(sheet: Sheet) -> Sheet:
    """The tables that a study's script adds stay as they are, since their units are not known."""
    if not isinstance(sheet, OwnSheet):
        return sheet
    names = columns(sheet)
    if names[1:2] == ["value"]:
        rows = [_entry(row, names[0], sheet.name) for row in sheet.rows]
    else:
        units = {name: _column_unit(sheet, name) for name in names}
        heads = {
            name: name if unit in ("", LIFE) else f"{name}, {shown_unit(unit)[0]}"
            for name, unit in units.items()
        }
        rows = [{heads[k]: _cell(k, v, units[k]) for k, v in row.items()} for row in sheet.rows]
    return Sheet(sheet.name, in_words(sheet.title), tuple(rows), in_words(sheet.note))


def keys_text(table: Mapping[str, Any]) -> str:
    """List the keys of a case's table, each with its value and unit."""
    return _with_unit(table, "", "")


def assignments(values: Mapping[str, Any]) -> str:
    """Write dotted keys as `--set` takes them, with units."""
    return " and ".join(f"{key} = {_with_unit(x, unit_of(key), '')}" for key, x in values.items())


def _column_unit(sheet: Sheet, name: str) -> str:
    if sheet.name == "variants":
        return "" if name == "case" or name.endswith("published") else LIFE
    numbers = any(_is_quantity(row.get(name)) for row in sheet.rows)
    return unit_of(name, sheet.name) if numbers else ""


def _cell(name: str, value: Any, unit: str) -> Any:
    if isinstance(value, Mapping):
        return keys_text(value)
    return in_words(value) if name in _OWN_WORDS and value else _converted(value, unit)


def _entry(row: Mapping[str, Any], column: str, table: str) -> dict[str, Any]:
    key = row[column]
    if table == "service":  # its keys are a case's tables, such as "[[force]] 1"
        value = _with_unit(row["value"], "", key.split()[0].strip("[]"))
    else:
        value = _with_unit(row["value"], unit_of(key), key.rpartition(" ")[2].rpartition(".")[2])
    if table != "details":
        return {**row, "value": value}
    return {column: plain_name(key), "value": in_words(value), "key": key}


def _with_unit(value: Any, unit: str, within: str) -> str:
    """The entries of a table have their own units, or else that of the whole."""
    if isinstance(value, Mapping):
        own = {key: unit_of(key, within) or (within != "critical_distance") * unit for key in value}
        return ", ".join(f"{key} {_with_unit(x, own[key], key)}" for key, x in value.items())
    named = _is_quantity(value) and unit not in ("", LIFE)
    return cell_text(_converted(value, unit)) + f" {shown_unit(unit)[0]}" * named


def _is_quantity(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and all(map(_is_quantity, value))
    return isinstance(value, int | float) and not isinstance(value, bool)


def _converted(value: Any, unit: str) -> Any:
    if not (unit and _is_quantity(value)):
        return value
    if isinstance(value, list | tuple):
        return [_converted(item, unit) for item in value]
    size = shown_unit(unit)[1]
    return two_digits(value) if unit == LIFE else value if size == 1 else value / size
