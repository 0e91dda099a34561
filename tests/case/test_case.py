"""Cases: loads, overrides and materials."""

from math import pi, sqrt

import numpy as np
import pytest
from helpers import GROOVE, sed_case

import notchfe
from notchfe._case.case import read_case
from notchfe._case.loads import Load, as_cycles
from notchfe._case.overrides import parse_assignments
from notchfe.materials._material import builtin_names, read_material
from notchfe.shapes import CrossHole, LateralNotch
from notchfe.shapes._section import Section


def test_forces_and_moments_become_nominal_stresses():
    load = Load(axial_force=1000, torque=20, bending_moment=10, ratio=0)
    cycles = as_cycles([load], ["row"], Section("net", 10, 6))
    modulus = pi * (10**4 - 6**4) / 320
    expected = [1000 / (16 * pi), 20e3 / (2 * modulus), 10e3 / modulus, 0]
    np.testing.assert_allclose([cycles.sine[0, :4], cycles.mean[0, :4]], [expected] * 2)


def test_torsion_lags_by_the_phase():
    load = Load(axial_stress=100, torsion_stress=50, phase=30)
    cycles, time = as_cycles([load], ["row"], Section("net", 10)), np.linspace(0, 6, 7)
    torsion = cycles.sine[0, 1] * np.sin(time) + cycles.cosine[0, 1] * np.cos(time)
    np.testing.assert_allclose(torsion, 50 * np.sin(time - pi / 6))


@pytest.mark.parametrize(("ratio", "mean"), [(-1, 0), (0, 100), (0.5, 300), (3, -200)])
def test_the_ratio_is_minimum_over_maximum(ratio, mean):
    assert Load(axial_stress=100, ratio=ratio).nominal("axial", Section("net", 1)) == (100, mean)


def test_the_ligament_is_what_the_notch_leaves():
    assert LateralNotch(diameter=10, radius=1, depth=5).notch.ligament == pytest.approx(0.5)
    hole = CrossHole(diameter=10, hole_diameter=5 * sqrt(2))
    assert hole.notch.ligament == pytest.approx(0.5 - 1 / pi)


def test_assignments_are_read_as_toml_or_else_as_text():
    found = parse_assignments(["a=0.5", "b=0.5 in", "c=true", "d=[1, 2]", "e=sed"])
    assert found == {"a": 0.5, "b": "0.5 in", "c": True, "d": [1, 2], "e": "sed"}


def test_a_load_override_displaces_the_other_form_of_its_channel():
    case = sed_case({"axial_force": 1000}, {"axial_force": 2000})
    rows = read_case(case, {"load.axial_stress": 50, "load.1.torque": 3}).rows
    found = [(row.load.axial_force, row.load.axial_stress, row.load.torque) for row in rows]
    assert found == [(None, 50, None), (None, 50, 3)]
    assert case["load"][0] == {"axial_force": 1000}


def test_rows_can_complete_and_vary_the_geometry():
    base = {key: value for key, value in GROOVE.items() if key != "radius"}
    rows = [{"axial_stress": 1, "radius": 1}, {"axial_stress": 1, "radius": 2, "shape": "shoulder"}]
    case = read_case(sed_case(*rows, geometry=base))
    assert [(r.geometry.shape, r.geometry.radius) for r in case.rows] == [
        ("groove", 1),
        ("shoulder", 2),
    ]


def test_a_method_named_anew_leaves_the_old_options_behind():
    case = read_case(sed_case(window=3), {"method.name": "tcd,sed"})
    assert [(m.name, m.options) for m in case.methods] == [("tcd", {}), ("sed", {"window": 3})]


def test_methods_stand_side_by_side_row_by_row():
    methods = [{"name": "sed"}, {"name": "sed", "label": "narrow", "window": 0.2}]
    case = sed_case({"axial_stress": 200}, {"axial_stress": 250}) | {"method": methods}
    results = notchfe.run(case).results
    assert [(r.case, r.method) for r in results] == [
        (c, m) for c in "12" for m in ("sed", "narrow")
    ]
    assert results[1].life < results[0].life


@pytest.mark.parametrize("name", builtin_names())
def test_every_built_in_constant_has_a_source(name):
    material = read_material({"name": name})
    constants = material.model_dump(exclude_none=True).keys()
    assert constants - material.sources.keys() <= {
        "name",
        "family",
        "estimate",
        "estimated",
        "sources",
    }


def test_the_modified_universal_slopes_give_the_thesis_constants_for_en3b():
    material = read_material({"name": "en3b"})
    assert material.fatigue_strength_coefficient == pytest.approx(1103.1, abs=0.05)
    assert material.fatigue_strength_exponent == -0.09
    assert "fatigue_strength_coefficient" in material.estimated


def test_an_estimate_never_replaces_a_given_constant():
    material = read_material({"name": "en3b", "fatigue_strength_coefficient": "1 GPa"})
    assert material.fatigue_strength_coefficient == 1000
    assert material.estimated == ("fatigue_strength_exponent",)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"family": "steel", "tensile_strength": 500}, (750, -0.087, 0.59, -0.58)),
        ({"family": "steel", "tensile_strength": 1000}, (1500, -0.087, 0.59 * 0.75, -0.58)),
        ({"family": "aluminium", "tensile_strength": 400}, (668, -0.095, 0.35, -0.69)),
        ({"estimate": "hardness", "hardness": 200}, (1075, -0.09, 0.532, -0.56)),
    ],
)
def test_the_other_estimates(table, expected):
    m = read_material({"youngs_modulus": 200e3, "estimate": "uniform-material-law"} | table)
    strength = m.fatigue_strength_coefficient, m.fatigue_strength_exponent
    ductility = m.fatigue_ductility_coefficient, m.fatigue_ductility_exponent
    assert (*strength, *ductility) == pytest.approx(expected)


def test_the_hardness_method_is_for_steel_only():
    with pytest.raises(notchfe.InputError, match="holds for steel"):
        read_material({"name": "alsi", "estimate": "hardness", "hardness": 100})
