"""The constants of the method 'auto' are its fit's, and no fold sees the material it scores."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import notchfe
from notchfe._api.study_folder import program

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def study():
    with program(ROOT / "studies" / "auto-calibration") as names:
        return names


@pytest.fixture(scope="module")
def tests(study):
    return study["all_tests"]()


@pytest.fixture(scope="module")
def folds(study, tests):
    return study["folds"](tests)


def test_the_constants_in_use_are_those_of_the_fit(study, tests):
    """The fit has kinks and a flat floor, so its minimum is defined to a few per cent."""
    assert study["fit"](tests) == pytest.approx(dict(tests.measured.constants), rel=0.08)


def test_the_fit_recovers_the_constants_that_made_the_lives(study, tests):
    truth = {"length": 0.2, "deep_length": 1.2, "mean_excess": 0.05}
    lives = tests.measured.lives(truth) * np.resize([0.999, 1.001], len(tests))
    found = study["fit"](replace(tests, life=lives))
    assert {name: found[name] for name in truth} == pytest.approx(truth, rel=0.05)


def test_a_fold_does_not_see_its_material(study, tests):
    few = tests[np.isin(tests.material, ["En3B", "AISI 416", "34CrNiMo6"])]
    wrong = replace(few, life=np.where(few.material == "En3B", 20, 1) * few.life)
    right, misled = study["folds"](few), study["folds"](wrong)
    assert right["En3B"] == misled["En3B"]
    assert right["AISI 416"] != pytest.approx(misled["AISI 416"], rel=0.1)


@pytest.mark.parametrize("model", ["measured", "estimated"])
def test_few_tests_of_an_unseen_material_fail_before_the_design_life(study, tests, folds, model):
    early = study["left_out"](tests, folds, 0.975, model) > 1
    assert early.mean() <= 0.025
    assert all(early[own].mean() <= 0.1 for own in study["scores"].regimes(tests).values())


def test_the_readme_states_the_computed_scores(study, tests, folds):
    """To within one test of a share, and the rounding of a ratio, which the mesh can move."""
    sets, readme = study["scores"].sets(tests), (ROOT / "README.md").read_text("utf-8")
    median, design = (study["left_out"](tests, folds, survival) for survival in (0.5, 0.975))

    def stated(row):
        (cell,) = re.findall(rf"^\| {row}.*\| (.*) \|$", readme, re.MULTILINE)
        return [float(number) for number in re.findall(r"[\d.]*\d", cell)]

    def scores(ratios):
        within = 100 * np.mean(np.abs(np.log(ratios)) <= np.log(3))
        return [pytest.approx(within, abs=0.5 + 100 / len(ratios)), 3, near(ratios.max())]

    def near(value):
        return pytest.approx(value, rel=0.07)

    gezer, curves = sets["Gezer's cases"], sets["groove curves"]
    solid = study["left_out"](tests, folds, model="solid")
    early = pytest.approx(100 * np.mean(design > 1), abs=0.4)
    assert stated(f"Its design life, on {len(tests)}") == [
        early,
        near(design.max()),
        near(1 / np.median(design)),
    ]
    assert stated("Its median, on Gezer's 112") == scores(median[gezer])
    assert stated("The same, if one torsion curve") == scores(solid[gezer])
    assert stated(f"Its median, on {curves.sum()} points") == scores(median[curves])
    known = gezer & tests.has_strength
    estimated = study["left_out"](tests, folds, model="estimated")[known]
    assert stated("Its median from the tensile strength alone") == scores(estimated)
    runs = [notchfe.run(notchfe.study_folder(n) / "case.toml") for n in set(tests.study[gezer])]
    by_energy = np.array([r.life / r.test_life for run in runs for r in run.results])
    assert stated("Gezer's strain-energy method") == scores(by_energy)


def test_the_model_refuses_what_it_cannot_use(tests):
    for keys in ({"constants": {"lenght": 1}}, {"survival": 97.5}, {"tested": [1e5]}):
        with pytest.raises(notchfe.InputError, match="AutoModel"):
            tests.measured.lives(**keys)


@pytest.mark.parametrize("name", ["en3b-groove", "sae1045-shoulder", "sae1045-cross-hole"])
def test_the_arrays_give_the_lives_of_a_run(tests, name):
    own, case = tests[tests.study == name], notchfe.study_folder(name) / "case.toml"
    lives = {r.case: r.life for r in notchfe.run(case, {"method": {"name": "auto"}}).results}
    assert own.measured.lives() == pytest.approx([lives[case] for case in own.case], rel=0.05)
