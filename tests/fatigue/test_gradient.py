"""Stieler's support factor, and the gradient that it is read for."""

from types import SimpleNamespace

import numpy as np
import pytest
from pylife.strength.fkm_linear.fkm_functions import FkmLinearFunctions

import notchfe
from notchfe.fatigue._local.criteria import Ceiling
from notchfe.fatigue._local.criteria.fkm import GROUPS, Fkm, reversed_amplitude
from notchfe.fatigue._local.criteria.stresses import hydrostatic, mises_amplitude
from notchfe.fatigue._local.stress_gradient import relative_gradient
from notchfe.fatigue._methods.gradient import support_factor
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fields._interface import Surface
from notchfe.fields._tensors import von_mises

STEEL = {"family": "steel", "tensile_strength": 540, "axial_curve": {"strength": 250, "slope": 8}}
PYLIFE_GROUPS = {
    "steel": "Steel",
    "stainless-steel": "Stainless_Steel",
    "cast-steel": "GS",
    "nodular-iron": "GJS",
    "malleable-iron": "GJM",
    "grey-iron": "GJL",
    "wrought-aluminium": "Al_wrought",
    "cast-aluminium": "Al_cast",
}


def result(load, material=STEEL, bore=0, **options):
    case = {
        "geometry": {"shape": "plain", "diameter": 8, "bore": bore},
        "material": material,
        "load": [load],
        "method": {"name": "gradient", **options},
    }
    return notchfe.run(case).results[0]


def test_the_three_branches_by_hand():
    """For steel of 1350 MPa, 10^−(a_G + R_m / b_G) is 0.1."""
    found = support_factor(np.array([0, 0.05, 0.25, 16]), 1350, GROUPS["steel"])
    assert found == pytest.approx([1, 1 + 0.05 * 10**-0.5, 1.05, 1.2])


@pytest.mark.parametrize("name", GROUPS)
def test_the_groups_constants_agree_with_pylife(name):
    fkm = FkmLinearFunctions()
    gradients, group = np.array([0.02, 0.1, 0.5, 1, 7, 90]), GROUPS[name]
    for kind, share in (("normal", 1), ("shear", group.shear)):
        kinds = np.full(len(gradients), kind)
        constants = fkm.get_material_constants(np.full(len(gradients), PYLIFE_GROUPS[name]), kinds)
        expected = fkm.stieler_support(*constants, kinds, gradients, np.full(len(gradients), 500.0))
        found = support_factor(gradients, 500 * share, group)
        assert found == pytest.approx(np.asarray(expected), rel=2e-4)
        m = fkm.sm_sensitivity_chap4(np.full(len(gradients), 500.0), *constants, kinds)
        assert np.asarray(m) == pytest.approx(group.sensitivity(500) * share)


def test_the_mean_stress_factor_agrees_with_pylife():
    means = np.array([-4, -1.5, -0.9, -0.2, 0.4, 0.99, 1.3, 2.9, 3.2, 20])
    expected = FkmLinearFunctions().sm_factor((means - 1) / (means + 1), np.full(10, 0.3), means)
    assert 1 / reversed_amplitude(np.ones(10), means, 0.3) == pytest.approx(np.asarray(expected))


@pytest.mark.parametrize(
    ("strength", "amplitude", "mean", "limit", "allowed"),
    [(865.6, 447.3, 149.1, 379, 354.7), (473, 94.7, 5.2, 213 / 0.979, 216)],
)
def test_the_guidelines_examples_in_pylife(strength, amplitude, mean, limit, allowed):
    """`limit` is the example's σ_WK, which holds its roughness and support. `allowed` is σ_AK."""
    curve = {"strength": limit, "slope": 12, "cycles": 1e6}
    material = STEEL | {"tensile_strength": strength, "axial_curve": curve}
    found = result({"axial_stress": amplitude, "axial_stress_mean": mean}, material)
    assert amplitude * (found.life / 1e6) ** (1 / 5) == pytest.approx(allowed, rel=4e-3)


def test_a_steady_torque_counts_as_its_von_mises_mean():
    m, limit = 0.35 * 0.54 - 0.1, 250 * 2 ** (1 / 8)
    found = result({"axial_stress": 300, "torsion_stress_mean": 100}, bore=7.9)
    shear = 100 / (1 + 0.5 * 10 ** -(0.5 + 0.577 * 540 / 2700))
    assert found.life == pytest.approx(1e6 * (limit / (300 + m * 3**0.5 * shear)) ** 5, rel=0.01)


@pytest.mark.parametrize("name", GROUPS)
def test_the_guidelines_bound_is_never_exceeded(name):
    cycle = Cycle.of(*np.random.default_rng(1).normal(size=(3, 300, 6)) * [0, 20, 90, 0, 70, 0])
    criterion = Fkm((GROUPS[name],)).on(STEEL)
    ceiling = Ceiling(mises_amplitude(cycle), von_mises(cycle.mean), *hydrostatic(cycle))
    assert (criterion.severity(cycle) <= criterion.bound(ceiling) + 1e-9).all()


def test_the_gradient_at_kirschs_hole():
    """σ = 1 + a²/2r² + 3a⁴/2r⁴ falls at 7/(3a) of its peak."""

    def stress_at(points):
        r = points[:, 0] / 0.5
        return np.outer(1 + 0.5 / r**2 + 1.5 / r**4, np.eye(6)[2])[None]

    edge = np.array([[0.5, 0, 0]])
    field = SimpleNamespace(
        surface=lambda: Surface(edge, -2 * edge, stress_at(edge)),
        contains=lambda points: points[:, 0] >= 0.5,
        stress_at=stress_at,
    )
    assert relative_gradient(field, np.array([0]), 1.0) == pytest.approx(7 / 1.5, rel=0.02)


@pytest.mark.parametrize(
    ("channel", "gradient", "strength", "mises"),
    [("axial", 0, 540, 1), ("bending", 0.25, 540, 1), ("torsion", 0.25, 0.577 * 540, 3**0.5)],
)
def test_a_plain_bar(channel, gradient, strength, mises):
    found = result({f"{channel}_stress": 300})
    support = 1 + gradient**0.5 * 10 ** -(0.5 + strength / 2700)
    assert found.details["relative_gradient"][channel] == pytest.approx(gradient, abs=2e-3)
    share, slope = (0.577, 8) if channel == "torsion" else (1, 5)
    limit = share * 250 * 2 ** (1 / 8) * support
    assert found.life == pytest.approx(1e6 * (limit / 300) ** slope, rel=5e-3)
    on_plain = result({f"{channel}_stress": 300}, criterion="manson-mcknight")
    assert on_plain.life == pytest.approx(2e6 * (250 * support / (300 * mises)) ** 8, rel=5e-3)


def test_the_material_group():
    load = {"bending_stress": 300}
    with pytest.raises(notchfe.InputError, match="lacks material_group"):
        result(load, STEEL | {"family": "titanium"})
    assumed = result(load, STEEL | {"family": "aluminium"})
    assert any("wrought-aluminium" in warning for warning in assumed.warnings)
    assert result(load, material_group="cast-steel").life > result(load).life


@pytest.mark.parametrize(("stress", "warned"), [(260, False), (340, True)])
def test_lives_far_below_the_knee_are_warned_of(stress, warned):
    material = {
        "family": "steel",
        "tensile_strength": 600,
        "axial_curve": {"strength": 250, "slope": 12},
    }
    case = {"geometry": {"shape": "plain", "diameter": 10}, "material": material}
    method = {"name": "gradient", "criterion": "manson-mcknight"}
    run = notchfe.run(case | {"load": [{"axial_stress": stress}], "method": method})
    assert ("meant for the fatigue limit" in str(run)) == warned
