"""DIN 743 against three worked examples of a public implementation, and by hand."""

from math import exp, log10, pi, sqrt

import numpy as np
import pytest

import notchfe
from notchfe.fatigue._codes.code import NotCovered

SHOULDER = {"shape": "shoulder", "diameter": 100, "net_diameter": 84, "radius": 4}
THIN = {"shape": "plain", "diameter": 7.5}  # polished, it has the plain limits 400, 500 and 300
STEEL = {"family": "steel", "tensile_strength": 1000, "yield_strength": 800}


def result(load, geometry=THIN, material=STEEL, surface=None, **options):
    loads = load if load.keys() & {"spectrum", "history"} else {"load": [load]}
    case = {"geometry": geometry, "material": material, "surface": surface or {"roughness": 1}}
    return notchfe.run(case | loads | {"method": {"name": "din743", **options}}).results[0]


def safeties(*arguments, **keys):
    details = result(*arguments, **keys).details
    return details["fatigue_safety"], details["yield_safety"]


def test_the_example_of_a_shoulder():
    load = {
        "axial_force_mean": 443_342,
        "bending_moment": 2909.4,
        "bending_moment_mean": 23_275.4,
        "torque_mean": 13_965.3,
    }
    found = safeties(load, SHOULDER, {"grade": "50CrMo4"}, {"roughness": 10}, mean_case=1)
    assert found == pytest.approx((2.373, 1.464), rel=1e-3)


def test_the_example_of_a_keyway():
    """The keyway's own dimensions are assumed, and do not enter."""
    keyway = {"shape": "keyway", "diameter": 60, "width": 18, "depth": 7, "length": 60, "radius": 1}
    found = safeties(
        {"rotating_bending_moment": 1402.3, "torque_mean": 1336.9},
        keyway,
        {"grade": "C50", "heat_treated_diameter": 80},
        {"roughness": 25, "treatment": "case-hardened"},
        peak_factor=1.8,
    )
    assert found == pytest.approx((1.472, 2.568), rel=1e-3)


def test_the_example_of_a_cross_hole():
    found = safeties(
        {"rotating_bending_moment": 1088.8, "torque_mean": 596.8},
        {"shape": "cross-hole", "diameter": 50, "hole_diameter": 4},
        {"grade": "E335", "heat_treated_diameter": 80},
        {"roughness": 25},
        peak_factor=2,
    )
    assert found == pytest.approx((1.105, 1.607), rel=1e-3)


@pytest.mark.parametrize("shape", ["shoulder", "groove"])
def test_the_formulas_and_finite_elements_nearly_agree(shape):
    load = {"axial_stress": 20, "bending_stress": 50, "torsion_stress": 30}
    formula, fe = (result(load, SHOULDER | {"shape": shape}, kt=kt) for kt in ("formula", "fe"))
    assert fe.details["kt"] == pytest.approx(formula.details["kt"], rel=0.1)
    assert fe.details["support_factor"] == pytest.approx(
        formula.details["support_factor"], rel=0.01
    )


def test_outside_the_formulas_finite_elements_take_over():
    found = result({"bending_stress": 100}, SHOULDER | {"net_diameter": 99})
    assert "finite elements" in found.details["notch_factor_from"]
    assert any("no formula" in text for text in found.warnings)


@pytest.mark.parametrize(
    ("case", "mean", "endured"),
    [
        (1, 200, 400 - 0.25 * 200),
        (1, 700, 800 - 700),
        (1, -100, 400 + 0.25 * 100),
        (1, -600, 800 - 600),
        (2, 100, 400 / 1.25),
        (2, 700, 800 / 8),
        (2, -50, 400 / 0.875),
        (2, -600, 800 / 7),
    ],
)
def test_each_range_of_the_mean_stress(case, mean, endured):
    """ψ is 400/(2000 − 400), and the yield limit 800 MPa."""
    found, _ = safeties({"axial_stress": 100, "axial_stress_mean": mean}, mean_case=case)
    assert found == pytest.approx(endured / 100)


@pytest.mark.parametrize(("key", "limit", "slope"), [("bending", 500, 5), ("torsion", 300, 8)])
def test_finite_life(key, limit, slope):
    found = result({f"{key}_stress": 1.2 * limit}, required_life=1e4)
    assert found.life == pytest.approx(1e6 / 1.2**slope)
    assert found.details["fatigue_safety"] == pytest.approx(100 ** (1 / slope) / 1.2)
    assert result({f"{key}_stress": 0.99 * limit}).life is None


def test_load_blocks():
    """Of 2·10⁶ cycles, the largest 10⁶ count: 2·10⁴ at 600 MPa, and the rest at 300."""
    blocks = {"spectrum": {"bending_stress": [300, 600, 100], "cycles": [59, 1, 40]}}
    fullness = 0.02 + 0.98 * 0.5**5
    relief = ((1 / fullness - 1) * 0.3 + 1) ** 0.2
    found = result(blocks, required_life=2e6)
    assert found.details["fatigue_safety"] == pytest.approx(500 * relief / 600)
    assert safeties(blocks)[0] == pytest.approx(500 / 600)
    assert safeties(blocks, required_life=100 * found.life)[0] == pytest.approx(1)


def test_a_history_is_counted():
    found = result({"history": {"bending_stress": np.array([600.0, -600, 600, -600])}})
    assert found.life == pytest.approx(1e6 / 1.2**5 / 2)
    assert found.details["yield_safety"] == pytest.approx(1.2 * 800 / 600)


def test_a_steady_load_is_checked_for_yielding():
    load = {"torsion_stress_mean": 200}
    assert safeties(load) == (None, pytest.approx(1.2 * 800 / sqrt(3) / 200))
    assert safeties(load, THIN | {"bore": 3})[1] == pytest.approx(800 / sqrt(3) / 200)
    assert safeties({"torque": 0}) == (None, None)


def test_a_phase_earns_no_credit():
    load = {"bending_stress": 300, "torsion_stress": 240}
    found = result(load | {"phase": 90})
    assert found.details["fatigue_safety"] == pytest.approx(1 / np.hypot(0.6, 0.8))
    assert any("out of phase" in text for text in found.warnings)


@pytest.mark.parametrize(
    ("measured", "diameter", "bending", "torsion"),
    [
        ("key", 40, 3.0, 1.78),
        ("two-keys", 40, 3.45, 1.15 * 1.78),
        ("press-fit", 40, 2.7, 0.65 * 2.7),
        ("straight-spline", 29, 1 + 0.45 * (exp(0.42) - 1), exp(0.42)),
        ("serration", 29, 1 + 0.65 * (exp(0.42) - 1), exp(0.42)),
        ("involute-spline", 29, 1 + 0.49 * (exp(0.42) - 1), 1 + 0.75 * (exp(0.42) - 1)),
        ("v-notch", 15, 1.908, 0.8 * 1.908),
    ],
)
def test_measured_factors_at_the_size_of_their_tests(measured, diameter, bending, torsion):
    load, bar = {"bending_stress": 50, "torsion_stress": 50}, THIN | {"diameter": diameter}
    found = result(load, bar, measured=measured).details["notch_factor"]
    assert found == pytest.approx({"bending": bending, "torsion": torsion})


def test_a_ring_groove():
    groove = {
        "shape": "ring-groove",
        "diameter": 32,
        "net_diameter": 30,
        "width": 1.6,
        "radius": 0.1,
    }
    radius = 0.1 + 2.9 * 10 ** -(0.514 + 0.00152 * 800)
    found = result({"bending_stress": 50}, groove, surface={"roughness": 20}).details
    assert found["notch_factor"]["bending"] == pytest.approx(0.9 * (1.14 + 1.08 / sqrt(radius)))
    assert found["roughness_factor"] == {"bending": 1}


def test_a_hole_in_a_tube_takes_both_walls_from_the_section():
    tube = {"shape": "cross-hole", "diameter": 18, "hole_diameter": 4, "bore": 10}
    case = {"geometry": tube, "material": STEEL, "mesh": {"refinement": 0.4}}
    run = notchfe.run(case | {"load": [{"axial_force": 5000}], "method": {"name": "din743"}})
    net = pi / 4 * (18**2 - 10**2) - 4 * 8
    assert run.results[0].details["yield_safety"] == pytest.approx(800 * net / 5000)


def test_a_treatment_is_credited_at_a_notch_only():
    load, rolled = {"bending_stress": 100}, {"roughness": 1, "treatment": "rolled"}
    small = SHOULDER | {"diameter": 25, "net_diameter": 21, "radius": 1}
    assert safeties(load, small, surface=rolled)[0] == pytest.approx(1.5 * safeties(load, small)[0])
    plain = result(load, surface=rolled)
    assert plain.details["fatigue_safety"] == pytest.approx(5)
    assert any("earns no factor" in text for text in plain.warnings)


def test_without_a_roughness_the_surface_is_machined():
    found = result({"axial_force": 100 * pi / 4 * 7.5**2}, surface={"factor": 0.5})
    rough = 1 - 0.22 * log10(25) * (log10(50) - 1)
    assert found.details["fatigue_safety"] == pytest.approx(4 * rough * 0.5)
    assert "assumes a machined" in str(found.warnings)
    assert "no certified calculation" in str(found.warnings)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"material": {"name": "al7050"}}, "covers steel only"),
        ({"material": {"tensile_strength": 600}}, "lacks yield_strength"),
        ({"geometry": SHOULDER, "measured": "press-fit"}, "would hide this shoulder"),
    ],
)
def test_what_is_not_covered(keys, message):
    with pytest.raises(NotCovered, match=message):
        result({"bending_stress": 100}, **keys)
