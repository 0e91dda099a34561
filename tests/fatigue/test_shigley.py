"""Shigley's method against three of the book's examples, and by hand."""

from math import log10

import pytest

import notchfe

KSI = 6.894757
BAR = {"shape": "plain", "diameter": 20}
STEEL = {"family": "steel", "tensile_strength": 400, "yield_strength": 380}  # f = 0.9, Se' = 200


def result(load, geometry=BAR, material=STEEL, surface=None, **options):
    loads = load if "spectrum" in load else {"load": [load]}
    case = {"geometry": geometry, "material": material, "surface": surface or {"roughness": 1}}
    return notchfe.run(case | loads | {"method": {"name": "shigley", **options}}).results[0]


def in_inches(sizes, strengths, moment, torque, **options):
    keys = ("net_diameter", "diameter", "radius")
    shoulder = {key: f"{size} in" for key, size in zip(keys, sizes, strict=True)}
    return result(
        {"rotating_bending_moment": f"{moment} lbf*in", "torque_mean": f"{torque} lbf*in"},
        {"shape": "shoulder", **shoulder},
        STEEL | {"tensile_strength": strengths[0] * KSI, "yield_strength": strengths[1] * KSI},
        {"finish": "machined"},
        **options,
    ).details


def example_6_9(**options):
    shoulder = {"shape": "shoulder", "diameter": 38, "net_diameter": 32, "radius": 3}
    load, steel = {"rotating_bending_moment": 695.5}, {"grade": "1050 CD"}
    return result(load, shoulder, steel, {"finish": "machined"}, **options)


def test_example_6_9():
    found = example_6_9(kt_bending=1.65)
    assert found.details["endurance_limit"] == pytest.approx(236, rel=0.005)
    assert found.details["notch_factor"]["bending"] == pytest.approx(1.55, rel=0.005)
    assert found.life == pytest.approx(68_000, rel=0.02)


def test_without_the_books_kt_finite_elements_give_it():
    assert example_6_9().details["kt"]["bending"] == pytest.approx(1.65, rel=0.06)


def test_example_7_1():
    options = {"kt_bending": 1.68, "kt_torsion": 1.42, "survival": 0.99, "mean_rule": "asme"}
    found = in_inches((1.1, 1.65, 0.11), (105, 82), 1260, 1100, **options)
    safeties = [found[f"{key}_safety"] for key in ("goodman", "fatigue", "yield")]
    assert safeties == pytest.approx([1.63, 1.88, 4.50], rel=0.02)


def test_example_7_2():
    """The Kt are inferred from the book's Kf. Its 2.64 is Sy/(σ'a + σ'm), a bound on yielding."""
    options = {"kt_bending": 1.6, "kt_torsion": 1.35, "edition": 11}
    found = in_inches((1.625, 2.0, 0.16), (68, 57), 3651, 3240, **options)
    assert found["fatigue_safety"] == pytest.approx(1.44, rel=0.02)
    summed = found["equivalent_amplitude"] + found["equivalent_mean"]
    assert 57 * KSI / summed == pytest.approx(2.64, rel=0.02)


@pytest.mark.parametrize(
    ("key", "limit"),
    [
        ("axial_stress", 200 * 0.85),
        ("rotating_bending_stress", 200 * 1.24 * 20**-0.107),
        ("bending_stress", 200 * 1.24 * 7.4**-0.107),
        ("torsion_stress", 200 * 1.24 * 20**-0.107 / 3**0.5),
    ],
)
def test_the_size_and_load_factors(key, limit):
    found = result({key: 50})
    assert (found.life, found.details["fatigue_safety"]) == (None, pytest.approx(limit / 50))


def test_a_compressive_mean_counts_for_yielding_alone():
    found = result({"axial_stress": 100, "axial_stress_mean": -200}).details
    assert (found["fatigue_safety"], found["yield_safety"]) == pytest.approx((1.7, 380 / 300))


def test_blocks_and_a_required_life():
    slope = 3 / log10(360 / 170)
    found = result({"spectrum": {"axial_stress": [200, 150], "cycles": [1, 9]}}, required_life=1e5)
    assert found.life == pytest.approx(1e6 / ((200 / 170) ** slope + 9 * (150 / 170) ** slope))
    assert found.details["fatigue_safety"] == pytest.approx((found.life / 1e4) ** (1 / slope))


def test_a_roughness_lies_between_the_named_finishes():
    surfaces = [{"finish": "ground"}, {"roughness": 12}, {"roughness": 25}]
    ground, between, machined = (
        result({"axial_stress": 50}, material={"grade": "C45"}, surface=surface).details
        for surface in surfaces
    )
    assert ground["roughness_factor"] > between["roughness_factor"] > machined["roughness_factor"]
    strength = 700 * (1 - 0.26 * log10(20 / 16))
    assert machined["roughness_factor"] == pytest.approx(4.51 * strength**-0.265)
