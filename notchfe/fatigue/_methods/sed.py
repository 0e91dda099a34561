"""The equivalent strain energy density of Gezer (2020).

With Basquin's law the weight N^(4b) of Eq. 3.9 goes as U², so U_ea = ∫U³ dV / ∫U² dV over the
region in which U exceeds its value at the threshold life. The mean-stress factor multiplies U at
every point, before the threshold is applied: that, and not Eq. 4.8 as it reads, gives Table 4.17.
"""

from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from notchfe._cautions import caution, unsafe
from notchfe._errors import InputError
from notchfe._io.schema import Length, Number
from notchfe.fatigue._energy import EnergyDensity
from notchfe.fatigue._loading import Cycles, Loading
from notchfe.fatigue._method import Method
from notchfe.fatigue._nominal import nominal_von_mises
from notchfe.fatigue._prediction import Prediction, as_point
from notchfe.fatigue._regions import Region, raised_sections, sample_solid, share_inside
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array, trace, von_mises
from notchfe.fields._ties import (
    first_highest,
    floor_of,
    precedence,
)
from notchfe.materials._material import Material

_SHARP_RADIUS = 1.0  # mm
_BAND = 0.02  # an integration point stands for energies this far either side of its own
_REVERSAL = unsafe(
    "smaller-load-is-worse",
    "A lower load gives a shorter life here, because the region has grown into the bulk of the "
    "part. Trust details.life_at_lower_load, or use 'auto'.",
)


class Sed(Method):
    name = "sed"

    region: Literal["threshold", "sections", "cylinder", "window"] | None = None
    window: Length | None = None  # reach along the shaft on each side of the notch
    threshold_life: Annotated[Number, Field(ge=1e3, le=1e12)] = 5e6

    @model_validator(mode="after")
    def _window_is_used(self) -> Self:
        if self.window and self.region not in (None, "window"):
            raise ValueError(f"window has no effect with region '{self.region}'. Remove one.")
        return self

    def predict(self, part: Part, material: Material, loading: Loading) -> list[Prediction]:
        cycles = _proportional(loading)
        model = _Model(part, material, cycles.channels, self)
        return [model.predict(*row) for row in zip(cycles.sine, cycles.mean, strict=True)]


def energy_map(
    part: Part, material: Material, row: Cycles, options: Sed
) -> tuple[Array, float, Array]:
    """Return 2E·U on the grid, its threshold, and a level that is positive in the region."""
    model = _Model(part, material, row.channels, options)
    grid, amplitude = part.field(row.channels).grid(), row.sine[0]
    energy = EnergyDensity(grid.stress, material.poissons_ratio)(amplitude, row.mean[0])
    margin = model.region(amplitude).margin(grid.points) / part.section.diameter
    return energy, model.threshold, np.minimum(energy / model.threshold - 1, margin)


def _proportional(loading: Loading) -> Cycles:
    if not isinstance(loading, Cycles):
        raise InputError(
            f"{loading.label}: method 'sed' takes constant-amplitude loads, not a history. "
            "Use 'auto', 'tcd', 'local-strain' or 'mwcm-nominal'."
        )
    if not loading.proportional.all():
        raise InputError(
            f"{loading.labels[np.argmin(loading.proportional)]}: method 'sed' cannot take "
            "non-proportional (out-of-phase) loads: their stress has no single amplitude tensor "
            "from which to take the energy. Set phase = 0, or use 'auto' or 'tcd'."
        )
    return loading


class _Model:
    """One part and material. Points are sorted by z, so a stretch of the shaft is a slice."""

    def __init__(
        self, part: Part, material: Material, channels: tuple[str, ...], options: Sed
    ) -> None:
        strength, self._exponent = _basquin(material)
        self.threshold = (strength * (2 * options.threshold_life) ** self._exponent) ** 2
        self._part, self._options = part, options
        self._kind = _region_kind(part, options)
        self._field = part.field(channels)
        self._fixed, surface = self._fixed_region(), self._field.surface()
        if part.solver == "axisymmetric":
            volume = self._field.volume()
        else:
            volume = sample_solid(self._field, self._fixed or Region())
        margin = (self._fixed or Region()).margin(volume.points)
        weights = volume.weights * share_inside(margin, volume.spacing)
        order = np.argsort(volume.points[:, 2], kind="stable")
        order = order[weights[order] > 0]
        self._z = volume.points[order, 2]
        self._weights, self._spacing = weights[order], volume.spacing[order]
        self._volume = EnergyDensity(volume.stress[:, order], material.poissons_ratio)
        self._order = np.argsort(surface.points[:, 2], kind="stable")
        self._surface_z = surface.points[self._order, 2]
        self._surface = EnergyDensity(surface.stress[:, self._order], material.poissons_ratio)
        self._widest = float(self._spacing.max(initial=0.0))

    def predict(self, amplitude: Array, mean: Array) -> Prediction:
        squares = self._surface.von_mises_squared(amplitude)
        spot, surface = self._hot_spot(squares, mean), self._field.surface()
        region = self.region(amplitude)
        peak = float(self._surface(amplitude, mean).max()) / self.threshold
        prediction = self._integrate(amplitude, mean, region, peak)
        warnings = self._sharpness(spot, amplitude) + _compression(surface.stress[:, spot], mean)
        return replace(
            prediction,
            hot_spot=as_point(surface.points[spot]),
            peak_stress=float(np.sqrt(squares.max())),
            warnings=prediction.warnings + warnings,
            details={"region": self._kind, **prediction.details},
        )

    def _hot_spot(self, squares: Array, mean: Array) -> int:
        """Return the surface point of the largest amplitude; of equals, the stretched or +x one."""
        surface, tied = self._field.surface(), self._order[squares >= floor_of(squares.max())]
        pull = mean @ trace(surface.stress[:, tied]) + np.pi * np.abs(mean).sum()
        return int(tied[first_highest(pull, precedence(surface.points[tied]))])

    def _fixed_region(self) -> Region | None:
        """Return the region, unless it moves with the load."""
        notch, section = self._part.notch, self._part.section
        if self._kind == "cylinder":
            reach = 2 * (notch.radius or 0.0)
            far_wall = np.array([[-(section.diameter + section.bore) / 4, 0, 0]])
            return Region(-reach, reach, reach, bool(self._field.contains(far_wall)[0]))
        if self._kind == "window" and notch.single:
            return self._window(0.0)
        return Region() if self._kind == "threshold" else None

    def _window(self, centre: float) -> Region:
        reach = self._options.window or self._part.section.diameter / 2
        return Region(centre - reach, centre + reach)

    def region(self, amplitude: Array) -> Region:
        if self._fixed:
            return self._fixed
        on_surface = self._surface.von_mises_squared(amplitude)
        if self._kind == "window":
            return self._window(
                self._field.surface().points[self._hot_spot(on_surface, 0 * amplitude), 2]
            )
        return raised_sections(
            float(nominal_von_mises(self._field.channels, amplitude)),
            (self._surface_z, on_surface),
            (self._z, self._volume.von_mises_squared(amplitude)),
        )

    def _integrate(self, amplitude: Array, mean: Array, region: Region, peak: float) -> Prediction:
        """Integrate with energies as multiples of the threshold, of which `peak` is the largest."""
        if peak <= 1:
            return Prediction(None, region_volume=0.0)
        index, energy, weights = self._counted(amplitude, mean, region)
        squares = weights * energy**2
        if not squares.any():  # only a sliver at the surface is above the threshold
            return Prediction(self._life((1 + peak) / 2), region_volume=0.0)
        equivalent = max(float(squares @ energy / squares.sum()), 1.0)
        warnings = self._open_end(index[weights > 0])
        details = {"equivalent_stress": (equivalent * self.threshold) ** 0.5}
        lower = _largest_at_lower_load(energy, squares)
        if lower > equivalent:
            warnings += (_REVERSAL,)
            details["life_at_lower_load"] = self._life(lower)
        volume = float(weights.sum())
        return Prediction(
            self._life(equivalent), region_volume=volume, warnings=warnings, details=details
        )

    def _counted(self, amplitude: Array, mean: Array, region: Region) -> tuple[Array, Array, Array]:
        """Return the points that count, their energies and their volumes."""
        span = np.searchsorted(self._z, [region.low - self._widest, region.high + self._widest])
        energy = self._volume(amplitude, mean, slice(*span))
        index = np.flatnonzero(energy > (1 - _BAND) * self.threshold)
        energy = energy.take(index) / self.threshold
        index += span[0]
        weights = np.minimum(energy - (1 - _BAND), 2 * _BAND)
        weights *= self._weights.take(index) / (2 * _BAND)
        if self._fixed is None:  # a fixed region is in the weights already
            weights *= share_inside(region.along(self._z.take(index)), self._spacing.take(index))
        return index, energy, weights

    def _life(self, energy: float) -> float:
        """Gezer (2020) Eq. 3.10, scaled from the threshold."""
        return self._options.threshold_life * energy ** (0.5 / self._exponent)

    def _open_end(self, index: Array) -> tuple[str, ...]:
        (low, high), first, last = self._field.extent, index[0], index[-1]
        gaps = (self._z[first] - low, high - self._z[last])
        if min(gaps[0] / self._spacing[first], gaps[1] / self._spacing[last]) > 1.5:
            return ()
        if self._part.notch.form is None:
            return (
                caution(
                    "region-volume-arbitrary",
                    "The region runs to the end of the model, so its volume is arbitrary. Do not "
                    "use region_volume.",
                ),
            )
        return (
            unsafe(
                "region-open",
                "The region runs to the end of the model, so the life depends on the modelled "
                "length and may be much too long. Set method.region to 'sections' or 'window'.",
            ),
        )

    def _sharpness(self, spot: int, amplitude: Array) -> tuple[str, ...]:
        radius = self._part.notch.radius
        if radius is None and self._part.notch.form:
            radius = self._apparent_radius(spot, amplitude)
        if radius is None or radius >= _SHARP_RADIUS:
            return ()
        return (
            unsafe(
                "notch-too-sharp",
                f"The notch is too sharp (radius under {_SHARP_RADIUS:g} mm) for a model without "
                "a length scale: at 0.2 mm it misses one steel's lives by a factor of 20 to 60. "
                "Use 'auto' or 'tcd'.",
            ),
        )

    def _apparent_radius(self, spot: int, amplitude: Array) -> float | None:
        """Infer a radius from the relative stress gradient, which is about 2/r below a notch."""
        surface, depth = self._field.surface(), 0.05 * _SHARP_RADIUS
        points = surface.points[spot] - np.outer([0, depth], surface.normals[spot])
        if not self._field.contains(points).all():
            return None
        top, below = von_mises(np.tensordot(amplitude, self._field.stress_at(points), 1))
        return float(2 * depth / (1 - below / top)) if below < top else None


def _basquin(material: Material) -> tuple[float, float]:
    """Return σ'f and b. A plain axial S-N curve is the same law in other constants."""
    keys, curve = (
        ("fatigue_strength_coefficient", "fatigue_strength_exponent"),
        material.axial_curve,
    )
    if curve and not any(getattr(material, key) for key in keys):
        return curve.amplitude(0.5), -1 / curve.slope
    strength, exponent = (material.need(key, "method 'sed'") for key in keys)
    return strength, exponent


def _region_kind(part: Part, options: Sed) -> str:
    default = "window" if options.window else part.notch.region
    kind = options.region or default
    if kind == "cylinder" and not (part.notch.form == "hole" and part.notch.single):
        raise InputError("[method] region: 'cylinder' is for a cross-hole alone. Use 'window'.")
    return kind


def _largest_at_lower_load(energy: Array, squares: Array) -> float:
    """Return the largest U_ea of any lower load, under which the region would be smaller."""
    step = np.maximum(np.log(energy) / _BAND, 0).astype(int)
    second, third = (np.bincount(step, w)[::-1].cumsum()[::-1] for w in (squares, squares * energy))
    scaled = np.exp(-_BAND * np.arange(len(second))) * third / np.maximum(second, 1e-300)
    return float(scaled[1:].max(initial=0.0))


def _compression(stress: Array, mean: Array) -> tuple[str, ...]:
    mean_stress = mean @ stress
    if not mean.any() or trace(mean_stress) > -0.1 * von_mises(mean_stress):
        return ()
    return (
        caution(
            "compression-not-credited",
            "The mean stress at the hot spot is compressive. This method counts it as harmful as "
            "a tensile one. Compare with 'auto'.",
        ),
    )
