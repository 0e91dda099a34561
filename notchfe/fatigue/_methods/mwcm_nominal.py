"""Susmel's modified Wöhler curve method on nominal stresses (Susmel 2022, section 4)."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, NamedTuple, get_args

import numpy as np
from pydantic import BeforeValidator, Field

from notchfe._cautions import caution, unsafe
from notchfe._errors import InputError, suggest
from notchfe._io.schema import Number, ThresholdLife
from notchfe.fatigue import _notch_factor as factors
from notchfe.fatigue._cautions import warnings_by_row
from notchfe.fatigue._counting.loops import gated
from notchfe.fatigue._counting.spectrum import in_repeats, no_cycles
from notchfe.fatigue._curves import PlainCurves, plain_curves
from notchfe.fatigue._fitting import Probability, deviations, shifted
from notchfe.fatigue._loading import Blocks, History, Loading
from notchfe.fatigue._local.cautions import life_warnings, steady_torque
from notchfe.fatigue._multiaxial.cycle import Cycle, load_cycle, superpose
from notchfe.fatigue._multiaxial.mwcm import UNKNOWN_SENSITIVITY, ModifiedWohler
from notchfe.fatigue._multiaxial.planes import TIE
from notchfe.fatigue._prediction import Prediction
from notchfe.fatigue._rainflow import DamageOptions, count_cycles, damage_of_lives
from notchfe.fields._interface import Part, concentration
from notchfe.fields._tensors import Array
from notchfe.fields._ties import (
    EQUAL,
    first_highest,
    floor_of,
)
from notchfe.materials._material import Material, SNCurve

_PURPOSE = "the method 'mwcm-nominal'"
_SHARES = 100  # rows that mix axial load and bending share a curve with rows of nearly that mix
_TURNS = np.radians(np.arange(0, 180, 15))
_FAN = np.column_stack([np.sin(_TURNS), np.cos(_TURNS)])  # directions in the plane of σ/2 and τ
_UNSEEN = unsafe(
    "plane-misses-cycles",
    "The largest cycles of this history act on another plane than that of maximum variance, "
    "which is the only one counted. The life may be far too long: check it with 'tcd', or assess "
    "the rare events as a history of their own.",
)


def _sensitivity(value: Any) -> Any:
    formulas = get_args(factors.Formula)
    if isinstance(value, str) and value not in formulas:
        raise ValueError(f"no formula '{value}'. {suggest(value, formulas)} Or give q, 0 to 1.")
    if not isinstance(value, str | None) and not (type(value) in (int, float) and 0 <= value <= 1):
        raise ValueError(f"q must be a number from 0 to 1, not {value!r}.")
    return value


class MwcmNominal(DamageOptions):
    name = "mwcm-nominal"

    notch_sensitivity: Annotated[factors.Formula | float | None, BeforeValidator(_sensitivity)] = (
        None
    )
    low_cycle_life: Annotated[Number, Field(ge=0.25, le=1e4)] = factors.LOW_CYCLE_LIFE  # N_S
    notched_axial_curve: SNCurve | None = None  # measured on this notch, in nominal stress
    notched_torsion_curve: SNCurve | None = None
    rho_limit: Annotated[Number, Field(ge=1, le=10)] | None = None
    survival: Probability | None = None
    threshold_life: ThresholdLife = 1e9

    def predict(self, part: Part, material: Material, loading: Loading) -> list[Prediction]:
        round_ = part.solver == "axisymmetric" or part.notch.all_round
        if "cross_bending" in loading.channels and not round_:
            raise InputError(
                f"Nominal stresses cannot place cross bending on a {part.notch.kind}, so "
                f"{_PURPOSE} does not take it. Choose a local method such as 'tcd'."
            )
        calibration, angles = _Calibration(part, material, self), _angles(loading.channels, part)
        if isinstance(loading, History):
            return [_predict_history(calibration, loading, angles)]
        if isinstance(loading, Blocks):
            return [_predict_blocks(calibration, loading, angles)]
        rows = _Rows(calibration, loading.channels, load_cycle(loading))
        worst = _worst_angle(lambda at: 1 / rows.read(at).life, angles, len(loading))
        return rows.describe(rows.read(worst), worst)


class _Calibration:
    """The notched curves of one part: measured, or else estimated from its Kt."""

    def __init__(self, part: Part, material: Material, options: MwcmNominal) -> None:
        self.part, self.material, self.options = part, material, options
        self.warnings: dict[str, None] = {}
        self._kt: dict[str, float] = {}

    def wohler(self, bending_share: float) -> tuple[ModifiedWohler, dict[str, Any]]:
        """Return the curves for this share of bending in the normal stress, and their facts."""
        axial, facts = self._curve("axial", {"axial": 1 - bending_share, "bending": bending_share})
        torsion, more = self._curve("torsion", {"torsion": 1.0})
        sensitivity = self.material.mean_stress_sensitivity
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
        if notch.form is None:
            formula = 0.0
        elif chosen is None and formula == 1:
            notes.append(
                caution(
                    "full-notch-effect",
                    "No formula for Kf fits this material or geometry, so Kf = Kt, the full "
                    "notch effect. Give notch_sensitivity if you know q.",
                )
            )
        self.warnings |= dict.fromkeys(notes + factors.range_warnings(self.material, formula))
        net = max(kt * notch.ligament, 1.0)
        kf = factors.notch_factor(net, load == "torsion", notch, self.material, formula)
        given = getattr(plain, load)
        knee = max(given.cycles, plain.knee)
        at_knee = given.model_copy(update={"strength": given.amplitude(knee), "cycles": knee})
        curve = factors.notched_curve(at_knee, kf, self.options.low_cycle_life)
        gross = curve.model_copy(update={"strength": curve.strength * notch.ligament})
        return gross, kf / notch.ligament


def _predict_blocks(calibration: _Calibration, blocks: Blocks, angles: Array) -> Prediction:
    """Each block has the plane and the curve of its load row, at one place round the section."""
    if not len(counts := blocks.counts[blocks.active]):
        return no_cycles(blocks)
    options, rows = calibration.options, _Rows(calibration, blocks.channels, load_cycle(blocks))
    knee = rows.groups[0][1].cycles

    def damage(reading: _Reading) -> Array:
        life = np.maximum(reading.life, 1.0)
        return damage_of_lives(life, counts, knee, reading.slope, options.below_knee)

    def summed(at: Array) -> Array:
        return damage(rows.read(at.repeat(len(counts)))).sum(keepdims=True)

    worst = _worst_angle(summed, angles, 1).repeat(len(counts))
    reading = rows.read(worst)
    found = rows.describe(reading, worst, options.below_knee)[first_highest(-reading.life)]
    return in_repeats(blocks, found, damage(reading), float(counts.sum()), options.critical_damage)


def _predict_history(calibration: _Calibration, history: History, angles: Array) -> Prediction:
    """Eqs. 23 to 28: one curve, and the cycles of the shear that has the most variance."""
    if np.ptp(history.samples, axis=0).max() <= 1e-11 * np.abs(history.samples).max():
        return no_cycles(history)
    options, rows = calibration.options, _Rows(calibration, history.channels, load_cycle(history))
    ((_, curves, _),), swings = rows.groups, history.samples - history.middle

    def lives(shear: Array, rho: Array) -> Array:
        return np.exp(np.clip(curves.log_life(shear, rho), -600, 600))

    def count(at: Array) -> tuple[Array, float, _Reading]:
        mohr, reading = _mohr(history.channels, at), rows.read(at)
        waves = rows.loads.waves[:, 0] @ mohr
        variances, axes = np.linalg.eigh(waves.T @ waves)
        level = variances[0] >= (1 - TIE) ** 2 * variances[1] > 0  # then every direction ties
        found = []
        for way in _FAN if level else axes.T[1:]:
            scale = reading.shear_amplitude / max(np.linalg.norm(waves @ way), 1e-300)
            cycles = count_cycles(gated(swings @ (mohr @ way * scale)), options.residue)
            each, knee = lives(cycles.amplitudes, reading.rho_eff), curves.cycles
            damage = damage_of_lives(each, cycles.counts, knee, reading.slope, options.below_knee)
            shortest = each.min(initial=np.inf, keepdims=True)
            found.append((damage, float(cycles.counts.sum()), reading._replace(life=shortest)))
        return found[first_highest(np.array([damage.sum() for damage, *_ in found]))]

    worst = _worst_angle(lambda at: count(at)[0].sum(keepdims=True), angles, 1)
    damage, cycles, reading = count(worst)
    (found,) = rows.describe(reading, worst, options.below_knee)
    # Variance follows the many small cycles, and can turn the plane away from rare peaks.
    largest = max(np.ptp(swings @ shear) / 2 for shear in _FAN @ _mohr(history.channels, worst).T)
    if lives(largest, reading.rho_eff) < min(reading.life[0] / 3, options.threshold_life):
        found = replace(found, warnings=(*found.warnings, _UNSEEN))
    return in_repeats(history, found, damage, cycles, options.critical_damage)


def _bending_shares(channels: tuple[str, ...], loads: Cycle) -> Array:
    """Return bending's share of each row's normal amplitude or, without one, of its normal mean."""
    bent, axial = (np.isin(channels, names) for names in (("bending", "cross_bending"), "axial"))
    share = np.zeros(len(loads))
    for size in (loads.mean[None], loads.waves):
        bending = np.linalg.norm(size * bent, 2, axis=(0, 2))
        total = bending + np.linalg.norm(size[..., axial], axis=(0, 2))
        share = np.where(total > 0, bending / np.maximum(total, 1e-300), share)
    return np.round(share * _SHARES + 1e-4) / _SHARES


def _angles(channels: tuple[str, ...], part: Part) -> Array:
    """Return the places round the section to assess, as angles from the side that bending pulls."""
    if "cross_bending" in channels:
        return np.radians(np.arange(0, 360, 15))
    both = "bending" in channels and not part.notch.one_sided
    return np.array([0.0, np.pi] if both else [0.0])


def _worst_angle(damage: Callable[[Array], Array], angles: Array, count: int) -> Array:
    """Return each row's most damaged place. Of equals, the first stays."""
    tried = np.tile(angles[:, None], count)
    if len(angles) == 1:
        return tried[0]
    best, most = tried[0], damage(tried[0])
    steps = np.radians([-7.5, 7.5, -3.75, 3.75, -1.875, 1.875] if len(angles) > 2 else [])
    for number in range(1, len(angles) + len(steps)):
        at = tried[number] if number < len(angles) else best + steps[number - len(angles)]
        value = damage(at)
        best, most = np.where(floor_of(value, 10 * EQUAL) > most, [at, value], [best, most])
    return best


class _Reading(NamedTuple):
    """Each row on its critical plane. All but the life are named as in a result's details."""

    life: Array
    shear_amplitude: Array
    normal_amplitude: Array
    normal_mean: Array
    rho_eff: Array
    slope: Array
    strength: Array


class _Rows:
    """Load cycles, in groups that share a family of curves."""

    def __init__(self, calibration: _Calibration, channels: tuple[str, ...], loads: Cycle):
        self.calibration, self.channels, self.loads = calibration, channels, loads
        shares = _bending_shares(channels, loads)
        self.groups = [
            (np.flatnonzero(shares == share), *calibration.wohler(float(share)))
            for share in np.unique(shares)
        ]

    def read(self, angles: Array) -> _Reading:
        stress = superpose(_unit_stresses(self.channels, angles), self.loads)
        table = np.empty((len(_Reading._fields), len(angles)))
        for rows, curves, _ in self.groups:
            plane = curves.plane(stress[rows])
            on_plane = plane.shear, plane.normal_amplitude, plane.normal_mean
            rho = curves.rho(*on_plane)
            life = np.exp(np.clip(curves.log_life(plane.shear, rho), -600, 600))
            table[:, rows] = life, *on_plane, rho, curves.slope(rho), curves.strength(rho)
        return _Reading(*table)

    def describe(
        self, reading: _Reading, angles: Array, below_knee: str | None = None
    ) -> list[Prediction]:
        """Return each row's life with its evidence."""
        threshold, found = self.calibration.options.threshold_life, {}
        columns = reading._asdict() | {"angle": np.degrees(angles) % 360}
        for rows, curves, facts in self.groups:
            own = _Reading(*(column[rows] for column in reading))
            tensile = own.normal_mean > 0.01 * own.shear_amplitude
            felt = np.abs(own.normal_mean) > 0.01 * own.shear_amplitude
            torque = np.abs(self.loads.mean[rows] @ np.isin(self.channels, "torsion"))
            checks = {
                UNKNOWN_SENSITIVITY: felt & (curves.sensitivity is None),
                steady_torque(_PURPOSE): ~felt & (torque > 0.1 * own.shear_amplitude),
                unsafe(
                    "rho-extrapolated",
                    "ρ_eff is so far above 1 that the curve's slope is extrapolated to under "
                    "half the axial one. Compare with rho_limit = 1, which Susmel (2022) uses "
                    "for most metals.",
                ): ((own.rho_eff > 1 + 1e-6) & (own.slope < curves.axial.slope / 2)),
                unsafe(
                    "rho-limited",
                    "ρ_eff is held at rho_limit, so part of the mean stress is not counted and "
                    "more would change nothing. The life may be too long; compare with 'auto'.",
                ): (tensile & (curves.sensitivity != 0) & (own.rho_eff >= curves.rho_limit)),
            }
            for row, cautions in zip(
                rows.tolist(), warnings_by_row(checks, len(rows)), strict=True
            ):
                details = {key: float(column[row]) for key, column in columns.items()}
                life = details.pop("life")
                cautions += life_warnings(life, curves.cycles, threshold, below_knee)
                found[row] = Prediction(
                    max(life, 1.0) if life <= threshold else None,
                    warnings=(*self.calibration.warnings, *cautions),
                    details=details | facts,
                )
        return [found[row] for row in range(len(angles))]


def _mohr(channels: tuple[str, ...], angle: Array) -> Array:
    """Return σ/2 and τ per channel at one place. Each resolved shear there is a mix of the two."""
    return _unit_stresses(channels, angle)[:, 0, [2, 4]] * [0.5, 1]


def _unit_stresses(channels: tuple[str, ...], angles: Array) -> Array:
    """Return beam theory's (channel, n, 6) at the surface, with y along the circumference."""
    unit = np.zeros((len(channels), len(angles), 6))
    normal = {"bending": np.cos(angles), "cross_bending": np.sin(angles)}
    for stress, channel in zip(unit, channels, strict=True):
        stress[:, 4 if channel == "torsion" else 2] = normal.get(channel, 1.0)
    return unit
