"""Unit-load fields kept on disk, so that new loads or another method cost no new solve.

The cache is only ever a shortcut: whatever goes wrong with it, the field is computed afresh.
"""

import hashlib
import json
import os
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from notchfe._errors import InputError
from notchfe._io.files import replacing
from notchfe._paths import GEOMETRIES, PACKAGE
from notchfe.fields._tensors import Array

Arrays = dict[str, Array]

_DEFAULT_MEGABYTES = 2000
_PREFIX = "field-"  # the folder may be one that holds the user's own files too


def cached(key: Mapping[str, Any], compute: Callable[[], Arrays], enabled: bool = True) -> Arrays:
    """Return `compute()`, from the disk if it has been stored under this key by this code."""
    if not enabled:
        return compute()
    text = json.dumps([key, code_fingerprint()], sort_keys=True, default=str)
    path = cache_folder() / f"{_PREFIX}{hashlib.sha256(text.encode()).hexdigest()[:40]}.npz"
    arrays = _load(path)
    if arrays is None:
        budget = _budget()
        arrays = compute()
        with suppress(InputError, OSError):
            _store(path, arrays)
            _evict(path.parent, budget)
    return arrays


@cache
def code_fingerprint() -> str:
    """Hash the scripts, the code and the library versions that a field depends on."""
    digest = hashlib.sha256()
    for folder in (GEOMETRIES, *(PACKAGE / p for p in ("shapes", "_mesh", "_solver", "fields"))):
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".py", ".geo"):
                digest.update(path.read_bytes())
    for library in ("gmsh", "scikit-fem", "numpy", "scipy", "pyamg"):
        digest.update(version(library).encode())
    return digest.hexdigest()


def cache_folder() -> Path:
    return Path(os.environ.get("NOTCHFE_CACHE_DIR") or user_cache_path("notchfe"))


def _budget() -> float:
    text = os.environ.get("NOTCHFE_CACHE_MB") or str(_DEFAULT_MEGABYTES)
    try:
        return float(text) * 1e6
    except ValueError:
        raise InputError(f"NOTCHFE_CACHE_MB is '{text}'. Set it to a number.") from None


def _load(path: Path) -> Arrays | None:
    """Read an entry. The archive's checksums reveal damage, which surfaces as almost any error."""
    try:
        with path.open("rb") as stream, np.load(stream, allow_pickle=False) as archive:
            arrays = {name: archive[name] for name in archive["_names"].tolist()}
    except Exception:
        return None
    with suppress(OSError):
        path.touch()  # marks it as recently used
    return arrays


def _store(path: Path, arrays: Arrays) -> None:
    with replacing(path) as scratch:
        np.savez(scratch, _names=list(arrays), **arrays)  # type: ignore[arg-type]


def _evict(folder: Path, budget: float) -> None:
    """Drop the least recently used entries beyond the budget, and scraps of killed runs."""
    entries = []
    for path in [*folder.glob(f"{_PREFIX}*.npz"), *folder.glob(".*.partial.npz")]:
        with suppress(FileNotFoundError):  # another run may be evicting too
            status = path.stat()
            if path.name.startswith(_PREFIX):
                entries.append((status.st_mtime, status.st_size, path))
            elif status.st_mtime < time.time() - 3600:
                path.unlink()
    for _, size, path in sorted(entries, reverse=True):
        budget -= size
        if budget < 0:
            path.unlink(missing_ok=True)
