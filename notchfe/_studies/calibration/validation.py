"""The calibration of the method 'auto' on the studies, and its scores on unseen materials."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._analysis.parts import Parts
from notchfe._api.study_folder import study_folder
from notchfe._case.case import read_case
from notchfe._errors import InputError
from notchfe._output.sheet import Picture, Sheet
from notchfe._studies.calibration import plots
from notchfe._studies.calibration.data import (
    ASSUMED_SIZE,
    CURVES,
    Tests,
    all_tests,
    joined,
    tests_of,
)
from notchfe._studies.calibration.fit import (
    REDUCED,
    VARIANTS,
    Calibrator,
    Fold,
    Scores,
    Variant,
    score,
)
from notchfe._studies.extras import Extras
from notchfe.fatigue._methods.auto import CONSTANTS, SCATTER
from notchfe.fatigue._statistics import compare
from notchfe.fields._tensors import Array

_HELD = "S355"  # scored apart from the 112 cases
_SIZES = (0.5, 1.0, 2.0)
_RATIOS = "Bias and worst are predicted ÷ tested life; above 1 is non-conservative."
_NOTES = (
    "Each material is predicted by a variant, constants and a scatter that were all chosen without "
    "it. The sets of SAE 1045 constants are one material. S355 is given only its plain curves and "
    "static properties, and is one of the materials that the others are fitted on.",
    "'Curves' are points at three assumed lives on the measured S-N curves of sharp V grooves in "
    "five more materials (Susmel 2022, Table 1). They are fitted and left out as the tests are. "
    "That table's En3B curves are not used, nor is its cast iron.",
    "The variants share one form, which was settled after trying about 480, with "
    "the residuals of all these materials in view. No nesting undoes that, so expect a new "
    "material to score worse than these.",
    "Some tests end at a small crack and others at fracture. The method does not tell them apart, "
    "and its scatter holds the difference.",
)


def cross_validate(outside: Path | None = None, *, cache: bool = True) -> Extras:
    """Repeat the fit, and score it leaving one material out.

    `outside` is a folder of load tables of further tests on the bars of the study en3b-groove, one
    CSV file a series. They are scored, and take no part in any fit or choice.
    """
    parts = Parts(cache)
    others = None if outside is None else _outside_tests(Path(outside), parts)
    tests = all_tests(parts)
    calibrator = Calibrator(tests)
    final, folds = calibrator.choose(), calibrator.nested()
    scores = score(tests, folds)
    sheets = [
        _overall_sheet(calibrator, final, folds),
        _materials_sheet(tests, scores, folds),
        _constants_sheet(final, folds),
        _variants_sheet(calibrator, folds),
        _sizes_sheet(tests, folds),
    ]
    if others is not None:
        sheets.append(_outside_sheet(others, folds, final))
    return Extras(sheets, _pictures(tests, scores.errors), _NOTES)


def _measures(errors: Array, covered: Array | None = None) -> dict[str, Any]:
    found = compare(("", ratio, 1.0) for ratio in np.exp(errors).tolist())
    assert found and found.t_rms and found.bias and found.worst
    return {
        "tests": found.count,
        "within 3": f"{found.within_3:.0%}",
        "T_RMS": round(found.t_rms, 2),
        "bias": round(found.bias, 2),
        "worst": round(found.worst, 1),
    } | ({} if covered is None else {"in 90% interval": f"{covered.mean():.0%}"})


def _of(scores: Scores, chosen: Array) -> dict[str, Any]:
    return _measures(scores.errors[chosen], scores.covered[chosen])


def _groups(tests: Tests) -> dict[str, Array]:
    held, curves = tests.material == _HELD, tests.study == CURVES
    return {"Gezer's cases": ~held & ~curves, _HELD: held, "all tests": ~curves, "curves": curves}


def _label(variant: Variant) -> str:
    core = VARIANTS[0]
    changes = [f"+ {name}" for name in variant if name not in core]
    changes += [f"- {name}" for name in core if name not in variant]
    return " ".join(["core", *changes])


def _overall_sheet(calibrator: Calibrator, final: Fold, folds: Mapping[str, Fold]) -> Sheet:
    tests = calibrator.tests
    ways = {
        "left out, nested": (tests, folds),
        "the same, from tensile strength alone": (tests.from_static_properties(), folds),
        "nested, among the reduced variants too": (tests, calibrator.nested(VARIANTS + REDUCED)),
        "left out, variant chosen on all": (tests, calibrator.nested([final.variant])),
        "fitted on all": (tests, dict.fromkeys(folds, final)),
    }
    rows = []
    for way, (scored, used) in ways.items():
        scores = score(scored, used)
        rows += [{"scored": way, "set": n, **_of(scores, c)} for n, c in _groups(scored).items()]
    note = (
        "The last two ways have seen the scored material. The third was the first plan; the "
        f"reduced variants were taken out of the choice after its score was known. {_RATIOS}"
    )
    return Sheet("auto_scores", "Method auto against the tests", tuple(rows), note)


def _materials_sheet(tests: Tests, scores: Scores, folds: Mapping[str, Fold]) -> Sheet:
    rows = tuple(
        {"material": name, **_of(scores, tests.material == name), "variant": _label(fold.variant)}
        for name, fold in folds.items()
    )
    return Sheet("auto_materials", "Method auto on each material, left out", rows, _RATIOS)


def _constants_sheet(final: Fold, folds: Mapping[str, Fold]) -> Sheet:
    def values(fold: Fold) -> list[float]:
        return [*fold.constants, fold.scatter]

    spread = np.array([values(fold) for fold in folds.values()])
    columns = {
        "in use": [*CONSTANTS, SCATTER],
        "refitted": values(final),
        "lowest fold": spread.min(axis=0).tolist(),
        "highest fold": spread.max(axis=0).tolist(),
    }
    rows = tuple(
        {"constant": name} | {key: round(column[n], 3) for key, column in columns.items()}
        for n, name in enumerate((*CONSTANTS._fields, "scatter"))
    )
    note = f"The variant chosen on all materials is: {_label(final.variant)}."
    return Sheet("auto_constants", "The constants of method auto", rows, note)


def _variants_sheet(calibrator: Calibrator, folds: Mapping[str, Fold]) -> Sheet:
    rows, groups = [], _groups(calibrator.tests)
    for variant in sorted(VARIANTS + REDUCED, key=calibrator.loss):
        row: dict[str, Any] = {"variant": _label(variant)}
        row |= {"loss": round(calibrator.loss(variant), 3)}
        for name in ("Gezer's cases", _HELD, "curves"):
            found = _measures(calibrator.errors(variant)[groups[name]])
            row[name] = f"{found['within 3']}, {found['T_RMS']:.2f}"
        rows.append(row | {"folds won": sum(fold.variant == variant for fold in folds.values())})
    note = (
        f"The core fits {', '.join(VARIANTS[0])}. A constant that is not fitted is neutral, or a "
        "handbook value. Each set shows its share within a factor of 3, and its T_RMS."
    )
    return Sheet("auto_variants", "The variants of method auto, each left out", tuple(rows), note)


def _sizes_sheet(tests: Tests, folds: Mapping[str, Fold]) -> Sheet:
    """Each fold keeps its variant, and is fitted again to the resized specimens."""
    rows = []
    for factor in _SIZES:
        resized = Calibrator(tests.resized(factor))
        refitted = {
            name: fold._replace(constants=resized.constants(fold.variant, name))
            for name, fold in folds.items()
        }
        errors = score(resized.tests, refitted).errors
        groups = {"of assumed size": np.isin(tests.study, ASSUMED_SIZE)} | _groups(tests)
        rows += [
            {"size ×": factor, "set": name, **_measures(errors[chosen])}
            for name, chosen in list(groups.items())[:3]
        ]
    note = f"All lengths of {', '.join(ASSUMED_SIZE)} are scaled, and the constants fitted again."
    return Sheet("auto_sizes", "Method auto under other assumed sizes", tuple(rows), note)


def _outside_tests(folder: Path, parts: Parts) -> Tests:
    if not (tables := sorted(folder.glob("*.csv"))):
        raise InputError(f"{folder}: no CSV files of further tests. Name the folder that has them.")
    template = study_folder("en3b-groove") / "case.toml"
    cases = {path.stem: read_case(template, {"loads": str(path.resolve())}) for path in tables}
    return joined(tests_of(case, parts, name, "En3B") for name, case in cases.items())


def _outside_sheet(tests: Tests, folds: Mapping[str, Fold], final: Fold) -> Sheet:
    unseen, in_use = score(tests, folds), score(tests, dict.fromkeys(folds, final))
    series = {name: tests.study == name for name in dict.fromkeys(tests.study.tolist())}
    every = np.ones(len(tests), dtype=bool)
    rows = [{"series": name, **_of(unseen, chosen)} for name, chosen in series.items()]
    rows += [
        {"series": "all", **_of(unseen, every)},
        {"series": "all, by the constants in use", **_of(in_use, every)},
    ]
    note = f"All but the last row are by the fold that saw no En3B test. {_RATIOS}"
    return Sheet("auto_outside", "Method auto on further En3B tests", tuple(rows), note)


def _pictures(tests: Tests, errors: Array) -> list[Picture]:
    caption = "Method auto with each material left out: predicted against tested life."
    return [
        Picture("auto_scatter", caption, partial(plots.draw_lives, tests=tests, errors=errors)),
        *(
            Picture(
                f"auto_residuals_{name}",
                f"The left-out errors of method auto against {axis.label}.",
                partial(plots.draw_residuals, tests=tests, errors=errors, axis=axis),
            )
            for name, axis in plots.residual_axes(tests).items()
        ),
    ]
