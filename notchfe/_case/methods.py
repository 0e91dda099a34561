"""The [method] tables of a case. Their options are checked only when the methods are needed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import entry_points
from inspect import isabstract
from pathlib import Path
from typing import Any

from notchfe._case.overrides import apply, within
from notchfe._errors import InputError
from notchfe._io.schema import parse
from notchfe.fatigue._local.criteria import CRITERIA, Criterion
from notchfe.fatigue._method import Method
from notchfe.fatigue._methods import METHODS, builtin_method
from notchfe.fatigue._plugins import installed

DEFAULT_METHOD = "auto"


@dataclass(frozen=True)
class MethodChoice:
    name: str | type[Method]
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
            for new in _tables({"name": changes.pop("name")}, where)
            for table in [t for t in tables if new == {"name": t["name"]}] or [new]
        ]
    indexed = {f"method.{k}": v for k, v in changes.items() if k.partition(".")[0].isdecimal()}
    shared = {k: v for k, v in changes.items() if f"method.{k}" not in indexed}
    tables = _tables(apply({"method": tables}, indexed)["method"], where)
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
    tables = stated if isinstance(stated, list | tuple) and stated else [stated or {}]
    tables = [table if isinstance(table, Mapping) else {"name": table} for table in tables]
    return [
        _named(name, where) | {key: value for key, value in table.items() if key != "name"}
        for table in tables
        for name in _names(table.get("name", DEFAULT_METHOD))
    ]


def _names(value: Any) -> list[Any]:
    names = value.split(",") if isinstance(value, str) else value
    names = names if isinstance(names, list | tuple) and names else [names]
    names = [name.strip().lower() if isinstance(name, str) else name for name in names]
    return [name for index, name in enumerate(names) if name not in names[:index]]


def _named(name: Any, where: str) -> dict[str, Any]:
    """Return the table that a name or an object stands for. A criterion stands at the peak."""
    kind = name if isinstance(name, type) else type(name)
    if issubclass(kind, Method):
        options = {} if name is kind else {key: vars(name)[key] for key in name.model_fields_set}
        return {"name": kind, "label": kind.name, **options}
    if issubclass(kind, Criterion) or (kind is str and _is_criterion(name)):
        label = name if kind is str else name.name
        return {"name": "tcd", "label": label, "criterion": name, "variant": "peak"}
    if kind is not str:
        raise InputError(
            f'{where} name: must be text, such as "sed", or an object derived from '
            f"notchfe.fatigue.Method or Criterion, not {name!r}."
        )
    return {"name": name}


def _is_criterion(name: str) -> bool:
    def known(group: str) -> bool:
        return name in (entry.lower() for entry in entry_points(group=f"notchfe.{group}").names)

    return name not in METHODS and not known("methods") and (name in CRITERIA or known("criteria"))


def check_methods(choices: Sequence[MethodChoice], where: str, folder: Path) -> dict[str, Method]:
    """Return each method by its label, with its options checked."""
    found = [_method_of(choice.name, where) for choice in choices]
    known = {key for kind, _ in found for key in kind.model_fields}
    methods = {}
    for choice, (kind, preset) in zip(choices, found, strict=True):
        if isabstract(kind):
            raise InputError(
                f"{where}: method '{kind.name}' has no predict(self, part, material, loading). "
                "Write one."
            )
        shared = {
            k: v for k, v in choice.shared.items() if k in kind.model_fields or k not in known
        }
        methods[choice.label] = parse(kind, {**preset, **choice.options, **shared}, where, folder)
    return methods


def _method_of(name: str | type[Method], where: str) -> tuple[type[Method], dict[str, Any]]:
    """Return a method's class, and the options of an installed instance."""
    if not isinstance(name, str):
        return name, {}
    if name in METHODS:
        return builtin_method(name), {}
    found = installed("notchfe.methods", name, Method, METHODS, f"{where} name")  # type: ignore[type-abstract]
    return (found, {}) if isinstance(found, type) else (type(found), dict(found))
