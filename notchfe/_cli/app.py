"""The `notchfe` command: its subcommands, and how errors become exit statuses."""

import atexit
import ctypes
import gc
import io
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from notchfe._cli.common import UNITS
from notchfe._cli.progress import progress_bars
from notchfe._errors import InputError, NotchfeError

_COMMANDS = (
    *("init", "check", "kt", "run", "study", "converge", "sweep", "solve-for"),
    *("fit", "calibrate", "mesh"),
)
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # glibc's numbers for them


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"notchfe {version('notchfe')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, help="Show the version.")
    ] = False,
) -> None:
    """Fatigue life of notched shafts from open-source finite elements."""


def _app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback(epilog=UNITS)(_root)
    for name in _COMMANDS:
        module = import_module(f"notchfe._cli.{name.replace('-', '_')}")
        app.command(name, epilog=UNITS)(module.command)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status.

    It is 0 when done, 1 after a failure, 2 for bad input, and 3 for a check that does not pass.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page has no σ
            stream.reconfigure(errors="replace")
    try:
        with progress_bars():
            _app()(None if arguments is None else list(arguments), prog_name="notchfe")
    except SystemExit as done:
        return int(done.code or 0)
    except NotchfeError as error:
        return _fail(str(error), 2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        return _fail("Out of memory. Lower mesh.refinement, or use fewer rows.", 1)
    except Exception as error:
        if os.environ.get("NOTCHFE_DEBUG"):
            raise
        return _fail(f"{error!r:.500}. This is a bug; NOTCHFE_DEBUG=1 shows where it arose.", 1)
    return 0


def script() -> int:
    """Run the command line in a process of its own, whose memory and threads are ours to manage."""
    # Its matrices are too small for OpenBLAS's threads, which spin on the cores that ours need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(250_000)  # imports make 150,000 objects, and little garbage
    atexit.register(gc.freeze)  # nor is there any use in collecting at the exit
    _keep_freed_memory()
    _start_gmsh_early(sys.argv[2:3])
    return main()


def _keep_freed_memory() -> None:
    """glibc returns large arrays to the system at once, and the next one faults its pages in."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_TRIM_THRESHOLD, 128 << 20)
        mallopt(_MMAP_THRESHOLD, 32 << 20)
        mallopt(_ARENA_MAX, 1)  # so that one thread can use what another has freed


def _start_gmsh_early(cases: Sequence[str]) -> None:
    """A STEP file is read in another process, which can load its libraries while this one does."""
    for case in (Path(name) for name in cases if name.endswith(".toml")):
        with suppress(OSError):
            if case.is_file() and re.search(rb"(?i)\.ste?p[\"']", case.read_bytes()):
                from notchfe._mesh.cad.child import warm_up

                warm_up()


def _fail(message: str, status: int) -> int:
    from notchfe._output.formats import printable

    typer.echo(f"Error: {printable(message)}", err=True)
    return status
