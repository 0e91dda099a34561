"""The method `local-strain`, mostly on a plain bar, where its answers have closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import notchfe
from notchfe._analysis.parts import Parts
from notchfe._case.case import read_case
from notchfe._errors import InputError
from notchfe.fatigue._loading import Cycles, History
from notchfe.fatigue._methods.local_strain import LocalStrain, build_procedure
from notchfe.fatigue._multiaxial.cycle import Cycle, superpose
from notchfe.fields._tensors import rotate

E, NU, K, N, YIELD = 209_800.0, 0.296, 1361.6, 0.1041, 967.0  # Branco et al., Table 2
SF, B, EF, C = 1183.7, -0.0545, 0.4697, -0.6059
PLAIN = {"shape": "plain", "diameter": 10}
GROOVE = {"shape": "groove", "diameter": 8, "net_diameter": 5, "radius": 1.25, "angle": 60}
CRITERIA = ("von-mises", "swt", "fatemi-socie")
CHANNELS = ("axial", "torsion")
PARTS = Parts()


def setup(geometry, **material):
    case = read_case({"geometry": geometry, "material": {"name": "34crnimo6", **material}})
    return PARTS.of(case), case.material


def solve(loading, geometry=PLAIN, distance=0.2, **options):
    return LocalStrain(**options).predict(*setup(geometry, critical_distance=distance), loading)


def rows(sine, mean=0.0, cosine=0.0):
    sine, mean, cosine = np.broadcast_arrays(np.atleast_2d(sine) * 1.0, mean, cosine)
    return Cycles(CHANNELS, mean * 1.0, sine, cosine * 1.0, ("row",) * len(sine))


def life(loading, *args, **options):
    return solve(loading, *args, **options)[0].life


def strain(stress):
    return stress / E + (stress / K) ** (1 / N)


def neuber(elastic):
    return brentq(lambda s: s * strain(s) - elastic**2 / E, 0, elastic)


def cycles_at(value, curve):
    return np.exp(brentq(lambda x: curve(2 * np.exp(x)) - value, -5, 60))


def morrow(amplitude, mean):
    return cycles_at(strain(amplitude), lambda r: (SF - mean) / E * r**B + EF * r**C)


def shear_curve(reversals):
    return SF / 3**0.5 * 2 * (1 + NU) / E * reversals**B + 3**0.5 * EF * reversals**C


@pytest.mark.parametrize("mean", [0.0, 400.0, -400.0])
def test_tension_matches_the_uniaxial_hand_calculation(mean):
    amplitude = neuber(750)
    real_mean = np.sign(mean) * (neuber(750 + abs(mean)) - amplitude)
    peak, total = amplitude + real_mean, strain(amplitude)
    shear = (1 + NU) * amplitude / E + 1.5 * (total - amplitude / E)
    expected = {
        "von-mises": morrow(amplitude, real_mean),
        "swt": cycles_at(peak * total, lambda r: SF**2 / E * r ** (2 * B) + SF * EF * r ** (B + C)),
        "fatemi-socie": cycles_at(shear * (1 + peak / 2 / YIELD), shear_curve),
    }
    for criterion, cycles in expected.items():
        found = life(rows([750, 0], [mean, 0]), criterion=criterion)
        assert found == pytest.approx(cycles, rel=2e-3), criterion


def test_torsion_returns_the_shear_curve():
    stress = neuber(450 * 3**0.5)
    shear = 2 * (1 + NU) / E * stress / 3**0.5 + 3**0.5 * (stress / K) ** (1 / N)
    assert life(rows([0, 450])) == pytest.approx(morrow(stress, 0), rel=2e-3)
    found = life(rows([0, 450]), criterion="fatemi-socie")
    assert found == pytest.approx(cycles_at(shear, shear_curve), rel=2e-3)


def test_out_of_phase_the_cross_section_takes_all_the_shear_and_all_the_normal_stress():
    options = {"criterion": "fatemi-socie", "plasticity": "none", "normal_stress_factor": 0.6}
    (result,) = solve(rows([400, 0], cosine=[0, 350]), **options)
    parameter = 350 * 2 * (1 + NU) / E * (1 + 0.6 * 400 / YIELD)
    assert result.life == pytest.approx(cycles_at(parameter, shear_curve), rel=5e-3)
    assert abs(result.details["plane_normal"][2]) == pytest.approx(1, abs=1e-3)
    assert any("not proportional" in warning for warning in result.warnings)


@pytest.mark.parametrize(("variant", "depth"), [("point", 0.25), ("line", 0.5)])
def test_a_distance_in_torsion_reads_the_linear_profile(variant, depth):
    expected = morrow(neuber(500 * 3**0.5 * (1 - depth / 5)), 0)
    assert life(rows([0, 500]), PLAIN, 0.5, variant=variant) == pytest.approx(expected, rel=5e-3)


def test_a_life_dependent_distance_agrees_with_its_own_life():
    def excess(cycles):
        return morrow(neuber(500 * 3**0.5 * (1 - 4 * cycles**-0.2 / 2 / 5)), 0) - cycles

    found = life(rows([0, 500]), PLAIN, {"coefficient": 4, "exponent": -0.2}, variant="point")
    assert found == pytest.approx(brentq(excess, 100, 1e6), rel=5e-3)


def test_plane_first_follows_the_plane_at_45_degrees_below_a_groove_in_tension():
    part, _ = setup(GROOVE)
    options = {"criterion": "fatemi-socie", "plasticity": "none", "variant": "point"}
    (result,) = solve(rows([400, 0]), GROOVE, 0.4, sequence="plane-first", **options)
    step = 0.2 / 2**0.5
    ends = np.array([[2.5 - step, 0, step], [2.5 - step, 0, -step]])
    xx, _, zz, _, _, xz = 400 * part.field(CHANNELS).stress_at(ends)[0].T
    normal = (xx + zz) / 2 + xz * [1, -1]  # the path (−1, 0, ±1) lies in the plane (1, 0, ±1)
    parameter = ((zz - xx) * (1 + NU) / E * (1 + normal / YIELD)).max()
    assert result.life == pytest.approx(cycles_at(parameter, shear_curve), rel=0.02)


def random_rows(count):
    rng = np.random.default_rng(4)
    size, lag = rng.uniform(50, 400, (count, 2)), rng.choice([0, 0.8, np.pi / 2], count)
    waves = np.column_stack([0 * lag + 1, np.cos(lag)]), np.column_stack([0 * lag, np.sin(lag)])
    return size * waves[0], rng.uniform(-300, 300, (count, 2)), size * waves[1]


@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_frame_changes_nothing_and_the_hot_spot_is_the_worst_point(criterion):
    sine, mean, cosine = random_rows(12)
    procedure = build_procedure(*setup(GROOVE), CHANNELS, LocalStrain(criterion=criterion))
    unit, severity = procedure.treatment.surface.stress, procedure.criterion.severity
    loads = Cycle.of(mean, sine, cosine)
    spots = procedure.hot_spots(loads)[0]
    found = severity(superpose(unit[:, spots], loads))
    turned = rotate(unit[:, spots], Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix())
    assert severity(superpose(turned, loads)) == pytest.approx(found, rel=1e-3, abs=1e-30)
    for row, value in enumerate(found):
        everywhere = severity(superpose(unit, loads[np.full(unit.shape[1], row)]))
        assert value >= everywhere.max() - 1e-5


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("variant", ["peak", "line"])
def test_scaling_a_load_up_never_gives_more_life(criterion, variant):
    scales = np.geomspace(0.5, 3, 15)[:, None, None]
    sine, mean, cosine = ((scales * part).reshape(-1, 2) for part in random_rows(20))
    law = {"coefficient": 1, "exponent": -0.15}
    results = solve(rows(sine, mean, cosine), GROOVE, law, criterion=criterion, variant=variant)
    lives = np.reshape([result.life or 1e9 for result in results], (15, 20))
    assert (np.diff(lives, axis=0) <= 0).all()


def test_a_load_that_gains_life_by_more_torque_is_flagged():
    torques = np.arange(0, 401, 40.0)
    loading = rows([[0, 250]] * len(torques), np.column_stack([0 * torques + 500, torques]))
    results = solve(loading, criterion="fatemi-socie")  # yielding in shear relaxes the axial mean
    gains = [n for n in range(2, 11, 2) if results[n // 2].life < 0.95 * results[n].life]
    assert gains
    assert all(any("mean torque" in w for w in results[n].warnings) for n in gains)


def history(*columns):
    return History(CHANNELS, np.column_stack(np.broadcast_arrays(*columns)) * 1.0, "history")


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize(("lag", "tolerance"), [(0, 1e-4), (90, 1e-3)])
@pytest.mark.parametrize("variant", ["peak", "point"])
def test_a_sampled_sine_has_the_life_of_its_load_row(criterion, lag, tolerance, variant):
    time, lag = np.radians(np.arange(0, 3 * 360, 3)), np.radians(lag)
    sampled = history(100 + 330 * np.sin(time), 80 + 150 * np.sin(time - lag))
    row = rows([330, 150 * np.cos(lag)], [100, 80], [0, -150 * np.sin(lag)])
    given = GROOVE, {"coefficient": 1, "exponent": -0.15}
    options = {"criterion": criterion, "variant": variant}
    expected = life(row, *given, **options)
    assert 3 * life(sampled, *given, **options) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize("side", [1, -1])
def test_small_cycles_remember_the_direction_of_the_last_overload(side):
    # From +1100 the path falls to −550, which leaves a compressive mean for the small loops.
    signal = side * np.array([-1100, 1100, *[-550, 550] * 1000])
    big, small = neuber(1100), neuber(550)
    mean = side * (big - 2 * neuber(825) + small)
    damage = 1 / morrow(big, 0) + 1000 / morrow(small, mean)
    assert side * mean < -50
    assert life(history(signal, 0), critical_damage=0.5) == pytest.approx(0.5 / damage, rel=2e-3)


def test_rare_torsion_is_not_lost_among_many_harmless_tension_cycles():
    axial, torsion = np.tile([150.0, -150], 5000), np.zeros(10_000)
    axial[:4], torsion[1:3] = 0, (600, -600)
    (result,) = solve(history(axial, torsion), criterion="fatemi-socie")
    assert result.life == pytest.approx(morrow(neuber(600 * 3**0.5), 0), rel=0.02)
    assert any("history at the hot spot is not proportional" in w for w in result.warnings)


@pytest.mark.parametrize("side", [1, -1])
def test_small_loops_choose_the_side_of_a_bent_shaft(side):
    signal = side * np.array([-600.0, 600, *[-200, 600] * 1000])
    (bent,) = solve(History(("bending",), signal[:, None], "history"))
    big, small = neuber(600), neuber(400)
    assert bent.life == pytest.approx(
        1 / (1 / morrow(big, 0) + 1000 / morrow(small, big - small)), rel=0.01
    )
    assert bent.hot_spot[0] * side > 0


def test_the_residue_can_count_as_half_cycles():
    once = life(history([0, 800], 0))
    assert life(history([0, 800], 0), residue="half") == pytest.approx(2 * once)


def test_no_cycle_and_small_cycles_predict_no_failure():
    assert life(history([300, 300], 0)) is None
    assert life(history([0, 10, 0], 0)) is None
    for criterion in CRITERIA:
        assert life(rows([0, 0], [100, 0]), criterion=criterion) is None


def test_without_a_cyclic_curve_a_stress_has_its_life_on_basquins_line():
    part, material = setup(PLAIN)
    lacking = {"cyclic_strength_coefficient": None, "cyclic_hardening_exponent": None}
    (result,) = LocalStrain().predict(part, material.model_copy(update=lacking), rows([900, 0]))
    assert result.details["stress_amplitude"] == pytest.approx(SF * (2 * result.life) ** B)
    assert any("no cyclic stress-strain curve" in warning for warning in result.warnings)


def test_swt_says_that_it_is_blind_in_compression():
    (result,) = solve(rows([200, 0], [-300, 0]), criterion="swt")
    assert result.life is None
    assert any("No plane opens" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"method.sequence": "plane-first"}, "needs a critical plane"),
        ({"method.variant": "line"}, "lacks critical_distance"),
        ({"method.normal_stress_factor": 0.5}, "belongs to criterion 'fatemi-socie'"),
        ({"material.name": "en3b"}, "lacks fatigue_ductility_coefficient"),
    ],
)
def test_what_is_missing_is_named(changes, message):
    case = {"geometry": PLAIN, "material": {"name": "34crnimo6"}, "load": [{"axial_stress": 500}]}
    with pytest.raises(InputError, match=message):
        notchfe.run(case | {"method": {"name": "local-strain"}}, changes)


def test_out_of_phase_the_root_is_assessed_even_if_the_surface_peaks_on_the_flank():
    """The life cannot exceed that of the root's own path, which `site = "principal"` takes."""
    case = {
        "geometry": {
            "shape": "groove",
            "diameter": 8,
            "net_diameter": 5,
            "radius": 1.25,
            "angle": 60,
        },
        "material": {"name": "s460n", "critical_distance": 0.3},
        "load": [{"axial_stress": 191.75, "torsion_stress": 130, "phase": 90}],
        "method": {"name": "local-strain", "criterion": "fatemi-socie", "variant": "point"},
    }
    (at_root,) = notchfe.run(case, {"method.site": "principal"}).results
    assert at_root.hot_spot[2] == pytest.approx(0, abs=0.05)
    assert notchfe.run(case).results[0].life <= 1.02 * at_root.life
