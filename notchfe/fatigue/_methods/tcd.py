"""The theory of critical distances, with any criterion."""

from typing import Literal, Self

from pydantic import model_validator

from notchfe._errors import InputError
from notchfe.fatigue._loading import Loading
from notchfe.fatigue._local.assessment import LocalOptions, predict_local
from notchfe.fatigue._local.calibration import WHERE, Calibration, calibrate
from notchfe.fatigue._local.criteria import CRITERIA, Criterion, CriterionChoice
from notchfe.fatigue._local.distance import Distance, material_distance
from notchfe.fatigue._local.field_intensity import treatment_of
from notchfe.fatigue._local.treatments import REACH, Treatment, Variant
from notchfe.fatigue._method import Build, SelfCalibrating
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Part
from notchfe.materials._material import Material


class Tcd(LocalOptions, SelfCalibrating):
    name = "tcd"

    criterion: CriterionChoice = CRITERIA["mwcm"]()
    variant: Literal[Variant, "field-intensity"] = "point"
    calibration: Calibration | None = None

    @model_validator(mode="after")
    def _calibration_has_a_use(self) -> Self:
        if self.calibration and self.variant == "peak":
            raise ValueError("variant 'peak' has no distance to calibrate. Remove the calibration.")
        return self

    def predict(
        self, part: Part, material: Material, loading: Loading, build: Build | None = None
    ) -> list[Prediction]:
        criterion = self.criterion.on(material, self.shear_amplitude)
        if self.variant == "peak":
            return predict_local(criterion, Treatment(part.field(loading.channels)), loading, self)
        distance = _distance(criterion, self, build)
        shallowest = REACH[self.variant] * float(distance.at(criterion.curves.knee))
        field = part.field(loading.channels, resolve=shallowest)
        treatment = treatment_of(field, self.variant, distance, part.section.diameter)
        return predict_local(criterion, treatment, loading, self)


def _distance(criterion: Criterion, options: Tcd, build: Build | None) -> Distance:
    if options.calibration is None:
        purpose = f"the {options.variant} method"
        return material_distance(criterion.material, criterion.curves, purpose)
    if build is None:
        raise InputError(f"{WHERE} works only in a run of the method 'tcd' itself.")
    tested = build(options.calibration.geometry, f"{WHERE} geometry")
    return calibrate(tested, options.calibration, criterion, options.variant)
