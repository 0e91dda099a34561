"""The columns that a table may hold, and how a heading is matched to one."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

from notchfe._io.units import fits, is_unit

# Starts a note that may mean a wrong result, as opposed to one that only informs.
CAUTION = "CHECK: "
_LONGEST = 120  # characters of a heading
_MOST_WORDS = 5  # of a name
_LOAD_WORDS = re.compile(
    r"stress|force|moment|torque|torsion|bending|axial|tension|shear|load|mean|ampl|phase"
    r"|sigma|[στ]|\b(?:tau|ratio|r|s[am]|f[xyz]|m[btxyz]|min|max|range)\b"
)


@dataclass(frozen=True)
class Column:
    """A column to look for. A life may be written ">1e7"; a "skip" is known but not read."""

    name: str
    unit: str = ""
    kind: Literal["number", "life", "text", "flag", "skip"] = "number"
    aliases: tuple[str, ...] = ()

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "life")


@dataclass(frozen=True)
class Heading:
    text: str
    column: Column | None  # None where the column is ignored
    unit: str = ""  # as written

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

    def __init__(self, columns: Iterable[Column]) -> None:
        self.columns = tuple(columns)
        self._named = {
            squeezed(name): column
            for column in self.columns
            for name in (*column.aliases, column.name)
        }

    def occurs_in(self, line: str) -> bool:
        """Tell quickly whether a line could hold a known heading."""
        letters = squeezed(line)
        return any(name in letters for name in self._named)

    def heading(self, text: str) -> Heading:
        text = " ".join(text.split())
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
        return heading.column is not None and (not heading.unit or is_unit(heading.unit))

    def nearest(self, text: str, taken: Iterable[Column] = ()) -> Column | None:
        """Return the column, not yet `taken`, of which `text` may be a misspelling."""
        used = set(taken)
        free = {key: column for key, column in self._named.items() if column not in used}
        name = squeezed(re.sub(r"[\[(].*", "", text[:_LONGEST]))
        close = get_close_matches(name, free, n=1, cutoff=0.75)
        return free[close[0]] if close else None

    def ignored_notes(self, headings: Sequence[Heading]) -> list[str]:
        """Name the ignored columns; one that may hold a load gets a note to itself."""
        taken = [heading.column for heading in headings if heading.column]
        notes, others = [], []
        for heading in (h for h in headings if h.column is None and h.text):
            near = self.nearest(heading.text, taken)
            name = f"'{heading.text[:_LONGEST]}'"
            if (near and near.kind == "number") or _like_a_load(heading):
                mend = f"Did you mean '{near.name}'?" if near else self._number_names()
                if near and re.search(r"(?i)range|max|min|peak", heading.text):
                    mend = "Give a load as its amplitude, half its range, with a mean or a ratio."
                notes.append(f"{CAUTION}the column {name} is ignored: it is NOT applied. {mend}")
            else:
                others.append(f"{name} (did you mean '{near.name}'?)" if near else name)
        if others:
            more = f" and {len(others) - 20} more" if len(others) > 20 else ""
            notes.append(f"ignored columns: {', '.join(others[:20])}{more}.")
        return notes

    def _number_names(self) -> str:
        names = [c.name for c in self.columns if c.kind == "number" and "_mean" not in c.name]
        means = any("_mean" in c.name for c in self.columns)
        hint = " A mean is its load's name with _mean." * means
        return f"To apply it, name it as one of: {', '.join(names)}.{hint}"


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


def _like_a_load(heading: Heading) -> bool:
    words = heading.text[:_LONGEST].casefold().replace("_", " ")
    units = [heading.unit, *re.findall(r"[\[(](.+?)[\])]", words), *words.split()[1:][-1:]]
    loaded = any(fits(written, unit) for written in units for unit in ("MPa", "N", "N*m"))
    symbol = heading.text in ("F", "M", "P", "S", "T")
    return loaded or symbol or (bool(_LOAD_WORDS.search(words)) and "life" not in words)
