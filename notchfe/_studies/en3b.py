"""The En3B bars as bodies of revolution and as solids, which Gezer (2020) compares too."""

from notchfe._api.run import Run
from notchfe._case.case import read_case
from notchfe._output.run_sheets import cycles
from notchfe._output.sheet import Sheet
from notchfe._studies.extras import Extras, run_on
from notchfe.fields._interface import concentration

_LOADS = ("axial", "torsion")


def extend(run: Run) -> Extras:
    flat = _with(run, {"mesh.solver": "axisymmetric"})
    # A refinement that is cheap on the meridian would be far too large for the solid.
    refinement = run.case.mesh.refinement if run.case.mesh.solver == "3d" else 1
    solid = _with(run, {"mesh.solver": "3d", "mesh.refinement": refinement})
    return Extras([_factors(flat, solid), _lives(flat, solid)])


def _with(run: Run, overrides: dict[str, object]) -> Run:
    return run_on(read_case(run.case, overrides), run._parts)


def _factors(flat: Run, solid: Run) -> Sheet:
    rows = []
    for geometry in dict.fromkeys(row.geometry for row in flat.case.rows):
        parts = [run._parts.of(run.case, geometry) for run in (flat, solid)]
        for load in _LOADS:
            two, three = (concentration(part.field(_LOADS), load)[1] for part in parts)
            rows.append(
                {
                    "radius": parts[0].notch.radius,
                    "load": load,
                    "2D": round(two, 3),
                    "3D": round(three, 3),
                    "3D / 2D": round(three / two, 4),
                }
            )
    return Sheet("kt-2d-3d", "Von Mises Kt in 2D and 3D", tuple(rows), "The radius is in mm.")


def _lives(flat: Run, solid: Run) -> Sheet:
    rows = [
        {
            "case": two.case,
            "2D": cycles(two.life),
            "3D": cycles(three.life),
            "3D / 2D": two.life and three.life and round(three.life / two.life, 3),
        }
        for two, three in zip(flat.results, solid.results, strict=True)
    ]
    return Sheet("lives-2d-3d", "Lives in 2D and 3D", tuple(rows))
