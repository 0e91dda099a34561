"""Changing keys of a case from outside, as `--set geometry.radius=0.5` does."""

import copy
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from notchfe._case.loads import rival_keys
from notchfe._errors import InputError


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
    """Return a copy of `table` with each dotted key set. A number in a key indexes a list."""
    result = copy.deepcopy(dict(table))
    for key, value in overrides.items():
        *path, last = key.split(".")
        node: Any = result
        for part in path:
            node = (
                node.setdefault(part, {})
                if isinstance(node, dict)
                else node[_index(node, part, key)]
            )
        node[last if isinstance(node, dict) else _index(node, last, key)] = copy.deepcopy(value)
    return result


def _index(node: Any, part: str, key: str) -> int:
    if not isinstance(node, list):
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
            rivals = rival_keys(key)
            rows[row] = {k: v for k, v in rows[row].items() if k not in rivals} | {key: value}
    return rows
