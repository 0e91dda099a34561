"""The equivalent strain energy density against closed forms, and its warnings."""

from math import pi, sqrt

import numpy as np
import pytest
from helpers import BASQUIN, GROOVE, sed_case, sed_result
from scipy.integrate import dblquad

import notchfe

BAR = {"shape": "plain", "diameter": 10}
SHOULDER = {"shape": "shoulder", "diameter": 15, "net_diameter": 10, "radius": 1}
THRESHOLD = 1000 * 1e7**-0.1  # the stress amplitude of 5e6 cycles


def basquin(stress):
    return 0.5 * (stress / 1000) ** -10


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def test_a_plain_bar_in_tension_follows_basquins_law():
    result = sed_result({"axial_stress": 300}, geometry=BAR)
    assert result.life == pytest.approx(basquin(300), rel=1e-6)
    assert (result.peak_stress, result.nominal_stress) == pytest.approx((300, 300))
    assert result.region_volume == pytest.approx(pi * 25 * 35)


def test_a_plain_bar_in_torsion_averages_over_the_ring_above_the_threshold():
    peak = 200 * sqrt(2 * 1.3)  # 2E·U = 2(1 + ν)τ²
    inner = THRESHOLD / peak
    expected = basquin(peak * sqrt(6 / 8 * (1 - inner**8) / (1 - inner**6)))
    assert sed_result({"torsion_stress": 200}, geometry=BAR).life == pytest.approx(expected, 3e-3)


def test_bending_is_integrated_round_the_circumference():
    def moment(power):
        height = lambda x: sqrt(1 - x * x)  # noqa: E731
        return dblquad(lambda y, x: x ** (2 * power), THRESHOLD / 350, 1, 0, height)[0]

    expected = basquin(350 * sqrt(moment(3) / moment(2)))
    for key in ("bending_stress", "cross_bending_stress"):
        assert sed_result({key: 350}, geometry=BAR).life == pytest.approx(expected, rel=0.01)


def test_the_mean_stress_factor_acts_before_the_threshold():
    result = sed_result({"axial_stress": 190, "ratio": 0}, geometry=BAR)
    assert THRESHOLD > 190
    assert result.life == pytest.approx(basquin(190 * 2**0.25), rel=1e-6)


def test_a_static_torque_raises_the_peak_von_mises_stress():
    tube = BAR | {"bore": 9.98}
    result = sed_result({"axial_stress": 250, "torsion_stress_mean": 100}, geometry=tube)
    factor = sqrt(np.hypot(250, sqrt(3) * 99.9) / 250)
    assert result.life == pytest.approx(basquin(250 * sqrt(factor)), rel=1e-3)


def test_below_the_threshold_no_failure_is_predicted():
    run = notchfe.run(sed_case({"axial_stress": 50}))
    assert run.results[0].life is None
    assert "no failure predicted" in str(run)


def test_life_reaches_the_threshold_life_without_a_jump():
    just_above = 1.002 * THRESHOLD
    life = sed_result({"axial_stress": just_above}, geometry=BAR).life
    assert life == pytest.approx(basquin(just_above), rel=1e-6)


@pytest.mark.parametrize("phase", [45, 90, -90])
def test_out_of_phase_loads_are_refused_with_the_reason(phase):
    with pytest.raises(notchfe.InputError, match=r"\[\[load\]\] 1.*non-proportional"):
        sed_result({"axial_stress": 200, "torsion_stress": 100, "phase": phase})


def test_antiphase_and_a_lone_channel_are_proportional():
    both, alone = {"axial_stress": 200, "torsion_stress": 100}, {"torsion_stress": 200}
    assert sed_result(both | {"phase": 180}).life == pytest.approx(sed_result(both).life)
    assert sed_result(alone | {"phase": 90}).life == sed_result(alone).life


def test_a_row_does_not_depend_on_its_neighbours():
    row = {"axial_stress": 200}
    beside = notchfe.run(sed_case({"bending_stress": 300}, row, {"axial_stress": 0})).results
    assert beside[1].life == sed_result(row).life
    assert beside[2].life is None


def test_the_hot_spot_is_the_root_on_the_tension_side():
    result = sed_result({"axial_stress": 100, "bending_stress": 150})
    assert result.hot_spot == pytest.approx((2.5, 0, 0), abs=1e-9)
    assert result.peak_stress == pytest.approx(100 * 1.609 + 150 * 1.367, rel=0.003)


def test_the_window_holds_whole_sections():
    result = sed_result({"axial_stress": 300}, geometry=BAR, window=4)
    assert result.region_volume == pytest.approx(pi * 25 * 8, rel=0.005)
    assert not warns(result, "end of the model")


@pytest.mark.parametrize(
    ("load", "keys", "words"),
    [
        ({"axial_stress": 400, "ratio": 0}, {}, "net section yields"),
        ({"axial_stress": 550}, {"window": 1}, "below 1,000 cycles"),
        ({"axial_stress": 300}, {"geometry": SHOULDER, "region": "threshold"}, "end of the model"),
        ({"axial_stress": 150}, {"geometry": GROOVE | {"radius": 0.2}}, "too sharp"),
        ({"axial_stress": 200, "axial_stress_mean": -100}, {}, "compressive"),
        ({"axial_stress": 200}, {"material": {"name": "en3b"}}, "estimates"),
    ],
)
def test_each_warning_comes_only_when_it_is_due(load, keys, words):
    assert warns(sed_result(load, **keys), words)
    assert sed_result({"axial_stress": 200}).warnings == ()


def test_wherever_more_load_gives_more_life_the_result_says_so():
    rows = [{"axial_stress": stress} for stress in np.linspace(120, 320, 60)]
    results = notchfe.run(sed_case(*rows, geometry=SHOULDER, region="threshold")).results
    shortest = np.minimum.accumulate([result.life for result in results])
    longer = [r for r, least in zip(results, shortest, strict=True) if r.life > 1.02 * least]
    assert longer
    for result in longer:
        assert warns(result, "lower load gives a shorter life")
        assert result.details["life_at_lower_load"] < result.life
    assert not warns(results[0], "lower load")


def test_a_missing_constant_is_named():
    material = {key: value for key, value in BASQUIN.items() if "exponent" not in key}
    with pytest.raises(notchfe.InputError, match="lacks fatigue_strength_exponent"):
        sed_result({"axial_stress": 200}, material=material)


def test_a_plain_curve_stands_in_for_basquins_constants():
    material = {"axial_curve": {"strength": 250, "slope": 10, "cycles": 2e6}}
    result = sed_result({"axial_stress": 300}, geometry=BAR, material=material)
    assert result.life == pytest.approx(2e6 * (250 / 300) ** 10, rel=1e-6)
