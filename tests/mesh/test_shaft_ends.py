"""What is cut off a shaft's ends hides no notch."""

from math import cos, pi, radians, sin, tan

import numpy as np
import pytest
from own_cad import bar, cross_hole, moved, sharp_step, surveyed, turned, write_step

import notchfe
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fields._tensors import von_mises
from notchfe.shapes._file import GeometryFile

RADIUS, LENGTH, EXTENSION = 20.0, 110.0, 60.0
ENDS = ("stub", "taper", "cone", "groove", "bore")


def seat(radius, slope, length, fillet):
    """Return a profile from z = 0 along a cone, round a fillet and up a shoulder at `length`."""
    toe = length - fillet * (1 - sin(slope))
    foot = radius + toe * tan(slope)
    r, z, middle = foot + fillet * cos(slope), length - fillet, pi / 4 + slope / 2
    arc = (r - fillet * cos(middle), z + fillet * sin(middle), r, length)
    return [(radius, 0), (foot, toe), arc, (RADIUS, length)]


def random_end(rng, kind):
    """Return an end as made, the same with a plain extension, and the z of its notch.

    The profiles run from the axis to the full radius. The extension replaces the chamfer and the
    centre hole, so that nothing is left to cut.
    """
    fillet, chamfer = rng.uniform(0.6, 2), rng.choice([0, rng.uniform(0.3, 1)])
    radius, at = rng.uniform(8, 12), rng.uniform(3.5, 20)
    depth, drill = rng.uniform(4, 12), rng.uniform(1, 2)
    hole = [(0, depth + 0.6 * drill), (drill, depth), (drill, 1.7 * drill), (2 * drill, 0)]
    inside, extended = hole if rng.random() < 0.6 else [(0, 0)], [(0, -EXTENSION)]
    if kind == "groove":
        wall = [(RADIUS, 0), (RADIUS, at - fillet), (RADIUS - fillet, at, RADIUS, at + fillet)]
    elif kind == "bore":
        bore, bend = rng.uniform(8, 17), fillet * (1 - 0.5**0.5)
        bottom = [(0, at), (bore - fillet, at), (bore - bend, at - bend, bore, at - fillet)]
        inside, extended, wall = [*bottom, (bore, 0)], [*bottom, (bore, -EXTENSION)], [(RADIUS, 0)]
    else:
        slope = {"stub": 0, "taper": rng.uniform(2, 10), "cone": rng.uniform(13, 25)}[kind]
        at = min(at, 11) if kind == "cone" else at
        wall = seat(radius, radians(slope), at, fillet)
    (first, _), (r, z) = wall[0], wall[1][-2:] if wall[1:] else (RADIUS, 1)
    broken = [(first - chamfer, 0), (first + (r - first) * chamfer / z, chamfer)]
    made = [*inside, *(broken if chamfer else wall[:1]), *wall[1:]]
    return made, [*extended, (first, -EXTENSION), *wall], at


def joined(first, second):
    """Return the profile of a shaft with these two ends."""
    backwards = []
    for entry, later in zip(second[::-1], [(), *second[:0:-1]], strict=True):
        arc = (later[0], LENGTH - later[1]) if len(later) == 4 else ()
        backwards.append((*arc, entry[-2], LENGTH - entry[-1]))
    return [*first, *backwards]


def peaks(path, stations, load, refinement):
    """Return the highest von Mises stress within 2.5 mm of each z, per N or N·m."""
    part = build_part(GeometryFile(file=path), MeshSettings(refinement=refinement), 0.3)
    surface = part.field([load]).surface()
    origin, ahead = part.in_file(np.zeros(3)), part.in_file(np.eye(3)[2])
    z = origin[2] + surface.points[:, 2] * (ahead - origin)[2]
    stress = von_mises(surface.stress[0]) * part.section.nominal_stress(load, 1.0)
    stress[np.hypot(*surface.points.T[:2]) < 4.1] = 0  # the uncut model has no centre hole
    return np.array([stress[np.abs(z - at) < 2.5].max(initial=0.0) for at in stations])


def against_uncut(folder, seed, load="bending", refinement=0.5):
    """Return a random shaft's kinds of end, and its peak stress ÷ the uncut model's at each."""
    rng = np.random.default_rng(seed)
    kinds = [ENDS[(2 * seed + end) % len(ENDS)] for end in (0, 1)]
    made, extended, (near, far) = zip(*(random_end(rng, kind) for kind in kinds), strict=True)
    found = []
    for name, ends in (("made", made), ("uncut", extended)):
        path = folder / f"{name}.step"
        write_step(path, lambda occ, ends=ends: turned(occ, joined(*ends)), move=False)
        found.append(peaks(path, (near, LENGTH - far), load, refinement))
    return kinds, found[0] / found[1]


@pytest.mark.parametrize("seed", [3, 4])
def test_a_random_shaft_keeps_the_peaks_of_its_uncut_model(tmp_path, seed):
    _, ratios = against_uncut(tmp_path, seed)
    assert ratios == pytest.approx([1, 1], abs=0.05)


def test_a_taper_seat_and_its_fillet_are_no_chamfer(tmp_path):
    profile = [(0, 0), *seat(10, np.arctan(0.1), 20, 1), (RADIUS, 100), (0, 100)]
    geometry = {"file": write_step(tmp_path / "s.step", lambda occ: turned(occ, profile))}
    case = {"geometry": geometry, "material": {"name": "34crnimo6"}, "mesh": {"refinement": 0.5}}
    (result,) = notchfe.run(case | {"load": [{"bending_moment": 500}]}).results
    assert result.peak_stress == pytest.approx(790, rel=0.02)  # of the uncut shaft
    assert result.hot_spot[2] == pytest.approx(19.5, abs=0.5)
    assert result.design_life is not None


def centre_drilled(occ):
    """Draw a bar with a 1 mm chamfer and a centre hole 12 mm deep at z = 0."""
    hole = [(0, 12), (1.5, 11), (1.5, 2.5), (3, 0)]
    return turned(occ, [*hole, (9, 0), (10, 1), (10, 50), (0, 50)])


@pytest.mark.parametrize(
    ("tool", "cut"),
    [
        (lambda occ: cross_hole(occ, 30, 0, 1), 12),
        (lambda occ: cross_hole(occ, 7, 0, 1), 2.5),  # it crosses the centre hole
        (lambda occ: (3, occ.addSphere(11, 0, 7, 2)), 2.5),  # a dimple
        (lambda occ: (3, occ.addBox(8, -9, 5, 5, 18, 3)), 2.5),  # a flat between two walls
        (lambda occ: (3, occ.addBox(7, -2, -5, 5, 4, 35)), 12),  # a slot, which the stub continues
        (lambda occ: (3, occ.addBox(7, -2, -5, 5, 4, 13)), 2.5),  # a slot that ends early
    ],
)
def test_a_centre_hole_is_cut_off_only_if_no_notch_goes_with_it(tmp_path, tool, cut):
    path = write_step(tmp_path / "s.step", lambda occ: occ.cut(centre_drilled(occ), [tool(occ)]))
    found = surveyed(path).cut
    assert (found.lengths, found.notches) == (pytest.approx((cut, 0), abs=1e-4), [])


@pytest.mark.parametrize(
    ("end", "cut"),
    [
        ([(0, 0), (9.2, 0), (10, 3)], 3),  # a seal's lead-in of 15°
        ([(0, 0), (2, 0), (10, 8)], 8),  # a steep nose
        ([(0, 0), (8.6, 0), (10, 14)], 0),  # a taper seat without a shoulder
        ([(0, 0), (3, 0), (3, 2), (10, 2)], 0),  # a pin with a sharp corner
        ([(0, 9), (8, 9), (8, 0), (10, 0)], 0),  # a wide bore with one
    ],
)
def test_only_a_chamfer_is_cut_off(tmp_path, end, cut):
    path = write_step(tmp_path / "s.step", lambda occ: turned(occ, [*end, (10, 50), (0, 50)]))
    assert surveyed(path).cut.lengths == pytest.approx((cut, 0), abs=1e-4)


def test_named_ends_that_cut_a_notch_off_say_where(tmp_path):
    def warnings(stop):
        geometry = GeometryFile(file=path, ends=[[0, 0, 40], [0, 0, stop]])
        return build_part(geometry, MeshSettings(), 0.3).warnings[-1]

    path = write_step(tmp_path / "s.step", sharp_step, move=False)
    assert "cut off a notch, or part of one, at (10, 0, 30) in the file" in warnings(85)
    assert warnings(50).count(", 60)") == 1
    path = write_step(tmp_path / "s.step", centre_drilled)
    assert surveyed(path, ends=[moved([0, 0, 20]), moved([0, 0, 40])]).cut.notches == []


def test_a_pore_off_the_axis_is_not_lost_to_the_axisymmetric_solver(tmp_path):
    def draw(occ):
        occ.cut(bar(occ), [(3, occ.addSphere(7, 0, 25, 1))])

    assert surveyed(write_step(tmp_path / "s.step", draw)).meridian is None
