"""Each criterion against its calibration curves and its closed form."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from notchfe import InputError
from notchfe.fatigue._curves import consistent_life, plain_curves
from notchfe.fatigue._local.criteria import CRITERIA, Ceiling
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fields._tensors import as_matrix, rotate, trace, von_mises
from notchfe.materials._material import read_material

ZZ, YZ = np.eye(6)[[2, 4]]
F, T, UTS, NU = 300.0, 200.0, 800.0, 0.3
KAPPA = F / T
TILT = np.radians(37.5)  # Carpinteri and Spagnoli's δ at this κ


def steel(torsion_slope=10, torsion=T):
    return read_material(
        {
            "axial_curve": {"strength": F, "slope": 10},
            "torsion_curve": {"strength": torsion, "slope": torsion_slope},
            "tensile_strength": UTS,
            "mean_stress_sensitivity": 0.5,
        }
    )


def life(name, mean, *waves, material=None, definition="maximum-variance"):
    cycle = Cycle.of(*(np.atleast_2d(part) for part in (mean, *waves)))
    log_life, _ = CRITERIA[name]().on(material or steel(), definition).assess(cycle)
    return np.exp(np.minimum(log_life, 200))  # compression can leave no damage at all


def equivalent(name, mean, *waves):
    return F * (2e6 / life(name, mean, *waves)[0]) ** 0.1


@pytest.mark.parametrize("definition", ["maximum-variance", "rectangular-hull"])
@pytest.mark.parametrize("name", CRITERIA)
def test_calibration_curves_are_returned(name, definition):
    material, lives = steel(torsion_slope=13), np.array([3e3, 1e5, 2e6, 1e8])
    if name in ("sines", "carpinteri-spagnoli"):  # exact at κ = √3
        material = steel(torsion=F / 3**0.5)
    elif name == "crossland":  # κ passes √3 at 3,900 cycles
        lives[0] = 5e3
    tests = [(material.axial_curve, ZZ)]
    if name not in ("principal", "von-mises", "manson-mcknight", "swt"):
        tests.append((material.torsion_curve, YZ))
    for curve, direction in tests:
        wave = np.outer(curve.amplitude(lives), direction)
        found = life(name, 0 * wave, wave, material=material, definition=definition)
        assert found == pytest.approx(lives, rel=1e-5)


def fatemi_socie(shear, normal):
    """Solve f = κ τ (1 + 2 (2/κ − 1) σ / f) for the strength f at the life."""
    half = KAPPA * shear / 2
    return half + np.sqrt(half**2 + 2 * (2 - KAPPA) * shear * normal)


@pytest.mark.parametrize("torsion", [T, F])
def test_equal_slopes_return_the_curves_too(torsion):
    material, lives = steel(torsion=torsion), np.array([1e4, 1e8])
    for curve, direction in [(material.axial_curve, ZZ), (material.torsion_curve, YZ)]:
        wave = np.outer(curve.amplitude(lives), direction)
        for name in ["fatemi-socie", *["carpinteri-spagnoli"] * (torsion == F)]:
            assert life(name, 0 * wave, wave, material=material) == pytest.approx(lives, rel=1e-5)


@pytest.mark.parametrize(("sigma", "tau"), [(200, 120), (50, 180), (0, 150)])
def test_closed_forms_in_phase(sigma, tau):
    shear, centre = np.hypot(sigma / 2, tau), sigma / 2
    first, third = centre + shear, centre - shear
    expected = {
        "principal": first,
        "von-mises": np.sqrt(sigma**2 + 3 * tau**2),
        "manson-mcknight": np.sqrt(sigma**2 + 3 * tau**2),
        "dang-van": KAPPA * shear + (1 - KAPPA / 2) * sigma,
        "dang-van-instantaneous": KAPPA * shear + (1 - KAPPA / 2) * sigma,
        "findley": KAPPA * shear + (2 - KAPPA) * centre,
        "mwcm": F * shear / (T + (F / 2 - T) * centre / shear),
        "fatemi-socie": fatemi_socie(shear, centre),
        "sines": np.sqrt(sigma**2 + 3 * tau**2),
        "crossland": KAPPA * np.sqrt(sigma**2 / 3 + tau**2) + (1 - KAPPA / 3**0.5) * sigma,
        "papadopoulos": KAPPA * shear + (1 - KAPPA / 2) * sigma,
        "carpinteri-spagnoli": np.hypot(
            centre + shear * np.cos(2 * TILT), KAPPA * shear * np.sin(2 * TILT)
        ),
        "swt": np.sqrt(first * (first - NU * third)),
    }
    found = {name: equivalent(name, 0 * ZZ, sigma * ZZ + tau * YZ) for name in CRITERIA}
    assert found == pytest.approx(expected, rel=1e-6)


def test_closed_forms_with_a_mean_stress():
    amplitude, mean = 150.0, 100.0
    peak, goodman = amplitude + mean, amplitude / (1 - mean / UTS)
    weighted = (2 - KAPPA) * peak / 2
    expected = {
        "principal": goodman,
        "von-mises": goodman,
        "manson-mcknight": goodman,
        "dang-van": KAPPA * amplitude / 2 + (1 - KAPPA / 2) * peak,
        "dang-van-instantaneous": KAPPA * amplitude / 2 + (1 - KAPPA / 2) * peak,
        "findley": weighted + np.hypot(np.sqrt(KAPPA - 1) * amplitude, weighted),
        "mwcm": F * amplitude / 2 / (T + (F / 2 - T) * (amplitude + 0.5 * mean) / amplitude),
        "fatemi-socie": fatemi_socie(amplitude / 2, peak / 2),
        "sines": goodman,
        "crossland": amplitude + (1 - KAPPA / 3**0.5) * mean,
        "papadopoulos": amplitude + (1 - KAPPA / 2) * mean,
        "carpinteri-spagnoli": np.hypot(
            peak * np.cos(TILT) ** 2, KAPPA * amplitude / 2 * np.sin(2 * TILT)
        ),
        "swt": np.sqrt(peak * amplitude),
    }
    found = {name: equivalent(name, mean * ZZ, amplitude * ZZ) for name in CRITERIA}
    assert found == pytest.approx(expected, rel=1e-6)


def test_closed_forms_out_of_phase():
    sigma, tau = 200.0, 150.0
    phase = np.linspace(0, np.pi, 100_001)
    instant = KAPPA * np.hypot(sigma / 2 * np.sin(phase), tau * np.cos(phase))
    expected = {
        "von-mises": 3**0.5 * tau,
        "manson-mcknight": np.sqrt(sigma**2 + 3 * tau**2),
        "dang-van": KAPPA * tau + (1 - KAPPA / 2) * sigma,
        "dang-van-instantaneous": (instant + (1 - KAPPA / 2) * sigma * np.sin(phase)).max(),
        "mwcm": F * tau / (T + (F / 2 - T) * sigma / tau),
        "sines": 3**0.5 * tau,
        "crossland": KAPPA * tau + (1 - KAPPA / 3**0.5) * sigma,
    }
    found = {name: equivalent(name, 0 * ZZ, sigma * ZZ, tau * YZ) for name in expected}
    assert found == pytest.approx(expected, rel=1e-6)


def test_papadopoulos_against_his_integral():
    """Gezer (2020), Eq. 2.18, summed over the directions of each plane of a fine grid."""
    sine, cosine = as_matrix(260 * ZZ), as_matrix(110 * YZ)
    grid = np.radians(np.mgrid[0:91:1.5, 0:91:1.5, 0:360:30]).reshape(3, -1, 12)
    frames = Rotation.from_euler("ZYZ", grid.reshape(3, -1).T).as_matrix()
    along, normal = frames[..., 0], frames[..., 2]
    squares = sum(np.einsum("ni,ij,nj->n", along, s, normal) ** 2 for s in (sine, cosine))
    largest = np.sqrt(2 * squares.reshape(-1, 12).mean(axis=1)).max()
    found = equivalent("papadopoulos", 0 * ZZ, 260 * ZZ, 110 * YZ)
    assert found == pytest.approx(KAPPA * largest + (1 - KAPPA / 2) * 260, rel=1e-3)


def test_carpinteri_spagnoli_out_of_phase():
    """σ1 peaks under σ alone, and the worst plane of the cone is tilted towards the torsion."""
    sigma, tau, (cos, sin) = 300.0, 100.0, (np.cos(2 * TILT), np.sin(2 * TILT))
    turn = np.linspace(0, np.pi / 2, 1001)  # from the circumference towards the radius
    normal = np.hypot(sigma * np.cos(TILT) ** 2, tau * sin * np.cos(turn))
    phase = np.linspace(0, np.pi, 1001)[:, None]
    down = sigma / 2 * sin * np.sin(phase) - tau * cos * np.cos(turn) * np.cos(phase)
    shear = np.hypot(down, tau * np.cos(TILT) * np.sin(turn) * np.cos(phase)).max(axis=0)
    found = equivalent("carpinteri-spagnoli", 0 * ZZ, sigma * ZZ, tau * YZ)
    assert found == pytest.approx(np.hypot(normal, KAPPA * shear).max(), rel=1e-4)


def test_sines_credits_compression_only_with_a_known_sensitivity():
    cycle = Cycle.of(np.outer([100, -100], ZZ), np.outer([250, 250], ZZ))
    known, unknown = (CRITERIA["sines"](m).on(steel()).life(cycle) for m in (0.2, None))
    assert known == pytest.approx(2e6 * (F / np.array([270, 230])) ** 10)
    assert unknown[1] == pytest.approx(2e6 * (F / 250) ** 10)


def test_mwcm_holds_rho_at_its_limit():
    """At ρ_lim the strength is τ_A / 2 (Susmel 2022, Eqs. 18 and 19)."""
    assert life("mwcm", 700 * ZZ, T / 2 * YZ) == pytest.approx(2e6)


def random_cycles(seed, count=40):
    """General cycles, and those of a plain shaft, in and out of phase, which are rich in ties."""
    parts = np.random.default_rng(seed).normal(size=(3, count, 6)) * 60
    parts[:, ::2] *= ZZ + YZ
    parts[2, ::3] = 0
    parts[1, ::4] *= ZZ
    parts[0, ::5] = 0
    return parts


@pytest.mark.parametrize("name", CRITERIA)
@settings(max_examples=5)
@given(st.integers(0, 1000))
def test_rotating_the_frame_or_shifting_time_changes_nothing(name, seed):
    mean, sine, cosine = parts = random_cycles(seed)
    turned = rotate(parts, Rotation.random(rng=seed).as_matrix())
    expected = life(name, *parts)
    assert life(name, *turned) == pytest.approx(expected, rel=2e-3)
    assert life(name, mean, -cosine, sine) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("name", CRITERIA)
def test_more_load_never_gives_more_life(name):
    parts, material = random_cycles(3, 200), steel(torsion_slope=13)
    lives = [life(name, *(factor * parts), material=material) for factor in (1, 1.02, 1.5, 2)]
    assert (np.diff(np.log(lives), axis=0) <= 1e-9).all()


@pytest.mark.parametrize("definition", ["maximum-variance", "rectangular-hull"])
@pytest.mark.parametrize("name", CRITERIA)
def test_the_bound_is_never_exceeded(name, definition):
    cycle, criterion = Cycle.of(*random_cycles(4, 300)), CRITERIA[name]().on(steel(13), definition)
    ceiling = Ceiling(
        np.linalg.norm(von_mises(cycle.waves), axis=0),
        von_mises(cycle.mean),
        np.linalg.norm(trace(cycle.waves), axis=0) / 3,
        trace(cycle.mean) / 3,
    )
    assert (criterion.severity(cycle) <= criterion.bound(ceiling) + 1e-9).all()


def test_fallback_curves_are_named():
    basquin = {"fatigue_strength_coefficient": 1000, "fatigue_strength_exponent": -0.1}
    curves = plain_curves(read_material(basquin), "a test")
    assert curves.axial.amplitude(5e4) == pytest.approx(1000 * 1e5**-0.1)
    assert curves.ratio(5e4) == pytest.approx(3**0.5)
    assert ["Basquin" in curves.notes[0], "torsion_curve" in curves.notes[1]] == [True, True]
    assert not plain_curves(steel(), "a test").notes
    with pytest.raises(InputError, match="Add axial_curve"):
        plain_curves(read_material({"tensile_strength": 500}), "a test")


def test_a_life_that_depends_on_itself():
    """N = c / N has the root √c. Outside the bracket, the nearer end comes back."""
    products = np.array([1e2, 1e9, 1e20])
    for steps in (1, 5):
        found = consistent_life(lambda n, i: np.log(products[i] / n), 3, 1e3, 1e7, steps)
        assert found == pytest.approx([1e3, 10**4.5, 1e7])
