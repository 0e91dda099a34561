"""One self-contained HTML page: no script, and nothing fetched from elsewhere."""

import base64
import io
import platform
import warnings as python_warnings
from collections.abc import Sequence
from datetime import date
from functools import cache
from importlib.metadata import version
from typing import Any

from notchfe._output import formats
from notchfe._output.page import Page
from notchfe._output.sheet import Picture

_LONGEST_TABLE = 500
_LIBRARIES = ("notchfe", "gmsh", "scikit-fem", "numpy", "scipy")


def render_png(picture: Picture, size: tuple[float, float] = (6.4, 4.6)) -> bytes:
    """Draw a picture without touching pyplot, so no window opens and no backend is chosen."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    stream = io.BytesIO()
    with rc_context({"font.size": 9.5}), python_warnings.catch_warnings():
        python_warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=picture.size or size, layout="constrained")
        picture.draw(figure.subplots())
        figure.savefig(stream, format="png", dpi=140, metadata={"Software": None})
    return stream.getvalue()


def fragment_html(page: Page) -> str:
    return _render("body.html", page=page, sheets=page.sheets, figures=[])


def report_html(page: Page, drawn: Sequence[tuple[Picture, bytes]]) -> str:
    versions = [f"{name} {version(name)}" for name in _LIBRARIES]
    return _render(
        "report.html",
        page=page,
        sheets=[*page.sheets, *page.appendix()],
        figures=[(picture, base64.b64encode(image).decode()) for picture, image in drawn],
        versions=[*versions, f"Python {platform.python_version()}"],
        today=date.today().isoformat(),
    )


def _render(template: str, **context: Any) -> str:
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
    )
    return environment
