"""The verdict, against Basquin's law on a plain bar and against the codes' worked examples."""

import json
from math import hypot, pi, sqrt

import numpy as np
import pytest
from shaft_cases import BAR, BAR_STRESS, SHIGLEY, bar_strength

import notchfe
from notchfe._analysis.safety import safety_factor
from notchfe.fatigue import Blocks, Cycles, Method, Prediction
from notchfe.plots._shaft import spread

TWISTED = BAR | {"torque": [{"at": 0, "torque": 400}, {"at": 200, "torque": "balance"}]}
SHEAR = 400e3 / (pi * 30**3 / 16)
ROW = Cycles(("axial",), np.zeros((1, 1)), np.full((1, 1), 100.0), np.zeros((1, 1)), ("",))
ALUMINIUM = {"material.family": "aluminium", "material.youngs_modulus": 70e3}


def close(value):
    return pytest.approx(value, rel=3e-3)


def test_shigley_6_9_fails_at_the_notch_that_the_book_names():
    found = notchfe.check(SHIGLEY)
    assert [notch.at for notch in found.notches] == [10, 250, 425, 540]
    assert (found.governing.at, found.passed) == (250, False)
    assert found.governing.bending_moment == pytest.approx(695.5, rel=2e-3)
    assert list(found.governing.safety) == ["auto", "din743", "yield"]
    assert str(found).startswith("Fails: ") and "shoulder at 250 mm" in found.verdict
    assert any("no certified calculation" in text for text in found.warnings)
    assert not any("shear force" in text for text in found.warnings)


def test_shigley_6_9_has_the_books_life_with_the_books_notch_factor():
    """The book reads Kt = 1.65 from a chart, and rounds Kf to 1.55."""
    own = {"feature": [{"kind": "notch", "at": 250, "kf": 1.55}], "method": {"name": "shigley"}}
    lives = {r.geometry["at"]: r.life for r in notchfe.run(SHIGLEY | own).results}
    assert lives[250] == pytest.approx(68_000, rel=0.02)


def test_a_plain_stretch_governs_by_basquins_law_and_by_first_yield():
    found = notchfe.check(BAR, {"service.peak_factor": 2})
    (notch,) = found.notches
    assert (notch.kind, notch.at, notch.limited_by, found.passed) == ("plain", 100, "tcd", True)
    assert notch.safety == close({"tcd": bar_strength(1e6) / BAR_STRESS, "yield": 300 / BAR_STRESS})
    assert any("median life" in text for text in found.warnings)
    assert any("No roughness" in text for text in found.warnings)
    overloaded = notchfe.check(BAR, {"service.peak_factor": 6})
    assert not overloaded.passed and "against yielding" in overloaded.verdict


def test_a_plain_stretch_can_govern_a_notched_shaft():
    sizes = {"diameters": [25, 30], "segment_lengths": [10, 190], "radii": 2}
    found = notchfe.check(BAR | {"geometry": {"shape": "stepped", **sizes}})
    assert [notch.kind for notch in found.notches] == ["shoulder", "plain"]
    assert found.governing.at == 100


def test_loads_at_the_safety_factor_give_the_required_design_life():
    case = TWISTED | {"method": {"name": "auto"}, "service": {"life": 3e5}}
    factor = notchfe.check(case).governing.safety["auto"]
    (result,) = notchfe.run(case, {"load_factor": factor}).results
    assert 3e5 <= result.design_life <= 1.03 * 3e5


def test_hours_and_duty_follow_miners_rule():
    duty = [
        {"factor": 2, "speed": 100, "share": "10 %"},
        {"factor": 1.5, "share": 0.6},
        {"factor": 3, "speed": 0, "share": 0.3},
    ]
    case = BAR | {"duty": duty, "service": {"speed": 1000, "life": "100 h"}}
    cycles = 60 * 100 * np.array([100 * 0.1, 1000 * 0.6])
    damage = cycles @ (np.array([2, 1.5]) * BAR_STRESS / 200) ** 8 / 1e7
    notch = notchfe.check(case, {"method.below_knee": "same-slope"}).governing
    assert notch.safety == close({"tcd": damage ** (-1 / 8), "yield": 600 / (3 * BAR_STRESS)})
    assert notch.hours == pytest.approx(100 / damage, rel=0.02)
    assert notch.life == pytest.approx(cycles.sum() / damage, rel=0.02)


@pytest.mark.parametrize(
    ("service", "loads"),
    [
        ({}, {"rotating_bending_stress": BAR_STRESS, "torsion_stress_mean": SHEAR}),
        (
            {"torque": "alternating"},
            {"rotating_bending_stress": BAR_STRESS, "torsion_stress": SHEAR},
        ),
        ({"speed": 0}, {"bending_stress": BAR_STRESS, "torsion_stress_mean": SHEAR}),
        (
            {"speed": 0, "bending": "pulsating", "torque": 0.5},
            {"bending_stress": BAR_STRESS / 2, "bending_stress_mean": BAR_STRESS / 2}
            | {"torsion_stress": SHEAR / 4, "torsion_stress_mean": 3 * SHEAR / 4},
        ),
    ],
)
def test_each_load_varies_as_the_service_says(service, loads):
    found = notchfe.check(TWISTED | {"service": service, "method": {"name": "shigley"}})
    stated = found.governing.results[0].loads
    assert {key: abs(value) for key, value in stated.items()} == pytest.approx(loads)
    assert any("alternate fully" in text for text in found.warnings) == (service == {"speed": 0})


def test_steady_loads_are_checked_for_yielding_alone():
    found = notchfe.check(TWISTED | {"service": {"speed": 0, "bending": "steady"}})
    expected = 600 / hypot(BAR_STRESS, sqrt(3) * SHEAR)
    assert found.governing.safety == {"tcd": None, "yield": close(expected)}
    assert any("only yielding" in text for text in found.warnings)


def test_a_key_takes_the_torque_of_its_loaded_side_and_the_measured_factor():
    gear = {"at": 100, "pitch_diameter": 100, "torque": -400, "position": 0}
    keyed = {"feature": [{"kind": "keyway", "at": 100}], "gear": [gear], "force": []}
    found = notchfe.check(BAR | keyed | {"torque": [{"at": 200, "torque": 400}]})
    assert (found.governing.kind, found.governing.torque) == ("keyway", 400)
    assert found.governing.kt["bending"].principal == pytest.approx(3.0, rel=0.03)
    assert "keyway with its key" in str(found)
    assert any("leaves at 200 mm, where the shaft has no joint" in text for text in found.warnings)
    assert any("at 0, 200 mm, where the shaft" in text for text in notchfe.check(TWISTED).warnings)


def test_a_key_carries_the_torque_of_a_hub_that_is_entered_beside_it():
    keyed = TWISTED | {"feature": [{"kind": "keyway", "at": 20, "length": 20}]}
    found = notchfe.check(keyed, {"torque.0.at": 40, "method.name": "din743"})
    assert (found.notches[0].kind, found.notches[0].torque) == ("keyway", 400)


def test_an_unloaded_notch_passes_and_never_fails():
    sizes = {"diameters": [30, 25], "segment_lengths": [210, 20], "radii": 2}
    case = BAR | {"geometry": {"shape": "stepped", **sizes}}
    idle = notchfe.check(case).notches[-1]
    assert (idle.at, idle.safety, idle.passed) == (210, {"tcd": None, "yield": None}, True)
    lives = [result.life for result in notchfe.run(case, {"load_factor": 2}).results]
    assert lives == [pytest.approx(1e7 * (100 / BAR_STRESS) ** 8, rel=0.02), None]


def test_a_notch_with_shear_but_no_moment_is_warned_of():
    sizes = {"diameters": [30, 25], "segment_lengths": [200, 20], "radii": 2}
    found = notchfe.check(BAR | {"geometry": {"shape": "stepped", **sizes}})
    assert any("that of 31.25 N·m instead of 0" in text for text in found.warnings)


def test_one_radius_of_all_can_be_changed():
    assert notchfe.read_case(SHIGLEY, {"geometry.radii.1": 2}).geometry.radii == (3, 2, 3, 3)


def test_a_standing_shaft_turns_its_cross_hole_to_the_worst_side():
    """The one 3D solve: a hole on the neutral axis is far safer than one that may lie anywhere."""
    hole = {"kind": "cross-hole", "at": 100, "hole_diameter": 6}
    case = BAR | {"service": {"speed": 0, "life": 1e6}, "mesh": {"refinement": 0.5}}
    anywhere, stretched, neutral = (
        notchfe.check(case | {"feature": [hole], "force": [force]}, changes).notches
        for force, changes in (
            ({"at": 100, "x": 3000, "y": 4000}, {}),
            ({"at": 100, "x": 5000}, {"feature.0.position": 0}),
            ({"at": 100, "y": 5000}, {"feature.0.position": 0}),
        )
    )
    worst, known, best = (
        next(notch.safety["tcd"] for notch in notches if notch.kind == "cross-hole")
        for notches in (anywhere, stretched, neutral)
    )
    assert 0.95 * known <= worst <= 1.001 * known and best > 1.5 * known


def test_the_most_cautious_method_decides_and_a_plug_in_can():
    class Timid(Method):
        def predict(self, part, material, loading):
            return [None if a < 100 else 1e3 for a in loading.amplitude.max(axis=1)]

    found = notchfe.check(BAR | {"method": [BAR["method"], Timid()]})
    assert found.governing.safety["Timid"] == close(100 / BAR_STRESS)
    assert not found.passed and "methods disagree" in found.verdict


def test_a_code_that_does_not_cover_the_material_is_skipped():
    found = notchfe.check({k: v for k, v in BAR.items() if k != "method"}, ALUMINIUM)
    assert list(found.governing.safety) == ["auto", "yield"] and found.passed
    assert any("'din743' is skipped" in text for text in found.warnings)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        (ALUMINIUM | {"method.name": "din743"}, "no method covers it"),
        ({"material.yield_strength": None}, "give material.yield_strength"),
        (ALUMINIUM | {"feature": [{"kind": "press-fit", "at": 100}]}, "no method covers it"),
    ],
)
def test_what_is_unknown_does_not_pass(changes, reason):
    found = notchfe.check(BAR, changes)
    assert not found.passed and found.verdict.startswith("Does not pass") and reason in str(found)


def test_a_load_that_a_method_refuses_counts_as_too_high():
    def predict(loading):
        if loading.sine.max() > 300:
            raise notchfe.InputError("beyond the curve")
        return [Prediction(None)] * len(loading)

    assert safety_factor(predict, ROW, 1e6, 10) == close(3)


def test_a_shaft_from_a_file_has_its_sharp_corner_at_a_tool_radius(tmp_path):
    script = tmp_path / "shaft.geo"
    script.write_text(
        'SetFactory("OpenCASCADE");\nCylinder(1) = {0, 0, 0, 0, 0, 80, 15};\n'
        "Cylinder(2) = {0, 0, 80, 0, 0, 120, 20};\n"
        "BooleanUnion{ Volume{1}; Delete; }{ Volume{2}; Delete; }\n"
    )
    found = notchfe.check(BAR | {"geometry": {"file": script}}, {"force.0.y": -500})
    (corner,) = (notch for notch in found.notches if notch.kind == "corner")
    assert (corner.dimensions["radius"], corner.singular, corner.unknown) == (0.1, False, ())
    assert any("0.1 mm (assumed" in warning for warning in corner.warnings)
    assert [bearing.y for bearing in found.bearings] == pytest.approx([250, 250])


def test_a_single_notch_takes_rows_a_spectrum_or_a_history():
    plain = {key: BAR[key] for key in ("material", "method")}
    plain |= {"geometry": {"shape": "plain", "diameter": 10}, "mesh": {"refinement": 0.3}}
    rows = plain | {"load": [{"axial_stress": 100}, {"axial_stress": 250}]}
    found = notchfe.check(rows, {"service.life": 1e6})
    assert [n.safety["tcd"] for n in found.notches] == close(bar_strength(1e6) / np.r_[100, 250])
    assert [n.passed for n in found.notches] == [True, False] and not found.bearings
    assert found.governing.axial_force == pytest.approx(250 * 25 * pi)
    for loads, service in (
        ({"spectrum": {"axial_stress": [250], "cycles": [100]}}, {"life": 1e4}),
        (
            {"spectrum": {"axial_stress": [250], "cycles": [100]}},
            {"life": "10 h", "speed": 1e5 / 60},
        ),
        ({"history": {"axial_stress": [250, -250] * 100}}, {"life": 1e4}),
    ):
        safety = notchfe.check(plain | loads | {"service": service}).governing.safety
        assert safety == close({"tcd": bar_strength(1e6) / 250, "yield": 600 / 250})


@pytest.mark.parametrize("target", [1e5, 1e10])
@pytest.mark.parametrize("blocks", [False, True])
def test_the_search_takes_few_calls_and_ends_on_the_safe_side_of_a_fatigue_limit(target, blocks):
    calls = []

    def predict(loading):
        calls.append((loading.cycles if blocks else loading).sine[:, 0])
        return [Prediction(1e6 * (200 / a) ** 5 if a > 200 else None) for a in calls[-1]]

    found = safety_factor(predict, Blocks(ROW, np.ones(1), "") if blocks else ROW, target, 10)
    exact = 2 * max(1e6 / target, 1) ** 0.2
    assert exact / 1.0011 <= found <= exact * (1 + 1e-12) and len(calls) <= (16 if blocks else 5)


def test_a_sweep_gives_each_design_its_verdict():
    swept = notchfe.sweep(BAR, {"geometry.diameters.0": [20, 30], "force.0.y": [-5000]}, workers=1)
    runs = swept.to_dict()["runs"]
    expected = [bar_strength(1e6) / BAR_STRESS * (d / 30) ** 3 for d in (20, 30)]
    assert [run["safety"]["tcd"] for run in runs] == close(expected)
    assert [run["passed"] for run in runs] == [False, True] and "FAILS" in str(swept)


def test_solve_for_sizes_a_shaft_to_a_safety_factor():
    found = notchfe.solve_for(BAR, vary="geometry.diameters.0", safety=2)
    assert found.value == close(30 * (2 * BAR_STRESS / bar_strength(1e6)) ** (1 / 3))
    assert 2 <= found.safety <= 2.01 and "at least" in str(found)
    force = notchfe.solve_for(BAR, "100 h", "force.0.y", {"service.speed": 100})
    assert (force.value, force.target) == close((-5000 * bar_strength(6e5) / BAR_STRESS, 6e5))


def test_solve_for_answers_for_the_design_life_first():
    case = BAR | {"method": {"name": "auto"}}
    found = notchfe.solve_for(case, 1e5)
    median, design = (
        notchfe.run(case, {"load_factor": x}).results[0] for x in (found.value, found.design_value)
    )
    assert (median.life, design.design_life) == close((1e5, 1e5))
    title = str(found).splitlines()[0]
    assert "design life" in title and title.endswith(f"at most {found.design_value:.6g}.")


def test_the_starter_passes_and_its_report_opens_with_the_verdict(tmp_path, capsys):
    case, out = str(tmp_path / "case.toml"), tmp_path / "out"
    assert notchfe.main(["init", "shaft", "-o", case]) == 0
    assert notchfe.main(["check", case, "--out", str(out), "--set", "name=<b>"]) == 0
    body = (out / "report.html").read_text("utf-8").partition("<body>")[2]
    assert body.index("Passes: ") < body.index("<img") < body.index("<table") and "<b>" not in body
    capsys.readouterr()
    assert notchfe.main(["check", case, "--set", "load_factor=4", "--json"]) == 3
    heavier, first = (
        json.loads(capsys.readouterr().out),
        json.loads((out / "check.json").read_text()),
    )
    for one, other in zip(heavier["notches"], first["notches"], strict=True):
        assert {key: 4 * x for key, x in one["safety"].items() if x} == close(
            {key: x for key, x in other["safety"].items() if x}
        )


def test_crowded_labels_part_and_lone_ones_stay():
    assert spread([0, 1, 50, 51, 52, 80], 4, 0, 100) == pytest.approx([0, 4, 47, 51, 55, 80])
