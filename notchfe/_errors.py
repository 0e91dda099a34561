"""The errors that reach users, and help in wording them."""

from collections.abc import Iterable
from difflib import get_close_matches


class NotchfeError(Exception):
    """Base of every error that notchfe raises on purpose."""


class InputError(NotchfeError, ValueError):
    """The input cannot be right. The message names the place and the mend. Exit status 2."""


class ComputationError(NotchfeError, RuntimeError):
    """Valid input gave no trustworthy result. Exit status 1."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return the sentence that follows "unknown <word>": the nearest choice, or all of them."""
    known = sorted(choices)
    close = get_close_matches(word.lower(), known, n=1, cutoff=0.7)
    return f"Did you mean '{close[0]}'?" if close else f"Choose from: {', '.join(known)}."
