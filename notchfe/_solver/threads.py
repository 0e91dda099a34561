"""Threads that share the cores, and stop together."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from threading import Event
from typing import Any

from threadpoolctl import ThreadpoolController

CORES = min(os.cpu_count() or 1, 8)
BLAS = ThreadpoolController()  # its own threads would only compete with ours

_stops: ContextVar[tuple[Event, ...]] = ContextVar("stops", default=())


@contextmanager
def workers() -> Iterator[Callable[..., Future]]:
    """Yield a pool's `submit`. After an error or Ctrl-C, its tasks end at a `checkpoint`."""
    stopped = Event()

    def run(function: Callable[..., Any], *arguments: Any) -> Any:
        _stops.set((*_stops.get(), stopped))
        checkpoint()
        return function(*arguments)

    with BLAS.limit(limits=1), ThreadPoolExecutor(CORES) as pool:
        try:
            yield lambda *call: pool.submit(copy_context().run, run, *call)
        finally:
            stopped.set()


def checkpoint() -> None:
    if any(stop.is_set() for stop in _stops.get()):
        raise CancelledError
