"""A sweep's tasks on dask.distributed.

Each Dask thread hands its tasks to a worker process of the local kind. So a crash in Gmsh leaves
the Dask worker standing, and the numbers come from the same single-threaded code as at home.
"""

import threading
import warnings
from collections.abc import Iterable
from importlib.metadata import version
from itertools import islice
from typing import Any

from notchfe._analysis.sweeps.workers import Answers, Crash, Task, Worker
from notchfe._errors import ComputationError, InputError

_CONNECT_SECONDS = 10
_FIRST_WORKER_SECONDS = 60
_QUEUED = 16  # tasks beyond two per thread, for workers that join
_thread = threading.local()


def run_on_cluster(tasks: Iterable[Task], address: str) -> Answers:
    """Yield each task's number and answer as it finishes. Dask reruns those of a lost worker."""
    distributed, tasks = _import_distributed(), iter(tasks)
    with _connect(distributed, address) as client:
        pending: dict[Any, int] = {}
        finished = distributed.as_completed(loop=client.loop)
        try:
            _await_worker(client, address)
            while True:
                room = 2 * sum(client.nthreads().values()) + _QUEUED - len(pending)
                for number, task in islice(tasks, max(room, 0)):
                    future = _submit(client, task)
                    pending[future] = number
                    finished.add(future)
                if not pending:
                    return
                for future in finished.next_batch():
                    yield pending.pop(future), _answer(distributed, future)
        except (ComputationError, InputError):
            raise
        except Exception as error:  # Dask passes on errors of any kind, from any machine
            raise ComputationError(
                f"The cluster at {address} failed ({type(error).__name__}: {error}). Check that it "
                "is up, with notchfe on its scheduler and workers, and run the sweep again."
            ) from None


def call_in_process(task: bytes, wanted: str) -> Any:
    """Run on a Dask worker."""
    if version("notchfe") != wanted:
        raise ComputationError(
            f"A Dask worker has notchfe {version('notchfe')}. Install {wanted} on every worker."
        )
    if not hasattr(_thread, "worker"):
        _thread.worker = Worker()
    return _thread.worker.call(task)


def _import_distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install notchfe with its cluster extra, 'notchfe[cluster]'."
        ) from None
    return distributed


def _connect(distributed: Any, address: str) -> Any:
    mend = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
    if not isinstance(address, str) or not address.strip():  # Dask would start a cluster itself
        raise InputError(f"scheduler is {address!r}. {mend}")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(f"No Dask scheduler answers at {address}. {mend}") from None


def _await_worker(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
    except TimeoutError:
        raise ComputationError(
            f"The scheduler has had no worker for {_FIRST_WORKER_SECONDS} s. "
            f"Start one with: dask worker {address}"
        ) from None


def _submit(client: Any, task: bytes) -> Any:
    with warnings.catch_warnings():
        # Files go inside the task on purpose: scattered data would die with its worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(call_in_process, task, version("notchfe"), pure=False)


def _answer(distributed: Any, future: Any) -> Any:
    try:
        return future.result()
    except distributed.KilledWorker:
        return Crash("Several Dask workers died on this design. Memory may have run out.")
