"""The volume laws that fit several series best (Serri 2024, chapter 5)."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from notchfe._analysis.calibration.specimens import Specimen
from notchfe._cautions import caution
from notchfe._errors import InputError
from notchfe.fatigue._arrays.calibration import fit_volume_law
from notchfe.fatigue._stressed_volume import stressed_volume
from notchfe.fields._tensors import Array, trace, von_mises

_THRESHOLDS = np.arange(50, 96) / 100
_USUAL = 0.9  # the threshold where the series are too few to choose one
_ENOUGH = 4  # series; a line and a threshold can go through any three
_SPREAD = 2.0  # the least ratio of the largest volume to the smallest


class Sample(NamedTuple):
    """One series at each threshold."""

    key: str  # of the law that it belongs to
    kt: float  # the peak von Mises stress ÷ nominal; in shear, the peak shear ÷ nominal
    volumes: Array  # mm³
    bounded: Array  # the volume leaves out the shank, whose length is not known


class Volumes:
    """The stressed volumes of each series, and the laws that follow from them."""

    def __init__(self, specimens: Sequence[Specimen], threshold: float | None) -> None:
        self.thresholds = _THRESHOLDS if threshold is None else np.array([threshold])
        self.used = [one for one in specimens if one.part]
        self.unsized = [one for one in specimens if not one.part]
        middle = np.exp(np.log(np.concatenate([one.lives for one in self.used])).mean())
        self.cycles = float(f"{middle:.1g}")
        self._samples = {(one.part, one.load): self._sample(one) for one in self.used}

    def _sample(self, one: Specimen) -> Sample:
        assert one.part
        field = one.part.field([one.load])
        sampled = stressed_volume(field, self.thresholds[0])
        # Torsion loads the edge of a hole in tension, so the method takes the axial law there.
        stress = field.surface().stress[0]
        top = stress[von_mises(stress).argmax()]
        sheared = one.load == "torsion" and abs(trace(top)) < von_mises(top) / 2
        kind = "torsion" if sheared else "axial"
        volumes = np.array([sampled.volume(z) for z in self.thresholds])
        if one.plain:
            volumes *= one.geometry["length"] / np.ptp(field.extent)
        bounded = [one.plain or not sampled.unbounded(z) for z in self.thresholds]
        kt = sampled.peak() / (3**0.5 if sheared else 1.0)
        return Sample(f"{kind}_volume_law", kt, volumes, np.array(bounded) & (volumes > 0))

    def sample(self, one: Specimen) -> Sample:
        return self._samples[one.part, one.load]

    def point(self, one: Specimen, threshold: float) -> tuple[float, float]:
        """Return the volume, and the peak amplitude that is endured for the laws' `cycles`."""
        sample = self.sample(one)
        volume = np.interp(threshold, self.thresholds, sample.volumes)
        return float(volume), sample.kt * one.curve.amplitude(self.cycles)

    def fit(self, specimens: Sequence[Specimen]) -> dict[str, Any]:
        laws, refusals = self._laws(specimens)
        if not laws:
            raise InputError(" ".join(refusals))
        return laws

    def _laws(self, specimens: Sequence[Specimen]) -> tuple[dict[str, Any], list[str]]:
        laws, refusals = {}, []
        for key in sorted({self.sample(one).key for one in specimens}):
            try:
                laws[key] = self._law([one for one in specimens if self.sample(one).key == key])
            except InputError as error:
                refusals.append(f"There is no {key}. {error}")
        return laws, refusals

    def _law(self, specimens: list[Specimen]) -> dict[str, Any]:
        """Take the threshold with the largest R² of the logarithms, as Serri does."""
        bounded = np.all([self.sample(one).bounded for one in specimens], axis=0)
        if not bounded.any():
            raise InputError(
                "A notch is so mild that its volume takes in the shank, whose length is not known. "
                "Raise the threshold, or give that series as a plain bar with its gauge length."
            )
        points = {
            z: np.transpose([self.point(one, z) for one in specimens])
            for z in self.thresholds[bounded].tolist()
        }
        points = {z: p for z, p in points.items() if p[0].max() >= _SPREAD * p[0].min()}
        if not points:
            raise InputError(
                f"It takes two series whose volumes differ by a factor of {_SPREAD:g}. Add another "
                "notch, or give the plain bar its diameter and its gauge length as 'length'."
            )
        falling = {z: _correlation(p) for z, p in points.items() if _correlation(p) < 0}
        if not falling:
            raise InputError(
                "The peak strength does not fall as the volume grows, as where a tested Kf is "
                "above Kt. Check the dimensions, and that the stresses are nominal amplitudes."
            )
        free = len(specimens) >= _ENOUGH
        z = min(falling, key=lambda z: falling[z] if free else abs(z - _USUAL))
        slopes = [one.curve.slope for one in specimens]
        law = fit_volume_law(points[z][0], points[z][1], slopes, z, self.cycles)
        return law.model_dump(exclude={"volume", "criterion"})

    def warnings(self, keys: dict[str, Any]) -> list[str]:
        found = self._laws(self.used)[1]
        if self.unsized:
            found.append(
                caution(
                    "series-left-out",
                    "A plain bar enters a volume law only with its diameter and its gauge length "
                    f"as 'length'. ({'; '.join(one.label for one in self.unsized)})",
                )
            )
        return found


def _correlation(points: Array) -> float:
    return float(np.corrcoef(np.log(points))[0, 1]) if np.ptp(points[1]) else 0.0
