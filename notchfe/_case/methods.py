"""The [method] tables of a case. Each method checks its own options when it runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from notchfe._case.overrides import apply, within
from notchfe._errors import InputError

DEFAULT_METHOD = "auto"


@dataclass(frozen=True)
class MethodChoice:
    name: str
    label: str  # tells two settings of one method apart
    options: Mapping[str, Any]
    shared: Mapping[str, Any] = field(default_factory=dict)  # for whichever methods know them


def read_methods(stated: Any, overrides: Mapping[str, Any], where: str) -> tuple[MethodChoice, ...]:
    """Read one table or a list of them. A method that is named anew starts from its defaults."""
    tables = _tables(overrides.get("method", stated), where)
    changes = within(overrides, "method")
    if "name" in changes:
        tables = [
            table
            for name in _names(changes.pop("name"), where)
            for table in [t for t in tables if t["name"] == name] or [{"name": name}]
        ]
    indexed = {f"method.{k}": v for k, v in changes.items() if k.partition(".")[0].isdecimal()}
    shared = {k: v for k, v in changes.items() if f"method.{k}" not in indexed}
    tables = apply({"method": tables}, indexed)["method"]
    if len(tables) == 1:
        tables, shared = [apply(tables[0], shared)], {}
    labels = [str(table.get("label", table["name"])) for table in tables]
    return tuple(
        MethodChoice(
            name=table["name"],
            label=label if labels.count(label) == 1 else f"{label} {number}",
            options={k: v for k, v in table.items() if k not in ("name", "label")},
            shared=shared,
        )
        for number, (table, label) in enumerate(zip(tables, labels, strict=True), 1)
    )


def _tables(stated: Any, where: str) -> list[dict[str, Any]]:
    tables = stated if isinstance(stated, list) and stated else [stated or {}]
    tables = [{"name": table} if isinstance(table, str) else table for table in tables]
    if not all(isinstance(table, Mapping) for table in tables):
        raise InputError(f'{where}: must be a table with a name, such as name = "sed".')
    return [
        {**table, "name": name}
        for table in tables
        for name in _names(table.get("name", DEFAULT_METHOD), where)
    ]


def _names(value: Any, where: str) -> list[str]:
    names = value.split(",") if isinstance(value, str) else value
    if not (isinstance(names, list | tuple) and names and all(isinstance(n, str) for n in names)):
        raise InputError(f'{where} name: must be text, such as "sed", not {value!r}.')
    return list(dict.fromkeys(name.strip().lower() for name in names))
