"""Warnings: texts that carry a stable code, and say whether they make a result unsafe.

A result is unsafe where it may be too favourable, by more than a design life allows for.
Programs match on the codes, so none is ever renamed. docs/warnings.md lists them.
"""

from collections.abc import Iterable, Mapping
from typing import Any

OTHER = "other"  # the code of a plain text, such as a plug-in's


class Caution(str):
    code: str = OTHER
    unsafe: bool = False


def caution(code: str, text: str, *, risky: bool = False) -> str:
    made = Caution(text)
    made.code, made.unsafe = code, risky
    return made


def unsafe(code: str, text: str) -> str:
    return caution(code, text, risky=True)


def is_unsafe(warning: str) -> bool:
    return isinstance(warning, Caution) and warning.unsafe


def code_of(warning: str) -> str:
    return warning.code if isinstance(warning, Caution) else OTHER


def reworded(warning: str, text: str) -> str:
    """Return `text` with the code of `warning`."""
    return caution(code_of(warning), text, risky=is_unsafe(warning))


def with_codes(value: Any) -> Any:
    """Add `warning_codes` and `unsafe` beside each list of `warnings` in JSON's types."""
    if isinstance(value, list):
        return (
            [with_codes(item) for item in value] if value and isinstance(value[0], dict) else value
        )
    if not isinstance(value, dict):
        return value
    found = {key: with_codes(item) for key, item in value.items()}
    if isinstance(warnings := value.get("warnings"), list):
        found["warning_codes"] = [code_of(text) for text in warnings]
        found["unsafe"] = list(dict.fromkeys(map(code_of, filter(is_unsafe, warnings))))
    return found


def from_codes(entry: Mapping[str, Any]) -> dict[str, Any]:
    """Undo `with_codes` on one object."""
    rest = dict(entry)
    codes, risky = rest.pop("warning_codes"), rest.pop("unsafe")
    pairs: Iterable[tuple[str, str]] = zip(codes, rest["warnings"], strict=True)
    return rest | {"warnings": [caution(c, text, risky=c in risky) for c, text in pairs]}
