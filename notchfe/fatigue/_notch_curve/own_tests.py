"""A user's own tests of the material, [[method.tests]], as evidence for the method 'auto'."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from notchfe._errors import InputError
from notchfe._io.schema import Number, Schema, Stress, listed
from notchfe.fatigue._method import Build
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._notch_curve.interval import Evidence, learn
from notchfe.fatigue._notch_curve.model import Strengths
from notchfe.fatigue._notch_curve.sites import find_sites
from notchfe.materials._material import Material

WHERE = "[[method.tests]]"
_CHANNELS = ("axial", "torsion", "bending")
_ABSURD = 3.0  # tested ÷ predicted strength, or its inverse

Amplitudes = Annotated[tuple[Annotated[Stress, Field(ge=0)], ...], BeforeValidator(listed)]
Lives = Annotated[tuple[Annotated[Number, Field(ge=100, le=1e10)], ...], BeforeValidator(listed)]


class Series(Schema):
    """Specimens of one geometry that failed, under nominal amplitudes in phase."""

    geometry: dict[str, Any]
    test_life: Annotated[Lives, Field(min_length=1)]
    axial_stress: Amplitudes = ()
    torsion_stress: Amplitudes = ()
    bending_stress: Amplitudes = ()
    ratio: Annotated[Number, Field(lt=1)] = -1.0

    @property
    def amplitudes(self) -> dict[str, tuple[float, ...]]:
        stated = {channel: getattr(self, f"{channel}_stress") for channel in _CHANNELS}
        return {channel: values for channel, values in stated.items() if values}

    @model_validator(mode="after")
    def _one_load_for_each_life(self) -> Self:
        for channel, values in self.amplitudes.items():
            if len(values) != len(self.test_life):
                raise ValueError(
                    f"{channel}_stress has {len(values)} values and test_life has "
                    f"{len(self.test_life)}. Give one for each test."
                )
        if not np.any(list(self.amplitudes.values()), axis=0).all():
            raise ValueError(
                "every test needs a load. Give axial_stress, bending_stress or torsion_stress."
            )
        return self


def evidence_of(
    tests: Sequence[Series], material: Material, strengths: Strengths, build: Build | None
) -> Evidence:
    """The specimens have the surface of those behind the material's curves, not the part's."""
    if not tests:
        return Evidence()
    if build is None:
        raise InputError(f"{WHERE} works only in a run of a case.")
    material, models = material.model_copy(update={"surface": None}), []
    for number, series in enumerate(tests, 1):
        part = build(series.geometry, f"{WHERE} {number}, geometry")
        sites = find_sites(part, tuple(series.amplitudes), material, strengths)
        amplitude = np.array(list(series.amplitudes.values())).T
        loads = Cycle.of(amplitude * (1 + series.ratio) / (1 - series.ratio), amplitude)
        models.append((sites.model(loads, sites.worst(loads)), np.array(series.test_life)))
    found = learn(models)
    if not 1 / _ABSURD < found.strength < _ABSURD:
        raise InputError(
            f"{WHERE}: the tests show {found.strength:.2g} times the strength that the material "
            "should have. Check that their stresses are nominal amplitudes in MPa."
        )
    return found
