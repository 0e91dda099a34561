"""A design code as a method: nominal stresses in, two safety factors and a life out."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field

from notchfe._cautions import caution, unsafe
from notchfe._errors import InputError
from notchfe._io.schema import Number
from notchfe.fatigue._cautions import warnings_by_row
from notchfe.fatigue._counting.spectrum import count_spectrum
from notchfe.fatigue._loading import Cycles, History, Loading
from notchfe.fatigue._method import Method
from notchfe.fatigue._multiaxial.cycle import Cycle, load_cycle
from notchfe.fatigue._prediction import Point, Prediction
from notchfe.fields._interface import Part
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material
from notchfe.shapes._section import CHANNELS

KINDS = ("axial", "bending", "torsion")  # the last axis of a code's arrays
SHORTEST, KNEE = 1e3, 1e6  # cycles, between which the codes' S-N curves fall
UNLIMITED = 1e40  # cycles

UNCERTIFIED = caution(
    "uncertified",
    "The design codes are restated from second-hand sources and checked on worked examples only. "
    "This is no certified calculation. Check it against the standard before you sign.",
)
_NO_SURFACE = caution(
    "assumed-roughness",
    "No roughness is stated, so the code assumes a machined surface (Rz 25 µm). Give roughness "
    "or finish under [surface].",
)
_NARROW = 1.2  # the safety that DIN 743 asks for the uncertainty of its method alone
_STEEL_MODULI = (185e3, 220e3)  # MPa


class NotCovered(InputError):
    """A design code has no rule for this material or notch."""


@dataclass(frozen=True)
class Stresses:
    """Nominal stresses in MPa, (row, block, kind). A history or a spectrum is one row of blocks."""

    amplitude: Array
    mean: Array  # only the axial one has a sign
    peak: Array  # absolute; steady blocks count, and a history has one for each sample
    counts: Array  # (block,) cycles in one repeat
    total: float  # the same, with those of steady blocks
    rotating: Array  # (row,) whether bending sweeps the whole circumference
    shifted: Array  # (row,) whether the kinds are out of phase

    @classmethod
    def of(cls, loading: Loading) -> Self:
        spread = np.array([[own == c for c in CHANNELS] for own in loading.channels], dtype=float)
        spread = spread.reshape(-1, len(CHANNELS))
        if isinstance(loading, Cycles):
            amplitude, mean, rotating, shifted = _by_kind(load_cycle(loading), spread)
            amplitude, mean = amplitude[:, None], mean[:, None]
            return cls(amplitude, mean, amplitude + abs(mean), np.ones(1), 1.0, rotating, shifted)
        if isinstance(loading, History):
            every = Cycle.of(loading.samples, 0 * loading.samples)
        else:
            every = load_cycle(loading.cycles)[loading.counts > 0]
        swing, steady, *_ = _by_kind(every, spread)
        unit = np.eye(6)[[5 if c == "torsion" else 2 for c in loading.channels]][:, None]
        spectrum = count_spectrum(loading, unit, "repeat")
        loads, counts = (spectrum.loads, spectrum.counts) if spectrum else (every[:1], np.ones(1))
        amplitude, mean, rotating, shifted = _by_kind(loads, spread)
        total = float((counts if isinstance(loading, History) else loading.counts).sum())
        rotating, shifted = np.array([[rotating.any()], [shifted.any()]])
        peak = swing + abs(steady)
        return cls(amplitude[None], mean[None], peak[None], counts, total, rotating, shifted)

    @property
    def loaded(self) -> list[int]:
        """The kinds that act at all."""
        return np.flatnonzero(self.peak.any(axis=(0, 1))).tolist()


def _by_kind(loads: Cycle, spread: Array) -> tuple[Array, Array, Array, Array]:
    """Return amplitudes, means, and which cycles rotate or are out of phase."""
    waves, mean = loads.waves @ spread, loads.mean @ spread
    axes = np.linalg.svd(waves[..., 2:].swapaxes(0, 1), compute_uv=False)
    axial, torsion = np.linalg.norm(waves[..., :2], axis=0).T
    amplitude = np.column_stack([axial, axes[:, 0], torsion])
    steady = np.column_stack([mean[:, 0], np.hypot(mean[:, 2], mean[:, 3]), np.abs(mean[:, 1])])
    rotating = axes[:, 1:].sum(axis=1) > 1e-3 * axes[:, 0]
    whole = np.linalg.svd(waves.swapaxes(0, 1), compute_uv=False)
    return amplitude, steady, rotating, (whole[:, 1:].sum(axis=1) > 1e-3 * whole[:, 0]) & ~rotating


class Assessment(NamedTuple):
    """What a code finds. Arrays, in `details` too, have an entry for each row."""

    life: Array  # cycles; infinite where the part endures
    fatigue_safety: Array
    yield_safety: Array
    details: dict[str, Any]
    warnings: dict[str, Any]  # where each text applies
    hot_spot: Point | None


class Code(Method):
    """A nominal-stress code for steel shafts. It takes a part whole, not hot spot by hot spot."""

    takes_histories = True

    required_life: Annotated[Number, Field(gt=0, le=1e30)] | None = None  # cycles; or unlimited
    peak_factor: Annotated[Number, Field(ge=1, le=100)] = 1.0  # the largest load ÷ the stated one

    @abstractmethod
    def assess(self, part: Part, material: Material, stresses: Stresses, life: float) -> Assessment:
        """`life` is the number of cycles for which the fatigue safety is wanted."""

    def predict(self, part: Part, material: Material, loading: Loading) -> list[Prediction]:
        require_steel(material, f"method '{self.name}'", "tensile_strength", "yield_strength")
        unstated = not (material.surface and material.surface.rz)
        material = material.with_surface({"finish": "machined"} if unstated else {})
        stresses, required = Stresses.of(loading), self.required_life or UNLIMITED
        with np.errstate(divide="ignore", over="ignore"):
            found = self.assess(part, material, stresses, max(required, SHORTEST))
        checks = {
            unsafe(
                "yields",
                "The part yields under its peak load, so its fatigue life may never be reached. "
                "Lower the load, or enlarge the section.",
            ): (found.yield_safety < 1),
            caution(
                "near-endurance-limit",
                "The load is not far below the code's endurance limit, so this is no proof of "
                "endurance. Judge by the fatigue safety.",
            ): (np.isinf(found.life) & (found.fatigue_safety < _NARROW)),
            **found.warnings,
            caution(
                "phase-ignored",
                "The loads are out of phase. The code takes them to peak together. For credit, "
                "use 'tcd'.",
            ): stresses.shifted,
            unsafe(
                "low-cycle",
                "The code's curve starts at 1,000 cycles, so the safety factor is for that life. "
                "Use method 'local-strain'.",
            ): (required < SHORTEST),
            caution(
                "assumed-family",
                "[material] gives no family, so the code takes it for a steel. State "
                "material.family.",
            ): not material.family,
            _NO_SURFACE: unstated,
            UNCERTIFIED: True,
        }
        warnings, predictions = warnings_by_row(checks, len(loading)), []
        columns = {"fatigue_safety": found.fatigue_safety, "yield_safety": found.yield_safety}
        for row, life in enumerate(found.life.tolist()):
            details = _of_row(columns | found.details, row)
            one = Prediction(life, found.hot_spot, warnings=tuple(warnings[row]), details=details)
            if not isinstance(loading, Cycles):
                sums = {"damage": stresses.total / life, "cycles_per_repeat": stresses.total}
                one = replace(one, life=life / stresses.total, details=details | sums)
            predictions.append(one if life < np.inf else replace(one, life=None))
        return predictions


def _of_row(value: Any, row: int) -> Any:
    if isinstance(value, dict):
        return {key: _of_row(item, row) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        return float(value[row]) if np.isfinite(value[row]) else None
    return value


def require_steel(material: Material, purpose: str, *strengths: str) -> None:
    low, high = _STEEL_MODULI
    steely = material.family is None and low <= (material.youngs_modulus or low) <= high
    if not (material.family == "steel" or steely):
        kind = f"is of the family '{material.family}'" if material.family else "has another modulus"
        raise NotCovered(f"[material] {kind}, and {purpose} covers steel only.")
    for key in strengths:
        if getattr(material, key) is None:
            raise NotCovered(f"[material] lacks {key}, which {purpose} needs. Add it, or a grade.")


def greatest(holds: Callable[[Array], Array], rows: int, low: float, high: float) -> Array:
    """Return each row's greatest value at which `holds`: at least `low`, or beyond `high` inf."""
    found, width = np.full(rows, np.log(low)), np.log(high / low)
    for _ in range(44):
        width /= 2
        found = found + width * holds(np.exp(found + width))
    return np.where(holds(np.full(rows, high)), np.inf, np.exp(found))


def by_kind(values: Array, kinds: list[int]) -> dict[str, Any]:
    """Name the entries of a (kind,) or (row, kind) array for `details`."""
    return {KINDS[k]: values[:, k] if values.ndim > 1 else float(values[k]) for k in kinds}
