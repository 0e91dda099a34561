"""Hysteresis loops at a notch."""

from typing import Any

import numpy as np

from notchfe.fatigue._arguments import MaterialLike, as_material, number
from notchfe.fatigue._strain.plasticity import CyclicCurve
from notchfe.fields._tensors import Array

_SHARES = np.linspace(0, 1, 120)


def masing_loop(curve: CyclicCurve, amplitude: float, mean: float) -> tuple[Array, Array]:
    """Return the strains and stresses round a loop, from the tip that first loading reaches."""
    side, tip = (-1.0 if mean < 0 else 1.0), abs(mean) + amplitude
    drop, shortening = 2 * amplitude * _SHARES, 2 * curve.strain(amplitude * _SHARES)
    stress = tip - np.r_[drop, drop[-1] - drop]
    strain = curve.strain(tip) - np.r_[shortening, shortening[-1] - shortening]
    return side * strain, side * stress


def draw_loop(
    ax: Any,
    material: MaterialLike,
    amplitude: float,
    mean: float = 0.0,
    label: str = "settled loop",
) -> None:
    """Draw the first loading and the Masing loop of a stress amplitude and mean, in MPa."""
    curve = CyclicCurve.of(as_material(material))
    amplitude, mean = number(amplitude, "amplitude", "zero or more"), number(mean, "mean", "finite")
    strain, stress = masing_loop(curve, amplitude, mean)
    (line,) = ax.plot(100 * strain, stress, label=label)
    first = stress[0] * _SHARES
    ax.plot(100 * curve.strain(first), first, ls=":", color=line.get_color())
    ax.axhline(0, color="0.6", lw=0.6)
    ax.set(xlabel="von Mises strain, %", ylabel="von Mises stress, MPa")
    ax.grid(alpha=0.3)
    ax.legend(loc="upper left", title="dotted: first loading", title_fontsize="small")
