"""STEP files for the tests, drawn without the package's own scripts."""

import re
from math import cos, pi, radians, sin, tan

import numpy as np
from scipy.spatial.transform import Rotation

from notchfe._io.schema import parse
from notchfe._mesh.cad.survey import survey
from notchfe._mesh.session import session
from notchfe.shapes._file import GeometryFile

TILT = Rotation.from_rotvec(0.9 * np.array([1, 2, 3]) / 14**0.5)
SHIFT = np.array([100.0, -40.0, 7.0])
GROOVE = {"shape": "groove", "diameter": 8, "net_diameter": 5, "radius": 1.25, "angle": 60}

_MILLIMETRE = r"\( LENGTH_UNIT\(\) NAMED_UNIT\(\*\) SI_UNIT\(\.MILLI\.,\.METRE\.\) \);"
_UNITS = {
    "m": "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.) );",
    "inch": """( CONVERSION_BASED_UNIT('INCH',#90001) LENGTH_UNIT() NAMED_UNIT(#90003) );
#90001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#90002);
#90002 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );
#90003 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);""",
}


def moved(point):
    return (TILT.apply(point) + SHIFT).tolist()


def write_step(path, draw, unit=None, move=True):
    """Write what `draw(occ)` leaves, tilted and moved. `unit` relabels the file's numbers."""
    with session() as gmsh:
        occ = gmsh.model.occ
        draw(occ)
        if move:
            occ.rotate(occ.getEntities(3), 0, 0, 0, *TILT.as_rotvec(), TILT.magnitude())
            occ.translate(occ.getEntities(3), *SHIFT)
        occ.synchronize()
        if solids := occ.getEntities(3):
            gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
            gmsh.model.setVisibility(solids, 1, recursive=True)
            gmsh.option.setNumber("Geometry.OCCExportOnlyVisible", 1)
        gmsh.write(str(path))
    if unit:
        text, count = re.subn(_MILLIMETRE, _UNITS[unit], path.read_text())
        assert count == 1
        path.write_text(text)
    return str(path)


def surveyed(path, **keys):
    return survey(parse(GeometryFile, {"file": path, **keys}, "[geometry]"))


def turned(occ, profile):
    """Revolve a closed list of (r, z). An entry (r, z, r, z) is an arc through the first pair."""
    points = [occ.addPoint(entry[-2], 0, entry[-1]) for entry in profile]
    curves = []
    for start, end, entry in zip([points[-1], *points[:-1]], points, profile, strict=True):
        if len(entry) == 2:
            curves.append(occ.addLine(start, end))
        else:
            middle = occ.addPoint(entry[0], 0, entry[1])
            curves.append(occ.addCircleArc(start, middle, end, center=False))
            occ.remove([(0, middle)])
    face = [(2, occ.addPlaneSurface([occ.addCurveLoop(curves)]))]
    solid = [entity for entity in occ.revolve(face, 0, 0, 0, 0, 0, 1, 2 * pi) if entity[0] == 3]
    return solid


def groove(occ, scale=1.0, chamfer=0.0):
    """Draw GROOVE, 28 mm long, with its root at z = 0."""
    half = radians(30)
    rise, reach = 1.25 * (1 - sin(half)), 1.25 * cos(half)
    mouth = reach + (1.5 - rise) * tan(half)
    start = [(4 - chamfer, -14), (4, -14 + chamfer)] if chamfer else [(4, -14)]
    notch = [(4, -mouth), (2.5 + rise, -reach), (2.5, 0, 2.5 + rise, reach), (4, mouth)]
    profile = [(0, -14), *start, *notch, (4, 14), (0, 14)]
    return turned(occ, [tuple(scale * value for value in entry) for entry in profile])


def bar(occ, diameter=20, length=50):
    return [(3, occ.addCylinder(0, 0, 0, 0, 0, length, diameter / 2))]


def cross_hole(occ, z, degrees, radius):
    along = 30 * np.array([cos(radians(degrees)), sin(radians(degrees)), 0])
    return 3, occ.addCylinder(-along[0], -along[1], z, *2 * along, radius)


def sharp_step(occ):
    """Draw a square shoulder at z = 30, and a groove of 2 mm radius at z = 60."""
    notch = [(15, 58), (13, 60, 15, 62)]
    return turned(occ, [(0, 0), (10, 0), (10, 30), (15, 30), *notch, (15, 90), (0, 90)])


def shoulder(occ):
    """Draw a step from 20 to 26 mm at z = 70, with a fillet of 1 mm."""
    fillet = (11 - 0.5**0.5, 69 + 0.5**0.5, 11, 70)
    return turned(occ, [(0, 0), (10, 0), (10, 69), fillet, (13, 70), (13, 110), (0, 110)])


def keyway(occ, z, degrees):
    """Return the cutter of a keyway 6 wide, 3 deep and 18 long, for a bar of 20 mm."""
    ends = [(3, occ.addCylinder(7, 0, z + along, 6, 0, 0, 3)) for along in (-6, 6)]
    cutter = occ.fuse([(3, occ.addBox(7, -3, z - 6, 6, 6, 12))], ends)[0]
    floor = occ.getEntitiesInBoundingBox(6.9, -4, z - 10, 7.1, 4, z + 10, 1)
    cutter = occ.fillet([cutter[0][1]], [tag for _, tag in floor], [0.5])
    occ.rotate(cutter, 0, 0, 0, 0, 0, 1, radians(degrees))
    return cutter
