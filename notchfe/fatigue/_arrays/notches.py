"""What a notch does to a stress: treatments, notch rules and notch factors. Units: mm, MPa."""

import warnings
from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from notchfe._errors import InputError
from notchfe.fatigue import _arguments as checks
from notchfe.fatigue import _notch_factor
from notchfe.fatigue._local import distance as _distance
from notchfe.fatigue._local.field_intensity import treatment_of
from notchfe.fatigue._local.treatments import REACH
from notchfe.fatigue._strain import plasticity
from notchfe.fields._interface import Part
from notchfe.fields._profile import depth_profile
from notchfe.fields._tensors import Array
from notchfe.materials._material import SNCurve
from notchfe.shapes._section import CHANNELS, Notch

Form = Literal["groove", "shoulder", "hole"]


def effective_stress(
    part: Part,
    channels: Sequence[str],
    variant: str,
    distance: ArrayLike,
    near: ArrayLike | None = None,
) -> Array:
    """Return the treated unit stresses (channel, *distance's shape, 6) for critical distances L.

    `variant` is "point", "line", "area" or "volume" (Liao et al., Eqs. 2 to 5), or Yao's
    "field-intensity". The hot spot is that of `depth_profile`, on a mesh that resolves the least L.
    """
    checks.of_kind(part, "part", Part)
    if isinstance(channels, str) or not len(channels):
        raise InputError(f'channels must be a list such as ["axial"], not {channels!r}.')
    for channel in channels:
        checks.one_of(channel, "channel", CHANNELS)
    checks.one_of(variant, "variant", REACH)
    if not (lengths := checks.numbers(distance, "distance", "above zero")).size:
        raise InputError("distance is empty. Give at least one critical distance, in mm.")
    if near is not None and (near := checks.numbers(near, "near")).shape != (3,):
        raise InputError("near must be one point: x, y and z in mm.")
    field = part.field(channels, resolve=REACH[variant] * float(lengths.min()))
    start = depth_profile(field, [0.0], near).points[0]
    spots = np.full(lengths.size, np.linalg.norm(field.surface().points - start, axis=1).argmin())
    treatment = treatment_of(field, variant, _distance.Distance(1.0), part.section.diameter)
    on_a_path = variant in ("point", "line")
    room = treatment.depth(spots[:1])[0] if on_a_path else part.section.diameter / 2
    _within(variant, lengths, room, "this notch leaves room for")
    return treatment.average(spots, lengths.ravel()).reshape(-1, *lengths.shape, 6)


def profile_stress(
    depths: ArrayLike, stress: ArrayLike, variant: Literal["point", "line"], distance: ArrayLike
) -> Array:
    """Return the stress at L/2, or its mean over 2L (Liao et al., Eqs. 2 and 3), for each L.

    `stress` is (depth, ...) and is taken as linear between the `depths`, which rise from zero.
    """
    from scipy.interpolate import make_interp_spline

    checks.one_of(variant, "variant", ("point", "line"))
    x, y = checks.numbers(depths, "depths"), checks.numbers(stress, "stress")
    if x.ndim != 1 or len(x) < 2 or x[0] != 0 or (np.diff(x) <= 0).any():
        raise InputError("depths must rise from zero, in mm, such as [0, 0.1, 0.2].")
    if y.shape[:1] != x.shape:
        raise InputError(f"stress must have a row for each of {len(x)} depths, not {y.shape}.")
    lengths = checks.numbers(distance, "distance", "above zero")
    _within(variant, lengths, x[-1], "the profile ends at")
    line, reach = make_interp_spline(x, y, k=1), REACH[variant] * lengths
    if variant == "point":
        return line(reach)[()]
    return (line.antiderivative()(reach).T / reach.T).T


def _within(variant: str, lengths: Array, room: float, limit: str) -> None:
    if (reach := REACH[variant] * lengths.max(initial=0.0)) > room * (1 + 1e-9):
        raise InputError(
            f"The {variant} method reaches {reach:g} mm deep, and {limit} {room:.4g} mm. "
            "Check that distance is in mm."
        )


def el_haddad(threshold_range: ArrayLike, limit_range: ArrayLike) -> Array:
    """L = (ΔK_th / Δσ0)² / π in mm, from ranges in MPa·√m and MPa (Liao et al., Eq. 6)."""
    ranges = checks.together(
        threshold_range=checks.numbers(threshold_range, "threshold_range", "above zero"),
        limit_range=checks.numbers(limit_range, "limit_range", "above zero"),
    )
    return np.vectorize(_distance.el_haddad, otypes=[float])(*ranges)[()]


def notch_response(
    material: checks.MaterialLike, elastic: ArrayLike, rule: plasticity.Rule = "neuber"
) -> tuple[Array, Array]:
    """Return the stress and strain at a notch whose linear-elastic stress is `elastic`, in MPa.

    `rule` is "neuber", "glinka" (Branco et al., Eq. 6) or "none". It holds on the cyclic curve:
    for a first loading, and for the amplitudes of a closed loop.
    """
    checks.one_of(rule, "rule", get_args(plasticity.Rule))
    curve = plasticity.CyclicCurve.of(checks.as_material(material))
    return plasticity.notch_response(curve, checks.numbers(elastic, "elastic"), rule)


def notch_factor(
    material: checks.MaterialLike,
    kt: ArrayLike,
    radius: ArrayLike,
    formula: _notch_factor.Formula | None = None,
    *,
    torsion: bool = False,
    form: Form = "groove",
) -> Array:
    """Return Kf from a net-section Kt and a root radius in mm (Susmel 2022, Eqs. 3 to 11).

    By default the formula is Heywood's for cast iron and Peterson's for steel and aluminium; in
    other families Kf is Kt. Heywood's constant for steel depends on the notch's `form`.
    A formula outside its range gives a UserWarning.
    """
    checks.one_of(form, "form", get_args(Form))
    material = checks.as_material(material)
    if formula is not None:
        checks.one_of(formula, "formula", get_args(_notch_factor.Formula))
    factors, radii = checks.together(
        kt=checks.numbers(kt, "kt"), radius=checks.numbers(radius, "radius", "above zero")
    )
    if (factors < 1).any():
        raise InputError(f"kt must be 1 or more, not {factors.min():g}.")
    chosen = formula or _notch_factor.usual_formula(Notch(form, 1.0), material)
    found = [
        _notch_factor.notch_factor(k, torsion, Notch(form, r, form=form), material, chosen)
        for k, r in zip(factors.flat, radii.flat, strict=True)
    ]
    for text in _notch_factor.range_warnings(material, chosen):
        warnings.warn(text, stacklevel=2)
    return np.reshape(found, factors.shape)[()]


def notched_curve(
    plain: SNCurve, kf: float, low_cycle_life: float = _notch_factor.LOW_CYCLE_LIFE
) -> SNCurve:
    """Return the S-N curve in nominal stress of a notch (Susmel 2022, Fig. 1b).

    It meets the plain curve at `low_cycle_life`, and is `kf` times lower at the curve's `cycles`.
    """
    checks.of_kind(plain, "plain", SNCurve)
    kf, low = checks.number(kf, "kf"), checks.number(low_cycle_life, "low_cycle_life")
    if kf < 1 or low >= plain.cycles:
        raise InputError(f"kf must be 1 or more, and low_cycle_life below {plain.cycles:g}.")
    return _notch_factor.notched_curve(plain, kf, low)
