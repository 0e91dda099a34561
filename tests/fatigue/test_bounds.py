"""Physical bounds that every method keeps, or warns of: on known cases, and on random ones."""

import re

import numpy as np
import pytest

import notchfe
from notchfe.fatigue._local.criteria import CRITERIA
from notchfe.fatigue._methods import METHODS

STEEL = {
    "family": "steel",
    "youngs_modulus": 210e3,
    "yield_strength": 650,
    "tensile_strength": 800,
    "axial_curve": {"strength": 300, "slope": 10},
    "torsion_curve": {"strength": 190, "slope": 12},
}
SHOULDER = {"shape": "shoulder", "diameter": 30, "net_diameter": 25, "radius": 1.5}
SEEDS = range(2)


def results(geometry, material, loads, name="auto", **options):
    case = {"geometry": geometry, "material": material, "load": loads}
    return notchfe.run(case | {"method": {"name": name, **options}}).results


def lives(found):
    return np.array([result.life or np.inf for result in found])


def warned(result, words):
    return any(re.search(words, warning) for warning in result.warnings)


def random_material(rng):
    tensile, slope = rng.uniform(450, 1100), rng.uniform(7, 16)
    strength = tensile * rng.uniform(0.3, 0.42)
    law = {"threshold": 0.8, "exponent": -rng.uniform(0.02, 0.06), "slope": slope}
    return {
        "family": "steel",
        "youngs_modulus": 205e3,
        "tensile_strength": tensile,
        "yield_strength": tensile * rng.uniform(0.7, 0.9),
        "axial_curve": {"strength": strength, "slope": slope},
        "torsion_curve": {
            "strength": strength * rng.uniform(0.56, 0.8),
            "slope": slope * rng.uniform(0.9, 1.4),
        },
        "fatigue_strength_coefficient": strength * 4e6 ** (1 / slope),
        "fatigue_strength_exponent": -1 / slope,
        "estimate": "uniform-material-law",
        "mean_stress_sensitivity": rng.uniform(0, 1),
        "critical_distance": 10 ** rng.uniform(-1.3, 0.4),
        "axial_volume_law": law | {"strength": 1.2 * strength},
        "torsion_volume_law": law | {"strength": 0.8 * strength},
    }


def random_notch(rng):
    net = 10 ** rng.uniform(0.8, 2.3)
    notch = {"shape": str(rng.choice(["groove", "shoulder"])), "net_diameter": net}
    sizes = {
        "diameter": rng.uniform(1.1, 1.5),
        "radius": rng.uniform(0.15, 1),
        "bore": rng.choice([0, 0.6]),
    }
    return notch | {key: net * share for key, share in sizes.items()}


def random_loads(rng, material):
    """Each kind of load alone and two mixtures, each at a short and at a long life."""
    keys = ("axial_stress", "bending_stress", "torsion_stress")
    mixes = np.r_[np.eye(3), rng.dirichlet([1, 1, 1], 2)] * [1, 1, 0.6]
    sizes = material["axial_curve"]["strength"] * np.array([1.1, 1.6])
    return [dict(zip(keys, size * mix, strict=True)) for mix in mixes for size in sizes]


def test_a_blunt_shoulder_in_torsion_does_not_outlast_the_plain_curve():
    blunt, loads = SHOULDER | {"radius": 5}, [{"torsion_stress": 240}]
    plain = 2e6 * (190 / 240) ** 12
    assert results(blunt, STEEL, loads)[0].life <= 1.001 * plain
    hollow = STEEL | {"torsion_curve": STEEL["torsion_curve"] | {"tubes": True}}
    assert 2 * plain < results(blunt, hollow, loads)[0].life < plain * (4 / 3) ** 12


@pytest.mark.parametrize("channel", ["torsion", "axial"])
def test_relief_from_the_root_stress_fades_in_a_large_shaft(channel):
    curve = STEEL["torsion_curve" if channel == "torsion" else "axial_curve"]
    gains = []
    for scale in (1, 12, 60):
        shape = SHOULDER | {key: SHOULDER[key] * scale for key in list(SHOULDER)[1:]}
        (found,) = results(
            shape, STEEL, [{f"{channel}_stress": 150 if channel == "torsion" else 200}]
        )
        root = found.peak_stress / (3**0.5 if channel == "torsion" else 1)
        at_root = 2e6 * (curve["strength"] / root) ** curve["slope"]
        gains.append(found.life / at_root)
        assert scale == 1 or found.design_life < at_root
    assert gains[2] < 1.3 and gains[2] < gains[1] < 2.5 and gains[0] > 2 * gains[1]


def test_a_long_critical_distance_gives_at_most_the_plain_bar():
    groove = {"shape": "groove", "diameter": 12, "net_diameter": 8, "radius": 1, "angle": 0}
    found = [
        results(groove, STEEL | {"critical_distance": length}, [{"axial_stress": 330}])[0].life
        for length in (0.2, 1, 2, 4)
    ]
    assert found == sorted(found) and found[-1] <= 1.001 * 2e6 * (300 / 330) ** 10


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", METHODS)
def test_a_blunt_notch_never_outlasts_the_plain_bar(name, seed):
    """Against the same method's plain bar, and against the curves. All but 'auto' may warn."""
    rng = np.random.default_rng(seed)
    material, notch = random_material(rng), random_notch(rng)
    plain = {"shape": "plain", "diameter": notch["net_diameter"], "bore": notch["bore"]}
    loads = random_loads(rng, material)
    found, limits = (
        results(notch, material, loads, name),
        lives(results(plain, material, loads, name)),
    )
    for rows, kind in (([0, 1], "axial"), ([4, 5], "torsion")):
        curve = material[f"{kind}_curve"]
        stress = np.array([loads[row][f"{kind}_stress"] for row in rows])
        by_curve = 2e6 * (curve["strength"] / stress) ** curve["slope"]
        limits[rows] = np.minimum(limits[rows], np.where(by_curve < 2e6, by_curve, np.inf))
    for result, life, limit in zip(found, lives(found), limits, strict=True):
        excused = name != "auto" and warned(
            result, "outlasts the plain bar|takes in the plain shank"
        )
        assert life <= 1.1 * limit or excused, result.loads


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", METHODS)
def test_a_peak_above_the_tensile_strength_is_never_no_failure(name, seed):
    rng = np.random.default_rng(seed)
    material, notch = random_material(rng), random_notch(rng)
    tensile = material["tensile_strength"]
    loads = [
        {f"{channel}_stress": share * peak, f"{channel}_stress_mean": sign * (1 - share) * peak}
        for channel, peak in (
            ("axial", tensile),
            ("bending", tensile),
            ("torsion", tensile / 3**0.5),
        )
        for peak in [peak * rng.uniform(1.01, 1.5)]
        for share in (0, 0.002, rng.uniform(0, 0.5))
        for sign in (1, -1)
    ]
    for result in results(notch, material, loads, name):
        assert result.life <= 1e6 and warned(result, "exceeds the tensile strength")


MEANS = [
    {"axial_stress": 170, "torsion_stress": torsion, "axial_stress_mean": mean}
    for torsion in (0, 90)
    for mean in (0, -300, -120, 120)
]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["tcd", "mwcm-nominal"])
def test_an_unknown_m_is_no_kinder_than_any_known_one(name, seed):
    rng = np.random.default_rng(seed)
    material = random_material(rng)
    unknown, *known = (
        results(SHOULDER, material | {"mean_stress_sensitivity": m}, MEANS, name)
        for m in (None, 0, 1, rng.uniform())
    )
    assert (lives(unknown) <= 1.01 * np.min([lives(found) for found in known], axis=0)).all()
    assert [warned(r, "no mean_stress_sensitivity") for r in unknown[:4]] == [False, *[True] * 3]
    assert lives(known[1])[2] > 1.5 * lives(known[1])[0]


@pytest.mark.parametrize("criterion", CRITERIA)
def test_compression_earns_no_credit_from_constants_that_are_assumed(criterion):
    """SWT, Fatemi-Socie and Carpinteri-Spagnoli credit it by their form, with no constant."""
    material = STEEL | {"torsion_curve": None}
    free, pressed = results(
        SHOULDER, material, MEANS[:2], "tcd", variant="peak", criterion=criterion
    )
    by_form = criterion in ("swt", "fatemi-socie", "carpinteri-spagnoli")
    assert (lives([pressed]) > 1.01 * free.life) == by_form
    assert not by_form or warned(pressed, "stays compressive|no torsion_curve")


@pytest.mark.parametrize(
    ("family", "groups"),
    [
        ("aluminium", ["wrought-aluminium", "cast-aluminium"]),
        ("cast-iron", ["nodular-iron", "malleable-iron", "grey-iron"]),
    ],
)
def test_an_unknown_material_group_is_no_kinder_than_any_known_one(family, groups):
    material = {
        "family": family,
        "tensile_strength": 480,
        "axial_curve": {"strength": 180, "slope": 9},
    }
    unknown = lives(results(SHOULDER, material, MEANS, "gradient"))
    for group in groups:
        assert (
            unknown
            <= 1.001 * lives(results(SHOULDER, material, MEANS, "gradient", material_group=group))
        ).all()


@pytest.mark.parametrize("name", METHODS)
def test_a_key_that_is_left_out_never_lengthens_the_life_in_silence(name):
    material = random_material(np.random.default_rng(5)) | {"critical_distance": 0.3}
    loads = [*MEANS[:4], {"torsion_stress": 200}]
    whole = results(SHOULDER, material, loads, name)
    for key in material:
        try:
            found = results(SHOULDER, material | {key: None}, loads, name)
        except notchfe.InputError:
            continue
        for before, after, gain in zip(
            whole, found, lives(found) > 1.02 * lives(whole), strict=True
        ):
            assert not gain or set(after.warnings) - set(before.warnings), (key, after.loads)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_a_steady_torque_shortens_the_life_or_is_warned_of(criterion):
    loads = [{"bending_stress": 200, "torsion_stress_mean": mean} for mean in (0, 100)]
    free, twisted = results(SHOULDER, STEEL, loads, "tcd", variant="peak", criterion=criterion)
    assert not warned(free, "steady torque")
    assert warned(twisted, "steady torque") != (twisted.life < 0.9 * free.life)


@pytest.mark.parametrize("name", METHODS)
def test_no_warning_reassures(name):
    material = random_material(np.random.default_rng(0))
    loads = [{"bending_stress": stress} for stress in range(60, 300, 20)]
    loads += [{"axial_stress": 150, "axial_stress_mean": mean} for mean in (-200, 200)]
    found = results(SHOULDER, material, loads, name)
    assert any(warned(result, "no proof of endurance") for result in found) or name == "sed"
    for result in found:
        assert not warned(result, "would not fail|too short|safe side|cautious|conservative")


@pytest.mark.parametrize(
    ("key", "table", "plain"),
    [
        ("history", "axial_stress\n450\n-450\n20\n-20\n", 2e6 / 1.5**10),
        ("spectrum", "axial_stress,cycles\n450,2\n360,10\n", 2e6 / (2 * 1.5**10 + 10 * 1.2**10)),
    ],
)
def test_a_history_or_a_spectrum_that_outlasts_the_plain_bar_says_so(tmp_path, key, table, plain):
    """The FKM guideline's slope of 5 crosses the plain curve's 10."""
    (path := tmp_path / "loads.csv").write_text(table)
    case = {"geometry": {"shape": "plain", "diameter": 10}, "material": STEEL, key: str(path)}
    fkm, auto = notchfe.run(case, {"method.name": "gradient,auto"}).results
    assert warned(fkm, re.escape(f"give {plain:.3g} at the nominal stress"))
    assert not warned(auto, "outlasts")
