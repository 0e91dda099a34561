"""Stieler's support factor, and the gradient that it is read for."""

from types import SimpleNamespace

import numpy as np
import pytest

import notchfe
from notchfe.fatigue._methods.gradient import GROUPS, relative_gradient, support_factor
from notchfe.fields._interface import Surface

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


def result(load, material=STEEL, **options):
    case = {
        "geometry": {"shape": "plain", "diameter": 8},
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
def test_support_factors_agree_with_pylife(name):
    fkm = pytest.importorskip("pylife.strength.fkm_linear.fkm_functions").FkmLinearFunctions()
    gradients, group = np.array([0.02, 0.1, 0.5, 1, 7, 90]), GROUPS[name]
    for kind, share in (("normal", 1), ("shear", group.shear)):
        kinds = np.full(len(gradients), kind)
        constants = fkm.get_material_constants(np.full(len(gradients), PYLIFE_GROUPS[name]), kinds)
        expected = fkm.stieler_support(*constants, kinds, gradients, np.full(len(gradients), 500.0))
        found = support_factor(gradients, 500 * share, group)
        assert found == pytest.approx(np.asarray(expected), rel=2e-4)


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
    assert found.life == pytest.approx(2e6 * (250 * support / (300 * mises)) ** 8, rel=5e-3)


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
    run = notchfe.run(case | {"load": [{"axial_stress": stress}], "method": {"name": "gradient"}})
    assert ("meant for the fatigue limit" in str(run)) == warned
