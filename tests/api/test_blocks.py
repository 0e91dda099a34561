"""The public building blocks against closed forms, and their answers to bad input."""

import math

import numpy as np
import pytest
from helpers import GROOVE
from matplotlib.figure import Figure

import notchfe
from notchfe import fatigue as f
from notchfe import plots
from notchfe.materials import Material, SNCurve

CURVE = SNCurve(strength=200, slope=5, cycles=1e6)
E, K, N = 2e5, 1000, 0.2
STEEL = Material(
    family="steel",
    youngs_modulus=E,
    tensile_strength=2079,
    fatigue_strength_coefficient=1000,
    fatigue_strength_exponent=-0.1,
    fatigue_ductility_coefficient=1,
    fatigue_ductility_exponent=-0.5,
    axial_curve=CURVE,
)  # its implied cyclic curve has K and N
ZZ = [0, 0, 100, 0, 0, 0]
BENT = f.Cycles(("bending",), np.zeros((1, 1)), np.array([[400.0]]), np.zeros((1, 1)), ("a",))


@pytest.fixture(scope="module")
def bar():
    return notchfe.solve("plain", diameter=100)


@pytest.mark.parametrize(
    ("variant", "centroid"),  # its depth, in critical distances
    [
        ("point", 0.5),
        ("line", 1),
        ("area", 1.32 * 4 / (3 * math.pi)),
        ("volume", 1.54 * 3 / 8),
        ("field-intensity", 0.5),
    ],
)
def test_a_treatment_reads_a_linear_field_at_its_centroid(bar, variant, centroid):
    (stress,) = f.effective_stress(bar, ["bending"], variant, [0.5, 1])
    assert 1 - stress[:, 2] == pytest.approx(centroid * np.array([0.5, 1]) / 50, rel=0.03)


def test_a_treatment_starts_near_a_point_and_stays_within_the_part(bar):
    stress = f.effective_stress(bar, ["bending"], "point", 10, near=[-50, 0, 0])
    assert stress.tolist() == [pytest.approx([0, 0, -0.9, 0, 0, 0], abs=1e-4)]
    with pytest.raises(notchfe.InputError, match="reaches 60 mm"):
        f.effective_stress(bar, ["bending"], "line", 30)
    with pytest.raises(notchfe.InputError, match="Did you mean 'axial'"):
        f.effective_stress(bar, ["axail"], "line", 1)


def test_a_bare_profile():
    depths, stress = [0, 1, 3], np.array([300, 100, 100])
    assert f.profile_stress(depths, stress.tolist(), "point", 1) == pytest.approx(200)
    lines = f.profile_stress(depths, np.outer(stress, [1, 2, 3]), "line", [0.25, 1])
    assert lines == pytest.approx(np.outer([250, 150], [1, 2, 3]))


def test_the_stressed_volume_of_a_twisted_bar_is_a_tube(bar):
    field = bar.field(["torsion"])
    found = f.stressed_volume(field, 0.6)
    assert found.volume(0.8) == pytest.approx(0.36 * field.volume().weights.sum(), rel=0.01)
    assert found.peak() == pytest.approx(3**0.5, rel=1e-4) and found.unbounded(0.8)
    for arguments in ([0.5], [0.8, 1.5]):
        with pytest.raises(notchfe.InputError, match=r"lowest|ratios"):
            found.volume(*arguments)


def test_lives_follow_the_distance(bar):
    stress = 400 * (1 - np.array([2, 10]) / 100)
    tcd = f.method("tcd", criterion="von-mises")
    (lives,) = f.lives_by_distance(tcd, bar, STEEL, BENT, [2, 10])
    assert lives == pytest.approx(1e6 * (200 / stress) ** 5, rel=1e-3)
    local = f.method("local-strain", variant="point", plasticity="none")
    (lives,) = f.lives_by_distance(local, bar, STEEL, BENT, [2, 10])
    assert 1000 / E * (2 * lives) ** -0.1 + (2 * lives) ** -0.5 == pytest.approx(stress / E, 1e-3)
    for idle in (f.method("sed"), f.method("tcd", variant="peak")):
        with pytest.raises(notchfe.InputError, match="distance"):
            f.lives_by_distance(idle, bar, STEEL, BENT, [2])


def test_a_method_object_runs_a_case():
    case = {"geometry": GROOVE, "material": STEEL, "load": [{"axial_stress": 200}]}
    run = notchfe.run(case, {"method": f.method("tcd", variant="peak", criterion="von-mises")})
    assert run.results[0].life == pytest.approx(1e6 / 1.609**5, rel=0.01)  # an independent Kt


def test_a_cycle_at_one_point():
    cycle = f.Cycle.of(0, [0, 0, 400, 0, 0, 0])
    assert f.criterion("von-mises").on(STEEL).life(cycle) == pytest.approx([1e6 / 32])
    assert f.invariants(f.Cycle.of(ZZ, [ZZ, ZZ])).hydrostatic_mean == pytest.approx([100 / 3] * 2)


@pytest.mark.parametrize(("rule", "weight"), [("neuber", 1), ("glinka", 2 / (1 + N))])
def test_notch_rules(rule, weight):
    plastic = (400 / K) ** (1 / N)
    elastic = (400**2 + weight * E * 400 * plastic) ** 0.5
    stress, strain = f.notch_response(STEEL, [elastic, 0, -elastic], rule)
    assert stress == pytest.approx([400, 0, -400])
    assert strain[0] == pytest.approx(400 / E + plastic)


def test_notch_factors_and_lengths():
    assert f.notch_factor(STEEL, [3, 1], 0.0254) == pytest.approx([2, 1])  # Peterson's a = r
    with pytest.warns(UserWarning, match="has 400 MPa"):
        f.notch_factor({"family": "steel", "tensile_strength": 400}, 2, 1)
    notched = f.notched_curve(CURVE, 2)
    assert (notched.strength, notched.amplitude(1e3)) == pytest.approx((100, 200 * 1e3**0.2))
    assert f.el_haddad([5, 10], 500) == pytest.approx([0.1 / math.pi, 0.4 / math.pi])


def test_fits_return_the_curves_of_their_points():
    line = f.fit_basquin([400, 400, 200, 200], [1e4, 1e5, 32e4, 32e5], cycles=32 * 10**4.5)
    assert (line.strength, line.slope, line.scatter) == pytest.approx((200, 5, 0.5**0.5))
    lower = f.survival_curve(line, 0.97725)  # two standard deviations
    assert lower.life(300) / line.life(300) == pytest.approx(10 ** -(2**0.5), rel=1e-4)

    lives = np.geomspace(1e2, 1e8, 9)
    stress = 900 * ((lives + 1e3) * 1e6 / (lives + 1e6)) ** -0.1
    assert f.fit_kohout_vechet(stress, lives).amplitude(lives) == pytest.approx(stress, rel=1e-3)

    stress = 1000 * (2 * lives) ** -0.1
    strain = stress / E + (2 * lives) ** -0.5
    assert f.strain_life(STEEL, [*strain, 0]) == pytest.approx([*lives, math.inf])
    assert f.strain_life(STEEL, 800 / E * 1e4**-0.1 + 0.01, 200) == pytest.approx(5000)
    assert f.strain_life(f.fit_strain_life(stress, strain, lives, E), strain) == pytest.approx(
        lives
    )


def test_laws_return_their_points():
    x = np.array([1e2, 1e3, 1e4])
    law = f.fit_distance_law(3 * x**-0.2, x)
    assert (law.coefficient, law.exponent) == pytest.approx((3, -0.2))
    assert f.fit_distance_law([1, 2, 4], x).at(1e9) == pytest.approx(2)
    law = f.fit_volume_law(x, 500 * x**-0.05, 6 * x**0.1, 0.9, 1e6)
    curve = f.volume_curve(law, 300)
    assert (curve.strength, curve.slope) == pytest.approx((500 * 300**-0.05, 6 * 300**0.1))


def test_counting_damage_and_scores():
    counted = f.rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2], "half")  # ASTM E1049, Fig. 6
    sums = {r: counted.counts[counted.ranges == r].sum() for r in counted.ranges}
    assert sums == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    for rule, below in {"haibach": 2**-9, "same-slope": 2**-5, "cut-off": 0}.items():
        assert f.miner_sum(CURVE, [400, 100, 0], 1e6, rule) == pytest.approx(32 + below)
    found = f.score([250, 40, None, math.inf], [100] * 4)
    assert (found.missed, found.within_3, found.worst_case) == (2, 0.5, "0")
    assert (found.t_rms, found.bias) == pytest.approx((2.5, 1))


def test_the_sn_picture_shows_tests_and_curves_once_in_its_legend():
    ax = Figure().subplots()
    for label in "ab":
        plots.draw_sn(ax, [400, 150], [31250, 1e6], [False, True], {"line": CURVE}, label)
    assert [text.get_text() for text in ax.get_legend().texts] == ["a", "b", "line", "run-out"]
    assert ax.lines[2].get_ydata()[[0, -1]] == pytest.approx([400, 200])


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (f.Cycle.of, (0, [math.nan] * 6), "finite"),
        (f.Cycle.of, (100, ZZ), "shape"),
        (f.Cycle.of, ([ZZ] * 2, [ZZ] * 3), "do not go together"),
        (f.invariants, (f.Cycle.of(0, [1, 2, 3]),), "six stresses"),
        (f.critical_plane, (f.Cycle.of(0, ZZ), None, "hull"), "rectangular-hull"),
        (f.criterion, ("findly",), "findley"),
        (f.method, ("tdc",), "tcd"),
        (f.profile_stress, ([0, 1], [2, 1], "line", 1), "profile ends at 1 mm"),
        (f.profile_stress, ([0.1, 1], [2, 1], "point", 1), "from zero"),
        (f.el_haddad, (5, 0), "limit_range must be above zero"),
        (f.notch_response, (STEEL, "high"), "real numbers"),
        (f.notch_response, (STEEL, 1, "nueber"), "neuber"),
        (f.notch_factor, (STEEL, 0.5, 1), "1 or more"),
        (f.notched_curve, (CURVE, 2, 1e6), "low_cycle_life"),
        (f.fit_basquin, ([300, 200], [1e4]), "one length"),
        (f.fit_basquin, ([300, 200], [1e4, 1e5], [1]), "each of the 2"),
        (f.fit_kohout_vechet, ([300, 200], [1e4, 1e5]), "five failures"),
        (f.survival_curve, (CURVE, 90), "0.9 for 90%"),
        (f.survival_curve, (CURVE, 0.9, 0.95), "failures"),
        (f.strain_life, (STEEL, 2), "per cent"),
        (f.strain_life, (STEEL, 0.01, 1000), "mean_stress"),
        (f.fit_strain_life, ([200, 100], [1e-3, 5e-4], [1e4, 1e6], E), "plastic"),
        (f.rainflow, ([1, None, 2],), "finite"),
        (f.miner_sum, (CURVE, [-100]), "zero or more"),
        (f.score, ([math.nan], [1e4]), "predicted must be finite"),
        (f.fit_distance_law, ([1, 2], [1e4, 1e4]), "alike"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(notchfe.InputError, match=message):
        function(*arguments)
