"""The critical distance, or its law L = A·N^B, that fits several notched series best."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from notchfe._analysis.calibration.specimens import Specimen
from notchfe._cautions import caution, unsafe
from notchfe._errors import InputError
from notchfe.fatigue._arrays.notches import effective_stress
from notchfe.fatigue._local.criteria import Criterion
from notchfe.fatigue._local.distance import SHORTEST_LIFE
from notchfe.fatigue._local.hot_spot import find_hot_spots
from notchfe.fatigue._local.treatments import REACH
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fields._profile import depth_profile
from notchfe.fields._tensors import Array

_TRIALS = np.geomspace(1e-4, 1, 61)  # of the longest distance that a notch has room for
_STEEPEST = -2.0  # the least exponent that a material takes


class Distances:
    """The stresses below each notch at trial distances, and the law that follows from them.

    Torsion asks for another distance than tension, so it is fitted only where it stands alone.
    """

    def __init__(
        self, specimens: Sequence[Specimen], criterion: Criterion, variant: str, constant: bool
    ) -> None:
        self.criterion, self.constant = criterion, constant
        notched = [one for one in specimens if not one.plain]
        self.used = [one for one in notched if one.load != "torsion"] or notched
        self._trials = {(one.part, one.load): self._below(one, variant) for one in notched}

    def _below(self, one: Specimen, variant: str) -> tuple[Array, Array]:
        """Return the trial distances, and the treated unit stress (distance, 6) of each."""
        assert one.part
        field, criterion = one.part.field([one.load]), self.criterion
        load = np.array([[np.median(one.tests.stress)]])
        surface = field.surface()
        (spot,) = find_hot_spots(
            surface, Cycle.of(0 * load, load), criterion.severity, criterion.bound
        )
        depths, near = _TRIALS * one.part.section.diameter / 4, surface.points[spot]
        lengths = _TRIALS * 0.99 * depth_profile(field, depths, near).depths[-1] / REACH[variant]
        return lengths, effective_stress(one.part, [one.load], variant, lengths, near)[0]

    def excess(self, one: Specimen, lives: Array) -> tuple[Array, Array]:
        """Return ln L, and ln(effective stress ÷ plain strength) as (life, L), on its curve."""
        lengths, unit = self._trials[one.part, one.load]
        stress = one.curve.amplitude(lives)[:, None, None] * unit
        lives = lives.repeat(len(lengths))
        equivalent = self.criterion.equivalent(Cycle.of(0, stress.reshape(-1, 6)), lives)
        ratio = np.maximum(equivalent, 1e-9) / self.criterion.curves.axial.amplitude(lives)
        return np.log(lengths), np.log(ratio).reshape(-1, len(lengths))

    def own(self, one: Specimen, lives: Array) -> Array:
        """Return the shortest L that gives each life on this series' curve, or else NaN."""
        logs, excess = self.excess(one, lives)
        found = np.full(len(lives), np.nan)
        for index, row in enumerate(excess):
            if after := int(np.argmax(row <= 0)):
                found[index] = np.interp(0, row[[after, after - 1]], logs[[after, after - 1]])
        return np.exp(found)

    def fit(self, specimens: Sequence[Specimen]) -> dict[str, Any]:
        """Minimise the squared errors of log strength, over the load levels of all failures.

        A line through each series' own distances would let a blunt notch, whose life hardly
        depends on L, pull the law, and would drop the very tests that no distance can explain.
        """
        from scipy.optimize import least_squares

        own = np.concatenate([self.own(one, one.lives) for one in specimens])
        if np.isnan(own).all():
            raise self._refusal(specimens)
        tables = [self.excess(one, one.lives) for one in specimens]
        rows = [(logs, row) for logs, excess in tables for row in excess]
        lives = np.concatenate([one.lives for one in specimens])
        x = np.log(np.clip(lives, SHORTEST_LIFE, self.criterion.curves.knee))  # as a run holds it

        def errors(law: Array) -> list[float]:
            logs = law[0] + law[1:].sum() * (x - x.mean())
            return [np.interp(log, *row) for log, row in zip(logs, rows, strict=True)]

        start, exponent = np.log(np.nanmedian(own)), 0.0
        if not self.constant and np.ptp(x) > np.log(3):
            bounds = ([-np.inf, _STEEPEST], [np.inf, 1.0])
            centre, exponent = least_squares(errors, [start, -0.2], bounds=bounds, gtol=1e-12).x
        if exponent > -0.005:  # an L that grows with life could give one load several lives
            (centre,), exponent = least_squares(errors, [start], gtol=1e-12).x, 0.0
        if not min(logs[5] for logs, _ in tables) < centre < max(logs[-1] for logs, _ in tables):
            raise self._refusal(specimens)
        law = {"coefficient": np.exp(centre - exponent * x.mean()), "exponent": exponent}
        return {"critical_distance": law if exponent else law["coefficient"]}

    def factors(self, one: Specimen, life: float) -> tuple[float, float]:
        """Return the tested Kf, and Kt as the criterion sees it: the Kf of a vanishing L."""
        curves = self.criterion.curves
        plain = curves.torsion if one.load == "torsion" else curves.axial
        # The equivalent stress is a power of the load, so two loads give the one that lasts `life`.
        loads = plain.amplitude(life) * np.array([[1.0], [0.5]])
        cycle = Cycle.of(0, loads * self._trials[one.part, one.load][1][0])
        equivalent = self.criterion.equivalent(cycle, np.full(2, life))
        whole, half = np.log(equivalent / curves.axial.amplitude(life))
        return plain.amplitude(life) / one.curve.amplitude(life), 2 ** (whole / (whole - half))

    def gaps(self, one: Specimen) -> list[str]:
        """Say at which of its tested lives no distance explains a series, and why."""
        lives, found = np.sort(one.lives), []
        excess = self.excess(one, lives)[1]
        for missing, sharp in ((excess[:, 0] <= 0, True), (excess.min(axis=1) > 0, False)):
            if len(span := lives[missing]):
                life = span[np.abs(excess[missing, 0 if sharp else -1]).argmax()]
                kf, kt = self.factors(one, life)
                reason = (
                    f"above its Kt of {kt:.3g}, so even the peak stress gives too long a life"
                    if sharp
                    else "below the stress concentration at any depth that the notch has room for"
                )
                ends = " to ".join(dict.fromkeys(f"{end:.2g}" for end in span[[0, -1]]))
                found.append(
                    caution(
                        "no-critical-distance",
                        f"No critical distance exists for '{one.label}' at {ends} cycles: the "
                        f"tested Kf reaches {kf:.3g}, {reason}. Check that series' geometry and "
                        "loads.",
                    )
                )
        return found

    def _refusal(self, specimens: Sequence[Specimen]) -> InputError:
        reasons = [text for one in specimens for text in self.gaps(one)]
        why = " ".join(reasons) or "No critical distance fits these tests."
        return InputError(
            f"{why} Check the dimensions, that stresses are nominal amplitudes, and that plain and "
            "notched bars share their material and finish. The method 'mwcm-nominal' takes a "
            "notched curve as it was measured."
        )

    def warnings(self, keys: dict[str, Any]) -> list[str]:
        found = [text for one in self.used for text in self.gaps(one)]
        if not (self.constant or isinstance(keys["critical_distance"], dict)):
            found.append(
                caution(
                    "distance-constant",
                    "The tests show no distance that falls with life, so it is a constant. Use "
                    "it only among the tested lives.",
                )
            )
        if self.used[0].load == "torsion":
            found.append(
                unsafe(
                    "distance-from-torsion",
                    "The distance comes from torsion alone. Under tension or bending it is often "
                    "shorter, and lives would then be too long. Add a series in tension or "
                    "bending.",
                )
            )
        return found
