"""What the result of every command can do: print, plot, save and show itself in a notebook."""

import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from math import inf
from pathlib import Path
from typing import Any

from notchfe._errors import InputError, suggest
from notchfe._io.files import refuse_overwrite, replacing, write_text
from notchfe._io.plain import plain
from notchfe._output import formats
from notchfe._output.page import Page
from notchfe._output.report import fragment_html, render_png, report_html

SCHEMA = 1


class Outcome(ABC):
    """The base of the result objects."""

    @abstractmethod
    def _payload(self) -> dict[str, Any]: ...

    @abstractmethod
    def _page(self) -> Page: ...

    def _records(self) -> Sequence[Mapping[str, Any]]:
        """Return the rows of the data frame: by default, those of the first CSV file."""
        return self._page().files()[0].rows

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints."""
        return plain({"schema": SCHEMA, **self._payload()})

    def to_frame(self) -> Any:
        """Return the numbers as a pandas DataFrame. A life without failure is infinite."""
        try:
            from pandas import DataFrame
        except ImportError:
            raise InputError("to_frame() needs pandas. Install it: pip install pandas") from None
        return DataFrame(
            [{**row, "life": inf} if row.get("life") == "" else row for row in self._records()]
        )

    def plot(self, name: str | None = None, ax: Any = None) -> Any:
        """Draw the picture `name`, by default the first, on a matplotlib Axes and return that."""
        pictures = {picture.name: picture for picture in self._page().pictures()}
        name = next(iter(pictures), "") if name is None else name
        if name not in pictures:
            choices = suggest(name, pictures) if pictures else "It has none."
            raise InputError(f"This result has no picture '{name}'. {choices}")
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(figsize=pictures[name].size, layout="constrained")[1]
        pictures[name].draw(ax)
        return ax

    def save(self, folder: str | os.PathLike[str], pictures: bool = True) -> list[Path]:
        """Write JSON and CSV and, with `pictures`, PNG files and report.html. Return the paths."""
        folder, page = Path(folder), self._page()
        texts = {f"{page.stem}.json": formats.json_text(self.to_dict())}
        texts |= {f"{sheet.name}.csv": formats.sheet_csv(sheet) for sheet in page.files()}
        drawn = [(p, render_png(p)) for p in page.pictures()] if pictures else []
        if pictures:
            texts["report.html"] = report_html(page, drawn)
        images = {f"{picture.name}.png": image for picture, image in drawn}
        for name in (*texts, *images):
            refuse_overwrite(folder / name, page.inputs)
        for name, text in texts.items():
            write_text(folder / name, text)
        for name, image in images.items():
            with replacing(folder / name) as scratch:
                scratch.write_bytes(image)
        return [folder / name for name in (*texts, *images)] + page.save_more(folder, pictures)

    def __str__(self) -> str:
        page = self._page()
        warnings = [formats.paragraph(f"Warning: {text}", "  ") for text in page.warnings]
        notes = [formats.paragraph(f"Note: {text}", "  ") for text in page.notes]
        blocks = [
            formats.paragraph(page.verdict),
            f"{page.title}\n{page.units}",
            *(formats.sheet_text(sheet) for sheet in page.sheets if sheet.rows),
            "\n".join(warnings + notes),
        ]
        return formats.printable("\n\n".join(block for block in blocks if block))

    def _repr_html_(self) -> str:
        return fragment_html(self._page())
