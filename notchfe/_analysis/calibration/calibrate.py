"""A material calibrated on plain and notched tests, and how well it predicts those left out."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from notchfe._analysis.calibration.distance import Distances
from notchfe._analysis.calibration.specimens import Specimen, plain_curves, read_specimens
from notchfe._analysis.calibration.volume import Volumes
from notchfe._analysis.parts import Parts
from notchfe._analysis.sn_table import Tested
from notchfe._cautions import unsafe
from notchfe._errors import InputError
from notchfe._io.schema import Number, Schema
from notchfe._progress import task
from notchfe.fatigue._arrays.by_name import criterion, method
from notchfe.fatigue._fitting import Series
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._tensors import Array
from notchfe.materials._material import read_material

_FOLDS = 10  # in which the tests of a single notch are left out
_POOR = 3.0  # the factor on life past which a series counts as missed


class Request(Schema):
    law: Literal["distance", "constant", "volume"] = "distance"
    variant: Literal["point", "line", "area", "volume"] | None = None
    criterion: str | None = None
    threshold: Annotated[Number, Field(ge=0.3, le=0.99)] | None = None
    poissons_ratio: Annotated[Number, Field(ge=0, le=0.49)] | None = None
    cycles: Annotated[Number, Field(ge=1, le=1e12)] = 2e6
    load: Literal["axial", "torsion", "bending"] | None = None

    @model_validator(mode="after")
    def _options_of_the_law(self) -> Self:
        for key in ("variant", "criterion") if self.law == "volume" else ("threshold",):
            if getattr(self, key) is not None:
                raise ValueError(f"the law '{self.law}' has no {key}. Leave it out.")
        return self

    @property
    def method(self) -> dict[str, str]:
        """The [method] table that the calibration holds for."""
        if self.law == "volume":
            return {"name": "critical-volume"}
        variant, chosen = self.variant or "point", self.criterion or "mwcm"
        return {"name": "tcd", "variant": variant, "criterion": chosen}


@dataclass(frozen=True)
class Predicted:
    """The lives of a notched series' tests. No failure is infinity, and no prediction NaN."""

    specimen: Specimen
    lives: Array  # by the calibrated material
    left_out: Array  # by a material that was calibrated without the test


@dataclass(frozen=True)
class Calibrated:
    material: dict[str, Any]
    method: dict[str, str]
    model: Distances | Volumes
    specimens: list[Specimen]
    predicted: list[Predicted]
    by_notch: bool  # whole notches were left out, not single tests
    warnings: list[str]


def calibrate_series(
    tested: Sequence[Tested], request: Request, source: str, parts: Parts
) -> Calibrated:
    """Fit the law, round it as it is printed, and predict each notched test with it."""
    constants = request.model_dump(include={"poissons_ratio"}, exclude_none=True)
    volume, table = request.law == "volume", request.method
    specimens, warnings = read_specimens(tested, request.cycles, constants, volume, parts)
    plain = plain_curves(specimens)
    for key, one in plain.items():
        hollow = {"tubes": True} if one.load == "torsion" and one.geometry.get("bore") else {}
        constants[key] = _rounded(one.curve.model_dump(exclude_none=True) | hollow)
        if one.load == "bending":
            warnings.append(
                unsafe(
                    "axial-curve-from-bending",
                    "axial_curve comes from bending, which overstates axial strength. Test plain "
                    "bars in tension.",
                )
            )
    model: Distances | Volumes
    if volume:
        model = Volumes(specimens, request.threshold)
    else:
        _need_plain(plain, specimens)
        bound = criterion(table["criterion"]).on(constants)
        model = Distances(specimens, bound, table["variant"], request.law == "constant")
    keys = _rounded(model.fit(model.used))
    warnings += model.warnings(keys)

    def predict(one: Specimen, law: dict[str, Any]) -> tuple[Array, list[str]]:
        """Return the lives, and the warnings that all the tests share."""
        assert one.part
        if isinstance(model, Volumes) and model.sample(one).key not in law:
            return np.full(len(one.tests.life), np.nan), []
        options = {key: value for key, value in table.items() if key != "name"}
        chosen, material = method(table["name"], **options), read_material(constants | law)
        rows = [
            r
            for r in chosen.predict(one.part, material, one.loading())
            if isinstance(r, Prediction)
        ]
        shared = [text for text in rows[0].warnings if all(text in row.warnings for row in rows)]
        return np.array([row.life or np.inf for row in rows]), [*one.part.warnings, *shared]

    predicted, notched = [], [one for one in specimens if not one.plain]
    for one in notched:
        lives, own = predict(one, keys)
        predicted.append(Predicted(one, lives, np.full(len(lives), np.nan)))
        warnings += own
    by_notch = len({one.part for one in model.used if not one.plain}) > 1
    folds = list(_notch_folds(model.used, notched) if by_notch else _test_folds(model.used))
    with task("Leaving out", len(folds)) as advance:
        for kept, left in folds:
            with suppress(InputError):  # the rest do not suffice; the table shows the blank
                law = model.fit([one.without(rows) for one, rows in kept])
                for found in (found for found in predicted if found.specimen in left):
                    rows = left[found.specimen]
                    found.left_out[rows] = predict(found.specimen, law)[0][rows]
            advance(1)
    warnings += _missed(predicted)
    purpose = ", ".join(table.values())
    sources = {key: f"fitted to {source} ({one.label}), median" for key, one in plain.items()}
    ends = np.percentile(np.concatenate([one.tests.failed().life for one in model.used]), [0, 100])
    span = "{:.2g} to {:.2g} cycles".format(*ends)
    sources |= dict.fromkeys(keys, f"calibrated on {source}, {span}, for {purpose}")
    material = constants | keys | {"sources": sources}
    return Calibrated(
        material, table, model, specimens, predicted, by_notch, list(dict.fromkeys(warnings))
    )


Fold = tuple[list[tuple[Specimen, Array]], dict[Specimen, Array]]  # to fit, less rows; to predict


def _notch_folds(used: list[Specimen], notched: list[Specimen]) -> Iterator[Fold]:
    for part in dict.fromkeys(one.part for one in notched):
        kept = [(one, ~_every(one.tests)) for one in used if one.part is not part]
        yield kept, {one: _every(one.tests) for one in notched if one.part is part}


def _test_folds(used: list[Specimen]) -> Iterator[Fold]:
    """Leave out every tenth test of each notched series, and so mostly one at a time."""
    for fold in range(_FOLDS):
        rows = {one: np.arange(len(one.tests.life)) % _FOLDS == fold for one in used}
        rows |= {one: ~_every(one.tests) for one in used if one.plain}
        if left := {one: chosen for one, chosen in rows.items() if chosen.any()}:
            yield list(rows.items()), left


def _every(tests: Series) -> Array:
    return np.ones(len(tests.life), dtype=bool)


def _need_plain(plain: dict[str, Specimen], specimens: list[Specimen]) -> None:
    twisted = all(one.load == "torsion" for one in specimens if not one.plain)
    for key, load in (("axial_curve", "axial load"), ("torsion_curve", "torsion"))[: 1 + twisted]:
        if key not in plain:
            raise InputError(
                f"A critical distance needs fully reversed plain tests under {load}. Add them, "
                "with 'plain' as their shape, or as a table of their own."
            )


def _missed(predicted: list[Predicted]) -> list[str]:
    """Name the series whose lives are far too long: by the whole law, or else once left out."""
    named: dict[str, list[str]] = {}
    for found in predicted:
        tests = found.specimen.tests
        for who, lives in (("The law", found.lives), ("A law fitted without them", found.left_out)):
            if np.log(lives / tests.life)[~tests.runout].mean() > np.log(_POOR):
                named.setdefault(who, []).append(found.specimen.label)
                break
    return [
        unsafe(
            "calibration-poor",
            f"{who} gives these series lives that are over {_POOR:g} times too long on average, "
            f"so do not rely on it for their like. ({'; '.join(labels)})",
        )
        for who, labels in named.items()
    ]


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_rounded(item) for item in value]
    return value if isinstance(value, bool) else float(f"{value:.6g}")
