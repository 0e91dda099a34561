"""What the result of every command can do: print, plot, save and show itself in a notebook."""

import os
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

from notchfe._errors import InputError, suggest
from notchfe._io.files import refuse_overwrite, replacing, write_text
from notchfe._io.plain import plain
from notchfe._output import formats
from notchfe._output.sheet import Picture, Sheet

SCHEMA = 1


class Outcome(ABC):
    """The base of the result objects. Subclasses say what there is to show."""

    _stem: ClassVar[str] = "results"  # of the JSON file

    @abstractmethod
    def _title(self) -> str: ...

    @abstractmethod
    def _payload(self) -> dict[str, Any]: ...

    @abstractmethod
    def _sheets(self) -> Sequence[Sheet]:
        """Return the tables that are printed."""

    def _file_sheets(self) -> Sequence[Sheet]:
        """Return the tables that are written as CSV."""
        return self._sheets()

    def _report_sheets(self) -> Sequence[Sheet]:
        """Return the tables of the HTML report."""
        return self._sheets()

    def _pictures(self) -> Sequence[Picture]:
        return ()

    def _warnings(self) -> Sequence[str]:
        return ()

    def _notes(self) -> Sequence[str]:
        return ()

    def _inputs(self) -> Sequence[Path]:
        """Return the files that saving must not overwrite."""
        return ()

    def _save_more(self, folder: Path, pictures: bool) -> list[Path]:
        return []

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints."""
        return plain({"schema": SCHEMA, **self._payload()})

    def plot(self, name: str | None = None, ax: Any = None) -> Any:
        """Draw the picture `name`, by default the first, on a matplotlib Axes and return that."""
        pictures = {picture.name: picture for picture in self._pictures()}
        name = next(iter(pictures), "") if name is None else name
        if name not in pictures:
            choices = suggest(name, pictures) if pictures else "It has none."
            raise InputError(f"This result has no picture '{name}'. {choices}")
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        pictures[name].draw(ax)
        return ax

    def save(self, folder: str | os.PathLike[str], pictures: bool = True) -> list[Path]:
        """Write JSON and CSV and, with `pictures`, PNG files and report.html. Return the paths."""
        from notchfe._output.report import render_png, report_html

        folder = Path(folder)
        texts = {f"{self._stem}.json": formats.json_text(self.to_dict())}
        texts |= {f"{sheet.name}.csv": formats.sheet_csv(sheet) for sheet in self._file_sheets()}
        drawn = [(p, render_png(p)) for p in self._pictures()] if pictures else []
        if pictures:
            sheets, notes = self._report_sheets(), self._notes()
            texts["report.html"] = report_html(
                self._title(), sheets, self._warnings(), notes, drawn
            )
        images = {f"{picture.name}.png": image for picture, image in drawn}
        for name in (*texts, *images):
            refuse_overwrite(folder / name, self._inputs())
        for name, text in texts.items():
            write_text(folder / name, text)
        for name, image in images.items():
            with replacing(folder / name) as scratch:
                scratch.write_bytes(image)
        return [folder / name for name in (*texts, *images)] + self._save_more(folder, pictures)

    def __str__(self) -> str:
        warnings = [formats.paragraph(f"Warning: {text}", "  ") for text in self._warnings()]
        notes = [formats.paragraph(f"Note: {text}", "  ") for text in self._notes()]
        blocks = [
            f"{self._title()}\n{formats.UNITS}",
            *(formats.sheet_text(sheet) for sheet in self._sheets() if sheet.rows),
            "\n".join(warnings + notes),
        ]
        return formats.printable("\n\n".join(block for block in blocks if block))

    def _repr_html_(self) -> str:
        from notchfe._output.report import fragment_html

        return fragment_html(self._title(), self._sheets(), self._warnings(), self._notes())
