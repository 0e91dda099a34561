"""The recommended method: it works from whatever is known of the material."""

from dataclasses import replace

from notchfe._fatigue.methods import gradient, tcd
from notchfe._fatigue.prediction import Prediction
from notchfe._fatigue.rainflow import DamageOptions
from notchfe._field.interface import Part
from notchfe._model.loading import Loading
from notchfe._model.materials import Material


class Options(DamageOptions):
    pass


def predict(part: Part, material: Material, loading: Loading, options: Options) -> list[Prediction]:
    shared = options.model_dump() | {"criterion": "manson-mcknight", "threshold_life": 1e30}
    if material.critical_distance:
        chosen, found = "point method", tcd.predict(part, material, loading, tcd.Options(**shared))
    elif material.tensile_strength and material.family in ("steel", "aluminium", "cast-iron"):
        chosen = "stress gradient"
        found = gradient.predict(part, material, loading, gradient.Options(**shared))
    else:
        chosen = "peak stress"
        found = tcd.predict(part, material, loading, tcd.Options(variant="peak", **shared))
    return [replace(p, details={"notch_treatment": chosen, **p.details}) for p in found]
