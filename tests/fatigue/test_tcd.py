"""The critical-distance methods on solved parts."""

from dataclasses import replace
from functools import cache
from itertools import product
from typing import get_args

import numpy as np
import pytest
from helpers import GROOVE

import notchfe
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fatigue._loading import Cycles, History
from notchfe.fatigue._local.criteria import CRITERIA
from notchfe.fatigue._local.depth import stress_below
from notchfe.fatigue._local.distance import Distance
from notchfe.fatigue._local.hot_spot import find_hot_spots
from notchfe.fatigue._local.treatments import CriticalDistance, Variant
from notchfe.fatigue._methods import tcd
from notchfe.fatigue._multiaxial.cycle import Cycle, superpose
from notchfe.fields._tensors import principal, von_mises
from notchfe.materials._material import read_material
from notchfe.shapes._read import read_geometry

SHARP = GROOVE | {"radius": 0.2}
PLAIN = {"shape": "plain", "diameter": 20}
SHOULDER = {"shape": "shoulder", "diameter": 15, "net_diameter": 10, "radius": 1}
CURVE = {"strength": 300, "slope": 10}
LAW = {"coefficient": 74, "exponent": -0.52}
# Susmel (2022), Table 1
TESTS = {"geometry": SHARP, "curve": {"strength": 85.0, "slope": 3.5}, "lives": [1e4, 3e5]}


@cache
def _part(items):
    return build_part(read_geometry(dict(items), "test"), MeshSettings(), 0.3)


def part(geometry):
    return _part(tuple(geometry.items()))


def results(geometry, material, *loads, **options):
    method = {"name": "tcd", **options}
    case = {"geometry": geometry, "material": material, "load": list(loads), "method": method}
    return notchfe.run(case).results


def result(geometry, load, distance=None, **options):
    material = {"axial_curve": CURVE} | ({"critical_distance": distance} if distance else {})
    return results(geometry, material, load, **{"criterion": "principal", **options})[0]


def effective(found):
    return 300 * (2e6 / found.life) ** 0.1


def warns(found, words):
    return any(words in warning for warning in found.warnings)


def test_depth_profiles_of_an_independent_solution():
    field, root = part(SHARP).field(["axial", "torsion"]), np.array([[2.5, 0, 0]])
    stress = stress_below(field, root, root / 2.5, np.array([0.05, 0.1, 0.2, 0.4]))
    expected = [[2.53, 1.94, 1.39, 0.99], [1.62, 1.36, 1.05, 0.75]]
    assert principal(stress)[:, 0, :, 0] == pytest.approx(np.array(expected), rel=0.01)


@pytest.mark.parametrize(("variant", "factor"), [("peak", 3.784), ("point", 1.94), ("line", 1.64)])
def test_effective_stress_of_the_sharp_groove(variant, factor):
    found = result(SHARP, {"axial_stress": 200}, 0.2, variant=variant)
    assert effective(found) == pytest.approx(200 * factor, rel=0.01)
    assert found.hot_spot == pytest.approx((2.5, 0, 0), abs=0.01)


@pytest.mark.parametrize(
    ("variant", "depth"),
    [
        ("point", 0.5),
        ("line", 1),
        ("area", 1.32 * 4 / (3 * np.pi)),
        ("volume", 1.54 * 3 / 8),
        ("field-intensity", 0.5),
    ],
)
def test_a_linear_field_is_read_at_the_centroid(variant, depth):
    found = result(PLAIN, {"bending_stress": 400}, 0.2, variant=variant)
    assert 1 - effective(found) / 400 == pytest.approx(depth * 0.2 / 10, rel=0.02)


def test_the_field_intensity_of_a_linear_field():
    """Over a hemisphere, (1 − c x)(1 − c r (1 + sin θ)) has this mean, in a thick bar."""
    found, c, radius = (
        result(PLAIN, {"bending_stress": 400}, 1, variant="field-intensity"),
        0.1,
        0.292,
    )
    first, second = 9 / 8 + 3 * np.pi / 16, 3 / 5 * (1 / 2 + 1 / 3)
    expected = first * c * radius - second * (c * radius) ** 2
    assert 1 - effective(found) / 400 == pytest.approx(expected, rel=5e-3)
    assert found.details["field_radius"] == pytest.approx(radius)


def test_the_field_intensity_returns_the_curves_that_it_is_calibrated_on():
    plain = result(PLAIN, {"axial_stress": 400}, 1, variant="field-intensity")
    assert effective(plain) == pytest.approx(400, rel=1e-3)
    tests = TESTS | {"lives": 1e5}
    load = {"axial_stress": 85 * 20 ** (1 / 3.5)}
    notched = result(SHARP, load, variant="field-intensity", calibration=tests)
    assert notched.life == pytest.approx(1e5, rel=0.02)
    assert warns(result(SHARP, load, 1, variant="field-intensity"), "weight reaches zero")
    assert not warns(plain, "weight reaches zero")


def test_the_half_disc_lies_across_the_notch_whatever_the_sampling():
    """The groove is blunter than its shaft is round, and bending adds points round the ring."""
    field = part(GROOVE | {"radius": 4}).field(["axial", "bending"])
    root = np.linalg.norm(field.surface().points - [0, 2.5, 0], axis=1).argmin(keepdims=True)
    radius, angle = np.meshgrid(np.arange(0.5, 30) / 30, (np.arange(0.5, 30) / 30 - 0.5) * np.pi)
    disc = np.stack([0 * angle, 2.5 - radius * np.cos(angle), radius * np.sin(angle)], axis=-1)
    expected = np.average(field.stress_at(disc.reshape(-1, 3))[0], axis=0, weights=radius.ravel())
    area = CriticalDistance(field, "area", Distance(1.0), 5).average(root, np.array([1 / 1.32]))
    assert area[0, 0] == pytest.approx(expected, abs=1e-3)


def test_the_line_is_clipped_to_a_thin_wall():
    found = result(PLAIN | {"bore": 18}, {"torsion_stress": 400}, 1.5, variant="line")
    assert effective(found) == pytest.approx(400 * 9.5 / 10, rel=2e-3)
    assert warns(found, "leaves the material after 1")
    assert warns(result(PLAIN, {"axial_stress": 400}, 100), "not small beside the section")


def test_a_distance_that_depends_on_life_is_consistent():
    found = result(SHARP, {"axial_stress": 200}, LAW)
    length = 74 * found.life**-0.52
    assert found.details["critical_distance"] == pytest.approx(length)
    assert result(SHARP, {"axial_stress": 200}, length).life == pytest.approx(found.life, rel=2e-3)
    with pytest.raises(notchfe.InputError, match="grow with life"):
        result(SHARP, {"axial_stress": 200}, LAW | {"exponent": 0.5})


def test_el_haddads_length_takes_the_range_of_the_limit():
    material = {"axial_curve": CURVE, "threshold_intensity_range": 12}
    (found,) = results(SHARP, material, {"axial_stress": 200})
    assert found.details["critical_distance"] == pytest.approx(1000 / np.pi * (12 / 600) ** 2)
    with pytest.raises(notchfe.InputError, match="lacks critical_distance"):
        result(SHARP, {"axial_stress": 200})


def test_calibration_on_en3b():
    """An independent model gives about L = 74 N^−0.52."""
    (found,) = results(
        GROOVE, {"name": "en3b"}, {"axial_stress": 275}, criterion="principal", calibration=TESTS
    )
    law = found.details["distance_coefficient"], found.details["distance_exponent"]
    for life in (1e4, 3e5):
        assert law[0] * life ** law[1] == pytest.approx(74 * life**-0.52, rel=0.05)


def test_a_calibration_returns_its_notched_curve():
    load, tests = {"axial_stress": 85 * 20 ** (1 / 3.5)}, TESTS | {"lives": 1e5}
    (found,) = results(SHARP, {"name": "en3b"}, load, variant="line", calibration=tests)
    assert found.life == pytest.approx(1e5, rel=1e-3)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"lives": 2e6}, r"at 2e\+06 cycles.*Kf = 3.93.*Kt of 3.78"),
        ({"curve": {"strength": 900, "slope": 20}}, "less than the stress concentration"),
        ({"lives": [1e4]}, "one life, or"),
    ],
)
def test_calibration_is_refused_with_the_reason(change, reason):
    options = {"criterion": "principal", "calibration": TESTS | change}
    with pytest.raises(notchfe.InputError, match=reason):
        results(GROOVE, {"name": "en3b"}, {"axial_stress": 275}, **options)


def test_lives_beyond_the_knee():
    beyond = result(PLAIN, {"axial_stress": 250}, variant="peak")
    assert beyond.life == pytest.approx(2e6 * 1.2**10, rel=1e-3)
    assert warns(beyond, "beyond the S-N curve's knee")
    assert result(PLAIN, {"axial_stress": 250}, variant="peak", threshold_life=2e6).life is None
    assert result(PLAIN, {"axial_stress": 100}, variant="peak").life is None


def test_a_criterion_that_overrates_torsion_says_so():
    assert warns(result(PLAIN, {"torsion_stress": 350}, variant="peak"), "73% above")
    assert not warns(result(PLAIN, {"axial_stress": 350}, variant="peak"), "Shear dominates")


@pytest.mark.parametrize(
    ("criterion", "load", "words"),
    [
        ("von-mises", {"torsion_stress": 150, "phase": 90}, "out of phase"),
        ("von-mises", {"axial_stress_mean": -400}, "drops the whole mean"),
        ("manson-mcknight", {"axial_stress_mean": -200}, "counts it as tensile"),
        ("dang-van", {"axial_stress_mean": -400}, "credits that without limit"),
        ("mwcm", {"axial_stress_mean": 50}, "no mean_stress_sensitivity"),
    ],
)
def test_a_criterion_outside_its_range_says_so(criterion, load, words):
    material = {"axial_curve": CURVE, "tensile_strength": 900}
    loads = {"axial_stress": 300}, {"axial_stress": 300} | load
    inside, outside = results(PLAIN, material, *loads, variant="peak", criterion=criterion)
    assert (warns(inside, words), warns(outside, words)) == (False, True)


def test_a_gain_in_life_from_more_load_is_reported():
    """Past σ = 2τ at 90°, the plane of the largest shear leaves the cross-section."""
    material = {"axial_curve": CURVE, "torsion_curve": {"strength": 200, "slope": 10}}
    loads = [{"axial_stress": axial, "torsion_stress": 140, "phase": 90} for axial in (275, 300)]
    less, more = results(PLAIN, material, *loads, variant="peak")
    assert more.life > less.life
    assert warns(more, "gives a shorter life")
    assert not warns(less, "gives a shorter life")


@pytest.mark.parametrize("as_history", [False, True])
def test_a_jump_of_the_plane_on_the_flank_does_not_hide_the_root(as_history):
    """Below the root the critical plane is the cross-section, and ρ is past its limit."""
    root = part(GROOVE).field(["axial", "torsion"]).stress_at(np.array([[2.35, 0, 0]]))[:, 0]
    shear, normal = 130 * abs(root[1, 4]), 194 * root[0, 2]
    rho = min(normal / shear, 258.5 / (2 * 258.5 - 333.9))
    expected = 2e6 * (((333.9 / 2 - 258.5) * rho + 258.5) / shear) ** (18.7 + rho)
    loading = Cycles(("axial", "torsion"), *np.array([[[0.0, 0]], [[194, 0]], [[0, 130]]]), ("",))
    if as_history:
        time = np.arange(240)[:, None] * np.pi / 120
        samples = np.sin(time) * loading.sine + np.cos(time) * loading.cosine
        loading = History(loading.channels, samples, "history")
    material = read_material({"name": "en3b", "critical_distance": 0.3})
    (found,) = tcd.Tcd(below_knee="same-slope").predict(part(GROOVE), material, loading)
    assert found.life == pytest.approx(expected, rel=0.02)


def scaled_rows(factors):
    parts = np.array([[30.0, 0], [150, 0], [0, 85]])[:, None] * factors[:, None]
    return Cycles(("axial", "torsion"), *parts, tuple(map(str, factors)))


@pytest.mark.parametrize(("criterion", "variant"), list(product(CRITERIA, get_args(Variant))))
def test_every_pair_combines_and_life_falls_with_load(criterion, variant):
    material = read_material({"name": "en3b", "critical_distance": 0.2})
    options = tcd.Tcd(criterion=criterion, variant=variant, threshold_life=1e30)
    found = options.predict(part(GROOVE), material, scaled_rows(np.array([1, 1.1, 1.3])))
    assert found[0].life > found[1].life > found[2].life > 1


def test_life_falls_with_load_where_the_plane_jumps_with_the_distance():
    material = read_material({"name": "en3b", "critical_distance": LAW})
    rows = scaled_rows(np.linspace(1.3, 2.4, 120))
    found = tcd.Tcd().predict(part(GROOVE | {"radius": 4}), material, rows)
    assert (np.diff(np.log([row.life for row in found])) <= 1e-6).all()


@pytest.mark.parametrize(
    ("name", "rows"),
    [("von-mises", 5), ("mwcm", 5), ("dang-van", 200), ("findley", 200)],
)
def test_the_hot_spot_is_that_of_an_exhaustive_search(name, rows):
    channels = ("axial", "torsion", "bending")
    surface = part(SHOULDER).field(channels).surface()
    criterion = CRITERIA[name]().on({"name": "en3b"})
    loads = Cycle.of(*np.random.default_rng(2).normal(size=(3, rows, len(channels))) * 60)
    spots = find_hot_spots(surface, loads, criterion.severity, criterion.bound)
    found = criterion.severity(superpose(surface.stress[:, spots], loads))
    for row, severity in enumerate(found[:5]):
        everywhere = superpose(surface.stress, loads[np.full(len(surface.points), row)])
        assert severity == pytest.approx(criterion.severity(everywhere).max(), abs=0.01)


@pytest.mark.parametrize("name", ["gradient", "critical-volume"])
def test_a_search_that_is_not_exhaustive_says_so(name):
    case = {"geometry": SHOULDER, "material": {"name": "s355"}, "method": {"name": name}}
    loads = [{"bending_stress": 200 + row} for row in range(200)]
    alone, among = (notchfe.run(case | {"load": rows}).results[0] for rows in (loads[:1], loads))
    assert [warns(found, "coarse to fine") for found in (alone, among)] == [False, True]
    assert among.life == pytest.approx(alone.life, rel=0.01)


def test_a_blunt_peak_is_not_hidden_by_a_sharper_one():
    """One point of the shank is given a high stress that has no depth."""
    real = part(GROOVE).field(["axial"])
    surface = real.surface()
    stress, decoy = surface.stress.copy(), np.abs(surface.points[:, 2]).argmax()
    stress[0, decoy, 2] = 3.0

    class Scratched:
        channels, contains, stress_at = real.channels, real.contains, real.stress_at

        def surface(self):
            return replace(surface, stress=stress)

    rivals = CriticalDistance(Scratched(), "point", Distance(0.1), 5).rivals()
    assert list(rivals) == [von_mises(surface.stress[0]).argmax()]
    assert not len(CriticalDistance(real, "point", Distance(0.1), 5).rivals())
