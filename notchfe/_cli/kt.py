from typing import Annotated, Any

import typer

from notchfe._cli import common


def _dimension(text: str, unit: str = "MM") -> Any:
    return typer.Option(metavar=unit, help=text, rich_help_panel="Dimensions")


def command(
    shape: Annotated[
        str,
        typer.Argument(
            metavar="SHAPE|CASE",
            help=f"{common.SHAPES}; or a case, STEP or .geo file.",
        ),
    ],
    diameter: Annotated[str | None, _dimension("The outer, or larger, diameter.")] = None,
    net_diameter: Annotated[str | None, _dimension("At the root, or the smaller one.")] = None,
    radius: Annotated[str | None, _dimension("Of the root or fillet.")] = None,
    angle: Annotated[str | None, _dimension("A groove's opening; 0 is a U.", "DEG")] = None,
    bore: Annotated[str | None, _dimension("A tube's inner diameter.")] = None,
    hole_diameter: Annotated[str | None, _dimension("Of a cross hole.")] = None,
    depth: Annotated[str | None, _dimension("Of a milled notch, keyway or undercut.")] = None,
    width: Annotated[str | None, _dimension("Of a keyway, ring groove or undercut.")] = None,
    length: Annotated[str | None, _dimension("Of a keyway.")] = None,
    seat_diameter: Annotated[str | None, _dimension("Beside an undercut: the smaller.")] = None,
    form: Annotated[str | None, _dimension("Of an undercut, after DIN 509.", "E|F")] = None,
    face_depth: Annotated[str | None, _dimension("Of an undercut of form F.")] = None,
    through: Annotated[
        bool | None, typer.Option(help="A hole in both walls.", rich_help_panel="Dimensions")
    ] = None,
    poissons_ratio: Annotated[str | None, typer.Option(metavar="NU", help="Default 0.3.")] = None,
    assignments: common.Set = None,
    solver: common.Solver = None,
    out: common.Out = None,
    no_cache: common.NoCache = False,
    as_json: common.Json = False,
    verbose: common.Verbose = False,
    units: common.Units = "si",
) -> None:
    """Compute stress concentration factors, with their mesh error."""
    given = dict(locals())
    from notchfe._api.kt import kt
    from notchfe.shapes._read import ROW_KEYS

    keys = (*ROW_KEYS.keys() - {"shape"}, "form", "poissons_ratio")
    dimensions = {key: given[key] for key in keys if given[key] is not None}
    changes = common.overrides(assignments, solver=solver)
    common.show(
        kt(shape, changes, cache=not no_cache, **dimensions), as_json, out, True, verbose, units
    )
