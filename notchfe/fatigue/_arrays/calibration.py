"""From notched tests to a material's critical distance or volume law. Units: mm, MPa."""

import numpy as np
from numpy.typing import ArrayLike

from notchfe._errors import InputError
from notchfe.fatigue import _arguments as checks
from notchfe.fatigue._loading import Cycles
from notchfe.fatigue._local.treatments import REACH
from notchfe.fatigue._method import Method
from notchfe.fatigue._methods import builtin_method
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.materials._material import DistanceLaw, SNCurve, VolumeLaw


def lives_by_distance(
    method: Method, part: Part, material: checks.MaterialLike, loading: Cycles, distances: ArrayLike
) -> Array:
    """Return the lives (row, distance) that a method gives with each critical distance L.

    No failure is infinity. "local-strain" takes all distances at once, on the part's default mesh
    and without its `threshold_life`.
    """
    from notchfe.fatigue._methods.local_strain import LocalStrain, by_distance

    checks.of_kind(method, "method", Method)
    checks.of_kind(part, "part", Part)
    checks.of_kind(loading, "loading", Cycles)
    material, (lengths,) = checks.as_material(material), checks.columns(1, distances=distances)
    options = dict(method)
    if isinstance(method, (builtin_method("tcd"), LocalStrain)):
        checks.one_of(options["variant"], "variant with a distance", REACH)
        if options.get("calibration"):
            raise InputError("The method's calibration fixes its distance. Leave it out.")
        if lengths.max() > (most := part.section.diameter / 2 / REACH[options["variant"]]):
            raise InputError(f"distances above {most:g} mm reach beyond the axis. Leave them out.")
    elif type(method).__module__.startswith("notchfe."):
        raise InputError(f"'{method.name}' has no critical distance. Use 'tcd' or 'local-strain'.")
    if isinstance(method, LocalStrain):
        return by_distance(part, material, loading, method, lengths)
    lives = []
    for length in lengths.tolist():
        found = method.predict(
            part, material.model_copy(update={"critical_distance": length}), loading
        )
        rows = [row.life if isinstance(row, Prediction) else row for row in found]
        lives.append([np.inf if life is None else life for life in rows])
    return np.transpose(lives)


def fit_distance_law(distances: ArrayLike, lives: ArrayLike) -> DistanceLaw:
    """Fit L = A·N^B by least squares in logarithms (Liao et al., section 3.3.2).

    An L that grows with life could give one load several lives, so B stops at zero.
    """
    y, x = np.log(checks.columns(2, distances=distances, lives=lives))
    exponent = min(_line(x, y, "lives")[0], 0.0)
    return DistanceLaw(coefficient=np.exp(np.mean(y - exponent * x)), exponent=exponent)


def fit_volume_law(
    volumes: ArrayLike, strengths: ArrayLike, slopes: ArrayLike, threshold: float, cycles: float
) -> VolumeLaw:
    """Fit powers of the volume to several specimens, in logarithms (Serri 2024, chapter 5).

    Each has its volume in mm³ above `threshold` times the peak stress, the peak amplitude that it
    endures for `cycles`, and its S-N slope.
    """
    found = checks.columns(2, volumes=volumes, strengths=strengths, slopes=slopes)
    x, *rest = np.log(found)
    (exponent, strength), (slope_exponent, slope) = (_line(x, y, "volumes") for y in rest)
    return VolumeLaw(
        threshold=threshold,
        strength=np.exp(strength),
        exponent=exponent,
        slope=np.exp(slope),
        slope_exponent=slope_exponent,
        cycles=cycles,
        tested_volumes=(found[0].min(), found[0].max()),
    )


def _line(x: Array, y: Array, name: str) -> list[float]:
    if np.ptp(x) < 0.01:
        raise InputError(f"The {name} are all alike, which gives no exponent. Add other tests.")
    return np.polyfit(x, y, 1).tolist()


def volume_curve(law: VolumeLaw, volume: float) -> SNCurve:
    """Return the S-N curve of the peak stress that a law gives a critical volume, in mm³.

    Beyond the tested volumes, strength may fall further but not rise, and the slope is held.
    """
    from notchfe.fatigue._methods.critical_volume import curve_at

    checks.of_kind(law, "law", VolumeLaw)
    return curve_at(law, checks.number(volume, "volume"))
