"""The beam against worked examples, closed forms and anaStruct, and gears against their mates."""

from math import cos, degrees, pi, radians, sin, tan

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shaft_cases import BAR, SHIGLEY

from notchfe import read_case
from notchfe._analysis.notches import outline
from notchfe._analysis.statics import solve_statics
from notchfe._shaft.tables import Force, Gear, Pulley

INCH, POUND = 25.4, 4.4482216
POUND_INCH = POUND * INCH / 1e3


def statics(case, *stations):
    case = read_case(case)
    return solve_statics(case, outline(case.geometry), list(stations))


def test_shigley_6_9():
    found = statics(SHIGLEY, 250)
    assert [b.y for b in found.bearings()] == pytest.approx([2781.8, 4018.2], rel=1e-4)
    assert abs(found.worst(250, 250).moment) == pytest.approx(695.5, rel=2e-4)


def test_the_countershaft_of_shigley_7_2():
    """The pitch diameters are inferred from the printed torque and tooth forces."""
    gears = [
        {"at": "2.75 in", "pitch_diameter": "12 in", "torque": "3240 lbf*in"},
        {"at": "8.5 in", "pitch_diameter": f"{2 * 3240 / 2431} in", "torque": "-3240 lbf*in"},
    ]
    moments = {7.5: 3651, 8.5: 4316, 9.5: 2398, 10.25: 959}
    case = {
        "geometry": {"shape": "stepped", "diameters": [40], "segment_lengths": ["11.5 in"]},
        "bearing": [{"at": "0.75 in"}, {"at": "10.75 in"}],
        "gear": [gear | {"position": 90} for gear in gears],
    }
    found = statics(case, *(INCH * z for z in moments))
    reactions = [abs(force) / POUND for b in found.bearings() for force in (b.y, b.x)]
    assert reactions == pytest.approx([356.7, 115.0, 725.3, 1776.0], rel=2e-3)
    for z, moment in moments.items():
        forces = found.worst(INCH * z, INCH * z)
        assert abs(forces.moment) / POUND_INCH == pytest.approx(moment, rel=2e-3)
        assert abs(forces.torque) / POUND_INCH == pytest.approx(3240 * (z <= 8.5))


def test_a_hollow_overhang_bends_as_the_closed_form_says():
    geometry = BAR["geometry"] | {"bore": 20}
    loads = {"bearing": [{"at": 150}, {"at": 0}], "force": [{"at": 200, "x": 1000}]}
    found, stiffness = statics(BAR | loads | {"geometry": geometry}), 210e3 * pi * 65e4 / 64
    tip = 1000 * 50**2 * 200 / (3 * stiffness)
    assert found.diagrams()["deflection_x"][-1] == pytest.approx(tip)
    slopes = [degrees(1000 * 50 * 150 / (n * stiffness)) for n in (6, 3)]
    assert [b.slope for b in found.bearings()] == pytest.approx(slopes)
    assert [b.x for b in found.bearings()] == pytest.approx([1000 / 3, -4000 / 3])


def test_three_bearings_agree_with_anastruct():
    """Both are Euler-Bernoulli beams. The fillets are tiny, as anaStruct's steps have none."""
    from anastruct import SystemElements

    nodes, diameters = [0, 20, 100, 180, 260, 330, 400, 460], [30, 30, 45, 45, 38, 38, 25]
    peer = SystemElements(invert_y_loads=False)
    for start, end, diameter in zip(nodes, nodes[1:], diameters, strict=False):
        peer.add_element([[start, 0], [end, 0]], EA=1e12, EI=210e3 * pi * diameter**4 / 64)
    peer.add_support_hinged(2)
    peer.add_support_roll(5)
    peer.add_support_roll(7)
    peer.point_load([4, 6, 8], Fy=[-7000, 2500, -1200])
    peer.solve()
    sizes = {"diameters": [30, 45, 38, 25], "segment_lengths": [100, 160, 140, 60], "radii": 0.01}
    case = {
        "geometry": {"shape": "stepped", **sizes},
        "bearing": [{"at": at} for at in (20, 260, 400)],
        "force": [{"at": at, "y": y} for at, y in ((180, -7000), (330, 2500), (460, -1200))],
    }
    found, theirs = statics(BAR | case), peer.get_node_results_system()
    # anaStruct's signs are its own, so each quantity is compared up to one sign for all nodes.
    diagrams, held = found.diagrams(), [theirs[n] for n in (1, 4, 6)]
    pairs = [
        ([b.y for b in found.bearings()], [node["Fy"] for node in held]),
        ([radians(b.slope) for b in found.bearings()], [abs(node["phi_z"]) for node in held]),
        (np.interp(nodes, diagrams["z"], diagrams["deflection_y"]), [n["uy"] for n in theirs]),
    ]
    for ours, expected in pairs:
        sign = np.sign(np.dot(ours, expected))
        assert list(ours) == pytest.approx(list(sign * np.array(expected)), rel=2e-4, abs=1e-9)
    assert sum(b.y for b in found.bearings()) == pytest.approx(5700)


def vector(action):
    return np.array([action.across.real, action.across.imag, action.along])


@settings(max_examples=20)
@given(st.floats(-45, 45), st.floats(0, 360), st.sampled_from([-300.0, 200.0]))
def test_a_gear_and_its_mate_are_in_equilibrium(helix, position, torque):
    """The mate has the other hand. It turns the other way and takes the power, at the same sign."""
    gear = Gear(at=0, pitch_diameter=80, torque=torque, helix_angle=helix, position=position)
    keys = {"helix_angle": -helix, "position": position + 180}
    mate = Gear(at=0, pitch_diameter=200, torque=2.5 * torque, **keys)
    own, other = gear.action(torque), mate.action(2.5 * torque)
    assert vector(own) == pytest.approx(-vector(other), abs=1e-6)
    # The same force at the pitch point has the gear's torque and couple, and pushes it away.
    point = 40 * np.array([cos(radians(position)), sin(radians(position))])
    x, y, z = vector(own).tolist()
    force = Force(at=0, x=x, y=y, z=z, offset=point.tolist()).action()
    assert (force.torque, force.couple) == pytest.approx((torque, own.couple), abs=1e-6)
    assert point @ [x, y] < 0


def test_a_tooth_force_is_normal_to_a_right_handed_screw():
    gear = Gear(at=0, pitch_diameter=100, torque=100, helix_angle=30)
    force, turn = vector(gear.action(100)), 1e-6
    along_tooth = [50 * (cos(turn) - 1), 50 * sin(turn), 50 * turn / tan(radians(30))]
    assert force @ along_tooth / turn == pytest.approx(0, abs=0.1)
    assert -force[0] / np.linalg.norm(force) == pytest.approx(sin(radians(20)))


@pytest.mark.parametrize("speed", [1000, -1000])
def test_a_helical_gear_is_held_in_equilibrium_by_the_bearings(speed):
    gear = {"at": 60, "pitch_diameter": 100, "power": "10 kW", "helix_angle": 20, "position": 90}
    loads = {"force": [], "gear": [gear], "torque": [{"at": 200, "power": -10}]}
    found = statics(BAR | loads | {"service": {"speed": speed}})
    tangential = 9549.3 * 10 / speed / 0.05
    radial, axial = abs(tangential) * tan(radians(20)) / cos(radians(20)), tan(radians(20))
    forces = [(-tangential, -radial, -tangential * axial)]
    forces += [(b.x, b.y, b.z) for b in found.bearings()]
    points = [(0, 50, 60), (0, 0, 0), (0, 0, 200)]
    assert np.sum(forces, axis=0) == pytest.approx([0, 0, 0], abs=0.1)
    assert np.cross(points, forces).sum(axis=0)[:2] == pytest.approx([0, 0], abs=10)
    # The moment jumps at the gear, where the worse side counts. The thrust stays before it.
    sides = [arm * b.radial / 1e3 for arm, b in zip((60, 140), found.bearings(), strict=True)]
    assert abs(found.worst(60, 60).moment) == pytest.approx(max(sides))
    assert found.worst(0, 50).axial == pytest.approx(-tangential * axial, rel=1e-4)
    assert found.worst(61, 200).axial == 0


def test_a_reversing_drive_bends_the_shaft_by_its_worse_sense():
    gear = {"at": 100, "pitch_diameter": 100, "torque": 100, "position": 0, "pressure_angle": 0}
    case = BAR | {"gear": [gear], "torque": [{"at": 0, "torque": "balance"}]}
    for course, force in (("steady", 3000), ("pulsating", 5000), ("alternating", 7000)):
        found = statics(case | {"service": {"torque": course}})
        assert abs(found.worst(100, 100).moment) == pytest.approx(force * 0.05)


def test_a_belt_pulls_towards_its_mate_in_either_sense():
    pulley = Pulley(at=0, pitch_diameter=200, torque=50, position=90, drive="v-belt")
    for torque in (50, -50):
        assert vector(pulley.action(torque)) == pytest.approx([0, 1.5 * 500, 0], abs=1e-9)
