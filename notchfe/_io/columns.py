"""The columns that a table may hold, and how a heading is matched to one."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from notchfe._errors import InputError, misspelt, suggest
from notchfe._io.meanings import LOGARITHM, plain_words
from notchfe._io.options import Choice, TableOptions
from notchfe._io.units import factor, fits, is_unit, multiple, multiple_in, split_unit

# Starts a note that may mean a wrong result, as opposed to one that only informs.
CAUTION = "CHECK: "
_LONGEST = 120  # characters of a heading
_GLUED = re.compile(r"(?:k|da|M)Nm?(?![a-z])|Nmm|[kG]Pa|[kp]si\b|lbf\b")  # as in "ForcekN"
_MOST_WORDS = 5  # of a name


@dataclass(frozen=True)
class Column:
    """A column to look for. A life may be written ">1e7"; a "skip" is known but not read."""

    name: str
    unit: str = ""
    kind: Literal["number", "life", "text", "flag", "skip"] = "number"
    aliases: tuple[str, ...] = ()
    wordings: str = ""  # a pattern of further headings, tried if no other gives this column

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "life")


IGNORED = Column("", kind="skip")  # by the user's word


@dataclass(frozen=True)
class Heading:
    text: str
    column: Column | None  # None where the column is ignored
    unit: str = ""  # as written
    stated: bool = False  # the unit is the user's

    @property
    def numeric(self) -> bool:
        return self.column is not None and self.column.numeric


def squeezed(name: str) -> str:
    """Drop letter case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def unbracketed(text: str) -> str:
    return text.strip().strip("[](){}<>").strip()


class Vocabulary:
    """Recognises headings such as "Axial stress [MPa]", "TORQUE / kNm" or "radius_mm"."""

    def __init__(
        self,
        columns: Iterable[Column],
        options: TableOptions | None = None,
        samples: bool = False,
        example: Sequence[str] = (),
    ) -> None:
        """`samples` marks a history. `example` names the columns that the simplest table has."""
        self.columns, self.options = tuple(columns), options or TableOptions()
        self.samples, self.example = samples, tuple(example) or (self.columns[0].name,)
        self._named = {
            squeezed(name): column
            for column in self.columns
            for name in (*column.aliases, column.name)
        }
        self.chosen = [
            (self._key(str(key)), choice) for key, choice in self.options.columns.items()
        ]

    def _key(self, key: str) -> Heading:
        heading = self._known(key)
        if heading.column is None:
            names = [column.name for column in self.columns]
            raise InputError(
                f"columns: unknown key '{key}'. The key is what the column holds, and the value "
                f"its heading or number. {suggest(key, names)}"
            )
        return heading

    def named(self, name: str) -> Column | None:
        return self._named.get(squeezed(name))

    def occurs_in(self, line: str) -> bool:
        """Tell quickly whether a line could hold a known heading."""
        letters = squeezed(line)
        if self.chosen or any(column.wordings for column in self.columns):
            return bool(letters.strip("0123456789e"))
        return any(name in letters for name in self._named)

    def headings(self, texts: Iterable[str]) -> tuple[Heading, ...]:
        """Recognise a whole header, but for the columns that are chosen by number."""
        found = [self.heading(text) for text in texts]
        taken = [heading.column for heading in found] + [key.column for key, _ in self.chosen]
        for column in (c for c in self.columns if c.wordings and c not in taken):
            worded = [(n, _worded(h.text, column)) for n, h in enumerate(found) if not h.column]
            matches = [(n, heading) for n, heading in worded if heading]
            if len(matches) == 1:
                found[matches[0][0]] = matches[0][1]
        return tuple(found)

    def heading(self, text: str) -> Heading:
        text = " ".join(text.split())
        for key, choice in self.chosen:
            if isinstance(choice, str) and calls(choice, text):
                return assigned(Heading(text, None), key, split_unit(choice)[1])
        if self.ignores(text):
            return Heading(text, IGNORED)
        heading = self._known(text)
        if heading.column and any(heading.column == key.column for key, _ in self.chosen):
            return Heading(text, IGNORED)  # the user has chosen another in its place
        if heading.column and heading.unit and not fits(heading.unit, heading.column.unit):
            return _worded(text, heading.column) or heading  # "Cycles (N)"
        return heading

    def ignores(self, text: str) -> bool:
        return any(isinstance(name, str) and calls(name, text) for name in self.options.ignore)

    def choice(self, heading: Heading, headings: Sequence[Heading]) -> Choice:
        """Return the way for a user to name a column: by its heading, if that is enough."""
        if heading.text and sum(calls(heading.text, other.text) for other in headings) == 1:
            return heading.text
        return next(n for n, other in enumerate(headings, 1) if other is heading)

    def to_state(self, column: Column, unit: str, choice: Choice) -> str:
        """Spell the option that gives a column its unit."""
        others = {key.text: chosen for key, chosen in self.chosen if key.column != column}
        key = f"{column.name}_{re.sub('[^A-Za-z]', '', unit)}"
        return replace(self.options, columns=others).to_read({key: choice})

    def _known(self, text: str) -> Heading:
        words = re.finditer(r"[^\W_]+", text if len(text) <= _LONGEST else "")
        for end in reversed([word.end() for word in words][:_MOST_WORDS]):
            if column := self._named.get(squeezed(text[:end])):
                unit = _unit_in(text[end:])
                if unit is not None:
                    return Heading(text, column, unit)
        return Heading(text, None)

    def join_words(self, words: Sequence[str]) -> list[str]:
        """Regroup the words of a header that has only single spaces between its headings."""
        headings: list[str] = []
        start = 0
        while start < len(words):
            ends = range(min(start + 6, len(words)), start + 1, -1)
            end = next((e for e in ends if self._is_one(words[start:e])), start + 1)
            text = " ".join(words[start:end])
            if headings and text.startswith(("[", "(")):
                headings[-1] += f" {text}"
            else:
                headings.append(text)
            start = end
        return headings

    def _is_one(self, words: Sequence[str]) -> bool:
        heading = self.heading(" ".join(words))
        return heading.column is not None and (
            not heading.unit or fits(heading.unit, heading.column.unit)
        )

    def nearest(self, text: str, taken: Iterable[Column] = ()) -> Column | None:
        """Return the column, not yet `taken`, of which `text` may be a misspelling."""
        used = set(taken)
        free = {n: c for c in self.columns if c not in used for n in (*c.aliases, c.name)}
        meant = misspelt(split_unit(text[:_LONGEST])[0], (name for name in free if len(name) > 3))
        return free[meant] if meant else None


def calls(name: str, text: str) -> bool:
    """Tell whether a user's `name` means the heading `text`. Either may lack the other's unit."""
    (short, unit), (bare, own) = split_unit(name), split_unit(text)
    forms = (
        [(name, text)] + [(name, bare)] * (not unit) + [(short, text)] * (is_unit(unit) and not own)
    )
    return any(_spelling(a) == _spelling(b) for a, b in forms) and bool(text)


def _spelling(text: str) -> str:
    return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", text).casefold())


def assigned(heading: Heading, key: Heading, unit: str = "") -> Heading:
    """Return a file's heading as the column that the user calls `key`."""
    assert key.column is not None
    target, own = key.column.unit, split_unit(heading.text)[1]
    if (key.column.kind == "life" or target == "MPa") and LOGARITHM.search(heading.text):
        raise InputError(
            f"columns: '{heading.text}' holds logarithms, which are not read. Give 10 to the power "
            "of each, under another heading."
        )
    if not target:  # a symbol, as in "Cycles (Nf)", is no unit
        named = multiple_in(heading.text) * (key.column.kind == "life")
        own = own if re.search(r"%|\d", own) or multiple(own) else named
    elif not fits(own, target):  # it may stand within the name, as in "Force_kN_actual"
        words = re.findall(r"[^\s_:,;()<>\[\]]+", heading.text) + _GLUED.findall(heading.text)
        own = next((word for word in words if len(word) > 1 and fits(word, target)), own)
    stated = key.unit or (unit if is_unit(unit) else "")
    if stated and is_unit(own) and not same_unit(own, stated, target):
        raise InputError(
            f"columns: the unit of '{key.text}' contradicts the heading '{heading.text}'. Keep one."
        )
    return replace(heading, column=key.column, unit=stated or own, stated=bool(stated))


def same_unit(one: str, other: str, target: str) -> bool:
    return (
        fits(one, target) and fits(other, target) and factor(one, target) == factor(other, target)
    )


def _worded(text: str, column: Column) -> Heading | None:
    """Recognise a heading such as "Stress amplitude σa [MPa]" by the column's wordings."""
    name, unit = split_unit(text)
    for words, written in [(name, unit)] * fits(unit, column.unit) + [(text, "")]:
        letters = plain_words(words).replace(" ", "")
        if column.wordings and 0 < len(letters) < 60 and re.fullmatch(column.wordings, letters):
            return Heading(text, column, written)
    return None


def _unit_in(rest: str) -> str | None:
    """Return the unit in what follows a known name, or None if that makes it another name."""
    rest = rest.lstrip(")]").strip(" _,:*.")
    if not rest:
        return ""
    bare = unbracketed(re.sub(r"^(/|in\b(?= ?[\[(]))", "", rest)).replace("_", " ")
    for unit in (bare, re.sub(r"(?i)^in ", "", bare)):
        if is_unit(unit) and (unit not in ("1", "-") or rest[0] in "[(/"):
            return unit
    return bare if rest[0] in "[({" else None
