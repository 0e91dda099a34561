"""The finished designs of a sweep, kept on disk until it ends so that it can resume.

An entry is filed under a digest of everything that its design was computed from: the case as read,
with its tables and geometry files, and notchfe's own code. So it can never be stale. A user's
plug-in may have changed in any way, so its designs never resume. Like the cache of fields,
the journal is only a shortcut, and its failures are ignored.
"""

import hashlib
import json
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import is_dataclass
from functools import cache
from typing import Any
from uuid import uuid4

import numpy as np
from pydantic import BaseModel

from notchfe._analysis.assess import checked_methods
from notchfe._case.case import Case
from notchfe._paths import PACKAGE
from notchfe._solver.cache import cache_folder, code_fingerprint
from notchfe.fatigue._plugins import is_plugin

_KEPT_SECONDS = 30 * 24 * 3600


class Journal:
    """One line of JSON for each design. A line that was cut short is skipped."""

    def __init__(self, name: str, enabled: bool) -> None:
        self._path = cache_folder() / f"sweep-{name}.jsonl" if enabled else None
        self.entries: dict[str, Any] = {}
        if self._path is not None:
            with suppress(OSError), self._path.open("rb") as lines:
                for line in lines:
                    with suppress(ValueError, TypeError):
                        key, entry = json.loads(line)
                        self.entries[key] = entry

    def add(self, key: str, entry: Any) -> None:
        if self._path is not None:
            with suppress(OSError):
                self._path.parent.mkdir(parents=True, exist_ok=True)
                with self._path.open("a", encoding="utf-8") as stream:
                    stream.write("\n" + json.dumps([key, entry]))

    def discard(self) -> None:
        """Remove this journal, and those of sweeps that were given up long ago."""
        if self._path is not None:
            with suppress(OSError):
                self._path.unlink(missing_ok=True)
                for path in self._path.parent.glob("sweep-" + "[0-9a-f]" * 40 + ".jsonl"):
                    if path.stat().st_mtime < time.time() - _KEPT_SECONDS:
                        path.unlink()


def digest(*values: Any) -> str:
    hashed = hashlib.sha256(_code().encode())
    for piece in _pieces(values):
        hashed.update(b"%d:" % len(piece))
        hashed.update(piece)
    return hashed.hexdigest()[:40]


@cache
def _code() -> str:
    hashed = hashlib.sha256(code_fingerprint().encode())
    for path in sorted(PACKAGE.rglob("*")):
        if path.suffix in (".py", ".toml", ".json", ".csv"):
            hashed.update(path.read_bytes())
    return hashed.hexdigest()


def _has_plugins(case: Case) -> bool:
    methods = checked_methods(case).values()
    return any(is_plugin(m) or is_plugin(dict(m).get("criterion", m)) for m in methods)


def _pieces(value: Any) -> Iterator[bytes]:
    """Spell out a value by its content. A pickle would differ from one process to the next."""
    if isinstance(value, Case):
        value = {key: item for key, item in vars(value).items() if key != "source"} | {
            "plug-ins": uuid4() if _has_plugins(value) else None
        }
    elif isinstance(value, BaseModel):  # its private attributes hold the bytes of files
        value = [type(value).__name__, dict(value), value.__pydantic_private__]
    elif is_dataclass(value):
        value = vars(value)
    if isinstance(value, Mapping):
        value = [*value.keys(), *value.values()]
    if isinstance(value, list | tuple):
        yield b"[%d" % len(value)
        for item in value:
            yield from _pieces(item)
    elif isinstance(value, np.ndarray):
        yield value.tobytes()
    else:
        yield value if isinstance(value, bytes) else repr(value).encode()
