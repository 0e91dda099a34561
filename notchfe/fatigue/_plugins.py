"""Users' own criteria and methods: finding the installed ones, and naming one that fails."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.metadata import entry_points
from traceback import extract_tb
from typing import TypeVar

from notchfe._errors import ComputationError, InputError, NotchfeError, suggest

T = TypeVar("T")


def installed(
    group: str, name: str, base: type[T], builtin: Iterable[str], where: str
) -> T | type[T]:
    """Load the entry point `name` of `group`: a subclass of `base`, or an instance of it.

    Call it only for a name that is not among the `builtin` ones, which no package can replace.
    """
    kind, entries = base.__name__.lower(), entry_points(group=group)
    found = {entry.value: entry for entry in entries if entry.name.lower() == name.lower()}
    if not found:
        known = [*builtin, *entries.names]
        raise InputError(f"{where}: no {kind} '{name}'. {suggest(name, known)}")
    if len(found) > 1:
        raise InputError(
            f"{where}: {' and '.join(found)} are both installed as the {kind} '{name}'. "
            "Uninstall one of them."
        )
    (entry,) = found.values()
    which = f"{where}: the plug-in '{name}' ({entry.value})"
    try:
        loaded = entry.load()
    except (Exception, SystemExit) as error:
        raise InputError(f"{which} failed to load: {error!r}. Mend or uninstall it.") from error
    if not issubclass(loaded if isinstance(loaded, type) else type(loaded), base):
        raise InputError(f"{which} is no {kind}. Derive it from notchfe.fatigue.{base.__name__}.")
    return loaded


@contextmanager
def blaming(what: str) -> Iterator[None]:
    """Turn an exception in a user's code into an error that names `what`, and the line."""
    try:
        yield
    except (NotchfeError, MemoryError):
        raise
    except Exception as error:
        frames = extract_tb(error.__traceback__)
        frame = frames[min(2, len(frames) - 1)]  # after this generator and its caller
        raise ComputationError(
            f"{what} failed at {frame.filename}, line {frame.lineno}: {error!r}"
        ) from error


def is_plugin(thing: object) -> bool:
    return type(thing).__module__.partition(".")[0] != "notchfe"
