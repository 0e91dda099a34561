"""What the result of every command can do: print, plot, save and show itself in a notebook."""

import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from math import inf
from pathlib import Path
from typing import Any

from notchfe._cautions import with_codes
from notchfe._errors import InputError, suggest
from notchfe._io.display import showing
from notchfe._io.files import refuse_overwrite, replacing, write_text
from notchfe._io.plain import plain
from notchfe._output import formats
from notchfe._output.page import Page
from notchfe._output.report import fragment_html, render_png, report_html
from notchfe._output.terminal import page_text
from notchfe.plots._units import relabel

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
        return dict(with_codes(plain({"schema": SCHEMA, **self._payload()})))

    def to_frame(self) -> Any:
        """Return the numbers as a pandas DataFrame. A life without failure is infinite."""
        try:
            from pandas import DataFrame
        except ImportError:
            raise InputError("to_frame() needs pandas. Install it: pip install pandas") from None
        return DataFrame(
            [{**row, "life": inf} if row.get("life") == "" else row for row in self._records()]
        )

    def to_text(self, verbose: bool = False, units: str = "si") -> str:
        """Return what the command prints. `verbose` adds the methods' steps and further tables.

        `units` is "si", or "us" for inches, ksi and lbf·in.
        """
        with showing(units):
            return page_text(self._page(), verbose)

    def plot(self, name: str | None = None, ax: Any = None, units: str = "si") -> Any:
        """Draw the picture `name`, or else the main one, on a matplotlib Axes and return that."""
        pictures = {picture.name: picture for picture in self._page().pictures()}
        name = next(iter(pictures), "") if name is None else name
        if name not in pictures:
            choices = suggest(name, pictures) if pictures else "It has none."
            raise InputError(f"This result has no picture '{name}'. {choices}")
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(figsize=pictures[name].size, layout="constrained")[1]
        with showing(units):
            pictures[name].draw(ax)
            relabel(ax)
        return ax

    def save(
        self, folder: str | os.PathLike[str], pictures: bool = True, units: str = "si"
    ) -> list[Path]:
        """Write JSON and CSV and, with `pictures`, PNG files and report.html. Return the paths.

        `units` are those of the pictures and the report.
        """
        with showing(units):
            return self._save(Path(folder), pictures)

    def _save(self, folder: Path, pictures: bool) -> list[Path]:
        page = self._page()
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
        return self.to_text()

    def _repr_html_(self) -> str:
        return fragment_html(self._page())
