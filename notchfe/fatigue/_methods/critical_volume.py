"""The critical volume method: peak strength falls as the stressed volume grows (Serri 2024).

Each channel has its own critical volume, and with it its own S-N curve. Combined loads are scaled
by those strengths, superposed, and judged by von Mises, so a pure load returns its law exactly.
"""

from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from notchfe._cautions import caution, unsafe
from notchfe._errors import ComputationError, InputError
from notchfe._io.schema import ThresholdLife
from notchfe.fatigue._cautions import warnings_by_row
from notchfe.fatigue._curves import consistent_life
from notchfe.fatigue._loading import Cycles, Loading
from notchfe.fatigue._local.cautions import life_warnings
from notchfe.fatigue._local.criteria import VonMises
from notchfe.fatigue._local.hot_spot import find_hot_spots, search_warnings
from notchfe.fatigue._method import Method
from notchfe.fatigue._multiaxial.cycle import Cycle, largest_mises, load_cycle, superpose
from notchfe.fatigue._prediction import Prediction, as_point
from notchfe.fatigue._stressed_volume import Counting, StressedVolume, stressed_volume
from notchfe.fields._interface import Field, Part, Surface
from notchfe.fields._tensors import Array, trace, von_mises
from notchfe.fields._ties import (
    first_highest,
)
from notchfe.materials._material import Material, SNCurve, VolumeLaw

_PURPOSE = "the method 'critical-volume'"
_SHORTEST, _LONGEST = 1.0, 1e31  # cycles
_RATIOS = (0.8, 2.0)  # Dang Van's k is held between these


class CriticalVolume(Method):
    name = "critical-volume"

    counting: Counting = "exact"
    threshold_life: ThresholdLife = 1e9

    def predict(self, part: Part, material: Material, loading: Loading) -> list[Prediction]:
        cycles = _accepted(part, material, loading, self)
        channels, loads = cycles.channels, load_cycle(cycles)
        strengths = [_strength(part.field([channel]), material, self) for channel in channels]
        curves = [one.curve for one in strengths]
        criterion = VonMises().on(material.model_copy(update={"axial_curve": curves[0]}))
        surface = part.field(channels).surface()
        lives, spots = _lives(surface, loads, curves, criterion)
        peaks = largest_mises(superpose(surface.stress[:, spots], loads).waves)
        details = {f"{c}_volume": one.volume for c, one in zip(channels, strengths, strict=True)}
        details |= {f"{c}_kt": one.kt for c, one in zip(channels, strengths, strict=True)}
        shared = tuple(dict.fromkeys(text for one in strengths for text in one.warnings))
        shared += search_warnings(surface, len(loads))
        leading = first_highest(cycles.amplitude / [one.nominal for one in strengths])
        knee, threshold = criterion.curves.knee, self.threshold_life
        return [
            Prediction(
                life=life if life <= threshold else None,
                hot_spot=as_point(surface.points[spots[row]]),
                peak_stress=float(peaks[row]),
                region_volume=strengths[leading[row]].volume,
                warnings=(*shared, *own, *life_warnings(life, knee, threshold)),
                details=details,
            )
            for row, (life, own) in enumerate(
                zip(lives.tolist(), _load_warnings(cycles), strict=True)
            )
        ]


@dataclass(frozen=True)
class _Strength:
    """What the laws say of one channel."""

    volume: float  # mm³
    kt: float  # the law's peak stress ÷ the nominal stress
    nominal: float  # the nominal strength at the law's `cycles`
    curve: SNCurve  # in the peak von Mises stress
    warnings: tuple[str, ...]


def _accepted(part: Part, material: Material, loading: Loading, options: CriticalVolume) -> Cycles:
    """Refuse what the method cannot take, before anything is solved."""
    if not isinstance(loading, Cycles) or "cross_bending" in loading.channels:
        raise InputError(
            f"[method]: {_PURPOSE} takes axial load, torsion and plane bending at constant "
            "amplitude. For a history or for cross bending choose 'tcd' or 'mwcm-nominal'."
        )
    if options.counting == "nodes" and not part.notch.single:
        raise InputError(
            "[method] counting: nodes cannot be shared out between several notches. Leave it out."
        )
    if loading.channels != ("torsion",):
        _law(material, "axial")
    elif material.axial_volume_law is None:
        _law(material, "torsion")
    return loading


def _law(material: Material, kind: str) -> VolumeLaw:
    law = getattr(material, f"{kind}_volume_law")
    if law is None:
        raise InputError(
            f"[material] lacks {kind}_volume_law, which {_PURPOSE} needs. Add {kind}_volume_law = "
            "{threshold = ..., strength = ..., exponent = ..., slope = ...} from tests on at least "
            "two specimens. The built-in material 's355' has both laws."
        )
    return law


def _strength(field: Field, material: Material, options: CriticalVolume) -> _Strength:
    """The stress state at the peak picks the law: torsion loads the edge of a hole in tension."""
    (channel,), stress = field.channels, field.surface().stress[0]
    top = stress[first_highest(von_mises(stress))]
    sheared = channel == "torsion" and abs(trace(top)) < von_mises(top) / 2
    kind = "torsion" if sheared else "axial"
    law = _law(material, kind)
    dang_van = law.criterion == "dang-van"
    sampled = stressed_volume(field, law.threshold, options.counting, _RATIOS * dang_van)
    ratio = _dang_van_ratio(sampled, law, material) if dang_van else None
    volume = _volume(sampled, law, ratio)
    kt = sampled.peak(ratio) / ((ratio or sqrt(3)) if sheared else 1.0)
    curve, warnings = curve_at(law, volume), _range_warnings(law, kind, volume)
    if sampled.unbounded(law.threshold, ratio):
        warnings.append(
            unsafe(
                "volume-takes-in-shank",
                f"The critical volume under {channel} load takes in the plain shank, so it grows "
                "with the bar's length. The life is then unreliable, and can be shorter for a "
                "mild notch than for a sharp one. Compare with 'tcd'.",
            )
        )
    in_mises = curve.model_copy(update={"strength": curve.strength * sampled.peak() / kt})
    return _Strength(volume, kt, curve.strength / kt, in_mises, tuple(warnings))


def _volume(sampled: StressedVolume, law: VolumeLaw, ratio: float | None) -> float:
    volume = sampled.volume(law.threshold, ratio)
    if volume <= 0:
        raise ComputationError(
            f"The mesh does not resolve the critical volume at z = {law.threshold:g}. "
            "Raise [mesh] refinement."
        )
    return volume


def curve_at(law: VolumeLaw, volume: float) -> SNCurve:
    """Beyond the tested volumes, strength may fall further but not rise, and the slope is held."""
    low, high = sorted(law.tested_volumes or (0.0, np.inf))
    strength = law.strength * (max(volume, low) / law.volume) ** law.exponent
    slope = law.slope * (min(max(volume, low), high) / law.volume) ** law.slope_exponent
    return SNCurve.model_construct(strength=strength, slope=max(slope, 1.0), cycles=law.cycles)


def _dang_van_ratio(sampled: StressedVolume, law: VolumeLaw, material: Material) -> float:
    """Iterate k = f(V) / t(V) with the volume that k gives (section 5.2.1)."""
    ratio = sqrt(3)
    for _ in range(50):
        volume = _volume(sampled, law, ratio)
        f, t = (curve_at(_law(material, kind), volume) for kind in ("axial", "torsion"))
        last = ratio
        ratio = float(np.clip(f.amplitude(law.cycles) / t.amplitude(law.cycles), *_RATIOS))
        if abs(ratio - last) < 0.005:
            return ratio
    raise ComputationError("Dang Van's k does not settle. Check the two volume laws' exponents.")


def _lives(
    surface: Surface, loads: Cycle, curves: list[SNCurve], criterion: VonMises
) -> tuple[Array, Array]:
    """Solve for each life at its hot spot, and once more at the hot spot of that life."""
    first = curves[0]

    def scaled(rows: Cycle, lives: Array) -> Cycle:
        factors = [first.amplitude(lives) / curve.amplitude(lives) for curve in curves]
        return replace(rows, waves=rows.waves * np.column_stack(factors))

    def log_life(lives: Array, rows: Array) -> Array:
        at_spots = superpose(surface.stress[:, spots[rows]], scaled(loads[rows], lives))
        return -criterion.severity(at_spots)

    lives = np.full(len(loads), first.cycles)
    for _ in range(min(len(curves), 2)):
        spots = find_hot_spots(surface, scaled(loads, lives), criterion.severity, criterion.bound)
        lives = consistent_life(log_life, len(loads), _SHORTEST, _LONGEST)
    return lives, spots


def _range_warnings(law: VolumeLaw, kind: str, volume: float) -> list[str]:
    if law.tested_volumes is None:
        return []
    low, high = sorted(law.tested_volumes)
    if 0.95 * low <= volume <= 1.05 * high:
        return []
    what = "strength is held at that of the smallest" if volume < low else "the law is extrapolated"
    return [
        caution(
            "volume-range",
            f"The critical volume lies outside the {low:.3g} to {high:.3g} mm³ behind "
            f"{kind}_volume_law, so {what}. Compare with 'auto'.",
        )
    ]


def _load_warnings(loading: Cycles) -> list[list[str]]:
    checks = {
        caution(
            "volume-combined-loads",
            "The volume laws come from single loads. Their combination by von Mises is not "
            "tested. Compare with 'auto'.",
        ): (np.count_nonzero(loading.amplitude, axis=1) > 1),
        unsafe(
            "out-of-phase",
            "The volume laws come from proportional loads. Out of phase, the life may be too "
            "long. Compare with 'tcd'.",
        ): (~loading.proportional),
        caution(
            "volume-mean-stress",
            "The volume laws come from fully reversed loads. Goodman's rule is applied to the "
            "elastic mean at the hot spot, which no test with a mean stress has checked. Compare "
            "with 'auto'.",
        ): (loading.mean.any(axis=1)),
    }
    return warnings_by_row(checks, len(loading))
