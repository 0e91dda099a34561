"""The errors that reach users, and help in wording them."""

import re
from collections.abc import Iterable


class NotchfeError(Exception):
    """Base of every error that notchfe raises on purpose."""


class InputError(NotchfeError, ValueError):
    """The input cannot be right. The message names the place and the mend. Exit status 2."""


class ComputationError(NotchfeError, RuntimeError):
    """Valid input gave no trustworthy result. Exit status 1."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return the sentence that follows "unknown <word>": the choice it misspells, or all."""
    known = sorted(choices)
    meant = misspelt(word, known)
    return f"Did you mean '{meant}'?" if meant else f"Choose from: {', '.join(known)}."


def misspelt(word: str, choices: Iterable[str]) -> str | None:
    """Return the choice of which `word` is a slip of the keyboard, and not merely a neighbour."""
    typed = re.findall(r"[^\W_]+", word[:200].casefold())
    found = []
    for choice in choices:
        words = re.findall(r"[^\W_]+", choice.casefold())
        pairs = list(zip(typed, words, strict=False))
        if len(typed) != len(words):  # words run together, or apart
            pairs = [("".join(typed), "".join(words))]
        most = 2 if len(typed) == len(words) else 1
        for slips in range(most + 1):
            if all(_within(a, b, min(slips, 1 + (len(b) > 8))) for a, b in pairs):
                found.append((slips, sum(a != b for a, b in pairs), choice))
    return min(found)[2] if found else None


def _within(typed: str, word: str, slips: int) -> bool:
    """Tell whether so many swapped, missing, extra or wrong letters make `typed` of `word`.

    In a short word or a designation such as s460n, any change but a swap makes another name.
    """
    swaps_only = max(len(typed), len(word)) < 4 or any(map(str.isdigit, typed + word))
    wrong_too = len(word) > 4

    def near(a: str, b: str, left: int) -> bool:
        if a == b or not left:
            return a == b
        at = next(
            (n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b))
        )
        a, b = a[at:], b[at:]
        rests = [] if swaps_only else [(a[1:], b), (a, b[1:])] + [(a[1:], b[1:])] * wrong_too
        if a[:2].isalpha() and a[:2] == b[1::-1]:
            rests.append((a[2:], b[2:]))
        return any(near(*rest, left - 1) for rest in rests)

    return abs(len(typed) - len(word)) <= slips and near(typed, word, slips)
