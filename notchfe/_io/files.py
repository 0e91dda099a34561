"""Writing files whole or not at all."""

import errno
import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from notchfe._errors import InputError


def refuse_overwrite(path: Path, inputs: Iterable[Path]) -> None:
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is an input and will not be overwritten. Write elsewhere.")


@contextmanager
def replacing(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes `path` if the block succeeds."""
    scratch = path.parent / f".{uuid.uuid4().hex[:12]}.partial{path.suffix}"
    try:
        refuse_overwrite(path, inputs)
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch()
        yield scratch
        os.replace(scratch, path)
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        mend = "Free some space" if full else "Choose a place that you can write to"
        raise InputError(f"Cannot write {path}: {error.strerror or error}. {mend}.") from None
    finally:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str, inputs: Iterable[Path] = ()) -> Path:
    with replacing(path, inputs) as scratch:
        # A file's name in the text may hold bytes that the locale could not decode.
        scratch.write_text(text, encoding="utf-8", errors="replace", newline="")
    return path
