"""The design life of the method 'auto': what widens it, the fatigue limit, surfaces, own tests."""

import numpy as np
import pytest

import notchfe
from notchfe.fatigue import Cycles, method
from notchfe.fatigue._codes.measured import measured_part
from notchfe.materials import Material

PLAIN = {"shape": "plain", "diameter": 10}
GROOVE = {"shape": "groove", "diameter": 15, "net_diameter": 10, "radius": 1}
SHARP = GROOVE | {"radius": 0.2}
CURVE = {"strength": 250, "slope": 12}
STEEL = {"family": "steel", "youngs_modulus": 2e5, "tensile_strength": 600, "axial_curve": CURVE}


def results(loads, geometry=GROOVE, material=STEEL, **tables):
    return notchfe.run({"geometry": geometry, "material": material, "load": loads} | tables).results


def one(stress, geometry=GROOVE, material=STEEL, **tables):
    return results([{"axial_stress": stress}], geometry, material, **tables)[0]


def margin(result):
    return result.life / result.design_life


def warned(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("groove", "tensile", "plain", "slope", "kf"),
    [((12, 9.15, 0.225, 35), 852, 272.1, 9.4, 3.28), ((38, 18, 1.5, 0), 701, 171.3, 9.3, 2.95)],
)
def test_it_lies_below_two_tested_long_life_strengths(groove, tensile, plain, slope, kf):
    """C40 and En8 at 2e6 cycles: Susmel (2022), Tables 2 and 3."""
    keys = dict(zip(("diameter", "net_diameter", "radius", "angle"), groove, strict=True))
    material = {"tensile_strength": tensile, "axial_curve": {"strength": plain, "slope": slope}}
    assert one(plain / kf, GROOVE | keys, STEEL | material).design_life < 2e6


def test_the_interval_widens_with_what_is_not_known():
    known = one(150)
    estimated = one(150, material=STEEL | {"axial_curve": None})
    sharp = one(105, SHARP)
    with_length = one(105, SHARP, STEEL | {"critical_distance": 0.12})
    large = one(150, GROOVE | {"diameter": 300, "net_diameter": 200, "radius": 20})
    assert min(map(margin, (estimated, sharp, large))) > 1.2 * margin(known)
    assert margin(with_length) < margin(sharp) / 1.2
    assert estimated.details["narrowed_most_by"] == "axial_curve"
    assert "like notch, in tension" in sharp.details["narrowed_most_by"]


@pytest.mark.parametrize(
    "change", [{"family": "titanium"}, {"family": None}, {"tensile_strength": 1700}]
)
def test_an_unproven_metal_gets_no_credit_for_support(change):
    found = one(100, SHARP, STEEL | change)
    at_root = 2e6 * (250 / found.peak_stress) ** 12
    assert found.design_life < at_root < one(100, SHARP).design_life


def test_an_unknown_family_is_no_kinder_than_any_known_one():
    loads = [{"axial_stress": stress} for stress in (40, 80, 160, 320)]

    def design(family):
        found = results(loads, material={"tensile_strength": 600, "family": family})
        return np.array([result.design_life or np.inf for result in found])

    for family in ("steel", "aluminium", "titanium", "nickel", "cast-iron"):
        assert (design(None) <= design(family)).all()


@pytest.mark.parametrize("diameter", [10, 60, 300])
def test_a_graded_steels_design_curve_falls_smoothly_to_a_limit(diameter):
    shoulder = {"shape": "shoulder", "net_diameter": diameter}
    shoulder |= {"diameter": 1.2 * diameter, "radius": diameter / 20}
    stresses = np.geomspace(250, 50, 400)
    loads = [{"bending_stress": s, "torsion_stress_mean": s / 2} for s in stresses.tolist()]
    found = results(loads, shoulder, {"grade": "42CrMo4"})
    logs = np.log([result.design_life for result in found if result.design_life])
    assert np.diff(logs).min() > 0 and np.diff(logs).max() < 0.6  # 0.4% on a slope of 150
    at_knee, at_end = np.interp(np.log([2e6, 1e9]), logs, stresses[: len(logs)])
    assert 0.85 < at_end / at_knee < 1
    assert warned(found[len(logs) - 1], "fatigue limit")


def test_only_steel_has_a_fatigue_limit():
    """Beyond the knee at 1e7 cycles, the curve is ten times flatter."""
    steel, other = (one(180, PLAIN, STEEL | {"family": f}) for f in ("steel", "aluminium"))
    assert other.life == pytest.approx(2e6 * (250 / 180) ** 12, rel=1e-3)
    assert steel.design_life == pytest.approx(1e7 * (other.design_life / 1e7) ** 10, rel=1e-6)


@pytest.mark.parametrize("key", ["spectrum", "history"])
def test_one_large_cycle_takes_the_limit_from_the_small_ones(key):
    def life(large):
        blocks = {"axial_stress": [large, 150], "cycles": [1, 5e4]}
        samples = {"axial_stress": np.r_[large, -large, np.tile([150, -150], 50_000)]}
        loads = {key: blocks if key == "spectrum" else samples}
        return notchfe.run({"geometry": PLAIN, "material": STEEL} | loads).results[0].life

    assert life(150) is None
    assert life(300) == pytest.approx(2e6 / (1.2**12 + 5e4 * 0.6**12), rel=1e-3)


def test_a_sine_history_at_the_limit_is_its_row():
    row = one(180, PLAIN)
    case = {"geometry": PLAIN, "material": STEEL, "history": {"axial_stress": [180, -180]}}
    (found,) = notchfe.run(case).results
    assert row.design_life > 2e7
    assert [found.life, *found.interval, found.design_life] == pytest.approx(
        [row.life, *row.interval, row.design_life], rel=1e-3
    )


def test_roughness_and_a_factor_lower_a_plain_bars_strength():
    rough = 1 - 0.22 * np.log10(25) * np.log10(600 / 200)  # the FKM guideline's K_R
    found = one(200, PLAIN, surface={"finish": "machined", "factor": 0.9})
    assert found.life == pytest.approx(2e6 * (250 * rough * 0.9 / 200) ** 12, rel=1e-3)
    assert found.details["roughness_factor"] == pytest.approx(rough, rel=1e-3)
    assert not warned(found, "ignores")


def test_a_treatment_raises_a_notchs_strength_but_not_the_plain_bars():
    rolled = {"treatment": "rolled"}  # K_V = 1.5 below 25 mm
    assert one(210, surface=rolled).life == pytest.approx(one(140).life, rel=1e-3)
    assert one(260, PLAIN, surface=rolled).life == pytest.approx(one(260, PLAIN).life, rel=1e-3)


@pytest.mark.parametrize(("channel", "plain"), [("bending", 250), ("torsion", 250 / 3**0.5)])
def test_a_measured_notch_factor_gets_no_further_support(channel, plain):
    bar, material = notchfe.solve(PLAIN), Material(**STEEL)
    part = measured_part("notch", bar.section, material, bar, kf=2)
    stress = np.array([[1.0], [2 ** (1 / 5)]]) * plain / 2
    loads = Cycles((channel,), 0 * stress, stress, 0 * stress, ("knee", "above"))
    knee, above = method("auto").predict(part, material, loads)
    assert knee.life == pytest.approx(2e6, rel=0.01)
    assert above.life < 1e6  # the slope of DIN 743 under normal stress gives this
    assert warned(knee, "measured notch factor")


def own(stresses, lives, geometry=GROOVE):
    return {"tests": [{"geometry": geometry, "axial_stress": stresses, "test_life": lives}]}


@pytest.mark.parametrize("factor", [0.7, 1.25])
def test_own_tests_move_an_estimate_to_the_true_curve(factor):
    """The tests lie on the modified universal slopes' curve, times `factor`."""
    material, lives = STEEL | {"axial_curve": None}, np.geomspace(1e5, 2e6, 6)
    stresses = factor * 0.623 * 2e5 * 0.003**0.832 * (2 * lives) ** -0.09
    tests = own(stresses.tolist(), lives.tolist(), PLAIN)
    before, after = (one(stresses[3], PLAIN, material, method=m) for m in ({}, tests))
    assert after.life == pytest.approx(lives[3], rel=0.2)
    assert after.details["tested_strength"] == pytest.approx(factor, rel=1e-3)
    assert margin(after) < margin(before) / 2


def test_tests_of_one_notch_carry_over_to_another():
    titanium = STEEL | {"family": "titanium"}
    stresses = [90, 110, 140]
    usual = [
        found.life for found in results([{"axial_stress": s} for s in stresses], SHARP, titanium)
    ]
    agreeing, weak = (
        one(170, material=titanium, method=own(stresses, [n * k for n in usual], SHARP))
        for k in (1, 0.05)
    )
    without = one(170, material=titanium)
    assert agreeing.life == pytest.approx(without.life, rel=0.01)
    assert agreeing.design_life > 3 * without.design_life
    assert weak.life < without.life / 3


@pytest.mark.parametrize(
    ("tests", "words"),
    [
        (own([200, 180], [1e5]), "one for each test"),
        (own([200, 0], [1e5, 1e6]), "every test needs a load"),
        (own([], [1e5]), "every test needs a load"),
        (own([], []), "test_life"),
        (own([20], [1e5]), "nominal amplitudes in MPa"),
        (own([200], [1e5], {"shape": "groove"}), r"method.tests\]\] 1, geometry"),
    ],
)
def test_bad_tests_are_refused_with_the_mend(tests, words):
    with pytest.raises(notchfe.InputError, match=words):
        one(150, method=tests)
