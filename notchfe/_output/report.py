"""One self-contained HTML page: nothing is fetched, and its one script turns a 3D part."""

import base64
import hashlib
import io
import platform
import warnings as python_warnings
from collections.abc import Sequence
from datetime import date
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from notchfe._cautions import code_of
from notchfe._io.display import in_words
from notchfe._output import formats
from notchfe._output.page import Page
from notchfe._output.readable import readable
from notchfe._output.sheet import Picture
from notchfe._output.viewer import packed
from notchfe.plots._units import relabel

_SHORT_TABLE, _LONGEST_TABLE = 16, 500  # rows; longer ones follow the inputs, and are cut
_LIBRARIES = ("notchfe", "gmsh", "scikit-fem", "numpy", "scipy")


def render_png(picture: Picture, size: tuple[float, float] = (6.4, 4.6)) -> bytes:
    """Draw a picture without touching pyplot, so no window opens and no backend is chosen."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    stream = io.BytesIO()
    with rc_context({"font.size": 9.5}), python_warnings.catch_warnings():
        python_warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=picture.size or size, layout="constrained")
        picture.draw(ax := figure.subplots())
        relabel(ax)
        figure.savefig(stream, format="png", dpi=140, metadata={"Software": None})
    return stream.getvalue()


def fragment_html(page: Page) -> str:
    """Return the page for a notebook: the terminal's content, with the main picture."""
    drawn = [(picture, render_png(picture)) for picture in page.pictures()[:1]]
    return _render("body.html", page, drawn, first=page.sheets, notes=page.notes)


def report_html(page: Page, drawn: Sequence[tuple[Picture, bytes]]) -> str:
    versions = [f"{name} {version(name)}" for name in _LIBRARIES]
    tables, scene = page.tables, page.scene()
    short = [sheet for sheet in tables if len(sheet.rows) <= _SHORT_TABLE]
    first = [sheet for sheet in page.sheets if len(sheet.rows) <= _SHORT_TABLE][:1]
    script = files("notchfe._output").joinpath("templates/viewer.js").read_text("utf-8")
    return _render(
        "report.html",
        page,
        drawn,
        first=first,
        later=[
            *(sheet for sheet in short if sheet not in first),
            *page.given(),
            *(sheet for sheet in tables if len(sheet.rows) > _SHORT_TABLE),
        ],
        appendix=page.appendix(),
        notes=[*page.notes, *page.background],
        scene=scene and packed(scene),
        script=script,
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        versions=[*versions, f"Python {platform.python_version()}"],
        today=date.today().isoformat(),
    )


def _render(
    template: str, page: Page, drawn: Sequence[tuple[Picture, bytes]], **context: Any
) -> str:
    figures = [(picture, base64.b64encode(image).decode()) for picture, image in drawn]
    context |= {"page": page, "figures": figures, "units": formats.units_line(page.amplitudes)}
    return _environment().get_template(template).render(longest=_LONGEST_TABLE, **context)


@cache
def _environment() -> Any:
    import jinja2

    loader = jinja2.PackageLoader("notchfe._output")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals.update(
        columns=formats.columns,
        is_numeric=formats.is_numeric,
        cell_text=formats.cell_text,
        in_words=in_words,
        readable=readable,
        code_of=code_of,
    )
    return environment
