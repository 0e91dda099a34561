"""The cyclic curve, the notch rules and the strain-life curve against their own equations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from notchfe._errors import ComputationError
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._strain.notch_correction import NotchCorrection
from notchfe.fatigue._strain.plasticity import CyclicCurve, notch_response
from notchfe.fatigue._strain.strain_life import StrainLife

E, K, N = 209_800.0, 1361.6, 0.1041  # Branco et al., Table 2
CURVE = CyclicCurve(E, K, N)
LIFE = StrainLife(E, 1183.7, -0.0545, 0.4697, -0.6059)


@given(st.floats(1e-6, 1e6), st.floats(0.01, 0.95), st.floats(50, 5000))
def test_neuber_keeps_the_product_of_stress_and_strain(elastic, hardening, strength):
    stress, strain = notch_response(CyclicCurve(E, strength, hardening), elastic, "neuber")
    assert strain == pytest.approx(stress / E + (stress / strength) ** (1 / hardening))
    assert stress * strain * E / elastic**2 == pytest.approx(1, rel=1e-10)


@pytest.mark.parametrize("elastic", [300.0, 900.0, 2500.0])
def test_glinka_keeps_the_area_under_the_curve(elastic):
    stress, strain = notch_response(CURVE, elastic, "glinka")
    beside = quad(lambda s: s / E + (s / K) ** (1 / N), 0, stress)[0]
    assert stress * strain - beside == pytest.approx(elastic**2 / (2 * E), rel=1e-8)
    assert elastic / E < strain < notch_response(CURVE, elastic, "neuber")[1]


def uniaxial_loop(amplitude, means, rule):
    along = np.eye(6)[2]
    cycle = Cycle(np.outer(means, along), np.tile(amplitude * along, (1, len(means), 1)))
    return NotchCorrection(CURVE, 0.3, rule)(cycle)


def test_a_branch_satisfies_brancos_equations_8_and_9():
    loop = uniaxial_loop(1100.0, [0.0], "glinka")
    stress, strain = 2 * loop.stress_amplitude, 2 * loop.strain_amplitude
    plastic = (stress / (2 * K)) ** (1 / N)
    assert stress**2 / (4 * E) + stress / (N + 1) * plastic == pytest.approx(2200**2 / (4 * E))
    assert strain == pytest.approx(stress / E + 2 * plastic)


def test_a_compressive_loop_mirrors_a_tensile_one_and_yielding_lowers_the_mean():
    loop = uniaxial_loop(600.0, [700.0, -700.0, 0.0], "neuber")
    mean = loop.stress.mean[:, 2]
    assert mean[0] == -mean[1]
    assert 0 < mean[0] < 700
    assert mean[2] == 0
    tip = mean[0] + loop.stress_amplitude[0]
    assert tip * CURVE.strain(tip) == pytest.approx(1300**2 / E)


def test_the_curve_inverts_through_zero():
    stress = np.array([-1200.0, -1e-9, 0.0, 400.0, 900.0])
    assert CURVE.stress(CURVE.strain(stress)) == pytest.approx(stress, rel=1e-10)


def test_nan_is_an_error_and_not_a_stress_of_zero():
    with pytest.raises(ComputationError):
        notch_response(CURVE, [500.0, np.nan], "neuber")


@given(st.floats(0, 12), st.floats(-900, 1100))
def test_lives_satisfy_morrow_and_smith_watson_topper(exponent, mean):
    reversals = 10**exponent
    strain = (1183.7 - mean) / E * reversals**-0.0545 + 0.4697 * reversals**-0.6059
    assert 2 / LIFE.damage(strain, mean) == pytest.approx(reversals, rel=1e-8)
    product = 1183.7**2 / E * reversals**-0.109 + 1183.7 * 0.4697 * reversals**-0.6604
    assert 2 / LIFE.swt_damage(product) == pytest.approx(reversals, rel=1e-8)


def test_harmless_cycles_and_means_past_the_strength_coefficient():
    assert LIFE.damage(0.0, 500.0) == 0
    assert LIFE.swt_damage(-1.0) == 0
    assert 2 / LIFE.damage(0.01, 5000.0) == pytest.approx((0.01 / 0.4697) ** (1 / -0.6059))
