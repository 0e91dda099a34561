"""Calling a function in another process, for Gmsh on files that may crash or hang it.

A process takes half a second to start, so it waits a little for the next call.
"""

import atexit
import faulthandler
import gc
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from threading import Event, Lock, Timer
from typing import Any, TypeVar

from notchfe._errors import ComputationError, NotchfeError

T = TypeVar("T")

_IDLE_SECONDS = 10.0


class ChildStopped(ComputationError):
    """The process gave no answer. The message completes "Gmsh ..."."""


class _Child:
    def __init__(self, *modules: str) -> None:
        self.surroundings, self.timer = _surroundings(), Timer(0, lambda: None)
        self._folder = tempfile.TemporaryDirectory(prefix="notchfe-")
        paths = os.pathsep.join(os.path.abspath(path) for path in sys.path)
        own = {"PYTHONPATH": paths, "TMPDIR": self._folder.name, "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *modules],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | own,
        )

    @property
    def usable(self) -> bool:
        return self._process.poll() is None and self.surroundings == _surroundings()

    def ask(
        self, call: bytes, seconds: float, meanwhile: Callable[[], object]
    ) -> tuple[Any, Exception | None]:
        process, late = self._process, Event()
        assert process.stdin and process.stdout

        def give_up() -> None:
            late.set()
            process.kill()

        self.after(seconds, give_up)
        try:
            process.stdin.write(call)
            process.stdin.flush()
            meanwhile()
            return pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            reason = f"did not finish within {seconds:g} s"
            raise ChildStopped(reason if late.is_set() else "crashed or was told to exit") from None
        finally:
            self.timer.cancel()

    def after(self, seconds: float, action: Callable[[], None]) -> None:
        self.timer.cancel()
        self.timer = Timer(seconds, action)
        self.timer.daemon = True
        self.timer.start()

    def close(self) -> None:
        self.timer.cancel()
        self._process.kill()
        with suppress(OSError), self._process:  # which closes its pipes
            pass
        self._folder.cleanup()


_idle: list[_Child] = []
_lock = Lock()


def isolated(
    function: Callable[..., T],
    *arguments: Any,
    seconds: float,
    once: bool = False,
    meanwhile: Callable[[], object] = lambda: None,
) -> T:
    """Return `function(*arguments)`, or raise its error. Whatever it prints is dropped.

    A process serves no later call after an error, or with `once`: a script leaves state in Gmsh.
    """
    call, child = pickle.dumps((function, arguments, seconds)), _take()
    try:
        result, error = child.ask(call, seconds, meanwhile)
        if error is not None:
            raise error
    except BaseException:
        child.close()
        raise
    child.close() if once else _keep(child)
    return result


def warm_up() -> None:
    """Have a process wait with the reader and the meshers loaded, unless one is waiting."""
    if not _idle:
        _keep(_Child("gmsh", "notchfe._mesh.zone"))


def _surroundings() -> tuple[Any, ...]:
    """A process serves while these stay the same. threadpoolctl sets one variable on import."""
    return os.getcwd(), os.environ | {"KMP_DUPLICATE_LIB_OK": ""}, list(sys.path)


def _take() -> _Child:
    with _lock:
        while _idle:
            if (child := _idle.pop()).usable:
                return child
            child.close()
    return _Child()


def _keep(child: _Child) -> None:
    def dismiss() -> None:
        with _lock:
            if child in _idle:
                _idle.remove(child)
                child.close()

    with _lock:
        _idle.append(child)
        child.after(_IDLE_SECONDS, dismiss)


@atexit.register
def _dismiss_all() -> None:
    with _lock:
        while _idle:
            _idle.pop().close()


if hasattr(os, "register_at_fork"):  # two parents must not share a child
    os.register_at_fork(after_in_child=_idle.clear)


def _serve() -> None:
    calls, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    gc.set_threshold(250_000)  # more than the imports make
    for module in sys.argv[1:]:
        with suppress(Exception):  # the call that needs it will say what is wrong
            import_module(module)
    while calls.peek(1):
        function, arguments, seconds = pickle.load(calls)
        faulthandler.dump_traceback_later(seconds + 5, exit=True)  # even if the parent is gone
        answer: tuple[Any, Exception | None]
        try:
            answer = function(*arguments), None
        except NotchfeError as error:
            answer = None, error
        except Exception as error:
            answer = None, ComputationError(f"Reading or meshing the geometry failed: {error!r}")
        faulthandler.cancel_dump_traceback_later()
        answers.write(pickle.dumps(answer))
        answers.flush()


if __name__ == "__main__":
    _serve()
