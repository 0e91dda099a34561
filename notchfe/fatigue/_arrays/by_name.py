"""Criteria and methods as objects, by the names that a case file gives them."""

from typing import Any

from notchfe._errors import InputError
from notchfe.fatigue._local.criteria import Criterion, chosen_criterion
from notchfe.fatigue._method import Method
from notchfe.fatigue._methods import METHODS, builtin_method
from notchfe.fatigue._plugins import installed


def criterion(name: str) -> Criterion:
    """Return a built-in or an installed criterion. Its `on(material)` calibrates it."""
    try:
        return chosen_criterion(name)
    except ValueError as error:
        raise InputError(f"criterion: {error}") from None


def method(name: str, /, **options: Any) -> Method:
    """Return a built-in or an installed method, with the options of its [method] table."""
    if name in METHODS:
        return builtin_method(name)(**options)
    found = installed("notchfe.methods", str(name), Method, METHODS, "method")  # type: ignore[type-abstract]
    return found(**options) if isinstance(found, type) else type(found)(**dict(found) | options)
