"""Changing keys of a case from outside, as `--set geometry.radius=0.5` does."""

import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from notchfe._case.loads import with_key
from notchfe._errors import InputError
from notchfe._io.schema import Schema
from notchfe.materials._material import Material, stated_constants


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Read KEY=VALUE texts. A value is TOML where it can be, and text otherwise."""
    overrides = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals and text):
            raise InputError(f"--set {assignment}: write KEY=VALUE, such as geometry.radius=0.5.")
        try:
            overrides[key] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            overrides[key] = text
    return overrides


def within(overrides: Mapping[str, Any], table: str) -> dict[str, Any]:
    """Return the overrides below `table`, with its name taken off their keys."""
    prefix = f"{table}."
    return {k.removeprefix(prefix): v for k, v in overrides.items() if k.startswith(prefix)}


def apply(table: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return `table` with each dotted key set. A number in a key indexes a list.

    Only the tables and lists on a key's way are copied. Arrays and plug-ins pass as they are.
    """
    result = dict(table)
    for key, value in overrides.items():
        result = _set(result, key.split("."), value, key)
    return result


def _set(node: Any, path: list[str], value: Any, key: str) -> Any:
    if not path:
        return value
    part, *rest = path
    if isinstance(node, Material):
        node = stated_constants(node, part)
    elif isinstance(node, Schema):
        node = node.as_table()
    if isinstance(node, Mapping):
        return {**node, part: _set(node.get(part, {}), rest, value, key)}
    index = _index(node, part, key)
    return [*node[:index], _set(node[index], rest, value, key), *node[index + 1 :]]


def _index(node: Any, part: str, key: str) -> int:
    if not isinstance(node, list | tuple):
        raise InputError(f"Cannot set {key}: there is no table with a key '{part}' there.")
    if not part.isdecimal() or int(part) >= len(node):
        raise InputError(f"Cannot set {key}: put an index from 0 to {len(node) - 1} for '{part}'.")
    return int(part)


def apply_to_rows(rows: list[dict[str, Any]], overrides: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Apply `KEY` to every load row, and `INDEX.KEY` to one. A stress displaces its force."""
    rows = list(rows)
    for path, value in overrides.items():
        index, _, key = path.rpartition(".")
        if not rows:
            rows = [{}]
        for row in [_index(rows, index, f"load.{path}")] if index else range(len(rows)):
            rows[row] = with_key(rows[row], key, value)
    return rows
