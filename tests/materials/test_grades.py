"""Standard grades: their names, their size effect, and what tells them from test batches."""

from math import log10

import pytest

import notchfe
from notchfe.materials import Material, SNCurve

BAR = {"shape": "plain", "diameter": 100}


def run(material, overrides=None, method="din743", **more):
    case = {"geometry": BAR, "material": material, "load": [{"axial_stress": 300}]}
    return notchfe.run(case | {"method": {"name": method}} | more, overrides)


def constants(*arguments, **keys):
    return run(*arguments, **keys).to_dict()["material"]


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("42CrMo4", ["42crmo4", "42 CrMo 4", "42CrMo4+QT", "42CrMoS4", "1.7225", 1.7225]),
        ("34CrMo4", [1.7220]),
        ("C45", ["C45E", "Ck 45", "C45 QT"]),
        ("S355", ["S355JR", "s355j2+n", "St 52-3"]),
        ("18CrNiMo7-6", ["18CrNiMo76"]),
        ("AISI 1045 HR", [1045, "SAE 1045", "aisi1045 hot-rolled"]),
        ("AISI 1050 CD", ["1050 CD", "1050 cold drawn"]),
        ("AISI 4140 QT540", ["4140 Q&T 540"]),
    ],
)
def test_spellings(name, spellings):
    assert {Material(grade=spelling).grade for spelling in [name, *spellings]} == {name}


@pytest.mark.parametrize("name", ["C45+N", "42CrMo5", "4340", "S356", "1046", "1x7225", ""])
def test_a_near_miss_is_refused_without_a_guess(name):
    with pytest.raises(notchfe.InputError, match="not among the grades") as error:
        Material(grade=name)
    assert "Did you mean" not in str(error.value)


@pytest.mark.parametrize(
    ("grade", "diameter", "tensile", "yielding"),
    [
        ("50CrMo4", 100, 872.4, 656.5),  # the three worked examples of DIN 743
        ("C50", 80, 613.7, 396.4),
        ("E335", 80, 570, 300.3),
        ("42CrMo4", 10, 1100, 900),
        ("42CrMo4", 400, 0.67 * 1100, 0.567 * 900),  # the rules' floors
        ("16MnCr5", 200, 0.6 * 1000, 0.6 * 695),
        ("31CrMoV9", 300, 0.89 * 1000, 0.89 * 800),
    ],
)
def test_the_size_effect(grade, diameter, tensile, yielding):
    found = Material(grade=grade, heat_treated_diameter=diameter)
    expected = pytest.approx((tensile, yielding), rel=3e-3)
    assert (found.tensile_strength, found.yield_strength) == expected


@pytest.mark.parametrize("material", [{"grade": "50CrMo4"}, Material(grade="50CrMo4")])
def test_the_size_is_the_parts_and_follows_it(material):
    found = constants(material)
    assert found["tensile_strength"] == pytest.approx(872.4, abs=0.05)
    assert "1100 MPa" in found["sources"]["tensile_strength"]
    smaller = constants(material, {"geometry.diameter": 32})
    assert smaller["tensile_strength"] == pytest.approx(1100 * (1 - 0.26 * log10(2)))
    assert constants(material, {"material.grade": "E335"})["tensile_strength"] == 570


def test_the_users_keys_win():
    found = constants({"grade": "50CrMo4", "tensile_strength": 950})
    assert (found["tensile_strength"], round(found["yield_strength"], 1)) == (950, 656.5)


@pytest.mark.parametrize("method", ["auto", "gradient", "din743", "shigley"])
def test_a_grade_alone_gives_a_life(method):
    assert 1e3 < run({"grade": "C45"}, method=method).results[0].life < 1e6


@pytest.mark.parametrize(
    ("material", "message"),
    [
        ({"name": "42CrMo4"}, 'Write grade = "42CrMo4"'),
        ({"name": "s355j2"}, 'Write grade = "s355j2"'),
        ({"name": "s355", "grade": "S355"}, "Keep one"),
        ({"name": "s355", "heat_treated_diameter": 50}, "only a grade"),
    ],
)
def test_refusals(material, message):
    with pytest.raises(notchfe.InputError, match=message):
        run(material)


@pytest.mark.parametrize("name", ["s355", "s460n", "34crnimo6", "sae1045-kurath", "aisi1141"])
def test_a_test_batch_says_that_it_is_no_grade(name):
    assert any("test batch" in text for text in run({"name": name}).results[0].warnings)


def test_a_curve_takes_lists_and_refuses_negative_amplitudes():
    curve = SNCurve(strength=200, slope=5, cycles=1e6)
    assert curve.life([200, 400]) == pytest.approx([1e6, 1e6 / 32])
    with pytest.raises(notchfe.InputError, match="zero or more"):
        curve.life(-1)
