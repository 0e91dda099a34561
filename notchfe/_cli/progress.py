"""Progress bars on standard error, when that is a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from threading import Lock
from typing import Any

from notchfe._progress import Advance, display


class _Bars:
    """One bar per open task. They vanish with the last task, before anything is printed."""

    def __init__(self) -> None:
        self._progress: Any = None
        self._lock = Lock()

    @contextmanager
    def __call__(self, label: str, total: float | None) -> Iterator[Advance]:
        with self._lock:
            progress = self._progress = self._progress or _start()
            bar = progress.add_task(label, total=total)
        try:
            yield partial(progress.advance, bar)
        finally:
            with self._lock:
                progress.remove_task(bar)
                if not progress.tasks:
                    progress.stop()
                    self._progress = None


def _start() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    progress = Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    )
    progress.start()
    return progress


@contextmanager
def progress_bars() -> Iterator[None]:
    token = display.set(_Bars() if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        display.reset(token)
