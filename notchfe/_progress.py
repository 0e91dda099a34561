"""A hook through which long computations report progress without printing."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Advance = Callable[[float], None]
Display = Callable[[str, float | None], AbstractContextManager[Advance]]

display: ContextVar[Display | None] = ContextVar("display", default=None)


@contextmanager
def task(label: str, total: float | None = None) -> Iterator[Advance]:
    """Announce a step of `total` units, and yield the function that advances it."""
    show = display.get()
    if show is None:
        yield lambda units: None
    else:
        with show(label, total) as advance:
            yield advance
