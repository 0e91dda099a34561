"""What a designer may mean otherwise than it is read must not pass without a word."""

import pytest
from shaft_cases import BAR

import notchfe

CODE = BAR | {"method": {"name": "din743"}}
TWISTED = CODE | {"torque": [{"at": 60, "torque": 400}, {"at": 200, "torque": "balance"}]}
POWERED = {"torque": [{"at": 0, "power": 5}, {"at": 200, "power": -5}], "service.speed": 100}
NOTCH = {
    "geometry": {"shape": "plain", "diameter": 30},
    "bearing": [],
    "force": [],
    "service.speed": 100,
}
GRADED = {key: BAR[key] for key in ("geometry", "bearing", "force")} | {
    "material": {"grade": "42CrMo4"}
}


def steps(*speeds):
    return {"duty": [{"share": 1 / len(speeds), "speed": speed} for speed in speeds]}


@pytest.mark.parametrize(
    ("slip", "meant", "warning"),
    [
        (
            {"service": {"speed": 1000, "life": 30_000}},
            {"service": {"speed": 1000, "life": "30000 h"}},
            "lasts 0.5 h",
        ),
        ({"service.life": 1e11, "method.name": "auto"}, {"service.life": 1e11}, "longer one"),
        (
            NOTCH | {"load": [{"bending_moment_mean": 200}]},
            NOTCH | {"load": [{"rotating_bending_moment": 200, "torque_mean": 100}]},
            "as rotating_bending_moment",
        ),
        (POWERED | steps(100, 50), POWERED | steps(100, 0), "half the speed"),
        (steps(100, -100), steps(100, -100) | {"service.torque": -1}, "turns both ways"),
        ({"method": {"name": "shigley", "kt_bending": 1.2}}, {}, "at every notch"),
        (
            {"material": {"grade": "C45", "heat_treated_diameter": 1.2}},
            {"material": {"grade": "C45", "heat_treated_diameter": "1.2 in"}},
            "taken too strong",
        ),
        (
            {"material": {"grade": "42CrMo4", "tensile_strength": 920}},
            {"material": {"grade": "42CrMo4", "tensile_strength": 1100}},
            "yield_strength is still the grade's",
        ),
    ],
)
def test_a_slip_is_warned_of_and_what_was_meant_is_not(slip, meant, warning):
    said = [warning in " ".join(notchfe.check(CODE, x).warnings) for x in (slip, meant)]
    assert said == [True, False]


@pytest.mark.parametrize("joint", [{"kind": "press-fit"}, {"kind": "spline", "root_diameter": 26}])
def test_a_joint_carries_the_torque_of_a_hub_that_is_entered_at_its_side(joint):
    found = notchfe.check(TWISTED | {"feature": [joint | {"at": 40, "length": 30}]})
    assert (found.notches[0].kind, found.notches[0].torque) == (joint["kind"], 400)


def test_a_bearings_press_fit_is_no_joint_for_a_hub_far_along_the_same_seat():
    found = notchfe.check(TWISTED | {"feature": [{"kind": "press-fit", "at": 10}]})
    assert found.notches[0].torque == 0
    assert any("at 60, 200 mm, where the shaft has no joint" in text for text in found.warnings)


@pytest.mark.parametrize(("safety", "printed"), [(1.2, False), (8, True)])
def test_the_shear_force_is_printed_only_where_it_could_change_the_verdict(safety, printed):
    """At the step M = 50 N·m and V·d/2 = 31.25 N·m, so 62% of its safety of about 9 is certain."""
    sizes = {"diameters": [25, 60], "segment_lengths": [20, 180], "radii": 3}
    changes = {"geometry": {"shape": "stepped", **sizes}, "service.safety": safety}
    found = notchfe.check(CODE | {"feature": [{"kind": "notch", "at": 100, "kf": 12}]}, changes)
    assert any("shear force" in text for text in found.notches[0].warnings)
    assert any("shear force" in text for text in found.warnings) == printed


def test_the_verdict_says_why_auto_governs_only_while_its_curve_is_estimated():
    estimated = notchfe.check(GRADED).verdict
    assert "97.5% of parts exceed, from an estimated" in estimated and "[method]" in estimated
    assert "margin" not in notchfe.check(GRADED, {"service.safety": 9}).verdict
    curve = {"strength": 200, "slope": 8, "cycles": 1e7}
    measured = notchfe.check(GRADED, {"material.axial_curve": curve}).verdict
    assert "disagree" in measured and "estimated" not in measured
