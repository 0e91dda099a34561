"""Regenerate the studies' READMEs, the validation pages and docs/images/: `make validation`.

`python docs/generate.py NAME...` writes only those studies' READMEs; the name `page` stands for
the validation pages and the manual's pictures.
"""

import re
import runpy
import sys
import textwrap
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

import notchfe
from notchfe._analysis.result import statistics_of
from notchfe._api.overview import is_strain_energy
from notchfe._api.study_folder import describe, program, study_folder
from notchfe._case.starter import starter_case
from notchfe._output.formats import cell_text, columns
from notchfe._output.report import render_png
from notchfe._output.run_sheets import statistics_sheet
from notchfe._output.sheet import Picture, Sheet
from notchfe.fields._interface import largest_change
from notchfe.plots._scatter import draw_scatter
from notchfe.plots._sketch import draw_sketch
from notchfe.shapes._read import SHAPES, read_geometry

DOCS = Path(__file__).parent
IMAGES = DOCS / "images"
CALIBRATION = DOCS.parent / "studies" / "auto-calibration"
LONGEST_PAGE = 2000  # words; a study's further tables then take a page of their own
LONGEST_TABLE = 24  # rows; longer ones, and those of single tests, are left to the study's output

# Each published method with its defaults. Few of the materials have a critical distance.
METHODS = {
    "sed": None,  # as each study sets it
    "tcd, peak": {"name": "tcd", "variant": "peak"},
    "tcd, point": {"name": "tcd"},
    "local-strain": {"name": "local-strain"},
    "mwcm-nominal": {"name": "mwcm-nominal"},
    "gradient": {"name": "gradient"},
    "critical-volume": {"name": "critical-volume"},
}


def table(sheet: Sheet, titled: bool = True) -> str:
    names = columns(sheet)
    rows = [names, ["---"] * len(names), *([row.get(n) for n in names] for row in sheet.rows)]
    lines = [
        "| " + " | ".join(cell_text(c).replace("|", "\\|") for c in row) + " |" for row in rows
    ]
    return "\n\n".join(filter(None, [f"**{sheet.title}**" * titled, "\n".join(lines), sheet.note]))


def words(text: str) -> int:
    return sum(bool(re.search(r"\w", word)) for word in text.split())


def link(name: str) -> str:
    return f"[{name}](../studies/{name}/README.md)"


def image(picture: Picture, name: str) -> str:
    (IMAGES / f"{name}.png").write_bytes(render_png(picture))
    return f"![{picture.caption}](images/{name}.png)\n\n{picture.caption}"


def panels(path: Path, draws: Sequence[Any], across: int, size: tuple[float, float]) -> None:
    down = -(-len(draws) // across)
    figure = Figure(figsize=(across * size[0], down * size[1]), layout="constrained")
    for number, draw in enumerate(draws, 1):
        draw(figure.add_subplot(down, across, number))
    save(figure, path)


def save(figure: Figure, path: Path) -> None:
    """Save with a palette, which makes the file a third of the size."""
    figure.savefig(path, dpi=100, bbox_inches="tight")
    pixels = Image.open(path).convert("RGB")
    pixels.quantize(method=Image.Quantize.FASTOCTREE).save(path, optimize=True)


def solver_checks() -> str:
    rows, references = [], runpy.run_path(str(DOCS.parent / "tests" / "reference_kt.py"))
    for reference in (*references["AXISYMMETRIC"], *references["SOLID"]):
        material = {"poissons_ratio": reference.poissons_ratio}
        case = {"geometry": reference.geometry, "material": material}
        default, fine = notchfe.kt(case).kt, notchfe.kt(case, {"mesh.refinement": 2}).kt
        for load, expected in reference.factors.items():
            ours, finer = ((k[load].principal, k[load].von_mises) for k in (default, fine))
            rows.append(
                {
                    "shape": reference.name if load == "axial" else "",
                    "load": load,
                    "reference": "{:g} / {:g}".format(*expected),
                    "notchfe": "{:.3f} / {:.3f}".format(*ours),
                    "from the reference": f"{largest_change(expected, ours):.2%}",
                    "from a mesh twice as fine": f"{largest_change(finer, ours):.2%}",
                    "stated error": f"{default[load].error:.2%}",
                }
            )
    return table(Sheet("", "", tuple(rows)), titled=False)


def against_the_thesis(studies: Mapping[str, notchfe.Run]) -> str:
    everything = [replace(r, case=f"{n} {r.case}") for n, s in studies.items() for r in s.results]
    named = {link(name): study.statistics for name, study in studies.items()}
    named |= {"all": statistics_of(everything), "as published": statistics_of(everything, True)}
    sheet, rows = statistics_sheet(named), []
    for row, results in zip(sheet.rows, [*(s.results for s in studies.values()), everything, []]):  # noqa: B905
        ratios = [r.life / r.published_life for r in results if r.life and r.published_life]
        span = f"{min(ratios):.2f}–{max(ratios):.2f}" if ratios else None
        rows.append({k: v for k, v in row.items() if k != "its case"} | {"life ÷ published": span})
    series = {name: study.results for name, study in studies.items()}
    picture = Picture("", "The strain-energy studies.", partial(draw_scatter, series=series))
    return "\n\n".join([table(replace(sheet, rows=tuple(rows)), False), image(picture, "sed")])


def run_everywhere(method: Any, names: Iterable[str]) -> dict[str, Sequence[notchfe.Result]]:
    found = {}
    for name in names:
        own = method is None and is_strain_energy(name)
        try:
            overrides = {} if own else {"method": method or {"name": "sed"}}
            results = notchfe.run(study_folder(name) / "case.toml", overrides).results
        except notchfe.InputError:  # the material lacks what the method needs
            continue
        found[name] = [replace(r, case=f"{name} {r.case}") for r in results]
    return found


def every_method(names: Sequence[str]) -> str:
    runs = {label: run_everywhere(method, names) for label, method in METHODS.items()}
    rows = []
    for name in names:
        found = {label: statistics_of(run.get(name, ())) for label, run in runs.items()}
        cells = {
            k: f"{s.within_3:.0%}, {s.bias:.2g}" if s and s.bias else "–" for k, s in found.items()
        }
        rows.append({"study": link(name), **cells})
    note = "Each cell: the share within a factor of 3, and the bias. A dash: data are lacking."
    pooled = {
        label: [r for results in run.values() for r in results] for label, run in runs.items()
    }

    def draw(ax: Any, label: str) -> None:
        draw_scatter(ax, {label: pooled[label]})
        ax.get_legend().remove()
        ax.set_title(label)

    panels(IMAGES / "methods.png", [partial(draw, label=label) for label in pooled], 4, (3.3, 3.3))
    overall = statistics_sheet({label: statistics_of(results) for label, results in pooled.items()})
    picture = "![Predicted against tested life, by method](images/methods.png)"
    return "\n\n".join([table(Sheet("", "", tuple(rows), note), False), table(overall), picture])


def is_summary(sheet: Sheet) -> bool:
    return len(sheet.rows) <= LONGEST_TABLE and "case" not in columns(sheet)


def write_readme(name: str) -> None:
    study, about, folder = notchfe.study(name), describe(name), study_folder(name)
    own = [(p.draw, p.caption) for p in study.pictures[:1]]
    shown = own or [(partial(study.plot, "stress"), "The stress in the test of shortest life.")]
    shown.append((partial(study.plot, "scatter"), "Predicted against tested life."))
    panels(folder / "picture.png", [draw for draw, _ in shown], 2, (5.6, 3.9))
    inputs = [{"Input": key, "Basis": basis} for key, basis in about.inputs.items()]
    parts = [
        f"<!-- Written by docs/generate.py from study.toml and the results. -->\n# {name}",
        f"{about.title[0].upper()}{about.title[1:]}.",
        f"Source: {about.source}",
        f"`python study.py` or `notchfe study {name}` runs it, and `--verbose` prints each test.",
        "![The study and its lives](picture.png)",
        "Left: {} Right: {}".format(*(caption for _, caption in shown)),
        "## Inputs",
        table(Sheet("", "", tuple(inputs)), titled=False),
        "## Result",
        table(statistics_sheet(study._scores())),
    ]
    place, tables = len(parts), [table(sheet) for sheet in study.sheets if is_summary(sheet)]
    if items := [{"In the paper": key, "Here": text} for key, text in about.paper.items()]:
        parts += ["## What is reproduced", table(Sheet("", "", tuple(items)), titled=False)]
    if notes := [*about.notes, *study.notes]:
        parts += ["## Notes", "\n".join(f"- {note}" for note in notes)]
    if words(" ".join([*parts, *tables])) > LONGEST_PAGE:
        heading = f"<!-- Written by docs/generate.py. -->\n# Further tables of [{name}](README.md)"
        (folder / "tables.md").write_text("\n\n".join([heading, *tables]) + "\n", "utf-8")
        tables = ["[Further tables](tables.md) set it against the paper's."]
    parts[place:place] = tables
    (folder / "README.md").write_text("\n\n".join(parts) + "\n", "utf-8")


def front_picture(validation: Picture) -> None:
    """Draw the tutorial's shaft: as it is drawn, and mended, with its verdict beside the tests."""
    tutorial = (DOCS / "tutorial.md").read_text("utf-8")
    case = tomllib.loads(re.findall(r"```toml\n(.*?)```", tutorial, re.DOTALL)[0])
    drawn = partial(draw_sketch, geometry=read_geometry(case["geometry"], "tutorial"))
    panels(IMAGES / "drawing.png", [drawn], 1, (9, 2.8))
    found = notchfe.check(case, {"material.grade": "42CrMo4", "geometry.radii.2": 1})
    figure = Figure(figsize=(14, 5.6), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(1.9, 1))
    found.plot("shaft", left)
    verdict = textwrap.fill(found.verdict.partition(" The methods")[0], 100)
    left.set_title(verdict, color="#2e7d32" if found.passed else "#c62828", pad=32, fontsize=11)
    validation.draw(right)
    right.set_title("Each material predicted without its own tests", fontsize=11)
    save(figure, IMAGES / "overview.png")


def recommended_method() -> str:
    """Return the page's part, and write the other tables below the calibration's own text."""
    with program(CALIBRATION) as study:
        sheets, (lives, *errors) = study["cross_validate"](study["all_tests"]())
    shown = [table(sheets.pop(name)) for name in ("design", "medians")]
    panels(CALIBRATION / "picture.png", [picture.draw for picture in errors], 3, (4.4, 3.4))
    readme = CALIBRATION / "README.md"
    parts = [
        readme.read_text("utf-8").partition("## Results")[0] + "## Results",
        "<!-- Written by docs/generate.py from here on. -->\n"
        "The manual's page `docs/validation.md` has the overall scores, and names these markers.",
        "![The left-out errors against life, radius and torsion](picture.png)",
        *map(table, sheets.values()),
    ]
    readme.write_text("\n\n".join(parts) + "\n", "utf-8")
    front_picture(lives)
    return "\n\n".join([*shown, image(lives, "auto-scatter")])


def shapes_picture() -> None:
    def sketch(ax: Any, shape: str) -> None:
        draw_sketch(ax, read_geometry(tomllib.loads(starter_case(shape))["geometry"], shape))
        ax.text(0.5, -0.02, shape, transform=ax.transAxes, ha="center", va="top", weight="bold")

    panels(IMAGES / "shapes.png", [partial(sketch, shape=shape) for shape in SHAPES], 3, (4.4, 3.2))


def write_page() -> None:
    names = list(filter(is_strain_energy, notchfe.study_names()))
    runs = {name: notchfe.run(study_folder(name) / "case.toml") for name in names}
    shapes_picture()
    parts = {
        "auto": recommended_method(),
        "solvers": solver_checks(),
        "thesis": against_the_thesis(runs),
        "methods": every_method([*names, "s355-notches"]),
    }
    for template in DOCS.glob("*.template"):
        text = template.read_text("utf-8").format(**parts)
        template.with_suffix(".md").write_text(text, "utf-8")


if __name__ == "__main__":
    for name in sys.argv[1:] or [*notchfe.study_names(), "page"]:
        if name == "page":
            write_page()
        else:
            write_readme(name)
