"""The constants of the method 'auto' are its fit's, and no fold sees the material it scores."""

from dataclasses import replace

import numpy as np
import pytest

import notchfe
from notchfe._analysis.parts import Parts
from notchfe._studies.calibration.data import all_tests
from notchfe._studies.calibration.fit import VARIANTS, Calibrator, fit, life_errors
from notchfe._studies.calibration.validation import cross_validate
from notchfe.fatigue._methods.auto import CONSTANTS, SCATTER
from notchfe.fatigue._notch_curve.model import Constants


@pytest.fixture(scope="module")
def tests():
    return all_tests(Parts())


def test_the_constants_in_use_are_those_of_the_fit(tests):
    """The fit has kinks, so its minimum is defined to a few per cent."""
    found = Calibrator(tests).choose()
    assert found.constants == pytest.approx(CONSTANTS, rel=0.06)
    assert found.scatter == pytest.approx(SCATTER, rel=0.06)
    change = life_errors(tests, found.constants) - life_errors(tests, CONSTANTS)
    assert np.sqrt(np.mean(change**2)) < 0.05


def test_the_fit_recovers_the_constants_that_made_the_lives(tests):
    """A larger shear_relief would leave too few tests to fix shear_length."""
    truth = Constants(1.15, 7, 0.2, 1.2, 12, 0.95, 1.25, 0.05)
    made = replace(tests, log_life=tests.model(truth).log_life())
    assert fit(made, VARIANTS[-1]) == pytest.approx(truth, rel=0.03)


def test_a_fold_does_not_see_its_material(tests):
    few = tests[np.isin(tests.material, ["SAE 1045", "En3B", "AISI 1141", "AISI 416"])]
    wrong = replace(few, log_life=few.log_life + 3 * np.char.startswith(few.study, "sae1045"))
    folds = [Calibrator(t).choose("SAE 1045", variants=VARIANTS[:2]) for t in (few, wrong)]
    assert folds[0] == folds[1]
    assert fit(few, VARIANTS[0]) != pytest.approx(fit(wrong, VARIANTS[0]), rel=0.1)


@pytest.mark.parametrize("name", ["en3b-groove", "sae1045-shoulder", "sae1045-cross-hole"])
def test_the_arrays_give_the_lives_of_a_run(tests, name):
    own = tests[tests.study == name]
    lives = {r.case: r.life for r in notchfe.study(name, {"method.name": "auto"}).results}
    expected = [lives[case] for case in own.case]
    assert np.exp(own.model(CONSTANTS).log_life()) == pytest.approx(expected, rel=0.05)


def test_a_folder_without_tests_is_refused(tmp_path):
    with pytest.raises(notchfe.InputError, match="no CSV files"):
        cross_validate(tmp_path)
