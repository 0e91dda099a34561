"""The method 'auto': its limits in closed form, the shape of its answers, and its warnings."""

from itertools import pairwise
from math import log10, sqrt

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import notchfe

PLAIN = {"shape": "plain", "diameter": 10}
GROOVE = {"shape": "groove", "diameter": 15, "net_diameter": 10, "radius": 1}
CURVE = {"strength": 250, "slope": 12, "cycles": 1e6}
STEEL = {"family": "steel", "youngs_modulus": 2e5, "tensile_strength": 600, "axial_curve": CURVE}


def results(loads, geometry=GROOVE, material=STEEL, **method):
    case = {"geometry": geometry, "material": material, "load": loads, "method": method}
    return notchfe.run(case).results


def one(geometry=GROOVE, material=STEEL, method=None, **load):
    return results([load], geometry, material, **(method or {}))[0]


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def history(tmp_path, method=None, geometry=GROOVE, **columns):
    path = tmp_path / "history.csv"
    table = np.column_stack(list(columns.values()))
    np.savetxt(path, table, delimiter=",", header=",".join(columns), comments="")
    case = {"geometry": geometry, "material": STEEL, "history": str(path), "method": method or {}}
    return notchfe.run(case).results[0]


@pytest.mark.parametrize("stress", [215, 250, 420])
@pytest.mark.parametrize(
    ("material", "life"),
    [
        (STEEL, lambda s: 1e6 * (250 / s) ** 12),
        (STEEL | {"critical_distance": 0.8}, lambda s: 1e6 * (250 / s) ** 12),
        (
            {"fatigue_strength_coefficient": 900, "fatigue_strength_exponent": -0.1},
            lambda s: (900 / s) ** 10 / 2,
        ),
        # The line from 0.75 R_m at 1e3 cycles to 0.30 R_m at 1e6, for a metal that may be no steel.
        ({"tensile_strength": 600}, lambda s: 1e6 * (180 / s) ** (3 / log10(2.5))),
        # Muralidharan and Manson (1988), and Roessle and Fatemi (2000).
        (
            {"family": "steel", "tensile_strength": 600},
            lambda s: (130830 * (600 / 21e4) ** 0.832 / s) ** (1 / 0.09) / 2,
        ),
        ({"hardness": 180}, lambda s: ((4.25 * 180 + 225) / s) ** (1 / 0.09) / 2),
    ],
)
def test_a_plain_bar_in_tension_returns_the_materials_curve(material, life, stress):
    found = one(PLAIN, material, axial_stress=stress)
    assert found.method == "auto"
    assert found.life == pytest.approx(life(stress), rel=1e-3)
    estimated = not material.keys() & {"axial_curve", "fatigue_strength_exponent"}
    assert warned(found, "no fatigue curve") == estimated
    assert ("estimate" in found.details["axial_strength_from"]) == estimated


@pytest.mark.parametrize(
    ("bore", "tubes", "reserve"),
    [(0, None, 1), (9.9, None, 1), (9.9, True, 1.005), (8, True, 1.102)],
)
def test_a_plain_bar_in_torsion_has_a_plastic_reserve_only_over_tubes(bore, tubes, reserve):
    """The reserve is 4/3 (1 − b³) / (1 − b⁴), with b the bore ÷ the diameter."""
    curve = {"strength": 140, "slope": 15, "cycles": 1e6, "tubes": tubes}
    found = one(PLAIN | {"bore": bore}, STEEL | {"torsion_curve": curve}, torsion_stress=160)
    assert found.life == pytest.approx(1e6 * (140 * reserve / 160) ** 15, rel=0.01)


@pytest.mark.parametrize(
    ("more", "sensitivity"),
    [
        # The FKM guideline's M, and the excess of 0.13 that docs/methods/auto.md states.
        ({"youngs_modulus": 206e3}, 0.35 * 0.6 - 0.1 + 0.13),
        (
            {"family": "aluminium", "youngs_modulus": 72e3, "tensile_strength": 450},
            0.45 - 0.04 + 0.13,
        ),
        ({"tensile_strength": None}, 0.6),
    ],
)
def test_a_plain_bar_has_the_guidelines_mean_sensitivity(more, sensitivity):
    found = one(PLAIN, STEEL | more, axial_stress=200, ratio=0)
    assert 250 * (1e6 / found.life) ** (1 / 12) == pytest.approx(200 * (1 + sensitivity), rel=4e-3)
    assert found.details["mean_sensitivity"] == pytest.approx(sensitivity, abs=5e-3)


def test_a_notch_lies_between_plain_bars_at_its_root_and_net_stresses():
    stresses = np.geomspace(70, 560, 12).tolist()
    found = results([{"axial_stress": stress} for stress in stresses])
    for stress, result in zip(stresses, found, strict=True):
        principal = 1.2 * result.peak_stress  # at most 2/√3 of von Mises', on a free surface
        assert (250 / principal) ** 12 <= result.life / 1e6 <= 1.001 * (250 / stress) ** 12
    assert len({result.details["governed_by"] for result in found}) == 3


def test_a_smaller_or_a_blunter_part_lasts_longer():
    small = {key: value / 3 for key, value in GROOVE.items() if key != "shape"}
    shapes = [GROOVE, GROOVE | small, GROOVE | {"radius": 2}]
    base, smaller, blunter = (one(shape, axial_stress=200).life for shape in shapes)
    assert min(smaller, blunter) > 1.3 * base


def test_a_critical_distance_sets_the_long_life_strength():
    shorter, none, longer = (
        one(material=STEEL | more, axial_stress=115)
        for more in ({"critical_distance": 0.01}, {}, {"critical_distance": 0.6})
    )
    assert shorter.life < none.life < longer.life / 2
    assert "0.6 mm" in longer.details["root_stress_from"]


LOADS = ("axial_stress", "torsion_stress", "bending_stress")
MEANS = tuple(f"{key}_mean" for key in LOADS)


@settings(max_examples=8, phases=[Phase.generate])
@given(
    st.lists(st.floats(1, 200), min_size=6, max_size=6),
    st.sampled_from([0, 45, 90]),
    st.sampled_from([0.2, 2]),
)
def test_life_falls_with_every_load_and_does_not_jump(values, phase, radius):
    base = dict(zip(LOADS + MEANS, values, strict=True)) | {"phase": phase}
    base["axial_stress"] += 60
    loads = [base | {key: step} for key in LOADS + MEANS for step in range(0, 300, 2)]
    for row in loads[:150]:
        row["bending_stress"] += 100  # keeps the life finite as the axial load vanishes
    # Beyond the tensile strength life does jump to 1, and at a steel's fatigue limit it is steep.
    unbreakable = STEEL | {"tensile_strength": None, "family": "aluminium"}
    found = results(loads, GROOVE | {"radius": radius}, unbreakable)
    lives = np.log([[r.life, *r.interval, r.design_life] for r in found]).reshape(6, -1, 4)
    steps = np.diff(lives, axis=1)
    assert steps[..., 0].max() < 5e-3
    assert steps.max() < 0.02
    assert steps.min() > -0.5  # 2 MPa in 60, on a slope of 12


def test_the_design_life_follows_the_survival():
    found = {p: one(axial_stress=200, method={"survival": p}) for p in (0.05, 0.5, 0.95, 0.999)}
    usual = found[0.5]
    assert [found[p].design_life for p in (0.95, 0.5, 0.05)] == pytest.approx(
        [usual.interval[0], usual.life, usual.interval[1]]
    )
    assert found[0.999].design_life < usual.interval[0] / 2 < usual.life / 4
    assert warned(found[0.999], "extrapolates the tail")


def test_no_failure_hides_no_design_life():
    found = results([{"axial_stress": s} for s in np.geomspace(20, 90, 40).tolist()])
    assert found[0].life is found[0].design_life is None
    first = next(result for result in found if result.life)
    assert first.life > 1e10 > first.design_life > 1e7
    assert all(b.life for a, b in pairwise(found) if a.life)


@pytest.mark.parametrize("phase", [0, 90])
def test_a_sinusoidal_history_is_its_load_row(tmp_path, phase):
    angle = np.radians(np.arange(0, 720, 2))
    axial, torsion = 40 + 150 * np.sin(angle), 90 * np.sin(angle - np.radians(phase))
    found = history(tmp_path, axial_stress=axial, torsion_stress=torsion)
    row = one(axial_stress=150, axial_stress_mean=40, torsion_stress=90, phase=phase)
    assert [found.life, *found.interval, found.design_life] == pytest.approx(
        [life / 2 for life in (row.life, *row.interval, row.design_life)], rel=0.02
    )
    assert warned(found, "Miner")


def test_a_plain_bar_sums_damage_by_miners_rule(tmp_path):
    found = history(
        tmp_path, {"critical_damage": 0.3}, PLAIN, axial_stress=[300, -300] + [200, -200] * 50
    )
    assert found.life == pytest.approx(0.3e6 / (1.2**12 + 50 * 0.8**12), rel=1e-3)


def test_phase_gives_no_relief_at_a_groove():
    load = {"axial_stress": 150, "torsion_stress": 150 / sqrt(3)}
    assert one(**load, phase=90).life == pytest.approx(one(**load).life, rel=1e-3)


@pytest.mark.parametrize(
    ("words", "geometry", "material", "load"),
    [
        ("sections of", {"diameter": 90, "net_diameter": 60}, {}, {}),
        ("sharper", {"radius": 0.05}, {}, {}),
        ("hardly a notch", {"radius": 60}, {}, {"axial_stress": 0, "bending_stress": 300}),
        ("steels and aluminium", {}, {"family": "titanium"}, {}),
        ("steels and aluminium", {}, {"family": None}, {}),
        ("no tensile_strength", {}, {"tensile_strength": None}, {}),
        ("tensile strengths below", {}, {"tensile_strength": 1500}, {}),
        ("compressive", {}, {}, {"axial_stress_mean": -100}),
        ("exceeds the amplitude", {}, {}, {"ratio": 0.5}),
        ("out of phase", {}, {}, {"torsion_stress": 100, "phase": 90}),
        ("Shear dominates", {}, {}, {"axial_stress": 0, "torsion_stress": 240}),
        ("very sharp notch", {"radius": 0.2}, {}, {"axial_stress": 100}),
        ("metals have 1 to 2", {}, {"torsion_curve": CURVE | {"strength": 300}}, {}),
    ],
)
def test_it_warns_outside_its_range(words, geometry, material, load):
    usual = {"axial_stress": 170}
    assert warned(one(GROOVE | geometry, STEEL | material, **(usual | load)), words)
    assert not warned(one(**usual), words)


def test_a_compressive_mean_earns_no_credit():
    found = one(axial_stress=170, axial_stress_mean=-100)
    assert found.life == pytest.approx(one(axial_stress=170).life, rel=1e-3)


@pytest.mark.parametrize(
    ("material", "method", "words"),
    [
        ({"youngs_modulus": 2e5}, {}, "Add axial_curve"),
        ({"family": "aluminium", "hardness": 120}, {}, "hardness of a steel"),
        (STEEL, {"survival": 99}, "write 0.99"),
        (STEEL, {"below_knee": "cut-off"}, "haibach"),
    ],
)
def test_it_refuses_with_the_mend(material, method, words):
    with pytest.raises(notchfe.InputError, match=words):
        one(material=material, method=method, axial_stress=100)
