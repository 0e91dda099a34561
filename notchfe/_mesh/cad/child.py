"""Calling a function in a process of its own, for Gmsh on files that may crash or hang it."""

import faulthandler
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from notchfe._errors import ComputationError, NotchfeError

T = TypeVar("T")


class ChildStopped(ComputationError):
    """The process gave no answer. The message completes "Gmsh ..."."""


def isolated(function: Callable[..., T], *arguments: Any, seconds: float) -> T:
    """Return `function(*arguments)`, or raise its error. Whatever it prints is dropped."""
    with tempfile.TemporaryDirectory(prefix="notchfe-") as folder:
        Path(folder, "call").write_bytes(pickle.dumps((function, arguments, seconds)))
        paths = os.pathsep.join(os.path.abspath(path) for path in sys.path)
        try:
            subprocess.run(
                [sys.executable, "-P", "-m", __name__, folder],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": paths, "TMPDIR": folder},
                timeout=seconds,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise ChildStopped(f"did not finish within {seconds:g} s") from None
        try:
            result, error = pickle.loads(Path(folder, "answer").read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            raise ChildStopped("crashed or was told to exit") from None
    if error is not None:
        raise error
    return result


def _serve(folder: Path) -> None:
    function, arguments, seconds = pickle.loads((folder / "call").read_bytes())
    faulthandler.dump_traceback_later(seconds + 5, exit=True)  # even if the parent is gone
    answer: tuple[Any, Exception | None]
    try:
        answer = function(*arguments), None
    except NotchfeError as error:
        answer = None, error
    except Exception as error:
        answer = None, ComputationError(f"Reading or meshing the geometry failed: {error!r}")
    (folder / "answer").write_bytes(pickle.dumps(answer))


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
