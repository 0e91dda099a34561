"""What a study adds to its run."""

from collections.abc import Sequence
from dataclasses import dataclass

from notchfe._output.sheet import Picture, Sheet


@dataclass(frozen=True)
class Extras:
    sheets: Sequence[Sheet] = ()
    pictures: Sequence[Picture] = ()
    notes: Sequence[str] = ()
