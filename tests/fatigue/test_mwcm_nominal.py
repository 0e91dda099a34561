import numpy as np
import pytest

from notchfe._errors import InputError
from notchfe._io.schema import parse
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fatigue._loading import Cycles, History
from notchfe.fatigue._methods.mwcm_nominal import MwcmNominal
from notchfe.fatigue._notch_factor import notch_factor, notched_curve, range_warnings
from notchfe.materials._material import Material, SNCurve, read_material
from notchfe.shapes import CrossHole, Groove, Plain
from notchfe.shapes._section import Notch

EN3B = read_material({"name": "en3b"})
# SAE 1045, Susmel (2022) Table 1
AXIAL, TORSION = SNCurve(strength=188.6, slope=6.3), SNCurve(strength=156.6, slope=12.5)
MEASURED = {"notched_axial_curve": AXIAL, "notched_torsion_curve": TORSION}
PAIR = ("axial", "torsion")


@pytest.fixture(scope="module")
def part():
    groove = Groove(diameter=8, net_diameter=5, radius=1.25, angle=60)
    return build_part(groove, MeshSettings(), 0.3)


def predict(part, material, loading, method):
    return method.predict(part, material, loading)


def cycles(channels, sine, cosine=0.0, mean=0.0):
    sine = np.atleast_2d(sine).astype(float)
    return Cycles(channels, mean + 0 * sine, sine, cosine + 0 * sine, ("row",) * len(sine))


def measured(part, loading, material=EN3B, **options):
    return predict(part, material, loading, MwcmNominal(**MEASURED, **options))


def test_the_low_cycle_life_gives_the_curve_of_aisi_316l(part):
    """Table 4, r = 0.07 mm: Kf 1.51 and N_S = 191. q is set so that this groove has that Kf."""
    material = Material(axial_curve=SNCurve(strength=249, slope=15.3))
    options = MwcmNominal(notch_sensitivity=0.51 / 0.776, low_cycle_life=191)
    (found,) = predict(part, material, cycles(("axial",), 200), options)
    curve = found.details["notched_axial_curve"]
    assert (curve["strength"], curve["slope"]) == pytest.approx((164.9, 9.10), rel=0.003)


def eq_22(shear, rho):
    return 2e6 * (((188.6 / 2 - 156.6) * rho + 156.6) / shear) ** ((6.3 - 12.5) * rho + 12.5)


@pytest.mark.parametrize(
    ("family", "tensile", "formula", "radius", "kt", "kf"),
    [  # Table 3: axial, then torsion
        ("steel", 715, "peterson", 0.5, (3.68, 1.95), (2.99, 1.79)),
        ("aluminium", 495, "peterson", 1.6, (3.22, 3.83), (2.59, 3.03)),
        ("cast-iron", 378, "heywood", 0.1, (7.46, 3.17), (2.12, 1.06)),
        ("steel", 642, 0.082, 0.07, (7.17, 3.12), (1.51, 1.17)),
    ],
)
def test_notch_factors_of_table_3(family, tensile, formula, radius, kt, kf):
    material, notch = Material(family=family, tensile_strength=tensile), Notch("groove", radius)
    found = [notch_factor(k, bool(i), notch, material, formula) for i, k in enumerate(kt)]
    assert found == pytest.approx(kf, abs=0.006)


@pytest.mark.parametrize(
    ("family", "formula", "unchecked"),
    [
        ("steel", "neuber", True),
        ("aluminium", "neuber", True),
        ("steel", "heywood", True),
        ("cast-iron", "heywood", False),
        ("steel", "peterson", False),
    ],
)
def test_constants_without_a_printed_source_say_so(family, formula, unchecked):
    warnings = range_warnings(Material(family=family, tensile_strength=700), formula)
    assert any("not been checked" in warning for warning in warnings) == unchecked


@pytest.mark.parametrize("quoted_at", [1e4, 1e5, 2e6])
def test_a_measured_curve_does_not_bend_where_it_is_quoted(part, quoted_at):
    """Both amplitudes have lives under 1e6 cycles, so Haibach's slope must not act on them."""
    axial = SNCurve(strength=AXIAL.amplitude(quoted_at), slope=AXIAL.slope, cycles=quoted_at)
    samples = np.array([300.0, -300, *[230, -230] * 20])[:, None]
    options = MwcmNominal(notched_axial_curve=axial, notched_torsion_curve=TORSION)
    (found,) = predict(part, EN3B, History(("axial",), samples, "history"), options)
    assert found.life == pytest.approx(1 / (1 / eq_22(150, 1) + 20 / eq_22(115, 1)))


def test_neuber_agrees_with_the_handbook_constant():
    """Kuhn and Hardrath's √a is 0.062 √in for a steel of 100 ksi. This too is from memory."""
    steel = Material(family="steel", tensile_strength=689.5)
    kf = notch_factor(3, False, Notch("groove", 25.4 * 0.01), steel, "neuber")
    assert kf == pytest.approx(1 + 2 / (1 + 0.062 / 0.1), rel=0.01)


def test_notched_curve_of_table_4():
    curve = notched_curve(SNCurve(strength=264.2, slope=17.1), 2.99)
    assert (curve.strength, curve.slope) == pytest.approx((88.4, 4.94), rel=0.002)


def test_estimated_curves_follow_from_the_computed_kt(part):
    """Table 4's En3B row, within the rounding of its Kt to 1.80 and 1.30."""
    facts = predict(part, EN3B, cycles(PAIR, [200, 0]), MwcmNominal())[0].details
    assert facts["kf"] == pytest.approx(1 + 0.776 / (1 + 0.1919 / 1.25), rel=0.002)
    assert facts["notched_axial_curve"]["strength"] == pytest.approx(197.6, rel=0.015)
    assert facts["notched_torsion_curve"]["strength"] == pytest.approx(203.5, rel=0.025)


def test_bending_uses_its_own_kt_and_rows_are_independent(part):
    rows = cycles(("axial", "bending"), [[200, 0], [0, 200], [100, -100], [0, 0]])
    found = predict(part, EN3B, rows, MwcmNominal())
    kt = [prediction.details["kt"] for prediction in found[:3]]
    assert kt == pytest.approx([1.776, 1.503, (1.776 + 1.503) / 2], rel=0.002)
    assert found[2].details["shear_amplitude"] == pytest.approx(100)  # on the far side
    assert found[3].life is None


def test_a_plain_bar_returns_the_plain_curves():
    bar = build_part(Plain(diameter=10), MeshSettings(), 0.3)
    lives = [p.life for p in predict(bar, EN3B, cycles(PAIR, [[350, 0], [0, 280]]), MwcmNominal())]
    assert lives == pytest.approx([2e6 * (333.9 / 350) ** 19.7, 2e6 * (258.5 / 280) ** 18.7])


def test_a_hole_without_notch_sensitivity_still_loses_its_area():
    hole = CrossHole(diameter=12, hole_diameter=4.5)
    bar = build_part(hole, MeshSettings(refinement=0.5), 0.3)
    found = predict(bar, EN3B, cycles(PAIR, [190, 0]), MwcmNominal(notch_sensitivity=0))[0]
    assert found.life == pytest.approx(EN3B.axial_curve.life(190 / hole.notch.ligament))


def test_closed_forms_in_phase_out_of_phase_and_with_mean_stress(part):
    sine, cosine = [[220, 0], [0, 170], [160, 120], [100, 0], [200, 0]], np.zeros((5, 2))
    mean = np.zeros((5, 2))
    cosine[3, 1], mean[4, 0] = 150, 200
    found = measured(part, cycles(PAIR, sine, cosine, mean))
    shear = np.hypot(80, 120)
    expected = [AXIAL.life(220), TORSION.life(170), eq_22(shear, 80 / shear)]
    expected += [eq_22(150, 100 / 150), eq_22(100, 1.2)]
    assert [p.life for p in found] == pytest.approx(expected, rel=1e-4)


def test_rho_stops_at_the_limit_that_the_paper_prints(part):
    found = measured(part, cycles(PAIR, [200, 0], mean=np.array([200, 0])), Material())[0]
    assert found.details["rho_eff"] == pytest.approx(1.26, abs=0.005)


def test_bending_about_any_axis_is_the_same(part):
    rows = cycles(("bending", "cross_bending"), [[250 * np.cos(0.65), 250 * np.sin(0.65)]])
    assert measured(part, rows)[0].life == pytest.approx(AXIAL.life(250), rel=1e-3)


def test_a_sinusoidal_history_matches_constant_amplitude(part):
    time = np.linspace(0, 10 * np.pi, 200, endpoint=False)
    samples = np.column_stack([100 * np.sin(time), 170 * np.cos(time)])
    found = measured(part, History(PAIR, samples, "history"))[0]
    assert found.details["cycles_per_repeat"] == 5
    assert found.life == pytest.approx(eq_22(170, 100 / 170) / 5, rel=1e-4)


@pytest.mark.parametrize(
    ("below_knee", "small"), [("same-slope", 0.8**12.5), ("haibach", 0.8**24), ("cut-off", 0)]
)
def test_two_level_history(part, below_knee, small):
    samples = 156.6 * np.array([1.2, -1.2] + [0.8, -0.8] * 1000)[:, None]
    history = History(("torsion",), samples, "history")
    found = measured(part, history, below_knee=below_knee, critical_damage=0.3)[0]
    assert found.life == pytest.approx(0.3 * 2e6 / (1.2**12.5 + 1000 * small))


def test_rare_peaks_that_the_plane_of_maximum_variance_misses_are_reported(part):
    samples = np.zeros((2002, 2))
    samples[:2000, 0] = [100, -100] * 1000
    assert not any("another plane" in w for w in history_warnings(part, samples))
    samples[2000:, 1] = 200, -200
    assert any("another plane" in w for w in history_warnings(part, samples))


def history_warnings(part, samples):
    return measured(part, History(PAIR, samples, "history"))[0].warnings


def test_a_constant_history_does_no_damage(part):
    assert measured(part, History(PAIR, np.full((7, 2), 80.1), "history"))[0].life is None


def test_survival_needs_a_scatter_and_then_shortens_life(part):
    rows, s355 = cycles(PAIR, [200, 0]), read_material({"name": "s355"})
    with pytest.raises(InputError, match="axial_curve has no scatter"):
        predict(part, EN3B, rows, MwcmNominal(survival=0.9))
    median, lower = (predict(part, s355, rows, MwcmNominal(survival=p))[0] for p in (None, 0.9))
    strengths = [p.details["notched_axial_curve"]["strength"] for p in (median, lower)]
    assert strengths[1] / strengths[0] == pytest.approx(10 ** (-1.28155 * 0.155 / 25.49))
    assert any("560" in warning for warning in median.warnings)


@pytest.mark.parametrize("value", ["petersen", 1.5, True, [1]])
def test_a_bad_notch_sensitivity_is_refused(value):
    with pytest.raises(InputError, match="notch_sensitivity"):
        parse(MwcmNominal, {"notch_sensitivity": value}, "[method]")


def test_a_mean_stress_beyond_the_limit_of_rho_is_warned_of(part):
    loading = cycles(("axial",), [[150]] * 4, mean=np.array([[0], [20], [400], [500]]))
    found = measured(part, loading, rho_limit=1.2)  # ρ = 1 + 0.2 · mean / 150
    assert found[2].life == pytest.approx(found[3].life)
    held = [any("held at rho_limit" in warning for warning in row.warnings) for row in found]
    assert held == [False, False, True, True]
