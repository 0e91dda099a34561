"""Worker processes whose death costs one retry of one task, and nothing else.

A worker is a fresh interpreter that never imports the caller's main module, so a script needs no
`__main__` guard, and neither Gmsh's state nor a notebook's threads are inherited.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import IO, Any

import cloudpickle

from notchfe._errors import ComputationError

Task = tuple[int, bytes]  # a number, and the call as `packed` gives it
Answers = Generator[tuple[int, Any], None, None]

_ATTEMPTS = 3
_IDLE_SECONDS = 30  # then a worker frees its memory; the next task starts another
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


@dataclass(frozen=True)
class Crash:
    """Stands in for the answer of a task that gave none."""

    reason: str


def packed(function: Callable[..., Any], *arguments: Any) -> bytes:
    """A class from a script or a notebook travels by value, since no worker can import it."""
    return bytes(cloudpickle.dumps((function, arguments)))


class Worker:
    """One process, started on demand. One thread calls it; any thread may close it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock, self._closed = threading.Lock(), False

    def call(self, task: bytes) -> Any:
        """Return the task's answer, or a Crash if it raises or takes the process down each time."""
        for _ in range(_ATTEMPTS):
            process = self._running()
            assert process.stdin and process.stdout
            try:
                pickle.dump(task, process.stdin)
                process.stdin.flush()
                return pickle.load(process.stdout)
            except (OSError, EOFError, ValueError, pickle.UnpicklingError):
                with suppress(subprocess.TimeoutExpired):
                    process.wait(1)  # for its own exit status
                _stop(process)
        return Crash(
            f"The worker process ended {_ATTEMPTS} times on this design ({_fate(process)}). "
            "Gmsh may have crashed, or memory run out."
        )

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._process is not None:
                _stop(self._process)

    def _running(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._closed:
                raise ComputationError("The sweep was stopped.")
            if self._process is not None and self._process.poll() is not None:
                _stop(self._process)
                self._process = None
            self._process = self._process or _start()
            return self._process


def run_locally(tasks: Iterable[Task], count: int) -> Answers:
    """Yield each task's number and answer as it finishes. Closing the generator ends all work."""
    tasks, workers = iter(tasks), [Worker() for _ in range(count)]
    idle: queue.LifoQueue[Worker] = queue.LifoQueue()
    for worker in workers:
        idle.put(worker)

    def call(task: bytes) -> Any:
        worker = idle.get()
        try:
            return worker.call(task)
        finally:
            idle.put(worker)

    pending: dict[Future[Any], int] = {}
    threads = ThreadPoolExecutor(count)
    try:
        while True:
            for number, task in islice(tasks, 2 * count - len(pending)):
                pending[threads.submit(call, task)] = number
            if not pending:
                return
            # Without a timeout, Windows would not deliver Ctrl-C.
            for future in wait(pending, 0.5, FIRST_COMPLETED).done:
                yield pending.pop(future), future.result()
    finally:
        for worker in workers:
            worker.close()
        threads.shutdown(cancel_futures=True)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _start() -> "subprocess.Popen[bytes]":
    paths = os.pathsep.join(os.path.abspath(path) for path in sys.path)
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": paths},
            start_new_session=True,  # Ctrl-C is the caller's to handle
        )
    except OSError as error:
        raise ComputationError(f"Cannot start a worker: {error}. Use fewer workers.") from None


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """End a worker with whatever it has started."""
    if process.poll() is None:
        with suppress(AttributeError, OSError):  # Windows has no process groups
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
    for stream in (process.stdin, process.stdout):
        with suppress(OSError):
            assert stream
            stream.close()


def _fate(process: "subprocess.Popen[bytes]") -> str:
    code = process.returncode
    return f"signal {-code}" if code < 0 else f"exit status {code}"


def serve() -> None:
    """Answer tasks from standard input. Whatever a task prints or reads goes to the void."""
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(source, tasks), daemon=True).start()
    try:
        while True:
            sink.write(_answer(tasks.get(timeout=_IDLE_SECONDS)))
            sink.flush()
    finally:
        os._exit(0)


def _listen(source: IO[bytes], tasks: "queue.SimpleQueue[bytes]") -> None:
    try:
        while True:
            tasks.put(pickle.load(source))
    finally:
        os._exit(0)  # the caller is gone, perhaps in the middle of a task


def _answer(task: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(task)
        return pickle.dumps(function(*arguments))
    except Exception as error:
        return pickle.dumps(Crash(f"Unexpected {type(error).__name__}: {error}"))
