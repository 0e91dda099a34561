"""Susmel's modified Wöhler curve method on nominal stresses (Susmel 2022, section 4)."""

from collections.abc import Callable
from typing import Annotated, Any, get_args

import numpy as np
from pydantic import BeforeValidator, Field

from notchfe._errors import InputError, suggest
from notchfe._io.schema import Number, ThresholdLife
from notchfe.fatigue import _notch_factor as factors
from notchfe.fatigue._curves import PlainCurves, plain_curves
from notchfe.fatigue._fitting import Probability, deviations, shifted
from notchfe.fatigue._loading import History, Loading
from notchfe.fatigue._local.cautions import life_warnings
from notchfe.fatigue._multiaxial.cycle import Cycle, load_cycle, shear_direction, superpose
from notchfe.fatigue._multiaxial.mwcm import ModifiedWohler
from notchfe.fatigue._prediction import Prediction
from notchfe.fatigue._rainflow import DamageOptions, count_cycles, damage_sum, repeats_to_failure
from notchfe.fields._interface import Part, concentration
from notchfe.fields._tensors import Array, traction
from notchfe.materials._material import Material, SNCurve

_PURPOSE = "the method 'mwcm-nominal'"
_ROUND = ("plain", "groove", "shoulder")
_SHARES = 100  # rows that mix axial load and bending share a curve with rows of nearly that mix
_KEYS = ("shear_amplitude", "normal_amplitude", "normal_mean", "rho_eff", "slope", "strength")


def _sensitivity(value: Any) -> Any:
    formulas = get_args(factors.Formula)
    if isinstance(value, str) and value not in formulas:
        raise ValueError(f"no formula '{value}'. {suggest(value, formulas)} Or give q, 0 to 1.")
    if not isinstance(value, str | None) and not (type(value) in (int, float) and 0 <= value <= 1):
        raise ValueError(f"q must be a number from 0 to 1, not {value!r}.")
    return value


class Options(DamageOptions):
    notch_sensitivity: Annotated[factors.Formula | float | None, BeforeValidator(_sensitivity)] = (
        None
    )
    notched_axial_curve: SNCurve | None = None  # measured on this notch, in nominal stress
    notched_torsion_curve: SNCurve | None = None
    rho_limit: Annotated[Number, Field(ge=1, le=10)] | None = None
    survival: Probability | None = None
    threshold_life: ThresholdLife = 1e9


class _Calibration:
    """The notched curves of one part: measured, or else estimated from its Kt."""

    def __init__(self, part: Part, material: Material, options: Options) -> None:
        self.part, self.material, self.options = part, material, options
        self.warnings: dict[str, None] = {}
        self._kt: dict[str, float] = {}

    def wohler(self, bending_share: float) -> tuple[ModifiedWohler, dict[str, Any]]:
        """Return the curves for this share of bending in the normal stress, and their facts."""
        axial, facts = self._curve("axial", {"axial": 1 - bending_share, "bending": bending_share})
        torsion, more = self._curve("torsion", {"torsion": 1.0})
        given = self.material.mean_stress_sensitivity
        sensitivity = 1.0 if given is None else given
        knee = PlainCurves(axial, torsion).knee  # a measured curve may be quoted at a short life
        curves = ModifiedWohler(axial, torsion, sensitivity, self.options.rho_limit, knee)
        return curves, facts | more | {"rho_limit": curves.rho_limit}

    def _curve(self, load: str, shares: dict[str, float]) -> tuple[SNCurve, dict[str, Any]]:
        name = f"notched_{load}_curve"
        curve, facts, where = getattr(self.options, name), {}, f"[method] {name}"
        if curve is None:
            kt = sum(share * self._peak(channel) for channel, share in shares.items() if share)
            curve, kf = self._estimate(load, kt)
            suffix, where = "_torsion" * (load == "torsion"), f"[material] {load}_curve"
            facts = {f"kt{suffix}": kt, f"kf{suffix}": kf}
        if self.options.survival is not None:
            curve = shifted(curve, deviations(self.options.survival), where)
        return curve, facts | {name: curve.model_dump(exclude_none=True)}

    def _peak(self, channel: str) -> float:
        if channel not in self._kt:
            self._kt[channel] = concentration(self.part.field([channel]), channel)[0]
        return self._kt[channel]

    def _estimate(self, load: str, kt: float) -> tuple[SNCurve, float]:
        """Notch sensitivity acts on the net section, so a gross Kt is converted there and back."""
        notch, chosen = self.part.notch, self.options.notch_sensitivity
        formula = factors.usual_formula(notch, self.material) if chosen is None else chosen
        plain = plain_curves(self.material, _PURPOSE, load == "torsion")
        notes = list(plain.notes)
        if notch.kind == "plain":
            formula = 0.0
        elif chosen is None and formula == 1:
            notes.append(
                "No formula for Kf fits this material or geometry, so Kf = Kt, which errs on the "
                "safe side. Give notch_sensitivity if you know q."
            )
        self.warnings |= dict.fromkeys(notes + factors.range_warnings(self.material, formula))
        net = max(kt * notch.ligament, 1.0)
        kf = factors.notch_factor(net, load == "torsion", notch, self.material, formula)
        given = getattr(plain, load)
        knee = max(given.cycles, plain.knee)
        at_knee = given.model_copy(update={"strength": given.amplitude(knee), "cycles": knee})
        curve = factors.notched_curve(at_knee, kf)
        gross = curve.model_copy(update={"strength": curve.strength * notch.ligament})
        return gross, kf / notch.ligament


def predict(part: Part, material: Material, loading: Loading, options: Options) -> list[Prediction]:
    round_ = part.solver == "axisymmetric" or part.notch.kind in _ROUND
    if "cross_bending" in loading.channels and not round_:
        raise InputError(
            f"Nominal stresses cannot place cross bending on a {part.notch.kind}, so {_PURPOSE} "
            "does not take it. Choose a local method such as 'tcd'."
        )
    calibration, loads = _Calibration(part, material, options), load_cycle(loading)
    shares = _bending_shares(loading.channels, loads)
    found: dict[int, Prediction] = {}
    for share in np.unique(shares):
        rows = np.flatnonzero(shares == share)
        curves, facts = calibration.wohler(float(share))
        assess = _Assessment(curves, loading, loads[rows], options)
        table = _worst_side(assess, _angles(loading.channels, part), len(rows))
        for row, values in zip(rows.tolist(), table.T.tolist(), strict=True):
            found[row] = assess.prediction(values, facts, tuple(calibration.warnings))
    return [found[row] for row in range(len(loads))]


def _bending_shares(channels: tuple[str, ...], loads: Cycle) -> Array:
    """Return bending's share of each row's normal amplitude or, without one, of its normal mean."""
    bent, axial = (np.isin(channels, names) for names in (("bending", "cross_bending"), "axial"))
    share = np.zeros(len(loads))
    for size in (loads.mean[None], loads.waves):
        bending = np.linalg.norm(size[..., bent], axis=-1).max(axis=0)
        total = bending + np.linalg.norm(size[..., axial], axis=(0, 2))
        share = np.where(total > 0, bending / np.maximum(total, 1e-300), share)
    return np.round(share * _SHARES) / _SHARES


def _angles(channels: tuple[str, ...], part: Part) -> Array:
    """Return the places round the section to assess, as angles from the side that bending pulls."""
    if "cross_bending" in channels:
        return np.radians(np.arange(0, 360, 15))
    both = "bending" in channels and part.notch.kind != "lateral-notch"
    return np.array([0.0, np.pi] if both else [0.0])


def _worst_side(assess: Callable[[Array], Array], angles: Array, count: int) -> Array:
    """Keep each row's most damaged place. A table's first line is damage, its second the angle."""

    def worse(a: Array, b: Array) -> Array:
        return np.where(b[0] > a[0] * (1 + 1e-9), b, a)

    best = assess(np.full(count, angles[0]))
    for angle in angles[1:]:
        best = worse(best, assess(np.full(count, angle)))
    for step in np.radians([7.5, 3.75, 1.875]) if len(angles) > 2 else ():
        best = worse(worse(best, assess(best[1] - step)), assess(best[1] + step))
    return best


class _Assessment:
    """Some load rows, or one history, on one family of curves."""

    def __init__(self, curves: ModifiedWohler, loading: Loading, loads: Cycle, options: Options):
        self.curves, self.loading, self.loads, self.options = curves, loading, loads, options

    def __call__(self, angles: Array) -> Array:
        """Return, by row: damage, angle, cycles counted, the largest cycle's life, and `_KEYS`."""
        unit = _unit_stresses(self.loading.channels, angles)
        cycle = superpose(unit, self.loads)
        plane = self.curves.plane(cycle)
        on_plane = plane.shear, plane.normal_amplitude, plane.normal_mean
        rho = self.curves.rho(*on_plane)
        slope, strength = self.curves.slope(rho), self.curves.strength(rho)
        life, counted = self._life(plane.shear, rho), 1.0
        damage = 1 / life
        if isinstance(self.loading, History):
            direction = shear_direction(cycle, plane.normal)[0]
            signal = self.loading.samples @ (traction(unit[:, 0], plane.normal[0]) @ direction)
            damage, counted = self._sum(signal, strength[0], slope[0])
            life = self._life(np.ptp(signal) / 2, rho)
        return np.array(
            np.broadcast_arrays(damage, angles, counted, life, *on_plane, rho, slope, strength)
        )

    def _life(self, shear: Array, rho: Array) -> Array:
        return np.exp(np.clip(self.curves.log_life(shear, rho), -600, 600))

    def _sum(self, signal: Array, strength: float, slope: float) -> tuple[Any, float]:
        """Eqs. 27 and 28, on the shear along the direction of maximum variance."""
        cycles = count_cycles(signal, self.options.residue)
        curve = strength, slope, self.curves.cycles, self.options.below_knee
        return damage_sum(cycles.amplitudes, cycles.counts, *curve), float(cycles.counts.sum())

    def _unseen_cycles(
        self, history: History, angle: float, shortest: float, rho: float
    ) -> tuple[str, ...]:
        """Variance follows the many small cycles, and can turn the plane away from rare peaks."""
        unit = _unit_stresses(history.channels, np.array([angle]))[:, 0]
        turns = np.radians(np.arange(0, 180, 15))
        shears = np.outer(np.sin(turns), unit[:, 2] / 2) + np.outer(np.cos(turns), unit[:, 4])
        largest = max(np.ptp(history.samples @ shear) / 2 for shear in shears)
        if self._life(largest, np.array(rho)) >= min(shortest / 3, self.options.threshold_life):
            return ()
        return (
            "The largest cycles of this history act on another plane than that of maximum "
            "variance, which is the only one counted. The life may be far too long: check it with "
            "'tcd', or assess the rare events as a history of their own.",
        )

    def prediction(
        self, values: list[float], facts: dict[str, Any], warnings: tuple[str, ...]
    ) -> Prediction:
        damage, angle, counted, shortest, *rest = values
        details = dict(zip(_KEYS, rest, strict=True)) | facts
        details["angle"] = float(np.degrees(angle) % 360)
        life: float | None = max(shortest, 1.0)
        threshold, below_knee = self.options.threshold_life, None
        if isinstance(self.loading, History):
            life = repeats_to_failure(damage, self.options.critical_damage)
            details |= {"damage": damage, "cycles_per_repeat": counted}
            below_knee = self.options.below_knee
            warnings += self._unseen_cycles(self.loading, angle, shortest, details["rho_eff"])
        warnings += tuple(life_warnings(shortest, self.curves.cycles, threshold, below_knee))
        if details["rho_eff"] > 1 and details["slope"] < self.curves.axial.slope / 2:
            warnings += (
                "ρ_eff is so far above 1 that the curve's slope is extrapolated to under half the "
                "axial one. Compare with rho_limit = 1, which Susmel (2022) uses for most metals.",
            )
        tensile = details["normal_mean"] > 0.01 * details["shear_amplitude"]
        if tensile and self.curves.sensitivity and details["rho_eff"] >= self.curves.rho_limit:
            warnings += (
                "ρ_eff is held at rho_limit, so part of the mean stress is not counted and more "
                "would change nothing. The life may be too long; compare with 'auto'.",
            )
        return Prediction(
            life if shortest <= threshold else None, warnings=warnings, details=details
        )


def _unit_stresses(channels: tuple[str, ...], angles: Array) -> Array:
    """Return beam theory's (channel, n, 6) at the surface, with y along the circumference."""
    unit = np.zeros((len(channels), len(angles), 6))
    normal = {"bending": np.cos(angles), "cross_bending": np.sin(angles)}
    for stress, channel in zip(unit, channels, strict=True):
        stress[:, 4 if channel == "torsion" else 2] = normal.get(channel, 1.0)
    return unit
