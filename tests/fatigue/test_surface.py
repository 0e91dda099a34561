"""[surface] in the local methods, and parts that carry a measured notch factor."""

import numpy as np
import pytest
from pylife.strength.fkm_linear.fkm_functions import FkmLinearFunctions

import notchfe
from notchfe._analysis.predict import predict
from notchfe.fatigue import Cycles, Method
from notchfe.fatigue._codes.measured import measured_part
from notchfe.fatigue._codes.surface import roughness_factor
from notchfe.fatigue._methods import builtin_method
from notchfe.materials import Material

BAR = {"shape": "plain", "diameter": 10}
STEEL = {
    "family": "steel",
    "tensile_strength": 1000,
    "yield_strength": 900,
    "axial_curve": {"strength": 400, "slope": 10, "cycles": 1e6},
}
K_R = 1 - 0.22 * 2 * np.log10(5)  # at Rz 100


def result(surface, load=None, geometry=BAR, material=STEEL, method="gradient"):
    case = {"geometry": geometry, "material": material, "load": [load or {"axial_stress": 400}]}
    return notchfe.run(case | {"surface": surface, "method": {"name": method}}).results[0]


@pytest.mark.parametrize(("family", "group"), [("steel", "Steel"), ("aluminium", "Al_wrought")])
def test_the_roughness_factor_agrees_with_pylife(family, group):
    fkm, rz, normal = FkmLinearFunctions(), np.array([2.0, 25, 200]), np.full(3, "normal")
    constants = fkm.get_material_constants(np.full(3, group), normal)
    expected = fkm.rough_factor(
        np.full(3, 500.0), rz, *constants, normal, np.full(3, "None", object)
    )
    assert [roughness_factor(x, 500, family) for x in rz] == pytest.approx(np.asarray(expected))


@pytest.mark.parametrize(
    ("strength", "gradient", "amplitude", "mean", "allowed"),
    [(865.6, 0.29, 447.3, 149.1, 354.7), (473, 0.172, 94.7, 5.2, 216)],
)
def test_the_guidelines_examples_from_the_strength(strength, gradient, amplitude, mean, allowed):
    """They give local stresses at a notch of Kf 2. A groove is scaled to have their gradient."""
    steel = {"family": "steel", "tensile_strength": strength}

    def at(scale, load):
        sizes = {"diameter": 20 * scale, "net_diameter": 14 * scale, "radius": 0.7 * scale}
        return result({"roughness": 25}, load, {"shape": "groove", **sizes}, steel)

    first = at(1, {"axial_stress": 100})
    kt, scale = first.peak_stress / 100, first.details["relative_gradient"]["axial"] / gradient
    found = at(scale, {"axial_stress": amplitude / kt, "axial_stress_mean": mean / kt})
    assert amplitude * (found.life / 1e6) ** (1 / 5) == pytest.approx(allowed, rel=0.01)


def test_on_a_plain_bar_roughness_counts_in_full():
    assert result({}).life == pytest.approx(1e6, rel=1e-3)
    assert result({"roughness": 100}).life == pytest.approx(1e6 * K_R**5, rel=1e-3)
    assert result({"factor": 0.8}).life == pytest.approx(1e6 * 0.8**5, rel=1e-3)


@pytest.mark.parametrize("roughness", [100, 2])
def test_the_specimens_own_roughness_is_not_counted_again(roughness):
    found = result({"roughness": roughness}, material=STEEL | {"specimen_roughness": 100})
    assert found.life == pytest.approx(1e6, rel=1e-3)


def test_a_treatment_is_credited_and_says_so():
    groove = {"shape": "groove", "diameter": 20, "net_diameter": 14, "radius": 0.7}
    bare, peened = (
        result(surface, {"axial_stress": 200}, groove)
        for surface in ({}, {"treatment": "Shot peened"})
    )
    assert peened.life == pytest.approx(bare.life * 1.4**5, rel=0.01)
    assert any("credited with a factor of 1.4" in text for text in peened.warnings)


class Own(Method):
    def predict(self, part, material, loading):
        return [1e5]


@pytest.mark.parametrize(("method", "warns"), [("sed", True), (Own(), True), ("gradient", False)])
def test_a_method_that_ignores_the_surface_warns(method, warns):
    found = result({"finish": "ground"}, method=method)
    assert any("ignores [surface]" in text for text in found.warnings) == warns


@pytest.mark.parametrize(
    ("surface", "message"),
    [
        ({"roughness": 0}, "Rz in µm"),
        ({"roughness": 6, "finish": "ground"}, "Keep one"),
        ({"finish": "shiny"}, "'polished', 'ground'"),
    ],
)
def test_refusals(surface, message):
    with pytest.raises(notchfe.InputError, match=message):
        result(surface)


def on_a_joint(kind, method, channel, stress, surface, **keys):
    plain, material = notchfe.solve(BAR | {"diameter": 40}), Material(**STEEL, surface=surface)
    part = measured_part(kind, plain.section, material, plain, **keys)
    loads = Cycles((channel,), *np.array([[[0.0]], [[stress]], [[0.0]]]), ("row",))
    return predict(builtin_method(method)(), part, material, loads, None)[0]


def test_a_press_fit_holds_its_support_and_its_roughness():
    found = on_a_joint("press-fit", "gradient", "bending", 400 / 2.7, {"roughness": 100})
    assert found.life == pytest.approx(1e6, rel=5e-3)
    assert "press fit" in found.details["notch_factor_from"]


def test_a_users_kf_leaves_the_roughness_to_count():
    found = on_a_joint("notch", "din743", "axial", 100, {"roughness": 100}, kf=2)
    assert found.details["fatigue_safety"] == pytest.approx(4 / (2 + 1 / K_R - 1))
