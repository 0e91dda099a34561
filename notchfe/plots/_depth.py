"""The stress below a hot spot."""

from typing import Any

from notchfe.fields._tensors import Array, principal_size, von_mises


def draw_depth(ax: Any, depths: Array, stress: Array, nominal: float | None = None) -> None:
    """Draw (n, 6) stresses in MPa against their depths in mm, beside a nominal von Mises stress."""
    ax.plot(depths, principal_size(stress), label="largest principal")
    ax.plot(depths, von_mises(stress), label="von Mises")
    if nominal is not None:
        ax.axhline(nominal, color="0.4", ls="--", label="nominal von Mises")
    ax.set(xlabel="depth along the inward normal, mm", ylabel="stress amplitude, MPa")
    ax.set(xlim=(0, None), ylim=(0, None))
    ax.margins(x=0)
    ax.grid(alpha=0.3)
    ax.legend()
