"""What a user says about a table where the file does not, and the lines that say it."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from notchfe._errors import InputError

Choice = str | int  # a column of the file, by its heading or by its number from 1


@dataclass(frozen=True)
class TableOptions:
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Mapping[str, Choice] = field(default_factory=dict)  # by a heading that is known
    ignore: Sequence[Choice] = ()
    first_line: int | None = None  # of the data
    for_fit: bool = False  # the options are those of `fit`, not a case's [table]

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f'decimal must be "." or ",", not {self.decimal!r}.')
        if not isinstance(self.columns, Mapping):
            raise InputError(f"columns must be a table of keys, not {self.columns!r}.")
        for choice in (*self.columns.values(), *self.ignore):
            if not (
                choice.strip() if isinstance(choice, str) else type(choice) is int and choice > 0
            ):
                fresh = TableOptions(for_fit=self.for_fit)
                example = {"stress_ksi" if self.for_fit else "axial_force_kN": 2}
                raise InputError(
                    f"{choice!r} names no column. Give its heading or its number from 1, and any "
                    f"unit with the key, as in {fresh.to_read(example)}."
                )

    def to_read(self, more: Mapping[str, Choice]) -> str:
        """Spell the option that reads `more` columns as well."""
        columns = {k: v for k, v in self.columns.items() if v not in more.values()} | dict(more)
        if self.for_fit:
            pairs = ",".join(f"{key}={choice}" for key, choice in columns.items())
            return f"--columns {_quoted(pairs)} (in Python, columns={columns})"
        keys = (key if re.fullmatch(r"\w+", key, re.ASCII) else _quoted(key) for key in columns)
        pairs = ", ".join(
            f"{k} = {_quoted(v)}" for k, v in zip(keys, columns.values(), strict=True)
        )
        return f"`columns = {{ {pairs} }}` under [table]"

    def to_ignore(self, more: Sequence[Choice]) -> str:
        """Spell the option that leaves out `more` columns as well."""
        choices = [_quoted(choice) for choice in (*self.ignore, *more)]
        if self.for_fit:
            return " ".join(f"--ignore {choice}" for choice in choices)
        return f"`ignore = [{', '.join(choices)}]` under [table]"


def _quoted(choice: Choice) -> str:
    return json.dumps(choice, ensure_ascii=False)
